"""Samples of the general lemmas that are stated in words. Each function yields pairs (smaller, larger)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from kernelipm.cones import Cone, Hermitian, Orthant, Product, SecondOrder, Symmetric, Vector
from kernelipm.formula import with_arb
from kernelipm.kernel import Kernel, n
from kernelipm.theory import bound, closed_form_step

Pairs = Iterator[tuple[float, float]]

_CONES = (Orthant(6), SecondOrder(4), Symmetric(3), Hermitian(2), Product([Symmetric(2), SecondOrder(3)]))
_DRAWS = 12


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

    def directions(self, rng: Generator) -> Iterator[tuple[Vector, Vector]]:
        """d_x + d_s = −ψ′(v): all in d_x, split orthogonally, and with ⟨d_x, d_s⟩ > 0."""
        whole, axis = -self.cone.map(self.kernel.dpsi, self.v), rng.standard_normal(self.cone.dim)
        part = axis * (axis @ whole) / (axis @ axis)
        yield from ((d_x, whole - d_x) for d_x in (whole, part, (whole + part) / 3))


def _interior(cone: Cone, rng: Generator) -> Vector:
    spread = rng.choice([0.1, 0.6, 1.2])
    eigenvalues = np.exp(spread * rng.uniform(-1, 2, cone.rank))
    return cone.spectral(rng.standard_normal(cone.dim)).combine(eigenvalues)


def _points(kernel: Kernel, rng: Generator) -> Iterator[_Point]:
    return (_Point(kernel, cone, _interior(cone, rng)) for cone in _CONES for _ in range(_DRAWS))


def _root_growth(kernel: Kernel, rng: Generator) -> Pairs:
    for x in _points(kernel, rng):
        u = np.linalg.norm(np.maximum(x.cone.eigenvalues(x.v), 1))
        for beta in (1.01, 3):
            yield (
                x.Psi(beta * x.v) ** 0.5,
                x.Psi(x.v) ** 0.5 + (beta - 1) * (kernel.d2psi(1.0) / 2) ** 0.5 * u,
            )


def _half_slope(_: Kernel, rng: Generator) -> Pairs:
    for k, t in rng.uniform((2, 0), (9, 1), (100, 2)):
        yield t**k / k - t, -t / 2  # h(t) = tᵏ/k − t, with t* = 1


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
        delta = x.delta
        longest = float(kernel.rho(delta) - kernel.rho(2 * delta)) / (2 * delta)
        for d_x, d_s in x.directions(rng):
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
            yield float(rise) / (2 * shift), 2 * delta**2 * float(kernel.d2psi(x.least - 2 * alpha * delta))


def _recurrence(_: Kernel, rng: Generator) -> Pairs:
    for start, kappa, gamma in rng.uniform((1, 0.05, 0.1), (200, 1, 1), (50, 3)):
        t, steps = start, 0
        while t > 0 and (t := t - kappa * t ** (1 - gamma)) >= 0:
            steps += 1
        yield steps, start**gamma / (kappa * gamma)


def _outer_count(_: Kernel, rng: Generator) -> Pairs:
    for rank, theta, eps in rng.uniform((1, 0.01, 1e-9), (1e4, 0.99, 1), (100, 3)):
        yield rank * (1 - theta) ** math.ceil(math.log(rank / eps) / theta), eps


def _growth(quadratic: bool, kernel: Kernel, rng: Generator) -> Pairs:
    checked = bound(kernel).checked
    if checked is None or (growth := checked.argument.growth).quadratic != quadratic:
        return
    c, sigma, level = float(growth.c), float(growth.p / (1 + growth.p)), checked.expression(checked.Psi_0)
    psi0 = with_arb(level, (n, *sorted(level.free_symbols - {n}, key=str)))  # n, τ, θ
    for x in _points(kernel, rng):
        tau = max(x.Psi(x.v), 1)
        if tau > 1:
            yield c * tau**sigma, 2 * x.delta
        for theta in (0.01, 0.5, 0.99):
            yield x.Psi(x.v / (1 - theta) ** 0.5), float(psi0(x.cone.rank, tau, theta))


def _envelope(kernel: Kernel, rng: Generator) -> Pairs:
    for delta in 10 ** rng.uniform(-3, 30, 100):
        yield closed_form_step(kernel)(delta) / float(kernel.default_step(delta)), 1


def _step_count(kernel: Kernel, rng: Generator) -> Pairs:
    """The shortest step that the lemma allows, with all of the direction in d_x."""
    theorem, step = bound(kernel), closed_form_step(kernel)
    for rank, theta, tau in ((2, 0.9, 1), (30, 0.5, 30), (400, 0.025, 1)):
        v, steps = kernel.varrho(tau * rng.dirichlet(np.ones(rank))) / (1 - theta) ** 0.5, 0
        while kernel.psi(v).sum() > tau:
            slope = kernel.dpsi(v)
            v, steps = np.sqrt(v * (v - step(float(np.linalg.norm(slope)) / 2) * slope)), steps + 1
        yield steps, theorem.steps(rank, theta, tau)


TRIALS: dict[str, Callable[[Kernel, Generator], Pairs]] = {
    "root_growth": _root_growth,
    "half_slope": _half_slope,
    "cone_geometric_mean": _cone_geometric_mean,
    "least_eigenvalue": _least_eigenvalue,
    "cone_step": _cone_step,
    "recurrence": _recurrence,
    "outer_count": _outer_count,
    "quadratic_growth": partial(_growth, True),
    "slow_growth": partial(_growth, False),
    "envelope": _envelope,
    "step_count": _step_count,
}
