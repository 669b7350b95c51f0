"""Tactics by the general lemmas and by earlier statements. A relation bounds some of its terms."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

from kernelipm.proof.deduction.bounding import TermBound, bounds_from, with_bound
from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import (
    INVERSES,
    has,
    same,
    surface_of,
    vanishes,
)
from kernelipm.proof.deduction.levels import by_curvature
from kernelipm.proof.deduction.matching import OPEN, Binding, Rule, instances_by_name, instances_in
from kernelipm.proof.deduction.search import FAILURES, Search, by_evidence
from kernelipm.proof.formulas import handicap, is_definedness
from kernelipm.proof.kernel_facts import proved_condition
from kernelipm.verify import (
    CONDITIONS,
    D_X,
    EVIDENT,
    LEMMAS,
    REDUCTIONS,
    Fact,
    Statement,
    Step,
    Term,
    V,
    parse_line,
    parts,
    variable,
    variables_of,
)


def has_step(term: Term) -> bool:
    """Whether it has f or f₁: the kernel at a point that a direction leads to."""
    return any(
        (x.op == "on_cone" and x.name != "dx_ds") or (x.op == "psi" and D_X in parts(x)) for x in parts(term)
    )


def _burden(goal: Fact) -> tuple[int, ...]:
    """What a lemma must lessen, so that the search ends."""
    present = list(parts(goal.left, goal.right))
    totals = [x for x in surface_of(goal) if x.op in (*REDUCTIONS, "on_cone")]
    of_steps = [x for x in totals if has_step(x)]
    return (
        any(has(x, "sqrt") or x.name == "f" for x in of_steps),
        len(of_steps),
        sum(D_X in parts(x) for x in totals) + (D_X in surface_of(goal)),
        sum(x.op == "sum" and x.args[0].op == "psi" and x.args[0].args[0] is not V for x in totals),
        sum(x.op == "sum" and not has(x, "psi") for x in totals),
        len(totals),
        sum(x.op in INVERSES for x in present),
        sum(x.op == "psi" and x.order == 0 and not x.is_vector for x in present),
        sum(len(x.names) for x in present if x.op == "psi"),
    )


class _Option(NamedTuple):
    """A rule's bound on an atom, and the goal that it leaves."""

    rule: Rule
    bound: TermBound
    new: Fact


@lru_cache(maxsize=64)
def _options(search: Search, statement: Statement, _earlier_count: int) -> list[_Option]:
    """Those that lessen the burden, the most promising first."""
    goal, options = statement.goal, dict[tuple[Fact, str, object], _Option]()
    for rule, atom, binding in instances_in(search, statement):
        for bound in bounds_from(search, statement, rule.relation.at(binding), atom):
            new = bound.applied(goal)
            if _burden(new) < _burden(goal) and atom not in parts(bound.value):
                option = _Option(rule, bound._replace(add=rule.adding(binding)), new)
                options.setdefault((new, rule.lemma, rule.step.get("part")), option)
    return sorted(options.values(), key=lambda x: (bool(x.rule.lemma), _burden(x.new), x.new.margin.size))


def _by_rules(search: Search, statement: Statement, is_wanted: Callable[[_Option], bool]) -> Step | None:
    if not statement.goal.is_inequality:
        return None
    options = list(filter(is_wanted, _options(search, statement, len(search.earlier))))
    for position, option in enumerate(options):
        # A bound may be too weak in a corner that no point shows, and must leave the other lemmas some work.
        is_last = all(later.rule.lemma == option.rule.lemma for later in options[position:])
        with suppress(*FAILURES), search.keeping(0 if is_last else search.fuel // 3):
            return with_bound(search, statement, option.bound)
    return None


def by_closing_rule(search: Search, statement: Statement) -> Step | None:
    """The goal is a multiple of one relation."""
    return _by_rules(search, statement, lambda option: vanishes(option.new.margin))


def needs_small_slopes(statement: Statement) -> bool:
    """Whether it bounds f or f₁ from above, for a kernel that the lemma `decrease` does not cover."""
    goal, kernel = statement.goal, statement.domain.kernel
    is_moved = any(x.op == "psi" and x.order == 0 and has_step(x) for x in parts(goal.right))
    if kernel is None or not goal.is_inequality or not is_moved or has_step(goal.left):
        return False
    return not all(proved_condition(kernel, name) for name in LEMMAS["decrease"].needs)


def by_step(search: Search, statement: Statement) -> Step | None:
    """The lemmas on a step come first, since they also show that f and f₁ are defined."""
    goal = statement.goal
    if not has_step(goal.margin):
        return None
    if goal.is_inequality:
        return (
            as_lemma(search, statement)
            or _by_rules(search, statement, lambda x: has_step(x.bound.atom))
            or _by_curvature(search, statement)
        )
    for rule, atom, binding in instances_in(search, statement) if is_definedness(goal) else ():
        if rule.lemma == "decrease" and has_step(atom):
            with suppress(*FAILURES):
                script = rule.adding(binding)(search.script(statement))
                return with_defined(script, goal.left).closed(EVIDENT)
    return None if is_definedness(goal) else as_lemma(search, statement)


def _by_curvature(search: Search, statement: Statement) -> Step | None:
    """For a bound on f₁″ in v_max too."""
    goal = statement.goal
    for rule, _, binding in instances_in(search, statement) if has(goal.left, "greatest") else ():
        if rule.lemma == "derivatives" and same(rule.relation.at(binding).left, goal.right):
            script = rule.adding(binding)(search.script(statement))
            return by_curvature(script, binding[OPEN + "alpha"], handicap(statement.domain))
    return None


def by_earlier(search: Search, statement: Statement) -> Step | None:
    return _by_rules(search, statement, lambda option: not option.rule.lemma)


def by_vector_lemma(search: Search, statement: Statement) -> Step | None:
    """And by those that relate two values of ρ."""

    def is_wanted(option: _Option) -> bool:
        rule, is_step = option.rule, has_step(option.bound.atom)
        return bool(rule.lemma) and not is_step and (rule.vectors or has(rule.relation, "rho"))

    return _by_rules(search, statement, is_wanted)


def by_scalar_lemma(search: Search, statement: Statement) -> Step | None:
    return _by_rules(search, statement, lambda option: bool(option.rule.lemma) and not option.rule.vectors)


def as_condition(search: Search, statement: Statement) -> Step | None:
    """The goal is the line of a condition on the kernel, for which there are special ways."""
    goal, domain = statement
    names = sorted(goal.names - domain.kernel.ranges.keys()) if domain.kernel else []
    for name, (text, *others) in CONDITIONS.items() if has(goal, "psi") and not goal.is_vector else ():
        line = parse_line(text)
        own = list(variables_of(line))
        for values in permutations(map(variable, names)) if not others and len(own) == len(names) else ():
            with suppress(*FAILURES):
                at = dict(zip(own, values, strict=True))
                if same(replace(domain.scope, names=at).fact(line.claims[0]).margin, goal.margin):
                    script = search.script(statement).lemma(name, **at)
                    script = with_defined(script, goal.margin)
                    return script.closed(search.by(script.statement, [by_evidence]))
    return None


def as_lemma(search: Search, statement: Statement) -> Step | None:
    """The goal is one relation of a general lemma, and no more."""
    instances = [
        *((rule, x) for rule, _, x in instances_in(search, statement)),
        *instances_by_name(search, statement),
    ]
    return _as_instance(search, statement, [(rule, binding) for rule, binding in instances if rule.lemma])


def by_repeating(search: Search, statement: Statement) -> Step | None:
    """The goal is an earlier statement in another form."""
    instances = [(rule, binding) for rule, binding in instances_by_name(search, statement) if not rule.lemma]
    return _as_instance(search, statement, instances)


def _as_instance(search: Search, statement: Statement, instances: list[tuple[Rule, Binding]]) -> Step | None:
    goal = statement.goal
    for rule, binding in instances:
        with suppress(*FAILURES):
            own = rule.relation.at(binding)
            is_same = same(own.margin, goal.margin) or (
                own.relation == "=" and same(-own.margin, goal.margin)
            )
            if (is_same or own == goal) and (own.relation == goal.relation or goal.relation == ">="):
                script = with_defined(rule.adding(binding)(search.script(statement)), goal.margin)
                return script.closed(search.by(script.statement, [by_evidence]))
    return None
