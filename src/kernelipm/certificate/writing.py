"""Verdicts as the JSON of a certificate: terms become text, and each cited statement is written once."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from kernelipm.verify import (
    EVIDENT,
    HEADER,
    Fact,
    KernelFormula,
    Proved,
    Range,
    Rejected,
    Scope,
    Term,
    Verdict,
    text_of,
)

Json = dict[str, Any]


def unchecked(reason: str, witness: Mapping[str, str] | None = None) -> Json:
    return {"verdict": "unchecked", "reason": reason, **({"witness": dict(witness)} if witness else {})}


def kernel_record(kernel: KernelFormula) -> Json:
    parameters = {name: {"range": text_of(own)} for name, own in kernel.ranges.items()}
    return {kernel.key: kernel.text, "parameters": parameters}


@lru_cache(maxsize=64)
def _notation(kernel: KernelFormula | None) -> dict[Term, str]:
    """Short names for what a proof about vectors is full of."""
    scope, names = Scope({}, kernel, kernel.parameters if kernel else None, vectors=True), {}
    with suppress(Rejected):
        names = {scope.term(text): text for text in ("d_s", "delta(v)", "Psi(v)", "v_min", "v_max")}
    return names


class Certificate:
    """Collects the entries of one file. `own` is the kernel whose conditions and theorem it holds."""

    def __init__(self, own: KernelFormula | None = None) -> None:
        self._own = own
        self._kernels: dict[KernelFormula, int] = {}
        self._places: dict[Any, int] = {}  # of the cited statements
        self._cited: list[Json] = []

    def evidence(self, verdict: Verdict) -> Json:
        return self._written(verdict.evidence, verdict.claim.kernel)

    def claim(self, verdict: Verdict) -> Json:
        claim = verdict.claim
        head = {"statement": claim.line, "kernel": self._index(claim.kernel), "problem": claim.problem}
        asymptotic = {"grows": claim.grows, "fixed": list(claim.fixed)} if claim.is_order else {}
        return {"verdict": verdict.verdict} | head | asymptotic | self.evidence(verdict)

    def as_json(self, kernel: Json | None = None, **entries: Any) -> Json:
        """With the entries that were made, under their keys. `kernel` may add labels to the own kernel."""
        own = {"kernel": kernel or kernel_record(self._own)} if self._own else {}
        others = {"kernels": list(map(kernel_record, self._kernels))} if self._kernels else {}
        return {**HEADER, **own, **others, **entries, "cited": self._cited}

    def _index(self, kernel: KernelFormula | None) -> int | None:
        return None if kernel is None else self._kernels.setdefault(kernel, len(self._kernels))

    def _written(self, value: Any, kernel: KernelFormula | None) -> Any:
        if isinstance(value, Term | Fact | Range):
            return text_of(value, _notation(kernel))
        if isinstance(value, Proved):
            return self._place(value)
        if isinstance(value, list | tuple):
            return [self._written(each, kernel) for each in value]
        if not isinstance(value, Mapping):
            return value
        if value == EVIDENT:
            return None
        found = {key: self._written(each, kernel) for key, each in value.items()}
        while found.get("parts") and found["parts"][-1] is None:  # what is left out is evident
            found["parts"].pop()
        return {key: each for key, each in found.items() if key != "parts" or each}

    def _place(self, proved: Proved) -> int:
        statement, domain = proved.statement, proved.statement.domain
        if statement.key not in self._places:
            is_own = domain.kernel is not None and domain.kernel is self._own
            entry: Json = {"goal": statement.goal, "ranges": domain.ranges, "facts": domain.facts}
            entry |= {flag: True for flag in ("vectors", "cone") if getattr(domain, flag)}
            written = self._written({**entry, "proof": proved.proof}, domain.kernel)
            self._cited.append({"kernel": "own" if is_own else self._index(domain.kernel), **written})
            self._places[statement.key] = len(self._cited) - 1
        return self._places[statement.key]
