"""Lemmas of full steps, finite barriers and fast growth are proved, and each with a slip is refuted."""

import pytest

from kernelipm.claims import check_claims

LOG = "kernel: log"
HANDICAP = "kernel: log\nproblem: P*(kappa)"
NEWTON = "kernel: log\nlet w = sqrt((v + d_x)*(v + d_s))"
SQUARE = "kernel: psi(t) = (t - 1)^2\nlet s = norm(v - 1)\nlet w = sqrt((v + d_x)*(v + d_s))"
FINITE = "kernel: psi(t) = (t^2 - 1)/2 + (exp(b*(1 - t)) - 1)/b, b >= 1"
CUBIC = "kernel: psi(t) = (t^3 - 1)/3 - log(t)"

# The kernel, a line, and what stands for its # where it is true and where it is false.
CASES = [
    (LOG, "max(abs(d_x*d_s)) <= #*delta^2", "1", "0.9"),
    (LOG, "norm(d_x*d_s) <= #*delta^2", "sqrt(2)", "1"),
    (HANDICAP, "d_x*d_s >= -(1 + #*kappa)*delta^2", "4", "1"),
    (NEWTON, "norm(w - 1/w)/2 <= delta^2/sqrt(#*(1 - delta^2)) for delta < 1", "2", "8"),
    (SQUARE, "v + d_s > 0 for s < #", "1", "3/2"),
    (SQUARE, "norm(1 - w) <= #*s^2 for s <= 1/2", "0.6", "0.3"),
    ("kernel: none", "(1 - theta)^k <= epsilon for k >= 0, k >= #*log(1/epsilon)/theta", "1", "1/2"),
    (FINITE, "psi(sqrt(x*y)) <= (psi(x) + psi(y))/2 for x >= #/b, y >= #/b", "1", "0.1"),
    (FINITE, "v_min > #/b for L >= 9, Psi(v) <= L, b >= 1 + 2*log(1 + L)", "1.4", "4"),
    (FINITE, "f(1/(20*b*delta)) <= -#*delta/b for 1 <= Psi(v) <= 9, b >= 6", "1/20", "1"),
    (CUBIC, "v_max <= sqrt(1 + #*delta)", "2", "1/2"),
    (CUBIC, "psi(b*t) <= b^#*psi(t) + b*psi'(b)*sqrt(2*psi(t)) + psi(b) for b > 1", "3", "1"),
]


@pytest.mark.parametrize(("head", "line", "right", "wrong"), CASES)
def test_a_lemma_is_proved_and_its_slip_is_refuted(head, line, right, wrong):
    report = check_claims(text="\n".join([head, line.replace("#", right), line.replace("#", wrong)]))
    assert not report.errors
    assert [entry["verdict"] for entry in report.claims] == ["proved", "refuted"]
