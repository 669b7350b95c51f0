"""A point with exact values, and what can be seen there."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from flint import arb, ctx

from kernelipm.numeric.evaluator import SOME_SHARE, UNDEFINED, Evaluator, is_negligible
from kernelipm.numeric.evaluator import Coordinate as Coordinate
from kernelipm.numeric.second_opinion import MpmathInterval
from kernelipm.verify import ZERO, Domain, Fact, Point, Range, Term, parts, substitute, variable

# Nearly everything is settled at the first precision. The others are for terms that cancel.
PRECISIONS = (128, 512, 4096)
QUICK, CAREFUL = PRECISIONS[:1], PRECISIONS[:2]
_MPMATH_BITS, _ENOUGH_BITS = 240, 44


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

    @property
    def is_exact(self) -> bool:
        """Not if a value is a root that has no formula."""
        return SOME_SHARE not in parts(*self.values.values())

    @property
    def size(self) -> int:
        """Less is easier to check by hand."""
        terms = [*self.values.values(), *(each.v for each in self.coordinates)]
        return sum(20 * x.size if x.number is None else 2 + x.number.height_bits() for x in terms)

    def indices(self, of: Term | Fact) -> range:
        """Of the distinct coordinates; a number has one."""
        return range(len(self.coordinates) if of.is_vector else 1)

    def ball(self, term: Term, index: int = 0, bits: int = PRECISIONS[0], number: Any = arb) -> Any:
        if (bits, number) not in self._evaluators:
            self._evaluators[bits, number] = Evaluator(self.values, self.coordinates, number)
        with ctx.workprec(bits):
            return self._evaluators[bits, number].of(term, index)

    def _enough(self, precisions: Sequence[int]) -> Sequence[int]:
        """Beside 1, a value like exp(−5000) is lost even at the highest of the usual precisions."""
        if precisions[-1] != PRECISIONS[-1]:
            return precisions
        values = (abs(self.ball(variable(name))) for name in self.values)
        is_tiny = any(0 < x < arb(2) ** -(PRECISIONS[-1] // 4) for x in values)
        return (*precisions, 4 * PRECISIONS[-1]) if is_tiny else precisions

    def value(
        self, term: Term, index: int = 0, accuracy: int = 30, precisions: Sequence[int] = CAREFUL
    ) -> arb:
        """To so many bits, if one of the precisions gives them."""
        for bits in self._enough(precisions):
            value = self.ball(term, index, bits)
            if value is UNDEFINED or (value.is_finite() and value.rel_accuracy_bits() >= accuracy):
                break
        return value

    def holds(self, each: Fact, index: int = 0, precisions: Sequence[int] = CAREFUL) -> bool | None:
        """False also if a side is undefined. Sides that differ by rounding errors alone count as equal,
        unless that would make the fact false: then, as whenever the balls do not tell, the answer is None.
        """
        if has_integral(each.margin):  # more digits cost much, and help only where many have cancelled
            sides = (self.ball(side, index) for side in (each.left, each.right))
            is_known = all(x.rel_accuracy_bits() > _ENOUGH_BITS or x.rad() < 2**-_ENOUGH_BITS for x in sides)
            precisions = QUICK if is_known else precisions[:2]
        precisions = self._enough(precisions)
        margin = self.value(each.margin, index, 1, precisions)
        found = meets(margin, each.relation)
        if found is None and each.relation in (">=", "=") and margin.is_finite():
            size = 1 + abs(self.ball(each.left, index, precisions[-1]).mid())
            with ctx.workprec(precisions[-1]):
                return is_negligible(margin / size) or None
        return found

    def holds_throughout(self, each: Fact, precisions: Sequence[int] = CAREFUL) -> bool | None:
        """At every coordinate."""
        found = [self.holds(each, index, precisions) for index in self.indices(each)]
        return False if False in found else None if None in found else True

    def holds_in_mpmath(self, each: Fact) -> bool | None:
        """A second opinion, at 50 digits or more. It has none on vectors, integrals, ρ and ϱ."""
        if each.left.has_vectors or each.right.has_vectors or self.coordinates:
            return None
        return meets(self.ball(each.margin, bits=_MPMATH_BITS, number=MpmathInterval), each.relation)

    def listed(self, term: Term, index: int = 0) -> Term:
        """With the coordinates put in, and each sum over them written out."""
        if not term.has_vectors:
            return term
        v, d_x, repeats = zip(*self.coordinates, strict=True)
        vectors = {"v": v, "d_x": d_x, "repeats": repeats}
        point = Point(
            Domain({"n": Range()}, vectors=True), {}, vectors, Domain(dict.fromkeys(self.values, Range()))
        )
        return point.at(Fact(term, "=", ZERO), index).left

    def exact(self, term: Term, index: int = 0) -> Term:
        """With the values put in too, so that it has no variables."""
        term = self.listed(term, index)
        return substitute(term, {name: self.exact(self.values[name]) for name in term.names})


@lru_cache(maxsize=4096)
def has_integral(term: Term) -> bool:
    """Also as the value of ψ or of ϱ."""
    kernels = {x.kernel for x in parts(term) if x.op in ("psi", "varrho", "on_cone") and x.order == 0}
    formulas = (kernel.formula(0, variable("t"), kernel.parameters) for kernel in kernels)
    return any(part.op == "integral" for part in parts(term, *formulas))


def meets(margin: Any, relation: str) -> bool | None:
    """Whether the margin stands in the relation to 0; None if its ball does not tell."""
    if margin is UNDEFINED:
        return False
    if not margin.is_finite():
        return None
    if margin.is_zero():
        return relation in (">=", "=")
    if margin > 0:
        return relation != "="
    return relation == "!=" if margin < 0 else None
