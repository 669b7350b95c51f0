"""Units in which a problem's matrix has rows of one size, and its solution entries of about 1."""

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import Indices, Orthant, Vector
from kernelipm.solver.standard import StandardForm

RUIZ_ROUNDS = 4
LINEAR_ROUNDS = 2  # of geometric means, and then of Ruiz's method
WIDE, NARROW = 2.5, 1.6  # geometric means are used if they narrow the spread of the entries' logarithms so
DUAL_MARGIN = 10.0  # multipliers tend to be larger than the costs
NOISE = 1e-13
FAR_SLACK = 100.0  # an inequality with more room than this at the origin is scaled down


def equilibrate(form: StandardForm) -> None:
    """Scales M within the maps that keep the cone, then takes one unit for x and one for y from q."""
    units, conic = _ruiz_units(form), slice(form.free, None)
    q = form.q * units
    slack = np.zeros(form.size, dtype=bool)  # inequalities that hold at the origin
    slack[conic] = q[conic] * form.cone.identity() > 0
    x_unit, y_unit = (
        _typical(q, slack, form.sides, -1.0),
        DUAL_MARGIN * (_typical(q, slack, form.sides, 1.0) or 1.0),
    )
    if curvature := _curvature(form.rows, form.columns, form.values, form.sides, units):
        x_unit = x_unit or y_unit / (DUAL_MARGIN * curvature)
        y_unit = max(y_unit, x_unit * curvature)
    x_unit = x_unit or 1.0
    units *= np.where(form.sides > 0, x_unit, y_unit)
    excess = np.maximum(1.0, slack * form.q * units / (FAR_SLACK * x_unit * y_unit))
    units[conic] /= form.cone.balanced(excess[conic])
    form.rescale(units, x_unit * y_unit)


def _ruiz_units(form: StandardForm) -> Vector:
    """Brings the largest entry of each row of M towards 1."""
    units, sizes = np.ones(form.size), np.empty(form.size)
    is_linear, rounds = isinstance(form.cone, Orthant), RUIZ_ROUNDS
    if is_linear and len(form.values) and (logarithms := np.log(np.abs(form.values))).std() > WIDE:
        table = np.zeros((4, form.size))
        if _centre_logarithms(form.rows, form.columns, logarithms, form.sides, table) < NARROW:
            units, rounds = np.exp(table[0]), LINEAR_ROUNDS
    for _ in range(rounds):
        _row_sizes(form.rows, form.columns, form.values, units, sizes)
        if not is_linear:
            sizes[form.free :] = form.cone.balanced(sizes[form.free :])
        np.divide(units, np.sqrt(sizes), out=units, where=sizes > 0)
    return units


@compiled
def _typical(q: Vector, slack: np.ndarray, sides: Vector, side: float) -> float:
    """The root mean square of the nonzero entries on one side, or 0.

    A bound far beyond all that forces the solution away from the origin says nothing about its size.
    """
    forcing = largest = squares = 0.0
    count = 0
    for i in range(len(q)):
        if sides[i] == side:
            largest, forcing = max(largest, abs(q[i])), forcing if slack[i] else max(forcing, abs(q[i]))
    cap = 10 * forcing if forcing > NOISE * largest else largest
    for i in range(len(q)):
        if sides[i] == side and q[i]:
            squares, count = squares + min(abs(q[i]) / cap, 1.0) ** 2, count + 1
    return float(cap * np.sqrt(squares / max(count, 1)))


@compiled
def _curvature(rows: Indices, columns: Indices, values: Vector, sides: Vector, units: Vector) -> float:
    """The root mean square of the entries of Q in these units, or 0."""
    squares, count = 0.0, 0
    for k in range(len(values)):
        if sides[rows[k]] > 0:
            squares, count = squares + (2 * values[k] * units[rows[k]] * units[columns[k]]) ** 2, count + 1
    return float(np.sqrt(squares / max(count, 1)))


@compiled
def _centre_logarithms(
    rows: Indices, columns: Indices, values: Vector, sides: Vector, table: np.ndarray
) -> float:
    """Gives A's rows and columns in turn a geometric mean of 1, which undoes a careless choice of units.

    A variable with an entry on Q's diagonal takes its unit from that. The table's rows are the logarithms of
    the units, sums, counts, and 1 for such a variable. Returns how far the entries' logarithms stay from 0.
    """
    total, curved = 0.0, 0
    for k in range(len(values)):
        if rows[k] == columns[k]:
            table[0, rows[k]], table[3, rows[k]] = -values[k] / 2, 1.0
            total, curved = total + values[k] / 2, curved + 1
    for i in range(len(sides)):
        table[0, i] += table[3, i] * total / max(curved, 1)
    for turn in range(2 * LINEAR_ROUNDS):
        own = columns if turn % 2 else rows
        for k in range(len(values)):
            row, column, node = np.uint64(rows[k]), np.uint64(columns[k]), np.uint64(own[k])
            if sides[row] < 0:
                table[1, node] += values[k] + table[0, row] + table[0, column]
                table[2, node] += 1
        for i in range(len(sides)):
            table[0, i] -= (1 - table[3, i]) * table[1, i] / max(table[2, i], 1.0)
            table[1, i] = table[2, i] = 0.0
    squares, count = 0.0, 0
    for k in range(len(values)):
        if sides[rows[k]] < 0:
            squares, count = squares + (values[k] + table[0, rows[k]] + table[0, columns[k]]) ** 2, count + 1
    return float(np.sqrt(squares / max(count, 1)))


@compiled
def _row_sizes(rows: Indices, columns: Indices, values: Vector, units: Vector, sizes: Vector) -> None:
    for i in range(len(sizes)):
        sizes[i] = 0.0
    for k in range(len(values)):
        row, column = np.uint64(rows[k]), np.uint64(columns[k])
        size = abs(values[k]) * units[row] * units[column]
        sizes[row], sizes[column] = max(sizes[row], size), max(sizes[column], size)
