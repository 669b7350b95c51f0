"""The kernel's functions and the scaled vectors, as SymPy terms.

A vector is written as its typical coordinate, so ‖v‖² is Total(V²) for every n.
"""

from functools import lru_cache
from typing import Any, ClassVar

import sympy

from kernelipm.errors import InputError
from kernelipm.formula import derivative
from kernelipm.kernel import Kernel, t


def variable(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


V, DX, DS = COORDINATES = tuple(map(variable, ("v", "d_x", "d_s")))
N, PSI, DELTA, VMIN = MEASURES = tuple(map(variable, ("n", "Psi", "delta", "v_min")))
T = variable("t")
MAX_DERIVATIVE = 4


class _Term(sympy.Function):
    is_real = True
    is_number = False  # even ψ″(1) may vary with the parameters


class Opaque(_Term):
    """A function of the kernel. It depends on the parameters, although they are not among its arguments."""


class Psi(Opaque):
    order: ClassVar[int]

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        if cls.order == 1 and isinstance(x, Rho):
            return -2 * x.args[0]
        return x.args[0] if cls.order == 0 and isinstance(x, Varrho) else None

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        if self.order + 1 == len(psi):
            raise InputError(f"derivatives of psi are read up to order {MAX_DERIVATIVE}")
        return psi[self.order + 1](*self.args)


# Proofs differentiate more often than a claim may.
psi: list[Any] = [type(f"psi{k}", (Psi,), {"order": k}) for k in range(3 * MAX_DERIVATIVE)]


class Rho(Opaque):
    """The inverse of −ψ′/2 on (0, 1]."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return -2 / psi[2](self)


class Varrho(Opaque):
    """The inverse of ψ on [1, ∞)."""

    is_steep_at_zero = True  # as ψ′(1) = 0

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return 1 / psi[1](self)


class Total(_Term):
    """The sum over the coordinates."""

    def _eval_derivative(self, x: sympy.Symbol) -> sympy.Expr:
        return total(derivative(self.args[0], x))


class Least(_Term):
    """The smallest coordinate."""


class Ceiling(_Term):
    """The least whole number that is not below its argument. It is sampled, and no proof looks into it."""

    @classmethod
    def eval(cls, x: sympy.Expr) -> sympy.Expr | None:
        return sympy.Integer(-(-x.p // x.q)) if x.is_Rational else None


class Limit(_Term):
    """Limit(f, x, a, *needs), from the right if a is finite. f is defined where the needs are > 0."""

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return sympy.Tuple(*self.args).free_symbols - {self.args[1]}

    def _sympystr(self, printer: Any) -> str:
        """SymPy would print it as its own class of this name."""
        return f"limit({printer.stringify(self.args[:3], ', ')})"


@lru_cache(maxsize=16384)
def coordinates_in(expr: sympy.Basic) -> frozenset[sympy.Symbol]:
    """Those outside any sum or minimum: with one, the expression is a vector."""
    if isinstance(expr, Total | Least):
        return frozenset()
    return frozenset({expr} if expr in COORDINATES else ()).union(*map(coordinates_in, expr.args))


def total(summand: sympy.Expr) -> sympy.Expr:
    """Term by term, with scalar factors in front, and with n, Ψ and δ by name."""
    if summand.is_Add:
        return sympy.Add(*map(total, summand.args))
    factors = sympy.Mul.make_args(summand)
    scalar = sympy.Mul(*(factor for factor in factors if not coordinates_in(factor)))
    vector = sympy.Mul(*filter(coordinates_in, factors))
    if vector.is_Add:
        return scalar * total(vector)
    named = {sympy.S.One: N, psi[0](V): PSI, psi[1](V) ** 2: 4 * DELTA**2}
    return scalar * (named[vector] if vector in named else Total(vector))


def norm(x: sympy.Expr) -> sympy.Expr:
    squares = total(x**2)
    return 2 * DELTA if squares == 4 * DELTA**2 else sympy.sqrt(squares)


def least(x: sympy.Expr) -> sympy.Expr:
    if not coordinates_in(x):
        return x
    return VMIN if x == V else Least(x)


@lru_cache(maxsize=4096)
def explicit(expr: sympy.Expr, kernel: Kernel | None) -> sympy.Expr:
    """With the kernel's formulas in place of ψ and its derivatives."""
    if kernel is None or not expr.has(Psi):
        return expr

    def formula(part: Psi) -> sympy.Expr:
        written = kernel.expression(part.order)
        # An integral inside another needs a variable of its own.
        bound = {x: sympy.Dummy(positive=True) for x in written.atoms(sympy.Dummy) if part.has(x)}
        return written.xreplace(bound).xreplace({t: part.args[0]})

    return expr.replace(lambda part: isinstance(part, Psi), formula)
