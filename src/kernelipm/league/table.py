"""Runs arranged as papers print them, apart from any output format."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from kernelipm.errors import InputError
from kernelipm.league.runs import Run
from kernelipm.performance import grouped
from kernelipm.spelling import suggestion

# What a cell may show, and its heading.
MEASURES = {"iterations": "iter", "outer": "outer", "time": "time", "gap": "gap", "objective": "objective"}
FAILURES = {
    "time_limit": "T",
    "left_cone": "C",
    "inaccurate": "A",
    "stalled": "S",
    "rho_undefined": "R",
    "numerical_failure": "N",
    "not_a_kernel": "K",
    "refused": "X",
    "unreadable": "U",
}


class TableCell(NamedTuple):
    text: str
    best: bool = False


class RunTable(NamedTuple):
    """Each row has a cell for each of `labels`, and then one for each of `parts` under each of `columns`."""

    labels: list[str]
    columns: list[str]
    parts: list[str]
    groups: list[list[list[TableCell]]]


def checked_measures(show: Sequence[str] | None, by_kernel: bool) -> list[str]:
    names = [
        name.strip() for text in ([show] if isinstance(show, str) else show or ()) for name in text.split(",")
    ]
    for name in names:
        if name not in MEASURES:
            raise InputError(f"--show {name!r:.40} is no measure; {suggestion(name[:40], MEASURES)}")
    return list(dict.fromkeys(names)) or ["iterations", "time", "gap"][: 2 + by_kernel]


def table(
    runs: Sequence[Run], kernels: Sequence[str], by_kernel: bool, show: Sequence[str] | None
) -> RunTable:
    measures = checked_measures(show, by_kernel)
    contests = grouped(runs, lambda run: (run.problem, run.step, run.theta))
    cells = {key: _cells(own, kernels, measures) for key, own in contests.items()}
    problems = {name: own[0] for name, own in grouped(runs, lambda run: run.problem).items()}
    settings = list(dict.fromkeys((run.step, run.theta) for run in runs))
    # A step rule or θ that all runs share stands in the caption alone.
    varying = [k for k in (0, 1) if len({setting[k] for setting in settings}) > 1]
    labels = [("step", "θ")[k] for k in varying]
    groups, missing = [], [TableCell("")] * len(measures)
    for setting in settings:
        shown = [str(setting[k]) for k in varying]
        if by_kernel:
            for kernel in kernels:
                entries = [cells.get((name, *setting), {}).get(kernel, missing) for name in problems]
                groups.append(
                    [
                        [TableCell(text * (k == 0)) for text in (*shown, kernel)]
                        + [TableCell(MEASURES[measure]), *(entry[k] for entry in entries)]
                        for k, measure in enumerate(measures)
                    ]
                )
        else:
            groups.append(
                [
                    [*map(TableCell, (*shown, name, _whole(run.m), _whole(run.n)))]
                    + [cell for kernel in kernels for cell in cells[name, *setting][kernel]]
                    for name, run in problems.items()
                    if (name, *setting) in cells
                ]
            )
    if by_kernel:
        return RunTable([*labels, "kernel", ""], _without_common_set(list(problems)), [""], groups)
    return RunTable(
        [*labels, "problem", "m", "n"], list(kernels), [MEASURES[name] for name in measures], groups
    )


def _without_common_set(names: list[str]) -> list[str]:
    """m=25 for paired:m=25, if all are of that family."""
    heads = {name.partition(":")[0] for name in names}
    return (
        [name.partition(":")[2] for name in names]
        if len(heads) == 1 and "=" in names[0] and ":" in names[0]
        else names
    )


def _whole(number: int | None) -> str:
    return "" if number is None else str(number)


def _seconds(seconds: float) -> str:
    return f"{seconds:.3f}" if seconds < 10 else f"{seconds:.1f}"


_FORMATS: Mapping[str, tuple[str, Callable[[float], str]]] = {
    "iterations": ("iterations", str),
    "outer": ("outer_iterations", str),
    "time": ("seconds", _seconds),
    "gap": ("gap", "{:.2e}".format),
    "objective": ("objective", "{:.7g}".format),
}


def _cells(
    runs: Sequence[Run], kernels: Sequence[str], measures: Sequence[str]
) -> dict[str, list[TableCell]]:
    """The cells of one problem under one rule and θ. The least count and time, as printed, are the best."""
    by_kernel = {run.kernel: run for run in runs}
    cells: dict[str, list[TableCell]] = {kernel: [] for kernel in kernels}
    for k, measure in enumerate(measures):
        name, formatted = _FORMATS[measure]
        values = {run.kernel: getattr(run, name) for run in runs if run.solved}
        texts = {kernel: formatted(value) for kernel, value in values.items() if value is not None}
        ranked = measure in ("iterations", "time") and len(kernels) > 1
        least = min(texts.values(), key=float, default=None) if ranked else None
        for kernel in kernels:
            run = by_kernel.get(kernel)
            blank = "" if run is None else _mark(run) if k == 0 and not run.solved else "–"
            cells[kernel].append(
                TableCell(texts.get(kernel, blank), kernel in texts and texts[kernel] == least)
            )
    return cells


def _mark(run: Run) -> str:
    return f">{run.limit}" if run.status == "iteration_limit" else FAILURES.get(run.status, "F")
