"""SciPy's dgemm for compiled loops, on parts of flat arrays."""

import numpy as np

from kernelipm.compiled import compiled, linked
from kernelipm.cones import Vector

_dgemm = linked("blas", "dgemm", 13)

Matrix = tuple[Vector, int, int]  # its array, the index of its first entry, the distance between its columns


def argument_space() -> np.ndarray:
    """Memory for the arguments that Fortran takes by address: −1, 0 and 1, two letters and six integers.

    SciPy's BLAS has integers of 32 or of 64 bits. On the little-endian machines that numba supports, the
    address of a 64-bit integer serves for both.
    """
    space = np.zeros(10, np.int64)
    space[:3].view(np.float64)[:] = -1.0, 0.0, 1.0
    space[3:4].view(np.uint8)[:2] = list(b"NT")
    return space


@compiled
def subtract_product(
    space: np.ndarray, shape: tuple[int, int, int], A: Matrix, B: Matrix, C: Matrix, overwrite: int
) -> None:
    """C −= ABᵀ, or C = −ABᵀ if `overwrite` is 1. `shape` is their two heights and their width."""
    space[4], space[5], space[6] = shape
    space[7], space[8], space[9] = A[2], B[2], C[2]
    at = np.intp(space.ctypes.data)
    a = np.intp(A[0].ctypes.data) + 8 * A[1]
    b = np.intp(B[0].ctypes.data) + 8 * B[1]
    c = np.intp(C[0].ctypes.data) + 8 * C[1]
    beta = at + 16 - 8 * overwrite
    _dgemm(at + 24, at + 25, at + 32, at + 40, at + 48, at, a, at + 56, b, at + 64, beta, c, at + 72)
