"""Choosing the reader by a file's ending."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from kernelipm.errors import InputError
from kernelipm.formats.cbf import parse_cbf
from kernelipm.formats.mat import parse_mat
from kernelipm.formats.mps import parse_mps
from kernelipm.formats.sdpa import parse_sdpa
from kernelipm.formats.source import load_bytes, text_of
from kernelipm.solver import Problem

Parser = Callable[[bytes, bool | None], Problem]


def _of_text(parse: Callable[[str, bool | None], Problem]) -> Parser:
    return lambda data, maximize: parse(text_of(data), maximize)


def _matlab_or_xpress(data: bytes, maximize: bool | None) -> Problem:
    """Xpress gives its MPS files MATLAB's ending."""
    if not data.startswith(b"MATLAB") and re.search(rb"[\r\n]ROWS\s", data[:20_000]):
        return parse_mps(text_of(data), maximize)
    return parse_mat(data, maximize)


PARSERS: dict[str, Parser] = {
    ".mps": _of_text(parse_mps),
    ".qps": _of_text(parse_mps),
    ".dat-s": _of_text(parse_sdpa),
    ".sdpa": _of_text(parse_sdpa),
    ".cbf": _of_text(parse_cbf),
    ".mat": _matlab_or_xpress,
}
_ENDINGS = f"{', '.join(PARSERS)}, each with or without .gz"


def read_problem(path: str | os.PathLike[str], *, maximize: bool | None = None) -> Problem:
    """The problem in an MPS, QPS, SDPA, CBF or MATLAB file, plain or gzipped, in its own variables.

    `maximize` overrides the file's sense. The problem's `notes` say what the reader chose or left out.
    """
    path = Path(path)
    parse = PARSERS.get(_ending(path))
    if path.is_dir():
        raise InputError(f"{path}: this is a folder, not a problem file")
    if parse is None:
        raise InputError(f"{path}: the ending names no known format; use one of {_ENDINGS}")
    data = load_bytes(path, is_text=_ending(path) != ".mat")
    try:
        problem = parse(data, maximize)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    problem.name = problem_name(path)
    return problem


def problem_name(path: Path) -> str:
    """The file's name without its endings."""
    return _unpacked(path).stem


def find_problems(folder: str | os.PathLike[str]) -> list[Path]:
    """Every problem file in a folder or below it, sorted. Hidden files and folders are left out."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    found, seen = [], set()
    for parent, children, names in os.walk(folder, followlinks=True):
        seen.add(Path(parent).resolve())  # a link may lead back up
        children[:] = [c for c in sorted(children) if c[0] != "." and Path(parent, c).resolve() not in seen]
        found += [Path(parent, name) for name in names if name[0] != "." and _ending(Path(name)) in PARSERS]
    if not found:
        raise InputError(f"{folder}: no file there ends in one of {_ENDINGS}")
    return sorted(found)


def _unpacked(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _ending(path: Path) -> str:
    return _unpacked(path).suffix.lower()
