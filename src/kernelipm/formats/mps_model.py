"""The records of an MPS file, gathered by section and checked one by one."""

import math
from array import array
from collections.abc import Callable, Iterator

import numpy as np

from kernelipm.cones import INFINITE_BOUND
from kernelipm.formats import limits
from kernelipm.formats.entries import SparseEntries
from kernelipm.formats.mps_dialect import dialect_of
from kernelipm.formats.mps_records import Records
from kernelipm.formats.source import (
    FormatError,
    check_limit,
    extended_number,
    is_maximising,
    number,
    shown,
)

_REFUSED_BOUNDS = {
    "BV": "integer",
    "LI": "integer",
    "UI": "integer",
    "SC": "semi-continuous",
    "SI": "integer",
}


class _Triplets:
    def __init__(self) -> None:
        self.places, self.values = array("q"), array("d")

    def add(self, i: int, j: int, value: float, line: int) -> None:
        self.places.extend((i, j, line))
        self.values.append(value)

    def entries(self) -> SparseEntries:
        places = np.array(self.places, dtype=np.int64).reshape(-1, 3).T
        return SparseEntries(places[:2], np.array(self.values), places[2])


class MpsModel:
    """What the sections say, name by name. `notes` holds the first remark of each kind."""

    def __init__(self, text: str, fixed: bool) -> None:
        self.dialect = dialect_of(text)
        self.notes: dict[str, str] = {}
        self.rows: dict[str, int] = {}
        self.kinds: list[str] = []
        self.columns: dict[str, int] = {}
        self.column: int | None = None
        self.late_columns: dict[str, int] = {}  # not in COLUMNS; with the line that first names each
        self.objective_name: tuple[str, int] | None = None
        self.maximize: bool | None = None
        self.first_sets: dict[str, str] = {}
        self.current_sets: dict[str, str] = {}
        self.row_values: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self.lower: dict[int, float] = {}
        self.upper: dict[int, float] = {}
        self.matrices = {section: _Triplets() for section in ("COLUMNS", "QUADOBJ", "QMATRIX")}
        readers: dict[str, Callable[[str, list[str], int], None]] = {
            "ROWS": self._read_row,
            "COLUMNS": self._read_column,
            "RHS": self._read_row_values,
            "RANGES": self._read_row_values,
            "BOUNDS": self._read_bound,
            "QUADOBJ": self._read_quadratic,
            "QMATRIX": self._read_quadratic,
        }
        for section, fields, line in Records(text, fixed, self.rows, self.columns):
            readers.get(section, self._read_setting)(section, fields, line)
        self._check_late_columns()

    def _note(self, kind: str, line: int, text: str) -> None:
        self.notes.setdefault(kind, f"line {line}: {text}")

    def _read_setting(self, section: str, fields: list[str], line: int) -> None:
        """REFROW only orders special ordered sets, which are refused where they appear."""
        if section == "OBJNAME":
            if self.objective_name is not None and self.objective_name[0] != fields[0]:
                raise FormatError(line, "OBJNAME names a second objective")
            self.objective_name = fields[0], line
        elif section in ("OBJSENSE", "OBJSENS"):
            before, self.maximize = self.maximize, is_maximising(fields[0], line)
            if before not in (None, self.maximize):
                raise FormatError(line, "the objective sense is given as both MIN and MAX")
        elif section == "QSECTION" and self._row(fields[0], line) != self.objective():
            raise FormatError(line, "quadratic constraints (QSECTION on a constraint) are not supported")

    def _read_row(self, section: str, fields: list[str], line: int) -> None:
        if len(fields) == 6 and fields[0] == "N":
            raise FormatError(line, "several objectives with priorities are not supported")
        _expect(fields, (2,), "a row's type and name", line)
        kind, name = fields[0].upper(), fields[1]
        if kind not in ("N", "E", "L", "G"):
            raise FormatError(line, f"the row type is {shown(fields[0])}, not N, E, L or G")
        if name in self.rows:
            raise FormatError(line, f"row {shown(name)} is declared twice")
        self.rows[name] = len(self.kinds)
        self.kinds.append(kind)
        check_limit(len(self.kinds), limits.MAX_DIMENSION, line, "the number of rows")

    def _read_column(self, section: str, fields: list[str], line: int) -> None:
        if fields[-1].strip("'\"").upper() == "INTORG":
            raise FormatError(line, "integer variables (MARKER INTORG) are not supported")
        if "'MARKER'" in fields:
            raise FormatError(line, f"the marker {shown(fields[-1])} is not supported")
        named = len(fields) % 2
        if named or self.column is None or fields[0] not in self.rows:  # else a blank name repeats the last
            _expect(fields, (3, 5), "a column, then one or two pairs of row and value", line)
            self.column = self.columns.setdefault(fields[0], len(self.columns))
            check_limit(self.column + 1, limits.MAX_DIMENSION, line, "the number of columns")
        else:
            _expect(fields, (2, 4), "one or two pairs of row and value", line)
        for name, field in _pairs(fields[named:]):
            self.matrices[section].add(self._row(name, line), self.column, number(field, line), line)

    def _read_row_values(self, section: str, fields: list[str], line: int) -> None:
        _expect(fields, (2, 3, 4, 5), "a set, then one or two pairs of row and value", line)
        named = len(fields) % 2
        if not named and fields[0] not in self.rows and fields[1] in self.rows:
            raise FormatError(line, f"row {shown(fields[-1])} has no value")
        counts = self._is_first_set(section, fields[0] if named else "", line)
        for name, field in _pairs(fields[named:]):
            row, value = self._row(name, line), extended_number(field, line)
            if not counts:
                continue
            if row in self.row_values[section]:
                raise FormatError(line, f"row {shown(name)} comes a second time in {section}")
            lifts_row = self.kinds[row] == ("L" if value > 0 else "G")
            if section == "RHS" and abs(value) >= INFINITE_BOUND and not lifts_row:
                raise FormatError(
                    line, f"the right-hand side of row {shown(name)} cannot be {_infinite(value)}"
                )
            if section == "RANGES" and self.kinds[row] == "N":
                self._note("range", line, f"the range on row {shown(name)}, of type N, is ignored")
            self.row_values[section][row] = value

    def _read_bound(self, section: str, fields: list[str], line: int) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind in _REFUSED_BOUNDS:
            raise FormatError(line, f"{_REFUSED_BOUNDS[kind]} variables (bound {kind}) are not supported")
        if kind in ("LO", "UP", "FX"):
            _expect(fields, (3, 4), "a bound's type, set, column and value", line)
            if len(rest) == 2 and rest[0] not in self.columns and rest[1] in self.columns:
                raise FormatError(line, f"the bound on {shown(rest[1])} has no value")
            lower = upper = extended_number(rest.pop(), line)
        elif kind in ("FR", "MI", "PL"):
            _expect(fields, (2, 3, 4), "a bound's type, set and column", line)
            if len(rest) == 3 or (len(rest) == 2 and rest[0] in self.columns and rest[1] not in self.columns):
                extended_number(rest.pop(), line)  # some writers add a value that means nothing
            lower, upper = -math.inf, math.inf
        else:
            raise FormatError(line, f"the bound type is {shown(fields[0])}, not LO, UP, FX, FR, MI or PL")
        name = rest.pop()
        column = self._column(name, line)
        if not self._is_first_set(section, "".join(rest), line):
            return
        if (lower >= INFINITE_BOUND and kind != "UP") or (upper <= -INFINITE_BOUND and kind != "LO"):
            raise FormatError(line, f"a bound of type {kind} cannot be {_infinite(lower)}")
        for bounds, value, others in ((self.lower, lower, ("UP", "PL")), (self.upper, upper, ("LO", "MI"))):
            if kind not in others:
                if bounds.get(column, value) != value:
                    self._note("bound", line, f"this bound on {shown(name)} replaces an earlier one")
                bounds[column] = value

    def _read_quadratic(self, section: str, fields: list[str], line: int) -> None:
        _expect(fields, (3, 5), "two columns and a value", line)
        first = self._column(fields[0], line)
        for name, field in _pairs(fields[1:]):
            self.matrices[section].add(first, self._column(name, line), number(field, line), line)

    def _is_first_set(self, section: str, name: str, line: int) -> bool:
        """A blank name continues the set of the line above."""
        name = self.current_sets[section] = name or self.current_sets.get(section, "")
        if not name or (first := self.first_sets.setdefault(section, name)) == name:
            return True
        self._note(
            section, line, f"only the first set of {section}, {shown(first)}, counts, not {shown(name)}"
        )
        return False

    def _row(self, name: str, line: int) -> int:
        if name not in self.rows:
            raise FormatError(line, f"row {shown(name)} is not declared in ROWS")
        return self.rows[name]

    def _column(self, name: str, line: int) -> int:
        if name not in self.columns:
            self.columns[name], self.late_columns[name] = len(self.columns), line
            check_limit(len(self.columns), limits.MAX_DIMENSION, line, "the number of columns")
        return self.columns[name]

    def _check_late_columns(self) -> None:
        """A column may first appear in Q. One that has only a bound is a slip, unless PuLP wrote it."""
        if not self.late_columns:
            return
        in_Q = {int(k) for name in ("QUADOBJ", "QMATRIX") for k in self.matrices[name].entries().indices.flat}
        for name, line in self.late_columns.items():
            if self.columns[name] not in in_Q and not self.dialect.pulp:
                raise FormatError(line, f"column {shown(name)} is not declared in COLUMNS")
            self._note("column", line, f"{shown(name)} is not in COLUMNS, and is taken as a further column")

    def objective(self) -> int | None:
        if self.objective_name is None:
            return self.kinds.index("N") if "N" in self.kinds else None
        row = self._row(*self.objective_name)
        if self.kinds[row] != "N":
            raise FormatError(self.objective_name[1], "OBJNAME must name a row of type N")
        return row


def _expect(fields: list[str], counts: tuple[int, ...], what: str, line: int) -> None:
    if len(fields) not in counts:
        raise FormatError(line, f"expected {what}, found {shown(' '.join(fields))}")


def _infinite(value: float) -> str:
    return f"{value}" if math.isinf(value) else f"{value:g}, which stands for infinity"


def _pairs(fields: list[str]) -> Iterator[tuple[str, str]]:
    return zip(fields[::2], fields[1::2], strict=True)
