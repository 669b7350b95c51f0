"""Kernel-function interior-point methods for linear, convex quadratic and symmetric-cone problems."""

from kernelipm.solver.arrays import as_vector as as_vector
from kernelipm.solver.arrays import require_sound_indices as require_sound_indices
from kernelipm.solver.blocks import BlockRun, default_steps
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.driver import LEAST_THETA, METHODS, solve
from kernelipm.solver.log import Log as Log
from kernelipm.solver.problem import Problem
from kernelipm.solver.result import Event, Record, Result
from kernelipm.solver.steps import STEP_RULES, Line
from kernelipm.solver.steps import StepRule as StepRule
from kernelipm.solver.steps import chosen_rule as chosen_rule

__all__ = [
    "LEAST_THETA",
    "METHODS",
    "STEP_RULES",
    "BlockRun",
    "Complementarity",
    "Event",
    "Line",
    "Problem",
    "Record",
    "Result",
    "default_steps",
    "solve",
]
