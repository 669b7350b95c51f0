"""Tactics from vectors to numbers."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from operator import methodcaller

import sympy
from flint import fmpq

from kernelipm.proof.deduction.bounding import TermBound, bounds_from, with_bound
from kernelipm.proof.deduction.comparing import with_root
from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import (
    HOLE,
    has,
    is_norm,
    linear,
    norm,
    parts_of,
    product,
    squared,
    surface,
    surface_of,
    swapped,
    total,
    under_norm,
    vanishes,
)
from kernelipm.proof.deduction.generalising import General, outermost
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, by_evidence
from kernelipm.proof.formulas import factors_of, handicap
from kernelipm.proof.kernel_facts import proved_condition
from kernelipm.proof.symbolic import Untranslatable, as_sympy, term_of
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

Pair = tuple[Term, Term]  # a number, and a vector

_MAX_CANCELLED = 1000  # parts of a term that goes to SymPy
_LEAST_DELTAS = (2, 4, 6)  # as reciprocals
_OF_VECTORS = (*REDUCTIONS, "coordinate", "on_cone")
V_MIN, V_MAX = build("least", V), build("greatest", V)


def _without_squared_norms(term: Term) -> Term:
    def change(part: Term) -> Term | None:
        if part.op in REDUCTIONS:
            return part
        if part.op == "^" and part.args[1].integer == 2 and part.args[0].op in ("*", "sqrt"):
            return squared(transformed(part.args[0], change))
        return None

    return transformed(term, change)


def _as_sums(margin: Term) -> tuple[list[Pair], Term]:
    """The pairs c, x and the rest with margin = Σⱼ cⱼ·sum(xⱼ) + rest. A multiple of n is a sum of ones."""
    rest, pairs = _without_squared_norms(margin), []
    for atom in [x for x in surface(rest) if x.op == "sum"]:
        if (line := linear(rest, atom)) and not has(line[0], "sum"):
            pairs.append((line[0], atom.args[0]))
            rest = line[1]
    if (line := linear(rest, N)) and "n" not in line[0].names:
        pairs, rest = [*pairs, (line[0], ONE)], line[1]
    return pairs, rest


def by_summing(search: Search, statement: Statement) -> Step | None:
    """A margin that is a sum over the coordinates has the sign of its typical term."""
    goal = statement.goal
    if goal.is_vector or not has(goal, "sum"):
        return None
    pairs, rest = _as_sums(goal.margin)
    if not pairs or has(rest, "sum"):
        return None
    typical = total(c * x for c, x in pairs)
    multiples = _multiples_of_products(statement, typical), _multiples_of_facts(search, statement, typical)
    for added in chain([list[Pair]()], *multiples):
        for relation in (">", ">=") if goal.relation == ">" else (goal.relation,):
            with suppress(*FAILURES):
                step = {"rule": "summed", "terms": [*pairs, *added], "relation": relation}
                script = search.script(statement).then(step)
                summed = script.domain.facts[-1].margin
                left = Fact(rest - total(c * build("sum", x) for c, x in added), ">=", ZERO)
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


def _multiples_of_products(statement: Statement, typical: Term) -> Iterator[list[Pair]]:
    """Of d_x·d_s + κψ′(v)², whose sum is not negative: the one that cancels d_x², and twice that."""
    holed, kappa = swapped(typical, D_X, HOLE), handicap(statement.domain)
    with suppress(*FAILURES):
        curvature = derivative(derivative(holed, HOLE.name), HOLE.name)
        if HOLE.name in holed.names and not vanishes(curvature):
            weight = swapped(substitute(curvature, {HOLE.name: ONE}), V, ONE) * fmpq(1, 2)
            products, squares = map(statement.domain.scope.term, ("d_x*d_s", "psi'(v)^2"))
            yield [(weight, products)]
            for c in (weight, 2 * weight):
                yield [(c, products), *([] if kappa is ZERO else [(c * kappa, squares)])]


def _multiples_of_facts(search: Search, statement: Statement, typical: Term) -> Iterator[list[Pair]]:
    """Of an equation between sums, such as ‖v‖² = n: the one that cancels the typical term."""
    symbols = {V: sympy.Dummy(positive=True), D_X: sympy.Dummy(real=True)}
    for known in search.essence(statement.domain).facts:
        pairs = _as_sums(known.margin)[0] if known.relation == "=" and has(known, "sum") else []
        with suppress(Untranslatable):
            own = as_sympy(total(c * x for c, x in pairs), symbols)
            if own != 0 and typical.size <= _MAX_CANCELLED:
                ratio = sympy.cancel(sympy.expand(as_sympy(typical, symbols)) / own)
                if not ratio.has(*symbols.values()):
                    yield [(-term_of(ratio) * c, x) for c, x in pairs]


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


def _coordinate_bounds(search: Search, statement: Statement) -> Iterator[TermBound]:
    def lemma(part: int, x: Term, source: Fact, atom: Term) -> Iterator[TermBound]:
        for bound in bounds_from(search, statement, source, atom):
            yield bound._replace(add=lambda script: script.lemma("coordinates", part, x=x))

    goal = statement.goal
    atoms = surface_of(goal)
    if goal.is_vector and V in atoms:
        yield from lemma(0, V, Fact(V, ">=", V_MIN), V)
        yield from lemma(0, V, Fact(V_MAX, ">=", V), V)
    for atom in atoms if goal.is_vector else ():
        x = atom.args[0] if atom.args else atom
        if atom.op in ("least", "greatest") and x is not V:
            yield from lemma(0, x, Fact(x, ">=", atom) if atom.op == "least" else Fact(atom, ">=", x), atom)
        elif is_norm(atom):
            base = under_norm(atom)
            yield from lemma(2, base, Fact(atom, ">=", base), atom)
            yield from lemma(2, base, Fact(base, ">=", -atom), atom)
        elif atom.op == "sum":
            yield from lemma(1, x, Fact(atom, ">=", x), atom)
    for atom in filter(is_norm, atoms):
        x = under_norm(atom)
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
        size = norm(x) * norm(y)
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
    size, Psi = map(domain.scope.term, ("norm(psi'(v))", "Psi(v)"))
    if size not in parts(goal.margin) or Psi in parts(goal.margin):  # a goal in both needs a lemma first
        return None
    script = with_least_delta(search.script(statement))
    return script.closed(_unlinked(search, script.statement))


def with_least_delta(script: Script) -> Script:
    """With δ ≥ √(c/2), where Ψ ≥ c > 0. Unless ψ″ ≥ 1, it is some round number instead."""
    delta, Psi = map(script.domain.scope.term, ("delta(v)", "Psi(v)"))
    floor = script.domain.known.enclosure(Psi).lo
    if not floor or floor < 0:
        raise NoProof
    if not proved_condition(script.domain.scope.term("psi(1)").kernel, "unit_curvature"):
        floors = (fact(delta, ">=", ONE / k) for k in _LEAST_DELTAS)
        return script.have(_first_proved(script, floors))
    least, through = build("sqrt", ONE * floor / 2), script.domain.scope.term("sqrt(Psi(v)/2)")
    above = script.search.prove(script.statement.but(fact(through, ">=", least)))
    step = {"rule": "chain", "through": through, "parts": [None, above]}
    return script.lemma("proximities", 1).have(fact(delta, ">=", least), step)


def _first_proved(script: Script, goals: Iterable[Fact]) -> Fact:
    for goal in goals:
        with suppress(*FAILURES):
            script.search.prove(script.statement.but(goal))
            return goal
    raise NoProof


def linking_terms(search: Search, statement: Statement) -> list[Term]:
    """The coordinates, sums and extremes of the goal, and of the assumptions that are not on a direction."""
    assumed = search.essence(statement.domain).facts
    linking = [x for x in assumed if not has(x, "on_cone") and D_X not in parts(x.margin)]
    return [term for each in (statement.goal, *linking) for term in outermost(each, _OF_VECTORS)]


def _unlinked(search: Search, statement: Statement) -> Step:
    general = General(search, statement, linking_terms(search, statement))
    return general.cited(general.statement())


def by_both_extremes(search: Search, statement: Statement) -> Step | None:
    """‖g(v)‖² ≥ g(v_max)² + g(v_min)², if g(v_max) ≥ 0 ≥ g(v_min)."""
    atoms = surface_of(statement.goal)
    size = next(filter(is_norm, atoms), None)
    if size is None or V_MIN not in atoms or V_MAX not in atoms or D_X in parts(size):
        return None
    g = under_norm(size)
    a, b = swapped(g, V, V_MAX), swapped(g, V, V_MIN)
    top, bottom = build("max", build("greatest", g), ZERO), build("min", build("least", g), ZERO)
    source = Fact(size, ">=", build("sqrt", a**2 + b**2))

    def add(script: Script) -> Script:
        script = script.have(fact(a, ">=")).have(fact(b, "<=")).lemma("coordinates", 4, x=g)
        gaps = [script.domain.facts[-1].margin], [top - a, top + a], [b - bottom, -b - bottom]
        return with_root(script.by_terms(Fact(size.args[0], ">=", a**2 + b**2), *gaps), source, size)

    return with_bound(search, statement, TermBound(size, source.right, 1, ONE, source, add))


def by_root_of_psi(search: Search, statement: Statement) -> Step | None:
    """Beside other values of ψ: √(c·n·Ψ) ≥ √c·Σ√ψ(v) by Cauchy, and √(c·ψ(t)) ≥ √(c/2)·(t − 1)."""
    goal = statement.goal
    if not goal.is_inequality or sum(x.order == 0 for x in parts_of(goal, "psi")) < 2:
        return None
    for root in (x for x in surface_of(goal) if x.op == "sqrt" and linear(goal.margin, x)):
        for value in factors_of(root.args[0]):
            c = product(x for x in factors_of(root.args[0]) if x not in (value, N))
            if value.op == "psi" and value.order == 0:
                source = Fact(root, ">=", build("sqrt", c / 2) * (value.args[0] - 1))
                add = partial(with_root, new=source, root=root)
                return with_bound(search, statement, TermBound(root, source.right, 1, ONE, source, add))
            if value.op == "sum" and N in factors_of(root.args[0]):
                return with_bound(search, statement, _by_roots(root, build("sqrt", c), value))
    return None


def _by_roots(root: Term, factor: Term, whole: Term) -> TermBound:
    x = build("sqrt", whole.args[0])
    source = Fact(norm(x) * build("sqrt", N), ">=", build("sum", x))

    def add(script: Script) -> Script:
        return with_defined(script, x).lemma("norms", 0, x=x, y=ONE)

    return TermBound(root, factor * source.right, 1, factor, source, add)
