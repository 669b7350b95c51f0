"""The lines of a claims file, before any formula is read."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from kernelipm.claims.records import GRADES, Claim, Erratum
from kernelipm.errors import InputError
from kernelipm.spelling import suggestion

MAX_BYTES, MAX_CLAIMS = 256 * 1024, 1000
HEADERS = ("kernel", "problem", "title", "assume", "insert", "let")
_PROSE = ("note", "about", "read", "unchecked", "slip", "advice", "consequence", "innocent")
_OF_ERRATUM = ("slip", "advice", "consequence", "innocent", "grade", "cause", "survives", "repair", "replace")
_REPEATABLE = {"let": ", ", "via": "; ", "note": " "}
ANNOTATIONS = (
    *dict.fromkeys((*_PROSE, *_OF_ERRATUM)),
    *("let", "at", "on", "check", "reconstructed", "grows", "fixed", "proof", "via", "step"),
)
_SYNONYMS = {
    "problems": "problem",
    "assumptions": "assume",
    "assumption": "assume",
    "suppose": "assume",
    "remark": "note",
    "comment": "note",
}
_LABEL = re.compile(r"([^:=<>≤≥$\\]{1,200}?|[^:]{1,200}?(?=\s*:\s))\s*:(?!=)\s*(.*)", re.DOTALL)
_WITHOUT_COLON = re.compile(r"(?is)(let|assume|suppose|kernel|problem)(?:\s*=\s*|\s+)(?!\s*:)(.*)")
_GOES_ON = re.compile(r"(?i)\b(then|we have)\b")
# How a condition starts: with a word, or with a letter and its relation.
_PREMISE = re.compile(r"(?i)(for|if|when)\s|∀|\\forall|[^\W_](_\w+)?\s*([<>≤≥∈]|\\[lg]e|\\in\b|in\s)")
_COMMENT = re.compile(r"(^|\s)#.*")
_RELATION = re.compile(r"[=<>≤≥⩽⩾]|\\[lg]e|\\in\b|∈")
_OF_FORMULA = re.compile(
    rf"(?:{_RELATION.pattern})|(?:for|where|with|if)\s(?=[^$]*$).*(?:{_RELATION.pattern})"
)


@dataclass
class Block:
    """A line with those that are indented under it."""

    line: int
    indent: int
    text: str
    under: list["Block"] = field(default_factory=list)

    def flat(self) -> list["Block"]:
        return [self, *(part for block in self.under for part in block.flat())]

    def joined(self, prose: bool) -> str:
        return " ".join(part.text if prose else _uncommented(part.text) for part in self.flat())


def _uncommented(text: str) -> str:
    return _COMMENT.sub("", text).strip()


def labelled(text: str) -> tuple[str, str, str]:
    """The label, the keyword that it is if any, and the rest."""
    match, bare = _LABEL.fullmatch(text), _WITHOUT_COLON.fullmatch(text)
    if bare and (bare[1].lower() == "let" or not match) and not _GOES_ON.search(_uncommented(text)):
        word = _SYNONYMS.get(bare[1].lower(), bare[1].lower())
        return word, word, bare[2]
    if match is None or "#" in f" {match[1]} ".split() or match[1].count("{") > match[1].count("}"):
        return "", "", text
    if _PREMISE.match(match[1]) and _RELATION.search(match[1]):  # For all t > 1: …
        return "", "", text
    label = " ".join(match[1].split())
    word = _SYNONYMS.get(label.lower(), label.lower())
    return label, word if word in (*HEADERS, *ANNOTATIONS) else "", match[2]


def misspelt_header(label: str) -> str:
    """The header that a location of one word seems to be meant for, if any."""
    close = (
        get_close_matches(label.lower(), ("kernel", "problem", "assume"), n=1, cutoff=0.8)
        if label.isalpha()
        else []
    )
    return close[0] if close and len(label) > 3 else ""


def states_condition(label: str) -> bool:
    return bool(_RELATION.search(label))


def blocks(text: str) -> list[Block]:
    """An indented line that is plainly a claim or a header of its own is one."""
    text = "".join(" " if unicodedata.category(c) == "Zs" else c for c in unicodedata.normalize("NFC", text))
    text = re.sub("[\u200b\u2060\ufeff\u00ad]", "", text).replace("：", ": ").replace("\f", "")
    top: list[Block] = []
    open_: list[Block] = []
    for number, line in enumerate(textwrap.dedent(text.expandtabs(4)).split("\n"), 1):
        if not (content := line.strip()) or content[0] in "#%":
            continue
        block = Block(number, len(line) - len(line.lstrip()), content)
        while open_ and (open_[-1].indent >= block.indent or len(open_) > 20):
            open_.pop()
        (open_[-1].under if open_ else top).append(block)
        open_.append(block)
    found = [part for block in top for part in _apart(block)]
    if len(found) > 2 * MAX_CLAIMS or sum(labelled(x.text)[1] not in HEADERS for x in found) > MAX_CLAIMS:
        raise InputError(f"the file has more claims than the limit of {MAX_CLAIMS:,}")
    return found


def _is_prose(block: Block) -> bool:
    return any(labelled(part.text)[1] in ("check", "unchecked") for part in block.under)


def _apart(block: Block) -> Iterator[Block]:
    under, is_header = block.under, labelled(block.text)[1] in HEADERS
    prose, block.under = _is_prose(block), []
    yield block
    for part in under:
        label, word, rest = labelled(part.text)
        annotates = word in ANNOTATIONS or get_close_matches(label.lower(), ANNOTATIONS, cutoff=0.75)
        if (word in HEADERS and (is_header or word != "let")) or (
            label and not (prose or annotates) and _RELATION.search(rest)
        ):
            *before, block = _apart(part)
            yield from (*before, block)
            is_header = word in HEADERS
        else:
            block.under.append(part)


def _flag(name: str, text: str) -> bool:
    if text.lower() not in ("", "yes", "true", "no", "false"):
        raise InputError(f"{name}: write yes or no")
    return text.lower() not in ("no", "false")


def claim_of(block: Block, location: str, text: str) -> Claim:
    prose, given, last = _is_prose(block), dict[str, Any](), ""
    text = text if prose else _uncommented(text)
    for part in block.under:
        label, word, rest = labelled(part.text)
        if _uncommented(part.text).lower() == "reconstructed":
            word, rest = "reconstructed", ""
        if word == "repair" and word not in given:
            given[word], last = claim_of(part, location, rest), ""
        elif word in ANNOTATIONS:
            value, last = Block(part.line, part.indent, rest, part.under).joined(word in _PROSE), word
            if word in given and word not in _REPEATABLE:
                raise InputError(f"{word} is given twice (line {part.line})")
            given[word] = given[word] + _REPEATABLE[word] + value if word in given else value
        elif label and not prose and (last not in _PROSE or " " not in label):
            hint = suggestion(label.lower()[:40], ANNOTATIONS)
            raise InputError(f"unknown annotation {label[:40]!r} (line {part.line}); {hint}")
        elif last and not _OF_FORMULA.match(part.text):
            given[last] += " " + part.joined(last in _PROSE)
        else:  # a continuation may hold the annotations, if these are indented further
            inner = [x for x in part.flat() if labelled(x.text)[1] not in ANNOTATIONS]
            if len(inner) < len(part.flat()):
                raise InputError(
                    f"an annotation stands under the continuation on line {part.line}; indent it less"
                )
            # Two spaces tell the reader that a condition may start here.
            text += (" " if prose else "  ") + part.joined(prose)
    return _annotated(location, text, given)


def _annotated(location: str, text: str, given: dict[str, Any]) -> Claim:
    erratum = {name: given.pop(name) for name in _OF_ERRATUM if name in given}
    if "replace" in erratum:
        old, arrow, new = erratum.pop("replace").partition("=>")
        if not arrow or not old.strip() or "repair" in erratum:
            raise InputError("write either `replace: OLD => NEW` or `repair: CLAIM`")
        erratum["repair"] = (old.strip(), new.strip())
    if "grade" in erratum and erratum["grade"] not in GRADES:
        raise InputError(f"the grade is one of: {', '.join(GRADES)}")
    for name, entries in (("survives", erratum), ("reconstructed", given)):
        if name in entries:
            entries[name] = _flag(name, entries[name])
    if "proof" in given:
        if given.pop("proof").lower() != "none":
            raise InputError("the only value of `proof` is none")
        given["provable"] = False
    if given.get("unchecked") == "":
        raise InputError("give the reason after `unchecked:`")
    return Claim(location, text, erratum=Erratum(**erratum) if erratum else None, **given)
