"""Tactics that follow a margin along its derivative, from an end of a range or a stationary point."""

from contextlib import suppress

from kernelipm.numeric import as_ranges
from kernelipm.proof.deduction.forms import (
    BEYOND,
    has,
    hides_psi,
    is_parameter,
    parts_of,
)
from kernelipm.proof.deduction.generalising import General
from kernelipm.proof.deduction.search import FAILURES, NoProof, Search, is_plain
from kernelipm.proof.steps import rises
from kernelipm.verify import (
    EVIDENT,
    ONE,
    Fact,
    Statement,
    Step,
    Term,
    derivative,
    fact,
    parts,
    substitute,
    variable,
)

_MAX_SLOPE = 1500  # parts of a goal that is differentiated


def rising(
    search: Search, statement: Statement, name: str, end: str, start: Term | None = None, twice: bool = False
) -> Step:
    """By the derivative in a variable, from one end of its range, or else from a `start` upward."""
    own = as_ranges(statement.domain)[name]
    if start:
        own = own._replace(lo=start, lo_closed=True, hi=None, hi_closed=False)
    script = search.script(statement).then({"rule": "ranges", "ranges": {name: own}})
    for strict_end in (False, True) if statement.goal.relation == ">" else (False,):
        with suppress(*FAILURES):
            step = rises(name, end, strict_end=strict_end)
            at_end, slope, is_defined = search.premises(script.statement, step)
            if search.is_plausible(at_end) and search.is_plausible(slope):
                first = search.prove(at_end)
                second = rising(search, slope, name, end) if twice else _afresh(search, slope)
                proofs = first, second, _afresh(search, is_defined)
                return script.closed({**step, "parts": list(proofs)})
    raise NoProof


def _afresh(search: Search, statement: Statement) -> Step:
    """With the ranges as facts again, so that the next variable can move."""
    general = General(search, statement, ())
    return EVIDENT if is_plain(statement) else general.cited(general.statement())


def by_stationary(search: Search, statement: Statement) -> Step | None:
    """A margin in several values of ψ is convex in t, and vanishes with its slope at t = 1."""
    goal = statement.goal
    points = [x.args[0] for x in parts_of(goal, "psi") if x.order == 0]
    for t in points if goal.relation == ">=" and not has(goal, *BEYOND) and not hides_psi(goal) else ():
        if t.op != "name" or sum(t.name in x.names for x in points) < 2:
            continue
        slope = derivative(goal.margin, t.name)
        needed = [fact(substitute(x, {t.name: ONE}), "=") for x in (goal.margin, slope)]
        needed.append(fact(derivative(slope, t.name), ">="))
        if all(search.is_plausible(statement.but(each)) for each in needed):
            step = {"rule": "cases", "fact": fact(t, "<=", 1)}
            _, below, above = search.premises(statement, step)
            sides = (rising(search, x, t.name, end, twice=True) for x, end in ((below, "hi"), (above, "lo")))
            return {**step, "parts": [None, *sides]}
    return None


def by_rising(search: Search, statement: Statement) -> Step | None:
    """A margin that is monotone in a variable is least at an end of its range."""
    goal, domain = statement
    is_for_ranges = not has(goal, *BEYOND) and not any(
        x.op == "psi" and x.order == 0 for x in parts(goal.margin)
    )
    if is_for_ranges or goal.margin.size > _MAX_SLOPE or (has(goal, "least", "greatest") and goal.is_vector):
        return None
    ranges = as_ranges(search.essence(domain))
    for name in reversed(ranges):
        if name not in goal.names or name == "n" or is_parameter(variable(name), statement):
            continue
        for end, value in (("lo", ranges[name].lo), ("hi", ranges[name].hi)):
            if value and search.is_plausible(
                statement.but(goal.at({name: value})._replace(relation=_weak(goal)))
            ):
                with suppress(*FAILURES):
                    return rising(search, statement, name, end)
    return None


def _weak(goal: Fact) -> str:
    return ">=" if goal.relation == ">" else goal.relation
