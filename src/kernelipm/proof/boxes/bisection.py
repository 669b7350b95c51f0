"""The sign of a quotient on a box: by its factors, by halving the box, and by dominance in the tails."""

import itertools
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from flint import fmpq

from kernelipm.proof.boxes.atoms import Atoms, Cell, is_bounded, middle, octave
from kernelipm.proof.boxes.bernstein import COEFFICIENTS, Bernstein
from kernelipm.proof.boxes.dominance import Dominance
from kernelipm.proof.budget import Attempt, DeadEnd
from kernelipm.proof.quotients import Poly, coefficients, factored
from kernelipm.verify import Empty, Interval, Quotient, Step

_HEAD_START = 2  # halvings by which one side may be ahead of another
_NARROW = 4  # leading bits that the ends of an atom share, from which on it is not halved
_SHORT_TAIL = fmpq(1, 16)


class _Factor(NamedTuple):
    form: Bernstein
    strict: bool

    def is_plain_on(self, cell: Cell) -> bool:
        try:
            return self.form.sign(cell.enclosure, self.strict) == 1
        except Empty:
            return True


class Bisection:
    """`suspect` is told the points at which the sign may fail. With `leaves_tail`, x near 0 is given up."""

    def __init__(
        self,
        frame: Atoms,
        suspect: Callable[[Sequence[fmpq]], None] = lambda _: None,
        leaves_tail: bool = False,
    ) -> None:
        self._frame, self._suspect, self._leaves_tail = frame, suspect, leaves_tail

    def positive(self, f: Quotient, strict: bool) -> Attempt:
        """The proof of f > 0, or of f ≥ 0, on the whole box."""
        frame = self._frame
        frame.budget.spend(10 + len(f.num))
        constant, factors = factored(frame.simplified(f))
        needed = [position for position, (_, k) in enumerate(factors) if k % 2 or k < 0 or strict]
        signs = {position: frame.likely_sign(factors[position][0], frame.whole) for position in needed}
        for position, sign in signs.items():
            constant *= (sign or 1) ** abs(factors[position][1])
        if constant < 0 and (unsure := [i for i in needed if not signs[i] and factors[i][1] % 2]):
            signs[unsure[0]], constant = -1, -constant
        if constant < 0 or (strict and constant == 0):
            self._suspect(frame.whole.centre)
            raise DeadEnd("the sign is wrong at the centre")
        factors = [(poly * (signs.get(position) or 1), k) for position, (poly, k) in enumerate(factors)]
        proofs = {}
        for position in sorted(needed, key=lambda position: len(factors[position][0])):
            poly, k = factors[position]
            proofs[position] = yield from self._bisect(
                _Factor(Bernstein(poly, frame.budget), strict or k < 0)
            )
        listed = [[str(constant), 1], *([frame.text(poly), k] for poly, k in factors)]
        return {"rule": "product", "factors": listed, "parts": [COEFFICIENTS, *map(proofs.get, needed)]}

    def _bisect(self, factor: _Factor) -> Attempt:
        """Breadth first. Each box that waits has its place in the proof."""
        frame, proof = self._frame, dict[str, Any]()
        waiting = deque([(frame.whole, proof)])
        for count in itertools.count():
            if not waiting:
                return proof
            yield
            cell, place = waiting.popleft()
            frame.budget.spend(20)
            if closed := self._closed(factor, cell, count):
                place.update(closed)
                continue
            index, halves, unsettled = self._split(factor, cell)
            parts = [{} if half in unsettled else COEFFICIENTS for half in halves]
            at = str(halves[0].bounds[-1][1].hi)
            place.update({"rule": "split", "of": frame.name(index), "at": at, "parts": parts})
            waiting += [(half, part) for half, part in zip(halves, parts, strict=True) if not part]

    def _closed(self, factor: _Factor, cell: Cell, count: int) -> Step | None:
        if factor.is_plain_on(cell):
            return COEFFICIENTS
        self._look_for_failure(factor, cell, count)
        with suppress(Empty):
            return Dominance(cell).proof(factor.form.poly, factor.strict) if cell.sides else None
        return None

    def _split(self, factor: _Factor, cell: Cell) -> tuple[int, list[Cell], list[Cell]]:
        """In the least halved choice, unless one not far ahead settles a half at once; and what is left."""
        choices = sorted(self._choices(factor, cell), key=lambda index: cell.splits.get(index, 0))
        if not choices or (
            self._leaves_tail and cell.sides[0].lo == 0 and (cell.sides[0].hi or 1) < _SHORT_TAIL
        ):
            raise DeadEnd("halving is of no use")
        fair = cell.splits.get(choices[0], 0) + _HEAD_START
        for index in choices if len(choices) > 1 else ():
            if cell.splits.get(index, 0) <= fair:
                halves = cell.halves(index)
                unsettled = [half for half in halves if not factor.is_plain_on(half)]
                if len(unsettled) < 2:
                    return index, halves, unsettled
        halves = cell.halves(choices[0])
        return choices[0], halves, halves

    def _choices(self, factor: _Factor, cell: Cell) -> list[int]:
        """Variables that do not enter only linearly, and atoms that an unbounded variable keeps wide."""
        frame, degrees = self._frame, factor.form.degrees
        atoms = [index for index in degrees if index >= frame.dimension]
        if any(index not in frame.atoms for index in atoms):  # an integral
            return []
        inner = frame.variables_of(atoms)
        unbounded = {index for index, side in enumerate(cell.sides) if not is_bounded(side)}
        variables = [
            index
            for index, side in enumerate(cell.sides)
            if index in inner or degrees.get(index, 0) > (0 if index == 0 or side == Interval() else 1)
        ]
        wide = [index for index in atoms if frame.variables_of([index]) & unbounded]
        return variables + [index for index in wide if _is_wide(cell.enclosure(index))]

    def _look_for_failure(self, factor: _Factor, cell: Cell, count: int) -> None:
        """At the centre, and at one corner of the other variables; the bits of `count` take each in turn."""
        corner = [
            *cell.centre[:1],
            *(_near_end(side, count >> bit & 1) for bit, side in enumerate(cell.sides[1:])),
        ]
        for point in [cell.centre, corner] if corner != cell.centre else [corner]:
            value = self._frame.estimate(factor.form.poly, point)
            if value < 0 or (factor.strict and value.is_finite() and not value > 0):
                self._suspect(point)
            if value < 0:
                self._suspect_root(factor.form.poly, factor.form.degrees, point)
            if value < 0 or (factor.strict and value.is_zero()):
                raise DeadEnd("a factor changes its sign")

    def _suspect_root(self, poly: Poly, degrees: dict[int, int], point: Sequence[fmpq]) -> None:
        """A factor that changes sign under an even power leaves only its root as a counterexample."""
        if list(degrees.values()) == [1] and (index := min(degrees)) < len(point):
            constant, slope = (sum(c.coeffs(), fmpq(0)) for c in coefficients(poly, index))
            self._suspect([*point[:index], fmpq(-constant) / slope, *point[index + 1 :]])


def _is_wide(x: Interval) -> bool:
    return not is_bounded(x) or (x.lo < x.hi and octave(max(-x.lo, x.hi) / (x.hi - x.lo)) < _NARROW)


def _near_end(side: Interval, upper: int) -> fmpq:
    end, closed = (side.hi, side.hi_closed) if upper else (side.lo, side.lo_closed)
    centre = middle(side)
    if end is None:
        return centre + (abs(centre) + 1) * (100 if upper else -100)
    return end if closed else end + (centre - end) / 2**40
