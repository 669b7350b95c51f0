"""Integrals, by Arb's quadrature. It needs the integrand on discs around the path."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import Any

from flint import acb, arb, ctx

from kernelipm.verify import Term, unfolded, written_out

_MAX_BITS = 200
_MAX_EVALUATIONS = 3000
_MAX_HEIGHT = arb(10) ** 300  # of an integrand; beyond it the evaluations would be spent in vain
_NOT_ANALYTIC = acb(arb.nan(), arb.nan())

Integrand = Callable[[acb], acb]


@dataclass(frozen=True)
class Ball:
    """A ball as the key of a cache."""

    digits: tuple[Any, ...]
    ball: arb = field(compare=False)


def ball_key(x: arb) -> Ball:
    return Ball((x.mid().man_exp(), x.rad().man_exp()), x)


def integral(term: Term, a: arb, b: arb, value_of: Callable[[Term], arb]) -> arb:
    """From a to b. `value_of` gives the parts of the integrand that lack its variable."""
    constants: list[arb] = []
    f = _compiled(term.args[0], term.bound, value_of, constants)
    if not all(x.is_finite() for x in constants):
        return arb.nan()
    if a == b:
        return arb(0)
    bits = min(ctx.prec // 2, _MAX_BITS)
    # Go on from the nearest end that was reached before, on the side of a, so that no digits cancel.
    reached = _reached(term.args[0], ctx.prec, *map(ball_key, (a, *constants)))
    on_the_way = [(end, area) for end, area in reached if a < end <= b.mid() or b.mid() <= end < a]
    start, area = min(on_the_way, key=lambda pair: abs(b - pair[0]).mid(), default=(a, arb(0)))
    if start != b.mid():
        with ctx.workprec(2 * bits):
            area += _quadrature(f, start, b.mid(), bits)
        if area.rel_accuracy_bits() > bits - 16:
            reached.append((b.mid(), area))
    return area + f(acb(b)).real * (b - b.mid())


@lru_cache(maxsize=1024)
def _reached(body: Term, bits: int, *constants: Ball) -> list[tuple[arb, arb]]:
    return []


def _quadrature(f: Integrand, a: arb, b: arb, bits: int) -> arb:
    if a > 0 and b > 0 and not a / 4 < b < 4 * a:
        return _on_segment(lambda u: f(x := u.exp()) * x, a.log(), b.log(), bits)
    return _on_segment(f, a, b, bits)


def _on_segment(f: Integrand, a: arb, b: arb, bits: int) -> arb:
    height = abs(f(acb(a))).max(abs(f(acb(b))))
    if not height < _MAX_HEIGHT:
        return arb.nan()
    goal = arb(2) ** -bits
    floor = (goal * abs(b - a) * height.max(goal) / 1000).upper()
    ends = acb(a), acb(b)
    return acb.integral(
        lambda z, _: f(z), *ends, rel_tol=goal, abs_tol=floor, eval_limit=_MAX_EVALUATIONS
    ).real


def _compiled(term: Term, own: str, value_of: Callable[[Term], arb], constants: list[arb]) -> Integrand:
    """As a function that is finite only on discs where it is analytic. Adds to the list of `constants`."""
    if own not in term.names:
        constants.append(value_of(term))
        value = acb(constants[-1])
        return lambda _: value
    if term.op == "name":
        return lambda z: z
    if term.op == "psi":
        return _compiled(written_out(term), own, value_of, constants)
    term = unfolded(term)
    if term.op not in _ANALYTIC:
        return lambda _: _NOT_ANALYTIC
    operation, args = _ANALYTIC[term.op], [_compiled(arg, own, value_of, constants) for arg in term.args]

    def apply(z: acb) -> acb:
        values = [arg(z) for arg in args]
        # Arb takes the sine of an unknown number to lie in [−1, 1], which would pass for analytic.
        return operation(*values) if all(map(acb.is_finite, values)) else _NOT_ANALYTIC

    return apply


_ANALYTIC: dict[str, Callable[..., acb]] = {
    "+": lambda *zs: reduce(operator.add, zs),
    "*": lambda *zs: reduce(operator.mul, zs),
    "^": lambda z, w: z**w if w.is_exact() and w.real.is_integer() else z.pow(w, analytic=True),
    "exp": acb.exp,
    "log": lambda z: z.log(analytic=True),
    "sin": acb.sin,
    "cot": acb.cot,
    "atan": lambda z: z.atan() if abs(z.imag) < 1 or not z.real.contains(0) else _NOT_ANALYTIC,
    "provided": lambda z, *_: z,
}
