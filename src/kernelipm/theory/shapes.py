"""Guesses at the barrier's shape, read off the terms of −ψ′ as t → 0. The prover has the last word."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import sympy
from flint import arb
from sympy import Expr, S

from kernelipm.formula import derivative
from kernelipm.kernel import t
from kernelipm.numeric import Sample, exactly
from kernelipm.theory.space import Space, logarithm, value_at

_MAX_TERMS = 60


@dataclass(frozen=True)
class Shape:
    """A term like `weight` times the tower on yʳ. Its −d log/dt is like `steepness`·yᵉ·y_1⋯y_(d−1).

    y is 1 at t = 1, and grows like t^(−1/`unit`), so that y^`unit` stands for 1/t.
    """

    y: Expr
    r: Expr
    rates: tuple[Expr, ...]
    e: Expr
    unit: Expr
    steepness: Expr
    weight: Expr = S.One
    beside: Expr = S.Zero  # the order of the powers that multiply an exponential, or that a power has at 0


def _at_one(expr: Expr) -> Expr:
    return expr.xreplace({t: S.One})


def _is_exponential(factor: Expr) -> bool:
    return bool(factor.as_base_exp()[1].has(t))


def _is_steep(expr: Expr) -> bool:
    """Whether it has a part whose order in t is no fixed number."""
    return any(x.has(t) and x.as_base_exp()[1].free_symbols for x in expr.atoms(sympy.Pow, sympy.exp))


def _distributed(power: Expr) -> Expr:
    """(x·exp(g))^p as xᵖ·exp(pg)."""
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(power.base))
    return sympy.Mul(*(base ** (exponent * power.exp) for base, exponent in factors))


def terms_of(expr: Expr) -> list[Expr]:
    """Multiplies out only those sums whose terms may differ in kind."""
    if expr.is_Add:
        return [term for part in expr.args for term in terms_of(part)]
    factors = sympy.Mul.make_args(expr)
    alone = sum(factor.has(t) for factor in factors) == 1
    for index, factor in enumerate(factors):
        if factor.is_Add and factor.has(t) and (alone or _is_steep(factor)):
            rest = sympy.Mul(*factors[:index], *factors[index + 1 :])
            terms = [term for part in factor.args for term in terms_of(rest * part)]
            return terms if len(terms) <= _MAX_TERMS else [expr]
    return [expr]


def parts_of(expr: Expr) -> tuple[list[Expr], Expr]:
    """The sum of the terms with each steep factor, and the sum of the rest. Together they are expr."""
    groups: dict[frozenset[Expr], Expr] = {}
    for term in terms_of(expr):
        steep = frozenset(filter(_is_steep, sympy.Mul.make_args(term)))
        groups[steep] = groups.get(steep, S.Zero) + term
    rest = groups.pop(frozenset(), S.Zero)
    return list(groups.values()), rest


class Guesser:
    """Orders are measured at one typical point of the parameters."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._points: dict[float, Sample] = {}

    def _value(self, expr: Expr, at: float) -> arb:
        if at not in self._points:
            self._points[at] = self._space.typical({t.name: exactly(at)})
        return value_at(self._points[at], expr, bits=1024)

    def _slope(self, expr: Expr, near: float = 1e-40, nearer: float = 1e-80) -> float:
        """The k with expr ≈ t^(−k); infinite for an exponential."""
        first, second = (logarithm(abs(self._value(expr, at))) for at in (near, nearer))
        slope = (second - first) / math.log(near / nearer)
        if math.isfinite(slope):
            return slope
        return math.inf if abs(self._value(expr, 0.3)) > abs(self._value(expr, 0.6)) else 0.0

    def order(self, expr: Expr, near: float = 1e-40, nearer: float = 1e-80) -> Expr:
        slope = self._slope(expr, near, nearer)
        return S(Fraction(slope).limit_denominator(12)) if abs(slope) < 1e3 else S.Zero

    def _blows_up(self, expr: Expr) -> bool:
        return (
            self._slope(expr) > 0.05 and not self._value(expr, 1e-40) < 0 and not self._value(expr, 1e-3) < 0
        )

    def shapes(self, dpsi: Expr) -> list[Shape]:
        hyperbolic = (sympy.sinh, sympy.cosh)
        barrier = (-dpsi).replace(
            lambda x: isinstance(x, hyperbolic) and self._slope(x.args[0]) > 0.05,
            lambda x: sympy.exp(x.args[0]) / 2,
        )
        barrier = barrier.replace(
            lambda x: x.is_Pow and x.base.is_Mul and x.base.has(sympy.exp), _distributed
        )
        barrier = barrier.replace(lambda x: x.is_Pow and isinstance(x.base, sympy.exp), _distributed)
        found: dict[Shape, Shape] = {}
        for term in filter(self._blows_up, terms_of(barrier)):
            weight = sympy.factor(term.as_independent(t, as_Add=False)[0])
            weight = -weight if self._value(weight, 1) < 0 else weight
            for shape in self._of_term(term):
                found.setdefault(shape, replace(shape, weight=weight))
        return list(found.values())

    def _parts(self, term: Expr) -> tuple[dict[Expr, Expr], Expr]:
        """The powers in a product, as base → exponent, and the exponent g of its factor exp(g)."""
        powers: dict[Expr, Expr] = {}
        g = S.Zero
        for factor in sympy.Mul.make_args(term.as_independent(t, as_Add=False)[1]):
            base, exponent = factor.as_base_exp()
            if _is_exponential(factor):
                g += exponent * sympy.log(base)
            else:
                powers[base] = powers.get(base, S.Zero) + exponent
        return powers, g

    def _variable(self, base: Expr) -> tuple[Expr, Expr] | None:
        """The base as a y, and the unit of that."""
        order = self.order(base)
        if not order or not abs(self._value(base, 1)) > 1e-100:
            return None
        return (base / _at_one(base)) ** sympy.sign(order), 1 / abs(order)

    def _of_term(self, term: Expr) -> Iterator[Shape]:
        powers, g = self._parts(term)
        total = sympy.expand(sum((exponent * self.order(base) for base, exponent in powers.items()), S.Zero))
        if self._blows_up(g):
            for shape in self._of_exponent(g):
                yield replace(shape, beside=total)
                yield replace(shape, rates=(*shape.rates[:-1], shape.rates[-1] / 2))
                if len(shape.rates) == 1:  # while the exponential is still flat, the powers beside it act
                    yield replace(shape, r=total * shape.unit, rates=())
            return
        # A base with a parameter in its exponent must stay: (c/t)^p for tan^p costs a factor cᵖ.
        kept = [self._variable(base) for base, exponent in powers.items() if exponent.free_symbols]
        if not any(kept):  # so must one with a parameter inside, as sinh(pt), which is steeper at 1 than at 0
            at_one = sympy.factor(_at_one(-derivative(term) / term))
            inside = [self._variable(base) for base in powers if base.free_symbols - {t}]
            for y, unit in filter(None, inside):
                yield Shape(y, total * unit, (), unit, unit, at_one, beside=total)
        for y, unit in dict.fromkeys(filter(None, kept)) or [(1 / t, S.One)]:
            yield Shape(y, total * unit, (), unit, unit, total)

    def _of_exponent(self, g: Expr) -> Iterator[Shape]:
        """For exp(g), as exp(k·(y_j − 1)) with k·y_j a term of g that blows up."""
        for term in filter(self._blows_up, terms_of(g)):
            powers, inner = self._parts(term)
            k = sympy.factor(_at_one(term))
            if self._blows_up(inner):
                for shape in self._of_exponent(inner):
                    yield replace(shape, rates=(*shape.rates, k), steepness=shape.steepness * k)
            elif len(powers) == 1 and (variable := self._variable(*powers)):
                ((base, exponent),), (y, unit) = powers.items(), variable
                r = exponent * sympy.sign(self.order(base))
                yield Shape(y, r, (k,), r + unit, unit, k * r)
            elif order := self.order(term):
                scale, rest = term.as_independent(t, as_Add=False)
                sign = -1 if self._value(scale, 1) < 0 else 1
                y = 1 + sign * (rest - _at_one(rest))
                y = sympy.cancel(y) if y.is_rational_function(t) else y
                yield Shape(y, S.One, (sign * scale,), 1 + 1 / order, 1 / order, sign * scale)
