"""Finds and proves the inequalities on a kernel's growth term."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy
from sympy import Expr, S

from kernelipm.formula import plain
from kernelipm.kernel import t
from kernelipm.theory.argument import Growth
from kernelipm.theory.chain import Inequality, growth_inequality, prove_gradient
from kernelipm.theory.derivation import NoArgument, NoTheory
from kernelipm.theory.grids import ABOVE_ONE, Grids
from kernelipm.theory.shapes import Guesser, terms_of
from kernelipm.theory.space import Fit, Values


class GrowthTerm:
    def __init__(self, grids: Grids) -> None:
        self._grids, self._space, self._dpsi, self._d2psi = grids, grids.space, grids.dpsi, grids.d2psi

    def growth(self) -> Growth:
        curvature = self._grids.fit(
            self._space.logs(self._grids.curvature), [sympy.factor(self._grids.curvature)], up=True
        )
        curvature = curvature or Fit(self._grids.curvature, 0, 0)
        failure = NoArgument("ψ′ was not found to grow like a power of t between 0 and 1")
        for quadratic, p in self._powers():
            try:
                return self._growth_like(quadratic, p, curvature)
            except NoArgument as error:
                failure = error
        raise failure

    def fast_growth(self) -> Growth:
        """For a kernel whose ψ″ need not fall. Raises NoTheory unless ψ′ grows like tᵖ, with p ≥ 1."""
        grids, space = self._grids, self._space
        p = max(self._exponents(), key=lambda p: space.values(p)[0])
        ratios = [grids.extreme(self._d2psi, [t ** (p - 1)], grids.beyond, up) for up in (False, True)]
        floor = np.fmin(ratios[0], grids.extreme(self._d2psi, (), grids.within, up=False))
        a, L = grids.fit(floor, [p], up=False), grids.fit(ratios[1], [p, grids.curvature], up=True)
        if a is None or L is None or (space.values(p) < 1).any():
            raise NoTheory("ψ″ was not found to grow like a power of t")
        growth = Growth(False, p, a.below(), None, L.above(), fast=True)
        for name in ("floor", "inner floor"):
            growth = grids.settled(self._inequality(name), [replace(growth, a=growth.a / k) for k in (1, 2)])
        growth = grids.settled(
            self._inequality("curvature"), [replace(growth, L=k * growth.L) for k in (1, 2)]
        )
        if growth.a != a.below():
            grids.derivation.on_range(*self._inequality("floor")(growth))
        prove_gradient(grids.derivation, growth)
        return self._with_slope(growth, [p])

    def _exponents(self) -> list[Expr]:
        """Those of the powers of t in ψ′, and the one that it seems to grow with."""
        exponents = [
            term.as_powers_dict().get(t, S.Zero) for term in map(sympy.powsimp, terms_of(self._dpsi))
        ]
        exponents += [-Guesser(self._space).order(self._dpsi, 1e80, 1e160), S.Zero]
        return [p for p in map(S, dict.fromkeys(exponents)) if not p.has(t)]

    def _powers(self) -> Iterator[tuple[bool, Expr]]:
        """Whether ψ″ stays away from 0, and else the p with ψ′ ≈ tᵖ, the largest first."""
        far = self._grids.extreme(self._d2psi, (), self._grids.beyond, up=False)
        if (far[self._space.moderate] > -25).all():
            yield True, S.One
        usable = [p for p in self._exponents() if (abs(self._space.values(p) - 0.5) <= 0.5).all()]
        yield from ((False, p) for p in sorted(usable, key=lambda p: -self._space.values(p)[0]))

    def _inequality(self, name: str) -> Callable[[Growth], Inequality]:
        return lambda growth: growth_inequality(self._grids.derivation, growth, name)

    def _growth_like(self, quadratic: bool, p: Expr, curvature: Fit) -> Growth:
        hints = [sympy.factor(term.as_independent(t, as_Add=False)[0]) for term in terms_of(self._dpsi)]
        if quadratic:
            least = self._grids.extreme(self._d2psi, (), self._grids.beyond, up=False)
        else:
            least = self._grids.extreme(
                self._dpsi, [t**p], self._grids.beyond, up=False, columns=slice(ABOVE_ONE.index(2), None)
            )
        if (a := self._grids.fit(least, hints, up=False)) is None:
            raise NoArgument(f"ψ′ was not found to grow like {plain(t**p)}")
        growth = Growth(quadratic, p, a.below(), None, curvature.above())
        growth = self._grids.settled(
            self._inequality("floor"), [replace(growth, a=a.below(k)) for k in (1, 1.5)]
        )
        curvatures = (curvature.above(), curvature.above(2), self._grids.curvature)
        growth = self._grids.settled(
            self._inequality("curvature"), [replace(growth, L=L) for L in curvatures]
        )
        prove_gradient(self._grids.derivation, growth)
        return self._with_slope(growth, hints)

    def _with_slope(self, growth: Growth, hints: list[Expr]) -> Growth:
        """With ψ′ ≤ B·tᵖ, if that is proved. The bound after an update can do without."""
        grids = self._grids

        def ratio(up: bool, start: int) -> Values:
            return grids.extreme(self._dpsi, [t**growth.p], grids.beyond, up, slice(start, None))

        levels_off = (ratio(True, -2) - ratio(False, -2))[self._space.moderate].max() < 0.9
        if levels_off and (slope := grids.fit(ratio(True, 0), hints, up=True)):
            with suppress(NoArgument):
                tries = [replace(growth, slope=slope.above(k)) for k in (1, 1.5)]
                return grids.settled(self._inequality("slope"), tries)
        return growth
