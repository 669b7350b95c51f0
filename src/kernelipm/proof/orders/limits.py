"""The verdict on a relation with limits. Their values are found from leading terms, and taken on trust."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy

from kernelipm.errors import InputError
from kernelipm.formula import exact_signs
from kernelipm.numeric import Sample, rough_text
from kernelipm.proof.deciding import NO_PROOF, Decision
from kernelipm.proof.deduction import FAILURES, Prover, Search
from kernelipm.proof.evidence import example, inside
from kernelipm.proof.finding import Disagreement, Witness
from kernelipm.proof.orders.leading import Asymptotics, Unknown
from kernelipm.proof.wording import named
from kernelipm.verify import (
    INFINITY,
    Claim,
    Domain,
    Fact,
    Statement,
    Step,
    Term,
    binding,
    constant,
    decide,
    defined,
    failure,
    goals,
    parts,
    substitute,
    text_of,
    transformed,
    variable,
)

_INFINITE = {sympy.oo: INFINITY, -sympy.oo: -INFINITY}
_POINTS, _FAR = 40, (10**40, 10**45)


def _value(limit: Term, domain: Domain, prover: Prover) -> Term:
    body, end = limit.args
    x = variable(domain.fresh("x"))
    far = substitute(body, {limit.bound: {INFINITY: x, -INFINITY: -x}.get(end, end + 1 / x)})
    asymptotics = Asymptotics(x.name, domain, prover)
    if end not in _INFINITE.values():
        asymptotics.require(defined(end))
    found = asymptotics.limit(asymptotics.read(far))
    if found in _INFINITE:
        return _INFINITE[found]
    value = asymptotics.term(found)
    for sample in prover.sampler.points(domain, 6):
        near, nearer = (sample.value(substitute(far, {x.name: constant(k)})) for k in _FAR)
        if abs(near - nearer) < 1e-30 * abs(near) and abs(nearer - sample.value(value)) > 1e-9 * (
            1 + abs(near)
        ):
            raise Disagreement(f"{text_of(limit)} is found to be {text_of(value)}, but settles at {nearer}")
    return value


def _outermost(side: Term, infinite: list[Term]) -> Term:
    """A function of one infinite limit means the limit of that function, as in exp(−∞) = 0."""
    limit = next((part for part in parts(side) if part in infinite), side)
    shell = transformed(side, lambda part: variable("#") if part is limit else None)
    is_once = side.size - shell.size == limit.size - 1
    if limit is side or not is_once or any(part.bound for part in parts(shell)):
        return side
    return binding("limit", limit.bound, substitute(shell, {"#": limit.args[0]}), limit.args[1])


def _by_values(search: Search, statement: Statement) -> Step:
    """Each limit gives way to its value, and one of ψ itself may be a line of the condition `barrier`."""
    script = search.script(statement)
    for limit, relation, value in statement.domain.facts:
        if limit.op == "limit" and relation == "=":
            script = script.rewrite(limit, value)
    if statement.goal.right is INFINITY:
        script = script.lemma("barrier", int(statement.goal.left.args[-1] is INFINITY))
    return script.closed()


@exact_signs
def settle_limits(claim: Claim, prover: Prover, provable: bool = True) -> Decision:
    """∞ is no number to the checker, so an infinite limit is settled only as a whole side of an equation."""
    own, domain = claim.goals(claim.domain), claim.domain
    sides = [side for goal in own for side in (goal.left, goal.right)]
    limits = [part for part in parts(*sides) if part.op == "limit"]
    for side in (x for x in sides if x not in _INFINITE.values()):
        if INFINITY in parts(transformed(side, lambda part: variable("n") if part in limits else None)):
            raise InputError("infinity can only be a whole side of a claim")
    values = {}
    for limit in limits:
        with suppress(Unknown, *FAILURES):
            values[limit] = _value(limit, domain, prover)
    infinite = [limit for limit, value in values.items() if value in _INFINITE.values()]
    moved = [goal.mapped(lambda side: _outermost(side, infinite)) for goal in own]
    if len(own) == 1 and moved != own:
        conditions = f" for {', '.join(map(text_of, domain.facts))}" if domain.facts else ""
        return settle_limits(replace(claim, line=text_of(moved[0]) + conditions), prover, provable)
    evidence: dict[str, Any] = {"limits": [Fact(limit, "=", value) for limit, value in values.items()]}

    plain = [goal.mapped(lambda side: transformed(side, values.get)) for goal in own]
    samples, held = sorted(prover.sampler.points(claim.domain_of_points, _POINTS), key=lambda x: x.size), 0
    for sample in samples if len(values) == len(limits) else ():
        found = [_holds(goal, sample) for goal in plain]
        held += all(found)
        if False in found:
            return _refuted(claim, prover, {**evidence, "part": found.index(False)}, plain, sample)
    with suppress(*FAILURES):
        if provable and (point := example(claim, prover.sampler)):
            proofs = [prover.attempt(each, _by_values) for each in goals(claim, evidence)]
            checked = decide(claim, {"verdict": "proved", **evidence, **point, "proofs": proofs})
            return Decision("proved", checked, points=held)
    if len(values) < len(limits):
        return Decision(
            "undecided", reason="the leading terms do not show that the limit is defined, or what it is"
        )
    if not held or held < len(samples):
        return Decision("undecided", reason="a side is infinite, or is not known to be defined")
    return Decision("sampled", reason=NO_PROOF, points=held)


def _holds(goal: Fact, sample: Sample) -> bool | None:
    if INFINITY not in parts(goal.left, goal.right):
        return sample.holds_throughout(goal)
    if goal.relation != "=" or {goal.left, goal.right}.isdisjoint(_INFINITE.values()):
        return None
    return None if goal.left is goal.right else False


def _refuted(
    claim: Claim, prover: Prover, evidence: dict[str, Any], plain: list[Fact], sample: Sample
) -> Decision:
    point = {name: sample.exact(variable(name)) for name in sample.values}
    evidence = {**evidence, "verdict": "refuted", "witness": point}
    try:
        proofs = [prover.attempt(each, _by_values) for each in failure(claim, evidence)]
        checked = decide(claim, {**evidence, "inside": inside(claim, evidence) or [], "proofs": proofs})
    except FAILURES:
        return Decision("undecided", reason="it seems false or undefined, which the checker cannot confirm")
    left, _, right = plain[evidence["part"]]
    if claim.syntax.claims[evidence["part"]].relation in ("<", "<="):
        left, right = right, left
    texts = {INFINITY: "inf", -INFINITY: "-inf"}
    lhs, rhs = (texts.get(side) or rough_text(sample.value(side), 15) for side in (left, right))
    return Decision("refuted", checked, Witness(named(claim, sample), lhs, rhs), sample=sample)
