"""A comparison's protocol in words, so that a reader of the table could repeat it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from kernelipm.formula import latex as formula_latex
from kernelipm.formula import plain
from kernelipm.kernel import shown
from kernelipm.latex import escaped
from kernelipm.league.protocol import THEORY_STEPS, Protocol
from kernelipm.league.runs import Run
from kernelipm.league.table import FAILURES
from kernelipm.league.thresholds import threshold_formula

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

# Mathematics stands between backquotes, and {tau} for the formula of τ.
_RULES = {
    "default": "`α = 1/ψ″(ρ(2δ))`",
    "closed_form": "the kernel's explicit lower bound on `1/ψ″(ρ(2δ))`",
    "scaled": "the lesser of `{multiple:g}/ψ″(ρ(2δ))` and `{gamma:g}R`",
    "dynamic": "the lesser of `p/ψ″(ρ(2δ))` and `{gamma:g}R`, where `p` is {multipliers[0]:g} if `‖Δx‖ ≥ n`, "
    "{multipliers[1]:g} if `1 ≤ ‖Δx‖ < n`, and {multipliers[2]:g} otherwise",
    "backtracking": "{multiple:g} times the kernel's explicit lower bound on `1/ψ″(ρ(2δ))`, "
    "halved until `α < R` and `Ψ` falls",
    "full": "`α = 1`",
    "damped": "{gamma:g} times the lesser of 1 and `R`",
    "line_search": "a minimiser of `Ψ` on `(0, R)`",
    "printed": "the lesser of the least primal and the greatest dual ratio to the boundary",
}
_STARTS = {
    "paired": "paired is the LP with `A = [I, I]`, `b = 2e` and `c = (−e, 0)`, "
    "from `x = e`, `y = −2e` and `s = (e, 2e)`",
    **dict.fromkeys(("lp", "qp", "socp", "sdp", "mixed"), "seeded problems start at `x = s = e`"),
    **dict.fromkeys(
        ("csizmadia", "handicap", "monotone"), "csizmadia, handicap and monotone start at `x = s = e`"
    ),
    **dict.fromkeys(("murty", "fathi"), "murty and fathi start at `x = 2e`"),
    "tridiagonal": "tridiagonal starts at `x = e`",
}


def caption(
    protocol: Protocol,
    runs: Sequence[Run],
    kernels: Mapping[str, "Kernel"],
    credits: Sequence[str],
    planned: int,
    latex: bool,
    times: bool,
) -> str:
    def own(text: str) -> str:
        """Our own words. The user's never pass through here."""
        pieces = text.split("`")
        if not latex:
            return "".join(pieces)
        return "".join(f"${_math(piece)}$" if k % 2 else _words(piece) for k, piece in enumerate(pieces))

    def foreign(text: str) -> str:
        return _words(text) if latex else text

    tau = threshold_formula(protocol.tau)
    thetas = ", ".join(map(str, protocol.thetas))
    threshold = f"$\\tau = {formula_latex(tau)}$" if latex else f"τ = {plain(tau)}"
    rules = [
        foreign(f"{step}: ") + own(_RULES.get(step, "the user's own function").format(**vars(protocol)))
        for step in protocol.steps
    ]
    defaults = [
        f"{name} has " + ", ".join(f"{key} = {shown(value.default)}" for key, value in free.items())
        for name, kernel in kernels.items()
        if (free := kernel.free_parameters)
    ]
    sentences = [
        own(f"Inner iterations of the generic primal-dual algorithm with `θ = {thetas}`, ")
        + threshold
        + own(f" and `ε = {protocol.eps}`"),
        "Step rule " + ". Step rule ".join(rules),
    ]
    if any("R" in _RULES.get(step, "") for step in protocol.steps):
        sentences.append(own("`R` is the step to the boundary"))
    if defaults:
        sentences.append(foreign("Parameters: " + "; ".join(defaults)))
    sentences += map(own, _conditions(protocol, runs, times))
    if credits:
        sentences.append(foreign("Problems: " + "; ".join(credits)))
    if len(runs) < planned:
        sentences.append(f"Incomplete: {len(runs)} of {planned} runs")
    return " ".join(f"{sentence}." for sentence in sentences)


def _conditions(protocol: Protocol, runs: Sequence[Run], times: bool) -> Iterator[str]:
    if protocol.kappa and set(protocol.steps) & set(THEORY_STEPS):
        yield f"`1/ψ″(ρ(2δ))` and its lower bound are divided by `1 + 2κ`, with `κ = {protocol.kappa:g}`"
    if any(run.method in ("feasible", "compiled") for run in runs):
        relation = ">" if protocol.strict else "≥"
        yield f"From a feasible start, `μ` begins at 1 and falls while `nμ {relation} ε`"
    if starts := dict.fromkeys(_STARTS[run.family] for run in runs if run.family in _STARTS):
        yield "Here " + "; ".join(starts)
    if any(run.method == "embedded" for run in runs):
        yield (
            f"A problem without a start is {'presolved and ' * protocol.presolve}solved through the "
            "self-dual embedding, until residuals and gap are within `ε`"
        )
    if any(run.rank not in (None, run.n) for run in runs):
        yield "In formulas `n` is the rank of the cone; in the table `m` and `n` count rows and variables"
    patient = [step for step in protocol.steps if step in protocol.patient_steps]
    limits = [f"{protocol.max_iterations} steps"] if len(patient) < len(protocol.steps) else []
    if patient:
        limits.append(f"{protocol.default_iterations_per_rank} steps per variable under {', '.join(patient)}")
    yield f"A run may take {', or '.join(limits)}, and {protocol.cpu_seconds:g} s"
    if times:
        yield "Times are CPU seconds on one core"
    if len({run.kernel for run in runs}) > 1:
        yield f"On each problem, the least {'count and time are' if times else 'count is'} marked in bold"
    if times and any(run.method == "compiled" for run in runs):
        yield "On small problems and on copies of one, default runs in a compiled loop on one copy"
    statuses = dict.fromkeys(run.status for run in runs if not run.solved)
    marks = [f"{FAILURES.get(status, '`>`')} {status.replace('_', ' ')}" for status in statuses]
    if marks:
        yield "Failures: " + ", ".join(marks)


def _words(text: str) -> str:
    return " " * text.startswith(" ") + escaped(text) + " " * (text.endswith(" ") and bool(text.strip()))


def _math(text: str) -> str:
    parts = [character if character.isascii() else escaped(character) for character in text]
    joined = re.sub(r"\\ensuremath\{((?:[^{}]|\{\})*)\}", r"\1 ", "".join(parts)).replace(" {}'", "'")
    joined = re.sub(" +", " ", joined).strip()
    return re.sub(
        r"(?:\b1|(\d))e-0*(\d+)", lambda m: (f"{m[1]}\\cdot " if m[1] else "") + f"10^{{-{m[2]}}}", joined
    )
