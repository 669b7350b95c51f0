"""Inputs that invite a wrong verdict: unknown signs, half-understood forms, witnesses outside the domain."""

import random

import pytest
import sympy
from sympy import Abs, Float, Integral, Interval, Max, Min, Rational, Rel, atan, coth, exp, log, oo, pi, sqrt

from kernelipm import InputError, audit, kernel_from_formula, load_kernel
from kernelipm.formula import Requirement
from kernelipm.kernel import t
from kernelipm.proof import check
from kernelipm.proof.ranges import SymbolicRange

x, s, u = sympy.symbols("x s u", real=True)
ALL = {t: Interval.open(0, oo)}
LOG = "(t^2 - 1)/2 - log(t)"
MACHIN = atan(Rational(1, 2)) + atan(Rational(1, 3)) - pi / 4
UNKNOWN = sympy.cos(pi / 7) * 2 * sympy.sin(pi / 7) - sympy.sin(2 * pi / 7) + exp(-exp(exp(exp(5))))


def finding(lhs, relation, rhs, over=None, **options):
    return check(Rel(lhs, rhs, relation, evaluate=False), over, **{"work": 0.2} | options)


def closed(lower, upper):
    return SymbolicRange(sympy.S(lower), sympy.S(upper), True, True)


@pytest.mark.parametrize(
    ("relation", "lower", "upper"),
    [(">", 1 - coth(10000), 1), (">", MACHIN, 1), ("<", -1, exp(exp(exp(10)))), ("<", -1, -MACHIN)],
)
def test_an_end_that_is_hard_to_sign_does_not_hide_zero(relation, lower, upper):
    assert finding(x, relation, 0, {x: closed(lower, upper)}).verdict in ("refuted", "undecided")


@pytest.mark.parametrize("seed", range(6))
def test_an_end_of_unknown_sign_is_never_taken_as_zero(seed):
    draw = random.Random(seed)
    tiny, edge = draw.choice([UNKNOWN, coth(10**9) - 1, exp(-exp(exp(20)))]), seed % 2
    over = {x: closed(edge - tiny, 3)}
    assert finding(x, ">=", edge, over, work=0.02).verdict != "proved"
    assert finding(x, ">", edge - Rational(1, draw.randint(2, 99)), over, work=0.02).verdict != "refuted"


def test_an_integral_of_an_integral():
    psi = load_kernel("exponential_integral").expression(0)
    assert float(finding(Integral(psi, (t, 1, t)), ">=", 0, ALL).witness.point["t"]) < 1
    assert finding(Integral(1, (u, 1, t), (t, 1, t)), "==", (t - 1) ** 2 / 2, ALL, work=1).verdict == "proved"


@pytest.mark.parametrize("seed", range(4))
def test_nested_integrals_agree_with_their_antiderivatives(seed):
    draw = random.Random(seed)
    f, (a, b) = draw.randint(1, 5) * u ** draw.randint(0, 3) + 1, (draw.randint(0, 3) for _ in range(2))
    nested = Integral(draw.randint(1, 2) * Integral(f, (u, a, s)), (s, b, t))
    over = {t: Interval(1, 4)}
    assert finding(nested, "==", nested.doit(), over).verdict in ("proved", "sampled")
    assert finding(nested, "==", nested.doit() + (t - 1) / 10**9, over).verdict == "refuted"


@pytest.mark.parametrize("seed", range(4))
def test_a_peak_that_quadrature_steps_over_refutes_nothing(seed):
    place = Rational(random.Random(seed).randint(110, 190) if seed else 137, 100)
    peak = exp(-((3000 * (u - place)) ** 2)) if seed % 2 else Max(0, 1 - 1000 * Abs(u - place))
    found = finding(Integral(peak, (u, 1, t)), ">", Rational(1, 10000), {t: Interval(2, 2)})
    assert found.verdict != "refuted"


def test_a_violation_under_a_jump_is_not_passed_over():
    found = finding(Integral(sympy.sign(u - 5), (u, 1, t)), ">", 0, {t: Interval(2, 2)})
    assert found.verdict in ("refuted", "undecided")


def test_an_integrand_has_its_own_domain():
    over = {t: Interval(3, 4)}
    pole = 1 / (t - 2) ** 2
    assert "undefined" in finding(pole + Integral(pole, (t, 1, t)), ">", -99, over).reason
    assert (
        finding(Integral(1 / (2 * u - 1), (u, 1, t)), ">", 0, {t: Interval.Lopen(1, 4)}).verdict == "proved"
    )
    assert finding(Integral(u, (u, 0, t)), ">=", Rational(9, 2), over).verdict in ("proved", "sampled")
    # (t − 1)·∫ tends to −1, not to 0, at the open end.
    ends = (t - 1) * Integral(1 / (u - 1) ** 2, (u, 2, t))
    assert finding(ends, ">", 0, {t: Interval.open(1, 2)}).verdict == "refuted"


@pytest.mark.parametrize(
    ("lhs", "relation", "rhs", "verdict"),
    [
        (Float("3.14159265358979324", 30), "<", pi, "refuted"),
        (Float("3.14159265358979323", 30), "<", pi, "proved"),
        (Float("1e-400"), ">", 0, "proved"),
        (Float(0.1), "==", Rational(1, 10), "proved"),
        (Abs(log(1 + Rational(1, 10**10)) - Rational(1, 10**11), evaluate=False), ">", 0, "proved"),
    ],
)
def test_constants_keep_their_digits(lhs, relation, rhs, verdict):
    assert finding(lhs, relation, rhs).verdict == verdict


@pytest.mark.parametrize("seed", range(6))
def test_a_fixed_value_is_not_signed_by_two_digits(seed):
    small = Rational(1, 10 ** random.Random(seed).randint(8, 30))
    gap = log(1 + x) - small / 10
    side = [Abs(gap), Max(log(1 + x), small / 10) - small / 10, -Min(-gap, 0)][seed % 3]
    over = {x: closed(small, small)}
    assert [finding(side, relation, 0, over).verdict for relation in (">", "<=")] == ["proved", "refuted"]


def test_an_unused_variable_still_restricts_the_others():
    assert finding(t, "<=", 1, {**ALL, s: Interval(t, 1)}).verdict == "proved"
    assert finding(t, "<", 1, {**ALL, s: Interval.Ropen(t, 1)}).verdict == "proved"
    assert finding(t, "<", 1, {**ALL, s: Interval(t, 1)}).witness.point == {"t": "1", "s": "1"}


@pytest.mark.parametrize("seed", [1, 3])
def test_a_witness_lies_in_the_domain(seed):
    draw = random.Random(seed)
    end, limit = draw.choice([t**2, exp(t) - 1, t**3 + t]), draw.randint(2, 9)
    over = {**ALL, s: Interval(end, limit)}
    assert finding(end, "<=", limit, over, work=0.02).verdict in ("proved", "sampled")
    point = {name: sympy.S(value) for name, value in finding(t, "<", 0.3, over).witness.point.items()}
    assert end.subs(t, point["t"]) <= point["s"] <= limit


def test_a_witness_gives_a_value_to_what_has_cancelled():
    found = finding(
        t, ">", 1, {**ALL, x: Interval(0, 1)}, requirements=iter([Requirement(2 * x - 1, "nonzero")])
    )
    assert found.witness.point["x"] != "0.5"


def test_a_symbol_is_not_positive_outside_its_range():
    y, k = sympy.Symbol("y", positive=True), sympy.Symbol("k", integer=True)
    over = {x: Interval(-2, -1), y: Interval(x, 0), s: closed(2, 2)}
    assert finding(sqrt(y**s + 0 * x), "<=", 0, over).verdict != "proved"
    assert finding(k**2, ">=", k, {k: Interval(0, 5)}).verdict != "refuted"


def test_forms_that_are_known_get_a_verdict():
    assert finding(Max(t, 1 / t, t**2 - 3), ">", 2, ALL).verdict == "refuted"
    assert finding(Integral(1 / t, (t, 1, t)), ">", 0.69, {t: Interval(2, 2)}).verdict == "proved"
    assert finding(2**x, ">", 1, {x: closed(10**30, 10**30)}).verdict == "proved"
    assert finding(sympy.asinh(t), "<", t, ALL, work=1).verdict == "proved"
    assert finding(sympy.sech(t), "<", sympy.csch(t), ALL).verdict == "proved"


@pytest.mark.parametrize(
    "name",
    [
        "asin",
        "acos",
        "acot",
        "asinh",
        "acosh",
        "atanh",
        "acoth",
        "asech",
        "acsch",
        "sec",
        "csc",
        "sech",
        "csch",
    ],
)
def test_a_rewritten_function_keeps_its_values(name):
    for point in map(Rational, ("-3", "-0.4", "0.4", "3")):
        value = complex(getattr(sympy, name)(point))
        gap = Abs(getattr(sympy, name)(x) - value.real, evaluate=False)
        assert (finding(gap, "<", 1e-12, {x: closed(point, point)}).verdict == "proved") == (not value.imag)


@pytest.mark.parametrize(
    "side",
    [
        Integral(t, t),
        Integral(exp(-u), (u, 1, oo)),
        Integral(exp(Integral(u, (u, 1, s))), (s, 1, t)),
        Integral(u * s, (u, 1, s), (s, 1, t)),
        sympy.Function("exp")(t),
        sympy.floor(t),
        sympy.Piecewise((t, t < 1), (1, True)),
        sympy.Derivative(t**2, t),
    ],
    ids=str,
)
def test_any_other_form_is_refused(side):
    with pytest.raises(InputError):
        finding(side, ">", 0, ALL)


def test_a_parameter_that_cancels_is_checked_on_its_whole_range():
    parameters = {"p": {"range": "[1 - coth(10000), 1]", "default": 1}}
    result = audit(kernel_from_formula(psi="(t + 1/t - 2)*p/p", parameters=parameters))
    assert (result.eligible, result.at_defaults.eligible) == (False, True)
    assert "p = 0, where p = 0" in result.reason


@pytest.mark.parametrize(
    ("term", "is_kernel"),
    [
        ("sqrt((t - 1)^2)^3", None),
        ("sqrt((t - 3)^2)^3/100 - 8/100 + 12/100*(t - 1)", None),
        ("(t - 1)^2*sqrt((t - 1)^2)*(t + 9)", None),
        ("(t - 1)*sqrt((t - 1)^2)/10", False),
        ("sqrt((t - 1)^2)", False),
    ],
)
def test_a_kernel_needs_two_derivatives_and_eligibility_three(term, is_kernel):
    """The checker has no derivative at a kink, so a formula that is smooth enough there stays undecided."""
    result = audit(kernel_from_formula(psi=f"{LOG} + {term}"), work=0.3)
    assert result.eligible is False
    assert result.is_kernel is is_kernel


@pytest.mark.parametrize(
    ("step", "verdict"),
    [
        ("100*delta", "refuted"),
        ("1/(1 + (1 + 4*delta)^2)", "proved"),
        ("1/(1 + 15.99*delta^2 + 8*delta)", "refuted"),  # the default step is about 1/(16δ² + 3)
        ("-1", "refuted"),
    ],
)
def test_a_closed_form_step_is_held_against_the_default_step(step, verdict, tmp_path):
    (path := tmp_path / "mine.toml").write_text(f'psi = "{LOG}"\nclosed_form_step = "{step}"')
    result = audit(path)
    assert (result.closed_form_step.verdict, result.eligible) == (verdict, True)
    if verdict == "refuted" and "t" in result.closed_form_step.witness.point:
        kernel = load_kernel(path)
        delta = -kernel.precise(1, result.closed_form_step.witness.point["t"]) / 4
        assert delta**2 >= 0.5
        assert sympy.S(step).subs("delta", delta) > 1 / (1 + (2 * delta + (1 + 4 * delta**2) ** 0.5) ** 2)
