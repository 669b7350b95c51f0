"""Tactics for a full step. With p = ψ′(v)/2 and u = (d_x − d_s)/2, d_x = u − p and d_s = −u − p.

So d_x·d_s = p² − u². As Σp² = δ², it follows that Σu² = δ² − ⟨d_x, d_s⟩ ≤ (1 + 4κ)δ².
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import sympy

from kernelipm.proof.deduction.bounding import TermBound, with_bound
from kernelipm.proof.deduction.citing import has_step
from kernelipm.proof.deduction.comparing import congruent, with_root
from kernelipm.proof.deduction.defining import with_defined
from kernelipm.proof.deduction.forms import is_norm, norm, squared, surface, surface_of, swapped, under_norm
from kernelipm.proof.deduction.generalising import General
from kernelipm.proof.deduction.search import FAILURES, Script, Search
from kernelipm.proof.deduction.vectors import linking_terms
from kernelipm.proof.formulas import factors_of, handicap
from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import D_X, ONE, ZERO, Fact, N, Statement, Step, Term, V, build, fact, parts

_T, _U, _W = (sympy.Dummy(name, positive=True) for name in "tuw")


class _Direction:
    """`delta` is δ, as a multiple of a norm that the statement has: a paper may call it ‖e − v‖."""

    def __init__(self, search: Search, statement: Statement) -> None:
        self.scope, self.kappa = statement.domain.scope, handicap(statement.domain)
        self.slope = self.scope.term("psi'(v)")
        self.p = self.slope / 2
        self.u = D_X + self.p
        self.delta = next(self._as_delta(search, statement), self.scope.term("delta(v)"))
        self.reach = build("sqrt", 1 + 4 * self.kappa) * self.delta  # of u

    def _as_delta(self, search: Search, statement: Statement) -> Iterator[Term]:
        for each in (statement.goal, *reversed(search.essence(statement.domain).facts)):
            for size in filter(is_norm, surface_of(each)):
                with suppress(ValueError):
                    ratio = sympy.cancel(as_sympy(self.p / under_norm(size), {V: _T}))
                    if ratio.is_Rational:
                        yield size * term_of(abs(ratio))

    def with_lengths(self, script: Script) -> Script:
        """With Σp² ≤ δ² and Σu² ≤ (1 + 4κ)δ²."""
        dx_ds, plain = self.scope.term("dx_ds"), self.scope.term("delta(v)")
        of_p = fact(squared(self.delta), ">=", build("sum", self.p**2))
        of_u = fact(squared(self.reach), ">=", build("sum", self.u**2))
        if of_u in script.domain.facts:
            return script
        script = with_defined(script, dx_ds).have(of_p)
        script = script.summed((ONE, self.p**2), (-ONE, self.u**2), (-ONE, dx_ds.args[0]))
        return script.by_terms(
            of_u,
            [script.domain.facts[-1].margin],
            [of_p.margin],
            [dx_ds + 4 * self.kappa * plain**2],
            [4 * self.kappa, self.delta**2 - plain**2],
        )

    def has_bare_v(self, term: Term) -> bool:
        return V in surface(swapped(term, self.slope, ONE))


def _is_on_orthant(statement: Statement) -> bool:
    goal, domain = statement
    return domain.scope.parameters is not None and D_X in parts(goal.margin) and goal.is_inequality


def _within(script: Script, x: Term, size: Term) -> Script:
    """With −size ≤ x ≤ size, where Σx² ≤ size²."""
    script = with_root(script, Fact(size, ">=", norm(x)), norm(x)).lemma("coordinates", 2, x=x)
    script = script.by_terms(fact(size, ">=", x), [size - norm(x)], [norm(x) - x])
    return script.by_terms(fact(x, ">=", -size), [size - norm(x)], [x - -norm(x)])


def by_direction(search: Search, statement: Statement) -> Step | None:
    """In one coordinate, u becomes a variable within its bounds. So does ψ′(v), if v has no other part."""
    goal = statement.goal
    if not _is_on_orthant(statement) or D_X not in surface_of(goal) or has_step(goal.margin):
        return None
    own = _Direction(search, statement)
    script, terms = _within(own.with_lengths(search.script(statement)), own.u, own.reach), [own.u]
    if not own.has_bare_v(goal.margin):
        script, terms = _within(script, own.p, own.delta), [own.u, own.p]
    general = General(search, script.statement, [*terms, *linking_terms(search, statement), own.delta])
    p, u = general.of(own.p), general.of(own.u)
    in_u = goal.mapped(lambda side: general.of(swapped(swapped(side, own.slope, 2 * p), D_X, u - p)))
    return script.closed(general.cited(general.statement(in_u)))


def by_moved_norm(search: Search, statement: Statement) -> Step | None:
    """A norm of the new v, or of products of the directions, gives way to a bound."""
    for size in filter(is_norm, surface_of(statement.goal)) if _is_on_orthant(statement) else ():
        if D_X in parts(size):
            roots = [x for x in surface(under_norm(size)) if x.op == "sqrt" and x.is_vector]
            with suppress(ValueError, sympy.PolynomialError, *FAILURES):
                own = _Direction(search, statement)
                bounds = _conjugated(search, statement, own, size, roots[0]) if roots else _split(own, size)
                for bound in bounds:
                    return with_bound(search, statement, bound)
    return None


def _conjugated(
    search: Search, statement: Statement, own: _Direction, size: Term, w: Term
) -> Iterator[TermBound]:
    """X(w) = h(w)·(z² − w²) at a zero z of X. If |h| falls and w ≥ m, then ‖X‖ ≤ |h(m)|·‖z² − w²‖."""
    X, m = under_norm(size), build("sqrt", 1 - own.reach**2)
    roots = [x for x in surface(X) if x.op == "sqrt" and not x.is_vector]
    symbols = {x: sympy.Dummy(positive=True) for x in roots} | {w: _W}
    meanings, expr = {symbol: x for x, symbol in symbols.items()}, as_sympy(X, symbols)

    def add(z: Term, h: Term, source: Fact, script: Script) -> Script:
        script = own.with_lengths(script).have(fact(m.args[0], ">"))
        for x in factors_of(w.args[0]):  # so that w² is evidently their product
            script = script.have(fact(x, ">="))
        script = with_defined(script, source.margin)
        script = script.have(fact(w, ">=", m), congruent(search, script.statement.but(fact(w, ">=", m))))
        at_m, Z = swapped(h, w, m), z**2 - w.args[0]
        general = General(search, script.statement, [w, m, *roots])
        each = general.statement(fact(at_m**2 * (z**2 - w**2) ** 2, ">=", X**2).mapped(general.of))
        terms = [[general.of(x) for x in ((z**2 - w**2) ** 2, at_m - h, at_m + h)]]
        proved = search.established(each, lambda *_: search.apply(each, {"rule": "terms", "terms": terms}))
        script = script.cite(proved, general.at).summed((at_m**2, Z**2), (-ONE, X**2))
        return with_root(script, source, size)

    for factor, _ in sympy.factor_list(sympy.numer(sympy.together(expr)))[1]:
        line = sympy.Poly(factor, _W).all_coeffs()
        if len(line) == 2 and (zero := -line[1] / line[0]).is_positive:
            z, h = (term_of(x, meanings) for x in (zero, sympy.factor(expr / (zero**2 - _W**2))))
            h = h * search.sign(h, statement.domain)
            source = Fact(swapped(h, w, m) * norm(z**2 - w.args[0]), ">=", size)
            yield TermBound(size, source.left, -1, ONE, source, partial(add, z, h, source))


def _split(own: _Direction, size: Term) -> Iterator[TermBound]:
    """‖a + b·u² + c·p²‖ ≤ |a|·√n + √(b²·(1 + 4κ)² + c²)·δ², if b·c ≤ 0."""
    Z = under_norm(size)
    p = as_sympy(own.p, {V: _T}) if own.has_bare_v(Z) else _T - 1  # any function that is 0 at 1 will do
    in_u = sympy.Poly(sympy.expand(as_sympy(Z, {V: _T, own.slope: 2 * p, D_X: _U - p})), _U).all_coeffs()
    if len(in_u) != 3 or in_u[1] != 0:
        return
    offset = sympy.expand(in_u[2].subs(_T, 1))
    weights = in_u[0], sympy.cancel((in_u[2] - offset) / p**2)
    if not all(x.is_Rational for x in weights) or weights[0] * weights[1] > 0:
        return
    a, b, c = map(term_of, (offset, *weights))
    rest = b * own.u**2 + c * own.p**2
    of_rest = Fact(build("sqrt", (b * (1 + 4 * own.kappa)) ** 2 + c * c) * own.delta**2, ">=", norm(rest))
    of_a = Fact((-a if offset.could_extract_minus_sign() else a) * build("sqrt", N), ">=", norm(a))
    source = Fact(of_rest.left if a is ZERO else of_a.left + of_rest.left, ">=", size)

    def add(script: Script) -> Script:
        script = with_defined(own.with_lengths(script), source.margin)
        squares = [(b * b, own.u**2, squared(own.reach)), (c * c, own.p**2, squared(own.delta))]
        for _, x, top in squares:
            script = script.lemma("coordinates", 1, x=x)
            script = script.by_terms(fact(top, ">=", x), [top - build("sum", x)], [build("sum", x) - x])
        # rest² = b²u⁴ + c²p⁴ + 2bc·u²p², where u⁴ ≤ (1 + 4κ)δ²·u² and p⁴ ≤ δ²·p².
        gaps = [*([k, x, top - x] for k, x, top in squares), [-2 * b * c, own.u**2, own.p**2]]
        pairs = [*((k * top, x) for k, x, top in squares), (-ONE, rest**2)]
        script = script.summed(*pairs, proof={"rule": "terms", "terms": gaps})
        gaps = [[k, top, top - build("sum", x)] for k, x, top in squares]
        goal = Fact(squared(of_rest.left), ">=", of_rest.right.args[0])
        script = with_root(
            script.by_terms(goal, [script.domain.facts[-1].margin], *gaps), of_rest, norm(rest)
        )
        gaps = [[of_rest.margin]]
        if a is not ZERO:
            script = with_root(script.summed((a**2, ONE), (-ONE, a**2)), of_a, norm(a))
            script = script.lemma("norms", 1, x=a, y=rest)
            gaps += [[of_a.margin], [script.domain.facts[-1].margin]]
        inner = script.search.script(script.statement.but(source))
        inner = inner.rewrite(Z, rest if a is ZERO else a + rest, {"rule": "formula"})
        return script.have(source, inner.closed({"rule": "terms", "terms": gaps}))

    yield TermBound(size, source.left, -1, ONE, source, add)
