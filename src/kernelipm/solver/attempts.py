"""The runs behind one solve without a start. Most problems take one."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from kernelipm.cones import Vector, Zero
from kernelipm.solver.answered import AnsweredPath
from kernelipm.solver.check import Check
from kernelipm.solver.complementarity import Complementarity, feasibility_problem
from kernelipm.solver.embedding import Embedding, InfeasiblePath, ShortEmbedding
from kernelipm.solver.fused import LinearEmbedding
from kernelipm.solver.path import Path, PathConclusion, acceptable
from kernelipm.solver.problem import Problem
from kernelipm.solver.standard import Answer
from kernelipm.solver.unreduced import Unreduced
from kernelipm.statuses import ANSWERS

FAR = 1e10  # an inequality with this much room at the origin is left out at first
NEARBY = 1e4  # once one is needed, so are those within this factor of it
_LOST_TO_ROUNDING = ("inaccurate", "numerical_failure", "stalled")
_LIMITS = ("iteration_limit", "time_limit")


@dataclass
class Attempts:
    eps: float
    presolve: bool
    follow: Callable[[Path], PathConclusion]
    admits_rank: Callable[[int], bool]
    has_reduced: bool = False  # whether presolve has changed the problem of some run

    def conclusion(self, problem: Problem) -> PathConclusion:
        """Presolve can worsen the scaling, so what it leaves in doubt is solved again without it."""
        if isinstance(problem, Complementarity):
            return self._complementarity(problem)
        first = self._with_follow_up_runs(problem)
        if not self.has_reduced or _is_firm(first) or first.status in _LIMITS:
            return first
        second = replace(self, presolve=False)._with_follow_up_runs(problem)
        if first.status in ANSWERS:
            return second if _is_firm(second) else first
        return second if second.status in (*ANSWERS, *_LIMITS) else first

    def _complementarity(self, problem: Complementarity) -> PathConclusion:
        """If the path that suits M finds no solution, an LP looks for a certificate that there is none.

        If there is no certificate either, the other paths are tried.
        """
        if self.presolve and problem.q.min() >= 0 and self.admits_rank(1):
            origin = Answer(np.zeros(len(problem.q)), np.empty(0), problem.q.copy())
            return self.follow(AnsweredPath(problem, "optimal", origin, self.eps))
        suited = ShortEmbedding if problem.is_monotone else InfeasiblePath
        others = [InfeasiblePath, Embedding] if problem.is_monotone else [Embedding]
        conclusion = self.follow(suited(Unreduced(problem), self.eps))
        if conclusion.status not in ("optimal", *_LIMITS):
            feasibility = self.conclusion(feasibility_problem(problem))
            if feasibility.status == "primal_infeasible":
                y = feasibility.answer.y
                return feasibility._replace(answer=Answer(np.zeros(len(y)), y, -(problem.M.T @ y)))
        for path in others:
            if conclusion.status not in ("optimal", *_LIMITS):
                conclusion = self.follow(path(Unreduced(problem), self.eps))
        if conclusion.status == "dual_infeasible":  # a ray of the QP is no answer to this problem
            conclusion = conclusion._replace(status="inaccurate", warnings=())
        if conclusion.status == "optimal" or problem.is_monotone:
            return conclusion
        warning = "M is not monotone, so a solution may have been missed"
        return conclusion._replace(warnings=(*conclusion.warnings, warning))

    def _with_follow_up_runs(self, problem: Problem) -> PathConclusion:
        """An improving ray means `dual_infeasible` only if no certificate shows that there is no point.

        Where an LP or a QP gets no answer, the two questions are asked apart. They have no Q, under
        which a ray appears only as fast as √μ falls.
        """
        conclusion = self._nearest_bounds_first(problem)
        is_open = conclusion.status in _LOST_TO_ROUNDING and (problem.Q.nnz or problem.is_polyhedral)
        if conclusion.status != "dual_infeasible" and not is_open:
            return conclusion
        aimless = problem.replaced(c=np.zeros(len(problem.c)), Q=sparse.csr_array(problem.Q.shape))
        feasibility = self._nearest_bounds_first(aimless)
        if feasibility.status == "primal_infeasible":
            return feasibility
        if is_open:
            ray = self._one_run(_rays(problem))
            if ray.status != "dual_infeasible":
                return conclusion
            conclusion = ray._replace(answer=ray.answer._replace(y=ray.answer.y[: len(problem.b)]))
        if feasibility.status == "optimal":
            return conclusion
        doubt = (
            f"there is an improving ray, but the search for a feasible point ended with {feasibility.status}"
        )
        return conclusion._replace(
            warnings=(*conclusion.warnings, f"{doubt}: the problem is unbounded or infeasible")
        )

    def _nearest_bounds_first(self, problem: Problem) -> PathConclusion:
        """Leaves out the bounds beyond FAR, since one of 1e16 and one of 4 have no common scale.

        An optimum that respects them anyway solves the whole problem. Otherwise the nearest are brought back.
        """
        reach = FAR
        while (relaxation := _relaxation(problem, reach)) is not None:
            relaxed, nearest = relaxation
            conclusion = self._one_run(relaxed)
            if conclusion.status in ("primal_infeasible", *_LIMITS):
                return conclusion
            error = Check(problem).optimality(conclusion.answer).error
            if conclusion.status == "optimal" and error <= acceptable(self.eps):
                return conclusion
            reach = NEARBY * nearest
        return self._one_run(problem)

    def _one_run(self, problem: Problem) -> PathConclusion:
        return self.follow(self._presolved_path(problem) or self._embedding(Unreduced(problem)))

    def _presolved_path(self, problem: Problem) -> Path | None:
        if not self.presolve:
            return None
        from kernelipm.solver.presolve import presolved  # runs from a start do without it

        reduction = presolved(problem)
        path = (
            AnsweredPath(problem, *reduction.claim, self.eps)
            if reduction.claim
            else self._embedding(reduction)
        )
        refuted = isinstance(path, AnsweredPath) and not path.passes
        if refuted or not self.admits_rank(path.cone.rank):
            return None
        self.has_reduced |= reduction.problem is not problem
        return path

    def _embedding(self, reduction: Unreduced) -> Embedding:
        return (LinearEmbedding if reduction.problem.is_polyhedral else Embedding)(reduction, self.eps)


def _is_firm(conclusion: PathConclusion) -> bool:
    return conclusion.status in ANSWERS and not conclusion.warnings


def _rays(problem: Problem) -> Problem:
    """The linear objective on the directions that keep every constraint and have Qx = 0."""
    sizes = abs(problem.Q).sum(axis=1)
    flat = sparse.diags_array(1 / sizes[sizes > 0]) @ problem.Q[sizes > 0] if problem.Q.nnz else problem.Q[:0]
    A = sparse.vstack([problem.A, flat])
    rays = Problem(
        problem.c,
        A,
        np.zeros(A.shape[0]),
        problem.cones,
        row_cones=[*problem.row_cones, Zero(flat.shape[0])],
        maximize=problem.maximize,
    )
    lower, upper = (np.r_[side, np.zeros(flat.shape[0])] for side in problem.row_domains.recession_bounds)
    variables = problem.variable_domains.with_bounds(*problem.variable_domains.recession_bounds)
    return rays.replaced(variable_domains=variables, row_domains=rays.row_domains.with_bounds(lower, upper))


def _relaxation(problem: Problem, reach: float) -> tuple[Problem, float] | None:
    """The problem without the bounds beyond `reach`, and the nearest of them. None if it has none."""
    variables, rows = problem.variable_domains, problem.row_domains
    limits = np.abs(np.concatenate([*variables.bounds, *rows.bounds, problem.b]))
    if not ((limits >= reach / 2) & (limits < np.inf)).any():
        return None
    sizes = np.ones(len(problem.b))
    np.maximum.at(sizes, np.arange(len(sizes)).repeat(np.diff(problem.A.indptr)), np.abs(problem.A.data))
    nearest, relaxed = np.inf, []
    for domains, offset, unit in ((variables, 0.0, 1.0), (rows, problem.b, sizes)):
        lower, upper = domains.bounds
        sides: list[Vector] = []
        for bound, sign in ((lower, -1.0), (upper, 1.0)):
            room = sign * (bound + offset) / unit
            far = (room >= reach) & (lower < upper)
            nearest = min(nearest, room[far].min(initial=np.inf))
            sides.append(np.where(far, sign * np.inf, bound))
        relaxed.append(domains.with_bounds(*sides))
    if nearest == np.inf:
        return None
    return problem.replaced(variable_domains=relaxed[0], row_domains=relaxed[1]), nearest
