"""Steps of a proof, for a tactic that knows what they leave. A part that is None is evident."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from kernelipm.verify import ONE, ZERO, Fact, Proof, Step, Term, conclusion, parse_line


def by_terms(*products: Sequence[Term | str]) -> Proof:
    """The margin is the sum of these products. Without any, the two sides are equal."""
    kept = [[x for x in factors if x is not ONE] or [ONE] for factors in products if ZERO not in factors]
    return {"rule": "terms", "terms": kept} if kept else None


def given(facts: Sequence[tuple[Fact | str, Any]], last: Any) -> Any:
    """Each fact by its proof, and then the goal."""
    for new, proof in reversed(facts):
        last = {"rule": "have", "fact": new, "parts": [proof, last]}
    return last


def by_lemma(name: str, part: int, last: Any = None, /, **at: Term) -> Step:
    """For an elementary lemma whose conditions are evident."""
    before = sum(not x.is_plain for x in {*at.values()}) + len(
        parse_line(conclusion(name, part).line).conditions
    )
    return {"rule": "lemma", "name": name, "part": part, "at": at, "parts": [*[None] * before, last]}


def cut(name: str, at: fmpq, goes: str = "both") -> Step:
    return {"rule": "cut", "variable": name, "at": str(at), "goes": goes}


def rises(name: str, end: str, strict_end: bool = False) -> Step:
    return {"rule": "rises", "variable": name, "end": end, "strict_end": strict_end}
