"""The result of `compare`, and the forms in which it is written."""

import os
from collections.abc import Container, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kernelipm.league.caption import caption
from kernelipm.league.latex_table import latex_table
from kernelipm.league.protocol import Protocol
from kernelipm.league.runs import Run
from kernelipm.league.standings import Standing, standings
from kernelipm.league.table import RunTable, checked_measures, table
from kernelipm.performance import grouped
from kernelipm.store import write_csv

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel


@dataclass(frozen=True)
class Comparison:
    """`problems` are the sets as they were named. Of `planned` runs, `resumed` come from an earlier call."""

    runs: list[Run] = field(repr=False)
    protocol: Protocol
    kernels: Mapping[str, "Kernel"]
    problems: tuple[str, ...]
    seed: int
    credits: tuple[str, ...]
    planned: int
    resumed: int

    @property
    def complete(self) -> bool:
        return len(self.runs) == self.planned

    @property
    def standings(self) -> list[Standing]:
        return standings(self.runs)

    @property
    def notes(self) -> list[str]:
        """What the readers said of the problem files."""
        return list(
            dict.fromkeys(f"{run.problem}: {run.problem_notes}" for run in self.runs if run.problem_notes)
        )

    def table(self, *, by_kernel: bool = False, show: Sequence[str] | None = None) -> RunTable:
        """A row for each problem or, with `by_kernel`, rows for each kernel and a column for each problem."""
        return table(self.runs, list(self.kernels), by_kernel, show)

    def caption(self, *, latex: bool = False, times: bool = True) -> str:
        """The whole protocol in words."""
        return caption(self.protocol, self.runs, self.kernels, self.credits, self.planned, latex, times)

    def as_latex(
        self, *, by_kernel: bool = False, show: Sequence[str] | None = None, standalone: bool = False
    ) -> str:
        """Floats that need booktabs. With `standalone`, the text also compiles as a document of its own."""
        words = self.caption(latex=True, times="time" in checked_measures(show, by_kernel))
        return latex_table(self.table(by_kernel=by_kernel, show=show), words, standalone)

    def as_json(self) -> dict[str, Any]:
        problems = " ".join(self.problems) or None
        return {
            "rows": [row._asdict() for row in self.standings],
            "protocol": {**asdict(self.protocol), "seed": self.seed, "problems": problems},
            "runs": [run._asdict() for run in self.runs],
            "complete": self.complete,
            "resumed": self.resumed,
            "caption": self.caption(),
        }

    def write_csv(self, path: str | os.PathLike[str]) -> None:
        """A row for each problem, rule and θ. A kernel's own column holds the count of a solved run."""
        rows = []
        for (problem, step, theta), runs in grouped(
            self.runs, lambda r: (r.problem, r.step, r.theta)
        ).items():
            row: dict[str, object] = {"problem": problem, "m": runs[0].m, "n": runs[0].n, "step": step}
            row |= {"theta": theta, "tau": self.protocol.tau, "eps": self.protocol.eps}
            by_name = {run.kernel: run for run in runs}
            columns = {name: _heading(name, row) for name in self.kernels}
            for name, column in columns.items():
                run = by_name.get(name)
                row[column] = run.iterations if run and run.solved else None
                row |= {f"{column} {part}": getattr(run, part, None) for part in ("seconds", "gap", "status")}
            rows.append(row)
        write_csv(Path(path), rows)


def _heading(kernel: str, taken: Container[str]) -> str:
    """Neither another column's name, nor what a spreadsheet would run as a formula."""
    return f"kernel {kernel}" if kernel.lstrip()[:1] in "=+-@" or kernel in taken else kernel


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `compare`. `comparison` holds the runs that had finished."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(f"interrupted after {len(comparison.runs)} of {comparison.planned} runs")
        self.comparison = comparison
