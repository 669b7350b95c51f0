"""Intervals with rational ends, open or closed, and arithmetic that encloses every result."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from flint import fmpq

from kernelipm.verify.limits import METER, Rejected

_0, _1 = fmpq(0), fmpq(1)


class Empty(Rejected):
    """No point meets all the bounds."""


class Interval(NamedTuple):
    lo: Any = None  # a rational number; None is infinite
    hi: Any = None
    lo_closed: bool = False
    hi_closed: bool = False

    @property
    def is_zero(self) -> bool:
        return self.lo == 0 and self.hi == 0

    def has_sign(self, side: int, strict: bool = True) -> bool:
        """Whether side·x > 0, or ≥ 0, for each x in it."""
        end, closed = (self.lo, self.lo_closed) if side > 0 else (self.hi, self.hi_closed)
        if end is None:
            return False
        return (end > _0 if side > 0 else end < _0) if end else not (strict and closed)

    def meets(self, relation: str) -> bool:
        """Whether each x in it stands in this relation to 0."""
        if relation == "=":
            return self.is_zero
        if relation == "!=":
            return self.has_sign(1) or self.has_sign(-1)
        return self.has_sign(1, strict=relation == ">")

    def meet(self, other: "Interval") -> "Interval":
        both = self, other
        lo, lo_open = max(((x.lo, not x.lo_closed) for x in both if x.lo is not None), default=(None, True))
        hi, hi_closed = min(((x.hi, x.hi_closed) for x in both if x.hi is not None), default=(None, False))
        if lo is not None and hi is not None and (lo, lo_open) >= (hi, hi_closed):
            raise Empty("a range is empty")
        return Interval(lo, hi, not lo_open, hi_closed)

    def negated(self) -> "Interval":
        lo, hi = (None if end is None else -end for end in (self.hi, self.lo))
        return Interval(lo, hi, self.hi_closed, self.lo_closed)

    def plus(self, other: "Interval") -> "Interval":
        lo = None if self.lo is None or other.lo is None else self.lo + other.lo
        hi = None if self.hi is None or other.hi is None else self.hi + other.hi
        return Interval(lo, hi, self.lo_closed and other.lo_closed, self.hi_closed and other.hi_closed)

    def times(self, other: "Interval") -> "Interval":
        if self.has_sign(1, strict=False) and other.has_sign(1, strict=False):
            return _product(self, other)
        return hull(
            _signed(side * other_side, _product(size, other_size))
            for side, size in self._sizes()
            for other_side, other_size in other._sizes()
        )

    def power(self, k: int) -> "Interval":
        """For k ≤ 0, of those x in it that are not 0."""
        if k == 0:
            return point(_1)
        sizes = [(side, size) for side, size in self._sizes() if k > 0 or not size.is_zero]
        return hull(_signed(side if k % 2 else 1, _power(size, k)) for side, size in sizes)

    def _sizes(self) -> Iterator[tuple[int, "Interval"]]:
        """Signs, and intervals of numbers ≥ 0, such that each x in it is a sign times one of those."""
        if self.has_sign(1, strict=False):
            yield 1, self
        elif self.has_sign(-1, strict=False):
            yield -1, self.negated()
        else:
            yield 1, self.meet(NONNEGATIVE)
            yield -1, self.negated().meet(NONNEGATIVE)


REALS, POSITIVE, NONNEGATIVE = Interval(), Interval(_0), Interval(_0, lo_closed=True)


def point(x: fmpq) -> Interval:
    return Interval(x, x, True, True)


def hull(intervals: Iterable[Interval]) -> Interval:
    """The least interval that holds them all."""
    found = list(intervals)
    if not found:
        raise Empty("a range is empty")
    if len(found) == 1:
        return found[0]
    lo = None if any(x.lo is None for x in found) else min(x.lo for x in found)
    hi = None if any(x.hi is None for x in found) else max(x.hi for x in found)
    lo_closed = lo is not None and any(x.lo_closed and x.lo == lo for x in found)
    hi_closed = hi is not None and any(x.hi_closed and x.hi == hi for x in found)
    return Interval(lo, hi, lo_closed, hi_closed)


def _signed(side: int, x: Interval) -> Interval:
    return x if side > 0 else x.negated()


def _product(x: Interval, y: Interval) -> Interval:
    """Of numbers ≥ 0. It attains 0 as soon as one factor does."""
    if x.is_zero or y.is_zero:
        return point(_0)
    METER.allow(1000 * sum(end.height_bits() for end in (*x[:2], *y[:2]) if end is not None))
    attains_zero = not (x.has_sign(1) and y.has_sign(1))
    hi = None if x.hi is None or y.hi is None else x.hi * y.hi
    return Interval(
        x.lo * y.lo, hi, attains_zero or (x.lo_closed and y.lo_closed), x.hi_closed and y.hi_closed
    )


def _power(x: Interval, k: int) -> Interval:
    """Of numbers ≥ 0, without 0 if k < 0."""
    if k < 0:
        lo, hi = _0 if x.hi is None else 1 / x.hi, None if x.lo == 0 else 1 / x.lo
        return _power(Interval(lo, hi, x.hi_closed, x.lo_closed and hi is not None), -k)
    METER.allow(1000 * k * sum(end.height_bits() for end in x[:2] if end is not None))
    return Interval(x.lo**k, None if x.hi is None else x.hi**k, x.lo_closed, x.hi_closed)
