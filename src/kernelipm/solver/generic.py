"""Algorithm 1 of the papers: the generic kernel-function method, on any symmetric cone."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from scipy.linalg.blas import dnrm2

from kernelipm.solver.monitor import Monitor, Stopped
from kernelipm.solver.newton import Iterate
from kernelipm.solver.path import Path
from kernelipm.solver.stall import missing_rho
from kernelipm.solver.steps import Line, StepRule

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel


class Scaled:
    """A point seen from the central path at μ: the eigenvalues v of the scaled point, and Ψ(v)."""

    def __init__(self, kernel: Kernel, point: Iterate, mu: float) -> None:
        self.kernel, self.point, self.mu = kernel, point, mu
        self.v = point.scaling.eigenvalues / math.sqrt(mu)
        self.proximity = float(kernel.psi(self.v).sum())

    def newton_line(self, path: Path) -> Line:
        """The ray along the direction with d_x + d_s = −ψ′(v)."""
        gradient = self.kernel.dpsi(self.v)
        direction = path.direction(self.point, self.point.scaling.combine(-math.sqrt(self.mu) * gradient))
        return Line(self.kernel, self.point, self.mu, dnrm2(gradient) / 2, direction, direction.boundary)


def algorithm_1(
    path: Path, kernel: Kernel, step: StepRule, theta: float, tau: float, monitor: Monitor
) -> None:
    point, mu = path.start, 1.0
    scaled = _started(monitor, Scaled(kernel, point, mu))
    while not path.finished(point, mu):
        mu *= 1 - theta
        scaled = _updated(monitor, scaled, Scaled(kernel, point, mu))
        while scaled.proximity > tau:
            monitor.permit_step()
            line = scaled.newton_line(path)
            alpha = _admitted(step, line)
            point = point.moved(line.direction, alpha)
            scaled = _stepped(monitor, scaled, Scaled(kernel, point, mu), line, alpha)


def _admitted(step: StepRule, line: Line) -> float:
    alpha = step(line) if line.boundary > 0 else math.nan
    if not alpha > 0:
        if math.isnan(alpha) and (reason := missing_rho(line.kernel, line.delta)):
            raise Stopped("rho_undefined", reason)
        raise Stopped("numerical_failure")
    if alpha >= line.boundary:
        raise Stopped("left_cone")
    return alpha


def _started(monitor: Monitor, start: Scaled) -> Scaled:
    monitor.note("start", start.point, start.mu, (math.nan, start.proximity), details=lambda: {"v": start.v})
    return start


def _updated(monitor: Monitor, before: Scaled, after: Scaled) -> Scaled:
    monitor.permit_update()
    psi = before.proximity, after.proximity
    monitor.note("update", after.point, after.mu, psi, details=lambda: {"v_before": before.v, "v": after.v})
    return after


def _stepped(monitor: Monitor, before: Scaled, after: Scaled, line: Line, alpha: float) -> Scaled:
    def details() -> dict[str, object]:
        root = math.sqrt(after.mu)
        return {
            "v_before": before.v,
            "v": after.v,
            "v_element": before.point.scaling.point / root,
            "dx": line.direction.primal / root,
            "ds": line.direction.dual / root,
            "boundary": line.boundary,
        }

    monitor.note(
        "step", after.point, after.mu, (before.proximity, after.proximity), line.delta, alpha, details
    )
    return after
