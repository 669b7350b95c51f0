from dataclasses import replace
from pathlib import Path

import pytest

from experiments.complexity import lemmas
from experiments.store import read_json
from kernelipm.proof import Disagreement
from kernelipm.theory import LEMMAS


def planted(name, position, old, new):
    lemma = LEMMAS[name]
    parts = list(lemma.parts)
    assert old in parts[position].line
    parts[position] = replace(parts[position], line=parts[position].line.replace(old, new))
    return replace(lemma, parts=tuple(parts))


@pytest.mark.parametrize(
    "change",
    [
        ("decrease", 1, "-alpha*delta(v)^2", "-2*alpha*delta(v)^2"),
        ("decrease", 1, "alpha*(1 + 2*kappa)*psi''", "alpha*psi''"),
        ("curvature_bound", 0, "2*(1 + 2*kappa)*delta", "2*delta"),
        ("local_decrease", 0, "alpha*(1 + 2*kappa)*M <= 1", "alpha*M <= 10"),
        ("proximities", 0, "2*delta(v)^2", "delta(v)^2"),
        ("half_slope", 0, "h'(0)/2", "h'(0)*0.6"),
        ("recurrence", 0, "(k*gamma)", "(2*k*gamma)"),
        ("fast_growth", 1, "((p + 1)/4)", "(1/2)"),
        ("envelope", 0, "H(2*s)", "H(s)"),
        ("descent", 0, "B(Psi_0) - B(tau)", "(B(Psi_0) - B(tau))/3"),
        ("step_count", 1, "(1 + 2*kappa)*", ""),
    ],
    ids=lambda change: f"{change[0]}: {change[3]}",
)
def test_a_false_line_fails_its_samples(change):
    with pytest.raises(Disagreement, match=f"lemma {change[0]}: (?!the hypothesis).* fails at"):
        lemmas.samples(planted(*change), 1)


def test_an_instance_must_meet_the_hypotheses():
    lemma = LEMMAS["envelope"]
    part = replace(lemma.parts[0], hypotheses=("2*psi''(t) <= H(-psi'(t)) for 0 < t <= 1",))
    with pytest.raises(Disagreement, match="the hypothesis"):
        lemmas.samples(replace(lemma, parts=(part,)), 1)


def test_a_false_lemma_on_cones_fails_its_trials(monkeypatch):
    assert {name for name, lemma in LEMMAS.items() if not lemma.parts} == set(lemmas.TRIALS)
    monkeypatch.setitem(lemmas.TRIALS, "cone_step", lambda *_: [(2, 1)])
    with pytest.raises(Disagreement, match="cone_step"):
        lemmas.samples(LEMMAS["cone_step"], 0)


@pytest.mark.results
def test_a_run_samples_every_general_lemma():
    sampled = {x["name"] for x in read_json(Path("results/lemmas.json"))["lemmas"] if x["sampled_on"]}
    assert sampled == {name for name, lemma in LEMMAS.items() if not lemma.elementary}
