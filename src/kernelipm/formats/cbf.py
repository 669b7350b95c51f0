"""The Conic Benchmark Format. Scalar variables and rows come first, then the semidefinite ones."""

import math
import re
from itertools import islice

import numpy as np
from scipy import sparse

from kernelipm.formats import limits
from kernelipm.formats.entries import SparseEntries, parse_entries
from kernelipm.formats.layout import LINEAR, Blocks, Declared, domains
from kernelipm.formats.source import (
    FormatError,
    Line,
    chosen_sense,
    content_lines,
    count,
    is_maximising,
    last_line,
    number,
    shown,
)
from kernelipm.solver import Problem

_NEWEST_VERSION = 4
_COORDINATES = {
    "OBJACOORD": ("variable",),
    "OBJFCOORD": ("block", "row", "column"),
    "ACOORD": ("constraint", "variable"),
    "FCOORD": ("constraint", "block", "row", "column"),
    "BCOORD": ("constraint",),
    "HCOORD": ("block", "variable", "row", "column"),
    "DCOORD": ("block", "row", "column"),
}
# Lists that may be present only if they are empty.
_REFUSED_LISTS = {
    "INT": "integer variables",
    "POWCONES": "power cones",
    "POW*CONES": "dual power cones",
    "PSDVARRANK1": "rank constraints, which are not convex,",
    "PSDCONRANK1": "rank constraints, which are not convex,",
}
_REFUSED_CONES = {
    "EXP": "exponential cones",
    "EXP*": "dual exponential cones",
    "POW": "power cones",
    "POW*": "dual power cones",
}


def parse_cbf(text: str, maximize: bool | None = None) -> Problem:
    return _Sections(re.sub("#.*", "", text) if "#" in text else text).problem(maximize)


class _Sections:
    def __init__(self, text: str) -> None:
        self.lines, self.end = content_lines(text, "#"), last_line(text)
        self.maximize, self.constant = False, 0.0
        self.scalars = {"VAR": 0, "CON": 0}
        self.cones: dict[str, list[Declared]] = {"VAR": [], "CON": []}
        self.blocks = {"PSDVAR": Blocks(), "PSDCON": Blocks()}
        self.tables = {keyword: parse_entries([], names) for keyword, names in _COORDINATES.items()}
        seen: set[str] = set()
        for line, content in self.lines:
            keyword = content.strip().upper()
            if not seen and keyword != "VER":
                raise FormatError(line, f"a CBF file starts with VER, not {shown(content)}")
            if keyword in seen:
                raise FormatError(line, f"{keyword} comes a second time")
            seen.add(keyword)
            self._read(keyword, line)
        if "OBJSENSE" not in seen:
            raise FormatError(self.end, "the file ends without OBJSENSE; it may be cut off")
        if not any(keyword.endswith("COORD") for keyword in seen):
            raise FormatError(self.end, "the file ends before any coefficient; it may be cut off")

    def _read(self, keyword: str, line: int) -> None:
        if keyword in _COORDINATES:
            self.tables[keyword] = parse_entries(self._list(keyword), _COORDINATES[keyword])
        elif keyword in self.cones:
            self._read_cones(keyword)
        elif keyword in self.blocks:
            listed = self._list(keyword)
            orders = [count(text.strip(), at, "an order", limits.MAX_DIMENSION, 1) for at, text in listed]
            self.blocks[keyword] = Blocks(orders, listed[-1][0] if listed else line)
        elif keyword == "VER":
            count(*self._next(keyword), "the version", _NEWEST_VERSION, least=1)
        elif keyword == "OBJSENSE":
            self.maximize = is_maximising(*self._next(keyword))
        elif keyword == "OBJBCOORD":
            self.constant = number(*self._next(keyword))
        elif keyword in _REFUSED_LISTS:
            if self._next(keyword)[0].split()[0] != "0":
                raise FormatError(line, f"{_REFUSED_LISTS[keyword]} ({keyword}) are not supported")
        elif keyword == "CHANGE":
            raise FormatError(line, "sequences of problems (CHANGE) are not supported")
        else:
            hint = "" if keyword[0].isalpha() else "; is the count of the section above too small?"
            raise FormatError(line, f"expected a keyword of CBF, found {shown(keyword)}{hint}")

    def _take(self, needed: int, keyword: str) -> list[Line]:
        taken = list(islice(self.lines, needed))
        if len(taken) < needed:
            cause = f"the file ends in {keyword}, {needed - len(taken):,} line(s) short; it may be cut off"
            raise FormatError(self.end, cause)
        return taken

    def _next(self, keyword: str) -> tuple[str, int]:
        [(line, text)] = self._take(1, keyword)
        return text.strip(), line

    def _list(self, keyword: str) -> list[Line]:
        return self._take(count(*self._next(keyword), f"the count of {keyword}", limits.MAX_LINES), keyword)

    def _read_cones(self, keyword: str) -> None:
        header, line = self._next(keyword)
        first, second = _pair(header, line, "the dimension and the number of cones")
        total = count(first, line, f"the dimension of {keyword}", limits.MAX_DIMENSION)
        covered = 0
        for at, text in self._take(count(second, line, "the number of cones", limits.MAX_DIMENSION), keyword):
            kind, size = _pair(text.upper(), at, "a cone and its dimension")
            dim = count(size, at, f"the dimension of {shown(kind)}", limits.MAX_DIMENSION, 1 + (kind == "QR"))
            self.cones[keyword].append(_cone(kind, dim, at))
            covered += dim
        if covered != total:
            raise FormatError(line, f"{keyword} declares dimension {total}, but its cones have {covered}")
        self.scalars[keyword] = total

    def _checked(self, keyword: str) -> SparseEntries:
        table = self.tables[keyword]
        for k, name in enumerate(_COORDINATES[keyword]):
            if name in ("variable", "constraint"):
                table.check_range(k, name, 0, self.scalars["VAR" if name == "variable" else "CON"] - 1)
        if "block" not in _COORDINATES[keyword]:
            table.check_distinct()
        return table

    def problem(self, maximize: bool | None) -> Problem:
        n, m = self.scalars["VAR"], self.scalars["CON"]
        variables, constraints = self.blocks["PSDVAR"], self.blocks["PSDCON"]
        limits.check_memory(n + m + variables.dim + constraints.dim, "variables and rows")
        a_objective, F_objective, a, F, b, H, D = map(self._checked, _COORDINATES)

        c = np.zeros(n + variables.dim)
        c[a_objective.indices[0]] = a_objective.values
        positions, values = variables.locate(F_objective, first=0)
        c[n + positions] = values

        # CBF asks for Ax + b in the cone, and Problem for Ax − b.
        rhs = np.zeros(m + constraints.dim)
        rhs[b.indices[0]] = -b.values
        positions, values = constraints.locate(D, first=0)
        rhs[m + positions] = -values

        F_columns, F_values = variables.locate(F, first=0)
        H_rows, H_values = constraints.locate(
            SparseEntries(H.indices[[1, 0, 2, 3]], H.values, H.lines), first=0
        )
        rows = np.concatenate([a.indices[0], F.indices[0], m + H_rows])
        columns = np.concatenate([a.indices[1], n + F_columns, H.indices[1]])
        values = np.concatenate([a.values, F_values, H_values])
        notes: list[str] = []
        return Problem(
            c,
            sparse.coo_array((values, (rows, columns)), (len(rhs), len(c))),
            rhs,
            domains(self.cones["VAR"] + variables.declared),
            row_cones=domains(self.cones["CON"] + constraints.declared),
            constant=self.constant,
            maximize=chosen_sense(self.maximize, maximize, notes),
            notes=notes,
        )


def _pair(text: str, line: int, what: str) -> list[str]:
    fields = text.split()
    if len(fields) != 2:
        raise FormatError(line, f"expected {what}, found {shown(text)}")
    return fields


def _cone(kind: str, dim: int, line: int) -> Declared:
    if kind in LINEAR or kind in ("Q", "QR"):
        return kind, dim
    if kind == "SVECPSD":
        order = math.isqrt(2 * dim)
        if order * (order + 1) != 2 * dim:
            raise FormatError(line, f"{dim} is not the size of a triangle, as SVECPSD needs")
        return "PSD", order
    name = _REFUSED_CONES.get(kind.rpartition(":")[2], "cones of this kind")
    raise FormatError(line, f"{name} ({shown(kind)}) are not supported")
