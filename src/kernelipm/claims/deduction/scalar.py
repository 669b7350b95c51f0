"""The way to the scalar prover: variables on ranges, and ψ written out."""

from contextlib import suppress
from functools import lru_cache

import sympy

from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.terms import Ceiling, Least, Limit, Rho, Total, Varrho, explicit
from kernelipm.errors import InputError
from kernelipm.formula import Requirement, known_sign
from kernelipm.kernel import Kernel
from kernelipm.proof import Finding
from kernelipm.proof.claim import Claim
from kernelipm.proof.domain import domain_claims
from kernelipm.proof.expressions import exact, has_no_value
from kernelipm.proof.ranges import Range
from kernelipm.proof.verdict import Effort, definedness, unworded
from kernelipm.proof.verdict import proves as proves_claim

_LITTLE_WORK = 0.1
BEYOND = (Rho, Varrho, Total, Least, Limit, Ceiling)
Statement = tuple[sympy.Expr, str, sympy.Expr, dict[sympy.Symbol, Range]]


def is_scalar(expr: sympy.Basic, domain: Domain) -> bool:
    """Whether the scalar prover can be given this very statement."""
    ends = [end for _, bounds in domain.over for end in (bounds.lower, bounds.upper)]
    return not (domain.vectors or domain.conditions or sympy.Tuple(expr, *ends).has(*BEYOND))


def _written_out(
    exprs: list[sympy.Expr], domain: Domain, kernel: Kernel | None
) -> tuple[list[sympy.Expr], dict[sympy.Symbol, Range]]:
    """SymPy simplifies powers of a variable only if that is declared positive."""
    signed = {}
    for x, bounds in domain.over:
        side = known_sign(bounds.lower) if bounds.lower.is_number and bounds.lower.is_finite else None
        if x not in domain.parameters and (side == 1 or (side == 0 and not bounds.lower_closed)):
            signed[x] = sympy.Symbol(x.name, positive=True)

    def written(expr: sympy.Expr) -> sympy.Expr:
        return explicit(expr.xreplace(signed), kernel)

    ranges = {
        signed.get(x, x): Range(written(b.lower), written(b.upper), b.lower_closed, b.upper_closed)
        for x, b in domain.over
    }
    return list(map(written, exprs)), ranges


def statement(relation: Relation, domain: Domain, kernel: Kernel | None) -> Statement:
    (left, right), ranges = _written_out([relation.left, relation.right], domain, kernel)
    return left, "==" if relation.relation == "=" else relation.relation, right, ranges


def _typed(relation: Relation, domain: Domain, kernel: Kernel | None) -> list[Requirement]:
    exprs, _ = _written_out([need.expr for need in relation.requirements], domain, kernel)
    return [Requirement(expr, need.kind) for expr, need in zip(exprs, relation.requirements, strict=True)]


@lru_cache(maxsize=1024)
def finding(relation: Relation, domain: Domain, kernel: Kernel | None, work: float = 1.0) -> Finding:
    """With all that the scalar prover has. Its domain is empty if the prover does not know the formula."""
    left, operator, right, ranges = statement(relation, domain, kernel)
    try:
        typed = _typed(relation, domain, kernel)
        return unworded(sympy.Rel(left, right, operator, evaluate=False), ranges, typed, Effort(work))
    except InputError as beyond:
        return Finding("undecided", "", "", reason=str(beyond))


@lru_cache(maxsize=4096)
def proves(relation: Relation, domain: Domain, kernel: Kernel | None) -> bool:
    """Whether a proof comes with little work."""
    left, operator, right, ranges = statement(relation, domain, kernel)
    with suppress(InputError):
        if not has_no_value(sympy.Tuple(left := exact(left), right := exact(right))):
            needs = definedness(
                domain_claims([left, right], _typed(relation, domain, kernel), ranges), Effort()
            )
            effort = Effort(1.0 if operator == "==" else _LITTLE_WORK)
            return proves_claim(Claim.on(left, operator, right, ranges), needs, effort)
    return False


def defined(expr: sympy.Expr, domain: Domain, kernel: Kernel | None) -> bool:
    """For an integral, and for a function whose domain the routes do not know."""
    return is_scalar(expr, domain) and _defined(expr, domain, kernel)


@lru_cache(maxsize=1024)
def _defined(expr: sympy.Expr, domain: Domain, kernel: Kernel | None) -> bool:
    exprs, ranges = _written_out([expr], domain, kernel)
    with suppress(InputError):
        needs = definedness(domain_claims(map(exact, exprs), (), ranges), Effort())
        return not (needs.gap or needs.doubt)
    return False
