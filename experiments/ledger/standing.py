"""How an entry, or a result made of several, stands: its verdict, with the proofs told apart."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from kernelipm.claims import weakest

Entry = dict[str, Any]

# Proved with no general lemma, proved with some, and a general lemma itself; then the other verdicts.
STANDINGS = ("outright", "by_lemmas", "general_lemma", "sampled", "refuted", "undecided")
_NUMBERED = re.compile(r"(Lemma|Corollary|Proposition|Theorem) \d+(\.\d+)*")


def parts_of(name: str, entries: list[Entry]) -> list[Entry]:
    """The entries of that result. Lemma 1 is neither Lemma 10 nor Lemma 1.1."""
    return [entry for entry in entries if re.match(rf"{re.escape(name)}(?!\.?\d)", entry["location"])]


def together(entries: list[Entry]) -> Entry:
    """A result is as weak as its weakest part, and is our reconstruction if any part is."""
    verdict = weakest(entry["verdict"] for entry in entries)
    lemmas = list(dict.fromkeys(name for entry in entries for name in entry["rests_on"]))
    standing: str = verdict
    if verdict == "proved":
        cited = all(entry["is_lemma"] for entry in entries)
        standing = "general_lemma" if cited else "by_lemmas" if lemmas else "outright"
    reason = next(entry["reason"] for entry in entries if entry["verdict"] == verdict)
    return {
        "verdict": verdict,
        "standing": standing,
        "rests_on": lemmas,
        "reason": reason,
        "certificate": all(entry.get("certificate") for entry in entries),
        "trusted": [step for entry in entries for step in entry.get("trusted", ())],
        "reconstructed": any(entry["reconstructed"] for entry in entries),
    }


def numbered(entries: list[Entry]) -> dict[str, Entry]:
    """Each lemma, corollary, proposition and theorem, in the paper's order, with the grades of its errata."""
    names = (match[0] for entry in entries if (match := _NUMBERED.match(entry["location"])))
    results = {name: parts_of(name, entries) for name in names}
    return {
        name: together(parts) | {"grades": sorted({part["grade"] for part in parts if part["grade"]})}
        for name, parts in results.items()
    }


def tally(results: Iterable[Entry]) -> dict[str, int]:
    counts = Counter(result["standing"] for result in results)
    return {standing: counts[standing] for standing in STANDINGS}
