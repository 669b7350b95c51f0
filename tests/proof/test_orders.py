import json
import random
from itertools import product

import pytest
from mpmath import mp

from kernelipm.certificate.writing import Certificate
from kernelipm.errors import InputError
from kernelipm.numeric import Sampler
from kernelipm.proof import Prover, as_sympy, settle_limits, settle_order, simplest_order
from kernelipm.verify import Claim, read_kernel, text_of, verify

POWER = read_kernel("psi", "(t^2 - 1)/2 + (t^(1 - q) - 1)/(q - 1)", (("q", "(1, inf)"),))
SCALED_LOG = read_kernel("psi", "((t^2 - 1)/2 - log(t))/p", (("p", "[1, inf)"),))
NO_BARRIER = read_kernel("psi", "(t - 1)^2", ())
ENDS_AT_5 = read_kernel("psi", "(t^2 - 1)/2 - log(t) + 0*log(5 - t)", ())
LARGE = "0 < theta < 1, C >= 1, 1 <= tau <= C*n"
SMALL = "0 < theta < 1, C >= 1, 1/(C*sqrt(n)) <= theta <= C/sqrt(n), 1 <= tau <= C"
UPDATED = "(tau + theta*(sqrt(n) + sqrt(2*tau))^2/(2*(1 - theta)))"
HINGE = (
    f"1 + 2*(1 + (w + 1)^2/w)*log({UPDATED}/tau) + 16*sqrt(2)*(1 + 1/w)*(sqrt({UPDATED}) - sqrt(tau))"
    f" + 16*({UPDATED} - tau)/w"
)


def settled(line, fixed="", kernel=None, grows="n"):
    claim = Claim(line, kernel, grows=grows, fixed=tuple(fixed.split()))
    return (settle_order if claim.is_order else settle_limits)(claim, Prover(kernel, Sampler()))


@pytest.mark.parametrize(
    ("line", "fixed"),
    [
        ("sqrt(n + 1)*log(2*n) = Theta(sqrt(n)*log(n))", ""),
        ("log(n)^5 = O(n^(1/100))", ""),
        ("n - n^2 = O(n^2)", ""),
        ("0 = O(1)", ""),
        ("ceil(sqrt(n))*floor(log(n)) = Theta(sqrt(n)*log(n))", ""),
        ("sqrt(n - 1000) = Theta(sqrt(n))", ""),
        ("log(n) = O(log(n/p)) for p >= 1", "p"),
        ("(2*log(n))^q = O(log(n)^q) for q >= 1", "q"),
        ("max(n, log(n)) = Theta(n + min(n, q)) for q >= 1", ""),
        ("((1 + sqrt(n))^2*sqrt(n))^(1/q) = O(n^(3/(2*q))) for q >= 1", ""),
        ("sqrt(p*n) = O(p + n) for p >= 1", ""),
        ("min((p + q)^(1/p), (p + q)^(1/q)) = O(1) for p >= 1, q >= 1", ""),
        ("(1 + p*log(1 + 1/q))^(q + 1) = O(log(1 + 1/q)^(q + 1)) for 0 <= p <= 1, 0 < q <= 1", ""),
        ("(1 + 2*k)*n = Theta((1 + k)*n) for k >= 0", ""),
        ("q*n^((q + 1)/(2*q)) = O(sqrt(n)*log(n)) for q = log(n)/2", ""),
        ("q*(1 + log(n)/q)^2 = O(q) for q >= log(n)", ""),
        (f"{UPDATED} = O(n + n*theta/(1 - theta)) for {LARGE}", "C"),
        (f"{UPDATED}/theta = O(n) for {SMALL}", "C"),
        (f"max(1, {HINGE}) = O(sqrt(n)) for {LARGE}, tau >= n/C, w = 2*sqrt(n)", "C theta"),
    ],
)
def test_true_orders_are_proved_without_trust(line, fixed):
    found = settled(line, fixed)
    assert found.verdict == "proved" and not found.checked.trusted


@pytest.mark.parametrize(
    "line",
    [
        "n*log(log(n)) = O(n)",
        "n = Theta(n^2)",
        "n^(1/100) = O(log(n)^5)",
        "-n^2 = O(n)",
        "n^(1/q) = O(log(n)) for q >= 1",
        "q*sqrt(n) = O(sqrt(n)) for q = log(n)",
    ],
)
def test_false_orders_are_refuted_without_trust(line):
    found = settled(line)
    assert found.verdict == "refuted" and not found.checked.trusted
    assert found.witness.point["n"] == "1e32"


@pytest.mark.parametrize(
    "line",
    [
        "q*n = O(n) for q >= 1",
        "n = Theta(n/q) for 0 < q < 1",
        "log(n) = O(log(n/q)) for q >= 1",
        "(2*log(n))^q = O(log(n)^q) for q >= 1",
        "q*exp(n) = O(exp(n)) for q >= 1",
    ],
)
def test_a_constant_may_not_depend_on_a_free_variable(line):
    found = settled(line)
    assert found.verdict == "sampled" and "only for each fixed q" in found.reason


@pytest.mark.parametrize(
    "line",
    [
        "((1 + sqrt(n))^2*sqrt(n))^(1/q) = O(n^(3/(2*q))) for q >= 1",
        "max(n, log(n)) - 100 = Theta(n + min(n, q)) for q >= 1",
        "q*n^((q + 1)/(2*q)) = O(sqrt(n)*log(n)) for q = log(n)/2",
        "n*log(log(n)) = O(n)",
        "limit(1/t, t, oo) = 1",
        "1/limit(t, t, oo) = 0",
        "limit(psi(2), q, oo) = 3/2",
    ],
)
def test_the_evidence_survives_a_file(line):
    checked, certificate = settled(line, kernel=POWER if "psi" in line else None).checked, Certificate()
    entry = {"location": "A", **certificate.claim(checked)}
    report = verify(json.loads(json.dumps(certificate.as_json(claims=[entry]))))
    assert report.valid and report.claims[0]["verdict"] == checked.verdict, report.reason


def test_what_only_leading_terms_settle_is_named_as_trusted():
    for line, verdict in (("n^9 = O(cosh(n) - n)", "proved"), ("sinh(n) - n = O(n^9)", "refuted")):
        found = settled(line)
        assert found.verdict == verdict and found.checked.trusted


@pytest.mark.parametrize(
    ("line", "kernel"),
    [
        ("n^2*sqrt(x)^2 = O(n) for x < 0", None),
        ("n*sqrt(5 - n)^2 = O(n^2)", None),
        ("n*integral(sqrt(x - 5)^2, x, 1, 2) = O(n)", None),
        ("n*limit(sin(t), t, oo) = O(n)", None),
        ("n = O(1) for n <= 100", None),
        ("psi(n) = O(n^2)", ENDS_AT_5),
        ("n*rho(2)/rho(2) = O(n)", NO_BARRIER),
        ("rho(n) = O(rho(n))", NO_BARRIER),
        ("limit(sin(t), t, oo) = 0", None),
        ("limit(exp(log(1 - t)), t, oo) = -oo", None),
        ("limit(0*tan(t), t, oo) = 0", None),
        ("limit(log(t) - log(t), t, -1) = 0", None),
        ("limit(t^x, t, oo) = oo for x >= 0", None),
        ("limit(x*t, t, oo) = oo for x >= 0", None),
        ("limit(1/(x*t + 1), t, oo) = 0 for x >= 0", None),
        ("limit(integral(1/(x - 2)^2, x, 1, 3)/t, t, oo) = 0", None),
        ("limit(limit(sin(s), s, oo)/t, t, oo) = 0", None),
        ("limit(1/t, t, limit(s, s, oo)) = 0", None),
        ("limit(1, t, log(-1)) = 1", None),
        ("0*limit(sin(t), t, oo) = 0", None),
        ("exp(-limit(t, t, oo))*limit(t, t, oo) = 0", None),
        ("limit(t, t, oo)/limit(t^2, t, oo) = 1", None),
        ("limit(rho(2)/t, t, oo) = 0", NO_BARRIER),
        ("limit(psi(t), t, oo) = oo", ENDS_AT_5),
        ("limit(psi'(t), t, -1) = 0", POWER),
        ("limit(psi(2), q, 0) = 1/2", POWER),
        ("limit(rho(1), p, oo) = rho(1)", SCALED_LOG),
    ],
)
def test_what_may_be_undefined_is_undecided(line, kernel):
    assert settled(line, kernel=kernel).verdict == "undecided"


@pytest.mark.parametrize(
    ("line", "kernel", "verdict"),
    [
        ("limit(t*log(t), t, 0) = 0", None, "proved"),
        ("limit((1 + x/t)^t, t, oo) = exp(x) for x > 0", None, "proved"),
        ("limit(atan(t), t, -oo) < -1", None, "proved"),
        ("limit(log(t), t, 0) = -oo", None, "proved"),
        ("limit(log(t), t, 0) = oo", None, "refuted"),
        ("limit(t, t, oo) = 5", None, "refuted"),
        ("exp(-limit(t, t, oo)) = x for x > 0", None, "refuted"),
        ("atan(limit(t, t, oo)) > 1", None, "proved"),
        ("limit((1 - t)/(2 + 4*t), t, oo) = 0", None, "refuted"),
        ("limit(psi(t), t, 0) = oo", POWER, "proved"),
        ("limit(psi(2), q, oo) = 3/2", POWER, "proved"),
        ("limit(psi(2), q, oo) = psi(2)", POWER, "refuted"),
        ("limit(psi'(t), q, 2) = t - 1/t^2 for t > 0", POWER, "proved"),
        ("limit(psi(t), q, 1) = (t^2 - 1)/2 - log(t) for t > 1", POWER, "proved"),
    ],
)
def test_limits(line, kernel, verdict):
    assert settled(line, kernel=kernel).verdict == verdict


def test_infinity_is_no_number():
    with pytest.raises(InputError, match="whole side"):
        settled("limit(t, t, oo) = 1 + oo")


def test_the_inverses_depend_on_the_kernels_parameters():
    assert settled("n*varrho(1) = O(n)", "p", SCALED_LOG).verdict == "proved"
    assert settled("n*varrho(1) = O(n)", "", SCALED_LOG).verdict == "sampled"
    assert settled("varrho(1) = Theta(sqrt(p))", "", SCALED_LOG, grows="p").verdict == "sampled"


FACTORS = (
    *("p", "sqrt(q)", "(p + q)", "1/q", "q^(1/q)", "p^(1/q)", "n^(1/q)", "n^(1/4)", "log(n)", "log(p*n)"),
    *("(1 + log(n)/p)^(1 + 1/q)", "(1 + sqrt(n))", "min(p, n)", "max(q, log(n))", "log(2 + log(n)/q)"),
)


def test_the_constant_and_the_start_hold_in_mpmath():
    rng = random.Random(1)
    for _ in range(15):
        f = "*".join(rng.sample(FACTORS, 3))
        claim = Claim(f"{f} = O(1) for p >= 1, q >= 1")
        g = text_of(simplest_order(claim, Prover(None, Sampler())))
        checked = settled(f"{f} = O({g}) for p >= 1, q >= 1").checked
        (order,) = checked.evidence["orders"]
        left, right = checked.claim.orders(claim.domain)[0]
        ratio, start = as_sympy(left / (order["constant"] * right)), as_sympy(order["start"])
        for values in product((start, start * 10**40), (1, 3, 10**9), (1, 3, 10**9)):
            point = dict(zip("npq", values, strict=True))
            assert mp.mpf(ratio.evalf(30, subs={x: point[x.name] for x in ratio.free_symbols})) < 1 + 1e-12
