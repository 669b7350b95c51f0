"""Seeded points of a domain: parameters, scaled vectors with a Newton direction, and bounded variables.

Each value is a ball around a point that lies in the domain, so a violation there is a certified witness.
"""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial

import sympy
from flint import arb, ctx

from kernelipm.claims.balls import BITS, Balls, Block, Point
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.roots import root
from kernelipm.claims.terms import Ceiling, Least, N, Psi, Rho, T, Total, V, coordinates_in, psi
from kernelipm.errors import InputError
from kernelipm.proof.ranges import Range

_PARAMETER_SETS = 6
_BLOCKS = 4
_HIGHEST_POWER = 16  # to which a vector is raised to meet an equation
# The first points are easy to check by hand.
_SIMPLE_VECTORS = (("2",), ("0.5",), ("1",), ("0.5", "2"), ("2", "2", "2"), ("0.8", "1.2"))
_SIMPLE_SHARES = ("0.5", "0.25", "0.75", "0.1", "0.9", "0.5")
_SIMPLE_OFFSETS = ("1", "0.5", "2", "10", "0.1", "4")
_SIMPLE = len(_SIMPLE_VECTORS)


def holds(margin: arb, sense: str) -> bool | None:
    """None where the ball does not tell."""
    if margin.is_zero():
        return sense not in (">", "!=")
    if not (margin > 0 or margin < 0):
        return None
    return sense == "!=" or (margin > 0 and sense != "=")


def short(x: float, digits: int) -> arb:
    return arb(f"{x:.{digits - 1}e}")


def _rounded(x: arb, lower: arb, upper: arb) -> arb | None:
    """A short decimal near x, strictly between the ends and about as far from each."""
    room = (x - lower).min(upper - x) / 8
    candidates = (arb(x.mid().str(digits, radius=False)) for digits in (1, 2, 3, 5, 8, 12, 20, 30))
    return next((y for y in candidates if abs(y - x) < room.min(abs(x) / 20 + 1e-30)), None)


def _drawn(index: int, rng: random.Random, decades: float) -> tuple[int, arb, arb]:
    """An end of a range, a value close to an end, or one between; `decades` limits an infinite range."""
    if index < _SIMPLE:
        return {2: -1, 5: 1}.get(index, 0), arb(_SIMPLE_OFFSETS[index]), arb(_SIMPLE_SHARES[index])
    style = rng.randrange(6)
    offset = short(10 ** rng.uniform(*((-decades / 2, decades) if index % 2 else (-2, min(decades, 2)))), 3)
    near = short(10 ** rng.uniform(-decades, -1), 2)
    share = near if style == 2 else 1 - near if style == 3 else short(rng.uniform(0.01, 0.99), 2)
    return {0: -1, 1: 1}.get(style, 0), offset, share


def _unknowns(domain: Domain, first: set[sympy.Symbol]) -> dict[sympy.Symbol, Relation]:
    """Each equation among the conditions, under the variable of it that is chosen last, which may be v."""
    order = sorted(domain.ranges, key=lambda x: x not in first)
    found: dict[sympy.Symbol, Relation] = {}
    for equation in domain.conditions:
        if equation.relation == "=" and not (equation.margin.has(Ceiling) or coordinates_in(equation.margin)):
            own = domain.symbols_in(equation.margin)
            of_vector = equation.margin.has(Total, Least, *domain.linked)
            chosen = [x for x in order if x in own and x not in domain.linked]
            if of_vector and first.issuperset(chosen):
                found.setdefault(V, equation)
            elif chosen and chosen[-1] not in domain.integers:
                found.setdefault(chosen[-1], equation)
    return found


class Points:
    """The k-th point is the same for every claim as far as their ranges allow, so values of ψ are shared."""

    def __init__(self, balls: Balls, seed: int, quadratic: bool) -> None:
        self.balls, self.seed, self.quadratic = balls, seed, quadratic
        self._vectors: dict[tuple[object, ...], list[Block]] = {}
        self._draws: Callable[..., dict[int, Point | None]] = lru_cache(maxsize=128)(lambda *_: {})

    def of(self, domain: Domain, claim: sympy.Basic, count: int) -> Iterator[Point]:
        """Those of `count` draws that are certainly in the domain."""
        arguments = {term.args[0] for term in claim.atoms(Psi)} & set(domain.ranges)
        drawn = self._draws(domain, frozenset(arguments))
        for index in range(count):
            if index not in drawn:
                choose = partial(self._value, domain, arguments, index)
                drawn[index] = self.built(domain, choose, partial(self._vector, index))
            if point := drawn[index]:
                yield point

    def through(self, domain: Domain, given: Mapping[sympy.Symbol, sympy.Expr]) -> Point | None:
        """A point with these values, if they are in the domain."""

        def choose(x: sympy.Symbol, point: Point) -> arb | None:
            if x not in given:
                return self._value(domain, set(), 0, x, point)
            inside = self._within(given[x], domain.ranges[x].at(dict(given)), point)
            return self.balls(given[x], point) if inside else None

        if not given.keys().isdisjoint(domain.linked):
            raise InputError("at: a vector cannot be given; name values of the other variables")
        if not given.keys().isdisjoint(_unknowns(domain, domain.needed_for(domain.parameters))):
            raise InputError("at: an equation settles one of these variables; name values of the others")
        return self.built(domain, choose, partial(self._vector, 0))

    def everywhere(self, expr: sympy.Expr, point: Point) -> list[arb]:
        """The value, or that of each coordinate."""
        if point.blocks and coordinates_in(expr):
            return [self.balls(expr, point.at(block)) for block in point.blocks]
        return [self.balls(expr, point)]

    def _meets(self, condition: Relation, point: Point) -> bool:
        return all(holds(x, condition.sense) for x in self.everywhere(condition.margin, point))

    def _within(self, x: sympy.Expr, bounds: Range, point: Point) -> bool:
        ends = ((bounds.lower, ">", bounds.lower_closed), (bounds.upper, "<", bounds.upper_closed))
        return all(
            end.is_infinite or self._meets(Relation(x, relation + "=" * closed, end), point)
            for end, relation, closed in ends
        )

    def built(
        self,
        domain: Domain,
        choose: Callable[[sympy.Symbol, Point], arb | None],
        vector: Callable[[Point], list[Block]],
    ) -> Point | None:
        """The parameters, then the vector, then the rest; None if that leaves the domain."""
        point, first = Point({}), domain.needed_for(domain.parameters)
        equations = _unknowns(domain, first)
        with ctx.workprec(BITS):
            for x, bounds in sorted(domain.over, key=lambda item: item[0] not in first):
                if domain.vectors and not point.blocks and x not in first:
                    point.blocks = vector(point)
                    point.blocks = self._fitted(point, domain.ranges[N], equations.get(V))
                    if not point.blocks:
                        return None
                if x in domain.linked:
                    if not self._within(x, bounds, point):
                        return None
                    continue
                value = choose(x, point)
                if value is not None and x in equations:
                    value = self._solved(equations[x], x, domain.ranges[x], point, random.Random(str(value)))
                if value is None or (x in domain.integers and not value.is_integer()):
                    return None
                point.values[x] = value
            others = (c for c in domain.conditions if c not in equations.values())
            return point if all(self._meets(c, point) for c in others) else None

    def _solved(
        self, equation: Relation, x: sympy.Symbol, bounds: Range, point: Point, rng: random.Random
    ) -> arb | None:
        """A value of x in its range at which the equation certainly holds."""

        def at(y: arb) -> Point:
            return Point(point.values | {x: y}, point.blocks)

        if equation.margin == Least(sympy.Abs(V - x, evaluate=False)):  # x is a coordinate of v
            coordinates = [block.coordinates[0] for block in point.blocks]
            inside = [y for y in coordinates if self._within(x, bounds, at(y))]
            return rng.choice(inside) if inside else None
        lower, upper = (self.balls(end, point) for end in (bounds.lower, bounds.upper))
        return root(lambda y: self.balls(equation.margin, at(y)), lower, upper, rng)

    def _fitted(self, point: Point, length: Range, equation: Relation | None) -> list[Block]:
        """The vector with the one length that is allowed, and raised to a power that meets the equation."""
        vector = [(block.coordinates[0], block.repeats) for block in point.blocks]
        is_fixed = length.lower == length.upper and length.lower.is_Integer
        if is_fixed and sum(repeats for _, repeats in vector) != length.lower:
            others = [(x, 1) for x, _ in vector[1 : int(length.lower)]]
            vector = [(vector[0][0], int(length.lower) - len(others)), *others]
        elif equation is None:
            return list(point.blocks)
        rng = random.Random(str(vector))

        def gap(power: arb) -> arb:
            blocks = [Block(k, (x**power, arb.nan(), arb.nan())) for x, k in vector]
            return self.balls(equation.margin, Point(point.values, blocks)) if equation else arb(0)

        if not gap(arb(1)).is_zero():
            if (power := root(gap, arb(0), arb(_HIGHEST_POWER), rng)) is None:
                return []
            vector = [(x**power, k) for x, k in vector]
        return self.directed(vector, point, 1, rng)

    def between(
        self, x: sympy.Symbol, domain: Domain, point: Point, end: int, offset: arb, share: arb
    ) -> arb | None:
        """The lower (−1) or upper (1) end if it is closed; else a share of the range, or an offset."""
        bounds = domain.ranges[x]
        lower, upper = (self.balls(each, point) for each in (bounds.lower, bounds.upper))
        if not lower < upper:
            single = bounds.lower == bounds.upper or lower == upper
            return lower if single and bounds.lower_closed and bounds.upper_closed else None
        if (end < 0 and bounds.lower_closed) or (end > 0 and bounds.upper_closed):
            return upper if end > 0 else lower
        if bounds.lower.is_infinite and bounds.upper.is_infinite:
            value: arb | None = short(float(offset), 3)
        elif bounds.upper.is_infinite:
            value = _rounded(lower + offset, lower, lower + 2 * offset)
        elif bounds.lower.is_infinite:
            value = _rounded(upper - offset, upper - 2 * offset, upper)
        else:
            value = _rounded(lower + (upper - lower) * share, lower, upper)
        if value is None or x not in domain.integers:
            return value
        return next((k for k in (value.mid().ceil(), value.mid().floor()) if lower < k < upper), None)

    def _value(
        self, domain: Domain, arguments: set[sympy.Expr], index: int, x: sympy.Symbol, point: Point
    ) -> arb | None:
        if x in domain.parameters:
            index = (
                2
                if index % _PARAMETER_SETS == 0
                else index
                if index < _SIMPLE
                else _SIMPLE + index % _PARAMETER_SETS
            )
        rng, bounds = random.Random(f"{self.seed} {x.name} {index}"), domain.ranges[x]
        if x in arguments - domain.parameters - domain.integers and index >= _SIMPLE and index % 4:
            value = self._coordinate(point, rng)
            if self.balls(bounds.lower, point) < value < self.balls(bounds.upper, point):
                return value
        end, offset, share = _drawn(
            index, rng, 1.5 if x in domain.parameters else 3 if domain.vectors else 12
        )
        sign = rng.choice((-1, 1)) if bounds.lower.is_infinite and bounds.upper.is_infinite else 1
        return self.between(x, domain, point, end, sign * offset, share)

    def _coordinate(self, point: Point, rng: random.Random) -> arb:
        style = rng.randrange(5)
        if style == 0:
            return 1 + short(rng.choice((-1, 1)) * 10 ** rng.uniform(-6, -1), 2)
        if style in (1, 2):
            return short(10 ** rng.uniform(0, 3) if style == 1 else rng.uniform(1, 3), 3)
        # Below 1 the kernels differ by hundreds of orders of magnitude, so choose the slope, not the place.
        slope, fallback = arb(10 ** rng.uniform(-1, 1 if style == 3 else 8)), 10 ** rng.uniform(-3, 0)
        parameters = self.balls.kernel.free_parameters.values() if self.balls.kernel else None
        if parameters is None or any(p.symbol not in point.values for p in parameters):
            return short(fallback, 3)
        place = self.balls(Rho(T), Point(point.values | {T: slope}))
        return short(float(place) if 1e-300 < place < 1 else fallback, 5)

    def _vector(self, index: int, point: Point) -> list[Block]:
        key = (index, *(x.str(30) for x in point.values.values()))
        if key not in self._vectors:
            rng = random.Random(f"{self.seed} vectors {index}")
            if index < _SIMPLE:
                v, repeats = list(map(arb, _SIMPLE_VECTORS[index])), [1] * len(_SIMPLE_VECTORS[index])
            else:
                v = [self._coordinate(point, rng) for _ in range(_BLOCKS)]
                repeats = [rng.choice((1, 1, 1, 3, 10 ** rng.randrange(7))) for _ in v]
                if index % 5 == 0:  # the worst case of the theory: one coordinate is off the central path
                    v, repeats = [min(v, key=float), arb(1)], [1, repeats[1]]
            self._vectors[key] = self.directed(list(zip(v, repeats, strict=True)), point, index, rng)
        return self._vectors[key]

    def directed(
        self, vector: list[tuple[arb, int]], point: Point, index: int, rng: random.Random
    ) -> list[Block]:
        """Any split of −ψ′(v) with ⟨d_x, d_s⟩ = 0 (≥ 0 for a QP) is the Newton direction of some problem."""
        v = [x for x, _ in vector]
        if self.balls.kernel is None:
            return [Block(k, (x, arb.nan(), arb.nan())) for x, k in vector]
        g, axis = self.slopes(v, point), [arb(rng.gauss(0, 1)) for _ in v]
        # Nearly what takes the least coordinate furthest to the boundary.
        if index % 2 == 0 and (square := _dot(vector, g, g)) > 0:
            axis = [(x / square.sqrt() + noise / 20).mid() for x, noise in zip(g, axis, strict=True)]
            axis[min(range(len(v)), key=lambda i: float(v[i]))] -= 1
        return self.split(vector, g, axis, rng.choice((1, rng.random())) if self.quadratic else 1)

    def slopes(self, v: list[arb], point: Point) -> list[arb]:
        """−ψ′(v)."""
        return [-self.balls(psi[1](T), Point(point.values | {T: x})) for x in v]

    def split(
        self, vector: list[tuple[arb, int]], g: list[arb], axis: list[arb], share: float
    ) -> list[Block]:
        """d_x is a share of the projection of g on the axis, and d_s is the rest of g."""
        length = share * _dot(vector, axis, g) / _dot(vector, axis, axis)
        return [
            Block(k, (x, length * a, whole - length * a))
            for (x, k), a, whole in zip(vector, axis, g, strict=True)
        ]


def _dot(vector: list[tuple[arb, int]], a: list[arb], b: list[arb]) -> arb:
    return sum((k * x * y for (_, k), x, y in zip(vector, a, b, strict=True)), arb(0))
