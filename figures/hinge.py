"""Steps after one large update over √n: the hinge kernel beside the five papers' kernels at their best."""

import math
from pathlib import Path
from typing import Any

from matplotlib.ticker import NullFormatter, StrMethodFormatter

from experiments.store import RESULTS, read_csv, read_json
from figures.style import BLACK, legend_below, look, panels, save


def _look(name: str) -> dict[str, Any]:
    return {"color": BLACK, "marker": "X", "linewidth": 1.8} if name == "hinge" else look(name, marker=True)


def main(*outputs: Path) -> None:
    runs = [row for row in read_csv(RESULTS / "hinge_runs.csv") if row["family"] == "copies"]
    figure, (observed, proved) = panels(1, 2, height=3.0, sharey=True)
    for name, curve in read_json(RESULTS / "hinge.json")["proved"].items():
        most = {int(row["n"]): int(row["most_after_one_update"]) for row in runs if row["kernel"] == name}
        observed.plot(list(most), [x / math.sqrt(n) for n, x in most.items()], label=name, **_look(name))
        proved.plot(curve["n"], curve["over_root"], **_look(name))
    observed.set(title="Observed, with the default step", ylabel=r"steps after one update / $\sqrt{n}$")
    proved.set(title="Proved")
    for ax in (observed, proved):
        ax.set(xscale="log", yscale="log", xlabel="$n$", ylim=(10, 10**4))
        ax.yaxis.set(major_formatter=StrMethodFormatter("{x:,.0f}"), minor_formatter=NullFormatter())
        ax.grid(axis="y")
    legend_below(figure, [observed])
    save(figure, outputs)
