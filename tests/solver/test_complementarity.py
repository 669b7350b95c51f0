"""Linear complementarity problems. Answers are held against their definition, or against a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import kernelipm
from kernelipm import Complementarity, InputError, load_problem, solve
from kernelipm.solver import METHODS

both_methods = pytest.mark.parametrize("method", METHODS)


def assert_solves(problem, result):
    s, size = problem.M @ result.x + problem.q, 1 + np.abs(problem.q) + abs(problem.M) @ result.x
    assert result.status == "optimal"
    assert result.x.min() >= 0 and (s / size).min() > -1e-6
    assert abs(result.x @ s) < 1e-6 * (1 + np.abs(problem.q) @ result.x)


def assert_is_refuted(problem, result):
    """y ≥ 0, Mᵀy ≤ 0 and qᵀy < 0 leave no x ≥ 0 with Mx + q ≥ 0."""
    y = result.y
    assert (result.status, result.warnings) == ("primal_infeasible", [])
    assert y.min() >= 0 and problem.q @ y < 0
    assert (problem.M.T @ y).max() * abs(problem.q).max() <= -1e-7 * (problem.q @ y) * abs(problem.M).max()


def monotone_problem(seed, feasible):
    """Symmetric, skew or both; singular, degenerate and scaled. Whole numbers keep its answer exact."""
    rng = np.random.default_rng(seed)
    n = rng.integers(2, rng.choice([6, 20, 60]))

    def integers(*shape):
        return rng.integers(-3, 4, shape) * (rng.random(shape) < rng.choice([0.3, 1]))

    B, K = integers(n, rng.integers(1, n + 1)) * (seed % 3 != 0), integers(n, n) * (seed % 3 != 1)
    M, x = B @ B.T + K - K.T, np.maximum(integers(n), 0)
    q = np.abs(integers(n)) * (x == 0) - M @ x
    if not feasible:  # y is the certificate
        y = np.r_[1, x[1:]]
        P, v = np.eye(n) - np.outer(y, np.eye(n)[0]), np.abs(integers(n)) * (y == 0) * (seed % 3 != 1)
        M = P.T @ M @ P + np.outer(v, y) - np.outer(y, v)
        q[0] -= q @ y + 1
    units = 2.0 ** (rng.choice([0, 0, 1]) * rng.integers(-7, 8, n + 2))
    return Complementarity(units[-1] * units[:n, None] * M * units[:n], units[-2] * units[:n] * q)


@pytest.mark.parametrize(("method", "seeds"), [("predictor_corrector", 60), ("generic", 12)])
@pytest.mark.parametrize(("feasible", "check"), [(True, assert_solves), (False, assert_is_refuted)])
def test_a_monotone_problem_is_solved_or_refuted(method, seeds, feasible, check):
    for seed in range(seeds):
        problem = monotone_problem(seed, feasible)
        assert problem.is_monotone
        check(problem, solve(problem, method=method))


@pytest.mark.parametrize("way", ["predictor_corrector", "generic", "start"])
@pytest.mark.parametrize(
    ("name", "solution"),
    [
        ("csizmadia:n=120", np.zeros(120)),
        ("murty:n=120", np.eye(120)[0]),
        ("fathi:n=120", np.eye(120)[0]),
        (
            "tridiagonal:n=120",
            np.linalg.solve(4 * np.eye(120) - np.eye(120, k=1) - np.eye(120, k=-1), [1] * 120),
        ),
        ("handicap:n=120,kappa=2.5", np.tile([2, 10 / 11], 60)),
        ("monotone:n=120,seed=3", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_families(name, solution, way):
    problem, start, _ = load_problem(name)
    result = solve(problem, start=start) if way == "start" else solve(problem, method=way)
    assert_solves(problem, result)
    assert solution is None or result.x == pytest.approx(solution, abs=2e-4)
    assert result.objective == pytest.approx(result.x @ result.s)


@both_methods
def test_a_large_sparse_matrix_stays_sparse(method):
    n = 20_000
    M = sparse.diags_array([-2.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    problem = Complementarity(M, np.sin(np.arange(n)))
    assert_solves(problem, solve(problem, method=method))


@pytest.mark.parametrize(
    ("kernel", "step"), [("log", "default"), ("log", "closed_form"), ("power", "default")]
)
@pytest.mark.parametrize(
    ("name", "kappa"),
    [
        ("handicap:n=4,kappa=0.5", 0.5),
        ("handicap:n=2,kappa=3", 3),
        ("csizmadia:n=3", 0),  # which is monotone up to this order
        ("monotone:n=4", 0),
    ],
)
def test_runs_from_a_start_keep_the_proved_bound(name, kappa, step, kernel):
    (problem, start, _), theta, tau, events = load_problem(name), 0.9, 1.0, []
    result = solve(
        problem,
        kernel,
        step=step,
        start=start,
        kappa=kappa,
        theta=theta,
        tau=tau,
        eps=0.05,
        observer=events.append,
    )
    steps = [event for event in events if event.kind == "step"]
    assert result.completed and not result.warnings and steps
    for event in steps:
        assert event.dx @ event.ds >= -4 * kappa * event.delta**2 - 1e-12
        assert event.psi - event.psi_before <= -event.alpha * event.delta**2
    longest = np.bincount([event.outer for event in steps]).max()
    assert longest <= (1 + 2 * kappa) * kernelipm.bound(kernel).steps(result.rank, theta, tau)


@pytest.mark.parametrize("step", ["default", "closed_form", "scaled", "dynamic", "backtracking"])
def test_the_theorys_steps_are_shorter_by_one_plus_twice_kappa(step):
    problem, start, _ = load_problem("handicap:n=4,kappa=2")
    options = {"start": start, "max_iterations": 1, "multiple": 2, "multipliers": [2, 2, 2]}
    short, long = (solve(problem, "cai2014", step=step, kappa=kappa, **options) for kappa in (2, 0))
    assert short.trace[-1].alpha == pytest.approx(long.trace[-1].alpha / 5)
    assert not short.warnings
    assert ["need a kappa" in text for text in long.warnings] == [True] * (step in ("default", "closed_form"))


def test_a_direction_solves_newtons_system():
    (problem, start, _), lines = load_problem("csizmadia:n=6"), []
    solve(problem, step=lambda line: lines.append(line) or line.boundary / 2, start=start, max_iterations=3)
    x, s, dx, ds, mu = (getattr(lines[-1], name) for name in ("x", "s", "delta_x", "delta_s", "mu"))
    assert_allclose(ds, problem.M @ dx, atol=1e-12)
    assert_allclose(s * dx + x * ds, mu - x * s, atol=1e-12)


def test_any_matrix_gets_a_true_answer_or_a_warning():
    statuses = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        problem = Complementarity(rng.normal(size=(5, 5)), rng.normal(size=5))
        statuses.append((result := solve(problem)).status)
        if result.status == "optimal":
            assert_solves(problem, result)
        elif result.status.endswith("infeasible"):
            assert_is_refuted(problem, result)
        else:
            assert "not monotone" in result.warnings[-1]
    assert {"optimal", "primal_infeasible"} < set(statuses)


def test_a_feasible_problem_without_a_solution_is_not_called_infeasible():
    result = solve(Complementarity([[0, 1], [0, 1]], [-1, 1]))  # x₁ ≥ 1, and so x₁s₁ ≥ 2
    assert not result.status.endswith(("optimal", "infeasible"))


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_units_of_s_do_not_matter(unit):
    result = solve(Complementarity(unit * np.array([[2, 1], [-1, 2]]), [-2 * unit, 3 * unit]))
    assert result.status == "optimal" and result.x == pytest.approx([1, 0], abs=1e-6)


def test_a_start_that_misses_the_equations_is_inaccurate():
    assert solve(Complementarity([[1, 1], [0, 1]], [-1, -1]), start=([2, 2], [1, 1])).status == "inaccurate"


@pytest.mark.parametrize(
    ("M", "q", "options", "cause"),
    [
        (np.ones((2, 3)), [1, 1], {}, r"M, with 2 entries in q, has shape \(2, 3\)"),
        (np.eye(2), np.eye(2), {}, "q must be a vector"),
        ([[1, np.nan], [0, 1]], [1, 1], {}, "M.* holds nan"),
        (sparse.eye_array(2), [1, np.inf], {}, "q holds nan or infinity"),
        (None, [1], {}, "M is missing"),
        (np.eye(2), [1, 1], {"start": ([1, 1], [], [2, 2])}, r"two vectors \(x, s\)"),
        (np.eye(2), [1, 1], {"start": ([1, 1], [2])}, "start's s has 1 entries"),
        (np.eye(2), [1, 1], {"start": ([0, 1], [1, 2])}, "start's x is outside"),
        (np.eye(2), [1, 1], {"kappa": -1}, "kappa must be 0 or more"),
        (np.eye(2), [1, 1], {"kappa": np.nan}, "kappa must be 0 or more"),
    ],
)
def test_refusals(M, q, options, cause):
    with pytest.raises(InputError, match=cause):
        solve(Complementarity(M, q), **options)
