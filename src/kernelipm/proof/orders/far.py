"""What is known of a domain from some value of the growing variable on."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from kernelipm.proof.deduction import FAILURES, QUICK, NoProof, Prover
from kernelipm.proof.deduction.search import is_plain
from kernelipm.proof.formulas import is_evident
from kernelipm.proof.orders.estimates import Sketch, written
from kernelipm.proof.steps import by_terms, given
from kernelipm.verify import (
    ZERO,
    Domain,
    Fact,
    Interval,
    Proof,
    Statement,
    Term,
    build,
    constant,
    fact,
    variable,
)

_FIRST_START = constant(16)  # from which log log n ≥ 1


class Far:
    """The `script` holds the facts that were added. They may rest on n ≥ N for any N that was asked for."""

    def __init__(self, domain: Domain, grows: str, fixed: Collection[str], prover: Prover) -> None:
        self.n, self.fixed, self._prover = variable(grows), frozenset(fixed), prover
        self.script = prover.search.script(Statement(fact(ZERO, ">="), domain))
        self._starts: list[Term] = []
        self._holds: dict[Fact, bool] = {}
        self.start_at(_FIRST_START)

    def start_at(self, start: Term) -> None:
        """For a positive term in the fixed variables."""
        self._starts.append(start)
        self.script = replace(
            self.script, statement=self.script.statement.assuming(fact(self.n, ">=", start))
        )
        self._holds.clear()

    def have(self, new: Fact, proof: Sketch) -> None:
        self.script = self.script.have(new, written(proof) or {"rule": "evident"})

    def enclosure(self, term: Term) -> Interval:
        return self.script.domain.known.enclosure(term)

    def shows(self, goal: Fact) -> bool:
        """By intervals alone."""
        return is_plain(self.script.statement.but(goal))

    def holds(self, goal: Fact, searching: bool = False) -> bool:
        """Whether it is evident, or is so now that a search has proved it."""
        statement = self.script.statement.but(goal)
        if is_plain(statement) or is_evident(statement):
            return True
        if searching and goal not in self._holds:
            self._holds[goal] = False
            with suppress(*FAILURES):
                self._prover.search.start(QUICK)
                self.script = self.script.have(goal)
                return True
        return False

    def require(self, goal: Fact, searching: bool = False) -> None:
        """So that intervals show it. Raises NoProof. A goal that has n is searched for only on request."""
        if not self.holds(goal, searching or self.n.name not in goal.names):
            raise NoProof
        if not self.shows(goal):
            self.have(goal, None)

    def sign(self, term: Term) -> int:
        """1 if it is ≥ 0, −1 if it is ≤ 0, and 0 if neither is shown. Afterwards intervals show it."""
        goals = {1: fact(term, ">="), -1: fact(term, "<=")}
        for side in sorted(goals, key=lambda side: not self.shows(goals[side])):
            with suppress(NoProof):
                self.require(goals[side])
                return side
        return 0

    @property
    def start(self) -> Term:
        """No less than any start that was asked for."""
        highest = {start: self.enclosure(start).hi for start in self._starts if not start.names}
        numbers = {start: hi.ceil() for start, hi in highest.items() if hi is not None}
        others = dict.fromkeys(start for start in self._starts if start not in numbers)
        return build("+", constant(max(numbers.values())), *others)

    def closed(self, proof: Sketch, start: Term) -> Proof:
        """The whole proof, on the first domain with n ≥ start. That is this `start`, or a sum with it."""
        whole = self.script.closed(written(proof) or {"rule": "evident"})
        beyond = [
            (fact(self.n, ">=", own), by_terms([self.n - start], [start - own]))
            for own in dict.fromkeys(self._starts)
            if own is not start
        ]
        return given(beyond, whole)
