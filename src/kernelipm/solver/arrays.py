"""Turning a user's arrays into checked float64 vectors and sparse matrices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from kernelipm.cones import Vector
from kernelipm.errors import InputError


def _real(values: ArrayLike, name: str) -> Vector:
    try:
        array = np.asarray(values)
        real = array.real.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not a rectangular array of numbers") from None
    if np.iscomplexobj(array) and array.imag.any():
        raise InputError(f"{name} is complex; give Hermitian blocks through Problem.from_blocks")
    if not np.isfinite(real).all():
        raise InputError(f"{name} holds nan or infinity")
    return real


def require_sound_indices(matrix: Any, name: str) -> None:
    """SciPy builds a compressed matrix from any indices, such as MATLAB's from 1, and then trusts them."""
    if not sparse.issparse(matrix) or matrix.format not in ("csr", "csc"):
        return
    starts, indices = matrix.indptr, matrix.indices
    width = matrix.shape[-1 if matrix.format == "csr" else 0]
    if (starts[1:] < starts[:-1]).any() or (len(indices) and not 0 <= indices.min() <= indices.max() < width):
        raise InputError(f"the sparse matrix {name} is damaged: its indices do not fit its shape")


def as_vector(values: Any, name: str, length: int | None = None) -> Vector:
    require_sound_indices(values, name)
    vector = _real(values.toarray() if sparse.issparse(values) else values, name)
    if sum(extent > 1 for extent in vector.shape) > 1:
        raise InputError(f"{name} must be a vector, but has shape {vector.shape}")
    if length is not None and vector.size != length:
        raise InputError(f"{name} has {vector.size} entries where {length} are needed")
    return vector.ravel()


def as_matrix(values: Any, name: str, shape: tuple[int, int]) -> sparse.csr_array:
    """A copy in canonical form; None stands for zero."""
    if values is None:
        return sparse.csr_array(shape)
    if not sparse.issparse(values):
        values = _real(values, name)
        values = values.reshape(shape) if values.size == 0 and 0 in shape else np.atleast_2d(values)
    if values.shape != shape:
        raise InputError(f"{name} has shape {values.shape} where {shape} is needed")
    require_sound_indices(values, name)
    given = sparse.csr_array(values)
    index = np.int32 if max(given.nnz, *shape) < 2**31 else np.int64  # one type, so that loops compile once
    matrix = sparse.csr_array(
        (_real(given.data, name), given.indices.astype(index), given.indptr.astype(index)), shape
    )
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def symmetrised(Q: sparse.csr_array) -> sparse.csr_array:
    if not Q.nnz:
        return Q
    if abs(Q - Q.T).max() > 1e-10 * abs(Q).max():
        raise InputError("Q is not symmetric; give both of its triangles")
    return sparse.csr_array(Q / 2 + Q.T / 2)
