"""Exact manipulations that the routes share."""

import random
from collections.abc import Iterator
from functools import lru_cache

import sympy
from flint import arb

from kernelipm.claims.terms import Least, Opaque, Psi, Total, coordinates_in
from kernelipm.formula import ARB, Requirement

_MAX_SIZE = 400  # nodes of an expression that is still multiplied out
_MAX_POWER = 12
_ENTIRE = (sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.tanh, sympy.atan)
KINKS = (sympy.Abs, sympy.Min, sympy.Max, Least)


@lru_cache(maxsize=8192)
def size(expr: sympy.Basic) -> int:
    return 1 + sum(map(size, expr.args))


@lru_cache(maxsize=8192)
def _terms(expr: sympy.Expr) -> int:
    """At most how many terms it has once multiplied out."""
    counts = list(map(_terms, expr.args))
    if expr.is_Add:
        return sum(counts)
    if expr.is_Pow and expr.exp.is_Rational and counts[0] > 1:
        return int(sympy.binomial(counts[0] + (k := min(abs(int(expr.exp)), 99)) - 1, k)) + counts[0] * (
            k != expr.exp
        )
    return int(sympy.prod(counts)) if expr.is_Mul else max(counts, default=1)


def is_small(expr: sympy.Expr) -> bool:
    return size(expr) <= _MAX_SIZE and _terms(expr) <= _MAX_SIZE


@lru_cache(maxsize=4096)
def vanishes(expr: sympy.Expr) -> bool:
    """Whether multiplying out shows it to be 0."""
    if expr.is_Atom or not is_small(expr):
        return bool(expr == 0)
    return not abs(_probed(expr)) > 0 and bool(sympy.expand(expr) == 0)


@lru_cache(maxsize=16384)
def _probed(expr: sympy.Expr) -> arb:
    """A value that multiplying out keeps: variables and the kernel's functions stand for arbitrary ones."""
    if expr.is_Rational:
        return ARB.rational(expr.p, expr.q)
    if expr.is_Symbol and (
        expr.is_positive or (expr.is_real and expr.is_positive is None and not expr.is_integer)
    ):
        return _arbitrary(expr.name)
    if isinstance(expr, Opaque | Total | Least):
        return _arbitrary(type(expr).__name__) + _probed(expr.args[0]).atan() / 8
    if expr.is_Pow and expr.exp.is_Integer:
        return _probed(expr.base) ** int(expr.exp)
    operation = ARB.operations.get(type(expr).__name__)
    return operation(*map(_probed, expr.args)) if operation else arb.nan()


def _arbitrary(name: str) -> arb:
    return arb(random.Random(name).uniform(0.3, 0.9))


def swapped(expr: sympy.Expr, atom: sympy.Expr, value: sympy.Expr) -> sympy.Expr:
    """A typical coordinate inside a sum is another than the one outside."""
    sums = {part: part for part in expr.atoms(Total, Least)} if coordinates_in(atom) else {}
    return expr.xreplace({**sums, atom: value})


def would_capture(expr: sympy.Expr, atom: sympy.Expr, value: sympy.Expr) -> bool:
    """Whether a value with the typical coordinate would land in a sum, where that is another one."""
    in_sum = any(part.args[0].has(atom) for part in expr.atoms(Total, Least))
    return in_sum and bool(coordinates_in(value)) and not coordinates_in(atom)


@lru_cache(maxsize=8192)
def linear(expr: sympy.Expr, atom: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr] | None:
    """a and b with expr = a·atom + b, if the atom occurs in that way only."""
    if expr == atom:
        return sympy.S.One, sympy.S.Zero
    if not expr.has(atom) or (isinstance(expr, Total | Least) and coordinates_in(atom)):
        return sympy.S.Zero, expr
    if not (expr.is_Add or expr.is_Mul):
        return None
    parts = [part for argument in expr.args if (part := linear(argument, atom)) is not None]
    if len(parts) < len(expr.args):
        return None
    if expr.is_Add:
        return sympy.Add(*(a for a, _ in parts)), sympy.Add(*(b for _, b in parts))
    varying, factor = [part for part in parts if part[0] != 0], sympy.Mul(*(b for a, b in parts if a == 0))
    if len(varying) > 1:
        return None
    return (factor * varying[0][0], factor * varying[0][1]) if varying else (sympy.S.Zero, expr)


def parts_of(expr: sympy.Basic, *kinds: type) -> list[sympy.Expr]:
    """Those with one value at a point. The largest come first, in the same order in every run."""
    return list(_parts(expr, kinds))


@lru_cache(maxsize=8192)
def _parts(expr: sympy.Basic, kinds: tuple[type, ...]) -> list[sympy.Expr]:
    bound = {x for integral in expr.atoms(sympy.Integral) for x in integral.variables}
    parts = (part for part in expr.atoms(*kinds) if not bound or bound.isdisjoint(part.free_symbols))
    return sorted(parts, key=lambda part: (-size(part), sympy.default_sort_key(part)))


def requirements(expr: sympy.Expr) -> Iterator[Requirement | sympy.Expr]:
    """What makes it defined and continuous, inner parts first. A part that needs more comes as it is."""
    if isinstance(expr, sympy.Integral):
        yield expr
        return
    for argument in expr.args:
        yield from requirements(argument)
    if expr.is_Pow and not expr.exp.is_Integer:
        yield Requirement(expr.base, "nonnegative" if expr.exp.is_Rational and expr.exp > 0 else "positive")
    elif (expr.is_Pow and expr.exp < 0) or expr.func == sympy.coth:
        yield Requirement(expr.args[0], "nonzero")
    elif expr.func == sympy.log:
        yield Requirement(expr.args[0], "positive")
    elif expr.func in (sympy.tan, sympy.cot):
        yield Requirement((sympy.cos if expr.func == sympy.tan else sympy.sin)(expr.args[0]), "nonzero")
    elif isinstance(expr, Opaque):
        yield Requirement(expr.args[0], "positive" if isinstance(expr, Psi) else "nonnegative")
        yield expr
    elif expr.args and not isinstance(
        expr, (sympy.Add, sympy.Mul, sympy.Pow, sympy.Tuple, Total, *_ENTIRE, *KINKS)
    ):
        yield expr
