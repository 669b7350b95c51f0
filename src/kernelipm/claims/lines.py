"""A claim becomes lines, one for each link, each with its verdict and with how it was read."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy

from kernelipm.claims.coordinates import VECTORS, has_vectors, variables
from kernelipm.claims.deciding import Decider
from kernelipm.claims.implication import Conditional, implications
from kernelipm.claims.meaning import ORDERS
from kernelipm.claims.parameters import refuse_bound_parameters
from kernelipm.claims.reading import OtherValues, Reading, readings
from kernelipm.claims.records import Claim, Family, Outcome, undecided, weakest
from kernelipm.claims.scope import COUNTS, Context
from kernelipm.errors import InputError
from kernelipm.formula import Definition, Link, latex, latex_name, plain, tree_of
from kernelipm.kernel import blaming
from kernelipm.proof import Disagreement
from kernelipm.spelling import suggestion
from kernelipm.verify import CONE, HANDICAP, LEMMAS, PROBLEMS

Code = Mapping[str, Callable[[], Outcome] | Family | Sequence[Claim]]

_LEMMA = re.compile(r"general lemma\s+(\S+)")
_OF_DIRECTION = re.compile(r"d_[xs]|\bf(_1)?\b")
_CLASS = re.compile(r"\s*\[problem: ([^\]]{1,40})\]\s*$")  # as a reading ends
_PROBLEM_NAMES = {
    **{name.lower(): name for name in PROBLEMS},
    **dict.fromkeys(("lp", "lo"), "linear"),
    **dict.fromkeys(("qp", "cqp"), "quadratic"),
    "cone": CONE,
}
_HANDICAP = re.compile(r"p_?\^?\{?(\*|∗|\\ast|\\star)\}?\((kappa|κ|\\kappa)\)(-?lcp)?")
_COUNTS_TRIED, _COUNTS_CHECKED = 12, 3  # values of a parameter that counts the terms of a sum


def problem_named(text: str) -> str:
    if _HANDICAP.fullmatch(re.sub(r"[\s$]", "", text.lower())):
        return HANDICAP
    if text.lower() not in _PROBLEM_NAMES:
        raise InputError(f"the problem is one of: {', '.join(PROBLEMS)}")
    return _PROBLEM_NAMES[text.lower()]


@dataclass(frozen=True)
class DecidedLine:
    """`statement` is Markdown with the claim's own prose, `typeset` is without it, `reading` is plain.

    `problem` is the class of problems for which it was decided, if that matters.
    """

    statement: str
    kind: str
    outcome: Outcome
    formula: str | None = None
    reading: str | None = None
    typeset: str | None = None
    notation: str = ""
    problem: str | None = None


def _worded(reading: Reading, grows: str, form: Callable[..., str], limit: str) -> str:
    text = form(reading.link)
    if reading.conditions:
        text += " for " + ", ".join(form(clause.links) for clause in reading.conditions)
    if reading.own:
        text += ", with " + ", ".join(form(x.link) for x in reading.own)
    return text + (f", as {limit % grows}" if reading.order else "")


def _math(formula: object) -> str:
    return f"${latex(formula)}$"


def _fix_parameters(claim: Claim, scope: Context, found: list[Reading]) -> None:
    """A count is about the kernel, although its formula need not name ψ."""
    kernel, counted = scope.kernel, any(x.link.left.text in COUNTS for x in found)
    if kernel is None or not (counted or claim.step):
        return
    names = [x for x in (kernel.values if counted else kernel.parameters) if (x, False) in scope.definitions]
    values = {name: scope.expression(name) for name in names}
    if varying := [name for name, value in values.items() if not value.is_number]:
        raise InputError(f"{varying[0]} can only be given a number here")
    if any(kernel.values.get(name) != value for name, value in values.items()):
        raise OtherValues(values)


def _is_false(link: Link, scope: Context) -> bool:
    """For a condition between rational numbers."""
    if link.relation == "in":
        return False
    left, right = (scope.meaning().build(side) for side in (link.left, link.right))
    relation = "==" if link.relation == "=" else link.relation
    return bool(left.is_Rational and right.is_Rational) and not sympy.Rel(left, right, relation)


def _shown(reading: Reading, claim: Claim, scope: Context, outcome: Outcome) -> DecidedLine:
    sides = reading.claimed.left, reading.claimed.right
    is_of_v = reading.vectors and any(has_vectors(x) or variables(x) & {*VECTORS, "n"} for x in sides)
    kind = "identity" if reading.link.relation == "=" else "inequality"
    kind = "order" if reading.order else "instances" if claim.on or claim.step or is_of_v else kind
    is_count = sides[0].text in COUNTS or bool(claim.step)
    problem = scope.problem if is_count or not reading.names.isdisjoint(("d_x", "d_s")) else None
    # Linear problems are the default, which goes without saying.
    ending = f" [problem: {problem}]" if problem not in (None, "linear") else ""
    typeset = _worded(reading, latex_name(claim.grows), _math, r"$%s \to \infty$")
    typeset += r", for $P_*(\kappa)$ problems" if problem == HANDICAP else ""
    return DecidedLine(
        f"{claim.about} {typeset}".strip(),
        kind,
        outcome,
        plain(reading.link),
        _worded(reading, claim.grows, plain, "%s grows") + ending,
        typeset,
        ", ".join(_math(x.link) for x in reading.notation),
        problem,
    )


class Checker:
    """Keeps what has been proved, from claim to claim."""

    def __init__(self, code: Code, seed: int) -> None:
        self.code, self._decider = code, Decider(seed)

    def lines(self, claim: Claim, scope: Context) -> list[DecidedLine]:
        if claim.unchecked:
            return [DecidedLine(claim.text, "unchecked", undecided(claim.unchecked))]
        if match := _LEMMA.fullmatch(claim.text.strip()):
            return [self._cited(match[1], claim, scope)]
        if claim.check:
            return [DecidedLine(claim.text, "computed", self._computed(claim.check))]
        if match := _CLASS.search(claim.text):
            claim, scope = (
                replace(claim, text=claim.text[: match.start()]),
                scope.for_problem(problem_named(match[1])),
            )
        with blaming("let"):
            scope = scope.defining(claim.let, own=True)
        parts = implications(scope, claim.text)
        if claim.via and sum(len(part.links) for part in parts) > 1:
            raise InputError("via belongs to a claim with one link")
        return [line for part in parts for line in self._of_implication(part, claim)]

    def _of_implication(self, implication: Conditional, claim: Claim) -> list[DecidedLine]:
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

    def _read(self, implication: Conditional, claim: Claim) -> tuple[Conditional, list[Reading]]:
        """The readings, for the kernel with any values that the claim gives its parameters."""
        scope, how = implication.scope, (bool(claim.on), claim.grows, bool(claim.step))
        if claim.step:
            scope.unread.check_name("K")
        try:
            found = readings(implication, *how)
            _fix_parameters(claim, scope, found)
        except OtherValues as other:
            assert scope.kernel is not None
            valued = replace(scope, kernel=scope.kernel.with_values(**other.values))
            implication = replace(implication, scope=valued)
            found = readings(implication, *how)
        return implication, found

    def _for_first_counts(
        self, implication: Conditional, claim: Claim, general: list[Reading], counts: list[str]
    ) -> list[DecidedLine]:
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
                found.append(_shown(reading, claim, implication.scope, sampled))
            else:
                found.append(next(case for case in cases if case.outcome.verdict == verdict))
        return found

    def _for_each_count(
        self, implication: Conditional, claim: Claim, counts: list[str]
    ) -> Iterator[tuple[str, list[DecidedLine]]]:
        kernel = implication.scope.kernel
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
            if not any(_is_false(link, case.scope) for link in found[0].given):
                yield ", ".join(plain(x.link) for x in fixed), [self._line(x, claim, case) for x in found]

    def _computed(self, check: Callable[[], Outcome] | str) -> Outcome:
        function = self.code.get(check) if isinstance(check, str) else check
        return function() if callable(function) else undecided(f"it needs the Python function `{check}`")

    def _cited(self, name: str, claim: Claim, scope: Context) -> DecidedLine:
        """The statement is the library's own, so nothing of the user's is called proved."""
        if name not in LEMMAS:
            raise InputError(f"unknown lemma {name[:40]!r}; {suggestion(name[:40], LEMMAS)}")
        lemma = LEMMAS[name]
        if lemma.needs:
            scope.unread.check_name("psi")
        if _OF_DIRECTION.search(lemma.statement):
            scope.unread.check_name("d_x")
        if lemma.needs and scope.counts:
            outcome = undecided(f"its hypotheses are proved for one value of {scope.counts[0]} only")
        else:
            outcome = self._decider.of_lemma(lemma, scope.kernel, claim.provable)
        if claim.check and outcome.verdict == "proved" and self._computed(claim.check).verdict == "refuted":
            raise Disagreement(f"the general lemma {name} fails the check of {claim.location}")
        statement = " ".join(lemma.statement.split())
        return DecidedLine(statement, "lemma", outcome, reading=f"general lemma {name}", typeset=statement)

    def _line(self, reading: Reading, claim: Claim, implication: Conditional) -> DecidedLine:
        scope = implication.scope
        refuse_bound_parameters(reading, scope)
        family = self.code.get(claim.on) if isinstance(claim.on, str) else claim.on
        outcome = self._decider.outcome(reading, claim, scope, family if isinstance(family, Family) else None)
        return _shown(reading, claim, scope, outcome)
