"""Files as other programs write them."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from kernelipm.errors import InputError
from kernelipm.formats import limits, read_problem
from kernelipm.solver import solve

WRITTEN = Path(__file__).parent / "written"
PUBLIC = Path(__file__).parents[3] / "shared" / "cases" / "public"
GLPK = "* Problem:    g\n* Non-zeros:  2\n* Format:     Free MPS\n*\n"
PYOMO = "* Source:     Pyomo MPS Writer\n"


def model(head="", rows="", columns="", rhs="", rest=""):
    """Minimise 2x with x ≥ 5."""
    return (
        f"{head}NAME m\nROWS\n N cost\n G need\n{rows}COLUMNS\n x cost 2 need 1\n{columns}"
        f"RHS\n b need 5\n{rhs}{rest}ENDATA\n"
    )


@pytest.mark.parametrize(
    ("path", "optimum"),
    [
        (WRITTEN / "star_set_name.mps", 10),
        (WRITTEN / "pulp_sense_comment.mps", 12),
        (WRITTEN / "dollar_comment.mps", 10),
        (WRITTEN / "blank_column_name.mps", 10),
        (WRITTEN / "column_first_in_quadobj.mps", 11),
        (WRITTEN / "refrow.mps", 2),
        (WRITTEN / "trailing_remark.dat-s", 3),
        (WRITTEN / "far_row.cbf", -7),
        (WRITTEN / "octave_text_variable.mat", 2),
        (WRITTEN / "octave_text_uncompressed.mat", 2),
        (WRITTEN / "octave_text_in_structure.mat", 2),
        (PUBLIC / "hs35_rl_ru.mat", 1 / 9 - 9),
        (PUBLIC / "hs35_osqp.mat", 1 / 9),
        (PUBLIC / "sctest.mps", 5.75),
        (PUBLIC / "alloy.mps", 2149.247891),
        (PUBLIC / "plan.mps", 296.2166065),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_optimum(path, optimum):
    if path.parent == PUBLIC and not path.exists():
        pytest.skip("other solvers' test files are not part of this project")
    result = solve(read_problem(path))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))


@pytest.mark.parametrize(
    "remark",
    ["  * need is the demand", "  * see table 5", "  *note the need", "  ****", "  * b need 7", " $ need 7"],
)
def test_an_indented_remark_is_no_record(read, remark):
    problem = read("a.mps", model(rows=f"{remark}\n", columns=f"{remark}\n", rhs=f"{remark}\n"))
    assert (problem.variable_names, problem.b.tolist(), problem.notes) == (["x"], [5], [])


@pytest.mark.parametrize("name", ["*y*", "*y", "*", "$y"])
def test_a_name_may_start_like_a_comment(read, name):
    text = model(columns=f" {name} cost 3\n", rest=f"BOUNDS\n UP *B* {name} 4\nQUADOBJ\n {name} {name} 6\n")
    problem = read("a.mps", text)
    assert (problem.c[1], problem.cones[0].upper[1], problem.Q[1, 1]) == (3, 4, 6)


@pytest.mark.parametrize("record", ["*RHS* nead 5", "*RHS* need 5,0", "*RHS* need"])
def test_a_damaged_starred_record_is_not_lost(read, record):
    with pytest.raises(InputError, match="line 8"):
        read("a.mps", model().replace("b need 5", record))


def test_a_name_with_a_space_is_not_taken_for_a_blank_one(read):
    columns = "    x         cost      2\n    A 1       B         3\n"
    text = f"NAME\nROWS\n N  cost\n G  A\n G  B\nCOLUMNS\n{columns}ENDATA"
    assert read("a.mps", text).variable_names == ["x", "A 1"]


def test_a_blank_set_name_continues_the_set_above(read):
    problem = read("a.mps", model(rest="BOUNDS\n UP one x 9\n UP two x 8\n LO x 7\n"))
    assert (problem.cones[0].lower[0], problem.cones[0].upper[0]) == (0, 9)


@pytest.mark.parametrize("section", ["DELAYEDROWS", "LAZYCONS"])
def test_lazy_rows_bind(read, section):
    text = model(rows=f"{section}\n G more\n", columns=" x more 1\n", rhs=" b more 6\n")
    assert solve(read("a.mps", text)).objective == pytest.approx(12)


def test_glpk_adds_the_constant_that_others_subtract(read):
    assert [read("a.mps", model(head, rhs=" b cost 3\n")).constant for head in ("", GLPK)] == [-3, 3]


def test_pyomo_writes_both_triangles_under_quadobj(read):
    text = model(columns=" y cost 1\n", rest="QUADOBJ\n x x 4\n x y 1\n y x 1\n y y 2\n")
    assert read("a.mps", PYOMO + text).Q.toarray().tolist() == [[4, 1], [1, 2]]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (model("*SENSE:Maximize\n"), "maximising, as PuLP's"),
        (model(GLPK), "GLPK writes no sense"),
        (model("* maximize the profit\n"), "only a remark"),
        (model(rhs=" other need 6\n"), "line 9: only the first set of RHS, 'b', counts"),
        (model(rows=" N spare\n"), "of type N are dropped"),
        (model(rest="RANGES\n r cost 1\n"), "line 10: the range on row 'cost'"),
        (model(rest="BOUNDS\n UP b x -1\n"), "'x' has a negative upper bound"),
        (model(rest="BOUNDS\n UP b x 9\n UP b x 8\n"), "line 11: this bound on 'x' replaces"),
        (model(rest="QUADOBJ\n y y 1\n"), "line 10: 'y' is not in COLUMNS"),
    ],
    ids=lambda value: value[:20],
)
def test_nothing_is_chosen_or_left_out_in_silence(read, text, note):
    [said] = read("a.mps", text).notes
    assert note in said


@pytest.mark.parametrize("name", ["plant.mps", "hyperbola.dat-s", "cones.cbf"])
@pytest.mark.parametrize("maximize", [True, False])
def test_the_caller_may_choose_the_sense(name, maximize):
    path = Path(__file__).parent / "samples" / name
    chosen = read_problem(path, maximize=maximize)
    assert chosen.maximize == maximize and chosen.c.tolist() == read_problem(path).c.tolist()


def test_the_chosen_sense_decides_what_is_convex(tmp_path):
    (tmp_path / "a.qps").write_text(model("OBJSENSE MIN\n", rest="QUADOBJ\n x x -0.25\n"))
    problem = read_problem(tmp_path / "a.qps", maximize=True)
    assert problem.notes == ["the file says to minimise; you chose to maximise"]
    assert solve(problem).objective == pytest.approx(8)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "a.dat-s",
            (WRITTEN / "rank_one.dat-s").read_text(),
            "line 10: rank constraints, which are not convex",
        ),
        ("a.dat-s", "1\n1\n-1\n1\n1 1 1 1 1\n *integer\n* 1\n", "line 6: integer variables"),
        ("a.dat-s", "2\n1\n-1\n1 1\n1 1 1 1 1\n-2 1 1 1 1\n", "line 6: indicator constraints"),
        ("a.dat-s", "1\n1\n-1\n1\n1 1 1 1 2*3\n", "'2\\*3' is not a number"),
        ("a.cbf", "VER\n1\nPSDCONRANK1\n1\n0\n", "line 3: rank constraints"),
        ("a.mps", model("OBJSENSE\n MAX\nOBJSENSE\n MIN\n"), "both MIN and MAX"),
        ("a.mps", model(rows=" N second 2 1 0 0\n"), "several objectives"),
        ("a.mps", model(rest="BOUNDS\n LO b x 1e30\n"), "stands for infinity"),
        ("a.mps", model(columns=" *M* 'MARKER' 'INTORG'\n"), "line 7: integer variables"),
        ("a.mps", model(columns=" y cost\n"), "line 7: expected a column"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(name, text)


def test_an_empty_extension_and_a_trailing_remark_change_nothing(read, sample):
    assert read("a.dat-s", sample("hyperbola.dat-s") + "*INTEGER\n*RANK1\n").c.size == 2
    plain = read("a.cbf", sample("cones.cbf"))
    assert read("a.cbf", sample("cones.cbf").replace("\n", " # so\n")).b.tolist() == plain.b.tolist()


@pytest.mark.parametrize(
    ("name", "head"),
    [
        ("a.mps", "NAME x\nROWS\n N c\nCOLUMNS\n"),
        ("a.cbf", "VER\n"),
        ("a.dat-s", ""),
        ("b.dat-s", "1\n1\n1\n1\n"),
    ],
)
def test_a_line_past_the_limit(read, name, head):
    with pytest.raises(InputError, match="the line's length is 300,000, more than the limit"):
        read(name, gzip.compress((head + " 12" * 100_000 + "\n").encode()))


def test_unpacking_stops_in_an_endless_line(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 2**20)
    cut_off = gzip.compress(b"NAME\nROWS\n" + b" ab" * 2**21, compresslevel=1)[:-20]
    with pytest.raises(InputError, match="line 3: the line is longer than the limit"):
        read("a.mps.gz", cut_off)


def test_what_cannot_fit_in_memory_is_refused_before_it_is_built(read, monkeypatch):
    monkeypatch.setattr(limits, "usable_memory", lambda: 10**8)
    with pytest.raises(InputError, match=r"500,500 entries in blocks need about .* GB of memory"):
        read("a.dat-s", "1\n1\n1000\n1\n1 1 1 1 1\n")
    with pytest.raises(InputError, match="variables and rows need about"):
        read("a.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n900000 1\nL+ 900000\nOBJACOORD\n1\n0 1\n")


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_twelve_large_blocks_are_refused_in_one_line():
    command = 'ulimit -v 4000000; exec "$0" -m kernelipm solve "$1"'
    arguments = ["sh", "-c", command, sys.executable, WRITTEN / "twelve_blocks.dat-s"]
    done = subprocess.run(arguments, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and "limit" in done.stderr


@pytest.mark.skipif(not PUBLIC.exists(), reason="other solvers' test files are not part of this project")
def test_gas11_is_unbounded():
    result = solve(read_problem(PUBLIC / "gas11.mps.gz"))
    assert (result.status, list(result.warnings)) == ("dual_infeasible", [])
