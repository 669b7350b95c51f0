"""From an argument to the count, as a chain of established statements.

The growth term gives δ against Ψ, and Ψ₀. The envelopes give a function G with ψ″ ≤ z·G(z) at z = b − ψ′,
and so a closed-form step. The lemma step_count joins the two.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from itertools import accumulate

from sympy import Expr, Mul

from kernelipm.kernel import t
from kernelipm.proof import FAILURES, Script, by_terms, term_of
from kernelipm.theory import towers
from kernelipm.theory.argument import Argument, Envelope, Growth, Level
from kernelipm.theory.derivation import FROM_ONE, FROM_TWO, UP_TO_ONE, Derivation, T
from kernelipm.theory.towers import Tower, power
from kernelipm.verify import (
    HALF,
    ONE,
    ZERO,
    Fact,
    N,
    Proved,
    Range,
    Step,
    Term,
    build,
    fact,
    variable,
)

THETA, TAU = variable("theta"), variable("tau")
SETTING = {N: Range(), THETA: Range(ZERO, ONE), TAU: FROM_ONE}

Inequality = tuple[Fact, Range | None]  # with the range of t, if it has t
Function = Callable[[Term], Term]

least = partial(build, "min")


def _constants(growth: Growth) -> dict[str, Term]:
    given = {"a": growth.a, "p": growth.p, "L": growth.L, "B": growth.slope}
    return {name: term_of(value) for name, value in given.items() if value is not None}


def growth_inequality(derivation: Derivation, growth: Growth, name: str) -> Inequality:
    where: Range | None
    if growth.fast:
        text, where = {
            "floor": ("psi''(t) >= a*t^(p - 1)", FROM_ONE),
            "inner floor": ("psi''(t) >= a", UP_TO_ONE),
            "curvature": ("psi''(t) <= L*t^(p - 1)", FROM_ONE),
            "slope": ("psi'(t) <= B*t^p", FROM_ONE),
        }[name]
    else:
        text, where = {
            "floor": ("psi''(t) >= a", FROM_ONE) if growth.quadratic else ("psi'(t) >= a*t^p", FROM_TWO),
            "curvature": ("psi''(1) <= L", None),
            "slope": ("psi'(t) <= B*t^p", FROM_ONE),
        }[name]
    return derivation.fact(text, **_constants(growth)), where


def _growth_lemma(growth: Growth) -> tuple[str, dict[str, Term]]:
    """Its name, and the constants that all its lines have."""
    values = _constants(growth)
    if growth.quadratic:
        return "quadratic_growth", {"a": values["a"]}
    return "fast_growth" if growth.fast else "slow_growth", {"a": values["a"], "p": values["p"]}


def gradient_constants(growth: Growth) -> tuple[Term, Term]:
    """The c and σ with 2δ ≥ c·Ψ^σ where Ψ ≥ 1."""
    a, p = term_of(growth.a), term_of(growth.p)
    if growth.quadratic or growth.fast:
        return term_of(growth.c), HALF
    return a if growth.c == growth.a else least(a, build("sqrt", a)), p / (1 + p)


def prove_gradient(derivation: Derivation, growth: Growth) -> Proved:
    c, sigma = gradient_constants(growth)
    goal = derivation.fact("2*delta(v) >= c*Psi(v)^sigma", c=c, sigma=sigma)
    name, at = _growth_lemma(growth)

    def prove(script: Script) -> Step:
        script = derivation.knowing(script, fact(at["a"], ">")).lemma(name, 0, **at)
        own = script.domain.facts[-1].right
        if growth.quadratic or growth.fast or own is goal.right:
            return script.closed()
        rest = [least(at["a"], build("sqrt", at["a"])) - c, derivation.scope(s=sigma).term("Psi(v)^s")]
        return script.closed(by_terms([goal.left - own], rest))

    return derivation.state(goal, derivation.domain({N: Range()}, derivation.fact("Psi(v) >= 1")), prove)


def _updates(growth: Growth) -> list[tuple[str, int, dict[str, Term]]]:
    """The lines of the table that bound Ψ after an update, each with its values."""
    values, (name, at) = _constants(growth), _growth_lemma(growth)
    setting = {"theta": THETA, "tau": TAU}
    by_curvature = {**setting, "L": values["L"]}
    found = [(name, 1, at | by_curvature) if growth.fast else ("concave_update", 0, by_curvature)]
    if "B" in values:
        found.append((name, 2 if growth.quadratic or growth.fast else 3, {**setting, **at, "B": values["B"]}))
    return found


def update_bounds(derivation: Derivation, growth: Growth) -> list[Term]:
    """Ψ₀ is the least of them."""
    return [derivation.conclusion(name, part, at) for name, part, at in _updates(growth)]


def prove_update(derivation: Derivation, growth: Growth) -> Proved:
    bounds = update_bounds(derivation, growth)
    goal = derivation.fact("Psi(v/sqrt(1 - theta)) <= Psi_0", theta=THETA, Psi_0=reduce(least, bounds))

    def prove(script: Script) -> Step:
        for name, part, at in _updates(growth):
            script = script.lemma(name, part, **at)
        return below_least(script, bounds, goal.right).closed()

    before = derivation.fact("Psi(v) <= tau", tau=TAU)
    return derivation.state(goal, derivation.domain(SETTING, before), prove)


def below_least(script: Script, bounds: list[Term], x: Term) -> Script:
    """With the fact that x is at most the least of the bounds, as it is at most each."""
    for earlier, bound in zip(accumulate(bounds, least), bounds[1:], strict=False):
        script = script.cite(towers.arithmetic("least"), {"z": ONE, "g": earlier, "a": bound, "p": x})
    return script


def _power(envelope: Envelope, exponent: Expr) -> Term:
    return (
        power(T, term_of(-exponent)) if envelope.y == 1 / t else power(term_of(envelope.y), term_of(exponent))
    )


def tower_of(envelope: Envelope) -> Tower:
    terms = tuple((term_of(C), term_of(envelope.exponent(e))) for C, e in envelope.terms)
    return Tower(term_of(envelope.w), tuple(map(term_of, envelope.rates)), terms, envelope.faint)


def floor_of(envelope: Envelope) -> Term:
    """m = w·y_d."""
    tower = tower_of(envelope)
    return tower.w * tower.levels(_power(envelope, envelope.r))[-1]


def ceiling_of(envelope: Envelope) -> Term:
    """h, with its powers of y as a reader would write them."""
    powers = build("+", *(term_of(C) * _power(envelope, e) for C, e in envelope.terms))
    return build("*", powers, *tower_of(envelope).levels(_power(envelope, envelope.r))[1:-1])


def _up_to_one(envelope: Envelope) -> Range:
    return Range(term_of(envelope.start), ONE, envelope.start != 0, True)


def floor_inequality(derivation: Derivation, b: Expr, envelope: Envelope) -> Inequality:
    return derivation.fact("b - psi'(t) >= m", b=term_of(b), m=floor_of(envelope)), _up_to_one(envelope)


def ceiling_inequality(derivation: Derivation, b: Expr, envelope: Envelope) -> Inequality:
    goal = derivation.fact("psi''(t) <= (b - psi'(t))*h", b=term_of(b), h=ceiling_of(envelope))
    return goal, _up_to_one(envelope)


def beyond_inequality(derivation: Derivation, b: Expr, envelope: Envelope) -> Inequality:
    """For an envelope whose last term is a constant."""
    C = term_of(envelope.terms[-1][0])
    return derivation.fact("psi''(t) <= (b + psi'(t))*C", b=term_of(b), C=C), FROM_ONE


def height_inequalities(derivation: Derivation, level: Level) -> list[Fact]:
    values = {"c": term_of(level.edge), "h": height_of(level)}
    return [derivation.fact(text, **values) for text in ("c <= 1", "psi(c) >= h")]


def height_of(level: Level) -> Term:
    return build("exp", (term_of(level.parameter) - term_of(level.least)) / term_of(level.rate))


def _majorants(argument: Argument, z: Term) -> list[Term]:
    """G(z) by the first envelope, by the first two, and so on."""
    first, *others = map(tower_of, argument.envelopes)
    return list(accumulate(others, lambda earlier, tower: tower.joined(earlier, z), initial=first.G(z)))


def majorant(argument: Argument) -> Function:
    """G, the least of those of the envelopes."""
    return lambda z: _majorants(argument, z)[-1]


def _joining(tower: Tower, what: str = "") -> Proved:
    return towers.arithmetic(("vanishing" if tower.may_vanish else "least") + what)


def prove_majorant(derivation: Derivation, argument: Argument) -> None:
    """That G > 0 rises, and that δ²/(z·G) rises at z = b + 4δ."""
    b, (c, _) = term_of(argument.b), gradient_constants(argument.growth)
    x, y = derivation.variable("x"), derivation.variable("y")  # two values of δ
    low, high, G = b + 4 * x, b + 4 * y, majorant(argument)
    own = list(map(tower_of, argument.envelopes))

    def with_towers(script: Script, part: int, other: Term = y) -> Script:
        script = derivation.knowing(script, fact(b, ">"), fact(c, ">"))
        for tower in own:
            at = {**tower.values, "b": b, "c": c, "x": x, "y": other}
            script = script.cite(towers.slow_rise(tower.general)[part], at)
        return script

    def joined(script: Script, what: str) -> Script:
        earlier = zip(own[1:], _majorants(argument, low), _majorants(argument, high), strict=False)
        for tower, g, h in earlier:
            at = {"g": g, "h": h, "a": tower.G(low), "b": tower.G(high), "x": low, "y": high}
            script = script.cite(_joining(tower, what), at)
        return script

    def rising(script: Script) -> Script:
        script = with_towers(script, 0) if any(tower.may_vanish for tower in own) else script
        return joined(with_towers(script, 1), " rises")

    def decrease(script: Script) -> Step:
        script = script.have(fact(G(low), ">")).have(fact(G(high), ">=", G(low)))
        script = rising(script) if any(tower.may_vanish for tower in own) else script
        script = joined(with_towers(script, 2), " is slow")
        at = {"b": b, "x": x, "y": y, "g": G(low), "h": G(high)}
        return script.cite(towers.arithmetic("decrease"), at).closed()

    one = {x: Range(c / 2, lo_closed=True)}
    two = derivation.domain({**one, y: Range(x, lo_closed=True)})
    derivation.state(
        fact(G(low), ">"), derivation.domain(one), lambda script: with_towers(script, 0, x).closed()
    )
    derivation.state(fact(G(high), ">=", G(low)), two, lambda script: rising(script).closed())
    derivation.state(fact(y**2 / (high * G(high)), ">=", x**2 / (low * G(low))), two, decrease)


def with_ceiling(derivation: Derivation, script: Script, envelope: Envelope, z: Term) -> Script:
    """With ψ″ ≤ z·G(z), from the facts z ≥ m and z·h ≥ ψ″."""
    tower, Y, curvature = (
        tower_of(envelope),
        _power(envelope, envelope.r),
        derivation.scope().term("psi''(t)"),
    )
    if envelope.y not in (1, 1 / t):
        script = script.cite(derivation.on_range(fact(term_of(envelope.y), ">"), UP_TO_ONE), {})
    for factor in Mul.make_args(envelope.y):  # the laws of powers need the sign of each
        if not factor.has(t) and factor.free_symbols:
            with suppress(*FAILURES):
                script = derivation.knowing(script, fact(term_of(factor.as_base_exp()[0]), ">"))
    script = derivation.knowing(script, fact(tower.w, ">=" if tower.may_vanish else ">"))
    if not script.domain.known.shows(fact(z, ">")):
        script = script.have(
            fact(z, ">"), {"rule": "chain", "through": floor_of(envelope), "strict": "second"}
        )
    if (in_Y := z * tower.h(tower.levels(Y))) is not (in_y := z * ceiling_of(envelope)):
        script = script.have(fact(in_Y, ">=", curvature), {"rule": "chain", "through": in_y})
    return script.cite(towers.ceiling(tower.general), {**tower.values, "Y": Y, "z": z, "p": curvature})


def prove_curvature(derivation: Derivation, argument: Argument) -> Proved:
    """That ψ″ ≤ z·G(z) at z = b − ψ′, for t ≤ 1."""
    scope = derivation.scope(b=term_of(argument.b))
    z, curvature = scope.term("b - psi'(t)"), scope.term("psi''(t)")
    majorants = _majorants(argument, z)

    def prove(script: Script) -> Step:
        for envelope, earlier in zip(argument.envelopes, [None, *majorants], strict=False):
            for inequality in (floor_inequality, ceiling_inequality):
                script = script.have(inequality(derivation, argument.b, envelope)[0])
            script, tower = with_ceiling(derivation, script, envelope, z), tower_of(envelope)
            if earlier:
                script = script.cite(_joining(tower), {"z": z, "g": earlier, "a": tower.G(z), "p": curvature})
        return script.closed()

    goal = fact(z * majorants[-1], ">=", curvature)
    return derivation.state(goal, derivation.domain({T: UP_TO_ONE}), prove)
