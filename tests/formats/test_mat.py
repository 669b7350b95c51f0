import io
import random

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat
from scipy.optimize import linprog

from kernelipm.errors import InputError
from kernelipm.formats import limits
from kernelipm.solver import solve

A, b, c = np.array([[1.0, 1, 1, 0], [1, 3, 0, 1]]), [4, 6], [-1, -2, 0, 0]
LP = {"A": A, "b": b, "c": c}
# Minimise x₀² + x₀x₁ + x₁² + 3x₀ with 1 ≤ x₀ + x₁ ≤ 2. That is 0 at (−1, 2), and with x ≥ 0 it is 1.
Q = np.array([[2.0, 1], [1, 2]])
OSQP = {"P": Q, "q": [3, 0], "A": [[1, 1]], "l": 1, "u": 2}
RANGES = {"Q": Q, "c": [3, 0], "A": [[1, 1]], "rl": 1, "ru": 2}


def saved(variables, **options):
    stream = io.BytesIO()
    savemat(stream, variables, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        saved(LP),
        saved(LP, format="4"),
        saved(LP | {"A": sparse.csc_array(A), "c": sparse.csc_array([c])}, do_compression=True),
        saved({"At": A.T, "b": b, "c": c}, oned_as="column"),
        saved(LP | {"At": A.T}),
        saved(LP | {"A": A.T.astype(np.uint8), "K": {"l": 4, "q": [], "s": 0}}),
        saved({"Problem": {"name": "lp", "A": A, "b": b, "aux": {"c": c, "hi": [np.inf] * 4}}}),
        saved({"f": c[:2], "A": A[:, :2], "b": b, "Aeq": [], "beq": [], "lb": [0, 0]}),
    ],
    ids=range(8),
)
def test_one_lp_in_many_layouts(read, data):
    assert solve(read("a.mat", data)).objective == pytest.approx(-5)


def test_bounds_and_linprog_arguments_agree_with_scipy(read):
    problem = read(
        "a.mat", saved(LP | {"lbounds": [0, -1, 0, 0], "ubounds": [1, 1e32, 9, 9], "z0": 2, "x0": c})
    )
    expected = linprog(c, A_eq=A, b_eq=b, bounds=[(0, 1), (-1, None), (0, 9), (0, 9)]).fun + 2
    assert solve(problem).objective == pytest.approx(expected) and problem.notes == ["not used: 'x0'"]
    free = read("a.mat", saved({"f": [1, 2], "Aineq": [[0, -1]], "bineq": 3, "Aeq": [[1, -1]], "beq": 1}))
    assert solve(free).objective == pytest.approx(-8)


@pytest.mark.parametrize(
    ("variables", "optimum", "note"),
    [
        (OSQP | {"r": 7, "n": 2, "m": 1}, 7, ""),
        (OSQP | {"P": sparse.csc_array(np.triu(Q)), "u": 1e20}, 0, "upper triangle"),
        ({"model": OSQP | {"l": []}}, -3, ""),
        ({"P": Q, "q": [3, 0]}, -3, ""),
        (RANGES | {"lb": [-np.inf] * 2, "ub": [np.inf] * 2}, 0, ""),
        (RANGES, 1, "at least 0"),
        ({"H": Q, "f": [3, 0], "A": [[1, 1]], "rl": 1}, 0, "unbounded below"),
    ],
)
def test_one_qp_in_many_layouts(read, variables, optimum, note):
    problem = read("a.mat", saved(variables))
    assert solve(problem).objective == pytest.approx(optimum, abs=1e-7)
    assert [note in text for text in problem.notes] == [True] * bool(note)


@pytest.mark.parametrize("M", [[[2, 1], [-1, 2]], sparse.csc_array([[2.0, 1], [-1, 2]])])
def test_a_complementarity_problem(read, M):
    for variables in ({"M": M, "q": [-2, 3]}, {"lcp": {"M": M, "q": [-2, 3]}}):
        assert solve(read("a.mat", saved(variables))).x == pytest.approx([1, 0], abs=1e-7)


def test_a_square_matrix_is_read_by_its_name(read):
    square = {"b": [3, 3], "c": [1, 0], "K": {"l": 2}}
    as_named, transposed = (read("a.mat", saved(square | {name: [[1, 1], [0, 3]]})) for name in ("A", "At"))
    assert solve(as_named).objective == pytest.approx(2) and "SeDuMi would transpose" in as_named.notes[0]
    assert solve(transposed).objective == pytest.approx(3) and not transposed.notes


def test_sedumi_cones(read):
    """u = −2, v = 1, t ≥ ‖(3, 4)‖, 2p·2 ≥ 6², and the least eigenvalue of C, given as one triangle."""
    C = np.array([[2.0, 2, 6], [0, 3, 0], [0, 0, 5]])
    rows = np.zeros((7, 17))
    rows[range(6), [0, 1, 3, 4, 6, 7]] = 1
    rows[6, 8:] = np.eye(3).ravel()
    K = {"s": 3, "r": 3, "q": 3, "l": 1, "f": 1}
    data = {"At": rows.T, "b": [-2, 1, 3, 4, 2, 6, 1], "c": np.r_[1, 1, 1, 0, 0, 1, 0, 0, C.ravel()], "K": K}
    least = np.linalg.eigvalsh((C + C.T) / 2)[0]
    assert solve(read("a.mat", saved(data))).objective == pytest.approx(-2 + 1 + 5 + 9 + least)


def test_xpress_gives_mps_files_this_ending(read, sample):
    assert read("a.mat", sample("plant.mps")).c.tolist() == read("a.mps", sample("plant.mps")).c.tolist()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved({"A": A, "b": b, "cost": c}), "c is missing; the file has 'A', 'b', 'cost'"),
        (saved({"A": A, "c": c}), "b is missing"),
        (saved(LP | {"b": [1, 2, 3]}), r"A has shape \(2, 4\), but there are 3 rows"),
        (saved(LP | {"At": 2 * A.T}), "both A and At"),
        (saved(LP | {"c": "text"}), "c must be a matrix of numbers"),
        (saved(LP | {"A": A * 1j}), "A is complex"),
        (saved(LP | {"b": [1, np.nan]}), "b holds nan"),
        (saved(LP | {"K": {"l": 3}}), "K describes 3 variables, but c has 4"),
        (saved(LP | {"K": {"l": 3.5}}), "K.l must hold sizes"),
        (saved(LP | {"K": {"l": 1, "e": 1}}), "cones of this kind"),
        (saved(LP | {"K": {"s": 2, "scomplex": 1}}), "complex variables"),
        (saved(LP | {"K": {"s": 100_000}}), "more than the limit"),
        (saved(LP | {"A": sparse.csc_array((2 * 10**9, 4))}), "past the limit"),
        (saved(LP | {"intcon": 1}), "integer variables"),
        (saved(RANGES | {"b": 1}), "both b and bounds on the rows"),
        (saved(RANGES | {"ru": [2, 2]}), "ru has 2 entries where 1 are needed"),
        (saved(OSQP | {"G": [[1, 0]], "h": 1}), "G has no place"),
        (saved(OSQP | {"l": [], "u": []}), "l and u are missing"),
        (saved(OSQP | {"P": np.tril(Q)}), "not symmetric"),
        (saved(OSQP | {"n": 3}), "n is 3, but the arrays say 2"),
        (saved({"M": Q, "q": [1, 2, 3]}), r"M, with 3 entries in q, has shape \(2, 2\)"),
        (saved({"M": Q, "q": [1, 2], "ub": [1, 1]}), "ub has no place"),
        (saved(LP)[:-9], "damaged or cut off"),
        (b"MATLAB 7.3 MAT-file", "save the file with -v7"),
        (b"# Created by Octave 9\n", "save it with -v7"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read("a.mat", data)


def test_the_size_limit_holds_after_decompression(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="decompresses to more than the limit"):
        read("a.mat", saved(LP | {"A": np.zeros((99, 99))}, do_compression=True))


def test_a_damaged_file_is_read_or_refused(read):
    rng, whole, refused = random.Random(1), saved(LP | {"A": sparse.csc_array(A), "K": {"l": 4}}), 0
    for _ in range(200):
        data = bytearray(whole)
        data[rng.randrange(124, len(data))] = rng.choice([0, 1, 5, 14, 15, 127, 255])
        try:
            read("a.mat", bytes(data))
        except InputError:
            refused += 1
    assert refused > 50
