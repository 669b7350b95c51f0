"""Tactics that rid a goal of ρ and ϱ, and then of the logarithms of sums that this leaves."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy
from flint import fmpq

from kernelipm.numeric import as_ranges
from kernelipm.proof.deduction.bounding import TermBound, with_bound
from kernelipm.proof.deduction.comparing import congruent
from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import (
    BEYOND,
    INVERSES,
    has,
    is_closed,
    is_outer,
    linear,
    parts_of,
    same,
    surface_of,
)
from kernelipm.proof.deduction.generalising import General
from kernelipm.proof.deduction.search import FAILURES, Script, Search
from kernelipm.proof.formulas import is_evident
from kernelipm.proof.symbolic import as_sympy, term_of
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
    transformed,
    variable,
)

_BELOW_ONE = [fmpq(k, 100) for k in range(5, 100, 5)]  # where a bound on ρ is looked for


def by_substitution(search: Search, statement: Statement) -> Step | None:
    """Put s = −ψ′(t)/2, and ρ(s) is t; put s = ψ(t), and ϱ(s) is t. Here s is a·x + b, for a variable x."""
    goal, domain = statement
    inverses = parts_of(goal, *INVERSES)
    if not inverses or goal.left.has_vectors or goal.right.has_vectors:
        return None
    if not all(same(each, inverses[0]) for each in inverses):
        return None
    parameters = domain.kernel.ranges if domain.kernel else {}
    for name in reversed(list(domain.ranges)):
        line = linear(inverses[0].args[0], variable(name)) if name not in parameters else None
        if line and search.sign(line[0], domain):
            with suppress(*FAILURES):
                return _substituted(search, statement, inverses, variable(name), line)
    return None


def _substituted(
    search: Search, statement: Statement, inverses: list[Term], x: Term, line: tuple[Term, Term]
) -> Step:
    """Through a statement in x and t, with the equation between them, to one in t alone."""
    inverse = inverses[0]
    script = search.script(statement).lemma(inverse.op, s=inverse.args[0])
    if inverse.op == "rho" and (top := _above(search, statement, inverse)):
        script = script.have(top)
    general = General(search, script.statement, inverses)
    t = general.of(inverse)
    psi = build("psi", t, *inverse.args[1:], order=int(inverse.op == "rho"), kernel=inverse.kernel)
    s = -psi / 2 if inverse.op == "rho" else psi
    value = (s if line[1] is ZERO else s - line[1]) / line[0]
    both = general.statement(also=[Fact(x, "=", value)])
    facts = [each.at({x.name: value}) for each in both.domain.facts if each != Fact(x, "=", value)]
    ranges = {name: own for name, own in both.domain.ranges.items() if name != x.name}
    alone = Statement(both.goal.at({x.name: value}), replace(both.domain, ranges=ranges, facts=()))
    # The range of t comes first. Of the facts about x, those that hold for every t are left out.
    bare = alone.assuming(*(each for each in facts if not has(each, "psi")))
    needed = [each for each in facts if has(each, "psi") and not search.is_plausible(bare.but(each))]
    proved = search.established(bare if search.is_plausible(bare) else bare.assuming(*needed))

    def eliminating(_: Search, each: Statement) -> Step:
        rewritten = search.script(each).rewrite(x, value)
        step = {"rule": "cite", "of": proved}
        *sides, _last = search.premises(rewritten.statement, step)
        back = {"rule": "rewrite", "term": value, "by": x}
        proofs = [EVIDENT if is_evident(side) else search.apply(side, back) for side in sides]
        return rewritten.closed({**step, "parts": [*proofs, EVIDENT]})

    return script.closed(general.cited(both, eliminating))


def _above(search: Search, statement: Statement, rho: Term) -> Fact | None:
    """That ρ(s) < 1 for s > 0, or that it is below a short decimal if s stays away from 0."""
    s = statement.domain.known.enclosure(rho.args[0])
    if s.lo and not rho.kernel.parameters:
        for top in _BELOW_ONE:
            if search.is_plausible(statement.but(fact(rho, "<=", top))):
                with suppress(*FAILURES):
                    search.prove(statement.but(fact(rho, "<=", top)))
                    return fact(rho, "<=", top)
    is_strict = statement.goal.relation == ">" and statement.goal[:1] != (ONE,)
    return fact(rho, "<", 1) if is_strict and s.has_sign(1) else None


def by_shifting(search: Search, statement: Statement) -> Step | None:
    """As the papers bound δ by a multiple of z = 1 + 4δ, which is 1 − ψ′ at ρ(2δ), for δ ≥ δ₀ > 0.

    Each A = a·δ + b outside ρ is at least c·z, for the lesser c of A/z at δ₀ and at ∞.
    """
    goal, domain = statement
    rhos = parts_of(goal, "rho")
    if len(rhos) != 1 or not goal.is_inequality or has(goal, *set(BEYOND) - {"rho"}):
        return None
    z, parameters = 1 + 2 * rhos[0].args[0], rhos[0].kernel.parameters
    x = next((variable(name) for name in z.names if variable(name) not in parameters), None)
    floor = x and as_ranges(search.essence(domain))[x.name].lo
    if x is None or not floor or floor.names or not domain.known.enclosure(floor).has_sign(1):
        return None
    least, growth = domain.known.enclosure(floor).lo, _numbers(linear(z, x))

    def change(part: Term, is_logged: bool = False) -> Term | None:
        own = _numbers(linear(part, x))
        if own and growth and own[0] > 0:
            c = min((own[0] * least + own[1]) / (growth[0] * least + growth[1]), own[0] / growth[0])
            c = c if c.height_bits() < 16 else fmpq((c * 1000).floor(), 1000)
            return part if same(part, z) else min(c, 1) * z if is_logged else c * z
        if part.op == "log":
            return build("log", transformed(part.args[0], lambda inner: change(inner, True)))
        return part if is_closed(part) else None

    new = goal.mapped(lambda side: transformed(side, change))
    if new == goal or not search.is_plausible(statement.but(new)):
        return None
    script = with_defined(search.script(statement), new.margin)
    first, second = (
        congruent(search, script.statement.but(each), Fact(x, "=", x))
        for each in (Fact(goal.left, ">=", new.left), Fact(new.right, ">=", goal.right))
    )
    middle = search.by(script.statement.but(new), [by_substitution])
    rest = {"rule": "chain", "through": new.right, "parts": [middle, second]}
    return script.closed({"rule": "chain", "through": new.left, "strict": "second", "parts": [first, rest]})


def _numbers(line: tuple[Term, Term] | None) -> tuple[fmpq, fmpq] | None:
    return (line[0].number, line[1].number) if line and None not in (line[0].number, line[1].number) else None


def _symbols(statement: Statement) -> dict[Term, sympy.Expr]:
    """SymPy resolves powers of a variable only if it is declared positive."""
    positive = [
        x for x in map(variable, statement.domain.ranges) if statement.domain.known.enclosure(x).has_sign(1)
    ]
    return {x: sympy.Symbol(x.name, positive=True) for x in positive}


def by_dominant_term(search: Search, statement: Statement) -> Step | None:
    """Under a logarithm or a root, a sum gives way to its barrier term: log(1 − t + eᵍ) ≥ g."""
    goal = statement.goal
    if not goal.is_inequality or has(goal, *BEYOND):
        return None
    symbols = _symbols(statement)
    for atom in reversed([x for x in surface_of(goal) if is_outer(x) and x.names]):
        inner = atom.args[0]
        if has(inner, "log") or not has(inner, "psi", "exp"):
            continue
        side = search.sign(atom.args[1], statement.domain) if atom.op == "^" else 1
        for least, term in _dominant(as_sympy(inner, symbols)):
            with suppress(ValueError, *FAILURES):
                below = Fact(inner, ">=", term_of(least))
                value = atom.holding(below.right, *atom.args[1:])
                simpler = term_of(_resolved(as_sympy(value, symbols)))
                source = Fact(atom, ">=", simpler) if side > 0 else Fact(simpler, ">=", atom)
                if search.is_plausible(statement.but(below)):
                    add = partial(_dominated, below, term_of(term / least), value, simpler, source)
                    return with_bound(search, statement, TermBound(atom, simpler, side, ONE, source, add))
    return None


def _dominated(below: Fact, ratio: Term, value: Term, simpler: Term, source: Fact, script: Script) -> Script:
    """The sum is at least its barrier term, and that is `ratio` ≥ 1 times the factor which is kept."""
    search, (inner, _, least) = script.search, below
    script = with_defined(with_defined(with_defined(script, ratio * least), value), simpler)
    step = {"rule": "terms", "terms": [[inner - ratio * least], [least, ratio - 1]]}
    proof = None
    with suppress(*FAILURES):
        proof = search.apply(script.statement.but(below), step)
    script = script.have(below, proof)
    compared = search.script(script.statement.but(source))
    compared = compared.rewrite(simpler, value) if simpler is not value else compared
    return script.have(source, compared.closed(congruent(search, compared.statement, below)))


def _dominant(expr: sympy.Expr) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """Of each term with an exponential or a variable power: that factor, then more of it; and the term."""
    terms = sympy.Add.make_args(sympy.expand_mul(expr, deep=False))
    for term in map(sympy.powsimp, terms) if len(terms) > 1 else ():
        # The slope of a variable power may only seem negative, as −(1 − q)/(q − 1) does.
        if term.could_extract_minus_sign() and any(x.is_Pow and not x.exp.is_number for x in term.args):
            term = sympy.powsimp(sympy.Mul(*map(sympy.factor, term.args)))
        factors = sympy.Mul.make_args(term)
        steep = [x for x in factors if isinstance(x, sympy.exp) and not x.is_number]
        powers = [x for x in factors if x.is_Pow and not x.base.is_number]
        steep = steep or [x for x in powers if not (x.exp.is_positive and x.exp.is_number)]
        if steep and not term.could_extract_minus_sign():
            constant = sympy.Mul(*(x for x in factors if x.is_number))
            for least in dict.fromkeys([sympy.Mul(*steep), constant * sympy.Mul(*steep), term]):
                yield least, term


def _resolved(expr: sympy.Expr) -> sympy.Expr:
    """Logarithms of products and powers of powers, as if every base were positive."""
    if isinstance(expr, sympy.log):
        return sympy.expand_log(expr, force=True)
    if not expr.is_Pow:
        return expr
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.expand_mul(expr.base)))
    return sympy.Mul(*(base ** sympy.cancel(exponent * expr.exp) for base, exponent in powers))


def by_tidying(search: Search, statement: Statement) -> Step | None:
    """A power or a logarithm has a simpler form, once ψ is written out in it."""
    if has(statement.goal, *BEYOND):
        return None
    script, symbols = search.script(statement), _symbols(statement)
    for atom in reversed([x for x in surface_of(statement.goal) if is_outer(x) and x.args[0].op == "+"]):
        with suppress(ValueError, *FAILURES):
            inner = sympy.expand_mul(as_sympy(atom.args[0], symbols))
            if not inner.is_Add and has(atom, "psi"):
                return script.then({"rule": "formula"}).closed()
            if not inner.is_Add:
                simpler = term_of(_resolved(as_sympy(atom, symbols)))
                return with_defined(script, simpler).rewrite(atom, simpler).closed()
    return None
