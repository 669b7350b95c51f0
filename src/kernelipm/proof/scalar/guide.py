"""What a few points suggest. It only steers the search."""

from collections.abc import Mapping
from dataclasses import replace

from flint import arb

from kernelipm.numeric import Sample, Sampler
from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.formulas import expanded, has, size_of
from kernelipm.verify import ZERO, Domain, Fact, Statement, Term

_FEW, _MANY = 12, 30
_TINY = 1e-25
_WORK_PER_PART, _WORK_PER_INTEGRAL = 4, 1500


class Guide:
    def __init__(self, budget: WorkBudget) -> None:
        self._sampler, self._budget = Sampler(), budget

    def _sampled(self, domain: Domain, term: Term = ZERO) -> Domain:
        """Without the facts that say what is defined. It pays for the values of a term."""
        self._budget.spend(
            _WORK_PER_PART * size_of(term) + _WORK_PER_INTEGRAL * has(expanded(term), "integral")
        )
        return replace(domain, facts=tuple(each for each in domain.facts if each.is_inequality))

    def inherit(self, narrower: Domain, domain: Domain) -> None:
        self._sampler.inherit(self._sampled(narrower), self._sampled(domain))

    def is_plausible(self, statement: Statement) -> bool:
        goal, domain = statement
        return self._sampler.is_plausible(Statement(goal, self._sampled(domain, goal.margin)))

    def fails_at(self, statement: Statement, point: Mapping[str, Term]) -> bool:
        """For a point of the ranges, with values for the variables that the goal depends on."""
        sample, facts = Sample(point), self._sampled(statement.domain, statement.goal.margin).facts
        facts = tuple(each for each in facts if each.left.op != "condition")
        is_inside = all(each.names <= point.keys() and sample.holds(each) for each in facts)
        return is_inside and sample.holds(statement.goal) is False

    def seems(self, goal: Fact, domain: Domain) -> bool:
        """As `is_plausible`; but a strict inequality does not seem true where its sides seem equal."""
        if not self.is_plausible(Statement(goal, domain)):
            return False
        return goal.relation != ">" or not any(map(_is_zero, self.values(goal.margin, domain)))

    def sign(self, term: Term, domain: Domain) -> int:
        """1 or −1 if no point shows the other sign, else 0."""
        return self._sampler.likely_sign(term, self._sampled(domain, term))

    def values(self, term: Term, domain: Domain, many: bool = False) -> list[arb]:
        """At those of the points where it has one."""
        points = self._sampler.points(self._sampled(domain, term), _MANY if many else _FEW)
        return [value for point in points if (value := point.ball(term)).is_finite()]

    def vanishes(self, term: Term, domain: Domain) -> bool:
        values = self.values(term, domain)
        return any(abs(x) < _TINY for x in values) and all(0 in x for x in values)


def _is_zero(value: arb) -> bool:
    return 0 in value and value.rad() < _TINY
