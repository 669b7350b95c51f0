"""A certificate of version 2: claims, each with its evidence, after the statements that their proofs cite."""

from typing import Any

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.checking import establish
from kernelipm.verify.claims import Claim
from kernelipm.verify.conditions import CONDITIONS
from kernelipm.verify.facts import Range
from kernelipm.verify.language import require_free
from kernelipm.verify.lemmas import LEMMAS
from kernelipm.verify.limits import insist, whole
from kernelipm.verify.report import Record, Report, kernel_of, location_of
from kernelipm.verify.statements import Domain, Proved, Statement
from kernelipm.verify.theorems import Method
from kernelipm.verify.verdicts import decide

KEYS = ("kernel", "kernels", "cited", "conditions", "theorem", "claims")


def condition_claims(name: str, kernel: KernelFormula, verdict: str) -> list[Claim]:
    """The claims that give a condition this verdict: it is met as a whole, or fails in any one line."""
    lines = CONDITIONS[name]
    if verdict == "proved":
        lines = () if any(" for " in line for line in lines) else (", ".join(lines),)
    return [Claim(line, kernel) for line in (f"{name}()", *lines)]


class Reader:
    """`place` says how far it has come, for the message if the file is rejected."""

    def __init__(self, record: Record) -> None:
        self._record, self._report, self.place = record, Report(), "the file"
        self._kernels: list[KernelFormula] = []
        self._cited: list[Proved] = []

    def report(self) -> Report:
        record, report = self._record, self._report
        self.place = "a kernel"
        for each in record.get("kernels", []):
            kernel, shown = kernel_of(each)
            self._kernels.append(kernel)
            report.kernels.append(shown)
        own = None
        if "kernel" in record:
            own, report.kernel = kernel_of(record["kernel"])
        for count, entry in enumerate(record.get("cited", [])):
            self.place = f"cited statement {count}"
            statement = cited_statement(entry, own if entry.get("kernel") == "own" else self._kernel(entry))
            self._cited.append(establish(statement, entry["proof"], self._cited))
        for name, entry in record.get("conditions", {}).items():
            self.place = str(name)[:40]
            report.conditions[name] = self._condition(name, entry, own)
        if "theorem" in record:
            self.place = "the theorem"
            report.theorem = self._theorem(record["theorem"], own)
        for count, entry in enumerate(record.get("claims", []), 1):
            self.place = f"claim {count}"
            report.claims.append(self._claim(entry))
        report.trusted.sort(key=lambda name: name not in LEMMAS)
        return report

    def _kernel(self, entry: Record) -> KernelFormula | None:
        index = entry.get("kernel")
        return None if index is None else self._kernels[whole(index, 0, len(self._kernels) - 1)]

    def _decided(self, claim: Claim, entry: Record) -> dict[str, Any]:
        found = decide(claim, entry, self._cited)
        self._report.trust([*(name for name in LEMMAS if name in found.lemmas), *found.trusted])
        is_refuted = found.verdict == "refuted"
        shown: dict[str, Any] = {
            "verdict": found.verdict,
            "statements": [(claim.line, {})],
            "witness": {**entry["witness"], **entry.get("vectors", {})} if is_refuted else None,
            "part": entry.get("part", 0) if is_refuted else None,
            "problem": claim.problem,
            "rests_on": list(found.rests_on),
            "trusted": list(found.trusted),
        }
        return shown | {"grows": claim.grows, "fixed": list(claim.fixed)} if claim.is_order else shown

    def _condition(self, name: str, entry: Record, kernel: KernelFormula | None) -> dict[str, Any]:
        insist(name in CONDITIONS, "a condition is unknown")
        lines: list[tuple[str, dict[str, str]]] = [(line, {}) for line in CONDITIONS[name]]
        if entry["verdict"] == "unchecked":
            return {"verdict": "unchecked", "statements": lines, "witness": None, "lemma": None}
        allowed = condition_claims(name, kernel, entry["verdict"]) if kernel else []
        claim = Claim(entry["line"], kernel)
        insist(claim in allowed, "its kernel is missing, or its line is not the condition's")
        shown = self._decided(claim, entry) | {"lemma": None}
        return shown | {"statements": lines} if claim == allowed[0] else shown

    def _theorem(self, entry: Record, kernel: KernelFormula | None) -> dict[str, Any] | None:
        if entry["verdict"] == "unchecked" or kernel is None:
            self._report.unchecked.append("the theorem")
            return None
        method = Method(kernel, entry["problem"], entry["shortest"], entry["longest"])
        insist(all(each["verdict"] == "proved" for each in (entry, *entry["updates"])), "it is not proved")
        shown = self._decided(method.counted(entry["inner"], entry["requires"]), entry)
        shown |= {key: entry[key] for key in ("inner", "shortest", "longest", "requires")}
        shown["updates"] = []
        for each in entry["updates"]:
            claim = method.of_order(each["update"], each["order"], each["given"], each["fixed"])
            shown["updates"].append({key: each[key] for key in ("update", "order", "given")})
            shown["updates"][-1] |= self._decided(claim, each)
        self._report.trust(["outer_count"] if entry["updates"] else [])
        return shown

    def _claim(self, entry: Record) -> dict[str, Any]:
        shown: dict[str, Any] = {"location": location_of(entry), "kernel": None}
        if entry["verdict"] == "unchecked":
            return shown | {"verdict": "unchecked", "statements": [], "witness": None}
        asymptotic = entry.get("grows", "n"), tuple(entry.get("fixed", ()))
        claim = Claim(entry["statement"], self._kernel(entry), entry.get("problem", "linear"), *asymptotic)
        return shown | {"kernel": entry.get("kernel")} | self._decided(claim, entry)


def cited_statement(entry: Record, kernel: KernelFormula | None) -> Statement:
    """A range may use any of the variables."""
    for name in entry["ranges"]:
        require_free(name)
    flags = bool(entry.get("vectors")), bool(entry.get("cone"))
    free = Domain(dict.fromkeys(entry["ranges"], Range()), (), kernel, *flags)
    ranges = {name: free.range(text) for name, text in entry["ranges"].items()}
    facts = tuple(map(free.fact, entry.get("facts", [])))
    return Statement(free.fact(entry["goal"]), Domain(ranges, facts, kernel, *flags))
