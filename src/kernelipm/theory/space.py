"""A grid on the parameters' ranges, and simple formulas that fit values on it. Nothing rests on these."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np
import sympy
from flint import arb, fmpq
from numpy.typing import NDArray
from sympy import Expr, Rational, S

from kernelipm.kernel import Kernel
from kernelipm.numeric import Sample
from kernelipm.proof import checker_kernel, ranges_of, term_of
from kernelipm.verify import ZERO, Range, Term

Values = NDArray[np.float64]

BITS = 256
_FAR = fmpq(10**8)
ROUND = tuple(map(Rational, ("1", "2", "3", "4", "5", "6", "8", "10")))
FINE = tuple(sorted((*ROUND, Rational(5, 4), Rational(3, 2), Rational(5, 2))))
_EXPONENTS = tuple(
    map(Rational, ("1", "-1", "2", "-2", "1/2", "-1/2", "3", "4", "3/2", "-3/2", "1/3", "-1/3"))
)


def value_at(point: Sample, expr: Expr | Term, bits: int = BITS) -> arb:
    return point.ball(expr if isinstance(expr, Term) else term_of(expr), bits=bits)


def logarithm(value: arb) -> float:
    """−∞ for what is not positive, and nan for what Arb cannot tell."""
    if value > 0:
        return float(value.log()) if value.rel_accuracy_bits() > 20 else math.nan
    return -math.inf if value <= 0 or abs(value) < 1e-60 else math.nan


def round_number(log_value: float, up: bool, digits: tuple[Rational, ...] = ROUND) -> Rational:
    """The next number with one or two digits; one that is there to nine digits counts."""
    shifted = log_value / math.log(10) + (-1e-9 if up else 1e-9)
    decade = math.floor(shifted)
    passing = [x for x in digits if (math.log10(x) >= shifted - decade) == up]
    return (
        (passing[0] if up or not passing else passing[-1]) * Rational(10) ** decade
        if passing
        else S(10) ** decade
    )


@dataclass(frozen=True)
class Fit:
    """values ≈ shape: log(values/shape) lies between `low` and `high` on the samples."""

    shape: Expr
    low: float
    high: float

    def above(self, margin: float = 1, digits: tuple[Rational, ...] = ROUND) -> Expr:
        return round_number(self.high + math.log(margin), True, digits) * self.shape

    def below(self, margin: float = 1) -> Expr:
        return round_number(self.low - math.log(margin), up=False) * self.shape


def _positions(own: Range, few: bool) -> Iterator[tuple[Term, bool]]:
    """Values in the range, each with whether it is moderate. The first is a typical one."""
    if own.lo and own.hi:
        shares = [(fmpq(7, 10), True), (fmpq(3, 100), True), (1 / _FAR, False), (1 - 1 / _FAR, False)]
        shares += [] if few else [(fmpq(3, 10), True), (fmpq(97, 100), True)]
        shares += [(fmpq(0), True)] * own.lo_closed + [(fmpq(1), True)] * own.hi_closed
        yield from ((own.lo + (own.hi - own.lo) * share, moderate) for share, moderate in shares)
        return
    nearest = fmpq(0) if own.lo_closed or own.hi_closed else fmpq(3, 100)
    offsets = [(fmpq(13, 10), True), (fmpq(59), True), (_FAR, False), (1 / _FAR, False), (nearest, True)]
    offsets += [] if few else [(fmpq(7), True)]
    for end, side in ((own.lo, 1), (own.hi, -1)):
        if end or not own.ends:
            yield from (((end or ZERO) + side * offset, moderate) for offset, moderate in offsets)


class Space:
    """Fitting needs the same extremes of each parameter beside each other, so the `points` form a grid."""

    def __init__(self, kernel: Kernel) -> None:
        self.ranges = ranges_of(kernel)
        self.symbols = tuple(self.ranges)
        self.logs, self.values = cache(self._logs), cache(self._values)
        grid: list[tuple[dict[str, Term], bool]] = [({}, True)]
        for name, own in checker_kernel(kernel).ranges.items():
            grid = [
                ({**point, name: value}, moderate and also)
                for point, moderate in grid
                for value, also in _positions(own, few=len(self.symbols) > 2)
            ]
            grid = grid[:: len(grid) // 200 * 2 + 1]
        self.points = [Sample(point) for point, _ in grid]
        self.moderate = np.array([moderate for _, moderate in grid])

    def typical(self, values: Mapping[str, Term]) -> Sample:
        """The first point, with these values."""
        return Sample({**self.points[0].values, **values})

    def _at_points(self, expr: Expr | Term) -> list[arb]:
        return [value_at(point, expr) for point in self.points]

    def _values(self, expr: Expr | Term) -> Values:
        return np.array(list(map(float, self._at_points(expr))))

    def _logs(self, expr: Expr | Term) -> Values:
        return np.array(list(map(logarithm, self._at_points(expr))))

    def seems_bounded(self, logs: Values) -> bool:
        """From above: the far samples add little to the moderate ones."""
        known = ~np.isnan(logs)
        top = logs[known].max(initial=-math.inf)
        return bool(top < math.inf and top <= max(logs[known & self.moderate].max(initial=0), 0) + 1.2)

    @cached_property
    def _atoms(self) -> list[Expr]:
        atoms: list[Expr] = []
        for x, interval in self.ranges.items():
            ends = ((x - interval.lower, interval.lower), (interval.upper - x, interval.upper))
            atoms += [x, -x, 1 + x, *(distance for distance, end in ends if not end.is_infinite)]
        for x, y in combinations(self.symbols, 2):
            atoms += [x + y, 1 + x * y]
        return [*atoms, sympy.Add(*self.symbols)] if len(self.symbols) > 2 else atoms

    def fit(
        self, logs: Values, hints: Iterable[Expr] = (), up: bool = True, price: float = 0.4
    ) -> Fit | None:
        """The simplest product of up to three powers that bounds the values, from above or from below.

        One operation in the formula is worth `price` in the logarithm of the waste.
        """
        known = np.isfinite(logs)
        if not (known & self.moderate).any():
            return None
        hinted = [hint.as_independent(*self.symbols, as_Add=False)[1] for hint in hints if self.symbols]
        hinted += [factor.as_base_exp()[0] for hint in hinted for factor in sympy.Mul.make_args(hint)]
        atoms = [x for x in dict.fromkeys([*self._atoms, *hinted]) if np.isfinite(self.logs(x)[known]).all()]
        powers = [(S.One, S.One), *((x, e) for e in _EXPONENTS for x in atoms)]
        table = np.array([float(e) * self.logs(x)[known] for x, e in powers])
        prices = price * np.array([length(x) + (e != 1) + (abs(e) != 1) / 2 for x, e in powers])
        target, moderate, side = logs[known], self.moderate[known], 1 if up else -1

        def best_with(chosen: tuple[int, ...]) -> tuple[float, tuple[int, ...]]:
            excess = side * (target - table[list(chosen)].sum(axis=0) - table)
            top, inner = excess.max(axis=1), excess[:, moderate]
            # What still grows at the far samples is likely no bound at all.
            scores = (
                2 * (top - inner.max(axis=1)) + (top - excess.min(axis=1)) / 2 + np.ptp(inner, axis=1) / 2
            )
            scores += prices + prices[list(chosen)].sum()
            return float(scores.min()), (*chosen, int(scores.argmin()))

        pairs = sorted(best_with((first,)) for first in range(len(powers)))
        triples = [best_with(pair) for _, pair in pairs[:10]]
        chosen = min([pairs[0], *triples], key=lambda found: (round(found[0], 6), len(found[1])))[1]
        rest = target - table[list(chosen)].sum(axis=0)
        shape = sympy.Mul(*(powers[index][0] ** powers[index][1] for index in chosen))
        return Fit(shape, float(rest.min()), float(rest.max())) if abs(rest).max() < 80 else None


@cache
def length(expr: Expr) -> int:
    return 0 if expr == 1 else 1 + int(sympy.count_ops(expr))
