"""What the search for an argument works with: samples that suggest constants, and tries at proving them."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np
import sympy
from sympy import Expr, S

from kernelipm.kernel import Kernel, t
from kernelipm.numeric import Sample, exactly
from kernelipm.proof import term_of
from kernelipm.theory.argument import Envelope, Growth
from kernelipm.theory.chain import Inequality
from kernelipm.theory.derivation import UP_TO_ONE, Derivation, NoArgument
from kernelipm.theory.space import Fit, Space, Values, logarithm, value_at
from kernelipm.verify import Fact, Term, build

Guess = TypeVar("Guess", Growth, Envelope)

BELOW_ONE = (1, 0.85, 0.7, 0.5, 0.3, 0.12, 0.03, 1e-3, 1e-7, 1e-40)
_IN_LAYER = (0.3, 1, 3, 10, 100)  # in units of 1/ψ″(1), where a large exponent acts
_QUICK = 0.5  # of the standard budget
ABOVE_ONE = (1, 1.3, 2, 3, 6, 20, 1e3, 1e12, 1e40)


Grid = list[list[Sample]]  # for each point of the parameters, some values of t


def at_t(point: Sample, x: Term) -> Sample:
    return Sample({**point.values, t.name: x})


class Grids:
    """A kernel with its sample points: `within` has values of t up to 1, `beyond` from 1 on.

    `scales` are the parameters q that stand inside a tangent as q·t.
    """

    def __init__(self, kernel: Kernel, derivation: Derivation) -> None:
        self.derivation, self.space = derivation, Space(kernel)
        self.dpsi, self.d2psi = kernel.expression(1), kernel.expression(2)
        self.curvature = self.d2psi.xreplace({t: S.One})
        self._hints = [x + k for x in self.dpsi.atoms(sympy.log) if not x.has(t) for k in (0, 1)]
        angles = self.dpsi.atoms(sympy.tan, sympy.cot)
        self.scales = [q for q in self.space.symbols if any(x.has(q * t) for x in angles)]
        self.beyond = self.grid(exactly(x) for x in ABOVE_ONE)
        self.within = self.grid(exactly(x) for x in BELOW_ONE)
        widths = np.exp(-np.clip(np.nan_to_num(self.space.logs(self.curvature)), 0, 100))
        for row, point, width in zip(self.within, self.space.points, widths.tolist(), strict=True):
            row += [at_t(point, build("exp", exactly(-s * width))) for s in _IN_LAYER if s * width < 0.15]

    def grid(self, values: Iterable[Term]) -> Grid:
        """The values of t may use the parameters."""
        row = list(values)
        return [[at_t(point, x) for x in row] for point in self.space.points]

    def extreme(
        self, top: Expr, bottoms: Sequence[Expr | Term], grid: Grid, up: bool, columns: slice = slice(None)
    ) -> Values:
        """For each point of the parameters, the log of the largest or least top/∏bottoms over t."""
        ratio = term_of(top) / build("*", *(x if isinstance(x, Term) else term_of(x) for x in bottoms))
        logs = ([logarithm(value_at(point, ratio)) for point in row[columns]] for row in grid)
        pick = max if up else min
        return np.array([pick((x for x in row if not math.isnan(x)), default=math.nan) for row in logs])

    def fit(self, logs: Values, hints: Iterable[Expr], up: bool) -> Fit | None:
        """None if the values are not bounded in t, as shows at moderate parameters."""
        moderate = logs[self.space.moderate]
        if (moderate > 40).any() if up else (moderate < -30).any():
            return None
        return self.space.fit(logs, [*hints, *self._hints], up)

    def settled(
        self,
        inequality: Callable[[Guess], Inequality],
        tries: Sequence[Guess],
        splits: Callable[[Guess], Iterable[list[list[Term]]]] = lambda _: (),
    ) -> Guess:
        """The first try whose inequality is proved, as a whole or by one of the `splits` of its margin.

        The first gets less of the budget. With a parameter inside a tangent, the whole is seldom proved.
        """
        derivation, is_split_first = self.derivation, bool(self.scales)
        for candidate in tries if is_split_first else ():
            if self._by_splits(inequality(candidate)[0], splits(candidate), derivation.work / 2):
                return candidate
        for index, candidate in enumerate(tries):
            goal, where = inequality(candidate)
            work = derivation.work / 2 if index else min(_QUICK, derivation.work)
            try:
                derivation.on_range(goal, where, work)
                return candidate
            except NoArgument as error:
                failure = error
            if not is_split_first and self._by_splits(goal, splits(candidate), work):
                return candidate
        raise failure

    def _by_splits(self, goal: Fact, splits: Iterable[list[list[Term]]], work: float) -> bool:
        with suppress(NoArgument):  # to split may already take a proof
            for products in splits:
                with suppress(NoArgument):
                    return bool(self.derivation.as_sum(goal, UP_TO_ONE, products, work))
        return False
