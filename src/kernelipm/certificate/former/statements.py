"""Statements about all points of a domain, and the rules that reduce one to others."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from flint import ctx

from kernelipm.certificate.former import expressions
from kernelipm.certificate.former.algebra import ZERO, Frame, Record, number
from kernelipm.certificate.former.expressions import (
    Node,
    constant,
    formula,
    parse,
    substitute,
    variable,
    variables,
)
from kernelipm.certificate.former.limits import Rejected, insist, whole
from kernelipm.certificate.former.polynomials import Interval

_NAME = "β|[A-Za-z][A-Za-z0-9_]{0,29}"


class Range(NamedTuple):
    lo: Any  # a Node, which may depend on other variables; None is infinite
    hi: Any
    lo_closed: bool = False
    hi_closed: bool = False

    def mapped(self, change: Callable[[Node], Node]) -> "Range":
        return self._replace(lo=self.lo and change(self.lo), hi=self.hi and change(self.hi))

    def uses(self, name: str) -> bool:
        return any(name in end.names for end in self[:2] if end)

    def interval(self) -> Interval:
        insist(all(end.number is not None for end in self[:2] if end), "an end of a range is not rational")
        return Interval(self.lo and self.lo.number, self.hi and self.hi.number, *self[2:])


Ranges = Mapping[str, Range]


def read_ranges(texts: Mapping[str, str], earlier: Ranges) -> dict[str, Range]:
    """The earlier ranges and these, each of which may use the variables before it."""
    ranges = dict(earlier)
    for name, text in texts.items():
        taken = name in (*ranges, *expressions.FUNCTIONS, *expressions.CONSTANTS, "inf", "psi")
        insist(not taken and re.fullmatch(_NAME, name) and len(ranges) < 20, f"{name[:30]!a} is no free name")
        if not (match := re.fullmatch(r"([\[(]) *(?:-inf|([^,]+)), *(?:inf|([^,]+))([\])])", text)):
            raise Rejected(f"{text[:40]!a} is no interval")
        lo, hi = (end and parse(end, variables(*ranges)) for end in match.group(2, 3))
        ranges[name] = Range(lo, hi, bool(lo) and match[1] == "[", bool(hi) and match[4] == "]")
        if lo and hi and None not in (lo.number, hi.number):
            ranges[name].interval().meet(Interval())  # rejects an empty range
    return ranges


class Statement(NamedTuple):
    """At every point where each variable lies in its range, f is defined, and f > 0, f >= 0 or f = 0."""

    f: Node
    relation: str
    ranges: Ranges

    def on(self, name: str, new: Range) -> "Statement":
        return self._replace(ranges={**self.ranges, name: new})

    def at(self, values: Mapping[str, Node]) -> "Statement":
        ranges = {name: r.mapped(lambda end: substitute(end, values)) for name, r in self.ranges.items()}
        return Statement(substitute(self.f, values), self.relation, ranges)


def defined(f: Node, ranges: Ranges) -> Statement:
    return Statement(formula("0*f", f=f), "=", ranges)


def instance(s: Statement, at: Mapping[str, str], ranges: Ranges) -> tuple[Node, list[Statement]]:
    """s.f at a point, which may move with the variables of `ranges`; and that the point is in its domain."""
    insist(at.keys() == s.ranges.keys(), "a point must give a value to each variable")
    point = {name: parse(text, variables(*ranges)) for name, text in at.items()}
    (f, _, own), gaps = s.at(point), []
    for name, (lo, hi, lo_closed, hi_closed) in own.items():
        gaps += [(point[name], lo, ">=" if lo_closed else ">"), (hi, point[name], ">=" if hi_closed else ">")]
    return f, [Statement(formula("a - b", a=a, b=b), relation, ranges) for a, b, relation in gaps if a and b]


def refutation(claim: Statement, witness: Mapping[str, str]) -> list[Statement]:
    f, inside = instance(claim, witness, {})
    opposite, relation = {">": ("-f", ">="), ">=": ("-f", ">"), "=": ("f^2", ">")}[claim.relation]
    return [Statement(formula(opposite, f=f), relation, {}), *inside]


def prove_all(statements: Sequence[Statement], proofs: Sequence[Record]) -> None:
    """Returns only if every statement is true."""
    insist(len(proofs) == len(statements), f"a list needs {len(statements)} proofs, not {len(proofs)}")
    for statement, proof in zip(statements, proofs, strict=True):
        prove_all(premises(statement, proof), proof.get("parts", []))


def premises(s: Statement, proof: Record) -> list[Statement]:
    """Statements from which s follows by the rule."""
    if (rule := proof["rule"]) == "arb":
        with ctx.workprec(whole(proof["bits"], 2, 20_000)):
            value = expressions.ball(s.f)
        insist({">": value > 0, ">=": value >= 0, "=": value == 0}[s.relation], "Arb does not confirm a sign")
        return []
    if rule == "algebra":
        frame = Frame({v: s.ranges[v].interval() for v in proof["variables"]}, whole(proof["bits"], 2, 2000))
        insist(s.f.names <= {"ξ", *proof["variables"]}, "a variable of the formula is not covered")
        for step in proof["steps"]:
            frame.take(step)
        if s.relation == "=":
            insist(frame.equal(frame.value(s.f), ZERO), "the two sides of an equation differ")
        else:
            frame.prove(frame.value(s.f), s.relation == ">", frame.box, proof["sign"])
        return []
    if rule == "instance":  # of a statement in other variables
        own = read_ranges(proof["ranges"], {})
        g = Statement(parse(proof["of"], variables(*own)), s.relation, own)
        f, inside = instance(g, proof["at"], s.ranges)
        return [g, Statement(formula("f - g", f=s.f, g=f), "=", s.ranges), *inside]
    if rule == "terms" and s.relation != "=" and proof["terms"][0]:  # f is a sum of products
        terms = [[parse(text, variables(*s.ranges)) for text in term] for term in proof["terms"]]
        rest = formula("f - g", f=s.f, g=expressions.build("+", *(expressions.build("*", *x) for x in terms)))
        signs = [Statement(g, ">=" if i else s.relation, s.ranges) for i, x in enumerate(terms) for g in x]
        return [*signs, Statement(rest, "=", s.ranges)]
    old, zero, one = s.ranges[name := proof["variable"]], constant(0), constant(1)
    lo, hi, lo_closed, hi_closed = old
    insist(not old.uses(name), "a range depends on its own variable")

    def put(text: str, new: Range, **others: Node) -> Statement:
        """The variable v becomes a function of itself, which maps the new range onto all of the old."""
        return s.at({name: formula(text, v=variable(name), lo=lo, hi=hi, **others)}).on(name, new)

    if rule == "cut":
        at = constant(number(proof["at"]))
        below, above = {"both": (True, True), "below": (True, False), "above": (False, True)}[proof["goes"]]
        return [s.on(name, Range(lo, at, lo_closed, below)), s.on(name, Range(at, hi, above, hi_closed))]
    if rule == "shift" and lo:
        return [put("lo + v", Range(zero, hi and formula("hi - lo", lo=lo, hi=hi), lo_closed, hi_closed))]
    if rule == "unit" and lo and hi:
        is_point = lo.number is not None and lo.number == hi.number
        return [put("lo" if is_point else "lo + (hi - lo)*v", Range(zero, one, lo_closed, hi_closed))]
    if rule == "negate":
        return [put("-v", Range(hi, lo, hi_closed, lo_closed).mapped(lambda end: formula("-x", x=end)))]
    if rule == "invert" and lo and not hi and old.interval().lo > 0:
        return [put("1/v", Range(zero, formula("1/lo", lo=lo), False, lo_closed))]
    if rule == "scale" and lo and not hi:  # from 0 by a positive function of the others, or else by lo
        by, start = (parse(proof["by"], variables(*s.ranges)), zero) if lo.number == 0 else (lo, one)
        insist(name not in by.names, "a variable is scaled by itself")
        return [put("by*v", old._replace(lo=start), by=by), Statement(by, ">", s.ranges)]
    if rule == "order" and name != proof["other"]:  # of two variables, one is a fraction of the other
        pair, both = (name, proof["other"]), formula("a*b", a=variable(name), b=variable(proof["other"]))
        insist(all(s.ranges[x].interval()[:2] == (0, None) for x in pair), "a range is not from 0 to inf")
        return [s.at({x: both}).on(x, s.ranges[x]._replace(hi=one, hi_closed=True)) for x in pair]
    if rule == "rises" and s.relation != "=" and not any(r.uses(name) for r in s.ranges.values()):
        # By the mean value theorem, from one end of the range.
        end, side, flag = {"lo": (lo, "d", "lo_closed"), "hi": (hi, "-d", "hi_closed")}[proof["end"]]
        is_strict = getattr(old, flag) or proof["strict_end"]  # one of the two signs must be
        at_end, slope = (s.relation, ">=") if is_strict else (">=", s.relation)
        away, closed = (s.on(name, r).ranges for r in (Range(lo, hi), old._replace(**{flag: True})))
        insist(end, "nothing rises from an infinite end")
        start, inward = substitute(s.f, {name: end}), formula(side, d=expressions.derivative(s.f, name))
        return [Statement(start, at_end, s.ranges), Statement(inward, slope, away), defined(s.f, closed)]
    raise Rejected("a rule is unknown, or does not apply to the range of its variable")
