"""A statement: at every point of a domain, a goal is defined and true."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakSet

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.facts import RELATIONS, Fact, Range, fact
from kernelipm.verify.known import Known
from kernelipm.verify.language import MAX_VARIABLES, VECTOR_NAMES, Scope, require_free
from kernelipm.verify.limits import insist
from kernelipm.verify.syntax import parse_line
from kernelipm.verify.terms import N, Term, substitute, variable

# A proof is a step, {"rule": …, its fields, "parts": [the proofs of its premises]}; or None, for "evident".
# In a file its formulas are text. In memory they may also be terms, facts and ranges.
Step = Mapping[str, Any]
Proof = Step | None

_MAX_FACTS = 1000


@dataclass(frozen=True, eq=False)
class Domain:
    """The points at which each variable lies in its range and each fact holds.

    With `vectors`, n is a whole number ≥ 1, and a point also has vectors v > 0 and d_x of that length.
    `kernel` and `cone` only say how text is read; see `Scope`.
    """

    ranges: Mapping[str, Range] = field(default_factory=dict)
    facts: tuple[Fact, ...] = ()
    kernel: KernelFormula | None = None
    vectors: bool = False
    cone: bool = False

    def __post_init__(self) -> None:
        insist(len(self.ranges) <= MAX_VARIABLES and len(self.facts) <= _MAX_FACTS, "a domain is too large")
        if self.vectors:
            insist("n" in self.ranges, "vectors need their length n")
            insist(self.ranges.keys().isdisjoint(VECTOR_NAMES), "a variable has the name of a vector")

    @cached_property
    def key(self) -> tuple[Any, ...]:
        """Equal for domains that are written alike."""
        return tuple(self.ranges.items()), self.facts, self.kernel, self.vectors, self.cone

    @cached_property
    def hypotheses(self) -> list[Fact]:
        """The ranges as facts, and then the facts."""
        inside = [each for name, own in self.ranges.items() for each in own.facts(variable(name))]
        return [*inside, *self.facts]

    @cached_property
    def known(self) -> Known:
        # A domain from `assuming` goes on from its parent's result, which is the same, and saves the work.
        parent = self.__dict__.get("_parent")
        if parent:
            known, new = parent.known, list(self.facts[len(parent.facts) :])
        else:
            known, new = Known().adding(fact(N, ">=", 1)) if self.vectors else Known(), self.hypotheses
        for each in new:
            known = known.adding(each)
        return known

    def assuming(self, *facts: Fact) -> "Domain":
        narrower = replace(self, facts=(*self.facts, *facts))
        narrower.__dict__["_parent"] = self
        return narrower

    def on(self, name: str, new: Range) -> "Domain":
        """With this range for an old variable or a new one."""
        require_free(name)
        return replace(self, ranges={**self.ranges, name: new})

    def fresh(self, name: str) -> str:
        """That name, or a like one, which no variable has."""
        candidates = (name, *(f"{name}_{k}" for k in range(1, MAX_VARIABLES + 2)))
        return next(each for each in candidates if each not in self.ranges)

    @cached_property
    def scope(self) -> Scope:
        names = {name: variable(name) for name in self.ranges}
        has_parameters = self.kernel is not None and self.kernel.ranges.keys() <= names.keys()
        parameters = self.kernel.parameters if self.kernel and has_parameters else None
        return Scope(names, self.kernel, parameters, self.vectors, self.cone)

    def term(self, given: str | Term) -> Term:
        """What a step gives, which must be about this domain."""
        term = self.scope.term(given) if isinstance(given, str) else given
        insist(isinstance(term, Term) and term.names <= self.ranges.keys(), "a term has an unknown variable")
        insist(self.vectors or not term.has_vectors, "a term has vectors, and the domain has none")
        return term

    def scalar(self, given: str | Term) -> Term:
        term = self.term(given)
        insist(not term.is_vector, "a vector stands where a number is needed")
        return term

    def fact(self, given: str | Fact) -> Fact:
        if isinstance(given, str):
            line = parse_line(given)
            insist(len(line.claims) == 1 and not line.conditions, f"{given[:60]!a} is not one relation")
            given = self.scope.fact(line.claims[0])
        insist(isinstance(given, Fact) and given.relation in RELATIONS, "a relation is unknown")
        return given.mapped(self.term)

    def range(self, given: str | Range) -> Range:
        own = self.scope.range(given) if isinstance(given, str) else given
        insist(isinstance(own, Range), "a range is missing")
        return own.mapped(self.scalar)


class Statement(NamedTuple):
    goal: Fact
    domain: Domain

    @property
    def key(self) -> tuple[Any, ...]:
        return self.goal, self.domain.key

    def but(self, goal: Fact) -> "Statement":
        """Another goal on the same domain."""
        return Statement(goal, self.domain)

    def assuming(self, *facts: Fact) -> "Statement":
        return Statement(self.goal, self.domain.assuming(*facts))

    def on(self, name: str, new: Range) -> "Statement":
        return Statement(self.goal, self.domain.on(name, new))

    def at(self, values: Mapping[str, Term]) -> "Statement":
        """With these terms for variables in the goal, the facts and the ends of the ranges."""
        domain = self.domain
        ranges = {x: own.mapped(lambda end: substitute(end, values)) for x, own in domain.ranges.items()}
        facts = tuple(each.at(values) for each in domain.facts)
        return Statement(self.goal.at(values), replace(domain, ranges=ranges, facts=facts))


@dataclass(frozen=True, eq=False)
class Proved:
    """A statement whose proof was checked, and the lemmas that it rests on. Only `establish` makes one."""

    statement: Statement
    proof: Proof
    lemmas: frozenset[str]


ESTABLISHED: WeakSet[Proved] = WeakSet()
