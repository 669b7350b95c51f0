"""A dense QR factorisation for the last steps of an ill-conditioned conic problem.

With all cones on one side and only free entries on the other, Newton's system reduces to GᵀG, where G is the
scaled constraint matrix. Forming GᵀG loses twice the digits that factorising G does.
"""

import numpy as np
from scipy.linalg import blas, lapack

from kernelipm.cones import Scaling, Vector
from kernelipm.deadline import mind_deadline
from kernelipm.solver.standard import StandardForm

MAX_ENTRIES = 10_000_000
MAX_MULTIPLICATIONS = 6e9
ROWS_AT_ONCE, PANEL = 64, 48
RIDGE = 1e-16  # for dependent constraints


class SquareRoot:
    cone_count = 0  # every cone is eliminated

    def __init__(self, form: StandardForm) -> None:
        self.size = form.free
        self._constraints = np.zeros((form.free, form.cone.dim))
        free, conic = np.minimum(form.rows, form.columns), np.maximum(form.rows, form.columns)
        self._constraints[free, conic - form.free] = form.values

    @staticmethod
    def suits(form: StandardForm) -> bool:
        free, dim = form.free, form.cone.dim
        sides = form.sides[free + form.homogeneous :]
        separate = (sides == sides[-1]).all() and (form.sides[:free] == -sides[-1]).all()
        small = 0 < free * dim <= MAX_ENTRIES and free * free * dim <= MAX_MULTIPLICATIONS
        return bool(separate and small and not form.problem.Q.nnz)

    def update(self, scaling: Scaling, balance: float, residual: float) -> None:
        height, width = self._constraints.shape
        stacked = np.zeros((height, width + height))  # Gᵀ beside a ridge
        for at in range(0, height, ROWS_AT_ONCE):
            mind_deadline()
            rows = slice(at, at + ROWS_AT_ONCE)
            stacked[rows, :width] = scaling.scale_duals(self._constraints[rows])
        norms = np.sqrt(np.einsum("ij,ij->i", stacked, stacked))
        np.fill_diagonal(stacked[:, width:], np.where(norms > 0, RIDGE * norms, 1.0))
        factor, _, _ = lapack.dgeqrt(min(height, PANEL), stacked.T, overwrite_a=True)
        self._R = np.asfortranarray(factor[:height])

    def solve(self, rhs: Vector, tolerance: float) -> Vector:
        return blas.dtrsv(self._R, blas.dtrsv(self._R, rhs, trans=1))
