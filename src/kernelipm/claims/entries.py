"""Lines become entries, with the claim's erratum and the verdict on its repair."""

from dataclasses import replace
from typing import Any

from kernelipm.claims.lines import Checker, DecidedLine
from kernelipm.claims.records import GRADES, Claim, Erratum, weakest
from kernelipm.claims.scope import Context
from kernelipm.claims.witness import in_words, witness_entry
from kernelipm.errors import InputError
from kernelipm.kernel import blaming

Entry = dict[str, Any]
_OF_ERRATUM = (
    "erratum",
    "slip",
    "advice",
    "repair",
    "repair_verdict",
    "survives",
    "consequence",
    "cause",
    "grade",
    "innocent_cause",
)


def _as_reconstructed(line: DecidedLine) -> DecidedLine:
    """A formula that is ours, and not the author's, accuses nobody."""
    if line.outcome.verdict != "refuted":
        return line
    where = f": {in_words(line.outcome.witness)}" if line.outcome.witness else ""
    reason = f"The formula is reconstructed, and in this form it fails{where}"
    return replace(
        line,
        outcome=replace(
            line.outcome, verdict="undecided", domain=reason, witness=None, reason=reason, checked=()
        ),
    )


def _repair(claim: Claim, erratum: Erratum) -> Claim | None:
    if not isinstance(erratum.repair, tuple):
        return erratum.repair
    old, new = (" ".join(part.split()) for part in erratum.repair)
    text, let = (" ".join(part.split()) for part in (claim.text, claim.let))
    if old not in text and old not in let:
        raise InputError(f"{old[:60]!r} does not occur in the claim")
    return replace(claim, text=text.replace(old, new), let=let.replace(old, new), at="", erratum=None)


def _erratum(
    claim: Claim, printed: list[DecidedLine], scope: Context, checker: Checker, mismatches: list[str]
) -> Entry:
    erratum, verdict = claim.erratum, weakest(line.outcome.verdict for line in printed)
    if erratum is None or verdict != "refuted":
        if erratum is not None and verdict != "undecided":
            mismatches.append(f"{claim.location} has an erratum, but is {verdict}")
        return {}
    fields = {
        "erratum": claim.location,
        "slip": erratum.slip,
        "advice": erratum.advice,
        "survives": erratum.survives,
        "consequence": erratum.consequence,
        "cause": erratum.cause or GRADES[erratum.grade],
        "grade": erratum.grade,
        "innocent_cause": erratum.innocent or None,
    }
    with blaming("repair"):
        repair = _repair(claim, erratum)
        repaired = checker.lines(repair, scope) if repair else []
    if not repaired:
        return fields
    known = {line.statement for line in printed if line.outcome.verdict != "refuted"}
    changed = [line for line in repaired if line.statement not in known] or repaired
    if (overall := weakest(line.outcome.verdict for line in repaired)) not in ("proved", "sampled"):
        mismatches.append(f"the repair of {claim.location} is {overall}")
    return fields | {
        "repair": f"{erratum.advice} Checked: {'; '.join(line.statement for line in changed)}".strip(),
        "repair_verdict": weakest(line.outcome.verdict for line in changed),
        "repair_reading": "; ".join(line.reading or line.statement for line in changed),
        "repair_rests_on": sorted({name for line in changed for name in line.outcome.rests_on}),
    }


def _trusted(line: DecidedLine) -> list[str]:
    """What a proof or a refutation rests on, beside the checker and the lemmas."""
    if line.outcome.verdict in ("proved", "refuted") and not line.outcome.checked:
        return [f"a check in Python: {line.outcome.domain}"]
    return [each for checked in line.outcome.checked for each in checked.trusted]


def entries(
    claim: Claim, scope: Context, checker: Checker, mismatches: list[str]
) -> list[tuple[Entry, DecidedLine]]:
    """One entry for each link. An erratum that the checks do not bear out is added to `mismatches`."""
    printed = checker.lines(claim, scope)
    printed = list(map(_as_reconstructed, printed)) if claim.reconstructed else printed
    erratum, empty = (
        _erratum(claim, printed, scope, checker, mismatches),
        dict.fromkeys((*_OF_ERRATUM, "repair_reading", "repair_rests_on")),
    )
    found = []
    for number, line in enumerate(printed, 1):
        outcome = line.outcome
        entry = {
            "location": claim.location + (f", link {number}" if len(printed) > 1 else ""),
            "statement": line.statement,
            "formula": line.formula,
            "reading": line.reading,
            "latex": line.typeset,
            "about": claim.about,
            "notation": line.notation,
            "kind": line.kind,
            "verdict": outcome.verdict,
            "domain": outcome.domain,
            "reason": outcome.reason,
            "rests_on": list(outcome.rests_on),
            "is_lemma": outcome.is_lemma,
            "certificate": bool(outcome.checked),
            "trusted": _trusted(line),
            "problem": line.problem,
            "witness": outcome.witness and witness_entry(outcome.witness),
            "note": claim.note or (outcome.domain if outcome.verdict == "undecided" else ""),
            "read": claim.read if number == 1 else "",
            "reconstructed": claim.reconstructed,
        }
        found.append((entry | empty | (erratum if outcome.verdict == "refuted" else {}), line))
    return found
