"""Tactics that put a bound in place of a term, where the goal is monotone in that term."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import methodcaller
from typing import NamedTuple

from kernelipm.proof.deduction.comparing import congruent
from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import (
    BEYOND,
    HOLE,
    has,
    is_opaque,
    is_parameter,
    linear,
    same,
    solved,
    surface_of,
    swapped,
    swapped_in,
    vanishes,
    without_cancelled,
)
from kernelipm.proof.deduction.generalising import General, outermost
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, is_plain
from kernelipm.proof.deduction.slopes import rising
from kernelipm.proof.formulas import is_definedness
from kernelipm.verify import (
    EVIDENT,
    ONE,
    ZERO,
    Fact,
    Statement,
    Step,
    Term,
    build,
    fact,
    parts,
    substitute,
)


class TermBound(NamedTuple):
    """`side`·(`atom` − `value`) is `factor` > 0 times the margin of a fact, `source`, which `add` proves."""

    atom: Term
    value: Term
    side: int
    factor: Term
    source: Fact
    add: Callable[[Script], Script] = lambda script: script

    @property
    def fact(self) -> Fact:
        relation = ">" if self.source.relation == ">" else ">="
        return (
            Fact(self.atom, relation, self.value) if self.side > 0 else Fact(self.value, relation, self.atom)
        )

    def applied(self, goal: Fact) -> Fact:
        new = swapped_in(goal, self.atom, self.value)
        return without_cancelled(new) if linear(goal.margin, self.atom) else new


def bounds_from(search: Search, statement: Statement, source: Fact, atom: Term) -> Iterator[TermBound]:
    """What a fact says of an atom that it has as a·atom + b, or as a/atom + b."""
    sides = (source.left, source.right)
    for each in (source, Fact(source.right, "=", source.left)) if source.relation == "=" else (source,):
        if line := linear(each.margin, atom):
            if vanishes(line[0]):
                return
            value, factor = solved(line), 1 / line[0]
            if any(same(atom, side) for side in sides):
                value = sides[same(atom, sides[0])]
        elif (line := linear(each.margin, atom**-1)) and not any(map(vanishes, line)):
            value, factor = solved(line[::-1]), atom / line[1]
        else:
            return
        if side := search.sign(factor, statement.domain):
            yield TermBound(atom, value, side, side * factor, each)


def with_fact(script: Script, bound: TermBound) -> Script:
    """For a script that has the bound's source."""
    if is_plain(script.statement.but(bound.fact)):
        return script
    return script.by_terms(bound.fact, [bound.factor, bound.source.left - bound.source.right])


def with_bound(search: Search, statement: Statement, bound: TermBound) -> Step:
    """The goal, from the same goal with the bound in place of the atom."""
    goal, new = statement.goal, bound.applied(statement.goal)
    line = linear(goal.margin, bound.atom)
    if line and search.sign(line[0], statement.domain) != bound.side:
        raise NoProof
    # A strict bound may make up for a goal that is no longer strict.
    if line and goal.relation == bound.fact.relation == ">":
        is_felt = is_plain(statement.but(fact(bound.side * line[0], ">")))
        if is_felt or not search.is_plausible(statement.but(new)):
            new = new._replace(relation=">=")
    if not search.is_plausible(statement.but(new)):
        raise NoProof
    if not line and not search.is_plausible(statement.but(Fact(goal.margin, ">=", new.margin))):
        raise NoProof
    script = bound.add(search.script(statement))
    script = with_defined(with_defined(script, goal.margin), bound.value)
    script = with_fact(script, bound)
    if not line:
        return _through(script, new, bound)
    script = script.have(new)
    terms = [[new.margin], [bound.side * line[0], bound.fact.margin]]
    step = {"rule": "terms", "terms": terms if new.relation == goal.relation else terms[::-1]}
    return script.closed(search.apply(script.statement, step))


def _through(script: Script, new: Fact, bound: TermBound) -> Step:
    """Each side moves the right way by its form; or else the margin does, by its derivative."""
    search, goal = script.search, script.statement.goal
    with suppress(*FAILURES):
        moves = Fact(goal.left, ">=", new.left), Fact(new.right, ">=", goal.right)
        if all(search.is_plausible(script.statement.but(each)) for each in moves):
            proofs = [congruent(search, script.statement.but(each), bound.fact) for each in moves]
            rest = {
                "rule": "chain",
                "through": new.right,
                "parts": [search.prove(script.statement.but(new)), proofs[1]],
            }
            return script.closed(
                {"rule": "chain", "through": new.left, "strict": "second", "parts": [proofs[0], rest]}
            )
    script = with_defined(script, new.margin)
    moved = script.statement.but(Fact(goal.margin, ">=", new.margin))
    moving = _by_slope(search, moved, swapped(goal.margin, bound.atom, HOLE), bound)
    script = script.have(moved.goal, moving).have(new)
    return script.closed(
        search.apply(script.statement, {"rule": "terms", "terms": [[new.margin], [moved.goal.margin]]})
    )


def _by_slope(search: Search, statement: Statement, holed: Term, bound: TermBound) -> Step:
    """F(atom) ≥ F(value), as F is monotone for all numbers from the lesser of the two on."""
    general = General(search, statement, outermost(Fact(holed, "=", ZERO), set(BEYOND) - {"rho", "varrho"}))
    lesser, greater = (bound.value, bound.atom) if bound.side > 0 else (bound.atom, bound.value)
    low, high = (general.add(term) for term in (lesser, greater))
    at_low, at_high = (substitute(general.of(holed), {HOLE.name: x}) for x in (low, high))
    goal = Fact(at_high, ">=", at_low) if bound.side > 0 else Fact(at_low, ">=", at_high)
    floors = [
        fact(low, ">=", floor)
        for floor in (1, 0)
        if search.is_plausible(statement.but(fact(lesser, ">=", floor)))
    ]
    wanted = general.statement(goal, [fact(high, ">=", low), *floors[:1]])
    if not search.is_plausible(wanted):
        raise NoProof
    return general.cited(wanted, lambda _, each: rising(search, each, high.name, "lo", low))


def by_one_of_two(search: Search, statement: Statement) -> Step | None:
    """A minimum is at most each of its two arguments, and a maximum at least each."""
    goal = statement.goal
    for kink in (x for x in surface_of(goal) if x.op in ("min", "max") and goal.is_inequality):
        (a, b), is_max = kink.args, kink.op == "max"
        for value in (a, b):
            source = Fact(kink, ">=", value) if is_max else Fact(value, ">=", kink)
            add = methodcaller("lemma", "extremes", int(is_max), a=a, b=b)
            with suppress(*FAILURES):
                return with_bound(
                    search, statement, TermBound(kink, value, 1 if is_max else -1, ONE, source, add)
                )
    return None


def by_tangent(search: Search, statement: Statement) -> Step | None:
    """xᵏ ≤ exp(k·(x − 1)) for a variable k ≥ 0, as in a count of updates."""
    goal = statement.goal
    for power in surface_of(goal) if goal.is_inequality and not has(goal, "psi", *BEYOND) else ():
        if power.op == "^" and power.args[1].op == "name" and not is_parameter(power.args[1], statement):
            with suppress(*FAILURES):
                return with_bound(search, statement, _tangent(power))
    return None


def _tangent(power: Term) -> TermBound:
    x, k = power.args
    growth, source = build("exp", x - 1), Fact(build("exp", k * (x - 1)), ">=", power)

    def add(script: Script) -> Script:
        script = script.lemma("tangents", 0, x=x - 1)
        raised = script.search.apply(script.statement.but(Fact(growth**k, ">=", power)), {"rule": "monotone"})
        return script.have(source, {"rule": "chain", "through": growth**k, "parts": [None, raised]})

    return TermBound(power, source.left, -1, ONE, source, add)


def by_close_assumption(search: Search, statement: Statement) -> Step | None:
    """One that bounds a variable by terms which the goal has already, as α ≤ ᾱ often does."""
    return by_assumption(search, statement, is_close=True) if has(statement.goal, *BEYOND) else None


def by_assumption(search: Search, statement: Statement, is_close: bool = False) -> Step | None:
    """A fact of the domain bounds one of the goal's terms."""
    goal = statement.goal
    if not goal.is_inequality:
        return None
    options: list[TermBound] = []
    for source in statement.domain.hypotheses:
        if not is_definedness(source) and source.relation != "!=" and _links(source):
            for atom in _candidates(source, goal):
                if not is_close or (atom.op == "name" and atom in (source.left, source.right)):
                    options += bounds_from(search, statement, source, atom)
    present, assumed = set(parts(goal.left, goal.right)), search.essence(statement.domain).hypotheses

    def novelty(bound: TermBound) -> int:
        return len(set(filter(_is_atom, parts(bound.value))) - present)

    for bound in sorted(options, key=novelty):
        is_circular = any(same(part, bound.atom) for part in parts(bound.value))
        is_detour = novelty(bound) and bound.source not in assumed and bound.source.relation != "="
        if (
            not is_circular
            and not is_detour
            and not (is_close and (novelty(bound) or not has(bound.value, *BEYOND)))
        ):
            with suppress(*FAILURES):
                return with_bound(search, statement, bound)
    return None


def _is_atom(term: Term) -> bool:
    return term.op == "name" or is_opaque(term)


def _links(source: Fact) -> bool:
    """Whether it says more than the range of a variable, or the sign of a value of ψ."""
    sides = sorted((source.left, source.right), key=lambda side: bool(side.names or has(side, "psi")))
    is_range = not sides[0].names and (sides[1].op in ("name", "condition") or sides[0] is ZERO)
    return not is_range or (has(source, "sum") and source.relation != ">") or sides[1].op in ("+", "*")


def _candidates(source: Fact, goal: Fact) -> list[Term]:
    """The terms of the goal that the fact has too."""
    own = [x for x in surface_of(source) if _is_atom(x) or x.op in ("exp", "log", "sqrt", "^")]
    return [x for x in surface_of(goal) if x.names and any(x.op == y.op and same(x, y) for y in own)]


def by_equation(search: Search, statement: Statement) -> Step | None:
    """An equation gives the value of a variable or an opaque part of the goal. Two bounds may be one."""
    facts, present = statement.domain.hypotheses, list(parts(statement.goal.left, statement.goal.right))
    for source in facts:
        is_pinned = source.relation == ">=" and Fact(source.right, ">=", source.left) in facts
        if is_definedness(source) or not (source.relation == "=" or is_pinned):
            continue
        old, new = source.left, source.right
        if not (_is_atom(old) and old.op != "floor") or old in parts(new) or (is_pinned and new.op == "name"):
            continue
        if (
            old.op == "name"
            and (old.name == "n" or is_parameter(old, statement))
            and has(statement.goal, "psi")
        ):
            continue
        for part in present:
            if (
                part.op == old.op
                and same(part, old)
                and (part is old or statement.domain.known.is_defined(part))
            ):
                script = search.script(statement)
                script = script if part is old else script.rewrite(part, old)
                return script.rewrite(old, new, {"rule": "both_ways"} if is_pinned else EVIDENT).closed()
    return None
