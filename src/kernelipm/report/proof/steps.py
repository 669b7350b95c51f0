"""A sentence or two for each rule of the checker. The sentences run forward, and end with the goal."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

from kernelipm.report.proof.outline import Outline
from kernelipm.report.proof.trees import Trees, call, name
from kernelipm.report.proof.typeset import Formulas, listed
from kernelipm.verify import ZERO, Fact, Proved, Range, Statement, Term, build, substitute, variable

Sentences = Iterator[str]

_MAX_SHOWN = 120  # parts of a formula whose sign is evident
_MAX_GENERAL = 30  # parts of a formula in variables of its own, that stands apart
_LEAST_NAMED = 8  # parts of a value that keeps the name which a lemma has for it
_KEPT_NAMES = ("G", "Psi_0")
_STEP_LENGTHS = ("lo", "hi")  # the theorem states them


class Sources(Protocol):
    """Each gives the words by which a sentence refers to something, and sees that it is stated."""

    def statement(self, proved: Proved | Outline) -> str: ...

    def shown_before(self, statement: Statement) -> bool:
        """Whether its proof was written already. From now on it is."""

    def lemma(self, name: str) -> str: ...


class Steps:
    """For the proof of one `claim`. Below, `goal` is a step's own goal in the form that the reader knows."""

    def __init__(self, math: Formulas, sources: Sources, claim: Fact) -> None:
        self._math, self._sources, self._claim = math, sources, claim
        self._case: list[int] = []
        self._letters: Counter[str] = Counter()
        self._recalled: set[tuple[object, ...]] = set()  # each fact that was stated, with its case
        self._tree = Trees()

    def of(self, proof: Outline, goal: Fact | None = None) -> Sentences:
        proof = proof.core
        rule = "identity" if proof.is_identity else "boxes" if proof.is_by_boxes else proof.rule
        # What is left of the rules for boxes shows an equation, or compares two constants.
        write: Callable[[Outline, Fact], Sentences] = getattr(self, f"_by_{rule}", self._by_arb)
        return write(proof, goal or proof.goal)

    def _stated(self, goal: Fact) -> str:
        if goal == self._claim:
            return "the claim holds"
        if goal.left.op == "condition":
            return f"$\\psi$ meets the condition ``{goal.left.name.replace('_', ' ')}''"
        return self._math.fact(goal)

    def _letter(self, letter: str) -> str:
        """With a number, unless it is the first in this proof."""
        self._letters[letter] += 1
        return letter if self._letters[letter] == 1 else f"{letter}_{self._letters[letter]}"

    def _is_among(self, goal: Fact, facts: Sequence[Fact]) -> bool:
        """As a reader sees them, for whom 2·(2x) is 4x."""
        margin = self._tree(goal.margin)
        return any(each.relation == goal.relation and self._tree(each.margin) == margin for each in facts)

    def _signed(self, goal: Fact, *forms: Term) -> str:
        """Such as ψ″ − 1 = … > 0."""
        equations = [each for form in forms for each in ("=", form)]
        return self._math(goal.margin, *equations, goal.relation, ZERO)

    def _sides(self, proof: Outline, parts: Sequence[Outline]) -> Sentences:
        for part in parts:
            if not part.is_routine:
                yield from self._supposing(proof, part)

    def _supposing(self, proof: Outline, part: Outline, goal: Fact | None = None) -> Sentences:
        if added := [each for each in proof.added(part) if each.is_inequality]:
            yield f"Let {self._math.facts(added)}."
        yield from self.of(part, goal)

    # The rules that leave nothing to prove.

    def _by_evident(self, proof: Outline, goal: Fact) -> Sentences:
        own = proof.goal
        if self._is_among(goal, proof.statement.domain.facts[-1:]):
            return
        if own != goal and own.is_inequality and own.margin.size <= _MAX_SHOWN:
            yield f"We have {self._signed(goal, own.margin)}."
        else:
            yield f"So {self._stated(goal)}."

    def _by_arb(self, _: Outline, goal: Fact) -> Sentences:
        yield f"By evaluating both sides, {self._stated(goal)}."

    def _by_identity(self, _: Outline, goal: Fact) -> Sentences:
        yield f"In fact {self._math.fact(goal._replace(relation='='))}."

    def _by_boxes(self, proof: Outline, goal: Fact) -> Sentences:
        boxes = f"{proof.boxes} boxes" if proof.boxes > 1 else "one box"
        yield (
            f"\\emph{{This step is left to boxes:}} the checker covers the ranges with {boxes}, "
            f"and finds by exact bounds on each that {self._stated(goal)}."
        )

    # Logic.

    def _new_fact(self, proof: Outline) -> Sentences:
        new = proof.parts[0]
        if new.is_definedness or self._tree(new.goal.margin).kind == "number":
            return
        if new.is_routine:
            if not self._is_among(new.goal, proof.statement.domain.hypotheses):
                yield f"Note that {self._stated(new.goal)}."
        elif new.repeats or not self._sources.shown_before(new.statement):
            yield from self.of(new)
        elif (new.goal, *self._case) not in self._recalled:
            yield f"As before, {self._stated(new.goal)}."
        self._recalled.add((new.goal, *self._case))

    def _by_have(self, proof: Outline, goal: Fact) -> Sentences:
        yield from self._new_fact(proof)
        yield from self.of(proof.parts[-1], goal)

    def _in_cases(self, proof: Outline, cases: Sequence[Outline], goal: Fact) -> Sentences:
        given = [self._math.facts(proof.added(case)) or "the whole range" for case in cases]
        self._case.append(0)
        for case, condition in zip(cases, given, strict=True):
            self._case[-1] += 1
            yield f"\\emph{{Case {'.'.join(map(str, self._case))}:}} {condition}."
            yield from self.of(case, goal)
        self._case.pop()
        if goal != self._claim and not self._case:
            yield f"So in each case {self._stated(goal)}."

    def _by_cases(self, proof: Outline, goal: Fact) -> Sentences:
        return self._in_cases(proof, proof.parts[1:], goal)

    def _by_cut(self, proof: Outline, goal: Fact) -> Sentences:
        return self._in_cases(proof, proof.parts, goal)

    def _by_absurd(self, proof: Outline, _: Fact) -> Sentences:
        yield from self._sides(proof, proof.parts)
        yield "This cannot occur."

    def _by_both_ways(self, proof: Outline, goal: Fact) -> Sentences:
        yield from self._sides(proof, proof.parts)
        yield f"So {self._stated(goal)}."

    def _by_rewrite(self, proof: Outline, goal: Fact) -> Sentences:
        """The goal keeps its value, and so the reader keeps its form."""
        *sides, rest = proof.parts
        yield from self._sides(proof, sides)
        is_plain = rest.core.rule == "evident" and proof.rule != "formula"
        yield from [f"So {self._stated(goal)}."] if is_plain else self.of(rest, goal)

    _by_formula = _by_integrable = _by_rewrite

    def _by_ranges(self, proof: Outline, goal: Fact) -> Sentences:
        *inside, rest = proof.parts
        yield from self._sides(proof, inside)
        yield f"It is enough to take {self._math.facts(proof.added(rest))}."
        yield from self.of(rest, goal)

    # Comparing.

    def _regrouped(self, proof: Outline, reasons: list[str]) -> Term:
        """The margin in a form that shows its sign, once the `reasons` are given."""
        proof = proof.core
        if proof.rule == "have":
            reasons += self._new_fact(proof)
            return self._regrouped(proof.parts[-1], reasons)
        if proof.rule == "instance" and proof.parts[0].is_polynomial:
            return self._polynomial(proof, reasons)
        if proof.rule != "terms":
            reasons += self._sides(proof, [proof])
            return proof.goal.margin
        *signs, equation = proof.parts
        factors = iter([self._regrouped(sign, reasons) for sign in signs])
        reasons += self._sides(proof, [equation])
        return build("+", *(build("*", *(next(factors) for _ in product)) for product in proof.step["terms"]))

    def _by_terms(self, proof: Outline, goal: Fact) -> Sentences:
        reasons: list[str] = []
        total = self._regrouped(proof, reasons)
        yield from reasons
        if total is ZERO:
            yield from self._by_identity(proof, goal)
        elif self._tree(total) == self._tree(goal.margin):
            yield from self._by_evident(replace(proof, statement=proof.statement.but(goal)), goal)
        else:
            yield f"{'So' if reasons else 'We have'} {self._signed(goal, total)}."

    def _by_chain(self, proof: Outline, goal: Fact) -> Sentences:
        def links(part: Outline) -> list[Outline]:
            return [x for each in part.parts for x in links(each)] if part.rule == "chain" else [part]

        yield from self._sides(proof, [link for link in links(proof) if not _is_monotone(link)])
        sides = [each for link in links(proof) for each in link.goal[1:]]
        yield f"So {self._math(proof.goal.left, *sides)}."

    def _by_monotone(self, proof: Outline, goal: Fact) -> Sentences:
        yield from self._sides(proof, [part for part in proof.parts if not _is_monotone(part)])
        yield f"By monotonicity, {self._stated(goal)}."

    def _by_rises(self, proof: Outline, goal: Fact) -> Sentences:
        at_end, slope, _ = proof.parts
        x, is_low = variable(proof.step["variable"]), proof.step["end"] == "lo"
        own: Range = proof.statement.domain.ranges[x.name]
        letter = self._letter("F")
        end = own.lo if is_low else own.hi
        assert end
        derivative = self._math.symbol(call(letter, name(x.name), primes=1))
        yield f"Let {self._math(call(letter, name(x.name)), '=', goal.margin)}."
        yield from self.of(slope, Fact(derivative if is_low else -derivative, slope.goal.relation, ZERO))
        if at_end.goal.names and not at_end.is_identity:
            yield from self._sides(proof, [at_end])
        value = self._math(name(letter), at_end.goal.relation, ZERO)
        yield f"As {value} at {self._math(x, '=', end)}, {self._stated(goal)}."

    # Vectors.

    def _by_summed(self, proof: Outline, goal: Fact) -> Sentences:
        at_each, rest = proof.parts
        yield from self._sides(proof, [at_each])
        yield f"The sum over the coordinates gives {self._stated(rest.statement.domain.facts[-1])}."
        yield from self.of(rest, goal)

    def _by_coordinate(self, proof: Outline, goal: Fact) -> Sentences:
        yield from self.of(proof.parts[-1])
        yield f"That holds at each coordinate, and so {self._stated(goal)}."

    # Citing.

    def _by_condition(self, proof: Outline, _: Fact) -> Sentences:
        lines = [part for part in proof.parts if not part.is_routine]
        for line in lines:
            yield from self.of(line)
        if not lines:
            yield "This is plain from the formula."

    def _by_lemma(self, proof: Outline, goal: Fact) -> Sentences:
        domain, given = proof.statement.domain, self._values(proof)
        for letter, (x, body) in proof.step.get("functions", {}).items():
            if letter not in _STEP_LENGTHS:
                given.append(self._value(letter, domain.on(x, Range()).term(body), x))
        return self._applied(proof, goal, self._sources.lemma(proof.step["name"]), given)

    def _by_cite(self, proof: Outline, goal: Fact) -> Sentences:
        return self._applied(proof, goal, self._sources.statement(proof.step["of"]), self._values(proof))

    def _values(self, proof: Outline) -> list[str]:
        """But for those that the conclusion shows, and for κ = 0."""
        sides = {side for each in _concluded(proof) for side in (each.left, each.right) if side.args}
        values = [
            (x, body)
            for x, body in proof.values.items()
            if body not in sides and (x, body) != ("kappa", ZERO)
        ]
        return [self._value(*each) for each in values]

    def _value(self, letter: str, body: Term, x: str = "") -> str:
        if letter in _KEPT_NAMES and body.size >= _LEAST_NAMED and self._math.define(letter, body, x):
            for k, each in enumerate(body.args if body.op == "min" and not x else (), 1):
                self._math.define(f"Psi_{k}", each)
            return ""
        return self._math(call(letter, name(x)) if x else name(letter), ":=", body)

    def _applied(self, proof: Outline, goal: Fact, source: str, given: list[str]) -> Sentences:
        *hypotheses, rest = proof.parts
        cited = {part: part.repeats for part in hypotheses if not part.is_routine}
        numbers = dict.fromkeys(self._sources.statement(proved) for proved in cited.values() if proved)
        yield from self._sides(proof, [part for part, proved in cited.items() if not proved])
        sources = listed([*sorted(numbers, key=lambda x: (len(x), x)), *filter(None, [source])])
        values = f", with {listed(list(filter(None, given)))}" if any(given) else ""
        new = _concluded(proof)
        if self._is_among(proof.goal, new) or (rest.is_condition and rest.is_routine):
            yield f"By {sources}{values}, {self._stated(goal)}."
        else:
            yield f"By {sources}{values}, {listed(list(map(self._stated, new)))}."
            yield from self.of(rest, goal)

    def _polynomial(self, proof: Outline, reasons: list[str]) -> Term:
        """The margin of an instance, which is a polynomial with no negative coefficient."""
        general, equation, *inside = proof.parts
        reasons += self._sides(proof, [equation, *inside])
        # A power like t^p keeps its letter, or it would be joined with the powers of t.
        powers = {x: value for x, value in proof.values.items() if value.op in ("^", "*") and value.names}
        others = {x: value for x, value in proof.values.items() if x not in powers}
        P = substitute(general.goal.margin, others)
        if P.size > _MAX_GENERAL:
            self._math.number("P", P)
        if powers:
            reasons.append(f"Put {listed([self._math(name(x), '=', value) for x, value in powers.items()])}.")
        ranges = self._math.facts([each.at(others) for each in general.statement.domain.hypotheses])
        sign = self._math(P, general.goal.relation, ZERO)
        reasons.append(
            f"As a polynomial on {ranges}, {sign}: none of its Bernstein coefficients is negative."
        )
        return P

    def _by_instance(self, proof: Outline, goal: Fact) -> Sentences:
        general, equation, *inside = proof.parts
        if general.is_polynomial:
            reasons: list[str] = []
            letter = self._polynomial(proof, reasons)
            yield from (*reasons, f"So {self._signed(goal, letter)}.")
            return
        yield from self._sides(proof, [equation, *inside])
        if general.goal.margin.size <= _MAX_GENERAL:
            number = self._sources.statement(general)
            yield f"By {number}, with {listed(self._values(proof))}, {self._stated(goal)}."
            return
        values = listed([self._math(name(x), "=", value) for x, value in proof.values.items()])
        ranges = self._math.facts(general.statement.domain.hypotheses) or "all values"
        yield f"Put {values}. It is enough that {self._stated(general.goal)} for {ranges}."
        yield from self.of(general)
        yield f"So {self._stated(goal)}."


def _concluded(proof: Outline) -> Sequence[Fact]:
    """What a lemma or a cited statement adds; of several equations, the one that is used next."""
    rest = proof.parts[-1]
    new = rest.statement.domain.facts[len(proof.statement.domain.facts) :]
    return [rest.parts[0].goal] if rest.rule == "rewrite" and rest.parts[0].goal in new else new


def _is_monotone(proof: Outline) -> bool:
    """The two sides differ in parts that are evidently in order."""
    return proof.is_routine or (proof.rule == "monotone" and all(map(_is_monotone, proof.parts)))
