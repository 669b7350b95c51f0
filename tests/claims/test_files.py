"""A claims file as a referee writes it, and what comes back."""

import json
import shutil
import subprocess

import pytest

from kernelipm import InputError
from kernelipm.claims import Claim, Family, Outcome, check_claims, expression
from kernelipm.cli import main

EXAMPLE = r"""kernel: mine.toml              # beside this file
let h(t) = pi*(1 - t)/(3*t + 2)

(18): psi'(t) = t - t^(-q) for t > 0
Lemma 1: tan(h(t)) > 1/(3*pi*t) for 0 < t <= 2/3
Lemma 2: \psi''(t) \le 1 + \frac{q}{2}
    for t \ge 1
    note: 50% of $x_1 & \input{evil} #2 <b>é</b> ψ ≥ 中
    slip: A factor 2.
    replace: \frac{q}{2} => q
Lemma 3: psi(t) >= (t - 1 for t > 0
Lemma 4: ψ(t) ≥ 0
"""


@pytest.fixture
def example(tmp_path):
    (tmp_path / "mine.toml").write_text(
        'dpsi = "t - t^(-q)"\n[parameters]\nq = {range = "[1, inf)", default = 2}'
    )
    (tmp_path / "paper.claims").write_text(EXAMPLE, encoding="utf-8")
    return tmp_path / "paper.claims"


def read(line, head="kernel: log"):
    report = check_claims(text=f"{head}\n{line}")
    return [entry["reading"] for entry in report.claims], [error["message"] for error in report.errors]


def test_an_unreadable_line_is_named_and_the_others_are_checked(example, capsys):
    assert main(["check", str(example), "--json"]) == 2
    out, err = capsys.readouterr()
    claims = json.loads(out)["claims"]
    assert [entry["verdict"] for entry in claims] == ["proved", "proved", "refuted", "proved"]
    assert "line 11 (Lemma 3)" in err and "column" in err
    slip = claims[2]
    t, q = (float(slip["witness"]["point"][name]) for name in "tq")
    assert t >= 1 and q >= 1 and float(slip["witness"]["lhs"]) == pytest.approx(1 + q / t ** (q + 1))
    assert 1 + q / t ** (q + 1) > 1 + q / 2
    assert (slip["paper"], slip["grade"], slip["cause"], slip["repair_verdict"]) == (
        "paper",
        "typo",
        "misprint",
        "proved",
    )


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("    ", "\t").replace(": ", " :\u00a0").encode(),
        lambda text: "".join(f"  {line}  \n\n" for line in text.splitlines()).encode(),
    ],
)
def test_a_file_may_be_saved_in_any_way(example, saved):
    clean = [(entry["reading"], entry["verdict"]) for entry in check_claims(example).claims]
    example.write_bytes(saved(EXAMPLE))
    assert [(entry["reading"], entry["verdict"]) for entry in check_claims(example).claims] == clean


def test_an_unknown_code_page_is_refused_outside_comments(tmp_path):
    (path := tmp_path / "a.claims").write_bytes("A: 1 < 2  # 補題です\n".encode("cp932"))
    assert check_claims(path).counts["proved"] == 1
    path.write_bytes("補題です: 1 < 2\n".encode("cp932"))
    with pytest.raises(InputError, match="line 1 is in an unknown code page"):
        check_claims(path)


@pytest.mark.parametrize(
    "line",
    [
        r"A: $\psi'(t) \geq 0, \quad t \ge 1.$",
        "A: If t >= 1, then psi'(t) >= 0",
        "A: For all t ≥ 1, ψ′(t) ≥ 0",
        r"A: t \ge 1 \implies \psi'(t) \ge 0",
        "psi'(t) >= 0 when t >= 1",
        "assume: t >= 1\nassume: x > 0\nA: psi'(t) >= 0",
        "A: psi'(t) >= 0\n    note: a remark\n    for t >= 1",
    ],
)
def test_a_condition_may_be_written_as_papers_do(line):
    readings, errors = read(line)
    assert ([reading.rstrip(".") for reading in readings], errors) == (["psi'(t) >= 0 for t >= 1"], [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A: psi(x) >= 0", "x has no range"),
        ("A: t > 0 for 2 < t < 1", "range of t is empty"),
        ("let g(x) = x - e\nA: norm(g(v)) <= 1", "e beside a vector"),
        ("A: norm(t) = 0", "needs a vector"),
        ("let n = 3\nA: norm(v) <= 2", "n belongs to the vector"),
        ("A: psi(t) >= 0\n    notes: x", "did you mean 'note'"),
        ("note: 1 < 2", "indent it"),
        ("let f(t) = (\nA: f(1) < 0", "it needs f, from line 2"),
        ("assume: t >= (\nA: psi'(t) >= 0", "it needs t, from line 2"),
        ("A: large <= n", "only an order"),
        ("A: " + " < ".join(f"t + {k}" for k in range(30)), "the limit is 20"),
        ("A: 0 < " + "1 + " * 2000 + "1", "the limit is 4,000"),
    ],
)
def test_what_could_be_misread_is_refused(line, cause):
    readings, errors = read(line)
    assert not readings and cause in errors[-1]


def test_the_reading_shows_where_the_kernel_allows_less():
    assert read("A: q > 1 for q > 0", "kernel: power")[0] == ["q > 1 for q > 0, 1 < q"]
    assert read("A: q > 2 for q > 0", "kernel: power:q=3")[0] == ["q > 2 for q > 0, q = 3"]


def test_the_kernel_may_be_inline_or_absent():
    assert read("A: psi(2) < 2 for q = 2", "kernel: psi'(t) = t - t^(-q) for q >= 1") == (
        ["psi(2) < 2, with q = 2"],
        [],
    )
    readings, errors = read("A: x^2 >= 0 for x in R\nB: psi(1) = 0", "")
    assert len(readings) == 1 and "needs a kernel" in errors[0]
    readings, errors = read("A: psi(1) = 0\nB: 1 < 2", "kernel: nowhere.toml")
    assert readings == ["1 < 2"] and "no such kernel file" in errors[0]


@pytest.mark.parametrize("text", ["# nothing", "A: 1 < 2\n" * 1001, "#" * 300_000])
def test_an_empty_or_oversize_file_is_refused(text):
    with pytest.raises(InputError, match=r"no claim|limit"):
        check_claims(text=text)


def test_python_supplies_checks_points_and_claims_in_the_papers_order():
    text = """
let c = 2
A: Words: $x = 1$
    check: words
insert: rows
C: K <= c*n
    on: runs
D: Words
    unchecked: No formula.
"""
    code = {
        "words": lambda: Outcome("sampled", "one run"),
        "rows": [Claim("B", "c > 1")],
        "runs": Family("runs", lambda: [{"K": 3, "n": 2}, {"K": 9, "n": 4}]),
    }
    claims = check_claims(text=text, code=code).claims
    assert [(entry["location"], entry["verdict"]) for entry in claims] == list(
        zip("ABCD", ("sampled", "proved", "refuted", "undecided"), strict=True)
    )
    assert claims[2]["witness"]["point"] == {"K": "9", "n": "4"} and not claims[2]["witness"]["certified"]
    bare = check_claims(text=text)
    assert bare.counts["undecided"] == 3 and "rows" in bare.remarks[0]


def test_errata_must_be_borne_out_and_a_reconstruction_accuses_nobody():
    text = "A: 1 < 2\n  slip: None.\nB: 3 < 2\n  repair: 4 < 2\nC: t < 1\n  reconstructed: yes\n  slip: Ours."
    report = check_claims(text=text)
    assert report.mismatches == ["A has an erratum, but is proved", "the repair of B is refuted"]
    assert [report.claims[2][name] for name in ("verdict", "witness", "slip")] == ["undecided", None, None]


def test_a_definition_can_be_had_in_sympy(example):
    assert str(expression(example, "h'(1)")) == "-pi/5"


def test_reports_keep_text_as_text_and_the_certificate_verifies(example, capsys):
    markdown, latex, certificate = (example.with_suffix(suffix) for suffix in (".md", ".tex", ".json"))
    main(
        [
            "check",
            str(example),
            "--markdown",
            str(markdown),
            "--latex",
            str(latex),
            "--certificate",
            str(certificate),
        ]
    )
    assert "witness: left" in capsys.readouterr().out
    assert r"\<b\>" in markdown.read_text(encoding="utf-8") and r"\input{" not in latex.read_text(
        encoding="utf-8"
    )
    assert main(["verify", str(certificate), "--json"]) == 0
    assert main(["check", str(example), "--latex", str(example)]) == 2
    assert example.read_text(encoding="utf-8") == EXAMPLE
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    subprocess.run(
        ["pdflatex", "-halt-on-error", latex.name], cwd=latex.parent, check=True, capture_output=True
    )
