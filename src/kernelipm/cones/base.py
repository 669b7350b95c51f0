"""The interface of a Euclidean Jordan algebra and its cone of squares.

An element is a flat float64 vector in an orthonormal basis, so that the trace inner product tr(x∘y) is the
dot product in every algebra.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernelipm.errors import InputError

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]


class OutsideCone(ArithmeticError):
    """A point that had to be in the interior of the cone is not."""


def checked_size(value: object, what: str, least: int = 1) -> int:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def require_length(length: int, *vectors: Vector) -> None:
    """Compiled loops do not check their indices, so what a caller hands them is measured first."""
    for vector in vectors:
        if len(vector) != length:
            raise InputError(f"a vector has {len(vector)} entries where the cone needs {length}")


class Spectral(NamedTuple):
    """x = Σ λᵢcᵢ. `combine(values)` is Σ valuesᵢcᵢ in the same Jordan frame."""

    eigenvalues: Vector
    combine: Callable[[Vector], Vector]


class Scaling(ABC):
    """The Nesterov–Todd scaling of interior points x and s: an automorphism W of the cone with W⁻¹x = Wᵀs.

    That common value is `point`, the papers' √μ·v. WWᵀ is the quadratic representation of the scaling point.
    """

    point: Vector
    eigenvalues: Vector

    @abstractmethod
    def combine(self, values: Vector) -> Vector:
        """The element with these eigenvalues in the Jordan frame of `point`."""

    @abstractmethod
    def scale_primal(self, dx: Vector) -> Vector:
        """W⁻¹dx."""

    @abstractmethod
    def scale_dual(self, ds: Vector) -> Vector:
        """Wᵀds."""

    @abstractmethod
    def unscale_primal(self, d: Vector) -> Vector:
        """Wd."""

    @abstractmethod
    def unscale_dual(self, d: Vector) -> Vector:
        """W⁻ᵀd."""

    @abstractmethod
    def divide(self, r: Vector) -> Vector:
        """The solution d of point∘d = r."""

    @abstractmethod
    def rates(self, d: Vector) -> Vector:
        """The eigenvalues of d relative to `point`: point + αd is singular where 1 + α·rate = 0."""

    @property
    def factors(self) -> list["Scaling"]:
        """The scaling of each cone of a product."""
        return [self]

    def scale_duals(self, rows: Vector) -> Vector:
        """`scale_dual` of each row."""
        return np.array([self.scale_dual(row) for row in rows])

    def max_step(self, d: Vector, limit: float = np.inf) -> float:
        """The largest α up to `limit` with point + αd in the cone."""
        rates = self.rates(d)
        least = float(rates[rates.argmin()])
        return limit if least >= 0 else min(-1 / least, limit)


class Cone(ABC):
    """A symmetric cone. `dim` is the length of an element and `rank` the number of its eigenvalues."""

    dim: int
    rank: int

    @abstractmethod
    def identity(self) -> Vector:
        """The element e with e∘x = x."""

    @abstractmethod
    def product(self, x: Vector, y: Vector) -> Vector:
        """The Jordan product x∘y."""

    @abstractmethod
    def spectral(self, x: Vector) -> Spectral:
        """The spectral decomposition of x."""

    @abstractmethod
    def scaling(self, x: Vector, s: Vector) -> Scaling:
        """The Nesterov–Todd scaling. Raises OutsideCone unless x and s are interior."""

    @abstractmethod
    def simple_dims(self) -> Indices:
        """The length of each simple cone of which this one is the product."""

    @abstractmethod
    def balanced(self, sizes: Vector) -> Vector:
        """Entrywise divisors that map the cone onto itself, each at least its entry of `sizes`."""

    def eigenvalues(self, x: Vector) -> Vector:
        return self.spectral(x).eigenvalues

    def scaled_eigenvalues(self, x: Vector, s: Vector) -> Vector:
        """The eigenvalues of `scaling(x, s).point`."""
        return self.scaling(x, s).eigenvalues

    def map(self, function: Callable[[Vector], Vector], x: Vector) -> Vector:
        """Σ f(λᵢ)cᵢ."""
        eigenvalues, combine = self.spectral(x)
        return combine(function(eigenvalues))

    def inner(self, x: Vector, y: Vector) -> float:
        """The trace inner product tr(x∘y)."""
        return float(x @ y)

    def trace(self, x: Vector) -> float:
        return self.inner(self.identity(), x)

    def quadratic(self, x: Vector, y: Vector) -> Vector:
        """The quadratic representation Qₓy = 2x∘(x∘y) − x²∘y."""
        return 2 * self.product(x, self.product(x, y)) - self.product(self.product(x, x), y)

    def scaling_point(self, x: Vector, s: Vector) -> Vector:
        """The interior point w with Q_w s = x."""
        scaling = self.scaling(x, s)
        return scaling.unscale_primal(self.identity())

    def max_step(self, x: Vector, dx: Vector) -> float:
        """The largest α with x + αdx in the cone, for interior x; infinity if there is none."""
        scaling = self.scaling(x, self.identity())
        return scaling.max_step(scaling.scale_primal(dx))
