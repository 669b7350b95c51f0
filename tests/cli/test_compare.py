import csv
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from kernelipm.cli import main

SAMPLE = Path(__file__).parents[1] / "formats" / "samples" / "plant.mps"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KERNELIPM_CACHE", str(tmp_path / "cache"))


def compare(capsys, *arguments):
    status = main(["compare", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_one_row_per_kernel_and_step_rule(capsys):
    status, out, err = compare(
        capsys, "log", "power:q=3", "log", "--theta", 0.5, "--step", "default", "--json"
    )
    answer = json.loads(out)
    assert status == 0 and "100%" in err
    assert [(row["kernel"], row["rank"], row["solved"]) for row in answer["rows"]] == [
        ("power:q=3", 1, 8),
        ("log", 2, 8),
    ]
    assert len(answer["runs"]) == 16


def test_an_unreadable_file_is_named_and_kept(capsys, tmp_path):
    shutil.copy(SAMPLE, tmp_path)
    (tmp_path / "[b]roken $.mps").write_text("ROWS\n nonsense\n")
    status, out, err = compare(capsys, "log", "--problems", tmp_path, "--json")
    assert status == 0 and "[b]roken $.mps" in err
    assert [(row["step"], row["solved"], row["failures"]) for row in json.loads(out)["rows"]] == [
        (step, 2, {"unreadable": 2}) for step in ("damped", "line_search")
    ]
    assert "[b]roken $.mps" in compare(capsys, "log", "--problems", tmp_path)[1]


def test_two_files_of_one_name_stay_apart_and_no_answer_is_status_1(capsys, tmp_path):
    paths = [tmp_path / folder / "mine.toml" for folder in "ab"]
    for path, psi in zip(paths, ("t^2", "2*t^2"), strict=True):
        path.parent.mkdir()
        path.write_text(f'psi = "{psi}"')
    status, out, _ = compare(capsys, *paths, "--step", "default")
    assert status == 1
    assert f"{paths[0]}: ψ(1) is 1, not 0" in out and f"{paths[1]}: ψ(1) is 2, not 0" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lgo"], "did you mean 'log'"),
        (["log", "--step", "dampd"], "did you mean 'damped'"),
        (["log", "--theta", "nan"], "--theta"),
        (["log", "--time-limit", "0"], "--time-limit"),
        (["log", "--tau", "m + 1"], "--tau: "),
        (["log", "--tau", "-1"], "--tau must be a positive number"),
        (["log", "--eps", "2"], "--eps"),
        (["log", "--multipliers", "1,2"], "three positive numbers"),
        (["log", "--show", "tme"], "did you mean 'time'"),
        (["log", "--latex", "."], "this is a folder"),
        (["log", "--csv", "a", "--latex", "a"], "would overwrite"),
        (["power:q=2,0"], "q"),
        ([], "at least one kernel"),
        (["log", "--problems", "no such folder"], "no such folder"),
    ],
)
def test_bad_input_gets_one_line(capsys, arguments, cause):
    status, out, err = compare(capsys, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err


def test_the_layout_and_the_counts_of_fathis_table(capsys, tmp_path):
    arguments = "log power:q=2,3 --problems paired:m=375,750 --step default --theta 0.95 --tau 3 --eps 1e-8"
    status, out, _ = compare(capsys, *arguments.split(), "--by-kernel", "--csv", tmp_path / "t.csv")
    lines = [line.replace("*", "").split() for line in out.splitlines()]
    assert status == 0 and lines[0] == ["kernel", "m=375", "m=750"]
    assert [lines[2][:2], lines[3][0], lines[4][0]] == [["log", "iter"], "time", "gap"]
    rows = list(csv.DictReader((tmp_path / "t.csv").open()))
    assert lines[2][2:] == [row["log"] for row in rows]
    assert int(rows[0]["log"]) == pytest.approx(520_364, rel=1e-3)  # from a separate implementation
    assert "θ = 0.95, τ = 3 and ε = 1e-08" in out


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_table_compiles_whatever_the_names_hold(capsys, tmp_path):
    kernel, folder = tmp_path / "50%_of $ψ$ & {#1}^~`.toml", tmp_path / "problems"
    kernel.write_text('psi = "(t^2 - 1)/2 - log(t)"')
    folder.mkdir()
    shutil.copy(SAMPLE, folder / "[a]\\input{b} 行.mps")
    options = "--problems paired:m=2 --theta 0.9 --step full,damped,dynamic --tau n^2/2 --show iterations,gap"
    compare(capsys, kernel, "log", "--problems", folder, *options.split(), "--latex", tmp_path / "t.tex")
    table = (tmp_path / "t.tex").read_text()
    assert "\\textbf{" in table and "\\tau = \\frac{n^{2}}{2}" in table and "C left cone" in table
    paper = "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\\input{t}\\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    for name in ("t", "paper"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", name], cwd=tmp_path, check=True, stdin=subprocess.DEVNULL
        )


def test_compare_and_solve_take_kappa(capsys):
    name, options = "handicap:n=2,kappa=1", ["--step", "dynamic", "--theta", "0.5", "--eps", "0.01", "--json"]
    plain, shortened = (
        json.loads(compare(capsys, "log", "--problems", name, *options, "--multipliers", "9,9,9", *more)[1])
        for more in ([], ["--kappa", 1])
    )
    assert "κ = 1" in shortened["caption"] and "κ" not in plain["caption"]
    assert main(["solve", name, *options, "--multipliers", "27,27,27", "--kappa", "1"]) == 0
    steps = json.loads(capsys.readouterr().out)["iterations"]
    assert steps == plain["runs"][0]["iterations"] < shortened["runs"][0]["iterations"]
