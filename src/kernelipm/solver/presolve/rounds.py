"""The rules in turn until they find little more, and their postsolves in reverse."""

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import Indices, Vector
from kernelipm.solver.presolve.columns import reduce_columns
from kernelipm.solver.presolve.duplicates import (
    merge_duplicates,
    undo_twin_multiplier,
    undo_twin_row,
    undo_twin_value,
)
from kernelipm.solver.presolve.implied_bounds import drop_implied_upper_bounds, seek_contradiction, undo_bound
from kernelipm.solver.presolve.model import (
    BOUND,
    CHANGES,
    KIND,
    RECORDS,
    REMOVED,
    SIGN,
    SLACK,
    TWIN_COLUMN,
    TWIN_ROW,
    Model,
)
from kernelipm.solver.presolve.rows import reduce_rows
from kernelipm.solver.presolve.slack_columns import remove_slack_columns, undo_slack_cost, undo_slack_value

MAX_ROUNDS = 40
LITTLE = 0.002  # of the nodes


@compiled
def presolve(M: Model, table: Indices, numbers: np.ndarray) -> None:
    """Leaves the bounds and costs of the reduced problem in `numbers`, unless it finds a culprit."""
    merged = False
    for _ in range(MAX_ROUNDS):
        changes = M.counts[CHANGES]
        reduce_rows(M)
        if not M.counts[SIGN]:
            reduce_columns(M)
        if M.counts[SIGN]:
            return
        remove_slack_columns(M)
        if M.counts[CHANGES] - changes <= LITTLE * len(M.marks):
            if merged:
                break
            merged, changes = True, M.counts[CHANGES]
            merge_duplicates(M, table)
            if M.counts[CHANGES] == changes:
                break
    for node in range(len(numbers)):
        for k in range(3):
            numbers[node, k] = M.numbers[node, k]
    records = M.counts[RECORDS]
    seek_contradiction(M)
    if not M.counts[SIGN]:
        M.counts[RECORDS] = records
        drop_implied_upper_bounds(
            Model(M.n, M.starts, M.neighbours, M.values, numbers, M.marks, M.tape, M.counts)
        )


@compiled
def restore_values(M: Model, x: Vector, as_ray: bool) -> None:
    for line in range(M.counts[RECORDS] - 1, -1, -1):
        rule, node, other, numbers = (
            M.tape[line, 0],
            int(M.tape[line, 1]),
            int(M.tape[line, 2]),
            M.tape[line, 3:],
        )
        if rule == SLACK:
            undo_slack_value(M, node, other, numbers, x, as_ray)
        elif rule == TWIN_COLUMN:
            undo_twin_value(node, other, numbers, x, as_ray)


@compiled
def restore_multipliers(M: Model, gradient: Vector, duals: Vector, as_ray: bool) -> None:
    """`duals` is s followed by y, and holds those of the reduced problem."""
    for j in range(M.n):
        if M.marks[j, KIND] == REMOVED:
            duals[j] = gradient[j]
            for p in range(M.starts[j], M.starts[j + 1]):
                duals[j] -= M.values[p] * duals[M.neighbours[p]]
    for line in range(M.counts[RECORDS] - 1, -1, -1):
        rule, node, other, numbers = (
            M.tape[line, 0],
            int(M.tape[line, 1]),
            int(M.tape[line, 2]),
            M.tape[line, 3:],
        )
        if rule == BOUND:
            undo_bound(M, node, other, numbers, duals)
        elif rule == TWIN_ROW:
            undo_twin_row(M, node, other, numbers, duals)
        elif rule == TWIN_COLUMN:
            undo_twin_multiplier(node, other, numbers, duals)
        elif not as_ray:
            undo_slack_cost(other, numbers, duals)
