"""What a formula is, if not a kernel in the sense of Bai, El Ghami and Roos."""

import sympy

from kernelipm.kernel import t
from kernelipm.proof.claim import Claim
from kernelipm.proof.conditions import Subject
from kernelipm.proof.domain import domain_claims
from kernelipm.proof.expressions import has_no_value, substituted
from kernelipm.proof.points import within
from kernelipm.proof.ranges import Range
from kernelipm.proof.routes.guesses import zeros
from kernelipm.proof.verdict import definedness, proves

_MAX_OBSTACLES = 4
_FROM_ONE = Range(sympy.S.One, sympy.oo, True)
_UNCOVERED = "The theory of Bai, El Ghami and Roos, and so `kernelipm bound`, does not cover it"


def on_own_domain(whole: Subject) -> Subject:
    """Beyond t₀, if the formula is defined for all t beyond some t₀ < 1, and not for all t > 0."""
    if not whole.domain(order=0).gap or whole.domain(_FROM_ONE, 0).gap:
        return whole
    subject, point = whole, next(whole.parameter_points(1), None)
    for _ in range(_MAX_OBSTACLES if point is not None else 0):
        if (culprit := subject.domain(order=0).culprit) is None:
            ends = (
                Claim.on(0, "<=", subject.start, whole.parameters),
                Claim.on(subject.start, "<", 1, whole.parameters),
            )
            defined = definedness(domain_claims([subject.start], (), whole.parameters), whole.effort)
            return subject if all(proves(end, defined, whole.effort) for end in ends) else whole
        start, assumed = subject.start, point or {}
        for zero in zeros(culprit.lhs, t):
            value = substituted(zero, assumed)
            if not has_no_value(value) and within(value, Range(substituted(start, assumed), sympy.S.One)):
                start = zero
        if start == subject.start:
            break
        subject = Subject(whole.kernel, whole.effort, start)
    return whole
