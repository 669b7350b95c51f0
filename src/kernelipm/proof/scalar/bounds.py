"""Simple bounds on a part of a formula, as a few points suggest them."""

from collections.abc import Sequence

from flint import arb, fmpq

from kernelipm.proof.scalar.guide import Guide
from kernelipm.verify import Domain, Fact, Interval, Range, Term, constant, fact

_EXACT = 1e-30  # a wider ball has come from cancellation
_SIZES = (0, fmpq(1, 8), fmpq(1, 4), fmpq(1, 2), 1, fmpq(3, 2), 2, 3, 4, 8)
_ROUND = sorted({side * fmpq(size) for size in _SIZES for side in (1, -1)})
_TENTHS = sorted({*_ROUND, *(fmpq(k, 10) for k in range(-40, 41)), *(fmpq(k, 100) for k in range(5, 20))})


def likely_range(term: Term, domain: Domain, guide: Guide, tight: bool = False) -> Interval:
    """Round numbers that seem to enclose it. A variable keeps the ends of its range that are rational."""
    values = guide.values(term, domain, many=True)
    evident = domain.known.enclosure(term) if domain.known.is_defined(term) else Interval()
    grid = _TENTHS if tight else _ROUND
    lo, lo_closed = _lower_bound(values, evident, grid, term)
    hi, hi_closed = _lower_bound([-x for x in values], evident.negated(), grid, term)
    return Interval(lo, None if hi is None else -hi, lo_closed, hi_closed)


def _lower_bound(
    values: Sequence[arb], evident: Interval, grid: Sequence[fmpq], term: Term
) -> tuple[fmpq | None, bool]:
    below = (x for x in reversed(grid) if not any(value < x for value in values))
    bound = next(below, None) if values and term.op != "name" else None
    if evident.lo is not None and evident.lo.height_bits() <= 12 and (bound is None or bound <= evident.lo):
        return evident.lo, evident.lo_closed
    if term.op == "name" and evident.lo is not None:
        return next((x for x in reversed(grid) if x <= evident.lo), None), False
    return bound, bound is not None and any(bound in value and value.rad() < _EXACT for value in values)


def as_range(x: Interval) -> Range:
    lo, hi = (None if end is None else constant(end) for end in (x.lo, x.hi))
    return Range(lo, hi, x.lo_closed, x.hi_closed)


def bounding(term: Term, x: Interval) -> list[Fact]:
    return [fact(*each) for each in as_range(x).facts(term)]


def loosened(x: Interval) -> list[Interval]:
    """Wider intervals that are simpler to state, the simplest first."""
    wider = [x._replace(hi=None, hi_closed=False), x._replace(lo=None, lo_closed=False)]
    for side, half_line in ((1, Interval(lo=fmpq(0))), (-1, Interval(hi=fmpq(0)))):
        if x.has_sign(side):
            wider.insert(0, half_line)
    return [each for each in wider if each != x and each != Interval()]
