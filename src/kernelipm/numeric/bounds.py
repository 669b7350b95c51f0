"""The hypotheses of a domain as bounds on its variables, in an order in which those can be given values."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from kernelipm.numeric.equations import roots
from kernelipm.verify import (
    ONE,
    ZERO,
    Domain,
    Fact,
    Range,
    Rejected,
    Term,
    derivative,
    fact,
    substitute,
    variable,
)

_MAX_COMPARED = 6  # bounds of one variable, as each pair of them may give a new one


class RangeEnd(NamedTuple):
    """The fact `source` says that slope·(x − end) stands in its relation to 0.

    For an equation, `end` is a root; if that may not be the only one, the slope is 0.
    """

    end: Term
    slope: Term
    source: Fact

    @property
    def is_closed(self) -> bool:
        return self.source.relation != ">"


def plain_bound(each: Fact, name: str) -> RangeEnd | None:
    """If the variable stands alone on one side, and not on the other."""
    if each.relation != "!=" and not each.is_vector:
        for own, other, slope in ((each.left, each.right, ONE), (each.right, each.left, -ONE)):
            if own is variable(name) and name not in other.names:
                return RangeEnd(other, slope, each)
    return None


@lru_cache(maxsize=8192)
def solved_bound(each: Fact, name: str) -> RangeEnd | None:
    """Also if the fact is linear in the variable, or is an equation that may be solved for it."""
    if (plain := plain_bound(each, name)) or each.relation == "!=" or each.is_vector:
        return plain
    with suppress(Rejected):  # if the variable stands under an operation like floor
        if name not in (slope := derivative(each.margin, name)).names:
            return RangeEnd(-substitute(each.margin, {name: ZERO}) / slope, slope, each)
    found = roots(each.margin, name) if each.relation == "=" else ()
    return RangeEnd(found[0], ZERO, each) if found else None


def between_ends(bounds: Sequence[RangeEnd]) -> list[Fact]:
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
    bound_of: Callable[[Fact, str], RangeEnd | None],
    early: Collection[str] = (),
) -> dict[str, list[RangeEnd]]:
    """Each variable's bounds use only variables before it. The `early` ones come first, and before vectors.

    The order is found from its end: the last variable is one that the fewest facts hold without bounding it.
    """
    waiting, left, found = list(names), list(facts), {}

    def bound(each: Fact, name: str) -> RangeEnd | None:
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


def _tightest(bounds: Sequence[RangeEnd], side: int, domain: Domain) -> RangeEnd | None:
    best = None
    for new in bounds:
        if new.source.relation == "=":
            return new
        if new.slope.integer == side:
            beyond = ">" if best and best.is_closed and not new.is_closed else ">="
            if best is None or not domain.known.shows(fact(side * (best.end - new.end), beyond)):
                best = new
    return best
