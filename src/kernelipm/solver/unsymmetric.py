"""Newton's matrix M + S/X of a complementarity problem that is no convex QP, by LU with pivoting."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.linalg import lapack, lu_solve

from kernelipm.cones import OrthantScaling, Scaling, Vector
from kernelipm.deadline import mind_deadline
from kernelipm.solver.standard import StandardForm

DENSE_SHARE = 0.05  # with more nonzeros than this, the factor is likely to be dense
DENSE_ORDER = 100  # up to this order, a sparse factor saves less than its set-up costs


class Unsymmetric:
    """Takes the place of `Kkt`. There is one cone, the orthant, and there are no free entries."""

    cone_count = 1

    def __init__(self, form: StandardForm) -> None:
        self.size = n = form.size
        self.M = sparse.csr_array((2 * form.values, (form.rows, form.columns)), (n, n))
        self._row_sizes = abs(self.M).max(axis=1).toarray().ravel()
        if n <= DENSE_ORDER or self.M.nnz > DENSE_SHARE * n * n:
            self.M = self.M.toarray(order="F")

    def update(self, scaling: Scaling, balance: float, residual: float) -> None:
        """Raises LinAlgError if the matrix is singular, which a P*(κ) matrix M rules out."""
        assert isinstance(scaling, OrthantScaling)
        mind_deadline()
        self._diagonal = 1 / (scaling.w * scaling.w)
        self._units = units = 1 / (self._row_sizes + self._diagonal)  # so that pivoting compares like rows
        if sparse.issparse(self.M):
            from scipy.sparse.linalg import splu  # slow to import

            matrix = sparse.diags_array(units) @ (self.M + sparse.diags_array(self._diagonal))
            try:
                self._solve = splu(sparse.csc_array(matrix)).solve
            except RuntimeError:
                raise np.linalg.LinAlgError from None
        else:
            matrix = self.M * units[:, None]
            matrix[np.diag_indices(self.size)] += units * self._diagonal
            factor, pivots, zero_pivot = lapack.dgetrf(matrix, overwrite_a=True)
            if zero_pivot:
                raise np.linalg.LinAlgError
            self._solve = partial(lu_solve, (factor, pivots), check_finite=False)

    def solve(self, rhs: Vector, tolerance: float) -> Vector:
        """The solution of (M + S/X)d = rhs, refined once if its residual is above the tolerance."""
        d: Vector = self._solve(self._units * rhs)
        residual = rhs - self.M @ d - self._diagonal * d
        return d + self._solve(self._units * residual) if np.linalg.norm(residual) > tolerance else d
