"""A column with one entry is its row's slack: its bounds become the row's, and its cost the others'."""

import numpy as np

from kernelipm.compiled import inner
from kernelipm.cones import Vector
from kernelipm.solver.presolve.implied_bounds import implied
from kernelipm.solver.presolve.model import (
    COST,
    KIND,
    LOWER,
    PLAIN,
    REMOVED,
    SIZE,
    SLACK,
    STALE,
    UPPER,
    Model,
    difference,
    record,
    remove,
    row_range,
    side,
)

PIVOT = 0.1  # a slack with a cost must have this share of the row's largest coefficient


@inner
def remove_slack_columns(M: Model) -> None:
    for j in range(M.n):
        if M.marks[j, KIND] != PLAIN or M.marks[j, SIZE] != 1:
            continue
        p = M.starts[j] + 0
        while M.marks[M.neighbours[p], KIND] == REMOVED:
            p += 1
        row = np.int64(M.neighbours[p])
        if M.marks[row, KIND] == PLAIN and not M.marks[row, STALE]:
            M.marks[row, STALE] = 1  # one look at each row
            _remove_one(M, row)


@inner
def _remove_one(M: Model, row: int) -> None:
    reach, largest = row_range(M, row), 0.0
    for p in range(M.starts[row], M.starts[row + 1]):
        largest = max(largest, abs(M.values[p]))
    for p in range(np.int64(M.starts[row]), np.int64(M.starts[row + 1])):
        a, j = M.values[p], np.int64(M.neighbours[p])
        lower, upper, cost = M.numbers[j, LOWER], M.numbers[j, UPPER], M.numbers[j, COST]
        if M.marks[j, KIND] != PLAIN or M.marks[j, SIZE] != 1 or (cost and abs(a) < PIVOT * largest):
            continue
        low, high = M.numbers[row, LOWER], M.numbers[row, UPPER]
        at_least, at_most = implied(M, row, reach, p)
        floor, ceiling = -np.inf if at_least >= lower else lower, np.inf if at_most <= upper else upper
        if cost and low < high:  # if the column is free to improve, the row stops it and is an equation
            low = high = low if cost * a > 0 else high
            if abs(floor if cost > 0 else ceiling) < np.inf or abs(low) == np.inf:
                continue
        new_low = difference(low, max(a * floor, a * ceiling))
        new_high = difference(high, min(a * floor, a * ceiling))
        # The column stays if the row would keep two sides. One with a cost stays unless the row becomes free,
        # since moving its cost to the other columns can spoil their scale.
        if (new_low > -np.inf) + (new_high < np.inf) > (0 if cost else 1):
            continue
        record(M, SLACK, j, row, (a, cost / a, lower, upper, low, high))
        if cost:
            for q in range(M.starts[row], M.starts[row + 1]):
                k = M.neighbours[q]
                M.numbers[k, COST] = difference(M.numbers[k, COST], cost / a * M.values[q])
            M.numbers[row, COST] += cost / a * low  # a constant of the objective
        M.numbers[row, LOWER], M.numbers[row, UPPER] = new_low, new_high
        M.numbers[j, LOWER] = M.numbers[j, UPPER] = 0.0
        remove(M, j)
        return


@inner
def undo_slack_value(M: Model, column: int, row: int, numbers: Vector, x: Vector, as_ray: bool) -> None:
    """The value nearest to 0 that meets the row, within the column's bounds."""
    a, rest = numbers[0], 0.0
    for p in range(M.starts[row], M.starts[row + 1]):
        rest += M.values[p] * x[M.neighbours[p]]
    value = min(max(0.0, side(numbers[4], as_ray) - rest), side(numbers[5], as_ray) - rest) / a
    x[column] = min(max(value, side(numbers[2], as_ray)), side(numbers[3], as_ray))


@inner
def undo_slack_cost(row: int, numbers: Vector, duals: Vector) -> None:
    """Presolve took this multiple of the row from c. Adding it to y keeps s = c − Aᵀy as it is."""
    duals[row] += numbers[1]
