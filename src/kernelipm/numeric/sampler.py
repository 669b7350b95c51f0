"""Seeded points of a domain, and what they suggest about a statement."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from flint import arb

from kernelipm.numeric.draws import draw
from kernelipm.numeric.placing import Layout
from kernelipm.numeric.sample import QUICK, Sample
from kernelipm.numeric.search import counterexamples, inner_points
from kernelipm.verify import Domain, Statement, Term

_FEW = 12  # points, for a question that steers a search
_ENOUGH = 40  # points, with which no search for more is due
_DRAWS_PER_POINT, _SPARE_DRAWS = 2, 40


class _Points:
    """Those of one domain, drawn as they are asked for."""

    def __init__(self, domain: Domain, seed: int, shared: dict[Any, Sample]) -> None:
        self.layout, self._seed, self._shared = Layout(domain), seed, shared
        self._drawn: list[Sample | None] = []  # None for a draw outside the domain, or one that came before
        self.inner: list[Sample] | None = None  # those inside narrow conditions, once they were looked for

    def first(self, count: int) -> Iterator[Sample]:
        draws = range(_DRAWS_PER_POINT * count + _SPARE_DRAWS if self.layout.bounds else 1)
        return islice(chain(filter(None, map(self._draw, draws)), self.inner or ()), count)

    def _draw(self, index: int) -> Sample | None:
        if index == len(self._drawn):
            layout = self.layout
            choices = draw(self._seed, index, list(layout.bounds), layout.kernel, layout.domain.vectors)
            sample = layout.point(choices, self._shared)
            self._drawn.append(None if sample in self._drawn else sample)
        return self._drawn[index]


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
        """Plain points, ends and extremes first. There may be fewer, or none.

        If more than a dozen are asked for and too few draws meet the conditions, a search looks inside them.
        """
        points = self._of(domain)
        if points.inner is None and count > _FEW and len(list(points.first(count))) < min(count, _ENOUGH):
            points.inner = list(inner_points(points.layout, self.seed))
        return list(points.first(count))

    def is_discrete(self, domain: Domain) -> bool:
        """Whether each variable is whole or is fixed by an equation, so that a few points may be all."""
        return self._of(domain).layout.is_discrete

    def counterexamples(self, statement: Statement) -> Iterator[Sample]:
        """Points at which a local search finds an inequality likely to be false."""
        if statement.goal.is_inequality:
            yield from counterexamples(self._of(statement.domain).layout, statement.goal, self.seed)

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
        return all(x.holds_throughout(goal, QUICK) is not False for x in self._of(domain).first(_FEW))

    def likely_sign(self, term: Term, domain: Domain) -> int:
        """1 or −1 if none of a few points shows the other sign, else 0."""
        values = [sample.ball(term, k) for sample in self.points(domain, _FEW) for k in sample.indices(term)]
        if not any(value < 0 for value in values):
            return 1
        return 0 if any(value > 0 for value in values) else -1
