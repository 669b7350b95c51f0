"""Sparse SDPA: minimise cᵀx subject to x₁F₁ + … + xₘFₘ − F₀ ⪰ 0. This is SDPA's primal."""

import re
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from kernelipm.cones import Free
from kernelipm.formats import limits
from kernelipm.formats.entries import parse_entries
from kernelipm.formats.layout import Blocks, domains
from kernelipm.formats.source import (
    NUMBER_START,
    FormatError,
    Line,
    check_length,
    content_lines,
    count,
    integer,
    last_line,
    number,
)
from kernelipm.solver import Problem

_PUNCTUATION = str.maketrans("{}(),", "     ")
_FIELD_WIDTH = 100
_ENTRY_REMARK = re.compile(r'[="*](?!\d).*')  # 2*3 is no number with a remark
# SCIP-SDP hides these sections in comments, each followed by lines such as *1.
_EXTENSIONS = {"INTEGER": "integer variables", "RANK1": "rank constraints, which are not convex,"}
_EXTENSION = re.compile(
    r"^[ \t]*\*(?:(?P<name>INTEGER|RANK1)\b|[ \t]*\d+[ \t]*(?:$|\*)|\d)", re.IGNORECASE | re.MULTILINE
)


def parse_sdpa(text: str, maximize: bool | None = None) -> Problem:
    _refuse_extensions(text)
    lines, end = content_lines(text.translate(_PUNCTUATION), '"*', any_length=True), last_line(text)
    m = _size(lines, "the number of variables", end)
    sizes = _fields(lines, _size(lines, "the number of blocks", end), "the block sizes", end)
    blocks = Blocks([_block_size(field, line) for line, field in sizes], sizes[0][0])
    c = [number(field, line) for line, field in _fields(lines, m, "the objective vector", end)]

    entries = parse_entries(list(map(_entry, lines)), ("matrix", "block", "row", "column"))
    entries.refuse(entries.indices[0] < -1, "indicator constraints (a negative matrix) are not supported")
    entries.check_range(0, "matrix", 0, m)
    positions, values = blocks.locate(entries, first=1)
    if m not in entries.indices[0]:  # the format has no end mark, so this is the only sign of a cut
        raise FormatError(end, f"matrix {m} has no entry; the file may be cut off (if not, give it a zero)")
    variable = entries.indices[0] - 1
    varying = variable >= 0
    F0 = np.zeros(blocks.dim)
    F0[positions[~varying]] = values[~varying]
    F = sparse.coo_array((values[varying], (positions[varying], variable[varying])), (blocks.dim, m))
    return Problem(c, F, F0, Free(m), row_cones=domains(blocks.declared), maximize=bool(maximize))


def _refuse_extensions(text: str) -> None:
    """A section that lists nothing changes nothing."""
    section = None
    for found in _EXTENSION.finditer(text) if "*" in text else ():
        if found["name"]:
            section = found
        elif section:
            name, line = section["name"].upper(), text.count("\n", 0, section.start()) + 1
            raise FormatError(line, f"{_EXTENSIONS[name]} (*{name}) are not supported")


def _entry(numbered: Line) -> Line:
    line, text = numbered
    if len(text) > limits.MAX_LINE_LENGTH:
        check_length(text, line)
    return (line, _ENTRY_REMARK.sub("", text)) if "*" in text or '"' in text or "=" in text else numbered


def _without_remark(text: str) -> str:
    for mark in '="*':
        text = text.partition(mark)[0]
    return text


def _size(lines: Iterator[Line], what: str, end: int) -> int:
    [(line, field)] = _fields(lines, 1, what, end)
    return count(field, line, what, limits.MAX_DIMENSION, least=1)


def _block_size(field: str, line: int) -> int:
    size = integer(field, line, "a block size")
    if size == 0:
        raise FormatError(line, "a block size is 0")
    return size


def _fields(lines: Iterator[Line], needed: int, what: str, end: int) -> list[Line]:
    """The next `needed` fields. They may span lines, and a remark such as `= mDIM` may follow them."""
    found: list[Line] = []
    for line, text in lines:
        if len(text) > limits.MAX_LINE_LENGTH + _FIELD_WIDTH * needed:
            check_length(text, line)
        missing = needed - len(found)
        fields = _without_remark(text).split(maxsplit=missing)
        if len(fields) > missing and NUMBER_START.match(fields[missing]):
            raise FormatError(line, f"too many or too few numbers for {what}: expected {needed}")
        found += [(line, field) for field in fields[:missing]]
        if len(found) == needed:
            return found
    raise FormatError(end, f"the file ends before the end of {what}; it may be cut off")
