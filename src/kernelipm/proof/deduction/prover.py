"""The tactics, in the order in which they are tried."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from kernelipm.numeric import Sampler
from kernelipm.proof.deduction import bounding, citing, comparing, counting, defining, inverses, vectors
from kernelipm.proof.deduction.forms import BEYOND, INVERSES, has, parts_of
from kernelipm.proof.deduction.generalising import by_ranges, by_ranges_at_last, on_ranges
from kernelipm.proof.deduction.search import FAILURES, QUICK, THOROUGH, Effort, Search, Tactic, by_evidence
from kernelipm.verify import Fact, KernelFormula, Proved, Statement, Step, Term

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
    comparing.by_factors,
    comparing.by_rounding,
    comparing.by_kinks,
    vectors.by_summing,
    citing.by_earlier,
    vectors.by_unlinking,
    citing.by_vector_lemma,
    vectors.by_direction,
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
    by_ranges,
    bounding.by_assumption,
    comparing.by_both_ways,
    citing.by_scalar_lemma,
    bounding.by_rising,
    by_ranges_at_last,
)


def _by_any(search: Search, statement: Statement) -> Step | None:
    if statement.goal.left.op == "condition":
        return defining.by_condition(search, statement)
    with suppress(*FAILURES):
        return search.by(statement, _FIRST)
    return search.by(statement, _THEN) if defining.is_ready(statement) else None


class Prover:
    """Finds proofs of statements about one kernel, or about none. What it has proved, it keeps."""

    def __init__(self, kernel: KernelFormula | None, sampler: Sampler) -> None:
        self.kernel, self.sampler = kernel, sampler
        self.search = Search([_by_any], sampler)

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

    def as_lemma(self, statement: Statement) -> Step | None:
        """Only if the statement is one relation of a general lemma."""
        return self.attempt(statement, citing.as_lemma, [QUICK])

    def outright(self, statement: Statement, work: float = 1.0) -> Step | None:
        """Only by the tactic for numbers on ranges, with all its routes."""

        def tactic(search: Search, goal: Statement) -> Step:
            script = search.script(goal)
            script = defining.with_kernel(script) if has(goal.goal, "psi") else script
            return script.closed(on_ranges(search, script.statement, work, routes=True))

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

    def learn(self, proved: Proved) -> None:
        """A statement on ρ, ϱ or vectors serves later ones, as in a paper."""
        goal = proved.statement.goal
        if goal.is_inequality and parts_of(goal, *INVERSES, "sum", "on_cone"):
            self.search.earlier.append(proved)
