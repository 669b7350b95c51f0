"""From a kernel's name to its file."""

import os
from pathlib import Path

from kernelipm.errors import InputError
from kernelipm.spelling import suggestion
from kernelipm.study import kernel_files, shipped_study

MAX_FILE_BYTES = 64 * 1024


def catalogue() -> dict[str, Path]:
    """Kernel names and their files: those that ship with the package, and those in ./kernels, which win."""
    return dict(sorted({**kernel_files(shipped_study()), **kernel_files(Path())}.items()))


def find_kernel(text: str) -> tuple[Path, str]:
    """The file of `name:p=4,q=log(n)`, and the text of its values."""
    known = catalogue()
    head, colon, values = text.rpartition(":")
    for where, given in [(text, ""), (head.strip(), values)][: 1 + bool(colon)]:
        if where in known or os.path.isfile(where):
            return known.get(where, Path(where)), given
    where = head if "=" in values and colon else text
    if where.lower().endswith(".toml") or os.sep in where:
        raise InputError(f"no such kernel file: {where!r}")
    raise InputError(f"unknown kernel {where[:80]!r}; {suggestion(where[:80], known)}")
