"""An author's closed-form step, against the default step 1/ψ″(ρ(2δ)). The audit and the theorem ask here."""

from collections.abc import Mapping
from dataclasses import replace

from kernelipm.kernel import Kernel
from kernelipm.numeric import Sampler
from kernelipm.proof.deciding import Decision, settle
from kernelipm.proof.deduction import Prover
from kernelipm.proof.finding import Finding
from kernelipm.proof.judging import as_finding
from kernelipm.proof.typed import checker_kernel, checker_step
from kernelipm.verify import Claim

_STATEMENT = "0 < step ≤ 1/ψ″(ρ(2δ))"
# A step is taken only while Ψ ≥ τ ≥ 1, and then δ ≥ √(Ψ/2) if ψ″ ≥ 1. The papers' steps assume as much.
_LEAST_DELTA = "sqrt(2)/2"


def settle_step(
    prover: Prover, step: str, longest: str, least_delta: str, problem: str = "linear"
) -> Decision:
    """That the step is positive and at most the `longest`. All three are the checker's text."""
    claim = Claim(f"0 < {step} <= {longest} for delta >= {least_delta}", prover.kernel, problem)
    return settle(claim, [prover.prove], prover.sampler)


def audit_step(kernel: Kernel, parameters: str, conditions: Mapping[str, Finding]) -> Finding | None:
    """None if the file gives no step. `parameters` describes their ranges."""
    if kernel.step_formula is None:
        return None
    domain = ", ".join(filter(None, (f"delta in [{_LEAST_DELTA}, inf)", parameters)))
    if any(conditions[name].verdict != "proved" for name in ("normalized", "barrier", "convex")):
        reason = "ψ is not proved to be a kernel, so the default step may not exist"
        return Finding("undecided", _STATEMENT, domain, reason=reason)
    prover = Prover(checker_kernel(kernel), Sampler())
    outcome = settle_step(prover, checker_step(kernel), "1/psi''(rho(2*delta))", _LEAST_DELTA)
    found = as_finding(outcome, _STATEMENT, domain)
    if outcome.checked and found.witness and outcome.checked.evidence["part"] == 1:
        return replace(
            found, reason=f"it exceeds the default step: {found.witness.lhs}, against {found.witness.rhs}"
        )
    return found
