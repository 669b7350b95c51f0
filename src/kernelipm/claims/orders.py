"""Orders: f = O(g) for two formulas, and the orders of the iteration counts `large` and `small`."""

from dataclasses import replace

import sympy
from flint import arb

from kernelipm.claims.asymptotics import Unknown
from kernelipm.claims.balls import Point
from kernelipm.claims.deciding import NO_VALUE_OF_RHO, STANDS_FOR_MORE, UNDEFINED_INTEGRAND, Judge, undecided
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.limits import X, asymptotics, is_defined_far_out
from kernelipm.claims.reading import Reading
from kernelipm.claims.records import Outcome, Trial
from kernelipm.claims.sampling import is_defined, number
from kernelipm.claims.terms import DELTA, N, Opaque, Rho, Varrho, explicit, psi, variable
from kernelipm.errors import InputError
from kernelipm.formula import latex, n, plain
from kernelipm.kernel.kernel import delta
from kernelipm.proof import Disagreement
from kernelipm.proof.expressions import substituted
from kernelipm.proof.ranges import Range
from kernelipm.theory import bound, bound_for_step, implies

# The growing variable is 10 to these powers. Its logarithm doubles each time, so a stray log shows.
_EXPONENTS = (32, 64, 128)
_GROWTH = 1.25
_POINTS = 12


def apart_from(reading: Reading, grows: sympy.Symbol) -> Domain:
    domain = reading.domain
    tied = [c.parts for c in domain.conditions] + [
        end for x, b in domain.over if x != grows for end in (b.lower, b.upper)
    ]
    if (
        domain.vectors
        or grows in domain.symbols_in(*tied)
        or (grows in domain.ranges and domain.ranges[grows].upper != sympy.oo)
    ):
        raise InputError(
            f"in an order, {grows} grows freely and there is no vector; "
            f"to tie a parameter to it, write `for q = log({grows})`"
        )
    return domain.without(grows)


def _limit_of_ratio(
    judge: Judge, f: sympy.Expr, g: sympy.Expr, domain: Domain, two_sided: bool
) -> sympy.Expr | None:
    """∞ or, if two-sided, 0 where the order fails; 1 where it holds; else None."""
    leading = asymptotics(judge, domain)
    try:
        top, bottom = leading.leading(f), leading.leading(g)
        leading.sign(bottom.c)
        if top.powers[0].is_infinite and top.powers[0] == bottom.powers[0]:
            return None
        growth = leading.compare(top.powers, bottom.powers)
        if growth > 0 or two_sided:
            leading.sign(top.c)
    except Unknown:
        return None
    return sympy.oo if growth > 0 else sympy.S.Zero if growth < 0 and two_sided else sympy.S.One


def _is_hidden(grows: sympy.Symbol, reading: Reading) -> bool:
    """Whether it is a parameter inside ρ or ϱ, which have no formula to show it."""
    return grows in reading.domain.parameters and reading.relation.parts.has(Rho, Varrho)


def _growth(reading: Reading, judge: Judge, grows: sympy.Symbol) -> Outcome:
    """From the ratio of the sides at seeded values of the other variables. Only an exact limit refutes."""
    domain, two_sided = reading.domain, reading.order == "Theta"
    sides = reading.relation.left, reading.relation.right
    f, g = (explicit(side, judge.setting.kernel).xreplace({grows: X}) for side in sides)
    is_hidden = _is_hidden(grows, reading)
    count, drifts = 0, False
    for point in judge.points.of(domain, reading.relation.parts, _POINTS if domain.over else 1):
        far = [Point(point.values | {grows: arb(10**k)}) for k in _EXPONENTS]
        if not (defined := is_defined(judge.points, reading.relation, far[-1])):
            if defined is False:
                return undecided(f"a side is undefined for large {grows}")
            if reading.relation.parts.has(Rho) and not judge.setting.holds("barrier"):
                return undecided(NO_VALUE_OF_RHO)
            continue
        values = [[judge.points.balls(side, each) for side in sides] for each in far]
        ratios = [abs(top / bottom) for top, bottom in values]
        if not all(ratio.is_finite() for ratio in ratios):
            continue
        exact, limit = {x: number(value) for x, value in point.values.items()}, None
        if not is_hidden and all(isinstance(value, str) for value in exact.values()):
            at = {x: sympy.Rational(value) for x, value in exact.items()}
            pinned = tuple((x, Range.point(at[x])) for x in at if x in domain.parameters)  # for ρ and ϱ
            there = Domain(pinned, parameters=domain.parameters)
            limit = _limit_of_ratio(judge, substituted(f, at), substituted(g, at), there, two_sided)
        if limit is not None and limit != 1:
            place = {**{x.name: value for x, value in exact.items()}, grows.name: f"1e{_EXPONENTS[0]}"}
            trial = Trial(place, number(values[0][0]), number(values[0][1]), certified=True)
            why = f"the ratio of the sides tends to {'infinity' if limit else 0}"
            return Outcome(
                "refuted", f"the ratio of the sides tends to ${sympy.latex(limit)}$", trial, reason=why
            )
        steps = (ratios[1] / ratios[0], ratios[2] / ratios[1])
        away = all(x > _GROWTH for x in steps) or (two_sided and all(x < 1 / _GROWTH for x in steps))
        count, drifts = count + 1, drifts or (away and limit is None)
    if drifts:
        return undecided("the ratio of the sides drifts, but its limit was not found")
    if not count:
        return undecided(f"the sides could not be evaluated for large {grows}")
    return Outcome("sampled", f"the ratio of the sides stays bounded up to $10^{{{_EXPONENTS[-1]}}}$")


def decide_order(
    reading: Reading, judge: Judge, grows: sympy.Symbol, fixed: set[sympy.Symbol], provable: bool
) -> Outcome:
    reading = replace(reading, domain=apart_from(reading, grows))
    if not judge.integrands_are_defined(reading):
        return undecided(UNDEFINED_INTEGRAND)
    domain, two_sided, sampled = reading.domain, reading.order == "Theta", _growth(reading, judge, grows)
    if sampled.verdict != "sampled":
        return sampled
    if not provable or _is_hidden(grows, reading) or not is_defined_far_out(reading, judge, grows):
        return replace(sampled, reason="no proof was found" if provable else STANDS_FOR_MORE)
    f, g = (explicit(side, judge.setting.kernel) for side in (reading.relation.left, reading.relation.right))
    used = domain.symbols_in(f, g)
    free = ", ".join(sorted(x.name for x in used - fixed - {grows}))
    each = _limit_of_ratio(judge, f.xreplace({grows: X}), g.xreplace({grows: X}), domain, two_sided) == 1
    if each and not free:
        return Outcome("proved", _extent(used & fixed))
    if not sympy.Tuple(f, g).has(Opaque, sympy.Integral):
        f, g = (side.xreplace({grows: X}) for side in (f, g))
        names, pairs = [x.name for x in fixed], [(f, g), (g, f)][: 1 + two_sided]
        found = [implies(a, b, domain.ranges, names, X) for a, b in pairs]
        constants = (used - g.free_symbols) & (domain.parameters - fixed)
        if all(x.scope == "uniform" for x in found):
            return Outcome("proved", _extent(set()))
        # `holds` lets the constant depend on any bounded variable that the larger side lacks.
        hidden = (a.free_symbols - b.free_symbols - fixed - {X} for a, b in pairs)
        if all(
            x.holds and (x.scope == "uniform" or own <= constants)
            for x, own in zip(found, hidden, strict=True)
        ):
            return Outcome("proved", _extent((used & fixed) | _bounded(constants, domain)))
        each |= all(x.scope in ("uniform", "fixed") for x in found)
    only = f"it is proved only for each fixed {free}; `fixed: {free}` asks for no more"
    return replace(sampled, reason=only if each else "no proof was found")


def _bounded(symbols: set[sympy.Symbol], domain: Domain) -> set[sympy.Symbol]:
    return {x for x in symbols if not (domain.ranges[x].upper - domain.ranges[x].lower).is_infinite}


def _extent(fixed: set[sympy.Symbol]) -> str:
    names = ", ".join(sorted(x.name for x in fixed))
    return "an exact comparison of orders; the constant depends on " + (
        f"{names} only" if names else "no parameter"
    )


def decide_count(
    reading: Reading,
    judge: Judge,
    fixed: set[sympy.Symbol],
    at: dict[str, sympy.Expr],
    step: sympy.Expr | None,
) -> Outcome:
    """The proved bound is an upper one, so it can imply an order and never refute one."""
    kernel, domain, update = judge.setting.kernel, apart_from(reading, N), reading.relation.left.name
    assert kernel is not None
    if reading.order != "O":
        return undecided("only upper bounds on the counts are proved; write O for Theta")
    claimed = explicit(reading.relation.right, kernel)
    logarithm = sympy.log(N / variable("epsilon"))
    claimed = claimed if (claimed / logarithm).has(logarithm) else claimed / logarithm
    if stray := (claimed.free_symbols | sympy.Tuple(*at.values()).free_symbols) - {N, *domain.parameters}:
        raise InputError(
            f"{update} is an order in n and the kernel's parameters, not in {min(map(str, stray))}"
        )
    if step is not None and (stray := step.free_symbols - {DELTA, *domain.parameters}):
        raise InputError(f"a step is a formula in delta and the parameters, not in {min(map(str, stray))}")
    if step is None or step == 1 / psi[2](Rho(2 * DELTA)):
        theorem = bound(kernel)
    elif step.has(Rho, Varrho):
        return undecided("the counts are proved for the default step and for steps in closed form")
    else:
        theorem = bound_for_step(kernel, explicit(step, kernel).xreplace({DELTA: delta}))
    if theorem.verdict != "proved":
        return undecided(f"no bound is proved for this kernel: {theorem.reason}")
    proved, ranges = (
        getattr(theorem, update),
        {x: domain.ranges[x] for x in domain.ranges if x in domain.parameters},
    )
    values = {name: value.xreplace({N: n}) for name, value in at.items()}
    found = implies(proved, claimed.xreplace({N: n}), ranges, [x.name for x in fixed], at=values)
    if not found.holds:
        return undecided(f"the proved bound is {update} = O({plain(proved)}); {found.reason}")
    chosen = proved.xreplace({n: N}).xreplace({x: at[x.name] for x in ranges if x.name in at})
    relation = Relation(chosen, "=", claimed)
    if _growth(replace(reading, relation=relation, domain=domain), judge, N).verdict == "refuted":
        raise Disagreement(f"{chosen} = O({claimed}) has a proof, but the ratio of the sides is unbounded")
    extent = f"the proved bound {update} = O(${latex(proved)}$); {found.reason}"
    return Outcome("proved", extent, rests_on=theorem.rests_on)
