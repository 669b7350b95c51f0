"""Why a run cannot go on, in words."""

from __future__ import annotations

import math
import sys
from typing import TYPE_CHECKING

from kernelipm.solver.result import Record

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

INNER_PATIENCE = 1000  # steps of Algorithm 1 without a new least Ψ
PATIENCE = 30  # steps of the predictor-corrector method in which μ does not halve


class Stall:
    """Watches the trace of one path. `reason` is empty while there is progress."""

    def __init__(self) -> None:
        self.reason, self._least, self._idle = "", math.inf, 0

    def watch(self, record: Record) -> None:
        generic = not math.isnan(record.psi)
        level, gain = (record.psi, 1 - 1e-12) if generic else (record.mu, 0.5)
        if record.kind != "step" or level < gain * self._least:
            self.reason, self._least, self._idle = "", level, 0
            return
        self._idle += 1
        if generic and self._idle >= INNER_PATIENCE:
            self.reason = (
                f"the run cycles or stalls: at μ = {record.mu:.3g}, "
                f"Ψ has not fallen below {self._least:.6g} in {self._idle} steps"
            )
        elif not generic and self._idle >= PATIENCE:
            self.reason = f"the run stalls: μ has not halved from {self._least:.3g} in {self._idle} steps"


def missing_rho(kernel: Kernel, delta: float) -> str:
    """Why ρ(2δ) does not exist, or nothing if it does."""
    reach = -float(kernel.dpsi(sys.float_info.min)) / 2
    if not (reach < 2 * delta < math.inf and math.isnan(kernel.rho(2 * delta))):
        return ""
    return (
        f"ρ(2δ) does not exist for δ = {delta:.6g}: the barrier is finite, and −ψ′/2 reaches only "
        f"{reach:.6g}; choose a smaller θ or τ, or a step rule without ρ, such as line_search"
    )
