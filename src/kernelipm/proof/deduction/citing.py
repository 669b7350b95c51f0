"""Tactics by the general lemmas and by earlier statements. A relation bounds some of its terms."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise, permutations
from typing import NamedTuple

from kernelipm.proof.deduction.bounding import Bound, bounds_from, with_bound
from kernelipm.proof.deduction.defining import meets, with_defined, with_kernel
from kernelipm.proof.deduction.forms import (
    BEYOND,
    INVERSES,
    collected,
    has,
    is_opaque,
    linear,
    same,
    surface_of,
    vanishes,
)
from kernelipm.proof.deduction.levels import by_curvature, with_decrease
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, by_evidence
from kernelipm.proof.formulas import is_definedness
from kernelipm.proof.kernel_facts import proved_condition
from kernelipm.verify import (
    CONDITIONS,
    D_X,
    EVIDENT,
    LEMMAS,
    REDUCTIONS,
    ZERO,
    Domain,
    Fact,
    KernelFormula,
    N,
    Proved,
    Rejected,
    Scope,
    Statement,
    Step,
    Term,
    V,
    is_about_vectors,
    parse_line,
    parts,
    substitute,
    variable,
    variables_of,
)

Binding = dict[str, Term]
_OPEN = "?"  # before the name of a variable that is to be matched
_MAX_RENAMED = 3
_USEFUL = ("direction",)  # of the elementary lemmas; the others have tactics of their own


@dataclass(frozen=True, eq=False)
class Rule:
    """A relation of a lemma or a statement, which `step` adds. It may span a chain, `through` a term."""

    relation: Fact
    unknowns: tuple[str, ...]
    vectors: bool
    step: Step
    through: Term | None = None

    @property
    def lemma(self) -> str:
        return self.step.get("name", "")

    def adding(self, binding: Binding) -> Callable[[Script], Script]:
        at = {name.removeprefix(_OPEN): value for name, value in binding.items()}

        def add(script: Script) -> Script:
            for value in at.values():
                script = with_defined(script, value)
            script, values = with_kernel(script), {**self.step["at"], **at}
            try:
                script = script.then({**self.step, "at": values})
            except NoProof:
                if (self.lemma, self.step.get("part")) != ("decrease", 1) or _meets_needs(script, "decrease"):
                    raise
                script = with_decrease(script, **values)
            if not self.through:
                return script
            whole = self.relation.at(binding)
            return script.have(whole, {"rule": "chain", "through": substitute(self.through, binding)})

        return add


def _meets_needs(script: Script, lemma: str) -> bool:
    with suppress(*FAILURES):
        for name in LEMMAS[lemma].needs:
            meets(script, name)
        return True
    return False


def handicap(domain: Domain) -> Term:
    """The variable κ, if the domain begins as that of a P*(κ) problem does, and otherwise 0."""
    kappa = variable("kappa")
    return kappa if Fact(kappa, ">=", ZERO) in domain.facts else ZERO


@lru_cache(maxsize=64)
def _table_rules(kernel: KernelFormula | None, cone: bool, kappa: Term) -> list[Rule]:
    rules = []
    for name, lemma in LEMMAS.items():
        lines = list(enumerate(lemma.parts)) if not lemma.elementary or name in _USEFUL else []
        for index, part in reversed(lines):  # the later ones have the plainer conditions
            if part.functions or part.vectors or part.constants:
                continue
            line = parse_line(part.line)
            vectors = is_about_vectors(line)
            names = {x: variable(_OPEN + x) for x in variables_of(line)} | ({"n": N} if vectors else {})
            given = {"kappa": kappa} if "kappa" in names else {}
            scope = Scope(names | given, kernel, kernel.parameters if kernel else None, vectors, cone)
            step = {"rule": "lemma", "name": name, "part": index, "at": given}
            unknowns = tuple(x.name for x in scope.names.values() if x.name.startswith(_OPEN))
            with suppress(Rejected):  # there may be no kernel, or no coordinates of a direction
                links = [scope.fact(link) for link in line.claims]
                rules += [Rule(link, unknowns, vectors, step) for link in links]
                for lower, upper in pairwise(links):
                    is_chain = lower.left is upper.right and lower.relation == upper.relation == ">="
                    if is_chain and not has(lower.left, "rho"):  # that one only says that ψ″∘ρ rises
                        rules.append(
                            Rule(Fact(upper.left, ">=", lower.right), unknowns, vectors, step, lower.left)
                        )
    return rules


@lru_cache(maxsize=1024)
def _earlier_rule(proved: Proved) -> Rule:
    goal, domain = proved.statement
    kept = {*(domain.kernel.ranges if domain.kernel else ()), *(["n"] if domain.vectors else [])}
    unknowns = {name: variable(_OPEN + name) for name in domain.ranges if name not in kept}
    step = {"rule": "cite", "of": proved, "at": {}}
    return Rule(goal.at(unknowns), tuple(x.name for x in unknowns.values()), domain.vectors, step)


def _rules(search: Search, domain: Domain) -> list[Rule]:
    earlier = [
        _earlier_rule(x) for x in reversed(search.earlier) if x.statement.domain.kernel is domain.kernel
    ]
    rules = [*earlier, *_table_rules(domain.kernel, domain.cone, handicap(domain))]
    return [rule for rule in rules if domain.vectors or not rule.vectors]


def _unknowns(pattern: Term, binding: Binding) -> list[str]:
    return [name for name in pattern.names if name.startswith(_OPEN) and name not in binding]


def matched(pattern: Term, term: Term, binding: Binding) -> Binding | None:
    """Values for the pattern's unknowns that seem to make it the term."""
    unknowns = _unknowns(pattern, binding)
    if not unknowns:
        return binding if same(substitute(pattern, binding), term) else None
    if pattern.op == "name":
        return binding | {pattern.name: term}
    if (pattern.op, pattern.name, pattern.order, len(pattern.args)) == (
        term.op,
        term.name,
        term.order,
        len(term.args),
    ):
        found: Binding | None = binding
        for own, other in zip(pattern.args, term.args, strict=True):
            found = None if found is None else matched(own, other, found)
        if found is not None:
            return found
    line = linear(pattern, variable(unknowns[0])) if len(unknowns) == 1 else None
    if not line:
        return None
    a, b = (substitute(x, binding) for x in line)
    value = (term if b is ZERO else collected(term - b)) / a
    if a is V and (own_line := linear(term, V)):
        value = own_line[0]
    return binding | {unknowns[0]: value} if same(a * value + b, term) else None


def _bindings(rule: Rule, key: Term, atom: Term, statement: Statement) -> Iterator[Binding]:
    """An unknown that the key lacks comes from another term, or else is the variable of that name."""
    with suppress(Rejected):  # a vector may have been matched where a number must stand
        binding = matched(key, atom, {})
        if binding is None:
            return
        missing = [name for name in rule.unknowns if name not in binding]
        if all(name.removeprefix(_OPEN) in statement.domain.ranges for name in missing):
            yield binding | {name: variable(name.removeprefix(_OPEN)) for name in missing}
        for pattern in filter(is_opaque, surface_of(rule.relation)) if missing else ():
            for other in surface_of(statement.goal) if _unknowns(pattern, binding) else ():
                found = (
                    matched(pattern, other, binding) if other is not atom and other.op == pattern.op else None
                )
                if found is not None and found.keys() >= {*missing}:
                    yield found


def _instances(search: Search, statement: Statement) -> Iterator[tuple[Rule, Term, Binding]]:
    atoms = [x for x in surface_of(statement.goal) if is_opaque(x) or _is_direction(x)]
    for rule in _rules(search, statement.domain):
        for key in surface_of(rule.relation):
            for atom in atoms:
                if key.op == atom.op and key.order == atom.order and (is_opaque(key) or key is atom):
                    for binding in _bindings(rule, key, atom, statement):
                        if not (rule.vectors and any(x.is_vector for x in binding.values())):
                            yield rule, atom, binding


def _is_direction(term: Term) -> bool:
    """Whether it is d_s, which is −ψ′(v) − d_x."""
    return term.op == "+" and term.args[-1] is -D_X and has(term.args[0], "psi") and term.size < 20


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
    bound: Bound
    new: Fact


@lru_cache(maxsize=64)
def _options(search: Search, statement: Statement, _earlier_count: int) -> list[_Option]:
    """Those that lessen the burden, the most promising first."""
    goal, options = statement.goal, dict[tuple[Fact, str, object], _Option]()
    for rule, atom, binding in _instances(search, statement):
        for bound in bounds_from(search, statement, rule.relation.at(binding), atom):
            new = bound.applied(goal)
            if _burden(new) < _burden(goal) and atom not in parts(bound.value):
                option = _Option(rule, bound._replace(add=rule.adding(binding)), new)
                options.setdefault((new, rule.lemma, rule.step.get("part")), option)
    return sorted(options.values(), key=lambda x: (bool(x.rule.lemma), _burden(x.new), x.new.margin.size))


def _by_rules(search: Search, statement: Statement, is_wanted: Callable[[_Option], bool]) -> Step | None:
    if not statement.goal.is_inequality:
        return None
    for option in filter(is_wanted, _options(search, statement, len(search.earlier))):
        with suppress(*FAILURES):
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
    for rule, atom, binding in _instances(search, statement) if is_definedness(goal) else ():
        if rule.lemma == "decrease" and has_step(atom):
            with suppress(*FAILURES):
                script = rule.adding(binding)(search.script(statement))
                return with_defined(script, goal.left).closed(EVIDENT)
    return None if is_definedness(goal) else as_lemma(search, statement)


def _by_curvature(search: Search, statement: Statement) -> Step | None:
    """For a bound on f₁″ in v_max too."""
    goal = statement.goal
    for rule, _, binding in _instances(search, statement) if has(goal.left, "greatest") else ():
        if rule.lemma == "derivatives" and same(rule.relation.at(binding).left, goal.right):
            script = rule.adding(binding)(search.script(statement))
            return by_curvature(script, binding[_OPEN + "alpha"], handicap(statement.domain))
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
    instances = [*((rule, x) for rule, _, x in _instances(search, statement)), *_by_name(search, statement)]
    return _as_instance(search, statement, [(rule, binding) for rule, binding in instances if rule.lemma])


def by_repeating(search: Search, statement: Statement) -> Step | None:
    """The goal is an earlier statement in another form."""
    instances = [(rule, binding) for rule, binding in _by_name(search, statement) if not rule.lemma]
    return _as_instance(search, statement, instances)


def _by_name(search: Search, statement: Statement) -> Iterator[tuple[Rule, Binding]]:
    """Each unknown is the variable of that name. In a short rule on numbers alone, it may be any."""
    names = sorted(statement.goal.names)
    for rule in _rules(search, statement.domain):
        if all(name.removeprefix(_OPEN) in statement.domain.ranges for name in rule.unknowns):
            yield rule, {name: variable(name.removeprefix(_OPEN)) for name in rule.unknowns}
        elif len(rule.unknowns) == len(names) <= _MAX_RENAMED and not has(rule.relation, "psi", *BEYOND):
            for values in permutations(map(variable, names)):
                yield rule, dict(zip(rule.unknowns, values, strict=True))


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
