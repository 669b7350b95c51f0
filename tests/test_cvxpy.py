import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as helpers

from kernelipm import InputError
from kernelipm.cvxpy import KernelIPM

GROUPS = (
    helpers.StandardTestLPs,
    helpers.StandardTestQPs,
    helpers.StandardTestSOCPs,
    helpers.StandardTestSDPs,
)
CONTINUOUS = {
    name: getattr(group, name)
    for group in GROUPS
    for name in vars(group)
    # lp_7 is a test of SDPA's arithmetic, and imports that solver.
    if name.startswith("test_") and not name.startswith("test_mi_") and name != "test_lp_7"
}


@pytest.mark.parametrize("options", [{}, {"kernel": "cai2014", "step": "line_search", "eps": 1e-10}], ids=str)
@pytest.mark.parametrize("name", CONTINUOUS)
def test_cvxpys_own_cases(name, options):
    CONTINUOUS[name](KernelIPM(), **options)


@pytest.mark.parametrize("name", ["lp_ineq_constraints", "lp_eq_constraints", "soc", "psd_cone"])
def test_cvxpys_own_infeasible_cases(name):
    getattr(helpers.StandardTestInfeasibleProblems, f"test_{name}")(KernelIPM())


def mixed_model():
    """Matrices that are variables, one of them in two cones and one with bounds, beside every other kind."""
    rng = np.random.default_rng(1)
    X, Y = cp.Variable((4, 4), symmetric=True), cp.Variable((3, 3), symmetric=True, bounds=[-0.2, 2])
    x = cp.Variable(3, bounds=[-1, 0.1])
    distance = sum(cp.sum_squares(each - rng.normal(size=each.shape)) for each in (X, Y, x))
    constraints = [3 * X >> 0, Y >> 0, X << np.eye(4), cp.trace(X) == 1.5, cp.norm(x) <= X[0, 1] + 0.3]
    return cp.Problem(cp.Maximize(7 - distance - x[0]), [*constraints, x[1] >= Y[0, 2]])


def test_values_and_multipliers_agree_with_clarabel():
    ours, theirs = mixed_model(), mixed_model()
    assert ours.solve(solver=KernelIPM()) == pytest.approx(theirs.solve(solver=cp.CLARABEL))
    assert ours.solution.opt_val == pytest.approx(theirs.value)
    for one, other in zip(ours.variables(), theirs.variables(), strict=True):
        assert one.value == pytest.approx(other.value, abs=1e-3)
    for one, other in zip(ours.constraints, theirs.constraints, strict=True):
        assert one.dual_value == pytest.approx(other.dual_value, abs=1e-3)


def test_a_matrix_variable_costs_no_row_for_each_entry():
    """With 7,260 rows, the Schur complement would be past the solver's limit."""
    C = np.random.default_rng(1).normal(size=(120, 120))
    C, X = C + C.T, cp.Variable((120, 120), PSD=True)
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(C, X))), [cp.trace(X) == 1])
    assert problem.solve(solver=KernelIPM()) == pytest.approx(np.linalg.eigvalsh(C)[0])


def test_a_model_without_constraints():
    x = cp.Variable(2)
    problem = cp.Problem(cp.Minimize(cp.quad_form(x, np.diag([1.0, 2.0])) - 4 * cp.sum(x)))
    assert problem.solve(solver=KernelIPM()) == pytest.approx(-6) and x.value == pytest.approx([2, 1])


def test_options_and_statistics(capsys):
    problem = mixed_model()
    problem.solve(solver=KernelIPM(), kernel="choi2012:p=2", step="damped", verbose=True, use_quad_obj=False)
    statistics, result = problem.solver_stats, problem.solver_stats.extra_stats
    assert (result.kernel, result.method, result.step) == ("choi2012:p=2", "generic", "damped")
    assert statistics.num_iters == result.iterations > 0 and statistics.solve_time == result.seconds
    assert "alpha" in capsys.readouterr().err


def test_a_limit_is_no_optimum():
    problem = mixed_model()
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=KernelIPM(), max_iterations=2)
    assert problem.status == cp.USER_LIMIT


def test_a_failure_names_its_status():
    with pytest.raises(cp.SolverError, match="left_cone"):
        mixed_model().solve(solver=KernelIPM(), step=lambda line: 2 * line.boundary)


@pytest.mark.parametrize(
    ("options", "cause"), [({"max_iters": 5}, "max_iterations"), ({"eps": 2}, "eps must")]
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        mixed_model().solve(solver=KernelIPM(), **options)


def test_other_cones_and_integers_are_refused():
    x, k = cp.Variable(), cp.Variable(integer=True)
    for objective in (cp.exp(x) - x, cp.abs(k - 0.4)):
        with pytest.raises(cp.SolverError, match="KERNELIPM"):
            cp.Problem(cp.Minimize(objective)).solve(solver=KernelIPM())
