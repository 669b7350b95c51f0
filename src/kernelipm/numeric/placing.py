"""From a draw to a point: each variable in turn gets a short value within its bounds."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from flint import arb, ctx, fmpq

from kernelipm.numeric.bounds import RangeEnd, between_ends, ordered_bounds, plain_bound, solved_bound
from kernelipm.numeric.decimals import rounded
from kernelipm.numeric.draws import END, Draw
from kernelipm.numeric.equations import roots
from kernelipm.numeric.evaluator import SOME_SHARE, VALUELESS
from kernelipm.numeric.sample import PRECISIONS, Sample
from kernelipm.numeric.vectors import coordinates, directed, problem_class
from kernelipm.verify import ZERO, Domain, Fact, N, Term, build, constant, fact, parts, variable

# The position that stands for an end which is open or infinite.
_NEAR_END, _NEAR_END_OF_PARAMETER = math.log(10**6), math.log(100)
_MAX_POSITION = 2400.0
# For a root without a formula: where to look for a change of sign, and the steps from there.
_GRID = (-30.0, -9.0, -3.0, -1.0, 0.1, 1.0, 3.0, 9.0, 30.0)
_BISECTIONS = 70
_MAX_WHOLE = 10**30


def has_values(each: Fact) -> bool:
    """Whether a point can tell anything about it."""
    return not any(part.op in (*VALUELESS, "condition") for part in parts(each.left, each.right))


class Layout:
    """A domain, as the order of its variables and their `bounds`. `edges` are the other inequalities."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.kernel = domain.kernel if domain.scope.parameters is not None else None
        self._parameters = list(self.kernel.ranges) if self.kernel else []
        self.whole = {name for name in domain.ranges if not _wholeness(name).isdisjoint(domain.facts)}
        self._class = problem_class(domain)
        self.has_directions = self._class is not None
        self.conditions = [x for x in dict.fromkeys(domain.hypotheses) if has_values(x) and x != self._class]
        self._before_vectors = set(self._parameters)
        if domain.vectors:
            self.conditions.append(fact(N, ">=", 1))
            self.whole.add("n")
            self._before_vectors |= {"n", *(self._class.names if self._class else ())}

        self.bounds = ordered_bounds(list(domain.ranges), self.conditions, solved_bound, self._before_vectors)
        self._add_implied_bounds()
        self._equations = self._settled_by_equations()
        kept = {bound.source for own in self.bounds.values() for bound in own}
        self.edges = [each for each in self.conditions if each.is_inequality and each not in kept]

    def _last_of(self, each: Fact) -> str | None:
        return next((name for name in reversed(self.bounds) if name in each.names), None)

    def _add_implied_bounds(self) -> None:
        """So that a variable's value leaves room for the later ones."""
        for own in reversed(self.bounds.values()):
            for implied in between_ends(own):
                last = self._last_of(implied)
                if last and not implied.margin.has_vectors and (bound := solved_bound(implied, last)):
                    self.bounds[last].append(bound)

    def _settled_by_equations(self) -> dict[str, Fact]:
        """Each equation settles the last of its variables, or else a coordinate of v."""
        settled: dict[str, Fact] = {}
        for each in self.conditions:
            last = self._last_of(each)
            if last and each.relation == "=" and not each.is_vector and each not in _wholeness(last):
                is_of_vector = last in self._before_vectors and each.margin.has_vectors
                settled.setdefault("v" if is_of_vector else last, each)
        return settled

    @property
    def is_discrete(self) -> bool:
        """Whether it may rightly have only a few points."""
        return not self.domain.vectors and self.bounds.keys() <= {*self.whole, *self._equations}

    def point(self, draw: Draw, shared: dict[object, Sample] | None = None) -> Sample | None:
        """If it is in the domain. An equal point among the `shared` ones is taken instead, for its values."""
        if (placed := self.place(draw)) is None:
            return None
        sample, unchecked = placed
        if shared is not None:
            sample = shared.setdefault(sample.key, sample)
        return sample if all(map(sample.holds_throughout, unchecked)) else None

    def place(self, draw: Draw) -> tuple[Sample, list[Fact]] | None:
        """A point, and the conditions that it does not meet by construction. None if a range is empty."""
        sample, met = Sample({}), set[Fact]()
        with ctx.workprec(PRECISIONS[0]):
            for name in self.bounds:
                if name in self._before_vectors and not self._assign(name, draw, sample, met):
                    return None
            if self.domain.vectors:
                vector = coordinates(draw, sample, self._equations.get("v"))
                sample.coordinates += directed(vector, draw, sample, self.kernel, self._class)
            for name in self.bounds:
                if name not in self._before_vectors and not self._assign(name, draw, sample, met):
                    return None
        return sample, [each for each in self.conditions if each not in met]

    def _assign(self, name: str, draw: Draw, sample: Sample, met: set[Fact]) -> bool:
        lo, hi = (_tightest(self.bounds[name], side, sample) for side in (1, -1))
        if source := self._equations.get(name):
            value = _solution(source, name, lo, hi, draw.positions[name], sample)
        elif isinstance(choice := self._choice(name, lo, hi, draw, sample), RangeEnd):
            value, source = choice.end, choice.source if choice.is_closed else None
        else:
            value, source = choice, None
        if value and name in self.whole:
            value, source = _whole_near(value, lo, hi, sample), None
        if value is None or not sample.value(value).is_finite():
            return False
        sample.values[name] = value
        if source:
            met.add(source)
        return True

    def _choice(
        self, name: str, lo: RangeEnd | None, hi: RangeEnd | None, draw: Draw, sample: Sample
    ) -> RangeEnd | Term:
        """The end of a bound, or a value between the ends."""
        is_rank = name == "n" and self.domain.vectors
        wish = constant(sum(draw.repeats)) if is_rank else draw.wish(name, sample)
        if wish and _is_within(wish, lo, hi, sample):
            return wish
        if lo and hi and not sample.holds(fact(hi.end, ">", lo.end)):
            return lo  # which is a point only if the range is closed, and its ends are equal
        position = draw.positions[name]
        if is_rank and wish and lo and lo.end.number is not None and wish.number < lo.end.number:
            return lo
        if abs(position) == END:
            end = hi if position > 0 else lo
            if end and end.is_closed:
                return end
            near_end = _NEAR_END_OF_PARAMETER if name in self._parameters else _NEAR_END
            position = math.copysign(near_end, position)
        return _at_position(max(-_MAX_POSITION, min(_MAX_POSITION, position)), lo, hi, draw.digits, sample)


@cache
def _wholeness(name: str) -> set[Fact]:
    x = variable(name)
    return {
        each for y in (build("floor", x), build("ceil", x)) for each in (Fact(y, "=", x), Fact(x, "=", y))
    }


def _solution(
    equation: Fact, name: str, lo: RangeEnd | None, hi: RangeEnd | None, position: float, sample: Sample
) -> Term | None:
    """An exact root within the bounds; or else a short range in which the margin changes its sign."""

    def at(x: Term) -> Sample:
        return Sample({**sample.values, name: x}, sample.coordinates)

    if plain := plain_bound(equation, name):
        return plain.end
    exact = [
        x for x in roots(equation.margin, name) if _is_within(x, lo, hi, sample) and at(x).holds(equation)
    ]
    if exact:
        return exact[0 if position >= 0 else -1]
    grid = [_at_position(x, lo, hi, 1, sample) for x in _GRID]
    signed = [(x, at(x).ball(equation.margin)) for x in grid]
    brackets = [(a, b) if y < 0 else (b, a) for (a, y), (b, z) in pairwise(signed) if y * z < 0]
    if not brackets:
        return None
    below, above = brackets[0 if position >= 0 else -1]
    for _ in range(_BISECTIONS):
        margin = at(middle := (below + above) / 2).ball(equation.margin)
        if margin.contains(0):
            break
        below, above = (middle, above) if margin < 0 else (below, middle)
    root = below + (above - below) * SOME_SHARE
    return root if abs(at(root).ball(equation.margin)) < 1e-6 else None  # else it is a pole or a jump


def _tightest(bounds: Sequence[RangeEnd], side: int, sample: Sample) -> RangeEnd | None:
    """Of the lower bounds if `side` is 1, else of the upper ones."""
    own = [
        b
        for b in bounds
        if b.source.is_inequality and side * sample.value(b.slope) > 0 and sample.value(b.end).is_finite()
    ]
    return max(own, key=lambda b: (side * sample.value(b.end).mid(), not b.is_closed), default=None)


def _is_within(x: Term, lo: RangeEnd | None, hi: RangeEnd | None, sample: Sample) -> bool:
    sides = ((lo, ">"), (hi, "<"))
    return all(
        sample.holds(fact(x, sign + "=" if end.is_closed else sign, end.end)) for end, sign in sides if end
    )


def _at_position(
    position: float, lo: RangeEnd | None, hi: RangeEnd | None, digits: int, sample: Sample
) -> Term:
    """A decimal; or a term in the ends, if they are as far as exp(−5000)."""

    def short(x: arb) -> Term:
        return rounded(x, abs(x) / 10 ** (digits + 1)) or ZERO

    if lo and hi:
        distance = (hi.end - lo.end) * short(1 / (1 + arb(abs(position)).exp()))
        x = lo.end + distance if position <= 0 else hi.end - distance
    elif end := lo or hi:
        side = 1 if lo else -1
        # Beside a large end, a small offset would be no different from the end.
        scale = end.end * end.end if abs(sample.value(end.end)) > 1 else None
        distance = short(arb(side * position).exp()) * (build("sqrt", scale) if scale else 1)
        x = end.end + side * distance
    else:
        x = distance = short(arb(position).sinh())
    room = abs(sample.value(distance)) / 10**digits
    return rounded(sample.value(x, accuracy=100) if x.number is None else x.number, room) or x


def _whole_near(x: Term, lo: RangeEnd | None, hi: RangeEnd | None, sample: Sample) -> Term | None:
    value = sample.value(x)
    if not abs(value) < _MAX_WHOLE:
        return None
    nearest = (value.mid().fmpq() + fmpq(1, 2)).floor() if abs(value) > 0.25 else 0
    return next(
        (k for k in map(constant, (nearest, nearest + 1, nearest - 1)) if _is_within(k, lo, hi, sample)), None
    )
