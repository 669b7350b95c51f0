"""Samples of the lemmas on symmetric cones, which have no lines. Each yields pairs (smaller, larger)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from kernelipm.cones import Cone, Hermitian, Orthant, Product, SecondOrder, Symmetric, Vector
from kernelipm.kernel import Kernel

Pairs = Iterator[tuple[float, float]]

_CONES = (Orthant(6), SecondOrder(4), Symmetric(3), Hermitian(2), Product([Symmetric(2), SecondOrder(3)]))
_DRAWS = 6


@dataclass(frozen=True)
class _Point:
    kernel: Kernel
    cone: Cone
    v: Vector

    def Psi(self, x: Vector) -> float:
        return float(self.kernel.psi(self.cone.eigenvalues(x)).sum())

    def after(self, x: Vector, s: Vector) -> float:
        """Ψ of the scaled point of a pair."""
        return float(self.kernel.psi(self.cone.scaled_eigenvalues(x, s)).sum())

    @property
    def delta(self) -> float:
        return float(np.linalg.norm(self.kernel.dpsi(self.cone.eigenvalues(self.v)))) / 2

    @property
    def least(self) -> float:
        return float(self.cone.eigenvalues(self.v).min())

    def directions(self, rng: Generator, kappa: float = 0) -> Iterator[tuple[Vector, Vector]]:
        """d_x + d_s = −ψ′(v): along it and across it with ⟨d_x, d_s⟩ = −4κδ², and with ⟨d_x, d_s⟩ > 0."""
        whole, axis = -self.cone.map(self.kernel.dpsi, self.v), rng.standard_normal(self.cone.dim)
        part = axis * (axis @ whole) / (axis @ axis)
        extreme = (whole / 2 + math.sqrt(1 + 4 * kappa) * (x - whole / 2) for x in (whole, part))
        yield from ((d_x, whole - d_x) for d_x in (*extreme, (whole + part) / 3))


def _interior(cone: Cone, rng: Generator) -> Vector:
    spread = rng.choice([0.1, 0.6, 1.2])
    eigenvalues = np.exp(spread * rng.uniform(-1, 2, cone.rank))
    return cone.spectral(rng.standard_normal(cone.dim)).combine(eigenvalues)


def _points(kernel: Kernel, rng: Generator) -> Iterator[_Point]:
    return (_Point(kernel, cone, _interior(cone, rng)) for cone in _CONES for _ in range(_DRAWS))


def _cone_geometric_mean(kernel: Kernel, rng: Generator) -> Pairs:
    for x in _points(kernel, rng):
        for s in (x.v, _interior(x.cone, rng)):
            yield x.after(x.v, s), (x.Psi(x.v) + x.Psi(s)) / 2


def _least_eigenvalue(kernel: Kernel, rng: Generator) -> Pairs:
    for x in _points(kernel, rng):
        alpha = rng.uniform() * x.least / x.delta
        for pair in x.directions(rng):
            yield from (
                (x.least - 2 * alpha * x.delta, x.cone.eigenvalues(x.v + alpha * d).min()) for d in pair
            )


def _cone_step(kernel: Kernel, rng: Generator) -> Pairs:
    for x in _points(kernel, rng):
        delta, kappa = x.delta, rng.choice([0, 0.25, 5])
        r = math.sqrt(1 + 2 * kappa)
        longest = float(kernel.rho(delta) - kernel.rho((1 + 1 / r) * delta)) / (2 * r * delta)
        for d_x, d_s in x.directions(rng, kappa):
            alpha = longest * rng.choice([0.3, 1])
            ends, shift = (x.v + alpha * d_x, x.v + alpha * d_s), 1e-5 * longest
            majorant = sum(map(x.Psi, ends)) / 2
            yield x.after(*ends), majorant
            yield majorant, x.Psi(x.v) - alpha * delta**2
            # By the mean value theorem this quotient is f₁″ somewhere before α.
            rise = sum(
                d @ (x.cone.map(kernel.dpsi, end) - x.cone.map(kernel.dpsi, end - shift * d))
                for end, d in zip(ends, (d_x, d_s), strict=True)
            )
            curvature = float(kernel.d2psi(x.least - 2 * r * alpha * delta))
            yield float(rise) / (2 * shift), 2 * (r * delta) ** 2 * curvature


TRIALS: dict[str, Callable[[Kernel, Generator], Pairs]] = {
    "cone_geometric_mean": _cone_geometric_mean,
    "least_eigenvalue": _least_eigenvalue,
    "cone_step": _cone_step,
}
