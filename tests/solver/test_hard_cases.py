"""Problems on which presolve, or a lenient check of a ray, goes wrong."""

from pathlib import Path

import numpy as np
import pytest

from kernelipm import Problem, read_problem, solve
from kernelipm.cones import Orthant
from kernelipm.solver import METHODS

FILES = Path(__file__).parent / "files"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("fixed_thirds", 6.666666666),
        ("tiny_right_side", 0),
        ("idle_far_bound", 2),
        ("wide_range", -200_000),
        ("near_duplicates", 80.6),
        ("long_edge", -5e12 / 3),
    ],
)
def test_optimum(name, optimum, method):
    result = solve(read_problem(FILES / f"{name}.mps"), method=method)
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.objective == pytest.approx(optimum, rel=1e-7, abs=1e-7)


def cycle(factor):
    """Rows x₁ ≤ f·x₀, …, x₄ ≤ f·x₃ and x₀ ≤ 1, beside a row that no choice of units brings to their scale."""
    A = np.vstack([factor * np.eye(4, 5) - np.eye(4, 5, 1), -np.eye(1, 5), np.ones(5)])
    return A, np.array([0, 0, 0, 0, -1, -1.0]), -np.eye(5)[4]


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("factor", [1e2, 1e3, 1e4, 1e5])
def test_a_distant_optimum_is_never_a_bare_certificate(factor, presolve):
    A, b, c = cycle(factor)
    primal = Problem(c, A, b, row_cones=Orthant(6))
    dual = Problem(b, -A.T, -c, row_cones=Orthant(5), maximize=True)
    for problem in (primal, dual):
        result = solve(problem, presolve=presolve)
        if result.status.endswith("infeasible"):
            assert "very distant solution" in result.warnings[0]
        elif result.status == "optimal":
            assert result.objective == pytest.approx(-(factor**4), rel=1e-6)


def test_a_run_that_ends_on_a_doubtful_ray_says_so():
    problem = read_problem(FILES / "long_edge.mps")
    results = [solve(problem, max_iterations=limit) for limit in range(15)]
    rays = [result for result in results if result.status == "dual_infeasible"]
    assert rays and all("very distant solution" in result.warnings[0] for result in rays)
