"""A stricter check of a certificate of an LP or a QP, which no choice of units can satisfy by itself.

A small residual is not enough: along a long edge, a ray can break a row by all of that row's tiny terms.
So each sum must be right up to a small share of its own terms. The ray is then exact for a problem whose
coefficients differ by at most that share (Oettli and Prager).
"""

from collections.abc import Callable

import numpy as np

from kernelipm.cones import Vector
from kernelipm.solver.check import ROUNDING
from kernelipm.solver.ldl.graph import Flags
from kernelipm.solver.problem import Problem
from kernelipm.solver.products import both_ways
from kernelipm.solver.standard import Answer
from kernelipm.statuses import Status

SHARE = 1e-8
MAX_ROUNDS = 200  # of clearing entries

DOUBT = (
    "the certificate has a small residual, but does not hold in each row and column on their own scale: "
    "the problem may have a very distant solution, or be feasible up to rounding; try other units"
)


def is_doubtful(problem: Problem, status: Status, ray: Answer) -> bool:
    """False for a problem with curved cones, whose entries cannot be judged one by one."""
    variables, rows = problem.variable_domains, problem.row_domains
    if not problem.is_polyhedral or variables.is_empty or rows.is_empty:
        return False
    terms = _farkas_terms(problem, ray.y) if status == "primal_infeasible" else _gains(problem, ray.x)
    return not terms.sum() > ROUNDING * np.abs(terms).sum()


def _farkas_terms(problem: Problem, y: Vector) -> Vector:
    """The terms of the dual objective, for what holds of y and for s = −Aᵀy."""
    A, variables, rows = problem.A, problem.variable_domains, problem.row_domains

    def in_broken_sums(y: Vector) -> Flags:
        _, _, Aty, sizes = both_ways(A, problem.c, y)
        broken = np.abs(variables.dual_excess(-Aty)) > SHARE * sizes
        return both_ways(A, broken.astype(float), y)[1] > 0

    y = _without_noise(y - rows.dual_excess(y), in_broken_sums)
    _, _, Aty, sizes = both_ways(A, problem.c, y)
    from_bounds = variables.support(-Aty)
    from_bounds[(from_bounds < 0) & (np.abs(Aty) <= SHARE * sizes)] = 0.0  # such an entry of s counts as 0
    # A side of 1e-16 beside coefficients of 1 may be a rounded 0, and must not decide.
    rounded_zeros = ROUNDING * min(np.abs(y).sum(), sizes.sum())
    return np.concatenate([problem.b * y, rows.support(y), from_bounds, [-rounded_zeros]])


def _gains(problem: Problem, x: Vector) -> Vector:
    """The terms of the objective's fall, for what holds of x."""
    A, Q, variables, rows = problem.A, problem.Q, problem.variable_domains, problem.row_domains

    def in_broken_sums(x: Vector) -> Flags:
        Ax, Ax_sizes, _, _ = both_ways(A, x, problem.b)
        Qx, Qx_sizes, _, _ = both_ways(Q, x, x)
        broken = np.abs(rows.excess(Ax, as_ray=True)) > SHARE * Ax_sizes
        bent = np.abs(Qx) > SHARE * Qx_sizes
        return both_ways(A, x, broken.astype(float))[3] + both_ways(Q, x, bent.astype(float))[3] > 0

    x = _without_noise(x - variables.excess(x, as_ray=True), in_broken_sums)
    return -problem.sense * problem.c * x


def _without_noise(ray: Vector, in_broken_sums: Callable[[Vector], Flags]) -> Vector:
    """Clears the ray's entries in each sum that it breaks, until it breaks none.

    An interior point has small entries where the ray has zeros. A true ray survives their loss.
    """
    for _ in range(MAX_ROUNDS):
        if not (cleared := in_broken_sums(ray)).any():
            return ray
        ray = np.where(cleared, 0.0, ray)
    return np.zeros(len(ray))
