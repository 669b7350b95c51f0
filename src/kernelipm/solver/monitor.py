"""The bookkeeping of a solve, kept out of the loops: counts, limits, the trace and the observer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from math import inf, nan
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from kernelipm.cones import OutsideCone
from kernelipm.deadline import PastDeadline, deadline
from kernelipm.solver.newton import Iterate
from kernelipm.solver.path import Path, PathConclusion
from kernelipm.solver.result import Event, Record
from kernelipm.solver.stall import Stall
from kernelipm.statuses import Status

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel


class Stopped(Exception):
    """The loop cannot run to its end. `reason` becomes a warning of the result."""

    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


@dataclass
class Monitor:
    max_iterations: int
    time_limit: float
    elapsed: Callable[[], float]
    observer: Callable[[Event], object] | None
    inner: int = 0
    outer: int = 0
    trace: list[Record] = field(default_factory=list)

    def follow(self, path: Path, kernel: Kernel, loop: Callable[[Path, Kernel], None]) -> PathConclusion:
        """Runs the loop along one path. The counts and the trace go on from those of any earlier path."""
        self.path, self.kernel, self.point = path, kernel.at_rank(path.cone.rank), path.start
        self._stall = Stall()
        status: Status
        try:
            with deadline(self._is_late):
                loop(path, self.kernel)
        except PastDeadline:
            status, reason = "time_limit", ""
        except Stopped as stopped:
            status, reason = stopped.status, stopped.reason
        except (OutsideCone, np.linalg.LinAlgError):
            status, reason = "numerical_failure", ""
        else:
            return path.conclusion(self.point, None)
        conclusion = path.conclusion(self.point, status)
        warnings = (reason,) if reason and conclusion.status == status else conclusion.warnings
        return conclusion._replace(warnings=warnings, completed=False)

    def permit_step(self) -> None:
        if self.inner >= self.max_iterations:
            raise Stopped("iteration_limit")
        if self._stall.reason:
            raise Stopped("stalled", self._stall.reason)
        self.permit_update()

    def permit_update(self) -> None:
        if self._is_late():
            raise Stopped("time_limit")

    def _is_late(self) -> bool:
        return self.time_limit < inf and self.elapsed() > self.time_limit

    def note(
        self,
        kind: Literal["start", "update", "step"],
        point: Iterate,
        mu: float,
        psi: tuple[float, float] = (nan, nan),
        delta: float = nan,
        alpha: float = nan,
        details: Callable[[], dict[str, Any]] = dict,
    ) -> None:
        """`psi` is Ψ before and after. `details` gives the fields that only an observer needs."""
        self.point = point
        self.inner += kind == "step"
        self.outer += kind == "update"
        record = Record(
            kind, self.outer, self.inner, mu, *psi, delta, alpha, point.gap, *self.path.progress(point)
        )
        self.trace.append(record)
        self._stall.watch(record)
        if self.observer is not None:
            self.observer(
                Event(record, self.kernel, point.cone, partial(self.path.answer, point), **details())
            )
