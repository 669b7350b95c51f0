"""Checks a proof of a statement, rule by rule."""

from collections.abc import Sequence

from kernelipm.verify.language import is_about_directions, require_free
from kernelipm.verify.lemmas import LEMMAS, conclusion
from kernelipm.verify.limits import METER, Rejected, insist, whole
from kernelipm.verify.rules import RULES
from kernelipm.verify.statements import ESTABLISHED, Proof, Proved, Statement, Step
from kernelipm.verify.syntax import parse_line

EVIDENT = {"rule": "evident"}
# What a proof of the wrong shape leads to.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


def premises(statement: Statement, step: Step) -> list[Statement]:
    """The statements from which this one follows by the step's rule."""
    METER.allow(0)
    try:
        insist(step["rule"] in RULES, "a rule is unknown")
        return RULES[step["rule"]](statement, step)
    except DAMAGE as error:
        raise Rejected(damaged(error)) from error


def damaged(error: Exception) -> str:
    return f"damaged ({type(error).__name__}: {str(error)[:80]!a})"


def check(
    statements: Sequence[Statement], proofs: Sequence[Proof], earlier: Sequence[Proved] = ()
) -> set[str]:
    """Returns only if every statement is true, and then the names of the lemmas that were used.

    A proof that is left out is taken to be `evident`. A step may cite a statement by its place in `earlier`.
    """
    used: set[str] = set()
    try:
        waiting = _paired(statements, proofs)
        while waiting:
            statement, step = waiting.pop()
            if step["rule"] == "cite" and isinstance(step["of"], int):
                step = {**step, "of": earlier[whole(step["of"], 0, len(earlier) - 1)]}
            waiting += _paired(premises(statement, step), step.get("parts", []))
            used |= _lemmas_of(step, statement)
    except DAMAGE as error:
        raise Rejected(damaged(error)) from error
    return used


def _paired(statements: Sequence[Statement], proofs: Sequence[Proof]) -> list[tuple[Statement, Step]]:
    insist(len(proofs) <= len(statements), f"a list needs {len(statements)} proofs, not {len(proofs)}")
    steps = [EVIDENT if proof is None else proof for proof in proofs]
    steps += [EVIDENT] * (len(statements) - len(steps))
    return list(zip(statements, steps, strict=True))[::-1]


def _lemmas_of(step: Step, statement: Statement) -> set[str]:
    if step["rule"] == "cite":
        return set(step["of"].lemmas)
    if step["rule"] != "lemma" or step["name"] not in LEMMAS:
        return set()
    line = parse_line(conclusion(step["name"], step.get("part", 0)).line)
    has_steps = is_about_directions(line) or "steps" in line.words("call")
    return {step["name"], "cone_step"} if has_steps and statement.domain.cone else {step["name"]}


def establish(statement: Statement, proof: Proof, earlier: Sequence[Proved] = ()) -> Proved:
    """The statement as one that later proofs may cite. Raises Rejected unless the proof holds."""
    for each in (statement.goal, *statement.domain.hypotheses):
        statement.domain.fact(each)  # refuses what is not about the domain
    for name, own in statement.domain.ranges.items():
        require_free(name)
        statement.domain.range(own)
    proved = Proved(statement, proof, frozenset(check([statement], [proof], earlier)))
    ESTABLISHED.add(proved)
    return proved
