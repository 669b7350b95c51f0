"""Second-order cones in Newton's system, without dense blocks and without cancellation.

With a = 2w₀² − 1, let T add 2w₀w̄/a times the head of a cone to its tail. Then TᵀHT is
diag(1/a, I + 2w̄w̄ᵀ)/η², and one more node, of the other sign, stands for the term of rank one. The matrix
stays quasi-definite, and the smallest eigenvalue of H has a diagonal entry to itself.
"""

import numpy as np

from kernelipm.cones import Indices, SecondOrder, SecondOrderScaling, Vector


class Shear:
    """Turns the system in K into one in TᵀKT with the extra nodes."""

    def __init__(self, cone: SecondOrder, at: slice, size: int, rows: Indices, columns: Indices) -> None:
        """Extends the pattern `rows`, `columns` of a matrix of order `size`."""
        self._at, self._size, self._given = at, size, len(rows)
        self._starts, self._dims = cone.starts[:-1], cone.simple_dims()
        self.heads = at.start + self._starts
        head_of = np.full(size, -1)
        head_of[at] = self.heads.repeat(self._dims)
        head_of[self.heads] = -1
        self._tails = np.flatnonzero(head_of >= 0)
        by_row = np.flatnonzero(head_of[rows] >= 0)
        rows, columns = (
            np.concatenate([rows, head_of[rows[by_row]]]),
            np.concatenate([columns, columns[by_row]]),
        )
        by_column = np.flatnonzero(head_of[columns] >= 0)
        self._copies = (by_row, rows[by_row]), (by_column, columns[by_column])
        extra = size + np.arange(len(self.heads)).repeat(self._dims - 1)
        self.rows = np.concatenate([rows, rows[by_column], extra])
        self.columns = np.concatenate([columns, head_of[columns[by_column]], self._tails])
        self._t = np.zeros(size)

    def update(self, scaling: SecondOrderScaling, values: Vector, diagonal: Vector) -> None:
        head, tail = scaling.w[self._starts], scaling.w.copy()
        tail[self._starts] = 0
        squares = np.add.reduceat(tail * tail, self._starts) + 1e-30
        a, eta_squared = 1 + 2 * squares, scaling.eta**2
        self._t[self._at] = tail * (2 * head / a).repeat(self._dims)
        diagonal[self._at] = (1 / eta_squared).repeat(self._dims)
        diagonal[self.heads] /= a
        diagonal[self._size :] = eta_squared / (2 * squares)
        used = self._given
        for originals, nodes in self._copies:
            np.multiply(values.take(originals), self._t.take(nodes), out=values[used : used + len(nodes)])
            used += len(nodes)
        values[used:] = (tail / np.sqrt(squares).repeat(self._dims))[self._tails - self._at.start]

    def extended(self, rhs: Vector) -> Vector:
        extended = np.concatenate([rhs, np.zeros(len(self.heads))])
        extended[self.heads] += np.add.reduceat(self._t[self._at] * rhs[self._at], self._starts)
        return extended

    def restricted(self, solution: Vector) -> Vector:
        solution[self._at] += self._t[self._at] * solution[self.heads].repeat(self._dims)
        return solution[: self._size]
