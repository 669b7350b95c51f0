"""What is proved, what is refuted, and that neither is said falsely."""

import math

import pytest
from mpmath import mp

from kernelipm.claims import check_claims

# True of the logarithmic kernel, with the lemma that the proof needs.
TRUE = {
    "rho(z) >= 1/(2*z + 1) for z >= 0": None,
    "rho'(s) = -2*rho(s)^2/(1 + rho(s)^2) for s > 0": None,
    "varrho(s) >= sqrt(1 + 2*s) for s >= 0": None,
    "psi''(t) <= 1 + (2*s + 1)^2 for s > 0, t >= rho(s)": None,
    "norm(v)^2 <= 4*(Psi(v) + 2*n)": None,
    "norm(d_x - d_s) = 2*delta(v)": None,
    "min(v + alpha*d_x) >= v_min - 2*alpha*delta for alpha >= 0": None,
    "delta(v) >= sqrt(1/2) for Psi(v) >= 1": "proximities",
    "Psi(v/sqrt(1 - theta)) <= (2*tau + 2*sqrt(2*n*tau) + n)/(2*(1 - theta)) for Psi(v) <= tau": "update",
    "f(alpha) <= -alpha*delta^2 for 0 <= alpha <= alpha_tilde": "decrease",
    "f(1/(40*delta^2)) <= -1/40 for Psi(v) >= 1": "decrease",
}


def entries(lines, head="kernel: log"):
    report = check_claims(text=f"{head}\n{lines}")
    assert not report.errors
    return report.claims


def verdicts(lines, head="kernel: log"):
    return [entry["verdict"] for entry in entries(lines, head)]


def test_inverses_vectors_and_steps_are_proved():
    for entry, lemma in zip(entries("\n".join(TRUE)), TRUE.values(), strict=True):
        assert entry["verdict"] == "proved", entry["reading"]
        assert lemma in entry["rests_on"] if lemma else not entry["rests_on"], entry["reading"]


@pytest.mark.parametrize(
    ("kernel", "line"),
    [
        ("none", "1 - sqrt(1 - theta) <= theta"),
        ("none", "(1 + x)^p <= 1 + p*x for x > -1, 0 <= p <= 1"),
        ("none", "t*log(t) >= -1/e"),
        ("none", "tan(pi*(1 - t)/(3*t + 2)) > -sqrt(3) for t >= 1"),
        ("none", "t*tan(pi*(1 - t)/(4*t + 2))^2 < t for t >= 1"),
        ("amini2005", "psi(1 + sqrt(2*s)) >= s for s >= 0"),
        ("power", "psi(sqrt(t_1*t_2)) <= (psi(t_1) + psi(t_2))/2 for t_1, t_2 > 0"),
    ],
)
def test_classical_inequalities_are_proved(kernel, line):
    assert verdicts(line, f"kernel: {kernel}") == ["proved"]


def test_a_lemma_counts_only_where_its_hypotheses_are_proved():
    lines = "delta(v) >= sqrt(Psi(v)/2)\ngeneral lemma proximities\ngeneral lemma recurrence"
    assert [(x["is_lemma"], x["rests_on"][0]) for x in entries(lines)] == [
        (True, name) for name in ("proximities", "proximities", "recurrence")
    ]
    assert verdicts(lines, "kernel: t + 1/t - 2") == ["refuted", "undecided", "proved"]


def test_a_count_follows_from_the_decrease():
    lines = "A: K <= 40*Psi_0\n step: 1/(40*delta^2)\nB: K <= 39*Psi_0^(9/10)\n step: 1/(40*delta^2)"
    found = entries(lines)
    assert [x["verdict"] for x in found] == ["proved", "undecided"] and "recurrence" in found[0]["rests_on"]


def test_a_hint_is_checked_and_not_trusted():
    claim = (
        "A: rho(z) >= 1/(2*z + 2) for z >= 0\n via: 1/(2*z + 1)\nB: rho(z) >= 1/(z + 1) for z >= 0\n via: 1"
    )
    assert verdicts(claim) == ["proved", "refuted"]


def test_witnesses_hold_in_closed_form():
    inverse, edge, step = entries(
        "rho(z) >= 1/(z + 1) for z >= 0\ndelta(v) >= 9/10 for Psi(v) >= 1\nnorm(d_x) <= delta(v)"
    )
    z = float(inverse["witness"]["point"]["z"])
    assert float(inverse["witness"]["lhs"]) == pytest.approx(math.hypot(z, 1) - z) and z > 0

    def vector(entry, name):
        point = entry["witness"]["point"]
        numbers = [
            list(map(float, x.strip("()").split(","))) for x in (point[name], point.get("repeats", "1"))
        ]
        return [x for x, count in zip(*numbers, strict=True) for _ in range(int(count))]

    v = vector(edge, "v")  # false only close to Ψ = 1, where no seeded point falls
    assert sum((x * x - 1) / 2 - math.log(x) for x in v) >= 1 and math.hypot(*(x - 1 / x for x in v)) < 1.8
    v, d_x, d_s = (vector(step, name) for name in ("v", "d_x", "d_s"))
    assert [a + b for a, b in zip(d_x, d_s, strict=True)] == pytest.approx([1 / x - x for x in v])
    assert sum(a * b for a, b in zip(d_x, d_s, strict=True)) == pytest.approx(0, abs=1e-12)


def test_an_integral_kernel_and_its_inverse_agree_with_mpmath():
    (entry,) = entries("varrho(s) <= 2 for s >= 0\n at: s = 3", "kernel: amini2005:q=2")
    root = mp.findroot(lambda t: mp.quad(lambda x: x - mp.exp(x**-2 - 1), [1, t]) - 3, 3)
    assert float(entry["witness"]["lhs"]) == pytest.approx(float(root), rel=1e-12)


@pytest.mark.parametrize(
    ("head", "line", "verdict"),
    [
        ("kernel: log", "Psi(v) > 0", "refuted"),  # at v = e
        ("kernel: log", "rho(z) < 1 for z >= 0", "refuted"),
        ("kernel: log", "log(rho(s) - 1/2) <= 0 for s >= 0", "undecided"),
        ("kernel: log", "rho(s) > 2 for s > 0, s*s < 0", "undecided"),
        ("kernel: log", "dot(d_x, d_s) = 0", "proved"),
        ("kernel: log\nproblem: quadratic", "dot(d_x, d_s) = 0", "refuted"),
        ("kernel: log\nproblem: symmetric cone", "f_1''(0) = sum(psi''(v)*(d_x^2 + d_s^2))/2", "sampled"),
        ("kernel: (t - 1)^2/2", "rho(s) >= 1 - 2*s for s >= 0", "undecided"),  # ρ ends at 1/2
        ("kernel: t^2 - 1 - log(2*t - 1)", "psi'(t) <= 2*t", "undecided"),  # fails where ψ is undefined
        ("", "t < 1 for t > 0, t < s <= 1", "proved"),
        ("", "log(n) >= 1/2 for n > 1", "sampled"),  # n is a whole number
        ("", "limit((1 - t)/(2 + 4*t), t, oo) = 0", "refuted"),
        ("", "limit(t*log(t), t, 0) = 0", "proved"),
        ("", "limit(sin(t), t, oo) = 0", "undecided"),
        ("", "limit(exp(log(1 - t)), t, oo) = -oo", "undecided"),
        ("", "limit((1 + 1/t)^t, t, oo) = e", "proved"),
        ("", "norm(v) <= sum(v)", "sampled"),
        ("kernel: log", "limit(psi'(t), t, -1) = 0", "undecided"),
        ("kernel: power:q=3", "large = O(n^(2/3)) for q = 2", "undecided"),
        ("kernel: log", "K <= 40*Psi_0 for Psi_0 in R\n step: 1/(40*delta^2)", "undecided"),
        ("kernel: log", "K <= 40*Psi_0 for tau = 0\n step: 1/(40*delta^2)", "undecided"),
        ("kernel: log\nassume: Psi(v) <= 2", "K <= 100*sqrt(Psi_0)\n step: alpha_tilde", "undecided"),
    ],
)
def test_verdicts_fail_closed(head, line, verdict):
    assert verdicts(line, head) == [verdict]


def test_an_order_is_proved_only_with_its_exponent_logarithm_and_parameter():
    right = ["q*n^((q + 1)/(2*q))", "q*n^((q + 1)/(2*q))*log(n/epsilon)", "sqrt(n)*log(n)) for q = (log(n)"]
    wrong = ["n^((q + 1)/(2*q))", "q*sqrt(n)", "q*n^((q + 1)/(2*q + 1))", "sqrt(n)) for q = (log(n)"]
    lines = "\n".join(f"large = O({order})" for order in (*right, *wrong))
    assert verdicts(lines, "kernel: power") == ["proved"] * 3 + ["undecided"] * 4
    lines = """sqrt(n + 1)*log(2*n) = Theta(sqrt(n)*log(n))
n*log(log(n)) = O(n)
n = Theta(n^2)
n = Theta(n/c) for 0 < c < 1
p*n = O(n) for p >= 1
A: p*n = O(n) for p >= 1
    fixed: p"""
    assert verdicts(lines, "") == ["proved", "refuted", "refuted", "sampled", "sampled", "proved"]


@pytest.mark.parametrize(
    ("assumed", "claim"),
    [
        ("n >= 2", "sum(v) >= 2*min(v)"),
        ("Psi >= 1", "delta(v) >= 1/2"),
        ("delta >= 1", "delta(v) > 1/2"),
        ("Psi(v) >= 1", "norm(d_x + d_s) >= 1"),
        ("theta <= 1/2", "theta^2 <= 1/4"),
        ("t <= 1", "t^2 <= t"),
        ("n < 4", "sqrt(n) >= 1"),
    ],
)
def test_no_witness_lies_outside_what_was_assumed(assumed, claim):
    (entry,) = check_claims(text=f"kernel: log\nassume: {assumed}\nA: {claim}").claims
    assert entry["verdict"] in ("proved", "sampled")


def test_a_default_lower_end_is_shown_and_can_be_dropped():
    kept, dropped, negative = check_claims(
        text="t^2 <= t for t <= 1\nt^2 <= t for t in (-oo, 1]\nt^2 > t for t < 0"
    ).claims
    assert (kept["verdict"], dropped["verdict"], negative["verdict"]) == ("proved", "refuted", "proved")
    assert "t > 0" in kept["reading"]


def test_a_kernel_that_ends_has_no_order():
    text = "kernel: psi(t) = (t^2 - 1)/2 - log(t) + 0*log(5 - t)\nA: psi(n) = O(n^2)"
    assert check_claims(text=text).claims[0]["verdict"] != "proved"
