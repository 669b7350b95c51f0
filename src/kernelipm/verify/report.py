"""What a certificate shows."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.conditions import ELIGIBLE
from kernelipm.verify.language import read_kernel
from kernelipm.verify.limits import insist

Record = Mapping[str, Any]

MAX_CLAIMS = 20_000  # the most links that a claims file can have
_MAX_REPEATED = 10**6  # characters of kernels that are shown again with each claim


@dataclass
class Report:
    """A verdict is proved, refuted or unchecked.

    `trusted` names the lemmas that were used, and then the limits and orders that were taken on trust.
    `unchecked` names what the file lists without a proof. `kernels` are those of the claims.
    """

    valid: bool = True
    reason: str = ""
    kernel: dict[str, Any] | None = None
    eligible: bool | None = None
    conditions: dict[str, dict[str, Any]] = field(default_factory=dict)
    theorem: dict[str, Any] | None = None
    claims: list[dict[str, Any]] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    kernels: list[dict[str, Any] | None] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return json.loads(json.dumps(vars(self)))

    def trust(self, names: Iterable[str]) -> None:
        self.trusted = list(dict.fromkeys([*self.trusted, *names]))

    def finish(self) -> None:
        """Draws the conclusions, and shows each claim's kernel, or only its `index` if they are many."""
        verdicts = {self.conditions.get(name, {}).get("verdict") for name in ELIGIBLE}
        self.eligible = False if "refuted" in verdicts else True if verdicts == {"proved"} else None
        self.unchecked = [
            *(name for name, entry in self.conditions.items() if entry["verdict"] == "unchecked"),
            *self.unchecked,
            *(claim["location"] for claim in self.claims if claim["verdict"] == "unchecked"),
        ]
        lengths = [len(str(kernel)) for kernel in self.kernels]
        with_kernel = [claim for claim in self.claims if claim["kernel"] is not None]
        is_short = sum(lengths[claim["kernel"]] for claim in with_kernel) <= _MAX_REPEATED
        for claim in with_kernel:
            claim["kernel"] = self.kernels[claim["kernel"]] if is_short else {"index": claim["kernel"]}


def kernel_of(record: Record) -> tuple[KernelFormula, dict[str, Any]]:
    """The kernel, and how it is shown. Its `name` and its parameters' defaults are only labels."""
    key = "psi" if "psi" in record else "dpsi"
    insist(record.keys() - {"name"} == {key, "parameters"}, "it needs psi or dpsi, and parameters")
    ranges = {name: entry["range"] for name, entry in record["parameters"].items()}
    return read_kernel(key, record[key], tuple(ranges.items())), {key: record[key], "parameters": ranges}


def location_of(entry: Record) -> str:
    return str(entry["location"])[:100]
