"""Termination in the embedding: which points to check, the best answer so far, and when to give up."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kernelipm.cones import Vector
from kernelipm.solver.check import UNMEASURED, Check, Optimality
from kernelipm.solver.newton import Iterate
from kernelipm.solver.path import PathConclusion, acceptable
from kernelipm.solver.products import Operator
from kernelipm.solver.rays import DOUBT, is_doubtful
from kernelipm.solver.residuals import Residuals
from kernelipm.solver.standard import Answer, StandardForm
from kernelipm.solver.unreduced import Unreduced
from kernelipm.statuses import Status

RAY = 1e-4  # a point with τ/κ below this may be a certificate
CERTIFICATE = 100.0  # a certificate must be this much more exact than a solution
LOOSEST_CERTIFICATE = 1e-8  # whatever eps is
PATIENCE = 4  # checks without progress, once the answer is acceptable
LONG_PATIENCE = 20
NEARLY, CRAWL = 20.0, 3.0  # within NEARLY·eps, a run ends at a step that gains less than a factor CRAWL


class Candidate(NamedTuple):
    error: float
    status: Status
    answer: Answer
    measures: Optimality


class Termination:
    def __init__(self, form: StandardForm, M: Operator, eps: float, reduction: Unreduced) -> None:
        self._form, self._M, self._eps, self._check = form, M, eps, Check(reduction.original)
        self._restored = reduction.restored
        self._best: Candidate | None = None
        self._doubtful: Candidate | None = None  # a certificate to fall back on, with a warning
        self._confirmed: Status | None = None  # what a certificate has shown beyond doubt
        self._error = self._milestone = math.inf
        self._latest: Residuals | None = None
        self._postponed: Iterate | None = None
        self._idle, self._crawling = 0, False

    @property
    def is_finished(self) -> bool:
        patience = PATIENCE if self._error <= acceptable(self._eps) else LONG_PATIENCE
        return self._error <= self._eps * (NEARLY if self._crawling else 1) or self._idle >= patience

    def consider(self, residuals: Residuals) -> None:
        previous, self._latest = self._latest, residuals
        if residuals is previous:
            return
        candidates = []
        if self._may_be_ray(residuals):
            candidates += self._certificates(residuals.point.z, residuals.point.w)
        gap = residuals.relative_gap
        if gap <= 10 * acceptable(self._eps):
            # The check costs as much as a step, so it waits while the gap is still falling fast.
            if gap > 3 * self._eps and previous is not None and gap < previous.relative_gap / 4:
                self._postponed = residuals.point
            else:
                candidates.append(self._solution(residuals.point.z, residuals.point.w))
        self._idle += bool(candidates)
        before = self._error
        for candidate in candidates:
            self._keep(candidate)
        self._crawling = self._error > before / CRAWL

    def consider_solution(self, z: Vector) -> None:
        """Checks z as a solution, where τ = 1 and w = 0."""
        self._keep(self._solution(z, np.zeros(len(z))))

    def consider_null_vector(self, z: Vector) -> None:
        """If Mz = 0 on the free entries alone, z or −z proves that the equations contradict one another."""
        for sign in (1.0, -1.0):
            for candidate in self._certificates(sign * z, np.zeros(len(z))):
                if candidate.error <= acceptable(self._eps):
                    self._keep(candidate)

    def conclusion(self, last: Residuals, otherwise: Status) -> PathConclusion:
        self.consider(last)
        if self._error > self._eps and self._postponed is not None:
            self._keep(self._solution(self._postponed.z, self._postponed.w))
        best = self._best
        proved = best is not None and best.error <= acceptable(self._eps)
        if not proved and self._doubtful is not None:
            return PathConclusion(
                self._doubtful.status, self._doubtful.answer, UNMEASURED, math.nan, (DOUBT,)
            )
        if best is None or not (proved or best.status == "optimal"):
            best = self._solution(last.point.z, last.point.w)
        gap = abs(best.measures.objective - best.measures.dual_objective)
        status = best.status if proved else otherwise
        return PathConclusion(status, best.answer, best.measures, gap)

    def _may_be_ray(self, residuals: Residuals) -> bool:
        """Without Q, κ stands for −qᵀz. Rounding can take κ to 0 alone, so both are asked."""
        tau, form = residuals.tau, self._form
        if tau < RAY * residuals.kappa:
            return True
        return tau < RAY and not form.is_quadratic and tau < -RAY * float(form.q @ residuals.point.z)

    def _keep(self, candidate: Candidate) -> None:
        """The run goes on past a doubtful certificate, which firms up or gives way to a solution."""
        error, status, answer, _ = candidate
        if status != "optimal" and error <= acceptable(self._eps) and status != self._confirmed:
            if is_doubtful(self._check.problem, status, answer):
                self._doubtful = candidate
                return
            self._confirmed = status
        if candidate.error < 0.9 * self._milestone:
            self._idle, self._milestone = 0, candidate.error
        if candidate.error < self._error:
            self._best, self._error = candidate, candidate.error

    def _solution(self, z: Vector, w: Vector) -> Candidate:
        answer = self._restored(self._form.answer(z, w, float(z[self._form.free])))
        measures = self._check.optimality(answer)
        return Candidate(measures.error, "optimal", answer, measures)

    def _certificates(self, z: Vector, w: Vector) -> list[Candidate]:
        """A certificate must also hold in the equilibrated units, where no large coefficient can fake it."""
        form, check = self._form, self._check
        ray, imbalance = self._restored(form.answer(z, w, 0.0), as_ray=True), np.abs(w - self._M @ z)
        imbalance[form.free] = 0.0
        errors: dict[Status, float] = {}
        kinds: list[tuple[Status, Callable[[Answer], float], np.ndarray]] = [
            ("primal_infeasible", check.primal_infeasibility, form.sides < 0),
            ("dual_infeasible", check.dual_infeasibility, form.sides > 0),
        ]
        for status, error, own in kinds:
            if (value := -float(form.q[own] @ z[own])) > 0:
                errors[status] = max(error(ray), imbalance[~own].max(initial=0.0) / value)
        weight = max(CERTIFICATE, acceptable(self._eps) / LOOSEST_CERTIFICATE)
        return [Candidate(weight * error, status, ray, UNMEASURED) for status, error in errors.items()]
