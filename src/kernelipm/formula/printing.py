"""SymPy expressions as trees, and trees as plain text that reads back."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import sympy

from kernelipm.formula.signs import exact_signs
from kernelipm.formula.symbolic import without_floats
from kernelipm.formula.tree import Link, Node

# How tightly a printed part binds.
SUM, PRODUCT, POWER, ATOM = range(4)

Printable: TypeAlias = Node | sympy.Expr | Link | Sequence[Link]

_CONSTANTS = {sympy.pi: "pi", sympy.E: "e", sympy.oo: "oo"}
_CALLS = {"Abs": "abs", "Min": "min", "Max": "max"}
_ONE = Node("number", text="1")


def _product(factors: Iterable[sympy.Expr]) -> Node:
    return _ONE.made("product", *([tree_of(x) for x in factors if x != 1] or [_ONE]))


def _term(expr: sympy.Expr) -> Node:
    coefficient, rest = expr.as_coeff_Mul(rational=True)
    top, bottom = ([sympy.Integer(k)] for k in (abs(coefficient.p), coefficient.q))
    factors = rest.as_ordered_factors()
    # Constants first and functions last, as in 2πp(t − 1)eᵗ.
    for x in sorted(factors, key=lambda x: (x.has(sympy.Function), not x.is_number)):
        if x.is_Pow and x.exp.is_Rational and x.exp < 0:
            bottom.append(x.base if x.exp == -1 else sympy.Pow(x.base, -x.exp, evaluate=False))
        else:
            top.append(x)
    term = _product(top) if bottom == [1] else _ONE.made("/", _product(top), _product(bottom))
    return term if coefficient > 0 else _ONE.made("negative", term)


def _sum(expr: sympy.Expr) -> Node:
    terms = [tree_of(term) for term in expr.as_ordered_terms()]
    first = next((k for k, term in enumerate(terms) if term.kind != "negative"), 0)
    return _ONE.made("sum", terms.pop(first), *terms)


def _integral(expr: sympy.Integral) -> Node:
    *inner, (x, lower, upper) = expr.limits
    body = sympy.Integral(expr.function, *inner) if inner else expr.function
    taken = {symbol.name for symbol in expr.atoms(sympy.Symbol) - {x}}
    name = next(name for name in (x.name, *"xuzwy", f"x_{len(taken)}") if name not in taken)
    variable = sympy.Symbol(name, **x.assumptions0)
    return _ONE.made(
        "call", *map(tree_of, (body.xreplace({x: variable}), variable, lower, upper)), text="integral"
    )


@exact_signs
def tree_of(expr: sympy.Expr) -> Node:
    """Quotients as fractions, and a positive term first."""
    if expr.has(sympy.Float):
        expr = without_floats(expr)
    if expr in _CONSTANTS or expr.is_Symbol:
        return _ONE.made("name", text=_CONSTANTS.get(expr) or expr.name)
    if expr.is_Integer and expr >= 0:
        return _ONE.made("number", text=str(expr))
    if expr.is_Add:
        return _sum(expr)
    if expr == -sympy.oo:
        return _ONE.made("negative", tree_of(-expr))
    if expr.is_Mul or expr.is_Rational or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0):
        return _term(expr)
    if expr.is_Pow and expr.exp == sympy.S.Half:
        return _ONE.made("call", tree_of(expr.base), text="sqrt")
    if expr.is_Pow:
        return _ONE.made("^", *map(tree_of, expr.args))
    if isinstance(expr, sympy.Integral):
        return _integral(expr)
    name = type(expr).__name__
    return _ONE.made("call", *map(tree_of, expr.args), text=_CALLS.get(name, name))


def _operand(node: Node, binding: int) -> str:
    text, own = _written(node)
    return text if own >= binding else f"({text})"


def _written(node: Node) -> tuple[str, int]:
    parts = node.children
    match node.kind:
        case "number" | "name":
            return node.text, ATOM
        case "negative":
            return "-" + _operand(parts[0], PRODUCT), SUM
        case "sum":
            terms = [_operand(x, SUM if x.kind == "negative" else PRODUCT) for x in parts]
            return terms[0] + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in terms[1:]), SUM
        case "product":
            return "*".join(_operand(x, POWER if k else PRODUCT) for k, x in enumerate(parts)), PRODUCT
        case "/":
            return f"{_operand(parts[0], PRODUCT)}/{_operand(parts[1], POWER)}", PRODUCT
        case "^":
            return f"{_operand(parts[0], ATOM)}^{_operand(parts[1], ATOM)}", POWER
    primes = "'" * node.primes
    return f"{node.text}{primes}({', '.join(_written(x)[0] for x in parts)})", ATOM


def sides_of(printable: Printable) -> tuple[Node, list[tuple[str, Node]]]:
    """The first side, and each further one with the relation before it."""
    if isinstance(printable, Node | sympy.Basic):
        return printable if isinstance(printable, Node) else tree_of(printable), []
    links = [printable] if isinstance(printable, Link) else printable
    return links[0].left, [(link.relation, link.right) for link in links]


def plain(printable: Printable) -> str:
    """In the syntax of kernel files."""
    first, others = sides_of(printable)
    return _written(first)[0] + "".join(f" {relation} {_written(side)[0]}" for relation, side in others)
