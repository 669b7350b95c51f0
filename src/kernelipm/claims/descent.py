"""A local search for what the seeded points miss: a counterexample, or the inside of a narrow condition.

Sequential quadratic programming follows the edges of the conditions; random moves change n and the region.
Floats only steer: each point that comes out is built anew, in ball arithmetic, in the claim's own domain.
"""

import math
import random
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import sympy
from flint import arb, ctx

from kernelipm.claims.balls import BITS, Point
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.points import Points
from kernelipm.claims.positions import ALL_DIGITS, REACH, Placing, Positions

_STARTS = ((-0.5,), (0.5,), (-0.3, 0.3), (-0.1, -0.5))  # log v, for one or two distinct coordinates
_MOVES, _EVALUATIONS = 25, 50  # at random; and at most, in one phase of a search
_DIGITS = (2, 3, 4, 6, 9, 13, ALL_DIGITS)
_CLEARANCE = 1e-7  # from an edge, as the optimiser keeps a constraint only nearly
_WORST = 1e3  # stands for a room that could not be evaluated; a logarithm stays below it
_PER_START = 12  # points inside narrow conditions


class _Rooms(NamedTuple):
    """By how much the edges and the claim hold at some positions."""

    edges: list[float]
    claim: float

    @property
    def rank(self) -> tuple[float, float]:
        """Less is better: first come into the domain, and then break the claim."""
        return sum(max(-room, 0) for room in self.edges), self.claim


def _room(points: Points, relation: Relation, point: Point) -> float:
    """The least margin, as asinh(larger/unit) − asinh(smaller/unit).

    For sides far above the unit this is the logarithm of their ratio, so that the search neither depends on
    their scale nor settles where both vanish.
    """
    larger, smaller = (relation.left, relation.right)[:: -1 if relation.relation[0] == "<" else 1]
    constant = next((side for side in (smaller, larger) if side.is_number), None)
    unit = arb(1e-12) if constant is None else abs(points.balls(constant or sympy.S.One, point)).min(1)
    highs, lows = ([(x / unit).asinh() for x in points.everywhere(side, point)] for side in (larger, smaller))
    count = max(len(highs), len(lows))  # a scalar side stands beside each coordinate of the other
    rooms = [highs[k % len(highs)] - lows[k % len(lows)] for k in range(count)]
    if not all(room.is_finite() for room in rooms):
        return math.nan
    return min(0.0 if room.contains(0) else max(-_WORST, min(_WORST, float(room))) for room in rooms)


class _Stop(Exception):
    """A phase of the search has what it looks for, or has used its evaluations."""


class _Search:
    """From one start. Without a claim, it ends at the first point inside the edges."""

    def __init__(self, placing: Placing, claim: Relation | None, rng: random.Random) -> None:
        self._placing, self._claim, self._rng = placing, claim, rng
        self._known: dict[tuple[float, ...], _Rooms] = {}
        self._nowhere = _Rooms([-_WORST] * len(placing.edges), _WORST)
        self._best, self._rank = placing.start, (math.inf, math.inf)
        self._left = 0

    def run(self) -> Positions | None:
        """Slopes come first, as a witness with a small n is the easiest to check."""
        for phase in (self._follow_slopes, self._move_at_random, self._follow_slopes):
            self._left = _EVALUATIONS
            with suppress(_Stop):
                phase()
            if self._has_arrived:
                return self._best
        return None

    @property
    def _has_arrived(self) -> bool:
        return self._rank[0] == 0 and self._rank[1] < 0

    def _measured(self, positions: Positions) -> _Rooms:
        points = self._placing.points
        with ctx.workprec(BITS):
            if (point := self._placing.near(positions)) is None:
                return self._nowhere
            edges = [_room(points, edge, point) for edge in self._placing.edges]
            room = -1.0 if self._claim is None else _room(points, self._claim, point)
        return _Rooms([-_WORST if math.isnan(x) else x for x in edges], _WORST if math.isnan(room) else room)

    def _rooms(self, positions: Positions) -> _Rooms:
        if (key := tuple(positions.values())) not in self._known:
            if not self._left:
                raise _Stop
            self._left -= 1
            rooms = self._known[key] = self._measured(positions)
            if rooms.rank < self._rank:
                self._best, self._rank = positions, rooms.rank
            if self._has_arrived:
                raise _Stop
        return self._known[key]

    def _move_at_random(self) -> None:
        self._rooms(self._best)
        for move in range(_MOVES):
            spread = 10 ** self._rng.uniform(-1, 0.9)
            names = [self._rng.choice(list(self._best))] if move % 3 else list(self._best)
            self._rooms(_moved(self._best, names, spread, self._rng))

    def _follow_slopes(self) -> None:
        from scipy.optimize import minimize  # most claims are settled before its import would pay

        start = self._best
        if not (names := [name for name in start if name not in self._placing.whole]):
            return

        def rooms(values: Sequence[float]) -> _Rooms:
            if not all(map(math.isfinite, values)):
                raise _Stop
            return self._rooms(start | dict(zip(names, map(float, values), strict=True)))

        edges = {"type": "ineq", "fun": lambda values: [room - _CLEARANCE for room in rooms(values).edges]}
        with warnings.catch_warnings(action="ignore"):
            minimize(
                lambda values: rooms(values).claim,
                [start[name] for name in names],
                method="SLSQP",
                constraints=[edges] if self._placing.edges else [],
                options={"eps": 1e-7, "ftol": 1e-9},
            )


def _moved(positions: Positions, names: list[str], spread: float, rng: random.Random) -> Positions:
    steps = {name: rng.gauss(0, spread / 3 if name.startswith("v ") else spread) for name in names}
    return positions | {name: max(-REACH, min(REACH, positions[name] + steps[name])) for name in names}


def _placings(points: Points, relation: Relation, domain: Domain) -> Iterator[Placing]:
    for logarithms in _STARTS if domain.vectors else [()] * 3:
        if (placing := Placing(points, relation, domain, logarithms)).start:
            yield placing


def descents(points: Points, relation: Relation, domain: Domain) -> Iterator[Point]:
    """Points where the margin seems negative, each first with few digits."""
    rng = random.Random(points.seed)
    for placing in _placings(points, relation, domain):
        if positions := _Search(placing, relation, rng).run():
            yield from filter(None, (placing.inside(positions, digits) for digits in _DIGITS))


def inner_points(points: Points, relation: Relation, domain: Domain) -> Iterator[Point]:
    """For conditions that few seeded points meet: a way in from each start, and a random walk from there."""
    rng = random.Random(points.seed)
    for placing in _placings(points, relation, domain):
        positions = _Search(placing, None, rng).run() if placing.edges else None
        found, spread = 0, 0.5
        for _ in range(8 * _PER_START):
            if positions is None or found == _PER_START:
                break
            smooth = [name for name in positions if name not in placing.whole]
            trial = _moved(positions, smooth or list(positions), spread, rng)
            if point := placing.inside(trial, 6) or placing.inside(trial, ALL_DIGITS):
                positions, found = trial, found + 1
                yield point
            spread = min(2 * spread, 2.0) if point else spread / 2
