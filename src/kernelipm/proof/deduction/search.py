"""A depth-first search over tactics. Seeded points cut off false goals, and counted work ends it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary

from kernelipm.numeric import Sampler
from kernelipm.proof.deduction.forms import key_of, same
from kernelipm.proof.formulas import is_definedness, is_evident
from kernelipm.verify import (
    EVIDENT,
    ZERO,
    Domain,
    Fact,
    Proved,
    Rejected,
    Statement,
    Step,
    Term,
    establish,
    premises,
)

_MAX_DEPTH = 40
_MAX_SIZE = 20_000  # parts of a goal, counted as a tree
# Their last premise has the same points, and only more facts about them.
_ADDING = ("have", "lemma", "cite", "summed", "integrable", "formula")


class NoProof(Exception):
    """A tactic cannot go on. The search then tries the next."""


FAILURES = (NoProof, Rejected)
Tactic = Callable[["Search", Statement], Step | None]


@dataclass(frozen=True)
class Effort:
    """`fuel` counts goals. `work` is for each call of the tactic for numbers on ranges."""

    fuel: int
    work: float


QUICK, THOROUGH = Effort(200, 0.12), Effort(400, 0.5)


def is_plain(statement: Statement) -> bool:
    """Whether intervals alone show it."""
    goal, known = statement.goal, statement.domain.known
    with suppress(Rejected):
        return known.is_defined(goal.left) and known.is_defined(goal.right) and known.shows(goal)
    return False


class Search:
    """What is proved is kept, from goal to goal. `earlier` are statements that a tactic may cite."""

    def __init__(self, tactics: Sequence[Tactic], sampler: Sampler) -> None:
        self.sampler, self.effort, self.fuel = sampler, QUICK, 0
        self.earlier: list[Proved] = []
        self._tactics, self._depth = tactics, 0
        self._derived: WeakKeyDictionary[Domain, frozenset[Fact]] = WeakKeyDictionary()
        self._essences: dict[Any, Domain] = {}
        self._proofs: dict[Any, Step] = {}
        self._established: dict[Any, Proved] = {}
        self._failed: set[Any] = set()

    def start(self, effort: Effort) -> None:
        self.effort, self.fuel, self._failed = effort, effort.fuel, set()

    @contextmanager
    def keeping(self, fuel: int) -> Iterator[None]:
        """So much is not used meanwhile."""
        self.fuel -= fuel
        try:
            yield
        finally:
            self.fuel = max(self.fuel, 0) + fuel if fuel else self.fuel

    def essence(self, domain: Domain) -> Domain:
        """The same points, without the facts that a proof has added."""
        derived = self._derived.get(domain, frozenset())
        bare = (
            replace(domain, facts=tuple(x for x in domain.facts if x not in derived)) if derived else domain
        )
        return self._essences.setdefault(bare.key, bare)

    def is_plausible(self, statement: Statement) -> bool:
        if statement.goal.left.op == "condition" or is_plain(statement):
            return True
        is_small = statement.goal.left.size + statement.goal.right.size <= _MAX_SIZE
        return is_small and self.sampler.is_plausible(
            Statement(statement.goal, self.essence(statement.domain))
        )

    def sign(self, term: Term, domain: Domain) -> int:
        """A guess: 1 or −1, or 0 if it seems to take both signs."""
        with suppress(Rejected):
            if domain.known.is_defined(term):
                for side in (1, -1):
                    if domain.known.enclosure(term).has_sign(side, strict=False):
                        return side
        return self.sampler.likely_sign(term, self.essence(domain))

    def premises(self, statement: Statement, step: Step) -> list[Statement]:
        found, before = premises(statement, step), statement.domain
        derived = self._derived.get(before, frozenset())
        for each in found:
            if each.domain is not before:
                added = frozenset(each.domain.facts) - frozenset(before.facts)
                is_adding = each is found[-1] and step["rule"] in _ADDING
                self._derived[each.domain] = derived | added if is_adding else derived - added
        return found

    def prove(self, statement: Statement) -> Step:
        """Raises NoProof if it finds none."""
        if is_plain(statement):
            return EVIDENT
        if statement.key in self._proofs:
            return self._proofs[statement.key]
        goal, domain = statement
        key = key_of(goal), self.essence(domain)
        if self.fuel <= 0 or self._depth >= _MAX_DEPTH or key in self._failed:
            raise NoProof
        self.fuel -= 1
        self._failed.add(key)  # also while it is open, so that no tactic goes in a circle
        if not self.is_plausible(statement):
            raise NoProof
        self._depth += 1
        try:
            proof = self.by(statement, self._tactics)
        finally:
            self._depth -= 1
        self._failed.discard(key)
        self._proofs[statement.key] = proof
        return proof

    def by(self, statement: Statement, tactics: Iterable[Tactic]) -> Step:
        for tactic in tactics:
            with suppress(*FAILURES):
                if self.fuel > 0 and (proof := tactic(self, statement)):
                    return proof
        raise NoProof

    def reopened(self, statement: Statement) -> Step:
        """For a goal that is open already, and now has more facts or a better form."""
        self._failed.discard((key_of(statement.goal), self.essence(statement.domain)))
        return self.prove(statement)

    def all(self, statements: Sequence[Statement], given: Sequence[Step | None] = ()) -> list[Step]:
        """Their proofs, of which the first may be given. None is searched for if one is plainly false."""
        proofs = [*given, *[None] * (len(statements) - len(given))]
        pairs = list(zip(statements, proofs, strict=True))
        if not all(proof or self.is_plausible(statement) for statement, proof in pairs):
            raise NoProof
        return [proof or self.prove(statement) for statement, proof in pairs]

    def apply(self, statement: Statement, step: Step, *given: Step | None) -> Step:
        return {**step, "parts": self.all(self.premises(statement, step), given)}

    def established(self, statement: Statement, tactic: Tactic | None = None) -> Proved:
        """A statement that stands alone, checked once, for `cite`."""
        if statement.key not in self._established:
            proof = self.by(statement, [tactic]) if tactic else self.prove(statement)
            self._established[statement.key] = establish(statement, proof)
        return self._established[statement.key]

    def script(self, statement: Statement) -> "Script":
        return Script(self, statement)


@dataclass(frozen=True)
class Script:
    """Steps in a row, each of which leaves one `statement` to go on with. Their other premises are proved."""

    search: Search
    statement: Statement
    steps: tuple[Step, ...] = ()

    @property
    def domain(self) -> Domain:
        return self.statement.domain

    def then(self, step: Step, *given: Step | None) -> "Script":
        *sides, last = self.search.premises(self.statement, step)
        return Script(self.search, last, (*self.steps, {**step, "parts": self.search.all(sides, given)}))

    def have(self, new: Fact, proof: Step | None = None) -> "Script":
        return self if new in self.domain.facts else self.then({"rule": "have", "fact": new}, proof)

    def by_terms(self, new: Fact, *terms: Sequence[Term]) -> "Script":
        """With a fact whose margin is this sum of products, in which no factor is negative."""
        if new in self.domain.facts:
            return self
        return self.have(new, self.search.apply(self.statement.but(new), {"rule": "terms", "terms": terms}))

    def summed(self, *pairs: tuple[Term, Term], proof: Step | None = None) -> "Script":
        """With Σⱼ cⱼ·sum(xⱼ) ≥ 0, for pairs of a number cⱼ and a vector xⱼ."""
        return self.then({"rule": "summed", "terms": pairs, "relation": ">="}, proof)

    def lemma(self, name: str, part: int = 0, /, **at: Term) -> "Script":
        return self.then({"rule": "lemma", "name": name, "part": part, "at": at})

    def cite(self, proved: Proved, at: dict[str, Term]) -> "Script":
        return self.then({"rule": "cite", "of": proved, "at": at})

    def rewrite(self, old: Term, new: Term, proof: Step | None = None) -> "Script":
        return self.then({"rule": "rewrite", "term": old, "by": new}, proof)

    def closed(self, proof: Step | None = None) -> Step:
        """The whole proof, with this one or a new search for the statement that is left."""
        found = proof or self.search.reopened(self.statement)
        for step in reversed(self.steps):
            found = {**step, "parts": [*step["parts"], found]}
        return found


def by_evidence(search: Search, statement: Statement) -> Step | None:
    """The goal is evident, or is one of the facts in another form."""
    if is_evident(statement):
        return EVIDENT
    goal = statement.goal
    for known in reversed(statement.domain.hypotheses):
        margins = [known.margin, known.right - known.left] if known.relation == "=" else [known.margin]
        margins += [known.left] if goal.right is ZERO and goal.is_inequality else []
        for margin in margins:
            if is_definedness(known) or not same(margin, goal.margin):
                continue
            if goal.relation == known.relation == "=":
                return search.apply(statement, {"rule": "both_ways"})
            step = {"rule": "terms", "terms": [[margin]]}
            if goal.is_inequality and all(map(is_evident, premises(statement, step))):
                return step
    return None
