"""Exact sample points: plain ones first, then a grid, the ends of each range and far tails."""

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, islice

import sympy
from flint import arb

from kernelipm.formula import ARB
from kernelipm.proof.expressions import has_no_value
from kernelipm.proof.ranges import Point, Range
from kernelipm.proof.signs import certified_sign, enclosed

_PLAIN = tuple(
    map(Fraction, ("0.5", "2", "1", "0.9", "1.1", "0.1", "10", "1.5", "0.25", "4", "0.75", "3", "0"))
)
_DECADES = (2, 1, 3, 6, 12, 30, 100, 1000)
_GRID = 48
_USUAL = 14
_FAR = 10**2000


def _approximate(end: sympy.Expr) -> Fraction | None:
    """None if the end is infinite, or too far or too uncertain to place points near it."""
    if end.is_Rational or has_no_value(end):
        return Fraction(end.p, end.q) if end.is_Rational else None
    value = enclosed(end, {}, 140)
    if not abs(value) < _FAR:
        return None
    return Fraction(value.mid().str(40, radius=False)) if abs(value) * _FAR > 1 else Fraction(0)


def _interior(lower: Fraction | None, upper: Fraction | None) -> Iterator[Fraction]:
    yield from _PLAIN
    width = Fraction(1) if lower is None or upper is None else upper - lower
    top = Fraction(0) if upper is None else upper
    bottom = Fraction(0) if lower is None else lower
    yield bottom + width / 2
    for decade in _DECADES:
        yield top - 10**decade if lower is None else lower + width / 10**decade
        yield bottom + 10**decade if upper is None else upper - width / 10**decade
        if decade < 10:
            yield from (1 - Fraction(1, 10**decade), 1 + Fraction(1, 10**decade))
    for k in range(1, 2 * _GRID):
        share = Fraction(round(1000 * (k * 0.6180339887 % 1)), 1000)
        spread = Fraction(f"{10 ** (5 * float(share) - 2.5):.3g}")
        if lower is not None and upper is not None:
            yield lower + width * (share if k % 2 else spread / 400)
        elif lower is None and (upper is not None or k % 2):
            yield top - spread
        else:
            yield bottom + spread


@lru_cache(maxsize=4096)
def _coordinates(interval: Range, limit: int | None = None) -> tuple[sympy.Expr, ...]:
    """The first `limit` of them: a range that moves with another variable is new at each point."""
    inside = _inside(interval)
    ends = (end for end in _ends(interval) if within(end, interval))
    return tuple(islice(chain(islice(inside, 1), ends, inside), limit))


def _ends(interval: Range) -> list[sympy.Expr]:
    return [end for end, far in ((interval.lower, -sympy.oo), (interval.upper, sympy.oo)) if end != far]


def _inside(interval: Range) -> Iterator[sympy.Expr]:
    lower, upper = _approximate(interval.lower), _approximate(interval.upper)
    is_exact = all(end.is_Rational for end in _ends(interval))
    # One enclosure of each end settles most values.
    low, high = (_ball(end) for end in (interval.lower, interval.upper))
    likely = (
        x for x in _interior(lower, upper) if (lower is None or lower < x) and (upper is None or x < upper)
    )
    seen, is_bare = set(), not is_exact
    for x in likely if is_exact else chain(likely, [Fraction(0)]):
        if (ratio := x.as_integer_ratio()) not in seen:
            seen.add(ratio)
            value = sympy.Rational(*ratio)
            if is_exact or low < ARB.rational(*ratio) < high or within(value, interval):
                is_bare = False
                yield value
    if is_bare:
        yield from (x for x in _from_ends(interval) if within(x, interval))


def _from_ends(interval: Range) -> list[sympy.Expr]:
    """For a range that no short decimal meets, such as (0, exp(−5000))."""
    ends = _ends(interval)
    return [(ends[0] + ends[1]) / 2] if len(ends) == 2 else [end + step for end in ends for step in (1, -1)]


def _ball(end: sympy.Expr) -> arb:
    if end in (sympy.oo, -sympy.oo):
        return arb(float(end))
    if end.is_Rational:
        return ARB.rational(end.p, end.q)
    return arb.nan() if has_no_value(end) else enclosed(end, {}, 2)


def within(value: sympy.Expr, interval: Range) -> bool:
    """True only if that is certain."""

    def beyond(gap: sympy.Expr, closed: bool) -> bool:
        return certified_sign(gap, {}) in ((0, 1) if closed else (1,))

    return (interval.lower == -sympy.oo or beyond(value - interval.lower, interval.lower_closed)) and (
        interval.upper == sympy.oo or beyond(interval.upper - value, interval.upper_closed)
    )


def contains(over: Iterable[tuple[sympy.Symbol, Range]], point: Point) -> bool:
    return all(
        within(point[symbol], interval.at(point)) and (point[symbol].is_Integer or not symbol.is_integer)
        for symbol, interval in over
    )


def completed(over: Iterable[tuple[sympy.Symbol, Range]], partial: Point) -> Point | None:
    """With a plain value for each variable that has none."""
    point: Point = {}
    for symbol, interval in over:
        choices = (partial[symbol],) if symbol in partial else _coordinates(interval.at(point), 1)
        if not choices:
            return None
        point[symbol] = choices[0]
    return point


def sample_points(over: Sequence[tuple[sympy.Symbol, Range]]) -> Iterator[Point]:
    """The first variable runs through its coordinates; the others are drawn, mostly from plain values."""
    if not over:
        yield {}
        return
    (main, interval), *others = over
    draw = random.Random(0)
    for sweep in range(3 if others else 1):
        for index, value in enumerate(_coordinates(interval)):
            point = {main: value}
            for symbol, other in others:
                if not _coordinates(own := other.at(point), 1):
                    break
                plain = 3 + index // 2 if sweep == 0 else draw.choice((_USUAL, None))
                point[symbol] = draw.choice(_coordinates(own, plain))
            else:
                yield point
