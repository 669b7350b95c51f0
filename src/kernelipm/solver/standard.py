"""Every problem as one complementarity problem, the form in which the methods work.

    w = Mz + q,   M = [Q −Aᵀ; A 0],   q = (c, −b),   z = (x, y)

with w = 0 on the free entries of z and, on the others, z and w in one symmetric cone and zᵀw = 0. For the
papers' form, z is (x, y), w is (s, 0) and y is free. The order is: free, orthant, second-order, matrices.
"""

from typing import NamedTuple, TypeGuard

import numpy as np
from scipy import sparse

from kernelipm.compiled import compiled
from kernelipm.cones import (
    Cone,
    Indices,
    MatrixCone,
    Orthant,
    Product,
    SecondOrder,
    Symmetric,
    Vector,
    consecutive,
)
from kernelipm.solver.complementarity import is_unsymmetric
from kernelipm.solver.domains import rotate, rotation
from kernelipm.solver.problem import Problem
from kernelipm.solver.products import both_ways
from kernelipm.solver.semidefinite import SymmetricBlocks

SMALL_ORDER = 400  # larger matrices gain little from compiled calls, in which the clock is not watched
ROUNDING = 1e-14
FAR = 1e5  # moving the origin to a bound this far behind it would cost digits


class Answer(NamedTuple):
    """Variables, multipliers of the rows, and s = c + Qx − Aᵀy, all for the objective to be minimised."""

    x: Vector
    y: Vector
    s: Vector


class EntryGroup(NamedTuple):
    """Entries of z: what each stands for (see StandardForm), with which sign, measured from which bound."""

    sources: Indices
    sign: float = 1.0
    bounds: Vector | float = 0.0


class StandardForm:
    """A source of an entry is a variable (below n), a row (below n + m), or a bound on a variable as a row.

    With `homogeneous`, the first entry of the orthant is a spare one, for the embedding's τ and κ.
    """

    def __init__(self, problem: Problem, homogeneous: bool) -> None:
        self.problem, self.homogeneous = problem, homogeneous
        n, m = len(problem.c), len(problem.b)
        self.is_quadratic = problem.Q.nnz > 0
        self._spare = 2 * n + m
        self._origin = np.zeros(n)
        free, linear = self._box_entries()
        if homogeneous:
            linear.insert(0, EntryGroup(np.array([self._spare])))
        self.cones: list[Cone] = [Orthant(sum(len(entries.sources) for entries in linear))]
        conic = self._conic_entries(free)
        self.cones = [cone for cone in self.cones if cone.dim]
        self.cone = self.cones[0] if len(self.cones) == 1 else Product(self.cones)
        self.free = sum(len(entries.sources) for entries in free)
        self.slices = consecutive([self.free, *(cone.dim for cone in self.cones)])[1:]

        groups = [entries for entries in free + linear + conic if len(entries.sources)]
        sources = np.concatenate([entries.sources for entries in groups])
        signs, bounds = np.empty((2, len(sources)))
        for entries, at in zip(groups, consecutive(len(entries.sources) for entries in groups), strict=True):
            signs[at], bounds[at] = entries.sign, entries.bounds
        self.size = len(sources)
        dims = [stack.dim for stack in self._stacks]
        self.stacks = list(zip(self._stacks, consecutive([self.size - sum(dims), *dims])[1:], strict=True))
        self.sides = np.where(sources < n, 1.0, -1.0)  # 1 for a variable, −1 for a multiplier
        self._sources, self._signs = sources, signs
        self._rotated = np.concatenate([problem.variable_domains.rotated, n + problem.row_domains.rotated])
        self.rows, self.columns, self.values = self._triplets()
        origin, gradient = self._origin, self._gradient(self._origin)
        activity, sizes, _, _ = both_ways(problem.A, origin, problem.b)
        self.q = self._from_sources(gradient, activity - problem.b, origin) - signs * bounds
        if homogeneous:  # what rounding leaves of a difference must not pass for the size of the solution
            terms = np.concatenate([np.zeros(n), sizes + np.abs(problem.b), np.zeros(n + 1)])[sources]
            self.q[np.abs(self.q) < ROUNDING * terms] = 0.0
        self.constant = (
            float((gradient + problem.sense * problem.c) @ origin) / 2 + problem.sense * problem.constant
        )
        self._units, self.objective_unit = np.ones(self.size), 1.0

    def rescale(self, units: Vector, objective_unit: float) -> None:
        """Measures z in these units, which must map the cone onto itself, and the objective in its own."""
        self.values = self.values * units[self.rows] * units[self.columns] / objective_unit
        self.q = self.q * units / objective_unit
        self._units, self.objective_unit = self._units * units, self.objective_unit * objective_unit

    def answer(self, z: Vector, w: Vector, tau: float) -> Answer:
        """The point (z, w)/τ in the problem's own terms, or for τ = 0 the ray (z, w)."""
        problem, n = self.problem, len(self._origin)
        z, w = z * self._units, w / self._units * self.objective_unit
        values = self._to_sources(z / (tau or 1))
        x, y = values[:n] + bool(tau) * self._origin, values[n : -n - 1]
        s = self._to_sources(w / (tau or 1))[:n] + values[-n - 1 : -1]
        if len(self._fixed):
            s[self._fixed] = ((self._gradient(x) if tau else 0.0) - both_ways(problem.A, x, y)[2])[
                self._fixed
            ]
        return Answer(x, y, s)

    def point(self, answer: Answer) -> tuple[Vector, Vector]:
        """z and w for a problem with cones on its variables and equations on its rows."""
        x, y, s = answer
        z = self._from_sources(x, y, s)
        w = self._from_sources(s, np.zeros_like(y), x)
        w[: self.free] = 0.0
        return z, w

    def _box_entries(self) -> tuple[list[EntryGroup], list[EntryGroup]]:
        """The free entries and the orthant's. A variable is measured from one bound; any other is a row."""
        problem, n = self.problem, len(self._origin)
        (low, high), (row_low, row_high) = problem.variable_domains.bounds, problem.row_domains.bounds
        fixed = low == high
        from_low = (low > -FAR) & ~fixed
        from_high = (high < FAR) & ~from_low & ~fixed
        self._fixed = fixed.nonzero()[0]
        np.copyto(self._origin, low, where=from_low | fixed)
        np.copyto(self._origin, high, where=from_high)
        unbounded = problem.variable_domains.boxed & ~(from_low | from_high | fixed)
        if len(idle := self._idle_rows(fixed)):
            row_low, row_high = row_low.copy(), row_high.copy()
            row_low[idle], row_high[idle] = -np.inf, np.inf
        lower = np.concatenate([row_low, np.where(from_low | fixed, -np.inf, low)])
        upper = np.concatenate([row_high, np.where(from_high | fixed, np.inf, high)])
        equal = lower == upper
        sides = equal, (lower > -np.inf) & ~equal, (upper < np.inf) & ~equal
        equations, above, below = (side.nonzero()[0] for side in sides)
        free = [EntryGroup(unbounded.nonzero()[0]), EntryGroup(n + equations, 1.0, lower[equations])]
        linear = [EntryGroup(from_low.nonzero()[0]), EntryGroup(from_high.nonzero()[0], -1.0)]
        return free, [
            *linear,
            EntryGroup(n + above, 1.0, lower[above]),
            EntryGroup(n + below, -1.0, upper[below]),
        ]

    def _idle_rows(self, fixed: np.ndarray) -> Indices:
        """Rows that hold no variable but fixed ones, and that are met up to the rounding of the data."""
        A, b, (low, high) = self.problem.A, self.problem.b, self.problem.row_domains.bounds
        moving = (
            np.concatenate([[0], np.cumsum(~fixed[A.indices])])[A.indptr] if len(self._fixed) else A.indptr
        )
        empty = (moving[1:] == moving[:-1]).nonzero()[0]
        if not len(empty):
            return empty
        activity, slack = (A @ self._origin - b)[empty], 1e-9 * (1 + np.abs(b[empty]))
        return empty[(activity >= low[empty] - slack) & (activity <= high[empty] + slack)]

    def _conic_entries(self, free: list[EntryGroup]) -> list[EntryGroup]:
        """Appends one batch of second-order cones, and one of matrices for each kind, order and side."""
        problem, n = self.problem, len(self._origin)
        sides = [(0, problem.variable_domains), (n, problem.row_domains)]
        dims = [dim for _, domains in sides for dim in domains.second_order_dims]
        conic = [EntryGroup(offset + domains.second_order) for offset, domains in sides]
        self.cones += [SecondOrder(dims)] if dims else []
        stacks = [(cone, offset, at) for offset, domains in sides for cone, at in domains.matrices]
        stacks.sort(key=lambda stack: not self._is_small(stack[0]))
        for _, offset, sources in stacks:
            if offset == 0 and self._is_coupled(sources):
                free.append(EntryGroup(sources))
                offset = n + len(problem.b)
            conic.append(EntryGroup(offset + sources))
        self._stacks = [cone for cone, _, _ in stacks]
        small = [cone for cone in self._stacks if self._is_small(cone)]
        self.cones += [SymmetricBlocks(small)] if small else []
        self.cones += self._stacks[len(small) :]
        return conic

    def _is_small(self, cone: MatrixCone) -> TypeGuard[Symmetric]:
        """Whether the cone joins `SymmetricBlocks`. From a start none does, which saves compiling them."""
        return self.homogeneous and isinstance(cone, Symmetric) and cone.order <= SMALL_ORDER

    def _is_coupled(self, variables: Indices) -> bool:
        """Whether matrix variables meet Q or matrix rows, so that Newton's system cannot eliminate them."""
        problem = self.problem
        in_rows = (problem.A[rows][:, variables].nnz for _, rows in problem.row_domains.matrices)
        return bool(np.diff(problem.Q.indptr)[variables].any() or any(in_rows))

    def _to_sources(self, z: Vector) -> Vector:
        sums = np.bincount(self._sources, self._signs * z, self._spare + 1)
        return rotate(np.asarray(sums, np.float64), self._rotated)

    def _from_sources(self, *parts: Vector) -> Vector:
        return self._signs * rotate(np.concatenate([*parts, [0.0]]), self._rotated)[self._sources]

    def _gradient(self, x: Vector) -> Vector:
        problem = self.problem
        return problem.sense * (problem.c + problem.Q @ x if self.is_quadratic else problem.c)

    def _triplets(self) -> tuple[Indices, Indices, Vector]:
        """K = [Q −Aᵀ; −A 0], which is M with the sign of each row's side, as triplets C with K = C + Cᵀ.

        For an unsymmetric complementarity problem, they are those of C = M/2.
        """
        problem, n, sources, signs = self.problem, len(self._origin), self._sources, self._signs
        A, Q = problem.A, problem.Q
        if is_unsymmetric(problem):
            M, spare = Q.tocoo(), int(self.homogeneous)
            return M.row.astype(np.int64) + spare, M.col.astype(np.int64) + spare, M.data / 2
        data = np.concatenate([problem.sense / 2 * Q.data, -A.data, np.full(n, -1.0)])
        indices = np.concatenate([Q.indices, A.indices, np.arange(n)])
        ends = [Q.indptr, Q.nnz + A.indptr[1:], Q.nnz + A.nnz + np.arange(1, n + 1), [len(data)]]
        starts = np.concatenate(ends)
        if len(self._rotated):
            R = rotation(self._spare + 1, self._rotated)
            turned = R @ sparse.csr_array((data, indices, starts), R.shape) @ R
            data, indices, starts = (
                turned.data,
                turned.indices.astype(np.int64),
                turned.indptr.astype(np.int64),
            )
        entries = np.full(self._spare + 1, -1)
        entries[sources] = np.arange(self.size)
        room = int((starts[sources + 1] - starts[sources]).sum())
        triplets = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
        count = _gather(starts, indices, data, sources, signs, self.sides, entries, *triplets)
        return triplets[0][:count], triplets[1][:count], triplets[2][:count]


@compiled
def _gather(
    starts: Indices,
    indices: Indices,
    data: Vector,
    sources: Indices,
    signs: Vector,
    sides: Vector,
    entries: Indices,
    rows: Indices,
    columns: Indices,
    values: Vector,
) -> int:
    """Each entry takes its source's row, without the fixed variables. Q gives its lower triangle."""
    count = 0
    for row in range(len(sources)):
        for p in range(starts[sources[row]], starts[sources[row] + 1]):
            column = entries[indices[p]]
            if column >= 0 and (sides[row] < 0 or column <= row):
                twice = 2 if sides[row] > 0 and column < row else 1
                rows[count], columns[count] = row, column
                values[count] = twice * signs[row] * signs[column] * data[p]
                count += 1
    return count
