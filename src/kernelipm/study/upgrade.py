"""Brings a study that an earlier release wrote up to this one, and loses nothing of the user's."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path

from kernelipm.errors import InputError
from kernelipm.files import decode, replacing, write_text
from kernelipm.study.needs import missing_modules, still_needed
from kernelipm.study.places import STUDY, shipped_study
from kernelipm.study.shipped import as_written, copy_shipped, digests, write_manifest, writing

# Files in formats that every release reads, so that the user's version can stay.
_SETTINGS = ("config.yaml", "kernels/", "profiles/")
_BIBLIOGRAPHY = "paper/references.bib"
_BACKUP = "before-upgrade"
_MOST_NAMED = 50


@dataclass(frozen=True)
class Upgrade:
    """What happened to each file. Paths are relative to the study."""

    written: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)  # unedited, and no part of this release
    kept: list[str] = field(default_factory=list)  # edited by the user, and still in use
    added: list[str] = field(default_factory=list)  # by the user, and still in use
    saved: dict[str, str] = field(default_factory=dict)  # the user's, and in the way: where each is now
    needed: list[str] = field(default_factory=list)  # no part of this release, but the user's files use them
    warnings: list[str] = field(default_factory=list)


def upgrade(directory: str | os.PathLike[str]) -> Upgrade:
    """May be repeated, also after an interruption."""
    directory = Path(directory)
    with writing():
        old = as_written(directory)
        if old is None:
            raise InputError(f"{directory}: this is no study; `kernelipm init` writes one")
        new, present = digests(shipped_study()), digests(directory)
        report, spare = Upgrade(), _unused_folder(directory)
        theirs = [name for name, now in present.items() if now not in (old.get(name), new.get(name))]
        for name in theirs:
            if name not in old and name not in new:
                report.added.append(name)
            elif name.startswith(_SETTINGS) or old.get(name) == new.get(name):
                report.kept.append(name)
            else:
                report.saved[name] = f"{spare}/{name}"
        report.added.extend(_beside_the_study(directory))
        retired = sorted(old.keys() & present.keys() - new.keys() - {*report.kept})
        report.needed.extend(sorted(still_needed(directory, report.added + report.kept, retired)))
        for name in report.needed:
            if report.saved.pop(name, None):
                report.kept.append(name)

        for name, copy in report.saved.items():
            with replacing(directory / copy) as scratch:
                shutil.copyfile(directory / name, scratch)
        for name in new:
            deleted_kernel = name in old and name not in present and name.startswith("kernels/")
            if present.get(name) != new[name] and name not in report.kept and not deleted_kernel:
                copy_shipped(name, directory)
                report.written.append(name)
        for name in retired:
            if name not in report.needed:
                _remove(directory, name)
                if name not in report.saved:
                    report.removed.append(name)
        if _BIBLIOGRAPHY in report.saved:
            _carry_references(directory / report.saved[_BIBLIOGRAPHY], directory / _BIBLIOGRAPHY)
        write_manifest(directory, new)
        report.warnings.extend(
            f"{name} imports {module}, an internal module that this release does not have"
            for name in dict.fromkeys(report.added + report.kept + report.needed)
            for module in missing_modules(directory / name)
        )
    return report


def _beside_the_study(directory: Path) -> Iterator[str]:
    """The user's other files. A large folder, such as an environment, is named as a whole."""
    for entry in sorted(directory.iterdir()):
        if entry.name not in (*STUDY, "results") and not entry.name.startswith((".", "__pycache__", _BACKUP)):
            inside = sorted(islice(entry.rglob("*"), _MOST_NAMED + 1))
            if len(inside) > _MOST_NAMED:
                yield f"{entry.name}/"
            else:
                yield from (
                    path.relative_to(directory).as_posix() for path in [entry, *inside] if path.is_file()
                )


def _unused_folder(directory: Path) -> str:
    names = (f"{_BACKUP}-{k}" if k > 1 else _BACKUP for k in count(1))
    return next(name for name in names if not os.path.lexists(directory / name))


def _remove(directory: Path, name: str) -> None:
    """Also the folders that this leaves empty."""
    (directory / name).unlink()
    for folder in Path(name).parents[:-1]:
        shutil.rmtree(directory / folder / "__pycache__", ignore_errors=True)
        with suppress(OSError):
            (directory / folder).rmdir()


def _carry_references(saved: Path, bibliography: Path) -> None:
    """A user's kernel may cite an entry that the user added."""

    def entries(path: Path) -> dict[str, str]:
        parts = re.split(r"(?m)^\s*(?=@)", decode(path.read_bytes(), str(path)))
        return {key[1]: part for part in parts if (key := re.match(r"@\w+\s*{\s*([^,\s]+)", part))}

    shipped = entries(bibliography)
    own = [entry.strip() for key, entry in entries(saved).items() if key not in shipped]
    write_text(bibliography, "\n\n".join([bibliography.read_text("utf-8").strip(), *own]) + "\n")
