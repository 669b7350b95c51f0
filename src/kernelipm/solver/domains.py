"""A list of cones and boxes, gathered by kind so that nothing loops over its members."""

from copy import copy

import numpy as np
from scipy import sparse

from kernelipm.cones import (
    Box,
    Domain,
    Indices,
    MatrixCone,
    Orthant,
    RotatedSecondOrder,
    SecondOrder,
    Vector,
    consecutive,
)
from kernelipm.errors import InputError

MAX_MATRIX_ORDER = 2000
MAX_MATRIX_COORDINATES = 10_000_000


def require_room(listed: list[Domain]) -> None:
    """Raises InputError if the matrix cones are past the solver's limits."""
    matrices = [domain for domain in listed if isinstance(domain, MatrixCone)]
    if (order := max((cone.order for cone in matrices), default=0)) > MAX_MATRIX_ORDER:
        raise InputError(f"a matrix of order {order:,} is past the solver's limit of {MAX_MATRIX_ORDER:,}")
    if (dim := sum(cone.dim for cone in matrices)) > MAX_MATRIX_COORDINATES:
        raise InputError(
            f"the matrices have {dim:,} coordinates, past the solver's limit of {MAX_MATRIX_COORDINATES:,}"
        )


class Domains:
    """`boxed` marks the entries that only have `bounds`. The others are listed by the kind of their cone."""

    def __init__(self, listed: list[Domain]) -> None:
        require_room(listed)
        size = sum(domain.dim for domain in listed)
        lower, upper = np.full(size, -np.inf), np.full(size, np.inf)
        self.boxed = np.ones(size, dtype=bool)
        self.second_order_dims: list[int] = []
        second_order: list[int] = []
        rotated: list[int] = []
        matrices: dict[tuple[type[MatrixCone], int], list[Indices]] = {}
        for domain, at in zip(listed, consecutive(domain.dim for domain in listed), strict=True):
            if isinstance(domain, Box):
                lower[at], upper[at] = domain.lower, domain.upper
            elif isinstance(domain, Orthant) or (isinstance(domain, MatrixCone) and domain.order == 1):
                lower[at] = 0.0
            elif isinstance(domain, MatrixCone):
                matrices.setdefault((type(domain), domain.order), []).append(np.arange(at.start, at.stop))
                self.boxed[at] = False
            elif isinstance(domain, SecondOrder | RotatedSecondOrder):
                self.second_order_dims += domain.dims
                second_order += range(at.start, at.stop)
                if isinstance(domain, RotatedSecondOrder):
                    rotated += range(at.start, at.stop, domain.dims[0])
            else:
                raise InputError(f"the solver has no Newton system for the cone {domain!r:.40}")
        self.second_order = np.array(second_order, dtype=np.int64)
        self.rotated = np.array(rotated, dtype=np.int64)  # the first entry of each rotated cone
        self.boxed[self.second_order] = False
        self.matrices: list[tuple[MatrixCone, Indices]] = []
        for (kind, order), parts in matrices.items():
            entries = np.concatenate(parts)
            self.matrices.append((kind(order, len(entries) // kind(order).dim), entries))
        self._cones = [
            *self.matrices,
            *([(SecondOrder(self.second_order_dims), self.second_order)] if second_order else []),
        ]
        self._set_bounds(lower, upper)

    def with_bounds(self, lower: Vector, upper: Vector) -> "Domains":
        domains = copy(self)
        domains._set_bounds(lower, upper)
        return domains

    def restricted(self, kept: Indices, lower: Vector, upper: Vector) -> "Domains":
        """The entries `kept`, which include all that are in a cone, with these bounds on the others."""
        domains, lower, upper = copy(self), lower[kept], upper[kept]
        domains.boxed = self.boxed[kept]
        if self._cones:
            lower[~domains.boxed], upper[~domains.boxed] = -np.inf, np.inf
            domains.second_order, domains.rotated = map(kept.searchsorted, (self.second_order, self.rotated))
            domains.matrices = [(cone, kept.searchsorted(at)) for cone, at in self.matrices]
            domains._cones = [(cone, kept.searchsorted(at)) for cone, at in self._cones]
        domains._set_bounds(lower, upper)
        return domains

    def _set_bounds(self, lower: Vector, upper: Vector) -> None:
        self.bounds = lower, upper
        self._has_lower, self._has_upper = (np.isfinite(bound) | ~self.boxed for bound in self.bounds)
        self._finite = np.where(lower > -np.inf, lower, 0.0), np.where(upper < np.inf, upper, 0.0)

    @property
    def is_empty(self) -> bool:
        return bool((self.bounds[0] > self.bounds[1]).any())

    @property
    def recession_bounds(self) -> tuple[Vector, Vector]:
        lower, upper = self.bounds
        return np.where(lower > -np.inf, 0.0, lower), np.where(upper < np.inf, 0.0, upper)

    def excess(self, x: Vector, as_ray: bool = False) -> Vector:
        """x minus its nearest point in the set, or with `as_ray` in the set's recession cone."""
        lower, upper = self.recession_bounds if as_ray else self.bounds
        return self._with_cones(x, x - np.minimum(np.maximum(x, lower), upper))

    def dual_excess(self, y: Vector) -> Vector:
        """y minus the nearest vector whose inner product with the set is bounded below."""
        return self._with_cones(y, y * np.where(y > 0, ~self._has_lower, ~self._has_upper))

    def support(self, y: Vector) -> Vector:
        """The terms of the least value of yᵀx over the set, for y with no `dual_excess`."""
        return y * np.where(y > 0, *self._finite)

    def by_cone(self, sizes: Vector) -> Vector:
        """`sizes` with each simple cone's entries raised to the largest among them."""
        for cone, at in self._cones:
            dims = cone.simple_dims()
            sizes[at] = np.maximum.reduceat(sizes[at], np.cumsum(dims) - dims).repeat(dims)
        return sizes

    def _with_cones(self, x: Vector, excess: Vector) -> Vector:
        if not self._cones:
            return excess
        if not np.isfinite(x).all():
            return np.full(len(x), np.nan)
        x = rotate(x.copy(), self.rotated)
        for cone, at in self._cones:
            if cone.eigenvalues(x[at]).min() < 0:
                excess[at] = cone.map(lambda eigenvalues: np.minimum(eigenvalues, 0.0), x[at])
        return rotate(excess, self.rotated)


def rotate(x: Vector, heads: Indices) -> Vector:
    """(x₀, x₁) ← (x₀ + x₁, x₀ − x₁)/√2 in place, which maps rotated cones to plain ones and back."""
    if len(heads):
        first, second = x[heads] * 0.5**0.5, x[heads + 1] * 0.5**0.5
        x[heads], x[heads + 1] = first + second, first - second
    return x


def rotation(size: int, heads: Indices) -> sparse.csr_array:
    """The matrix of `rotate`."""
    diagonal, beside = np.ones(size), np.zeros(size - 1)
    diagonal[heads], diagonal[heads + 1], beside[heads] = 0.5**0.5, -(0.5**0.5), 0.5**0.5
    return sparse.diags_array([beside, diagonal, beside], offsets=[-1, 0, 1], format="csr")
