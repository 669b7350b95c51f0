"""The step rules of Algorithm 1."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np

from kernelipm.cones import OutsideCone, Vector
from kernelipm.derived_steps import derived_step
from kernelipm.errors import InputError
from kernelipm.solver.newton import Iterate, NewtonDirection

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

MULTIPLIERS = (100.0, 50.0, 25.0)
HALVINGS = 100
SEARCH_TOLERANCE = 1e-4
OFFSET = 1000.0  # Brent's tolerance is relative to the argument; far from zero it is nearly absolute


@dataclass
class Line:
    """The ray from a point along its Newton direction. `boundary` is R, the largest step in the cone."""

    kernel: Kernel
    point: Iterate
    mu: float
    delta: float
    direction: NewtonDirection
    boundary: float

    @property
    def rank(self) -> int:
        return self.point.cone.rank

    @property
    def x(self) -> Vector:
        return self._in_cone(self.point.z)

    @property
    def s(self) -> Vector:
        return self._in_cone(self.point.w)

    @property
    def delta_x(self) -> Vector:
        return self._in_cone(self.direction.dz)

    @property
    def delta_s(self) -> Vector:
        return self._in_cone(self.direction.dw)

    def _in_cone(self, entries: Vector) -> Vector:
        """A copy, so that a user's rule cannot move the iterate."""
        return entries[len(entries) - self.point.cone.dim :].copy()

    def proximity(self, alpha: float) -> float:
        """Ψ after a step α."""
        point, direction = self.point.scaling.point, self.direction
        try:
            eigenvalues = self.point.cone.scaled_eigenvalues(
                point + alpha * direction.primal, point + alpha * direction.dual
            )
        except OutsideCone:
            return math.inf
        return float(self.kernel.psi(eigenvalues / math.sqrt(self.mu)).sum())


@dataclass(frozen=True)
class StepRules:
    """Each public method is a rule. γ is the share of R to go; the multiples lengthen a theory's step.

    For a P*(κ) matrix, the theory's steps are shorter by the factor 1 + 2κ.
    """

    gamma: float
    multiple: float
    multipliers: Sequence[float] = MULTIPLIERS
    kappa: float = 0.0

    def default(self, line: Line) -> float:
        return float(line.kernel.default_step(line.delta)) / (1 + 2 * self.kappa)

    def closed_form(self, line: Line) -> float:
        kernel = line.kernel
        step = derived_step(kernel) if kernel.step_formula is None else kernel.closed_form_step
        if isinstance(step, str):
            raise InputError(step)
        return float(step(line.delta)) / (1 + 2 * self.kappa)

    def scaled(self, line: Line) -> float:
        return min(self.multiple * self.default(line), self.gamma * line.boundary)

    def dynamic(self, line: Line) -> float:
        """The default step times p₁ if ‖Δx‖ ≥ n, p₂ if 1 ≤ ‖Δx‖ < n, and p₃ if ‖Δx‖ < 1."""
        (p1, p2, p3), length = self.multipliers, np.linalg.norm(line.delta_x)
        p = p1 if length >= line.rank else p2 if length >= 1 else p3
        return min(p * self.default(line), self.gamma * line.boundary)

    def backtracking(self, line: Line) -> float:
        """A multiple of the closed-form step, halved until it stays in the cone and lowers Ψ."""
        alpha, before = self.multiple * self.closed_form(line), line.proximity(0.0)
        for _ in range(HALVINGS):
            if math.isnan(alpha) or (alpha < line.boundary and line.proximity(alpha) < before):
                return alpha
            alpha /= 2
        return 0.0

    def full(self, line: Line) -> float:
        return 1.0

    def damped(self, line: Line) -> float:
        return self.gamma * min(1.0, line.boundary)

    def line_search(self, line: Line) -> float:
        from scipy.optimize import minimize_scalar  # slow to import, and the default method does without it

        unit, edge = min(line.boundary, 1.0), (1 + 1e-9) / line.boundary

        def step(u: float) -> float:
            """Maps the real line onto (0, R), so that a minimiser next to either end is found as exactly."""
            return float(1 / (edge + np.exp(OFFSET - u) / unit))

        def height(u: float) -> float:
            """Ψ on a scale that tames steep barriers, and still rises where they overflow."""
            psi = line.proximity(step(u))
            return math.asinh(psi) if psi < math.inf else 1000 + math.asinh(u)

        return step(
            minimize_scalar(height, (OFFSET, OFFSET + 2), options={"xtol": SEARCH_TOLERANCE / OFFSET}).x
        )

    def printed(self, line: Line) -> float:
        """The lesser of min −xᵢ/Δxᵢ and max −sᵢ/Δsᵢ, with 1 for the ratio of an entry that does not fall."""
        rates = map(line.point.scaling.rates, (line.direction.primal, line.direction.dual))
        primal, dual = (np.where(rate < 0, -1 / rate, 1.0) for rate in rates)
        return float(min(primal.min(), dual.max()))


StepRule = Callable[[Line], float]
STEP_RULES = tuple(name for name, rule in vars(StepRules).items() if callable(rule) and name[0] != "_")
PROVED_RULES = ("default", "closed_form")  # those that are proved to lower Ψ


def chosen_rule(
    step: str | StepRule,
    *,
    gamma: float,
    multiple: float,
    multipliers: Sequence[float] = MULTIPLIERS,
    kappa: float = 0.0,
) -> tuple[str, StepRule]:
    """The name and the function of a rule of STEP_RULES, or of the user's own."""
    if not (
        isinstance(multipliers, Sequence | np.ndarray)
        and len(multipliers) == 3
        and all(isinstance(p, Real) and 0 < float(p) < math.inf for p in multipliers)
    ):
        raise InputError(f"multipliers must be three positive numbers, not {multipliers!r:.60}")
    if isinstance(step, str) and step in STEP_RULES:
        return step, getattr(StepRules(gamma, multiple, multipliers, kappa), step)
    if not callable(step):
        raise InputError(f"unknown step rule {step!r:.60}; the rules are {', '.join(STEP_RULES)}")
    name = getattr(step, "__name__", type(step).__name__)

    def checked(line: Line) -> float:
        alpha = step(line)
        if not isinstance(alpha, Real) and not (isinstance(alpha, np.ndarray) and alpha.ndim == 0):
            raise InputError(f"the step rule {name} must return a number, not {alpha!r:.40}")
        return float(alpha)

    return name, checked
