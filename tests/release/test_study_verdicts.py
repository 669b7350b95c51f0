"""A run of the study gives the verdicts of release f4fa3f5, or stronger ones."""

import json
from pathlib import Path

import pytest

from kernelipm import load_kernel
from kernelipm.formula import parse_formula
from kernelipm.kernel import n
from kernelipm.proof import ranges_of
from kernelipm.store import read_json
from kernelipm.theory import implies

pytestmark = pytest.mark.results

RELEASED = json.loads((Path(__file__).parent / "stored_f4fa3f5/verdicts.json").read_bytes())
MAY_BECOME = {
    "proved": {"proved"},
    "refuted": {"refuted"},
    "sampled": {"sampled", "proved"},
    "undecided": {"undecided", "sampled", "proved"},
}
# The ledger's entries that the release proved and that are only sampled now, as (paper, location).
NOW_SAMPLED = {("bouhenache2024", "Section 3, barrier")}
# Slight slips that the release refuted as printed. The ledger now has a verdict on the line that is meant.
READ_AS_MEANT = {
    ("cai2014", "Proof of Lemma 3, part 2, Case 1"): "proved",
    ("cai2014", "Proof of Lemma 3, part 4, Case 1, tangent"): "proved",
    ("amini2005", "Section 3, zeros of the proximities"): "proved",
    ("amini2005", "Section 5.2, monotone decrease"): "proved",
    ("bouhenache2024", "Section 2, zero direction"): "proved",
    ("bouhenache2024", "Section 6, starts and the threshold"): "sampled",
    ("fathi2020", "Proof of Lemma 3.2, third part, sign of ψ′"): "proved",
    ("fathi2020", "Table 1 row 1"): "proved",
}


def test_the_ledger_keeps_its_verdicts():
    now = {(x["paper"], x["location"]): x["verdict"] for x in read_json(Path("results/claims.json"))}
    changed = {
        (paper, location): (verdict, now.get((paper, location)))
        for paper, by_verdict in RELEASED["ledger"].items()
        for verdict, locations in by_verdict.items()
        for location in locations
        if now.get((paper, location)) not in MAY_BECOME[verdict]
    }
    reread = {entry: ("refuted", verdict) for entry, verdict in READ_AS_MEANT.items()}
    assert changed == dict.fromkeys(NOW_SAMPLED, ("proved", "sampled")) | reread
    assert len(NOW_SAMPLED) <= 10


@pytest.mark.parametrize("kernel", RELEASED["not_proved_in_audits"])
def test_an_audit_keeps_its_verdicts(kernel):
    audit = read_json(Path(f"results/audit/{kernel}.json"))
    now = {name: audit["conditions"][name]["verdict"] for name in RELEASED["conditions"]}
    for name, verdict in (now | {"eligibility": audit["eligibility"]}).items():
        assert verdict in MAY_BECOME[RELEASED["not_proved_in_audits"][kernel].get(name, "proved")], name


@pytest.mark.parametrize("kernel", RELEASED["theorems"])
def test_a_theorem_keeps_its_verdict_and_implies_its_old_orders(kernel):
    then, now = RELEASED["theorems"][kernel], read_json(Path(f"results/bounds/{kernel}.json"))["theorem"]
    assert now["verdict"] in MAY_BECOME[then["verdict"]]
    ranges = ranges_of(load_kernel(kernel))
    names = {symbol.name: symbol for symbol in (n, *ranges)}
    for update in ("large", "small") if then["verdict"] == "proved" else ():
        new, old = (parse_formula(theorem[update], names).expr for theorem in (now, then))
        assert implies(new, old, ranges).holds, update
