"""The tactics, in the order in which they are tried."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

from kernelipm.numeric import Sampler
from kernelipm.proof.deduction import (
    bounding,
    citing,
    comparing,
    convexity,
    counting,
    defining,
    directions,
    inverses,
    levels,
    slopes,
    vectors,
)
from kernelipm.proof.deduction.forms import BEYOND, INVERSES, has, hides_psi, parts_of
from kernelipm.proof.deduction.generalising import by_ranges, by_ranges_at_last, on_ranges
from kernelipm.proof.deduction.search import FAILURES, QUICK, THOROUGH, Effort, Search, Tactic, by_evidence
from kernelipm.verify import COUNTS, LEMMAS, Fact, KernelFormula, Proved, Statement, Step, Term, Verdict

# These need no side to be defined yet.
_FIRST: tuple[Tactic, ...] = (
    by_evidence,
    bounding.by_equation,
    counting.by_recurrence,
    citing.by_step,
    defining.by_defining,
)
_THEN: tuple[Tactic, ...] = (
    defining.by_side,
    comparing.by_formula,
    convexity.by_mean,
    citing.by_repeating,
    comparing.by_factors,
    comparing.by_rounding,
    bounding.by_one_of_two,
    comparing.by_kinks,
    vectors.by_summing,
    citing.by_closing_rule,
    citing.by_earlier,
    directions.by_moved_norm,
    bounding.by_close_assumption,
    vectors.by_moved_extreme,
    vectors.by_unlinking,
    citing.by_vector_lemma,
    directions.by_direction,
    levels.by_level,
    levels.by_equal_heights,
    vectors.by_both_extremes,
    vectors.by_root_of_psi,
    vectors.by_coordinate,
    vectors.by_extreme,
    vectors.by_cauchy,
    comparing.by_congruence,
    comparing.by_inverting,
    comparing.by_reciprocals,
    inverses.by_tidying,
    inverses.by_shifting,
    inverses.by_substitution,
    inverses.by_dominant_term,
    slopes.by_stationary,
    by_ranges,
    levels.by_logarithm,
    bounding.by_assumption,
    bounding.by_tangent,
    comparing.by_both_ways,
    citing.by_scalar_lemma,
    slopes.by_rising,
    by_ranges_at_last,
)


def _by_any(search: Search, statement: Statement) -> Step | None:
    if statement.goal.left.op == "condition":
        return defining.by_condition(search, statement)
    if citing.needs_small_slopes(statement):  # the other tactics are slow to give up, and never prove it
        return search.by(statement, (by_evidence, bounding.by_equation, citing.by_step))
    with suppress(*FAILURES):
        return search.by(statement, _FIRST)
    return search.by(statement, _THEN) if defining.is_ready(statement) else None


class Prover:
    """Finds proofs of statements about one kernel, or about none. What it has proved, it keeps."""

    def __init__(self, kernel: KernelFormula | None, sampler: Sampler) -> None:
        self.kernel, self.sampler = kernel, sampler
        self.search = Search([_by_any], sampler)
        self._lemmas: dict[object, str] = {}

    def prove(self, statement: Statement, efforts: Sequence[Effort] = (QUICK, THOROUGH)) -> Step | None:
        return self.attempt(statement, lambda search, goal: search.prove(goal), efforts)

    def attempt(
        self, statement: Statement, tactic: Tactic, efforts: Sequence[Effort] = (QUICK, THOROUGH)
    ) -> Step | None:
        """With a tactic of the caller's, which may use the search for what it leaves."""
        for effort in efforts:
            self.search.start(effort)
            with suppress(*FAILURES):
                return self.search.by(statement, [tactic])
        return None

    def tactics_for(
        self, statement: Statement, envelope: Callable[[], Proved | None] | None = None
    ) -> Iterator[Callable[[Statement], Step | None]]:
        """The ways to a claim's proof, the cheap ones first. `envelope` finds a bound on ψ″(ρ(s)).

        An outright proof is worth more than a cited one, and is likely in one variable. In several, or with ψ
        under a logarithm, the tactic for numbers on ranges is slow to give up, and so comes late.
        """
        goal, parameters = statement.goal, self.kernel.ranges if self.kernel else {}
        quick, thorough = (partial(self.prove, efforts=[effort]) for effort in (QUICK, THOROUGH))
        has_psi = any(psi.order == 0 for psi in parts_of(goal, "psi"))
        is_several = len(goal.names - parameters.keys()) > 1
        if has(goal, *BEYOND):
            yield from (self.as_lemma, quick, self._without_earlier)
            if envelope and (has(goal, "rho", *COUNTS) or citing.has_step(goal.margin)):
                yield partial(self._with_envelope, envelope)
            yield thorough
        elif hides_psi(goal) or (has_psi and is_several):
            yield from (self.as_lemma, quick, thorough, self.outright)
        else:
            yield self._at_once
            yield from (self.as_lemma, self.outright, thorough)

    def _at_once(self, statement: Statement) -> Step | None:
        return self.attempt(statement, citing.as_condition, [QUICK]) or self.outright(statement, QUICK.work)

    def _without_earlier(self, statement: Statement) -> Step | None:
        """Earlier statements come first in the search, and a weak one may have used up its work."""
        earlier, self.search.earlier = self.search.earlier, []
        try:
            return self.prove(statement, [QUICK]) if earlier else None
        finally:
            self.search.earlier = earlier

    def _with_envelope(self, envelope: Callable[[], Proved | None], statement: Statement) -> Step | None:
        if (proved := envelope()) is None or proved in self.search.earlier:
            return None
        self.search.earlier.append(proved)
        return self.prove(statement, [QUICK])

    def as_lemma(self, statement: Statement) -> Step | None:
        """Only if the statement is one relation of a general lemma."""
        proof = self.attempt(statement, citing.as_lemma, [QUICK])
        steps = list(_steps(proof)) if proof else []
        # A proof that needs more of the kernel than its conditions is no mere instance.
        cited = [step["of"].statement.goal for step in steps if step["rule"] == "cite"]
        if proof and not any(has(goal, "psi", *INVERSES) for goal in cited):
            self._lemmas[statement.key] = next(filter(None, map(_general_lemma, steps)), "")
        return proof

    def lemma_of(self, statement: Statement) -> str:
        """The general lemma that a proved statement merely is, if any."""
        return self._lemmas.get(statement.key, "")

    def outright(self, statement: Statement, work: float = 1.0) -> Step | None:
        """Only by the tactic for numbers on ranges, with all its routes."""

        def tactic(search: Search, goal: Statement) -> Step:
            script = search.script(goal)
            script = defining.with_kernel(script) if has(goal.goal, "psi") else script
            return script.closed(on_ranges(search, script.statement, work))

        return None if has(statement.goal, *BEYOND) else self.attempt(statement, tactic, [QUICK])

    def through(self, statement: Statement, stations: Sequence[Term]) -> Step | None:
        """By a chain from the goal's greater side down to its lesser one, with these terms between."""

        def tactic(search: Search, goal: Statement) -> Step:
            script, terms = search.script(goal), [goal.goal.left, *stations, goal.goal.right]
            links = [Fact(a, goal.goal.relation, b) for a, b in pairwise(terms)]
            if goal.goal.relation == ">":  # one strict link is enough
                strict = next((x for x in links if search.is_plausible(goal.but(x))), links[0])
                links = [strict, *(x._replace(relation=">=") for x in links if x != strict)]
            for link in links:
                script = script.have(link)
            if goal.goal.relation == "=":
                return script.closed()
            step = {"rule": "terms", "terms": [[link.margin] for link in links]}
            return script.closed(search.apply(script.statement, step))

        return self.attempt(statement, tactic)

    def learn(self, verdict: Verdict) -> None:
        """A statement on ρ, ϱ or vectors serves later ones, as in a paper."""
        for proved in verdict.statements:
            goal, is_new = proved.statement.goal, not self.lemma_of(proved.statement)
            if is_new and goal.relation != "!=" and has(goal, *INVERSES, "sum", "on_cone"):
                self.search.earlier.append(proved)


def _steps(proof: Step) -> Iterator[Step]:
    """The main line of a proof comes first, and then its side conditions."""
    yield proof
    for part in filter(None, reversed(proof.get("parts", []))):
        yield from _steps(part)


def _general_lemma(step: Step) -> str:
    name = step["name"] if step["rule"] == "lemma" else ""
    return name if name in LEMMAS and not LEMMAS[name].elementary else ""
