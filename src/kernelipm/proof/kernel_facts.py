"""The conditions on a kernel, proved once for the whole ranges of its parameters and cited from then on."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from kernelipm.proof.scalar import prove_on_ranges
from kernelipm.proof.scalar.prover import SECONDS
from kernelipm.verify import (
    LEMMAS,
    ONE,
    Domain,
    KernelFormula,
    Proved,
    Rejected,
    Statement,
    Step,
    Term,
    constant,
    establish,
    fact,
    premises,
)

WORK = 2.0
_SHARE_OF_TAIL = 0.1
_TAILS = (ONE, constant(fmpq(1, 1000)))  # the values to try for a lemma's constant


def lemmas_for(name: str) -> Iterator[tuple[str, int]]:
    """The lines of the table that give the condition, and first those that ask only for conditions."""
    found = [
        (lemma.name, position, part)
        for lemma in LEMMAS.values()
        for position, part in enumerate(lemma.parts)
        if f"{name}()" in part.line.split(", ")
    ]
    for lemma_name, position, _ in sorted(found, key=lambda each: bool(each[2].hypotheses)):
        yield lemma_name, position


def condition_statement(kernel: KernelFormula, name: str) -> Statement:
    return Statement(fact(kernel.condition(name, kernel.parameters), ">"), Domain(kernel.ranges, (), kernel))


def proved_condition(
    kernel: KernelFormula, name: str, work: float = WORK, seconds: float = SECONDS
) -> Proved | None:
    """`name()` on the whole ranges of the parameters."""
    return _proved(kernel, name, work, seconds)


@lru_cache(maxsize=1024)
def _proved(kernel: KernelFormula, name: str, work: float, seconds: float) -> Proved | None:
    statement = condition_statement(kernel, name)
    proof = _searched(statement, work, seconds)
    with suppress(Rejected):
        return establish(statement, proof) if proof else None
    return None


def condition_proof(statement: Statement, work: float = WORK, seconds: float = SECONDS) -> Step | None:
    """For the goal `name()` on any domain, or at other values of the parameters."""
    met = statement.goal.left
    if statement.domain.known.shows(statement.goal):
        return prove_on_ranges(statement, work, seconds=seconds)
    if proved := _proved(met.kernel, met.name, work, seconds):
        step = {"rule": "cite", "of": proved, "at": dict(zip(met.kernel.ranges, met.args, strict=True))}
        if proof := _with_parts(statement, step, work, seconds):
            return proof
    is_whole = statement.key == condition_statement(met.kernel, met.name).key
    return None if is_whole else _searched(statement, work, seconds)


def _searched(statement: Statement, work: float, seconds: float) -> Step | None:
    """By a lemma of the table, and else by the lines that define it."""
    met = statement.goal.left
    # A stronger condition is no easier to prove.
    for name, position in (each for each in lemmas_for(met.name) if each[0] != "more_than_convex"):
        constants = LEMMAS[name].parts[position].constants
        for at in [dict.fromkeys(constants, value) for value in _TAILS] if constants else [dict[str, Term]()]:
            step = {"rule": "lemma", "name": name, "part": position, "at": at}
            step |= {"parameters": list(met.args)} if met.args != met.kernel.parameters else {}
            if proof := _with_parts(statement, step, work, seconds, _SHARE_OF_TAIL if constants else 1):
                return proof
    return None if met.name == "barrier" else _with_parts(statement, {"rule": "condition"}, work, seconds)


def _with_parts(
    statement: Statement, step: Step, work: float, seconds: float, share: float = 1
) -> Step | None:
    parts = []
    with suppress(Rejected):
        for premise in premises(statement, step):
            if premise.goal.left.op == "condition":
                parts.append(condition_proof(premise, work, seconds))
            else:
                parts.append(prove_on_ranges(premise, work * share, readable=True, seconds=seconds))
            if parts[-1] is None:
                return None
        return {**step, "parts": parts}
    return None
