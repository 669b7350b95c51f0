"""The code that fathi2020.claims names."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

from experiments.papers.common.checks import KERNEL, runs, shared
from experiments.papers.common.table_claims import table_rows
from experiments.papers.fathi2020.gaps import EPS, TAU, gap_range, kernel_of
from experiments.store import read_csv
from kernelipm.claims import Family, Outcome, Trial, on_trials
from kernelipm.families import paired
from kernelipm.solver import solve


def _sequences() -> Iterator[dict[str, float]]:
    """Ten steps each of sequences that meet (32) with equality; L is the number of steps down to 1."""
    for start, p, kappa in product((100.0, 1e4), (1.0, 2.5), (1.0, 0.3)):
        values = [start]
        while (last := values[-1]) > 1:
            values.append(last - kappa * math.sqrt(last) / (p * (1 + (math.log(last) / (5 * p)) ** 2)))
        for j in range(0, len(values) - 1, len(values) // 10):
            sizes = {"Psi_0": start, "Psi_j": values[j], "Psi_plus": values[j + 1]}
            yield {**sizes, "j": j, "L": len(values) - 1, "p": p, "kappa": kappa}


def _published() -> list[dict[str, str]]:
    return read_csv(Path(__file__).with_name("published.csv"))


def _gap_trial(row: dict[str, str], own_run: bool) -> Trial:
    """A gap against the nearest value in its range."""
    kernel = kernel_of(row)
    m, theta, gap = int(row["m"]), float(row["theta"]), float(row["gap"])
    if own_run:
        problem, start, _ = paired(m)
        gap = solve(problem, kernel, "generic", theta=theta, tau=TAU, eps=EPS, start=start, strict=True).gap
    lower, upper = gap_range(kernel, 2 * m, theta, TAU, EPS)
    return Trial({"table": row["table"], "kernel": row["kernel"], "m": m}, gap, min(max(gap, lower), upper))


def _gaps(own_run: bool) -> Outcome:
    rows = [row for row in _published() if not own_run or (row["m"] == "375" and row["p"] in ("", "1"))]
    domain = "our runs with a line search at $m = 375$" if own_run else "the printed tables"
    return on_trials((_gap_trial(row, own_run) for row in rows), "=", domain, 1e-6 if own_run else 5e-3)


def _new_kernel_wins() -> Outcome:
    rows = _published()
    trials = (
        Trial(
            {"table": new["table"], "m": new["m"], "p": new["p"]},
            int(new["iterations"]),
            int(old["iterations"]),
        )
        for new in rows
        for old in rows
        if new["p"] and not old["p"] and (new["table"], new["m"]) == (old["table"], old["m"])
    )
    return on_trials(trials, "<", "the printed tables")


CODE = shared("fathi2020") | {
    "sequences": Family("steps of sequences that meet (32) with equality", _sequences),
    "runs": runs("default", ("fathi2020:p=1", 0.99), ("fathi2020:p=5/2", 0.9)),
    "table_rows": table_rows("fathi2020", KERNEL),
    "printed_gaps": partial(_gaps, own_run=False),
    "our_gaps": partial(_gaps, own_run=True),
    "new_kernel_wins": _new_kernel_wins,
}
