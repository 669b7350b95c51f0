"""Sparse products without SciPy's cost for each call, which is most of a small problem's."""

from typing import Protocol

import numpy as np
from scipy import sparse

from kernelipm.compiled import compiled
from kernelipm.cones import Indices, Vector
from kernelipm.solver.ldl.graph import Unsigned

Triplets = tuple[Unsigned, Unsigned, Vector, Vector]  # with the sides


class Operator(Protocol):
    def __matmul__(self, z: Vector) -> Vector: ...


class SignedSymmetric:
    """diag(sides)·(C + Cᵀ), with C as triplets."""

    def __init__(self, rows: Indices, columns: Indices, values: Vector, sides: Vector) -> None:
        self.arrays = rows.astype(np.uint32), columns.astype(np.uint32), values, sides

    def __matmul__(self, z: Vector) -> Vector:
        out = np.empty(len(z))
        multiply(self.arrays, z, out)
        return out

    def by_rows(self) -> sparse.csr_array:
        rows, columns, values, sides = self.arrays
        rows, columns = np.concatenate([rows, columns]), np.concatenate([columns, rows])
        return sparse.csr_array((np.tile(values, 2) * sides[rows], (rows, columns)), (len(sides),) * 2)


def both_ways(A: sparse.csr_array, x: Vector, y: Vector) -> tuple[Vector, Vector, Vector, Vector]:
    """Ax, |A||x|, Aᵀy and |A|ᵀ|y|."""
    by_rows, by_columns = np.empty((2, len(y))), np.zeros((2, len(x)))
    _both_ways(A.indptr, A.indices, A.data, x, y, by_rows, by_columns)
    return by_rows[0], by_rows[1], by_columns[0], by_columns[1]


@compiled
def multiply(M: Triplets, z: Vector, out: Vector) -> None:
    rows, columns, values, sides = M
    for i in range(len(z)):
        out[i] = 0.0
    for k in range(len(values)):
        out[rows[k]] += values[k] * z[columns[k]]
        out[columns[k]] += values[k] * z[rows[k]]
    for i in range(len(z)):
        out[i] *= sides[i]


@compiled
def _both_ways(
    starts: Indices,
    columns: Indices,
    values: Vector,
    x: Vector,
    y: Vector,
    by_rows: Vector,
    by_columns: Vector,
) -> None:
    for i in range(len(y)):
        total = size = 0.0
        for p in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            j = np.uint64(columns[p])
            total += values[p] * x[j]
            size += abs(values[p] * x[j])
            by_columns[0, j] += values[p] * y[i]
            by_columns[1, j] += abs(values[p] * y[i])
        by_rows[0, i], by_rows[1, i] = total, size
