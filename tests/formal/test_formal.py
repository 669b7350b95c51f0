"""The target `formal` must fail for a table that says more than is proved. CI runs it on the true table."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import kernelipm
from experiments.formal import summary
from kernelipm.formal import recheck, sources_digest
from kernelipm.formal.statements import statements_file
from kernelipm.study.init import write_study
from kernelipm.verify import LEMMAS, Conclusion
from paper import source

ROOT = Path(__file__).parents[2]
needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")


def snakemake(study, *arguments, **environment):
    command = [sys.executable, "-m", "snakemake", *arguments]
    done = subprocess.run(
        command, cwd=study, env=os.environ | environment, capture_output=True, text=True, timeout=900
    )
    return done.returncode, done.stdout + done.stderr


def statement(line, **asked):
    lemma = replace(LEMMAS["tangents"], parts=(Conclusion(line, **asked),))
    text, refused = statements_file({"trial": lemma})
    return refused.get("trial") or " ".join(text.partition("kernel,")[2].split())


@needs_coq
def test_a_stronger_conclusion_a_dropped_hypothesis_and_a_missing_proof_fail_the_target(tmp_path):
    library = tmp_path / "library" / "kernelipm"
    shutil.copytree(Path(kernelipm.__file__).parent, library, ignore=shutil.ignore_patterns("__pycache__"))
    table = library / "verify" / "lemmas.toml"
    text = table.read_text(encoding="utf-8")
    for old, new in [
        ("<= 1 + alpha*x for x > -1", "< 1 + alpha*x for x > -1"),
        ('needs = ["normalized", "e_convex"]', 'needs = ["e_convex"]'),
    ]:
        assert text.count(old) == 1
        text = text.replace(old, new)
    text += '[new]\ntitle = ""\nneeds = []\nconclusions = ["x^2 >= 0"]\nstatement = ""\nproof = ""\n'
    table.write_text(text, encoding="utf-8")
    study = tmp_path / "my study"
    write_study(study)
    (study / "formal" / "Proximity.v").write_text("Fail.")  # spares the time of all that builds on it

    for _ in range(2):  # the second time, the record is up to date
        status, output = snakemake(study, "formal", PYTHONPATH=str(library.parent))
        assert status != 0 and "bernoulli is not checked" in output
    states = json.loads((study / "results/formal.json").read_text(encoding="utf-8"))["lemmas"]
    assert states["bernoulli"].endswith("in bernoulli_proof")
    assert states["log_growth"].endswith("in log_growth_proof")
    assert states["new"] == "no file has the theorem new_proof"
    assert states["kernel_shape"] == "checked"


@needs_coq
@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("Theorem tangents_proof : tangents_statement.\nAdmitted.", "the proofs assume Own.tangents_proof"),
        ("Theorem tangents_proof : True.\nProof. easy. Qed.", "a theorem proves another statement"),
    ],
)
def test_only_a_whole_proof_of_the_very_statement_counts(tmp_path, proof, reason):
    for name in ("Language.v", "Runs.v"):
        shutil.copy(ROOT / "formal" / name, tmp_path)
    (tmp_path / "Own.v").write_text(f"Require Import Statements.\n{proof}\n")
    record = recheck(tmp_path)
    assert record["lemmas"]["tangents"].startswith(reason) and "tangents" in record["failed"]


def test_without_coq_one_line_says_what_to_install_and_the_default_target_does_not_ask(tmp_path):
    write_study(tmp_path)
    status, output = snakemake(tmp_path, "formal", "--quiet", PATH=str(tmp_path))
    assert status == 2 and "apt install coq libcoq-coquelicot" in output.splitlines()[-1]
    assert "Traceback" not in output
    status, output = snakemake(tmp_path, "--dry-run", PATH=str(tmp_path))
    assert status == 0 and "rule rechecked:" in output and "rule coq:" not in output


def test_every_lemma_has_a_statement_but_three_on_cones():
    text, refused = statements_file(LEMMAS)
    without = {name for name in LEMMAS if f"Definition {name}_statement " not in text}
    assert not refused and without == {"cone_geometric_mean", "least_eigenvalue", "cone_step"}


def test_conditions_are_assumed_defined_and_claims_must_be_shown_so():
    assert statement("sqrt(x)/y >= x^y for log(x) > 0") == (
        "(forall x y : R, 0 < x -> 0 < ln x -> "
        "0 <= x /\\ y <> 0 /\\ has_power x y /\\ power x y <= (sqrt x) / y)."
    )


def test_a_hypothesis_shares_only_the_constants():
    assert statement("g(x) >= a", functions=("g",), constants=("a",), hypotheses=("g'(x) >= a",)) == (
        "(forall g g' : R -> R, forall a x : R, "
        "forall hyp1 : (forall x : R, slope g x (g' x) /\\ a <= g' x), a <= g x)."
    )


@pytest.mark.parametrize("line", ["sin(x) <= 1", "x < pi", "f'(0) <= 0", "steps(d, d, d, 1, 1, 0) <= n"])
def test_what_has_no_meaning_in_coq_is_refused(line):
    assert statement(line).startswith("its statement cannot be written in Coq")


@pytest.mark.parametrize("made", ["never", "for other proofs", "now"])
def test_the_companion_says_rechecked_only_if_it_was(tmp_path, monkeypatch, made):
    shutil.copytree(ROOT / "formal", tmp_path / "formal")
    monkeypatch.chdir(tmp_path)
    record = {
        "lemmas": {"tangents": "checked", "cone_step": "cited"},
        "theorems": {"hinge_theorem": "checked"},
        "cited": ["cone_step"],
        "failed": [],
        "coq": "8.16.1",
        "sources": sources_digest(Path("formal")),
    }
    if made == "for other proofs":
        Path("formal/Step.v").write_text("")
    summary.main(Path("results/rechecked.json"), None if made == "never" else record)
    text = source.render("sections/formal.md", html=True, config={})
    assert ("rechecked 1 of the table's 2 lemmas" in text) == (made == "now")
    assert text.count("not rechecked in this run") == (0 if made == "now" else 2)
    assert "Definition hinge_statement" in text
