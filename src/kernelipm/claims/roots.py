"""Certified solutions of an equation in one variable, so that an equation can be a sampled condition."""

import random
from collections.abc import Callable
from itertools import pairwise

from flint import arb

from kernelipm.claims.balls import BITS

_SCALES = (-100, -40, -16, -6, -3, -2, -1, 0, 1, 2, 3, 6, 16, 40)  # powers of 2
_BISECTIONS, _SECANTS = 14, 10


def _grid(lower: arb, upper: arb) -> list[arb]:
    """Rising points between the ends, which crowd towards a finite end and spread towards an infinite one."""
    steps = [arb(2) ** k * 1.1 for k in _SCALES]  # not 1 itself, which is a double root of ψ
    if lower.is_finite() and upper.is_finite():
        return [(lower + (upper - lower) * step / (1 + step)).mid() for step in steps]
    above = [(lower + x).mid() if lower.is_finite() else x for x in steps]
    below = [(upper - x).mid() if upper.is_finite() else -x for x in reversed(steps)]
    return above if lower.is_finite() else below if upper.is_finite() else below + above


def root(g: Callable[[arb], arb], lower: arb, upper: arb, rng: random.Random) -> arb | None:
    """A ball strictly between the ends in which g, which must have no jumps, is finite and changes sign."""
    values = [(x, g(x)) for x in _grid(lower, upper)]
    brackets = [(a, b, ga > 0) for (a, ga), (b, gb) in pairwise(values) if ga * gb < 0]
    if not brackets:
        return None
    a, b, falls = rng.choice(brackets)
    # Until the bracket is narrow beside its distance from 0, as the secant method needs.
    for step in range(BITS):
        if step >= _BISECTIONS and b - a < abs(a + b) * 2.0**-_BISECTIONS:
            break
        middle = ((a + b) / 2).mid()
        a, b = (middle, b) if (g(middle) > 0) == falls else (a, middle)
    for _ in range(_SECANTS):
        if not (abs(rise := g(b) - g(a)) > 0):
            break
        a, b = b, (b - g(b) * (b - a) / rise).mid()
    radius = abs(b) * 2.0 ** (50 - BITS)
    left, right = (b - radius).mid(), (b + radius).mid()
    ball = left.union(right)
    return ball if lower < ball < upper and g(left) * g(right) < 0 and g(ball).is_finite() else None
