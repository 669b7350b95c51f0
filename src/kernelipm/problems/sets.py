"""From a name such as `netlib:afiro` or `paired:m=25,50` to problems. Nothing is read until it is needed."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import Any, NamedTuple

from kernelipm.cones import Vector
from kernelipm.errors import InputError
from kernelipm.families import FAMILIES, LEAST_RANK, Start, generate, paired
from kernelipm.formats import PER_COEFFICIENT, check_memory, find_problems, read_problem
from kernelipm.problems.complementarity import COMPLEMENTARITY_FAMILIES
from kernelipm.problems.downloads import Pinned, collection, credits, fetched
from kernelipm.problems.examples import example, example_sets
from kernelipm.solver import Complementarity, Problem
from kernelipm.spelling import suggestion
from kernelipm.sweeps import combinations

MAX_SIZE = 1_000_000  # of a family's m or rank
_DECIMAL = r"([0-9]{1,10}\.?[0-9]{0,15}|\.[0-9]{1,15})([eE][-+]?[0-9]{1,2})?"
_SMALL = 64  # variables; the compiled default step works with dense matrices


class Posed(NamedTuple):
    """A problem, with a strictly feasible start if one is known. That of a Complementarity is (x, s).

    `block` is a small LP or QP, with its start, of which the problem is one or more copies.
    """

    problem: Problem
    start: Start | tuple[Vector, Vector] | None = None
    block: tuple[Problem, Start] | None = None


@dataclass(frozen=True, eq=False)
class Source:
    """One problem of a set. `load()` reads or builds it; `fetch()` only downloads it, if it needs that.

    `stamp` changes whenever the problem does. It is empty if that cannot be told.
    """

    name: str
    family: str
    load: Callable[[], Posed] = field(repr=False)
    stamp: str = field(default="", repr=False)
    seed: int | None = None
    credit: str = ""
    fetch: Callable[[], object] | None = field(default=None, repr=False)


def problem_set(
    name: str | os.PathLike[str], *, mirror: str | None = None, seed: int = 1, maximize: bool | None = None
) -> list[Source]:
    """The problems of a file, a folder, a collection, a family or a paper. A path that exists comes first."""
    text, path = os.fspath(name), Path(name)
    if os.path.isdir(text):
        return [_file(file, file.relative_to(path).as_posix(), maximize) for file in find_problems(path)]
    head, _, chosen = (part.strip() for part in text.partition(":"))
    head = head.lower().replace("-", "_")
    known = [*credits(), *example_sets(), "paired", *FAMILIES, *COMPLEMENTARITY_FAMILIES]
    if os.path.exists(text) or (head not in known and re.search(r"[./\\]", text.partition("=")[0])):
        if not os.path.exists(text):
            raise InputError(f"{text}: No such file or directory")
        return [_file(path, path.name, maximize)]
    if head in credits() and not (head in FAMILIES and "=" in chosen):
        files = collection(head)
        return [_public(key, files[key], mirror, maximize) for key in _matching(chosen, files, head)]
    if head not in known:
        raise InputError(f"{text[:80]}: there is no such folder, file or set; {suggestion(head[:80], known)}")
    if maximize:
        raise InputError(f"{head} is a set of problems to minimise; only a file's sense can be chosen")
    if head in example_sets():
        data = example_sets()[head]
        return [
            Source(
                f"{head}:{key}", head, partial(_example, head, key), f"{head}:{key}", credit=data["credit"]
            )
            for key in _matching(chosen, data["examples"], head)
        ]
    return [_member(head, values, seed) for values in combinations(chosen)]


def load_problem(
    name: str | os.PathLike[str], *, mirror: str | None = None, maximize: bool | None = None
) -> Posed:
    """The one problem that a name or a path stands for. Its `notes` hold the credit."""
    if os.path.isdir(name) and ":" not in os.fspath(name):
        raise InputError(f"{name}: this is a folder, not a problem file")
    first, *others = problem_set(name, mirror=mirror, maximize=maximize)
    if others:
        raise InputError(f"{name} is {len(others) + 1} problems; name one, such as {first.name}")
    posed = first.load()
    if first.credit:
        posed.problem.notes.append(f"from {first.credit}")
    return posed


def _matching(chosen: str, names: Iterable[str], head: str) -> list[str]:
    """Names and patterns with * and ?, in the order given. With none, all."""
    names, found = list(names), []
    for pattern in filter(None, (part.strip().lower() for part in (chosen or "*").split(","))):
        if not (matches := [name for name in names if fnmatchcase(name, pattern)]):
            hint = shorten(suggestion(pattern[:40], names), 200, placeholder=" …")
            raise InputError(f"{head} has no problem {pattern[:40]!r}; {hint}")
        found += matches
    return list(dict.fromkeys(found or names))


def _file(path: Path, name: str, maximize: bool | None) -> Source:
    try:
        status = path.stat()
        stamp = f"{path.resolve()} {status.st_size} {status.st_mtime_ns} {maximize}"
    except OSError:  # a broken link; reading it names the cause
        stamp = ""
    return Source(name, "file", partial(_read, path, maximize), stamp)


def _read(path: Path, maximize: bool | None) -> Posed:
    return Posed(read_problem(path, maximize=maximize))


def _public(key: str, pinned: Pinned, mirror: str | None, maximize: bool | None) -> Source:
    fetch = partial(fetched, pinned, mirror)
    load, stamp = partial(_read_fetched, fetch, maximize), f"{pinned.sha256} {maximize}"
    return Source(f"{pinned.set}:{key}", pinned.set, load, stamp, credit=credits()[pinned.set], fetch=fetch)


def _read_fetched(fetch: Callable[[], Path], maximize: bool | None) -> Posed:
    return _read(fetch(), maximize)


def _example(name: str, key: str) -> Posed:
    problem, start = example(name, key)
    return Posed(problem, start, (problem, start))


def _member(family: str, values: dict[str, str], seed: int) -> Source:
    if family == "paired":
        m = int(_numbers(family, values, "m", 1)["m"])
        return Source(f"paired:m={m}", family, partial(_paired, m), f"paired {m}")
    values = {"n" if name == "rank" else name: value for name, value in values.items()}
    if family in FAMILIES:
        numbers = _numbers(family, values, "n", LEAST_RANK, seed=seed)
        load = partial(seeded, family, *numbers.values())
    else:
        defaults = {"seed": seed, "kappa": 1}
        options = {option: defaults[option] for option in COMPLEMENTARITY_FAMILIES[family].options}
        numbers = _numbers(family, values, "n", 1, **options)
        load = partial(_complementarity, family, numbers)
    name = _member_name(family, numbers)
    return Source(name, family, load, name, numbers.get("seed"))


def _member_name(family: str, numbers: dict[str, Any]) -> str:
    return f"{family}:" + ",".join(f"{name}={value:.15g}" for name, value in numbers.items())


def _numbers(family: str, values: dict[str, str], size: str, least: int, **defaults: int) -> dict[str, Any]:
    """The size and then the family's other arguments."""
    if size not in values or not set(values) <= {size, *defaults}:
        raise InputError(f"{family} takes {' and '.join([size, *defaults])}, as in {family}:{size}=25,50")
    numbers: dict[str, Any] = {size: least, **defaults}
    for name, value in values.items():
        low, high = (least, MAX_SIZE) if name == size else (0, 10**9)
        kind, pattern = ("number", _DECIMAL) if name == "kappa" else ("whole number", "[0-9]{1,10}")
        if not (re.fullmatch(pattern, value) and low <= float(value) <= high):
            raise InputError(f"{family}: {name} must be a {kind} from {low} to {high:,}, not {value:.40}")
        numbers[name] = float(value) if name == "kappa" else int(value)
    return numbers


def _complementarity(family: str, numbers: dict[str, Any]) -> Posed:
    build, is_dense, _ = COMPLEMENTARITY_FAMILIES[family]
    n = numbers["n"]
    check_memory(n * n if is_dense else 10 * n, "entries", PER_COEFFICIENT)
    M, q, x = build(**numbers)
    return Posed(Complementarity(M, q, name=_member_name(family, numbers)), (x, M @ x + q))


def _paired(m: int) -> Posed:
    check_memory(3 * m, "variables and rows")
    return Posed(*paired(m)[:2], paired(1)[:2])


def seeded(family: str, rank: int, seed: int) -> Posed:
    check_memory(10 * rank, "entries")
    problem, start, _ = generate(family, rank, seed)
    return Posed(problem, start, (problem, start) if family in ("lp", "qp") and rank <= _SMALL else None)
