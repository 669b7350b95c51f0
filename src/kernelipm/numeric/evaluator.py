"""The value of a term at one point, as a ball at Arb's current precision."""

import operator
from collections.abc import Mapping, Sequence
from functools import lru_cache, reduce
from typing import Any, NamedTuple

from flint import arb, ctx

from kernelipm.numeric.inverse import root_beside_one
from kernelipm.numeric.quadrature import Ball, ball_key, integral
from kernelipm.verify import (
    DEFINITIONS,
    INFINITY,
    REDUCTIONS,
    KernelFormula,
    Rejected,
    Scope,
    Term,
    build,
    unfolded,
    variable,
)

# Neither is finite. The first says that a term certainly has no value, the second that none was found.
UNDEFINED, UNKNOWN = arb.nan(), arb.nan()
# The operations that have no value at a point.
VALUELESS = ("limit", "infinity", "steps", "inner")
# Some number between 0 and 1, for a root that has no formula. The checker knows no such term.
SOME_SHARE = build("some_share")

_ARITHMETIC = {"+": operator.add, "*": operator.mul}
_unfolded = lru_cache(maxsize=8192)(unfolded)


class Coordinate(NamedTuple):
    """So many equal coordinates of v and d_x, so that a large n costs nothing."""

    v: Term
    d_x: Term
    repeats: int


class Evaluator:
    """A variable's value is a ball, or a term in the other variables and the vectors.

    `number` is the arithmetic: `arb`, or a class with the same methods. Only Arb integrates and inverts.
    """

    def __init__(
        self, values: Mapping[str, Any], coordinates: Sequence[Coordinate] = (), number: Any = arb
    ) -> None:
        self._values, self._coordinates, self._number = values, coordinates, number
        self._found: dict[Any, Any] = {}
        self._kernel_points: dict[Any, Evaluator] = {}

    def of(self, term: Term, index: int = 0) -> Any:
        """For a vector, its coordinate of that index."""
        key = (term, index) if term.is_vector else term
        value = self._found.get(key)
        if value is None:
            value = self._found[key] = self._value(term, index)
        return value

    def _value(self, term: Term, index: int) -> Any:
        op = term.op
        if op == "number":
            return self._number(term.number)
        if op == "name":
            given = self._values.get(term.name, UNKNOWN)
            return self.of(given) if isinstance(given, Term) else given
        if op == "coordinate":
            return self.of(getattr(self._coordinates[index], term.name))
        if op == "on_cone":
            return self.of(on_orthant(term))
        if op in DEFINITIONS and op != "abs":
            return self.of(_unfolded(term), index)
        if term is SOME_SHARE:
            return arb(0.5, 0.5) if self._number is arb else UNKNOWN
        if op in VALUELESS:
            return UNKNOWN
        if op in REDUCTIONS:
            args = [self.of(term.args[0], each) for each in range(len(self._coordinates))]
        else:
            args = [self.of(arg, index) for arg in (term.args[1:] if op == "integral" else term.args)]
        for arg in args:
            if not arg.is_finite():
                return UNDEFINED if any(each is UNDEFINED for each in args) else UNKNOWN
        return self._operation(term, args, index)

    def _operation(self, term: Term, args: list[Any], index: int) -> Any:
        op = term.op
        if op in _ARITHMETIC:
            return reduce(_ARITHMETIC[op], args)
        if op == "^":
            return _power(*args)
        if op in ("log", "psi") and args[0] <= 0:
            return UNDEFINED
        if op == "psi":
            return self._psi(term, args, index)
        if op == "sum":
            return reduce(operator.add, (x * c.repeats for x, c in zip(args, self._coordinates, strict=True)))
        if op in ("min", "least", "max", "greatest"):
            return reduce(self._number.min if op in ("min", "least") else self._number.max, args)
        if op == "provided":
            return args[0]
        if op == "condition":
            return self._number(1)
        if op == "abs":
            return abs(args[0])
        if op == "cot" and args[0].is_zero():
            return UNDEFINED
        if op not in ("integral", "rho", "varrho"):
            return getattr(args[0], op)()
        if self._number is not arb:
            return UNKNOWN
        if op == "integral":
            return integral(
                term, args[0], args[1], lambda part: self.of(part, index), isinstance(self, _KernelPoint)
            )
        return _inverse(op, term.kernel, ctx.prec, *map(ball_key, args))

    def _psi(self, term: Term, args: list[Any], index: int) -> Any:
        """The derivatives at one argument share their parts."""
        key = term.kernel, term.args, index if term.is_vector else 0
        if key not in self._kernel_points:
            self._kernel_points[key] = _KernelPoint(term.kernel, args, self._number)
        point = self._kernel_points[key]
        if not args[0] > 0:
            return UNKNOWN
        if point.of(term.kernel.typed) is UNDEFINED:
            return UNDEFINED
        value = point.of(_formula(term.kernel, term.order))
        # Rounding hides that ψ(1) = ψ′(1) = 0, and then δ and ρ would have no value on the central path.
        if term.order < 2 and self._number is arb and args[0] == 1 and is_negligible(value):
            return arb(0)
        return value


class _KernelPoint(Evaluator):
    """For the kernel's formulas, at t and the parameters."""

    def __init__(self, kernel: KernelFormula, args: Sequence[Any], number: Any = arb) -> None:
        super().__init__(dict(zip(("t", *kernel.ranges), args, strict=True)), number=number)

    def move(self, t: arb) -> None:
        """The parts without t keep their values."""
        self._values = {**self._values, "t": t}
        self._found = {term: value for term, value in self._found.items() if "t" not in term.names}


def is_negligible(x: arb) -> bool:
    """Whether the ball holds 0, and is as small as rounding errors are."""
    return x.contains(0) and x.rad() < arb(2) ** -(ctx.prec // 3)


def _power(base: Any, exponent: Any) -> Any:
    if base.is_zero():
        return base if exponent > 0 else UNDEFINED if exponent <= 0 else UNKNOWN
    if base > 0 or exponent.is_integer():
        return base**exponent
    return UNDEFINED if base < 0 and not exponent.contains_integer() else UNKNOWN


@lru_cache(maxsize=1024)
def on_orthant(term: Term) -> Term:
    """What a term `on_cone` is where d_x and d_s act by coordinates."""
    if term.name == "dx_ds":
        return Scope({}, term.kernel, term.args, vectors=True).term("dx_ds")
    alpha, *parameters = term.args
    primes = "'" * term.order
    return Scope({"x": alpha}, term.kernel, tuple(parameters), vectors=True).term(f"{term.name}{primes}(x)")


@lru_cache(maxsize=1024)
def _formula(kernel: KernelFormula, order: int) -> Term:
    try:
        return kernel.formula(order, variable("t"), kernel.parameters)
    except Rejected:  # as min and max have no derivative
        return INFINITY


@lru_cache(maxsize=8192)
def _inverse(op: str, kernel: KernelFormula, bits: int, *keys: Ball) -> arb:
    """ρ(s) solves −ψ′(t)/2 = s below 1, and ϱ(s) solves ψ(t) = s above 1."""
    s, *parameters = (key.ball for key in keys)
    if not s > 0:
        return arb(1) if s.is_zero() else UNDEFINED if s < 0 else UNKNOWN
    order, factor, side = (1, -0.5, -1) if op == "rho" else (0, 1, 1)
    point = _KernelPoint(kernel, (UNKNOWN, *parameters))

    def with_slope(t: arb) -> tuple[arb, arb]:
        point.move(t)
        return factor * point.of(_formula(kernel, order)), factor * point.of(_formula(kernel, order + 1))

    return root_beside_one(with_slope, s, side)
