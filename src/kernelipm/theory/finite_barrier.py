"""Finds the argument for a finite barrier, which is exponentially convex only from some t₀ on."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from sympy import S

from kernelipm.numeric import Sample
from kernelipm.proof import term_of
from kernelipm.theory.argument import Argument, Envelope, Growth, Level
from kernelipm.theory.bench import Bench, at_t
from kernelipm.theory.chain import (
    beyond_inequality,
    ceiling_inequality,
    floor_inequality,
    height_inequalities,
)
from kernelipm.theory.derivation import NoTheory
from kernelipm.theory.space import exactly, logarithm, value_at
from kernelipm.verify import Range, Statement, constant

_HALVINGS, _BISECTIONS = 100, 30  # of t, in the search for t₀
_SHARES = [S(k) / 20 for k in (0, 1, 4, 10, 16, 19, 20)]  # of the way from t₀ to 1
_FAR_VALUES = (200, 400)  # of a parameter, between which ψ near t₀ shows its growth
_LEAST_VALUES = (2, 4, 8, 16, 64)  # that are tried for it
_MAX_REACH = 100
_MARGIN = Fraction(3, 2)  # on the rate, for the powers of the parameter beside the exponential


class FiniteBarrier:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._space, self._derivation = bench, bench.space, bench.derivation
        self._convexity = self._derivation.fact("t*psi''(t) + psi'(t) >= 0")

    def argument(self, growth: Growth) -> Argument:
        """Its one envelope is flat: ψ″ ≤ C·(b + |ψ′|) from t₀ on. Raises NoTheory if no level can be met."""
        bench, derivation, b = self._bench, self._derivation, 2 * growth.a if growth.a.free_symbols else S(2)
        if (fit := self._space.fit(np.array(list(map(self._log_start, self._space.points))))) is None:
            raise NoTheory("it holds from no t₀ < 1 on that the parameters give")
        start = fit.above()
        grid = bench.grid(term_of(start + (1 - start) * share) for share in _SHARES)
        ratios = [
            bench.extreme(bench.d2psi, [b - bench.dpsi], grid, up=True),
            bench.extreme(bench.d2psi, [b + bench.dpsi], bench.beyond, up=True),
        ]
        if (C := bench.fit(np.fmax(*ratios), [bench.curvature], up=True)) is None:
            raise NoTheory("ψ″ was not found to stay below a multiple of 1 + |ψ′|")
        tries = [Envelope(S.One, S.One, (), b / 2, ((C.above(k), S.Zero),), start=start) for k in (1.1, 2.2)]
        self._level(tries[0])  # before any proof, since few kernels have one
        derivation.on_range(self._convexity, Range(term_of(start), lo_closed=True))
        envelope = bench.settled(partial(ceiling_inequality, derivation, b), tries)
        for inequality in (floor_inequality, beyond_inequality):
            derivation.on_range(*inequality(derivation, b, envelope))
        level = self._level(envelope)
        narrowed = derivation.domain({term_of(level.parameter): Range(term_of(level.least), lo_closed=True)})
        for goal in height_inequalities(derivation, level):
            derivation.state(goal, narrowed, derivation.on_ranges)
        return Argument(growth, b, (envelope,), level)

    def _log_start(self, point: Sample) -> float:
        """Of the largest t < 1 with tψ″ + ψ′ = 0; nan if there is none."""

        def is_convex(log_t: float) -> bool:
            return not value_at(at_t(point, exactly(math.exp(log_t))), self._convexity.left) < 0

        steps = (-k * math.log(2) for k in range(1, _HALVINGS))
        if (low := next((x for x in steps if not is_convex(x)), None)) is None:
            return math.nan
        high = low + math.log(2)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (low, middle) if is_convex(middle) else (middle, high)
        return low

    def _level(self, envelope: Envelope) -> Level:
        """For a parameter in which ψ grows exponentially, at the edge from which a step cannot reach t₀."""
        reach = self._space.values(1 / (2 * envelope.terms[0][0] * envelope.start)).max()  # in units of t₀
        edge = (1 + S(math.ceil(4 * reach)) / 4) * envelope.start if reach < _MAX_REACH else S.One
        height = self._derivation.scope(c=term_of(edge)).term("psi(c)")
        for x, own in self._space.ranges.items():
            if not (own.upper.is_infinite and own.lower.is_number):
                continue
            low, high = (
                logarithm(self._space.typical({x.name: constant(value)}).value(height))
                for value in _FAR_VALUES
            )
            slope = (high - low) / (_FAR_VALUES[1] - _FAR_VALUES[0])
            for least in (k for k in _LEAST_VALUES if k > own.lower and slope > 0.05):
                level = Level(x, S(least), S(_MARGIN / Fraction(slope).limit_denominator(10)), edge)
                domain = self._derivation.domain({term_of(x): Range(term_of(least), lo_closed=True)})
                goals = height_inequalities(self._derivation, level)
                if all(self._derivation.sampler.is_plausible(Statement(goal, domain)) for goal in goals):
                    return level
        raise NoTheory("no free parameter was found that keeps a run away from there")
