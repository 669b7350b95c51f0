"""The complementarity problems on which papers test their methods, each with a strictly feasible start.

Those of Csizmadia, Murty and Fathi are as J. Ch. Gilbert's hnm4lcp defines them.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from kernelipm.cones import Vector
from kernelipm.errors import InputError


class StartedProblem(NamedTuple):
    """`x` is the start, with x > 0 and Mx + q > 0."""

    M: Any
    q: Vector
    x: Vector


def _centred(M: Any) -> StartedProblem:
    """q = e − Me, so that x = s = e is on the central path at μ = 1."""
    e = np.ones(M.shape[0])
    return StartedProblem(M, e - M @ e, e)


def _lower_triangle(n: int, below: float) -> Vector:
    return np.eye(n) + below * np.tri(n, k=-1)


def csizmadia(n: int) -> StartedProblem:
    """The solution is 0. The handicap κ grows exponentially with n."""
    return _centred(_lower_triangle(n, -1.0))


def murty(n: int) -> StartedProblem:
    """The solution is e₁."""
    return StartedProblem(_lower_triangle(n, 2.0), -np.ones(n), np.full(n, 2.0))


def fathi(n: int) -> StartedProblem:
    """LLᵀ, where L is Murty's matrix. The solution is e₁."""
    L = _lower_triangle(n, 2.0)
    return StartedProblem(L @ L.T, -np.ones(n), np.full(n, 2.0))


def tridiagonal(n: int) -> StartedProblem:
    """The solution is M⁻¹e."""
    M = (
        sparse.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
        if n > 1
        else np.array([[4.0]])
    )
    return StartedProblem(M, -np.ones(n), np.ones(n))


def handicap(n: int, kappa: float) -> StartedProblem:
    """Blocks of order 2 that are P*(κ) for this κ and no smaller one."""
    if n % 2:
        raise InputError(f"handicap has blocks of order 2, so n must be even, not {n}")
    return _centred(sparse.kron(sparse.eye_array(n // 2), [[0, 1 + 4 * kappa], [-1, 0]], format="csr"))


def monotone(n: int, seed: int) -> StartedProblem:
    """AAᵀ, where the entries of A are uniform on [0, 1)."""
    A = np.random.default_rng(seed).random((n, n))
    return _centred(A @ A.T)


class ComplementarityFamily(NamedTuple):
    build: Callable[..., StartedProblem]
    is_dense: bool
    options: tuple[str, ...] = ()  # the arguments after n


COMPLEMENTARITY_FAMILIES = {
    "csizmadia": ComplementarityFamily(csizmadia, is_dense=True),
    "murty": ComplementarityFamily(murty, is_dense=True),
    "fathi": ComplementarityFamily(fathi, is_dense=True),
    "tridiagonal": ComplementarityFamily(tridiagonal, is_dense=False),
    "handicap": ComplementarityFamily(handicap, is_dense=False, options=("kappa",)),
    "monotone": ComplementarityFamily(monotone, is_dense=True, options=("seed",)),
}
