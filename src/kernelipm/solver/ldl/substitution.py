"""Solving with the factor, and refining the solution against the matrix. Vectors are in the nodes' order."""

from typing import Any, NamedTuple

import numpy as np

from kernelipm.compiled import compiled, inlined, inner
from kernelipm.cones import Vector
from kernelipm.solver.ldl.graph import Unsigned

MAX_REFINEMENTS = 10
SLOW = 0.5  # refinement ends after two rounds that each leave more than this share
ROUNDING = 1e-15

u: Any = np.uint64


class LdlFactor(NamedTuple):
    """A row of `thick` has a supernode's panel, first row, width and height, and where F stands at it.

    F holds the entries of the thin columns; see `ThinColumns`. The last row is an empty supernode.
    """

    thick: np.ndarray
    nodes: Unsigned  # of the supernodes' rows
    L: Vector
    ends: Unsigned
    F: Vector
    pivots: Vector
    gathered: Vector


class System(NamedTuple):
    """The matrix C + Cᵀ + diag(diagonal), with C as triplets; its factor; and room for the refinement."""

    rows: Unsigned
    columns: Unsigned
    values: Vector
    diagonal: Vector
    factor: LdlFactor
    vectors: np.ndarray


@inner
def _substitute(factor: LdlFactor, x: Vector) -> None:
    """x ← (LDLᵀ)⁻¹x."""
    thick, nodes, L, ends, F, pivots, gathered = factor
    done = 0
    for s in range(len(thick)):
        panel, top, width, height = thick[s, 0], thick[s, 1], thick[s, 2], thick[s, 3]
        for e in range(u(done), u(thick[s, 4])):
            x[ends[e, 0]] -= F[e] * x[ends[e, 1]]
        done = thick[s, 4]
        if width == 1:
            own = x[nodes[u(top)]]
            for i in range(1, height):
                x[nodes[u(top + i)]] -= own * L[u(panel + i)]
            continue
        for i in range(height):
            gathered[i] = x[nodes[u(top + i)]]
        for j in range(width):
            own, at = gathered[j], panel + j * height
            for i in range(j + 1, height):
                gathered[u(i)] -= own * L[u(at + i)]
        for i in range(height):
            x[nodes[u(top + i)]] = gathered[i]
    for j in range(len(x)):
        x[j] /= pivots[j]
    for s in range(len(thick) - 1, -1, -1):
        panel, top, width, height = thick[s, 0], thick[s, 1], thick[s, 2], thick[s, 3]
        if width == 1:
            total = 0.0
            for i in range(1, height):
                total += L[u(panel + i)] * x[nodes[u(top + i)]]
            x[nodes[u(top)]] -= total
        else:
            for i in range(height):
                gathered[i] = x[nodes[u(top + i)]]
            for j in range(width - 1, -1, -1):
                total, at = 0.0, panel + j * height
                for i in range(j + 1, height):
                    total += L[u(at + i)] * gathered[u(i)]
                gathered[u(j)] -= total
                x[nodes[u(top + j)]] = gathered[u(j)]
        done = thick[s, 4]
        for k in range(done - (thick[s - 1, 4] if s else 0)):
            e = u(done - 1 - k)
            x[ends[e, 1]] -= F[e] * x[ends[e, 0]]


@inlined
def dot(x: Vector, y: Vector) -> float:
    total = 0.0
    for j in range(len(x)):
        total += x[j] * y[j]
    return total


@inlined
def _add(y: Vector, factor: float, x: Vector) -> None:
    for j in range(len(x)):
        y[j] += factor * x[j]


@compiled
def refine(system: System, rhs: Vector, tolerance: float, x: Vector) -> tuple[float, int]:
    """Generalised conjugate residuals, which repair a few shifted pivots in as many rounds.

    Returns the residual's norm and the number of rounds. An infinite tolerance skips the residual.
    """
    rows, columns, values, diagonal, factor, vectors = system
    if tolerance == np.inf:
        for j in range(len(x)):
            x[j] = rhs[j]
        _substitute(factor, x)
        return np.inf, 1
    residual, bits = vectors[-1], np.int64(0)  # positive floats are ordered as their bits are
    for j in range(len(x)):
        bits = max(bits, np.float64(abs(rhs[j])).view(np.int64))
    unit = max(
        np.int64(bits).view(np.float64), np.float64(1e-300)
    )  # squares of the entries must not overflow
    for j in range(len(x)):
        x[j], residual[j] = 0.0, rhs[j] * (1 / unit)
    enough = max(tolerance / unit, ROUNDING * np.sqrt(len(x)))
    error, slow_rounds = np.inf, 0
    for k in range(len(vectors) // 2):
        step, image = vectors[2 * k], vectors[2 * k + 1]
        for j in range(len(x)):
            step[j] = residual[j]
        _substitute(factor, step)
        for j in range(len(x)):
            image[j] = diagonal[j] * step[j]
        for p in range(len(values)):
            image[rows[p]] += values[p] * step[columns[p]]
            image[columns[p]] += values[p] * step[rows[p]]
        length = 1.0
        if k:
            for i in range(1, k):
                overlap = dot(image, vectors[2 * i + 1]) / dot(vectors[2 * i + 1], vectors[2 * i + 1])
                _add(image, -overlap, vectors[2 * i + 1])
                _add(step, -overlap, vectors[2 * i])
            along = dot(residual, image)
            length = along / dot(image, image)
            slow_rounds += not length * along > (1 - SLOW**2) * error**2
            if slow_rounds == 2 or not abs(length) < np.inf:
                break
        _add(x, length, step)
        _add(residual, -length, image)
        error = np.sqrt(dot(residual, residual))
        if error <= enough:
            break
    for j in range(len(x)):
        x[j] *= unit
    return error * unit, k + 1
