"""Rigorous values of a claim's terms, in Arb. What cannot be enclosed is a ball that is not finite."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial, reduce
from typing import Any

import sympy
from flint import acb, arb, ctx

from kernelipm.claims.terms import (
    COORDINATES,
    DELTA,
    PSI,
    VMIN,
    Least,
    Limit,
    N,
    Opaque,
    Psi,
    Rho,
    Total,
    V,
    explicit,
    psi,
)
from kernelipm.formula import ARB, Program, t
from kernelipm.kernel import Kernel
from kernelipm.proof.values import HOLOMORPHIC

BITS = 160
_QUADRATURE: dict[str, Any] = {"rel_tol": 2.0**-120, "abs_tol": 2.0**-150, "eval_limit": 4000}
_STEEPEST = 1e40  # a slope beyond which the quadrature of ψ′ is not tried
_MEASURES = {N: Total(1), PSI: Total(psi[0](V)), DELTA: sympy.sqrt(Total(psi[1](V) ** 2)) / 2, VMIN: Least(V)}
_ARITHMETIC = replace(
    ARB,
    operations={
        **ARB.operations,
        "Ceiling": arb.ceil,
        "Max": lambda *xs: reduce(arb.max, xs),
        "Min": lambda *xs: reduce(arb.min, xs),
    },
)


@dataclass(frozen=True)
class Block:
    """`repeats` equal coordinates of v, d_x and d_s, so that a large n costs nothing."""

    repeats: int
    coordinates: tuple[arb, ...]


@dataclass
class Point:
    values: dict[sympy.Symbol, arb]
    blocks: Sequence[Block] = ()
    known: dict[sympy.Expr, arb] = field(default_factory=dict)  # of the whole vector
    evaluated: dict[sympy.Expr, arb] = field(default_factory=dict)
    _places: dict[tuple[int, int], "Point"] = field(default_factory=dict)

    def at(self, block: Block) -> "Point":
        """With the typical coordinate taken from this block, which is one of its own."""
        key = id(block), len(self.values)  # a point gains values while it is built
        if key not in self._places:
            values = self.values | dict(zip(COORDINATES, block.coordinates, strict=True))
            self._places[key] = Point(values, self.blocks, self.known)
        return self._places[key]


def _key(x: arb) -> tuple[Any, ...]:
    return x.mid().man_exp(), x.rad().man_exp()


@lru_cache(maxsize=4096)
def _program(expr: sympy.Expr) -> tuple[Program, list[sympy.Expr]]:
    """The outermost variables, sums and values of the kernel are the program's arguments."""
    leaves: dict[sympy.Expr, None] = {}
    walk = sympy.preorder_traversal(expr)
    for part in walk:
        if part.is_Symbol or isinstance(part, Opaque | Total | Least | Limit | sympy.Integral):
            leaves[part] = None
            walk.skip()
    return Program(expr, list(leaves), _ARITHMETIC), list(leaves)


class Balls:
    """`holds` tells what is proved of the kernel: ρ and ϱ have values only if they are known to be unique."""

    def __init__(self, kernel: Kernel | None, holds: Callable[[str], bool]) -> None:
        self.kernel, self._holds = kernel, holds
        self._parameters = [p.symbol for p in kernel.free_parameters.values()] if kernel else []
        self._values: dict[tuple[Any, ...], arb] = {}
        self._integrals: dict[tuple[Any, ...], dict[float, tuple[arb, arb]]] = {}
        self._formula = cache(self._compiled)

    def __call__(self, expr: sympy.Expr, point: Point) -> arb:
        if expr.is_Symbol and (value := point.values.get(expr)) is not None:
            return value
        if (value := point.evaluated.get(expr)) is not None:
            return value
        if expr.is_Atom and expr.is_infinite:
            return arb.pos_inf() if expr > 0 else arb.neg_inf()
        program, leaves = _program(expr)
        with ctx.workprec(BITS):
            value = point.evaluated[expr] = program(*[self._leaf(leaf, point) for leaf in leaves])
        return value

    def _leaf(self, leaf: sympy.Expr, point: Point) -> arb:
        if (value := point.values.get(leaf)) is not None:
            return value
        if isinstance(leaf, Opaque):
            if (value := point.evaluated.get(leaf)) is None:
                value = point.evaluated[leaf] = self._of_kernel(leaf, self(leaf.args[0], point), point)
            return value
        if isinstance(leaf, sympy.Integral):
            return self._integral(leaf, point)
        if isinstance(leaf, Limit):
            return arb.nan()
        if leaf not in point.known:
            point.known[leaf] = self._of_vector(leaf, point)
        return point.known[leaf]

    def _of_vector(self, leaf: sympy.Expr, point: Point) -> arb:
        if leaf.is_Symbol:
            return self(_MEASURES[leaf], point)
        values = [self(leaf.args[0], point.at(block)) for block in point.blocks]
        if isinstance(leaf, Least):
            return reduce(arb.min, values)
        return sum((block.repeats * x for block, x in zip(point.blocks, values, strict=True)), arb(0))

    def _integral(self, integral: sympy.Integral, point: Point) -> arb:
        x, lower, upper = integral.limits[0]
        integrand = explicit(integral.function, self.kernel)
        if len(integral.limits) > 1 or integrand.has(Opaque, Total, Least, Limit, sympy.Integral):
            return arb.nan()
        others = sorted(integrand.free_symbols - {x}, key=str)
        f, values = Program(integrand, (x, *others), HOLOMORPHIC), [self(y, point) for y in others]
        ends = self(lower, point), self(upper, point)
        if not all(end.is_finite() for end in ends):
            return arb.nan()
        return acb.integral(lambda z, _: f(z, *values), acb(ends[0]), acb(ends[1]), **_QUADRATURE).real

    def _compiled(self, order: int, holomorphic: bool = False) -> Program:
        assert self.kernel is not None
        arithmetic = HOLOMORPHIC if holomorphic else _ARITHMETIC
        return Program(self.kernel.expression(order), (t, *self._parameters), arithmetic)

    def _of_kernel(self, term: Opaque, x: arb, point: Point) -> arb:
        parameters = [point.values.get(symbol, arb.nan()) for symbol in self._parameters]
        if not all(value.is_finite() for value in (x, *parameters)):
            return arb.nan()
        key = (type(term), *map(_key, (x, *parameters)))
        if key not in self._values:
            if isinstance(term, Psi):
                self._values[key] = self._psi(term.order, x, parameters)
            else:
                self._values[key] = self._inverse(isinstance(term, Rho), x, parameters)
        return self._values[key]

    def _psi(self, order: int, x: arb, parameters: list[arb]) -> arb:
        assert self.kernel is not None
        if not x > 0:
            return arb.nan()
        if order < 2 and x == 1 and self._holds("normalized"):
            return arb(0)
        if order < self.kernel.order:
            return self._integrated(x, parameters)
        if (formula := self.kernel.expression(order)).has(sympy.Integral):
            return self(formula, Point(dict(zip((t, *self._parameters), (x, *parameters), strict=True))))
        return self._formula(order)(x, *parameters)

    def _integrated(self, x: arb, parameters: list[arb]) -> arb:
        """ψ(x), continued from the nearest known value on the side of 1, so that no digits cancel."""
        slope, middle, place = self._formula(1)(x, *parameters), x.mid(), float(x)
        if not abs(slope) < _STEEPEST:
            return arb.nan()
        known = self._integrals.setdefault(tuple(map(_key, parameters)), {1.0: (arb(1), arb(0))})
        nearest = max(y for y in known if y <= place) if place >= 1 else min(y for y in known if y >= place)
        (start, value), f = known[nearest], self._formula(1, True)
        value += acb.integral(lambda z, _: f(z, *parameters), acb(start), acb(middle), **_QUADRATURE).real
        if value.rel_accuracy_bits() > 90:
            known.setdefault(place, (middle, value))
        return value + slope * (x - middle)

    def _inverse(self, below_one: bool, s: arb, parameters: list[arb]) -> arb:
        """ρ(s) or ϱ(s): a root by Newton's method, then a change of sign around it."""
        if not (s >= 0 and self._holds("normalized") and self._holds("convex")):
            return arb.nan()
        if s.is_zero():
            return arb(1)
        f, slope = (partial(self._psi, k + below_one, parameters=parameters) for k in (0, 1))
        target = -2 * s if below_one else s
        x = _bracketed(lambda x: abs(f(x)) < abs(target), -1 if below_one else 1)
        for _ in range(8):
            step = (f(x) - target) / slope(x)
            x = (x - step).mid()
            if not abs(step) > x * 2.0**-BITS:
                break
        radius = 4 * abs(step).upper() + x * 2.0 ** (8 - BITS)
        lower, upper = (x - radius).mid(), (x + radius).mid()
        if (below_one or lower >= 1) and f(lower) < target < f(upper):
            return lower.union(upper)
        return arb.nan()


def _bracketed(short: Callable[[arb], bool], side: int) -> arb:
    """Roughly where `short` ends, on one side of 1; bisection in log |log x|."""
    lower, upper = -60.0, 0.0
    while upper < 6 and short(arb(side * math.exp(upper)).exp().mid()):
        lower, upper = upper, upper + 1
    while upper - lower > 1e-5:
        middle = (lower + upper) / 2
        lower, upper = (middle, upper) if short(arb(side * math.exp(middle)).exp().mid()) else (lower, middle)
    return arb(side * math.exp(lower)).exp().mid()
