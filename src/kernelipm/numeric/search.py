"""A local search for what the seeded points miss: a counterexample, or the inside of a narrow condition.

Sequential quadratic programming follows the edges of the conditions; random moves change n and the region.
Floats only steer: each point that comes out is placed anew, and its conditions are checked in balls.
"""

import math
import random
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import arb

from kernelipm.numeric.draws import END, Draw
from kernelipm.numeric.placing import Layout
from kernelipm.numeric.sample import QUICK, Sample
from kernelipm.verify import ZERO, Fact

Positions = dict[str, float]

_STARTS = ((-0.5,), (0.5,), (-0.3, 0.3), (-0.1, -0.5))  # log v, for one or two distinct coordinates
_MOVES, _EVALUATIONS = 25, 50  # at random; and at most, in one phase of a search
_DIGITS = (1, 2, 3, 5, 8, 12, 16)
_REACH = 12.0  # of a position; there a variable is at its end
_CLEARANCE = 1e-7  # from an edge, as the optimiser keeps a constraint only nearly
_WORST = 1e3  # stands for a room that could not be evaluated; a logarithm stays below it
_PER_START = 12  # points inside narrow conditions


def counterexamples(layout: Layout, goal: Fact, seed: int) -> Iterator[Sample]:
    """Points of the domain at which the goal seems false, each first with few digits."""
    rng = random.Random(seed)
    for start in _starts(layout):
        inside = _Search(layout, start, None, rng).run()
        if inside and (positions := _Search(layout, inside, goal, rng).run()):
            yield from filter(None, (layout.point(_draw(positions, digits)) for digits in _DIGITS))


def inner_points(layout: Layout, seed: int) -> Iterator[Sample]:
    """For conditions that few seeded points meet: a way in from each start, and a random walk from there."""
    rng = random.Random(seed)
    for start in _starts(layout) if layout.edges else ():
        positions = _Search(layout, start, None, rng).run()
        found, spread = 0, 0.5
        for _ in range(8 * _PER_START):
            if positions is None or found == _PER_START:
                break
            trial = _moved(positions, _smooth(layout, positions) or list(positions), spread, rng)
            if sample := next(filter(None, (layout.point(_draw(trial, k)) for k in (2, 5, 12))), None):
                positions, found = trial, found + 1
                yield sample
            spread = min(2 * spread, 2.0) if sample else spread / 2


def _starts(layout: Layout) -> Iterator[Positions]:
    """All of log v has one "scale", so that a single move can cross a level of Ψ or δ."""
    centre = dict.fromkeys(layout.bounds, 0.0)
    if not layout.domain.vectors:
        yield from (dict.fromkeys(centre, x) for x in (0.0, -2.0, 2.0) if centre)
        return
    for logarithms in _STARTS:
        start = centre | {"v scale": 0.0, "d reach": 0.0}
        for k, logarithm in enumerate(logarithms):
            start |= {f"v {k}": logarithm, f"n {k}": 0.0, f"d {k}": 0.0}
        yield {name: x for name, x in start.items() if layout.has_directions or not name.startswith("d ")}


def _draw(positions: Positions, digits: int) -> Draw:
    scale = math.exp(min(positions.get("v scale", 0.0), _REACH))
    coordinates = sum(name.startswith("n ") for name in positions)
    at_ends = {
        name: math.copysign(END, x) for name, x in positions.items() if abs(x) >= _REACH and " " not in name
    }
    scaled = {f"v {k}": scale * positions[f"v {k}"] for k in range(coordinates)}
    return Draw(positions | at_ends | scaled, {}, coordinates, digits)


def _smooth(layout: Layout, positions: Positions) -> list[str]:
    """The other positions move a point only in jumps."""
    return [name for name in positions if name not in layout.whole and not name.startswith("n ")]


def _moved(positions: Positions, names: list[str], spread: float, rng: random.Random) -> Positions:
    steps = {name: rng.gauss(0, spread / 3 if name.startswith("v ") else spread) for name in names}
    return positions | {name: max(-_REACH, min(_REACH, positions[name] + steps[name])) for name in names}


def _room(each: Fact, sample: Sample) -> float:
    """The least margin, as asinh(left/unit) − asinh(right/unit); nan if that has no value.

    For sides far above the unit this is the logarithm of their ratio, so that the search neither depends on
    their scale nor settles where both vanish.
    """
    number = next((side for side in (each.right, each.left) if not side.names and not side.is_vector), None)
    unit = (
        arb(1e-12) if number is None else arb(1) if number is ZERO else abs(sample.ball(number)).min(arb(1))
    )
    rooms = []
    for index in sample.indices(each):
        left, right = (sample.value(side, index, precisions=QUICK) / unit for side in (each.left, each.right))
        rooms.append(left.asinh() - right.asinh())
    if not all(room.is_finite() for room in rooms):
        return math.nan
    return min(0.0 if room.contains(0) else max(-_WORST, min(_WORST, float(room))) for room in rooms)


class _Rooms(NamedTuple):
    """By how much the edges and the goal hold at some positions."""

    edges: list[float]
    goal: float

    @property
    def rank(self) -> tuple[float, float]:
        """Less is better: first come into the domain, and then break the goal."""
        return sum(max(-room, 0) for room in self.edges), self.goal


class _Stop(Exception):
    """A phase of the search has what it looks for, or has used its evaluations."""


class _Search:
    """From one start. Without a goal, it ends at the first point inside the edges."""

    def __init__(self, layout: Layout, start: Positions, goal: Fact | None, rng: random.Random) -> None:
        self._layout, self._goal, self._rng = layout, goal, rng
        self._known: dict[tuple[float, ...], _Rooms] = {}
        self._best, self._rank = start, (math.inf, math.inf)
        self._evaluations_left = 0

    def run(self) -> Positions | None:
        """Slopes come first, as a witness with a small n is the easiest to check."""
        long_steps, short_steps = (partial(self._follow_slopes, scale) for scale in (1.0, 0.1))
        for phase in (long_steps, self._move_at_random, short_steps):
            self._evaluations_left = _EVALUATIONS
            with suppress(_Stop):
                phase()
            if self._has_arrived:
                return self._best
        return None

    @property
    def _has_arrived(self) -> bool:
        return self._rank[0] == 0 and self._rank[1] < 0

    def _measured(self, positions: Positions) -> _Rooms:
        placed = self._layout.place(_draw(positions, _DIGITS[-1]))
        if placed is None:
            return _Rooms([-_WORST] * len(self._layout.edges), _WORST)
        edges = [_room(edge, placed[0]) for edge in self._layout.edges]
        room = -1.0 if self._goal is None else _room(self._goal, placed[0])
        return _Rooms([-_WORST if math.isnan(x) else x for x in edges], _WORST if math.isnan(room) else room)

    def _rooms(self, positions: Positions) -> _Rooms:
        if (key := tuple(positions.values())) not in self._known:
            if not self._evaluations_left:
                raise _Stop
            self._evaluations_left -= 1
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

    def _follow_slopes(self, scale: float) -> None:
        from scipy.optimize import minimize  # most claims are settled before its import would pay

        start = self._best
        if not (names := _smooth(self._layout, start)):
            return

        def rooms(values: Sequence[float]) -> _Rooms:
            if not all(map(math.isfinite, values)):
                raise _Stop
            return self._rooms(
                start | {name: start[name] + scale * float(x) for name, x in zip(names, values, strict=True)}
            )

        edges = {"type": "ineq", "fun": lambda values: [room - _CLEARANCE for room in rooms(values).edges]}
        with warnings.catch_warnings(action="ignore"):
            minimize(
                lambda values: rooms(values).goal,
                [0.0] * len(names),
                method="SLSQP",
                constraints=[edges] if self._layout.edges else [],
                options={"eps": 1e-7, "ftol": 1e-9},
            )
