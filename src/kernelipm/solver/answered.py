"""The path of a problem that presolve has answered. It has rank 1, and ends where it starts."""

import numpy as np

from kernelipm.cones import Orthant, Vector
from kernelipm.deadline import mind_deadline
from kernelipm.solver.check import UNMEASURED, Check
from kernelipm.solver.newton import Iterate, NewtonDirection
from kernelipm.solver.path import Path, PathConclusion, Progress
from kernelipm.solver.problem import Problem
from kernelipm.solver.rays import is_doubtful
from kernelipm.solver.standard import Answer
from kernelipm.solver.termination import LOOSEST_CERTIFICATE
from kernelipm.statuses import Status

MARGIN = 1e-8  # a certificate with less than this share of its terms may come from the data's rounding


class AnsweredPath(Path):
    def __init__(self, problem: Problem, status: Status, answer: Answer, eps: float) -> None:
        self.cone = Orthant(1)
        self.start = Iterate(self.cone, np.ones(1), np.ones(1))
        check, measures = Check(problem), UNMEASURED
        if status == "optimal":
            measures = check.optimality(answer)
            self.passes = measures.error <= eps
        else:
            error = check.primal_infeasibility if status == "primal_infeasible" else check.dual_infeasibility
            is_exact = error(answer, MARGIN) <= LOOSEST_CERTIFICATE
            self.passes = is_exact and not is_doubtful(problem, status, answer)
        self._conclusion = PathConclusion(
            status, answer, measures, abs(measures.objective - measures.dual_objective)
        )

    def direction(self, point: Iterate, target: Vector) -> NewtonDirection:
        raise AssertionError("the path is finished")

    def finished(self, point: Iterate, mu: float) -> bool:
        mind_deadline()
        return True

    def answer(self, point: Iterate) -> Answer:
        return self._conclusion.answer

    def conclusion(self, point: Iterate, stop: Status | None) -> PathConclusion:
        return self._conclusion._replace(status=stop) if stop else self._conclusion

    def progress(self, point: Iterate) -> Progress:
        measures = self._conclusion.measures
        return Progress(measures.objective, measures.primal_residual, measures.dual_residual)
