"""The layout of L in supernodes: runs of columns that share their rows, stored as dense panels."""

from typing import NamedTuple

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import Indices
from kernelipm.solver.ldl.graph import Graph, Unsigned
from kernelipm.solver.ldl.ordering import PivotOrder

MAX_WIDTH = 192
PADDING = 0.12  # the share of a panel that may be stored zeros


class Supernodes(NamedTuple):
    """Supernode s holds columns firsts[s] up to firsts[s + 1], by columns from panels[s] on.

    Its rows, its own columns first, are rows[row_starts[s] : row_starts[s + 1]]. It is updated by each
    supernode sources[u], from that one's row number offsets[u] on, for updates[s] ≤ u < updates[s + 1].
    """

    firsts: Unsigned
    panels: Unsigned
    row_starts: Unsigned
    rows: Unsigned
    updates: Unsigned
    sources: Unsigned
    offsets: Unsigned


def lay_out(
    graph: Graph, edges: Unsigned, order: PivotOrder, positions: Indices, places: Unsigned, thin: int
) -> tuple[Supernodes, Unsigned]:
    """The layout and the place of each pivot in it. Writes the place of each edge to `places`.

    A supernode no higher than `thin` is kept as single columns.
    """
    size = len(order.nodes)
    opens = np.ones(size + 1, np.bool_)
    _group_columns(order.parents, order.counts, thin, opens)
    firsts = opens.nonzero()[0]
    owners = opens.cumsum() - 1
    widths, lasts = firsts[1:] - firsts[:-1], firsts[1:] - 1
    heights = widths + order.counts[lasts] - 1
    row_starts, panels = _offsets(heights), _offsets(heights * widths)
    rows, sources, offsets = np.empty((3, row_starts[-1]), np.uint32)
    updates = np.zeros(len(firsts), np.uint32)
    layout = Supernodes(firsts.astype(np.uint32), panels, row_starts, rows, updates, sources, offsets)
    pivots = np.empty(size, np.uint32)
    parents, filled = owners[order.parents[lasts]], np.zeros_like(widths)
    _list_rows(*graph, edges, order.nodes, positions, owners, parents, filled, layout, places, pivots)
    return layout, pivots


def _offsets(lengths: Indices) -> Unsigned:
    offsets = np.zeros(len(lengths) + 1, np.uint32)
    offsets[1:] = lengths.cumsum()
    return offsets


@compiled
def _group_columns(parents: Indices, counts: Indices, thin: int, opens: np.ndarray) -> None:
    width = entries = 0
    for j in range(len(parents)):
        width, entries = width + 1, entries + counts[j]
        stored = width * (width - 1) // 2 + width * counts[j]
        if j and parents[j - 1] == j and width <= MAX_WIDTH and stored - entries <= PADDING * stored:
            opens[j] = False
        else:
            width, entries = 1, counts[j]
    first = 0
    for end in range(1, len(opens)):
        if opens[end]:
            if end - first + counts[end - 1] - 1 <= thin:
                for j in range(first, end):
                    opens[j] = True
            first = end


@compiled
def _list_rows(
    starts: Unsigned,
    nodes: Unsigned,
    edges: Unsigned,
    order: Indices,
    positions: Indices,
    owners: Indices,
    parents: Indices,
    filled: Indices,
    layout: Supernodes,
    places: Unsigned,
    pivots: Unsigned,
) -> None:
    """Appends each row to the supernodes that hold it, which lie on paths of the elimination tree."""
    firsts, panels, row_starts, rows, updates, sources, offsets = layout
    count = 0
    for row in range(len(order)):
        own = owners[row]
        rows[row_starts[own] + filled[own]] = row
        pivots[row] = panels[own] + filled[own] * (row_starts[own + 1] - row_starts[own] + 1)
        filled[own] += 1
        for p in range(starts[order[row]], starts[order[row] + 1]):
            column = positions[nodes[p]]
            if column > row:
                continue
            s = owners[column]
            while rows[row_starts[s] + filled[s] - 1] != row:
                if rows[row_starts[s] + filled[s] - 1] < firsts[own]:
                    sources[count], offsets[count] = s, filled[s]
                    count += 1
                rows[row_starts[s] + filled[s]] = row
                filled[s] += 1
                s = parents[s]
            s = owners[column]
            height = row_starts[s + 1] - row_starts[s]
            places[edges[p]] = panels[s] + (column - firsts[s]) * height + filled[s] - 1
        updates[own + 1] = count
