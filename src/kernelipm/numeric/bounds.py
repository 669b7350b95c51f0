"""The hypotheses of a domain as bounds on its variables, in an order in which those can be given values."""

from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from kernelipm.verify import (
    ONE,
    ZERO,
    Domain,
    Fact,
    Range,
    Rejected,
    Term,
    build,
    derivative,
    fact,
    substitute,
    variable,
)

_MAX_COMPARED = 6  # bounds of one variable, as each pair of them may give a new one


class Bound(NamedTuple):
    """The fact `source` says that slope·(x − end) stands in its relation to 0."""

    end: Term
    slope: Term
    source: Fact

    @property
    def is_closed(self) -> bool:
        return self.source.relation != ">"


def plain_bound(each: Fact, name: str) -> Bound | None:
    """If the variable stands alone on one side, and not on the other."""
    if each.relation != "!=" and not each.is_vector:
        for own, other, slope in ((each.left, each.right, ONE), (each.right, each.left, -ONE)):
            if own is variable(name) and name not in other.names:
                return Bound(other, slope, each)
    return None


@lru_cache(maxsize=8192)
def solved_bound(each: Fact, name: str) -> Bound | None:
    """Also if the fact is linear in the variable, or is an equation that has it once."""
    if (plain := plain_bound(each, name)) or each.relation == "!=" or each.is_vector:
        return plain
    try:
        slope = derivative(each.margin, name)
        if name not in slope.names:
            return Bound(-substitute(each.margin, {name: ZERO}) / slope, slope, each)
    except Rejected:
        pass  # the variable stands under an operation like floor
    root = isolated(each.margin, ZERO, name) if each.relation == "=" else None
    return Bound(root, ONE, each) if root else None


def isolated(term: Term, value: Term, name: str) -> Term | None:
    """A value of the variable at which the term may have this value, by undoing one operation at a time."""
    if term is variable(name):
        return value
    holding = [arg for arg in term.args if name in arg.names]
    if len(holding) != 1:
        return None
    inner, others = holding[0], [arg for arg in term.args if name not in arg.names]
    if term.op == "+":
        value = value - build("+", *others)
    elif term.op == "*":
        value = value / build("*", *others)
    elif term.op == "^" and inner is term.args[0]:
        value = value ** (1 / others[0])
    elif term.op == "^":
        value = build("log", value) / build("log", others[0])
    elif term.op == "sqrt":
        value = value**2
    elif term.op in ("exp", "log"):
        value = build("log" if term.op == "exp" else "exp", value)
    elif term.op == "psi" and term.order == 0 and inner is term.args[0]:
        value = build("varrho", value, *others, kernel=term.kernel)
    elif term.op == "psi" and term.order == 1 and inner is term.args[0]:
        value = build("rho", -value / 2, *others, kernel=term.kernel)
    elif term.op != "abs":
        return None
    return isolated(inner, value, name)


def between_ends(bounds: Sequence[Bound]) -> list[Fact]:
    """lo ≤ x ≤ hi needs lo ≤ hi, which may bound an earlier variable."""
    signed = [x for x in bounds[:_MAX_COMPARED] if x.slope.number]
    lower, upper = (
        [x for x in signed if side * x.slope.number > 0 or x.source.relation == "="] for side in (1, -1)
    )
    pairs = ((lo, hi) for lo in lower for hi in upper if lo is not hi)
    return [Fact(hi.end, ">=" if lo.is_closed and hi.is_closed else ">", lo.end) for lo, hi in pairs]


def ordered_bounds(
    names: Sequence[str],
    facts: Sequence[Fact],
    bound_of: Callable[[Fact, str], Bound | None],
    early: Collection[str] = (),
) -> dict[str, list[Bound]]:
    """Each variable's bounds use only variables before it. The `early` ones come first, and before vectors.

    The order is found from its end: the last variable is one that the fewest facts hold without bounding it.
    """
    waiting, left, found = list(names), list(facts), {}

    def bound(each: Fact, name: str) -> Bound | None:
        has_vectors = each.left.has_vectors or each.right.has_vectors
        return None if name in early and has_vectors else bound_of(each, name)

    def cost(name: str) -> tuple[bool, int, int]:
        own = [each for each in left if name in each.names and len(each.names) > 1]
        unsolved = sum(bound(each, name) is None for each in own)
        return name in early, unsolved, sum(plain_bound(each, name) is None for each in own)

    while waiting:
        last = min(reversed(waiting), key=cost)
        found[last] = [own for each in left if last in each.names and (own := bound(each, last))]
        waiting.remove(last)
        left = [each for each in left if last not in each.names]
    return dict(reversed(found.items()))


def as_ranges(domain: Domain) -> dict[str, Range]:
    """The bounds among its hypotheses as ranges, each after those that it uses. No end has vectors.

    Of two bounds on one side, the later is taken unless the earlier is evidently at least as tight.
    """
    facts = [each for each in domain.hypotheses if not (each.left.has_vectors or each.right.has_vectors)]
    parameters = domain.kernel.ranges if domain.kernel else ()
    ranges = {}
    for name, bounds in ordered_bounds(list(domain.ranges), facts, plain_bound, parameters).items():
        lo, hi = (_tightest(bounds, side, domain) for side in (1, -1))
        ranges[name] = Range(
            lo.end if lo else None,
            hi.end if hi else None,
            lo is not None and lo.is_closed,
            hi is not None and hi.is_closed,
        )
    return ranges


def _tightest(bounds: Sequence[Bound], side: int, domain: Domain) -> Bound | None:
    best = None
    for new in bounds:
        if new.source.relation == "=":
            return new
        if new.slope.integer == side:
            beyond = ">" if best and best.is_closed and not new.is_closed else ">="
            if best is None or not domain.known.shows(fact(side * (best.end - new.end), beyond)):
                best = new
    return best
