"""Tables 2 and 3: every printed cell under each step rule, with the range that its gap must lie in."""

from pathlib import Path
from typing import Any

from experiments.papers.common.cells import STEPS, linear_instance, printed_cells, run_cell
from experiments.papers.fathi2020.gaps import EPS, TAU, could_round_to, gap_range, kernel_of
from experiments.store import write_csv


def main(output: Path, table: str, settings: dict[str, Any]) -> None:
    rows = []
    for cell in printed_cells("fathi2020", table):
        published = {f"published_{name}": cell.pop(name) for name in ("iterations", "seconds", "gap")}
        kernel = kernel_of(cell)
        m, theta = int(cell["m"]), float(cell["theta"])
        lower, upper = gap_range(kernel, 2 * m, theta, TAU, EPS)
        gaps = {
            "least_gap": f"{lower:.6g}",
            "greatest_gap": f"{upper:.6g}",
            "published_gap_possible": could_round_to(published["published_gap"], lower, upper),
        }
        protocol = {"theta": theta, "tau": TAU, "eps": EPS, "strict": True}
        for step in STEPS:
            run = run_cell(linear_instance(m), kernel, step, protocol, settings)
            rows.append({**cell, "n": 2 * m, **run, **published, **gaps})
    write_csv(output, rows)
