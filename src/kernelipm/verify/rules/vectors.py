"""The rules between a vector's coordinates and its sum, minimum or maximum."""

from kernelipm.verify.facts import Fact
from kernelipm.verify.limits import insist
from kernelipm.verify.statements import Statement, Step
from kernelipm.verify.terms import REDUCTIONS, ZERO, Term, build, transformed


def summed(s: Statement, step: Step) -> list[Statement]:
    """If Σⱼ cⱼ·xⱼ is in the `relation` to 0 at each of the n ≥ 1 coordinates, then so is Σⱼ cⱼ·sum(xⱼ).

    The `terms` are pairs of a number cⱼ and a vector xⱼ.
    """
    domain, relation = s.domain, step["relation"]
    insist(domain.vectors and relation in (">", ">=", "="), "only vectors are summed, in >, >= or =")
    pairs = [(domain.scalar(c), domain.term(x)) for c, x in step["terms"]]
    at_each = build("+", *(c * x for c, x in pairs))
    in_total = build("+", *(c * build("sum", x) for c, x in pairs))
    return [s.but(Fact(at_each, relation, ZERO)), s.assuming(Fact(in_total, relation, ZERO))]


def coordinate(s: Statement, step: Step) -> list[Statement]:
    """A `term` min(x) or max(x) is one of the coordinates of x. So what holds for all of them holds for it.

    The goal must have no coordinate of its own, and inside another sum the term stays, as x means something
    else there. The first premise says that x is defined at every coordinate.
    """
    extreme = s.domain.term(step["term"])
    insist(extreme.op in ("least", "greatest") and not s.goal.is_vector, "no coordinate can be taken here")
    x = extreme.args[0]

    def change(part: Term) -> Term | None:
        if part is extreme:
            return x
        return part if part.op in REDUCTIONS or part.op == "on_cone" or part.bound else None

    return [s.but(Fact(x, "=", x)), s.but(s.goal.mapped(lambda side: transformed(side, change)))]
