"""Strictly monotone functions, whose range on an interval follows from Arb's values at its two ends."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from kernelipm.verify.intervals import POSITIVE, REALS, Interval
from kernelipm.verify.limits import METER

_0, _1 = fmpq(0), fmpq(1)


class Monotone(NamedTuple):
    """Strictly monotone on the open `domain`, with values in `image`; at z0 its value or limit is f0."""

    value: Callable[[arb], arb]
    direction: int
    z0: fmpq
    f0: fmpq
    domain: Interval = REALS
    image: Interval = REALS
    taylor: tuple[fmpq, ...] = ()  # of a remainder: the coefficients before it

    def on(self, z: Interval, bits: int) -> Interval:
        """Holds its values at those z that lie in its domain."""
        z = z.meet(self.domain)
        at_lo = self._bound(z.lo, z.lo_closed, -self.direction, bits)
        at_hi = self._bound(z.hi, z.hi_closed, self.direction, bits)
        (lo, lo_closed), (hi, hi_closed) = (at_lo, at_hi) if self.direction > 0 else (at_hi, at_lo)
        return Interval(lo, hi, lo_closed, hi_closed).meet(self.image)

    def _bound(self, z: Any, closed: bool, side: int, bits: int) -> tuple[Any, bool]:
        """A bound below (−1) or above (+1) the value at z, and whether it may be attained."""
        if z is not None and self is EXP and abs(z) > 5 * bits:  # a wider bound keeps the fractions short
            z = None if z * side > 0 else fmpq(-5 * bits * side)
        if z == self.z0:
            return self.f0, closed
        if z is None or z in self.domain[:2]:
            return None, False
        # A remainder divides by zⁿ, which costs this many bits for a small z.
        lost = (len(self.taylor) + 1) * max(0, z.q.bit_length() - z.p.bit_length())
        METER.allow(2000 * lost)
        with ctx.workprec(bits + 64 + lost):
            value = self.value(arb(z))
        with ctx.workprec(bits):
            bound = (value.lower() if side < 0 else value.upper()).fmpq() if value.is_finite() else None
        is_beyond_f0 = (z - self.z0) * self.direction * side < 0
        if is_beyond_f0 and (bound is None or (bound - self.f0) * side >= 0):
            return self.f0, False  # the value lies strictly on this side of f0, which rounding hid
        return bound, closed and bound is not None


def _cot_pi(z: arb) -> arb:
    """cot(πz), which is exactly 1 and −1 at 1/4 and 3/4."""
    return 2 - 4 * z if z in (0.25, 0.75) else z.cot_pi()


EXP = Monotone(arb.exp, 1, _0, _1, image=POSITIVE)
LOG = Monotone(arb.log, 1, _1, _0, domain=POSITIVE)
ATAN = Monotone(arb.atan, 1, _0, _0, image=Interval(fmpq(-11, 7), fmpq(11, 7)))
COT_PI = Monotone(_cot_pi, -1, _1 / 2, _0, domain=Interval(_0, _1))
PLAIN = {"exp": EXP, "log": LOG, "atan": ATAN, "cot": COT_PI}


@cache
def root(degree: int) -> Monotone:
    return Monotone(lambda z: z.root(degree), 1, _1, _1, POSITIVE, POSITIVE)


class _Series(NamedTuple):
    function: Callable[[arb], arb]
    stride: int  # between its nonzero terms
    derivative: Callable[[int], fmpq]  # the k-th, at 0
    domain: Interval


def _log_derivative(k: int) -> fmpq:
    return fmpq((-1) ** (k - 1) * math.factorial(k - 1)) if k else _0


def _cot_derivative(k: int) -> fmpq:
    return _0 if k % 2 else (-4) ** (k // 2) * fmpq.bernoulli(k)


_SERIES = {
    "exp": _Series(arb.exp, 1, lambda k: _1, Interval(fmpq(-8), fmpq(8))),
    "log": _Series(arb.log1p, 1, _log_derivative, Interval(fmpq(-1), fmpq(8))),
    "cot": _Series(lambda z: z * z.cot(), 2, _cot_derivative, Interval(_0, fmpq(3))),
}


def remainder(name: str, terms: int) -> Monotone:
    """R in f(z) = c₀ + … + cₙ₋₁·zⁿ⁻¹ + zⁿ·R(z), after so many terms of exp z, log(1 + z) or z·cot z.

    R is ± an integral over 0 ≤ s ≤ 1 of a positive weight times exp(sz) or 1/(1 + sz); for z·cot z, all its
    coefficients are negative. So R is strictly monotone, and its first coefficient after cₙ says which way.
    """
    series = _SERIES[name]
    n = series.stride * terms
    c = tuple(series.derivative(k) / math.factorial(k) for k in range(n + series.stride + 1))

    def value(z: arb) -> arb:
        return (series.function(z) - sum(c[k] * z**k for k in range(n))) / z**n

    return Monotone(value, 1 if c[-1] > 0 else -1, _0, c[n], series.domain, taylor=c[:n])
