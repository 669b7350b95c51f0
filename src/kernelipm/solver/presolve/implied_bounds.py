"""Bounds that a row puts on a variable, given the bounds of its other variables.

An implied upper bound makes a stated one needless. Passing implied bounds from row to row would only add
inequalities to a feasible problem, so it is done last, in search of a contradiction, and then forgotten.
"""

import numpy as np

from kernelipm.compiled import inner
from kernelipm.cones import Vector
from kernelipm.solver.presolve.model import (
    BOUND,
    CHANGES,
    CULPRIT,
    CURVED,
    KIND,
    LOWER,
    PLAIN,
    RECORDS,
    SIGN,
    STALE,
    TOLERANCE,
    UPPER,
    ActivityBounds,
    Model,
    add_multiplier,
    record,
    row_range,
    touch,
)

ROUNDS = 12
GAIN = 0.05  # a bound is passed on if it moves by this share of the variable's range, or of itself
LARGEST = 1e9


@inner
def implied(M: Model, row: int, reach: ActivityBounds, p: int) -> tuple[float, float]:
    """The bounds on the column of entry p, from  lower ≤ a·x + rest ≤ upper."""
    a, j = M.values[p], M.neighbours[p]
    one, other = a * M.numbers[j, LOWER], a * M.numbers[j, UPPER]
    low, high = min(one, other), max(one, other)
    rest_least = reach.least - (low if low > -np.inf else 0.0)
    rest_most = reach.most - (high if high < np.inf else 0.0)
    below = M.numbers[row, LOWER] - rest_most if reach.open_above == (high == np.inf) else -np.inf
    above = M.numbers[row, UPPER] - rest_least if reach.open_below == (low == -np.inf) else np.inf
    return (below / a, above / a) if a > 0 else (above / a, below / a)


@inner
def tighten(M: Model, row: int, p: int, lower: float, upper: float) -> None:
    """Takes those of the bounds that are tighter, but lets none pass the column's other bound."""
    j = np.int64(M.neighbours[p])
    lower, upper = min(lower, M.numbers[j, UPPER]), max(upper, M.numbers[j, LOWER])
    took_lower, took_upper = lower > M.numbers[j, LOWER], upper < M.numbers[j, UPPER]
    if took_lower or took_upper:  # otherwise a fixed column would take a record for each of its rows
        record(M, BOUND, j, row, (M.values[p], 1.0 * took_lower, 1.0 * took_upper))
        M.numbers[j, LOWER] = max(lower, M.numbers[j, LOWER])
        M.numbers[j, UPPER] = min(upper, M.numbers[j, UPPER])
    touch(M, j)


@inner
def undo_bound(M: Model, column: int, row: int, numbers: Vector, duals: Vector) -> None:
    """The multiplier of an implied bound belongs to the row that implied it."""
    a, took_lower, took_upper = numbers[0], numbers[1], numbers[2]
    if took_lower if duals[column] > 0 else took_upper:
        add_multiplier(M, row, duals[column] / a, duals)
        duals[column] = 0.0


@inner
def is_contradicted(M: Model, row: int, reach: ActivityBounds) -> bool:
    """Whether the row cannot be met, in which case it becomes the culprit."""
    over = reach.least - M.numbers[row, UPPER] > TOLERANCE * (reach.least_size + reach.unit)
    under = M.numbers[row, LOWER] - reach.most > TOLERANCE * (reach.most_size + reach.unit)
    if over and not reach.open_below:
        M.counts[CULPRIT], M.counts[SIGN] = row, -1
    elif under and not reach.open_above:
        M.counts[CULPRIT], M.counts[SIGN] = row, 1
    return bool(M.counts[SIGN])


@inner
def drop_implied_upper_bounds(M: Model) -> None:
    """Only where a lower bound stays: free variables make the factorisation less stable."""
    for row in range(M.n, len(M.marks)):
        if M.marks[row, KIND] != PLAIN:
            continue
        reach = row_range(M, row)
        for p in range(np.int64(M.starts[row]), np.int64(M.starts[row + 1])):
            j = M.neighbours[p]
            if M.marks[j, KIND] > CURVED or M.numbers[j, UPPER] - M.numbers[j, LOWER] == np.inf:
                continue
            if implied(M, row, reach, p)[1] <= M.numbers[j, UPPER]:
                M.numbers[j, UPPER] = np.inf
                M.counts[CHANGES] += 1
                if M.values[p] > 0:
                    reach = ActivityBounds(
                        reach[0], reach[1], reach.open_below, reach.open_above + 1, *reach[4:]
                    )
                else:
                    reach = ActivityBounds(
                        reach[0], reach[1], reach.open_below + 1, reach.open_above, *reach[4:]
                    )


@inner
def seek_contradiction(M: Model) -> None:
    for row in range(M.n, len(M.marks)):
        M.marks[row, STALE] = 1
    for _ in range(ROUNDS):
        for row in range(M.n, len(M.marks)):
            if M.marks[row, KIND] != PLAIN or not M.marks[row, STALE]:
                continue
            reach = row_range(M, row)
            if is_contradicted(M, row, reach):
                return
            bounded_above = M.numbers[row, UPPER] < np.inf and reach.open_below < 2
            if bounded_above or (M.numbers[row, LOWER] > -np.inf and reach.open_above < 2):
                for p in range(np.int64(M.starts[row]), np.int64(M.starts[row + 1])):
                    j = M.neighbours[p]
                    if M.marks[j, KIND] > CURVED or M.counts[RECORDS] >= len(M.tape):
                        continue
                    lower, upper = implied(M, row, reach, p)
                    width = M.numbers[j, UPPER] - M.numbers[j, LOWER]
                    if not (
                        abs(lower) < LARGEST and lower - M.numbers[j, LOWER] > GAIN * min(width, abs(lower))
                    ):
                        lower = -np.inf
                    if not (
                        abs(upper) < LARGEST and M.numbers[j, UPPER] - upper > GAIN * min(width, abs(upper))
                    ):
                        upper = np.inf
                    if width > 0 and (lower > -np.inf or upper < np.inf):
                        tighten(M, row, p, lower, upper)
            M.marks[row, STALE] = 0
