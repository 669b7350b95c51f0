"""Claims with limits, which are found from leading terms and then compared as numbers."""

from dataclasses import replace

import sympy
from flint import arb

from kernelipm.claims.asymptotics import Asymptotics, Unknown
from kernelipm.claims.balls import Point
from kernelipm.claims.deciding import UNDEFINED_INTEGRAND, Judge, undecided
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.reading import Reading
from kernelipm.claims.records import WHOLE, Outcome, Trial
from kernelipm.claims.sampling import number
from kernelipm.claims.terms import Limit, Opaque, Psi, Rho, Varrho, explicit, psi
from kernelipm.errors import InputError
from kernelipm.proof import Disagreement, ranges_of

X = sympy.Dummy("x", positive=True)
_FAR = (40, 45)  # powers of 10
Values = dict[Limit, sympy.Expr]


def asymptotics(judge: Judge, domain: Domain) -> Asymptotics:
    """In X, for each point of the domain. Only signs that rest on no lemma are used."""

    def side(expr: sympy.Expr) -> int:
        found, lemmas = judge.search.result(lambda: judge.search.side(expr, domain))
        return 0 if lemmas else found

    def defined(expr: sympy.Expr) -> bool:
        return judge.search.attempt(lambda: judge.search.defined(expr, domain)) == frozenset()

    return Asymptotics(X, side, defined)


def is_defined_far_out(reading: Reading, judge: Judge, x: sympy.Symbol) -> bool:
    """What the typed formula requires, for all large x."""
    if reading.relation.parts.has(Psi) and not judge.setting.holds("convex"):
        return False  # ψ may end before its formula does
    leading = asymptotics(judge, reading.domain)
    try:
        for need in reading.relation.requirements:
            side = leading.sign(leading.leading(explicit(need.expr, judge.setting.kernel).xreplace({x: X})).c)
            if side < 0 and need.kind != "nonzero":
                return False
    except Unknown:
        return False
    return True


def _in_parameter(limit: Limit, judge: Judge) -> Limit:
    """ψ hides its parameters, so a limit in one of them needs the formula, and an end within the range."""
    f, x, end, *needs = limit.args
    kernel = judge.setting.kernel
    if kernel is None or x.name not in kernel.parameters or not sympy.Tuple(f, *needs).has(Opaque):
        return limit
    parameter = kernel.free_parameters.get(x.name)
    if parameter is None or sympy.Tuple(f, *needs).has(Rho, Varrho):
        raise Unknown
    ranges = ranges_of(kernel)
    own = ranges.pop(parameter.symbol)
    if end.free_symbols or any(parameter.symbol in other.free_symbols for other in ranges.values()):
        raise Unknown
    f, *needs = (explicit(part, kernel).xreplace({parameter.symbol: x}) for part in (f, *needs))
    room = [gap for gap in (x - own.lower, own.upper - x) if not gap.has(sympy.oo)]
    if not judge.setting.holds("convex"):
        raise Unknown  # ψ may end before its formula does
    return Limit(f, x, end, *needs, *room)


def _value(limit: Limit, judge: Judge, domain: Domain) -> sympy.Expr:
    if sympy.Tuple(*limit.args).has(Limit) or not limit.free_symbols <= set(domain.ranges):
        raise Unknown  # one limit inside another, or inside an integral
    f, x, end, *needs = _in_parameter(limit, judge).args
    if f == psi[0](x) and end in (0, sympy.oo) and set(needs) <= {x} and judge.setting.holds("barrier"):
        return sympy.oo
    kernel, leading = judge.setting.kernel, asymptotics(judge, domain)
    if kernel and f.has(Psi) and not judge.setting.holds("convex"):
        raise Unknown  # ψ may end before its formula does
    place = {x: sympy.sign(end) * X if end.is_infinite else end + 1 / X}
    if any(leading.sign(leading.leading(explicit(need, kernel).xreplace(place)).c) < 0 for need in needs):
        raise Unknown
    far = explicit(f, kernel).xreplace(place)
    value = leading.limit(far)
    for point in judge.points.of(domain, f, 6):
        near, nearer = (judge.points.balls(far, Point(point.values | {X: arb(10**k)})) for k in _FAR)
        settled = abs(near - nearer) < 1e-30 * abs(near)
        if settled and not value.is_infinite and abs(nearer - judge.points.balls(value, point)) > 1e-9:
            raise Disagreement(f"the limit of {f} is found to be {value}, but its values settle at {nearer}")
    return value


def _with_values(expr: sympy.Expr, values: Values) -> sympy.Expr:
    """X stands for an infinite limit. Two in one expression may be ∞ − ∞ or 0·∞, which have no value."""
    infinite = {limit: sympy.sign(x) * X for limit, x in values.items() if x.is_infinite and expr.has(limit)}
    if len(infinite) > 1:
        raise Unknown
    return expr.xreplace(values | infinite)


def _extended(relation: Relation, values: Values, leading: Asymptotics) -> Relation:
    """With the limits' values. At an infinite one a function takes its own limit, as in exp(−∞) = 0."""
    needs = []
    for need in relation.requirements:
        if not (expr := _with_values(need.expr, values)).has(X):
            needs.append(replace(need, expr=expr))
        elif leading.sign(leading.leading(expr).c) < 0 and need.kind != "nonzero":
            raise Unknown
    sides = (_with_values(side, values) for side in (relation.left, relation.right))
    left, right = (leading.limit(side) if side.has(X) else side for side in sides)
    return Relation(left, relation.relation, right, tuple(needs))


def decide_limits(reading: Reading, judge: Judge) -> Outcome:
    typed, domain = reading.relation, reading.domain
    if any(side.has(sympy.oo, -sympy.oo) for side in _outside_limits(typed) if not side.is_Atom):
        raise InputError("infinity can only be a whole side of a claim")
    if not typed.parts.has(Limit):
        raise InputError("infinity can only be compared with a limit")
    if not judge.integrands_are_defined(reading):
        return undecided(UNDEFINED_INTEGRAND)
    try:
        if domain.vectors:
            raise Unknown
        values = {limit: _value(limit, judge, domain) for limit in typed.parts.atoms(Limit)}
        relation = _extended(typed, values, asymptotics(judge, domain))
    except Unknown:
        return undecided("the leading terms do not show that the limit is defined, or what it is")
    left, right, needs = relation.left, relation.right, relation.requirements
    if not (left.is_infinite or right.is_infinite):
        return judge.decide(replace(reading, relation=relation), {}, [])
    finite = sympy.Tuple(*(side for side in (left, right) if not side.is_infinite))
    ends = [int(sympy.sign(side)) if side.is_infinite else 0 for side in (left, right)]
    holds = sympy.Rel(
        *map(sympy.Integer, ends),
        relation.relation.replace("=", "==") if relation.sense == "=" else relation.relation,
    )
    point = next(judge.points.of(domain, relation.parts, 20), None)
    if (
        point is None
        or judge.search.attempt(lambda: judge.search.defined(finite, domain, needs)) != frozenset()
    ):
        return undecided("a side is not known to be defined")
    return (
        Outcome("proved", WHOLE)
        if holds
        else Outcome("refuted", "an exact limit", _trial(judge, left, right, point))
    )


def _outside_limits(relation: Relation) -> list[sympy.Expr]:
    names = {limit: sympy.Dummy(real=True) for limit in relation.parts.atoms(Limit)}
    return [side.xreplace(names) for side in (relation.left, relation.right)]


def _trial(judge: Judge, left: sympy.Expr, right: sympy.Expr, point: Point) -> Trial:
    sides = [
        str(x).replace("oo", "inf") if x.is_infinite else number(judge.points.balls(x, point))
        for x in (left, right)
    ]
    place = {x.name: number(value) for x, value in point.values.items()}
    return Trial(place, sides[0], sides[1], certified=True)
