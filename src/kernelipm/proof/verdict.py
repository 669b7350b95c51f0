"""A verdict on a claim, from the prover and from mpmath, each a check on the other."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import islice

import sympy
from sympy.core.relational import Relational

from kernelipm.errors import InputError
from kernelipm.formula import Requirement, without_floats
from kernelipm.kernel import Parameter
from kernelipm.proof.claim import Claim
from kernelipm.proof.domain import Precaution, domain_claims
from kernelipm.proof.exact.budget import Budget, GiveUp
from kernelipm.proof.expressions import exact, has_no_value, substituted, written
from kernelipm.proof.finding import Disagreement, Finding, Witness
from kernelipm.proof.points import completed, contains, sample_points
from kernelipm.proof.prover import Prover, prove
from kernelipm.proof.ranges import (
    POSITIVE,
    Point,
    Range,
    Unordered,
    as_range,
    compare,
    describe,
    hull,
    is_empty,
    narrowed,
)
from kernelipm.proof.routes import settle
from kernelipm.proof.sampling import sampled_signs
from kernelipm.proof.signs import certified_sign, enclosed
from kernelipm.proof.witness import decimal, defined_at, place_of, witness_at

_SECOND_OPINION, _WITH_INTEGRAL = 40, 12  # points beside a proof; without one, mpmath goes on
_WORK_PER_SAMPLE = 400
_NEGLIGIBLE = 1e-60
_MAX_TIES = 8  # examined at thousands of digits
_PROVED = "exact polynomials and Arb enclosures cover the whole domain"


@dataclass(frozen=True)
class Effort:
    """`work` is counted, in multiples of the standard budget; `seconds` of CPU time are a backstop."""

    work: float = 1.0
    seconds: float = 120.0

    def __post_init__(self) -> None:
        if not (0 <= self.work < math.inf and self.seconds > 0):
            raise InputError("work must be a finite number ≥ 0, and seconds must be positive")


@dataclass(frozen=True)
class Definedness:
    """`gap` says where the expressions are undefined; `doubt` names a requirement that is only sampled."""

    claims: Sequence[Claim] = ()
    gap: str = ""
    doubt: str = ""
    culprit: Claim | None = None  # the requirement that fails in the gap
    place: Point | None = None  # a point of the gap, if one is known exactly


class _Refuted(Exception):
    def __init__(self, witness: Witness, point: Point) -> None:
        self.witness, self.point = witness, point


def check(
    relation: Relational,
    over: Mapping[sympy.Symbol, Range | Parameter | sympy.Set] | None = None,
    *,
    requirements: Iterable[Requirement] = (),
    work: float = 1.0,
    seconds: float = 120.0,
) -> Finding:
    """The verdict on a relation for all values of its symbols in their ranges, the main variable first."""
    found = unworded(relation, over, requirements, Effort(work, seconds))
    sides = (written(without_floats(side)) for side in relation.args)
    return replace(found, statement=f" {relation.rel_op} ".join(sides))


def unworded(
    relation: Relational,
    over: Mapping[sympy.Symbol, Range | Parameter | sympy.Set] | None,
    requirements: Iterable[Requirement],
    effort: Effort,
) -> Finding:
    """As `check`, without the statement, which may take longer to print than to prove."""
    if not isinstance(relation, Relational) or relation.rel_op == "!=":
        raise InputError("expected a relation; build it with sympy.Rel(lhs, rhs, '>', evaluate=False)")
    given = {symbol: as_range(interval) for symbol, interval in (over or {}).items()}
    if not all(isinstance(x, sympy.Symbol) for x in given) or len({x.name for x in given}) < len(given):
        raise InputError("the variables must be symbols with different names")
    free = {x: sympy.Symbol(x.name, real=True) for x in given if not _as_declared(x, given[x])}
    ranges = narrowed({free.get(x, x): interval.at(free) for x, interval in given.items()})
    lhs, rhs = (substituted(exact(side), free) for side in (relation.lhs, relation.rhs))
    typed = [replace(item, expr=substituted(item.expr, free)) for item in requirements]
    # A witness must also give a value to what SymPy has cancelled, and show that no range is empty.
    keeping = {x for item in typed for x in item.expr.free_symbols}
    keeping |= {x for x in ranges if _may_be_empty(ranges[x])}
    claim = Claim.on(lhs, relation.rel_op, rhs, ranges, keeping)
    if has_no_value(claim.lhs) or has_no_value(claim.rhs):
        return Finding("undecided", "", describe(dict(claim.over)), reason="a side has no real value")
    domain = definedness(domain_claims((claim.lhs, claim.rhs), typed, dict(claim.over)), effort)
    return decide(claim, domain, effort)


def _as_declared(symbol: sympy.Symbol, interval: Range) -> bool:
    """Whether SymPy may go on assuming what the symbol says of its sign."""
    if not (symbol.is_nonnegative or symbol.is_nonpositive or symbol.is_nonzero):
        return True
    with suppress(Unordered):
        if symbol.is_nonnegative and compare(interval.lower, 0) < 0:
            raise InputError(f"{symbol} is declared positive, but its range starts at {interval.lower}")
        if symbol.is_nonpositive and compare(interval.upper, 0) > 0:
            raise InputError(f"{symbol} is declared negative, but its range ends at {interval.upper}")
        return hull(interval, POSITIVE) == POSITIVE
    return False


def _may_be_empty(interval: Range) -> bool:
    try:
        return is_empty(interval)
    except Unordered:
        return True


def decide(claim: Claim, domain: Definedness, effort: Effort, prover: Prover | None = None) -> Finding:
    """Another `prover` may go through lemmas; mpmath samples the claim itself all the same."""
    finding, trial = Finding("sampled", "", describe(dict(claim.over))), _Trial(claim, domain)
    try:
        failure = trial.run(effort, prover or with_routes(effort))
    except _Refuted as refuted:
        return replace(finding, verdict="refuted", witness=refuted.witness, points=trial.count)
    finding = replace(finding, points=trial.count)
    if domain.gap:
        return replace(finding, verdict="undecided", reason=domain.gap)
    if trial.violation is not None:
        reason = f"mpmath finds it false at {place_of(trial.violation)}, which Arb cannot confirm"
        return replace(finding, verdict="undecided", reason=reason)
    if not failure and not domain.doubt:
        return replace(finding, verdict="proved", reason=_PROVED)
    failure = failure or domain.doubt
    if not trial.count:
        return replace(finding, verdict="undecided", reason=f"mpmath could evaluate no point, and {failure}")
    return replace(finding, reason=f"no violation at {trial.count} points, but not a proof: {failure}")


def with_routes(effort: Effort) -> Prover:
    """The prover, and where it fails, the routes to easier claims."""

    def defined(claims: Sequence[Claim]) -> bool:
        found = definedness(claims, effort)
        return not (found.gap or found.doubt)

    return partial(settle, defined=defined)


def proves(claim: Claim, domain: Definedness, effort: Effort) -> bool:
    """For a lemma that is of use only if proved."""
    trial = _Trial(claim, domain, thorough=False)
    try:
        return not (domain.gap or domain.doubt or trial.run(effort, prove)) and trial.violation is None
    except _Refuted:
        return False


class _Trial:
    """mpmath goes first, as it finds most counterexamples at once, and goes on if the prover is slow."""

    def __init__(self, claim: Claim, domain: Definedness, thorough: bool = True) -> None:
        self.count = self._ties = 0
        self._claim, self._domain = claim, domain
        self._slow = claim.margin.has(sympy.Integral)
        points = islice(sample_points(claim.over), None if thorough and not self._slow else _SECOND_OPINION)
        self._signs = sampled_signs(claim, points)
        self.violation: Point | None = None
        self._unresolved: list[Point] = []  # where mpmath cannot tell the sides of a weak inequality apart

    def _suspect(self, partial: Point) -> None:
        point = completed(self._claim.over, partial)
        if point is not None and (witness := witness_at(self._claim, point, self._domain.claims)):
            raise _Refuted(witness, point)

    def _sample(self, limit: int | None) -> None:
        for point, sign in islice(self._signs, limit):
            self.count += 1
            if not self._claim.allows(sign):
                self._ties += not sign
                if sign or self._ties <= _MAX_TIES:
                    self._suspect(point)
                if sign and self.violation is None and self._stands(point):
                    self.violation = point
            elif not sign and self._claim.relation != "==" and not self._slow:
                self._unresolved.append(point)

    def _stands(self, point: Point) -> bool:
        """Whether a violation that only mpmath sees is in the domain, and no slip of its quadrature."""
        if not (contains(self._claim.over, point) and defined_at(self._domain.claims, point)):
            return False
        margin = enclosed(self._claim.margin, point, 2)
        return not (self._slow and (margin > 0 or abs(margin) < _NEGLIGIBLE))

    def run(self, effort: Effort, prover: Prover) -> str:
        """Why there is no proof, if there is none. Raises _Refuted."""
        self._sample(_WITH_INTEGRAL if self._slow else _SECOND_OPINION)
        budget, failure = Budget(effort.work, effort.seconds), ""
        start = budget.left
        try:
            for _ in prover(self._claim, budget, self._suspect):
                if not self._slow and start - budget.left > self.count * _WORK_PER_SAMPLE:
                    self._sample((start - budget.left) // _WORK_PER_SAMPLE - self.count)
        except GiveUp as reason:
            failure = str(reason)
        if failure or self._domain.doubt or self._domain.gap:
            self._sample(None)
            if len(self._unresolved) == self.count:  # no point has shown anything yet, and Arb goes further
                for point in self._unresolved[:_MAX_TIES]:
                    self._suspect(point)
        elif self.violation is not None and not self._slow:
            place = place_of(self.violation)
            raise Disagreement(f"{self._claim.margin} has a proof, but mpmath finds it false at {place}")
        return failure


def definedness(claims: Sequence[Claim], effort: Effort) -> Definedness:
    doubt = ""
    for claim in claims:
        found = _requirement(claim, effort)
        if found.gap and not isinstance(claim, Precaution):
            return replace(found, claims=claims, gap=f"the formula is singular or undefined {found.gap}")
        doubt = doubt or found.doubt
        if found.gap and not doubt:
            doubt = (
                f"the prover needs {written(claim.lhs)} {claim.relation} 0 for {describe(dict(claim.over))}"
            )
    return Definedness(claims, doubt=doubt)


@lru_cache(maxsize=4096)
def _requirement(requirement: Claim, effort: Effort) -> Definedness:
    """A continuous function is nonzero if it keeps one sign."""
    claim, start = requirement, None
    if claim.relation == "!=":
        points = islice(sample_points(claim.over), _SECOND_OPINION)
        signs = ((point, certified_sign(requirement.margin, point)) for point in points)
        start, sign = next(((point, sign) for point, sign in signs if sign), (None, 1))
        claim = replace(claim, relation="<" if sign == -1 else ">")
    trial = _Trial(claim, Definedness())
    refuted = None
    try:
        if not (trial.run(effort, prove) or trial.violation):
            return Definedness()
    except _Refuted as found:
        refuted = found
    text = written(requirement.lhs)
    doubt = f"{text} {claim.relation} 0, which the formula needs, is only sampled"
    if refuted is None:
        return Definedness(doubt=doubt)
    witness, point = refuted.witness, refuted.point
    if requirement.relation != "!=" or certified_sign(claim.margin, point) == 0:
        gap = f"at {witness.place or 'every point'}, where {text} = {witness.lhs}"
        return Definedness(gap=gap, culprit=requirement, place=point)
    if start is None or not (crossing := _crossing(claim, start, point)):
        return Definedness(doubt=doubt)
    near = ", ".join(f"{symbol} = {decimal(value, {}, 6)}" for symbol, value in crossing.items())
    short = {symbol: x.limit_denominator(10**5) if x.is_Rational else x for symbol, x in crossing.items()}
    place = short if contains(claim.over, short) and certified_sign(claim.margin, short) == 0 else None
    return Definedness(gap=f"near {near}, where {text} changes sign", culprit=requirement, place=place)


def _between(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    """On a logarithmic scale, if they are many octaves apart."""
    if a.is_Rational and b.is_Rational and min(a, b) > 0 and max(a, b) > 16 * min(a, b):
        return sympy.Integer(2) ** (((a * b).p.bit_length() - (a * b).q.bit_length()) // 2)
    return (a + b) / 2


def _crossing(claim: Claim, good: Point, bad: Point) -> Point:
    """Where the sign changes; nothing if the way there leaves the domain, which may be in several parts."""
    for _ in range(60):
        middle = {symbol: _between(good[symbol], bad[symbol]) for symbol in good}
        if any(r.may_restrict for _, r in claim.over) and not contains(claim.over, middle):
            return {}
        good, bad = (middle, bad) if certified_sign(claim.margin, middle) == 1 else (good, middle)
    return bad
