"""Another arithmetic for the evaluator: mpmath's intervals, which share no code with Arb."""

from collections.abc import Callable
from typing import Any

from flint import ctx, fmpq
from mpmath import libmp

_MAX_MAGNITUDE = 4000  # log₂ of an argument of exp or sin, which mpmath reduces exactly
_MAX_WHOLE_POWER = 10**4


class MpmathInterval:
    """With those methods of `arb` that the evaluator uses, and at the same precision."""

    def __init__(self, value: int | fmpq | tuple[Any, Any]) -> None:
        if not isinstance(value, tuple):
            p, q = int(value.numerator), int(value.denominator)
            value = libmp.from_rational(p, q, ctx.prec, "f"), libmp.from_rational(p, q, ctx.prec, "c")
        self._ends = self._lo, self._hi = value

    def is_finite(self) -> bool:
        return {self._lo, self._hi}.isdisjoint((libmp.finf, libmp.fninf, libmp.fnan))

    def is_zero(self) -> bool:
        return self._lo == self._hi == libmp.fzero

    def is_integer(self) -> bool:
        return self._lo == self._hi == libmp.mpf_floor(self._lo)

    def contains_integer(self) -> bool:
        return libmp.mpf_ge(libmp.mpf_floor(self._hi), self._lo)

    def __gt__(self, whole: int) -> bool:
        return libmp.mpf_gt(self._lo, libmp.from_int(whole))

    def __lt__(self, whole: int) -> bool:
        return libmp.mpf_lt(self._hi, libmp.from_int(whole))

    def __le__(self, whole: int) -> bool:
        return libmp.mpf_le(self._hi, libmp.from_int(whole))

    def __add__(self, other: "MpmathInterval") -> "MpmathInterval":
        return MpmathInterval(libmp.mpi_add(self._ends, other._ends, ctx.prec))

    def __mul__(self, other: "MpmathInterval") -> "MpmathInterval":
        return MpmathInterval(libmp.mpi_mul(self._ends, other._ends, ctx.prec))

    def __pow__(self, other: "MpmathInterval") -> "MpmathInterval":
        if other.is_integer() and abs(other) < _MAX_WHOLE_POWER:
            return MpmathInterval(libmp.mpi_pow_int(self._ends, libmp.to_int(other._lo), ctx.prec))
        return (self.log() * other).exp()

    def __abs__(self) -> "MpmathInterval":
        return MpmathInterval(libmp.mpi_abs(self._ends))

    def log(self) -> "MpmathInterval":
        return MpmathInterval(libmp.mpi_log(self._ends, ctx.prec) if self > 0 else _EVERYTHING)

    def exp(self) -> "MpmathInterval":
        return self._unless_huge(libmp.mpi_exp)

    def sin(self) -> "MpmathInterval":
        return self._unless_huge(libmp.mpi_sin)

    def cot(self) -> "MpmathInterval":
        return self._unless_huge(libmp.mpi_cot)

    def atan(self) -> "MpmathInterval":
        return self._unless_huge(libmp.mpi_atan)

    def floor(self) -> "MpmathInterval":
        return MpmathInterval((libmp.mpf_floor(self._lo), libmp.mpf_floor(self._hi)))

    def ceil(self) -> "MpmathInterval":
        return MpmathInterval((libmp.mpf_ceil(self._lo), libmp.mpf_ceil(self._hi)))

    def min(self, other: "MpmathInterval") -> "MpmathInterval":
        return self._choosing(libmp.mpf_lt, other)

    def max(self, other: "MpmathInterval") -> "MpmathInterval":
        return self._choosing(libmp.mpf_gt, other)

    def _choosing(self, is_better: Callable[[Any, Any], bool], other: "MpmathInterval") -> "MpmathInterval":
        lo, hi = (x if is_better(x, y) else y for x, y in zip(self._ends, other._ends, strict=True))
        return MpmathInterval((lo, hi))

    def _unless_huge(self, function: Callable[..., tuple[Any, Any]]) -> "MpmathInterval":
        is_moderate = all(exponent + bits < _MAX_MAGNITUDE for _, _, exponent, bits in self._ends)
        return MpmathInterval(
            function(self._ends, ctx.prec) if self.is_finite() and is_moderate else _EVERYTHING
        )


_EVERYTHING = libmp.fninf, libmp.finf
