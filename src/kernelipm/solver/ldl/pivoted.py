"""An LU factorisation that chooses its pivots, for the matrices that defeat a fixed order.

Free variables beside dependent rows do that: whichever comes first has a pivot of zero, and a shift that
hides it from rounding also hides the matrix's small eigenvalues.
"""

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dnrm2

from kernelipm.cones import Indices, Vector
from kernelipm.solver.ldl.substitution import System

SHIFT = 1e-14
BALANCING_ROUNDS = 3
REFINEMENTS = 4


class Pivoted:
    def __init__(self, system: System, signs: Vector, pinned: Indices) -> None:
        """Raises RuntimeError if the matrix is singular even with its shift."""
        from scipy.sparse.linalg import splu  # slow to import, and seldom needed

        nodes = np.arange(len(signs))
        rows, columns = (
            np.concatenate([system.rows, system.columns, nodes]),
            np.concatenate([system.columns, system.rows, nodes]),
        )
        values = np.concatenate([system.values, system.values, system.diagonal])
        self._rows, self._columns, self._values = rows, columns, values
        self._units = units = np.ones(len(signs))
        for _ in range(BALANCING_ROUNDS):
            sizes = np.zeros(len(signs))
            np.maximum.at(sizes, rows, np.abs(values) * units[rows] * units[columns])
            units /= np.sqrt(np.where(sizes > 0, sizes, 1.0))
        scaled = values * units[rows] * units[columns]
        scaled[-len(signs) :] += SHIFT * signs
        scaled[len(scaled) - len(signs) + pinned] = signs[pinned]
        self._lu = splu(sparse.csc_array((scaled, (rows, columns))))

    def solve(self, rhs: Vector, tolerance: float) -> tuple[Vector, float]:
        """The solution and the norm of its residual."""
        x, residual, error = np.zeros(len(rhs)), rhs, np.inf
        for _ in range(REFINEMENTS):
            better = x + self._units * self._lu.solve(self._units * residual)
            residual = rhs - np.bincount(self._rows, self._values * better[self._columns])
            if not (size := dnrm2(residual)) < error / 2:
                break
            x, error = better, size
            if error <= tolerance:
                break
        return x, error
