"""Ways to reduce a goal to easier ones. A route guesses freely: a wrong guess only costs time."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations

from kernelipm.proof.boxes.atoms import middle
from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.formulas import cut, expanded, has, size_of, variables_in_order
from kernelipm.proof.quotients import NOUGHT, UNIT, Poly, coefficients, factored, generator, generators_of
from kernelipm.proof.scalar.angles import by_angle
from kernelipm.proof.scalar.bounds import as_range, likely_range
from kernelipm.proof.scalar.equations import zeros
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.letters import Letters, is_exponential
from kernelipm.proof.scalar.necessary import kink_of, without_kink
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn, terms
from kernelipm.verify import (
    ONE,
    ZERO,
    Fact,
    Quotient,
    Range,
    Rejected,
    Statement,
    Term,
    build,
    derivative,
    fact,
    parts,
    substitute,
    text_of,
    transformed,
    unfolded,
    variable,
)

_MAX_GROUPS, _MAX_PLACES, _MAX_PARTS, _MAX_PART_SIZE = 12, 2, 4, 30
_MAX_HALVINGS = 3
_REMOVABLE = ("log", "atan", "psi", "integral")  # one derivative leaves something simpler


class Routes:
    """For a goal whose sides are evidently defined. f is its margin."""

    def __init__(self, statement: Statement, guide: Guide, budget: WorkBudget) -> None:
        self._statement, self._guide, self._budget = statement, guide, budget
        self._domain, self._f, self._relation = (
            statement.domain,
            statement.goal.margin,
            statement.goal.relation,
        )
        self._names = variables_in_order(statement)
        used = {name for own in self._domain.ranges.values() for name in own.names}
        # These can move through their range while the others stand still.
        self._free = [name for name in self._names if name not in used]

    def sketches(self) -> Iterator[Sketch]:
        routes = [self._by_opening, self._by_rising, self._by_cutting, self._by_widening]
        if self._relation != "=":
            routes[1:1] = [self._by_weights, self._by_barrier_term, self._by_conjugate]
            routes.insert(0, lambda: by_angle(self._statement, self._guide))
            routes += [self._by_substitution, self._by_factors, self._by_logarithms, self._near_tight_end]
        for route in routes if self._names else ():
            with suppress(Rejected):  # a guess may have no derivative, or be too long
                yield from route()

    def _seems(self, f: Term, relation: str) -> bool:
        return self._guide.seems(fact(f, relation), self._domain)

    def _signed(self, f: Term) -> tuple[Term, int]:
        """±f that seems ≥ 0, and that sign."""
        side = self._guide.sign(f, self._domain)
        if not side:
            raise Rejected("a factor changes its sign")
        return f if side > 0 else -f, side

    # Calculus.

    def _by_rising(self) -> Iterator[Sketch]:
        """f has its sign at one end of a range, and does not fall away from it."""
        for name in self._free:
            own = self._domain.ranges[name]
            for side, end in (("lo", own.lo), ("hi", own.hi)):
                if end and own.lo is not own.hi:
                    is_strict = self._relation == ">" and self._seems(substitute(self._f, {name: end}), ">")
                    yield Sketch({"rule": "rises", "variable": name, "end": side, "strict_end": is_strict})

    def _by_cutting(self) -> Iterator[Sketch]:
        """Where f is stationary, and so may be least."""
        for name in self._free:
            slope, found = derivative(self._f, name), 0
            for place in dict.fromkeys(self._places(slope, name)):
                if self._is_inside(place, name) and self._guide.vanishes(
                    substitute(slope, {name: place}), self._domain
                ):
                    yield self.split(name, place)
                    yield self.split(name, place, is_least=True)
                    if (found := found + 1) == _MAX_PLACES:
                        break

    def _places(self, slope: Term, name: str) -> Iterator[Term]:
        yield from (ONE, ZERO, *(variable(other) for other in self._names if other != name))
        yield from zeros(slope, name, self._budget)
        for part in parts(self._f):
            if name not in part.names and part.op != "*":
                yield from (part, -part)

    def _is_inside(self, place: Term, name: str) -> bool:
        """Whether it seems to lie in the variable's range, and not always at an end."""
        facts = self._domain.ranges[name].facts(place)
        if not self._guide.values(place, self._domain):
            return False
        return all(
            self._seems(each.margin, ">=") and not self._guide.vanishes(each.margin, self._domain)
            for each in facts
        )

    def split(self, name: str, place: Term, is_least: bool = False) -> Sketch:
        """The same goal below a place, and above it. If f `is_least` there, it rises to both sides."""
        rises = {"rule": "rises", "variable": name, "strict_end": self._relation == ">"}
        below, above = (Sketch({**rises, "end": end}) if is_least else None for end in ("hi", "lo"))
        if place.number is not None:
            return Sketch(cut(name, place.number), [below, above])
        own = self._domain.ranges[name]
        halves = [
            Sketch({"rule": "ranges", "ranges": {name: own._replace(lo=place, lo_closed=True)}}, last=above),
            Sketch({"rule": "ranges", "ranges": {name: own._replace(hi=place, hi_closed=True)}}, last=below),
        ]
        return Sketch({"rule": "cases", "fact": fact(variable(name), ">=", place)}, [None, *halves])

    def at_kink(self) -> Sketch | None:
        """Into the cases in which a min, max or abs has one form; by ranges, where that can be done."""
        if (found := kink_of(self._f)) is None:
            return None
        _, a, b = found
        gap = Fact(a, ">=", b)
        if side := self._guide.sign(gap.margin, self._domain):
            return without_kink(*found, side)
        for name in self._free:
            for place in zeros(gap.margin, name, self._budget):
                if self._is_inside(place, name):
                    return self.split(name, place)
        return Sketch(
            {"rule": "cases", "fact": gap}, [None, without_kink(*found, 1), without_kink(*found, -1)]
        )

    def _near_tight_end(self) -> Iterator[Sketch]:
        """f = 0 at an end, from which it rises for a while."""
        for name in self._free[:1]:
            own, x = self._domain.ranges[name], self._domain.known.enclosure(variable(name))
            for side, end in (("lo", own.lo), ("hi", own.hi)):
                if (
                    end
                    and end.number is not None
                    and self._guide.vanishes(substitute(self._f, {name: end}), self._domain)
                ):
                    rising, near = (
                        Sketch({"rule": "rises", "variable": name, "end": side, "strict_end": False}),
                        x,
                    )
                    for _ in range(_MAX_HALVINGS):
                        at = middle(near)
                        near = near._replace(hi=at) if side == "lo" else near._replace(lo=at)
                        yield Sketch(cut(name, at), [rising, None] if side == "lo" else [None, rising])

    # Ranges.

    def _by_opening(self) -> Iterator[Sketch]:
        """An end apart: where a root is taken of 0, or at a 0 that another route may divide by."""
        powers = [unfolded(part) for part in parts(expanded(self._f)) if part.op in ("^", "sqrt")]
        bases = [power.args[0] for power in powers if power.args[1].integer is None]
        for name in self._names:
            own = self._domain.ranges[name]
            for end, closed, goes in ((own.lo, own.lo_closed, "below"), (own.hi, own.hi_closed, "above")):
                if end and closed and own.lo is not own.hi:
                    is_root = any(
                        self._guide.vanishes(substitute(x, {name: end}), self._domain) for x in bases
                    )
                    if is_root or (end is ZERO and len(self._names) > 1):
                        yield self._opened(name, end, goes)
                        return

    def _opened(self, name: str, end: Term, goes: str) -> Sketch:
        if end.number is not None:
            return Sketch(cut(name, end.number, goes))
        own, x = self._domain.ranges[name], variable(name)
        inner = own._replace(lo_closed=False) if goes == "below" else own._replace(hi_closed=False)
        parts = [
            None,
            *(Sketch({"rule": "ranges", "ranges": {name: r}}) for r in (inner, Range(end, end, True, True))),
        ]
        return Sketch({"rule": "cases", "fact": fact(x, ">" if goes == "below" else "<", end)}, parts)

    def _by_widening(self) -> Iterator[Sketch]:
        """Up to where an integral starts, as only there its value is known."""
        for part in parts(expanded(self._f)):
            if (
                part.op == "integral"
                and part.args[2].op == "name"
                and (start := part.args[1]).number is not None
            ):
                name = part.args[2].name
                own, x = self._domain.ranges[name], self._domain.known.enclosure(part.args[2] - start)
                if x.lo is not None and x.lo > 0:
                    yield Sketch(
                        {"rule": "ranges", "ranges": {name: own._replace(lo=start, lo_closed=False)}}
                    )
                elif x.hi is not None and x.hi < 0:
                    yield Sketch(
                        {"rule": "ranges", "ranges": {name: own._replace(hi=start, hi_closed=False)}}
                    )
                elif (x.lo is None or x.lo < 0) and (x.hi is None or x.hi > 0):
                    yield self.split(name, start)

    def _by_substitution(self) -> Iterator[Sketch]:
        """A part g becomes a variable y, in place of a variable x that it determines.

        That clears a root, starts an integral where its variable does, or turns p·t into one variable.
        """
        f, y = expanded(self._f), self._domain.fresh("y")
        for g, equation in self._parts(f, variable(y)):
            for name in (name for name in reversed(self._free) if name in g.names):
                others = {other: self._domain.ranges[other] for other in self._names if other != name}
                for inverse in zeros(equation, name, self._budget):
                    if not self._guide.vanishes(substitute(inverse, {y: g}) - variable(name), self._domain):
                        continue
                    general = substitute(transformed(f, {g: variable(y)}.get), {name: inverse})
                    at = {y: g, **{other: variable(other) for other in others}}
                    for image in self._images(g, name):
                        ranges = {**others, y: image} if image.names else {y: image, **others}
                        texts = {other: text_of(own) for other, own in ranges.items()}
                        instance = Sketch({"rule": "instance", "of": general, "ranges": texts, "at": at})
                        yield instance if f is self._f else Sketch({"rule": "formula"}, last=instance)

    def _parts(self, f: Term, y: Term) -> list[tuple[Term, Term]]:
        """Each with a term that vanishes where it is y."""
        every, ranges = list(parts(f)), self._domain.ranges
        inner = [part.args[0] for part in every if part.op not in ("+", "*", "^", "integral") and part.args]
        inner += [part.args[0] for part in every if part.op == "^" and part.args[1].integer is None]
        positive = [variable(name) for name in self._names if ranges[name] == Range(ZERO)]
        groups = [
            [end for part in every if part.op == "integral" for end in part.args[1:]],
            [part for part in parts(*inner) if part.op == "*" and len(part.names) > 1],
            [part for part in inner if len(part.names) > 1],
            [a / b for a, b in combinations(positive, 2)],
            [
                part
                for part in every
                if (x := unfolded(part)).op == "^" and x.args[1].number and not x.args[1].integer
            ],
        ]
        found = dict.fromkeys(g for group in groups for g in sorted(group, key=size_of))
        useful = [(g, g - y) for g in found if g.names and not g.is_plain and size_of(g) <= _MAX_PART_SIZE]
        letters = Letters(f, self._names[0], self._budget, hinges=True)
        for zero, z in zip(letters.zeros, letters.hinges, strict=True):
            useful.insert(0, (z, transformed(letters.term(zero.num), {z: y}.get)))
        return useful[:_MAX_PARTS]

    def _images(self, g: Term, name: str) -> Iterator[Range]:
        """Guesses at the range of g: round numbers, and its values at the ends of the variable's range."""
        yield (rough := as_range(likely_range(g, self._domain, self._guide)))
        own = self._domain.ranges[name]
        ends = [
            (end and substitute(g, {name: end}), closed) for end, closed in zip(own[:2], own[2:], strict=True)
        ]
        (lo, lo_closed), (hi, hi_closed) = ends[:: self._guide.sign(derivative(g, name), self._domain) or 1]
        exact = rough
        if self._is_new_end(lo, rough.lo):
            exact = exact._replace(lo=lo, lo_closed=lo_closed)
        if self._is_new_end(hi, rough.hi):
            exact = exact._replace(hi=hi, hi_closed=hi_closed)
        if exact != rough:
            yield exact

    def _is_new_end(self, end: Term | None, rough: Term | None) -> bool:
        if end is None or not self._guide.values(end, self._domain):
            return False
        return rough is None or not self._guide.vanishes(end - rough, self._domain)

    # Algebra. Below, f = top/bottom in letters, with bottom > 0.

    @cached_property
    def _letters(self) -> Letters:
        return Letters(self._f, self._names[0], self._budget)

    @cached_property
    def _fraction(self) -> tuple[Poly, Term]:
        """top, and 1/bottom."""
        f = self._letters.quotient
        over, side = self._signed(self._letters.term(Quotient(f.den) ** -1))
        return f.num * side, over

    def _groups(self, weights: list[int]) -> list[tuple[Poly, Quotient]]:
        """top as Σ coefficient·monomial, for monomials in these letters."""
        groups = [(self._fraction[0], UNIT)]
        for index in weights:
            powers = (
                (c, m * generator(index) ** k)
                for poly, m in groups
                for k, c in enumerate(coefficients(poly, index))
            )
            groups = [(c, monomial) for c, monomial in powers if not c.is_zero()]
        return groups

    def _letters_that(self, test: Callable[[Term], object]) -> list[int]:
        return [index for index in generators_of(self._fraction[0]) if test(self._letters.meanings[index])]

    def _by_weights(self) -> Iterator[Sketch]:
        """top is a sum of exponentials and of functions of the parameters, with coefficients that are ≥ 0."""
        main, letters = self._names[0], self._letters
        weights = self._letters_that(
            lambda x: is_exponential(x) or (x.names and x.args and main not in x.names)
        )
        products = []
        for coefficient, monomial in self._groups(weights) if weights else ():
            weight, side = self._signed(letters.term(monomial))
            products.append([letters.term(Quotient(coefficient * side)), weight * self._fraction[1]])
        if 1 < len(products) <= _MAX_GROUPS:
            yield terms(
                *sorted(products, key=lambda x: (not self._seems(x[0], self._relation), size_of(x[0])))
            )

    def in_pieces(self) -> Sketch | None:
        """f by the powers of its exponentials, as shorter pieces factor better.

        If one seems to have no sign, they are split by the powers of the variable too, and those without a
        sign are joined with the steepest piece that makes up for them.
        """
        letters, main = self._letters, variable(self._names[0])
        steep = self._letters_that(lambda x: is_exponential(x) and main.name in x.names)
        if not steep:
            return None
        over = letters.quotient * Quotient(self._fraction[0]) ** -1
        for weights in (steep, steep + self._letters_that(lambda x: x is main)):
            pieces = [Quotient(c) * monomial * over for c, monomial in self._groups(weights)]
            if not 1 < len(pieces) <= _MAX_GROUPS:
                return None
            signed = [x for x in pieces if self._seems(letters.term(x), ">=")]
            if len(signed) == len(pieces):
                break
        else:
            rest = letters.quotient - sum(signed, NOUGHT)
            signed.sort(key=lambda x: (-sum(x.num.degrees()[index] for index in steep), len(x.num)))
            partners = (k for k, x in enumerate(signed) if self._seems(letters.term(x + rest), ">="))
            if (partner := next(partners, None)) is None or len(signed) == 1:
                return None
            signed[partner] += rest
        summands = sorted(
            map(letters.term, signed), key=lambda x: (not self._seems(x, self._relation), size_of(x))
        )
        return terms(*([x] for x in summands))

    def _by_barrier_term(self) -> Iterator[Sketch]:
        """top = a + c·w, for exponentials w that rise from 1 at an end. So it is (a + c) + c·(w − 1)."""
        letters, name, own = self._letters, self._names[0], self._domain.ranges[self._names[0]]
        groups = self._groups(self._letters_that(is_exponential))
        for (a, unit), (c, steep) in (groups, groups[::-1]) if len(groups) == 2 else ():
            w, scale = letters.term(steep * unit**-1), letters.term(unit) * self._fraction[1]
            for side, end in (("lo", own.lo), ("hi", own.hi)):
                if (
                    end
                    and name in w.names
                    and self._guide.vanishes(substitute(w, {name: end}) - 1, self._domain)
                ):
                    rising = Sketch({"rule": "rises", "variable": name, "end": side, "strict_end": False})
                    at_end, slope = letters.term(Quotient(a + c)), letters.term(Quotient(c))
                    yield in_turn(
                        [have(fact(w - 1, ">="), rising)], terms([at_end, scale], [slope, w - 1, scale])
                    )

    def _by_factors(self) -> Iterator[Sketch]:
        """A factor may rise from an end at which f is 0/0; or over the coefficient of a logarithm in it."""
        letters = self._letters
        factors = [poly for poly, k in factored(letters.quotient)[1] if k == 1]
        for poly in sorted(factors, key=len)[-1:]:
            removable = [
                i for i in letters.depending_on(self._names[0], poly) if letters.meanings[i].op in _REMOVABLE
            ]
            for divisor in [*(coefficients(poly, index)[-1] for index in removable[-1:]), poly**0]:
                others = letters.quotient * Quotient(divisor, poly)
                if letters.depending_on(self._names[0], others):
                    cofactor, side = self._signed(letters.term(others))
                    yield terms([letters.term(poly * side) / letters.term(Quotient(divisor)), cofactor])

    def _by_logarithms(self) -> Iterator[Sketch]:
        """Of both sides, if each has one exponential; or back, for the logarithm of an exponential."""
        letters, over = self._letters, self._fraction[1]
        groups = self._groups(self._letters_that(is_exponential))
        if len(groups) == 2:  # f = (a − b)·over = (exp(log a − log b) − 1)·b·over
            (a, first), (b, second) = sorted(
                groups, key=lambda x: -self._guide.sign(letters.term(x[0]), self._domain)
            )
            gap = build("log", letters.term(Quotient(a, -b))) + _logarithm(letters.term(first * second**-1))
            lesser = letters.term(Quotient(-b) * second)
            yield in_turn([have(fact(gap, self._relation))], terms([build("exp", gap) - 1, lesser * over]))
        for index in self._letters_that(lambda x: x.op == "log" and has(x, "exp")):
            rest, *slopes = coefficients(self._fraction[0], index)
            if len(slopes) == 1 and not rest.is_zero():  # c·log g + rest = c·log(g·exp(rest/c))
                c, side = self._signed(letters.term(slopes[0]))
                image = (
                    letters.meanings[index].args[0] * build("exp", letters.term(Quotient(rest, slopes[0])))
                ) ** side
                yield in_turn([have(fact(image, self._relation, 1))], terms([build("log", image), c * over]))

    def _by_conjugate(self) -> Iterator[Sketch]:
        """top = a + b·r for a root r. Where one summand is negative, it is (b²r² − a²)/(b·r − a)."""
        letters, over = self._letters, self._fraction[1]
        for index in self._letters_that(lambda x: x.op == "sqrt" and x.names and has(x, "+"))[-2:]:
            a, b = coefficients(self._fraction[0], index)
            first, second = letters.term(Quotient(b) * generator(index)), letters.term(Quotient(a))
            difference = letters.read(first**2 - second**2)
            if self._guide.sign(first, self._domain) <= 0:
                first, second, difference = second, first, -difference
            conjugate = terms([letters.term(difference), over / (first - second)])
            if self._guide.sign(second, self._domain) < 0:
                yield conjugate
            elif not a.is_zero():
                plain = terms([first, over], [second, over])
                yield Sketch({"rule": "cases", "fact": fact(second, ">=")}, [None, plain, conjugate])


def _logarithm(product: Term) -> Term:
    """Of a product of powers of exponentials."""
    if product.op == "exp":
        return product.args[0]
    if product.op == "^":
        base, exponent = product.args
        return exponent * (_logarithm(base) if exponent.integer else build("log", base))
    return build("+", *map(_logarithm, product.args)) if product.op == "*" else build("log", product)
