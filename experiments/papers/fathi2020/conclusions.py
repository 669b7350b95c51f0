"""The conclusion of Section 6, as comparisons of cells, and the tally of impossible gaps."""

from collections.abc import Callable, Iterable
from pathlib import Path

from experiments.papers.common.conclusions import Test, paper_rows, steps, write_conclusions
from experiments.papers.common.layout import Row
from experiments.papers.fathi2020.gaps import EPS, TAU, could_round_to, gap_range, kernel_of, last_mu
from experiments.papers.fathi2020.layout import kernel_symbol
from kernelipm.performance import grouped

# A gap is near nμ within this share. At the larger sizes the printed gaps follow no θ that we tried.
NEAR, LARGEST_M, THETAS = 0.15, 1500, (0.9, 0.95, 0.99)


def _column(row: Row) -> tuple[str, str]:
    return row["table"], row["m"]


def new_wins(over_p: Callable[[Iterable[float]], float]) -> Test:
    """With `min`, some value of p must beat all six older kernels; with `max`, every value."""
    return lambda runs: [
        over_p(steps(row) for row in column if row["p"]) < min(steps(row) for row in column if not row["p"])
        for column in grouped(runs, _column).values()
    ]


def _fits(cells: list[Row]) -> dict[str, object]:
    """How many printed gaps of a table are near the last nμ, for its own θ and for the neighbouring ones."""
    gaps = [(2 * int(row["m"]), float(row["published_gap"])) for row in cells if int(row["m"]) <= LARGEST_M]
    near = {str(x): sum(abs(gap / (n * last_mu(n, x, EPS)) - 1) <= NEAR for n, gap in gaps) for x in THETAS}
    return {"table": cells[0]["table"], "caption": cells[0]["theta"], "gaps": len(gaps), "near": near}


def possible_if_shifted(cells: list[Row]) -> int:
    """How many printed gaps could occur if each table was run with the θ before its caption's in THETAS."""
    possible = 0
    for cell in cells:
        theta = THETAS[THETAS.index(float(cell["theta"])) - 1]
        lower, upper = gap_range(kernel_of(cell), 2 * int(cell["m"]), theta, TAU, EPS)
        possible += could_round_to(cell["published_gap"], lower, upper)
    return possible


def main(output: Path) -> None:
    rows = paper_rows("fathi2020")
    conclusions = {
        "new_wins": ("For some $p$, $\\psi_{7,p}$ beats the six other kernels", new_wins(min)),
        "always_wins": ("It does so for every $p$", new_wins(max)),
    }
    cells = [row for row in rows if row["step"] == "default"]
    ended = [row for row in rows if row["completed"] == "True"]
    gaps = {
        "printed": len(cells),
        "impossible": sum(row["published_gap_possible"] == "False" for row in cells),
        "possible_if_shifted": possible_if_shifted(cells),
        "computed": len(ended),
        "computed_inside": sum(
            float(row["least_gap"]) <= float(row["gap"]) <= float(row["greatest_gap"]) for row in ended
        ),
        "near_share": NEAR,
        "largest_m": LARGEST_M,
        "fits": [_fits(table) for table in grouped(cells, lambda row: row["table"]).values()],
    }
    write_conclusions(output, rows, conclusions, _column, kernel_symbol, gaps=gaps)
