import copy
import random
import re
import shutil
import subprocess

import pytest
import sympy

from kernelipm import kernel_from_formula, load_kernel
from kernelipm.cli import main
from kernelipm.formula import latex, parse_formula
from kernelipm.numeric import Sample
from kernelipm.proof import audit, prove_on_ranges
from kernelipm.report.proof import readable_proof
from kernelipm.report.proof.statements import Statements
from kernelipm.report.proof.trees import Trees
from kernelipm.theory import bound
from kernelipm.verify import Claim, Domain, Range, establish

DOMAIN = Domain(dict.fromkeys("qst", Range()))


def written(line, proof=None):
    statement, text = Claim(line).statements[0], Statements()
    text.statement(establish(statement, proof or prove_on_ranges(statement, 1)))
    return text.math.typeset("\n".join(text.appendix()))


@pytest.mark.parametrize("name", ["power", "choi2012"])
def test_a_proof_by_hand_compiles_and_refers_only_to_what_it_states(name, tmp_path):
    path = tmp_path / "proof.tex"
    assert main(["audit", name, "--proof", str(path)]) == 0
    text = path.read_text()
    assert "So $\\psi$ is eligible" in text and "\\paragraph{Theorem.}" in text
    assert "boxes" not in text and "⟦" not in text
    stated = re.findall(r"\\paragraph\{(\(A?\d+\))", text)
    assert len(stated) == len(set(stated))
    assert set(re.findall(r" (\(A?\d+\))", re.sub(r"\$.*?\$", "", text))) <= set(stated)
    for title in re.findall(r"the lemma ``(.*?)''", text):
        assert text.count(f"\\paragraph{{{title}.}}") == 1
    if shutil.which("pdflatex"):
        run = subprocess.run(
            ["pdflatex", "-halt-on-error", path.name], cwd=tmp_path, capture_output=True, text=True
        )
        assert re.search(r"\([1-5] pages?,", run.stdout)
        assert "Overfull" not in run.stdout


def test_each_order_has_its_way_from_the_count_and_says_what_is_fixed():
    large, small, *_ = re.findall(r"\\paragraph\{\w+ updates.*?\n\n", readable_proof("power"), re.DOTALL)
    for paragraph in (large, small):
        assert r"\Psi_{0} \le" in paragraph and r"\frac{K}{\theta} \le" in paragraph
    assert r"depends only on $C_{0}$ and $\theta$." in large and "depends only on $C_{0}$." in small


def test_the_theorem_is_stated_for_its_problem():
    text = readable_proof("log", theorem=bound("log", problem="P*(kappa)"))
    assert r"$P_*(\kappa)$" in text and "Nesterov" not in text
    assert re.search(r"So the steps number [^\n]*\\kappa", text)


def test_a_copy_of_an_audit_gives_the_same_proof():
    assert readable_proof("log", copy.deepcopy(audit(load_kernel("log")))) == readable_proof("log")


def test_a_value_that_uses_the_rank_gets_the_proof_for_all_values():
    assert readable_proof("power:q=log(n)") == readable_proof("power")


def test_what_is_false_is_said_to_be():
    text = readable_proof(kernel_from_formula(psi="(t - 1)^2"))
    assert "stays bounded" in text
    assert "not eligible" in text
    assert "Theorem" not in text


def test_a_step_by_boxes_is_said_to_be_so():
    assert "left to boxes" in written("exp(t) > 2.7*t + sin(t)/1000 for 0 < t < 3")
    assert "boxes" not in written("t^2 + 2 > t for 0 < t < 1")


def test_a_sum_of_signed_terms_is_shown():
    text = written("t^2 + 1 >= 2*t", {"rule": "terms", "terms": [["(t - 1)^2"]]})
    assert "t^{2} + 1 - 2 t = (t - 1)^{2} \\ge 0" in text


@pytest.mark.parametrize(
    ("term", "text"),
    [
        ("sqrt(2)*sqrt(s)", r"\sqrt{2 s}"),
        ("2*(2*s)", "4 s"),
        ("-1 + -1*q + t", "t - 1 - q"),
        ("t*t^(-1*q)", "t^{1 - q}"),
        ("4*2*s/sqrt(2)^2", "4 s"),
        ("(1/q)*(1 + q)", r"\frac{1 + q}{q}"),
        ("(-1 - cot(pi/2 - t)^2)*(-s)", r"s \left(1 + \tan^{2}(t)\right)"),
        ("sqrt(t^2)", r"\sqrt{t^{2}}"),
        ("exp(0*t)*1^q + tan(0)", "1"),
    ],
)
def test_formulas_are_written_as_a_person_would(term, text):
    assert latex(Trees()(DOMAIN.term(term))) == text


def random_formula(draw, depth):
    if not depth:
        return draw.choice(["q", "s", "t", "t", "2", "1", "0", "(-1)", "(3/2)", "pi"])
    a, b = random_formula(draw, depth - 1), random_formula(draw, draw.randrange(depth))
    forms = [
        "({} + {})",
        "({} - {})",
        "({}*{})",
        "({}*{})",
        "({}/{})",
        "(-{})",
        "sqrt({})",
        "({})^2",
        "({})^(-1/2)",
    ]
    return draw.choice([*forms, "(({})^2 + 1)^q", "(t^({1})*{0})", "cot(pi/2 - {})", "exp({}/9)"]).format(
        a, b
    )


def test_a_printed_formula_reads_back_to_the_same_value():
    draw, compared = random.Random(0), 0
    symbols = {x: sympy.Symbol(x, real=True) for x in "qst"}
    for _ in range(300):
        term = DOMAIN.term(random_formula(draw, 3))
        point = {x: f"{draw.choice((-1, 1, 1, 1)) * draw.randint(30, 200)}/97" for x in symbols}
        value = Sample({x: DOMAIN.term(text) for x, text in point.items()}).value(term)
        if value.is_finite() and abs(value) < 10**6:
            text = latex(Trees()(term))
            read = parse_formula(text, symbols).expr.subs({symbols[x]: sympy.S(y) for x, y in point.items()})
            assert float(read) == pytest.approx(float(value.mid()), abs=1e-9), text
            compared += 1
    assert compared > 100


@pytest.mark.parametrize("options", [["--proof", "log.toml"], ["--proof", "a", "--certificate", "a"]])
def test_no_file_is_lost(options, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["audit", "log", *options]) == 2
    assert (len(capsys.readouterr().err.splitlines()), list(tmp_path.iterdir())) == (1, [])


@pytest.mark.parametrize(
    "line",
    [
        "t^(-q) < 1/2 for t >= 2, q > 1",
        "tan(pi/(2 + 2*t)) > 0 for 0 < t <= 1",
        "2 - t + exp(1/t)/(e*t^2) >= exp(1/t - 1) for 0 < t <= 1",
        "p*t^(-p) + q*t^(-q) >= q*t^(-p) + p*t^(-q) for 0 < t < 1, p > 0, q > 0",
    ],
)
def test_a_short_inequality_needs_no_boxes(line):
    assert "boxes" not in written(line, prove_on_ranges(Claim(line).statements[0], 1, readable=True))
