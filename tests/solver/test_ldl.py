import numpy as np
import pytest
from scipy import sparse

from kernelipm.errors import InputError
from kernelipm.solver.ldl import QuasiDefinite, blas, ordering
from kernelipm.solver.ldl.graph import graph_of


@pytest.mark.parametrize(("n", "m", "density"), [(1, 1, 1), (30, 20, 0.1), (400, 300, 0.01), (60, 260, 0.9)])
@pytest.mark.parametrize("variables_first", [False, True])
def test_one_substitution_matches_a_dense_solve(n, m, density, variables_first):
    rng = np.random.default_rng(n)
    A = sparse.random_array((m, n), density=density, random_state=rng)
    rows, columns, values = np.tile(A.row + n, 2), np.tile(A.col, 2), np.tile(A.data, 2)  # each entry twice
    signs, diagonal, rhs = np.r_[np.ones(n), -np.ones(m)], rng.uniform(0.5, 2, n + m), rng.normal(size=n + m)
    matrix = QuasiDefinite(rows, columns, signs, (signs > 0) & variables_first)
    matrix.factorise(values, diagonal, np.zeros(n + m))
    C = sparse.coo_array((values, (rows, columns)), (n + m, n + m)).toarray()
    expected = np.linalg.solve(C + C.T + np.diag(signs * diagonal), rhs)
    np.testing.assert_allclose(matrix.solve(rhs, np.inf), expected, atol=1e-9)


def test_refinement_removes_the_shift():
    matrix = QuasiDefinite(np.array([1]), np.array([0]), np.array([1.0, -1.0]), np.zeros(2, dtype=bool))
    matrix.factorise(np.array([2.0]), np.zeros(2), np.full(2, 1e-4))
    np.testing.assert_allclose(matrix.solve(np.array([2.0, 6.0]), 0.0), [3, 1], rtol=1e-13)


def grid(side):
    nodes = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    rows, columns = (
        np.r_[nodes[1:].ravel(), nodes[:, 1:].ravel()],
        np.r_[nodes[:-1].ravel(), nodes[:, :-1].ravel()],
    )
    return graph_of(side * side, rows, columns)[0], np.zeros(side * side, dtype=bool)


def test_the_order_of_a_grid_fills_far_less_than_its_band():
    order = ordering.pivot_order(*grid(60))
    assert sorted(order.nodes) == list(range(3600))
    assert order.counts.sum() < 60**3 / 3


def test_too_much_fill_is_refused(monkeypatch):
    monkeypatch.setattr(ordering, "MAX_FACTOR_ENTRIES", 100)
    with pytest.raises(InputError, match="limit of 100 entries"):
        ordering.pivot_order(*grid(20))


def test_blas_of_either_integer_width_reads_the_same_sizes():
    space, A, C = blas.argument_space(), np.arange(6.0), np.zeros(4)
    blas.subtract_product(space, (2, 2, 3), (A, 0, 2), (A, 0, 2), (C, 0, 2), 1)
    assert C.tolist() == [-20, -26, -26, -35]
    assert space[4:].tolist() == space[4:].view(np.int32)[::2].tolist() == [2, 2, 3, 2, 2, 2]
