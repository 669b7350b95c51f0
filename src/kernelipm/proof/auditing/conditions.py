"""The nine conditions on a kernel function, and the verdict on each one that is no limit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from flint import fmpq

from kernelipm.kernel import Kernel
from kernelipm.numeric import Sampler
from kernelipm.proof.deciding import settle
from kernelipm.proof.finding import Finding, Witness, weakest
from kernelipm.proof.judging import Place, WorkLimit, as_finding, judge
from kernelipm.proof.kernel_facts import hypotheses_for, proved_condition
from kernelipm.proof.ranges import describe, narrowed, number_text, ranges_of
from kernelipm.proof.symbolic import as_sympy
from kernelipm.proof.typed import checker_kernel, without_rank
from kernelipm.verify import CONDITIONS as LINES
from kernelipm.verify import (
    LEMMAS,
    ZERO,
    Claim,
    KernelFormula,
    Statement,
    Step,
    Term,
    Verdict,
    constant,
    read_kernel,
    substitute,
    text_of,
    variable,
)


@dataclass(frozen=True)
class Condition:
    """`required`: an eligible kernel, in the sense of Bai, El Ghami and Roos, must satisfy it."""

    statement: str
    latex: str
    required: bool = True


CONDITIONS = {
    "normalized": Condition("ψ(1) = ψ′(1) = 0", r"\psi(1) = \psi'(1) = 0"),
    "barrier": Condition("ψ → ∞ at 0 and at ∞", r"\psi(0^+) = \psi(\infty) = \infty"),
    "convex": Condition("ψ″ > 0", r"\psi'' > 0"),
    "superconvex": Condition("ψ″ > 1", r"\psi'' > 1", required=False),
    "e_convex": Condition("tψ″ + ψ′ > 0", r"t\psi'' + \psi' > 0"),
    "sqrt_convex": Condition("tψ″ − ψ′ > 0", r"t\psi'' - \psi' > 0", required=False),
    "decreasing_curvature": Condition("ψ‴ < 0", r"\psi''' < 0"),
    "curvature_ratio": Condition("2ψ″² − ψ′ψ‴ > 0 for t < 1", r"2\psi''^2 - \psi'\psi''' > 0,\ t < 1"),
    "beta_growth": Condition(
        "ψ″(t)ψ′(βt) − βψ′(t)ψ″(βt) > 0 for t, β > 1",
        r"\psi''(t)\psi'(\beta t) - \beta\psi'(t)\psi''(\beta t) > 0,\ t, \beta > 1",
    ),
}
DEFINING = ("normalized", "barrier", "convex")


_T = variable("t")
_DOMAINS = {
    "normalized": "t in {{1}}",
    "curvature_ratio": "t in ({start}, 1)",
    "beta_growth": "t in (1, inf), {beta} in (1, inf)",
}
_NEAR_ONE = [constant(1 + fmpq(1, 10**digits)) for digits in (1, 3, 10, 40)]


@dataclass(frozen=True)
class Subject:
    """A kernel under audit, for t > `start`. A value that uses the rank n leaves its parameter free."""

    kernel: Kernel
    effort: WorkLimit
    start: Term = ZERO

    @cached_property
    def formula(self) -> KernelFormula:
        return checker_kernel(self.kernel)

    @cached_property
    def stretched(self) -> KernelFormula:
        """ψ(start + (1 − start)·t), or a multiple of it. It is normalized, convex or a barrier if ψ is."""
        if self.start is ZERO:
            return self.formula
        text = text_of(substitute(self.formula.typed, {"t": self.unstretched(_T)}))
        ranges = tuple((name, text_of(own)) for name, own in self.formula.ranges.items())
        return read_kernel(self.formula.key, text, ranges)

    def unstretched(self, x: Term) -> Term:
        return x if self.start is ZERO else self.start + (1 - self.start) * x

    @property
    def start_text(self) -> str:
        return number_text(as_sympy(self.start))

    @property
    def beta(self) -> str:
        return "β" if "beta" in self.kernel.parameters else "beta"

    @property
    def parameters(self) -> str:
        """Their ranges, as text."""
        return describe(narrowed(ranges_of(without_rank(self.kernel))))

    def domain(self, name: str = "") -> str:
        """Of a condition, or of the whole audit."""
        own = _DOMAINS.get(name, "t in ({start}, inf)").format(start=self.start_text, beta=self.beta)
        return f"{own}, {self.parameters}" if self.parameters else own

    def claim(self, line: str) -> Claim:
        """All t, and all t below 1, begin at `start`."""
        start = text_of(self.start)
        return Claim(re.sub(r"for (t > 0|0 < t)", lambda x: x[0].replace("0", start), line), self.formula)

    def met(self, name: str, formula: KernelFormula) -> Verdict | None:
        """The checker's verdict on `name()`, if it is proved."""
        if proved := proved_condition(formula, name, self.effort.work, self.effort.seconds):
            return settle(
                Claim(f"{name}()", formula), [lambda _: {"rule": "cite", "of": proved}], Sampler()
            ).checked
        return None

    def finding(self, name: str) -> Finding:
        """For any condition but the barrier. Each of its lines is sampled, whichever way it is proved."""
        formula, lines = self.stretched if name == "normalized" else self.formula, LINES[name]
        is_whole = self.start is ZERO or name == "normalized"
        findings = []
        for part, line in enumerate(lines):
            if is_whole:
                tactic = partial(self._by_condition, name, part)
                outcome = judge(Claim(line, formula), self.effort, tactic, self._suspects(name))
            else:
                outcome = judge(self.claim(line), self.effort)
            findings.append(as_finding(outcome, CONDITIONS[name].statement, self.domain(name)))
            if outcome.witness and name == "normalized":
                findings[-1] = replace(findings[-1], reason=f"{('ψ', 'ψ′')[part]}(1) = {outcome.witness.lhs}")
        found = weakest(findings)
        if found.witness:
            return replace(found, witness=self.named(found.witness, name))
        if found.verdict == "proved" and is_whole and (checked := self.met(name, formula)):
            return replace(found, checked=checked, reason=reason_of(checked) or found.reason)
        return found

    def named(self, witness: Witness, name: str) -> Witness:
        point = {self.beta if x == "β" else x: value for x, value in witness.point.items()}
        return replace(witness, point={"t": "1", **point} if name == "normalized" else point)

    def _by_condition(self, name: str, part: int, statement: Statement) -> Step | None:
        """A line holds where the condition is met."""
        domain = statement.domain
        assert domain.kernel
        if not (proved := proved_condition(domain.kernel, name, self.effort.work, self.effort.seconds)):
            return None
        line = {"rule": "lemma", "name": name, "part": part}
        line["at"] = {x: variable(x) for x in domain.ranges if x not in domain.kernel.ranges}
        inside = [None] * len(proved.statement.domain.hypotheses)
        return {"rule": "cite", "of": proved, "parts": [*inside, line]}

    def _suspects(self, name: str) -> Iterator[Place]:
        """Where the search for a proof saw it fail. A growing elasticity shows at a β near 1."""
        for statement in hypotheses_for(self.formula, name, self.effort.work, self.effort.seconds):
            for place in self.effort.suspects(statement, readable=True):
                is_short = name == "beta_growth" and "β" not in place
                yield from ({**place, "β": beta} for beta in _NEAR_ONE) if is_short else [place]


def reason_of(checked: Verdict) -> str:
    """The lemma from which a condition follows, if it is one."""
    proof = checked.statements[0].proof
    while proof and proof["rule"] == "cite":
        proof = proof["of"].proof
    if not proof or proof["rule"] != "lemma":
        return ""
    lemma = LEMMAS[proof["name"]]
    return f"follows from {', '.join(lemma.needs)} by the lemma “{lemma.title}”"
