"""The table of lemmas, lemmas.toml, which says at its top how it is read."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from kernelipm.verify.conditions import CONDITIONS


@dataclass(frozen=True)
class Conclusion:
    """One line of a lemma, with all that the lemma and this line ask for."""

    line: str
    needs: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    vectors: tuple[str, ...] = ()
    hypotheses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Lemma:
    """`needs` names conditions on the kernel. `conclusions` are the lines of its `parts`.

    An `elementary` lemma is a fact of calculus, or follows at once from a definition. The others are the
    general lemmas, which a verdict names in `rests_on`.
    """

    name: str
    title: str
    needs: tuple[str, ...]
    conclusions: tuple[str, ...]
    statement: str
    source: str
    proof: str
    parts: tuple[Conclusion, ...] = ()
    elementary: bool = False


_ASKED = ("needs", "constants", "functions", "vectors", "hypotheses")


def _lemma(name: str, table: dict[str, Any]) -> Lemma:
    entries = [{"line": entry} if isinstance(entry, str) else entry for entry in table["conclusions"]]
    parts = tuple(
        Conclusion(entry["line"], **{key: (*table.get(key, ()), *entry.get(key, ())) for key in _ASKED})
        for entry in entries
    )
    lines = tuple(part.line for part in parts)
    prose = table["statement"], table.get("source", ""), table["proof"]
    return Lemma(name, table["title"], tuple(table["needs"]), lines, *prose, parts, "elementary" in table)


def _read() -> dict[str, Lemma]:
    text = files("kernelipm.verify").joinpath("lemmas.toml").read_text(encoding="utf-8")
    return {name: _lemma(name, table) for name, table in tomllib.loads(text).items()}


LEMMAS = _read()


def conclusion(name: str, part: int) -> Conclusion:
    """A line of a lemma. A condition counts as a lemma too: where it is met, its lines hold."""
    if name in LEMMAS:
        return LEMMAS[name].parts[part]
    return Conclusion(CONDITIONS[name][part], needs=(name,))
