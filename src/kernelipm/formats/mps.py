"""MPS and QPS, in free or fixed layout."""

import operator
import re

import numpy as np
from scipy import sparse

from kernelipm.cones import INFINITE_BOUND, Box
from kernelipm.formats import limits
from kernelipm.formats.entries import SparseEntries
from kernelipm.formats.mps_model import MpsModel
from kernelipm.formats.source import (
    FormatError,
    LimitError,
    check_limit,
    chosen_sense,
    shown,
)
from kernelipm.solver import Problem


def parse_mps(text: str, maximize: bool | None = None) -> Problem:
    """Free layout reads every file but those with spaces in names, on which it fails rather than errs."""
    _check_dimensions(text)
    try:
        model = MpsModel(text, fixed=False)
    except LimitError:
        raise
    except FormatError as as_free:
        try:
            model = MpsModel(text, fixed=True)
        except FormatError as as_fixed:
            raise max(as_free, as_fixed, key=lambda error: error.line) from None
    return _problem(model, maximize)


def _check_dimensions(text: str) -> None:
    """Counting is far quicker than reading a file up to the limit."""
    if text.count("\n") <= limits.MAX_DIMENSION or (start := text.find("\nCOLUMNS") + 1) == 0:
        return
    line = text.count("\n", 0, start) + 1
    check_limit(text.count("\n ", 0, start), limits.MAX_DIMENSION, line, "the number of rows")
    section = re.compile(r"\n[A-Z]|\Z").search(text, start)
    if section and text.count("\n", start, section.end()) > limits.MAX_DIMENSION:
        names = re.compile(r"\n +(\S+)").findall(text, start, section.end())
        columns = sum(map(operator.ne, names, ["", *names]))
        # A blank name would count as a new column, so such a file is read to find out.
        if "\n" + " " * 14 not in text:
            check_limit(columns, limits.MAX_DIMENSION, line, "the number of columns")


def _problem(model: MpsModel, maximize: bool | None) -> Problem:
    n, kinds, objective = len(model.columns), np.array(model.kinds, dtype=str), model.objective()
    limits.check_memory(n + len(kinds), "variables and rows")
    entries = model.matrices["COLUMNS"].entries()
    entries.check_distinct()
    matrix = _matrix(entries, (len(kinds), n))
    rhs = _filled(model.row_values["RHS"], len(kinds), 0.0)
    kept = np.flatnonzero(kinds != "N")
    ranges = _filled(model.row_values["RANGES"], len(kinds), np.nan)
    b, row_box = _row_limits(kinds[kept], rhs[kept], ranges[kept])
    upper = _filled(model.upper, n, np.inf)
    lower = _filled(model.lower, n, np.where(upper < 0, -np.inf, 0.0))
    notes = list(model.notes.values())
    if unbounded := [k for k, value in model.upper.items() if value < 0 and k not in model.lower]:
        name = list(model.columns)[unbounded[0]]
        notes.append(f"{shown(name)} has a negative upper bound and no lower one, which is taken as −∞")
    dropped = [name for name, row in model.rows.items() if model.kinds[row] == "N" and row != objective]
    if dropped:
        notes.append(f"{len(dropped)} further row(s) of type N are dropped, from {shown(dropped[0])} on")
    constant = 0.0 if objective is None else 0.0 - rhs[objective]
    if constant and model.dialect.glpk:
        constant = -constant
        notes.append("GLPK wrote this file, so the objective's right-hand side is added, not subtracted")
    return Problem(
        np.zeros(n) if objective is None else matrix[[objective]].toarray(),
        matrix[kept],
        b,
        Box(lower, upper),
        Q=_quadratic(model, n),
        row_cones=row_box,
        constant=constant,
        maximize=_sense(model, maximize, notes),
        notes=notes,
        variable_names=list(model.columns),
        row_names=[name for name, row in model.rows.items() if model.kinds[row] != "N"],
    )


def _sense(model: MpsModel, wanted: bool | None, notes: list[str]) -> bool:
    stated = model.dialect.pulp_maximizes if model.maximize is None else model.maximize
    if wanted is None and model.maximize is None:
        if stated:
            notes.append("maximising, as PuLP's comment *SENSE:Maximize says")
        elif stated is None and (model.dialect.glpk or model.dialect.mentions_maximum):
            cause = "GLPK writes no sense" if model.dialect.glpk else "only a remark speaks of a maximum"
            notes.append(f"minimising, since {cause}; --maximize chooses the other sense")
    return chosen_sense(stated, wanted, notes)


def _quadratic(model: MpsModel, n: int) -> sparse.csr_array:
    triangle, full = model.matrices["QUADOBJ"].entries(), model.matrices["QMATRIX"].entries()
    if model.dialect.pyomo and not full.values.size and triangle.fills_both_triangles():
        triangle, full = full, triangle
    if triangle.values.size:
        full.refuse(full.lines > 0, "Q is given in both QUADOBJ and QMATRIX")
        upper = _matrix(triangle.as_triangle(), (n, n))
        return upper + sparse.triu(upper, 1).T
    full.check_distinct()
    Q = _matrix(full, (n, n))
    if full.values.size:
        unmatched = ~np.isclose(Q[full.indices[1], full.indices[0]], full.values, rtol=1e-10, atol=0)
        full.refuse(unmatched, "QMATRIX needs this entry in both triangles; QUADOBJ takes one triangle")
    return Q


def _matrix(entries: SparseEntries, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((entries.values, tuple(entries.indices)), shape)


def _filled(given: dict[int, float], length: int, default: float | np.ndarray) -> np.ndarray:
    values = np.full(length, default)
    values[list(given)] = list(given.values())
    return values


def _row_limits(kinds: np.ndarray, rhs: np.ndarray, ranges: np.ndarray) -> tuple[np.ndarray, Box]:
    """b and the box for Ax − b. A row without a range has nan there."""
    width = np.where(np.isnan(ranges), np.inf, abs(ranges))
    lower = np.where((kinds == "L") | ((kinds == "E") & (ranges < 0)), -width, 0.0)
    upper = np.where((kinds == "G") | ((kinds == "E") & (ranges > 0)), width, 0.0)
    free = ((kinds == "L") & (rhs >= INFINITE_BOUND)) | ((kinds == "G") & (rhs <= -INFINITE_BOUND))
    return np.where(free, 0.0, rhs), Box(np.where(free, -np.inf, lower), np.where(free, np.inf, upper))
