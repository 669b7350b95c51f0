"""Finds and proves the envelopes of a kernel's barrier term."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import sympy
from sympy import Expr, Rational, S

from kernelipm.formula import derivative
from kernelipm.kernel import t
from kernelipm.proof import as_sympy, is_by_hand, term_of
from kernelipm.theory.argument import Argument, Envelope, Growth
from kernelipm.theory.chain import (
    beyond_inequality,
    ceiling_inequality,
    ceiling_of,
    floor_inequality,
    floor_of,
    prove_curvature,
    prove_majorant,
    tower_of,
)
from kernelipm.theory.derivation import UP_TO_ONE, NoArgument
from kernelipm.theory.grids import BELOW_ONE, Grids
from kernelipm.theory.scaling import separated
from kernelipm.theory.shapes import Guesser, Shape, parts_of
from kernelipm.theory.space import FINE, ROUND, Fit, Values, round_number
from kernelipm.verify import Term, variable

_DECADES = (0, 2, 6, 8, 20, 50, 300)  # of δ, where envelopes are compared
_GAIN = math.log(8)  # what a further envelope must save somewhere
_WORTH = math.log(1.5)  # what closer constants must save
_MAX_ENVELOPES, _MAX_FAILURES = 3, 3


class Slack(NamedTuple):
    """What a guess leaves to spare: a share of b, `unused` in z ≥ m, and the `digits` to round up to."""

    unused: Expr
    digits: tuple[Rational, ...]


_LOOSE, _CLOSE = Slack(S.Half, ROUND), Slack(S.One / 8, FINE)


def _rarity(shape: Shape) -> tuple[int, bool]:
    """Least for the steepest kind of shape, and among those for a plain power of 1/t."""
    return -len(shape.rates), shape.y != 1 / t


class BarrierTerm:
    def __init__(self, grids: Grids) -> None:
        self._grids, self._space, self._dpsi, self._d2psi = grids, grids.space, grids.dpsi, grids.d2psi

    @property
    def _meanings(self) -> dict[Term, Expr]:
        return {variable(symbol.name): symbol for symbol in (t, *self._space.symbols)}

    def argument(self, growth: Growth) -> Argument:
        shapes = Guesser(self._space).shapes(self._dpsi)
        b = self._offset(shapes)
        options = [(b, self._guesses(shapes, b, growth, _LOOSE))]
        # A b that may be large counts in the bound itself. Then closer constants are worth a try.
        offsets = [x for x in dict.fromkeys([b, self._offset([min(shapes, key=_rarity)])]) if x.free_symbols]
        if close := [
            (k * x, self._guesses(shapes, k * x, growth, _CLOSE)) for x in offsets for k in (1, 2, 4)
        ]:
            best = min(close, key=lambda option: self._cost(growth, *option))
            options[:0] = (
                [best] if self._cost(growth, *best) < self._cost(growth, *options[0]) - _WORTH else []
            )
        for b, guesses in options:
            try:
                envelopes = self._useful(guesses, b, growth)
                return Argument(
                    growth, b, (self._with_growth(envelopes[0], b),) if growth.fast else envelopes
                )
            except NoArgument as error:
                failure = error
        raise failure

    def _guesses(self, shapes: Sequence[Shape], b: Expr, growth: Growth, slack: Slack) -> list[Envelope]:
        return [guess for shape in shapes if (guess := self._guess(shape, b, growth.c, slack))]

    def _sizes(self, guess: Envelope, b: Expr, growth: Growth) -> Values:
        """log(z·G) at z = b + 4δ, for each of some decades of δ and each point of the parameters."""
        G, sizes = tower_of(guess).G, [term_of(b + 2 * growth.c * 10**k) for k in _DECADES]
        return np.array([self._space.logs(z / G(z) if guess.faint else z * G(z)) for z in sizes])

    def _cost(self, growth: Growth, b: Expr, guesses: list[Envelope]) -> float:
        """At each point the least of the envelopes holds, and that need not be the same one everywhere."""
        firm = [self._sizes(guess, b, growth) for guess in guesses if not guess.faint]
        return float(np.min(firm, axis=0).mean()) if firm else math.inf

    def _with_growth(self, envelope: Envelope, b: Expr) -> Envelope:
        """With one more term C in h, for which ψ″ ≤ C·(b + ψ′) from 1 on."""
        grids = self._grids
        if (
            C := grids.fit(grids.extreme(self._d2psi, [b + self._dpsi], grids.beyond, up=True), [], up=True)
        ) is None:
            raise NoArgument("ψ″ was not found to stay below a multiple of 1 + ψ′ beyond 1")
        tries = [replace(envelope, terms=(*envelope.terms, (C.above(k), S.Zero))) for k in (1.1, 2.2)]
        wider = grids.settled(partial(beyond_inequality, grids.derivation, b), tries)
        before, after = (ceiling_inequality(grids.derivation, b, each)[0] for each in (envelope, wider))
        added = [[before.margin], [after.left.args[0], term_of(wider.terms[-1][0])]]
        grids.derivation.as_sum(after, UP_TO_ONE, added, grids.derivation.work)
        return wider

    def _offset(self, shapes: Sequence[Shape]) -> Expr:
        """The b that makes ψ″/(b − ψ′) at t = 1 about what the steepest term makes it further down."""
        if not shapes:
            raise NoArgument("no term of ψ′ was found to grow like a power of 1/t, or faster")
        steepness = np.fmax.reduce(
            [self._space.logs(1 + shape.steepness + abs(shape.beside)) for shape in shapes]
        )
        logs = self._space.logs(self._grids.curvature) - steepness
        fit = None if -2 < np.nanmax(logs) < 2 else self._space.fit(logs, [shape.weight for shape in shapes])
        b = fit.above() if fit else S(2)
        # A proof by parts needs b to outweigh the mild terms of ψ′, which is worth a small factor.
        mild = self._grids.extreme(2 * parts_of(self._dpsi)[1], [b], self._grids.within, up=True)
        return b * round_number(top, up=True) if 0 < (top := np.nanmax(mild)) < 2.1 else b

    def _guess(self, shape: Shape, b: Expr, c: Expr, slack: Slack) -> Envelope | None:
        space, z = self._space, b - self._dpsi
        envelope = Envelope(shape.y, shape.r, shape.rates, S.One, ((S.One, shape.e),))
        if not all((space.values(x) > 0).all() for x in (shape.r, *shape.rates)):
            return None
        if not shape.rates and (space.values(shape.r - shape.e) < -1e-30).any():
            return None
        floor = self._grids.extreme(z - b * slack.unused, [floor_of(envelope)], self._grids.within, up=False)
        absent = (
            (space.values(shape.weight) == 0) & (floor < -30) & (not shape.rates and shape.e == shape.unit)
        )
        w = self._grids.fit(np.where(absent, math.nan, floor), [shape.weight], up=False)
        if w is None:
            return None
        envelope = replace(envelope, faint=bool(absent.any()))
        if (terms := self._terms(envelope, shape, z, slack)) is None:
            return None
        envelope = replace(envelope, w=w.below(), terms=terms)
        if shape.rates:
            tower = tower_of(envelope)
            excess = tower.elasticity(term_of(envelope.exponent(shape.e))) - tower.room(term_of(b + 2 * c))
            lack = np.nanmax(space.values(excess)) + 0.05
            if lack > 10:
                return None
            envelope = replace(envelope, w=w.below(math.exp(max(lack, 0))))
        return envelope

    def _terms(
        self, envelope: Envelope, shape: Shape, z: Expr, slack: Slack
    ) -> tuple[tuple[Expr, Expr], ...] | None:
        """Those of h. A lower power of y gets a term of its own if it has by far the larger coefficient."""
        space, hints = self._space, [shape.steepness, *shape.rates]

        def fitted(terms: tuple[tuple[Expr, Expr], ...], columns: slice = slice(None)) -> Fit | None:
            h = ceiling_of(replace(envelope, terms=terms))
            return self._grids.fit(
                self._grids.extreme(self._d2psi, [z, h], self._grids.within, True, columns),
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
            top, lower = fitted(terms, slice(len(BELOW_ONE) - 1, len(BELOW_ONE))), S.Zero
        else:
            top = None
        if top and not envelope.faint and not space.seems_bounded(space.logs(C.shape / top.shape)):
            split = ((C.shape, lower), (top.shape, shape.e))
            if (both := fitted(split)) and both.shape == 1:
                terms, C = split, both
        return tuple((C.above(1.1, slack.digits) * k, e) for k, e in terms)

    def _proved(self, envelope: Envelope, b: Expr, growth: Growth, earlier: Sequence[Envelope]) -> Envelope:
        derivation = self._grids.derivation
        lower = [replace(envelope, w=envelope.w / k) for k in (1, 4)]
        floor = partial(floor_inequality, derivation, b)
        envelope = self._grids.settled(floor, lower, partial(self._floor_splits, b))
        # A lower w costs the bound little, and is worth a proof that a reader can follow.
        if not is_by_hand(derivation.standing(floor(envelope)[0]).proof):
            halved = replace(envelope, w=envelope.w / 2)
            with suppress(NoArgument):
                envelope = halved if is_by_hand(derivation.on_range(*floor(halved)).proof) else envelope
        wider = [replace(envelope, terms=tuple((k * C, e) for C, e in envelope.terms)) for k in (1, 2, 6)]
        envelope = self._grids.settled(
            partial(ceiling_inequality, derivation, b), wider, partial(self._ceiling_splits, b)
        )
        argument = Argument(growth, b, (*earlier, envelope))
        prove_majorant(derivation, argument)
        prove_curvature(derivation, argument)
        return envelope

    def _floor_splits(self, b: Expr, envelope: Envelope) -> Iterator[list[list[Term]]]:
        """z ≥ m holds if one part of z is at least m, and none is negative. Steep factors then cancel."""
        steep, rest = parts_of(b - self._dpsi)
        for chosen in steep:
            others = [[term_of(part)] for part in (rest, *steep) if part != chosen]
            quotient = sympy.powsimp(chosen / as_sympy(floor_of(envelope), self._meanings), force=True)
            quotient = quotient.replace(sympy.exp, lambda exponent: sympy.exp(sympy.cancel(exponent)))
            yield [*others, *([floor_of(envelope), *each] for each in separated(self._grids, quotient - 1))]

    def _ceiling_splits(self, b: Expr, envelope: Envelope) -> Iterator[list[list[Term]]]:
        """ψ″ ≤ z·h says −z′ ≤ z·h, which holds for a sum if it holds for each part f: if −f′/f ≤ h."""
        (steep, rest), h = parts_of(b - self._dpsi), ceiling_of(envelope)
        products = [[term_of(rest) * h + term_of(derivative(rest))]]
        for part in steep:
            rate = sympy.Add(*(derivative(factor) / factor for factor in sympy.Mul.make_args(part)))
            margin = as_sympy(h, self._meanings) + rate
            products += [[term_of(part), *each] for each in separated(self._grids, margin)]
        if steep:
            yield products

    def _useful(self, guesses: list[Envelope], b: Expr, growth: Growth) -> tuple[Envelope, ...]:
        """The envelope that is best for large n, then those that gain much at other parameters or small n."""
        G = {guess: self._sizes(guess, b, growth) for guess in guesses}
        chosen: list[Envelope] = []
        failures: list[NoArgument] = []
        best = np.full((len(_DECADES), len(self._space.points)), math.inf)
        for guess in sorted(guesses, key=lambda x: (x.faint, G[x][-1][self._space.moderate].mean())):
            if guess.faint and not chosen:
                break
            if (
                (G[guess] < best - _GAIN).any()
                and len(chosen) < (1 if growth.fast else _MAX_ENVELOPES)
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
