"""The relations of the general lemmas and of earlier statements, and where a goal has their terms."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, permutations

from kernelipm.proof.deduction.defining import meets, with_defined, with_kernel
from kernelipm.proof.deduction.forms import (
    BEYOND,
    collected,
    has,
    is_opaque,
    linear,
    same,
    surface_of,
)
from kernelipm.proof.deduction.levels import with_decrease
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search
from kernelipm.proof.formulas import handicap
from kernelipm.verify import (
    D_X,
    LEMMAS,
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
    substitute,
    variable,
    variables_of,
)

Binding = dict[str, Term]
OPEN = "?"  # before the name of a variable that is to be matched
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
        at = {name.removeprefix(OPEN): value for name, value in binding.items()}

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
            names = {x: variable(OPEN + x) for x in variables_of(line)} | ({"n": N} if vectors else {})
            given = {"kappa": kappa} if "kappa" in names else {}
            scope = Scope(names | given, kernel, kernel.parameters if kernel else None, vectors, cone)
            step = {"rule": "lemma", "name": name, "part": index, "at": given}
            unknowns = tuple(x.name for x in scope.names.values() if x.name.startswith(OPEN))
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
    unknowns = {name: variable(OPEN + name) for name in domain.ranges if name not in kept}
    step = {"rule": "cite", "of": proved, "at": {}}
    return Rule(goal.at(unknowns), tuple(x.name for x in unknowns.values()), domain.vectors, step)


def _rules(search: Search, domain: Domain) -> list[Rule]:
    earlier = [
        _earlier_rule(x) for x in reversed(search.earlier) if x.statement.domain.kernel is domain.kernel
    ]
    rules = [*earlier, *_table_rules(domain.kernel, domain.cone, handicap(domain))]
    return [rule for rule in rules if domain.vectors or not rule.vectors]


def _unknowns(pattern: Term, binding: Binding) -> list[str]:
    return [name for name in pattern.names if name.startswith(OPEN) and name not in binding]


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
        if all(name.removeprefix(OPEN) in statement.domain.ranges for name in missing):
            yield binding | {name: variable(name.removeprefix(OPEN)) for name in missing}
        for pattern in filter(is_opaque, surface_of(rule.relation)) if missing else ():
            for other in surface_of(statement.goal) if _unknowns(pattern, binding) else ():
                found = (
                    matched(pattern, other, binding) if other is not atom and other.op == pattern.op else None
                )
                if found is not None and found.keys() >= {*missing}:
                    yield found


def instances_in(search: Search, statement: Statement) -> Iterator[tuple[Rule, Term, Binding]]:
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


def instances_by_name(search: Search, statement: Statement) -> Iterator[tuple[Rule, Binding]]:
    """Each unknown is the variable of that name. In a short rule on numbers alone, it may be any."""
    names = sorted(statement.goal.names)
    for rule in _rules(search, statement.domain):
        if all(name.removeprefix(OPEN) in statement.domain.ranges for name in rule.unknowns):
            yield rule, {name: variable(name.removeprefix(OPEN)) for name in rule.unknowns}
        elif len(rule.unknowns) == len(names) <= _MAX_RENAMED and not has(rule.relation, "psi", *BEYOND):
            for values in permutations(map(variable, names)):
                yield rule, dict(zip(rule.unknowns, values, strict=True))
