"""The tactic for ranges: its proofs pass the checker, are short if they can be, and cover smooth hinges."""

import random

import pytest

from kernelipm import kernel_from_formula, load_kernel
from kernelipm.proof import checker_kernel, condition_proof, prove_on_ranges, proved_condition
from kernelipm.proof.scalar import has_boxes
from kernelipm.verify import ELIGIBLE, Claim, establish

HINGE = "t - w*(1/t - 1)/2 - sqrt(1 + w^2*(1/t - 1)^2/4)"


def hinge(dpsi):
    return checker_kernel(kernel_from_formula(dpsi=dpsi, where=["w >= 2"]))


def checked_proof(line, kernel=None, work=0.5):
    (statement,) = Claim(line, kernel).statements
    proof = prove_on_ranges(statement, work)
    return proof and establish(statement, proof).proof


@pytest.mark.parametrize(
    "name", ["amini2005", "bouhenache2024", "cai2014:lambda=8/(25*pi)", "choi2012", "fathi2020"]
)
def test_the_five_papers_need_no_boxes(name):
    kernel = checker_kernel(load_kernel(name))
    for condition in (*ELIGIBLE, "superconvex", "sqrt_convex"):
        assert not has_boxes(proved_condition(kernel, condition).proof), condition


@pytest.mark.parametrize(
    "dpsi",
    [
        HINGE,
        "t - (w*(1 - t) + sqrt(4*t^2 + w^2*(1 - t)^2))/(2*t)",
        "t - w*(1/t^2 - 1)/2 - sqrt(1 + (w*(1/t^2 - 1)/2)^2)",
        "t - log(1 + exp(w*(1/t - 1)))/log(2)",
    ],
)
def test_a_smooth_hinge_is_eligible_for_all_weights(dpsi):
    assert [name for name in ELIGIBLE if not proved_condition(hinge(dpsi), name)] == []


def test_the_envelope_of_the_hinge():
    assert checked_proof("psi''(t) <= 1 + (w + 1 - psi'(t))^2/w for 0 < t <= 1", hinge(HINGE))


def test_a_condition_that_fails_on_the_whole_range_is_proved_on_a_part():
    kernel = checker_kernel(kernel_from_formula(dpsi="t - t^(-q)", where=["q > 0"]))
    (statement,) = Claim("e_convex() for q >= 1", kernel).statements
    assert proved_condition(kernel, "e_convex") is None
    assert "below_one" in establish(statement, condition_proof(statement)).lemmas


@pytest.mark.parametrize(
    "line",
    [
        "max(x, 1/x) >= 1 for x > 0",
        "0*tan(pi*(1 - t)/(2 + 4*t)) = 0 for t > 0",
        "0*integral(log(x), x, 1, t) = 0 for t > 0",
        "exp(x) - x != 0",
        "sqrt(x)^2 <= x for 1/2 < x < 3/2",
        "atan(t) + atan(1/t) = pi/2 for t > 0",
        "t + 1/t + log(t)/10 > 1.997 for t > 0",
    ],
)
def test_each_kind_of_goal_gets_a_proof(line):
    assert checked_proof(line)


def random_formula(draw, depth):
    """Positive for t > 0 and p ≥ 0."""
    if not depth:
        return draw.choice(["t", "t", "(1/t)", "(1 + p)", "(t + p)", "2", "(1/3)"])
    a, b = (random_formula(draw, draw.randrange(depth)) for _ in range(2))
    forms = ["({} + {})", "({}*{})", "({}/{})", "sqrt({})", "exp(-{})", "log(1 + {})", "atan({})", "tanh({})"]
    return draw.choice([*forms, "({}^p)", "cot(pi/(2 + {}))"]).format(a, b)


def test_the_checker_accepts_every_proof_of_a_random_comparison():
    draw, count = random.Random(1), 0
    for _ in range(30):
        left, right = random_formula(draw, 3), random_formula(draw, 2)
        where = draw.choice(["0 < t < 1", "t > 1", "1 <= t <= 3"])
        lines = (f"{left} {relation} {right} for {where}, p >= 0" for relation in ("<=", ">="))
        count += any(checked_proof(line, work=0.03) for line in lines)
    assert count >= 8
