"""The solver for ρ and ϱ."""

from collections.abc import Callable

from flint import arb, ctx

_MAX_STEPS = 80
_MAX_LOG_T = 2000

WithSlope = Callable[[arb], tuple[arb, arb]]


def root_beside_one(f: WithSlope, target: arb, side: int) -> arb:
    """A ball around the t on that `side` of 1 where f(t) = target > 0; nan if no change of sign is found.

    f gives a value and its derivative; the value is 0 at 1, and rises away from there. Barriers grow like
    powers or like towers of exponentials, so this is Newton's method on log f against log u, where
    u = |log t|, kept inside a bracket.
    """
    near, far = arb(2) ** -ctx.prec, arb(_MAX_LOG_T)
    u, last_excess = target.sqrt().min(arb(0.5)).mid(), arb.pos_inf()
    for _ in range(_MAX_STEPS):
        t = (side * u).exp().mid()
        value, slope = f(t)
        if value.contains(0) and abs(value) < 1:
            break  # too few bits to tell t from 1
        excess, ulp = (value / target).log(), (1 + u) * arb(2) ** (4 - ctx.prec)
        if excess.is_finite() and abs(excess.mid()) <= 4 * excess.rad() + abs(t * slope / value) * ulp:
            return _enclosed(f, target, t, 4 * abs((value - target) / slope).upper() + 4 * t * ulp)
        near, far = (u, far) if excess < 0 else (near, u)  # a value too large even for Arb is nan
        newton = (u * (-excess * value / (side * slope * t * u)).exp()).mid()
        if near < newton < far and abs(excess) < last_excess / 2:
            u, last_excess = newton, abs(excess)
        else:
            u, last_excess = (near * far).sqrt().max(far / 16).min(near * 16 + 1).mid(), arb.pos_inf()
    return arb.nan()


def _enclosed(f: WithSlope, target: arb, t: arb, radius: arb) -> arb:
    lo, hi = (t - radius).mid(), (t + radius).mid()
    (at_lo, _), (at_hi, _) = f(lo), f(hi)
    return lo.union(hi) if at_lo < target < at_hi or at_hi < target < at_lo else arb.nan()
