"""A claims file, line by line. A line that cannot be read is named, and the others are still checked."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import sympy

from kernelipm.claims.entries import entries
from kernelipm.claims.kernel_line import kernel_in, lent_definitions, open_counts
from kernelipm.claims.lines import Checker, Code, problem_named
from kernelipm.claims.records import Claim
from kernelipm.claims.report import Report
from kernelipm.claims.scope import Context, standard
from kernelipm.claims.source import (
    ANNOTATIONS,
    HEADERS,
    MAX_BYTES,
    Block,
    blocks,
    claim_of,
    labelled,
    misspelt_header,
    states_condition,
)
from kernelipm.errors import InputError
from kernelipm.files import decode, read_text, unicode_encoding
from kernelipm.formula import Definition, exact_signs
from kernelipm.kernel import NOT_WESTERN, blaming
from kernelipm.verify import HANDICAP


class _File:
    def __init__(self, text: str, folder: Path, name: str, checker: Checker) -> None:
        self._blocks, self._folder, self._checker = blocks(text), folder, checker
        self._of_kernel: list[Definition] = []
        self.report = Report(name)
        self.scope = Context()

    def claims(self) -> Iterator[tuple[int, Claim]]:
        """Each comes once `scope` has what stands above it. A single kernel or problem holds throughout."""
        words = [labelled(block.text)[1] for block in self._blocks]
        single = [word in ("kernel", "problem") and words.count(word) == 1 for word in words]
        for _, block in sorted(zip(single, self._blocks, strict=True), key=lambda pair: not pair[0]):
            label, word, rest = labelled(block.text)
            try:
                if word in HEADERS:
                    body = replace(block, text=rest).joined(prose=False)
                    yield from ((block.line, claim) for claim in self._header(word, body, block))
                elif word in ANNOTATIONS and label.islower():
                    raise InputError(f"`{label}:` belongs to a claim; indent it under that claim")
                elif meant := misspelt_header(label):
                    self.scope = self.scope.after_unread(meant, rest, block.line)
                    raise InputError(f"did you mean `{meant}:`? If this is a claim, give it another location")
                else:
                    if states_condition(label):
                        self.report.remarks.append(f"line {block.line}: a location sets no condition")
                    yield block.line, claim_of(block, label or f"line {block.line}", rest)
            except InputError as error:
                self.refuse(block.line, label, error)

    def refuse(self, line: int, location: str, error: Exception) -> None:
        self.report.errors.append({"line": line, "location": location, "message": str(error)})

    def _header(self, word: str, text: str, block: Block) -> Sequence[Claim]:
        if word == "insert":
            if not isinstance(inserted := self._checker.code.get(text), Sequence):
                self.report.remarks.append(
                    f"line {block.line}: the claims `{text}` come from Python, and are left out"
                )
                return []
            return inserted
        if word == "title":
            self.report.title = text
            return []
        # Until the line is read, what it would define or restrict is unknown.
        scope = self.scope
        self.scope = scope.after_unread(word, text, block.line)
        if word == "kernel":
            self.scope = replace(self.scope, kernel=None)
            self.scope = self._with_kernel(scope, text)
        elif word == "problem":
            self.scope = scope.for_problem(problem_named(text))
        else:
            self.scope = scope.defining(text) if word == "let" else scope.assuming(text)
        return []

    def _with_kernel(self, scope: Context, text: str) -> Context:
        kernel = kernel_in(text, self._folder)
        if kernel and (ranked := [name for name, x in kernel.values.items() if not x.is_number]):
            raise InputError(f"leave {ranked[0]} free here; an order may say `for {ranked[0]} = log(n)`")
        kept = {key: x for key, x in scope.definitions.items() if x not in self._of_kernel}
        scope = replace(
            scope,
            kernel=kernel,
            definitions=standard(scope.problem == HANDICAP) | kept,
            unread=replace(scope.unread, kernel=0),
            counts=open_counts(kernel, text) if kernel else (),
        )
        self._of_kernel = lent_definitions(kernel, scope) if kernel else []
        self.report.kernels += [kernel] if kernel else []
        for name in scope.counts:
            self.report.remarks.append(
                f"{name} counts the terms of a sum in the kernel, which is shown for one value of it; "
                f"claims are checked for its first values, unless they give it one"
            )
        return scope.with_definitions(self._of_kernel)


def _text_of(path: Path) -> str:
    """A file in a code page is read as Windows-1252. Another script is harmless in a comment only."""
    text = read_text(path, MAX_BYTES)
    if not unicode_encoding(path.read_bytes()):
        for number, line in enumerate(text.split("\n"), 1):
            if NOT_WESTERN.search(re.sub(r"(^|\s)#.*", "", line)):
                raise InputError(f"{path}: line {number} is in an unknown code page; save the file as UTF-8")
    return text


def _opened(path: str | os.PathLike[str] | None, text: str | None, checker: Checker) -> _File:
    if (path is None) == (text is None):
        raise InputError("give either the path of a claims file or its text")
    if path is None:
        if len(data := (text or "").encode(errors="replace")) > MAX_BYTES:
            raise InputError(f"the text is longer than the limit of {MAX_BYTES:,} bytes")
        return _File(decode(data, "the text"), Path(), "claims", checker)
    text = _text_of(path := Path(path))
    with blaming(str(path)):
        return _File(text, path.parent, path.stem, checker)


@exact_signs
def check_claims(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    code: Code | None = None,
    seed: int = 0,
    only: Callable[[str], bool] | None = None,
) -> Report:
    """The verdicts on a claims file. `code` supplies what its `check`, `on` and `insert` lines name.

    `only` chooses claims by their location. `seed` draws the points of the sampled checks.
    """
    checker = Checker(code or {}, seed)
    file = _opened(path, text, checker)
    report = file.report
    for line, claim in file.claims():
        if only is None or only(claim.location):
            try:
                for entry, found in entries(claim, file.scope, checker, report.mismatches):
                    report._add({"paper": report.name, "line": line, **entry}, found)
            except InputError as error:
                file.refuse(line, claim.location, error)
            except RecursionError:
                file.refuse(line, claim.location, InputError("the formula is nested too deeply"))
    report.errors.sort(key=lambda error: error["line"])
    if not (report.claims or report.errors):
        raise InputError(
            f"{path or 'the text'}: no claim"
            + (" has that location" if only else "; write lines like `Lemma 1: psi(t) >= 0 for t > 0`")
        )
    return report


@exact_signs
def expression(path: str | os.PathLike[str], formula: str) -> sympy.Expr:
    """A formula in the names that the file defines, in SymPy. Its variables are real symbols."""
    file = _opened(path, None, Checker({}, 0))
    for _ in file.claims():
        pass
    return file.scope.expression(formula)
