"""The problem while it shrinks: a graph whose first n nodes are the columns, and whose others are the rows.

Coefficients never change. A removed column stays in its rows as a constant, with lower = upper.
"""

from typing import NamedTuple

import numpy as np

from kernelipm.compiled import inlined, inner
from kernelipm.cones import Indices, Vector
from kernelipm.solver.ldl.graph import Unsigned

# Columns of `numbers`. A row's bounds are on Ax.
LOWER, UPPER, COST = range(3)
# Columns of `marks`. SIZE counts the neighbours that are left. A row is STALE until its range is looked at.
SIZE, KIND, STALE = range(3)
PLAIN, CURVED, CONIC, REMOVED = range(4)  # a curved column has entries in Q
# The first number of a record on the tape: which postsolve it is for.
BOUND, SLACK, TWIN_ROW, TWIN_COLUMN = range(4)
# Entries of `counts`. A CULPRIT row cannot be met, or a column improves for ever, in the direction SIGN.
RECORDS, CHANGES, CULPRIT, SIGN = range(4)

ROUNDING = 1e-14  # relative to the terms of a sum
RECORD_LENGTH = 9  # the rule, two nodes and up to six numbers
TOLERANCE = 1e-9  # a row missed by less than this share of its terms counts as met


class Model(NamedTuple):
    n: int
    starts: Unsigned
    neighbours: Unsigned
    values: Vector
    numbers: np.ndarray
    marks: Indices
    tape: np.ndarray
    counts: Indices


class ActivityBounds(NamedTuple):
    """The finite terms of the least and the most that a row can be, and how many terms are infinite."""

    least: float
    most: float
    open_below: int
    open_above: int
    least_size: float  # the sum of the sizes of the terms
    most_size: float
    unit: float  # the largest coefficient, or 1


@inner
def row_range(M: Model, row: int) -> ActivityBounds:
    least = most = least_size = most_size = unit = 0.0
    open_below = open_above = 0
    for p in range(M.starts[row], M.starts[row + 1]):
        a, j = M.values[p], M.neighbours[p]
        one, other = a * M.numbers[j, LOWER], a * M.numbers[j, UPPER]
        low, high = min(one, other), max(one, other)
        open_below, open_above = open_below + (low == -np.inf), open_above + (high == np.inf)
        low, high = low if low > -np.inf else 0.0, high if high < np.inf else 0.0
        least, most, unit = least + low, most + high, max(unit, abs(a))
        least_size, most_size = least_size + abs(low), most_size + abs(high)
    return ActivityBounds(least, most, open_below, open_above, least_size, most_size, min(unit, 1.0))


@inner
def constant_part(M: Model, row: int) -> float:
    """What the removed columns add to the row."""
    total = 0.0
    for p in range(M.starts[row], M.starts[row + 1]):
        if M.marks[M.neighbours[p], KIND] == REMOVED:
            total = difference(total, -M.values[p] * M.numbers[M.neighbours[p], LOWER])
    return total


@inner
def remove(M: Model, node: int) -> None:
    M.marks[node, KIND] = REMOVED
    M.counts[CHANGES] += 1
    for p in range(M.starts[node], M.starts[node + 1]):
        M.marks[M.neighbours[p], SIZE] -= 1
        M.marks[M.neighbours[p], STALE] = 1


@inner
def touch(M: Model, column: int) -> None:
    for p in range(M.starts[column], M.starts[column + 1]):
        M.marks[M.neighbours[p], STALE] = 1


@inlined
def record(M: Model, rule: int, node: int, other: int, numbers: tuple[float, ...]) -> None:
    """A record that finds the tape full is only counted. `presolved` then discards the whole reduction."""
    line = M.counts[RECORDS]
    M.counts[RECORDS] += 1
    if line >= len(M.tape):
        return
    M.tape[line, 0], M.tape[line, 1], M.tape[line, 2] = rule, node, other
    for k in range(len(numbers)):
        M.tape[line, 3 + k] = numbers[k]


@inner
def add_multiplier(M: Model, row: int, amount: float, duals: Vector) -> None:
    """`duals` is s followed by y."""
    duals[row] += amount
    for p in range(M.starts[row], M.starts[row + 1]):
        duals[M.neighbours[p]] -= amount * M.values[p]


@inner
def difference(a: float, b: float) -> float:
    """a − b, or 0 if only rounding tells them apart."""
    return 0.0 if abs(a - b) < ROUNDING * min(abs(a), abs(b)) else a - b


@inlined
def side(value: float, as_ray: bool) -> float:
    """A bound, or the same bound on a ray."""
    return 0.0 if as_ray and abs(value) < np.inf else value
