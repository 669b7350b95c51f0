"""The closed-form step of a kernel's file, against the default step 1/ψ″(ρ(2δ)).

At t = ρ(2δ), δ = −ψ′(t)/4. So the step is at most the default one if step(−ψ′(t)/4) ≤ 1/ψ″(t) for t < 1.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy

from kernelipm.kernel import Kernel
from kernelipm.kernel.kernel import delta
from kernelipm.proof.claim import Claim
from kernelipm.proof.conditions import Subject
from kernelipm.proof.domain import domain_claims
from kernelipm.proof.exact.budget import Attempt, Budget
from kernelipm.proof.expressions import exact, substituted
from kernelipm.proof.finding import Finding, weakest
from kernelipm.proof.prover import Suspect, prove
from kernelipm.proof.ranges import BELOW_ONE, POSITIVE, Range, describe
from kernelipm.proof.verdict import Definedness, Effort, decide, definedness

STATEMENT = "0 < step ≤ 1/ψ″(ρ(2δ))"

# A step is taken only while Ψ ≥ τ ≥ 1, and then δ ≥ √(Ψ/2) if ψ″ ≥ 1. The papers' steps assume as much.
_LEAST_DELTA = sympy.sqrt(2) / 2
_SHARE_OF_WORK = 0.03


def audit_step(kernel: Kernel, given: Any, conditions: Mapping[str, Finding]) -> Finding | None:
    """None if the file gives no step."""
    if kernel.valued_step is None:
        return None
    subject = Subject(kernel, Effort(given.work, given.seconds))
    typed = subject.kernel.valued_step
    assert typed
    step, ranges = exact(typed.expr), {delta: Range(_LEAST_DELTA, sympy.oo, True), **subject.parameters}
    finding = Finding("undecided", STATEMENT, describe(ranges))
    if any(conditions[name].verdict != "proved" for name in ("normalized", "barrier", "convex")):
        return replace(finding, reason="ψ is not proved to be a kernel, so the default step may not exist")
    effort = replace(subject.effort, work=subject.effort.work * _SHARE_OF_WORK)
    defined = definedness(domain_claims([step], typed.requirements, ranges), subject.effort)
    found = decide(Claim.on(step, ">", 0, ranges, keeping=[delta]), defined, effort)
    if found.verdict in ("proved", "sampled"):
        everywhere = definedness(domain_claims([step], (), ranges | {delta: POSITIVE}), effort)
        found = weakest([_below_default(subject, step, everywhere), found])
    return replace(found, statement=STATEMENT, domain=finding.domain)


def _below_default(subject: Subject, step: sympy.Expr, everywhere: Definedness) -> Finding:
    proximity = -subject.dpsi / 4
    claim, floored = (
        subject.claim(substituted(step, {delta: value}), "<=", 1 / subject.d2psi, BELOW_ONE)
        for value in (proximity, sympy.Max(proximity, _LEAST_DELTA, evaluate=False))
    )

    def prover(_: Claim, budget: Budget, suspect: Suspect) -> Attempt:
        """Either claim is the stronger for also covering the t at which δ is too small."""
        stronger = [floored] if everywhere.gap or everywhere.doubt else [claim, floored]
        return budget.race([prove(lemma, budget, suspect) for lemma in stronger], 0)

    domain = subject.domain(order=2)
    domain = replace(domain, claims=[*domain.claims, subject.claim(proximity, ">=", _LEAST_DELTA, BELOW_ONE)])
    found = decide(claim, domain, replace(subject.effort, work=subject.effort.work * _SHARE_OF_WORK), prover)
    if found.witness is None:
        return found
    sides = f"{found.witness.lhs}, against {found.witness.rhs}"
    return replace(found, reason=f"it exceeds the default step at δ = −ψ′(t)/4: {sides}")
