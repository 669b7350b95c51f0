"""The verdict on a claim about numbers on ranges, with the witnesses and gaps that the prover suggests."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from kernelipm.errors import InputError
from kernelipm.numeric import Sample, Sampler, rough_text
from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.deciding import Decision, Tactic, settle
from kernelipm.proof.evidence import refutation
from kernelipm.proof.finding import Disagreement, Finding
from kernelipm.proof.formulas import has, variables_in_order
from kernelipm.proof.gaps import needs, pole_between
from kernelipm.proof.scalar import SECONDS, prove_on_ranges, suspects_of, zeros
from kernelipm.proof.wording import place_of, witness_at
from kernelipm.verify import (
    Claim,
    Fact,
    Range,
    Rejected,
    Statement,
    Step,
    Term,
    defined,
    derivative,
    fact,
    parts,
    substitute,
    text_of,
    variable,
)

Place = Mapping[str, Term]  # values of some variables

_PROVED = "the checker confirms a proof on the whole domain"
_MAX_PLACES, _POINTS_PER_PLACE = 60, 3
_WORK_FOR_ZEROS = 0.1


@dataclass(frozen=True)
class WorkLimit:
    """`work` is counted, in multiples of the standard budget; `seconds` of CPU time are a backstop."""

    work: float = 1.0
    seconds: float = SECONDS

    def __post_init__(self) -> None:
        if not (0 <= self.work < math.inf and self.seconds > 0):
            raise InputError("work must be a finite number ≥ 0, and seconds must be positive")

    def prove(self, statement: Statement) -> Step | None:
        return prove_on_ranges(statement, self.work, seconds=self.seconds)

    def suspects(self, statement: Statement, readable: bool = False) -> list[Place]:
        return suspects_of(statement, self.work, readable=readable, seconds=self.seconds)[::-1]

    def share(self, fraction: float) -> "WorkLimit":
        return replace(self, work=self.work * fraction)


class Gap(NamedTuple):
    """A formula is undefined, as the `need` fails: at the `sample`, or else somewhere near."""

    reason: str
    need: Fact
    sample: Sample | None = None


def judge(
    claim: Claim, effort: WorkLimit, tactic: Tactic | None = None, places: Iterable[Place] | None = None
) -> Decision:
    """A `tactic` of one's own comes with the `places` at which it saw the claim fail."""
    if places is None:
        places = (place for each in claim.statements for place in effort.suspects(each))
    sides = [side for each in claim.statements for side in (each.goal.left, each.goal.right)]
    gaps = filter(None, (gap_of(side, claim, effort) for side in sides))
    # Quadrature across a pole is slow, so that is looked for before any point.
    if any(has(side, "integral") for side in sides) and (gap := next(gaps, None)):
        return Decision("undecided", reason=gap.reason)
    outcome = settle(claim, [tactic or effort.prove], Sampler())
    if outcome.checked:
        return outcome
    if refuted := refuted_at(claim, chain(places, _tight_places(claim))):
        return refuted
    gap = next(gaps, None)
    return replace(outcome, verdict="undecided", reason=gap.reason) if gap else outcome


def as_finding(outcome: Decision, statement: str, domain: str) -> Finding:
    reason = {
        "proved": _PROVED,
        "sampled": f"no violation at {outcome.points} points, but not a proof: {outcome.reason}",
    }.get(outcome.verdict, outcome.reason)
    return Finding(
        outcome.verdict, statement, domain, outcome.witness, reason, outcome.points, outcome.checked
    )


def refuted_at(claim: Claim, places: Iterable[Place]) -> Decision | None:
    """If the checker confirms a witness at one of the places."""
    sampler = Sampler()
    for place in islice(places, _MAX_PLACES):
        given = claim.domain.assuming(*(fact(variable(name), "=", value) for name, value in place.items()))
        for sample in sampler.points(given, _POINTS_PER_PLACE if given.ranges.keys() - place.keys() else 1):
            for part, statement in enumerate(claim.statements):
                if not sample.holds(statement.goal) and (checked := refutation(claim, part, sample)):
                    if sample.holds_in_mpmath(statement.goal):
                        raise Disagreement(f"{claim.line} is refuted where mpmath finds it true")
                    return Decision("refuted", checked, witness_at(claim, part, sample), sample=sample)
    return None


def _tight_places(claim: Claim) -> Iterator[Place]:
    """A strict inequality may fail by equality alone: where its margin, or the slope of that, vanishes."""
    for statement in claim.statements:
        margin = statement.goal.margin
        for name in variables_in_order(statement) if statement.goal.relation in (">", "!=") else ():
            with suppress(Rejected):
                yield from ({name: zero} for zero in zeros_of(margin, name))
                yield from ({name: zero} for zero in zeros_of(derivative(margin, name), name))


def zeros_of(term: Term, name: str) -> list[Term]:
    return zeros(term, name, WorkBudget(_WORK_FOR_ZEROS, SECONDS))


def restated(claim: Claim, goal: Fact, *more: Fact) -> Claim:
    """Another goal, under the same conditions and some more."""
    conditions = ", ".join(map(text_of, (*claim.domain.facts, *more)))
    return replace(claim, line=text_of(goal) + (f" for {conditions}" if conditions else ""))


def gap_of(term: Term, claim: Claim, effort: WorkLimit) -> Gap | None:
    """Where the term is certainly undefined on the claim's domain, if that is found."""
    if effort.prove(Statement(defined(term), claim.domain)):
        return None
    for need in dict.fromkeys(needs(term)):
        if not effort.prove(Statement(need, claim.domain)) and (gap := _unmet(need, claim, effort)):
            return gap._replace(reason=f"the formula is singular or undefined {gap.reason}")
    for body, a, b in (part.args for part in parts(term) if part.op == "integral"):
        x = variable(claim.domain.fresh("x"))
        on_path = substitute(body, dict.fromkeys(body.names - claim.domain.ranges.keys(), x))
        for path in (Range(a, b, True, True), Range(b, a, True, True)):
            if gap := gap_of(on_path, restated(claim, fact(x, "=", x), *path.facts(x)), effort):
                return gap
    return None


def _unmet(need: Fact, claim: Claim, effort: WorkLimit) -> Gap | None:
    """A continuous function that has both signs is 0 in between."""
    own, samples = restated(claim, need), []
    for relation in (">", "<") if need.relation == "!=" else (need.relation,):
        signed = restated(claim, fact(need.left, relation))
        found = refuted_at(own, _tight_places(own)) or settle(signed, [], Sampler())
        if not found.checked:
            found = refuted_at(signed, effort.suspects(signed.statements[0])) or found
        if not (found.checked and found.sample):
            return None
        if refutation(own, 0, found.sample):
            value = rough_text(found.sample.value(need.left), 6)
            return Gap(
                f"at {place_of(own, found.sample)}, where {text_of(need.left)} = {value}", need, found.sample
            )
        samples.append(found.sample)
    pole = pole_between(own, defined(1 / need.left), samples)
    return Gap(pole.removeprefix("a side is undefined "), need) if pole else None
