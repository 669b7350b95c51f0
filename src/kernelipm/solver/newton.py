"""Points, directions and the Newton system that all methods share."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dnrm2

from kernelipm.cones import Cone, Orthant, OrthantScaling, Scaling, Vector
from kernelipm.solver import linear
from kernelipm.solver.complementarity import is_unsymmetric
from kernelipm.solver.kkt import Kkt
from kernelipm.solver.ldl import QuasiDefinite
from kernelipm.solver.products import Operator, SignedSymmetric
from kernelipm.solver.square_root import SquareRoot
from kernelipm.solver.standard import StandardForm
from kernelipm.solver.unsymmetric import Unsymmetric

PLAIN_ROUNDS, CONJUGATE_ROUNDS = 5, 12
ROUNDING = 1e-13


class NewtonDirection(NamedTuple):
    """The changes of z and w, and the same in the scaled space: W⁻¹dz and Wᵀdw on the cone's entries."""

    dz: Vector
    dw: Vector
    primal: Vector
    dual: Vector
    boundary: float  # the largest step that stays in the cone


class Iterate:
    """An iterate and its scaling. Raises OutsideCone unless it is interior."""

    def __init__(self, cone: Cone, z: Vector, w: Vector) -> None:
        self.cone, self.z, self.w = cone, z, w
        self._free = len(z) - cone.dim
        self.scaling = cone.scaling(z[self._free :], w[self._free :])
        self.gap = float(self.scaling.eigenvalues @ self.scaling.eigenvalues)

    def direction(self, dz: Vector, dw: Vector) -> NewtonDirection:
        scaling = self.scaling
        if type(scaling) is OrthantScaling:
            primal, dual = np.empty(self.cone.dim), np.empty(self.cone.dim)
            boundary = linear.scaled_changes(dz, dw, scaling.w, scaling.point, primal, dual)
        else:
            primal, dual = scaling.scale_primal(dz[self._free :]), scaling.scale_dual(dw[self._free :])
            boundary = scaling.max_step(dual, scaling.max_step(primal))
        return NewtonDirection(dz, dw, primal, dual, boundary)

    def moved(self, direction: NewtonDirection, alpha: float) -> "Iterate":
        return Iterate(self.cone, self.z + alpha * direction.dz, self.w + alpha * direction.dw)


class NewtonSystem:
    """Solves for dz and dw, with dw = 0 on the free entries:

    M·dz − dw = residual,    W⁻¹dz + Wᵀdw = target.
    """

    def __init__(self, form: StandardForm) -> None:
        self._form = form
        self._kkt: Kkt | SquareRoot | Unsymmetric
        self.M: Operator
        if is_unsymmetric(form.problem):
            self._kkt = Unsymmetric(form)
            self.M = self._kkt.M
        else:
            self._kkt = Kkt(form)
            M = SignedSymmetric(form.rows, form.columns, form.values, form.sides)
            # From a start, sums keep their order: the count of a run can hang on the last bit.
            self.M = M if form.homogeneous or isinstance(form.cone, Orthant) else M.by_rows()

    def update(self, scaling: Scaling, balance: float = 1.0, residual: float = 0.0) -> None:
        """Factorises. `balance` is the size of the primal entries over that of the dual ones."""
        self._scaling, self._parts = scaling, list(zip(self._form.slices, scaling.factors, strict=True))
        self._kkt.update(scaling, balance, residual)
        self._scaled_for: Vector | None = None

    @property
    def matrix(self) -> QuasiDefinite | None:
        """The sparse factor, for compiled code, unless it has been given up."""
        return self._kkt.matrix if isinstance(self._kkt, Kkt) else None

    def solve(
        self, residual: Vector, target: Vector, tolerance: float, weight: float = 1.0
    ) -> tuple[Vector, Vector]:
        """For `weight` times the residual. `tolerance` is the error that the first equation may keep."""
        form, scaling = self._form, self._scaling
        if type(scaling) is OrthantScaling and isinstance(self._kkt, Kkt):
            rhs = dw = np.empty(form.size)
            linear.right_side(weight, residual, target, scaling.w, form.sides, rhs)
            dz = self._kkt.matrix.solve(rhs, tolerance)
            linear.dual_change(dz, target, scaling.w, dw)
            return dz, dw
        target = np.concatenate([np.zeros(form.free), target])
        dz, error = self._solve_for_z(residual, weight, target, tolerance)
        if error > tolerance > 0 and isinstance(self._kkt, Kkt) and SquareRoot.suits(form):
            self._kkt = SquareRoot(form)
            self.update(self._scaling)
            dz, _ = self._solve_for_z(residual, weight, target, tolerance)
        # W blurs the small eigenvalues of the curved cones, so their dw comes from the first equation.
        dw = self.M @ dz - weight * residual
        dw[: form.free] = 0.0
        if isinstance(form.cones[0], Orthant):
            at, factor = self._parts[0]
            dw[at] = factor.unscale_dual(target[at] - factor.scale_primal(dz[at]))
        return dz, dw

    def _solve_for_z(
        self, residual: Vector, weight: float, target: Vector, tolerance: float
    ) -> tuple[Vector, float]:
        """dz, and the error that the elimination of cones has left."""
        kkt = self._kkt
        kept, eliminated = self._parts[: kkt.cone_count], self._parts[kkt.cone_count :]
        rhs = weight * residual
        for at, factor in kept:
            rhs[at] += factor.unscale_dual(target[at])
        if not eliminated:
            return kkt.solve(rhs, tolerance), 0.0
        dz = np.zeros(len(rhs))
        if residual is not self._scaled_for:  # the solves of one step share their residual
            self._scaled_for = residual
            self._scaled = [factor.scale_dual(residual[at]) for at, factor in eliminated]
        for (at, factor), scaled in zip(eliminated, self._scaled, strict=True):
            dz[at] = factor.unscale_primal(target[at] + weight * scaled)
        return self._refined(dz, (rhs - self.M @ dz)[: kkt.size], tolerance)

    def _refined(self, dz: Vector, rhs: Vector, tolerance: float) -> tuple[Vector, float]:
        """Refines against W itself, which the Schur complement only rounds.

        Without a start, later rounds are conjugate residuals, which still gain where plain ones diverge.
        """
        conjugate, error, slow_rounds = self._form.homogeneous, math.inf, 0
        tolerance = max(tolerance, ROUNDING * dnrm2(rhs)) if len(rhs) else math.inf
        earlier: list[tuple[Vector, Vector]] = []
        for _ in range(CONJUGATE_ROUNDS if conjugate else PLAIN_ROUNDS):
            step, remainder = self._correction(rhs, tolerance)
            if conjugate and error < math.inf:
                image = rhs - remainder
                for other_step, other_image in earlier:
                    overlap = (image @ other_image) / (other_image @ other_image)
                    step, image = step - overlap * other_step, image - overlap * other_image
                earlier.append((step, image))
                length = (rhs @ image) / (image @ image)
                step, remainder = length * step, rhs - length * image
            rhs, previous, error = remainder, error, math.sqrt(remainder @ remainder)
            if not error <= previous:
                return dz, previous
            dz += step
            slow_rounds += error > previous / 2
            if error <= tolerance or slow_rounds == (2 if conjugate else 1):
                break
        return dz, error

    def _correction(self, rhs: Vector, tolerance: float) -> tuple[Vector, Vector]:
        """The change of dz that the factor gives for this right side, and what it leaves of it."""
        kkt, step = self._kkt, np.zeros(self._form.size)
        step[: kkt.size] = kkt.solve(rhs, tolerance)
        image = self.M @ step
        for at, factor in self._parts[kkt.cone_count :]:
            step[at] = -factor.unscale_primal(factor.scale_dual(image[at]))
        remainder = rhs - (self.M @ step)[: kkt.size]
        for at, factor in self._parts[: kkt.cone_count]:
            remainder[at] -= factor.unscale_dual(factor.scale_primal(step[at]))
        return step, remainder
