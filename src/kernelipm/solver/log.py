"""The log of a solve, as an observer."""

import math
import sys
import time
from typing import TextIO

from kernelipm.solver.result import Event

EVERY_STEP_UNTIL = 200  # later steps are logged once a second


class Log:
    """Prints a line for each Newton step, by default to standard error."""

    def __init__(self, stream: TextIO | None = None) -> None:
        self._stream = stream or sys.stderr
        self._printed = 0.0

    def __call__(self, event: Event) -> None:
        if event.kind == "start":
            heading = f"{'step':>6} {'objective':>17} {'primal':>8} {'dual':>8} {'mu':>8} {'alpha':>8}"
            print(heading, file=self._stream)
        if event.kind == "update" or (
            event.inner > EVERY_STEP_UNTIL and time.monotonic() < self._printed + 1
        ):
            return
        self._printed = time.monotonic()
        sizes = (event.primal_residual, event.dual_residual, event.mu, event.alpha)
        cells = " ".join(f"{size:8.1e}" for size in sizes if not math.isnan(size))
        print(f"{event.inner:6} {event.objective:17.9e} {cells}", file=self._stream, flush=True)
