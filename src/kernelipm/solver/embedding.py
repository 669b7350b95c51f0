"""The homogeneous self-dual embedding, which needs no start and proves infeasibility.

    w = Mz + qτ,   κ = −qᵀz − zᵀMz/τ,   with (τ, κ) one more pair of the orthant.

The residual r of these equations falls in step with the gap, as in Ye, Todd and Mizuno's embedding. So the
scaled directions of a linear problem are orthogonal, and Algorithm 1 runs as it does from a feasible start.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import daxpy

from kernelipm.cones import Vector
from kernelipm.solver.equilibration import equilibrate
from kernelipm.solver.newton import Iterate, NewtonDirection, NewtonSystem
from kernelipm.solver.path import Path, PathConclusion, Progress
from kernelipm.solver.residuals import Residuals
from kernelipm.solver.standard import Answer, StandardForm
from kernelipm.solver.termination import RAY, Termination
from kernelipm.solver.unreduced import Unreduced
from kernelipm.statuses import Status

FORCING = 1e-2  # the error that a Newton solve may add to the residual, relative to it
LEAST_MU = 1e-30
HUGE = 10.0
MAX_NULL_VECTORS = 5


class Response(NamedTuple):
    """The direction that doubles τ and keeps both the residual and the products, and rᵀdz along it."""

    dz: Vector
    dw: Vector
    slope: float


class Embedding(Path):
    def __init__(self, reduction: Unreduced, eps: float) -> None:
        self._reduction = reduction
        self._form = form = StandardForm(reduction.problem, homogeneous=True)
        equilibrate(form)
        self._newton = NewtonSystem(form)
        self._termination = Termination(form, self._newton.M, eps, reduction)
        centre = np.concatenate([np.zeros(form.free), form.cone.identity()])
        self.cone, self.start = form.cone, Iterate(form.cone, centre, centre)
        self._latest = Residuals(form, self._newton.M, self.start)
        self._response: Response | None = None
        self._factor_point: Iterate | None = None
        self._is_prepared = False

    def direction(self, point: Iterate, target: Vector) -> NewtonDirection:
        """Solves with τ held, then adds the multiple of the response to τ that makes rᵀdz = 0.

        That equation replaces the one for κ, to which it is equivalent, and is free of cancellation.
        """
        residuals, scaling, at = self._residuals(point), point.scaling, self._form.free
        response = self._responded(residuals)
        eta = -scaling.point.dot(target) / point.gap
        dz, dw = self._newton.solve(residuals.r, target, FORCING * residuals.norm * max(1.0, abs(eta)), eta)
        dz[at], dw[at] = 0.0, target[0] * math.sqrt(residuals.kappa / residuals.tau)
        growth = -residuals.r.dot(dz) / response.slope
        return point.direction(daxpy(response.dz, dz, a=growth), daxpy(response.dw, dw, a=growth))

    def finished(self, point: Iterate, mu: float) -> bool:
        if not self._is_prepared:
            self._is_prepared = True
            self._reconcile_equations()
            self._pin_dependent_entries()
            if self.cone.rank == 1:  # τ alone: a problem without inequalities is one linear system
                self._responded(self._latest)
                z, _ = self._newton.solve(-self._form.q, np.zeros(1), 0.0)
                z[self._form.free] = 1.0
                self._termination.consider_solution(z)
        self._termination.consider(self._residuals(point))
        return self._termination.is_finished or mu < LEAST_MU

    def progress(self, point: Iterate) -> Progress:
        return self._residuals(point).progress

    def answer(self, point: Iterate) -> Answer:
        return self._reduction.restored(self._form.answer(point.z, point.w, float(point.z[self._form.free])))

    def conclusion(self, point: Iterate, stop: Status | None) -> PathConclusion:
        """Rounding or a limit often ends a run that already holds an answer, so the answer comes first."""
        return self._termination.conclusion(self._residuals(point), stop or "inaccurate")

    def _residuals(self, point: Iterate) -> Residuals:
        if point is not self._latest.point:
            self._latest, self._response = Residuals(self._form, self._newton.M, point), None
        return self._latest

    def _factorised(self, point: Iterate) -> Residuals:
        residuals = self._residuals(point)
        if point is not self._factor_point:
            self._newton.update(point.scaling, residuals.balance, residuals.norm)
            self._factor_point = point
        return residuals

    def _responded(self, residuals: Residuals) -> Response:
        """The response to τ is the point itself plus a small correction, and only that is solved for."""
        if self._response is None:
            point, at = residuals.point, self._form.free
            self._factorised(point)
            dz, dw = self._newton.solve(residuals.r, -2 * point.scaling.point, FORCING * residuals.norm)
            slope = max(point.gap + float(residuals.r @ dz), residuals.tau * residuals.kappa)
            dz += point.z
            dw += point.w
            dz[at], dw[at] = residuals.tau, -residuals.kappa
            self._response = Response(dz, dw, slope)
        return self._response

    def _reconcile_equations(self) -> None:
        """Dependent equations that disagree leave Newton's system without a solution.

        A clear disagreement is a certificate. One as small as the data's rounding is projected out of q.
        """
        form, found = self._form, np.empty((0, self._form.size))
        while len(found) < MAX_NULL_VECTORS and (z := self._null_vector()) is not None:
            if abs(z @ form.q) <= 1e-15 * np.abs(form.q).max():
                return
            self._termination.consider_null_vector(z)
            found = np.vstack([found, z])
            form.q = form.q - np.linalg.lstsq(found, found @ form.q, rcond=1e-8)[0]
            self._latest, self._response = Residuals(form, self._newton.M, self.start), None

    def _null_vector(self) -> Vector | None:
        """On a system without a solution, the shifted factor returns a huge multiple of a null vector."""
        z = self._responded(self._latest).dz
        return self._purified(z.copy()) if np.abs(z).max() > HUGE * self._latest.norm else None

    def _pin_dependent_entries(self) -> None:
        """A dependent equation, or free variable, has a pivot of rounding noise, under which its entry of z
        would drift without bound. The start's matrix is conditioned well enough to tell them.

        They are held at 0, provided that a null vector through all of them confirms it.
        """
        self._factorised(self.start)
        if (matrix := self._newton.matrix) is None:
            return
        suspects = matrix.vanishing_pivots()
        matrix.pinned = suspects = suspects[suspects < self._form.free]
        if not len(suspects):
            return
        self._factor_point = self._response = None
        self._factorised(self.start)
        z = np.zeros(self._form.size)
        z[suspects] = 2 + np.sin(suspects)
        if self._purified(z) is None:
            matrix.pinned, self._factor_point = suspects[:0], None

    def _purified(self, z: Vector) -> Vector | None:
        """Projects z onto the null space of M on the free entries. None if little of z is left."""
        M, free = self._newton.M, self._form.free
        for _ in range(3):
            z[free:] = 0.0
            z -= self._newton.solve(M @ z, np.zeros(self.cone.dim), math.inf)[0]
        z[free:] = 0.0
        size = np.abs(z).max()
        return z / size if size > 0.5 and np.abs(M @ z).max() < 1e-12 * size else None


class ShortEmbedding(Embedding):
    """Ends as soon as τ seems to vanish. With a matrix M, a certificate would emerge only as √μ falls."""

    def finished(self, point: Iterate, mu: float) -> bool:
        residuals = self._residuals(point)
        return super().finished(point, mu) or residuals.tau < RAY * residuals.kappa


class InfeasiblePath(Embedding):
    """The infeasible-start method, for an M that is not monotone: τ stays 1, and a full step would leave
    no residual. It cannot prove that there is no solution."""

    def direction(self, point: Iterate, target: Vector) -> NewtonDirection:
        residuals = self._factorised(point)
        dz, dw = self._newton.solve(residuals.r, target, FORCING * residuals.norm)
        dz[self._form.free], dw[self._form.free] = 0.0, target[0] * math.sqrt(residuals.kappa)
        return point.direction(dz, dw)
