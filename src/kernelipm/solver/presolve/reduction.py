"""From a Problem to the model that the rules work on, and from there to the reduced Problem."""

import numpy as np
from scipy import sparse

from kernelipm.compiled import compiled
from kernelipm.cones import Indices, Vector
from kernelipm.solver.presolve.model import (
    CHANGES,
    CONIC,
    COST,
    CULPRIT,
    CURVED,
    KIND,
    LOWER,
    PLAIN,
    RECORD_LENGTH,
    RECORDS,
    REMOVED,
    ROUNDING,
    SIGN,
    SIZE,
    STALE,
    UPPER,
    Model,
)
from kernelipm.solver.presolve.rounds import presolve, restore_multipliers, restore_values
from kernelipm.solver.problem import Problem
from kernelipm.solver.products import both_ways
from kernelipm.solver.standard import Answer
from kernelipm.solver.unreduced import Unreduced
from kernelipm.statuses import Status


def presolved(problem: Problem) -> Unreduced:
    variables, rows = problem.variable_domains, problem.row_domains
    if not rows.boxed.any() and not (variables.bounds[0] == variables.bounds[1]).any() and len(problem.b):
        return Unreduced(problem)
    if variables.is_empty or rows.is_empty:
        return Unreduced(problem)
    model = _model(problem)
    numbers = np.empty_like(model.numbers)
    slots = 2 << len(numbers).bit_length()  # a power of two that keeps the hash table under half full
    presolve(model, np.full((slots, 2), -1), numbers)
    is_recorded = model.counts[RECORDS] <= len(model.tape)
    if is_recorded and (model.counts[SIGN] or model.counts[CHANGES]):
        return Presolved(problem, model, numbers)
    return Unreduced(problem)


class Presolved(Unreduced):
    def __init__(self, original: Problem, model: Model, numbers: np.ndarray) -> None:
        super().__init__(original)
        self._model, n = model, model.n
        kept = model.marks[:, KIND] != REMOVED
        self._columns, self._rows = kept[:n].nonzero()[0], kept[n:].nonzero()[0]
        self._costs, self._values = model.numbers[:n, COST], np.where(kept[:n], 0.0, model.numbers[:n, LOWER])
        if model.counts[SIGN]:
            self.claim = self._certificate(*model.counts[CULPRIT:])
        elif len(self._columns):
            self.problem = self._reduced(numbers)
        else:
            self.claim = "optimal", self.restored(Answer(np.empty(0), np.zeros(len(self._rows)), np.empty(0)))

    def restored(self, answer: Answer, as_ray: bool = False) -> Answer:
        model, original, n = self._model, self.original, self._model.n
        x, duals = np.zeros(n) if as_ray else self._values.copy(), np.zeros(len(model.marks))
        x[self._columns], duals[self._columns], duals[n:][self._rows] = answer.x, answer.s, answer.y
        restore_values(model, x, as_ray)
        gradient = np.zeros(n) if as_ray else self._gradient(x, original)
        restore_multipliers(model, gradient, duals, as_ray)
        return Answer(x, duals[n:], duals[:n])

    def _gradient(self, x: Vector, original: Problem) -> Vector:
        return self._costs + (original.sense * (original.Q @ x) if original.Q.nnz else 0.0)

    def _certificate(self, culprit: int, sign: int) -> tuple[Status, Answer]:
        n, ray = self._model.n, np.zeros(len(self._model.marks))
        ray[culprit] = sign
        x, y = ray[:n], ray[n:]
        s = -both_ways(self.original.A, x, y)[2]
        answer = self.restored(Answer(x[self._columns], y[self._rows], s[self._columns]), as_ray=True)
        return "dual_infeasible" if culprit < n else "primal_infeasible", answer

    def _reduced(self, numbers: np.ndarray) -> Problem:
        original, n, columns, rows, x = self.original, self._model.n, self._columns, self._rows, self._values
        gradient, row_domains = self._gradient(x, original), original.row_domains
        constant = float((gradient + self._costs) @ x) / 2 + numbers[n:, COST].sum()
        activity, sizes, _, _ = both_ways(original.A, x, original.b)
        activity[np.abs(activity) < ROUNDING * sizes] = 0.0
        places = np.full(n, -1, original.A.indices.dtype)
        places[columns] = np.arange(len(columns))
        return original.replaced(
            c=original.sense * gradient[columns],
            A=_part(original.A, rows, places, len(columns)),
            b=(np.where(row_domains.boxed, 0.0, original.b) - activity)[rows],
            Q=_part(original.Q, columns, places, len(columns)),
            constant=original.constant + original.sense * constant,
            variable_domains=original.variable_domains.restricted(
                columns, numbers[:n, LOWER], numbers[:n, UPPER]
            ),
            row_domains=row_domains.restricted(rows, numbers[n:, LOWER], numbers[n:, UPPER]),
        )


def _tape_length(n: int, m: int) -> int:
    # A row takes at most one record as it goes, and so does a column. A forcing row takes one for each
    # column that it fixes, and a fixed column comes loose only when a duplicate is merged into it.
    for_reductions = m + 3 * n
    for_implied_bounds = m + 5 * n  # a budget: `seek_contradiction` passes no more on once it is spent
    return for_reductions + for_implied_bounds


def _model(problem: Problem) -> Model:
    A, variables, rows, (m, n) = problem.A, problem.variable_domains, problem.row_domains, problem.A.shape
    model = Model(
        n=n,
        starts=np.zeros(n + m + 1, np.uint32),
        neighbours=np.empty(2 * A.nnz, np.uint32),  # each entry is in its column and in its row
        values=np.empty(2 * A.nnz),
        numbers=np.zeros((n + m, len((LOWER, UPPER, COST)))),
        marks=np.zeros((n + m, len((SIZE, KIND, STALE))), np.int32),
        tape=np.empty((_tape_length(n, m), RECORD_LENGTH)),
        counts=np.zeros(len((RECORDS, CHANGES, CULPRIT, SIGN)), np.int64),
    )
    model.numbers[:n, COST] = problem.sense * problem.c
    _fill(
        model,
        A.indptr,
        A.indices,
        A.data,
        problem.b,
        problem.Q.indptr,
        (*variables.bounds, *rows.bounds),
        (variables.boxed, rows.boxed),
    )
    return model


@compiled
def _fill(
    M: Model,
    starts: Indices,
    columns: Indices,
    values: Vector,
    b: Vector,
    Q_starts: Indices,
    bounds: tuple[Vector, ...],
    boxed: tuple[np.ndarray, ...],
) -> None:
    """A row in a cone gets the bounds of an equation, so that it resists every move."""
    n, entries = M.n, len(values)
    for p in range(entries):
        M.marks[columns[p], SIZE] += 1
    for j in range(n):
        M.starts[j + 1] = M.starts[j] + (M.marks[j - 1, SIZE] if j else 0)  # ends up at the column's end
        M.numbers[j, LOWER], M.numbers[j, UPPER] = bounds[0][j], bounds[1][j]
        M.marks[j, KIND] = CONIC if not boxed[0][j] else CURVED if Q_starts[j] < Q_starts[j + 1] else PLAIN
    for i in range(len(b)):
        row = n + i
        M.starts[row + 1], M.marks[row, SIZE] = entries + starts[i + 1], starts[i + 1] - starts[i]
        M.marks[row, KIND], M.marks[row, STALE] = PLAIN if boxed[1][i] else CONIC, 1
        if boxed[1][i]:
            M.numbers[row, LOWER], M.numbers[row, UPPER] = bounds[2][i] + b[i], bounds[3][i] + b[i]
        for p in range(starts[i], starts[i + 1]):
            j = columns[p]
            M.neighbours[entries + p], M.values[entries + p] = j, values[p]
            M.neighbours[M.starts[j + 1]], M.values[M.starts[j + 1]] = row, values[p]
            M.starts[j + 1] += 1


def _part(A: sparse.csr_array, rows: Indices, places: Indices, width: int) -> sparse.csr_array:
    """These rows, and the columns that have a place. SciPy's indexing costs more than a small solve."""
    if (len(rows), width) == A.shape:
        return A
    starts, columns, values = np.zeros(len(rows) + 1, places.dtype), np.empty_like(A.indices), np.empty(A.nnz)
    _copy_part(A.indptr, A.indices, A.data, rows, places, starts, columns, values)
    return sparse.csr_array((values[: starts[-1]], columns[: starts[-1]], starts), (len(rows), width))


@compiled
def _copy_part(
    starts: Indices,
    columns: Indices,
    values: Vector,
    rows: Indices,
    places: Indices,
    new_starts: Indices,
    new_columns: Indices,
    new_values: Vector,
) -> None:
    count = 0
    for i in range(len(rows)):
        for p in range(starts[rows[i]], starts[rows[i] + 1]):
            if places[columns[p]] >= 0:
                new_columns[count], new_values[count] = places[columns[p]], values[p]
                count += 1
        new_starts[i + 1] = count
