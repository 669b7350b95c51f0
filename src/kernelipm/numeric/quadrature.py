"""Integrals, by Arb's quadrature. It needs the integrand on discs around the path."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import Any

from flint import acb, arb, ctx

from kernelipm.verify import Term, unfolded, written_out

_MAX_BITS = 400
_MAX_EVALUATIONS = 1500
_PANEL, _MAX_PANELS = 2**16, 40  # the ratio of the ends of one piece of a path; and their number
_TAIL, _TAIL_BITS = 8, 48  # from where on a kernel's integral is only estimated, and how well
_STEEP_BITS, _STEEP_HALVINGS = 30, 6  # a piece that Arb gives to fewer bits is estimated too
_MAX_HEIGHT = arb(10) ** 300  # of an integrand; beyond it the evaluations would be spent in vain
_NO_VALUE = acb(arb.nan(), arb.nan())

# If its second argument is true, it is finite only on a disc where it is analytic.
Integrand = Callable[[acb, bool], acb]


@dataclass(frozen=True)
class Ball:
    """A ball as the key of a cache."""

    digits: tuple[Any, ...]
    ball: arb = field(compare=False)


def ball_key(x: arb) -> Ball:
    return Ball((x.mid().man_exp(), x.rad().man_exp()), x)


def integral(term: Term, a: arb, b: arb, value_of: Callable[[Term], arb], of_kernel: bool) -> arb:
    """From a to b. `value_of` gives the parts of the integrand that lack its variable."""
    constants: list[arb] = []
    f = _compiled(term.args[0], term.bound, value_of, constants)
    if not all(x.is_finite() for x in constants):
        return arb.nan()
    if a == b:
        return arb(0)
    if not abs(height := f(acb(b), False).real) < _MAX_HEIGHT:
        return arb.nan()
    # Go on from the nearest end that was reached before, on the side of a, so that no digits cancel.
    reached, end = _reached(term.args[0], ctx.prec, *map(ball_key, (a, *constants))), b.mid()
    on_the_way = [(x, area) for x, area in reached if a < x <= end or end <= x < a]
    start, area = max(on_the_way, key=lambda pair: pair[0] if a < end else -pair[0], default=(a, arb(0)))
    for _ in range(_MAX_PANELS):
        if start == end or not area.is_finite():
            return area + height * (b - end)
        is_in_tail = of_kernel and _TAIL <= start < end
        farthest = arb(_TAIL) if of_kernel and start < _TAIL else start * _PANEL
        stop = end.min(farthest).max(start / _PANEL).mid() if start > 0 and end > 0 else end
        piece = _quadrature(f, start, stop, is_in_tail)
        if of_kernel and piece.is_finite() and piece.rad() > abs(piece.mid()) * 2**-_STEEP_BITS > 0:
            # Arb bounds a term like 1/sinh(60t)² only on tiny discs, and runs out of evaluations.
            estimate = _estimated(f, acb(start), acb(stop), _STEEP_HALVINGS)
            piece = estimate if piece.contains(estimate) else piece
        start, area = stop, area + piece
        reached.append((start, area))
    return arb.nan()


@lru_cache(maxsize=1024)
def _reached(body: Term, bits: int, *constants: Ball) -> list[tuple[arb, arb]]:
    return []


def _quadrature(f: Integrand, a: arb, b: arb, is_in_tail: bool) -> arb:
    # A short path needs all the bits to tell its ends apart.
    with ctx.workprec(min(ctx.prec, _MAX_BITS) if abs(b - a) > 1e-9 * abs(b) else ctx.prec):
        if is_in_tail or (a > 0 and b > 0 and not a / 4 < b < 4 * a):
            rule = _estimated if is_in_tail else _enclosed
            return rule(lambda u, analytic: f(x := u.exp(), analytic) * x, acb(a.log()), acb(b.log()))
        return _enclosed(f, acb(a), acb(b))


def _enclosed(f: Integrand, a: acb, b: acb) -> arb:
    goal = arb(2) ** -(min(ctx.prec, _MAX_BITS) // 2)
    floor = (goal * abs(b - a) * abs(f(a, False)).max(abs(f(b, False))) / 1000).upper()
    if not floor.is_finite():
        return arb.nan()
    area = acb.integral(f, a, b, rel_tol=goal, abs_tol=floor, eval_limit=_MAX_EVALUATIONS, use_heap=True)
    return area.real if area.imag.contains(0) else arb.nan()


def _estimated(f: Integrand, a: acb, b: acb, halvings: int = 4) -> arb:
    """By two rules of Gauss, whose difference stands for the error.

    Far out, a term like tan(πt/(2t + 2)) is too near its pole for Arb to bound it on any disc. The tail
    of a kernel has no narrow peak for the rules to step over.
    """
    middle, half = (a + b) / 2, (b - a) / 2
    counts = (4, 6) if abs(half) < 1e-3 else (20, 26)  # the last steps towards ϱ are short
    coarse, fine = (
        (half * sum(w * f(middle + half * x, False) for x, w in _gauss(k, ctx.prec))).real for k in counts
    )
    area = fine + arb(0, abs(fine - coarse).upper())
    if halvings and fine.rel_accuracy_bits() > _TAIL_BITS > area.rel_accuracy_bits():
        return _estimated(f, a, middle, halvings - 1) + _estimated(f, middle, b, halvings - 1)
    return area


@lru_cache(maxsize=32)
def _gauss(count: int, bits: int) -> list[tuple[arb, arb]]:
    return [arb.legendre_p_root(count, k, weight=True) for k in range(count)]


def _compiled(term: Term, own: str, value_of: Callable[[Term], arb], constants: list[arb]) -> Integrand:
    """As a function of the variable `own`. The other parts are added to the list of `constants`."""
    if own not in term.names:
        constants.append(value_of(term))
        value = acb(constants[-1])
        return lambda *_: value
    if term.op == "name":
        return lambda z, _: z
    if term.op == "psi":
        return _compiled(written_out(term), own, value_of, constants)
    if term.op not in _SMOOTH and term.op not in _CORNERED:
        has_definition = (definition := unfolded(term)) is not term
        return _compiled(definition, own, value_of, constants) if has_definition else lambda *_: _NO_VALUE
    op, args = term.op, [_compiled(arg, own, value_of, constants) for arg in term.args]

    def apply(z: acb, analytic: bool) -> acb:
        values = [arg(z, analytic) for arg in args]
        # Arb takes the sine of an unknown number to lie in [−1, 1], which would pass for analytic.
        if not all(map(acb.is_finite, values)):
            return _NO_VALUE
        return _SMOOTH[op](*values) if op in _SMOOTH else _CORNERED[op](*values, analytic)

    return apply


# These are finite only where they are analytic.
_SMOOTH: dict[str, Callable[..., acb]] = {
    "+": lambda *zs: reduce(operator.add, zs),
    "*": lambda *zs: reduce(operator.mul, zs),
    "^": lambda z, w: z**w if w.is_exact() and w.real.is_integer() else z.pow(w, analytic=True),
    "exp": acb.exp,
    "log": lambda z: z.log(analytic=True),
    "sin": acb.sin,
    "cot": acb.cot,
    "atan": lambda z: z.atan() if abs(z.imag) < 1 or not z.real.contains(0) else _NO_VALUE,
    "provided": lambda z, *_: z,
}
# These are continuous at a corner, where the path may go on.
_CORNERED: dict[str, Callable[..., acb]] = {
    "abs": acb.real_abs,
    "sqrt": lambda z, analytic: _NO_VALUE if z.real < 0 else z.sqrt(analytic),
    "min": acb.real_min,
    "max": acb.real_max,
}
