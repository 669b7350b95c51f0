"""Finds the argument for a finite barrier, which is exponentially convex only from some t₀ on."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
from sympy import S

from kernelipm.numeric import Sample, exactly
from kernelipm.proof import Script, term_of
from kernelipm.theory.argument import Argument, Envelope, Growth, Level
from kernelipm.theory.chain import (
    beyond_inequality,
    ceiling_inequality,
    floor_inequality,
    height_inequalities,
)
from kernelipm.theory.derivation import NoTheory, T
from kernelipm.theory.grids import Grids, at_t
from kernelipm.theory.space import logarithm, value_at
from kernelipm.verify import ONE, ZERO, Fact, Range, Statement, Step, constant

_HALVINGS, _BISECTIONS = 100, 30  # of t, in the search for t₀
_SHARES = [S(k) / 20 for k in (0, 1, 4, 10, 16, 19, 20)]  # of the way from t₀ to 1
_FAR_VALUES = (200, 400)  # of a parameter, between which ψ near t₀ shows its growth
_LEAST_VALUES = (2, 4, 8, 16, 64)  # that are tried for it
_BY_SLOPE, _ABOVE = "(d - t)*(-psi'(d))", 5 * ONE / 4
_MAX_REACH = 100
_MARGIN = Fraction(3, 2)  # on the rate, for the powers of the parameter beside the exponential


class FiniteBarrier:
    def __init__(self, grids: Grids) -> None:
        self._grids, self._space, self._derivation = grids, grids.space, grids.derivation
        self._convexity = self._derivation.fact("t*psi''(t) + psi'(t) >= 0")

    def argument(self, growth: Growth) -> Argument:
        """Its one envelope is flat: ψ″ ≤ C·(b + |ψ′|) from t₀ on. Raises NoTheory if no level can be met."""
        grids, derivation, b = self._grids, self._derivation, 2 * growth.a if growth.a.free_symbols else S(2)
        if (fit := self._space.fit(np.array(list(map(self._log_start, self._space.points))))) is None:
            raise NoTheory("it holds from no t₀ < 1 on that the parameters give")
        start = fit.above()
        grid = grids.grid(term_of(start + (1 - start) * share) for share in _SHARES)
        ratios = [
            grids.extreme(grids.d2psi, [b - grids.dpsi], grid, up=True),
            grids.extreme(grids.d2psi, [b + grids.dpsi], grids.beyond, up=True),
        ]
        if (C := grids.fit(np.fmax(*ratios), [grids.curvature], up=True)) is None:
            raise NoTheory("ψ″ was not found to stay below a multiple of 1 + |ψ′|")
        tries = [Envelope(S.One, S.One, (), b / 2, ((C.above(k), S.Zero),), start=start) for k in (1.1, 2.2)]
        self._level(tries[0])  # before any proof, since few kernels have one
        derivation.on_range(self._convexity, Range(term_of(start), lo_closed=True))
        envelope = grids.settled(partial(ceiling_inequality, derivation, b), tries)
        for inequality in (floor_inequality, beyond_inequality):
            derivation.on_range(*inequality(derivation, b, envelope))
        level = self._level(envelope)
        narrowed = derivation.domain({term_of(level.parameter): Range(term_of(level.least), lo_closed=True)})
        for goal in self._sufficient(level):
            derivation.state(goal, narrowed, derivation.on_ranges)
        if derivation.kernel.key == "dpsi":
            derivation.state(
                height_inequalities(derivation, level)[1], narrowed, partial(self._by_slope, level)
            )
        return Argument(growth, b, (envelope,), level)

    def _sufficient(self, level: Level) -> list[Fact]:
        """What a level asks for. An integral ψ(c) gives way to (d − c)·(−ψ′(d)), for a d a little above c."""
        is_below_one, is_high = height_inequalities(self._derivation, level)
        if self._derivation.kernel.key == "psi":
            return [is_below_one, is_high]
        c = term_of(level.edge)
        return [is_below_one, self._derivation.fact(f"{_BY_SLOPE} >= h", t=c, d=_ABOVE * c, h=is_high.right)]

    def _by_slope(self, level: Level, script: Script) -> Step:
        """ψ(t) ≥ (d − t)·(−ψ′(d)) for t ≤ d: at d because ψ ≥ 0, and before because ψ′ rises."""
        derivation, d, c = self._derivation, self._derivation.variable("d"), term_of(level.edge)

        def prove(own: Script) -> Step:
            step = {"rule": "rises", "variable": T.name, "end": "hi"}
            at_end, slope, _ = map(derivation.script, derivation.premises(own.statement, step))
            at_end, slope = at_end.lemma("kernel_shape", t=d), slope.lemma("rising_slope", a=T, b=d)
            return own.closed({**step, "parts": [at_end.closed(), slope.closed()]})

        domain = derivation.domain({d: Range(ZERO), T: Range(ZERO, d, hi_closed=True)})
        general = derivation.state(derivation.fact(f"psi(t) >= {_BY_SLOPE}", d=d), domain, prove)
        high = self._sufficient(level)[1]
        script = script.cite(general, {T.name: c, d.name: _ABOVE * c}).have(high)
        return script.closed({"rule": "chain", "through": high.left})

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
                goals = self._sufficient(level)
                if all(self._derivation.sampler.is_plausible(Statement(goal, domain)) for goal in goals):
                    return level
        raise NoTheory("no free parameter was found that keeps a run away from there")
