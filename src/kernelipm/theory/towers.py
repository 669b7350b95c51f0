"""The function G of an envelope, and what the count asks of it, proved once for any constants."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from kernelipm.proof import by_terms, given
from kernelipm.verify import (
    ONE,
    ZERO,
    Claim,
    Domain,
    Fact,
    Proof,
    Proved,
    Range,
    Statement,
    Step,
    Term,
    build,
    constant,
    establish,
    fact,
    variable,
)

_POSITIVE = Range(ZERO)
b, c, p, x, y, z, Y = map(variable, "bcpxyzY")


def power(base: Term, exponent: Term) -> Term:
    return ONE if exponent is ZERO else base**exponent


@dataclass(frozen=True)
class Tower:
    """On some Y > 0 stand the levels y_0 = Y and y_j = exp(k_j·(y_(j−1) − 1)), for the d `rates` k_j.

    h = (Σ C·Yᴱ)·y_1⋯y_(d−1), over the `terms` (C, E). If w·y_d ≤ z, then h ≤ G(z).
    Where w `may_vanish`, there is one term and no rate, and `G` gives 1/G, which is defined at w = 0 too.
    """

    w: Term
    rates: tuple[Term, ...]
    terms: tuple[tuple[Term, Term], ...]
    may_vanish: bool = False

    def levels(self, Y: Term) -> list[Term]:
        found = [Y]
        for k in self.rates:
            found.append(build("exp", k * (found[-1] - 1)))
        return found

    def ceilings(self, z: Term) -> list[Term]:
        """V_0, …, V_d, with y_j ≤ V_j wherever w·y_d ≤ z."""
        found = [z / self.w]
        for k in reversed(self.rates):
            found.insert(0, 1 + build("log", found[0]) / k)
        return found

    def h(self, levels: list[Term]) -> Term:
        return build("*", build("+", *(C * power(levels[0], E) for C, E in self.terms)), *levels[1:-1])

    def G(self, z: Term) -> Term:
        if self.may_vanish:
            ((C, E),) = self.terms
            return self.w**E / (C * z**E)
        return self.h(self.ceilings(z))

    def joined(self, earlier: Term, z: Term) -> Term:
        """The lesser of G(z) and the value of an earlier G."""
        if self.may_vanish:
            return 1 / build("max", 1 / earlier, self.G(z))
        return build("min", earlier, self.G(z))

    def elasticity(self, E: Term, ceilings: list[Term] | None = None) -> Term:
        """A term of G has d log G/d log z = this/(k_d·V_(d−1)), or this itself if there are no rates.

        For d log V_(j−1) = d log V_j/(k_j·V_(j−1)). Without `ceilings` each is taken as 1, which is no more.
        """
        for j, k in enumerate(self.rates[:-1]):
            E = 1 + E / (k * (ceilings[j] if ceilings else ONE))
        return E

    def room(self, z: Term) -> Term:
        """k_d·V_(d−1), or 1."""
        return self.rates[-1] + build("log", z / self.w) if self.rates else ONE

    @property
    def constants(self) -> list[Term]:
        return [self.w, *self.rates, *(each for pair in self.terms for each in pair if each is not ZERO)]

    @property
    def general(self) -> "Tower":
        """With a variable for each constant."""

        def numbered(letter: str, count: int) -> list[Term]:
            return [variable(f"{letter}_{j + 1}" if count > 1 else letter) for j in range(count)]

        named = zip(numbered("C", len(self.terms)), numbered("E", len(self.terms)), self.terms, strict=True)
        terms = [(C, ZERO if own is ZERO else E) for C, E, (_, own) in named]
        return Tower(variable("w"), tuple(numbered("k", len(self.rates))), tuple(terms), self.may_vanish)

    @property
    def values(self) -> dict[str, Term]:
        """Those of the general tower's variables."""
        return {each.name: value for each, value in zip(self.general.constants, self.constants, strict=True)}


def _domain(tower: Tower, ranges: dict[Term, Range], *facts: Fact) -> Domain:
    own = dict.fromkeys(tower.constants, _POSITIVE) | {
        E: Range(ZERO, lo_closed=True) for _, E in tower.terms if E.name
    }
    if tower.may_vanish:
        own = dict.fromkeys(tower.constants, _POSITIVE) | {tower.w: Range(ZERO, lo_closed=True)}
    return Domain({name.name: each for name, each in (own | ranges).items()}, facts)


def _increased(greater: Term, lesser: Term, pairs: list[tuple[Term, Term]]) -> Proof:
    """For sums, products and powers of positive parts, which differ only in `pairs` that are in order."""
    if greater is lesser or (greater, lesser) in pairs:
        return None
    differing = [j for j, arg in enumerate(greater.args) if arg is not lesser.args[j]]
    if greater.op == "*" and len(differing) > 1:
        j = differing[0]
        middle = greater.holding(*greater.args[:j], lesser.args[j], *greater.args[j + 1 :])
        links = [_increased(greater, middle, pairs), _increased(middle, lesser, pairs)]
        return {"rule": "chain", "through": middle, "parts": links}
    moving = range(len(greater.args)) if greater.op == "+" else differing
    return {"rule": "monotone", "parts": [_increased(greater.args[j], lesser.args[j], pairs) for j in moving]}


@cache
def ceiling(tower: Tower) -> Proved:
    """z·G(z) ≥ p, for z ≥ w·y_d and z·h ≥ p. The tower is a general one, as below."""
    levels, ceilings = tower.levels(Y), tower.ceilings(z)
    floor = fact(z, ">=", tower.w * levels[-1])
    curvature = fact(z * tower.h(levels), ">=", p)
    domain = _domain(tower, {Y: _POSITIVE, z: _POSITIVE, p: Range()}, floor, curvature)
    if tower.may_vanish:
        E = tower.terms[0][1]
        powers = fact((z / Y) ** E, ">=", tower.w**E)
        raised = {"rule": "monotone", "parts": [by_terms([floor.margin, 1 / Y])]}
        rest = by_terms([curvature.margin, tower.G(z)], [powers.margin, z * (Y / z) ** E])
        return establish(Statement(fact(z, ">=", p * tower.G(z)), domain), given([(powers, raised)], rest))
    goal = fact(z * tower.G(z), ">=", p)
    increased = _increased(goal.left, curvature.left, list(zip(ceilings, levels, strict=True)))
    proof: Step = {"rule": "chain", "through": curvature.left, "parts": [increased]}
    for j, k in enumerate(tower.rates):
        at = {"y": levels[j], "z": ceilings[j + 1], "k": k}
        step: Step = {"rule": "lemma", "name": "tower", "at": at}
        undefined = len({each for each in at.values() if not each.is_plain})
        proof = {**step, "parts": [*[None] * (undefined + 2), proof]}
    top = fact(ceilings[-1], ">=", levels[-1]), by_terms([floor.margin, 1 / tower.w])
    return establish(Statement(goal, domain), given([top], proof))


@cache
def slow_rise(tower: Tower) -> tuple[Proved, ...]:
    """At z = b + 4x, from x = c/2 on: G is positive, G rises, and G/z falls."""
    w, least, low, high = tower.w, b + 2 * c, b + 4 * x, b + 4 * y
    floor = [fact(least / w, ">=", 1)] if tower.rates else []
    slow = [fact(tower.room(least), ">=", tower.elasticity(E)) for _, E in tower.terms]
    ranges = {b: _POSITIVE, c: _POSITIVE, x: Range(c / 2, lo_closed=True), y: Range(x, lo_closed=True)}
    domain = _domain(tower, ranges, *floor, *slow)
    if tower.may_vanish:
        return _slow_fall(tower, domain)
    beyond = [
        (fact(low / w, ">=", least / w), by_terms([4 / w, x - c / 2])),
        (fact(high / w, ">=", least / w), by_terms([4 / w, x - c / 2], [4 / w, y - x])),
    ]
    at_x, at_y = (beyond[:1], beyond[1:]) if tower.rates else ([], [])

    def by_slope(goal: Fact, slope: Proof) -> Proved:
        parts = [None, given(at_y, slope), given(at_y, None)]
        proof = given(at_x, {"rule": "rises", "variable": "y", "end": "lo", "parts": parts})
        return establish(Statement(goal, domain), proof)

    logs = fact(build("log", high / w), ">=", build("log", least / w))
    falling = given(
        [(logs, {"rule": "monotone"})] if tower.rates else [], by_terms(*_slack(tower, least, high))
    )
    return (
        establish(Statement(fact(tower.G(low), ">"), domain), given(at_x, None)),
        by_slope(fact(tower.G(high), ">=", tower.G(low)), None),
        by_slope(fact(tower.G(low) / low, ">=", tower.G(high) / high), falling),
    )


def _slow_fall(tower: Tower, domain: Domain) -> tuple[Proved, ...]:
    """The same three for 1/G, where w may vanish."""
    ((C, E),), low, high = tower.terms, b + 4 * x, b + 4 * y

    def by_power(goal: Fact, exponent: Term, factor: Term) -> Proved:
        powers = fact(high**exponent, ">=", low**exponent)
        raised = {"rule": "monotone", "parts": [by_terms([constant(4), y - x])]}
        proof = given([(powers, raised)], by_terms([tower.w**E / C, factor, powers.margin]))
        return establish(Statement(goal, domain), proof)

    return (
        establish(Statement(fact(tower.G(low), ">="), domain), None),
        by_power(fact(tower.G(low), ">=", tower.G(high)), E, 1 / (low * high) ** E),
        by_power(fact(high * tower.G(high), ">=", low * tower.G(low)), 1 - E, ONE),
    )


def _slack(tower: Tower, least: Term, z: Term) -> Iterator[list[Term]]:
    """The products that add up to −4·(G/z)′. A term T of G gives 4T/z²·(room − elasticity)/room."""
    V = tower.ceilings(z)
    for C, E in tower.terms:
        share = build("*", 4 / z**2, C, power(V[0], E), *V[1:-1], 1 / tower.room(z))
        yield [share, tower.room(least) - tower.elasticity(E)]
        if tower.rates:
            yield [share, build("log", z / tower.w) - build("log", least / tower.w)]
        for j, k in enumerate(tower.rates[:-1]):  # what is lost by taking V_j as 1
            below = replace(tower, rates=tower.rates[: j + 1]).elasticity(E, V)
            yield [share, below / (k * V[j]), V[j] - 1, *(1 / later for later in tower.rates[j + 1 : -1])]


def _resolved(kink: str, a: str, b: str, first: Proof = None, second: Proof = None) -> Step:
    """With a for the `kink` min(a, b) or max(a, b), and then with b."""

    def case(value: str, other: str, proof: Proof) -> Step:
        rewritten = {"rule": "rewrite", "term": f"{kink}({a}, {b})", "by": value, "parts": [None, proof]}
        at = {"a": value, "b": other} if kink == "min" else {"a": other, "b": value}
        values = [None] * sum(not text.isalpha() for text in at.values())
        return {"rule": "lemma", "name": "extremes", "part": 2, "at": at, "parts": [*values, None, rewritten]}

    order = f"{a} <= {b}" if kink == "min" else f"{a} >= {b}"
    return {"rule": "cases", "fact": order, "parts": [None, case(a, b, first), case(b, a, second)]}


def _extreme(kink: str, a: str, b: str, then: Proof) -> Step:
    """With the facts that compare the minimum or the maximum with a and b."""
    values = [None] * sum(not text.isalpha() for text in (a, b))
    step = {"rule": "lemma", "name": "extremes", "part": int(kink == "max"), "at": {"a": a, "b": b}}
    return {**step, "parts": [*values, then]}


_MONOTONE, _INVERTED = {"rule": "monotone"}, {"rule": "monotone", "sign": -1}
_LEAST, _GREATEST = "min(h, b)", "max(1/h, b)"
# In the lines on two functions, one has the values g at x and h at y, and the other has a and b.
_ARITHMETIC: dict[str, tuple[str, Proof]] = {
    "least": ("z*min(g, a) >= p for z*g >= p, z*a >= p", _resolved("min", "g", "a")),
    "least rises": ("min(h, b) >= min(g, a) for h >= g, b >= a", _MONOTONE),
    "least is slow": (
        "min(g, a)/x >= min(h, b)/y for x > 0, y > 0, g/x >= h/y, a/x >= b/y",
        _extreme(
            "min",
            "h",
            "b",
            _resolved(
                "min",
                "g",
                "a",
                by_terms(["g/x - h/y"], [f"h - {_LEAST}", "1/y"]),
                by_terms(["a/x - b/y"], [f"b - {_LEAST}", "1/y"]),
            ),
        ),
    ),
    # The same, where the second function is given by its reciprocal, which may be 0.
    "vanishing": (
        "z*(1/max(1/g, a)) >= p for g > 0, z*g >= p, z >= p*a",
        _resolved("max", "1/g", "a", by_terms(["z*g - p"]), by_terms(["z - p*a", "1/a"])),
    ),
    "vanishing rises": (
        "1/max(1/h, b) >= 1/max(1/g, a) for g > 0, h >= g, a >= b",
        {**_INVERTED, "parts": [{**_MONOTONE, "parts": [_INVERTED]}]},
    ),
    "vanishing is slow": (
        "(1/max(1/g, a))/x >= (1/max(1/h, b))/y for x > 0, y > 0, g > 0, h > 0, g/x >= h/y, y*b >= x*a",
        given(
            [
                (
                    f"y*{_GREATEST} >= x*max(1/g, a)",
                    _extreme(
                        "max",
                        "1/h",
                        "b",
                        _resolved(
                            "max",
                            "1/g",
                            "a",
                            by_terms(["g/x - h/y", "x*y/(g*h)"], [f"{_GREATEST} - 1/h", "y"]),
                            by_terms(["y*b - x*a"], [f"{_GREATEST} - b", "y"]),
                        ),
                    ),
                )
            ],
            by_terms([f"y*{_GREATEST} - x*max(1/g, a)", f"1/(x*y*{_GREATEST}*max(1/g, a))"]),
        ),
    ),
    # With k for κ and d for δ: how far a step can move a coordinate.
    "reach": (
        "2*alpha*sqrt(1 + 2*k)*d <= 1/(2*g)"
        " for k >= 0, d >= 0, b > 0, g > 0, alpha <= 1/((1 + 2*k)*(b + 4*d)*g)",
        by_terms(
            ["1/((1 + 2*k)*(b + 4*d)*g) - alpha", "2*sqrt(1 + 2*k)*d"],
            ["(sqrt(1 + 2*k) - 1)*(b + 4*d) + b", "1/(2*sqrt(1 + 2*k)*(b + 4*d)*g)"],
        ),
    ),
    "reciprocal": (
        "1/(r*p) >= 1/(r*z*g) for r > 0, p > 0, z > 0, g > 0, z*g >= p",
        by_terms(["z*g - p", "1/(r*p*z*g)"]),
    ),
    # x²/(z·G) is the product of (x/z)² and z/G, which both rise.
    "decrease": (
        "y^2/((b + 4*y)*h) >= x^2/((b + 4*x)*g)"
        " for b > 0, x > 0, y >= x, g > 0, h > 0, g/(b + 4*x) >= h/(b + 4*y)",
        by_terms(
            ["g/(b + 4*x) - h/(b + 4*y)", "x^2/((b + 4*x)*g)*(b + 4*y)/h"],
            ["y - x", "b*(y/(b + 4*y) + x/(b + 4*x))/((b + 4*x)*h)"],
        ),
    ),
}


@cache
def arithmetic(name: str) -> Proved:
    line, proof = _ARITHMETIC[name]
    return establish(Claim(line).statements[0], proof)
