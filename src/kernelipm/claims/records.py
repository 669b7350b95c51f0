"""What is claimed, and what a check of it found. Prose is Markdown with $LaTeX$."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from mpmath import mp

from kernelipm.proof import Verdict
from kernelipm.verify import Verdict as Checked

VERDICTS: tuple[Verdict, ...] = ("proved", "sampled", "refuted", "undecided")
WHOLE = "the whole stated domain"
# Each grade, with the `cause` that it implies.
GRADES = {
    "typo": "misprint",
    "copy damage": "copy",
    "gap in an argument": "argument",
    "false result": "argument",
    "data": "data",
    "literature": "literature",
}


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on several statements taken together."""
    return min(verdicts, key=("refuted", "undecided", "sampled", "proved").index)


@dataclass(frozen=True)
class Trial:
    """Both sides at one point. `scale` is the size of the terms, for sides that cancel to nearly 0."""

    point: Mapping[str, object]
    left: Any
    right: Any
    scale: Any = 0
    certified: bool = False  # by Arb or exact algebra


@dataclass(frozen=True)
class Outcome:
    """`domain` says what the check covered, and `reason` why it is no proof.

    `checked` are the checker's verdicts behind a proof or a refutation. A check in Python has none.
    """

    verdict: Verdict
    domain: str
    witness: Trial | None = None
    rests_on: tuple[str, ...] = ()
    is_lemma: bool = False
    reason: str = ""
    checked: tuple[Checked, ...] = ()


def undecided(reason: str) -> Outcome:
    return Outcome("undecided", reason, reason=reason)


@dataclass(frozen=True)
class Family:
    """Points that no range describes, such as the counts of real runs."""

    description: str
    points: Callable[[], Iterable[Mapping[str, float]]]


@dataclass(frozen=True)
class Erratum:
    """`repair` is another claim, or a piece of the claim's text and what to read for it."""

    slip: str = ""
    advice: str = ""
    repair: "Claim | tuple[str, str] | None" = None
    consequence: str = ""
    grade: str = "typo"
    innocent: str = ""
    survives: bool = True
    cause: str = ""


@dataclass(frozen=True)
class Claim:
    """A line of a claims file with its annotations, which docs/claims.md explains."""

    location: str
    text: str
    _: KW_ONLY
    let: str = ""
    about: str = ""
    note: str = ""
    read: str = ""
    at: str = ""
    on: Family | str | None = None
    check: Callable[[], Outcome] | str | None = None
    unchecked: str = ""
    reconstructed: bool = False
    erratum: Erratum | None = None
    grows: str = "n"
    fixed: str = ""
    via: str = ""
    step: str = ""
    provable: bool = True


def _excess(trial: Trial, relation: str) -> Any:
    """By how much the relation fails, relative to the sides; negative where it holds with room."""
    difference = trial.left - trial.right
    if mp.isnan(difference):
        raise ArithmeticError(f"a side is not a number at {dict(trial.point)}")
    signed = {"=": abs(difference), "<": difference, "<=": difference, ">": -difference, ">=": -difference}
    if mp.isinf(difference):
        return math.copysign(1, signed[relation])
    return signed[relation] / (max(abs(trial.left), abs(trial.right), trial.scale) or 1)


def on_trials(trials: Iterable[Trial], relation: str, domain: str, tolerance: float = 1e-9) -> Outcome:
    """`refuted` with the worst trial if one is off by more than the tolerance or ties a strict relation."""
    trials = list(trials)
    if not trials:
        raise ValueError(f"no trial to check on: {domain}")
    worst = max(trials, key=lambda trial: _excess(trial, relation))
    tie = relation in ("<", ">") and worst.left == worst.right
    domain = f"{domain} ({len(trials)} trials in float64, tolerance {tolerance:g})"
    if tie or _excess(worst, relation) > tolerance:
        return Outcome("refuted", domain, worst)
    return Outcome("sampled", domain, reason="it is checked on instances only")
