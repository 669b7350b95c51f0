"""Verdicts from samples and the checker. Witnesses are recomputed here, in floating point."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from kernelipm.errors import InputError
from kernelipm.numeric import Sampler
from kernelipm.proof import Disagreement, deciding
from kernelipm.proof.deciding import settle
from kernelipm.proof.evidence import example
from kernelipm.verify import EVIDENT, HANDICAP, Claim, Method, check, constant, point_of, read_kernel

LOG = read_kernel("psi", "(t^2 - 1)/2 - log(t)")
POWER = read_kernel("psi", "(t^2 - 1)/2 + (t^(1 - q) - 1)/(q - 1)", (("q", "(1, inf)"),))
INTEGRAL = read_kernel("dpsi", "t - exp(1/t - 1)")
SQUARE = read_kernel("psi", "(t - 1)^2")
SIGMA, W = "norm(1 - v)", "sqrt((v + d_x)*(v + d_s))"
AFTER_UPDATE = f"norm(1 - {W}/sqrt(1 - theta)) < {{}} for {SIGMA} < 1/2, theta = 1/(2*sqrt(n)), n >= 4"


def outcome(line, kernel=None, problem="linear", tactics=(), seed=0, at=None):
    return settle(Claim(line, kernel, problem), tactics, Sampler(seed), at)


def vectors(found, *names):
    assert found.verdict == found.checked.verdict == "refuted"
    point = found.witness.point
    repeats, *values = (np.array(point[x].strip("()").split(","), float) for x in ("repeats", *names))
    return [np.repeat(x, repeats.astype(int)) for x in values]


def test_a_proof_is_checked_and_sampled():
    found = outcome("x^2 + 1 > 0", tactics=[lambda _: None, lambda _: EVIDENT])
    assert found.verdict == found.checked.verdict == "proved" and found.points >= 20


def test_a_rejected_proof_is_no_proof():
    found = outcome("exp(x) >= 1 + x", tactics=[lambda _: EVIDENT, lambda _: {"rule": "nonsense"}])
    assert (found.verdict, found.checked) == ("sampled", None) and "checker rejects" in found.reason


def test_a_proof_on_an_empty_domain_proves_nothing():
    found = outcome("x > 0 for x > 2, x < 1", tactics=[lambda _: EVIDENT])
    assert found.verdict == "undecided" and "no seeded points" in found.reason


def test_a_faulty_checker_is_contradicted(monkeypatch):
    monkeypatch.setattr(deciding, "_BEFORE", 1)
    monkeypatch.setattr(deciding, "establish", lambda *_: None)
    monkeypatch.setattr(deciding, "decide", lambda *_: "proved")
    with pytest.raises(Disagreement, match="fails at x = "):
        outcome("x > 1 for x > 0", tactics=[lambda _: EVIDENT])


def test_the_sides_stand_as_typed():
    witness = outcome("exp(x) <= 1 + x + x^2 for x > 0").witness
    x = float(witness.point["x"])
    assert (float(witness.lhs), float(witness.rhs)) == pytest.approx((math.exp(x), 1 + x + x * x))
    assert float(witness.lhs) > float(witness.rhs)


@pytest.mark.parametrize(
    ("line", "kernel", "point"),
    [
        ("psi(t) > 0 for t > 0", POWER, {"t": "1"}),
        ("psi(t) > 0 for t > 0", INTEGRAL, {"t": "1"}),
        ("delta(v) > 0", INTEGRAL, {"v": "(1)"}),
        ("x^2 < 2 for 0 <= x <= sqrt(2)", None, {"x": "sqrt(2)"}),
        ("x < 1/3 for 0 < x <= 1/3", None, {"x": "1/3"}),
        ("rho(s) < 1 for s >= 0", LOG, {"s": "0"}),
        ("psi'(rho(s)) < -2*s for s > 0", POWER, {}),
        ("psi(varrho(s)) > s for s > 0", LOG, {}),
        ("max(x, pi) > pi for x > 0", None, {}),
        ("dx_ds > 0", POWER, {}),
        ("2^k >= k^2 for k >= 1, floor(k) = k", None, {"k": "3"}),
        ("x + y < 1 for x^2 + y^2 = 1", None, {}),
        ("t <= 2 for psi(t) = s, s >= 1", LOG, {}),
        ("norm(v) < 2 for Psi(v) = 1, n = 1", LOG, {"n": "1"}),
        ("f(1/9) < -1 for delta(v) = 1", POWER, {}),
        ("max(v) <= 1 for v_min = 1/2", LOG, {}),
        ("x > 1 for min(abs(v - x)) = 0", LOG, {}),
        ("a*b <= 1/2 for psi(a) = psi(b), 0 < a <= 1 <= b", LOG, {}),
        ("exp(-1/t) + 1 <= 1 for 0 < t < 1/1000", None, {}),
    ],
)
def test_witnesses_by_equality_and_on_equations(line, kernel, point):
    found = outcome(line, kernel)
    assert found.verdict == "refuted" and point.items() <= found.witness.point.items()


@pytest.mark.parametrize("kernel", [LOG, POWER])
def test_inverses_are_bracketed(kernel):
    found = outcome("rho(varrho(s)) >= 1/2 for s > 0", kernel)
    s, q = float(found.witness.point["s"]), float(found.witness.point.get("q", 1))
    barrier = (lambda t: -math.log(t)) if q == 1 else (lambda t: (t ** (1 - q) - 1) / (q - 1))
    varrho = brentq(lambda t: (t * t - 1) / 2 + barrier(t) - s, 1, 100)
    assert float(found.witness.lhs) == pytest.approx(brentq(lambda t: t - t**-q + 2 * varrho, 1e-3, 1))
    assert {"rho", "varrho"} <= found.checked.lemmas


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("log(x)^2 >= 0", "a side is undefined at x = "),
        ("1/(x - 1)^2 > 0 for x > 0", "at x = 1, where"),
        ("(1/(x^2 - 2))^2 > 0 for x > 0", "near x = 1.41421"),
        ("limit(1/x, x, oo) = 0", "no value"),
    ],
)
def test_what_is_undefined_somewhere_is_undecided(line, reason):
    found = outcome(line)
    assert found.verdict == "undecided" and reason in found.reason


def test_a_root_without_a_formula_is_sampled_but_is_no_witness():
    line = "b*a <= 1 for b >= 1, 0 < a <= 1, psi(a) = psi(b)"
    assert outcome(line, LOG).verdict == "sampled"
    found = outcome("x > 1/2 for x + exp(x) = 2")
    assert found.verdict == "undecided" and "seems false at x = 0.44285440100238" in found.reason


def test_rho_of_a_finite_barrier_is_undecided():
    assert outcome("rho(s) <= 1 for s >= 0", SQUARE).reason == deciding.NO_VALUE_OF_RHO


def test_a_given_point_is_tried():
    line = "abs(x - 0.123456) > 0 for x > 0"
    assert outcome(line, at={"x": constant(123456) / 10**6}).witness.point == {"x": "0.123456"}
    with pytest.raises(InputError, match="not in the domain"):
        outcome(line, at={"x": constant(-1)})


@pytest.mark.parametrize(
    ("line", "right", "slip"),
    [
        ("dx_ds >= -{}*delta(v)^2", "4*kappa", "3.99*kappa"),
        ("norm(d_x) <= 2*sqrt(1 + {})*delta(v)", "2*kappa", "0"),
        ("f(1/({}*psi''(rho(2*delta(v))))) <= 0", "(1 + 2*kappa)", "1"),
    ],
)
def test_a_line_that_forgets_the_handicap_is_refuted(line, right, slip):
    assert outcome(line.format(right), POWER, HANDICAP).verdict == "sampled"
    found = outcome(line.format(slip), POWER, HANDICAP)
    v, d_x, d_s = vectors(found, "v", "d_x", "d_s")
    q, kappa = (float(found.witness.point[name]) for name in ("q", "kappa"))
    assert d_x + d_s == pytest.approx(v**-q - v)
    assert -kappa * sum((d_x + d_s) ** 2) * (1 + 1e-9) <= d_x @ d_s < 0


@pytest.mark.parametrize("seed", range(3))
def test_a_direction_is_turned_along_the_edge(seed):
    found = outcome("min(v + d_x) >= 0 for delta(v) <= 1.05", LOG, seed=seed)
    v, d_x, d_s = vectors(found, "v", "d_x", "d_s")
    assert np.linalg.norm(v - 1 / v) / 2 <= 1.05 and min(v + d_x) < 0
    assert d_x + d_s == pytest.approx(1 / v - v) and d_x @ d_s == pytest.approx(0, abs=1e-12)


def test_a_witness_lies_in_a_thin_shell():
    found = outcome(f"norm(1 - {W}) <= 0.49*{SIGMA}^2 for 0.01 < {SIGMA} < 0.0101, n >= 100", SQUARE)
    v, d_x, d_s = vectors(found, "v", "d_x", "d_s")
    sigma = np.linalg.norm(1 - v)
    assert len(v) >= 100 and 0.01 < sigma < 0.0101
    assert np.linalg.norm(1 - np.sqrt((v + d_x) * (v + d_s))) > 0.49 * sigma**2


@pytest.mark.parametrize(
    ("kernel", "problem", "line", "right", "slip"),
    [
        (SQUARE, "linear", f"v + d_x >= 0 for {SIGMA} < {{}}", 1, 1.01),
        (SQUARE, "linear", f"min({W}) >= sqrt(1 - {{}}*{SIGMA}^2) for {SIGMA} < 0.2, n >= 4", 1, 0.99),
        (SQUARE, "linear", f"sum(v) <= n + {{}}*sqrt(n)/1000 for {SIGMA} <= 1/1000, n >= 50", 1, 0.99),
        (SQUARE, "linear", f"norm(d_x*d_s) <= {{}}*{SIGMA}^2 for 0.09 < {SIGMA} < 0.1", 1.415, 1.41),  # √2
        (SQUARE, "linear", AFTER_UPDATE, 0.31, 0.309),  # 2·(2/√3 − 1), at n = 4
        (LOG, "linear", "min(v) >= {} for delta(v) <= 1/2", 0.618, 0.6181),  # (√5 − 1)/2
        (LOG, "quadratic", "dx_ds <= {} for delta(v) <= 1/10", 0.01, 0.00999),
        (
            LOG,
            "symmetric cone",
            "f(1/psi''(rho(2*delta(v)))) <= -{}*delta(v)^2/psi''(rho(2*delta(v)))",
            1,
            1.6,
        ),
        (None, "linear", "x + y <= {} for x > 0, y > 0, x^2 + y^2 <= 1", 1.415, 1.414),
        (None, "linear", "x*y*z <= {} for x > 0, y > 0, z > 0, x + y + z <= 1", 0.0371, 0.037),  # 1/27
        (None, "linear", "x*y <= {} for x > 0, y > 0, (x - 3)^2 + (y - 3)^2 < 2e-4", 9.0602, 9.06),  # 3.01²
    ],
)
def test_a_sharp_constant_stands_and_a_slip_in_it_is_refuted(kernel, problem, line, right, slip):
    assert outcome(line.format(right), kernel, problem).verdict == "sampled"
    assert outcome(line.format(slip), kernel, problem).verdict == "refuted"


def test_no_point_is_found_where_there_is_none():
    assert outcome("n <= 0 for delta(v) <= 1/10, Psi(v) >= 1", LOG).verdict == "undecided"


METHOD = Method(POWER, HANDICAP, "1/delta", "1/delta")


@pytest.mark.parametrize(
    "claim",
    [
        Claim("f(alpha) <= 0 for 0 < alpha <= 1/psi''(rho(2*delta(v))), Psi(v) >= 1", POWER, HANDICAP),
        Claim("f(alpha) <= 0 for alpha = 1/psi''(rho(2*delta(v)))", POWER, "symmetric cone"),
        METHOD.counted("n"),
        *(METHOD.of_order(update, "n", fixed=["q"]) for update in ("large", "wide", "small")),
        METHOD.of_order("large", "n", ["q = log(n)"]),
    ],
)
def test_the_checker_accepts_an_example(claim):
    found = example(claim, Sampler())
    statements = point_of(claim, {"verdict": "proved", **found}).inside()
    check(statements, found["inside"])
    assert len(found["inside"]) == len(statements) > 0
