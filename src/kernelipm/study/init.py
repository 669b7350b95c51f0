"""A new study."""

import os
from pathlib import Path

from kernelipm.study.places import shipped_study
from kernelipm.study.shipped import (
    MANIFEST,
    as_written,
    copy_shipped,
    digest,
    digests,
    write_manifest,
    writing,
)


def is_outdated(directory: Path) -> bool:
    """Whether the folder holds the study of another release."""
    shipped, written = digests(shipped_study()), as_written(directory)
    if written is None or written == shipped:
        return False
    rules = directory / "pipeline/rules.py"  # a copy made without hidden files has no manifest
    return (directory / MANIFEST).is_file() or digest(rules) != shipped["pipeline/rules.py"]


def write_study(directory: str | os.PathLike[str]) -> tuple[list[str], list[str]]:
    """Copies the shipped study. Returns the files written, and those left alone although they differ.

    Nothing is added to the study of another release, as a mixture of two would not run.
    """
    directory, shipped, written, kept = Path(directory), digests(shipped_study()), [], []
    with writing():
        outdated = is_outdated(directory)
        if not outdated:
            write_manifest(directory, shipped)
        for name in shipped:
            target = directory / name
            if os.path.lexists(target):
                if not target.is_file() or digest(target) != shipped[name]:
                    kept.append(name)
            elif not outdated:
                copy_shipped(name, directory)
                written.append(name)
    return written, kept
