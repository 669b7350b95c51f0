"""Whether ψ → ∞ at 0 and at ∞: by a lemma, or by comparing ψ′ with 1/(t·|log t|) and with 1/(t·log²t)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from kernelipm.numeric import PRECISIONS, Sample, Sampler, exact_text, rough_text, rounded
from kernelipm.proof.auditing.conditions import CONDITIONS, Subject, reason_of
from kernelipm.proof.deciding import settle
from kernelipm.proof.evidence import example, inside
from kernelipm.proof.finding import Finding, Witness
from kernelipm.proof.judging import WorkLimit
from kernelipm.proof.scalar import Sketch
from kernelipm.proof.wording import named
from kernelipm.verify import (
    ZERO,
    Claim,
    Range,
    Statement,
    Step,
    Term,
    Verdict,
    build,
    condition_claims,
    constant,
    decide,
    derivative,
    failure,
    premises,
    text_of,
    variable,
)

_T = variable("t")
_DECADES = (3, 100)
_PARAMETER_POINTS, _SCREENED_POINTS = 4, 40
_SHARE_OF_WORK = 0.2
_ROOM = 10**6
_EXCESS = fmpq(1, 10**40)


class _Tail(NamedTuple):
    """t ≤ 10^−decades if `outward` is −1, and t ≥ 10^decades if it is 1."""

    outward: int
    decades: int

    @property
    def start(self) -> Term:
        return constant(fmpq(10) ** (self.outward * self.decades))

    @property
    def range(self) -> Range:
        return (
            Range(self.start, lo_closed=True) if self.outward > 0 else Range(ZERO, self.start, hi_closed=True)
        )


def is_finite_at_start(finding: Finding) -> bool:
    """Whether the barrier is refuted at the lower end."""
    return bool(finding.witness and finding.checked and finding.checked.evidence["proofs"][0]["part"] == 0)


class Barrier:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._kernel = subject, subject.stretched
        self._effort: WorkLimit = subject.effort.share(_SHARE_OF_WORK)
        self._claim = Claim("barrier()", self._kernel)
        self._points = Sampler().points(self._claim.domain, _SCREENED_POINTS)
        statement = CONDITIONS["barrier"].statement.replace("at 0", f"at {subject.start_text}")
        self._finding = Finding("proved", statement, subject.domain())

    def finding(self) -> Finding:
        if checked := self._subject.met("barrier", self._kernel):
            return replace(self._finding, checked=checked, reason=reason_of(checked))
        # A ψ that is normalized and strictly convex grows at least linearly towards ∞.
        is_convex = all(self._subject.met(name, self._kernel) for name in ("normalized", "convex"))
        ends = (-1,) if is_convex else (-1, 1)
        doubtful = (
            (x, outward) for x in self._points for outward in ends if not self._stays_steep(outward, x)
        )
        for point, outward in islice(doubtful, _PARAMETER_POINTS):
            for decades in _DECADES:
                if refuted := self._refuted(_Tail(outward, decades), point):
                    return refuted
        open_ends = [outward for outward in ends if not self._diverges(outward)]
        if not open_ends and (checked := self._on_trust()):
            reason = "in each tail ψ grows outward at least like log|log t|; the limits rest on trust in that"
            return replace(self._finding, checked=checked, reason=reason)
        return self._sampled(open_ends)

    def _psi(self, order: int, point: Sample | None = None) -> Term:
        parameters = (point.exact(x) if point else x for x in self._kernel.parameters)
        return build("psi", _T, *parameters, order=order, kernel=self._kernel)

    def _value(self, term: Term, tail: _Tail, point: Sample) -> arb:
        return Sample({**point.values, "t": tail.start}).value(term, accuracy=80, precisions=PRECISIONS)

    def _holds(self, f: Term, tail: _Tail) -> bool:
        claim = Claim(f"{text_of(f)} > 0 for {', '.join(map(text_of, tail.range.facts(_T)))}", self._kernel)
        return settle(claim, [self._effort.prove], Sampler()).verdict == "proved"

    def _diverges(self, outward: int) -> bool:
        """∫ dt/(t·|log t|) diverges at both ends, and so does ∫ dt/t."""
        weighted = _T * build("log", _T) * self._psi(1)
        for tail in (_Tail(outward, decades) for decades in _DECADES if self._points):
            size = self._value(weighted, tail, self._points[0]).min(arb(1))
            if size > 0 and self._holds(weighted - (_short(size) or constant(1)) / _ROOM, tail):
                return True
            # This needs no constant that serves all parameters: tψ′ only moves away from 0.
            if all(self._holds(f, tail) for f in (outward * self._psi(1), _T * self._psi(2) + self._psi(1))):
                return True
        return False

    def _on_trust(self) -> Verdict | None:
        claim = condition_claims("barrier", self._kernel, "proved")[-1]
        point = example(claim, Sampler())
        limits = [each.goal for each in claim.statements]
        return (
            decide(claim, {"verdict": "proved", **point, "limits": limits, "proofs": []}) if point else None
        )

    def _stays_steep(self, outward: int, point: Sample) -> bool:
        """Whether t|ψ′| holds up between two far points, which makes a bound unlikely."""
        near, far = (self._value(outward * _T * self._psi(1), _Tail(outward, k), point) for k in (100, 1000))
        with ctx.workprec(256):
            return bool(near > 0 and far * (10**20 + 1) > near * 10**20)

    def _majorants(self, tail: _Tail, point: Sample) -> Iterator[tuple[Term, Term]]:
        """Guesses at M and F with ψ ≤ F ≤ M. F is M, or M − c·w for a w > 0 that falls slowly outward."""
        height = abs(self._value(self._psi(0), tail, point)) + 1
        for factor in (3, _ROOM):
            if self._kernel.key == "psi" and (ceiling := _short(factor * height)):
                yield ceiling, ceiling
            for w in (_T ** (-tail.outward * _EXCESS) / _EXCESS, tail.outward / build("log", _T)):
                c = _short(factor * (abs(self._value(self._psi(1) / derivative(w, "t"), tail, point)) + 1))
                if c and (ceiling := _short(3 * (height + self._value(c * w, tail, point)))):
                    yield ceiling, ceiling - c * w

    def _refuted(self, tail: _Tail, point: Sample) -> Finding | None:
        values = {x.name: point.exact(x) for x in self._kernel.parameters}
        evidence = {"verdict": "refuted", "witness": values}
        (statement,) = failure(self._claim, evidence)
        for ceiling, majorant in self._majorants(tail, point):
            proof = self._bounded(statement, tail, ceiling, majorant)
            if proof and (within := inside(self._claim, evidence)) is not None:
                checked = decide(self._claim, {**evidence, "inside": within, "proofs": [proof]})
                return replace(self._with_witness(tail, point, ceiling), checked=checked)
        return None

    def _with_witness(self, tail: _Tail, point: Sample, ceiling: Term) -> Finding:
        subject = self._subject
        t = self._value(subject.unstretched(_T), tail, point)
        place = exact_text(tail.start.number) if subject.start is ZERO else rough_text(t, tail.decades + 3)
        height = rough_text(self._value(self._psi(0), tail, point), 12)
        witness = Witness({"t": place, **named(self._claim, point)}, height, "inf")
        where = f"({subject.start_text}, {place}]" if tail.outward < 0 else f"[{place}, inf)"
        bound = f"stays below {exact_text(ceiling.number)}" if subject.start is ZERO else "is bounded above"
        return replace(self._finding, verdict="refuted", witness=witness, reason=f"ψ {bound} on {where}")

    def _bounded(self, statement: Statement, tail: _Tail, ceiling: Term, majorant: Term) -> Step | None:
        """F − ψ rises outward from the start of the tail."""
        step: dict[str, Any] = {"rule": "lemma", "name": "finite_barrier", "part": int(tail.outward > 0)}
        step |= {"at": {"a": tail.start, "M": ceiling}, "parameters": list(statement.goal.right.args)}
        parts: list[Sketch | None] = [None] * len(premises(statement, step))
        if majorant is not ceiling:
            rises = {"rule": "rises", "variable": "t", "end": "lo" if tail.outward > 0 else "hi"}
            chain = Sketch({"rule": "chain", "through": majorant}, last=Sketch(rises))
            parts[-2] = Sketch({"rule": "ranges", "ranges": {"t": tail.range}}, last=chain)
        return Sketch(step, parts).completed(statement, self._effort.prove)

    def _sampled(self, open_ends: list[int]) -> Finding:
        slopes = [
            self._value(outward * self._psi(1), _Tail(outward, decades), point)
            for point in self._points[:_PARAMETER_POINTS]
            for outward in open_ends
            for decades in (3, 12, 30, 100, 1000)
        ]
        count = sum(slope > 0 for slope in slopes)
        if not count or any(slope < 0 for slope in slopes):
            return replace(
                self._finding,
                verdict="undecided",
                reason="ψ′ keeps no sign in a tail, or cannot be evaluated",
            )
        reason = f"ψ grows outward at {count} points in the tails, but its limit is not proved"
        return replace(self._finding, verdict="sampled", reason=reason, points=count)


def _short(x: arb) -> Term | None:
    return rounded(x, x / 4) if x.is_finite() else None
