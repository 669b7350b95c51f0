"""Bounds up to a constant factor, each with its proof, and how they combine. Nothing here searches."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from kernelipm.proof.orders.monomials import (
    Constant,
    common_factor,
    exponent_of,
    greatest,
    in_order,
    is_root,
    monomial,
    powers,
    rounded_up,
    summands,
)
from kernelipm.proof.steps import by_lemma, by_terms, given
from kernelipm.verify import (
    COUNTS,
    ONE,
    ZERO,
    Domain,
    Fact,
    Proof,
    Step,
    Term,
    build,
    constant,
    fact,
    parts,
    substitute,
    variable,
)

ABOVE, BELOW = 1, -1
# A proof in which an estimate may stand for the proof of its fact.
Sketch = Any


@dataclass(frozen=True, eq=False)
class Estimate:
    """term ≤ constant·shape from `side` ABOVE, and term ≥ shape/constant from BELOW. The shape is ≥ 0."""

    term: Term
    side: int
    shape: Term
    constant: Constant = field(default_factory=Constant)
    proof: Sketch = None

    @cached_property
    def bound(self) -> Term:
        return self.constant.term**self.side * self.shape

    @property
    def fact(self) -> Fact:
        return fact(self.bound, ">=" if self.side == ABOVE else "<=", self.term)

    def through(self, middle: Term, near: Sketch, far: Sketch) -> "Estimate":
        """With its proof: `near` leads from the term to the middle, and `far` from there to the bound."""
        return replace(self, proof=_chain(self.side, (self.term, middle, self.bound), near, far))


def _chain(side: int, terms: tuple[Term, Term, Term], near: Sketch, far: Sketch) -> Sketch:
    start, middle, end = terms
    if middle is start or middle is end:
        return far if middle is start else near
    return {"rule": "chain", "through": middle, "parts": [far, near][::side]}


def written(sketch: Sketch) -> Proof:
    """Bounds that serve twice, and those of a logarithm, a minimum or a count, get lines of their own."""
    uses: Counter[Estimate] = Counter()
    lines: dict[Fact, Proof] = {}

    def count(node: Sketch) -> None:
        if isinstance(node, Estimate):
            uses[node] += 1
            count(node.proof if uses[node] == 1 else None)
        elif node:
            for part in node.get("parts", ()):
                count(part)

    def write(node: Sketch) -> Proof:
        if not isinstance(node, Estimate):
            return node and {**node, "parts": [write(part) for part in node.get("parts", ())]}
        if node.proof is None or (uses[node] == 1 and node.term.op not in ("log", "min", *COUNTS)):
            return write(node.proof)
        if node.fact not in lines:
            lines.setdefault(node.fact, write(node.proof))  # its proof may have the same line
        return None

    count(sketch)
    last = write(sketch)
    return given(list(lines.items()), last)


def via(term: Term, proof: Sketch, other: Estimate) -> Estimate:
    """`proof` shows that the other's term bounds this one. None will do if they are equal by algebra."""
    return other if term is other.term else replace(other, term=term).through(other.term, proof, other)


def reshaped(old: Estimate, shape: Term) -> Estimate:
    """For a shape that is equal by algebra."""
    return old if shape is old.shape else replace(old, shape=shape).through(old.bound, old, None)


def _slackened(new: Estimate, middle: Term, near: Sketch, slack: Term, *facts: Fact) -> Estimate:
    """Of the middle and the bound, the greater is the lesser times a `slack` that is evidently ≥ 1."""
    far = by_terms([slack - 1, middle if new.side == ABOVE else new.bound])
    return new.through(middle, near, given([(each, None) for each in facts], far))


def weakened(old: Estimate, greater: Constant) -> Estimate:
    return _slackened(replace(old, constant=greater), old.bound, old, greater.over(old.constant))


def _of_factors(term: Term, side: int, factors: Sequence[Estimate]) -> tuple[Term, Sketch]:
    """The product of the factors' bounds, with the proof. Only the first factor may be negative."""
    args, proof, middle = list(term.args), None, term
    for each in sorted(factors, key=lambda x: x is not factors[0] and x.bound.number is not None):
        if each.bound is each.term:
            continue
        k, before = args.index(each.term), tuple(args)
        args[k] = each.bound
        after = build("*", *args)
        step: Sketch = {"rule": "monotone", "parts": [each]}
        if after.args != tuple(args) or before != middle.args:  # a 1 was dropped, or numbers multiplied
            step = {"rule": "terms", "terms": [[each.fact.margin, *args[:k], *args[k + 1 :]]]}
            step = given([(each.fact, each)], step)
        proof, middle = _chain(side, (term, middle, after), proof, step), after
    return middle, proof


def multiplied(term: Term, factors: Sequence[Estimate]) -> Estimate:
    """Of a product, from one estimate for each factor."""
    side, total = factors[0].side, Constant()
    for each in factors:
        total *= each.constant
    shape = monomial(powers(build("*", *(each.shape for each in factors))))
    return Estimate(term, side, shape, total).through(*_of_factors(term, side, factors), None)


def _scaled(scale: Term, inner: Estimate) -> tuple[Term, Sketch]:
    """scale·bound, with the proof that it bounds scale·term."""
    if scale is ONE or inner.term is ONE:
        step = by_terms([scale, inner.fact.margin])
        return scale * inner.bound, inner if scale is ONE else given([(inner.fact, inner)], step)
    if (scale * inner.term).op != "*":
        return scale * inner.bound, given([(inner.fact, inner)], by_terms([scale, inner.fact.margin]))
    return _of_factors(scale * inner.term, inner.side, [inner])


def composed(first: Estimate, second: Estimate) -> Estimate:
    """The second bounds the shape of the first, from the same side."""
    if second.bound is second.term:
        return first
    new = Estimate(first.term, first.side, second.shape, first.constant * second.constant)
    middle, proof = _scaled(first.constant.term**first.side, second)
    return new.through(first.bound, first, _chain(new.side, (first.bound, middle, new.bound), proof, None))


def turned(lower: Estimate) -> Estimate:
    """From term ≥ shape/C to shape ≤ C·term."""
    middle, proof = _scaled(lower.constant.term, lower)
    return Estimate(lower.shape, ABOVE, lower.term, lower.constant).through(middle, None, proof)


def monotone(term: Term, args: Sequence[Estimate | None], sign: int = 1) -> tuple[Term, Sketch]:
    """The term with bounds for some of its arguments, and the proof that it moves with them."""
    middle = term.holding(*(each.bound if each else arg for arg, each in zip(term.args, args, strict=True)))
    if middle.op != term.op:  # it is a number now, and intervals show the step
        return middle, given([(each.fact, each) for each in args if each], None)
    return middle, {"rule": "monotone", "sign": sign, "parts": list(args)}


def spread(term: Term, side: int, base: Estimate, sign: int = 1) -> tuple[Term, Sketch]:
    """Like `monotone`, for a logarithm or a power. The normal form splits neither over the factors of its
    base if one is a sum with a root in it, such as 1 + √n. Then the law is shown for variables.
    """
    middle, proof = monotone(term, [base, None][: len(term.args)], sign)
    factors = powers(base.bound)
    if not any(x.op == "+" and any(map(is_root, parts(x))) for x in factors):
        return middle, proof
    at: dict[str, Term] = {}
    ranges: dict[str, str] = {}

    def named(value: Term, own_range: str) -> Term:
        if value.number is not None:
            return value
        name = f"x_{len(at)}"
        at[name], ranges[name] = value, own_range
        return variable(name)

    pairs = [(named(x, "(0, inf)"), named(k, "(-inf, inf)")) for x, k in factors.items()]
    product = build("*", *(x**k for x, k in pairs))
    if term.op == "log":
        whole, split = build("log", product), build("+", *(k * build("log", x) for x, k in pairs))
    else:
        e = named(exponent_of(term), "(-inf, inf)")
        whole, split = product**e, build("*", *(x ** (k * e) for x, k in pairs))
    law = {"rule": "instance", "of": side * (split - whole), "ranges": ranges, "at": at}
    end = substitute(split, at)
    return end, _chain(side, (term, middle, end), proof, law)


def powered(term: Term, base: Estimate, sign: int, ceiling: Term) -> Estimate:
    """Of a power whose exponent e has that sign, and |e| ≤ `ceiling`: (C·s)ᵉ = Cᵉ·sᵉ.

    The ceiling is a number, or a term in the fixed variables.
    """
    e, side = exponent_of(term), base.side * sign
    if e.number is None and base.constant.number < 1:
        base = weakened(base, replace(base.constant, number=fmpq(1)))
    C, k, facts = base.constant, ceiling.number, []
    if C.term is ONE:
        raised, slack = C, ONE
    elif k is None:
        raised, slack = Constant(factors={C.term**ceiling: fmpq(1)}), ONE
    else:
        exact = constant(C.number) ** ceiling
        number = exact.number or rounded_up(Domain().known.enclosure(exact).hi)
        raised, slack = Constant(number, {x: k * own for x, own in C.factors.items()}), number / exact
        if e.number is None:
            slack, facts = C.term ** (k - sign * e), [fact(k - sign * e, ">=")]
    new = Estimate(term, side, monomial(powers(base.shape**e)), raised)
    middle, near = spread(term, side, base, sign)
    return _slackened(new, middle, near, slack, *facts)


def added(term: Term, side: int, args: Sequence[Estimate]) -> Estimate:
    """Of a sum, from one estimate for each summand. One with the shape 0 is left out."""
    pairs = [(each, shape) for each in args for shape in summands(each.shape) if shape is not ZERO]
    weights: dict[Term, fmpq] = {}
    for each, shape in pairs:
        weights[shape] = weights.get(shape, 0) + each.constant.number**side
    # With the same factors M in all constants, the bound is Σ weight·M^±1·shape.
    M = replace(greatest(each.constant for each, _ in pairs), number=fmpq(1))
    number = rounded_up(max(weight**side for weight in weights.values()))
    products = [[constant(side * (number**side - w)), M.term**side, shape] for shape, w in weights.items()]
    for each, shape in pairs:
        widened = replace(M, number=each.constant.number)
        lesser = each.constant if side == ABOVE else widened
        products.append([widened.over(each.constant) - 1, lesser.term**side, shape])
    common = common_factor(weights)
    rest = build("+", *in_order(monomial(powers(shape / common)) for shape in weights))
    new = Estimate(term, side, monomial(powers(common * rest)), replace(M, number=number))
    return new.through(*monotone(term, args), by_terms(*products))


def in_both_cases(term: Term, shape: Term, extreme: Term, cases: Mapping[Term, Estimate]) -> Estimate:
    """A minimum or maximum is one of its arguments. `cases` has the estimate with each in its place."""
    C, (a, b) = greatest(each.constant for each in cases.values()), extreme.args

    def case(lesser: Term, greater: Term) -> Step:
        value = lesser if extreme.op == "min" else greater
        step = {"rule": "rewrite", "term": extreme, "by": value, "parts": [None, weakened(cases[value], C)]}
        return by_lemma("extremes", 2, step, a=lesser, b=greater)

    proof = {"rule": "cases", "fact": fact(a, "<=", b), "parts": [None, case(a, b), case(b, a)]}
    return Estimate(term, ABOVE, shape, C, proof)
