"""Small questions about terms and statements, which several searches ask."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from kernelipm.verify import (
    EVIDENT,
    ZERO,
    Domain,
    Fact,
    Rejected,
    Statement,
    Term,
    defined,
    parts,
    premises,
    transformed,
    variable,
    written_out,
)


@lru_cache(maxsize=1024)
def expanded(term: Term) -> Term:
    """With ψ and its derivatives written out."""

    def change(part: Term) -> Term | None:
        if part.op == "psi":
            return written_out(part.holding(*map(expanded, part.args)))
        return part if part.bound else None

    return transformed(term, change)


def has(term: Term, *ops: str) -> bool:
    return any(part.op in ops for part in parts(term))


def size_of(term: Term) -> int:
    """The number of its distinct parts, with ψ written out."""
    return len(parts(expanded(term)))


def factors_of(term: Term) -> Iterator[Term]:
    if term.op == "*":
        for arg in term.args:
            yield from factors_of(arg)
    else:
        yield term


def negated(term: Term) -> Term:
    """−term, with the sign taken into a sum or into a negative factor."""
    if term.op == "+":
        return term.holding(*map(negated, term.args))
    for k, factor in enumerate(term.args if term.op == "*" else ()):
        if factor.number is not None and factor.number < 0:
            return term.holding(*term.args[:k], -factor, *term.args[k + 1 :])
    return -term


def variables_in_order(statement: Statement) -> list[str]:
    """Those that the goal depends on, each after the ones that its range uses. The main variable is first.

    That is the first in the domain which is no parameter of the kernel.
    """
    domain, found, seen = statement.domain, list[str](), set[str]()
    parameters = domain.kernel.ranges if domain.kernel else {}

    def add(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for other in domain.ranges:
                if other in domain.ranges[name].names:
                    add(other)
            found.append(name)

    for name in sorted(domain.ranges, key=lambda name: name in parameters):
        if name in statement.goal.names:
            add(name)
    return found


def handicap(domain: Domain) -> Term:
    """The variable κ, if the domain begins as that of a P*(κ) problem does, and otherwise 0."""
    kappa = variable("kappa")
    return kappa if Fact(kappa, ">=", ZERO) in domain.facts else ZERO


def is_definedness(goal: Fact) -> bool:
    """Whether it is 0·f = 0."""
    return goal.left.op == "*" and len(goal.left.args) == 2 and goal == defined(goal.left.args[1])


def is_evident(statement: Statement) -> bool:
    with suppress(Rejected):
        return not premises(statement, EVIDENT)
    return False
