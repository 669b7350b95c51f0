"""What the search for an argument works with: samples that suggest constants, and tries at proving them."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TypeVar

import numpy as np
import sympy
from flint import arb, ctx
from sympy import Expr, S

from kernelipm.formula import with_arb
from kernelipm.kernel import Kernel, t
from kernelipm.proof.ranges import ranges_of
from kernelipm.theory.argument import Envelope, Growth
from kernelipm.theory.chain import Inequality
from kernelipm.theory.derivation import UP_TO_ONE, Derivation, NoArgument
from kernelipm.theory.shapes import Guesser
from kernelipm.theory.space import BITS, QUICK, Fit, Values, logarithm, space_of
from kernelipm.verify import Term

Guess = TypeVar("Guess", Growth, Envelope)

BELOW_ONE = (1, 0.85, 0.7, 0.5, 0.3, 0.12, 0.03, 1e-3, 1e-7, 1e-40)
_IN_LAYER = (0.3, 1, 3, 10, 100)  # in units of 1/ψ″(1), where a large exponent acts
ABOVE_ONE = (1, 1.3, 2, 3, 6, 20, 1e3, 1e12, 1e40)


class Bench:
    """A kernel with its sample points: `within` has values of t up to 1, `beyond` from 1 on."""

    def __init__(self, kernel: Kernel, derivation: Derivation) -> None:
        self.kernel, self.derivation = kernel, derivation
        self.space = space_of(ranges_of(kernel))
        self.guesser = Guesser(self.space)
        self.dpsi, self.d2psi = kernel.expression(1), kernel.expression(2)
        self.curvature = self.d2psi.xreplace({t: S.One})
        self._hints = [x + k for x in self.dpsi.atoms(sympy.log) if not x.has(t) for k in (0, 1)]
        self._tables: dict[tuple[Expr, int], list[list[arb]]] = {}
        self.beyond = [list(map(arb, ABOVE_ONE))] * len(self.space.points)
        widths = np.exp(-np.clip(np.nan_to_num(self.space.logs(self.curvature)), 0, 100))
        with ctx.workprec(BITS):
            self.within = [
                [*map(arb, BELOW_ONE), *(arb(-s * width).exp() for s in _IN_LAYER if s * width < 0.15)]
                for width in widths.tolist()
            ]

    def table(self, expr: Expr, grid: list[list[arb]]) -> list[list[arb]]:
        if (key := (expr, id(grid))) not in self._tables:
            program = with_arb(expr, (t, *self.space.symbols))
            with ctx.workprec(BITS):
                rows = zip(grid, self.space.points, strict=True)
                self._tables[key] = [[program(x, *point) for x in row] for row, point in rows]
        return self._tables[key]

    def extreme(
        self,
        top: Expr,
        bottoms: Sequence[Expr],
        grid: list[list[arb]],
        up: bool,
        start: int = 0,
        stop: int | None = None,
    ) -> Values:
        """For each point of the parameters, the log of the largest or least top/∏bottoms over t."""
        extremes = []
        with ctx.workprec(BITS):
            for rows in zip(*(self.table(expr, grid) for expr in (top, *bottoms)), strict=True):
                logs = [logarithm(first / math.prod(rest)) for first, *rest in zip(*rows, strict=True)][
                    start:stop
                ]
                extremes.append(
                    (max if up else min)((x for x in logs if not math.isnan(x)), default=math.nan)
                )
        return np.array(extremes)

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

        The first gets less of the budget.
        """
        derivation = self.derivation
        for index, candidate in enumerate(tries):
            goal, where = inequality(candidate)
            work = derivation.work / 2 if index else min(QUICK, derivation.work)
            try:
                derivation.on_range(goal, where, work)
                return candidate
            except NoArgument as error:
                failure = error
            for products in splits(candidate):
                with suppress(NoArgument):
                    derivation.as_sum(goal, UP_TO_ONE, products, work)
                    return candidate
        raise failure
