"""The audit of a kernel: nine conditions, and whether it is eligible."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from kernelipm.formula import exact_signs
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof.auditing.barrier import Barrier
from kernelipm.proof.auditing.conditions import CONDITIONS, DEFINING, Subject
from kernelipm.proof.auditing.kinds import gap_in, kind_of, missing_derivative, on_own_domain
from kernelipm.proof.finding import Finding, Verdict, weakest
from kernelipm.proof.judging import WorkLimit
from kernelipm.proof.step import audit_step
from kernelipm.verify import Rejected


@dataclass(frozen=True)
class Audit:
    """`eligibility` is the verdict on "eligible for every parameter value in the domain".

    `at_defaults` is the audit at the default values, where the whole range is not proved eligible.
    `kind` is "kernel", "finite_barrier", "restricted_domain" or None, and `domain` says what was audited.
    `closed_form_step` is the verdict on the step in the kernel's file, which eligibility does not depend on.
    """

    kernel: str
    conditions: dict[str, Finding]
    is_kernel: bool | None
    eligibility: Verdict
    reason: str
    at_defaults: "Audit | None" = None
    kind: str | None = None
    domain: str = ""
    reading: str = ""
    closed_form_step: Finding | None = None

    @property
    def eligible(self) -> bool | None:
        """None unless it is proved or refuted."""
        return _truth(self.eligibility)

    def as_json(self) -> dict[str, Any]:
        return {
            "kernel": self.kernel,
            "is_kernel": self.is_kernel,
            "eligible": self.eligible,
            "eligibility": self.eligibility,
            "reason": self.reason,
            "conditions": {name: finding.as_json() for name, finding in self.conditions.items()},
            "at_defaults": self.at_defaults and self.at_defaults.as_json(),
            "kind": self.kind,
            "domain": self.domain,
            "reading": self.reading,
            "closed_form_step": self.closed_form_step and self.closed_form_step.as_json(),
        }


def _truth(verdict: Verdict) -> bool | None:
    return {"proved": True, "refuted": False}.get(verdict)


@exact_signs
def audit(kernel: str | os.PathLike[str] | Kernel, *, work: float = 2.0, seconds: float = 120.0) -> Audit:
    """Covers all t > 0 and the whole range of each parameter that has no value.

    Each condition gets `work` times the standard budget, and falls back to `sampled` when that runs out.
    """
    subject = Subject(load_kernel(kernel), WorkLimit(work, seconds))
    whole = _audit(subject, {})
    if whole.eligible or (settled := subject.kernel.at_defaults()).values == subject.kernel.values:
        return whole
    # What is proved for all parameters holds at the defaults, unless the two domains of t differ.
    inherits = whole.domain == subject.domain()
    proved = {
        name: found for name, found in whole.conditions.items() if found.verdict == "proved" and inherits
    }
    return replace(whole, at_defaults=_audit(Subject(settled, subject.effort), proved))


def _audit(whole: Subject, known: Mapping[str, Finding]) -> Audit:
    try:
        subject, missing = on_own_domain(whole), missing_derivative(whole)
    except Rejected:  # each condition will say why
        subject, missing = whole, (4, "")
    conditions = {name: known.get(name) or decide_condition(subject, name) for name in CONDITIONS}
    is_kernel, verdict, reason = _conclusion(conditions, *missing)
    kind, remark = kind_of(subject, conditions, is_kernel)
    return Audit(
        subject.kernel.label,
        conditions,
        is_kernel,
        verdict,
        f"{reason}. {remark}" if remark else reason,
        kind=kind,
        domain=subject.domain(),
        reading=subject.kernel.reading,
        closed_form_step=audit_step(subject.kernel, subject.parameters, conditions),
    )


def decide_condition(subject: Subject, name: str) -> Finding:
    undecided = Finding("undecided", CONDITIONS[name].statement, subject.domain(name))
    try:
        if name != "barrier":
            return subject.finding(name)
        gap = gap_in(subject)
        return replace(undecided, reason=gap.reason) if gap else Barrier(subject).finding()
    except Rejected as cause:
        return replace(undecided, reason=f"the checker cannot follow the formula: {cause}")


def _conclusion(conditions: Mapping[str, Finding], order: int, gap: str) -> tuple[bool | None, Verdict, str]:
    """Whether it is a kernel, its eligibility, and why. A `gap` is in the derivative of that `order`."""
    if gap and order < 3:
        return False, "refuted", f"not a kernel: {gap}"
    required = {name: finding for name, finding in conditions.items() if CONDITIONS[name].required}
    is_kernel = _truth(weakest(conditions[name] for name in DEFINING).verdict)
    verdict = weakest(required.values()).verdict
    suspects = DEFINING if is_kernel is False else required
    blamed = [name for name in suspects if conditions[name].verdict == verdict]
    if verdict == "refuted":
        failures = "; ".join(_failure(name, conditions[name]) for name in blamed)
        return is_kernel, verdict, ("not a kernel: " if is_kernel is False else "not eligible: ") + failures
    if gap:
        return is_kernel, "refuted", f"not eligible: {gap}"
    if verdict == "proved":
        return is_kernel, verdict, "every condition of Bai, El Ghami and Roos is proved"
    return is_kernel, verdict, f"no required condition is refuted; {verdict}: {', '.join(blamed)}"


def _failure(name: str, finding: Finding) -> str:
    assert finding.witness is not None
    place = f" at {finding.witness.place}" if finding.witness.point else ""
    return f"{name} fails{place}" + (f" ({finding.reason})" if finding.reason else "")
