"""What the lemmas ask of a kernel, and whether that is proved."""

from dataclasses import replace

from kernelipm.kernel import Kernel
from kernelipm.numeric import Sampler
from kernelipm.proof import CONDITIONS, Decision, checker_kernel, proved_condition, settle
from kernelipm.verify import CONDITIONS as LINES
from kernelipm.verify import Claim, Lemma

_OTHERS = {
    "defined": ("ψ is defined for t > 0", r"\psi \text{ is defined for } t > 0"),
    "unit_curvature": ("ψ″ ≥ 1", r"\psi'' \ge 1"),
    "slope_below_t": ("ψ′(t) ≤ t", r"\psi'(t) \le t"),
}
HYPOTHESES = CONDITIONS | {
    name: replace(CONDITIONS["convex"], statement=statement, latex=latex, required=False)
    for name, (statement, latex) in _OTHERS.items()
}


def holds(hypothesis: str, kernel: Kernel) -> bool:
    """Whether it is proved, for all t > 0 and the whole range of each parameter that has no value."""
    return proved_condition(checker_kernel(kernel), hypothesis) is not None


def unproved(lemma: Lemma, kernel: Kernel) -> tuple[str, ...]:
    """The hypotheses that are not proved on the kernel's whole range. The lemma applies if there are none."""
    return tuple(name for name in lemma.needs if not holds(name, kernel))


def objection(hypothesis: str, kernel: Kernel) -> str:
    """Why a hypothesis that has no proof is false or makes no sense; or nothing, if points agree with it."""
    for line in LINES[hypothesis]:
        found: Decision = settle(Claim(line, checker_kernel(kernel)), [], Sampler())
        if found.witness:
            return f"{hypothesis} fails" + (f" at {found.witness.place}" if found.witness.point else "")
        if found.verdict == "undecided":
            return f"{hypothesis} is undecided: {found.reason}"
    return ""
