"""A relation between two terms, and the range of a variable."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from kernelipm.verify.limits import insist
from kernelipm.verify.terms import ZERO, Operand, Term, as_term, substitute

RELATIONS = (">", ">=", "=", "!=")


class Fact(NamedTuple):
    """Both sides are defined, and stand in the relation. Between vectors, that is so at every coordinate.

    The one exception is `limit(…) = oo`, or `= -oo`. Neither of its sides is a number.
    """

    left: Term
    relation: str  # one of RELATIONS
    right: Term

    @property
    def margin(self) -> Term:
        """What stands in the same relation to 0."""
        return self.left if self.right is ZERO else self.left - self.right

    @property
    def names(self) -> frozenset[str]:
        return self.left.names | self.right.names

    @property
    def is_vector(self) -> bool:
        return self.left.is_vector or self.right.is_vector

    @property
    def is_inequality(self) -> bool:
        return self.relation in (">", ">=")

    def mapped(self, change: Callable[[Term], Term]) -> "Fact":
        return Fact(change(self.left), self.relation, change(self.right))

    def at(self, values: Mapping[str, Term]) -> "Fact":
        return self.mapped(lambda side: substitute(side, values))

    def opposite(self) -> "Fact":
        """Between numbers that are defined, exactly one of the two holds."""
        insist(not self.is_vector, "a fact about every coordinate has no such opposite")
        return Fact(self.right, {">": ">=", ">=": ">", "=": "!=", "!=": "="}[self.relation], self.left)


def fact(left: Operand, relation: str, right: Operand = 0) -> Fact:
    """Also for < and <=, which are turned round."""
    if relation in ("<", "<="):
        return Fact(as_term(right), relation.replace("<", ">"), as_term(left))
    insist(relation in RELATIONS, "a relation is unknown")
    return Fact(as_term(left), relation, as_term(right))


def defined(term: Term) -> Fact:
    """0·f = 0 says that f is defined, and no more."""
    return Fact(ZERO * term, "=", ZERO)


class Range(NamedTuple):
    """An end may depend on other variables, and is None if it is infinite."""

    lo: Term | None = None
    hi: Term | None = None
    lo_closed: bool = False
    hi_closed: bool = False

    @property
    def ends(self) -> list[Term]:
        return [end for end in (self.lo, self.hi) if end]

    @property
    def names(self) -> frozenset[str]:
        return frozenset().union(*(end.names for end in self.ends))

    def mapped(self, change: Callable[[Term], Term]) -> "Range":
        return self._replace(lo=self.lo and change(self.lo), hi=self.hi and change(self.hi))

    def facts(self, x: Term) -> list[Fact]:
        """That x lies in it."""
        found = []
        if self.lo:
            found.append(Fact(x, ">=" if self.lo_closed else ">", self.lo))
        if self.hi:
            found.append(Fact(self.hi, ">=" if self.hi_closed else ">", x))
        return found
