"""A theorem as text: what it proves on the way, in the claims language, and its orders."""

from dataclasses import replace

from sympy import Expr, Symbol

from kernelipm.formula import Node, latex, parse_clauses, plain, t, tree_of
from kernelipm.kernel import delta
from kernelipm.theory.checked import CheckedTheorem
from kernelipm.verify import Fact, Proved, Scope, Term, parts, variable

_FUNCTIONS = ("psi", "rho", "varrho", "Psi", "delta")
_TURNED = {">=": "<=", ">": "<"}


def line_of(proved: Proved, theorem: CheckedTheorem) -> str:
    """Values of ψ, ρ, Ψ and δ stay as calls, and the one variable beside t is called δ."""
    (goal, domain), kernel = proved.statement, theorem.method.kernel
    scope = Scope({}, kernel, kernel.parameters, vectors=True)
    others = [name for name in domain.ranges if name not in ("t", "n", "kappa", *kernel.ranges)]
    meanings: dict[Term, Expr] = {variable("t"): t} | {variable(name): delta for name in others}
    meanings |= {scope.term(text): Symbol(text, positive=True) for text in ("delta(v)", "Psi(v)")}
    for part in parts(goal.margin, *(each.margin for each in domain.facts)):
        if part.op in ("psi", "rho") and not part.is_vector:
            name = part.op + "'" * part.order
            meanings[part] = Symbol(f"{name}({plain(theorem.expression(part.args[0], meanings))})", real=True)

    def written(each: Fact) -> str:
        left, right = (plain(as_printed(theorem.expression(x, meanings))) for x in (each.left, each.right))
        is_turned = each.right in meanings and (each.left not in meanings or each.right.order == 2)
        return f"{right} {_TURNED[each.relation]} {left}" if is_turned else f"{left} {each.relation} {right}"

    own = [
        name for name, each in domain.ranges.items() if kernel.ranges.get(name) != each and name != "kappa"
    ]
    given = [each for name in own for each in domain.ranges[name].facts(variable(name))]
    conditions = ", ".join(map(written, (*given, *domain.facts)))
    return written(goal) + (f" for {conditions}" if conditions else "")


def _roots_joined(factors: list[Node]) -> list[Node]:
    """√2·√x is written √(2x)."""
    roots = [factor for factor in factors if factor.calls("sqrt")]
    if len(roots) < 2 or roots[0].children[0].kind != "number":
        return factors
    first, second = roots[:2]
    joined = second.holding([second.made("product", *first.children, *second.children)])
    return [joined if factor is second else factor for factor in factors if factor is not first]


def as_printed(order: Expr) -> Node:
    """With the factors as papers set them: parameters, the power of n, then logarithms."""

    def place(factor: Node) -> tuple[bool, bool]:
        names = {node.text for node in factor.walk()}
        return "n" in names, "log" in names

    def arranged(node: Node) -> Node:
        children = [arranged(child) for child in node.children]
        if node.kind == "product":
            return node.made("product", *sorted(_roots_joined(children), key=place))
        return replace(node, children=tuple(children))

    return arranged(tree_of(order))


def typeset(line: str) -> str:
    return r",\quad ".join(
        latex(clause.links) for clause in parse_clauses(line, None, _FUNCTIONS, limit=len(line))
    )
