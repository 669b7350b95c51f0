"""Job: large-update runs with the hinge kernel at w = 2√n, and with its rivals at their best parameters."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from experiments.store import write_csv
from kernelipm.families import generate
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.solver import default_steps, solve

Row = dict[str, Any]

THETA = 0.5
BLOCK = 8
RANKS = tuple(BLOCK * 4**k for k in range(2, 8))  # of copies of one small LP
FAMILIES = ("lp", "qp", "socp", "sdp")
# At full size a default step costs a thousand times more, so only the hinge kernel takes it at both ranks.
SMALL_RANK, LARGE_RANK = 16, RANKS[0]
_UPDATES, _UPDATES_WHEN_SMALL, _SEARCHED_UPDATES = 8, 5, 30
# Each rival's parameter that pays to grow with n, and the values of the others in its best proved order.
TUNED: dict[str, tuple[str, dict[str, int]]] = {
    "amini2005": ("q", {}),
    "bouhenache2024": ("q", {"p": 1}),
    "fathi2020": ("p", {}),
    "choi2012": ("p", {"q": 1}),
}
RIVALS = ("cai2014", *TUNED)  # Cai's λ is best at the end of its range, which is its default
_LADDER = (1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32)


def _protocol(rank: int, updates: int) -> dict[str, Any]:
    """ε lies between two values of nμ, so that a run has just so many updates."""
    return {"theta": THETA, "tau": rank, "eps": 1.5 * rank * (1 - THETA) ** updates, "max_iterations": 10**8}


@cache
def _hinge(rank: int) -> Kernel:
    return load_kernel("hinge").with_values(w=2 * math.sqrt(rank))


@cache
def _rival(name: str, rung: int = 0) -> Kernel:
    if name not in TUNED:
        return load_kernel(name).at_defaults()
    parameter, others = TUNED[name]
    return load_kernel(name).with_values(**others, **{parameter: _LADDER[rung]})


def _row(kernel: Kernel, family: str, rank: int, step: str, run: Any, longest: int) -> Row:
    if not run.completed:
        raise ArithmeticError(f"the run of {kernel.label} on {family} of rank {rank} ended as {run.status}")
    return {
        "kernel": kernel.name,
        "parameters": ", ".join(f"{name} = {float(value):.3g}" for name, value in kernel.values.items()),
        "family": family,
        "n": rank,
        "step": step,
        "updates": run.outer_iterations,
        "iterations": run.iterations,
        "most_after_one_update": longest,
        "gap": run.gap,
    }


@cache
def _on_copies(kernel: Kernel, rank: int, seed: int) -> Row:
    problem, start, _ = generate("lp", BLOCK, seed)
    run = default_steps(problem, rank // BLOCK, kernel, start, strict=False, **_protocol(rank, _UPDATES))
    return _row(kernel, "copies", rank, "default", run, run.most_inner_iterations)


def _at_full_size(kernel: Kernel, family: str, rank: int, seed: int, step: str, updates: int) -> Row:
    problem, start, _ = generate(family, rank, seed)
    run = solve(problem, kernel, "generic", step, start=start, **_protocol(rank, updates))
    after_update = Counter(record.outer for record in run.trace if record.kind == "step")
    return _row(kernel, family, rank, step, run, max(after_update.values()))


@cache
def _best_rung(name: str, rank: int, seed: int) -> int:
    """From the best one at a quarter of the rank, it climbs while the count of default steps falls."""

    def count(rung: int) -> int:
        return _on_copies(_rival(name, rung), rank, seed)["iterations"]

    rung = _best_rung(name, rank // 4, seed) if rank // 4 in RANKS else 0
    while name in TUNED and rung + 1 < len(_LADDER) and count(rung + 1) < count(rung):
        rung += 1
    return rung


def _entrants(rank: int, seed: int) -> list[Kernel]:
    return [_hinge(rank), *(_rival(name, _best_rung(name, rank, seed)) for name in RIVALS)]


def rows(seed: int) -> Iterator[Row]:
    for rank in RANKS:
        yield from (_on_copies(kernel, rank, seed) for kernel in _entrants(rank, seed))
    for family in FAMILIES:
        for kernel in _entrants(SMALL_RANK, seed):
            yield _at_full_size(kernel, family, SMALL_RANK, seed, "default", _UPDATES_WHEN_SMALL)
        yield _at_full_size(_hinge(LARGE_RANK), family, LARGE_RANK, seed, "default", _UPDATES)
        for kernel in (*_entrants(LARGE_RANK, seed), _rival("log")):
            yield _at_full_size(kernel, family, LARGE_RANK, seed, "line_search", _SEARCHED_UPDATES)


def main(output: Path, *, seed: int) -> None:
    write_csv(output, rows(seed))
