"""SciPy's BLAS and LAPACK for compiled loops. A square matrix lies by columns at the head of an array."""

import numpy as np

from kernelipm.compiled import inner, linked
from kernelipm.cones import Indices, Vector

_dgemm = linked("blas", "dgemm", 13)
_dpotrf = linked("lapack", "dpotrf", 5)
_dsyevd = linked("lapack", "dsyevd", 11)
_dsterf = linked("lapack", "dsterf", 4)

# Slots of the space for arguments, with integers of 64 bits as in `ldl.blas`; and the places of its letters.
ONE, ZERO, LETTERS, ORDER, INFO, ROOM, INTEGER_ROOM, INTEGERS = range(8)
N, T, L, V = range(8 * LETTERS, 8 * LETTERS + 4)


def argument_space(order: int) -> Indices:
    space = np.zeros(INTEGERS + 5 * order + 3, np.int64)
    space[:2].view(np.float64)[:] = 1.0, 0.0
    space[LETTERS : LETTERS + 1].view(np.uint8)[:4] = list(b"NTLV")
    space[INTEGER_ROOM] = 5 * order + 3
    return space


@inner
def multiply(space: Indices, k: int, A: Vector, turn_A: bool, B: Vector, turn_B: bool, C: Vector) -> None:
    """C = AB, with either transposed."""
    space[ORDER] = k
    at, a, b, c = (
        np.intp(space.ctypes.data),
        np.intp(A.ctypes.data),
        np.intp(B.ctypes.data),
        np.intp(C.ctypes.data),
    )
    n = at + 8 * ORDER
    _dgemm(at + N + turn_A, at + N + turn_B, n, n, n, at + 8 * ONE, a, n, b, n, at + 8 * ZERO, c, n)


@inner
def cholesky(space: Indices, k: int, A: Vector) -> bool:
    """Overwrites A by its lower factor, if it is positive definite."""
    space[ORDER], space[INFO] = k, 0
    at = np.intp(space.ctypes.data)
    _dpotrf(at + L, at + 8 * ORDER, np.intp(A.ctypes.data), at + 8 * ORDER, at + 8 * INFO)
    for j in range(k):
        for i in range(j):
            A[np.uint64(j * k + i)] = 0.0
    return bool(space[INFO] == 0 and A[k * k - 1] < np.inf)


@inner
def eigenvectors(space: Indices, k: int, A: Vector, values: Vector, work: Vector) -> bool:
    """Overwrites A by its eigenvectors and fills `values`. False if LAPACK fails."""
    space[ORDER], space[INFO], space[ROOM] = k, 0, len(work)
    at, a, w = np.intp(space.ctypes.data), np.intp(A.ctypes.data), np.intp(values.ctypes.data)
    room = np.intp(work.ctypes.data), at + 8 * ROOM, at + 8 * INTEGERS, at + 8 * INTEGER_ROOM
    _dsyevd(at + V, at + L, at + 8 * ORDER, a, at + 8 * ORDER, w, *room, at + 8 * INFO)
    return bool(space[INFO] == 0)


@inner
def least_of_tridiagonal(space: Indices, k: int, diagonal: Vector, beside: Vector) -> float:
    """The least eigenvalue. Both arrays are destroyed."""
    space[ORDER] = k
    at = np.intp(space.ctypes.data)
    _dsterf(at + 8 * ORDER, np.intp(diagonal.ctypes.data), np.intp(beside.ctypes.data), at + 8 * INFO)
    return float(diagonal[0])
