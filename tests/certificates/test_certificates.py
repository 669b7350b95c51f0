"""Genuine certificates verify, and damaged ones show nothing false."""

import copy
import json
import pickle
import random
import re
from functools import cache

import pytest

from kernelipm.certificate import certify, write_certificate
from kernelipm.cli import main
from kernelipm.kernel import kernel_from_formula
from kernelipm.proof import audit
from kernelipm.verify import verify


@cache
def _genuine(name):
    return json.dumps(certify(name))


def genuine(name):
    return json.loads(_genuine(name))


def verdicts(report):
    return {name: entry["verdict"] for name, entry in report.conditions.items()}


def places(value):
    """Each (container, key) of a JSON value."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


@pytest.mark.parametrize("name", ["amini2005", "elghami2012", "power:q=3"])
def test_an_eligible_kernel_is_shown_to_be(name):
    report = verify(genuine(name))
    assert report.valid and report.eligible and not report.unchecked


def test_a_finite_barrier_is_refuted_without_trust():
    barrier = verify(genuine("elghami2009")).conditions["barrier"]
    assert (barrier["verdict"], barrier["trusted"]) == ("refuted", [])


def test_a_stored_audit_gets_its_proofs_anew():
    stored = pickle.loads(pickle.dumps(audit("log")))
    assert stored == audit("log") and verify(certify("log", stored)).eligible


def test_a_refutation_is_checked_at_its_witness():
    certificate = genuine("linear_growth")
    assert verify(certificate).conditions["superconvex"]["verdict"] == "refuted"
    certificate["conditions"]["superconvex"]["witness"]["t"] = "1/2"
    assert verify(certificate).reason == "superconvex: Arb does not confirm a sign"


def test_the_kernel_stands_as_in_its_file():
    assert genuine("amini2005")["kernel"] == {
        "name": "amini2005",
        "dpsi": "t - exp(t^(-q) - 1)",
        "parameters": {"q": {"range": "[1, inf)", "default": "2"}},
    }


@pytest.mark.parametrize(
    ("typed", "where", "eligible"),
    [
        (r"\frac{t^2-1}{2} - \int_1^t e^{1/x-1} dx", [], True),
        ("t² − 2t + 1/t^(q) + (q - 1)t - q + 1", ["1 <= p <= 2", "p <= q <= p + 2"], False),
        ("(t^2 - 1)/2 + exp(1 - t) - 1", [], False),
        ("t^2/2 - t/2 - log(2*t - 1)/4", [], None),
    ],
)
def test_any_spelling_is_carried_as_plain_text(typed, where, eligible):
    report = verify(certify(kernel_from_formula(psi=typed, where=where)))
    assert report.valid and report.eligible is eligible


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("amini2005", "t - exp(", "t + exp("),
        ("amini2005", "t - exp(t^(-q) - 1)", "t - exp(t^(-q) - 1) + 1e-30"),
        ("amini2005", "t - exp(t^(-q) - 1)", "t - exp(t^(-q) - 1) + 0*log(t - 2)"),
        ("amini2005", '"dpsi"', '"psi"'),
        ("amini2005", "[1, inf)", "[0, inf)"),
        ("amini2005", "[1, inf)", "(-inf, inf)"),
        ("amini2005", "[1, inf)", "[2, 1]"),
        ("linear_growth", "(1, inf)", "[1, inf)"),
        ("linear_growth", "(1, inf)", "(1/2, inf)"),
        ("elghami2012", "2 + 4*t", "1 + 4*t"),
        ("elghami2012", '"name": "sqrt_convexity"', '"name": "log_growth"'),
        ("linear_growth", '"refuted"', '"proved"'),
    ],
)
def test_a_changed_statement_is_rejected(name, old, new):
    assert old in _genuine(name)
    report = verify(json.loads(_genuine(name).replace(old, new, 1)))
    assert not report.valid and report.reason and not report.conditions


def test_an_altered_term_is_rejected():
    draw = random.Random(2)
    for _ in range(12):
        certificate = genuine("amini2005")
        product = draw.choice(draw.choice([x[key] for x, key in places(certificate) if key == "terms"]))
        product[0] = f"({product[0]})" + draw.choice([" + 1", " - 1/1000000", "*2"])
        assert not verify(certificate).valid


def test_no_seeded_change_gets_the_proof_for_another_kernel_accepted():
    forged, draw = genuine("amini2005"), random.Random(3)
    forged["kernel"]["parameters"]["q"]["range"] = "[1/4, inf)"  # at q = 1/4, tψ″ + ψ′ < 0 at t = 0.1
    pool = [None, [], {}, 0, -1, 7, "0", "-1", "1/2", "t", "[1/4, inf)", "evident", "absurd", "cut", "unit"]
    for _ in range(30):
        damaged = copy.deepcopy(forged)
        everywhere = list(places(damaged["cited"]))
        (container, key), (other, its_key) = draw.choice(everywhere), draw.choice(everywhere)
        container[key] = copy.deepcopy(draw.choice([other[its_key], draw.choice(pool)]))
        assert not verify(damaged).valid


def test_the_commands(tmp_path, capsys):
    write_certificate(genuine("linear_growth"), path := tmp_path / "c.json")
    assert json.loads(path.read_text(encoding="utf-8")) == genuine("linear_growth")
    assert main(["verify", str(path)]) == 0
    assert re.search(
        r"q in \(1, inf\).*refuted +at .*Eligible: yes.*on trust", capsys.readouterr().out, re.DOTALL
    )

    path.write_text(_genuine("linear_growth").replace("(1, inf)", "(0, inf)"), encoding="utf-8")
    assert main(["verify", str(path), "--json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert (answer["valid"], answer["eligible"], answer["conditions"]) == (False, None, {})
    assert main(["verify", str(tmp_path / "missing.json")]) == 2
