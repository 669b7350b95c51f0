"""Slips that show only on the edge of a condition or inside a narrow one. Witnesses are recomputed here."""

import numpy as np
import pytest
from scipy.optimize import brentq

from kernelipm import check_claims

FULL_STEP = "kernel: (t - 1)^2\nlet sigma = norm(1 - v), w = sqrt((v + d_x)*(v + d_s))"
AFTER_UPDATE = "norm(1 - w/sqrt(1 - theta)) < {} if sigma < 1/2, theta = 1/(2*sqrt(n)), n >= 4"


def entry(head, line, seed=0):
    (found,) = check_claims(text=f"{head}\n{line}", seed=seed).claims
    return found


def vectors(found, *names):
    assert found["verdict"] == "refuted" and found["witness"]["certified"]
    point = found["witness"]["point"]
    repeats, *values = (np.array(point[x].strip("()").split(","), float) for x in ("repeats", *names))
    return [np.repeat(x, repeats.astype(int)) for x in values]


@pytest.mark.parametrize("seed", range(3))
def test_a_direction_is_turned_along_the_edge(seed):
    found = entry("kernel: log", "min(v + d_x) >= 0 if delta(v) <= 1.05", seed)
    v, d_x, d_s = vectors(found, "v", "d_x", "d_s")
    assert np.linalg.norm(v - 1 / v) / 2 <= 1.05 and min(v + d_x) < 0
    assert d_x + d_s == pytest.approx(1 / v - v) and d_x @ d_s == pytest.approx(0, abs=1e-12)


def test_a_step_that_is_too_long_only_at_the_threshold():
    head = (
        "kernel: psi(t) = (t^2 - 1)/2 - (1 - 3/(2*q))*t + 1/(2*q*t) + 1/(p*q*t^p) + 1 - 2/q - 1/(p*q)"
        " for p >= 1, 3/2 <= q <= p + 2\nlet k = (p + 2)/(p + 1)\n"
        "let a = 1/((sqrt(2) + (1 + 4*q)^(3/(p + 1))/q + (p + 1)/q*(1 + 4*q)^k)*delta^k)"
    )
    (v,) = vectors(entry(head, "alpha_tilde >= a if Psi(v) >= 1, p = 100, q = 3/2"), "v")

    def slope(t):
        return t - 1 / (3 * t**2) - t**-101 / 1.5

    delta, k = np.linalg.norm(slope(v)) / 2, 102 / 101
    rho = brentq(lambda t: slope(t) + 4 * delta, 0.5, 1)
    assert sum((v**2 - 1) / 2 + 1 / (3 * v) + v**-100 / 150 - 1 / 3 - 1 / 150) >= 1
    curvature = 1 + 2 / (3 * rho**3) + 101 / 1.5 * rho**-102
    assert curvature > (2**0.5 + 7 ** (3 / 101) / 1.5 + 101 / 1.5 * 7**k) * delta**k


def test_a_witness_lies_in_a_thin_shell():
    found = entry(FULL_STEP, "norm(1 - w) <= 0.49*sigma^2 if 0.01 < sigma < 0.0101, n >= 100")
    v, d_x, d_s = vectors(found, "v", "d_x", "d_s")
    sigma = np.linalg.norm(1 - v)
    assert len(v) >= 100 and 0.01 < sigma < 0.0101
    assert np.linalg.norm(1 - np.sqrt((v + d_x) * (v + d_s))) > 0.49 * sigma**2


@pytest.mark.parametrize(
    ("head", "line", "right", "slip"),
    [
        (FULL_STEP, "v + d_x >= 0 if sigma < {}", 1, 1.01),
        (FULL_STEP, "min(w) >= sqrt(1 - {}*sigma^2) if sigma < 0.2, n >= 4", 1, 0.99),
        (FULL_STEP, "sum(v) <= n + {}*sqrt(n)/1000 if sigma <= 1/1000, n >= 50", 1, 0.99),
        (FULL_STEP, "norm(d_x*d_s) <= {}*sigma^2 if 0.09 < sigma < 0.1", 1.415, 1.41),  # √2
        (FULL_STEP, AFTER_UPDATE, 0.31, 0.309),  # 2·(2/√3 − 1), at n = 4
        ("kernel: log", "min(v + d_x) >= 0 if delta(v) <= {}, n = 2", 0.5, 1.05),
        ("kernel: log", "min(v) >= {} if delta(v) <= 1/2", 0.618, 0.6181),  # (√5 − 1)/2
        ("kernel: log\nproblem: quadratic", "dot(d_x, d_s) <= {} if delta(v) <= 1/10", 0.01, 0.00999),
        ("", "x + y <= {} for x > 0, y > 0, x^2 + y^2 <= 1", 1.415, 1.414),
        ("", "x*y*z <= {} for x > 0, y > 0, z > 0, x + y + z <= 1", 0.0371, 0.037),  # 1/27
        ("", "x*y <= {} for x > 0, y > 0, (x - 3)^2 + (y - 3)^2 < 2e-4", 9.0602, 9.06),  # 3.01²
    ],
)
def test_a_sharp_constant_stands_and_a_slip_in_it_is_refuted(head, line, right, slip):
    assert entry(head, line.format(right))["verdict"] in ("proved", "sampled")
    assert entry(head, line.format(slip))["verdict"] == "refuted"


def test_no_point_is_found_where_there_is_none():
    assert entry("kernel: log", "n <= 0 if delta(v) <= 1/10, Psi(v) >= 1")["verdict"] == "undecided"
