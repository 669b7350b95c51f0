"""The short columns of L as flat lists of operations.

A loop over a few entries spends its time finding its end. Most columns of a sparse factor are that short, so
what they do to later columns, and to a right side, is listed once and then run in long loops.
"""

from typing import NamedTuple

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.solver.ldl.graph import Unsigned
from kernelipm.solver.ldl.supernodes import Supernodes


class ThinColumns(NamedTuple):
    """F lists the entries below the pivots of the thin columns, those of supernode s from starts[s, 0] on.

    Entry e lies in the row and the column of the nodes ends[e]. Supernode s takes the `products` from
    starts[s, 1] on: (to, e, k) stands for L[to] −= F[e]·L[k], where L keeps a thin column undivided.
    """

    starts: Unsigned
    ends: Unsigned
    products: Unsigned
    thick: np.ndarray  # the other supernodes, as `LdlFactor` lists them


def thin_columns(layout: Supernodes, nodes: Unsigned, limit: int) -> ThinColumns:
    """Lists the columns of at most `limit` entries, and takes them out of the layout's updates."""
    heights = (layout.row_starts[1:] - layout.row_starts[:-1]).astype(np.int64)
    below = (heights - 1) * (heights <= limit)
    entries = int(below.sum())
    thin = ThinColumns(
        np.zeros((len(heights) + 1, 2), np.uint32),
        np.empty((entries, 2), np.uint32),
        np.empty(((entries + int(below @ below)) // 2, 3), np.uint32),
        np.zeros((np.count_nonzero(heights > limit) + 1, 5), np.int64),
    )
    _list_operations(layout, nodes, limit, np.empty(len(nodes), np.uint32), thin)
    thin.thick[-1, 4] = entries
    return thin


@compiled
def _list_operations(
    layout: Supernodes, nodes: Unsigned, limit: int, local: Unsigned, thin: ThinColumns
) -> None:
    starts, ends, products, thick = thin
    firsts, panels, row_starts, rows, updates, sources, offsets = layout
    entry = product = kept = begin = count = 0
    for s in range(len(firsts) - 1):
        top, height = row_starts[s], row_starts[s + 1] - row_starts[s]
        for i in range(height):
            local[rows[top + i]] = i
        for update in range(begin, updates[s + 1]):
            source = sources[update]
            above, length = row_starts[source], row_starts[source + 1] - row_starts[source]
            if length > limit:
                sources[kept], offsets[kept] = source, offsets[update]
                kept += 1
                continue
            for j in range(offsets[update], length):
                if rows[above + j] >= firsts[s + 1]:
                    break
                column = panels[s] + local[rows[above + j]] * height
                for i in range(j, length):
                    products[product, 0] = column + local[rows[above + i]]
                    products[product, 1] = starts[source, 0] + i - 1
                    products[product, 2] = panels[source] + j
                    product += 1
        begin = updates[s + 1]
        if height <= limit:
            for i in range(1, height):
                ends[entry, 0], ends[entry, 1] = nodes[rows[top + i]], nodes[rows[top]]
                entry += 1
        else:
            thick[count, 0], thick[count, 1], thick[count, 2] = panels[s], top, firsts[s + 1] - firsts[s]
            thick[count, 3], thick[count, 4] = height, entry
            count += 1
        updates[s + 1], starts[s + 1, 0], starts[s + 1, 1] = kept, entry, product
