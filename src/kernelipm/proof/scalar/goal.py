"""A goal as the routes see it."""

from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.formulas import variables_in_order
from kernelipm.proof.scalar.guide import Guide
from kernelipm.verify import (
    Rejected,
    Statement,
    Term,
    fact,
)


class Goal:
    """Its sides are evidently defined. f is its margin."""

    def __init__(self, statement: Statement, guide: Guide, budget: WorkBudget) -> None:
        self._statement, self._guide, self._budget = statement, guide, budget
        self._domain, self._f = statement.domain, statement.goal.margin
        self._relation = statement.goal.relation
        self._names = variables_in_order(statement)
        used = {name for own in self._domain.ranges.values() for name in own.names}
        # These can move through their range while the others stand still.
        self._free = [name for name in self._names if name not in used]

    def _seems(self, f: Term, relation: str) -> bool:
        return self._guide.seems(fact(f, relation), self._domain)

    def _signed(self, f: Term) -> tuple[Term, int]:
        """±f that seems ≥ 0, and that sign."""
        side = self._guide.sign(f, self._domain)
        if not side:
            raise Rejected("a factor changes its sign")
        return f if side > 0 else -f, side
