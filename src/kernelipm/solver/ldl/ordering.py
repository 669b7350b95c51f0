"""Choosing the order of the pivots."""

from typing import NamedTuple

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import Indices
from kernelipm.errors import InputError
from kernelipm.solver.ldl.graph import Flags, Graph, Unsigned, eliminated
from kernelipm.solver.ldl.minimum_degree import minimum_degree

MAX_FACTOR_ENTRIES = 150_000_000
SHORT_COLUMN = 40
NORMAL_EQUATIONS_PREMIUM = 3.0


class PivotOrder(NamedTuple):
    """Pivot k is nodes[k]; its column of L has counts[k] entries, the first below it in row parents[k]."""

    nodes: Indices
    parents: Indices
    counts: Indices

    @property
    def work(self) -> float:
        """About the time of a factorisation and its solves, in multiplications."""
        return float(self.counts @ (self.counts + 100.0))


def pivot_order(graph: Graph, leading: Flags) -> PivotOrder:
    """An order with little fill that, if it can afford to, takes the `leading` nodes first.

    That gives the normal equations, which Cholesky's method solves stably however the diagonal is scaled.
    """
    degrees = graph.degrees.astype(np.int64)
    order = _order_after(graph, degrees, leading & (degrees <= _dense_degree(degrees[leading])))
    edges = int(graph.starts[-1]) // 2
    if order is None or order.counts.sum() > 4 * (edges + len(degrees)):
        free = _order_after(graph, degrees, np.zeros_like(leading)) if leading.any() else None
        if order is None or (free is not None and NORMAL_EQUATIONS_PREMIUM * free.work < order.work):
            order = free
    if order is None:
        raise InputError(f"the Newton system's factor would pass the limit of {MAX_FACTOR_ENTRIES:,} entries")
    return _postordered(order)


def _dense_degree(degrees: Indices) -> float:
    """Columns much longer than the typical one would fill the normal equations."""
    if not len(degrees) or degrees.max() <= SHORT_COLUMN:
        return SHORT_COLUMN
    return max(SHORT_COLUMN, min(5 * degrees.mean(), len(degrees) / 2))


def _order_after(graph: Graph, degrees: Indices, wanted: Flags) -> PivotOrder | None:
    """Leaves, then as many `wanted` nodes as are not adjacent, then minimum degree. None if too large."""
    size = len(degrees)
    stage = np.full(size, 2)
    _choose_stages(*graph, wanted, stage)
    kept = (stage == 2).nonzero()[0]
    first = degrees[stage < 2]
    room = min(int(graph.starts[-1]) + int(first @ first), len(kept) ** 2)
    if room > 2 * MAX_FACTOR_ENTRIES:
        return None
    rest = kept[minimum_degree(eliminated(graph, kept, room))]
    nodes = np.concatenate([(stage == 0).nonzero()[0], (stage == 1).nonzero()[0], rest])
    parents, counts = np.full(size, -1), np.ones(size, np.int64)
    fits = _count_columns(*graph, nodes, inverse(nodes), parents, counts, np.empty(size, np.int64))
    return PivotOrder(nodes, parents, counts) if fits else None


def inverse(permutation: Indices) -> Indices:
    positions = np.empty_like(permutation)
    positions[permutation] = np.arange(len(permutation))
    return positions


def _postordered(order: PivotOrder) -> PivotOrder:
    """The same elimination with each subtree contiguous, so that like columns become neighbours."""
    size = len(order.nodes)
    positions = np.empty(size + 1, np.int64)
    _postorder(order.parents, order.counts, np.ones(size + 1, np.int64), np.full(size + 1, -1), positions)
    positions[-1] = -1
    old = inverse(positions[:-1])
    return PivotOrder(order.nodes[old], positions[order.parents[old]], order.counts[old])


@compiled
def _choose_stages(starts: Unsigned, nodes: Unsigned, wanted: Flags, stage: Indices) -> None:
    """Stage 0 for leaves that hang on a wanted node, such as its upper bound; stage 1 for wanted nodes."""
    for i in range(len(stage)):
        alone = wanted[i]
        for p in range(starts[i], starts[i + 1] if alone else starts[i]):
            alone &= stage[nodes[p]] != 1
        if alone:
            stage[i] = 1
    for i in range(len(stage)):
        if starts[i + 1] - starts[i] == 1 and stage[nodes[starts[i]]] == 1:
            stage[i] = 0


@compiled
def _count_columns(
    starts: Unsigned,
    nodes: Unsigned,
    order: Indices,
    positions: Indices,
    parents: Indices,
    counts: Indices,
    seen: Indices,
) -> bool:
    """Builds the elimination tree by walking each row of L; False past the limit on entries."""
    total = 0
    for row in range(len(order)):
        seen[row] = row
        for p in range(starts[order[row]], starts[order[row] + 1]):
            column = positions[nodes[p]]
            while column < row and seen[column] != row:
                seen[column] = row
                counts[column] += 1
                total += 1
                if parents[column] < 0:
                    parents[column] = row
                column = parents[column]
        if total > MAX_FACTOR_ENTRIES:
            return False
    return True


@compiled
def _postorder(
    parents: Indices, counts: Indices, sizes: Indices, heaviest: Indices, positions: Indices
) -> None:
    """The child with the longest column comes right before its parent. Index −1 is the root above all."""
    for j in range(len(parents)):
        parent = parents[j]
        sizes[parent] += sizes[j]
        if heaviest[parent] < 0 or counts[j] >= counts[heaviest[parent]]:
            heaviest[parent] = j
    positions[-1], sizes[-1] = len(parents), 0
    for j in range(len(parents) - 1, -1, -1):
        parent = parents[j]
        if heaviest[parent] == j:
            positions[j] = positions[parent] - 1
        else:
            sizes[parent] += sizes[j]
            positions[j] = sizes[parent] - 1
        sizes[j] = positions[j] + 1 - sizes[j]  # from here on, the next free place in the subtree of j
