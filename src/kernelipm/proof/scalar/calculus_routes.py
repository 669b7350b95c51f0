"""Routes that move a variable: along a derivative, into pieces of its range, or to another variable."""

from collections.abc import Iterator
from itertools import combinations

from kernelipm.proof.boxes.atoms import middle
from kernelipm.proof.formulas import expanded, size_of
from kernelipm.proof.scalar.bounds import as_range, likely_range
from kernelipm.proof.scalar.equations import zeros
from kernelipm.proof.scalar.goal import Goal
from kernelipm.proof.scalar.letters import Letters
from kernelipm.proof.scalar.necessary import kink_of, without_kink
from kernelipm.proof.scalar.sketches import Sketch
from kernelipm.proof.steps import cut, rises
from kernelipm.verify import (
    ONE,
    ZERO,
    Fact,
    Range,
    Term,
    derivative,
    fact,
    parts,
    substitute,
    text_of,
    transformed,
    unfolded,
    variable,
)

_MAX_PLACES, _MAX_PARTS, _MAX_PART_SIZE = 2, 4, 30
_MAX_HALVINGS = 3


class CalculusRoutes(Goal):
    def by_rising(self) -> Iterator[Sketch]:
        """f has its sign at one end of a range, and does not fall away from it."""
        for name in self._free:
            own = self._domain.ranges[name]
            for side, end in (("lo", own.lo), ("hi", own.hi)):
                if end and own.lo is not own.hi:
                    is_strict = self._relation == ">" and self._seems(substitute(self._f, {name: end}), ">")
                    yield Sketch(rises(name, side, strict_end=is_strict))

    def by_cutting(self) -> Iterator[Sketch]:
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
        steps = (rises(name, end, strict_end=self._relation == ">") for end in ("hi", "lo"))
        below, above = (Sketch(step) if is_least else None for step in steps)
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

    def near_tight_end(self) -> Iterator[Sketch]:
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
                        Sketch(rises(name, side)),
                        x,
                    )
                    for _ in range(_MAX_HALVINGS):
                        at = middle(near)
                        near = near._replace(hi=at) if side == "lo" else near._replace(lo=at)
                        yield Sketch(cut(name, at), [rising, None] if side == "lo" else [None, rising])

    # Ranges.

    def by_opening(self) -> Iterator[Sketch]:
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

    def by_substitution(self) -> Iterator[Sketch]:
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
