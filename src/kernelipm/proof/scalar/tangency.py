"""A margin that comes very close to 0 at a minimum, where boxes would have to be tiny."""

from collections.abc import Iterator
from itertools import pairwise, product

from flint import arb, fmpq

from kernelipm.numeric import Sample
from kernelipm.proof.boxes.atoms import simplest
from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.formulas import size_of, variables_in_order
from kernelipm.proof.scalar.sketches import Sketch
from kernelipm.proof.steps import cut, rises
from kernelipm.verify import Interval, Statement, Term, constant, derivative, substitute, variable

_OCTAVES = 12  # of the distance from an end, on either side of 1
_BISECTIONS = 48
_REACHES = (
    fmpq(1, 4),
    fmpq(1, 16),
    fmpq(1, 64),
)  # of the convex part, as a share of the distance to the nearer end
_WORTHWHILE = 1000  # work for each part of the margin, of which the scan takes a small share
# The minimum over the value at that reach. Below the first, it is likely to be 0.
_TIGHT, _CLOSE = 1e-13, 0.02


def near_minimum(statement: Statement, budget: WorkBudget) -> Iterator[Sketch]:
    """Around the minimum, f is least at one end of the other variable's range, if there is one.

    There f is convex. So it rises to both sides of a bracket of the minimum, which is one tiny box.
    """
    names, f = variables_in_order(statement), statement.goal.margin
    if budget.left < _WORTHWHILE * size_of(f):
        return
    if len(names) > 2 or any(
        end.number is None for name in names[:1] for end in statement.domain.ranges[name].ends
    ):
        return
    x, own = names[0], statement.domain.known.enclosure(variable(names[0]))
    faces: list[tuple[Term, Sketch | None]] = [(f, None)]
    for y in names[1:]:
        first, last, *_ = statement.domain.ranges[y]
        ends = [(side, end) for side, end in (("lo", first), ("hi", last)) if end and not end.names]
        faces = [(substitute(f, {y: end}), _rising(y, side)) for side, end in ends]
    for g, to_face in faces:
        for (a, b), share in product(_minima(derivative(g, x), x, own, budget), _REACHES):
            reach = share * min(abs(a - end) for end in (own.lo, own.hi, 0) if end is not None and end != a)
            lo, hi = simplest(a - reach, a - reach * 3 / 4), simplest(b + reach * 3 / 4, b + reach)
            if _TIGHT < _value(g, x, a) / _value(g, x, lo).min(_value(g, x, hi)) < _CLOSE:
                falling, rising = (
                    Sketch(_rising(x, side).step, [None, _rising(x, side)]) for side in ("hi", "lo")
                )
                near = Sketch(cut(x, a), [falling, Sketch(cut(x, b), [None, rising])])
                near = Sketch(to_face.step, [near]) if to_face else near
                yield Sketch(cut(x, lo), [None, Sketch(cut(x, hi), [near, None])])


def _rising(name: str, end: str) -> Sketch:
    return Sketch(rises(name, end, strict_end=True))


def _value(term: Term, name: str, at: fmpq) -> arb:
    return Sample({name: constant(at)}).value(term)


def _minima(slope: Term, name: str, own: Interval, budget: WorkBudget) -> Iterator[tuple[fmpq, fmpq]]:
    """Narrow brackets, at whose left end the slope is negative and at whose right end it is positive."""
    if own.lo is None:
        return
    distances = [fmpq(3 if k % 2 else 2, 2) * fmpq(2) ** (k // 2) for k in range(-2 * _OCTAVES, 2 * _OCTAVES)]
    grid = [own.lo + (d if own.hi is None else (own.hi - own.lo) * d / (1 + d)) for d in distances]
    budget.spend(len(grid) * size_of(slope) // 2)
    for (a, left), (b, right) in pairwise((at, _value(slope, name, at)) for at in grid):
        if left < 0 < right:
            budget.spend(_BISECTIONS * size_of(slope) // 2)
            for _ in range(_BISECTIONS):
                middle = (a + b) / 2
                a, b = (middle, b) if _value(slope, name, middle) < 0 else (a, middle)
            yield a - (b - a), b + (b - a)
