"""ψ at a mean of two points, against the same mean of its values."""

from collections.abc import Callable
from contextlib import suppress

from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import linear, parts_of, same
from kernelipm.proof.deduction.generalising import General
from kernelipm.proof.deduction.search import FAILURES, Script, Search, by_evidence
from kernelipm.verify import HALF, ZERO, Statement, Step, Term, build, fact, substitute, variable

Function = Callable[[Term], Term]

# The arithmetic, geometric, quadratic and harmonic means are arithmetic ones on these scales; and back.
_SCALES: tuple[tuple[Function, Function], ...] = (
    (lambda t: t, lambda x: x),
    (lambda t: build("log", t), lambda x: build("exp", x)),
    (lambda t: t**2, lambda x: x**HALF),
    (lambda t: 1 / t, lambda x: 1 / x),
)


def by_mean(search: Search, statement: Statement) -> Step | None:
    """The goal is r·ψ(a) + (1 − r)·ψ(b) ≥ ψ(m), where m is their mean on a scale on which ψ is convex."""
    goal = statement.goal
    values = [x for x in parts_of(goal, "psi") if x.order == 0 and x is not goal.right]
    if goal.relation != ">=" or goal.right.op != "psi" or len(values) != 2 or goal.is_vector:
        return None
    (a, *_), (b, *_), line = values[0].args, values[1].args, linear(goal.left, values[0])
    if not line:
        return None
    r = line[0]
    for scale, back in _SCALES:
        if same(back(r * scale(a) + (1 - r) * scale(b)), goal.right.args[0]):
            with suppress(*FAILURES):
                return _by_convexity(search, statement, (a, b), r, scale, back)
    return None


def _by_convexity(
    search: Search, statement: Statement, points: tuple[Term, Term], r: Term, scale: Function, back: Function
) -> Step:
    """With g = ψ∘back. As g″ ≥ 0 is needed between the two points, it is shown wherever they may lie."""
    psi, x = statement.goal.right, variable(statement.domain.fresh("x"))
    a, b = map(scale, points)
    g = [x.name, psi.holding(back(x), *psi.args[1:])]
    step = {"rule": "lemma", "name": "convexity", "at": {"a": a, "b": b, "r": r}, "functions": {"g": g}}
    script = with_defined(search.script(statement), a + b)
    sides = search.premises(script.statement, step)[:-1]
    floors = [each.right for each in statement.domain.hypotheses if each.left is points[0]]
    floor = floors[-1] if floors and floors[-1] is not ZERO else None
    proofs = [
        _curved(search.script(side), x, back(x), (floor, scale(floor)) if floor else None)
        if x.name in side.goal.names and side.goal.is_inequality
        else None
        for side in sides
    ]
    script = script.then(step, *proofs)
    return script.closed(search.by(script.statement, [by_evidence]))


def _curved(script: Script, x: Term, t: Term, floors: tuple[Term, Term] | None) -> Step:
    """g″(x) ≥ 0, from the same in t = back(x). The points may have a floor, as a t and as an x."""
    search = script.search
    if floors:
        least = next(each.right for each in script.domain.hypotheses if each.left is x)
        for new, through in (
            (fact(x, ">=", floors[1]), least),
            (fact(t, ">=", floors[0]), substitute(t, {x.name: floors[1]})),
        ):
            step = {"rule": "chain", "through": through}
            script = script.have(new, search.apply(script.statement.but(new), step))
    script = with_defined(script, script.statement.goal.margin)
    general = General(search, script.statement, [t])
    if x.name in general.statement().goal.names:
        return script.closed()
    return script.closed(general.cited(general.statement()))
