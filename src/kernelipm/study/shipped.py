"""Which files a release ships, and whether a study's copy of one is still as it was written."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kernelipm.errors import InputError
from kernelipm.files import replacing
from kernelipm.store import write_json
from kernelipm.study.places import STUDY, shipped_study

Digests = dict[str, str]

MANIFEST = ".kernelipm.json"
FORMAT = 2


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"{error.filename}: a file stands where the study needs a folder") from None
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None


def digest(path: Path) -> str:
    """Line ends do not count, as git and editors change them unasked."""
    with path.open("rb") as stream:
        sha = hashlib.sha256()
        for line in stream:
            sha.update(line.replace(b"\r\n", b"\n"))
    return sha.hexdigest()[:16]


def digests(study: Path) -> Digests:
    found = {}
    for part in STUDY:
        for path in [study / part, *sorted((study / part).rglob("*"))]:
            relative = path.relative_to(study)
            if path.is_file() and not any(name.startswith((".", "__pycache__")) for name in relative.parts):
                found[relative.as_posix()] = digest(path)
    return found


def copy_shipped(name: str, directory: Path) -> None:
    with replacing(directory / name) as scratch:
        shutil.copyfile(shipped_study() / name, scratch)


def write_manifest(directory: Path, shipped: Digests) -> None:
    write_json(directory / MANIFEST, {"format": FORMAT, "files": shipped})


def as_written(directory: Path) -> Digests | None:
    """The files that `init` or `upgrade` last wrote here, or None if this is no study."""
    manifest = directory / MANIFEST
    if not manifest.is_file():
        if not (directory / "pipeline/rules.py").is_file():
            return None
        manifest = Path(__file__).with_name("format_1.json")  # that format had no manifest
    try:
        record = json.loads(manifest.read_bytes())
        newer, files = record["format"] > FORMAT, dict(record["files"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{manifest}: the file is damaged; delete it and try again") from None
    if newer:
        raise InputError(f"{directory}: a later release wrote this study; install that one")
    return files
