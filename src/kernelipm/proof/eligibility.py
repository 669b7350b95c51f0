"""The audit of a kernel: nine conditions, and whether it is eligible."""

from dataclasses import replace

import sympy

from kernelipm.kernel import t
from kernelipm.proof.barrier import barrier
from kernelipm.proof.claim import Claim
from kernelipm.proof.conditions import Subject
from kernelipm.proof.exact.budget import Attempt, Budget
from kernelipm.proof.finding import Disagreement, Finding, weakest
from kernelipm.proof.prover import Suspect, through
from kernelipm.proof.ranges import ABOVE_ONE, BELOW_ONE, POSITIVE, Point, Range, describe
from kernelipm.proof.verdict import decide, with_routes

_AT_ONE = Range.point(sympy.S.One)
_WHERE = {"curvature_ratio": BELOW_ONE, "beta_growth": ABOVE_ONE}
_THIRD_ORDER = ("decreasing_curvature", "curvature_ratio")


def decide_condition(subject: Subject, name: str, proved: set[str]) -> Finding:
    """What follows from conditions already proved is not proved again."""
    convex_kernel = {"normalized", "convex"} <= proved  # then ψ′ has the sign of t − 1
    if name == "normalized":
        return _normalized(subject)
    if name == "barrier":
        if subject.start != 0 or not {"normalized", "e_convex"} <= proved:
            return barrier(subject, convex_kernel)
        reason = "tψ′ increases through 0 at t = 1, so ψ grows at least like a multiple of |log t|"
        return Finding("proved", "", describe(subject.ranges()), reason=reason)
    claim, effort = subject.inequality(name), subject.effort
    domain = subject.domain(_WHERE.get(name, POSITIVE), 3 if name in _THIRD_ORDER else 2)
    if name == "e_convex" and convex_kernel:
        below = subject.claim(claim.lhs, ">", 0, BELOW_ONE)
        return decide(
            claim, domain, effort, lambda _, budget, suspect: with_routes(effort)(below, budget, suspect)
        )
    if name != "beta_growth":
        return decide(claim, domain, effort)
    if convex_kernel and {"sqrt_convex", "decreasing_curvature"} <= proved:
        finding = decide(claim, domain, effort, through())
        if finding.witness:
            raise Disagreement(
                f"beta_growth follows from proved conditions, but fails at {finding.witness.place}"
            )
        return replace(finding, reason="follows from sqrt_convex and decreasing_curvature")
    if (smooth := subject.domain(ABOVE_ONE)).gap or smooth.doubt:  # the lemma needs ψ‴
        return decide(claim, domain, effort)
    return decide(claim, domain, effort, lambda *given: _falling_elasticity(subject, convex_kernel, *given))


def _normalized(subject: Subject) -> Finding:
    domain, findings = subject.domain(_AT_ONE, 1), []
    where = describe({t: _AT_ONE, **subject.parameters})
    if domain.gap:
        return Finding("undecided", "", where, reason=domain.gap)
    for symbol, expr in (("ψ", subject.psi), ("ψ′", subject.dpsi)):
        finding = decide(subject.claim(expr, "==", 0, _AT_ONE), domain, subject.effort)
        reason = f"{symbol}(1) = {finding.witness.lhs}" if finding.witness else finding.reason
        findings.append(replace(finding, domain=where, reason=reason))
    return weakest(findings)


def _falling_elasticity(
    subject: Subject, rising: bool, claim: Claim, budget: Budget, suspect: Suspect
) -> Attempt:
    def near_diagonal(point: Point) -> None:
        for digits in (1, 3, 10, 40, 160):
            suspect(point | {subject.beta: 1 + sympy.Rational(1, 10**digits)})

    yield from with_routes(subject.effort)(subject.falling_elasticity(), budget, near_diagonal)
    if not rising:
        yield from through(subject.claim(subject.dpsi, ">", 0, ABOVE_ONE))(claim, budget, suspect)
