"""Problems of any size with a known optimum and a strictly feasible start."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from kernelipm.cones import (
    Cone,
    Hermitian,
    Indices,
    Orthant,
    Product,
    SecondOrder,
    Symmetric,
    Vector,
    checked_size,
)
from kernelipm.errors import InputError
from kernelipm.solver import Problem
from kernelipm.spelling import suggestion

__all__ = ["FAMILIES", "Instance", "Start", "generate", "paired", "planted"]

LEAST_RANK = _GROUP_RANK = 8
_ROW_LENGTH = 5
_BANDWIDTH = 24


class Start(NamedTuple):
    x: Vector
    y: Vector
    s: Vector


class Instance(NamedTuple):
    """`start` is strictly feasible, and `optimum` is the least value."""

    problem: Problem
    start: Start
    optimum: float


def paired(m: int) -> Instance:
    """The LP with A = [I I], b = 2e and c = (−e, 0). It is m copies of the problem with m = 1."""
    e, identity = np.ones(checked_size(m, "m")), sparse.eye_array(m)
    problem = Problem(np.r_[-e, 0 * e], sparse.hstack([identity, identity]), 2 * e, name=f"paired:m={m}")
    return Instance(problem, Start(np.r_[e, e], -2 * e, np.r_[e, 2 * e]), -2.0 * m)


def _second_order(rank: int) -> Cone:
    return SecondOrder([3 + k % 3 for k in range(max(rank // 2, 1))])


def _blocks(rank: int) -> list[Cone]:
    """Blocks of order 8 and one for what remains."""
    count = max(rank // _GROUP_RANK - 1, 0)
    last = Symmetric(rank - count * _GROUP_RANK)
    return [Symmetric(_GROUP_RANK, count), last] if count else [last]


def _mixed(rank: int) -> list[Cone]:
    part = 2 * (rank // 8)
    return [Orthant(rank - 3 * part), _second_order(part), *_blocks(part), Hermitian(2, part // 2)]


_CONES: dict[str, Callable[[int], list[Cone]]] = {
    "lp": lambda rank: [Orthant(rank)],
    "qp": lambda rank: [Orthant(rank)],
    "socp": lambda rank: [_second_order(rank)],
    "sdp": _blocks,
    "mixed": _mixed,
}
FAMILIES = tuple(_CONES)


def generate(family: str, rank: int, seed: int = 1) -> Instance:
    """A problem of one of FAMILIES. The rank is at least 8; `socp` rounds it down to an even number."""
    if family not in _CONES:
        raise InputError(f"unknown family {family!r}; {suggestion(family, _CONES)}")
    cones = _CONES[family](checked_size(rank, "the rank", least=LEAST_RANK))
    return planted(cones, seed, quadratic=family == "qp", name=f"{family}_{rank}_{seed}")


def planted(cones: Sequence[Cone], seed: int = 1, *, quadratic: bool = False, name: str = "") -> Instance:
    """A problem on these cones, built around a random strictly complementary pair (x*, s*).

    The start has x = s = e, the centre for μ = 1.
    With d = x* − e and g = e − s* + Qd, both points are feasible if Ad = 0 and g is in the row space of A.
    The cones are split into small groups. On each, s* is scaled so that g ⟂ d, and g is a row of A.
    """
    cone, rng = Product(cones), np.random.default_rng(checked_size(seed, "the seed", least=0))
    if min(part.rank for part in cones) < 2:
        raise InputError("each cone needs a rank of at least 2, to share between x and s")
    by_eigenvalue, by_entry = _groups(cones)
    ranks, e = np.bincount(by_eigenvalue), cone.identity()
    combine = cone.spectral(rng.standard_normal(cone.dim)).combine

    def with_traces(eigenvalues: Vector, traces: Vector) -> Vector:
        return combine(eigenvalues * (traces / np.bincount(by_eigenvalue, eigenvalues))[by_eigenvalue])

    sizes, primal = rng.lognormal(size=cone.rank), _halves(cones, by_eigenvalue, rng)
    x_traces = ranks * rng.uniform(0.3, 0.6, len(ranks))
    x = with_traces(sizes * primal, x_traces)
    d = x - e
    Q = sparse.csr_array((cone.dim, cone.dim))
    if quadratic:
        factor = _banded(np.arange(0, cone.dim - 1, 2), cone.dim, rng)
        Q = factor.T @ factor
        Q *= 0.3 / (abs(np.bincount(by_entry, d * (Q @ d))) / ranks).max()  # leaves s* a positive trace
    s = with_traces(sizes * ~primal, ranks - x_traces - np.bincount(by_entry, d * (Q @ d)))

    group_rows = sparse.csr_array((e - s + Q @ d, (by_entry, np.arange(cone.dim))))
    A = sparse.vstack([group_rows, _orthogonal_rows(d, by_entry, cone.rank, rng)], format="csr")
    y = rng.standard_normal(A.shape[0])
    problem = Problem(A.T @ y + e - Q @ e, A, A @ e, cones, Q=Q, name=name)
    return Instance(problem, Start(e, y, e.copy()), problem.objective(x))


def _groups(cones: Sequence[Cone]) -> tuple[Indices, Indices]:
    """The group of each eigenvalue and of each entry. A group is a run of whole simple cones."""
    by_eigenvalue, by_entry, first = [], [], 0
    for cone in cones:
        dims = cone.simple_dims()
        rank = cone.rank // len(dims)
        count = max(cone.rank // max(rank, _GROUP_RANK), 1)
        group = first + np.arange(len(dims)) * count // len(dims)
        by_eigenvalue.append(np.repeat(group, rank))
        by_entry.append(np.repeat(group, dims))
        first += count
    return np.concatenate(by_eigenvalue), np.concatenate(by_entry)


def _halves(cones: Sequence[Cone], groups: Indices, rng: np.random.Generator) -> np.ndarray:
    """True on a random half of each group and of each larger simple cone, so that no entry of d is zero."""
    ranks = [(cone.rank, cone.rank // len(cone.simple_dims())) for cone in cones]
    simple = [np.arange(total) // (each if each > 1 else total) for total, each in ranks]
    return np.lexsort((rng.random(len(groups)), np.concatenate(simple), groups)).argsort() % 2 == 0


def _banded(leads: Indices, dim: int, rng: np.random.Generator) -> sparse.csr_array:
    """Random rows that start at these columns. The band keeps a Newton step linear in the size."""
    width = np.minimum(max(_BANDWIDTH, 4 * dim // max(len(leads), 1)), dim - 1 - leads)
    columns = leads[:, None] + rng.integers(1, width[:, None] + 1, (len(leads), _ROW_LENGTH))
    columns[:, 0] = leads
    rows = np.repeat(np.arange(len(leads)), _ROW_LENGTH)
    values = rng.choice([-1, 1], rows.size) * rng.uniform(0.5, 1.5, rows.size)
    return sparse.csr_array((values, (rows, columns.ravel())), (len(leads), dim))


def _orthogonal_rows(d: Vector, groups: Indices, rank: int, rng: np.random.Generator) -> sparse.csr_array:
    """Sparse rows orthogonal to d. No two rows of A start in the same column, so A has full rank."""
    unused = np.flatnonzero(np.diff(groups)[:-_ROW_LENGTH] == 0) + 1
    leads = np.sort(rng.choice(unused, min(2 * len(unused) // 5, 3 * rank), replace=False))
    rows = _banded(leads, len(d), rng)
    along = sparse.csr_array((d[rows.indices], rows.indices, rows.indptr), rows.shape)
    return rows - sparse.diags_array((rows @ d) / (along @ d)) @ along
