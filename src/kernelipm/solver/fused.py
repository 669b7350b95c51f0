"""A step of `predictor_corrector` in the embedding of a linear or quadratic problem, in two compiled calls.

It is the general step, without the interpreter's cost between its many short passes. On the orthant a target
is the change t of the products: w·dz + z·dw = t. A step whose solves need more than refinement is given up,
and the general code takes it.
"""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kernelipm.compiled import compiled, inner
from kernelipm.cones import OutsideCone, Vector
from kernelipm.solver.embedding import FORCING, Embedding
from kernelipm.solver.ldl.matrix import TRUST
from kernelipm.solver.ldl.substitution import System, dot, refine
from kernelipm.solver.newton import Iterate
from kernelipm.solver.predictor_corrector import (
    BAND,
    CORRECTORS,
    LEAST_SHORTFALL,
    LEAST_STEP,
    LONG_ENOUGH,
    MAX_LIFT,
)

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

u: Any = np.uint64

# Rows of the table of vectors. Each DZ is followed by its dw. Those from TARGET on hold the orthant alone.
RHS, RESPONSE, DZ, _, OTHER_DZ, _, TARGET, OVER_Z, OVER_W, ROWS = range(10)
# Numbers that one call leaves for the next.
SLOPE, PLAIN_ERROR = range(2)


class StepArrays(NamedTuple):
    z: Vector
    w: Vector
    r: Vector
    sides: Vector
    table: np.ndarray
    numbers: Vector
    free: int
    gap: float
    tolerance: float
    allowance: float
    noise: float


class LinearEmbedding(Embedding):
    _table: np.ndarray | None = None

    def fused_step(self, point: Iterate, kernel: Kernel) -> tuple[Iterate, float] | None:
        form, residuals = self._form, self._factorised(point)
        if (matrix := self._newton.matrix) is None:
            return None
        if self._table is None:
            self._table = np.empty((ROWS, form.size))
        given = point.z, point.w, residuals.r, form.sides, self._table, np.empty(2)
        arrays = StepArrays(
            *given, form.free, point.gap, FORCING * residuals.norm, matrix.allowance, matrix.noise
        )
        shortfall = _predict(matrix.system, arrays)
        if math.isnan(shortfall):
            return None
        root = math.sqrt(shortfall**3 * point.gap / self.cone.rank)
        v, z, w = point.scaling.eigenvalues / root, np.empty(form.size), np.empty(form.size)
        alpha = _correct(matrix.system, arrays, shortfall, root * root, v, kernel.dpsi(v), z, w)
        if alpha > LEAST_STEP:
            with suppress(OutsideCone):
                return Iterate(self.cone, z, w), alpha
        return None


@inner
def _solve(system: System, at: StepArrays, eta: float, row: int) -> bool:
    """Writes to `row` the dz that has the target and removes the share η of the residual, with τ held."""
    T, free = at.table, at.free
    for i in range(free):
        T[RHS, i] = at.sides[i] * eta * at.r[i]
    for k in range(len(at.z) - free):
        i = u(free + k)
        T[RHS, i] = at.sides[i] * (eta * at.r[i] + T[TARGET, k] * T[OVER_Z, k])
    tolerance = at.tolerance * max(1.0, abs(eta))
    trusted = at.numbers[PLAIN_ERROR] < TRUST * tolerance
    error, rounds = refine(system, T[RHS], np.inf if trusted else tolerance, T[row])
    if trusted:
        return True
    at.numbers[PLAIN_ERROR] = error if rounds == 1 else np.inf
    return bool(error <= at.allowance * tolerance or error <= at.noise * np.sqrt(dot(T[RHS], T[RHS])))


@inner
def _direction(system: System, at: StepArrays, row: int) -> float:
    """`Embedding.direction` into `row` and the next. Returns the step to the boundary, or nan."""
    T, free, rank = at.table, at.free, len(at.z) - at.free
    change = 0.0
    for k in range(rank):
        change += T[TARGET, k]
    if not _solve(system, at, -change / at.gap, row):
        return np.nan
    dz, dw = T[row], T[row + 1]
    dz[free] = 0.0
    growth = -dot(at.r, dz) / at.numbers[SLOPE]
    for i in range(free):
        dz[i] += growth * T[RESPONSE, i]
    fastest: Any = 0  # positive floats are ordered as their bits are, and a maximum of integers vectorises
    for k in range(rank):
        i = u(free + k)
        dz[i] += growth * T[RESPONSE, i]
        dw[i] = (T[TARGET, k] - at.w[i] * dz[i]) * T[OVER_Z, k]
        primal, dual = np.float64(-dz[i] * T[OVER_Z, k]), np.float64(-dw[i] * T[OVER_W, k])
        fastest = max(fastest, max(primal.view(np.int64), dual.view(np.int64)))
    return 1 / np.int64(fastest).view(np.float64) if abs(growth) < np.inf else np.nan


@compiled
def _predict(system: System, at: StepArrays) -> float:
    """Finds the response to τ and the affine direction. Returns how far that falls short, or nan."""
    T, z, w, free, rank = at.table, at.z, at.w, at.free, len(at.z) - at.free
    for k in range(rank):
        i = u(free + k)
        T[OVER_Z, k], T[OVER_W, k], T[TARGET, k] = 1 / z[i], 1 / w[i], -2 * z[i] * w[i]
    at.numbers[PLAIN_ERROR] = np.inf
    if not _solve(system, at, 1.0, np.int64(RESPONSE)):
        return np.nan
    at.numbers[SLOPE] = max(at.gap + dot(at.r, T[RESPONSE]), z[free] * w[free])
    for i in range(len(z)):
        T[RESPONSE, i] += z[i]
    T[RESPONSE, free] = z[free]
    for k in range(rank):
        T[TARGET, k] /= 2
    shortfall = 1 - _direction(system, at, np.int64(DZ))
    return LEAST_SHORTFALL if shortfall < LEAST_SHORTFALL else shortfall


@compiled
def _correct(
    system: System, at: StepArrays, shortfall: float, mu: float, v: Vector, dpsi: Vector, z: Vector, w: Vector
) -> float:
    """Fills the next point z, w, and returns the step to it, or nan."""
    T, free = at.table, at.free
    for k in range(len(v)):
        i, most, centring = u(free + k), MAX_LIFT - v[k] * v[k] / 2, -v[k] * dpsi[k]
        T[TARGET, k] = mu * (most if most < centring else centring) - T[DZ, i] * T[DZ + 1, i]
    best, other = np.int64(DZ), np.int64(OTHER_DZ)
    boundary = _direction(system, at, best)
    for _ in range(CORRECTORS):
        if not boundary < LONG_ENOUGH:
            break
        aim, dz, dw = min(1.0, 1.5 * boundary + 0.1), T[best], T[best + 1]
        for k in range(len(v)):
            i = u(free + k)
            product = (at.z[i] + aim * dz[i]) * (at.w[i] + aim * dw[i])
            T[TARGET, k] += max(min(max(product, mu / BAND), mu * BAND) - product, -mu * BAND)
        gain = _direction(system, at, other) - boundary
        if gain > 0:
            best, other, boundary = other, best, boundary + gain
        if not gain > 0.1 * (aim - boundary):
            break
    alpha, dz, dw = (1 - shortfall / 10) * boundary, T[best], T[best + 1]
    alpha = 1.0 if alpha > 1 else alpha
    for i in range(free):
        z[i], w[i] = at.z[i] + alpha * dz[i], 0.0
    for i in range(u(free), u(len(z))):
        z[i], w[i] = at.z[i] + alpha * dz[i], at.w[i] + alpha * dw[i]
    return alpha
