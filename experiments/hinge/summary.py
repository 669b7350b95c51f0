"""Job: the hinge kernel's bounds, and the lines of its written proof. A run outside a bound stops it."""

import math
from pathlib import Path
from typing import Any

from scipy.optimize import brentq
from sympy import Symbol

from experiments.complexity.growth import updates
from experiments.store import RESULTS, read_csv, read_json, write_json
from kernelipm.claims import check_claims
from kernelipm.formula import parse_formula, with_arb
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof import Disagreement

Row = dict[str, Any]

_RANKS = [10.0**k for k in (1, 2, 4, 6, 9, 12, 16, 20)]
_RANK_OF_NEIGHBOURHOOD = 10**4
_WRITTEN_COUNT = (
    "1 + 2*(1 + (w + 1)^2/w)*log(Psi_0/tau) + 16*sqrt(2)*(1 + 1/w)*(sqrt(Psi_0) - sqrt(tau))"
    " + 16*(Psi_0 - tau)/w"
)
# The formulas of the companion's proof that do not come from a general lemma.
_WRITTEN_LINES = """
kernel: hinge
let z = t - psi'(t)
let D(x) = x*w/(2*(w + (w + 1 + 2*sqrt(2*x))^2))
let B(x) = 2*(1 + (w + 1)^2/w)*log(x) + 16*sqrt(2)*(1 + 1/w)*sqrt(x) + 16*x/w
Hinge: z - 1/z = w*(1/t - 1) for t > 0
Curvature: psi''(t) = 1 + w/t^2*z^2/(1 + z^2) for t > 0
Exponential convexity: t*psi''(t) + psi'(t) = 2*t + z*(w*z - 2)/(1 + z^2) for t > 0
Convexity in the square: t*psi''(t) - psi'(t) = z^2*(w + 2*z)/(1 + z^2) for t > 0
Envelope: psi''(t) <= 1 + (w + 1 - psi'(t))^2/w for 0 < t <= 1
Integral: B'(x)*D(x) = 1 for x > 0
"""
_AT_BEST = "let w = 2*sqrt(n)\nlet tau = n\nlet theta = 1/2\n"


def _verdicts(text: str) -> dict[str, str]:
    report = check_claims(text=text)
    if faults := [*report.errors, *(x["location"] for x in report.claims if x["verdict"] == "refuted")]:
        raise Disagreement(f"a line on the hinge kernel fails: {faults[0]}")
    return {entry["location"]: entry["verdict"] for entry in report.claims}


def _in_rank(inner: str) -> dict[str, str]:
    """The verdicts on both counts as multiples of √n. `inner` is the formula of the program's theorem."""
    return _verdicts(
        f"{_AT_BEST}let Psi_0 = tau + theta*(sqrt(n) + sqrt(2*tau))^2/(2*(1 - theta))\n"
        f"written: {_WRITTEN_COUNT} <= 51*sqrt(n) + 22 for n >= 1\n"
        f"found: {inner} <= 200*sqrt(n) for n >= 100\n"
    )


def proved_count(inner: str, rank: float) -> float:
    symbols = {name: Symbol(name, positive=True) for name in ("n", "theta", "tau", "w")}
    formula = with_arb(parse_formula(inner, symbols).expr, list(symbols.values()))
    return float(formula(rank, 0.5, rank, 2 * math.sqrt(rank)))


def held_against_bounds(runs: list[Row], inner: str) -> Row:
    """Of the runs with the default step. Each starts at the centre for μ = 1, where the gap is n."""
    shares, excesses = [], []
    for run in (run for run in runs if run["step"] == "default"):
        rank, most = int(run["n"]), int(run["most_after_one_update"])
        root = math.sqrt(rank)
        excess = int(run["iterations"]) / ((root - 1) * math.log(rank / float(run["gap"])))
        if excess < 1:
            raise Disagreement(f"a run took fewer default steps than any kernel can: {run}")
        if run["kernel"] == "hinge":
            if most > min(proved_count(inner, rank), 51 * root + 22):
                raise Disagreement(f"a run took more steps than the hinge kernel's theorem allows: {run}")
            shares.append(most / root)
            excesses.append(excess)
    return {"runs": len(shares), "most_over_root": max(shares), "most_over_least": max(excesses)}


def _rival_curve(name: str) -> Row:
    """Its proved steps after one update over √n, at the parameters that make them least."""
    record = read_json(RESULTS / "bounds" / f"{name}.json")
    totals = {row["n"]: row["bound_at_best"] for row in record["tuned"]}
    if not totals and record["large"] and record["large"]["proved"]:
        totals = dict(zip(record["large"]["n"], record["large"]["proved"], strict=True))
    ranks = [rank for rank in _RANKS if rank in totals]
    return {"n": ranks, "over_root": [totals[x] / updates(x, 0.5) / math.sqrt(x) for x in ranks]}


def _neighbourhood(kernel: Kernel) -> list[float]:
    """The t for which v = te has Ψ ≤ n."""
    return [brentq(lambda t: float(kernel.psi(t)) - 1, *ends) for ends in ((0.01, 1), (1, 10))]


def main(output: Path, *, rivals: list[str]) -> None:
    inner = read_json(RESULTS / "bounds" / "hinge.json")["theorem"]["inner"]
    if inner is None:
        raise Disagreement("the theorem of the hinge kernel is not proved")
    own = {"n": _RANKS, "over_root": [proved_count(inner, rank) / math.sqrt(rank) for rank in _RANKS]}
    hinge = load_kernel("hinge").with_values(w=2 * math.isqrt(_RANK_OF_NEIGHBOURHOOD))
    found = {
        "lines": _verdicts(_WRITTEN_LINES),
        "counts": _in_rank(inner),
        "default_runs": held_against_bounds(read_csv(RESULTS / "hinge_runs.csv"), inner),
        "proved": {"hinge": own} | {name: _rival_curve(name) for name in rivals},
        "neighbourhood": {
            "n": _RANK_OF_NEIGHBOURHOOD,
            "hinge": _neighbourhood(hinge),
            "log": _neighbourhood(load_kernel("log")),
        },
    }
    write_json(output, found)
