import pytest
import sympy
from sympy import Interval, Rational, Rel, atan, cos, cot, coth, exp, log, oo, pi, sin, sinh, sqrt, tan

from kernelipm.errors import InputError
from kernelipm.kernel import load_kernel, t
from kernelipm.proof import check, ranges_of
from kernelipm.proof.ranges import number_text

x, q = sympy.symbols("x q", real=True)
ALL, UNIT = {t: Interval.open(0, oo)}, {t: Interval.Lopen(0, 1)}


def finding(lhs, relation, rhs, over=None, **options):
    return check(Rel(lhs, rhs, relation, evaluate=False), over, **options)


@pytest.mark.parametrize(
    ("lhs", "relation", "rhs", "over"),
    [
        (log(t), "<=", t - 1, ALL),
        (exp(x), ">=", 1 + x, {x: Interval(-oo, oo)}),
        (t**5 * exp(-t), "<", 22, ALL),
        (log(t) ** 2, "<", 3 * sqrt(t), {t: Interval(1, oo)}),
        (sin(t), "<", t, ALL),
        (log(1 + x), ">=", x - x**2 / 2, {x: Interval(0, oo)}),
        (coth(t), ">", 1 / t, ALL),
        (t**q, "<=", t, {**UNIT, q: Interval(1, oo)}),
        (sqrt(t * x), "<=", (t + x) / 2, {t: Interval(1, 2), x: Interval(t + 1, 4)}),
        (q / t, "<", log(1 + exp(q / t)), {**ALL, q: Interval(1, oo)}),
        (sympy.Abs(t - 2), ">=", 2 - t, UNIT),
        (coth(t) ** 2 - 1, "==", 1 / sinh(t) ** 2, ALL),
        (1 + tan(pi / (3 + t)) ** 2, "==", 1 / cos(pi / (3 + t)) ** 2, ALL),
        (sin(2 * t), "==", 2 * sin(t) * cos(t), UNIT),
        (atan(t) + atan(1 / t), "==", pi / 2, ALL),
        (8 / (25 * pi), "<", Rational(102, 1000), None),
        (sqrt(2) * sqrt(3 + 2 * sqrt(2)), "<", 4, None),
    ],
)
def test_true_claims_are_proved(lhs, relation, rhs, over):
    assert finding(lhs, relation, rhs, over).verdict == "proved"


def test_claims_on_an_integral():
    kernel = load_kernel("amini2005")
    psi, over = kernel.expression(0), {**ALL, **ranges_of(kernel)}
    assert finding(psi, ">=", (t - 1) ** 2 / 2, over).verdict == "proved"
    witness = finding(psi, "<=", (t - 1) ** 2 / 2, over).witness
    assert witness.certified
    at_witness = kernel.with_values(q=witness.point["q"]).precise(0, witness.point["t"])
    assert float(witness.lhs) == pytest.approx(float(at_witness), rel=1e-13)


def test_a_witness_has_both_sides_with_enough_digits_to_differ():
    witness = finding(cot(t), "==", cot(t) + Rational(1, 10**30), UNIT).witness
    assert 0 < sympy.Rational(witness.rhs) - sympy.Rational(witness.lhs) < Rational(2, 10**30)


def test_without_work_a_claim_is_sampled_and_cancellation_refutes_nothing():
    result = finding((coth(t) ** 2 - 1) * exp(2 * t), ">", 4 + log(1 + exp(-t)) - exp(-t), ALL, work=0)
    assert (result.verdict, result.witness) == ("sampled", None)
    assert result.points > 50


@pytest.mark.parametrize(
    ("relation", "over", "cause"),
    [
        (t > 0, ALL, "expected a relation"),
        (t > x, ALL, "no range is given for x"),
        (t > 1, {t: Interval(-1, 1)}, "declared positive"),
        (t > 1, {t: Interval(2, 1)}, "not empty"),
    ],
)
def test_bad_input_names_its_cause(relation, over, cause):
    with pytest.raises(InputError, match=cause):
        check(relation, over)


@pytest.mark.parametrize("text", ["0", "-0.00125", "1200", "3.5e-400", "1e5000", "1/3", "0.5"])
def test_exact_numbers_read_back(text):
    mantissa, _, exponent = text.partition("e")
    assert number_text(Rational(mantissa) * Rational(10) ** int(exponent or 0)) == text
