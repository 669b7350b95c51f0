"""A kernel's iteration counts beside those of well-known kernels."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from threadpoolctl import threadpool_limits

from kernelipm.kernel import Kernel
from kernelipm.league import Entrant, Protocol, Run, seeded_cases
from kernelipm.performance import shifted_geometric_mean

# The classical kernel, the power barrier, and the catalogue's kernels with a published step.
BESIDE = ("log", "power", "amini2005", "choi2012", "cai2014", "fathi2020", "bouhenache2024")
# The league's protocol on one seed, so that a dossier takes seconds.
PROTOCOL = Protocol(seeds=1)
SEED = 1


def runs_of(name: str, kernel: Kernel) -> Iterator[Run]:
    entrant = Entrant(name, kernel, PROTOCOL)
    with threadpool_limits(1):
        for case in seeded_cases(PROTOCOL, SEED):
            yield from entrant.runs(case)


def _cell(runs: Sequence[Run]) -> dict[str, Any]:
    """A failure is charged the iteration limit, as in the league."""
    solved = sum(run.solved for run in runs)
    mean = round(shifted_geometric_mean([run.cost for run in runs], 1), 1) if solved else None
    return {"iterations": mean, "failed": len(runs) - solved}


def count_table(runs: Iterable[Run], protocol: Protocol) -> dict[str, Any]:
    """A row for each kernel and a column for each step rule and θ, on the seeded problems."""
    cells: dict[str, dict[tuple[str, float], list[Run]]] = {}
    for run in runs:
        if run.seed is not None:
            cells.setdefault(run.kernel, {}).setdefault((run.step, run.theta), []).append(run)
    columns = list(dict.fromkeys(key for row in cells.values() for key in row))
    return {
        "columns": [{"step": step, "theta": theta} for step, theta in columns],
        "rows": {kernel: [_cell(row.get(key, [])) for key in columns] for kernel, row in cells.items()},
        **{key: getattr(protocol, key) for key in ("families", "rank", "seeds", "eps", "multiple")},
    }
