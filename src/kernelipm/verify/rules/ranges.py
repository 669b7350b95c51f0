"""The rules that change a variable's range. Below, x is the `variable`, and its range runs from a to b.

After a change of variable, the new variable keeps the name. It is sound if every old value is reached.
"""

from dataclasses import replace

from kernelipm.verify.facts import Fact, Range
from kernelipm.verify.language import rational
from kernelipm.verify.limits import Rejected, insist
from kernelipm.verify.statements import Statement, Step
from kernelipm.verify.terms import ONE, ZERO, Term, constant, variable


def moving_range(s: Statement, name: str) -> Range:
    """The range of a variable that may take any value in it."""
    own = s.domain.ranges[name]
    insist(name not in own.names, "a range depends on its own variable")
    insist(not (s.domain.vectors and name == "n"), "n is the length of the vectors, and must stay")
    return own


def _changed(s: Statement, name: str, old_value: Term, new: Range) -> Statement:
    return s.at({name: old_value}).on(name, new)


def _finite(end: Term | None) -> Term:
    if end is None:
        raise Rejected("a rule needs a finite end of a range")
    return end


def ranges(s: Statement, step: Step) -> list[Statement]:
    """Some variables get new `ranges`, in which they are shown to lie. The old ones stay, as facts."""
    domain = s.domain
    new = {name: domain.range(given) for name, given in step["ranges"].items()}
    inside = [each for name, own in new.items() for each in own.facts(variable(name))]
    before = [each for name in new for each in domain.ranges[name].facts(variable(name))]
    others = {name: own for name, own in domain.ranges.items() if name not in new}
    facts = tuple(each for each in (*before, *domain.facts) if each not in inside)
    return [*map(s.but, inside), Statement(s.goal, replace(domain, ranges=others | new, facts=facts))]


def cut(s: Statement, step: Step) -> list[Statement]:
    """x is below the rational number `at`, or above it. That itself `goes` "below", "above" or to "both"."""
    name, at = step["variable"], constant(rational(step["at"]))
    own = moving_range(s, name)
    below, above = {"both": (True, True), "below": (True, False), "above": (False, True)}[step["goes"]]
    return [
        s.on(name, own._replace(hi=at, hi_closed=below)),
        s.on(name, own._replace(lo=at, lo_closed=above)),
    ]


def shift(s: Statement, step: Step) -> list[Statement]:
    """x = a + x′, with x′ from 0 to b − a."""
    name = step["variable"]
    own = moving_range(s, name)
    a = _finite(own.lo)
    return [_changed(s, name, a + variable(name), own._replace(lo=ZERO, hi=own.hi and own.hi - a))]


def unit(s: Statement, step: Step) -> list[Statement]:
    """x = a + (b − a)·x′, with x′ from 0 to 1. If a and b are one number, x is that."""
    name = step["variable"]
    own = moving_range(s, name)
    a, b = _finite(own.lo), _finite(own.hi)
    old_value = a if a is b and a.number is not None else a + (b - a) * variable(name)
    return [_changed(s, name, old_value, own._replace(lo=ZERO, hi=ONE))]


def negate(s: Statement, step: Step) -> list[Statement]:
    """x = −x′, with x′ from −b to −a."""
    name = step["variable"]
    own = moving_range(s, name)
    new = Range(own.hi, own.lo, own.hi_closed, own.lo_closed).mapped(lambda end: -end)
    return [_changed(s, name, -variable(name), new)]


def invert(s: Statement, step: Step) -> list[Statement]:
    """x = 1/x′, with 0 < x′ up to 1/a, for a rational a > 0 and b = ∞."""
    name = step["variable"]
    own = moving_range(s, name)
    a = _finite(own.lo)
    insist(own.hi is None and a.number is not None and a.number > 0, "a range cannot be inverted")
    return [_changed(s, name, 1 / variable(name), Range(ZERO, 1 / a, False, own.lo_closed))]


def scale(s: Statement, step: Step) -> list[Statement]:
    """x = c·x′ for b = ∞ and some c > 0 that is free of x: c = `by` if a = 0, and otherwise c = a."""
    name = step["variable"]
    own = moving_range(s, name)
    a = _finite(own.lo)
    c, start = (s.domain.scalar(step["by"]), ZERO) if a is ZERO else (a, ONE)
    insist(own.hi is None and name not in c.names, "a range cannot be scaled so")
    return [_changed(s, name, c * variable(name), own._replace(lo=start)), s.but(Fact(c, ">", ZERO))]


def order(s: Statement, step: Step) -> list[Statement]:
    """Of x and an `other` variable, both from 0 to ∞, the lesser is the greater times an x′ ≤ 1."""
    pair = step["variable"], step["other"]
    own = [moving_range(s, name) for name in pair]
    insist(pair[0] != pair[1], "a variable is compared with itself")
    insist(all(each.lo is ZERO and each.hi is None for each in own), "a range is not from 0 to inf")
    both = variable(pair[0]) * variable(pair[1])
    fractions = (each._replace(hi=ONE, hi_closed=True) for each in own)
    return [_changed(s, name, both, new) for name, new in zip(pair, fractions, strict=True)]
