import json

import pytest

from kernelipm import audit, kernel_from_formula
from kernelipm.cli import main

LOG = "(t^2 - 1)/2 - log(t)"


def verdicts(result):
    return {finding.verdict for finding in result.conditions.values()}


def test_a_finite_barrier_is_named():
    result = audit(
        kernel_from_formula(dpsi="t - exp(p*(1 - tan(pi*t/(2 + 2*t))))", where=["p >= 3"]), work=0.3
    )
    assert (result.kind, result.is_kernel, result.eligible) == ("finite_barrier", False, False)
    assert "for all parameter values" in result.reason
    assert "does not cover it" in result.reason


@pytest.mark.parametrize(
    ("formula", "start"),
    [
        ({"psi": "t^2/2 - t/2 - log(2*t - 1)/4"}, "0.5"),
        ({"dpsi": "t - 4/(3*t - 1)^2"}, "1/3"),
        ({"dpsi": "t - 1/(2*t^2 - 1)"}, "sqrt(2)/2"),
        ({"dpsi": "t - (1 - a)/(t - a)", "where": ["1/4 <= a <= 1/2"]}, "a"),
    ],
)
def test_a_function_defined_beyond_some_point_is_audited_there(formula, start):
    result = audit(kernel_from_formula(**formula), work=0.3)
    assert (result.kind, result.is_kernel, result.eligible) == ("restricted_domain", False, False)
    for name in ("barrier", "convex", "decreasing_curvature"):
        assert result.conditions[name].verdict == "proved"
        assert f"t in ({start}, inf)" in result.conditions[name].domain
    assert "undecided" not in verdicts(result)


def test_a_restricted_domain_may_end_in_a_finite_barrier():
    result = audit(kernel_from_formula(dpsi="t - 1/sqrt(2*t - 1)"), work=0.3)
    assert result.conditions["barrier"].witness.point == {"t": "0.5005"}
    assert "with a finite barrier there" in result.reason


@pytest.mark.parametrize(
    ("psi", "kind"), [(LOG, "kernel"), ("log(t)^2", None), (LOG + " + 1/(t - 2) + t", None)]
)
def test_no_other_formula_is_of_these_kinds(psi, kind):
    assert audit(kernel_from_formula(psi=psi), work=0.1).kind == kind


def test_the_command_takes_ranges_that_depend_on_each_other(capsys):
    psi = "(t^2-1)/2 - (1-3/(2*q))*t + 1/(2*q*t) + 1/(p*q*t^p) + 1 - 2/q - 1/(p*q)"
    ranges = ["--parameter", "p >= 1", "--parameter", "3/2 <= q <= p + 2"]
    assert main(["audit", "--psi", psi, *ranges, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["eligible"] is True
    assert result["reading"].endswith("p in [1, inf), q in [1.5, p + 2]")
