"""The decrease of a step α by the lemma slope_decrease, where ψ″ need not fall or ψ is a finite barrier."""

from contextlib import suppress

import sympy

from kernelipm.proof.deduction.bounding import bounds_from, with_bound
from kernelipm.proof.deduction.citing import handicap, has_step, step_lengths
from kernelipm.proof.deduction.comparing import congruent
from kernelipm.proof.deduction.defining import meets, with_defined
from kernelipm.proof.deduction.forms import has, is_norm, parts_of, same
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, is_definedness
from kernelipm.proof.kernel_facts import proved_condition
from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import (
    EVIDENT,
    HALF,
    ONE,
    ZERO,
    Domain,
    Fact,
    Proved,
    Range,
    Statement,
    Step,
    Term,
    build,
    fact,
    substitute,
    transformed,
    variable,
)

_T = variable("t")


def by_small_slopes(search: Search, statement: Statement) -> Step | None:
    """With M = 1/((1 + 2κ)α), which is the most that the lemma allows."""
    goal, kernel = statement.goal, statement.domain.kernel
    if kernel is None or not has_step(goal.margin):
        return None
    if all(proved_condition(kernel, name) for name in ("e_convex", "decreasing_curvature")):
        return None  # the lemma `decrease` is as strong
    for alpha in step_lengths(search, statement):
        with suppress(*FAILURES):
            script = _with_decrease(search.script(statement), alpha)
            if is_definedness(goal):
                return with_defined(script, goal.left).closed(EVIDENT)
            *_, lower, upper = script.domain.facts
            if lower.right not in (goal.right, *goal.right.args):
                continue
            whole = Fact(upper.left, ">=", lower.right)
            script = script.have(whole, {"rule": "chain", "through": lower.left})
            return script.closed(search.apply(script.statement, {"rule": "chain", "through": whole.left}))
    return None


def _with_decrease(script: Script, alpha: Term) -> Script:
    """With the facts f(α) ≤ f₁(α) ≤ −αδ², as the last two."""
    search, scope, kappa = script.search, script.domain.scope, handicap(script.domain)
    delta, kernel = scope.term("delta(v)"), scope.kernel
    assert kernel
    script = meets(script, "convex")
    # The steps of the papers assume δ ≥ 1/√2 > 7/10, which Ψ ≥ 1 gives.
    least = 7 * ONE / 10
    script = with_defined(script.have(fact(delta, ">=", least)), alpha)
    x = variable(script.domain.fresh("x"))

    def in_x(part: Term) -> Term | None:
        return x if same(part, delta) else 2 * x if is_norm(part) and same(part, 2 * delta) else None

    M = _tidy(1 / ((1 + 2 * kappa) * transformed(alpha, in_x)), x)
    at = {"alpha": alpha, "kappa": kappa, "s": 4 * delta, "M": substitute(M, {x.name: delta})}
    start = ZERO if proved_condition(kernel, "e_convex") else _start(search, script.domain)
    if start is not ZERO:
        reach = 2 * transformed(alpha, in_x) * build("sqrt", 1 + 2 * kappa) * x
        at |= {"a": start, "c": substitute(_tidy(start + reach, x), {x.name: delta})}
        script = script.have(fact(start, ">"))
    curvature = _curvature(search, script.domain, M, x, least, start)
    step = {"rule": "lemma", "name": "slope_decrease", "part": int(start is not ZERO), "at": at}
    script = with_defined(script, at["M"])
    given = [
        search.apply(
            each, {"rule": "cite", "of": curvature, "at": {x.name: delta, "t": each.goal.right.args[0]}}
        )
        if each.goal.left is at["M"] and each.goal.right.op == "psi"
        else None
        for each in search.premises(script.statement, step)[:-1]
    ]
    return script.then(step, *given)


def _tidy(term: Term, x: Term) -> Term:
    try:
        return term_of(sympy.factor_terms(as_sympy(term, {x: sympy.Symbol(x.name, positive=True)})))
    except ValueError:
        raise NoProof from None


def _start(search: Search, domain: Domain) -> Term:
    """A t₀ from which ψ is exponentially convex. The field's finite barriers have 1/σ, for a parameter σ."""
    assert domain.kernel
    for start in (k / parameter for k in (1, 2) for parameter in domain.kernel.parameters):
        own = Domain({**domain.kernel.ranges, "t": Range(start, lo_closed=True)}, (), domain.kernel)
        if search.is_plausible(Statement(own.fact("t*psi''(t) + psi'(t) >= 0"), own)):
            return start
    raise NoProof


def _curvature(search: Search, domain: Domain, M: Term, x: Term, least: Term, start: Term) -> Proved:
    """That ψ″(t) ≤ M(x) where |ψ′(t)| ≤ 4x, for x from the least δ on."""
    assert domain.kernel
    ranges = {name: own for name, own in domain.ranges.items() if name in M.names}
    ranges |= {
        **domain.kernel.ranges,
        "t": Range(start, lo_closed=start is not ZERO),
        x.name: Range(least, lo_closed=True),
    }
    bare = Domain(ranges, (), domain.kernel)
    slope, curvature = bare.term("psi'(t)"), bare.term("psi''(t)")
    bounds = fact(slope, ">=", -(4 * x)), fact(slope, "<=", 4 * x)

    def on_side(script: Script, bound: Fact, size: Term, part: Range) -> Step:
        """M rises, and x is at least the mean of the least δ and |ψ′|/4."""
        mean = (least + size / 4) / 2
        lower, in_order = substitute(M, {x.name: mean}), fact(x, ">=", mean)
        alone = Domain(
            {name: own for name, own in ranges.items() if name != x.name} | {"t": part}, (), domain.kernel
        )
        script = script.cite(search.established(Statement(fact(lower, ">=", curvature), alone)), {})
        script = script.have(
            in_order, {"rule": "terms", "terms": [[HALF, x - least], [ONE / 8, bound.margin]]}
        )
        rising = congruent(search, script.statement.but(fact(M, ">=", lower)), in_order)
        return script.closed({"rule": "chain", "through": lower, "parts": [rising]})

    def by_sides(_: Search, each: Statement) -> Step:
        script, step = meets(search.script(each), "convex"), {"rule": "cases", "fact": fact(_T, "<=", 1)}
        _is_defined, first, second = map(search.script, search.premises(script.statement, step))
        below = on_side(first, bounds[0], -slope, ranges["t"]._replace(hi=ONE, hi_closed=True))
        return script.closed({**step, "parts": [None, below, on_side(second, bounds[1], slope, Range(ONE))]})

    return search.established(Statement(fact(M, ">=", curvature), bare.assuming(*bounds)), by_sides)


def by_exponentials(search: Search, statement: Statement) -> Step | None:
    """A condition a ≥ log(x) on a parameter, as a finite barrier has, bounds x by exp(a)."""
    goal, domain = statement
    parameters = domain.kernel.ranges if domain.kernel else {}
    for source in search.essence(domain).facts if has(goal, "psi") and goal.is_inequality else ():
        logs = parts_of(source, "log") if source.left.name in parameters else []
        for bound in (bound for log in logs for bound in bounds_from(search, statement, source, log)):
            inside = bound.atom.args[0]
            new = fact(build("exp", bound.value), ">=", inside)
            if bound.side < 0 and inside.names & goal.names and new not in domain.facts:
                exponents = {
                    "rule": "monotone",
                    "parts": [{"rule": "terms", "terms": [[bound.factor, source.margin]]}],
                }
                script = search.script(statement)
                script = script.have(
                    new, {"rule": "chain", "through": build("exp", bound.atom), "parts": [exponents]}
                )
                for name in sorted(inside.names & goal.names):
                    for each in bounds_from(search, script.statement, new, variable(name)):
                        return script.closed(with_bound(search, script.statement, each))
    return None
