"""The evaluator against closed forms and mpmath."""

import mpmath
import pytest
from flint import arb, ctx, fmpq
from mpmath import mp

from kernelipm.numeric import PRECISIONS, UNDEFINED, Coordinate, Sample, exact_text, rough_text
from kernelipm.numeric.second_opinion import MpmathInterval
from kernelipm.verify import ZERO, Domain, Range, Scope, constant, read_kernel
from kernelipm.verify.terms import FUNCTIONS

LOG = read_kernel("psi", "(t^2 - 1)/2 - log(t)")
LOG_BY_SLOPE = read_kernel("dpsi", "t - 1/t")
TOWER = read_kernel("dpsi", "t - exp(exp(1/t - 1) - 1)")


def term(text, kernel=None):
    return Scope({}, kernel, ()).term(text)


def value(text, kernel=None):
    return Sample({}).value(term(text, kernel), accuracy=40, precisions=PRECISIONS)


def agree(found, expected):
    return found.rel_accuracy_bits() >= 40 and abs(found / expected - 1) < 1e-11


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_in_both_arithmetics(name):
    expected = float(getattr(mpmath, "fabs" if name == "abs" else name)(mp.mpf(7) / 3))
    assert agree(value(f"{name}(7/3)"), expected)
    ratio = Sample({}).ball(term(f"10^12*abs({name}(7/3)/({expected!r}) - 1)"), number=MpmathInterval)
    assert ratio < 1


@pytest.mark.parametrize(
    "text",
    [
        "log(0)",
        "0/0",
        "sqrt(-1)",
        "(-8)^(1/3)",
        "0^0",
        "cot(0)",
        "0*psi(-1)",
        "rho(-1)",
        "provided(1, log(-1))",
    ],
)
def test_what_has_no_value_is_undefined(text):
    assert value(text, LOG) is UNDEFINED


@pytest.mark.parametrize("text", ["exp(exp(exp(exp(9))))", "limit(1/x, x, oo)", "integral(1/x, x, -1, 1)"])
def test_what_is_out_of_reach_is_not_called_undefined(text):
    assert not value(text).is_finite() and value(text) is not UNDEFINED


def test_precision_rises_where_terms_cancel():
    assert agree(value("(exp(1e-200) - 1 - 1e-200)*1e400"), 0.5)


@pytest.mark.parametrize("kernel", [LOG, LOG_BY_SLOPE])
@pytest.mark.parametrize("s", ["1e-120", "1e-9", "0.3", "1e8", "1e200"])
def test_the_inverses_of_the_logarithmic_kernel(kernel, s):
    with mp.workdps(500):
        x = mp.mpf(s)
        rho, varrho = mp.sqrt(x * x + 1) - x, mp.sqrt(-mp.lambertw(-mp.exp(-2 * x - 1), -1).real)
        expected = [float(mp.log(t)) for t in (rho, varrho)]
    assert agree(value(f"log(rho({s}))", kernel), expected[0])
    assert agree(value(f"log(varrho({s}))", kernel), expected[1])


@pytest.mark.parametrize("t", ["0.25", "0.999", "3", "1e9"])
def test_psi_as_an_integral(t):
    with mp.workdps(30):
        cuts = [mp.mpf(t) ** (k / mp.mpf(40)) for k in range(41)]
        expected = mp.quad(lambda x: x - mp.exp(mp.exp(1 / x - 1) - 1), cuts)
    assert agree(value(f"psi({t})", TOWER), float(expected))


def test_integrands_with_corners():
    assert agree(value("integral(abs(x), x, -1, 2)"), 2.5)
    assert agree(value("integral(max(x, 1), x, 0, 3)"), 5)
    assert agree(value("integral(sqrt(x), x, 0, 9)"), 18)
    assert not value("integral(sqrt(x), x, -1, 9)").is_finite()


def test_a_narrow_peak_is_not_stepped_over():
    assert agree(value("integral(exp(-1e6*(x - 21)^2), x, 1, 50)"), float(mp.sqrt(mp.pi) / 1000))


@pytest.mark.parametrize("cone", [False, True])
def test_vectors_count_their_repeats(cone):
    domain = Domain({"n": Range()}, (), LOG, vectors=True, cone=cone)
    coordinates = [Coordinate(constant(2), constant(-1), 3), Coordinate(constant(1), ZERO, 10**6)]
    sample = Sample({"n": constant(10**6 + 3)}, coordinates)
    # At v = 2, d_s = −3/2 + 1; so a full step leads to √(1·3/2).
    expected = {"delta(v)": 27**0.5 / 4, "dx_ds": 1.5, "f(1)": 3 * (0.25 - 1.5 + mp.log(2 / 1.5**0.5))}
    for text, number in expected.items():
        assert agree(sample.value(domain.term(text)), float(number))


def test_numbers_as_text():
    numbers = [fmpq(1, 3), fmpq(-5, 4), fmpq(1, 10**9), fmpq(1200), fmpq(0)]
    assert list(map(exact_text, numbers)) == ["1/3", "-1.25", "1e-9", "1200", "0"]
    with ctx.workprec(128):
        balls = [arb.pi(), -arb("0.99999999"), arb(10**9).exp(), arb(2)]
        assert [rough_text(x, 4) for x in balls] == ["3.142", "-1", "8.003e434294481", "2"]
