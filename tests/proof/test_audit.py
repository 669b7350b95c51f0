import json

import pytest
import sympy

from kernelipm import audit, kernel_from_formula
from kernelipm.cli import main
from kernelipm.proof import sharp_range

LOG = "(t^2 - 1)/2 - log(t)"


def failing(result):
    return {name for name, finding in result.conditions.items() if finding.verdict != "proved"}


@pytest.mark.parametrize("name", ["log", "amini2005", "bouhenache2024", "fathi2020", "choi2012"])
def test_all_conditions_are_proved_on_the_whole_range(name):
    result = audit(name)
    assert (failing(result), result.eligible, result.at_defaults) == (set(), True, None)


def test_a_range_that_fails_is_told_apart_from_its_default():
    result = audit("cai2014")
    assert (failing(result), result.eligible, result.at_defaults.eligible) == (
        {"curvature_ratio"},
        False,
        True,
    )
    assert float(result.conditions["curvature_ratio"].witness.point["lambda"]) < 0.0168


def test_eligibility_needs_neither_superconvexity_nor_sqrt_convexity():
    result = audit("linear_growth")
    assert (failing(result), result.eligible) == ({"superconvex", "sqrt_convex"}, True)


def test_a_value_that_uses_the_rank_leaves_its_parameter_free():
    assert "q in (1, inf)" in audit("power:q=log(n)").conditions["convex"].domain


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ({"psi": "(t - 1)^2"}, "barrier fails"),
        ({"dpsi": "t - t^(-0.999)"}, "barrier fails"),
        ({"dpsi": "t - t^(-0.999999999)"}, "barrier fails"),
        ({"dpsi": "t - 1/t + (t - 1)/(t - 3e50)"}, "at t = 3e50"),
        ({"dpsi": "t - t^(-t)"}, "barrier fails"),
        ({"psi": LOG + " + 1e-60"}, "ψ(1) = 1e-60"),
        ({"dpsi": "t - 2/t"}, "ψ′(1) = -1"),
        ({"psi": "log(t)^2"}, "convex fails"),
        ({"psi": LOG + " + (t - 2)/(t - 2) - 1"}, "undefined at t = 2"),
        ({"psi": LOG + " + exp(log(t - 2)) - t + 2"}, "undefined"),
        ({"psi": LOG + " + (t - 1)^2*sqrt((t - 2)^2)/1e9"}, "undefined at t = 2"),
    ],
)
def test_a_formula_that_is_no_kernel_is_told_why(formula, cause):
    result = audit(kernel_from_formula(**formula))
    assert (result.is_kernel, result.eligible) == (False, False)
    assert cause in result.reason


def test_a_barrier_is_proved_without_e_convexity():
    result = audit(kernel_from_formula(dpsi="t - log(2)/log(1 + t)"))
    assert (result.is_kernel, result.conditions["e_convex"].verdict) == (True, "refuted")


def test_without_a_proof_eligibility_is_not_claimed():
    result = audit("log", work=0)
    assert (result.eligible, result.eligibility) == (None, "sampled")


def test_a_sharp_limit_encloses_the_closed_form():
    # ψ″ = 1 + 1/t² + a(1/t − 1)/t is a quadratic in 1/t, which is positive exactly when a < 2 + 2√2.
    parameters = {"a": {"range": "[0, inf)", "default": 1}}
    found = sharp_range(
        kernel_from_formula(dpsi="t - 1/t + a*(1 - 1/t - log(t))", parameters=parameters), "convex"
    )
    lower, upper = map(sympy.Rational, found.upper.enclosure)
    assert (found.lower, found.between.verdict) == (None, "proved")
    assert lower < 2 + 2 * sympy.sqrt(2) < upper < lower * (1 + 1e-6)


def test_the_command_prints_json_or_a_table(capsys):
    assert main(["audit", "--psi", "t^2", "--json"]) == 0
    conditions = json.loads(capsys.readouterr().out)["conditions"]
    assert len(conditions) == 9
    assert conditions["normalized"]["witness"]["lhs"] == "1"
    assert main(["audit", "log"]) == 0
    assert "Eligible: yes" in capsys.readouterr().out


@pytest.mark.parametrize("arguments", [[], ["log", "--psi", "t"], ["--psi", "t +"], ["log", "--work", "-1"]])
def test_bad_arguments_get_one_line(arguments, capsys):
    assert main(["audit", *arguments]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1
