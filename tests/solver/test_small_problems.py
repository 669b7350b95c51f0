"""Seeded small LPs and QPs that are degenerate, badly scaled, infeasible or unbounded.

Each is built around a proof of its answer. KERNELIPM_SEEDS=5000 runs more of each kind.
"""

import os

import numpy as np
import pytest

from kernelipm import Problem, solve
from kernelipm.cones import Box

inf = np.inf
SEEDS = int(os.environ.get("KERNELIPM_SEEDS", 160))


def sparse_integers(rng, shape, density):
    return (rng.integers(-4, 5, shape) * (rng.random(shape) < density)).astype(float)


def with_dependent_rows(rng, A):
    for i in np.flatnonzero(rng.random(len(A)) < rng.choice([0, 0.2, 0.6])):
        A[i] = (
            rng.integers(-2, 3, 2) @ A[rng.integers(len(A), size=2)] if i % 2 else -2 * A[rng.integers(i + 1)]
        )
    return A


def box_around(rng, point):
    """Bounds, many of them active, and multipliers that are complementary, often not strictly."""
    shares = rng.dirichlet(np.ones(3))
    below, above = rng.choice([0, 2, inf], (2, len(point)), p=shares)
    sizes = rng.integers(0, 4, (2, len(point)))
    return point - below, point + above, (below == 0) * sizes[0] - (above == 0) * sizes[1] + 0.0


def small_problem(seed):
    """A problem in whole numbers, then scaled; its status; and its optimum."""
    rng = np.random.default_rng(seed)
    status = ("optimal", "optimal", "primal_infeasible", "dual_infeasible")[seed % 4]
    m, n = rng.integers(1, rng.choice([5, 12, 30]), 2)
    A = with_dependent_rows(rng, sparse_integers(rng, (m, n), rng.uniform(0.15, 0.9)))
    A = with_dependent_rows(rng, A.T).T if seed % 5 == 0 else A
    root = sparse_integers(rng, (rng.integers(1, n + 1), n), 0.3) * (seed % 3 == 0)
    x, ray, j = sparse_integers(rng, n, 0.7), sparse_integers(rng, n, 0.4), rng.integers(n)
    ray[j] = 1
    if status == "dual_infeasible":
        A[:, j] -= A @ ray * (rng.random(m) < 0.7)
        root[:, j] -= root @ ray
    (lower, upper, s), (low, high, y) = box_around(rng, x), box_around(rng, A @ x)
    Q = root.T @ root
    c = A.T @ y + s - Q @ x
    optimum = c @ x + x @ Q @ x / 2
    if status == "dual_infeasible":
        lower[ray < 0], upper[ray > 0], low[A @ ray < 0], high[A @ ray > 0] = -inf, inf, -inf, inf
        c[j] -= c @ ray + rng.integers(1, 4)
    if status == "primal_infeasible":  # every feasible point has (Aᵀy + s)ᵀx at least that of x
        row = A.T @ y + s
        A, low, high = (
            np.vstack([A, row]),
            np.r_[low, row @ x - rng.choice([1, inf])],
            np.r_[high, row @ x - 1],
        )
        c = sparse_integers(rng, n, 0.8)
    spread = rng.choice([0, 0, 2, 4])
    rows, columns = (2.0 ** np.round(3.3 * rng.uniform(-spread, spread, k)) for k in A.shape)
    problem = Problem(
        c * columns,
        A * rows[:, None] * columns,
        np.zeros(len(A)),
        Box(lower / columns, upper / columns),
        Q=Q * columns[:, None] * columns,
        row_cones=Box(low * rows, high * rows),
    )
    return problem, status, optimum


def dense_problem(seed):
    """Some or all variables are fixed at a solution, and rows are tight there up to the last few digits."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 40, 2)
    A = [np.ones((m, n)), rng.integers(1, 10, (m, n)) + 0.0, rng.normal(size=(m, n))][rng.integers(3)]
    x = [np.zeros(n), np.full(n, 0.3333333333), rng.random(n), rng.integers(0, 3, n) / 3][rng.integers(4)]
    (lower, upper, s), (low, high, y) = box_around(rng, x), box_around(rng, A @ x)
    fixed = rng.random(n) < rng.choice([0, 0.5, 0.9, 1])
    lower[fixed] = upper[fixed] = x[fixed]
    sizes = 1 + np.abs(A) @ x
    rounding = rng.choice([0, 1e-16, -1e-16, 1e-15]) * sizes
    room = rng.choice([0, 0, 1e-14, 1e-12, 1e-10]) * sizes * (rng.random(m) < 0.5)
    root = rng.normal(size=(rng.integers(1, n + 1), n)) * (seed % 3 == 0)
    Q = root.T @ root
    c = A.T @ y + s - Q @ x
    problem = Problem(c, A, rounding, Box(lower, upper), Q=Q, row_cones=Box(low - room, high + room))
    return problem, "optimal", c @ x + x @ Q @ x / 2


def is_right(result, status, optimum):
    close = status != "optimal" or abs(result.objective - optimum) <= 1e-6 * max(1, abs(optimum))
    return result.status == status and close and not result.warnings


@pytest.mark.parametrize(
    ("options", "every"), [({}, 1), ({"presolve": False}, 3), ({"method": "generic"}, 7)], ids=str
)
@pytest.mark.parametrize("seeded_problem", [small_problem, dense_problem])
def test_each_gets_its_answer(seeded_problem, options, every):
    wrong = []
    for seed in range(0, SEEDS, every):
        problem, status, optimum = seeded_problem(seed)
        if not is_right(result := solve(problem, **options), status, optimum):
            wrong.append((seed, status, result.status))
    assert not wrong


@pytest.mark.parametrize("seed", [5733, 7066, 8470])
def test_sides_that_are_rounded_zeros_prove_nothing(seed):
    problem, status, optimum = dense_problem(seed)
    assert is_right(solve(problem), status, optimum)
