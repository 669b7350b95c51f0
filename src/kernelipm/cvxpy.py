"""The solver for models written in CVXPY: `problem.solve(solver=KernelIPM(), kernel="cai2014")`."""

import inspect
import warnings
from importlib.metadata import version
from typing import Any, ClassVar, NamedTuple

import numpy as np
from scipy import sparse

from kernelipm.cones import Box, Domain, Orthant, SecondOrder, Symmetric, Vector, Zero, consecutive
from kernelipm.errors import InputError
from kernelipm.solver import Log, Problem, Result, solve
from kernelipm.spelling import suggestion

try:
    from cvxpy import settings
    from cvxpy.constraints import SOC, SvecPSD
    from cvxpy.error import SolverError
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
    from cvxpy.utilities.psd_utils import TriangleKind
except ImportError as error:
    raise ImportError("kernelipm.cvxpy needs CVXPY 1.9 or later, which the extra `cvxpy` installs") from error

__all__ = ["KernelIPM"]

# A start would be in the variables of CVXPY's rewritten problem, and `method` is a keyword of CVXPY's own.
_OPTIONS = sorted(inspect.signature(solve).parameters.keys() - {"problem", "start", "strict", "method"})
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "primal_infeasible": settings.INFEASIBLE,
    "dual_infeasible": settings.UNBOUNDED,
    "iteration_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
}
NEARLY_OPTIMAL = 1e-4  # a run that breaks off with residuals and gap below this is `optimal_inaccurate`


class _Outcome(NamedTuple):
    """The solver's result, with its status, x and y as CVXPY takes them."""

    result: Result
    status: str
    x: Vector
    y: Vector


class KernelIPM(ConicSolver):
    """Linear, quadratic, second-order and semidefinite problems. Keywords go to `kernelipm.solve`."""

    SUPPORTED_CONSTRAINTS: ClassVar[list[type]] = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, SvecPSD]
    BOUNDED_VARIABLES = True
    # The lower triangle by columns is the upper one by rows, as `Symmetric` packs it.
    PSD_TRIANGLE_KIND = TriangleKind.LOWER
    PSD_SQRT2_SCALING = True

    def name(self) -> str:
        return "KERNELIPM"

    def import_solver(self) -> None:
        """This module has imported it."""

    def cite(self, data: dict[str, Any]) -> str:
        return f"@misc{{kernelipm, title = {{kernelipm}}, note = {{Version {version('kernelipm')}}}}}"

    def supports_quad_obj(self) -> bool:
        return True

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        data["n_ineq"] = data[self.DIMS].nonneg  # as CVXPY's solvers for QPs report it
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: object = None,
    ) -> _Outcome:
        options = _checked(solver_opts)
        if verbose:
            options.setdefault("observer", Log())
        form = _Form(data)
        result = solve(form.problem, **options)
        for warning in result.warnings:
            warnings.warn(f"kernelipm: {warning}", stacklevel=2)
        return _Outcome(result, _status(result, form.problem), *form.restored(result))

    def invert(self, solution: _Outcome, inverse_data: Any) -> Solution:
        result, status, x, y = solution
        statistics = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations,
            settings.EXTRA_STATS: result,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        multipliers = get_dual_values(y, extract_dual_value, constraints)
        if status in settings.SOLUTION_PRESENT:
            value = result.objective + inverse_data[settings.OFFSET]
            return Solution(status, value, {inverse_data[self.VAR_ID]: x}, multipliers, statistics)
        # The multipliers of an infeasible problem are its Farkas certificate.
        return failure_solution(status, statistics, multipliers if status == settings.INFEASIBLE else None)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    options = {name: value for name, value in given.items() if name != "use_quad_obj"}  # CVXPY has used it
    for name in options:
        if name not in _OPTIONS:
            raise InputError(f"KernelIPM has no option {name!r}; {suggestion(name, _OPTIONS)}")
    return options


def _status(result: Result, problem: Problem) -> str:
    if result.status == "dual_infeasible" and result.warnings != problem.warnings:
        return settings.UNBOUNDED_INACCURATE  # the solver has doubts about its ray
    if result.status in _STATUSES:
        return _STATUSES[result.status]
    errors = result.primal_residual, result.dual_residual, result.relative_gap
    if all(error <= NEARLY_OPTIMAL for error in errors):
        return settings.OPTIMAL_INACCURATE
    raise SolverError(f"kernelipm has no answer: it ended as {result.status} after {result.iterations} steps")


class _Form:
    """CVXPY's problem, min cᵀx + xᵀPx/2 with b − Ax in cones, as a `Problem`.

    CVXPY states X ⪰ 0 as rows that each hold one entry of X. Left so, the Schur complement would have a row
    for each entry. Such rows z = −Ax become the variables instead, and their multipliers are then part of s.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        A, b, dims = sparse.csr_array(-data[settings.A]), -data[settings.B], data[ConicSolver.DIMS]
        A.eliminate_zeros()
        m, n = A.shape
        lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
        lower = np.full(n, -np.inf) if lower is None else lower
        upper = np.full(n, np.inf) if upper is None else upper
        is_free = (lower == -np.inf) & (upper == np.inf)

        cones: list[Domain] = [Zero(dims.zero), Box(np.zeros(dims.nonneg), np.inf)]
        cones += [SecondOrder(dim) if dim > 1 else Orthant(1) for dim in dims.soc]
        cones += [Symmetric(order) for order in dims.psd]
        row_cones: list[Domain] = []
        variable_cones: list[Domain] = []
        self._is_moved = np.zeros(m, dtype=bool)
        for cone, rows in zip(cones, consecutive(cone.dim for cone in cones), strict=True):
            if isinstance(cone, Symmetric) and not b[rows].any() and _lists_variables(A[rows], is_free):
                variable_cones.append(cone)
                self._is_moved[rows], is_free[A[rows].indices] = True, False
            else:
                row_cones.append(cone)

        # x = Tz, where z has the entries of the moved rows, and then the other variables.
        moved, kept = A[self._is_moved], ~self._is_moved
        others = np.setdiff1d(np.arange(n), moved.indices)
        scales, places = np.r_[1 / moved.data, np.ones(len(others))], np.r_[moved.indices, others]
        self._T = T = sparse.csr_array((scales, (places, np.arange(n))), shape=(n, n))
        self.problem = Problem(
            T.T @ data[settings.C],
            A[kept] @ T,
            b[kept],
            [*variable_cones, Box(lower[others], upper[others])],
            Q=T.T @ data[settings.P] @ T if settings.P in data else None,
            row_cones=row_cones,
        )

    def restored(self, result: Result) -> tuple[Vector, Vector]:
        """CVXPY's x, and the multipliers of all its rows."""
        y = np.empty(len(self._is_moved))
        y[self._is_moved], y[~self._is_moved] = result.s[: self._is_moved.sum()], result.y
        return self._T @ result.x, y


def _lists_variables(rows: sparse.csr_array, is_free: np.ndarray) -> bool:
    """Whether each row is a multiple of a free variable of its own."""
    columns = rows.indices
    one_each = (np.diff(rows.indptr) == 1).all()
    return bool(one_each and is_free[columns].all() and len(np.unique(columns)) == len(columns))
