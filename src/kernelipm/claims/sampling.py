"""A relation at seeded points: how often it holds, and a certified witness if it fails."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from flint import arb, ctx
from mpmath import mp

from kernelipm.claims.balls import BITS, Point
from kernelipm.claims.domain import Relation
from kernelipm.claims.points import Points, holds
from kernelipm.claims.records import Trial
from kernelipm.claims.terms import COORDINATES, DS, DX, N, V, coordinates_in

SENSES = {"positive": ">", "nonnegative": ">=", "nonzero": "!="}
_TIE = 1e-20  # sides that Arb cannot tell apart count as equal if both are known this well
_EXACT_DIGITS = 35
_WITNESSES = 4  # among which the shortest is chosen


@dataclass
class Sample:
    count: int = 0
    unknown: int = 0  # points where a side could not be enclosed
    witness: Trial | None = None
    gap: dict[str, object] | None = None  # a point of the domain where a side is undefined


def number(x: arb) -> str | object:
    """A short decimal as its text, and anything else as an mpmath number."""
    mantissa, _, exponent = x.mid().str(_EXACT_DIGITS, radius=False).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    if len(mantissa) < _EXACT_DIGITS - 4:
        return mantissa + (f"e{int(exponent)}" if exponent else "")
    with mp.workprec(BITS):
        return mp.mpf(x.mid())


def _named(point: Point, relation: Relation) -> dict[str, object]:
    named: dict[str, object] = {x.name: number(value) for x, value in point.values.items()}
    if point.blocks:
        named |= {f"{x.name}_i": named.pop(x.name) for x in COORDINATES if x.name in named}
        named[N.name] = sum(block.repeats for block in point.blocks)
        for k, x in enumerate(COORDINATES):
            if x == V or relation.parts.has(DX, DS):
                named[x.name] = [number(block.coordinates[k]) for block in point.blocks]
        named["repeats"] = [block.repeats for block in point.blocks]
    return named


def is_defined(points: Points, relation: Relation, point: Point) -> bool | None:
    for need in relation.requirements:
        for value in points.everywhere(need.expr, point):
            if not (found := holds(value, SENSES[need.kind])):
                return found
    return True


def _at(points: Points, relation: Relation, point: Point) -> tuple[bool | None, arb, arb]:
    left, right = points.balls(relation.left, point), points.balls(relation.right, point)
    if not (left.is_finite() and right.is_finite()):
        return None, left, right
    found = holds(right - left if relation.relation[0] == "<" else left - right, relation.sense)
    if found is None and relation.sense in (">", "!="):  # the terms that cancel may hide an exact zero
        found = holds(points.balls(relation.margin, point), relation.sense)
    elif found is None and (left - right).rad() < _TIE * (1 + abs(left)):
        found = True
    return found, left, right


def sample(points: Points, relation: Relation, drawn: Iterable[Point], witnesses: int = _WITNESSES) -> Sample:
    result, violations = Sample(), []
    vector = coordinates_in(sympy.Tuple(relation.left, relation.right))
    for point in drawn:
        with ctx.workprec(BITS):
            if not (defined := is_defined(points, relation, point)):
                if defined is False and result.gap is None:
                    result.gap = _named(point, relation)
                result.unknown += defined is None
                continue
            places = [point.at(block) for block in point.blocks] if vector and point.blocks else [point]
            found = [(place, *_at(points, relation, place)) for place in places]
            result.count += all(verdict for _, verdict, _, _ in found)
            violations += [
                Trial(_named(place, relation), number(left), number(right), certified=True)
                for place, verdict, left, right in found
                if verdict is False
            ]
        if len(violations) >= witnesses:
            break
    result.witness = min(violations, key=lambda trial: len(str(trial.point)), default=None)
    return result
