"""Files that users stored with release f4fa3f5 still open whole, and say the same."""

from pathlib import Path

import pytest

from kernelipm import check_claims

STORED = Path(__file__).parent / "stored_f4fa3f5"


@pytest.mark.parametrize(("name", "entries"), [("manual", 21), ("kernels", 7)])
def test_a_claims_file_keeps_its_verdicts(name, entries):
    report = check_claims(STORED / f"{name}.claims")
    assert (report.errors, report.mismatches, len(report.claims)) == ([], [], entries)
    found = {entry["location"]: entry["verdict"] for entry in report.claims}
    assert found == {location: location.split()[0] for location in found}
    assert all(entry["repair_verdict"] == "proved" for entry in report.claims if entry["slip"])
