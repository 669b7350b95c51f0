"""A product of real matrix cones of any orders, whose every operation is one compiled call."""

from collections.abc import Sequence

import numpy as np

from kernelipm.cones import (
    Matrices,
    OutsideCone,
    Product,
    Scaling,
    Spectral,
    Symmetric,
    Vector,
    consecutive,
    require_length,
)
from kernelipm.deadline import mind_deadline
from kernelipm.solver.semidefinite import loops
from kernelipm.solver.semidefinite.boundary import least_eigenvalue
from kernelipm.solver.semidefinite.lapack import argument_space


class SymmetricBlocks(Product):
    def __init__(self, stacks: Sequence[Symmetric]) -> None:
        super().__init__(stacks)
        self.stacks = stacks
        orders = np.array([stack.order for stack in stacks]).repeat([stack.count for stack in stacks])
        table, largest = np.zeros((len(orders) + 1, 4), np.int64), int(orders.max())
        table[:-1, 0] = orders
        table[1:, 1:] = np.column_stack([orders * (orders + 1) // 2, orders**2, orders]).cumsum(axis=0)
        self.matrix_entries = int(table[-1, 2])
        self.layout = table, argument_space(largest), np.empty((5, 2 * largest**2 + 70 * largest))
        # The two eigenvalues that belong to each coordinate.
        places = [
            (at.start + stack.order * np.arange(stack.count)[:, None] + np.array(stack.basis[:2])[:, None])
            for stack, at in zip(stacks, self.ranks, strict=True)
        ]
        self.left, self.right = np.hstack([part.reshape(2, -1) for part in places])
        self._diagonal = (self.left == self.right).nonzero()[0]

    def diagonal(self, values: Vector) -> Vector:
        x = np.zeros(self.dim)
        x[self._diagonal] = values
        return x

    def congruence(self, factors: Vector, turn: bool, x: Vector) -> Vector:
        """FXFᵀ, or FᵀXF, for each of the elements in x."""
        mind_deadline()
        require_length(len(x) // self.dim * self.dim, x)
        out = np.empty(len(x))
        loops.congruence(*self.layout, factors, turn, x, out)
        return out

    def product(self, x: Vector, y: Vector) -> Vector:
        require_length(self.dim, x, y)
        out = np.empty(self.dim)
        loops.product(*self.layout, x, y, out)
        return out

    def spectral(self, x: Vector) -> Spectral:
        require_length(self.dim, x)
        eigenvalues, frames = np.empty(self.rank), np.empty(self.matrix_entries)
        if not loops.decompose(*self.layout, x, eigenvalues, frames):
            raise np.linalg.LinAlgError
        return Spectral(eigenvalues, lambda values: self.congruence(frames, False, self.diagonal(values)))

    def scaling(self, x: Vector, s: Vector) -> "BlockScaling":  # type: ignore[override]
        require_length(self.dim, x, s)
        return BlockScaling(self, x, s)


class BlockScaling(Scaling):
    """`MatrixScaling`, for all blocks at once."""

    def __init__(self, cone: SymmetricBlocks, x: Vector, s: Vector) -> None:
        self.cone, self.eigenvalues = cone, np.empty(cone.rank)
        self._R, self._R_inverse = np.empty(cone.matrix_entries), np.empty(cone.matrix_entries)
        if not loops.nesterov_todd(*cone.layout, x, s, self.eigenvalues, self._R, self._R_inverse):
            raise OutsideCone
        self.point = cone.diagonal(self.eigenvalues)
        left, right = self.eigenvalues[cone.left], self.eigenvalues[cone.right]
        self._mean, self._geometric_mean = (left + right) / 2, np.sqrt(left * right)

    def scaling_points(self) -> list[Matrices]:
        """RRᵀ for each stack."""
        stacks, points = self.cone.stacks, []
        for stack, at in zip(stacks, consecutive(each.count * each.order**2 for each in stacks), strict=True):
            turned = self._R[at].reshape(stack.count, stack.order, stack.order)
            points.append(turned.swapaxes(1, 2) @ turned)
        return points

    def combine(self, values: Vector) -> Vector:
        return self.cone.diagonal(values)

    def scale_primal(self, dx: Vector) -> Vector:
        return self.cone.congruence(self._R_inverse, True, dx)

    def scale_dual(self, ds: Vector) -> Vector:
        return self.cone.congruence(self._R, True, ds)

    def scale_duals(self, rows: Vector) -> Vector:
        return self.scale_dual(rows.ravel()).reshape(rows.shape)

    def unscale_primal(self, d: Vector) -> Vector:
        return self.cone.congruence(self._R, False, d)

    def unscale_dual(self, d: Vector) -> Vector:
        return self.cone.congruence(self._R_inverse, False, d)

    def divide(self, r: Vector) -> Vector:
        return r / self._mean

    def rates(self, d: Vector) -> Vector:
        return self.cone.eigenvalues(d / self._geometric_mean)

    def max_step(self, d: Vector, limit: float = np.inf) -> float:
        least = least_eigenvalue(
            *self.cone.layout, d / self._geometric_mean, -1 / limit if limit else -np.inf
        )
        return np.inf if least >= 0 else -1 / least
