"""Job: the entries of one of the five papers. An erratum that the checks do not bear out stops it."""

import importlib
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from experiments.ledger.standing import Entry, parts_of, together
from experiments.papers.common.certificates import verified
from experiments.store import write_json
from kernelipm.certificate import certify_claims
from kernelipm.claims import Report, check_claims

PAPERS = Path(__file__).parents[1] / "papers"


class LedgerError(Exception):
    """A paper's claims file and the verdicts on it do not agree."""


def checked(path: Path, code: Mapping[str, Any], **options: Any) -> Report:
    report = check_claims(path, code=code, **options)
    faults = [f"line {error['line']}: {error['message']}" for error in report.errors] + report.mismatches
    refuted = (entry for entry in report.claims if entry["verdict"] == "refuted")
    faults += [f"{entry['location']} is refuted and has no erratum" for entry in refuted if not entry["slip"]]
    unconfirmed = (x for x in report.claims if x["verdict"] == "proved" and not x["certificate"])
    faults += [f"{entry['location']} is proved by Python alone" for entry in unconfirmed]
    if faults:
        raise LedgerError("\n".join(f"{path.name}: {fault}" for fault in faults))
    return report


def checked_paper(paper: str, **options: Any) -> Report:
    code = importlib.import_module(f"experiments.papers.{paper}.checks").CODE
    return checked(PAPERS / paper / f"{paper}.claims", code, **options)


def _main_result(paper: str, found: list[Entry]) -> dict[str, object]:
    result = tomllib.loads((PAPERS / paper / "main_result.toml").read_text(encoding="utf-8"))
    if missing := [name for name in result["entries"] if not parts_of(name, found)]:
        raise LedgerError(f"{paper}: the main result names {missing[0]}, which has no entry")
    own = [entry for name in result.pop("entries") for entry in parts_of(name, found)]
    result["survives"] = all(entry["verdict"] in ("proved", "sampled") or entry["survives"] for entry in own)
    return {"main_result": result.pop("text")} | {
        f"main_result_{name}": value for name, value in (result | together(own)).items()
    }


def main(output: Path, certificate: Path, paper: str, seed: int) -> None:
    report = checked_paper(paper, seed=seed)
    verified(certify_claims(report), certificate)
    write_json(output, {"entries": report.claims, **_main_result(paper, report.claims)})
