"""From a draw to a point: each variable in turn gets a short value within its bounds."""

import math
from collections.abc import Sequence

from flint import arb, fmpq

from kernelipm.numeric.bounds import Bound, ordered_bounds, plain_bound, solved_bound
from kernelipm.numeric.draws import END, Draw, decimal
from kernelipm.numeric.evaluator import VALUELESS
from kernelipm.numeric.sample import PRECISIONS, Coordinate, Sample
from kernelipm.verify import (
    HANDICAP,
    ONE,
    PROBLEMS,
    ZERO,
    Domain,
    Fact,
    N,
    Term,
    build,
    constant,
    fact,
    parts,
    variable,
)

_MAX_DECADES = 1200  # of a value that is written as a decimal
# The position that stands for an end which is open or infinite.
_NEAR_END, _NEAR_END_OF_PARAMETER = math.log(10**6), math.log(100)
_MAX_LOG_REPEATS = math.log(10**7)


def has_values(each: Fact) -> bool:
    """Whether a point can tell anything about it."""
    return not any(part.op in (*VALUELESS, "condition") for part in parts(each.left, each.right))


def rounded(x: arb | fmpq, room: arb) -> Term | None:
    """The shortest decimal within `room` of x, unless that is out of reach."""
    if not (room > 0 and abs(room.log()) < _MAX_DECADES * math.log(10)):
        return None
    if isinstance(x, arb):
        if not (x.rad() < room / 4 and abs(x) < arb(10) ** _MAX_DECADES):
            return None
        x = x.mid().fmpq() if abs(x.mid()) > room / 4 else fmpq(0)
    unit = fmpq(10) ** math.ceil(float(room.log()) / math.log(10))
    coarse, fine = ((x / step + fmpq(1, 2)).floor() * step for step in (unit, unit / 10))
    return constant(coarse if abs(arb(coarse - x)) < room else fine)


class Layout:
    """A domain, as the order of its variables, their bounds, and the `conditions` that are left to check."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.kernel = domain.kernel if domain.scope.parameters is not None else None
        self._parameters = list(self.kernel.ranges) if self.kernel else []
        self.whole = {name for name in domain.ranges if _wholeness(name) & {*domain.facts}}
        facts = [each for each in dict.fromkeys(domain.hypotheses) if has_values(each)]
        self._early = set(self._parameters)
        self._class: Fact | None = None
        if domain.vectors:
            facts.append(fact(N, ">=", 1))
            self.whole.add("n")
            self._class = self._problem_class()
            self._early |= {"n", *(self._class.names if self._class else ())}
        self.conditions = [each for each in facts if each != self._class]
        self.bounds = ordered_bounds(list(domain.ranges), self.conditions, solved_bound, self._early)
        # lo ≤ x ≤ hi needs lo ≤ hi, which may bound an earlier variable.
        for own in reversed(self.bounds.values()):
            for implied in _between_ends(own):
                last = next((name for name in reversed(self.bounds) if name in implied.names), None)
                if last and last not in self._early and (bound := plain_bound(implied, last)):
                    self.bounds[last].append(bound)

    def _problem_class(self) -> Fact | None:
        if self.kernel is None:
            return None
        texts = [text for name, text in PROBLEMS.items() if name != HANDICAP or "kappa" in self.domain.ranges]
        return next((each for each in map(self.domain.fact, texts) if each in self.domain.facts), None)

    def place(self, draw: Draw) -> tuple[Sample, list[Fact]] | None:
        """A point, and the conditions that it does not meet by construction. None if a range is empty."""
        sample, met = Sample({}), set[Fact]()
        for name in self.bounds:
            if name in self._early and not self._assign(name, draw, sample, met):
                return None
        if self.domain.vectors:
            sample.coordinates += self._coordinates(draw, sample)
        for name in self.bounds:
            if name not in self._early and not self._assign(name, draw, sample, met):
                return None
        return sample, [each for each in self.conditions if each not in met]

    def _assign(self, name: str, draw: Draw, sample: Sample, met: set[Fact]) -> bool:
        bounds = self.bounds[name]
        chosen = next((bound for bound in bounds if bound.source.relation == "="), None)
        lo, hi = (_tightest(bounds, side, sample) for side in (1, -1))
        position, value = draw.positions[name], None
        if chosen is None:
            wish = self._wish(name, draw, sample)
            if wish and all(sample.holds(each) for each in _inside(wish, lo, hi)):
                value = wish
            elif lo and hi and not sample.holds(fact(hi.end, ">", lo.end)):
                chosen = lo  # which is a point only if the range is closed, and its ends are equal
            elif abs(position) == END and (end := hi if position > 0 else lo) and end.is_closed:
                chosen = end
            else:
                near_end = _NEAR_END_OF_PARAMETER if name in self._parameters else _NEAR_END
                position = math.copysign(near_end, position) if abs(position) == END else position
                value = _at_position(position, lo, hi, draw.tolerance, sample)
        value = chosen.end if chosen else value
        if value is None or not sample.value(value).is_finite():
            return False
        if name in self.whole:
            value = _whole_near(value, lo, hi, sample)
        elif chosen and chosen.is_closed and plain_bound(chosen.source, name):
            met.add(chosen.source)
        if value:
            sample.values[name] = value
        return value is not None

    def _wish(self, name: str, draw: Draw, sample: Sample) -> Term | None:
        if name == "n" and self.domain.vectors:
            return constant(sum(_repeats(draw)))
        wish = draw.wishes.get(name)
        if wish is None or wish.number is not None:
            return wish
        if not wish.names <= sample.values.keys():
            return None
        value = sample.value(wish)
        return rounded(value, value.min(abs(1 - value)) / 1000)

    def _coordinates(self, draw: Draw, sample: Sample) -> list[Coordinate]:
        n, repeats = sample.values["n"].integer, _repeats(draw)
        assert n is not None
        if sum(repeats) != n:
            repeats = [1] * (min(n, len(repeats)) - 1)
            repeats.append(n - len(repeats))
        v = []
        for k in range(len(repeats)):
            log_v = max(-50.0, min(50.0, draw.positions[f"v {k}"]))
            room = arb(log_v).exp() * draw.tolerance * min(1, abs(log_v) + 1e-9)
            v.append(self._wish(f"v {k}", draw, sample) or rounded(arb(log_v).exp(), room) or ONE)
        d_x = self._direction(v, repeats, draw, sample) if self._class else [ZERO] * len(v)
        return list(map(Coordinate, v, d_x, repeats))

    def _direction(self, v: list[Term], repeats: list[int], draw: Draw, sample: Sample) -> list[Term]:
        """With g = −ψ′(v) and a projection P, d_x = g/2 + r·(Pg − g/2) has ⟨d_x, d_s⟩ = (1 − r²)·δ².

        So r = 1 is a direction of a linear problem, and r = √(1 + 4κ) the worst one of a P*(κ) problem.
        """
        assert self.kernel and self._class
        g = [-build("psi", x, *self.kernel.parameters, order=1, kernel=self.kernel) for x in v]
        axis = _axis(v, [sample.value(x) for x in g], repeats, draw)
        square = sum(k * a * a for k, a in zip(repeats, axis, strict=True))
        weights = (k * a / (square or 1) for k, a in zip(repeats, axis, strict=True))
        length = build("+", *(constant(weight) * x for weight, x in zip(weights, g, strict=True)))
        projected = [constant(a) * length if a else ZERO for a in axis]
        r = ONE if self._class.right is ZERO else build("sqrt", 1 + 4 * variable("kappa"))
        if self._class.relation != "=" and draw.positions["reach"] < 0:
            r = r * decimal(max(0.0, 1 + draw.positions["reach"]), 2)
        if r is ONE:
            return projected
        return [x / 2 + r * (p - x / 2) for x, p in zip(g, projected, strict=True)]


def _wholeness(name: str) -> set[Fact]:
    x = variable(name)
    rounded_x = (build(op, x) for op in ("floor", "ceil"))
    return {each for y in rounded_x for each in (Fact(y, "=", x), Fact(x, "=", y))}


def _between_ends(bounds: Sequence[Bound]) -> list[Fact]:
    inequalities = [bound for bound in bounds if bound.source.is_inequality]
    lower, upper = ([bound for bound in inequalities if bound.slope.integer == side] for side in (1, -1))
    return [
        Fact(hi.end, ">=" if lo.is_closed and hi.is_closed else ">", lo.end) for lo in lower for hi in upper
    ]


def _tightest(bounds: Sequence[Bound], side: int, sample: Sample) -> Bound | None:
    """Of the lower bounds if `side` is 1, else of the upper ones."""
    own = [b for b in bounds if side * sample.value(b.slope) > 0 and sample.value(b.end).is_finite()]
    return max(own, key=lambda b: (side * sample.value(b.end).mid(), not b.is_closed), default=None)


def _inside(x: Term, lo: Bound | None, hi: Bound | None) -> list[Fact]:
    sides = ((lo, ">"), (hi, "<"))
    return [fact(x, sign + "=" if end.is_closed else sign, end.end) for end, sign in sides if end]


def _at_position(
    position: float, lo: Bound | None, hi: Bound | None, tolerance: float, sample: Sample
) -> Term:
    def short(x: arb) -> Term:
        return rounded(x, abs(x) * tolerance / 8) or ZERO

    position = max(-2400.0, min(2400.0, position))
    if lo and hi:
        distance = (hi.end - lo.end) * short(1 / (1 + arb(abs(position)).exp()))
        x = lo.end + distance if position <= 0 else hi.end - distance
    elif lo:
        # Beside a large end, a small offset would be no different from the end.
        distance = short(arb(position).exp() * abs(sample.value(lo.end)).max(arb(1)).mid())
        x = lo.end + distance
    elif hi:
        distance = short(arb(-position).exp() * abs(sample.value(hi.end)).max(arb(1)).mid())
        x = hi.end - distance
    else:
        x = distance = short(arb(position).sinh())
    room = abs(sample.value(distance)) * tolerance
    return rounded(sample.value(x, accuracy=100) if x.number is None else x.number, room) or x


def _whole_near(x: Term, lo: Bound | None, hi: Bound | None, sample: Sample) -> Term | None:
    value = sample.value(x, accuracy=100, precisions=PRECISIONS)
    if not (value.rad() < 1 and abs(value) < arb(10) ** _MAX_DECADES):
        return None
    middle = value.mid().fmpq() if abs(value) > 1e-9 else fmpq(0)
    candidates = map(
        constant, ((middle + fmpq(1, 2)).floor(), middle.ceil(), middle.floor(), middle.floor() + 1)
    )
    return next((k for k in candidates if all(sample.holds(each) for each in _inside(k, lo, hi))), None)


def _repeats(draw: Draw) -> list[int]:
    sizes = (min(abs(draw.positions[f"n {k}"]), _MAX_LOG_REPEATS) for k in range(draw.coordinates))
    return [round(math.exp(size)) for size in sizes]


def _axis(v: list[Term], g: list[arb], repeats: list[int], draw: Draw) -> list[fmpq]:
    """At positions 0, the projection on it takes the least coordinate furthest towards the boundary."""
    norm = sum((k * x * x for k, x in zip(repeats, g, strict=True)), arb(0)).sqrt()
    least = min(range(len(v)), key=lambda k: v[k].number)
    axis = []
    for k, x in enumerate(g):
        turn = draw.positions[f"axis {k}"] - (k == least)
        entry = (float(x / norm) if norm > 0 else 0.0) + turn / math.sqrt(repeats[k])
        axis.append(decimal(entry, 2) if abs(entry) > 1e-12 else fmpq(0))
    return axis
