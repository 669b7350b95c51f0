"""How far a point of the embedding is from its equations, in the equilibrated units."""

import math

from kernelipm.compiled import compiled
from kernelipm.cones import Vector
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.newton import Iterate
from kernelipm.solver.path import Progress
from kernelipm.solver.products import Operator
from kernelipm.solver.standard import StandardForm

MAX_BALANCE = 1e6


class Residuals:
    """r = w − Mz − qτ, with 0 in the place of τ."""

    def __init__(self, form: StandardForm, M: Operator, point: Iterate) -> None:
        self.point = point
        self.tau, self.kappa = tau, _ = float(point.z[form.free]), float(point.w[form.free])
        self.r = M @ point.z
        sums = _residual(form.sides, self.r, point.z, point.w, form.q, form.free)
        primal, dual, c_x, x_Q_x, primal_size, dual_size = sums
        self.norm = math.sqrt(primal + dual)
        # The size of the primal entries over that of the dual ones; they drift apart if infeasible.
        self.balance = min(max(math.sqrt(primal_size / max(dual_size, 1e-300)), 1 / MAX_BALANCE), MAX_BALANCE)
        curvature = x_Q_x / (2 * tau) if form.is_quadratic else 0.0
        objective = (c_x + curvature) / tau * form.objective_unit + form.constant
        self.relative_gap = point.gap / tau / tau * form.objective_unit / max(1.0, abs(objective))
        if isinstance(form.problem, Complementarity):  # whose objective is xᵀs
            objective = point.gap / tau / tau * form.objective_unit
        self.progress = Progress(
            form.problem.sense * objective, math.sqrt(primal) / tau, math.sqrt(dual) / tau
        )


@compiled
def _residual(sides: Vector, r: Vector, z: Vector, w: Vector, q: Vector, at: int) -> tuple[float, ...]:
    """Turns r from Mz into the residual, and takes every sum of `Residuals` in the same pass."""
    tau = z[at]
    primal = dual = c_x = x_Q_x = 0.0
    primal_size = dual_size = tau * tau
    for i in range(len(r)):
        if i == at:
            continue
        x_Q_x += z[i] * r[i]
        r[i] = w[i] - r[i] - tau * q[i]
        if sides[i] > 0:
            dual += r[i] * r[i]
            c_x += q[i] * z[i]
            primal_size += z[i] * z[i]
            dual_size += w[i] * w[i]
        else:
            primal += r[i] * r[i]
            primal_size += w[i] * w[i]
            dual_size += z[i] * z[i]
    return primal, dual, c_x, x_Q_x, primal_size, dual_size
