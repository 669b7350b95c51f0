"""A claim becomes lines, one for each link, each with its verdict and with how it was read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import sympy

from kernelipm.claims.counting import decide_steps
from kernelipm.claims.deciding import Judge, undecided, without_proof
from kernelipm.claims.deduction.scalar import is_scalar
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.limits import decide_limits
from kernelipm.claims.orders import decide_count, decide_order
from kernelipm.claims.parameters import refuse_bound_parameters
from kernelipm.claims.reading import OtherValues, Reading, read
from kernelipm.claims.records import Claim, Family, Outcome
from kernelipm.claims.regime import assumed_of, outside_regime
from kernelipm.claims.scope import COUNTS, Scope
from kernelipm.claims.setting import Setting
from kernelipm.claims.terms import Limit, variable
from kernelipm.errors import InputError
from kernelipm.formula import latex, latex_name, plain
from kernelipm.kernel import Kernel
from kernelipm.kernel.parameters import blaming
from kernelipm.proof import Disagreement
from kernelipm.spelling import suggestion
from kernelipm.theory import HYPOTHESES, LEMMAS, unproved

Code = Mapping[str, Callable[[], Outcome] | Family | Sequence[Claim]]
Statement = tuple[Relation, Domain, Kernel | None]
_LEMMA = re.compile(r"general lemma\s+(\S+)")


@dataclass(frozen=True)
class Line:
    """`statement` is Markdown with the claim's own prose, `typeset` is without it, `reading` is plain."""

    statement: str
    kind: str
    outcome: Outcome
    formula: str | None = None
    reading: str | None = None
    typeset: str | None = None
    notation: str = ""
    scalar: Statement | None = None


def _worded(reading: Reading, grows: str, form: Callable[..., str], limit: str) -> str:
    text = form(reading.link)
    if reading.conditions:
        text += " for " + ", ".join(form(clause.links) for clause in reading.conditions)
    if reading.own:
        text += ", with " + ", ".join(form(x.link) for x in reading.own)
    return text + (f", as {limit % grows}" if reading.order else "")


def _math(formula: object) -> str:
    return f"${latex(formula)}$"


def _fix_parameters(claim: Claim, scope: Scope, readings: list[Reading]) -> None:
    """A count is about the kernel, although its formula need not name ψ."""
    kernel, counted = scope.setting.kernel, any(x.link.left.text in COUNTS for x in readings)
    if kernel is None or not (counted or claim.step):
        return
    names = [x for x in (kernel.values if counted else kernel.parameters) if (x, False) in scope.definitions]
    values = {name: scope.expression(name) for name in names}
    if varying := [name for name, value in values.items() if not value.is_number]:
        raise InputError(f"{varying[0]} can only be given a number here")
    if any(kernel.values.get(name) != value for name, value in values.items()):
        raise OtherValues(values)


def _within_theory(reading: Reading, scope: Scope, judge: Judge) -> bool:
    """Whether Ψ₀ ≥ 1 and τ ≥ 1 follow, for each of them that the claim says anything about."""
    conditions = (*reading.conditions, *assumed_of(scope, "Psi_0", "tau"))
    sides = [side for clause in conditions for side in clause.sides]
    named = {node.text for side in sides for node in scope.tree(side).walk()}
    given = replace(scope, assumptions=conditions)
    return all(
        judge.decide(read(given, f"{name} >= 1", open_ranges=True)[0], {}, []).verdict == "proved"
        for name in ("Psi_0", "tau")
        if name in named or (name, False) in scope.definitions
    )


class Checker:
    """Keeps a judge for each kernel and kind of problem, with what that has proved."""

    def __init__(self, code: Code, seed: int) -> None:
        self.code = code
        self.judge = cache(lambda kernel, problem: Judge(Setting(kernel, problem, seed)))

    def lines(self, claim: Claim, scope: Scope) -> list[Line]:
        lines = self._lines(claim, scope)
        return lines if claim.provable else [replace(x, outcome=without_proof(x.outcome)) for x in lines]

    def _lines(self, claim: Claim, scope: Scope) -> list[Line]:
        if claim.unchecked:
            return [Line(claim.text, "unchecked", undecided(claim.unchecked))]
        if match := _LEMMA.fullmatch(claim.text.strip()):
            return [self._cited(match[1], claim, scope.setting.kernel)]
        if claim.check:
            return [Line(claim.text, "computed", self._computed(claim.check))]
        with blaming("let"):
            scope = scope.defining(claim.let, own=True)
        try:
            readings = read(scope, claim.text, bool(claim.on or claim.step), claim.grows)
            _fix_parameters(claim, scope.parted(claim.text)[0], readings)
        except OtherValues as other:
            assert scope.setting.kernel is not None
            judge = self.judge(scope.setting.kernel.with_values(**other.values), scope.setting.problem)
            scope = replace(scope, setting=judge.setting)
            readings = read(scope, claim.text, bool(claim.on or claim.step), claim.grows)
        if claim.via and len(readings) > 1:
            raise InputError("via belongs to a claim with one link")
        return [self._line(reading, claim, scope.parted(claim.text)[0]) for reading in readings]

    def _computed(self, check: Callable[[], Outcome] | str) -> Outcome:
        function = self.code.get(check) if isinstance(check, str) else check
        return function() if callable(function) else undecided(f"it needs the Python function `{check}`")

    def _cited(self, name: str, claim: Claim, kernel: Kernel | None) -> Line:
        """The statement is the library's own, so nothing of the user's is called proved."""
        if name not in LEMMAS:
            raise InputError(f"unknown lemma {name[:40]!r}; {suggestion(name[:40], LEMMAS)}")
        lemma = LEMMAS[name]
        if missing := (unproved(lemma, kernel) if kernel else lemma.needs):
            outcome = undecided(f"its hypothesis {HYPOTHESES[missing[0]].statement} is not proved")
        else:
            outcome = Outcome("proved", "a general lemma, whose hypotheses are proved", None, (name,), True)
        if claim.check and outcome.verdict == "proved" and self._computed(claim.check).verdict == "refuted":
            raise Disagreement(f"the general lemma {name} fails the check of {claim.location}")
        statement = " ".join(lemma.statement.split())
        return Line(statement, "lemma", outcome, reading=f"general lemma {name}", typeset=statement)

    def _line(self, reading: Reading, claim: Claim, scope: Scope) -> Line:
        judge = self.judge(scope.setting.kernel, scope.setting.problem)
        outcome = self._outcome(reading, claim, scope, judge)
        vectors = reading.domain.vectors and not reading.relation.parts.free_symbols.isdisjoint(
            reading.domain.linked
        )
        kind = "identity" if reading.link.relation == "=" else "inequality"
        kind = "order" if reading.order else "instances" if claim.on or claim.step or vectors else kind
        typeset = _worded(reading, latex_name(claim.grows), _math, r"$%s \to \infty$")
        return Line(
            f"{claim.about} {typeset}".strip(),
            kind,
            outcome,
            plain(reading.link),
            _worded(reading, claim.grows, plain, "%s grows"),
            typeset,
            ", ".join(_math(x.link) for x in reading.notation),
            (reading.relation, reading.domain, scope.setting.kernel)
            if kind in ("identity", "inequality") and is_scalar(reading.relation.parts, reading.domain)
            else None,
        )

    def _outcome(self, reading: Reading, claim: Claim, scope: Scope, judge: Judge) -> Outcome:
        refuse_bound_parameters(reading, scope)
        if reading.order:
            return self._order(reading, claim, scope, judge)
        if claim.on or claim.step:
            return self._on_runs(reading, claim, scope, judge)
        if reading.relation.parts.has(Limit) or {reading.relation.left, reading.relation.right} & {
            sympy.oo,
            -sympy.oo,
        }:
            return decide_limits(reading, judge)
        with blaming("at"):
            at = scope.point(claim.at)
        with blaming("via"):
            via = [scope.expression(text) for text in claim.via.split(";") if text.strip()]
            if unknown := sympy.Tuple(*via).free_symbols - set(reading.domain.ranges):
                raise InputError(f"{min(map(str, unknown))} is no variable of the claim")
        return judge.decide(reading, at, via, claim.provable)

    def _order(self, reading: Reading, claim: Claim, scope: Scope, judge: Judge) -> Outcome:
        with blaming("fixed"):
            fixed = {scope.expression(name) for name in claim.fixed.split(",") if name.strip()}
        if reading.relation.left not in map(variable, COUNTS):
            if reading.relation.parts.has(*map(variable, COUNTS)):
                raise InputError("large and small must stand alone, as in large = O(n)")
            return decide_order(reading, judge, variable(claim.grows), fixed, claim.provable)
        if (kernel := scope.setting.kernel) is None:
            raise InputError(
                "an iteration count needs a kernel; begin the file with a line such as `kernel: log`"
            )
        at = {
            name: scope.expression(name) for name in kernel.parameters if (name, False) in scope.definitions
        }
        with blaming("step"):
            general = {key: x for key, x in scope.definitions.items() if key[0] not in at}
            step = replace(scope, definitions=general).expression(claim.step) if claim.step else None
        if reason := outside_regime(reading.relation.left.name, scope.parted(claim.text)[2], scope, judge):
            return undecided(reason)
        return decide_count(reading, judge, fixed, at, step)

    def _on_runs(self, reading: Reading, claim: Claim, scope: Scope, judge: Judge) -> Outcome:
        family = self.code.get(claim.on) if isinstance(claim.on, str) else claim.on
        found = judge.on_family(reading.relation, family) if isinstance(family, Family) else None
        proof = None
        if claim.step and claim.provable and _within_theory(reading, scope, judge):
            general = replace(scope, assumptions=()).with_standard("f", "Psi")  # a run passes any v
            with blaming("step"):
                (step,) = read(general, f"f({claim.step}) <= 0 for 1 <= Psi(v) <= Psi_0")
            proof = decide_steps(reading, step, judge)
        if proof and found and found.verdict == "refuted":
            raise Disagreement(f"{claim.location} has a proof, but fails on {found.domain}")
        missing = f"it needs the points `{claim.on}` from Python" if claim.on else "no proof was found"
        return proof or found or undecided(missing)
