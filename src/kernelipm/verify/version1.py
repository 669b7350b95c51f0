"""A certificate of version 1: statements about numbers on ranges, with the theorem's recipe built in.

Its proofs use the same rules as later ones. It has no examples, so a few points of each domain are tried.
"""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from flint import fmpq

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.checking import check
from kernelipm.verify.facts import Fact, Range, defined
from kernelipm.verify.language import read_ranges
from kernelipm.verify.limits import OverLimit, Rejected, insist, whole
from kernelipm.verify.recipe import Line, theorem_of
from kernelipm.verify.report import Record, Report, kernel_of, location_of
from kernelipm.verify.rules.citing import read_point
from kernelipm.verify.statements import Domain, Proof, Statement
from kernelipm.verify.terms import ZERO, Term, constant, substitute

KEYS = ("kernel", "defined", "conditions", "theorem", "kernels", "claims")

_ALL, _BELOW, _ABOVE, _ONE = {"t": "(0, inf)"}, {"t": "(0, 1)"}, {"t": "(1, inf)"}, {"t": "[1, 1]"}
_E_CONVEX = "t*psi''(t) + psi'(t) > 0"
_CONDITIONS: dict[str, list[Line]] = {
    "normalized": [("psi(t) = 0", _ONE), ("psi'(t) = 0", _ONE)],
    "convex": [("psi''(t) > 0", _ALL)],
    "superconvex": [("psi''(t) > 1", _ALL)],
    "e_convex": [(_E_CONVEX, _ALL)],
    "sqrt_convex": [("t*psi''(t) - psi'(t) > 0", _ALL)],
    "decreasing_curvature": [("psi'''(t) < 0", _ALL)],
    "curvature_ratio": [("2*psi''(t)^2 - psi'(t)*psi'''(t) > 0", _BELOW)],
    "beta_growth": [("psi''(t)*psi'(β*t) - β*psi'(t)*psi''(β*t) > 0", {**_ABOVE, "β": "(1, inf)"})],
    "barrier": [],  # shown only by a lemma
}
_CONVEX = ["normalized", "convex"]
# For each lemma of the table that gives a condition: that condition, those that it needs, and its hypotheses.
_LEMMAS: dict[str, tuple[str, list[str], list[Line]]] = {
    "below_one": ("e_convex", _CONVEX, [(_E_CONVEX, _BELOW)]),
    "log_growth": ("barrier", ["normalized", "e_convex"], []),
    "log_tail": ("barrier", _CONVEX, [(_E_CONVEX, {"t": "(0, 1/1000]"})]),
    "sqrt_convexity": ("beta_growth", [*_CONVEX, "sqrt_convex", "decreasing_curvature"], []),
    "elasticity": ("beta_growth", _CONVEX, [("t*psi''(t)^2 > psi'(t)*(psi''(t) + t*psi'''(t))", _ABOVE)]),
}
_THEOREM_NEEDS = [*_CONVEX, "e_convex", "decreasing_curvature"]

_DISTANCES = [fmpq(10) ** k for k in (0, -3, 3, -30, 30)]  # from an end, of the points that are tried
_MAX_TRIES = 2000


class Reader:
    """`place` says how far it has come, for the message if the file is rejected."""

    def __init__(self, record: Record) -> None:
        self._record, self._report, self.place = record, Report(), "the file"
        self._proved: set[str] = set()

    def report(self) -> Report:
        record, report = self._record, self._report
        insist(record.get("conditions", {}).keys() <= _CONDITIONS.keys(), "a condition is unknown")
        self.place = "the kernel"
        kernel, report.kernel = _defined_kernel(record)
        others = [_defined_kernel(each) for each in record.get("kernels", [])]
        report.kernels = [shown for _, shown in others]
        for name in _CONDITIONS if "conditions" in record or "claims" not in record else ():
            self.place = name
            report.conditions[name] = self._condition(name, record["conditions"][name], kernel)
        if "theorem" in record:
            self.place = "the theorem"
            report.theorem = self._theorem(record["theorem"], kernel)
        for count, entry in enumerate(record.get("claims", []), 1):
            self.place = f"claim {count}"
            lines = [] if entry["verdict"] == "unchecked" else [(entry["statement"], dict(entry["ranges"]))]
            index = (
                whole(entry["kernel"], 0, len(others) - 1) if lines and entry["kernel"] is not None else None
            )
            own = None if index is None else others[index][0]
            shown = {"location": location_of(entry), "kernel": index if own else None}
            report.claims.append(shown | _entry(entry, lines, own))
        return report

    def _condition(self, name: str, entry: Record, kernel: KernelFormula | None) -> dict[str, Any]:
        verdict, lemma, lines = entry["verdict"], entry.get("lemma"), _CONDITIONS[name]
        insist(verdict == "unchecked" or (kernel and (lemma or lines)), "its kernel or its lemma is missing")
        if lemma:
            gives, needs, hypotheses = _LEMMAS[lemma]
            insist((verdict, gives) == ("proved", name), "its lemma gives something else")
            insist(self._proved >= {*needs}, "a condition that its lemma needs is not proved")
            shown = _entry(entry, hypotheses, kernel) | {"statements": lines}
            self._report.trust([lemma])
        else:
            shown = _entry(entry, lines, kernel)
        if verdict == "proved":
            self._proved.add(name)
        return shown | {"lemma": lemma}

    def _theorem(self, entry: Record, kernel: KernelFormula | None) -> dict[str, Any] | None:
        if entry["verdict"] == "unchecked":
            self._report.unchecked.append("the theorem")
            return None
        if kernel is None or not self._proved >= {*_THEOREM_NEEDS}:
            raise Rejected("a condition that it needs is not proved")
        inner, lines, lemmas = theorem_of(kernel, entry["argument"])
        insist(entry["verdict"] == "proved" and entry["inner"] == inner, "its argument gives another bound")
        shown = _entry(entry, lines, kernel)
        self._report.trust(lemmas)
        conditions = [line for name in _THEOREM_NEEDS for line in _CONDITIONS[name]]
        informative = [line for line in lines if "psi" in line[0] or _statement(line, kernel).goal.names]
        return shown | {"inner": inner, "statements": [*conditions, *informative]}


def _defined_kernel(record: Record) -> tuple[KernelFormula | None, dict[str, Any] | None]:
    """A kernel counts only with a proof that its formula is defined."""
    if record.get("defined") is None:
        return None, None
    kernel, shown = kernel_of(record["kernel"])
    _require_point(kernel.ranges)
    _check([Statement(defined(kernel.typed), Domain(read_ranges(_ALL, kernel.ranges)))], [record["defined"]])
    return kernel, shown


def _check(statements: list[Statement], proofs: list[Proof]) -> None:
    """The report would not name a lemma that a step uses."""
    insist(not check(statements, proofs), "a proof of version 1 uses no lemma")


def _statement(line: Line, kernel: KernelFormula | None) -> Statement:
    if kernel is None:
        domain = Domain(read_ranges(line[1], {}))
    else:
        is_defined = Fact(kernel.condition("defined", kernel.parameters), ">", ZERO)
        domain = Domain(read_ranges(line[1], kernel.ranges), (is_defined,), kernel)
    return Statement(domain.fact(line[0]), domain)


def _entry(entry: Record, lines: list[Line], kernel: KernelFormula | None) -> dict[str, Any]:
    verdict, witness = entry["verdict"], None
    if verdict == "refuted":
        lines, witness = [lines[whole(entry["part"], 0, len(lines) - 1)]], entry["witness"]
        statements = _refutation(_statement(lines[0], kernel), witness)
    elif verdict == "proved":
        statements = [_statement(line, kernel) for line in lines]
        for each in statements:
            _require_point(each.domain.ranges)
    else:
        insist(verdict == "unchecked", "a verdict is unknown")
        statements = []
    if statements:
        count = len(entry["proofs"])
        insist(count == len(statements), f"a list needs {len(statements)} proofs, not {count}")
        _check(statements, entry["proofs"])
    return {"verdict": verdict, "statements": lines, "witness": witness}


def _refutation(claim: Statement, witness: Mapping[str, str]) -> list[Statement]:
    """The claim fails at the witness, which lies in its ranges; and so the kernel is defined there."""
    point = read_point(witness, claim.domain, Domain())
    # A value that is compared with an end of its range is shown to be defined by that.
    unbounded = [point[name] for name, own in claim.domain.ranges.items() if not own.ends]
    insist(all(_holds(defined(value)) for value in unbounded), "a value of the witness is not defined")
    f = substitute(claim.goal.margin, point)
    opposite = {">": Fact(-f, ">=", ZERO), ">=": Fact(-f, ">", ZERO), "=": Fact(f**2, ">", ZERO)}
    there = Domain(facts=tuple(each.at(point) for each in claim.domain.facts))
    inside = (Statement(each.at(point), Domain()) for each in Domain(claim.domain.ranges).hypotheses)
    return [Statement(opposite[claim.goal.relation], there), *inside]


def _require_point(ranges: Mapping[str, Range]) -> None:
    tries = itertools.count()

    def extends(point: dict[str, Term], waiting: list[str]) -> bool:
        if not waiting:
            return True
        own = ranges[waiting[0]].mapped(lambda end: substitute(end, point))
        for x in _candidates(own):
            is_inside = next(tries) < _MAX_TRIES and all(map(_holds, own.facts(x)))
            if is_inside and extends(point | {waiting[0]: x}, waiting[1:]):
                return True
        return False

    insist(extends({}, list(ranges)), "no point of its ranges was found, so they may be empty")


def _candidates(own: Range) -> Iterator[Term]:
    for distance in _DISTANCES:
        if own.lo and own.hi:
            yield own.lo + (own.hi - own.lo) * (distance / (1 + distance))
        elif own.lo or own.hi:
            yield own.lo + distance if own.lo else own.ends[0] - distance
        else:
            yield from (constant(distance), constant(-distance))
    yield from own.ends


def _holds(each: Fact) -> bool:
    for proof in (None, {"rule": "arb", "bits": 512}):
        try:
            check([Statement(each, Domain())], [proof])
        except OverLimit:
            raise
        except Rejected:
            continue
        return True
    return False
