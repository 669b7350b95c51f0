"""The verdict on a claim. Seeded points come before a proof, and after it as a second opinion."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from kernelipm.errors import InputError
from kernelipm.numeric import PRECISIONS, UNDEFINED, Sample, Sampler, has_values
from kernelipm.proof import finding
from kernelipm.proof.evidence import example, refutation
from kernelipm.proof.finding import Disagreement, Witness
from kernelipm.proof.gaps import gap_at, pole_between
from kernelipm.proof.wording import place_of, witness_at
from kernelipm.verify import (
    Claim,
    Fact,
    Proved,
    Rejected,
    Statement,
    Step,
    Term,
    Verdict,
    decide,
    establish,
    fact,
    parts,
    variable,
)

Values = Mapping[str, Term]
Tactic = Callable[[Statement], Step | None]

# Points before any proof, beside a proof, and without one; and the fewest that make a claim `sampled`.
_BEFORE, _WITH_PROOF, _WITHOUT_PROOF, _MIN_POINTS = 16, 36, 120, 20
_MAX_SUSPECTS = 4  # of one batch of points, which go to the checker
_MAX_TIE_SIZE = 200  # of a point at which sides that Arb cannot tell apart are compared by algebra
_MAX_TIE_VALUE = 100

NO_PROOF = "no proof was found"
NO_VALUE_OF_RHO = "at some points no value of ρ was found, as if ψ had no barrier"


@dataclass(frozen=True)
class Decision:
    """`checked` is the checker's word on `proved` and `refuted`, and `reason` says why it is neither.

    The claim was seen to hold at so many `points`. At `sample` it is false, or a side is undefined.
    """

    verdict: finding.Verdict
    checked: Verdict | None = None
    witness: Witness | None = None
    reason: str = ""
    points: int = 0
    sample: Sample | None = None


def settle(
    claim: Claim,
    tactics: Sequence[Tactic],
    sampler: Sampler,
    at: Values | None = None,
    suspects: Callable[[Statement], Iterable[Values]] = lambda _: (),
) -> Decision:
    """For a claim that is no order. `at` has values of some variables, at which a witness is likely.

    The first two tactics should be quick, as the search for a witness comes after them. If none has found
    a proof, `suspects` is asked for more such values, as the points at which a tactic got stuck.
    """
    survey = _Survey(claim, sampler)
    if at and not survey.look_through(at):
        raise InputError("the point of `at` is not in the domain of the claim")
    survey.look_at_first(_BEFORE)

    attempt = _Attempt(claim, sampler)
    for position, tactic in enumerate(tactics):
        if position == min(2, len(tactics) - 1) > 0:
            survey.search()
        if survey.has_objection:
            break
        if checked := attempt.with_tactic(tactic):
            survey.confirm()
            return Decision("proved", checked, points=survey.count)
    survey.search()
    survey.look_at_first(_WITHOUT_PROOF)
    for statement in () if survey.has_objection else claim.statements:
        for values in suspects(statement):
            survey.look_through(values)
    return survey.outcome(attempt.reason)


class _Attempt:
    """At a proof of each link of the claim."""

    def __init__(self, claim: Claim, sampler: Sampler) -> None:
        self._claim, self._sampler = claim, sampler
        self._proved: dict[int, Proved] = {}
        self.reason = NO_PROOF

    def with_tactic(self, tactic: Tactic) -> Verdict | None:
        statements = self._claim.statements
        if len(self._proved) == len(statements):
            return None  # what is missing is an example
        try:
            for part, statement in enumerate(statements):
                if part not in self._proved:
                    if (proof := tactic(statement)) is None:
                        return None
                    self._proved[part] = establish(statement, proof)
            if (point := example(self._claim, self._sampler)) is None:
                self.reason = "it has a proof, but no point was shown to meet its conditions"
                return None
            proofs = [{"rule": "cite", "of": each} for each in self._proved.values()]
            return decide(self._claim, {"verdict": "proved", **point, "proofs": proofs})
        except Rejected as cause:
            self.reason = f"the checker rejects the proof that was found: {cause}"
            return None


class _Survey:
    """What the points have shown so far."""

    def __init__(self, claim: Claim, sampler: Sampler) -> None:
        self._claim, self._sampler, self._domain = claim, sampler, claim.domain_of_points
        self._goals = {k: goal for k, goal in enumerate(claim.goals(self._domain)) if has_values(goal)}
        self._seen: dict[Sample, bool] = {}  # and whether each goal holds there
        self._refuted: Decision | None = None
        self._gap: tuple[str, Sample] | None = None
        self._unconfirmed: Sample | None = None  # where the balls find it false, and the checker does not
        self._has_searched = False

    @property
    def count(self) -> int:
        return sum(self._seen.values())

    @property
    def has_objection(self) -> bool:
        return bool(self._refuted or self._gap or self._unconfirmed)

    def look_at_first(self, count: int) -> None:
        if self._goals and not self._refuted:
            self.look_at(self._sampler.points(self._domain, count))

    def look_through(self, values: Values) -> bool:
        """At a point with these values, if one is found."""
        equations = (fact(variable(name), "=", value) for name, value in values.items())
        samples = self._sampler.points(self._domain.assuming(*equations), 1)
        self.look_at(samples)
        return bool(samples)

    def look_at(self, samples: Iterable[Sample]) -> None:
        """Of the points at which a goal is or may be false, the simplest go to the checker."""
        suspects = []
        for sample in () if self._refuted else samples:
            if sample not in self._seen:
                found = {part: self._holds(goal, sample) for part, goal in self._goals.items()}
                self._seen[sample] = bool(found) and all(found.values())
                suspects += [
                    (sample, part, x) for part, x in found.items() if self._is_suspect(part, sample, x)
                ]
        suspects.sort(key=lambda suspect: (suspect[2] is None, suspect[0].size))
        for sample, part, holds in suspects[:_MAX_SUSPECTS]:
            if checked := refutation(self._claim, part, sample):
                self._refute(checked, part, sample)
                return
            if holds is False:
                self._unconfirmed = self._unconfirmed or sample

    def _holds(self, goal: Fact, sample: Sample) -> bool | None:
        """Sides that seem equal get the highest precision only if there is no quick proof."""
        found = sample.holds_throughout(goal)
        is_open = found is None or (self._has_searched and goal.is_inequality)
        return sample.holds_throughout(goal, PRECISIONS) if is_open else found

    def _is_suspect(self, part: int, sample: Sample, holds: bool | None) -> bool:
        goal = self._goals[part]
        margins = self._sampler.values(goal.margin, sample)
        if holds or any(margin is UNDEFINED for margin in margins):
            if not holds and self._gap is None:
                self._gap = gap_at(self._claim, goal, sample), sample
            return False
        # Far out, a margin like exp(−t) only seems to vanish.
        is_near = all(abs(sample.value(variable(name))) <= _MAX_TIE_VALUE for name in goal.names)
        is_tie = sample.size < _MAX_TIE_SIZE and is_near and any(abs(margin) < 1e-30 for margin in margins)
        return holds is False or (is_tie and goal.relation == ">")

    def _refute(self, checked: Verdict, part: int, sample: Sample) -> None:
        if sample.holds_in_mpmath(self._goals[part]):
            place = place_of(self._claim, sample)
            raise Disagreement(f"{self._claim.line} is refuted at {place}, where mpmath finds it true")
        witness = witness_at(self._claim, part, sample, checked.evidence.get("coordinate"))
        self._refuted = Decision("refuted", checked, witness, points=self.count, sample=sample)

    def search(self) -> None:
        """At more of the seeded points, and then locally."""
        if self._has_searched:
            return
        self._has_searched = True
        self.look_at_first(_WITH_PROOF)
        if not self._seen or not all(sample.is_exact for sample in self._seen):
            return
        for goal in self._goals.values():
            suspects = self._sampler.counterexamples(Statement(goal, self._domain))
            while not self._refuted and (sample := next(suspects, None)):
                self.look_at([sample])

    def confirm(self) -> None:
        """Raises Disagreement unless the points agree with a proof."""
        for sample in self._sampler.points(self._domain, _WITH_PROOF) if self._goals else ():
            found = [
                x
                for goal in self._goals.values()
                for x in (sample.holds_throughout(goal), sample.holds_in_mpmath(goal))
            ]
            if False in found:
                raise Disagreement(
                    f"{self._claim.line} has a proof, but fails at {place_of(self._claim, sample)}"
                )
            self._seen[sample] = all(found[::2])

    def outcome(self, why_not_proved: str) -> Decision:
        if self._refuted:
            return self._refuted
        if self._gap:
            return Decision("undecided", reason=self._gap[0], points=self.count, sample=self._gap[1])
        if doubt := self._doubt():
            return Decision("undecided", reason=doubt, points=self.count)
        return Decision("sampled", reason=why_not_proved, points=self.count)

    def _doubt(self) -> str:
        claim, samples = self._claim, sorted(self._seen, key=lambda sample: sample.size)
        if self._unconfirmed:
            return f"it seems false at {place_of(claim, self._unconfirmed)}, which the checker cannot confirm"
        if len(self._goals) < len(claim.statements):
            return f"{NO_PROOF}, and it has no value at a point"
        for goal in self._goals.values():
            if pole := pole_between(claim, goal, samples):
                return pole
            for rho in (
                part for part in parts(goal.left, goal.right) if part.op == "rho" and not part.is_vector
            ):
                moderate = [
                    x for x in samples if 1e-9 < x.value(rho.args[0]) < 1e9 and x.size < _MAX_TIE_SIZE
                ]
                if not all(sample.value(rho).is_finite() for sample in moderate):
                    return NO_VALUE_OF_RHO
        if self.count < (1 if self._sampler.is_discrete(self._domain) else _MIN_POINTS):
            return f"{self.count or 'no'} seeded points meet its conditions and could be evaluated"
        return ""
