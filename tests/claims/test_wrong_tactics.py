"""The tactics are made to lie, and no point warns against a false claim. The checker alone must hold."""

import pytest

from kernelipm.claims import check_claims
from kernelipm.proof import Disagreement, Prover, deciding
from kernelipm.proof.deduction.search import QUICK, Search
from kernelipm.verify import EVIDENT, Verdict

# A true line about the logarithmic kernel, a piece of it, and what makes it false.
NEIGHBOURS = [
    ("t*log(t) >= t - 1 for t > 0", ">= t", "> t"),
    ("psi(t) <= (t - 1)^2 for t >= 1", "t >= 1", "t >= 1/2"),
    ("rho(z) >= 1/(2*z + 1) for z >= 0", "2*z", "z"),
    ("varrho(s) >= sqrt(1 + 2*s) for s >= 0", "2*s", "3*s"),
    ("norm(d_x - d_s) = 2*delta(v)", "= 2*", "= "),
    ("min(v + alpha*d_x) >= v_min - 2*alpha*delta for alpha >= 0", "2*alpha", "alpha"),
    ("delta(v) >= sqrt(1/2) for Psi(v) >= 1", "1/2", "9/10"),
    ("Psi(v) <= 2*delta(v)^2", "2*", ""),
    ("f(alpha) <= -alpha*delta^2 for 0 <= alpha <= alpha_tilde", "-alpha", "-3*alpha"),
    ("f(1/(40*delta^2)) <= -1/40 for Psi(v) >= 1", "-1/40", "-1/10"),
]


def report_on(line):
    return check_claims(text=f"kernel: log\nA: {line}")


def verdict_on(line):
    return report_on(line).claims[0]["verdict"]


def without_points(monkeypatch):
    for name in ("look_at", "search", "confirm"):
        monkeypatch.setattr(deciding._Survey, name, lambda *_: None)


def with_tactic(monkeypatch, tactic):
    monkeypatch.setattr(Prover, "tactics_for", lambda prover, *_: [lambda goal: tactic(prover, goal)])


@pytest.mark.parametrize(("true", "old", "new"), NEIGHBOURS)
def test_a_wrong_proof_proves_nothing(monkeypatch, true, old, new):
    false = true.replace(old, new, 1)
    assert verdict_on(false) == "refuted"
    (proved,) = report_on(true)._checked[0][0].statements
    without_points(monkeypatch)

    with_tactic(monkeypatch, lambda *_: proved.proof)
    assert verdict_on(true) == "proved"
    for lie in (
        proved.proof,
        {"rule": "cite", "of": proved},
        EVIDENT,
        {"rule": "trust"},
        {"verdict": "proved"},
    ):
        with_tactic(monkeypatch, lambda *_, lie=lie: lie)
        assert verdict_on(false) != "proved"


@pytest.mark.parametrize(("true", "old", "new"), NEIGHBOURS)
def test_a_search_that_believes_every_goal_proves_nothing(monkeypatch, true, old, new):
    """Its steps are real ones, down to a depth at which any goal is taken for evident."""
    honest = Search.prove
    without_points(monkeypatch)
    monkeypatch.setattr(Search, "is_plausible", lambda *_: True)
    monkeypatch.setattr(
        Search, "prove", lambda search, goal: EVIDENT if search._depth > 1 else honest(search, goal)
    )
    with_tactic(monkeypatch, lambda prover, goal: prover.prove(goal, [QUICK]))
    assert verdict_on(true.replace(old, new, 1)) != "proved"


def test_points_would_contradict_a_checker_with_a_fault(monkeypatch):
    monkeypatch.setattr(deciding, "_BEFORE", 0)
    monkeypatch.setattr(deciding._Attempt, "with_tactic", lambda *_: object.__new__(Verdict))
    with pytest.raises(Disagreement):
        report_on("rho(z) >= 1/10 for z >= 0")
