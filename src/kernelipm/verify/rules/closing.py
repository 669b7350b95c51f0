"""The rules that leave nothing to prove."""

from flint import ctx

from kernelipm.verify.algebra import Frame
from kernelipm.verify.balls import Balls
from kernelipm.verify.facts import Range
from kernelipm.verify.intervals import REALS, Interval
from kernelipm.verify.limits import insist, whole
from kernelipm.verify.normal_form import NormalForm
from kernelipm.verify.polynomials import ZERO
from kernelipm.verify.signs import Sign, check_sign, take
from kernelipm.verify.statements import Statement, Step
from kernelipm.verify.terms import Term


def evident(s: Statement, _: Step) -> list[Statement]:
    """The goal is a fact; or its sides are evidently defined, and intervals or the normal form show it."""
    if s.goal in s.domain.facts:
        return []
    goal, known = s.goal, s.domain.known
    insist(known.is_defined(goal.left) and known.is_defined(goal.right), "a side is not evidently defined")
    if known.shows(goal):
        return []
    form = NormalForm(known)
    margin = form.value(goal.margin)
    if form.equal(margin, ZERO):
        insist(goal.relation in (">=", "="), "the two sides are equal")
    else:
        insist(goal.relation != "=" and form.range(margin).meets(goal.relation), "a step is not evident")
    return []


def arb(s: Statement, step: Step) -> list[Statement]:
    """The goal has no variables, and Arb encloses its margin with so many `bits`."""
    known = s.domain.known

    def bracket(inverse: Term) -> Interval:
        return known.enclosure(inverse) if known.is_defined(inverse) else REALS

    with ctx.workprec(whole(step["bits"], 2, 20_000)):
        value = Balls(bracket).of(s.goal.margin)
    holds = {">": value > 0, ">=": value >= 0, "=": value == 0, "!=": value > 0 or value < 0}
    insist(holds[s.goal.relation], "Arb does not confirm a sign")
    return []


def rational_ends(own: Range) -> Interval:
    insist(all(end.number is not None for end in own.ends), "an end of a range is not rational")
    return Interval(own.lo and own.lo.number, own.hi and own.hi.number, own.lo_closed, own.hi_closed)


def algebra(s: Statement, step: Step) -> list[Statement]:
    """On the box of the `variables`, the `steps` make the margin a quotient that is 0, or has the `sign`."""
    goal, box = s.goal, {name: rational_ends(s.domain.ranges[name]) for name in step["variables"]}
    insist(goal.names <= box.keys(), "a variable of the formula is not covered")
    insist(goal.relation != "!=", "the rule `algebra` needs a side")
    frame = Frame(box, whole(step["bits"], 2, 2000), s.domain.known)
    for hint in step["steps"]:
        take(frame, hint)
    margin = frame.value(goal.margin)
    if goal.relation == "=":
        insist(frame.equal(margin, ZERO), "the two sides of an equation differ")
    else:
        check_sign(Sign(margin, goal.relation == ">", frame.box), step["sign"])
    return []
