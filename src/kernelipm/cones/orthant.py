"""The nonnegative orthant: the algebra of vectors under the entrywise product."""

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones.base import (
    Cone,
    Indices,
    OutsideCone,
    Scaling,
    Spectral,
    Vector,
    checked_size,
    require_length,
)


class Orthant(Cone):
    """x ≥ 0 in `dim` dimensions."""

    def __init__(self, dim: int) -> None:
        self.dim = self.rank = checked_size(dim, "the dimension of an orthant", least=0)

    def __repr__(self) -> str:
        return f"Orthant({self.dim})"

    def identity(self) -> Vector:
        return np.ones(self.dim)

    def product(self, x: Vector, y: Vector) -> Vector:
        return x * y

    def spectral(self, x: Vector) -> Spectral:
        return Spectral(x, np.asarray)

    def scaling(self, x: Vector, s: Vector) -> "OrthantScaling":
        return OrthantScaling(x, self.scaled_eigenvalues(x, s))

    def scaled_eigenvalues(self, x: Vector, s: Vector) -> Vector:
        require_length(self.dim, x, s)
        eigenvalues = np.empty(self.dim)
        if _geometric_means(x, s, eigenvalues):
            raise OutsideCone
        return eigenvalues

    def simple_dims(self) -> Indices:
        return np.ones(self.dim, dtype=np.int64)

    def balanced(self, sizes: Vector) -> Vector:
        return sizes


class OrthantScaling(Scaling):
    """W = diag(w) with w = √(x/s)."""

    def __init__(self, x: Vector, point: Vector) -> None:
        self.w, self.point, self.eigenvalues = x / point, point, point

    def combine(self, values: Vector) -> Vector:
        return values

    def scale_primal(self, dx: Vector) -> Vector:
        return dx / self.w

    def scale_dual(self, ds: Vector) -> Vector:
        return ds * self.w

    def scale_duals(self, rows: Vector) -> Vector:
        return rows * self.w

    def unscale_primal(self, d: Vector) -> Vector:
        return d * self.w

    def unscale_dual(self, d: Vector) -> Vector:
        return d / self.w

    def divide(self, r: Vector) -> Vector:
        return r / self.point

    def rates(self, d: Vector) -> Vector:
        return d / self.point


@compiled
def _geometric_means(x: Vector, s: Vector, point: Vector) -> int:
    """Fills the scaled point, and counts the entries that are not positive."""
    outside = 0
    for i in range(len(x)):
        point[i] = np.sqrt(x[i] * s[i])
        outside += not ((x[i] > 0) & (point[i] > 0))
    return outside
