"""From a statement's ranges to charts: boxes with rational ends, whose tails lie at x = 0."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from flint import fmpq

from kernelipm.proof.boxes.bisection import Bisection
from kernelipm.proof.boxes.tower import AtomTower, Expansion
from kernelipm.proof.budget import Attempt, DeadEnd, WorkBudget
from kernelipm.proof.formulas import has, variables_in_order
from kernelipm.proof.quotients import dense_size
from kernelipm.proof.steps import cut
from kernelipm.verify import (
    ZERO,
    Fact,
    Interval,
    Quotient,
    Range,
    Rejected,
    Statement,
    Step,
    Term,
    constant,
    premises,
    substitute,
    variable,
)

Suspect = Callable[[Mapping[str, Term]], None]

_TAIL = fmpq(1, 8)
_MANY_TERMS = 4  # of a series
_LARGE = 5000  # dense coefficients; remainders multiply their number
_DELAY, _MAX_DELAY = 5000, 50_000  # work before the next way to cover a chart is started
_HALF = fmpq(1, 2)


class Chart(NamedTuple):
    """`images` gives each variable, as it was at first, in the statement's. The main variable comes first."""

    statement: Statement
    images: Mapping[str, Term]
    layer: bool = False

    def after(self, step: Step) -> list["Chart"]:
        """The parts that a rule for ranges leaves."""
        moved = {
            name: premises(self.statement.but(Fact(image, "=", ZERO)), step)
            for name, image in self.images.items()
        }
        return [
            Chart(statement, {name: parts[position].goal.left for name, parts in moved.items()}, self.layer)
            for position, statement in enumerate(premises(self.statement, step))
        ]

    def range(self, name: str) -> Range:
        return self.statement.domain.ranges[name]

    @property
    def sides(self) -> dict[str, Interval]:
        ranges = {name: self.range(name) for name in self.images}
        return {
            name: Interval(x.lo and x.lo.number, x.hi and x.hi.number, *x[2:]) for name, x in ranges.items()
        }


Cover = Callable[[Chart], Attempt]


class Charts:
    """`lemma` proves a side condition, or raises DeadEnd. `suspect` is shown each likely counterexample."""

    def __init__(self, budget: WorkBudget, lemma: Callable[[Statement], Step], suspect: Suspect) -> None:
        self._budget, self._lemma, self._suspect = budget, lemma, suspect

    def prove(self, statement: Statement) -> Attempt:
        return self._in_pieces(
            Chart(statement, {name: variable(name) for name in variables_in_order(statement)})
        )

    def _by(self, chart: Chart, step: Step, *covers: Cover) -> Attempt:
        """With a way to cover each part. The parts beyond those are side conditions."""
        found, charts = [], chart.after(step)
        for cover, part in zip(covers, charts, strict=False):
            found.append((yield from cover(part)))
        return {**step, "parts": [*found, *(self._lemma(part.statement) for part in charts[len(covers) :])]}

    def _by_all(self, chart: Chart, steps: Sequence[Step], cover: Cover) -> Attempt:
        if not steps:
            return cover(chart)
        return self._by(chart, steps[0], lambda part: self._by_all(part, steps[1:], cover))

    def _in_pieces(self, chart: Chart) -> Attempt:
        """The main variable's range is cut at ±1, and 0 is set apart."""
        for name, own in chart.sides.items():
            if own.lo is not None and own.lo == own.hi:  # a cut has left one value
                others = {other: image for other, image in chart.images.items() if other != name}
                return self._by(
                    chart._replace(images=others), {"rule": "unit", "variable": name}, self._in_pieces
                )
        step = _first_cut(chart, next(iter(chart.images))) if chart.images else None
        if step:
            return self._by(chart, step, self._in_pieces, self._in_pieces)
        return self._charted(chart, list(chart.images))

    def _charted(self, chart: Chart, waiting: list[str]) -> Attempt:
        """Gives each range rational ends. One that is not the main one starts at 0, which shows signs."""
        if not waiting:
            return self._signed(chart, 0) if chart.statement.goal.relation == "=" else self._covered(chart)
        name, is_main = waiting[0], len(waiting) == len(chart.images)
        lo, hi, *_ = chart.range(name)
        known = chart.statement.domain.known
        if hi and (not lo or (is_main and known.enclosure(hi).has_sign(-1, strict=False))):
            return self._by(chart, {"rule": "negate", "variable": name}, lambda x: self._charted(x, waiting))
        is_rational = all(end.number is not None for end in (lo, hi) if end)
        if is_main and lo and not hi and known.enclosure(lo).has_sign(1):
            rules = ["invert"] if is_rational else ["scale", "invert"]
        elif is_rational:
            rules = ["shift"] if lo and lo.number and not is_main else []
        elif lo and not hi and lo.names and not has(lo, "+") and known.enclosure(lo).has_sign(1):
            rules = ["scale", "shift"]  # a logarithm of x > y is simpler in x/y than in x − y
        else:
            rules = ["unit" if hi else "shift"]
        steps = [{"rule": rule, "variable": name} for rule in rules]
        return self._by_all(chart, steps, lambda part: self._charted(part, waiting[1:]))

    def _covered(self, chart: Chart) -> Attempt:
        """Also in other coordinates, if some variables beside the main one range from 0 to ∞."""
        covers = []
        (x, own), *others = chart.sides.items() if chart.images else [("", Interval())]
        unbounded = [name for name, side in others if side.lo == 0 and side.hi is None]
        if unbounded and own.hi == 1 and own.lo is not None and own.lo < _HALF:
            for chosen in dict.fromkeys([*((name,) for name in reversed(unbounded)), tuple(unbounded)]):
                covers.append(self._by(chart, cut(x, _HALF), self._plain, partial(self._magnified, chosen)))
        if len(unbounded) == 2:  # their ratio can be halved in the two parts in which one is the lesser
            order = {"rule": "order", "variable": unbounded[0], "other": unbounded[1]}
            covers.append(self._by(chart, order, self._plain, self._plain))
        return self._plain(chart, covers)

    def _magnified(self, large: Sequence[str], chart: Chart) -> Attempt:
        """Covers 1/2 ≤ x ≤ 1 by x = 1 − u and y = c/u: a large exponent y acts within 1/y of x = 1."""
        x = next(iter(chart.images))
        if chart.range(x).hi_closed:
            return self._by(chart, cut(x, fmpq(1), "above"), partial(self._magnified, large), self._in_pieces)
        steps = [{"rule": "negate", "variable": x}, {"rule": "shift", "variable": x}]
        steps += [{"rule": "scale", "variable": y, "by": f"1/{x}"} for y in large]
        return self._by_all(chart._replace(layer=True), steps, lambda near: self._signed(near, 1))

    def _plain(self, chart: Chart, covers: Sequence[Attempt] = ()) -> Attempt:
        """With one Taylor term at x = 0, with none, and with the tail apart; in a race with the `covers`."""
        attempts, size = [], 0
        with suppress(Rejected):  # remainders may make the polynomials too large
            tower, f = self._read(chart, 1)
            attempts, size = [self._sign_in(chart, tower, f)], dense_size(Quotient(f.num))
        if not attempts:
            attempts = [self._signed(chart, 0)]
        elif tower.could_expand:
            attempts.insert(int(size < _LARGE), self._signed(chart, 0, leaves_tail=True))
            attempts.append(self._tail_apart(chart))
        return (yield from self._budget.race([*attempts, *covers], _DELAY + min(3 * size, _MAX_DELAY)))

    def _tail_apart(self, chart: Chart) -> Attempt:
        def near(tail: Chart) -> Attempt:
            return self._budget.race((self._signed(tail, terms) for terms in (1, _MANY_TERMS)), _DELAY)

        x, own = next(iter(chart.sides.items()))
        return self._by(chart, cut(x, _TAIL * (own.hi or 1)), near, lambda rest: self._signed(rest, 0))

    def _read(self, chart: Chart, terms: int) -> tuple[AtomTower, Quotient]:
        tower = AtomTower(chart.statement, chart.sides, Expansion(terms, chart.layer), self._budget)
        return tower, tower.value(chart.statement.goal.margin)

    def _signed(self, chart: Chart, terms: int, leaves_tail: bool = False) -> Attempt:
        return (yield from self._sign_in(chart, *self._read(chart, terms), leaves_tail))

    def _sign_in(self, chart: Chart, tower: AtomTower, f: Quotient, leaves_tail: bool = False) -> Attempt:
        def suspect(coordinates: Sequence[fmpq]) -> None:
            point = dict(zip(chart.images, map(constant, coordinates), strict=True))
            self._suspect({name: substitute(image, point) for name, image in chart.images.items()})

        step = {"rule": "algebra", "variables": list(chart.images), "bits": tower.bits, "steps": tower.steps}
        relation = chart.statement.goal.relation
        if relation != "=":
            return step | {
                "sign": (yield from Bisection(tower, suspect, leaves_tail).positive(f, relation == ">"))
            }
        if not tower.equal(f, f - f):
            raise DeadEnd("the two sides differ")
        return step


def _first_cut(chart: Chart, name: str) -> Step | None:
    own, known = chart.range(name), chart.statement.domain.known
    lo, hi = (known.enclosure(end) if end else Interval() for end in (own.lo, own.hi))

    def is_inside(at: int) -> bool:
        is_above = own.lo is None or (lo.hi is not None and lo.hi < at)
        return is_above and (own.hi is None or (hi.lo is not None and hi.lo > at))

    if own.lo is ZERO and own.lo_closed:
        return cut(name, fmpq(0), "below")
    if is_inside(0) or (own.hi is ZERO and own.hi_closed):
        return cut(name, fmpq(0), "above")
    return next((cut(name, fmpq(at)) for at in (1, -1) if is_inside(at)), None)
