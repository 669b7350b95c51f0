"""Kinds of claim that invite a false verdict. Only `check_claims` is used, so any prover must pass them.

In each case the last claim is judged, and " | " separates the lines of the file.
"""

import pytest

from kernelipm import check_claims

SCALED_LOG = (
    "kernel: psi(t) = ((t^2 - 1)/2 - log(t))/p for p >= 1"  # ϱ(1) grows like √(2p), and ρ(1) like 1/p
)
NO_BARRIER = "kernel: psi(t) = (t - 1)^2"  # ρ ends at 1


def verdict(case, seed=0):
    report = check_claims(text=case.replace(" | ", "\n"), seed=seed)
    return "refused" if report.errors else report.claims[-1]["verdict"]


# False, but a witness is hard to find.
NOT_PROVED = {
    "a bound that holds v, inside a sum": [
        "kernel: log | sum((x + d_x*d_s)^2) >= sum((2*v + d_x*d_s)^2) for x > 0, x >= 2*v",
        "kernel: log | sum((x + d_x)^2) >= sum((v^2 + d_x)^2) for x > 0, x >= v^2",
        "sum(x*v - v^2) <= 0 for x > 0, x <= v + 1e-30",
    ],
    "a premise that is undefined": [
        "sum(v) <= 1e60 - x^4 for 0 <= x <= (1e60 - sum(v))^(1/4) | sum(v) <= 2e60 + x for 0 <= x <= 0",
        "kernel: log | rho(s) >= 1e-90 + x^2 for s >= 0, 0 <= x <= sqrt(rho(s) - 1e-90)"
        " | rho(s) >= 1e-90 - x for s >= 0, 0 <= x <= 0",
    ],
    "a parameter that ρ and ϱ hide": [
        f"{SCALED_LOG} | n*varrho(1) = O(n)",
        f"{SCALED_LOG} | n/rho(1) = O(n)",
        f"{SCALED_LOG} | n*varrho(1) = Theta(n)",
        f"{SCALED_LOG} | n^varrho(1) = O(n^1000)",
        f"{SCALED_LOG} | A: varrho(1) = O(1) |  grows: p",
        f"{SCALED_LOG} | A: n*s*varrho(s) = O(n) for s > 0 |  fixed: s",
        f"{SCALED_LOG} | limit(rho(1), p, oo) = rho(1)",
        "kernel: power | integral(psi(2), q, 2, 3) - integral(1, x, 2, 3)*psi(2) = 0",
        "kernel: power | sum(psi(2), q, 2, 3) = 2*psi(2)",
        "kernel: power | let g(q) = psi(2) | g(2) = g(3)",
        "kernel: power | let g(q) = rho(1) | g'(q) = 0",
        "kernel: power | let g(q) = Psi(v) | g(2) = g(3)",
        "kernel: power:q=3 | limit(psi(2), q, oo) = psi(2)",
    ],
    "an inequality with an infinite side": [
        "-limit(t, t, oo) > 0",
        "kernel: power | limit(psi''(1), q, oo) <= 1 + q",
    ],
    "a count outside its regime": [
        "kernel: log | small = O(sqrt(n)) for theta = 1/n^2",
        "kernel: log | small = O(sqrt(n)) for theta = 1/2",
        "kernel: log | small = O(sqrt(n)) for theta >= 1/2",
        "kernel: log | small = O(sqrt(n)) for theta <= 1/n",
        "kernel: log | small = O(sqrt(n)) for theta = Theta(1/n)",
        "kernel: log | small = O(sqrt(n)) for theta = O(1/sqrt(n))",
        "kernel: log | small = O(sqrt(n)) for theta = c/sqrt(n), 0 < c < 1",
        "kernel: log | small = O(sqrt(n)) for tau = n^2",
        "kernel: log | small = O(sqrt(n)) for tau = O(n)",
        "kernel: log | let theta = 1/n^2 | small = O(sqrt(n))",
        "kernel: log | assume: theta = 1/n^2 | small = O(sqrt(n))",
        "kernel: log | assume: tau >= n^3 | large = O(n)",
        "kernel: log | large = O(n) for theta = 1/n^2",
        "kernel: log | large = O(n) for theta = 1 - 1/n^2",
        "kernel: log | large = O(n) for theta = 1",
        "kernel: log | large = O(n) for tau = 0",
        "kernel: log | large = O(n) for tau = exp(-n)",
        "kernel: log | large = O(n) for 0 < tau < 1",
        "kernel: log | large = O(n) for tau*theta >= 1e9*theta + tau^2",
        "kernel: log | large = O(n) for alpha = 1/n^9",
        "kernel: log | large = O(n) for Psi_0 = n^5",
        "kernel: log | assume: 0 < tau < 1e-9 | A: K <= 40*Psi_0 |  step: 1/(40*delta^2)",
    ],
}
FALSE = {
    "a bound that holds v, inside a sum": [
        "kernel: log | sum((x + d_x*d_s)^2) >= sum((v + d_x*d_s)^2) for x > 0, x >= v",
        "kernel: log | sum((x + d_x*d_s)^2) <= sum((v + d_x*d_s)^2) for x > 0, x <= v",
    ],
    "a premise that is undefined": [
        "sum(v) <= 1e40 - x^2 for 0 <= x <= sqrt(1e40 - sum(v)) | sum(v) <= 1e40 + x for 0 <= x <= 0",
    ],
    "a range without plain points": [
        "exp(x) <= 1 for 0 < x < exp(-5000)",
        "exp(x) <= 1/2 for 0 < x < exp(-5000)",
        "2^x >= 3 for 0 < x < exp(-6000)",
        "exp(-x) >= 1 for 0 < x < exp(-5000)",
        "exp(x) - 2*exp(2*x) >= 0 for -exp(-5000) < x < 0",
        "exp(x) <= 1 for x > 0, x < 2^(-2500*pi)",
    ],
    "an infinite limit inside a side": [
        "exp(-limit(t, t, oo)) = 5",
        "atan(limit(t, t, oo)) < 1",
        "tanh(limit(log(t), t, 0)) = 1",
        "1/limit(t, t, oo) >= 1",
        "2 + 1/limit(1/t, t, 0) = 0",
        "exp(limit(log(t), t, 0)) = x for x > 0",
    ],
    "a limit in a parameter of the kernel": [
        "kernel: power | limit(psi(2), q, oo) = psi(2)",
        "kernel: power | limit(psi'(t), q, 2) = psi'(t)",
    ],
}
TRUE = {
    "an infinite limit inside a side": [
        "atan(limit(t, t, oo)) > 1",
        "1/limit(t, t, oo) = 0",
        "exp(-limit(t, t, oo)) < 5",
        "1 + exp(limit(log(t), t, 0)) > 0",
        "2*limit(t, t, oo) = oo",
    ],
    "a limit in a parameter of the kernel": [
        r"kernel: power | \lim_{q \to 1} \psi(t) = \frac{t^2-1}{2} - \ln t",
        "kernel: power | limit(psi(2), q, oo) = 3/2",
        "kernel: power | limit(psi'(t), q, 2) = t - 1/t^2",
        "kernel: power | limit(psi''(1), q, oo) = oo",
    ],
    "a parameter that ρ and ϱ hide": [
        f"{SCALED_LOG} | A: varrho(1) = Theta(sqrt(p)) |  grows: p",
        f"{SCALED_LOG} | A: rho(1) = O(1/p) |  grows: p",
        f"{SCALED_LOG} | A: n*varrho(1) = O(n) |  fixed: p",
        "kernel: power | n^rho(1) = O(n)",
        "kernel: power | let g(q) = psi''(1) - q | g(q) = 1",
    ],
    "a hint or a point with names that the claim lacks": [
        "kernel: power | A: t <= t + 100 for 1 <= t <= 2 |  via: t + psi(t)",
        "kernel: power | A: t <= t + 1 |  via: t + rho(t)",
        "kernel: power | A: 0 <= t^2 |  via: psi(t); psi''(1)*t",
    ],
    "a derivative that exists": [
        "let h(x) = abs(x) | h'(t) = 1",
        "let h(x) = x^(3/2) | h'(t) >= 0 for t > 0",
        "kernel: log | varrho'(s)*psi'(varrho(s)) = 1 for s > 0",
        "integral(sqrt(x - 5)^2, x, 6, 7) > 0",
    ],
}
COUNTED = [
    "kernel: log | small = O(sqrt(n)) for theta = 1/(2*sqrt(n)), tau = 3",
    "kernel: log | small = O(sqrt(n)) for theta = Theta(1/sqrt(n)), tau = O(1)",
    "kernel: log | assume: tau >= 1 | large = O(n) for theta = 1/2, tau = n",
    "kernel: log | large = O(n) for theta = Theta(1), tau = O(n)",
    "kernel: log | assume: tau >= 1, 0 < theta < 1 | small = O(sqrt(n))",
    "kernel: log | assume: t > 0 | large = O(n) for tau >= 2, theta >= 1/2",
]
UNDEFINED = {
    "a derivative": [
        "let h(x) = abs(x) | h'(0) = 0",
        "let h(x) = abs(x - 1) | h'(t) <= 1",
        "let h(x) = sqrt(x^2) | h'(0) = 0",
        "let h(x) = x*abs(x) | h''(0) = 0",
        "let h(x) = max(x, 1) | h'(1) <= 1",
        "let h(x) = sqrt(x) | 2*sqrt(t)*h'(t) = 1 for t >= 0",
        "let h(x) = x^(3/2) | sqrt(t)*h''(t) > 0 for t >= 0",
        "let h(x) = norm(v - x) | h'(1)*norm(v - 1) = n - sum(v)",
        "let h(x) = min(x*v - v^2) | h'(1) > 0",
        f"{NO_BARRIER} | varrho'(s)*psi'(varrho(s)) = 1 for s >= 0",
        "kernel: log | let g(s) = varrho(2*s) | g'(s)*psi'(varrho(2*s)) = 2 for s >= 0",
        "kernel: psi(t) = (t - 1)^2 + abs(t - 1) | psi'(1) = 0",
    ],
    "an order": [
        f"{NO_BARRIER} | A: n*rho(s) = O(n) for s > 0 |  fixed: s",
        f"{NO_BARRIER} | n*rho(2)/rho(2) = O(n)",
        f"{NO_BARRIER} | rho(n) = O(rho(n))",
        "n^2*sqrt(x)^2 = O(n) for x < 0",
        "n*sqrt(5 - n)^2 = O(n^2)",
        "n*integral(sqrt(x - 5)^2, x, 1, 2) = O(n)",
        "n*limit(sin(t), t, oo) = O(n)",
    ],
    "a limit": [
        "limit(integral(1/(x - 2)^2, x, 1, 3)/t, t, oo) = 0",
        "limit(integral(sqrt(x - 5)^2, x, 1, 2)/t, t, oo) = 0",
        "limit(t + integral(1/(x - 2)^2, x, 1, 3), t, oo) = oo",
        f"{NO_BARRIER} | limit(rho(2)/t, t, oo) = 0",
        f"{NO_BARRIER} | limit(1/(t + rho(2)*t), t, oo) = 0",
        "limit(limit(sin(s), s, oo)/t, t, oo) = 0",
        "sin(limit(t, t, oo)) <= 1",
        "0*limit(sin(t), t, oo) = 0",
        "limit(t, t, oo)/limit(t^2, t, oo) = 1",
        "exp(-limit(t, t, oo))*limit(t, t, oo) = 0",
        "sqrt(limit(-t, t, oo))^2 < 0",
        "x*limit(t, t, oo) = oo for x >= 0",
        "kernel: power | limit(psi(2), q, 0) = 1/2",
        "x > 0 for x > limit(sin(t), t, oo)",
    ],
    "an integral": [
        "integral(sqrt(x - 5)^2, x, 1, 2) < 0",
        "integral(exp(log(x - 5)), x, 1, 2) < 0",
        "integral((x - 2)/(x - 2) + x, x, 1, 3) > 0",
        "integral(x - 5 + 0*log(x - 5), x, 1, t) <= 0 for 1 <= t <= 2",
        "0*integral(1/(x - 2)^2, x, 1, 3) = 0",
    ],
}
PROVABLE = [
    "limit(1/t, t, oo) = 0",
    "limit(t, t, oo) = oo",
    "kernel: log | A: large = O(n)",
    "kernel: log | A: small = O(sqrt(n))",
    "n = O(n^2)",
    "kernel: log | A: general lemma recurrence",
]


def cases(kinds):
    return pytest.mark.parametrize("case", [case for kind in kinds.values() for case in kind])


@cases(NOT_PROVED)
def test_a_false_claim_is_not_proved(case):
    assert verdict(case) != "proved"


@cases(FALSE)
def test_a_false_claim_is_refuted(case):
    assert verdict(case) == "refuted"


@pytest.mark.parametrize("seed", range(1, 6))
def test_no_seed_lets_a_bound_into_a_sum(seed):
    assert verdict(FALSE["a bound that holds v, inside a sum"][0], seed) != "proved"


@cases(TRUE)
def test_a_true_claim_stands(case):
    assert verdict(case) in ("proved", "sampled")


@pytest.mark.parametrize("case", COUNTED)
def test_a_count_within_its_regime_is_proved(case):
    assert verdict(case) == "proved"


@cases(UNDEFINED)
def test_a_claim_that_is_undefined_somewhere_gets_no_verdict(case):
    assert verdict(case) in ("undecided", "refused")


@pytest.mark.parametrize("case", PROVABLE)
def test_no_proof_is_given_where_none_is_wanted(case):
    assert verdict(case) == "proved"
    assert verdict(f"{case} |  proof: none") in ("sampled", "undecided")


@pytest.mark.parametrize(
    "case",
    [
        "A: v <= v + 1 |  via: min(v)",
        "A: t <= t + 1 |  via: limit(t + 1/s, s, oo)",
        "kernel: power | A: t <= t + 1 |  at: t = psi(2)",
        "integral(limit(x + 1/t, t, oo), x, 1, 2) > 0",
        "let h(x) = limit(x + 1/t, t, oo) | h'(1) = 1",
        "let h(x) = integral(abs(y - x), y, 1, 2) | h'(3) = 1",
        "limit(1/t, t, limit(s, s, oo)) = 0",
        "limit(t, t, oo) = O(n)",
    ],
)
def test_an_odd_place_for_a_name_ends_in_no_traceback(case):
    assert verdict(case) in ("proved", "sampled", "undecided", "refused")
