"""The rules that add a fact, split into cases, or put equals for equals."""

from kernelipm.verify.calculus import derivative, written_out
from kernelipm.verify.facts import Fact, Range, defined
from kernelipm.verify.limits import insist
from kernelipm.verify.statements import Statement, Step
from kernelipm.verify.terms import INFINITE, ZERO, Term, build, substitute, transformed, variable


def have(s: Statement, step: Step) -> list[Statement]:
    """What holds on the whole domain may be assumed there."""
    new = s.domain.fact(step["fact"])
    return [s.but(new), s.assuming(new)]


def cases(s: Statement, step: Step) -> list[Statement]:
    """A `fact` between numbers that are defined holds, or its opposite does.

    That is false of vectors, whose coordinates may differ; `opposite` refuses them.
    """
    case = s.domain.fact(step["fact"])
    return [s.but(defined(case.margin)), s.assuming(case), s.assuming(case.opposite())]


def absurd(s: Statement, _: Step) -> list[Statement]:
    """Where 0 > 0, there is no point."""
    return [s.but(Fact(ZERO, ">", ZERO))]


def both_ways(s: Statement, _: Step) -> list[Statement]:
    """a = b if a ≥ b and b ≥ a."""
    a, relation, b = s.goal
    insist(relation == "=", "only an equation is shown both ways")
    return [s.but(Fact(a, ">=", b)), s.but(Fact(b, ">=", a))]


def rewrite(s: Statement, step: Step) -> list[Statement]:
    """A `term` of the goal gives way to an equal one, `by`.

    Whether a term is defined, and its value, depend only on the values of its parts. The two are equal at
    every coordinate, and have no bound variable, so this is true inside sums and integrals too.
    """
    old, new = s.domain.term(step["term"]), s.domain.term(step["by"])
    insist(old.is_vector or not new.is_vector, "a vector is put in for a number")
    insist(new not in INFINITE, "oo is no number, and is not put in for a limit")
    goal = s.goal.mapped(lambda side: transformed(side, lambda part: new if part is old else None))
    return [s.but(Fact(old, "=", new)), s.but(goal)]


def formula(s: Statement, _: Step) -> list[Statement]:
    """ψ and its derivatives give way to their formulas, which equal them wherever they are defined."""

    def change(part: Term) -> Term | None:
        if part.bound:
            return part  # inside an integral or a limit, nothing is known to be defined
        if part.op != "psi":
            return None
        return written_out(part.holding(*(transformed(arg, change) for arg in part.args)))

    goal = s.goal.mapped(lambda side: transformed(side, change))
    return [s.but(defined(s.goal.margin)), s.but(goal).assuming(defined(goal.margin))]


def integrable(s: Statement, step: Step) -> list[Statement]:
    """An integral, `of`, is defined if its body is defined between its ends, and so is continuous there."""
    integral = s.domain.scalar(step["of"])
    insist(integral.op == "integral", "only an integral is integrable")
    body, a, b = integral.args
    derivative(body, integral.bound)  # refuses a body that may jump
    x = s.domain.fresh("x")
    path = Range(build("min", a, b), build("max", a, b), True, True)
    on_path = s.on(x, path).but(defined(substitute(body, {integral.bound: variable(x)})))
    return [s.but(defined(a + b)), on_path, s.assuming(defined(integral))]
