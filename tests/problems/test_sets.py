import json

import pytest

from experiments.papers.bouhenache2024.examples import NUMBERS, repaired_example
from kernelipm import InputError
from kernelipm.cli import main
from kernelipm.problems import load_problem, problem_set


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("paired:m=25, 50", ["paired:m=25", "paired:m=50"]),
        ("sdp:rank=8,seed=2..3", ["sdp:n=8,seed=2", "sdp:n=8,seed=3"]),
        ("Netlib:SC50?,afiro,pilot.ja", ["netlib:sc50a", "netlib:sc50b", "netlib:afiro", "netlib:pilot.ja"]),
        ("handicap:n=2,kappa=0.25,3", ["handicap:n=2,kappa=0.25", "handicap:n=2,kappa=3"]),
        ("Murty:n=5", ["murty:n=5"]),
        ("bouhenache2024:4,1", ["bouhenache2024:4", "bouhenache2024:1"]),
    ],
)
def test_names(name, names):
    assert [source.name for source in problem_set(name)] == names


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("netlb", "did you mean 'netlib'"),
        ("netlib:afir", "did you mean 'afiro'"),
        ("netlib", "is 94 problems; name one"),
        ("paired", "paired takes m"),
        ("paired:m=2.5", "m must be a whole number"),
        ("lp:n=99999999999", "n must be a whole number from 8 to 1,000,000"),
        ("handicap:n=3", "n must be even"),
        ("handicap:n=2,kappa=-1", "kappa must be a number"),
        ("murty:n=5,seed=1", "murty takes n,"),
        ("fathi:n=1000000", "more than the limit"),
        ("missing.mps", "No such file"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(InputError, match=cause):
        load_problem(name)


def test_a_folder_comes_before_a_collection_of_its_name(tmp_path, monkeypatch):
    (tmp_path / "netlib").mkdir()
    (tmp_path / "netlib" / "mine.mps").touch()
    monkeypatch.chdir(tmp_path)
    assert [source.name for source in problem_set("netlib")] == ["mine.mps"]
    assert len(problem_set("netlib:*")) == 94


@pytest.mark.parametrize("number", NUMBERS)
def test_the_examples_are_those_that_the_study_repairs(number):
    (problem, start, _), example = load_problem(f"bouhenache2024:{number}"), repaired_example(number)
    assert (problem.Q.toarray() == example.Q).all() and (problem.A.toarray() == example.A).all()
    assert (problem.c == example.c).all() and (problem.b == example.b).all()
    assert all((ours == theirs).all() for ours, theirs in zip(start, example.feasible_start, strict=True))


def test_solve_takes_a_name_and_uses_its_start(capsys):
    assert main(["solve", "paired:m=5", "--step", "dynamic", "--tau", "n/2", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["rank"], report["objective"]) == (10, pytest.approx(-10))
