"""What a check reports."""

from collections.abc import Iterable
from dataclasses import InitVar, asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

from kernelipm.verify import Verdict as CheckedVerdict

Verdict = Literal["proved", "sampled", "refuted", "undecided"]


class Disagreement(RuntimeError):
    """mpmath contradicts the rigorous arithmetic, so one of the two has a bug."""


@dataclass(frozen=True)
class Witness:
    """An exact point, and both sides there. It is always `certified`, by Arb or by exact algebra."""

    point: dict[str, str]
    lhs: str
    rhs: str
    certified: bool = True

    @property
    def place(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.point.items())


@dataclass(frozen=True)
class Finding:
    """`reason` says how the statement was proved, or why it was not; `points` counts the samples.

    `checked` is the checker's own verdict, with the proof. It is no field, and is not stored or copied.
    """

    verdict: Verdict
    statement: str
    domain: str
    witness: Witness | None = None
    reason: str = ""
    points: int = 0
    if TYPE_CHECKING:
        checked: CheckedVerdict | None = None
    else:
        checked: InitVar[CheckedVerdict | None] = None

        def __post_init__(self, checked: CheckedVerdict | None) -> None:
            object.__setattr__(self, "checked", checked)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"checked": None}

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def weakest(findings: Iterable[Finding]) -> Finding:
    """The one that decides their conjunction."""
    return min(
        findings, key=lambda finding: ("refuted", "undecided", "sampled", "proved").index(finding.verdict)
    )
