"""The cones that a file declares, and where the entries of its matrices lie in a vector."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from kernelipm.cones import (
    Box,
    Domain,
    Free,
    Orthant,
    RotatedSecondOrder,
    SecondOrder,
    Symmetric,
    Zero,
    triangle_position,
)
from kernelipm.formats import limits
from kernelipm.formats.entries import Indices, SparseEntries
from kernelipm.formats.source import check_limit

# A kind of cone by its name in CBF, and its dimension; for PSD, its order.
Declared = tuple[str, int]

LINEAR: dict[str, Callable[[int], Domain]] = {
    "F": Free,
    "L+": Orthant,
    "L=": Zero,
    "L-": lambda dim: Box(-np.inf, np.zeros(dim)),
}
_BATCHED: dict[str, Callable[[int, int], Domain]] = {
    "Q": SecondOrder,
    "QR": RotatedSecondOrder,
    "PSD": Symmetric,
}


def domains(declared: Iterable[Declared]) -> list[Domain]:
    """Equal neighbours become one batch, and equal batches share one object: files list 10⁵ small cones."""

    @cache
    def batch(kind: str, size: int, count: int) -> Domain:
        return LINEAR[kind](size * count) if kind in LINEAR else _BATCHED[kind](size, count)

    simplest = (("L+", 1) if cone in (("Q", 1), ("PSD", 1)) else cone for cone in declared)
    return [batch(kind, size, len(list(run))) for (kind, size), run in groupby(simplest)]


class Blocks:
    """Symmetric matrices laid end to end as `Symmetric` packs them. A negative size is a diagonal matrix."""

    def __init__(self, sizes: Sequence[int] = (), line: int = 0) -> None:
        self.declared: list[Declared] = [("PSD", size) if size > 0 else ("L+", -size) for size in sizes]
        dims = [size * (size + 1) // 2 if size > 0 else -size for size in sizes]
        self.dim = sum(dims)
        check_limit(self.dim, limits.MAX_MATRIX_ENTRIES, line, "the number of entries in the blocks")
        limits.check_memory(self.dim, "entries in blocks")
        self.sizes = np.array(sizes, dtype=np.int64)
        self.starts = np.cumsum([0, *dims])

    def locate(self, entries: SparseEntries, first: int) -> tuple[Indices, NDArray[np.float64]]:
        """Position and packed value of entries that end in block, row and column, counted from `first`."""
        entries.check_range(-3, "block", first, len(self.sizes) - 1 + first)
        block = entries.indices[-3] - first
        size = self.sizes[block]
        entries.check_range(-2, "row", first, abs(size) - 1 + first)
        entries.check_range(-1, "column", first, abs(size) - 1 + first)
        i, j = entries.as_triangle().indices[-2:] - first
        entries.refuse((size < 0) & (i != j), "this entry is off the diagonal of a diagonal block")
        entries.refuse(abs(entries.values) > 1e308, "this entry is too large")
        within = np.where(size < 0, i, triangle_position(i, j, size))
        return self.starts[block] + within, entries.values * np.where(i == j, 1.0, 2**0.5)
