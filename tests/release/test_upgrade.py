"""A study that an earlier release wrote, with a user's work in it, runs after `kernelipm upgrade`."""

import hashlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from kernelipm.cli import main
from kernelipm.study import shipped_study
from kernelipm.study.init import write_study
from kernelipm.study.shipped import digests
from kernelipm.study.upgrade import upgrade

PARTS = ["Snakefile", "config.yaml", "experiments", "figures", "kernels", "paper", "pipeline", "profiles"]
TARGETS = "tables cai2014 amini2005 bouhenache2024 fathi2020 choi2012 dossiers notebooks companion"
RESULTS = """
results/claims.json results/ledger_summary.json results/conditions.csv results/cai2014_lambda.json
results/theorems.csv results/orders.csv results/lemmas.json results/certificates.csv results/provenance.json
results/audit/mine.json results/bounds/mine.json results/certificates/mine.json results/verified/mine.json
results/certificates/claims/cai2014.json results/choi2012_cones.csv results/live_bounds.csv
"""
OWN = {
    "notes.txt": "To do.\n",
    "kernels/mine.toml": 'psi = "(t^2 - 1)/2 + 1/t - 1"\nsource = "mine2025"\n',
    "config.yaml": "seed: 7\nmine:\n  m: 3\nleague:\n  seeds: 2\n",
    "experiments/mine/settings.py": "from pipeline.section import Section\n"
    "class Settings(Section):\n    m: int = 1\n",
    "experiments/mine/study.py": """
from experiments.fathi2020.problem import linear_problem
from experiments.store import write_csv
from kernelipm import load_kernel

def main(output, seed, m):
    columns = linear_problem(m)[0].A.shape[1]
    write_csv(output, [{"seed": seed, "n": columns, "psi": round(float(load_kernel("mine").psi(2.0)), 9)}])
""",
    "experiments/mine/rules.smk": """
rule my_study:
    input: code("experiments.mine.study"), kernel_paths("mine")
    output: "results/mine.csv"
    params: task("experiments.mine.study", seed=config["seed"], **config["mine"])
    log: "results/logs/mine.log"
    resources: mem_mb=1000, runtime=5
    shell: JOB
""",
}
EDITS = {
    "paper/rules.smk": "# my remark\n",
    "experiments/cai2014/claims.py": "# my note\n",
    "paper/references.bib": "\n@article{mine2025,\n  title = {Mine},\n  year = {2025}\n}\n",
}
OWN_IN_FORMAT_2 = {
    "kernels/mine.toml": 'psi = "(t^2 - 1)/2 + 1/t - 1"\n',
    "claims/smith.claims": "kernel: mine\nLemma 1: psi''(t) > 1\nLemma 2: psi(t) <= t\n",
    "experiments/mine/settings.py": OWN["experiments/mine/settings.py"],
    "config.yaml": OWN["config.yaml"],
    "experiments/mine/study.py": """
from kernelipm import check_claims
from kernelipm.store import write_csv

def main(output, seed, m):
    verdicts = [entry["verdict"] for entry in check_claims("claims/smith.claims", seed=seed).claims]
    write_csv(output, [{"seed": seed, "m": m, "verdicts": " ".join(verdicts)}])
""",
    "experiments/mine/rules.smk": """
job("my_study", "experiments.mine.study", kernel_paths("mine"), "results/mine.csv",
    {"seed": config["seed"], **config["mine"]})
""",
}


def unpack(release, folder):
    archive = subprocess.run(
        ["git", "archive", release, *PARTS], cwd=Path(__file__).parents[2], capture_output=True
    )
    if archive.returncode:
        pytest.skip("this copy has no git history")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def work_in(folder, own, edits):
    for name, text in own.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    for name, text in edits.items():
        with (folder / name).open("a") as stream:
            stream.write(text)


@pytest.fixture
def study(tmp_path):
    folder = tmp_path / "old study"
    unpack("059393b", folder)
    work_in(folder, OWN, EDITS)
    return folder


@pytest.fixture
def study_of_format_2(tmp_path):
    folder = tmp_path / "old study"
    unpack("f4fa3f5", folder)
    files = {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()[:16]
        for path in folder.rglob("*")
        if path.is_file()
    }
    (folder / ".kernelipm.json").write_text(json.dumps({"format": 2, "files": files}))
    work_in(folder, OWN_IN_FORMAT_2, {"paper/rules.smk": "# my remark\n"})
    return folder


def snakemake(study, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments]
    done = subprocess.run(command, cwd=study, capture_output=True, text=True, timeout=600)
    return done.returncode, done.stdout + done.stderr


def test_an_old_study_names_the_command_and_runs_after_it(study, capsys):
    status, output = snakemake(study)
    assert status != 0 and "kernelipm upgrade" in output and "Traceback" not in output

    assert main(["upgrade", str(study)]) == 0
    printed = capsys.readouterr().out
    assert all(name in printed for name in OWN | EDITS)
    assert all((study / name).read_text() == text for name, text in OWN.items())
    for name, text in EDITS.items():
        saved = study / "before-upgrade" / name
        assert (saved if saved.exists() else study / name).read_text().endswith(text)
    assert (study / "paper/references.bib").read_text().count("@article{mine2025") == 1

    status, output = snakemake(study, "results/mine.csv")
    assert status == 0, output
    assert (study / "results/mine.csv").read_text() == "seed,n,psi\n7,6,1.0\n"
    status, output = snakemake(study, "all", *TARGETS.split(), "--dry-run")
    assert status == 0 and "results/dossiers/mine.tex" in output, output


def test_a_study_of_format_2_opens_and_runs_after_an_upgrade(study_of_format_2):
    study = study_of_format_2
    status, output = snakemake(study, "--dry-run")
    assert status == 0 or ("kernelipm upgrade" in output and "Traceback" not in output), output

    report = upgrade(study)
    assert {*report.saved, *report.kept, *report.added} == {*OWN_IN_FORMAT_2, "paper/rules.smk"}
    assert not report.warnings
    assert all((study / name).read_text() == text for name, text in OWN_IN_FORMAT_2.items())
    edited = study / report.saved.get("paper/rules.smk", "paper/rules.smk")
    assert edited.read_text().endswith("# my remark\n")

    status, output = snakemake(study, "results/mine.csv")
    assert status == 0, output
    assert (study / "results/mine.csv").read_text() == "seed,m,verdicts\n7,3,proved refuted\n"
    status, output = snakemake(study, "all", *TARGETS.split(), *RESULTS.split(), "--dry-run")
    assert status == 0 and "results/dossiers/mine.tex" in output and "smith" in output, output


def test_an_upgrade_gives_the_shipped_files_and_can_be_repeated(study):
    (study / "kernels/zerari2019.toml").unlink()
    (study / "Snakefile").write_bytes((study / "Snakefile").read_bytes().replace(b"\n", b"\r\n"))
    assert write_study(study)[0] == []
    report = upgrade(study)
    assert {*report.saved, *report.kept, *report.added} == {*EDITS, *OWN} and not report.warnings
    shipped, present = digests(shipped_study()), digests(study)
    differing = {name for name in shipped | present if shipped.get(name) != present.get(name)}
    assert differing == {*OWN, *report.needed, "kernels/zerari2019.toml", "paper/references.bib"} - {
        "notes.txt"
    }
    assert not (study / "experiments/cai2014").exists()
    again = upgrade(study)
    assert not (again.written or again.removed or again.saved) and digests(study) == present


def test_an_import_of_a_retired_internal_module_is_named(study):
    (study / "experiments/mine/more.py").write_text("from kernelipm.kernel.gone import parse\n")
    (warning,) = upgrade(study).warnings
    assert "experiments/mine/more.py imports kernelipm.kernel.gone" in warning


@pytest.mark.parametrize(
    ("manifest", "cause"),
    [(None, "no study"), ("{", "damaged"), (json.dumps({"format": 99, "files": {}}), "a later release")],
)
def test_other_folders_are_refused_untouched(tmp_path, capsys, manifest, cause):
    if manifest:
        (tmp_path / ".kernelipm.json").write_text(manifest)
    assert main(["upgrade", str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err and digests(tmp_path) == {}
