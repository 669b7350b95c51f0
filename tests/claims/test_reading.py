"""A line is read as a mathematician reads it, or refused with its readings."""

from pathlib import Path

import pytest

from kernelipm.claims import check_claims
from kernelipm.claims.deciding import Decider, undecided
from kernelipm.claims.reading import read
from kernelipm.claims.scope import Context
from kernelipm.formula import plain
from kernelipm.formula.vocabulary import UNARY
from kernelipm.kernel import load_kernel

MANUSCRIPTS = sorted((Path(__file__).parent / "manuscripts").glob("*.claims"))
LOG = r"kernel: \psi(t) = \frac{t^2-1}{2} - h(t), \quad h(t) = \ln t"
TRUE = ("proved", "sampled")


@pytest.fixture
def decided(monkeypatch):
    """Nothing is proved or sampled; the readings are collected instead."""
    found = []
    monkeypatch.setattr(Decider, "outcome", lambda _, reading, *rest: found.append(reading) or undecided(""))
    return found


def verdicts(lines, head="kernel: log"):
    report = check_claims(text=f"{head}\n{lines}")
    assert not report.errors
    return [entry["verdict"] for entry in report.claims]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("psi'(t) > 0 if and only if t > 2", ["refuted", "proved"]),
        ("psi'(t) >= 0 whenever t >= 1", ["proved"]),
        ("For all t > 0, psi(t) >= t and psi''(t) > 0", ["refuted", "proved"]),
        ("psi(t) >= 0 for t > 0 and psi''(t) <= 2 for t > 0", ["proved", "refuted"]),
        (
            r"f_1'(\alpha) \le -2\delta^2 + \delta(\psi'(v_{\min}) - \psi'(v_{\min} - 2\alpha\delta))"
            r" for 0 \le \alpha < v_{\min}/(2\delta)",
            ["proved"],
        ),
        ("t_1 <= t_2 for t_1, t_2 >= tau >= 1", ["refuted"]),
        ("x*y < 1 for 0 < x, y < 1", ["proved"]),
        ("ψ⁽³⁾(t) < 0", ["proved"]),
        (r"\lim_{t \to 0} \frac{t^2-1}{2} - \ln t = \infty", ["proved"]),
        (r"\psi''(t) > 1 \;\; t > 0", ["proved"]),
        ("h(2) = 4\n let: c = 5, g(x) = c*x, h(c) = g(c)", ["refuted"]),
        ("h(2) = 10\n let: h(c) = g(c), g(x) = c*x, c = 5", ["proved"]),
        ("k >= 1 for k in N, k >= log(t)", ["proved"]),
        ("k >= 1 for k in N, k >= 0", ["refuted"]),
        (r"\Psi \le 2\delta^2", ["proved"]),
    ],
)
def test_lines_that_were_misread_get_their_verdicts(line, expected):
    assert verdicts(f"A: {line}") == expected


@pytest.mark.parametrize(
    "line",
    [
        r"d_x + d_s = -\Psi'(v)",
        r"\|v\| \ge v_{\max} if v_{\max} > 1",
        "v_1 >= v_min for v_1 > 0",
        r"\bar\alpha \ge \tilde\alpha",
        r"\psi'(t) = t - h'(t)",
        r"\|\nabla\Psi(v)\| = 2\delta(v)",
        "d_x^T d_s = 0",
        r"\|v - e\| \le 2\delta(v)",
        r"e^T v \le \sqrt{n}\|v\|",
        r"\|v\|_\infty \le \|v\| \le \|v\|_1",
        "K <= \\lceil 100\\Psi_0 \\rceil <= 101\\Psi_0 + 1\n step: alpha_tilde",
        r"\psi is convex",
        r"\psi'' is monotonically decreasing",
        r"\psi is strictly increasing on [1, \infty)",  # although ψ′(1) = 0
        r"If \psi(t_1) = \psi(t_2), 0 < t_1 \le 1 \le t_2, then -\psi'(t_1) \ge \psi'(t_2)",
        r"\Psi(v) > 0 for v \ne e",
        "delta(v) >= 1/2 for Psi(v) = 1",
        "norm(v) <= sqrt(3)*v_max for n = 3",
    ],
)
def test_the_fields_notation_is_read_and_found_true(line):
    assert set(verdicts(f"A: {line}", LOG)) <= {*TRUE}


@pytest.mark.parametrize(
    "line",
    [
        r"\|v\| \le \|v\|_\infty",
        r"\|v\|_1 \le \|v\|_3",
        "v_1 <= v_min",
        "v_max <= 1 + delta",
        "floor(t) >= t - 1/2",
        r"\psi is increasing",
        "-|t - 1| is convex",  # its second derivative is 0 wherever it has one
        "x*y <= 1/5 if x + y = 1, x, y > 0",
        "norm(v) <= 3*v_min for n = 3",
    ],
)
def test_false_claims_in_that_notation_are_refuted(line):
    assert verdicts(f"A: {line}") == ["refuted"]


@pytest.mark.parametrize("line", ["t < 2 if psi(t) = 1", "norm(v) < 2 if Psi(v) = 1, n = 1"])
def test_a_witness_meets_an_equation_among_the_conditions(line):
    (entry,) = check_claims(text=f"kernel: log\nA: {line}").claims
    assert float(entry["witness"]["lhs"]) == pytest.approx(2.1225575, rel=1e-5)  # (t² − 1)/2 − log t = 1


HEAD = "kernel: power\nlet h(t) = 1/t - 1, E = exp(h(t)), sigma = 2*delta(v)\n"
# Each line, with the readings of its links.
READINGS = {
    r"\psi'(t) \ge 0 \iff t \ge 1": "t >= 1 for psi'(t) >= 0, t > 0; psi'(t) >= 0 for t >= 1",
    "psi'(t) > 0 only if t > 1": "t > 1 for psi'(t) > 0, t > 0",
    r"Let t \ge 1. Then \psi'(t) \ge 0.": "psi'(t) >= 0 for t >= 1",
    "For all t > 1: psi'(t) > 0": "psi'(t) > 0 for t > 1",
    "For every v we have Psi(v) >= 0": "Psi(v) >= 0",
    "psi'(t) > 0 (t > 1)": "psi'(t) > 0 for t > 1",
    r"$\psi(t) \le t^2$ $t > 1$": "psi(t) <= t^2 for t > 1",
    "psi(t) >= 0, psi(t) >= t": "psi(t) >= 0 for t > 0; psi(t) >= t for t > 0",
    "psi(1) = 0, psi''(1) >= q": "psi(1) = 0; psi''(1) >= q",
    "h(t) > 0 if 0 < t < 1; h(t) < 0 if t > 1": "h(t) > 0 for 0 < t < 1; h(t) < 0 for t > 1",
    "psi(t) >= 0 for t > 0, s > 0": "psi(t) >= 0 for t > 0, s > 0",
    r"e^{at} \ge 1 + at for a > 0": "e^(a*t) >= 1 + a*t for a > 0, t > 0",
    r"\delta^2(1 + x) \ge \delta(1 - x)^2 for \delta, x > 1": (
        "delta^2*(1 + x) >= delta*(1 - x)^2 for delta > 1, x > 1"
    ),
    "x*y*z < 1 for 0 < x, y, z < 1": "x*y*z < 1 for 0 < x < 1, 0 < y < 1, 0 < z < 1",
    "x*y < 1 for 0 < x and y < 1": "x*y < 1 for x > 0, y < 1",
    "2^k > k for k = 0, 1, 2, ...": "2^k > k for 0 <= k, k in integers",
    "t < 2 if h(t) = 0": "t < 2 for h(t) = 0, t > 0",
    "t = 1 if E = 1": "t = 1 for E = 1, t > 0",
    "f(1/9) < 0 for delta = 1": "f(1/9) < 0 for delta = 1",
    r"\vartheta > \theta for \vartheta > 1": "vartheta > theta for vartheta > 1, 0 < theta < 1",
    r"\nabla\Psi(v)^\top (d_x + d_s) = -\sigma^2": "dot(Psi'(v), d_x + d_s) = -sigma^2",
    r"\|(d_x, d_s)\| = 2\delta": "sqrt(norm(d_x)^2 + norm(d_s)^2) = 2*delta",
    r"\psi'(t) > 0 \text{ on } (1, 2]": "psi'(t) > 0 for 1 < t <= 2",
    r"\Psi(v^+) \ge 0 where v_+ = 2v": "Psi(v_plus) >= 0, with v_plus = 2*v",
    "delta >= 1/2 if Psi >= 1": "delta >= 1/2 for Psi >= 1, v > 0",
    "‖v‖∞ ≤ ‖v‖₁": "norm(v, oo) <= norm(v, 1)",
    r"\|v\|^2_1 \ge \|v\|_F^2": "norm(v, 1)^2 >= norm(v)^2",
    r"\min_{1 \le i \le n} v_i = \min\{v_i : i = 1, \dots, n\}": "min(v_i) = min(v_i)",
    "vᵢ ≥ vₘᵢₙ for all i": "v_i >= v_min",
    r"\psi(t) \to \infty as t \to 0^+": "limit(psi(t), t, 0) = oo",
    r"x + 1 \in O(x) as x \to \infty": "x + 1 = O(x), as x grows",
    r"t\psi'(t) is increasing for t > 1": "F'(t) >= 0 for t > 1, with F(t) = t*psi'(t)",
    r"\psi' is increasing and concave": "psi''(t) >= 0 for t > 0; psi'''(t) <= 0 for t > 0",
}


@pytest.mark.parametrize("line", READINGS)
def test_readings(line, decided):
    report = check_claims(text=HEAD + line)
    assert ("; ".join(entry["reading"] for entry in report.claims), report.errors) == (READINGS[line], [])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (r"\ln|t|^2 = 2\ln t", "ln(|t|^2) or ln(|t|)^2"),
        (r"\psi(t) > 0 for t < 1 or t > 1", "the word 'or'"),
        (r"\psi'(t) = 0 at t = 1", "the word 'at'"),
        ("psi(t) > 0 for some t > 0", "the word 'some'"),
        (r"\psi(t) \ge 0 always", "unknown word 'always'"),
        ("psi(t) >= 0 always", "unknown word 'always'"),
        ("0 < t for " + ", ".join(f"x_{k}" for k in range(200)) + " > 0", "more variables than the limit"),
        ("0*x >= 0", "x has no range"),
        (r"\psi''(t) > 2 \; t > 0", "ambiguous space"),
        ("psi(t) <= t^2\n  t > 1", "ambiguous space"),
        ("psi(t) <= t^2 (3.4)", "ambiguous number"),
        ("psi(t) >= 0 for t > 0 and psi''(t) <= 2", "a claim or a condition"),
        ("For t > 0, psi(t) >= t, psi''(t) > 0", "a claim or a condition"),
        ("psi'(t) < 0, t < 1, and psi'(t) > 0, t > 1", "a claim or a condition"),
        ("delta(v) >= 1/2, Psi(v) >= 1", "a claim or a condition"),
        ("t >= 1, psi'(t) >= 0", "a claim or a condition"),
        (r"\psi(t) \ge t \; \psi''(t) \le 2", "ambiguous space"),
        (r"n\mu^0 > 0 for \mu > 0", "mu_0 for a starting value"),
        (r"\psi^{(iv)}(t) > 0", "for a power, or primes"),
        ("t > 1 => psi'(t) > 0 => psi(t) > 0", "chain of implications"),
        ("x*y < 1 for a < x, y < 1, a > 0", "ambiguous list"),
        ("psi^(3)(t) < 0", "for a power, or primes"),
        (r"\Psi(t) \ge 0", "Psi*(t) for a product, or psi(t)"),
        (r"\sigma(v) \ge 0", "sigma alone, or sigma*v"),
        (r"\rho(1 - \rho) < 1 for 0 < \rho < 1", "also a variable"),
        (r"\varphi > \phi for \phi > 0", "one variable"),
        (r"\Psi''(v) > 0", "only the gradient"),
        ("d_x^t d_s = 0", "dot(x, y) for an inner product"),
        (r"\psi'(v) = v - e^{1/v} - e", "e beside a vector"),
        (r"\sum_{i=1}^n \psi(v_i) - v_i \le 0", "ambiguous end of the sum"),
        (r"2\lim_{t \to 0} t - \ln t = \infty", "ambiguous end of the limit"),
        (r"\sum_i \sum_j v_i v_j \ge 0", "does not run over"),
        ("psi'(v_i) <= 0 for v_i <= 1", "ambiguous condition on v_i"),
        ("v_i >= 1 for i = 1", "i can have no other range"),
        ("v_1 + v_2 <= sum(v)", "one coordinate of v may be named"),
        ("psi(t) is increasing in q", "a property in q"),
        ("1/t is decreasing for t in R, t != 0", "needs an interval"),
        (r"\psi is exponentially convex", "after 'is'"),
        ("g(2) = 10\n let: c = 5, T = c*t, g(c) = T", "ambiguous c in T"),
    ],
)
def test_a_line_with_two_readings_or_an_unread_word_is_refused(line, cause, decided):
    report = check_claims(text=f"{HEAD}A: {line}")
    assert not report.claims and cause in report.errors[0]["message"]
    assert "remove" not in report.errors[0]["message"]


@pytest.mark.parametrize(
    ("unread", "claim"),
    [
        ("kernel: power\nproblem: horizontal complementarity", "large = O(q*n^((q + 1)/(2*q)))"),
        ("kernel: log\nproblem: P", "K <= 100*Psi_0\n step: alpha_tilde"),
        ("kernel: log\nproblem: P", "general lemma decrease"),
        ("kernel: log\nproblme: quadratic", "dot(d_x, d_s) = 0"),
        ("kernel: (t^q for q > 1", "q > 1 for q > 0"),
        ("kernel: log\nlet \\bar\\alpha = (", "alpha_bar > 0 for delta > 0"),
        ("kernel: log\nlet c = 2, v_{\\min} = (", "v_min > 0"),
        ("kernel: log\nasume: t >= 1", "psi'(t) >= 0"),
        ("kernel: log\nassume: \\Psi(v) \\ge 1 or so", "norm(v - 1) > 0"),
        ("kernel: log\nassume: n >= (", "sum(v) >= 2*v_min"),
        ("kernel: power\nassume: q >= (", "psi''(1) >= 3"),
        ("kernel: log\nlet T = 2*t\nassume: T >= (", "psi'(t) >= 0"),
        ("kernel: log\nassume: x >= (\nassume: t >= x", "psi'(t) >= 0"),
    ],
)
def test_no_verdict_depends_on_an_unread_line(unread, claim):
    report = check_claims(text=f"{unread}\nA: {claim}\nB: 1 < 2")
    assert [entry["location"] for entry in report.claims] == ["B"]
    assert "could not be read" in report.errors[-1]["message"]


def test_a_later_line_replaces_an_unread_one():
    report = check_claims(text="kernel: log\nproblem: P\nproblem linear\nA: dot(d_x, d_s) = 0")
    assert (report.counts["proved"], len(report.errors)) == (1, 1)


def test_a_kernels_count_of_terms_gets_no_value_in_silence():
    head = "kernel: psi(t) = (t^2 - 1)/2 + sum((t^(1 - q^j) - 1)/(q^j - 1), j, 1, p)/p for p in N, q > 1"
    slope = "psi'(t) = t - t^(-q)"
    lines = [slope, f"{slope} for p = 1", "psi(1) = 0", "psi'(1) = p - 4 for p >= 4", "2 > 1"]
    assert verdicts("\n".join(lines), head) == ["refuted", "proved", "sampled", "refuted", "proved"]
    assert verdicts(slope, f"{head}, p = 1") == ["proved"]


def test_a_kernel_line_keeps_whole_numbers_and_shared_ranges():
    assert verdicts("(p - 1)*(p - 2) >= 0", "kernel: p*(t - 1)^2 for p in N")[0] in TRUE
    assert verdicts("p*q < 1", "kernel: p*q*(t - 1)^2 for 0 < p, q < 1") == ["proved"]


def in_vocabulary(node):
    if node.calls("sum", "min", "max") and len(node.children) == 1:
        return True
    binding = node.calls("derivative", "integral", "limit") or (node.calls("sum") and len(node.children) == 4)
    known = binding or node.calls(*UNARY, "min", "max", "psi", "rho", "varrho", "O", "Theta")
    return (
        known if node.kind == "call" else node.text not in ("v_i", "v_min", "v_max", "T", "top", "naturals")
    )


@pytest.mark.parametrize("path", MANUSCRIPTS, ids=lambda path: path.stem)
def test_the_manuscripts_are_read_into_the_vocabulary(path, decided):
    text = path.read_text(encoding="utf-8")
    assert not check_claims(text=text).errors and len(decided) >= 15
    for reading in decided:
        links = (reading.claimed, *reading.given)
        nodes = [node for link in links for side in (link.left, link.right) for node in side.walk()]
        assert all(map(in_vocabulary, nodes)), reading.link
        assert not (reading.vectors and any(node.text in ("delta", "Psi") for node in nodes))


@pytest.mark.parametrize(
    ("line", "claimed", "given"),
    [
        ("psi'(t) > 0 for q > 2", "psi'(t) > 0", "q > 2; t > 0; 1 < q"),
        ("k > 0 for k in N", "k > 0", "k in integers; k >= 1"),
        (
            r"e^T \nabla\Psi(v) \le \|v\|_\infty/\delta",
            "sum(1*psi'(v)) <= max(abs(v))/(sqrt(sum(psi'(v)^2))/2)",
            "sqrt(sum(psi'(v)^2))/2 > 0; v > 0; n >= 1; n in integers; 1 < q",
        ),
        (
            "v_2 >= v_min",
            "v_2 >= min(v)",
            "v_2 > 0; min(abs(v - v_2)) = 0; n >= 2; v > 0; n >= 1; n in integers",
        ),
    ],
)
def test_a_reading_holds_its_trees_with_every_condition(line, claimed, given):
    (reading,) = read(Context(load_kernel("power")), line)
    assert (plain(reading.claimed), "; ".join(map(plain, reading.given))) == (claimed, given)
