"""Ways to reduce a goal to easier ones. A route guesses freely: a wrong guess only costs time."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.scalar.algebra_routes import AlgebraRoutes
from kernelipm.proof.scalar.angles import by_angle
from kernelipm.proof.scalar.calculus_routes import CalculusRoutes
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.sketches import Sketch
from kernelipm.verify import (
    Rejected,
    Statement,
)


def routes_for(statement: Statement, guide: Guide, budget: WorkBudget) -> Iterator[Sketch]:
    """For a goal with variables, whose sides are evidently defined. The likeliest come first."""
    calculus, algebra = CalculusRoutes(statement, guide, budget), AlgebraRoutes(statement, guide, budget)
    routes: list[Callable[[], Iterator[Sketch]]]
    if statement.goal.relation == "=":
        routes = [calculus.by_opening, calculus.by_rising, calculus.by_cutting]
    else:
        routes = [
            partial(by_angle, statement, guide),
            calculus.by_opening,
            algebra.by_weights,
            algebra.by_barrier_term,
            algebra.by_conjugate,
            calculus.by_rising,
            calculus.by_cutting,
            calculus.by_substitution,
            algebra.by_factors,
            algebra.by_logarithms,
            calculus.near_tight_end,
        ]
    for route in routes:
        with suppress(Rejected):  # a guess may have no derivative, or be too long
            yield from route()
