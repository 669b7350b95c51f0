"""Rows that are multiples of one another, and columns that are, costs included. Each pair merges into one."""

import numpy as np

from kernelipm.compiled import inner
from kernelipm.cones import Indices, Vector
from kernelipm.solver.presolve.model import (
    COST,
    KIND,
    LOWER,
    PLAIN,
    REMOVED,
    ROUNDING,
    SIZE,
    STALE,
    TWIN_COLUMN,
    TWIN_ROW,
    UPPER,
    Model,
    add_multiplier,
    constant_part,
    difference,
    record,
    remove,
    side,
)

MIX = 6364136223846793005  # Knuth's multiplier


@inner
def merge_duplicates(M: Model, table: Indices) -> None:
    """`table` is an empty hash table of nodes and their keys, whose length is a power of two."""
    for node in range(len(M.marks)):
        if M.marks[node, KIND] != PLAIN or M.marks[node, SIZE] < 1:
            continue
        key, first = np.int64(0), 0.0
        for p in range(M.starts[node], M.starts[node + 1]):
            if M.marks[M.neighbours[p], KIND] != REMOVED:
                first = first or 1 / M.values[p]
                key = _mixed(key + M.neighbours[p], M.values[p] * first)
        if node < M.n:
            key = _mixed(key, M.numbers[node, COST] * first + 0.0)
        slot = (key >> 32) & (len(table) - 1)
        while table[slot, 0] >= 0 and table[slot, 1] != key:
            slot = (slot + 1) & (len(table) - 1)
        twin = table[slot, 0]
        if twin < 0:
            table[slot, 0], table[slot, 1] = node, key
            continue
        ratio = _ratio(M, node, twin)
        if ratio != 0 and node < M.n:
            _merge_columns(M, node, twin, ratio)
        elif ratio != 0:
            _merge_rows(M, node, twin, ratio)


@inner
def _mixed(key: int, value: float) -> int:
    """Only the leading digits of the value count."""
    return (key + int(np.float32(value).view(np.int32))) * MIX


@inner
def _ratio(M: Model, node: int, twin: int) -> float:
    """The λ with node = λ·twin, or 0."""
    if M.marks[node, SIZE] != M.marks[twin, SIZE]:
        return 0.0
    ratio, q = 0.0, M.starts[twin] + 0
    for p in range(M.starts[node], M.starts[node + 1]):
        if M.marks[M.neighbours[p], KIND] == REMOVED:
            continue
        while M.marks[M.neighbours[q], KIND] == REMOVED:
            q += 1
        ratio = ratio or M.values[p] / M.values[q]
        if M.neighbours[p] != M.neighbours[q] or not _agree(M.values[p], ratio * M.values[q]):
            return 0.0
        q += 1
    return ratio if node >= M.n or _agree(M.numbers[node, COST], ratio * M.numbers[twin, COST]) else 0.0


@inner
def _agree(a: float, b: float) -> bool:
    return abs(a - b) <= ROUNDING * abs(a)


@inner
def _merge_rows(M: Model, row: int, twin: int, ratio: float) -> None:
    """The twin takes the tighter sides. Sides that cross are left for the solver to judge."""
    own, other = constant_part(M, row), constant_part(M, twin)
    one = difference(difference(M.numbers[row, LOWER], own) / ratio, -other)
    two = difference(difference(M.numbers[row, UPPER], own) / ratio, -other)
    lower, upper = max(min(one, two), M.numbers[twin, LOWER]), min(max(one, two), M.numbers[twin, UPPER])
    noise = ROUNDING * (min(abs(lower), abs(upper), 1e300) + abs(own / ratio) + abs(other))
    if lower - upper > noise:
        return
    took_lower, took_upper = lower > M.numbers[twin, LOWER], upper < M.numbers[twin, UPPER]
    record(M, TWIN_ROW, row, twin, (ratio, 1.0 * took_lower, 1.0 * took_upper))
    M.numbers[twin, LOWER], M.numbers[twin, UPPER] = upper if upper - lower <= noise else lower, upper
    M.marks[twin, STALE] = 1
    remove(M, row)


@inner
def undo_twin_row(M: Model, row: int, twin: int, numbers: Vector, duals: Vector) -> None:
    """The multiplier goes to the row whose side it presses on."""
    ratio, took_lower, took_upper, y = numbers[0], numbers[1], numbers[2], duals[twin]
    if took_lower if y > 0 else took_upper:
        add_multiplier(M, twin, -y, duals)
        add_multiplier(M, row, y / ratio, duals)


@inner
def _merge_columns(M: Model, column: int, twin: int, ratio: float) -> None:
    """The twin stands for itself plus λ times the column."""
    lower, upper = M.numbers[column, LOWER], M.numbers[column, UPPER]
    record(
        M, TWIN_COLUMN, column, twin, (ratio, lower, upper, M.numbers[twin, LOWER], M.numbers[twin, UPPER])
    )
    M.numbers[twin, LOWER] = difference(M.numbers[twin, LOWER], -min(ratio * lower, ratio * upper))
    M.numbers[twin, UPPER] = difference(M.numbers[twin, UPPER], -max(ratio * lower, ratio * upper))
    M.numbers[column, LOWER] = M.numbers[column, UPPER] = 0.0
    remove(M, column)


@inner
def undo_twin_value(column: int, twin: int, numbers: Vector, x: Vector, as_ray: bool) -> None:
    """Gives the column the value nearest to 0 that leaves the twin within its bounds."""
    ratio, total = numbers[0], x[twin]
    share = min(max(0.0, total - side(numbers[4], as_ray)), total - side(numbers[3], as_ray))
    x[column] = min(max(share / ratio, side(numbers[1], as_ray)), side(numbers[2], as_ray))
    x[twin] = total - ratio * x[column]


@inner
def undo_twin_multiplier(column: int, twin: int, numbers: Vector, duals: Vector) -> None:
    duals[column] = numbers[0] * duals[twin]
