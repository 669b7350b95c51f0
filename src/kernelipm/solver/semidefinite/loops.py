"""The operations of `cones.matrices`, block after block.

Block b has the order table[b, 0]. Its coordinates, its matrix in a flat list of matrices and its eigenvalues
start at table[b, 1], table[b, 2] and table[b, 3]. The rows of `work` are room for one matrix each.
"""

import numpy as np

from kernelipm.compiled import compiled, inner
from kernelipm.cones import Indices, Vector
from kernelipm.solver.semidefinite.lapack import cholesky, eigenvectors, multiply

ROOT2 = 2**0.5
u = np.uint64


@inner
def unpack(k: int, x: Vector, X: Vector) -> bool:
    """Writes the packed x to X as a whole matrix. Returns whether it has an entry other than zero."""
    at, used = 0, False
    for i in range(k):
        for j in range(i, k):
            X[u(i * k + j)] = x[u(at + j - i)] * (1 / ROOT2)
            used |= x[u(at + j - i)] != 0
        X[u(i * k + i)] = x[u(at)]
        at += k - i
    for i in range(k):
        for j in range(i):
            X[u(i * k + j)] = X[u(j * k + i)]
    return used


@inner
def _pack(k: int, X: Vector, x: Vector) -> None:
    at = 0
    for i in range(k):
        for j in range(i, k):
            x[u(at + j - i)] = X[u(i * k + j)] * ROOT2
        x[u(at)] = X[u(i * k + i)]
        at += k - i


@compiled
def congruence(
    table: Indices, space: Indices, work: Vector, F: Vector, turn: bool, x: Vector, out: Vector
) -> None:
    """FXFᵀ, or with `turn` FᵀXF, for each of the elements that lie one after the other in x."""
    for element in range(0, len(x), table[-1, 1]):
        for b in range(len(table) - 1):
            k, at, factor = table[b, 0], element + table[b, 1], F[table[b, 2] :]
            if unpack(k, x[at:], work[0]):
                multiply(space, k, factor, turn, work[0], np.bool_(False), work[1])
                multiply(space, k, work[1], np.bool_(False), factor, not turn, work[0])
            _pack(k, work[0], out[at:])


@compiled
def product(table: Indices, space: Indices, work: Vector, x: Vector, y: Vector, out: Vector) -> None:
    for b in range(len(table) - 1):
        k, at, XY = table[b, 0], table[b, 1], work[2]
        unpack(k, x[at:], work[0])
        unpack(k, y[at:], work[1])
        multiply(space, k, work[0], np.bool_(False), work[1], np.bool_(False), XY)
        for i in range(k):
            for j in range(i, k):
                XY[u(i * k + j)] = (XY[u(i * k + j)] + XY[u(j * k + i)]) / 2
        _pack(k, XY, out[at:])


@compiled
def decompose(
    table: Indices, space: Indices, work: Vector, x: Vector, values: Vector, frames: Vector
) -> bool:
    found = True
    for b in range(len(table) - 1):
        k, frame = table[b, 0], frames[table[b, 2] :]
        unpack(k, x[table[b, 1] :], frame)
        found &= eigenvectors(space, k, frame, values[table[b, 3] :], work[-1])
    return found


@compiled
def nesterov_todd(
    table: Indices,
    space: Indices,
    work: Vector,
    x: Vector,
    s: Vector,
    roots: Vector,
    R: Vector,
    R_inverse: Vector,
) -> bool:
    """As `MatrixScaling`, but it gives the transpose of R⁻¹. False if a point is not interior."""
    x_factor, s_factor, cross, right, no, yes = (
        work[0],
        work[1],
        work[2],
        work[3],
        np.bool_(False),
        np.bool_(True),
    )
    for b in range(len(table) - 1):
        k, at, own = table[b, 0], table[b, 1], roots[table[b, 3] :]
        forth, back = R[table[b, 2] :], R_inverse[table[b, 2] :]
        unpack(k, x[at:], x_factor)
        unpack(k, s[at:], s_factor)
        if not (cholesky(space, k, x_factor) and cholesky(space, k, s_factor)):
            return False
        multiply(space, k, s_factor, yes, x_factor, no, cross)
        multiply(space, k, cross, yes, cross, no, right)
        if not (eigenvectors(space, k, right, own, work[-1]) and own[0] > 0):
            return False
        multiply(space, k, x_factor, no, right, no, forth)
        multiply(space, k, cross, no, right, no, x_factor)
        multiply(space, k, s_factor, no, x_factor, no, back)
        for j in range(k):
            own[j] = np.sqrt(own[j])
            factor = 1 / np.sqrt(own[j])
            for i in range(j * k, j * k + k):
                forth[u(i)] *= factor
                back[u(i)] *= factor * factor * factor
    return True
