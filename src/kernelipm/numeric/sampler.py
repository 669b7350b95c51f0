"""Seeded points of a domain, and what they suggest about a statement."""

from collections.abc import Iterator
from typing import Any

from flint import arb

from kernelipm.numeric.draws import draw
from kernelipm.numeric.placing import Layout
from kernelipm.numeric.sample import QUICK, Sample
from kernelipm.verify import Domain, Statement, Term

_FEW = 12  # points, for a question that steers a search
_DRAWS_PER_POINT = 6


class _Points:
    """Those of one domain, drawn as they are asked for."""

    def __init__(self, domain: Domain, seed: int, shared: dict[Any, Sample]) -> None:
        self._layout, self._seed, self._shared = Layout(domain), seed, shared
        self._found: list[tuple[int, Sample]] = []  # with the number of its draw
        self._draws = 0

    def first(self, count: int) -> Iterator[Sample]:
        """The same points whatever was asked before."""
        limit = _DRAWS_PER_POINT * max(count, _FEW) if self._layout.bounds else 1
        for position in range(count):
            while position == len(self._found) and self._draws < limit:
                self._draw()
            if position == len(self._found) or self._found[position][0] >= limit:
                return
            yield self._found[position][1]

    def _draw(self) -> None:
        layout, index = self._layout, self._draws
        self._draws += 1
        placed = layout.place(
            draw(self._seed, index, list(layout.bounds), layout.kernel, layout.domain.vectors)
        )
        if placed:
            sample = self._shared.setdefault(placed[0].key, placed[0])
            is_inside = all(sample.holds(each, k) for each in placed[1] for k in sample.indices(each))
            if is_inside and all(sample is not other for _, other in self._found):
                self._found.append((index, sample))


class Sampler:
    """A `condition` on the kernel counts as met. Counts and limits have no value, and contradict nothing."""

    def __init__(self, seed: int = 0) -> None:
        self.seed = seed
        self._points: dict[Any, _Points] = {}
        self._samples: dict[Any, Sample] = {}  # domains share equal points, and so their values

    def _of(self, domain: Domain) -> _Points:
        if (points := self._points.get(domain.key)) is None:
            points = self._points[domain.key] = _Points(domain, self.seed, self._samples)
        return points

    def points(self, domain: Domain, count: int) -> list[Sample]:
        """Plain points, ends and extremes first. There may be fewer, or none."""
        return list(self._of(domain).first(count))

    def inherit(self, narrower: Domain, domain: Domain) -> None:
        """Says that `narrower` has the same points, as its further facts and ranges are consequences."""
        if narrower.ranges.keys() == domain.ranges.keys() and narrower.vectors == domain.vectors:
            self._points.setdefault(narrower.key, self._of(domain))

    def value(self, term: Term, sample: Sample) -> arb:
        """Not finite if the term is undefined, or if no value was found."""
        return sample.value(term)

    def values(self, term: Term, sample: Sample) -> list[arb]:
        """One for each distinct coordinate, or one for a number."""
        return [sample.value(term, index) for index in sample.indices(term)]

    def is_plausible(self, statement: Statement) -> bool:
        """Whether the goal is neither seen false nor seen undefined at a few points."""
        goal, domain = statement
        return not any(
            sample.holds(goal, index, QUICK) is False
            for sample in self._of(domain).first(_FEW)
            for index in sample.indices(goal)
        )

    def likely_sign(self, term: Term, domain: Domain) -> int:
        """1 or −1 if none of a few points shows the other sign, else 0."""
        values = [sample.ball(term, k) for sample in self.points(domain, _FEW) for k in sample.indices(term)]
        if not any(value < 0 for value in values):
            return 1
        return 0 if any(value > 0 for value in values) else -1
