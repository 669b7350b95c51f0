"""The numbered statements of a written proof. Each stands once, and is then referred to."""

import re
from typing import Any

from kernelipm.latex import escaped
from kernelipm.report.proof.outline import Outline
from kernelipm.report.proof.steps import Steps
from kernelipm.report.proof.typeset import Formulas, listed
from kernelipm.theory import HYPOTHESES
from kernelipm.verify import LEMMAS, Fact, Proved, Statement, variable

_OF_CONDITIONS = {"e_convex": "e-convex", "sqrt_convex": "Convex in the square"}
_BERNSTEIN = (
    r"\paragraph{Bernstein coefficients.} In a polynomial, put $(a + bs)/(1 + s)$ for each letter that lies "
    r"between $a$ and $b$, and $a + s$ or $b - s$ for each that has only one of these bounds, with an "
    r"$s \ge 0$ of its own. Clear the denominators. Up to positive factors, they are the coefficients "
    r"of the result."
)


def condition_title(name: str) -> str:
    return _OF_CONDITIONS.get(name, name.replace("_", " ").capitalize())


def condition_formula(name: str) -> str:
    return f"${HYPOTHESES[name].latex}$"


def _from_markdown(text: str) -> str:
    return re.sub(r"\$\$(.*?)\$\$", r"\\[ \1 \\]", text.replace("\n", " "))


class Statements:
    """`paragraphs` is the text so far. What does not depend on the kernel is kept for the `appendix`."""

    def __init__(self) -> None:
        self.math, self.paragraphs = Formulas(), list[str]()
        self._numbers: dict[Any, str] = {}
        self._first: dict[Any, str] = {}  # the first statement on a domain
        self._shown: list[Statement] = []
        self._general: list[Proved | Outline] = []
        self._lemmas: set[str] = set()
        self._count = 0

    def lemma(self, name: str) -> str:
        if name not in LEMMAS:
            return f"the condition {condition_formula(name)}"
        self._lemmas.add(name)
        lemma, names = LEMMAS[name], list(LEMMAS)
        if "last lemma" in lemma.statement + (lemma.proof if lemma.elementary else ""):
            self.lemma(names[names.index(name) - 1])
        return f"the lemma ``{escaped(LEMMAS[name].title)}''"

    def statement(self, proved: Proved | Outline) -> str:
        """Its number. It is written out if it is new."""
        while cited := Outline(proved.statement, proved.proof).repeats:
            proved = cited
        key = proved.statement.key
        if key not in self._numbers and proved.statement.domain.kernel is None:
            self._general.append(proved)
            self._numbers[key] = f"(A{len(self._general)})"
        elif key not in self._numbers:
            proof = self._proof(proved)
            self._count += 1
            self._numbers[key] = f"({self._count})"
            self.paragraphs.append(f"{self._heading(proved)}\n{proof}")
        return self._numbers[key]

    def shown_before(self, statement: Statement) -> bool:
        goal, domain = statement

        def is_given(each: Fact) -> bool:
            known = domain.known
            return each in domain.hypotheses or (known.is_defined(each.margin) and known.shows(each))

        for earlier in self._shown:
            if (earlier.goal, earlier.domain.kernel) == (goal, domain.kernel):
                given = (x for x in earlier.domain.hypotheses if x.is_inequality and x.left.op != "condition")
                if earlier.domain.ranges.keys() <= domain.ranges.keys() and all(map(is_given, given)):
                    return True
        self._shown.append(statement)
        return False

    def _proof(self, proved: Proved | Outline) -> str:
        outline = Outline(proved.statement, proved.proof)
        steps = Steps(self.math, self, outline.goal)
        sentences = [] if outline.core.rule == "evident" else list(steps.of(outline))
        text = "\n".join(sentences) or "This is evident from the ranges."
        return "\\emph{Proof.} " + re.sub("^So ", "Clearly ", text)

    def _heading(self, proved: Proved | Outline) -> str:
        (goal, domain), number = proved.statement, self._numbers[proved.statement.key]
        if goal.left.op == "condition":
            name = goal.left.name
            return f"\\paragraph{{{number} {condition_title(name)}:}} {condition_formula(name)}."
        ranges = domain.kernel.ranges if domain.kernel else {}
        standing = {each for name, own in ranges.items() for each in own.facts(variable(name))}
        given = self.math.facts([each for each in domain.hypotheses if each not in standing])
        opening = f"For {given}, " if given else ""
        if domain.kernel is None and (first := self._first.setdefault(domain.key, number)) != number:
            opening = f"With the conditions of {first}, "
        return f"\\paragraph{{{number}}} {opening}{self.math.fact(goal)}."

    def appendix(self) -> list[str]:
        general = []
        for proved in self._general:  # the list grows, where one cites another
            general.append(f"{self._heading(proved)}\n{self._proof(proved)}")
        lemmas = [self._stated(name) for name in LEMMAS if name in self._lemmas]
        if not (general or lemmas):
            return []
        opening = (
            r"\paragraph{What is used above.} This holds for any kernel, and its letters are its own. "
            "A lemma that has no proof here has one in the companion paper of kernelipm."
        )
        return [
            opening,
            *lemmas,
            *general,
            *([_BERNSTEIN] if "Bernstein" in "".join(self.paragraphs) else []),
        ]

    def _stated(self, name: str) -> str:
        lemma = LEMMAS[name]
        needs = f"It needs {listed(list(map(condition_formula, lemma.needs)))}. " if lemma.needs else ""
        proof = (
            f" \\emph{{Proof.}} {lemma.proof}"
            if lemma.elementary
            else f" ({escaped(lemma.source.rstrip('.'))}.)"
        )
        return f"\\paragraph{{{escaped(lemma.title)}.}} {needs}{_from_markdown(lemma.statement + proof)}"
