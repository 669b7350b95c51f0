import json
import re
import shutil
import subprocess

import pytest

from kernelipm import InputError, kernel_from_formula
from kernelipm.latex import escaped, plain_name
from kernelipm.report import dossier
from kernelipm.verify import verify

NAME = "a_b & #1 100% $x$ {~^} λ"
FILE = r"""
description = 'Coût ≤ 5% of \input{x} & 核 DOSSIERPLOT #panic()'
psi = '\psi(t) = \frac{t^2-1}{2} - \int_1^t \frac{dx}{x^q}, \quad q \ge 1'
"""


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dossier")
    (path := folder / f"{NAME}.toml").write_text(FILE, encoding="utf-8")
    return dossier(path, folder / "out", beside=[])


def test_a_pasted_kernel_gets_its_theorem_certificate_and_counts(written):
    assert [written.files[kind].name for kind in ("pdf", "tex")] == [f"{NAME}.pdf", f"{NAME}.tex"]
    assert written.files["pdf"].read_bytes().startswith(b"%PDF")
    assert written.theorem["verdict"] == "proved" and verify(written.files["certificate"]).eligible
    assert r"\textbf{Theorem} (proved). Let $q \ge 1$" in written.files["tex"].read_text(encoding="utf-8")
    # At its default q = 1 the kernel is log.
    own, log = json.loads(json.dumps(written.as_json()))["counts"]["rows"].values()
    assert own == log and all(cell["iterations"] and not cell["failed"] for cell in own)


def test_each_statement_of_the_theorem_has_its_hypotheses(written):
    statements = re.findall(
        r"\{Theorem\.?\}.*?\\(?:\[|dossierformula)", written.files["tex"].read_text("utf-8"), re.DOTALL
    )
    assert len(statements) == 2
    for hypothesis in ("strictly feasible", r"\mu = 1", r"\Psi \le \tau", "Nesterov--Todd"):
        assert all(hypothesis in statement for statement in statements)


@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs TeX, Poppler")
def test_both_forms_print_the_users_words(written, tmp_path):
    shutil.copy(written.files["tex"], tmp_path / "draft.tex")
    shutil.copy(written.files["plot"], tmp_path)
    subprocess.run(["pdflatex", "-halt-on-error", "draft"], cwd=tmp_path, capture_output=True, check=True)
    for pdf in (written.files["pdf"], tmp_path / "draft.pdf"):
        text = subprocess.run(["pdftotext", pdf, "-"], capture_output=True, encoding="utf-8").stdout
        assert all(words in text for words in ("#1 100%", "input{x} &", "#panic()", "U+6838", "default step"))


def test_nothing_is_overwritten_or_started(written):
    stages, before = [], written.files["pdf"].read_bytes()
    kernel, out = kernel_from_formula(psi="t^2"), written.files["pdf"].parent
    for name, folder, cause in [
        (NAME, out, "--force"),
        ("../x", out, "slashes"),
        ("x", out / f"{NAME}.tex", "not a folder"),
    ]:
        with pytest.raises(InputError, match=cause):
            dossier(kernel, folder, name=name, progress=stages.append)
    assert not stages and written.files["pdf"].read_bytes() == before


def test_plain_names_stay_apart():
    assert plain_name("my_kernel-2") == "my_kernel-2"
    assert len({plain_name(name) for name in ("a b", "a%b", "a-b", "λ", "μ")}) == 5


def test_text_is_escaped_for_pdflatex():
    assert escaped("é_ψ′") == r"é\_\ensuremath{\psi}\ensuremath{{}'}"
