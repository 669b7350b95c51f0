"""A linear complementarity problem."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from kernelipm.cones import Orthant, Vector
from kernelipm.errors import InputError
from kernelipm.solver.arrays import as_matrix, as_vector
from kernelipm.solver.convexity import is_semidefinite
from kernelipm.solver.problem import Problem

ROUNDING = 1e-13  # of M's largest entry; in M + Mᵀ, a skew part cancels only that far


class Complementarity(Problem):
    """Find x ≥ 0 with s = Mx + q ≥ 0 and xᵀs = 0. M may be dense or sparse.

    These are the optimality conditions of a QP without rows, whose Q is M and whose c is q. The solver
    treats it as that QP, except that M need be neither symmetric nor semidefinite.
    """

    def __init__(self, M: Any, q: ArrayLike, *, name: str = "") -> None:
        super().__init__(as_vector(q, "q"), name=name)
        n = len(self.c)
        if M is None:
            raise InputError("M is missing")
        self.Q = as_matrix(M, f"M, with {n} entries in q,", (n, n))

    def __repr__(self) -> str:
        return f"<Complementarity {self.name!r}: {len(self.c)} variables, {self.Q.nnz} nonzeros>"

    @property
    def M(self) -> sparse.csr_array:
        return self.Q

    @property
    def q(self) -> Vector:
        return self.c

    @cached_property
    def is_monotone(self) -> bool:
        """Whether xᵀMx ≥ 0 for all x, up to rounding. That is P*(0)."""
        noise = ROUNDING * np.abs(self.M.data).max(initial=0.0)
        return is_semidefinite(sparse.csr_array(self.M / 2 + self.M.T / 2), noise)

    @cached_property
    def _has_convex_objective(self) -> bool:
        return not (self.M != self.M.T).nnz and self.is_monotone

    def objective(self, x: Vector) -> float:
        """xᵀs, which is 0 at a solution."""
        return float(x @ (self.M @ x + self.q))


def feasibility_problem(problem: Complementarity) -> Problem:
    """x ≥ 0 and Mx + q ≥ 0 as an LP. Scaling q and M's columns to size 1 changes no certificate y.

    It minimises the sum of x, which would otherwise run off along a ray and cost the certificate its digits.
    """
    M, q = problem.M, problem.q
    sizes = abs(M).max(axis=0).toarray().ravel()
    scaled = M @ sparse.diags_array(1 / np.where(sizes > 0, sizes, 1.0))
    return Problem(np.ones(len(q)), scaled, -q / (np.abs(q).max() or 1.0), row_cones=Orthant(len(q)))


def is_unsymmetric(problem: Problem) -> bool:
    """Whether Newton's system lacks the symmetry, or the signs, on which the LDLᵀ factorisation relies."""
    return isinstance(problem, Complementarity) and not problem._has_convex_objective
