"""Certificates of `bound` and of `check`."""

import json
from functools import cache
from pathlib import Path

import pytest
import sympy

from experiments.papers.common.certificates import RejectedCertificate, verified
from kernelipm.certificate import certify, certify_claims
from kernelipm.claims import check_claims
from kernelipm.cli import main
from kernelipm.formula import parse_formula
from kernelipm.store import read_csv
from kernelipm.theory import bound
from kernelipm.verify import verify

CLAIMS = """kernel: amini2005
integral: psi(t) >= (t - 1)^2/2 for t > 0
narrowed: psi''(t) >= 1 for t > 0, q >= 2
false: psi''(t) > 3 for t > 0
tie: x^2 > 0 for -1 <= x <= 1
root: 1 - sqrt(1 - theta) <= theta
inverse: rho(z) <= 1 for z >= 0
"""


@cache
def _genuine(name):
    return json.dumps(certify(name, theorem=bound(name)))


# Quadratic and slow growth; power and exponential barriers.
@pytest.mark.parametrize("name", ["power", "linear_growth", "exponential"])
def test_the_checked_bound_is_that_of_the_theorem(name):
    report = verify(json.loads(_genuine(name)))
    point = {
        "n": sympy.Integer(1000),
        "theta": sympy.Rational(1, 3),
        "tau": sympy.Integer(7),
        "q": sympy.Integer(3),
    }
    text = report.theorem["inner"]
    stated = bound(name).inner
    expected = stated.xreplace({x: point[x.name] for x in stated.free_symbols})
    assert float(parse_formula(text, point).expr) == pytest.approx(float(expected), rel=1e-12)
    assert {"envelope", "step_count"} <= set(report.trusted)


@pytest.mark.parametrize(
    ("key", "value"), [("shortest", "1/(1000*delta^3)"), ("longest", "1"), ("problem", "P*(kappa)")]
)
def test_a_proof_does_not_serve_other_steps_or_problems(key, value):
    certificate = json.loads(_genuine("power"))
    certificate["theorem"][key] = value
    assert verify(certificate).reason.startswith("the theorem")


def test_a_bound_and_an_order_must_follow_from_their_proofs(tmp_path):
    certificate = json.loads(_genuine("power"))
    certificate["theorem"]["inner"] = "sqrt(n)"
    with pytest.raises(RejectedCertificate, match="the theorem"):
        verified(certificate, tmp_path / "power.json")
    certificate = json.loads(_genuine("power"))
    assert len(verify(certificate).theorem["updates"]) == 5
    certificate["theorem"]["updates"][0]["order"] = "sqrt(n)"
    assert verify(certificate).reason.startswith("the theorem")


def test_claims_are_checked_as_they_were_typed():
    certificate = certify_claims(check_claims(text=CLAIMS))
    report = verify(certificate)
    assert [claim["verdict"] for claim in report.claims] == [
        *("proved", "proved", "refuted", "refuted", "proved", "proved")
    ]
    assert report.claims[1]["statements"][0][0] == "psi''(t) >= 1 for t > 0, q >= 2"
    for old, new in [
        ("(t - 1)^2/2", "(t - 1)^2"),
        ("psi''(t) > 3", "psi''(t) > 1"),
        ("0 < theta", "-1 < theta"),
    ]:
        assert old in (text := json.dumps(certificate))
        assert not verify(json.loads(text.replace(old, new))).valid


def test_a_command_names_what_its_certificate_lacks(tmp_path, capsys):
    path = str(tmp_path / "c.json")
    assert main(["audit", "--psi", "t^2/2 - t/2 - log(2*t - 1)/4", "--certificate", path]) == 0
    assert "Not in it: normalized" in capsys.readouterr().err
    assert main(["verify", path, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["eligible"] is None


@pytest.mark.results
def test_the_study_has_its_certificates():
    rows = {row["kernel"]: row for row in read_csv(Path("results/certificates.csv"))}
    for paper in ("amini2005", "bouhenache2024", "cai2014", "choi2012", "fathi2020"):
        row = rows[paper]
        assert (row["conditions_certified"], row["theorem_certified"]) == ("9", "yes")
        assert int(row["bytes"]) < 200_000
    eligible = [row["eligibility_certified"] for row in rows.values() if row["eligibility"] == "proved"]
    assert eligible.count("yes") >= 0.85 * len(eligible)


def test_the_constant_of_a_refuted_order_may_use_the_kernel():
    text = "kernel: power\nA: sqrt(1 + psi''(1))*n*log(n) = O(n)\n fixed: q"
    (claim,) = verify(json.loads(json.dumps(certify_claims(check_claims(text=text))))).claims
    assert claim["verdict"] == "refuted"
