"""A problem to run a method on, and the way back to the one that was asked."""

from kernelipm.solver.problem import Problem
from kernelipm.solver.standard import Answer
from kernelipm.statuses import Status


class Unreduced:
    """Without presolve, `problem` is the `original`.

    In the subclass `Presolved` it is the smaller one, or `claim` holds an answer that awaits the check.
    """

    claim: tuple[Status, Answer] | None = None

    def __init__(self, original: Problem) -> None:
        self.original = self.problem = original

    def restored(self, answer: Answer, as_ray: bool = False) -> Answer:
        return answer
