"""Leading terms as x → ∞, for limits and for orders that fail. What is not certain raises `Unknown`."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import sympy

from kernelipm.claims.deduction.algebra import is_small, vanishes
from kernelipm.formula import derivative

_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_FLAT = (_ZERO, _ZERO, _ZERO)
_LIKE_ARGUMENT = (sympy.sin, sympy.tan, sympy.sinh, sympy.tanh, sympy.atan)  # near 0
_AT_INFINITY = {sympy.tanh: _ONE, sympy.coth: _ONE, sympy.atan: sympy.pi / 2}  # all odd
_POLES = {sympy.tan: sympy.cos, sympy.cot: sympy.sin, sympy.coth: sympy.sinh}
_MAX_STEPS = 2000


class Unknown(Exception):
    """Terms cancel, or a sign is not proved."""


class Leading(NamedTuple):
    """(c + o(1))·xᵃ·(log x)ᵇ·(log log x)ᵈ, with `powers` (a, b, d).

    For an exponential, a is ±∞ and c only a sign.
    """

    c: sympy.Expr
    powers: tuple[sympy.Expr, ...] = _FLAT


class Asymptotics:
    """`side` gives 1 or −1 for a constant that is proved to have this sign, and else 0.

    `defined` tells whether a constant is proved to have a value.
    """

    def __init__(
        self, x: sympy.Symbol, side: Callable[[sympy.Expr], int], defined: Callable[[sympy.Expr], bool]
    ) -> None:
        self._x, self._side, self._defined, self._steps = x, side, defined, _MAX_STEPS

    def sign(self, c: sympy.Expr) -> int:
        if not (side := self._side(c)):
            raise Unknown
        return side

    def compare(self, a: tuple[sympy.Expr, ...], b: tuple[sympy.Expr, ...] = _FLAT) -> int:
        for first, second in zip(a, b, strict=True):
            if first.is_infinite or second.is_infinite:
                return 0 if first == second else int(sympy.sign(first if first.is_infinite else -second))
            if not vanishes(gap := sympy.cancel(first - second)):
                return self.sign(gap)
        return 0

    def limit(self, expr: sympy.Expr) -> sympy.Expr:
        c, powers = self.leading(expr)
        growth = self.compare(powers)
        return self.sign(c) * sympy.oo if growth > 0 else _ZERO if growth < 0 else c

    def leading(self, expr: sympy.Expr, retry: bool = True) -> Leading:
        self._steps -= 1
        if self._steps < 0:
            raise Unknown
        if not expr.has(self._x):
            if not (expr.is_Atom or self._defined(expr)):
                raise Unknown
            return Leading(expr)
        if expr == self._x:
            return Leading(_ONE, (_ONE, _ZERO, _ZERO))
        if expr.is_Add:
            found = self._sum(list(map(self.leading, expr.args)))
            if retry and vanishes(found.c) and is_small(expr):
                top, bottom = sympy.together(expr).as_numer_denom()
                found = self._product([self.leading(sympy.expand(top), False), self.leading(1 / bottom)])
                return self._by_slope(expr, found) if vanishes(found.c) else found
            return found
        if expr.is_Mul:
            return self._product(list(map(self.leading, expr.args)))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sympy.exp):
            return self._exp(expr.args[0])
        if isinstance(expr, sympy.log):
            return self._log(expr.args[0])
        return self._function(expr)

    def _by_slope(self, expr: sympy.Expr, cancelled: Leading) -> Leading:
        """L'Hôpital's rule: if f → 0 and f′ ~ c·xᵃ with a < −1, then f ~ c·xᵃ⁺¹/(a + 1); logarithms stay."""
        with suppress(Unknown):
            if self.compare(cancelled.powers) <= 0:
                c, (a, *logarithms) = self.leading(derivative(expr, self._x), False)
                if a.is_Rational and a < -1:
                    return Leading(c / (a + 1), (a + 1, *logarithms))
        return cancelled

    def _sum(self, terms: list[Leading]) -> Leading:
        top = [terms[0]]
        for term in terms[1:]:
            order = self.compare(term.powers, top[0].powers)
            top = [term] if order > 0 else [*top, term] if order == 0 else top
        if top[0].powers[0].is_infinite and len({self.sign(term.c) for term in top}) > 1:
            raise Unknown
        return Leading(sympy.Add(*(term.c for term in top)), top[0].powers)

    def _product(self, factors: list[Leading]) -> Leading:
        powers = tuple(
            sympy.Add(*column) for column in zip(*(factor.powers for factor in factors), strict=True)
        )
        if powers[0] is sympy.nan:
            raise Unknown
        return Leading(sympy.Mul(*(factor.c for factor in factors)), powers)

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> Leading:
        if exponent.has(self._x):
            return self._exp(exponent * sympy.log(base))
        self.leading(exponent)  # it must be defined
        c, (a, *rest) = self.leading(base)
        if not (exponent.is_Integer and exponent > 0) and self.sign(c) < 0 and not exponent.is_Integer:
            raise Unknown
        a = a * self.sign(exponent) if a.is_infinite else a * exponent
        return Leading(c**exponent, (a, *(k * exponent for k in rest)))

    def _exp(self, argument: sympy.Expr) -> Leading:
        c, powers = self.leading(argument)
        if self.compare(powers) <= 0:
            return Leading(sympy.exp(self.limit(argument)))
        beyond = self.compare(powers, (_ZERO, _ONE, _ZERO))
        if beyond > 0:
            return Leading(_ONE, (self.sign(c) * sympy.oo, _ZERO, _ZERO))
        rest = sympy.expand(argument - c * sympy.log(self._x))
        if beyond < 0 or (value := self.limit(rest)).is_infinite:
            raise Unknown
        return Leading(sympy.exp(value), (c, _ZERO, _ZERO))

    def _log(self, argument: sympy.Expr) -> Leading:
        c, (a, b, d) = self.leading(argument)
        if self.sign(c) < 0 or a.is_infinite:
            raise Unknown
        if self.compare((a, _ZERO, _ZERO)):
            return Leading(a, (_ZERO, _ONE, _ZERO))
        if self.compare((_ZERO, b, _ZERO)):
            return Leading(b, (_ZERO, _ZERO, _ONE))
        if d != 0:
            raise Unknown
        return self.leading(argument - 1) if vanishes(c - 1) else Leading(sympy.log(c))

    def _function(self, expr: sympy.Expr) -> Leading:
        if expr.func not in (*_LIKE_ARGUMENT, *_POLES, sympy.cos, sympy.cosh):
            raise Unknown
        argument = expr.args[0]
        end = self.limit(argument)
        if end.is_infinite:
            if expr.func in (sympy.sinh, sympy.cosh):
                return self.leading(expr.func(self._x).rewrite(sympy.exp).xreplace({self._x: argument}))
            if expr.func not in _AT_INFINITY:
                raise Unknown
            return Leading(sympy.sign(end) * _AT_INFINITY[expr.func])
        if end == 0 and expr.func in (*_LIKE_ARGUMENT, *_POLES):
            return self.leading(argument if expr.func in _LIKE_ARGUMENT else 1 / argument)
        if expr.func == sympy.tan and end == sympy.pi / 2:
            return self.leading(1 / (end - argument))
        if expr.func in _POLES:
            self.sign(_POLES[expr.func](end))
        return Leading(expr.func(end))
