"""The range of a symbol, for `check`. Two ends are compared only where their order is certain."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy
from flint import fmpq

from kernelipm.errors import InputError
from kernelipm.formula import known_sign
from kernelipm.kernel import Kernel, Parameter
from kernelipm.numeric import exact_text
from kernelipm.proof.expressions import exact, has_no_value, substituted, written


class Unordered(ArithmeticError):
    """It is not known which of two numbers is the greater."""


def number_text(value: sympy.Expr) -> str:
    """A number as the formula parser reads it back: a decimal if it is one, however long."""
    return exact_text(fmpq(value.p, value.q)) if value.is_Rational else written(value)


@dataclass(frozen=True)
class SymbolicRange:
    """An end may depend on variables that are listed earlier."""

    lower: sympy.Expr
    upper: sympy.Expr
    lower_closed: bool = False
    upper_closed: bool = False

    def __str__(self) -> str:
        lower, upper = number_text(self.lower), number_text(self.upper)
        if lower == upper:
            return f"{{{lower}}}"
        return f"{'(['[self.lower_closed]}{lower}, {upper}{')]'[self.upper_closed]}"

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return self.lower.free_symbols | self.upper.free_symbols

    @property
    def may_restrict(self) -> bool:
        """Whether it may be empty for some values of the earlier variables, and so exclude them."""
        return bool(self.free_symbols) and self.lower != -sympy.oo and self.upper != sympy.oo

    def at(self, point: Mapping[sympy.Expr, sympy.Expr]) -> "SymbolicRange":
        return replace(self, lower=substituted(self.lower, point), upper=substituted(self.upper, point))


Ranges = Mapping[sympy.Symbol, SymbolicRange]


def as_range(given: SymbolicRange | Parameter | sympy.Set) -> SymbolicRange:
    if isinstance(given, SymbolicRange | Parameter):
        ends, closed = (given.lower, given.upper), (given.lower_closed, given.upper_closed)
    elif isinstance(given, sympy.Interval):
        ends, closed = (given.start, given.end), (not given.left_open, not given.right_open)
    elif isinstance(given, sympy.FiniteSet) and len(given) == 1:
        ends, closed = given.args * 2, (True, True)
    else:
        raise InputError(f"a range must be an interval that is not empty, not {given}")
    lower, upper = (exact(sympy.S.One * end) for end in ends)
    for end, infinity in ((lower, -sympy.oo), (upper, sympy.oo)):
        if end != infinity and (has_no_value(end) or end.has(sympy.Integral)):
            raise InputError(f"{end} cannot be this end of a range")
    return SymbolicRange(lower, upper, closed[0] and lower != -sympy.oo, closed[1] and upper != sympy.oo)


def ranges_of(kernel: Kernel) -> dict[sympy.Symbol, SymbolicRange]:
    """The ranges of the parameters that have no value."""
    return {parameter.symbol: as_range(parameter) for parameter in kernel.free_parameters.values()}


def describe(ranges: Ranges) -> str:
    return ", ".join(f"{symbol.name} in {interval}" for symbol, interval in ranges.items())


def compare(a: sympy.Expr, b: sympy.Expr | int) -> int:
    """The sign of a − b, where either may be infinite."""
    if a == b:
        return 0
    if sympy.oo in (a, -b) or sympy.oo in (-a, b):
        return 1 if sympy.oo in (a, -b) else -1
    if (a - b).free_symbols or (sign := known_sign(a - b)) is None:
        raise Unordered
    return sign


def is_empty(interval: SymbolicRange) -> bool:
    order = compare(interval.lower, interval.upper)
    return order > 0 or (order == 0 and not (interval.lower_closed and interval.upper_closed))


def _by_ends(
    a: SymbolicRange, b: SymbolicRange
) -> tuple[tuple[SymbolicRange, SymbolicRange], tuple[SymbolicRange, SymbolicRange]]:
    """The two, with the one that reaches further first: downward, and upward."""
    down = compare(b.lower, a.lower) or a.lower_closed - b.lower_closed
    up = compare(a.upper, b.upper) or a.upper_closed - b.upper_closed
    return (a, b) if down > 0 else (b, a), (a, b) if up > 0 else (b, a)


def meet(a: SymbolicRange, b: SymbolicRange) -> SymbolicRange:
    (_, low), (_, high) = _by_ends(a, b)
    return SymbolicRange(low.lower, high.upper, low.lower_closed, high.upper_closed)


def _affine(expr: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr, sympy.Symbol]:
    """(a, b, x) with expr = a + b·x, for a rational b."""
    a, rest = expr.as_independent(*expr.free_symbols, as_Add=True)
    b, x = rest.as_coeff_Mul()
    if not x.is_Symbol:
        raise Unordered
    return a, b, x


def narrowed(ranges: Ranges) -> dict[sympy.Symbol, SymbolicRange]:
    """The same domain, less the values of a variable that plainly leave a later one's range empty."""
    result = dict(ranges)
    for symbol in reversed(result):
        interval = result[symbol]
        with suppress(Unordered):
            if interval.may_restrict and (width := interval.upper - interval.lower).free_symbols:
                a, b, x = _affine(width)
                closed = interval.lower_closed and interval.upper_closed
                room = (
                    SymbolicRange(-a / b, sympy.oo, closed)
                    if b > 0
                    else SymbolicRange(-sympy.oo, -a / b, False, closed)
                )
                result[x] = meet(result[x], room)
            elif is_empty(interval):
                raise InputError(f"the range of {symbol} is empty")
    return result
