"""Every numbered result of the five papers as one tile, shaded by how it stands."""

import textwrap
from pathlib import Path
from typing import Any

from matplotlib.patches import Patch, Rectangle

from experiments.store import RESULTS, read_json
from figures.style import AUTHORS, BLACK, BLUE, ORANGE, panels, save

# Proofs run from dark to light; the other verdicts have an edge of their own, so that grey print shows them.
_LOOKS: dict[str, tuple[str, dict[str, Any]]] = {
    "outright": ("proved outright", {"facecolor": BLUE}),
    "by_lemmas": ("proved with general lemmas", {"facecolor": "#7FBFE3"}),
    "general_lemma": ("is a general lemma", {"facecolor": "#D5EAF6"}),
    "sampled": ("sampled", {"facecolor": "white", "edgecolor": "#777777"}),
    "refuted": ("refuted in our copy", {"facecolor": ORANGE, "edgecolor": BLACK}),
    "undecided": ("undecided", {"facecolor": "white", "edgecolor": BLACK, "linestyle": (0, (1, 1.5))}),
}


def rows_of(papers: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each paper's results by the label of their row. Those that we rebuilt have a row of their own."""
    rows: dict[str, dict[str, Any]] = {}
    for paper, found in papers.items():
        authors = textwrap.fill(AUTHORS[paper], width=18)
        rebuilt = {name: result for name, result in found["results"].items() if result["reconstructed"]}
        rows[authors] = {name: result for name, result in found["results"].items() if name not in rebuilt}
        if rebuilt:
            rows[f"{authors},\nas we rebuilt it"] = rebuilt
    return rows


def main(*outputs: Path) -> None:
    rows = rows_of(read_json(RESULTS / "ledger_summary.json")["papers"])
    figure, ax = panels(height=2.05)
    for row, results in enumerate(rows.values()):
        for column, (name, result) in enumerate(results.items()):
            ax.add_patch(Rectangle((column, row - 0.43), 0.9, 0.86, lw=0.6, **_LOOKS[result["standing"]][1]))
            ink = "white" if result["standing"] == "outright" else BLACK
            label = f"{name[0]} {name.split()[1]}"
            ax.text(column + 0.45, row, label, ha="center", va="center", size=7, color=ink)
    longest = max(map(len, rows.values()))
    ax.set(xlim=(-0.05, longest), ylim=(len(rows) - 0.5, -0.5), xticks=[])
    ax.set_yticks(range(len(rows)), list(rows), linespacing=0.9)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    handles = [Patch(label=label, lw=0.6, **look) for label, look in _LOOKS.values()]
    spacing = {"columnspacing": 1.1, "handlelength": 1.1, "handletextpad": 0.4, "borderpad": 0}
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles), fontsize=8, **spacing)
    save(figure, outputs)
