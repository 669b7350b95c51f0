"""Snakemake itself, on a fresh study in a folder with a space in its name."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from kernelipm.study.init import write_study
from pipeline.imports import code, library_digest, study_code

TARGET = "results/figures/sawtooth.png"
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def snakemake(study, *arguments):
    done = subprocess.run([*SNAKEMAKE, *arguments], cwd=study, capture_output=True, text=True, timeout=600)
    return done.returncode, done.stdout + done.stderr


def planned(study):
    return set(re.findall(r"^rule (\w+):", snakemake(study, TARGET, "--dry-run")[1], re.MULTILINE))


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


@pytest.fixture
def study(tmp_path):
    write_study(tmp_path / "my study")
    return tmp_path / "my study"


def test_a_job_depends_on_the_code_that_it_imports_and_no_other():
    solving = {Path(path).name for path in code("experiments.papers.fathi2020.counts")}
    assert {
        "counts.py",
        "cells.py",
        "blocks.py",
        "steps.py",
        "table.py",
        "parser.py",
        "theorem.py",
    } <= solving
    assert not any("proof" in path or "solver" in path for path in code("figures.sawtooth"))


def test_the_digest_of_a_job_follows_the_library_files_that_it_runs(monkeypatch):
    modules = ("experiments.papers.fathi2020.counts", "figures.sawtooth")
    assert "experiments/papers/common/cells.py" in study_code(modules[0])
    before, read = [library_digest.__wrapped__(module) for module in modules], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * (path.name == "generic.py"))
    solving, drawing = (library_digest.__wrapped__(module) for module in modules)
    assert solving != before[0] and drawing == before[1]


def test_a_killed_run_resumes_and_edits_rerun_what_depends_on_them(study):
    with subprocess.Popen(
        [*SNAKEMAKE, TARGET], cwd=study, stderr=subprocess.DEVNULL, start_new_session=True
    ) as run:
        while not (study / "results/logs/example_paths.log").exists() and run.poll() is None:
            time.sleep(0.02)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (study / TARGET).exists()
    assert snakemake(study, TARGET)[0] == 0
    assert not list(study.rglob(".partial-*"))

    append(study / "kernels/cai2014.toml", "# unrelated\n")
    assert planned(study) == set()
    append(study / "figures/style.py", "# edited\n")
    assert planned(study) == {"draw_sawtooth"}
    append(study / "kernels/bouhenache2024.toml", "# edited\n")
    assert planned(study) == {"example_paths", "draw_sawtooth"}

    append(study / "kernels/bouhenache2024.toml", "r = \n")
    status, output = snakemake(study, TARGET)
    assert (
        status != 0 and "kernels/bouhenache2024.toml: not valid TOML" in output and "Traceback" not in output
    )
    assert (study / TARGET).exists()


def test_a_bad_setting_stops_the_run_with_its_key(study):
    status, output = snakemake(study, "--config", "seed=-1")
    assert status != 0 and "seed: the value should be" in output and "Traceback" not in output


def test_jobs_run_through_a_cluster_executor_with_their_resources(study, monkeypatch):
    # Snakemake does not quote the path of its Python in a job script, so the job takes the one on PATH.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    shared = ["persistence", "input-output", "sources", "source-cache", "storage-local-copies"]
    submit = study / "submit"
    submit.write_text('#!/bin/sh\necho "$1 $2" >> submitted\nsh "$3" >/dev/null 2>&1 &\necho $!\n')
    submit.chmod(0o755)
    command = "./submit {resources.mem_mb} {resources.runtime}"
    options = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", command, "--jobs", "2"]
    options += ["--shared-fs-usage", *shared]
    target = "results/bouhenache2024_examples.csv"
    status, output = snakemake(study, target, *options, "--seconds-between-status-checks", "1")
    assert status == 0, output
    assert (study / "submitted").read_text().split() == ["1000", "10"]
    assert "optimal" in (study / target).read_text()
