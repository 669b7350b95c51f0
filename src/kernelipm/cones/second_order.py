"""Second-order cones x₀ ≥ ‖x̄‖, any number of them as one batch.

The textbook product (xᵀy, x₀ȳ + y₀x̄) has tr(x∘y) = 2xᵀy. Dividing it by √2 gives an isomorphic algebra with
the same cone and tr(x∘y) = xᵀy. Its identity is (√2, 0) and its eigenvalues are (x₀ ± ‖x̄‖)/√2.

In the compiled loops, cone k holds the entries from starts[k] up to starts[k + 1].
"""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from kernelipm.compiled import allocating, inner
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
from kernelipm.errors import InputError

ROOT2 = 2**0.5


class SecondOrder(Cone):
    """`count` cones of dimension `dim`, or one cone for each entry if `dim` is a sequence."""

    def __init__(self, dim: int | Sequence[int], count: int = 1) -> None:
        dims = dim if isinstance(dim, Sequence | np.ndarray) else [dim]
        self.dims = [checked_size(each, "the dimension of a second-order cone", least=2) for each in dims]
        if not self.dims:
            raise InputError("a list of dimensions of second-order cones needs at least one")
        self.dims *= checked_size(count, "the number of cones")
        self.dim, self.rank = sum(self.dims), 2 * len(self.dims)

    def __repr__(self) -> str:
        if len(set(self.dims)) == 1:
            return f"{type(self).__name__}({self.dims[0]}, count={len(self.dims)})"
        return f"{type(self).__name__}({self.dims})"

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum([0, *self.dims])

    def identity(self) -> Vector:
        e = np.zeros(self.dim)
        e[self.starts[:-1]] = ROOT2
        return e

    def product(self, x: Vector, y: Vector) -> Vector:
        require_length(self.dim, x, y)
        return _product(self.starts, x, y)

    def spectral(self, x: Vector) -> Spectral:
        require_length(self.dim, x)
        return Spectral(_eigenvalues(self.starts, x), partial(_in_frame, self.starts, x))

    def scaling(self, x: Vector, s: Vector) -> "SecondOrderScaling":
        require_length(self.dim, x, s)
        return SecondOrderScaling(self.starts, x, s)

    def simple_dims(self) -> Indices:
        return np.diff(self.starts)

    def balanced(self, sizes: Vector) -> Vector:
        return np.maximum.reduceat(sizes, self.starts[:-1]).repeat(self.simple_dims())


class SecondOrderScaling(Scaling):
    """W = η·B(w), where B(w) is the Lorentz boost that takes (1, 0) to w, and w₀² − ‖w̄‖² = 1."""

    def __init__(self, starts: Indices, x: Vector, s: Vector) -> None:
        self.starts = starts
        self.w, self.eta, self.point = _nesterov_todd(starts, x, s)
        self.eigenvalues = _eigenvalues(starts, self.point)
        if not self.eigenvalues.min() > 0:
            raise OutsideCone

    def combine(self, values: Vector) -> Vector:
        return _in_frame(self.starts, self.point, values)

    def scale_primal(self, dx: Vector) -> Vector:
        require_length(len(self.point), dx)
        return _boost(self.starts, self.w, 1 / self.eta, -1.0, dx)

    def scale_dual(self, ds: Vector) -> Vector:
        require_length(len(self.point), ds)
        return _boost(self.starts, self.w, self.eta, 1.0, ds)

    def unscale_primal(self, d: Vector) -> Vector:
        return self.scale_dual(d)

    def unscale_dual(self, d: Vector) -> Vector:
        return self.scale_primal(d)

    def divide(self, r: Vector) -> Vector:
        require_length(len(self.point), r)
        return _divide(self.starts, self.point, self.eigenvalues, r)

    def rates(self, d: Vector) -> Vector:
        require_length(len(self.point), d)
        return _rates(self.starts, self.point, self.eigenvalues, d)


def _in_frame(starts: Indices, x: Vector, values: Vector) -> Vector:
    require_length(2 * (len(starts) - 1), values)
    return _combine(starts, x, values)


@inner
def _tail_dot(x: Vector, y: Vector, head: int, end: int) -> float:
    total = 0.0
    for i in range(head + 1, end):
        total += x[i] * y[i]
    return total


@allocating
def _product(starts: Indices, x: Vector, y: Vector) -> Vector:
    out = np.empty(len(x))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        out[head] = (x[head] * y[head] + _tail_dot(x, y, head, end)) / ROOT2
        for i in range(head + 1, end):
            out[i] = (x[head] * y[i] + y[head] * x[i]) * (1 / ROOT2)
    return out


@allocating
def _divide(starts: Indices, x: Vector, eigenvalues: Vector, r: Vector) -> Vector:
    out = np.empty(len(x))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        determinant = eigenvalues[2 * k] * eigenvalues[2 * k + 1]
        out[head] = (x[head] * r[head] - _tail_dot(x, r, head, end)) / (ROOT2 * determinant)
        for i in range(head + 1, end):
            out[i] = (ROOT2 * r[i] - out[head] * x[i]) / x[head]
    return out


@allocating
def _eigenvalues(starts: Indices, x: Vector) -> Vector:
    out = np.empty(2 * (len(starts) - 1))
    for k in range(len(starts) - 1):
        head = starts[k]
        radius = np.sqrt(_tail_dot(x, x, head, starts[k + 1]))
        out[2 * k] = (x[head] - radius) / ROOT2
        out[2 * k + 1] = (x[head] + radius) / ROOT2
    return out


@allocating
def _combine(starts: Indices, x: Vector, values: Vector) -> Vector:
    """The frame of x is (1, ∓x̄/‖x̄‖)/√2; any unit vector serves when x̄ = 0."""
    out = np.zeros(len(x))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        radius = np.sqrt(_tail_dot(x, x, head, end))
        spread = (values[2 * k + 1] - values[2 * k]) / ROOT2
        out[head] = (values[2 * k + 1] + values[2 * k]) / ROOT2
        if radius == 0:
            out[head + 1] = spread
        else:
            for i in range(head + 1, end):
                out[i] = spread / radius * x[i]
    return out


@inner
def _lorentz_norm(x: Vector, head: int, end: int) -> float:
    """√(x₀² − ‖x̄‖²), or nan outside the open cone."""
    radius = np.sqrt(_tail_dot(x, x, head, end))
    return np.sqrt((x[head] - radius) * (x[head] + radius)) if x[head] > radius else np.nan


@allocating
def _nesterov_todd(starts: Indices, x: Vector, s: Vector) -> tuple[Vector, Vector, Vector]:
    w, eta, point = np.empty(len(x)), np.empty(len(starts) - 1), np.empty(len(x))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        x_norm, s_norm = _lorentz_norm(x, head, end), _lorentz_norm(s, head, end)
        x0, s0 = x[head] / x_norm, s[head] / s_norm
        cosh = x0 * s0 + _tail_dot(x, s, head, end) / (x_norm * s_norm)
        gamma = np.sqrt((1 + max(cosh, 1.0)) / 2)
        size = np.sqrt(x_norm * s_norm)
        for i in range(head + 1, end):
            xi, si = x[i] / x_norm, s[i] / s_norm
            w[i] = (xi - si) / (2 * gamma)
            point[i] = size * ((gamma + s0) * xi + (gamma + x0) * si) / (x0 + s0 + 2 * gamma)
        w[head] = np.sqrt(1 + _tail_dot(w, w, head, end))
        point[head] = size * gamma
        eta[k] = np.sqrt(x_norm / s_norm)
    return w, eta, point


@allocating
def _boost(starts: Indices, w: Vector, factor: Vector, sign: float, d: Vector) -> Vector:
    """factor·B(w)d for sign = 1, and factor·B(w)⁻¹d for sign = −1."""
    out = np.empty(len(d))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        along = _tail_dot(w, d, head, end)
        out[head] = factor[k] * (w[head] * d[head] + sign * along)
        shift = sign * d[head] + along / (1 + w[head])
        for i in range(head + 1, end):
            out[i] = factor[k] * (d[i] + shift * w[i])
    return out


@allocating
def _rates(starts: Indices, x: Vector, eigenvalues: Vector, d: Vector) -> Vector:
    """The eigenvalues of d after the boost that takes x to the identity."""
    out = np.empty(len(eigenvalues))
    for k in range(len(starts) - 1):
        head, end = starts[k], starts[k + 1]
        norm = np.sqrt(2 * eigenvalues[2 * k] * eigenvalues[2 * k + 1])
        first = (x[head] * d[head] - _tail_dot(x, d, head, end)) / norm
        shift = (first + d[head]) / (x[head] + norm)
        rest = 0.0
        for i in range(head + 1, end):
            rest += (d[i] - shift * x[i]) ** 2
        out[2 * k] = (first - np.sqrt(rest)) / norm
        out[2 * k + 1] = (first + np.sqrt(rest)) / norm
    return out
