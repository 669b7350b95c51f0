"""Mehrotra's predictor-corrector method, with the kernel's centring term and Gondzio's correctors."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from kernelipm.cones import OutsideCone, Vector
from kernelipm.solver.monitor import Monitor, Stopped
from kernelipm.solver.newton import Iterate, NewtonDirection
from kernelipm.solver.path import Path

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

LEAST_SHORTFALL = 0.005
CORRECTORS = 2
LONG_ENOUGH = 0.9
BAND = 10.0  # correctors aim at products within this factor of the target μ
MAX_LIFT = 3.0
LEAST_STEP = 1e-8


def predictor_corrector(path: Path, kernel: Kernel, monitor: Monitor) -> None:
    point, rank = path.start, path.cone.rank
    monitor.note("start", point, point.gap / rank)
    while not path.finished(point, point.gap / rank):
        monitor.permit_step()
        point, alpha = path.fused_step(point, kernel) or _step(path, kernel, point)
        monitor.note("step", point, point.gap / rank, alpha=alpha)


def _step(path: Path, kernel: Kernel, point: Iterate) -> tuple[Iterate, float]:
    scaling, cone = point.scaling, point.cone
    affine = path.direction(point, -scaling.point)
    shortfall = max(1 - affine.boundary, LEAST_SHORTFALL)
    root = math.sqrt(shortfall**3 * point.gap / cone.rank)
    centring = scaling.combine(root * _centring(kernel, scaling.eigenvalues / root))
    target = centring - scaling.divide(cone.product(affine.primal, affine.dual))
    direction = _corrected(path, point, target, root**2)
    return _advanced(point, direction, min(1.0, (1 - shortfall / 10) * direction.boundary))


def _centring(kernel: Kernel, v: Vector) -> Vector:
    """−ψ′(v), but asking no product for more than half of itself plus MAX_LIFT·μ.

    No line search follows, which could shorten the step of a steep barrier or lengthen that of a slow growth.
    """
    return np.minimum(-kernel.dpsi(v), MAX_LIFT / v - v / 2)


def _corrected(path: Path, point: Iterate, target: Vector, mu: float) -> NewtonDirection:
    """Lengthens the step by pulling back towards μ the products that a longer one would scatter."""
    scaling, cone = point.scaling, point.cone
    direction = path.direction(point, target)
    for _ in range(CORRECTORS):
        boundary = direction.boundary
        if not boundary < LONG_ENOUGH:
            break
        aim = min(1.0, 1.5 * boundary + 0.1)
        products = cone.product(scaling.point + aim * direction.primal, scaling.point + aim * direction.dual)
        target = target + scaling.divide(cone.map(partial(_pull, mu / BAND, mu * BAND), products))
        candidate = path.direction(point, target)
        gain = candidate.boundary - boundary
        if gain > 0:
            direction = candidate
        if not gain > 0.1 * (aim - direction.boundary):
            break
    return direction


def _pull(low: float, high: float, products: Vector) -> Vector:
    return np.maximum(np.minimum(np.maximum(products, low), high) - products, -high)


def _advanced(point: Iterate, direction: NewtonDirection, alpha: float) -> tuple[Iterate, float]:
    """Rounding can put a step that is inside the cone in the scaled space outside it in the problem's."""
    while alpha > LEAST_STEP:
        with suppress(OutsideCone):
            return point.moved(direction, alpha), alpha
        alpha /= 2
    raise Stopped("numerical_failure")
