"""A kernel as the former prover has it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import sympy

from kernelipm.kernel import Kernel, n, t
from kernelipm.proof.claim import Claim
from kernelipm.proof.domain import domain_claims
from kernelipm.proof.expressions import exact, substituted
from kernelipm.proof.kinks import derivatives
from kernelipm.proof.points import contains, sample_points
from kernelipm.proof.ranges import ABOVE_ONE, BELOW_ONE, POSITIVE, Point, Range, narrowed, ranges_of
from kernelipm.proof.verdict import Definedness, Effort, definedness


class Subject:
    """A kernel under audit, for t > `start`.

    A value that uses the rank n may be any number, so its parameter stays free.
    """

    def __init__(self, kernel: Kernel, effort: Effort, start: sympy.Expr = sympy.S.Zero) -> None:
        fixed = {name: value for name, value in kernel.values.items() if not value.has(n)}
        self.kernel = kernel if fixed == kernel.values else replace(kernel, values=fixed)
        self.effort, self.start = effort, start
        self.beta = sympy.Symbol("β" if "beta" in kernel.parameters else "beta", positive=True)
        self.parameters = narrowed(ranges_of(self.kernel))
        self.derivatives = derivatives(self.kernel)
        self.psi, self.dpsi, self.d2psi, self.d3psi = self.derivatives
        self.typed = self.kernel.valued_formula
        # A witness must also give a value to a parameter that SymPy has cancelled.
        self._needed = {t}.union(*(item.expr.free_symbols for item in self.typed.requirements))
        self._domains: dict[tuple[Range, int], Definedness] = {}

    def parameter_points(self, count: int) -> Iterator[Point]:
        """The defaults, and then others."""
        defaults = {parameter.symbol: parameter.default for parameter in self.kernel.free_parameters.values()}
        if all(x.is_number for x in defaults.values()) and contains(self.parameters.items(), defaults):
            yield defaults
        if defaults:
            yield from islice(sample_points(list(self.parameters.items())), count)

    def ranges(self, where: Range = POSITIVE) -> dict[sympy.Symbol, Range]:
        """All t, and all t below 1, begin at `start`."""
        where = replace(where, lower=self.start) if where in (POSITIVE, BELOW_ONE) else where
        return {**self.parameters, t: where} if where.free_symbols else {t: where, **self.parameters}

    def claim(self, lhs: sympy.Expr, relation: str, rhs: sympy.Expr | int, where: Range = POSITIVE) -> Claim:
        return Claim.on(lhs, relation, rhs, self.ranges(where), self._needed)

    def inequality(self, condition: str) -> Claim:
        """Of any condition but normalized and barrier."""
        d1, d2, d3 = self.dpsi, self.d2psi, self.d3psi
        match condition:
            case "convex" | "superconvex":
                return self.claim(d2, ">", int(condition == "superconvex"))
            case "e_convex":
                return self.claim(t * d2 + d1, ">", 0)
            case "sqrt_convex":
                return self.claim(t * d2 - d1, ">", 0)
            case "decreasing_curvature":
                return self.claim(d3, "<", 0)
            case "curvature_ratio":
                return self.claim(2 * d2**2 - d1 * d3, ">", 0, BELOW_ONE)
        beta, far = self.beta, {t: self.beta * t}
        growth = d2 * substituted(d1, far) - beta * d1 * substituted(d2, far)
        ranges = {t: ABOVE_ONE, beta: ABOVE_ONE, **self.parameters}
        return Claim.on(growth, ">", 0, ranges, {beta, *self._needed})

    def falling_elasticity(self) -> Claim:
        """tψ″/ψ′ decreases beyond 1. Where ψ′ > 0, that is what beta_growth says."""
        return self.claim(t * self.d2psi**2, ">", self.dpsi * (self.d2psi + t * self.d3psi), ABOVE_ONE)

    def domain(self, where: Range = POSITIVE, order: int = 3) -> Definedness:
        """Whether the formula as typed, and its derivatives up to this order, are defined for these t."""
        everywhere = self._domain_on(POSITIVE, 3)
        return self._domain_on(where, order) if everywhere.gap else everywhere

    def _domain_on(self, where: Range, order: int) -> Definedness:
        if (where, order) not in self._domains:
            exprs = (exact(self.typed.expr), *self.derivatives[1 : order + 1])
            claims = domain_claims(exprs, self.typed.requirements, self.ranges(where))
            self._domains[where, order] = definedness(claims, self.effort)
        return self._domains[where, order]
