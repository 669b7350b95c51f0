"""The step to the boundary needs one eigenvalue of one block.

Cholesky's method rules out a block in a tenth of the time of its eigenvalues, and confirms the estimate that
a few steps of Lanczos' method give for the others.
"""

import numpy as np

from kernelipm.compiled import compiled, inner
from kernelipm.cones import Indices, Vector
from kernelipm.solver.ldl.substitution import dot
from kernelipm.solver.semidefinite.lapack import cholesky, least_of_tridiagonal
from kernelipm.solver.semidefinite.loops import unpack

STEPS = 16  # between two attempts to confirm
ACCURACY = 1e-5

u = np.uint64


@compiled
def least_eigenvalue(table: Indices, space: Indices, work: Vector, x: Vector, least: float) -> float:
    """The least eigenvalue of x, if it is below `least`."""
    if not dot(x, x) < np.inf:
        return np.nan
    for b in range(len(table) - 1):
        k = table[b, 0]
        unpack(k, x[table[b, 1] :], work[0])
        if not (least < 0 and _is_above(space, k, work, least)):
            least = min(least, _lanczos(space, k, work))
    return least


@inner
def _is_above(space: Indices, k: int, work: Vector, level: float) -> bool:
    """Whether all eigenvalues of work[0] are above the level."""
    for i in range(k * k):
        work[1, i] = work[0, i]
    for i in range(k):
        work[1, i * k + i] -= level
    return bool(cholesky(space, k, work[1]))


@inner
def _lanczos(space: Indices, k: int, work: Vector) -> float:
    X, basis, diagonal, beside, spent = work[0], work[2], work[3, :k], work[3, k:], work[-1]
    for i in range(k):
        basis[i] = (i * i + i + 1) * 0.6180339887498949 % 1 - 0.3  # no structure that X might share
    size, scale, estimate = np.sqrt(dot(basis[:k], basis[:k])), 0.0, 0.0
    for step in range(k):
        q, following = basis[step * k : step * k + k], basis[step * k + k : step * k + 2 * k]
        for i in range(k):
            q[i] /= size
        for i in range(k):
            following[i] = dot(q, X[i * k :])
        diagonal[step] = dot(q, following)
        scale = max(scale, dot(following, following))
        for turn in range(2 * step + 2):  # twice against each earlier vector
            earlier = basis[turn % (step + 1) * k :]
            overlap = dot(following, earlier)
            for i in range(k):
                following[i] -= overlap * earlier[i]
        beside[step] = size = np.sqrt(dot(following, following))
        exhausted = step + 1 == k or size * size <= 1e-28 * scale
        if exhausted or (step + 1) % STEPS == 0:
            for i in range(step + 1):
                spent[i], spent[k + i] = diagonal[i], beside[i]
            estimate = least_of_tridiagonal(space, step + 1, spent, spent[k:])
            if exhausted or _is_above(space, k, work, estimate - ACCURACY * abs(estimate)):
                break
    return estimate
