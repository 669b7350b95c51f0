"""Tactics from vectors to numbers."""

from collections.abc import Iterator
from contextlib import suppress
from operator import methodcaller

from flint import fmpq

from kernelipm.proof.deduction.bounding import Bound, bounds_from, with_bound
from kernelipm.proof.deduction.forms import (
    HOLE,
    has,
    is_norm,
    linear,
    squared,
    surface,
    surface_of,
    swapped,
    total,
    vanishes,
)
from kernelipm.proof.deduction.generalising import General, outermost
from kernelipm.proof.deduction.search import FAILURES, Script, Search, by_evidence
from kernelipm.verify import (
    D_X,
    ONE,
    REDUCTIONS,
    ZERO,
    Fact,
    N,
    Statement,
    Step,
    Term,
    V,
    build,
    derivative,
    fact,
    parts,
    substitute,
    transformed,
)

_OF_VECTORS = (*REDUCTIONS, "coordinate", "on_cone")


def _without_squared_norms(term: Term) -> Term:
    def change(part: Term) -> Term | None:
        if part.op in REDUCTIONS:
            return part
        if part.op == "^" and part.args[1].integer == 2 and part.args[0].op in ("*", "sqrt"):
            return squared(transformed(part.args[0], change))
        return None

    return transformed(term, change)


def by_summing(search: Search, statement: Statement) -> Step | None:
    """A margin that is a sum over the coordinates has the sign of its typical term."""
    goal = statement.goal
    if goal.is_vector or not has(goal, "sum"):
        return None
    rest, pairs = _without_squared_norms(goal.margin), []
    for atom in [x for x in surface(rest) if x.op == "sum"]:
        if (line := linear(rest, atom)) and not has(line[0], "sum"):
            pairs.append((line[0], atom.args[0]))
            rest = line[1]
    if (line := linear(rest, N)) and "n" not in line[0].names:
        pairs, rest = [*pairs, (line[0], ONE)], line[1]
    if not pairs or has(rest, "sum"):
        return None
    for terms in _with_direction(statement, pairs):
        for relation in (">", ">=") if goal.relation == ">" else (goal.relation,):
            with suppress(*FAILURES):
                script = search.script(statement).then(
                    {"rule": "summed", "terms": terms, "relation": relation}
                )
                summed = script.domain.facts[-1].margin
                left = Fact(rest - total(c * build("sum", x) for c, x in terms[len(pairs) :]), ">=", ZERO)
                return _added(script, summed, left, relation)
    return None


def _added(script: Script, summed: Term, left: Fact, relation: str) -> Step:
    """The margin is the `summed` part, and what is `left`."""
    search, goal = script.search, script.statement.goal
    if vanishes(left.left):
        return script.closed(search.by(script.statement, [by_evidence]))
    if goal.relation == "=":
        script = script.have(left._replace(relation="="))
        ways = [{"rule": "terms", "terms": [[sign * summed], [sign * left.left]]} for sign in (1, -1)]
        return script.closed({"rule": "both_ways", "parts": ways})
    terms = [[summed], [left.left]] if relation == goal.relation else [[left.left], [summed]]
    return script.closed(search.apply(script.statement, {"rule": "terms", "terms": terms}))


def _with_direction(
    statement: Statement, pairs: list[tuple[Term, Term]]
) -> Iterator[list[tuple[Term, Term]]]:
    """The pairs; and with the multiple of d_x·d_s that cancels d_x², whose sum the problem bounds."""
    yield pairs
    typical = swapped(total(c * x for c, x in pairs), D_X, HOLE)
    with suppress(*FAILURES):
        curvature = derivative(derivative(typical, HOLE.name), HOLE.name)
        if HOLE.name in typical.names and not vanishes(curvature):
            weight = swapped(substitute(curvature, {HOLE.name: ONE}), V, ONE) * fmpq(1, 2)
            yield [*pairs, (weight, statement.domain.scope.term("d_x*d_s"))]


def by_extreme(search: Search, statement: Statement) -> Step | None:
    """A minimum or a maximum is attained, so what holds for every coordinate holds for it."""
    extremes = [x for x in surface_of(statement.goal) if x.op in ("least", "greatest")]
    for extreme in sorted(extremes, key=lambda x: -x.size) if not statement.goal.is_vector else ():
        with suppress(*FAILURES):
            return search.apply(statement, {"rule": "coordinate", "term": extreme})
    return None


def by_moved_extreme(search: Search, statement: Statement) -> Step | None:
    """One over a direction comes early, since the lemmas do not see inside it."""
    is_moved = any(x.op in ("least", "greatest") and D_X in parts(x) for x in surface_of(statement.goal))
    return by_extreme(search, statement) if is_moved else None


def by_coordinate(search: Search, statement: Statement) -> Step | None:
    """A coordinate lies between the extremes and within the norm, and a sum of terms ≥ 0 is above each."""
    if not statement.goal.is_inequality:
        return None
    for bound in _coordinate_bounds(search, statement):
        with suppress(*FAILURES):
            return with_bound(search, statement, bound)
    return None


def _coordinate_bounds(search: Search, statement: Statement) -> Iterator[Bound]:
    def lemma(part: int, x: Term, source: Fact, atom: Term) -> Iterator[Bound]:
        for bound in bounds_from(search, statement, source, atom):
            yield bound._replace(add=lambda script: script.lemma("coordinates", part, x=x))

    goal = statement.goal
    atoms = surface_of(goal)
    if goal.is_vector and V in atoms:
        yield from lemma(0, V, Fact(V, ">=", build("least", V)), V)
        yield from lemma(0, V, Fact(build("greatest", V), ">=", V), V)
    for atom in atoms if goal.is_vector else ():
        x = atom.args[0] if atom.args else atom
        if atom.op in ("least", "greatest") and x is not V:
            yield from lemma(0, x, Fact(x, ">=", atom) if atom.op == "least" else Fact(atom, ">=", x), atom)
        elif is_norm(atom):
            base = x.args[0].args[0]
            yield from lemma(2, base, Fact(atom, ">=", base), atom)
            yield from lemma(2, base, Fact(base, ">=", -atom), atom)
        elif atom.op == "sum":
            yield from lemma(1, x, Fact(atom, ">=", x), atom)
    for atom in filter(is_norm, atoms):
        x = atom.args[0].args[0].args[0]
        if (sizes := build("sum", build("abs", x))) in atoms:
            yield from lemma(3, x, Fact(sizes, ">=", atom), atom)


def by_cauchy(search: Search, statement: Statement) -> Step | None:
    """A sum of products, beside the norms of their factors."""
    atoms = surface_of(statement.goal)
    for atom in atoms if statement.goal.is_inequality and any(map(is_norm, atoms)) else ():
        if atom.op != "sum" or atom.args[0].op == "^":
            continue
        x, y = (
            atom.args[0].args
            if atom.args[0].op == "*" and len(atom.args[0].args) == 2
            else (atom.args[0], ONE)
        )
        size = build("sqrt", build("sum", x**2)) * build("sqrt", build("sum", y**2))
        for source in (Fact(size, ">=", atom), Fact(atom, ">=", -size)) if size.args[0] in atoms else ():
            for bound in bounds_from(search, statement, source, atom):
                with suppress(*FAILURES):
                    added = bound._replace(add=methodcaller("lemma", "norms", 0, x=x, y=y))
                    return with_bound(search, statement, added)
    return None


def by_unlinking(search: Search, statement: Statement) -> Step | None:
    """δ, Ψ, v_min and the typical coordinate become variables of their own. Ψ ≥ c bounds δ from below."""
    goal, domain = statement
    if not has(goal, *_OF_VECTORS):
        return None
    with suppress(*FAILURES):
        return _unlinked(search, statement)
    if domain.scope.parameters is None:
        return None
    delta, Psi = domain.scope.term("delta(v)"), domain.scope.term("Psi(v)")
    floor = domain.known.enclosure(Psi).lo
    if not floor or floor < 0 or delta.args[0] not in parts(goal.margin):
        return None
    script = search.script(statement).lemma("proximities", 1)
    least = build("sqrt", ONE * floor / 2)
    through = script.domain.facts[-1].right
    step = {
        "rule": "chain",
        "through": through,
        "parts": [None, search.prove(statement.but(fact(through, ">=", least)))],
    }
    script = script.have(fact(delta, ">=", least), step)
    return script.closed(_unlinked(search, script.statement))


def _unlinked(search: Search, statement: Statement) -> Step:
    assumed = search.essence(statement.domain).facts
    linking = [x for x in assumed if not has(x, "on_cone") and D_X not in parts(x.margin)]
    terms = [term for each in (statement.goal, *linking) for term in outermost(each, _OF_VECTORS)]
    general = General(search, statement, terms)
    return general.cited(general.statement())
