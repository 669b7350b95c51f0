"""The conditions on a kernel, proved once for the whole ranges of its parameters and cited from then on."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from flint import fmpq

from kernelipm.proof.scalar import SECONDS, prove_on_ranges
from kernelipm.verify import (
    LEMMAS,
    ONE,
    Domain,
    KernelFormula,
    Lemma,
    Proved,
    Rejected,
    Statement,
    Step,
    constant,
    establish,
    fact,
    premises,
)

WORK = 2.0
_SHARE_OF_TAIL = 0.1
_TAILS = (ONE, constant(fmpq(1, 1000)))  # the values to try for a lemma's constant
# A proof serves whatever the limit of time, which only a failure may depend on.
_FOUND: dict[tuple[KernelFormula, str, float], Proved] = {}


def _lemmas_for(name: str) -> list[tuple[Lemma, int]]:
    """The lines of the table that give the condition, and first those that ask only for conditions.

    A line that needs just one condition is left out, as that is stronger, and no easier to prove.
    """
    found = [
        (lemma, position)
        for lemma in LEMMAS.values()
        for position, part in enumerate(lemma.parts)
        if part.line == f"{name}()" and len(part.needs) > 1
    ]
    return sorted(found, key=lambda each: bool(each[0].parts[each[1]].hypotheses))


def condition_statement(kernel: KernelFormula, name: str) -> Statement:
    return Statement(fact(kernel.condition(name, kernel.parameters), ">"), Domain(kernel.ranges, (), kernel))


def proved_condition(
    kernel: KernelFormula, name: str, work: float = WORK, seconds: float = SECONDS
) -> Proved | None:
    """`name()` on the whole ranges of the parameters."""
    key = kernel, name, work
    if key not in _FOUND and (proved := _proved(kernel, name, work, seconds)):
        _FOUND[key] = proved
    return _FOUND.get(key)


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
    if proved := proved_condition(met.kernel, met.name, work, seconds):
        step = {"rule": "cite", "of": proved, "at": dict(zip(met.kernel.ranges, met.args, strict=True))}
        if proof := _with_parts(statement, step, work, seconds):
            return proof
    is_whole = statement.key == condition_statement(met.kernel, met.name).key
    return None if is_whole else _searched(statement, work, seconds)


def _ways(statement: Statement, work: float, seconds: float) -> Iterator[Step]:
    """The first lemma of the table whose conditions are met, or else the lines that define the condition.

    A lemma with a constant is only a guess, so it comes with several values. No rule shows a limit.
    """
    met = statement.goal.left
    work = min(work, WORK) if met.name == "barrier" else work  # it has ways that need no other condition
    for lemma, position in _lemmas_for(met.name):
        part = lemma.parts[position]
        needs = (statement.but(fact(met.kernel.condition(name, met.args), ">")) for name in part.needs)
        if all(condition_proof(each, work, seconds) for each in needs):
            step = {"rule": "lemma", "name": lemma.name, "part": position}
            step |= {"parameters": list(met.args)} if met.args != met.kernel.parameters else {}
            for value in _TAILS if part.constants else _TAILS[:1]:
                yield step | {"at": dict.fromkeys(part.constants, value)}
            return
    if met.name != "barrier":
        yield {"rule": "condition"}


def _searched(statement: Statement, work: float, seconds: float) -> Step | None:
    share = _SHARE_OF_TAIL if statement.goal.left.name == "barrier" else 1
    proofs = (_with_parts(statement, step, work, seconds, share) for step in _ways(statement, work, seconds))
    return next(filter(None, proofs), None)


def hypotheses_for(kernel: KernelFormula, name: str, work: float, seconds: float) -> list[Statement]:
    """The inequalities by which a proof of the condition is sought."""
    statement = condition_statement(kernel, name)
    left = (each for step in _ways(statement, work, seconds) for each in premises(statement, step))
    return [each for each in left if "t" in each.goal.names]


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
