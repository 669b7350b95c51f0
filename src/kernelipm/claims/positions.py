"""Points of a domain as smooth functions of real numbers, their positions, so that a search can move them."""

import math
from dataclasses import replace
from functools import partial

import sympy
from flint import arb

from kernelipm.claims.balls import Block, Point
from kernelipm.claims.domain import REALS, Domain, Relation
from kernelipm.claims.points import Points
from kernelipm.claims.terms import DELTA, DS, DX, PSI, VMIN, N, Opaque, V

Positions = dict[str, float]

REACH = 12.0  # of a position, on a logarithmic scale; there a variable is at its end, if that is closed
ALL_DIGITS = 25
_LARGEST_LOGARITHM = {True: 7, False: 230}  # of a coordinate, with and without the kernel's functions


def _decimal(x: arb, digits: int) -> arb:
    return arb(x.mid().str(digits, radius=False))


def _edges(domain: Domain) -> list[Relation]:
    """The inequalities that a point may miss. The positions see to all other ranges."""
    edges = [condition for condition in domain.conditions if condition.sense in (">", ">=")]
    for x, bounds in domain.over:
        if x in domain.linked and x != N:
            is_given = bounds.lower == 0 and x in (V, VMIN, PSI, DELTA)
            if not (bounds.lower.is_infinite or is_given):
                edges.append(Relation(x, ">=", bounds.lower))
            if not bounds.upper.is_infinite:
                edges.append(Relation(x, "<=", bounds.upper))
    return edges


class Placing:
    """v has as many distinct coordinates as `logarithms`, which are where log v starts.

    A variable has one position. Coordinate k has three: log v = exp(scale)·"v k"; "n k" is the logarithm of
    its repeats; and "d k" turns the direction. One scale for all lets a single move cross a level of Ψ or δ.
    """

    def __init__(
        self, points: Points, relation: Relation, domain: Domain, logarithms: tuple[float, ...]
    ) -> None:
        self.points, self._domain, self._blocks = points, domain, range(len(logarithms))
        self.edges = _edges(domain)
        self._wider = replace(
            domain,
            over=tuple((x, REALS if x in domain.linked and x != N else b) for x, b in domain.over),
            conditions=tuple(condition for condition in domain.conditions if condition not in self.edges),
        )
        ends = (end for _, bounds in domain.over for end in (bounds.lower, bounds.upper))
        used = sympy.Tuple(relation.parts, *ends, *(x.parts for x in (*domain.conditions, *self.edges)))
        self._has_direction, self._has_kernel = used.has(DX, DS), used.has(Opaque, PSI, DELTA, DX, DS)

        self.start = {x.name: 0.0 for x in domain.ranges if x not in domain.linked}
        self.whole = {x.name for x in domain.integers}  # positions that move a point only in jumps
        if domain.vectors:
            self.start["v scale"] = 0.0
            for k, logarithm in enumerate(logarithms):
                self.start |= {f"v {k}": logarithm, f"n {k}": 0.0}
                self.whole.add(f"n {k}")
            if self._has_direction and len(logarithms) > 1:
                self.start |= {f"d {k}": -1.0 if k == 0 else 0.0 for k in self._blocks}
            if self._has_direction and points.quadratic:
                self.start["d share"] = 0.0

    def near(self, positions: Positions) -> Point | None:
        """A point that may be beyond an edge."""
        return self._point(self._wider, positions, ALL_DIGITS)

    def inside(self, positions: Positions, digits: int) -> Point | None:
        """A point of the domain, with values of so many digits."""
        return self._point(self._domain, positions, digits)

    def _point(self, domain: Domain, positions: Positions, digits: int) -> Point | None:
        value, vector = partial(self._value, positions, digits), partial(self._vector, positions, digits)
        return self.points.built(domain, value, vector)

    def _value(self, positions: Positions, digits: int, x: sympy.Symbol, point: Point) -> arb | None:
        bounds = self._domain.ranges[x]
        is_steep = x in self._domain.parameters and bounds.upper.is_infinite
        position = max(-REACH, min(REACH / 3 if is_steep else REACH, positions[x.name]))
        is_line = bounds.lower.is_infinite and bounds.upper.is_infinite
        offset = arb(math.sinh(position) if is_line else math.exp(position))
        share = arb(1 / (1 + math.exp(-position)))
        lower, upper = (self.points.balls(end, point) for end in (bounds.lower, bounds.upper))
        if abs(position) == REACH or x in self._domain.integers or not lower < upper:
            return self.points.between(x, self._domain, point, int(position / REACH), offset, share)
        if bounds.lower.is_infinite:
            value = offset if is_line else upper - offset
        else:
            value = lower + (offset if bounds.upper.is_infinite else (upper - lower) * share)
        value = _decimal(value, digits)
        return value if lower < value < upper else None

    def _repeats(self, positions: Positions) -> list[int]:
        """The last coordinate makes up for what the range of n asks."""
        *others, last = (round(math.exp(min(abs(positions[f"n {k}"]), 14))) for k in self._blocks)
        bounds = self._domain.ranges[N]
        least = int(sympy.ceiling(bounds.lower) if bounds.lower_closed else sympy.floor(bounds.lower) + 1)
        return [*others, max(last, least - sum(others))]

    def _vector(self, positions: Positions, digits: int, point: Point) -> list[Block]:
        scale, largest = math.exp(min(positions["v scale"], REACH)), _LARGEST_LOGARITHM[self._has_kernel]
        logarithms = (max(-3 * largest, min(largest, scale * positions[f"v {k}"])) for k in self._blocks)
        v, repeats = [_decimal(arb(x).exp(), digits) for x in logarithms], self._repeats(positions)
        if not self._has_direction:
            return [Block(k, (x, arb.nan(), arb.nan())) for x, k in zip(v, repeats, strict=True)]
        # With g = −ψ′(v) and a unit vector u, the projection of g on g/‖g‖ + u is d_x = (g + ‖g‖·u)/2.
        g = self.points.slopes(v, point)
        length = sum((k * x * x for x, k in zip(g, repeats, strict=True)), arb(0)).sqrt()
        turn = [positions.get(f"d {k}", 0.0) for k in self._blocks]
        u = [x / (math.hypot(*turn) or 1) / math.sqrt(k) for x, k in zip(turn, repeats, strict=True)]
        axis = [(x / length + y).mid() if length > 0 else arb(1) for x, y in zip(g, u, strict=True)]
        share = math.cos(positions.get("d share", 0.0)) ** 2
        return self.points.split(list(zip(v, repeats, strict=True)), g, axis, share)
