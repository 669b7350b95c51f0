"""A point with exact values, and what can be seen there."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import arb, ctx

from kernelipm.numeric.evaluator import UNDEFINED, Evaluator, is_negligible
from kernelipm.numeric.evaluator import Coordinate as Coordinate
from kernelipm.verify import Fact, Term

# Nearly everything is settled at the first precision. The others are for terms that cancel.
PRECISIONS = (128, 512, 4096)
QUICK, CAREFUL = PRECISIONS[:1], PRECISIONS[:2]


class Sample:
    """A variable's value is a number, or a term in the variables before it and the vectors, as at an end.

    With vectors, n is among the `values`, and is the sum of the repeats of the `coordinates`.
    """

    def __init__(self, values: Mapping[str, Term], coordinates: Sequence[Coordinate] = ()) -> None:
        self.values, self.coordinates = dict(values), list(coordinates)
        self._evaluators: dict[tuple[int, Any], Evaluator] = {}

    @property
    def key(self) -> tuple[Any, ...]:
        return frozenset(self.values.items()), *self.coordinates

    def indices(self, of: Term | Fact) -> range:
        """Of the distinct coordinates; a number has one."""
        return range(len(self.coordinates) if of.is_vector else 1)

    def ball(self, term: Term, index: int = 0, bits: int = PRECISIONS[0], number: Any = arb) -> Any:
        if (bits, number) not in self._evaluators:
            self._evaluators[bits, number] = Evaluator(self.values, self.coordinates, number)
        with ctx.workprec(bits):
            return self._evaluators[bits, number].of(term, index)

    def value(
        self, term: Term, index: int = 0, accuracy: int = 30, precisions: Sequence[int] = CAREFUL
    ) -> arb:
        """To so many bits, if one of the precisions gives them."""
        for bits in precisions:
            value = self.ball(term, index, bits)
            if value is UNDEFINED or (value.is_finite() and value.rel_accuracy_bits() >= accuracy):
                break
        return value

    def holds(self, each: Fact, index: int = 0, precisions: Sequence[int] = CAREFUL) -> bool | None:
        """False also if a side is undefined. Sides that differ by rounding errors alone count as equal,
        unless that would make the fact false: then, as whenever the balls do not tell, the answer is None.
        """
        margin = self.value(each.margin, index, 1, precisions)
        found = meets(margin, each.relation)
        if found is None and each.relation in (">=", "=") and margin.is_finite():
            size = 1 + abs(self.ball(each.left, index, precisions[-1]).mid())
            with ctx.workprec(precisions[-1]):
                return is_negligible(margin / size) or None
        return found


def meets(margin: Any, relation: str) -> bool | None:
    """Whether the margin stands in the relation to 0; None if its ball does not tell."""
    if margin is UNDEFINED:
        return False
    if margin.is_zero():
        return relation in (">=", "=")
    if margin > 0:
        return relation != "="
    return relation == "!=" if margin < 0 else None
