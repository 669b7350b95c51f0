"""An optimisation problem, as its author states it."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from kernelipm.cones import INFINITE_BOUND, Domain, MatrixCone, Orthant, Product, Vector, Zero, consecutive
from kernelipm.errors import InputError
from kernelipm.solver.arrays import as_matrix, as_vector, symmetrised
from kernelipm.solver.convexity import convexity_warnings
from kernelipm.solver.domains import Domains


class Problem:
    """Minimise (or maximise) cᵀx + xᵀQx/2 + constant subject to x ∈ `cones` and Ax − b ∈ `row_cones`.

    The defaults, one orthant and equations, give the papers' standard form Ax = b, x ≥ 0.
    """

    def __init__(
        self,
        c: ArrayLike,
        A: Any = None,
        b: ArrayLike = (),
        cones: Domain | Sequence[Domain] | None = None,
        *,
        Q: Any = None,
        row_cones: Domain | Sequence[Domain] | None = None,
        constant: float = 0.0,
        maximize: bool = False,
        name: str = "",
        variable_names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.c, self.b = as_vector(c, "c"), as_vector(b, "b")
        n, m = len(self.c), len(self.b)
        if n == 0:
            raise InputError("the problem has no variables")
        if A is None and m:
            raise InputError("b is given without A")
        self.A = as_matrix(A, f"A, with {m} entries in b and {n} in c,", (m, n))
        self.Q = symmetrised(as_matrix(Q, "Q", (n, n)))
        self.cones = _covering(Orthant(n) if cones is None else cones, n, "variables")
        self.row_cones = _covering(Zero(m) if row_cones is None else row_cones, m, "rows")
        self.constant = float(as_vector(constant, "the constant", 1)[0])
        self.maximize, self.name = maximize, name
        self.variable_names = _names(variable_names, n, "variables")
        self.row_names = _names(row_names, m, "rows")
        self.notes = list(notes)  # what a reader has to say about the file
        self.warnings = convexity_warnings(self.Q, maximize) if self.Q.nnz else []

    @classmethod
    def from_blocks(
        cls,
        c: Sequence[Any],
        A: Sequence[Sequence[Any]],
        b: ArrayLike,
        cones: Sequence[Domain],
        **options: Any,
    ) -> "Problem":
        """A problem whose c, and each row of A, is a list with one block for each cone.

        A block is a matrix for a matrix cone, where it acts by tr(CX), a vector otherwise, or None for zero.
        """
        listed = _listed(cones)
        rows = [sparse.csr_array(_packed(listed, row, f"row {i} of A")[None, :]) for i, row in enumerate(A)]
        return cls(_packed(listed, c, "c"), sparse.vstack(rows) if rows else None, b, listed, **options)

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}: {len(self.c)} variables, {len(self.b)} rows, {self.A.nnz} nonzeros>"

    @property
    def At(self) -> sparse.csc_array:
        return self.A.T

    @property
    def sense(self) -> float:
        """The factor that makes the objective one to minimise."""
        return -1.0 if self.maximize else 1.0

    @property
    def is_polyhedral(self) -> bool:
        """Whether it is an LP or a QP."""
        return bool(self.variable_domains.boxed.all() and self.row_domains.boxed.all())

    @cached_property
    def variable_domains(self) -> Domains:
        return Domains(self.cones)

    @cached_property
    def row_domains(self) -> Domains:
        """A side of 1e20 or more is none, as in a Box, unless the row's coefficients are huge too."""
        domains = Domains(self.row_cones)
        if not (np.abs(self.b) >= INFINITE_BOUND).any():
            return domains
        lower, upper = domains.bounds
        ordinary = (lower < upper) & (abs(self.A).sum(axis=1) < INFINITE_BOUND**0.5)
        return domains.with_bounds(
            np.where(ordinary & (lower + self.b <= -INFINITE_BOUND), -np.inf, lower),
            np.where(ordinary & (upper + self.b >= INFINITE_BOUND), np.inf, upper),
        )

    def require_consistent_sizes(self) -> None:
        """Compiled loops trust the sizes, and a caller may have assigned to the attributes since."""
        (m, n), rows, variables = self.A.shape, self.row_domains, self.variable_domains
        same_m = len(self.b) == len(rows.boxed) == m
        same_n = len(self.c) == len(variables.boxed) == n and self.Q.shape == (n, n)
        if not (same_m and same_n and all(getattr(M, "format", "") == "csr" for M in (self.A, self.Q))):
            raise InputError("the problem's arrays were changed and no longer fit; build a new Problem")

    def replaced(self, **attributes: Any) -> "Problem":
        """For the solver's own use: a copy with other attributes, which are not checked."""
        problem = copy(self)
        vars(problem).update(attributes)
        return problem

    def objective(self, x: Vector) -> float:
        return float(self.c @ x + x @ (self.Q @ x) / 2 + self.constant)

    def pack(self, blocks: Sequence[Any]) -> Vector:
        """The vector of variables made of one block for each cone."""
        return _packed(self.cones, blocks, "the point")

    def unpack(self, x: Vector) -> list[NDArray[Any]]:
        """A vector of variables as one block for each cone, with matrices as matrices."""
        entries = consecutive(cone.dim for cone in self.cones)
        return [
            cone.unpack(x[at]) if isinstance(cone, MatrixCone) else x[at]
            for cone, at in zip(self.cones, entries, strict=True)
        ]


def _listed(cones: Domain | Sequence[Domain]) -> list[Domain]:
    """The cones as a flat list, with products opened."""
    listed: list[Domain] = []
    for cone in cones if isinstance(cones, list | tuple) else [cones]:
        if not isinstance(cone, Domain):
            raise InputError(f"{cone!r:.40} is not a cone; the cones are in kernelipm.cones")
        listed += _listed(cone.cones) if isinstance(cone, Product) else [cone]
    return listed


def _covering(cones: Domain | Sequence[Domain], count: int, what: str) -> list[Domain]:
    listed = _listed(cones)
    covered = sum(cone.dim for cone in listed)
    if covered != count:
        raise InputError(f"the cones have dimension {covered} in all, but there are {count} {what}")
    return listed


def _names(names: Sequence[str] | None, count: int, what: str) -> list[str] | None:
    if names is not None and len(names) != count:
        raise InputError(f"there are {len(names)} names for {count} {what}")
    return None if names is None else list(names)


def _packed(cones: list[Domain], blocks: Sequence[Any], name: str) -> Vector:
    if len(blocks) != len(cones):
        raise InputError(f"{name} has {len(blocks)} blocks for {len(cones)} cones")
    parts = []
    for number, (cone, block) in enumerate(zip(cones, blocks, strict=True)):
        try:
            parts.append(_packed_block(cone, block))
        except InputError as error:
            raise InputError(f"{name}, block {number}: {error}") from None
    return np.concatenate(parts)


def _packed_block(cone: Domain, block: Any) -> Vector:
    if block is None:
        return np.zeros(cone.dim)
    if isinstance(cone, MatrixCone):
        return cone.pack(block.toarray() if sparse.issparse(block) else block)
    return as_vector(block, "it", cone.dim)
