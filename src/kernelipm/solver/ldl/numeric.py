"""The left-looking supernodal factorisation."""

from typing import NamedTuple

import numpy as np

from kernelipm.compiled import compiled, inlined, inner
from kernelipm.cones import Vector
from kernelipm.solver.ldl.blas import subtract_product
from kernelipm.solver.ldl.graph import Unsigned
from kernelipm.solver.ldl.substitution import LdlFactor
from kernelipm.solver.ldl.supernodes import Supernodes

STRIP = 12  # columns of a panel that are factorised between two matrix products
NOISE = 1e-16
REPLACEMENT = 1e-6
WORTH_BLAS = 400  # multiplications

u = np.uint64


class Pivots(NamedTuple):
    """In the order of elimination. bulk[j] sums the sizes of the terms of the pivot D[j]."""

    nodes: Unsigned
    signs: Vector
    bulk: Vector
    D: Vector


class Scratch(NamedTuple):
    local_rows: Unsigned
    scaled: Vector
    product: Vector
    arguments: np.ndarray


@inlined
def _subtract(y: Vector, to: int, factor: float, x: Vector, start: int, count: int) -> None:
    for i in range(count):
        y[u(to + i)] -= factor * x[u(start + i)]


@inlined
def _pivot_size(entry: float, bulk: float, shift: float) -> float:
    """A pivot grows by `shift` times its terms. One that is still rounding noise, or has the wrong sign,
    belongs to a dependent row, and is replaced."""
    size = entry + shift * bulk
    return size if size > NOISE * bulk else max(REPLACEMENT * bulk, abs(size))


@compiled
def factorise(
    layout: Supernodes,
    thin: int,
    thin_starts: Unsigned,
    products: Unsigned,
    factor: LdlFactor,
    pivots: Pivots,
    shift: float,
    scratch: Scratch,
    begin: int,
    stop: int,
) -> None:
    """Overwrites the matrix in L by its factor, in the supernodes from `begin` up to `stop`."""
    firsts, panels, row_starts, rows, updates, sources, offsets = layout
    local_rows, scaled, product, arguments = scratch
    nodes, signs, bulk, D = pivots
    L, F, by_node = factor.L, factor.F, factor.pivots
    for s in range(u(begin), u(stop)):
        after = s + u(1)
        first, end, panel = np.int64(firsts[s]), np.int64(firsts[after]), np.int64(panels[s])
        own_rows = np.int64(row_starts[s])
        width, height = end - first, row_starts[after] - own_rows
        for p in range(u(thin_starts[s, 1]), u(thin_starts[after, 1])):
            L[products[p, 0]] -= F[products[p, 1]] * L[products[p, 2]]
        if updates[s] < updates[after]:
            for i in range(height):
                local_rows[rows[u(own_rows + i)]] = i

        for update in range(updates[s], updates[after]):
            source = sources[update]
            top, bottom = np.int64(row_starts[source] + offsets[update]), np.int64(row_starts[source + 1])
            block, column = np.int64(panels[source] + offsets[update]), np.int64(firsts[source])
            depth, stride, tall = firsts[source + 1] - column, bottom - row_starts[source], bottom - top
            wide = 1
            while wide < tall and rows[u(top + wide)] < end:
                wide += 1
            corner = np.int64(local_rows[rows[u(top)]])
            adjacent = local_rows[rows[u(bottom - 1)]] - corner == tall - 1
            if depth == 1 and adjacent and tall > 8:
                for j in range(wide):
                    to = panel + (corner + j) * (height + 1)
                    _subtract(L, to, L[u(block + j)] * D[u(column)], L, block + j, tall - j)
                continue
            if depth == 1:
                for j in range(wide):
                    to = panel + (rows[u(top + j)] - first) * height
                    weight = L[u(block + j)] * D[u(column)]
                    for i in range(j, tall):
                        L[u(to + local_rows[rows[u(top + i)]])] -= weight * L[u(block + i)]
                continue
            if tall * wide * depth < WORTH_BLAS:
                for j in range(wide):
                    to = panel + (rows[u(top + j)] - first) * height
                    for k in range(depth):
                        at = block + k * stride
                        weight = L[u(at + j)] * D[u(column + k)]
                        for i in range(j, tall):
                            L[u(to + local_rows[rows[u(top + i)]])] -= weight * L[u(at + i)]
                continue
            _scale_rows(L, block, stride, D, column, wide, depth, scaled)
            shape, left, right = (tall, wide, depth), (L, block, stride), (scaled, np.int64(0), wide)
            if adjacent:
                subtract_product(
                    arguments, shape, left, right, (L, panel + corner * (height + 1), height), np.int64(0)
                )
                continue
            subtract_product(arguments, shape, left, right, (product, np.int64(0), tall), np.int64(1))
            for j in range(wide):
                to = panel + (rows[u(top + j)] - first) * height
                for i in range(j, tall):
                    L[u(to + local_rows[rows[u(top + i)]])] += product[u(j * tall + i)]

        if height <= thin:
            own, at = u(first), np.int64(thin_starts[s, 0]) - 1
            size = _pivot_size(L[u(panel)] * signs[own], bulk[own], shift)
            by_node[nodes[own]], reciprocal = size * signs[own], signs[own] / size
            i = 1
            while i < height:
                F[u(at + i)] = entry = L[u(panel + i)] * reciprocal
                bulk[rows[u(own_rows + i)]] += entry * entry * size
                i += 1
            continue
        strip = 0
        for j in range(width):
            at = panel + j * height
            if j - strip == STRIP:
                strip, wide = j, int(np.minimum(STRIP, width - j))
                _scale_rows(L, panel + j, height, D, first, wide, j, scaled)
                left, right = (L, panel + j, height), (scaled, np.int64(0), wide)
                subtract_product(
                    arguments, (height - j, wide, j), left, right, (L, at + j, height), np.int64(0)
                )
            for k in range(strip, j):
                earlier = panel + k * height + j
                _subtract(L, at + j, L[u(earlier)] * D[u(first + k)], L, earlier, height - j)
            own = u(first + j)
            size = _pivot_size(L[u(at + j)] * signs[own], bulk[own], shift)
            D[own] = by_node[nodes[own]] = size * signs[own]
            reciprocal = signs[own] / size
            for i in range(j + 1, height):
                entry = L[u(at + i)] * reciprocal
                L[u(at + i)] = entry
                bulk[rows[u(own_rows + i)]] += entry * entry * size


@inner
def _scale_rows(
    L: Vector, block: int, stride: int, D: Vector, column: int, wide: int, depth: int, out: Vector
) -> None:
    for k in range(depth):
        pivot = D[column + k]
        for j in range(wide):
            out[u(k * wide + j)] = L[u(block + k * stride + j)] * pivot
