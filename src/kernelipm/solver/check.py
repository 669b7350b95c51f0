"""The check of an answer on the problem's own data. It knows nothing of scalings, embeddings or iterates."""

from typing import NamedTuple

import numpy as np

from kernelipm.cones import Vector
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.problem import Problem
from kernelipm.solver.products import both_ways
from kernelipm.solver.standard import Answer


class Optimality(NamedTuple):
    """Each residual is the worst of its equations or cones, relative to 1 + the sizes of that one's terms."""

    objective: float
    dual_objective: float
    primal_residual: float
    dual_residual: float
    relative_gap: float
    drift: float  # how far the residuals may move the objective, to first order and relative to it

    @property
    def error(self) -> float:
        return _worst(*self[2:])


UNMEASURED = Optimality(*[np.nan] * len(Optimality._fields))
ROUNDING = 1e-14
SMALL_TERMS, LARGE_TERMS = 1e-2, 1e6  # of xᵀs in a complementarity problem


def _worst(*errors: float) -> float:
    """The largest, where nan counts as infinite."""
    return max(error if error == error else np.inf for error in errors)


def _largest(values: Vector) -> float:
    return float(np.abs(values).max(initial=0.0))


class Check:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.variables, self.rows = problem.variable_domains, problem.row_domains

    def optimality(self, answer: Answer) -> Optimality:
        problem, variables, rows, (x, y, s) = self.problem, self.variables, self.rows, answer
        if isinstance(problem, Complementarity):
            return _complementarity(problem, x, s)
        x_sizes, y_sizes = np.abs(x), np.abs(y)
        Ax, Ax_sizes, Aty, Aty_sizes = both_ways(problem.A, x, y)
        Qx, Qx_sizes, _, _ = both_ways(problem.Q, x, x)
        row_excess, x_excess = rows.excess(Ax - problem.b), variables.excess(x)
        primal = _worst(
            _largest(row_excess / rows.by_cone(1 + np.abs(problem.b) + Ax_sizes)),
            _largest(x_excess / variables.by_cone(1 + x_sizes)),
        )
        c, Qx = problem.sense * problem.c, problem.sense * Qx
        imbalance = c + Qx - Aty - (s - variables.dual_excess(s))
        terms = 1 + np.abs(c) + Qx_sizes + Aty_sizes
        dual = _worst(
            _largest(imbalance / variables.by_cone(terms)),
            _largest(rows.dual_excess(y) / rows.by_cone(1 + y_sizes)),
        )
        curvature = float(x @ Qx) / 2
        objective = problem.sense * (float(c @ x) + curvature) + problem.constant
        dual_objective = problem.sense * (float(self._dual_terms(y, s).sum()) - curvature) + problem.constant
        unit = max(1.0, min(abs(objective), abs(dual_objective)))
        drift = max(abs(y @ row_excess + s @ x_excess), abs(x @ imbalance))
        return Optimality(
            objective,
            dual_objective,
            primal,
            dual,
            abs(objective - dual_objective) / unit,
            float(drift) / unit,
        )

    def primal_infeasibility(self, ray: Answer, margin: float = ROUNDING) -> float:
        """The error of (y, s) as Farkas' certificate: Aᵀy + s = 0 and a positive dual objective."""
        if self.variables.is_empty or self.rows.is_empty:
            return 0.0
        y, s = ray.y - self.rows.dual_excess(ray.y), ray.s - self.variables.dual_excess(ray.s)
        residual = _largest(both_ways(self.problem.A, ray.x, y)[2] + s)
        return _certificate_error(residual, self._dual_terms(y, s), margin)

    def dual_infeasibility(self, ray: Answer, margin: float = ROUNDING) -> float:
        """The error of x as a ray that keeps every constraint, has Qx = 0 and improves the objective."""
        problem = self.problem
        x = ray.x - self.variables.excess(ray.x, as_ray=True)
        Qx, Q_sizes = problem.Q @ x, _largest(x) * both_ways(problem.Q, np.ones(len(x)), x)[1]
        residual = _worst(_largest(self.rows.excess(problem.A @ x, as_ray=True)), _largest(Qx))
        bend = _largest(Qx[Q_sizes > 0] / Q_sizes[Q_sizes > 0])  # a small Q is not a zero one
        return _worst(_certificate_error(residual, -problem.sense * problem.c * x, margin), bend)

    def _dual_terms(self, y: Vector, s: Vector) -> Vector:
        return np.concatenate([self.problem.b * y + self.rows.support(y), self.variables.support(s)])


def _complementarity(problem: Complementarity, x: Vector, s: Vector) -> Optimality:
    """The primal residual is that of s = Mx + q, and the dual one that of x ≥ 0 and s ≥ 0."""
    M, q = problem.M, problem.q
    Mx, Mx_sizes, _, _ = both_ways(M, x, x)
    residual = np.abs(Mx + q - s)
    equations = _largest(residual / (min(1.0, _largest(q) or 1.0) + np.abs(q) + Mx_sizes))
    signs = _largest(np.minimum(np.minimum(x, s), 0.0))

    # xᵀs counts as it stands, as in the papers, unless its terms are too small or too large for that.
    gap, terms = float(x @ s), float(np.abs(q) @ np.abs(x))
    size = max(terms, _largest(q) ** 2 / (_largest(M.data) or 1.0)) or 1.0
    gap_unit = max(min(1.0, size / SMALL_TERMS), terms / LARGE_TERMS)
    # Far along a ray, the large terms of Mx would excuse any residual. They do not excuse this.
    drift = float(np.abs(x) @ residual) / max(gap_unit, terms)
    return Optimality(gap, 0.0, equations, signs, abs(gap) / gap_unit, drift)


def _certificate_error(residual: float, terms: Vector, margin: float) -> float:
    """The residual per unit of the certificate's value, which must pass `margin` times its terms."""
    value = float(terms.sum())
    return residual / value if value > margin * np.abs(terms).sum() else np.inf
