"""Whole manuscripts of the field's kinds. They are model-written."""

from pathlib import Path

import pytest

from kernelipm.claims import check_claims

# The lines, all true, whose proof is not found.
OPEN = {"self_regular": {"Theorem 8", "Lemma 10"}, "full_step": {"Theorem 1"}}


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "manuscripts").glob("*.claims")), ids=lambda path: path.stem
)
def test_a_manuscript_is_proved_as_it_stands(path):
    report = check_claims(path)
    assert not report.errors and len(report.claims) >= 15
    others = {x["location"]: x["verdict"] for x in report.claims if x["verdict"] != "proved"}
    assert others.keys() == OPEN.get(path.stem, set()) and "refuted" not in others.values()
    assert all(x["certificate"] for x in report.claims if x["verdict"] == "proved")


@pytest.mark.parametrize(
    "path", sorted((Path(__file__).parent / "with_slips").glob("*.claims")), ids=lambda path: path.stem
)
def test_planted_slips_are_refuted_and_the_rest_is_proved(path):
    report = check_claims(path)
    found = {x["location"]: x["verdict"] for x in report.claims}
    assert not report.errors and any("SLIP" in location for location in found)
    assert found == {location: "refuted" if "SLIP" in location else "proved" for location in found}
