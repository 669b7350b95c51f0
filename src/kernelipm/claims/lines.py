"""A claim becomes lines, one for each link, each with its verdict and with how it was read."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

import sympy

from kernelipm.claims.counting import decide_steps
from kernelipm.claims.deciding import Judge, undecided, without_proof
from kernelipm.claims.deduction.scalar import is_scalar
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.implication import Implication, implications
from kernelipm.claims.limits import decide_limits
from kernelipm.claims.meaning import ORDERS
from kernelipm.claims.orders import decide_count, decide_order
from kernelipm.claims.parameters import refuse_bound_parameters
from kernelipm.claims.reading import OtherValues, Reading, read, readings
from kernelipm.claims.records import Claim, Family, Outcome, weakest
from kernelipm.claims.regime import assumed_of, outside_regime
from kernelipm.claims.scope import COUNTS, Scope
from kernelipm.claims.setting import Setting
from kernelipm.claims.terms import Ceiling, Limit, variable
from kernelipm.errors import InputError
from kernelipm.formula import Definition, known_sign, latex, latex_name, plain, tree_of
from kernelipm.kernel import Kernel
from kernelipm.kernel.parameters import blaming
from kernelipm.proof import Disagreement
from kernelipm.spelling import suggestion
from kernelipm.theory import HYPOTHESES, LEMMAS, unproved

Code = Mapping[str, Callable[[], Outcome] | Family | Sequence[Claim]]
Statement = tuple[Relation, Domain, Kernel | None]
_LEMMA = re.compile(r"general lemma\s+(\S+)")
_OF_DIRECTION = re.compile(r"d_[xs]|\bf(_1)?\b")
_COUNTS_TRIED, _COUNTS_CHECKED = 12, 3  # values of a parameter that counts the terms of a sum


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


def _fix_parameters(claim: Claim, scope: Scope, found: list[Reading]) -> None:
    """A count is about the kernel, although its formula need not name ψ."""
    kernel, counted = scope.setting.kernel, any(x.link.left.text in COUNTS for x in found)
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


def _without_ceiling(reading: Reading) -> Reading:
    """K ≤ ⌈B⌉ follows from K ≤ B."""
    relation = reading.relation
    if relation.relation == "<=" and isinstance(relation.right, Ceiling):
        return replace(reading, relation=replace(relation, right=relation.right.args[0]))
    return reading


def _is_false(condition: Relation) -> bool:
    """For a condition between constants."""
    signs = {">": (1,), ">=": (0, 1), "=": (0,), "!=": (-1, 1)}[condition.sense]
    return bool(condition.margin.is_Rational) and known_sign(condition.margin) not in signs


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
            return [self._cited(match[1], claim, scope)]
        if claim.check:
            return [Line(claim.text, "computed", self._computed(claim.check))]
        with blaming("let"):
            scope = scope.defining(claim.let, own=True)
        parts = implications(scope, claim.text)
        if claim.via and sum(len(part.links) for part in parts) > 1:
            raise InputError("via belongs to a claim with one link")
        return [line for part in parts for line in self._of_implication(part, claim)]

    def _of_implication(self, implication: Implication, claim: Claim) -> list[Line]:
        if implication.grows:
            if claim.grows not in ("n", implication.grows):
                raise InputError(f"both {claim.grows} and {implication.grows} are said to grow")
            if not all(link.right.calls(*ORDERS) for link in implication.links):
                raise InputError("`as … grows` belongs to an order; for a limit, write limit(f, n, oo)")
            claim = replace(claim, grows=implication.grows)
        implication, found = self._read(implication, claim)
        scope = implication.scope
        counts = [name for name in scope.counts if (name, False) not in scope.definitions]
        if counts and any(link.left.text in counts for reading in found for link in reading.given):
            return self._for_first_counts(implication, claim, found, counts)
        return [self._line(reading, claim, implication) for reading in found]

    def _read(self, implication: Implication, claim: Claim) -> tuple[Implication, list[Reading]]:
        """The readings, for the kernel with any values that the claim gives its parameters."""
        scope, how = implication.scope, (bool(claim.on), claim.grows, bool(claim.step))
        if claim.step:
            scope.unread.check_name("K")
        try:
            found = readings(implication, *how)
            _fix_parameters(claim, scope, found)
        except OtherValues as other:
            assert scope.setting.kernel is not None
            judge = self.judge(scope.setting.kernel.with_values(**other.values), scope.setting.problem)
            implication = replace(implication, scope=replace(scope, setting=judge.setting))
            found = readings(implication, *how)
        return implication, found

    def _for_first_counts(
        self, implication: Implication, claim: Claim, general: list[Reading], counts: list[str]
    ) -> list[Line]:
        """A sum is written out for one number of terms at a time, so a claim for all is only sampled."""
        checked = dict(islice(self._for_each_count(implication, claim, counts), _COUNTS_CHECKED))
        if not checked:
            raise InputError(f"{counts[0]} counts the terms of a sum; give it a value, as `for m = 2` does")
        extent = f"{'; '.join(checked)} only"
        sampled = Outcome("sampled", extent, reason=f"it was checked for {extent}")
        found = []
        for reading, *cases in zip(general, *checked.values(), strict=True):
            verdict = weakest(case.outcome.verdict for case in cases)
            if verdict in ("proved", "sampled"):
                found.append(replace(self._shown(reading, claim, implication.scope, sampled), scalar=None))
            else:
                found.append(next(case for case in cases if case.outcome.verdict == verdict))
        return found

    def _for_each_count(
        self, implication: Implication, claim: Claim, counts: list[str]
    ) -> Iterator[tuple[str, list[Line]]]:
        kernel = implication.scope.setting.kernel
        assert kernel is not None
        for more in range(_COUNTS_TRIED):
            values = {name: kernel.values[name] + more for name in counts}
            if any(
                (value - kernel.parameters[name].upper).is_extended_positive for name, value in values.items()
            ):
                return
            fixed = [Definition(name, (), tree_of(value)) for name, value in values.items()]
            scope = implication.scope.with_definitions(fixed, own=True)
            case, found = self._read(replace(implication, scope=scope), claim)
            if not any(map(_is_false, found[0].domain.conditions)):
                yield ", ".join(plain(x.link) for x in fixed), [self._line(x, claim, case) for x in found]

    def _computed(self, check: Callable[[], Outcome] | str) -> Outcome:
        function = self.code.get(check) if isinstance(check, str) else check
        return function() if callable(function) else undecided(f"it needs the Python function `{check}`")

    def _cited(self, name: str, claim: Claim, scope: Scope) -> Line:
        """The statement is the library's own, so nothing of the user's is called proved."""
        if name not in LEMMAS:
            raise InputError(f"unknown lemma {name[:40]!r}; {suggestion(name[:40], LEMMAS)}")
        lemma, kernel = LEMMAS[name], scope.setting.kernel
        if lemma.needs:
            scope.unread.check_name("psi")
        if any(map(_OF_DIRECTION.search, lemma.conclusions)):
            scope.unread.check_name("d_x")
        if missing := (unproved(lemma, kernel) if kernel else lemma.needs):
            outcome = undecided(f"its hypothesis {HYPOTHESES[missing[0]].statement} is not proved")
        elif lemma.needs and scope.counts:
            outcome = undecided(f"its hypotheses are proved for one value of {scope.counts[0]} only")
        else:
            outcome = Outcome("proved", "a general lemma, whose hypotheses are proved", None, (name,), True)
        if claim.check and outcome.verdict == "proved" and self._computed(claim.check).verdict == "refuted":
            raise Disagreement(f"the general lemma {name} fails the check of {claim.location}")
        statement = " ".join(lemma.statement.split())
        return Line(statement, "lemma", outcome, reading=f"general lemma {name}", typeset=statement)

    def _line(self, reading: Reading, claim: Claim, implication: Implication) -> Line:
        scope = implication.scope
        judge = self.judge(scope.setting.kernel, scope.setting.problem)
        return self._shown(reading, claim, scope, self._outcome(reading, claim, implication, judge))

    def _shown(self, reading: Reading, claim: Claim, scope: Scope, outcome: Outcome) -> Line:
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

    def _outcome(self, reading: Reading, claim: Claim, implication: Implication, judge: Judge) -> Outcome:
        scope = implication.scope
        refuse_bound_parameters(reading, scope)
        if reading.order:
            return self._order(reading, claim, implication, judge)
        if claim.on or (claim.step and variable("K") in reading.domain.ranges):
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

    def _order(self, reading: Reading, claim: Claim, implication: Implication, judge: Judge) -> Outcome:
        scope = implication.scope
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
            unfixed = replace(scope, definitions=general)
            step = unfixed.expression(claim.step, vectors=True) if claim.step else None
        if reason := outside_regime(reading.relation.left.name, implication.conditions, scope, judge):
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
            proof = decide_steps(_without_ceiling(reading), step, judge)
        if proof and found and found.verdict == "refuted":
            raise Disagreement(f"{claim.location} has a proof, but fails on {found.domain}")
        missing = f"it needs the points `{claim.on}` from Python" if claim.on else "no proof was found"
        return proof or found or undecided(missing)
