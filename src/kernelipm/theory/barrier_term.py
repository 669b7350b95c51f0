"""Finds and proves the envelopes of a kernel's barrier term."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import sympy
from flint import arb
from sympy import Expr, S

from kernelipm.formula import derivative
from kernelipm.kernel import t
from kernelipm.proof import term_of
from kernelipm.theory.argument import Argument, Envelope, Growth
from kernelipm.theory.bench import BELOW_ONE, Bench
from kernelipm.theory.chain import ceiling_inequality, ceiling_of, floor_inequality, floor_of, prove_majorant
from kernelipm.theory.derivation import NoArgument
from kernelipm.theory.shapes import Shape, parts_of
from kernelipm.theory.space import Fit, logarithm, rounded
from kernelipm.verify import Term

_DECADES = (0, 2, 6, 20, 50, 300)  # of z, where envelopes are compared
_GAIN = math.log(8)  # what a further envelope must save somewhere
_MAX_ENVELOPES, _MAX_FAILURES = 3, 3


class BarrierTerm:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._space, self._dpsi, self._d2psi = bench, bench.space, bench.dpsi, bench.d2psi

    def argument(self, growth: Growth) -> Argument:
        shapes = self._bench.guesser.shapes(self._dpsi)
        b = self._offset(shapes)
        guesses = [guess for shape in shapes if (guess := self._guess(shape, b, growth.c))]
        return Argument(growth, b, self._useful(guesses, b, growth))

    def _offset(self, shapes: Sequence[Shape]) -> Expr:
        """The b that makes ψ″/(b − ψ′) at t = 1 about what the steepest term makes it further down."""
        if not shapes:
            raise NoArgument("no term of ψ′ was found to grow like a power of 1/t, or faster")
        steepness = np.fmax.reduce(
            [self._space.logs(1 + shape.steepness + abs(shape.beside)) for shape in shapes]
        )
        logs = self._space.logs(self._bench.curvature) - steepness
        fit = None if -2 < np.nanmax(logs) < 2 else self._space.fit(logs, [shape.weight for shape in shapes])
        b = fit.above() if fit else S(2)
        # A proof by parts needs b to outweigh the mild terms of ψ′, which is worth a small factor.
        mild = self._bench.extreme(2 * parts_of(self._dpsi)[1], [b], self._bench.within, up=True)
        return b * rounded(top, up=True) if 0 < (top := np.nanmax(mild)) < 2.1 else b

    def _guess(self, shape: Shape, b: Expr, c: Expr) -> Envelope | None:
        space, z = self._space, b - self._dpsi
        envelope = Envelope(shape.y, shape.r, shape.rates, S.One, ((S.One, shape.e),))
        if not all((space.values(x) > 0).all() for x in (shape.r, *shape.rates)):
            return None
        if not shape.rates and (space.values(shape.r - shape.e) < -1e-30).any():
            return None
        floor = self._bench.extreme(z - b / 2, [envelope.m], self._bench.within, up=False)
        absent = (
            (space.values(shape.weight) == 0) & (floor < -30) & (not shape.rates and shape.e == shape.unit)
        )
        w = self._bench.fit(np.where(absent, math.nan, floor), [shape.weight], up=False)
        if w is None:
            return None
        envelope = replace(envelope, faint=bool(absent.any()))
        if (terms := self._terms(envelope, shape, z)) is None:
            return None
        envelope = replace(envelope, w=w.below(), terms=terms)
        if shape.rates:
            room = envelope.rates[-1] + sympy.log((b + 2 * c) / envelope.w)
            lack = np.nanmax(space.values(envelope.elasticity(shape.e) - room)) + 0.05
            if lack > 10:
                return None
            envelope = replace(envelope, w=w.below(math.exp(max(lack, 0))))
        return envelope

    def _terms(self, envelope: Envelope, shape: Shape, z: Expr) -> tuple[tuple[Expr, Expr], ...] | None:
        """Those of h. A lower power of y gets a term of its own if it has by far the larger coefficient."""
        space, hints = self._space, [shape.steepness, *shape.rates]

        def fitted(
            terms: tuple[tuple[Expr, Expr], ...], start: int = 0, stop: int | None = None
        ) -> Fit | None:
            h = replace(envelope, terms=terms).h
            return self._bench.fit(
                self._bench.extreme(self._d2psi, [z, h], self._bench.within, True, start, stop),
                hints,
                up=True,
            )

        terms, C = envelope.terms, fitted(envelope.terms)
        if C is None:
            return None
        if shape.e != shape.unit:  # as in cothᵖ(t)·exp(q·coth t)
            top, lower = space.fit(space.logs(shape.steepness), hints), shape.unit
        elif shape.beside:  # as in 1/sinh²(pt), where the last sample in t shows the top coefficient
            hints += [x for x in envelope.y.atoms(sympy.Function) if not x.has(t)]
            top, lower = fitted(terms, len(BELOW_ONE) - 1, len(BELOW_ONE)), S.Zero
        else:
            top = None
        if top and not envelope.faint and not space.seems_bounded(space.logs(C.shape / top.shape)):
            split = ((C.shape, lower), (top.shape, shape.e))
            if (both := fitted(split)) and both.shape == 1:
                terms, C = split, both
        return tuple((C.above(1.1) * k, e) for k, e in terms)

    def _proved(self, envelope: Envelope, b: Expr, growth: Growth, earlier: Sequence[Envelope]) -> Envelope:
        derivation = self._bench.derivation
        lower = [replace(envelope, w=envelope.w / k) for k in (1, 4)]
        envelope = self._bench.settled(
            partial(floor_inequality, derivation, b), lower, partial(self._floor_splits, b)
        )
        wider = [replace(envelope, terms=tuple((k * C, e) for C, e in envelope.terms)) for k in (1, 2, 6)]
        envelope = self._bench.settled(
            partial(ceiling_inequality, derivation, b), wider, partial(self._ceiling_splits, b)
        )
        prove_majorant(derivation, Argument(growth, b, (*earlier, envelope)))
        return envelope

    def _floor_splits(self, b: Expr, envelope: Envelope) -> Iterator[list[list[Term]]]:
        """z ≥ m holds if one part of z is at least m, and none is negative. Steep factors then cancel."""
        steep, rest = parts_of(b - self._dpsi)
        for chosen in steep:
            others = [[term_of(part)] for part in (rest, *steep) if part != chosen]
            quotient = sympy.powsimp(chosen / envelope.m, force=True)
            quotient = quotient.replace(sympy.exp, lambda exponent: sympy.exp(sympy.cancel(exponent)))
            yield [*others, [floor_of(envelope), term_of(quotient - 1)]]

    def _ceiling_splits(self, b: Expr, envelope: Envelope) -> Iterator[list[list[Term]]]:
        """ψ″ ≤ z·h says −z′ ≤ z·h, which holds for a sum if it holds for each part f: if −f′/f ≤ h."""
        (steep, rest), h = parts_of(b - self._dpsi), ceiling_of(envelope)
        products = [[term_of(rest) * h + term_of(derivative(rest))]]
        for part in steep:
            rate = sympy.Add(*(derivative(factor) / factor for factor in sympy.Mul.make_args(part)))
            products.append([term_of(part), h + term_of(rate)])
        if steep:
            yield products

    def _useful(self, guesses: list[Envelope], b: Expr, growth: Growth) -> tuple[Envelope, ...]:
        """The envelope that is best for large n, then those that gain much at other parameters or small n."""
        sizes = [[arb(10) ** k for k in _DECADES]] * len(self._space.points)
        tables = {guess: self._bench.table(guess.G((b + 2 * growth.c) * t), sizes) for guess in guesses}
        G = {guess: np.array([list(map(logarithm, row)) for row in tables[guess]]).T for guess in guesses}
        chosen: list[Envelope] = []
        failures: list[NoArgument] = []
        best = np.full((len(_DECADES), len(self._space.points)), math.inf)
        for guess in sorted(guesses, key=lambda x: (x.faint, G[x][-1][self._space.moderate].mean())):
            if guess.faint and not chosen:
                break
            if (
                (G[guess] < best - _GAIN).any()
                and len(chosen) < _MAX_ENVELOPES
                and len(failures) < _MAX_FAILURES
            ):
                try:
                    chosen.append(self._proved(guess, b, growth, chosen))
                    best = np.minimum(best, G[guess])
                except NoArgument as failure:
                    failures.append(failure)
        if not chosen:
            raise [*failures, NoArgument("no power or exponential was found to fit the barrier term")][0]
        return tuple(chosen)
