"""A central path to follow: where it starts, its Newton directions, and when it has led to an answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kernelipm.cones import Cone, OutsideCone, Vector
from kernelipm.errors import InputError
from kernelipm.solver.arrays import as_vector
from kernelipm.solver.check import Check, Optimality
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.newton import Iterate, NewtonDirection, NewtonSystem
from kernelipm.solver.problem import Problem
from kernelipm.solver.standard import Answer, StandardForm
from kernelipm.statuses import Status

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

ACCEPTABLE = 1e-6


def acceptable(eps: float) -> float:
    """The error that an answer may have if the method ends before it reaches eps."""
    return max(ACCEPTABLE, 10 * eps)


class Progress(NamedTuple):
    objective: float = nan
    primal_residual: float = nan
    dual_residual: float = nan


class PathConclusion(NamedTuple):
    status: Status
    answer: Answer
    measures: Optimality
    gap: float
    warnings: tuple[str, ...] = ()
    completed: bool = True


class Path(ABC):
    cone: Cone
    start: Iterate

    @abstractmethod
    def direction(self, point: Iterate, target: Vector) -> NewtonDirection:
        """The Newton direction whose scaled parts add up to `target`."""

    @abstractmethod
    def finished(self, point: Iterate, mu: float) -> bool:
        """Whether to stop at this point, which is close to the path at μ."""

    @abstractmethod
    def answer(self, point: Iterate) -> Answer:
        """The point in the problem's own variables."""

    @abstractmethod
    def conclusion(self, point: Iterate, stop: Status | None) -> PathConclusion:
        """The best answer after this last point, and what it is. `stop` says why the loop did not finish."""

    def fused_step(self, point: Iterate, kernel: Kernel) -> tuple[Iterate, float] | None:
        """The next point of the predictor-corrector method and the step to it, if there is a quicker way."""
        return None

    def progress(self, point: Iterate) -> Progress:
        return Progress()


class FeasiblePath(Path):
    """The papers' path, from a given start. Whatever residuals the start has stay as they are."""

    def __init__(self, problem: Problem, start: Any, eps: float, strict: bool) -> None:
        self._eps, self._strict = eps, strict
        answer = _checked_start(problem, start)
        self._form = StandardForm(problem, homogeneous=False)
        self.cone, self.check = self._form.cone, Check(problem)
        try:
            self.start = Iterate(self.cone, *self._form.point(answer))
        except OutsideCone:
            x = self._form.point(answer)[0][self._form.free :]
            name = "s" if self.cone.eigenvalues(x).min() > 0 else "x"
            raise InputError(f"the start's {name} is outside the cone or on its boundary") from None
        self._newton = NewtonSystem(self._form)
        self._no_residual = np.zeros(self._form.size)

    def direction(self, point: Iterate, target: Vector) -> NewtonDirection:
        self._newton.update(point.scaling)
        return point.direction(*self._newton.solve(self._no_residual, target, 0.0))

    def finished(self, point: Iterate, mu: float) -> bool:
        return self.cone.rank * mu <= self._eps if self._strict else self.cone.rank * mu < self._eps

    def answer(self, point: Iterate) -> Answer:
        return self._form.answer(point.z, point.w, 1.0)

    def conclusion(self, point: Iterate, stop: Status | None) -> PathConclusion:
        answer = self.answer(point)
        measures = self.check.optimality(answer)
        verdict: Status = "optimal" if measures.error <= acceptable(self._eps) else "inaccurate"
        return PathConclusion(stop or verdict, answer, measures, point.gap)


def _checked_start(problem: Problem, start: Any) -> Answer:
    if isinstance(problem, Complementarity):
        if not isinstance(start, tuple | list) or len(start) != 2:
            raise InputError("the start of a complementarity problem must be two vectors (x, s)")
        start = start[0], (), start[1]
    if not isinstance(start, tuple | list) or len(start) != 3:
        raise InputError("a start must be three vectors (x, y, s)")
    (lower, upper), boxed = problem.variable_domains.bounds, problem.variable_domains.boxed
    if (
        lower[boxed].any()
        or (upper < np.inf).any()
        or any(bound.any() for bound in problem.row_domains.bounds)
    ):
        raise InputError("a start needs the standard form: cones on all variables, and equations on all rows")
    lengths = len(problem.c), len(problem.b), len(problem.c)
    return Answer(
        *(as_vector(v, f"the start's {name}", k) for v, name, k in zip(start, "xys", lengths, strict=True))
    )
