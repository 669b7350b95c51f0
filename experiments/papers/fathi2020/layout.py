"""Tables 2 and 3 as printed: steps, time and gap for each kernel, and a size a column."""

from pathlib import Path

from experiments.papers.common.layout import Layout, Row, count, published_count, step_name
from experiments.store import RESULTS, read_csv
from kernelipm.performance import grouped


def kernel_symbol(row: Row) -> str:
    return f"$\\psi_{{{row['kernel']}{',' + row['p'] if row['p'] else ''}}}$"


def _gap(gap: str) -> str:
    return f"{float(gap) * 1e9:#.3g}"


def _published(row: Row) -> list[str]:
    impossible = "" if row["published_gap_possible"] == "True" else "${}^\\dagger$\\ "
    seconds = f"{float(row['published_seconds']):,.2f}"
    return [published_count(row), seconds, impossible + _gap(row["published_gap"])]


def _computed(row: Row) -> list[str]:
    return [count(row), f"{float(row['seconds']):.2f}", _gap(row["gap"]) * (row["completed"] == "True")]


def _block(rows: list[Row]) -> list[list[str]]:
    steps = list(grouped(rows, lambda row: row["step"]).values())
    lines = [[kernel_symbol(rows[0]), "printed", *(cell for row in steps[0] for cell in _published(row))]]
    for runs in steps:
        lines.append(["", step_name(runs[0]["step"]), *(cell for row in runs for cell in _computed(row))])
    return lines


def main(tex: Path, json: Path, table: str) -> None:
    rows = read_csv(RESULTS / "tables" / f"fathi2020_table{table}.csv")
    sizes = list(dict.fromkeys(row["m"] for row in rows))
    header = ["", "", *(cell for m in sizes for cell in (f"$m = {m}$", "time", "gap"))]
    note = (
        "For each $m$: inner steps, seconds and the last gap in units of $10^{-9}$. "
        "A count with $>$ stopped at that limit. "
        "A gap with $\\dagger$ does not fit the $\\theta$ of the caption."
    )
    blocks = [_block(runs) for runs in grouped(rows, kernel_symbol).values()]
    Layout("ll" + "rrr" * len(sizes), header, blocks, note).write(tex, json)
