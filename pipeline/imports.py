"""The source files that a job's module runs, so that editing any of them reruns the job."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import kernelipm

_STUDY = Path(__file__).resolve().parents[1]
_LIBRARY = Path(kernelipm.__file__).resolve().parents[1]
# The package hands this function of the prover to the solver. Only a job that may call for it depends on it.
_ASKING, _HANDED_IN = "kernelipm.derived_steps.derived_step", "kernelipm.theory.closed_form_step"


@cache
def _source(module: str) -> Path | None:
    path = (_LIBRARY if module.split(".")[0] == "kernelipm" else _STUDY).joinpath(*module.split("."))
    return next((file for file in (path / "__init__.py", path.with_suffix(".py")) if file.is_file()), None)


def _statements(node: ast.AST, typing_only: bool = False) -> Iterator[tuple[ast.AST, bool]]:
    """Statements at any depth, each with whether only a type checker reads it."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child, typing_only
            guarded = isinstance(child, ast.If) and getattr(child.test, "id", "") == "TYPE_CHECKING"
            yield from _statements(child, typing_only or guarded)


@cache
def _imports(module: str) -> tuple[set[str], dict[str, str]]:
    """The dotted names that a module imports, and the homes of those that it imports on first use."""
    names: set[str] = set()
    homes: dict[str, str] = {}
    source = _source(module)
    for node, typing_only in _statements(ast.parse(source.read_bytes(), source)) if source else ():
        if isinstance(node, ast.Import) and not typing_only:
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            found = {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
            if typing_only:
                homes |= found
            else:
                names |= {*found.values()}
    return names - {_HANDED_IN} if module == "kernelipm" else names, homes


def _imported(name: str) -> set[str]:
    parent, _, last = name.rpartition(".")
    if name == _ASKING:
        return {parent, _HANDED_IN}
    return (
        {parent, _imports(parent)[1].get(last, ""), *_imports(name)[0]} - {""}
        if parent
        else _imports(name)[0]
    )


def reached(*modules: str) -> set[str]:
    """These modules and every dotted name that they import, followed through the study and the library."""
    names, waiting = set(modules), list(modules)
    while waiting:
        found = _imported(waiting.pop()) - names
        names |= found
        waiting += found
    return names


@cache
def _files(modules: tuple[str, ...]) -> list[str]:
    files = filter(None, map(_source, reached(*modules)))
    return sorted(str(file.relative_to(_STUDY) if file.is_relative_to(_STUDY) else file) for file in files)


def code(*modules: str) -> list[str]:
    """The files of these modules and of all that they import from the study and the library."""
    return list(_files(modules))


def study_code(*modules: str) -> list[str]:
    """Those of `code` that are the study's. Snakemake is slow with the library's hundreds for each job."""
    return [name for name in _files(modules) if not (_STUDY / name).is_relative_to(_LIBRARY / "kernelipm")]


@cache
def library_digest(module: str) -> str:
    """Stands for the other files of `code`, and for the data in their folders."""
    sources = {_STUDY / name for name in {*code(module)} - {*study_code(module)}}
    folders = {source.parent for source in sources}
    data = {
        path for folder in folders for pattern in ("*.toml", "data/**/*.*") for path in folder.glob(pattern)
    }
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources | data))).hexdigest()[:16]
