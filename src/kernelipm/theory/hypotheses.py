"""What the lemmas ask of a kernel, decided when first asked and only once."""

from functools import lru_cache

from kernelipm.kernel import Kernel, t
from kernelipm.proof import CONDITIONS, Audit, Finding
from kernelipm.proof.auditing.conditions import Condition
from kernelipm.proof.conditions import Subject
from kernelipm.proof.eligibility import decide_condition
from kernelipm.proof.ranges import POSITIVE, describe
from kernelipm.proof.verdict import Effort, decide

WORK = 2.0

_AUDITED = ("normalized", "barrier", "convex", "e_convex", "decreasing_curvature", "beta_growth")
HYPOTHESES = {name: CONDITIONS[name] for name in _AUDITED} | {
    "unit_curvature": Condition("ψ″ ≥ 1", r"\psi'' \ge 1", required=False),
    "slope_below_t": Condition("ψ′(t) ≤ t", r"\psi'(t) \le t", required=False),
}
# The audit has shorter proofs of these, once the others are known.
_HELPED_BY = {
    "e_convex": ("normalized", "convex"),
    "barrier": ("normalized", "convex", "e_convex"),
    "beta_growth": ("normalized", "convex", "sqrt_convex", "decreasing_curvature"),
}


class Hypotheses:
    def __init__(self, kernel: Kernel, work: float) -> None:
        self.subject = Subject(kernel, Effort(work))
        self._found: dict[str, Finding] = {}

    def adopt(self, audit: Audit) -> None:
        """An audit of the same kernel saves the proofs, unless it covers only a part of t > 0."""
        if audit.reading == self.subject.kernel.reading and _everywhere(audit.conditions["convex"]):
            self._found |= audit.conditions

    def at(self, kernel: Kernel) -> "Hypotheses":
        """Those of this kernel with more values fixed, which keep what is proved."""
        narrower = hypotheses_of(kernel, self.subject.effort.work)
        narrower._found |= {name: found for name, found in self._found.items() if found.verdict == "proved"}
        return narrower

    def finding(self, name: str) -> Finding:
        if name not in self._found:
            self._found[name] = self._decide(name)
        return self._found[name]

    def holds(self, name: str) -> bool:
        return self.finding(name).verdict == "proved"

    def _decide(self, name: str) -> Finding:
        subject = self.subject
        if gap := subject.domain(POSITIVE).gap:
            return Finding("undecided", name, "", reason=gap)
        if name in CONDITIONS:
            return decide_condition(subject, name, set(filter(self.holds, _HELPED_BY.get(name, ()))))
        sides = {"unit_curvature": (subject.d2psi, 1), "slope_below_t": (t, subject.dpsi)}[name]
        return decide(subject.claim(sides[0], ">=", sides[1]), subject.domain(), subject.effort)


def _everywhere(finding: Finding) -> bool:
    return finding.domain.startswith(describe({t: POSITIVE}))


hypotheses_of = lru_cache(maxsize=64)(Hypotheses)


def holds(hypothesis: str, kernel: Kernel) -> bool:
    """Whether it is proved, for all t > 0 and the whole range of each parameter that has no value."""
    return hypotheses_of(kernel, WORK).holds(hypothesis)
