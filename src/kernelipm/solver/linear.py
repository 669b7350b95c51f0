"""Newton's system on the orthant, where W is the diagonal w and each stage is one compiled pass."""

from typing import Any

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import Vector

u: Any = np.uint64


@compiled
def right_side(
    weight: float, residual: Vector, target: Vector, w: Vector, sides: Vector, rhs: Vector
) -> None:
    """sides·(weight·residual + W⁻ᵀtarget)."""
    free = len(rhs) - len(w)
    for i in range(free):
        rhs[i] = sides[i] * weight * residual[i]
    for k in range(len(w)):
        i = u(free + k)
        rhs[i] = sides[i] * (weight * residual[i] + target[k] / w[k])


@compiled
def dual_change(dz: Vector, target: Vector, w: Vector, dw: Vector) -> None:
    """dw from W⁻¹dz + Wᵀdw = target."""
    free = len(dz) - len(w)
    for i in range(free):
        dw[i] = 0.0
    for k in range(len(w)):
        i = u(free + k)
        dw[i] = (target[k] - dz[i] / w[k]) / w[k]


@compiled
def scaled_changes(dz: Vector, dw: Vector, w: Vector, point: Vector, primal: Vector, dual: Vector) -> float:
    """Fills W⁻¹dz and Wᵀdw, and returns the largest step along both from the scaled point."""
    free = len(dz) - len(w)
    for k in range(len(w)):
        primal[k], dual[k] = dz[u(free + k)] / w[k], dw[u(free + k)] * w[k]
    fastest: Any = 0  # positive floats are ordered as their bits are, and a maximum of integers vectorises
    total = 0.0
    for k in range(len(w)):
        total += primal[k] + dual[k]
        fastest = max(fastest, np.float64(-min(primal[k], dual[k]) / point[k]).view(np.int64))
    return float(1 / np.int64(fastest).view(np.float64)) if total == total else np.nan
