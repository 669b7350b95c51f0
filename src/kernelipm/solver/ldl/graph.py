"""The graph of a sparse symmetric matrix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernelipm.compiled import compiled
from kernelipm.cones import Indices

# Unsigned indices spare the compiled loops a test for wrap-around, which lets them vectorise.
Unsigned = NDArray[np.uint32]
Flags = NDArray[np.bool_]


class Graph(NamedTuple):
    """The neighbours of node i are nodes[starts[i] : starts[i + 1]]."""

    starts: Unsigned
    nodes: Unsigned

    @property
    def degrees(self) -> Unsigned:
        return self.starts[1:] - self.starts[:-1]


def graph_of(size: int, rows: Unsigned, columns: Unsigned) -> tuple[Graph, Unsigned]:
    """The graph with these edges, loops aside, and the number of the edge behind each neighbour."""
    starts = np.zeros(size + 2, np.uint32)
    nodes, edges = np.empty((2, 2 * len(rows)), np.uint32)
    _sort_edges(rows, columns, starts, nodes, edges)
    return Graph(starts[:-1], nodes), edges


def eliminated(graph: Graph, kept: Indices, room: int) -> Graph:
    """The graph on the nodes `kept`, renumbered, once the others are eliminated.

    Of two others that are adjacent, one must be a leaf.
    """
    numbers = np.full(len(graph.starts) - 1, -1)
    numbers[kept] = np.arange(len(kept))
    starts, nodes = np.zeros(len(kept) + 1, np.uint32), np.empty(room + 1, np.uint32)
    _join_neighbours(*graph, kept, numbers, np.full(len(numbers), -1), starts, nodes)
    return Graph(starts, nodes[: starts[-1]])


@compiled
def _sort_edges(
    rows: Unsigned, columns: Unsigned, starts: Unsigned, nodes: Unsigned, edges: Unsigned
) -> None:
    for edge in range(len(rows)):
        if rows[edge] != columns[edge]:
            starts[rows[edge] + 2] += 1
            starts[columns[edge] + 2] += 1
    for i in range(2, len(starts)):
        starts[i] += starts[i - 1]
    for edge in range(len(rows)):
        i, j = rows[edge], columns[edge]
        if i != j:
            nodes[starts[i + 1]], edges[starts[i + 1]] = j, edge
            nodes[starts[j + 1]], edges[starts[j + 1]] = i, edge
            starts[i + 1] += 1
            starts[j + 1] += 1


@compiled
def _join_neighbours(
    starts: Unsigned,
    nodes: Unsigned,
    kept: Indices,
    numbers: Indices,
    seen: Indices,
    new_starts: Unsigned,
    new_nodes: Unsigned,
) -> None:
    used = 0
    for k in range(len(kept)):
        i = kept[k]
        seen[i] = k
        for p in range(starts[i], starts[i + 1]):
            j = nodes[p]
            if seen[j] == k:
                continue
            seen[j] = k
            if numbers[j] >= 0:
                new_nodes[used] = numbers[j]
                used += 1
                continue
            for q in range(starts[j], starts[j + 1]):
                if seen[nodes[q]] != k and numbers[nodes[q]] >= 0:
                    seen[nodes[q]] = k
                    new_nodes[used] = numbers[nodes[q]]
                    used += 1
        new_starts[k + 1] = used
