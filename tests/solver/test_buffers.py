"""Compiled code stays within its arrays. `.ci/run` runs the solver's tests again with numba's checks on."""

import os

import numpy as np
import pytest
from scipy import sparse

from kernelipm import InputError, Problem, solve
from kernelipm.cones import Box, Orthant, SecondOrder, Symmetric
from kernelipm.solver.presolve import presolved, reduction
from kernelipm.solver.products import multiply
from kernelipm.solver.semidefinite import SymmetricBlocks


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="numba's bounds checks are off")
def test_the_cache_serves_no_unchecked_code():
    room, index = np.zeros(9), np.array([5], np.uint32)
    with pytest.raises(IndexError):
        multiply((index, index, np.ones(1), np.ones(2)), room[:2], room[2:4])


def forced(size):
    """Each row forces every variable to 0."""
    A = np.random.default_rng(0).integers(1, 10, (size, size))
    return Problem(-np.ones(size), A, np.zeros(size), row_cones=Box(-np.inf, np.zeros(size)))


def test_a_column_is_recorded_once_however_many_rows_force_it():
    assert presolved(forced(50)).claim[0] == "optimal"


def test_a_full_tape_discards_the_reduction(monkeypatch):
    monkeypatch.setattr(reduction, "_tape_length", lambda n, m: 3)
    problem = forced(50)
    assert presolved(problem).problem is problem
    assert solve(problem).objective == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("layout", [sparse.csr_array, sparse.csc_array])
def test_indices_from_one_are_refused(layout):
    with pytest.raises(InputError, match="indices do not fit its shape"):
        Problem([1, 1], layout(([1.0, 1.0], [1, 2], [0, 1, 2]), (2, 2)), [1, 1])


@pytest.mark.parametrize(
    "change", [{"b": np.ones(3)}, {"c": np.ones(1)}, {"A": sparse.csr_array((1, 9))}, {"Q": np.eye(2)}]
)
def test_a_problem_that_was_changed_out_of_shape_is_refused(change):
    problem = Problem([1, 1], [[1, 1]], [1])
    vars(problem).update(change)
    with pytest.raises(InputError, match="no longer fit"):
        solve(problem)


@pytest.mark.parametrize("length", [1, 40])
@pytest.mark.parametrize("cone", [Orthant(6), SecondOrder(3, 2), SymmetricBlocks([Symmetric(3)])], ids=repr)
def test_a_cone_refuses_a_vector_of_another_length(cone, length):
    e, wrong = cone.identity(), np.ones(length)
    calls = [lambda: cone.scaling(wrong, wrong), lambda: cone.scaling(e, wrong)]
    if not isinstance(cone, Orthant):  # whose other operations are NumPy's
        scaling = cone.scaling(e, e)
        calls += [lambda: cone.product(wrong, e), lambda: cone.spectral(wrong)]
        calls += [lambda: scaling.scale_primal(wrong), lambda: scaling.unscale_primal(wrong)]
    for call in calls:
        with pytest.raises(InputError, match=f"has {length} entries"):
            call()
