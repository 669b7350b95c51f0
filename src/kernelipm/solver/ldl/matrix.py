"""A quasi-definite matrix with a fixed pattern: factorised with a small shift, solved without it."""

from contextlib import suppress
from itertools import pairwise

import numpy as np
from scipy.linalg.blas import dnrm2

from kernelipm.compiled import compiled
from kernelipm.cones import Indices, Vector
from kernelipm.deadline import SLICE, mind_deadline
from kernelipm.solver.ldl.blas import argument_space
from kernelipm.solver.ldl.graph import Flags, Unsigned, graph_of
from kernelipm.solver.ldl.numeric import Pivots, Scratch, factorise
from kernelipm.solver.ldl.ordering import inverse, pivot_order
from kernelipm.solver.ldl.pivoted import Pivoted
from kernelipm.solver.ldl.substitution import MAX_REFINEMENTS, LdlFactor, System, refine
from kernelipm.solver.ldl.supernodes import MAX_WIDTH, lay_out
from kernelipm.solver.ldl.thin import thin_columns

THIN = 12
RELATIVE_SHIFT = 2e-15
TRUST = 0.3  # a factor this far within the tolerance at once is used unchecked
ALLOWANCE = 10.0  # an error of more tolerances calls for another shift, and then for pivoting
NOISE = 1e-12  # unless it is below this share of the right side
VANISHING = 1e-12
STRIDE = 100.0  # shifts change by this factor, at most LEVELS times either way
LEVELS = 3
SMALL = 3000  # entries of L up to which pivoting is cheap, and is tried first and without allowance
MAX_PIVOTED = 40_000  # pivoting multiplies them


class QuasiDefinite:
    """K = C + Cᵀ + diag(d), where C is the sum of the entries (rows[k], columns[k], values[k]).

    K is positive semidefinite on the nodes of sign 1 and negative semidefinite on those of sign −1.
    """

    def __init__(
        self, rows: Indices, columns: Indices, signs: Vector, leading: Flags, thin: int = THIN
    ) -> None:
        """`leading` marks the nodes that had best be eliminated first; `thin` is as in `thin_columns`."""
        size, self._signs = len(signs), signs
        self._rows, self._columns = rows.astype(np.uint32), columns.astype(np.uint32)
        graph, edges = graph_of(size, self._rows, self._columns)
        order = pivot_order(graph, leading)
        positions, nodes = inverse(order.nodes), order.nodes.astype(np.uint32)
        self._places = np.empty(len(rows), np.uint32)
        self._layout, self._pivot_places = layout, _ = lay_out(
            graph, edges, order, positions, self._places, thin
        )
        loops = (rows == columns).nonzero()[0]
        self._places[loops] = self._pivot_places[positions[rows[loops]]]
        self._thin_limit, self._thin = thin, thin_columns(layout, nodes, thin)
        self._pivots = Pivots(nodes, signs[order.nodes], np.empty(size), np.empty(size))
        tallest = int(order.counts.max(initial=0)) + MAX_WIDTH
        self._scratch = Scratch(
            np.empty(size, np.uint32), np.empty(MAX_WIDTH**2), np.empty(tallest * MAX_WIDTH), argument_space()
        )
        self._factor = LdlFactor(
            self._thin.thick,
            nodes[layout.rows],
            np.empty(layout.panels[-1]),
            self._thin.ends,
            np.empty(len(self._thin.ends)),
            np.empty(size),
            self._scratch.product,
        )
        self._diagonal, self._vectors = np.empty(size), np.empty((2 * MAX_REFINEMENTS + 3, size))
        self._level, self._trend = 0, -1
        self.pinned = np.empty(0, np.int64)  # dependent nodes, which a large pivot holds at 0
        self._pivoted: Pivoted | None = None
        parts, stored = int(order.work / SLICE) + 1, int(layout.panels[-1])
        cuts = [int(layout.panels.searchsorted(stored * part // parts)) for part in range(1, parts)]
        self._slices = list(pairwise([0, *cuts, len(layout.firsts) - 1]))
        self.entries = stored
        self.allowance, self.noise = (1.0, NOISE / 100) if self.entries <= SMALL else (ALLOWANCE, NOISE)
        across = signs[rows] != signs[columns]
        # A node is exposed if it is alone, or eliminated before some neighbour of the other sign.
        self.exposed = graph.degrees == 0
        self.exposed[order.nodes[np.minimum(positions[rows], positions[columns])[across]]] = True

    def factorise(self, values: Vector, diagonal: Vector, shift: Vector, balance: float = 1.0) -> None:
        """Sets C and d = signs·diagonal. A multiple of signs·shift/balance^signs keeps pivots from zero."""
        self.system = System(self._rows, self._columns, values, self._diagonal, self._factor, self._vectors)
        self._given = diagonal, shift, balance
        self._may_retune, self._plain_error, self._pivoted = True, np.inf, None
        self._factorise()

    def solve(self, rhs: Vector, tolerance: float) -> Vector:
        """K⁻¹rhs, refined until the residual's norm is under `tolerance` or stops falling."""
        if self._pivoted:
            return self._pivoted.solve(rhs, tolerance)[0]
        if self._plain_error < TRUST * tolerance:
            return self._refined(rhs, np.inf)[0]
        solution, error, rounds = self._refined(rhs, tolerance)
        self._plain_error = error if rounds == 1 else np.inf
        noise = self.noise if tolerance else NOISE
        if error <= self.allowance * tolerance or not self._may_retune or error <= noise * dnrm2(rhs):
            return solution
        self._may_retune = False
        if not (tolerance and self.entries <= SMALL):
            solution, error = self._retuned(rhs, tolerance, solution, error)
        if tolerance and not error <= self.allowance * tolerance and self.entries <= MAX_PIVOTED:
            with suppress(RuntimeError):
                pivoted = Pivoted(self.system, self._signs, self.pinned)
                other, other_error = pivoted.solve(rhs, tolerance)
                if not error <= 2 * other_error:
                    self._pivoted, solution = pivoted, other
        return solution

    def vanishing_pivots(self) -> Indices:
        """The nodes whose pivot is no more than the rounding of its terms."""
        nodes, _, bulk, _ = self._pivots
        return nodes[np.abs(self._factor.pivots[nodes]) < VANISHING * bulk].astype(np.int64)

    def _retuned(self, rhs: Vector, tolerance: float, solution: Vector, error: float) -> tuple[Vector, float]:
        """A large shift hides small eigenvalues and a small one lets rounding grow, so this tries both."""
        level = self._level
        for _ in range(2):
            if abs(level + self._trend) <= LEVELS:
                self._level = level + self._trend
                self._factorise()
                other, other_error, _ = self._refined(rhs, tolerance)
                if other_error < error / 2 or np.isnan(error):
                    return other, other_error
            self._trend = -self._trend
        self._level = level
        self._factorise()
        return solution, error

    def _factorise(self) -> None:
        strength, (diagonal, shift, balance), factor = STRIDE**self._level, self._given, self._factor
        places, weights = (self._places, self._pivot_places), (strength / balance, strength * balance)
        if len(self.pinned):
            shift = shift.copy()
            shift[self.pinned] = 1 / min(weights)
        _assemble(
            self.system.values, diagonal, shift, weights, places, self._pivots, self._diagonal, factor.L
        )
        for begin, end in self._slices:
            mind_deadline()
            structure = self._layout, self._thin_limit, self._thin.starts, self._thin.products
            factorise(*structure, factor, self._pivots, RELATIVE_SHIFT * strength, self._scratch, begin, end)

    def _refined(self, rhs: Vector, tolerance: float) -> tuple[Vector, float, int]:
        x = np.empty(len(rhs))
        return x, *refine(self.system, rhs, tolerance, x)


@compiled
def _assemble(
    values: Vector,
    diagonal: Vector,
    shift: Vector,
    weights: tuple[float, float],
    places: tuple[Unsigned, Unsigned],
    pivots: Pivots,
    d: Vector,
    L: Vector,
) -> None:
    """Writes the shifted matrix to L, the sizes of its diagonal to `pivots.bulk`, and d."""
    (of_entries, of_pivots), (nodes, signs, bulk, _) = places, pivots
    for k in range(len(L)):
        L[k] = 0.0
    for j in range(len(nodes)):
        node = nodes[j]
        d[node] = diagonal[node] * signs[j]
        bulk[j] = diagonal[node] + shift[node] * (weights[0] if signs[j] > 0 else weights[1])
    for k in range(len(values)):
        L[of_entries[k]] += values[k]
    for j in range(len(nodes)):
        bulk[j] += 2 * L[of_pivots[j]] * signs[j]
        L[of_pivots[j]] = bulk[j] * signs[j]
