"""Proofs of statements without variables, as they arise at an example or a witness.

Arb shows a sign, once each ρ and ϱ is known to lie between two numbers. Sides that are equal need the
normal form, after each part that has a simpler value has given way to it.
"""

from collections.abc import Iterator, Sequence

from flint import ctx

from kernelipm.numeric import PRECISIONS, UNDEFINED, Sample, has_integral, rounded
from kernelipm.proof.formulas import is_evident
from kernelipm.proof.kernel_facts import condition_proof
from kernelipm.proof.scalar import prove_on_ranges
from kernelipm.verify import (
    EVIDENT,
    ONE,
    ZERO,
    Fact,
    Rejected,
    Statement,
    Step,
    Term,
    constant,
    defined,
    fact,
    parts,
    premises,
)

_BITS = (64, 256, 1024, 4096, 16384)
_BRACKET_DIGITS = (6, 20, 60)
_INVERSES = ("rho", "varrho")
_WORK = 0.05  # of the scalar prover


def prove_constant(statement: Statement) -> Step | None:
    return _Constants().prove(statement)


def _closes(statement: Statement, step: Step) -> bool:
    try:
        return not premises(statement, step)
    except Rejected:
        return False


class _Constants:
    def __init__(self) -> None:
        self._values = Sample({})

    def prove(self, statement: Statement) -> Step | None:
        goal, known = statement.goal, statement.domain.known
        if all(map(known.is_defined, (goal.left, goal.right))) and known.shows(goal):
            return EVIDENT
        if goal.left.op == "condition" and goal.right is ZERO:
            return condition_proof(statement)
        if self._values.holds(goal) is False:
            return None
        inverses = [x for x in parts(goal.left, goal.right) if x.op in _INVERSES and not known.is_defined(x)]
        if not inverses:
            return self._by_arb(statement) or self._by_equal_parts(statement)
        proofs = (self._after(statement, self._brackets(inverses, digits)) for digits in _BRACKET_DIGITS)
        return next(filter(None, proofs), None)

    def _after(self, statement: Statement, steps: Sequence[Step | None]) -> Step | None:
        """Each step goes on from the last premise of the one before."""
        if not steps:
            return self.prove(statement)
        if steps[0] is None:
            return None
        *sides, rest = premises(statement, steps[0])
        proofs = []
        for each in sides:
            proofs.append(self.prove(each))
            if proofs[-1] is None:
                return None
        last = self._after(rest, steps[1:])
        return last and {**steps[0], "parts": [*proofs, last]}

    def _brackets(self, inverses: Sequence[Term], digits: int) -> list[Step | None]:
        """An inverse in the argument of another needs a narrower bracket than that one."""
        steps: list[Step | None] = []
        for first in inverses[:1]:
            conditions = (first.kernel.condition(name, first.args[1:]) for name in ("normalized", "convex"))
            steps += [{"rule": "have", "fact": fact(each, ">")} for each in conditions]
        for inverse in inverses:
            around = sum(inverse in parts(other) for other in inverses)
            steps += self._bracket(inverse, digits * around)
        return steps

    def _bracket(self, inverse: Term, digits: int) -> list[Step | None]:
        s, *parameters = inverse.args
        value = self._values.value(inverse, accuracy=4 * digits + 20, precisions=PRECISIONS)
        with ctx.workprec(PRECISIONS[-1]):
            room = value.min(abs(value - 1)) / 10**digits
            short = ONE if value == 1 else rounded(value, value.rad() * 8)
            if short and short.number.height_bits() < 40:
                lo = hi = short  # it seems to be just that number
            elif (lower := rounded(value - 2 * room, room)) and (upper := rounded(value + 2 * room, room)):
                lo, hi = lower, upper
            else:
                return [None]

        def lemma(name: str, part: int, **at: Term) -> Step:
            return {"rule": "lemma", "name": name, "part": part, "at": at, "parameters": parameters}

        if inverse.op == "varrho":
            return [lemma("varrho", 1, s=s, a=lo), lemma("varrho", 2, s=s, b=hi)]
        return [lemma("rho", 1, s=s, a=lo), lemma("rising_slope", 2, a=inverse, b=hi)]

    def _by_arb(self, statement: Statement) -> Step | None:
        """Not if the goal has ψ′(ρ(s)), which is known better than ρ(s) is."""
        goal = statement.goal
        margin = self._values.value(goal.margin, accuracy=1, precisions=PRECISIONS)
        if margin is UNDEFINED or (margin.is_finite() and margin.contains(0) and not margin.is_zero()):
            return None
        if any(map(_undone, parts(goal.left, goal.right))) and goal.relation != "=":
            return None
        steps = (
            {"rule": "arb", "bits": bits} for bits in (_BITS[:2] if has_integral(goal.margin) else _BITS)
        )
        return next((step for step in steps if _closes(statement, step)), None)

    def _by_equal_parts(self, statement: Statement) -> Step | None:
        goal, known = statement.goal, statement.domain.known
        for part in parts(goal.left, goal.right):
            for by, reasons in self._equals(part, statement):
                if goal != Fact(part, "=", by):
                    return self._after(statement, [*reasons, {"rule": "rewrite", "term": part, "by": by}])
                if reasons and not known.shows(goal):
                    return self._after(statement, reasons)
        if goal.left.op == "*" and goal == defined(goal.left.args[-1]):
            return None  # Arb would have shown it
        if not (known.is_defined(goal.left) and known.is_defined(goal.right)):
            return self._after(statement, [{"rule": "have", "fact": defined(goal.margin)}])
        if is_evident(statement):
            return EVIDENT
        if any(part.op == "psi" for part in parts(goal.left, goal.right)):
            return self._after(statement, [{"rule": "formula"}])
        if any(part.op in _INVERSES for part in parts(goal.left, goal.right)):
            return None
        return prove_on_ranges(statement, _WORK, routes=False)

    def _equals(self, part: Term, statement: Statement) -> Iterator[tuple[Term, list[Step]]]:
        """A simpler term of the same value, with the lemmas that show it."""
        known = statement.domain.known
        if part.number is not None:
            return
        if known.is_defined(part) and (own := known.enclosure(part)).lo is not None and own.lo == own.hi:
            if part.op != "*" or part.args[0] is not ZERO:
                yield constant(own.lo), []
        elif part.op == "psi" and part.args[0] is ONE and self._values.value(part).is_zero():
            yield ZERO, []
        elif value := _undone(part):
            s, *parameters = part.args[0].args
            step = {"rule": "lemma", "name": "varrho", "at": {"s": s}, "parameters": parameters}
            yield value, [step] if part.order == 0 else []
        elif part.op in ("min", "max"):
            a, b = sorted(part.args, key=lambda x: self._values.value(x).mid())
            yield (
                a if part.op == "min" else b,
                [{"rule": "lemma", "name": "extremes", "part": 2, "at": {"a": a, "b": b}}],
            )


def _undone(part: Term) -> Term | None:
    """The value of ψ′(ρ(s)) or of ψ(ϱ(s))."""
    if part.op != "psi" or part.args[0].op not in _INVERSES or part.args[0].args[1:] != part.args[1:]:
        return None
    s = part.args[0].args[0]
    return {("rho", 1): -2 * s, ("varrho", 0): s}.get((part.args[0].op, part.order))
