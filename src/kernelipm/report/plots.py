"""One kernel beside the classical one: ψ, ψ″, the default step, and the iterations of each run."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import typst

from kernelipm.league import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Curves = Sequence[Mapping[str, str]]

_BLUE, _RED = "#0072B2", "#D55E00"
_LOOKS: tuple[dict[str, Any], ...] = (
    {"color": _BLUE, "zorder": 3, "linewidth": 1.3},
    {"color": "#777777", "linestyle": (0, (3, 1.5)), "linewidth": 0.9},
)
# A workflow draws this for every kernel. Mathtext, automatic layout and embedded fonts would each cost more
# than all the rest, so labels are Unicode, margins are fixed, and Typst makes the PDF from the SVG.
_STYLE: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.titley": 1,
    "axes.labelpad": 1,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "svg.hashsalt": "kernelipm",
    "svg.fonttype": "path",
    "text.parse_math": False,
    "text.usetex": False,
}
_PAGE = b"""#set document(date: none)
#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.svg))"""


def draw(curves: Sequence[Curves], runs: Sequence[Sequence[Run]]) -> dict[str, bytes]:
    """The picture as "svg" and as "pdf". Each list has the kernel, and then `log` unless it is that."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    with mpl.rc_context(_STYLE), np.errstate(all="ignore"):
        figure = Figure(figsize=(6.5, 1.85))
        margins = {"left": 0.03, "right": 0.99, "bottom": 0.2, "top": 0.89, "wspace": 0.36}
        axes: Any = figure.subplots(1, 4, width_ratios=(1, 1, 1, 1.25), gridspec_kw=margins)
        _draw_curves(axes[0], axes[1], axes[2], curves)
        _draw_runs(axes[3], runs[0], runs[1] if len(runs) > 1 else None)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None})
    pdf = typst.compile(_PAGE, sys_inputs={"svg": svg.getvalue().decode()}, ignore_system_fonts=True)
    return {"svg": svg.getvalue(), "pdf": pdf}


def _draw_curves(psi: "Axes", curvature: "Axes", step: "Axes", curves: Sequence[Curves]) -> None:
    for rows, look, label in zip(curves, _LOOKS, ("this kernel", "log"), strict=False):
        t, values, slope, second = (
            np.array([float(row[key] or "nan") for row in rows]) for key in ("t", "psi", "dpsi", "d2psi")
        )
        psi.plot(t, values.clip(-1e3, 1e3), **look)
        curvature.plot(t, np.log10(second.clip(max=1e300)), label=label, **look)
        # The default step 1/ψ″(t) belongs to the δ with ρ(2δ) = t, which is −ψ′(t)/4.
        step.plot(np.log10(-slope[t < 1] / 4), -np.log10(second[t < 1]), **look)
    psi.set(title="𝜓(𝑡)", xlabel="𝑡", xlim=(0, 3), ylim=(-0.4, 5), xticks=range(4), yticks=range(0, 6, 2))
    curvature.set(title="𝜓″(𝑡)", xlabel="𝑡", xlim=(0, 3), ylim=(-1, 4), xticks=range(4))
    curvature.legend(loc="upper right", fontsize=7, borderaxespad=0, frameon=False)
    step.set(title="default step", xlabel="𝛿", xlim=(-1, 1), ylim=(-3.3, 0.2))
    for axis, powers in (
        (curvature.yaxis, (0, 1, 2, 3)),
        (step.xaxis, (-1, 0, 1)),
        (step.yaxis, (-2, -1, 0)),
    ):
        axis.set_ticks(powers, [f"{10.0**k:g}" for k in powers])


def _draw_runs(ax: "Axes", own: Sequence[Run], reference: Sequence[Run] | None) -> None:
    """A dot for each run that was solved, and a cross for each that was not, on a logarithmic scale."""
    steps = list(dict.fromkeys(run.step for run in own))
    costs = np.log10([max(run.cost, 1) for run in own])
    solved = np.array([run.solved for run in own])
    if reference:
        costs -= np.log10([max(run.cost, 1) for run in reference])
        ax.axhline(0, **_LOOKS[1])
    jitter = np.arange(len(own)) * (math.sqrt(5) - 1) / 2 % 1 - 0.5
    places = np.array([steps.index(run.step) for run in own]) + 0.55 * jitter
    ax.set(title="iterations over log’s" if reference else "iterations", xlim=(-0.5, len(steps) - 0.5))
    ax.set_xticks(range(len(steps)), [step.replace("_", "\n") for step in steps], size=7)
    if not solved.any():
        ax.text(0.5, 0.85, "solved none", transform=ax.transAxes, ha="center", style="italic", color=_RED)
        ax.set_yticks([])
        return
    ax.plot(places[solved], costs[solved], ".", color=_BLUE, markersize=3, alpha=0.6)
    ax.plot(places[~solved], costs[~solved], "x", color=_RED, markersize=3, markeredgewidth=0.6)
    low, high = min(costs.min(), 0) - 0.1 if reference else costs.min() - 0.1, max(costs.max(), 0) + 0.1
    digits = (1, 1.5, 2, 3, 5, 7) if high - low < 0.7 else (1, 2, 5) if high - low < 2 else (1,)
    ticks = [x for k in range(-6, 9) for d in digits if low <= math.log10(x := d * 10.0**k) <= high]
    labels = [
        f"{x:g}" if 0.01 <= x < 1e4 else f"{x:.0e}".replace("e+0", "e").replace("e-0", "e−") for x in ticks
    ]
    ax.set_ylim(low, high)
    ax.set_yticks(np.log10(ticks), labels)
