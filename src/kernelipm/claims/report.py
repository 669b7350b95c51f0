"""The verdicts on a file, as JSON and as a referee's report. Only formulas that were read are typeset."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from kernelipm.claims.lines import DecidedLine
from kernelipm.claims.records import VERDICTS, Outcome
from kernelipm.kernel import Kernel, latex_definition, latex_range
from kernelipm.latex import escaped
from kernelipm.verify import LEMMAS, Verdict

MEANINGS = (
    "Proved: shown on the whole stated domain. Sampled: no violation at the points tried, which is no proof. "
    "Refuted: false at the witness. Undecided: neither shown nor refuted."
)
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb}
\usepackage[margin=25mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1.2ex}
\setlength{\lineskip}{3pt}
\begin{document}
\raggedright
"""
_MATH = re.compile(r"(\$\$.*?\$\$|\$.*?\$)", re.DOTALL)


def _markdown(text: str) -> str:
    return re.sub(r"([\\`*_{}\[\]<>#|$~^&@!])", r"\\\1", " ".join(text.split()))


@dataclass(frozen=True)
class _Style:
    text: Callable[[str], str]
    bold: str

    def typeset(self, generated: str) -> str:
        """For text of the library's own, whose mathematics stands between dollar signs."""
        parts = _MATH.split(generated)
        return "".join(
            part if k % 2 else " " * part.startswith(" ") + self.text(part) + " " * part[1:].endswith(" ")
            for k, part in enumerate(parts)
        )


_MARKDOWN, _LATEX = _Style(_markdown, "**%s**"), _Style(escaped, r"\textbf{%s}")


def label(entry: dict[str, Any]) -> str:
    """The verdict, with what a proof rests on."""
    text, names = entry["verdict"], entry["rests_on"]
    if entry["is_lemma"]:
        text += f", as the general lemma {names[0]}"
    elif names:
        text += f", by the general lemma{'s' if len(names) > 1 else ''} {', '.join(names)}"
    return text + (f", taking on trust {'; '.join(entry['trusted'])}" if entry["trusted"] else "")


@dataclass
class Report:
    """`errors` are the lines that could not be read; `mismatches` the errata that are not borne out."""

    name: str
    title: str = ""
    claims: list[dict[str, Any]] = field(default_factory=list)
    errors: list[dict[str, Any]] = field(default_factory=list)
    mismatches: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    kernels: list[Kernel] = field(default_factory=list)
    _lines: list[DecidedLine] = field(default_factory=list, repr=False)

    def _add(self, entry: dict[str, Any], line: DecidedLine) -> None:
        self.claims.append(entry)
        self._lines.append(line)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(entry["verdict"] for entry in self.claims)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def summary(self) -> str:
        parts = [f"{count} {verdict}" for verdict, count in self.counts.items() if count]
        unread = [f"{len(self.errors)} line{'s' * (len(self.errors) > 1)} not read"] * bool(self.errors)
        return ", ".join([*parts, *unread]) + "."

    @property
    def outcomes(self) -> list[Outcome]:
        """One for each entry, so that a check in Python can hand the checker's verdicts on."""
        return [line.outcome for line in self._lines]

    @property
    def _checked(self) -> list[tuple[Verdict, ...]]:
        """For each entry, the checker's verdicts, as a certificate needs them."""
        return [line.outcome.checked for line in self._lines]

    def as_json(self) -> dict[str, Any]:
        return {
            "title": self.title or self.name,
            "kernels": [{"kernel": kernel.label, "reading": kernel.reading} for kernel in self.kernels],
            "counts": self.counts,
            "claims": self.claims,
            "errors": self.errors,
            "mismatches": self.mismatches,
            "remarks": self.remarks,
        }

    def as_markdown(self) -> str:
        paragraphs = ["  \n".join(lines) for lines in self._paragraphs(_MARKDOWN)]
        return "\n\n".join([f"# {_markdown(self.title or self.name)}", *paragraphs]) + "\n"

    def as_latex(self) -> str:
        """A document for pdfLaTeX."""
        paragraphs = ["\\newline\n".join(lines) for lines in self._paragraphs(_LATEX)]
        title = f"\\section*{{{escaped(self.title or self.name)}}}"
        return _PREAMBLE + "\n\n".join([title, *paragraphs, "\\end{document}\n"])

    def _paragraphs(self, style: _Style) -> Iterator[list[str]]:
        for kernel in self.kernels:
            parts = [
                f"\\psi(t) = {latex_definition(kernel)}",
                *map(latex_range, kernel.free_parameters.values()),
            ]
            yield [f"Kernel {style.text(kernel.label)}: " + ", ".join(f"${part}$" for part in parts) + "."]
        yield [style.bold % style.text(self.summary), style.text(MEANINGS)]
        explained: set[str] = set()
        for entry in self.claims:
            yield list(_of_entry(entry, style, explained))
        for error in self.errors:
            yield [style.bold % f"Line {error['line']} was not read." + " " + style.text(error["message"])]
        yield from ([style.text(f"Note: {remark}.")] for remark in (*self.mismatches, *self.remarks))
        for name in sorted({name for entry in self.claims for name in entry["rests_on"]} & set(LEMMAS)):
            statement = style.typeset(" ".join(LEMMAS[name].statement.split()))
            head = style.bold % style.text(f"General lemma {name}.")
            yield [f"{head} {statement} ({style.text(LEMMAS[name].source)})"]


def _of_entry(entry: dict[str, Any], style: _Style, explained: set[str]) -> Iterator[str]:
    yield f"{style.bold % style.text(entry['location'] + ':')} {style.text(label(entry))}."
    if entry["latex"] is None:
        yield style.text(entry["statement"])
    else:
        yield f"{style.text(entry['about'])} {style.typeset(entry['latex'])}".strip()
    if new := [part for part in _MATH.findall(entry["notation"]) if part not in explained]:
        explained.update(new)
        yield f"Here {', '.join(new)}."
    if witness := entry["witness"]:
        yield (
            "Witness: "
            + (style.typeset if entry["latex"] and witness["certified"] else style.text)(witness["text"])
            + "."
        )
    if entry["reason"]:
        yield style.text(f"Why: {entry['reason'].rstrip('.')}.")
    repair = entry["repair_reading"] and f"{entry['repair_reading']} ({entry['repair_verdict']})."
    texts = {
        "Note": entry["note"] != entry["reason"] and entry["note"],
        "Read as meant": entry["read"],
        f"Slip ({entry['grade']})": entry["slip"],
        "Likely cause": entry["innocent_cause"],
        "Advice": entry["advice"],
        "Repair": repair,
        "Consequence": entry["consequence"],
    }
    yield from (style.text(f"{name}: {text}") for name, text in texts.items() if text)
