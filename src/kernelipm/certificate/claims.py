"""The certificate of a claims file: each claim about numbers on intervals, with ψ called by its name."""

import re
from typing import TYPE_CHECKING, Any

from kernelipm.certificate.entries import Entries, unchecked
from kernelipm.certificate.former.report import HEADER
from kernelipm.certificate.kernels import Subject, kernel_part
from kernelipm.certificate.steps import Json
from kernelipm.certificate.symbolic import interval_text, text_of
from kernelipm.kernel import Kernel

if TYPE_CHECKING:
    from kernelipm.claims import Report


def certify_claims(report: "Report", *, work: float = 0.5) -> Json:
    """The certificate of what `check_claims` found, as a JSON value."""
    kernels: dict[tuple[Kernel, str], tuple[Json, Subject | str]] = {}
    claims = []
    for entry, scalar in zip(report.claims, report._statements, strict=True):
        if entry["verdict"] not in ("proved", "refuted"):
            found = unchecked(f"it is {entry['verdict']}")
        elif scalar is None:
            found = unchecked("the checker knows only statements about numbers on intervals")
        else:
            found = _claim(entry, *scalar, kernels, work)
        claims.append({"location": entry["location"], **found})
    heads = [{"kernel": head["kernel"], "defined": head["defined"]} for head, _ in kernels.values()]
    return {**HEADER, "kernels": heads, "claims": claims}


def _claim(
    entry: Json,
    relation: Any,
    domain: Any,
    kernel: Kernel | None,
    kernels: dict[tuple[Kernel, str], tuple[Json, Subject | str]],
    work: float,
) -> Json:
    from kernelipm.claims.deduction.scalar import statement

    text = f"{text_of(relation.left)} {relation.relation} {text_of(relation.right)}"
    ranges = {symbol.name: interval_text(interval) for symbol, interval in domain.over}
    symbols = {symbol.name: symbol for symbol in statement(relation, domain, kernel)[3]}
    point = entry["witness"] and entry["witness"]["point"]
    checked, index = None, None
    if kernel and re.search(r"\bpsi\b", text):
        # The claim may narrow the kernel's ranges.
        own = {name: ranges.pop(name) for name in kernel.parameters if name in ranges}
        if (key := (kernel, str(own))) not in kernels:
            kernels[key] = kernel_part(kernel, work, own)
        if isinstance(subject := kernels[key][1], str):
            return unchecked(subject, point)
        checked, index = subject.checked, list(kernels).index(key)
        symbols |= kernel.symbols
    found = Entries(symbols, kernel, work).entry(entry["verdict"], [(text, ranges)], checked, point)
    return {"statement": text, "ranges": ranges, "kernel": index} | found
