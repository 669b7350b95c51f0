"""A kernel's formula as its author wrote it, and the plain form that everything else works with."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import sympy

from kernelipm.formula import (
    DERIVED,
    FUNCTIONS,
    Builder,
    Definition,
    Formula,
    Link,
    Node,
    Open,
    check_names,
    derivative,
    exact_signs,
    expanded,
    formula_of,
    free_names,
    in_elementary_functions,
    is_latex,
    parse,
    parse_clauses,
    plain,
    substituted,
    t,
    term_by_term,
    tree_of,
    with_ends_shared,
)

Meanings = Mapping[str, sympy.Expr]

_HEADINGS = {"psi": "ψ", "dpsi": "ψ′"}
_NOT_SMOOTH = "a kernel is smooth, so abs, min, max, ceil and floor are not offered in it"


@dataclass(frozen=True)
class Typed:
    """The entry `key` of a kernel file, with the auxiliary functions and constants that it may use."""

    key: str
    text: str
    tree: Node
    definitions: tuple[Definition, ...] = ()
    whole: frozenset[str] = frozenset()  # the parameters that were said to be whole numbers
    valued: frozenset[str] = frozenset()  # and those that were given a value, as in `m = 3`

    @classmethod
    def of_step(cls, text: str, names: Collection[str], definitions: tuple[Definition, ...]) -> "Typed":
        functions = [x.name for x in definitions if x.arguments]
        return cls("closed_form_step", text, parse(text, Open([*names, "delta"]), functions), definitions)

    @property
    def counts(self) -> set[str]:
        """The names in the ends of sums and products."""
        sums = [x for x in expanded(self.tree, self.definitions).walk() if x.calls("sum", "prod")]
        return {name for x in sums for end in x.children[2:] for name, _ in free_names(end)}

    def written_out(self, meanings: Meanings) -> Node:
        """Without definitions, sums, primes and derived functions."""
        tree = _elementary(expanded(self.tree, self.definitions), meanings)
        check_names(tree, meanings)
        return tree


def read(key: str, text: str, names: Collection[str], functions: Collection[str]) -> tuple[Node, list[Link]]:
    """The formula without any leading ψ(t) =, and the ranges and definitions that follow it."""
    first, *others = parse_clauses(text, Open([*names, "t"]), functions, heading=True)
    links = [link for clause in with_ends_shared(others) for link in clause.links]
    if not first.relations:
        return first.sides[0], links
    head, body = first.sides[0], first.sides[-1]
    named = head.text == key or (head.kind == "call" and not head.calls(*FUNCTIONS, *functions))
    if first.relations != ("=",) or not named:
        raise body.error(f"give one formula, with nothing but {_HEADINGS[key]}(t) = before it")
    if head.primes + (head.text == "dpsi") != (key == "dpsi"):
        raise head.error(
            f"ambiguous: this is given as {key}, but its left side says otherwise; "
            "give ψ(t) as psi, or ψ′(t) as dpsi"
        )
    if head.children and (variable := head.children[0].text) != "t":
        if ("t", False) in free_names(body):
            raise head.error(f"the left side has the variable {variable}, but the right side has t")
        body = substituted(body, {variable: head.made("name", text="t")})
    return body, links


def _elementary(node: Node, meanings: Meanings) -> Node:
    if node.calls("sum", "prod"):
        return _elementary(term_by_term(node, Builder(meanings).whole_number), meanings)
    if node.calls("derivative"):
        others = {name: sympy.Symbol(name, real=True) for name, _ in free_names(node)}
        return tree_of(Builder(others | dict(meanings)).build(node))
    node = node.holding(_elementary(child, meanings) for child in node.children)
    return in_elementary_functions(node) if node.calls(*DERIVED) else node


def _has_t(node: Node) -> bool:
    return ("t", False) in free_names(node)


def _has_integral(node: Node) -> bool:
    return any(part.calls("integral") for part in node.walk())


def _sum(place: Node, terms: list[Node]) -> Node:
    flat = [x for term in terms for x in (term.children if term.kind == "sum" else [term]) if x.text != "0"]
    return place.made("sum", *flat) if flat else place.made("number", text="0")


def _slope(node: Node, meanings: Meanings) -> Node:
    """d/dt, with each integrand as it was typed: (∫ₐᵇ f)′ = f(b)·b′ − f(a)·a′."""
    varying = [child for child in node.children if _has_t(child)]
    if not _has_integral(node):
        return tree_of(derivative(formula_of("", node, meanings).expr))
    if node.kind == "sum":
        return _sum(node, [_slope(child, meanings) for child in node.children])
    if node.calls("integral") and varying:
        body, x, lower, upper = node.children
        if not _has_integral(body) and (x.text == "t" or not _has_t(body)):
            terms = []
            for end in filter(_has_t, (upper, lower)):
                rate = [] if end.kind == "name" else [_slope(end, meanings)]
                term = node.made("product", *rate, substituted(body, {x.text: end}))
                terms.append(term if end is upper else node.made("negative", term))
            return _sum(node, terms)
    linear = node.children[:1] if node.kind == "/" else node.children * (node.kind in ("negative", "product"))
    scaled = len(varying) == 1 and varying[0] in linear
    if scaled and list(filter(_has_integral, node.children)) == varying:
        return node.holding(_slope(x, meanings) if x is varying[0] else x for x in node.children)
    raise node.error(
        "ψ′ must be free of integrals: t may stand only in an integral's ends, and not in its factor"
    )


def _vanishes_at_one(psi: sympy.Expr) -> bool:
    value = psi.xreplace({t: sympy.S.One})
    value = value.xreplace(
        {x: sympy.S.Zero for x in value.atoms(sympy.Integral) if x.limits[0][1] == x.limits[0][2]}
    )
    # Cancelling multiplies everything out, so the number of brackets is bounded first.
    powers = [abs(x.exp.as_coeff_Add()[0]) for x in value.atoms(sympy.Pow) if x.base.is_Add]
    small = len(value.atoms(sympy.Add)) + sum(powers) < 16
    return value == 0 or (small and not value.has(sympy.Integral) and sympy.cancel(value) == 0)


def _formula(typed: Typed, tree: Node, meanings: Meanings) -> Formula:
    """Its text is the author's where that is plain and needs no writing out."""
    verbatim = tree == typed.tree and not is_latex(typed.text) and not set(typed.text) & set(",;={∫")
    return formula_of(typed.text if verbatim else plain(tree), tree, meanings)


@exact_signs
def working_form(typed: Typed, meanings: Meanings, order: int | None = None) -> tuple[Formula, int]:
    """The formula, and which derivative it is. A ψ with an integral and ψ(1) = 0 is held as its ψ′.

    A given `order` is kept, so that values do not change which derivative a kernel's formula is.
    """
    tree = typed.written_out(meanings)
    for node in tree.walk() if typed.key in _HEADINGS else ():
        if node.calls("abs", "min", "max", "ceil", "floor"):
            raise node.error(_NOT_SMOOTH)
        if node.calls("integral") and typed.key == "dpsi":
            raise node.error("ψ′ must be free of integrals; if this is ψ, give it as psi")
    formula = _formula(typed, tree, meanings)
    if not _has_integral(tree):
        return formula, int(typed.key == "dpsi")
    slope = _slope(tree, meanings)
    dpsi = formula_of(plain(slope), slope, meanings)
    requirements = tuple(dict.fromkeys(formula.requirements + dpsi.requirements))
    if order == 1 or (order is None and _vanishes_at_one(formula.expr)):
        return replace(dpsi, requirements=requirements), 1
    if not all(end.is_positive for x in formula.expr.atoms(sympy.Integral) for end in x.limits[0][1:]):
        raise tree.error("an integral must start at t = 1, or have positive ends")
    return replace(formula, requirements=requirements), 0
