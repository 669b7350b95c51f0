"""Files that users stored with release f4fa3f5 still open whole, and say the same."""

import json
from pathlib import Path

import pytest

from kernelipm import check_claims
from kernelipm.verify import verify

STORED = Path(__file__).parent / "stored_f4fa3f5"


@pytest.mark.parametrize(("name", "entries"), [("manual", 21), ("kernels", 7)])
def test_a_claims_file_keeps_its_verdicts(name, entries):
    report = check_claims(STORED / f"{name}.claims")
    assert (report.errors, report.mismatches, len(report.claims)) == ([], [], entries)
    found = {entry["location"]: entry["verdict"] for entry in report.claims}
    assert found == {location: location.split()[0] for location in found}
    assert all(entry["repair_verdict"] == "proved" for entry in report.claims if entry["slip"])


@pytest.mark.parametrize("path", sorted(STORED.glob("*.certificate.json")), ids=lambda path: path.name)
def test_a_certificate_still_shows_what_it_did(path):
    """Those of log and bai2008_log are whole. The others are cut down to the entries with a further rule."""
    stored, report = json.loads(path.read_bytes()), verify(path, seconds=60)
    assert report.valid, report.reason
    for name, entry in stored.get("conditions", {}).items():
        assert report.conditions[name]["verdict"] == entry["verdict"]
    assert [x["verdict"] for x in report.claims] == [x["verdict"] for x in stored.get("claims", [])]
    assert (report.theorem or {}).get("inner") == stored.get("theorem", {}).get("inner")
