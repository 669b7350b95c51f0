"""The certificate of a kernel: its conditions, and its theorem."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from kernelipm.certificate.entries import Entries, readable, unchecked
from kernelipm.certificate.former import kernels as checked
from kernelipm.certificate.former.report import HEADER
from kernelipm.certificate.steps import Json
from kernelipm.formula import n, plain, t
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof import Audit, Finding
from kernelipm.proof import audit as run_audit
from kernelipm.proof.exact.budget import GiveUp

if TYPE_CHECKING:
    from kernelipm.theory import Theorem


def certify(
    kernel: str | os.PathLike[str] | Kernel,
    audit: Audit | None = None,
    theorem: "Theorem | None" = None,
    *,
    work: float = 2.0,
) -> Json:
    """The certificate of the kernel's audit, and of a theorem from `bound`, as a JSON value."""
    kernel = load_kernel(kernel)
    audit = audit or run_audit(kernel, work=work)
    head, subject = kernel_part(kernel, work)
    if audit.kind == "restricted_domain":
        subject = "the checker knows only kernels that are defined for all t > 0"
    if isinstance(subject, str):
        head["conditions"] = {name: unchecked(subject) for name in audit.conditions}
        return head | ({"theorem": unchecked(subject)} if theorem else {})
    found: dict[str, Json] = {}
    for name in checked.CONDITIONS:
        found[name] = subject.condition(name, audit.conditions[name], found)
    head["conditions"] = {name: found[name] for name in audit.conditions}
    return head | ({"theorem": subject.theorem(theorem, found)} if theorem else {})


def kernel_part(kernel: Kernel, work: float, ranges: Mapping[str, str] = {}) -> tuple[Json, "Subject | str"]:
    """The start of a certificate; and the kernel as the checker has it, or else why it cannot."""
    # A value that uses the rank n may be any number, so its parameter keeps its range.
    kernel = replace(kernel, values={name: x for name, x in kernel.values.items() if not x.has(n)})
    parameters = {
        name: {
            "range": "[{0}, {0}]".format(plain(kernel.values[name])) if name in kernel.values else p.range,
            "default": plain(kernel.values.get(name, p.default)),
        }
        for name, p in {**kernel.parameters, **kernel.free_parameters}.items()
    }
    for name, interval in ranges.items():
        parameters[name] = {"range": interval}
    text = readable([kernel.formula.text, plain(kernel.formula.tree)], ["t", *parameters])
    record = {"name": kernel.label, ("psi", "dpsi")[kernel.order]: text, "parameters": parameters}
    head = {**HEADER, "kernel": record, "defined": None}
    try:
        subject = Subject(kernel, record, work)
        return head | {"defined": subject.proofs([subject.checked.defined])[0]}, subject
    except GiveUp as reason:
        return head, f"the checker cannot show that the formula is defined: {reason}"


class Subject(Entries):
    def __init__(self, kernel: Kernel, record: Json, work: float) -> None:
        symbols = {"t": t, **kernel.symbols}
        super().__init__(symbols, kernel, work)
        self._briefly = Entries(symbols, kernel, work / 10)
        with self.checker():
            self.checked = checked.Kernel(record)

    def condition(self, name: str, finding: Finding, found: Mapping[str, Json]) -> Json:
        """By a lemma if one applies, and else directly, as the audit has it."""
        lines, entry = checked.CONDITIONS[name], None
        for lemma, (gives, needs, instead) in checked.LEMMAS.items():
            if finding.verdict == "proved" and gives == name and _all_proved(needs, found):
                # The audit tries log_tail only briefly, since it has another way.
                entry = (self._briefly if lemma == "log_tail" else self).entry(
                    "proved", instead, self.checked
                )
                if entry["verdict"] == "proved":
                    return {"verdict": "proved", "lemma": lemma} | entry
        if entry and lines:  # the lemma's statement was the easier one
            return entry
        point = dict(finding.witness.point) if finding.witness else None
        if point and name == "beta_growth" and "β" not in point:
            point["β"] = point.pop("beta")
        if not lines and finding.verdict in ("proved", "refuted"):
            return unchecked("the checker lacks this argument about a limit", point)
        return self.entry(finding.verdict, lines, self.checked, point)

    def theorem(self, theorem: "Theorem", found: Mapping[str, Json]) -> Json:
        if theorem.verdict != "proved" or theorem.argument is None:
            return unchecked(f"it is {theorem.verdict}")
        if not _all_proved(checked.THEOREM, found):
            return unchecked("a condition that it needs has no certificate")
        if any(envelope.faint for envelope in theorem.argument.envelopes):
            return unchecked("the checker lacks the bound for a barrier term whose weight may vanish")
        argument = theorem.argument.as_json()
        try:
            with self.checker():
                inner, lines = checked.theorem(self.checked, argument)
        except GiveUp as reason:
            return unchecked(str(reason))
        entry = self.entry("proved", lines, self.checked)
        return (
            {"verdict": "proved", "inner": inner, "argument": argument} | entry
            if "proofs" in entry
            else entry
        )


def _all_proved(names: list[str], found: Mapping[str, Json]) -> bool:
    return all(found[name]["verdict"] == "proved" for name in names)
