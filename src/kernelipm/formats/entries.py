"""Tables of coordinates and values, which all three formats are mostly made of."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kernelipm.formats.source import FormatError, Line, integer, number, shown

Indices = NDArray[np.int64]

_LARGEST_INDEX = 2**62


@dataclass(frozen=True)
class SparseEntries:
    """`indices[k]` holds the k-th coordinate of every entry; `lines` says where each entry was written."""

    indices: Indices
    values: NDArray[np.float64]
    lines: Indices

    def refuse(self, wrong: NDArray[np.bool_], cause: str) -> None:
        if wrong.any():
            raise FormatError(int(self.lines[wrong].min()), cause)

    def check_range(self, k: int, what: str, first: int, last: int | Indices) -> None:
        outside = (self.indices[k] < first) | (self.indices[k] > last)
        if outside.any():
            at = int(outside.argmax())
            end = np.broadcast_to(last, outside.shape)[at]
            allowed = f"outside {first} to {end}" if end >= first else "not declared"
            raise FormatError(int(self.lines[at]), f"{what} {self.indices[k, at]} is {allowed}")

    def check_distinct(self, advice: str = "") -> None:
        """Other programs add, overwrite or drop a repeated entry, so no reading of one is safe."""
        order = np.lexsort(self.indices)
        repeats = np.flatnonzero((np.diff(self.indices[:, order]) == 0).all(axis=0))
        if repeats.size:
            at = repeats[self.lines[order[repeats + 1]].argmin()]
            first, second = self.lines[order[at : at + 2]]
            raise FormatError(int(second), f"this entry repeats the one on line {first}{advice}")

    def fills_both_triangles(self) -> bool:
        """Whether each entry of a matrix has its mirror image."""
        rows, columns = self.indices.tolist()
        return set(zip(rows, columns, strict=True)) == set(zip(columns, rows, strict=True))

    def as_triangle(self) -> "SparseEntries":
        """For a symmetric matrix indexed by the last two coordinates: each entry moved to i <= j."""
        indices = np.vstack([self.indices[:-2], np.sort(self.indices[-2:], axis=0)])
        triangle = SparseEntries(indices, self.values, self.lines)
        triangle.check_distinct("; give one triangle of a symmetric matrix only")
        return triangle


def parse_entries(lines: Sequence[Line], coordinates: Sequence[str]) -> SparseEntries:
    """Lines of one whole number per coordinate and then a value."""
    layout = np.dtype([("indices", np.int64, (len(coordinates),)), ("value", np.float64)])
    table = _parse_at_once(lines, layout)
    if table is None:
        table = np.array([_parse_line(line, coordinates) for line in lines], dtype=layout)
    line_numbers = np.array([line for line, _ in lines], dtype=np.int64)
    return SparseEntries(table["indices"].T, table["value"], line_numbers)


def _parse_at_once(lines: Sequence[Line], layout: np.dtype) -> np.ndarray | None:
    """Ten times as fast as line by line, but it knows no Fortran exponent and cannot explain an error."""
    if lines and all(text.isascii() for _, text in lines):
        with suppress(ValueError):
            table = np.loadtxt([text for _, text in lines], dtype=layout, comments=None, ndmin=1)
            if len(table) == len(lines) and np.isfinite(table["value"]).all():
                return table
    return None


def _parse_line(numbered: Line, coordinates: Sequence[str]) -> tuple[list[int], float]:
    line, text = numbered
    fields = text.split()
    if len(fields) != len(coordinates) + 1:
        raise FormatError(line, f"expected {', '.join(coordinates)} and value, found {shown(text)}")
    indices = [integer(field, line, f"the {what}") for field, what in zip(fields, coordinates, strict=False)]
    if max(map(abs, indices)) > _LARGEST_INDEX:
        raise FormatError(line, f"an index is far out of range in {shown(text)}")
    return indices, number(fields[-1], line)
