"""What a solve reports: while it runs, and at its end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from math import nan
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from kernelipm.cones import Cone, Vector
from kernelipm.solver.standard import Answer
from kernelipm.statuses import Status

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel


class Record(NamedTuple):
    """One line of the trace: the start, an update of μ, or a Newton step. What a method lacks is nan."""

    kind: Literal["start", "update", "step"]
    outer: int
    inner: int
    mu: float
    psi_before: float = nan
    psi: float = nan
    delta: float = nan
    alpha: float = nan
    gap: float = nan
    objective: float = nan
    primal_residual: float = nan
    dual_residual: float = nan


@dataclass(frozen=True)
class Event:
    """What an observer sees. The fields of `record` can be read as its own.

    v_before and v are the eigenvalues of the scaled point around the event. A step of Algorithm 1 also has
    the scaled point before it and the scaled directions, as elements of `cone`, and the step to the boundary.
    """

    record: Record
    kernel: Kernel
    cone: Cone
    _answer: Callable[[], Answer] = field(repr=False)
    v: Vector | None = None
    v_before: Vector | None = None
    v_element: Vector | None = None
    dx: Vector | None = None
    ds: Vector | None = None
    boundary: float = nan

    def __getattr__(self, name: str) -> Any:
        if name in Record._fields:
            return getattr(self.record, name)
        if name in Answer._fields:
            return getattr(self._iterate, name)
        raise AttributeError(name)

    @property
    def rank(self) -> int:
        return self.cone.rank

    @cached_property
    def _iterate(self) -> Answer:
        return self._answer()


@dataclass(frozen=True, eq=False)
class Result:
    """x, y and s are the solution, the certificate of infeasibility, or else the best point reached."""

    status: Status
    objective: float
    dual_objective: float
    iterations: int
    outer_iterations: int
    seconds: float
    primal_residual: float
    dual_residual: float
    relative_gap: float
    gap: float
    mu: float
    rank: int
    completed: bool  # the loop ran to its end
    method: str
    kernel: str
    step: str | None
    x: Vector = field(repr=False)
    y: Vector = field(repr=False)
    s: Vector = field(repr=False)
    trace: list[Record] = field(repr=False)
    warnings: list[str] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        """Every field but the vectors and the trace."""
        return {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
