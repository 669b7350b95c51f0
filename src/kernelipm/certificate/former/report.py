"""A certificate, from its bytes to the list of what it shows."""

import json
import os
from dataclasses import asdict, dataclass, field
from typing import Any

from kernelipm.certificate.former.algebra import Record
from kernelipm.certificate.former.kernels import (
    CONDITIONS,
    LEMMAS,
    REQUIRED,
    THEOREM,
    Kernel,
    Line,
    statement,
    theorem,
)
from kernelipm.certificate.former.limits import METER, Rejected, insist
from kernelipm.certificate.former.statements import prove_all, refutation

HEADER, MAX_BYTES = {"format": "kernelipm certificate", "version": 1}, 4_000_000
_KEYS = ("kernel", "defined", "conditions", "theorem", "kernels", "claims")


@dataclass
class Report:
    """A verdict is proved, refuted or unchecked. `trusted` names the lemmas that are taken on trust."""

    valid: bool = True
    reason: str = ""
    kernel: dict[str, Any] | None = None
    eligible: bool | None = None
    conditions: dict[str, dict[str, Any]] = field(default_factory=dict)
    theorem: dict[str, Any] | None = None
    claims: list[dict[str, Any]] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def verify(certificate: Any, *, seconds: float = 10.0) -> Report:
    """Checks a file, or its JSON value, within `seconds` of CPU time. A rejected one shows nothing."""
    METER.start(seconds)
    place = ["the file"]
    try:
        if isinstance(certificate, str | os.PathLike):
            with open(certificate, "rb") as file:
                insist(len(data := file.read(MAX_BYTES + 1)) <= MAX_BYTES, f"it has over {MAX_BYTES:,} bytes")
            certificate = json.loads(data, object_pairs_hook=_unique)
        return _check(certificate, place)
    except Rejected as error:
        return Report(False, f"{place[-1]}: {error}")
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        return Report(False, f"{place[-1]}: damaged ({type(error).__name__}: {str(error)[:80]!a})")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    insist(len(found := dict(pairs)) == len(pairs), "a key occurs twice")
    return found


def _check(record: Record, place: list[str]) -> Report:
    insist(HEADER.items() <= record.items(), "it is not a kernelipm certificate of version 1")
    insist(record.keys() <= {*HEADER, *_KEYS}, "a key is unknown")
    insist(record.get("conditions", {}).keys() <= CONDITIONS.keys(), "a condition is unknown")
    place.append("the kernel")
    kernel, *others = map(_kernel, [record, *record.get("kernels", [])])
    report, proved = Report(kernel=kernel.shown if kernel else None), set[str]()
    for name, lines in CONDITIONS.items() if "conditions" in record or "claims" not in record else ():
        place.append(name)
        verdict, lemma = (entry := record["conditions"][name])["verdict"], entry.get("lemma")
        gives, needs, instead = LEMMAS[lemma] if lemma else (name, [], lines)
        insist(verdict == "unchecked" or (kernel and (lemma or lines)), "its kernel or its lemma is missing")
        insist(not lemma or (verdict, gives) == ("proved", name), "its lemma gives something else")
        insist(proved >= {*needs}, "a condition that its lemma needs is not proved")
        report.conditions[name] = _entry(entry, instead, kernel) | {"statements": lines, "lemma": lemma}
        report.trusted += [lemma] if lemma else []
        proved |= {name} if verdict == "proved" else set()
        if name in REQUIRED and (verdict == "refuted" or proved >= REQUIRED):
            report.eligible = verdict == "proved"
    if "theorem" in record and record["theorem"]["verdict"] != "unchecked":
        place.append("the theorem")
        if not (kernel and proved >= {*THEOREM}):
            raise Rejected("a condition that it needs is not proved")
        inner, lines = theorem(kernel, (entry := record["theorem"])["argument"])
        insist(entry["verdict"] == "proved" and entry["inner"] == inner, "its argument gives another bound")
        report.theorem = _entry(entry, lines, kernel) | {"inner": inner}
        growth = "quadratic_growth" if entry["argument"]["growth"]["quadratic"] else "slow_growth"
        report.trusted += [growth, "envelope", "step_count"]
    for count, entry in enumerate(record.get("claims", []), 1):
        place.append(f"claim {count}")
        lines = [] if entry["verdict"] == "unchecked" else [(entry["statement"], dict(entry["ranges"]))]
        own = None if not lines or entry["kernel"] is None else others[entry["kernel"]]
        shown = {"location": str(entry["location"])[:100], "kernel": own and own.shown}
        report.claims.append(shown | _entry(entry, lines, own))
    return report


def _kernel(record: Record) -> Kernel | None:
    """It counts only with a proof that its formula is defined."""
    if record.get("defined") is None:
        return None
    prove_all([(kernel := Kernel(record["kernel"])).defined], [record["defined"]])
    return kernel


def _entry(entry: Record, lines: list[Line], kernel: Kernel | None) -> dict[str, Any]:
    verdict, witness = entry["verdict"], None
    if verdict == "refuted":
        claim, witness = statement(lines[entry["part"]], kernel), entry["witness"]
        prove_all(refutation(claim, witness), entry["proofs"])
    elif verdict != "unchecked":
        insist(verdict == "proved", "a verdict is unknown")
        prove_all([statement(line, kernel) for line in lines], entry["proofs"])
    return {"verdict": verdict, "statements": lines, "witness": witness}
