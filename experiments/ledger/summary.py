"""Job: the whole ledger, and its counts and errata for the companion."""

from pathlib import Path

from experiments.ledger.standing import Entry, numbered, tally, together
from experiments.store import RESULTS, read_json, write_json
from kernelipm.claims import VERDICTS

# The serious ones first.
GRADES = ("false result", "gap in an argument", "data", "literature", "copy damage", "typo")
_SHARED = ("slip", "advice", "cause", "grade", "innocent_cause", "consequence", "survives", "witness")


def _place(locations: list[str]) -> str:
    """Several parts of one example or proof go by its name."""
    wholes = {location.partition(", ")[0] for location in locations}
    return wholes.pop() if len(wholes) == 1 < len(locations) else "; ".join(locations)


def _erratum(broken: list[Entry]) -> Entry:
    """The grade and the witness are those of the gravest entry, and the repair is as weak as its weakest."""
    locations = list(dict.fromkeys(entry["erratum"] for entry in broken))
    gravest = min(broken, key=lambda entry: GRADES.index(entry["grade"]))
    repair = max(broken, key=lambda entry: entry["repair_verdict"] == "sampled")
    return {
        "place": _place(locations),
        "locations": locations,
        **{name: gravest[name] for name in _SHARED},
        "repair_verdict": repair["repair_verdict"],
    }


def errata(entries: list[Entry]) -> list[Entry]:
    """One for each slip, which may break several links and statements."""
    slips: dict[tuple[str, str], list[Entry]] = {}
    for entry in entries:
        if entry["verdict"] == "refuted" and entry["slip"]:
            slips.setdefault((entry["slip"], entry["advice"]), []).append(entry)
    return sorted(map(_erratum, slips.values()), key=lambda slip: GRADES.index(slip["grade"]))


def _of_origin(entries: list[Entry], results: list[Entry], reconstructed: bool) -> Entry:
    """A verdict on what we rebuilt is none on the paper's own line, so the two are counted apart."""
    return {
        "standings": tally(entry for entry in entries if entry["reconstructed"] == reconstructed),
        "numbered_standings": tally(result for result in results if result["reconstructed"] == reconstructed),
    }


def _counts(entries: list[Entry], results: list[Entry], slips: list[Entry]) -> Entry:
    return {
        "claims": len(entries),
        **{verdict: sum(entry["verdict"] == verdict for entry in entries) for verdict in VERDICTS},
        "certified": {
            verdict: sum(entry["verdict"] == verdict and entry["certificate"] for entry in entries)
            for verdict in ("proved", "refuted")
        },
        "on_trust": [
            {key: entry[key] for key in ("paper", "location", "verdict", "certificate", "trusted")}
            for entry in entries
            if entry["trusted"]
        ],
        "standings": tally(entries),
        "numbered_standings": tally(results),
        "transcribed": _of_origin(entries, results, reconstructed=False),
        "rebuilt": _of_origin(entries, results, reconstructed=True),
        "errata": len(slips),
        "grades": {grade: sum(slip["grade"] == grade for slip in slips) for grade in GRADES},
    }


def _summarised(path: Path) -> tuple[list[Entry], Entry]:
    part = read_json(path)
    entries = [entry | {"standing": together([entry])["standing"]} for entry in part.pop("entries")]
    results, slips = numbered(entries), errata(entries)
    return entries, _counts(entries, [*results.values()], slips) | part | {
        "numbered": {name: result["verdict"] for name, result in results.items()},
        "results": results,
        "reconstructed": sum(entry["reconstructed"] for entry in entries),
        "slips": slips,
    }


def main(claims: Path, summary: Path, papers: list[str], added: list[str]) -> None:
    """The totals are those of the five papers. The user's files follow them in the ledger."""
    five = {paper: _summarised(RESULTS / "ledger" / f"{paper}.json") for paper in papers}
    own = {name: _summarised(RESULTS / "ledger" / "added" / f"{name}.json") for name in added}
    audited = [entry for entries, _ in five.values() for entry in entries]
    parts = {paper: part for paper, (_, part) in five.items()}
    total = _counts(
        audited,
        [result for part in parts.values() for result in part["results"].values()],
        [slip for part in parts.values() for slip in part["slips"]],
    )
    write_json(claims, audited + [entry for entries, _ in own.values() for entry in entries])
    write_json(summary, {"total": total, "papers": parts, "added": {name: own[name][1] for name in own}})
