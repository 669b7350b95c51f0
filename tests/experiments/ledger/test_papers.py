import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp

from experiments.ledger.one_paper import PAPERS, LedgerError, checked, checked_paper
from experiments.ledger.standing import numbered, parts_of
from experiments.ledger.summary import GRADES, errata
from experiments.papers.bouhenache2024.checks import first_step
from experiments.papers.bouhenache2024.examples import printed_example
from experiments.papers.cai2014 import thresholds
from experiments.papers.common.checks import FINITE_BARRIER, KERNEL, audited
from experiments.papers.fathi2020.conclusions import possible_if_shifted
from experiments.store import read_csv
from kernelipm.certificate import certify, certify_claims, write_certificate
from kernelipm.claims import Outcome, check_claims
from kernelipm.kernel import load_kernel
from kernelipm.proof import audit
from kernelipm.store import read_json, write_json
from kernelipm.theory import LEMMAS
from kernelipm.verify import verify

# Listed from the papers' headings, apart from the lists that the ledger keeps.
NUMBERED = {
    "cai2014": {"Lemma": "1 2 3 4 5 8 10 11 12 13 14 15", "Corollary": "6 7", "Theorem": "9 16 17"},
    "amini2005": {"Lemma": "3.1 3.2 3.3 4.1 4.2 4.3 4.4 4.5 5.1 5.2 5.3 5.4"},
    "bouhenache2024": {"Lemma": "1 2 3 4 5 6 7 8 9 10", "Corollary": "1 2", "Theorem": "1 2"},
    "fathi2020": {
        "Lemma": "3.1 3.2 3.3 3.4 3.6 3.7 4.1 4.2 5.1",
        "Corollary": "3.5 4.3",
        "Theorem": "5.2 5.3",
    },
    "choi2012": {
        "Lemma": "1.1 1.2 1.3 2.1 2.2 3.1 3.2 3.3 3.4 3.5 3.6 3.7 3.8 3.9",
        "Proposition": "1.1 2.1 3.1 3.2 3.3",
        "Theorem": "1.1 3.1 3.2 3.3 3.4",
    },
}
OWN_LEMMAS = {name for name, lemma in LEMMAS.items() if lemma.source.startswith("Supplied here")}
ERRATUM = "    grade: {}\n    slip: {}\n    advice: A.\n    consequence: C.\n    replace: {}\n"


def found_at(key, location):
    return checked_paper(key, only=lambda place: place == location).claims


def of_text(tmp_path, text):
    (path := tmp_path / "paper.claims").write_text(f"kernel: log\n{text}", encoding="utf-8")
    return checked(path, {}).claims


def headings(key):
    return sorted(f"{kind} {number}" for kind, numbers in NUMBERED[key].items() for number in numbers.split())


@pytest.mark.parametrize("key", NUMBERED)
def test_every_numbered_result_is_in_the_claims_file(key):
    text = (PAPERS / key / f"{key}.claims").read_text(encoding="utf-8")
    names = re.findall(r"^(?:Lemma|Corollary|Proposition|Theorem) [\d.]+", text, re.MULTILINE)
    assert sorted(set(names)) == headings(key)


def test_a_name_is_not_taken_for_a_longer_one():
    places = [{"location": x} for x in ("Lemma 1 (24)", "Lemma 10", "Lemma 1.1", "Proof of Lemma 1")]
    assert parts_of("Lemma 1", places) == places[:1]


def test_a_result_stands_as_its_weakest_part():
    def entry(location, verdict, rests_on=(), is_lemma=False, reconstructed=False):
        return {
            "location": location,
            "verdict": verdict,
            "rests_on": rests_on,
            "is_lemma": is_lemma,
            "reason": verdict,
            "grade": None,
            "reconstructed": reconstructed,
        }

    results = numbered(
        [
            entry("Lemma 1", "proved"),
            entry("Proof of Lemma 1", "refuted"),
            entry("Lemma 2 (i)", "proved", reconstructed=True),
            entry("Lemma 2 (ii)", "proved", ["update"], True),
            entry("Lemma 3", "proved", ["update"], True),
            entry("Theorem 1 (i)", "proved", ["update"]),
            entry("Theorem 1 (ii)", "sampled"),
        ]
    )
    assert [result["standing"] for result in results.values()] == [
        "outright",
        "by_lemmas",
        "general_lemma",
        "sampled",
    ]
    assert results["Theorem 1"]["reason"] == "sampled"
    assert [name for name, result in results.items() if result["reconstructed"]] == ["Lemma 2"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A: t > 1 for t > 0", "has no erratum"),
        ("A: t > 1 for t > 2\n" + ERRATUM.format("typo", "S.", "2 => 3"), "but is proved"),
        ("A: t > 3 for t > 1\n" + ERRATUM.format("typo", "S.", "3 => 2"), "repair"),
        ("A: t > > 1", "line 2"),
    ],
)
def test_an_inconsistent_file_stops_the_job(tmp_path, text, message):
    with pytest.raises(LedgerError, match=message):
        of_text(tmp_path, text)


def test_python_alone_proves_nothing(tmp_path):
    (path := tmp_path / "paper.claims").write_text("A: It is so\n    check: so", encoding="utf-8")
    with pytest.raises(LedgerError, match="Python alone"):
        checked(path, {"so": lambda: Outcome("proved", "everywhere")})


def test_an_audited_line_carries_the_checkers_verdicts(tmp_path, monkeypatch):
    kernel = load_kernel("elghami2009:p=1,q=2")
    found = audit(kernel)
    monkeypatch.chdir(tmp_path)
    write_json(Path("results/audit/finite.json"), found.as_json())
    Path("results/certificates").mkdir()
    write_certificate(certify(kernel, found), "results/certificates/finite.json")
    proved, refuted = audited(FINITE_BARRIER, "finite"), audited(KERNEL, "finite")
    assert (proved.verdict, len(proved.checked)) == ("proved", 2)
    assert (refuted.verdict, [x.claim.line for x in refuted.checked]) == ("refuted", ["barrier()"])
    report = check_claims(text="A: It is convex\n    check: it", code={"it": lambda: proved})
    assert [claim["verdict"] for claim in verify(certify_claims(report)).claims] == ["proved", "proved"]


def test_errata_gather_the_links_of_one_slip_and_put_typos_last(tmp_path):
    typo, gap = (
        ERRATUM.format("typo", "One.", "7 => 0"),
        ERRATUM.format("gap in an argument", "Two.", "7 => 0"),
    )
    text = f"A: 2*t > 7 < t for t > 1\n{typo}B: t^2 > 7 for t > 1\n{typo}C: t^3 > 7 for t > 1\n{gap}"
    assert [slip["locations"] for slip in errata(of_text(tmp_path, text))] == [["C"], ["A", "B"]]


def test_a_slip_has_the_grade_and_the_witness_of_its_gravest_entry(tmp_path):
    gap, false = (ERRATUM.format(grade, "One.", "7 => 0") for grade in ("gap in an argument", "false result"))
    first, second = of_text(tmp_path, f"A: t > 7 for 1 < t < 2\n{gap}B: t > 7 for 3 < t < 4\n{false}")
    [slip] = errata([first, second])
    assert (slip["grade"], slip["witness"]) == ("false result", second["witness"])


def test_fathis_equivalence_is_not_proved_by_one_kernel():
    entries = checked_paper("fathi2020", only=lambda place: place.startswith("Lemma 3.3")).claims
    assert [entry["verdict"] for entry in entries] == ["undecided", "proved", "proved", "proved", "proved"]


def test_shifted_captions_explain_few_of_fathis_gaps():
    cells = [row | {"published_gap": row["gap"]} for row in read_csv(PAPERS / "fathi2020" / "published.csv")]
    assert (possible_if_shifted(cells), len(cells)) == (28, 110)  # one only through its rounding


def test_aminis_decrease_holds_under_the_papers_hypothesis():
    assert [entry["verdict"] for entry in found_at("amini2005", "(32)")] in (["sampled"], ["proved"])


def test_bouhenaches_two_conditions_on_the_step_conflict():
    [entry] = found_at("bouhenache2024", "Section 6, step size")
    witness = entry["witness"]
    values = [witness["lhs"], witness["rhs"], witness["point"]["boundary at"]]
    assert list(map(float, values)) == pytest.approx([1, 7.2e-4, 0.775], rel=0.01)


def test_with_smaller_settings_bouhenaches_step_stays_inside():
    witness = first_step(repaired=False, theta=0.5, tau=3).witness
    assert [witness.left, witness.point["boundary at"]] == pytest.approx([1, 1.083], abs=1e-3)


def test_the_start_of_example_3_misses_the_threshold_for_some_parameters():
    start = printed_example(3)
    v = np.sqrt(start.x0 * start.s0)
    assert load_kernel("bouhenache2024:p=4,q=1").psi(v).sum() > 5 * len(v)


def test_cais_sign_slip_is_in_the_middle_line_only():
    assert [e["verdict"] == "refuted" for e in found_at("cai2014", "(43)")] == [False, True, True]


def test_the_witness_against_the_printed_third_derivative_is_right():
    [entry] = found_at("bouhenache2024", "Section 3, third derivative")
    t, p, q = (int(entry["witness"]["point"][name]) for name in "tpq")

    def dpsi(x):
        return x - (mp.tanh(1) * mp.coth(x)) ** p * mp.exp(q * mp.sinh(1) ** 2 * (mp.coth(x) - mp.coth(1)))

    true, printed = (float(entry["witness"][side]) for side in ("lhs", "rhs"))
    assert true == pytest.approx(float(mp.diff(dpsi, t, 2)))
    assert true / printed == pytest.approx(float(mp.coth(t) ** (p - 2)))
    assert entry["repair_verdict"] == "proved"


def test_only_example_3_is_consistent_as_printed():
    for part in ("data", "start", "solution"):
        found = [found_at("bouhenache2024", f"Example {k}, {part}")[0]["verdict"] for k in (1, 2, 3, 4)]
        assert found == ["refuted", "refuted", "sampled", "refuted"]


def test_the_thresholds_recompute(tmp_path):
    thresholds.main(tmp_path / "thresholds.json")
    found = read_json(tmp_path / "thresholds.json")
    assert [row["times_pi"] for row in found["thresholds"]] == pytest.approx(
        [0.342, 0.377, 0.321, 0.441], abs=1e-3
    )
    assert all(row["agrees_with_printed"] for row in found["thresholds"])
    assert found["paper_bound"]["value"] < min(row["value"] for row in found["thresholds"])


def test_a_wrong_threshold_would_be_noticed():
    assert replace(thresholds.THRESHOLDS[0], start=2).check().verdict == "refuted"


@pytest.mark.results
def test_the_ledger_of_a_run():
    summary, claims = read_json(Path("results/ledger_summary.json")), read_json(Path("results/claims.json"))
    for key in NUMBERED:
        paper, own = summary["papers"][key], [entry for entry in claims if entry["paper"] == key]
        assert sorted(paper["numbered"]) == headings(key)
        assert paper["main_result_verdict"] == "proved"
        assert paper["main_result_reconstructed"] == (key == "choi2012")
        assert OWN_LEMMAS & set(paper["main_result_rests_on"])
        for name in ("standings", "numbered_standings"):
            assert Counter(paper["transcribed"][name]) + Counter(paper["rebuilt"][name]) == Counter(
                paper[name]
            )
        assert sum(paper["rebuilt"]["standings"].values()) == sum(entry["reconstructed"] for entry in own)
        assert all(result["reason"] for result in paper["results"].values() if result["verdict"] == "sampled")
        assert len({entry["location"] for entry in own}) == len(own) == sum(paper["standings"].values())
        refuted = [entry for entry in own if entry["verdict"] == "refuted"]
        slips = re.findall(
            r"^ +slip: (.*)", (PAPERS / key / f"{key}.claims").read_text("utf-8"), re.MULTILINE
        )
        assert all(any(entry["slip"].startswith(slip) for entry in refuted) for slip in slips)
        assert all(entry["grade"] in GRADES and not entry["reconstructed"] for entry in refuted)
        assert paper["main_result_certificate"] and not paper["main_result_trusted"]
        assert paper["certified"]["proved"] == paper["proved"]
        assert all(entry["certificate"] for entry in refuted if entry["location"].startswith("Table 1"))
    assert summary["total"]["numbered_standings"]["sampled"] <= 15


@pytest.mark.results
def test_the_readme_has_the_counts_of_a_run():
    total = read_json(Path("results/ledger_summary.json"))["total"]
    whole, rebuilt = (total[origin]["numbered_standings"] for origin in ("transcribed", "rebuilt"))
    rebuilt_proved = rebuilt["outright"] + rebuilt["by_lemmas"] + rebuilt["general_lemma"]
    readme = " ".join(Path("README.md").read_text(encoding="utf-8").split())
    for words in (
        f"{len(OWN_LEMMAS)} our own",
        f"{sum(whole.values())} of the papers' {sum(total['numbered_standings'].values())} numbered results",
        f"{whole['outright']} are proved outright, {whole['by_lemmas']} are proved with those lemmas",
        f"{whole['general_lemma']} are such lemmas, {whole['sampled']} are only sampled",
        f"{whole['undecided']} is undecided. The other {whole['refuted']} fail",
        f"all or part of {sum(rebuilt.values())} more",
        f"{rebuilt_proved} are proved, {rebuilt['sampled']} are sampled and {rebuilt['undecided']} is",
    ):
        assert words in readme
