"""The shortest argument for one inequality that is known to be proved."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy

from kernelipm.formula import latex
from kernelipm.kernel import t
from kernelipm.proof.claim import Claim
from kernelipm.proof.domain import domain_claims
from kernelipm.proof.exact.bernstein import Bernstein
from kernelipm.proof.exact.budget import Budget, GiveUp
from kernelipm.proof.exact.charts import charts
from kernelipm.proof.exact.interval import Interval
from kernelipm.proof.exact.quotient import Poly, Quotient, atoms_of
from kernelipm.proof.exact.record import Cut, Piece, Split
from kernelipm.proof.points import within
from kernelipm.proof.prover import cover_of
from kernelipm.proof.ranges import Range
from kernelipm.proof.routes.guesses import inverted, likely_sign
from kernelipm.proof.verdict import Effort, definedness
from kernelipm.report.proof.brackets import Bound, Grouping, grouped
from kernelipm.report.proof.letters import Case, Letters, bounds, holds
from kernelipm.report.proof.typeset import Writer, display, width

_MAX_TERMS = 30
_INLINE, _LONG = 45, 200  # symbols
_WORK = 0.2


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def between(name: str, interval: Range) -> str:
    below, above = (r"\le" if closed else "<" for closed in (interval.lower_closed, interval.upper_closed))
    if (interval.lower, interval.upper) == (-sympy.oo, sympy.oo):
        return name + r" \in \mathbb{R}"
    if interval.upper == sympy.oo:
        return " ".join([name, r"\ge" if interval.lower_closed else ">", latex(interval.lower)])
    start = "" if interval.lower == -sympy.oo else f"{latex(interval.lower)} {below} "
    return f"{start}{name} {above} {latex(interval.upper)}"


@dataclass(frozen=True)
class _Reason:
    """Why a factor is positive in one case. With no grouping, Bernstein's coefficients show it."""

    case: Case
    bounds: dict[int, Interval]
    grouping: Grouping | None


class Explainer:
    def __init__(self, letters: Letters) -> None:
        self._letters, self._writer = letters, Writer(letters)

    def __call__(self, left: str, claim: Claim, side: int = 1) -> str:
        """`left` names the claim's margin, times `side`."""
        with suppress(GiveUp):
            return self._by_hand(left, claim, side)
        return _by_boxes(claim)

    def in_letters(self, expr: sympy.Expr, claim: Claim) -> Quotient:
        f = self._letters(expr)
        if len(f.num) > 4 * _MAX_TERMS or not holds(Claim(expr, "==", self._letters.meaning(f), claim.over)):
            raise GiveUp("too long to read")
        return f

    def _by_hand(self, left: str, claim: Claim, side: int) -> str:
        ranges = dict(claim.over)
        where = ranges.pop(t)
        if where.free_symbols:
            raise GiveUp("the range of t moves")
        whole, f = Case(t, where, tuple(ranges.items())), self.in_letters(claim.margin, claim)
        if f.is_zero:
            return f"We have ${left} = 0$."
        constant, factors = f.factors
        texts: list[tuple[str, int]] = []
        sentences, argued = [], True
        for poly, k in self._writer.ordered(factors):
            if len(poly) > _MAX_TERMS:
                raise GiveUp("too long to read")
            sign = likely_sign(self._letters.meaning(Quotient(poly)), claim) or 1
            poly, constant = poly * sign, constant * sign ** abs(k)
            square = k % 2 == 0 and (k < 0 or not claim.strict)
            reasons = [] if square else self._reasons(poly, whole, claim.strict or k < 0)
            argued &= reasons is not None
            last = len(texts) == len(factors) - 1
            text, said = self._factor(
                poly, reasons or [], last, alone=len(factors) == 1 and abs(constant) == 1
            )
            texts.append((text, k))
            sentences += said
        right = self._writer.checked(self._writer.product(constant * side, texts), f * side)
        if (not argued or constant < 0) and width(right) > _LONG:
            return _by_boxes(claim)
        if not argued or constant < 0:
            return f"We have\n{display(left, right + '.')}\n{_by_boxes(claim)}"
        relation = {1: ("\\ge", ">"), -1: ("\\le", "<")}[side][claim.strict]
        if width(left + right) < _INLINE:
            return " ".join([f"We have ${left} = {right} {relation} 0$.", *dict.fromkeys(sentences)])
        equation = display(left, f"{right} {relation} 0.")
        return f"We have\n{equation}\n" + " ".join(
            dict.fromkeys(sentences or ["No term in a bracket is negative."])
        )

    def _reasons(self, poly: Poly, whole: Case, strict: bool) -> list[_Reason] | None:
        for by_hand in (True, False):
            for cases in self._divisions(poly, whole):
                found = []
                for case in cases:
                    known = {index: bounds(self._letters.meanings[index], case) for index in atoms_of(poly)}
                    grouping = grouped(poly, known, strict)
                    coefficients = Bernstein(Budget(_WORK, 60))
                    if not grouping and (by_hand or coefficients.sign(poly, known.__getitem__, strict) != 1):
                        break
                    found.append(_Reason(case, known, grouping))
                else:
                    return found
        return None

    def _divisions(self, poly: Poly, whole: Case) -> Iterator[list[Case]]:
        """None; at t = 1; or where a letter that determines t is 2."""
        yield [whole]
        if within(sympy.S.One, Range(whole.range.lower, whole.range.upper)):
            yield _halves(whole, sympy.S.One)
            return
        y = sympy.Symbol("y'", real=True)
        for part in (self._letters.meanings[index] for index in atoms_of(poly) if index >= self._letters.own):
            lo, hi, closed, _ = bounds(part, whole)
            if lo == 1 and hi is None and part.is_Pow and part.base == t:
                inverse, own = inverted(part, t, y), Range(sympy.S.One, sympy.oo, closed)
                ranges = {y: own, **dict(whole.parameters)}
                defined = inverse is not None and definedness(
                    domain_claims([inverse], (), ranges), Effort(_WORK)
                )
                if defined and not (defined.gap or defined.doubt):
                    yield _halves(Case(part, own, whole.parameters, y, inverse), sympy.Integer(2))

    def _factor(self, poly: Poly, reasons: list[_Reason], last: bool, alone: bool) -> tuple[str, list[str]]:
        """Its text, and the sentences that give its sign."""
        writer = self._writer
        if len(reasons) == 1 and (grouping := reasons[0].grouping):
            return writer.grouping(grouping), self._because(poly, reasons[0])
        text, sentences = writer.polynomial(poly), []
        subject = (
            "this" if alone else "the last bracket" if last and width(text) > _INLINE / 2 else f"${text}$"
        )
        for reason in reasons:
            case = reason.case
            name = writer.name(self._letters.meanings.index(case.letter))
            opening = f"For ${between(name, case.range)}$, " if len(reasons) > 1 else "Here "
            if reason.grouping is None:
                facts = self._facts(reason, {(index, side) for index in reason.bounds for side in (-1, 1)})
                sentences.append(
                    f"{opening}{subject} has no negative Bernstein coefficient on the box {facts}."
                )
                continue
            regrouped = writer.checked(writer.grouping(reason.grouping), Quotient(poly))
            if not reason.grouping.brackets:
                sentences.append(f"{opening}no term of {subject} is negative.")
            elif regrouped == text:
                sentences.append(f"{opening}{subject} is grouped as it stands.")
            else:
                shown = f"${regrouped}$." if width(regrouped) < _INLINE else display("", regrouped + ".")
                sentences.append(f"{opening}{subject} is {shown}")
            sentences += self._because(poly, reason)
        return text, sentences

    def _because(self, poly: Poly, reason: _Reason) -> list[str]:
        assert reason.grouping is not None
        used, brackets = set(reason.grouping.used), reason.grouping.brackets
        for index, (lo, hi, *_) in reason.bounds.items():
            stated = index < self._letters.own or self._letters.is_positive(index)
            side = -1 if lo is not None and lo >= 0 else 1 if hi is not None and hi <= 0 else 0
            used |= set() if stated else {(index, side)}
        if not brackets:
            return [f"Here {facts}." for facts in [self._facts(reason, used)] if facts]
        signs = []
        for _, bracket in brackets:
            relation = ">" if grouped(bracket, reason.bounds, strict=True) else r"\ge"
            signs.append(f"${self._writer.plain(bracket)} {relation} 0$")
        if (
            len(brackets) == 1
            and len(brackets[0][1]) == 2
            and brackets[0][1].total_degree() == 1 == len(used)
        ):
            return [f"Here {signs[0]}."] * (len(poly) > 2)
        return [f"Here {listed(signs)}, since {self._facts(reason, used)}."]

    def _facts(self, reason: _Reason, used: set[Bound]) -> str:
        facts = []
        for index, (lo, hi, lo_closed, hi_closed) in reason.bounds.items():
            lower = sympy.Rational(str(lo)) if lo is not None and (index, -1) in used else -sympy.oo
            upper = sympy.Rational(str(hi)) if hi is not None and (index, 1) in used else sympy.oo
            if (lower, upper) != (-sympy.oo, sympy.oo):
                facts.append(
                    f"${between(self._writer.name(index), Range(lower, upper, lo_closed, hi_closed))}$"
                )
        return listed(facts)


def _halves(case: Case, cut: sympy.Expr) -> list[Case]:
    below = replace(case.range, upper=cut, upper_closed=True)
    return [replace(case, range=half) for half in (below, replace(case.range, lower=cut, lower_closed=False))]


def _boxes(cover: object) -> int:
    if isinstance(cover, Piece):
        return 1 + sum(isinstance(step, Split) for factor in cover.factors for step in factor.steps.values())
    return sum(
        map(_boxes, (cover.below, cover.above) if isinstance(cover, Cut) else getattr(cover, "parts", ()))
    )


def _by_boxes(claim: Claim) -> str:
    """From the prover's record, which the certificate is written from."""
    how = "the proof is the prover's"
    with suppress(GiveUp):
        count = sum(_boxes(cover_of(claim, chart, Budget(0, 60))) for chart in charts(claim))
        how = f"the prover covers the domain by {count} box{'es' * (count > 1)}, and finds the sign on each"
    return f"No short argument was found: {how}. The certificate has the details, if it covers this line."
