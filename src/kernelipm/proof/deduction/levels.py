"""Tactics that confine the coordinates of v by |ψ′(vᵢ)| ≤ 2δ or ψ(vᵢ) ≤ Ψ, and that bound ψ″ there."""

from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from kernelipm.proof.deduction.bounding import TermBound, bounds_from, with_bound, with_fact
from kernelipm.proof.deduction.comparing import isolating, with_root
from kernelipm.proof.deduction.defining import with_defined, with_kernel
from kernelipm.proof.deduction.forms import (
    BEYOND,
    has,
    hides_psi,
    parts_of,
    product,
    same,
    surface,
    surface_of,
    swapped,
)
from kernelipm.proof.deduction.generalising import General, on_ranges, rounded_outward
from kernelipm.proof.deduction.inverses import by_dominant_term
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, Tactic
from kernelipm.proof.deduction.vectors import V_MAX, V_MIN, linking_terms, with_least_delta
from kernelipm.proof.formulas import factors_of
from kernelipm.verify import (
    EVIDENT,
    HALF,
    ONE,
    Fact,
    Statement,
    Step,
    Term,
    V,
    build,
    constant,
    fact,
    variable,
)

_STARTS = [constant(fmpq(1, 2**k)) for k in range(1, 7)]  # from which ψ may be exponentially convex
_SHARES = (fmpq(1), fmpq(0), fmpq(1, 2), fmpq(1, 3))


def _psi(statement: Statement, order: int, x: Term) -> Term:
    psi = statement.domain.scope.term("psi" + "'" * order + "(1)")
    return psi.holding(x, *psi.args[1:])


def by_level(search: Search, statement: Statement) -> Step | None:
    """v_min ≥ c or v_max ≤ c, since ψ′ is too steep or ψ too high beyond c."""
    goal = statement.goal
    extremes = [x for x in surface_of(goal) if x in (V_MIN, V_MAX)]
    if len(extremes) != 1 or goal.is_vector or statement.domain.scope.parameters is None:
        return None
    present, scope = linking_terms(search, statement), statement.domain.scope
    for measure, tactic in (("norm(psi'(v))", _by_slope), ("Psi(v)", _by_height)):
        if scope.term(measure) in present:
            with suppress(*FAILURES):
                return isolating(search, statement, extremes[0], tactic)
    return None


def _other_side(goal: Fact, extreme: Term) -> Term:
    if extreme is not (goal.left if extreme is V_MIN else goal.right):
        raise NoProof
    return goal.right if extreme is V_MIN else goal.left


def _by_slope(search: Search, statement: Statement, extreme: Term) -> Step:
    (greater, relation, lesser), is_least = statement.goal, extreme is V_MIN
    _other_side(statement.goal, extreme)
    edge = statement.domain.scope.term("-2*delta(v)" if is_least else "2*delta(v)")
    slopes = Fact(_psi(statement, 1, greater), relation, _psi(statement, 1, lesser))
    step = {"rule": "chain", "through": edge, "strict": "second" if is_least else "first"}
    script = search.script(statement).have(slopes, search.apply(statement.but(slopes), step))
    return script.lemma("rising_slope", 2 + (relation == ">"), a=lesser, b=greater).closed(EVIDENT)


def _by_height(search: Search, statement: Statement, extreme: Term) -> Step:
    """Otherwise ψ(c) ≤ ψ(extreme) ≤ Ψ ≤ ψ(c), where one link is strict."""
    goal, Psi = statement.goal, statement.domain.scope.term("Psi(v)")
    c, is_least, is_strict = _other_side(goal, extreme), extreme is V_MIN, goal.relation == ">"
    above, below = (
        Fact(_psi(statement, 0, c), goal.relation, Psi),
        Fact(Psi, ">=", _psi(statement, 0, extreme)),
    )
    script = search.script(statement).have(above).have(below).have(fact(c, "<=" if is_least else ">=", 1))
    step = {"rule": "cases", "fact": goal}
    otherwise = search.script(search.premises(script.statement, step)[-1])
    part = (6 if is_least else 5) + (0 if is_strict else 2)
    otherwise = otherwise.lemma("kernel_shape", part, a=goal.left, b=goal.right)
    links = [[above.margin], [below.margin], [otherwise.domain.facts[-1].margin]]
    absurd = {"rule": "absurd", "parts": [{"rule": "terms", "terms": links if is_strict else links[::-1]}]}
    return script.closed({**step, "parts": [None, None, otherwise.closed(absurd)]})


def by_equal_heights(search: Search, statement: Statement) -> Step | None:
    """−ψ′(a) ≥ ψ′(b) for a ≤ 1 ≤ b with ψ(a) ≥ ψ(b), since ψ′(a)² ≥ 2ψ″(1)·ψ(a) ≥ 2ψ″(1)·ψ(b) ≥ ψ′(b)²."""
    goal = statement.goal
    slopes = [x for x in parts_of(goal, "psi") if x.order == 1]
    if len(slopes) != 2 or goal.relation != ">=" or has(goal, *BEYOND):
        return None
    left, right = sorted(slopes, key=lambda slope: search.sign(slope, statement.domain))
    (a, *_), (b, *_) = left.args, right.args
    heights = Fact(_psi(statement, 0, a), ">=", _psi(statement, 0, b))
    if not search.is_plausible(statement.but(heights)) or not same(goal.margin, -left - right):
        return None
    script = search.script(statement).have(heights).lemma("convex", t=ONE)
    script = script.lemma("kernel_shape", 2, t=a).lemma("kernel_shape", 1, t=b)
    script = script.lemma("concave_slope", 3, t=a).lemma("concave_slope", 2, t=b)
    gaps = [[each.margin] for each in script.domain.facts[-2:]]
    squares = Fact(left**2, ">=", right**2)
    script = script.by_terms(squares, *gaps, [2 * _psi(statement, 2, ONE), heights.margin])
    script = with_root(script, Fact(-left, ">=", size := build("sqrt", right**2)), size)
    return script.closed({"rule": "terms", "terms": [[-left - size], [size - right]]})


def by_logarithm(search: Search, statement: Statement) -> Step | None:
    """A parameter's bound σ ≥ a + b·log(A) is solved for the variable of A, since parameters come first."""
    goal, domain = statement
    parameters = domain.kernel.parameters if domain.kernel and not has(goal, *BEYOND) else ()
    for source in search.essence(domain).facts:
        if source.left not in parameters or source.left.name not in goal.names or not source.is_inequality:
            continue
        for log in (x for x in surface(source.right) if x.op == "log" and len(x.names) == 1):
            (x,), least = map(variable, log.names), domain.known.enclosure(source.right).lo
            upper = next(bounds_from(search, statement, source, log), None)
            if upper is None or upper.side > 0 or least is None or x in parameters:
                continue
            raised = Fact(build("exp", upper.value), source.relation, log.args[0])
            floor = fact(source.left, ">=", rounded_outward(least, -1))
            for solved in bounds_from(search, statement, raised, x):
                script = with_fact(search.script(statement), upper)
                step = {"rule": "chain", "through": build("exp", log), "parts": [{"rule": "monotone"}]}
                script = with_fact(script.have(raised, step), solved)
                script = script.have(floor, {"rule": "chain", "through": source.right})
                general = General(search, script.statement, ())
                both = general.statement(also=[floor, solved.fact]).domain
                facts = tuple(each for each in both.facts if each != source)
                return script.closed(general.cited(Statement(goal, replace(both, facts=facts))))
    return None


def with_decrease(script: Script, alpha: Term, kappa: Term) -> Script:
    """With f(α) ≤ f₁(α) ≤ −αδ², where ψ″ need not fall, or ψ is exponentially convex only from some a on."""
    scope = script.domain.scope
    delta = scope.term("delta(v)")
    longest = next((x.left for x in script.domain.facts if x.right is alpha and alpha.op == "name"), alpha)
    with suppress(*FAILURES):
        script = with_least_delta(script)
    at = {"alpha": alpha, "kappa": kappa, "s": 4 * delta, "M": 1 / ((1 + 2 * kappa) * longest)}
    script = with_defined(script, at["M"])
    with suppress(*FAILURES):
        script = script.have(fact(scope.term("e_convex()"), ">"))
    if script.domain.known.meets_condition(scope.term("psi(1)"), "e_convex"):
        return _with_lemma(script, 0, at)
    reach = 2 * longest * build("sqrt", 1 + 2 * kappa) * delta
    without_delta = swapped(reach, delta.args[0], ONE)
    reach = without_delta if same(reach, without_delta) else reach
    for a in (*(k / x for k in (1, 2) for x in scope.parameters or ()), *_STARTS):
        c = a + reach
        is_high = Fact(_psi(script.statement, 0, c), ">=", scope.term("Psi(v)"))
        if all(script.search.is_plausible(script.statement.but(x)) for x in (fact(c, "<=", 1), is_high)):
            with suppress(*FAILURES):
                return _with_lemma(script, 1, {**at, "a": a, "c": c})
    raise NoProof


def _with_lemma(script: Script, part: int, at: dict[str, Term]) -> Script:
    """The bound on ψ″ has one way to a proof, since a free search for it is slow to give up."""
    search, step = script.search, {"rule": "lemma", "name": "slope_decrease", "part": part, "at": at}

    def bounded(side: Statement) -> Step:
        general = General(search, side, linking_terms(search, side))
        return general.cited(general.statement(), _by_small_slope)

    sides = search.premises(script.statement, step)[:-1]
    given = [bounded(x) if x.goal.left is at["M"] and x.goal.right.op == "psi" else None for x in sides]
    return script.then(step, *given)


def _by_small_slope(search: Search, statement: Statement) -> Step | None:
    """For t on each side of 1: δ has a floor and is above a multiple of |ψ′(t)|, so above their means."""
    goal, domain = statement
    curvatures = [x for x in parts_of(goal, "psi") if x.order == 2 and x.args[0].op == "name"]
    if len(curvatures) != 1 or has(goal, *BEYOND) or "delta" not in goal.names:
        return None
    t, delta = curvatures[0].args[0], variable("delta")
    slope, floor = _psi(statement, 1, t), domain.known.enclosure(delta).lo
    sources = [x for x in search.essence(domain).facts if slope in (x.left, x.right) and "delta" in x.names]
    if len(sources) != 2 or floor is None:
        return None

    least = rounded_outward(floor, -1)

    def at_mean(case: Statement, bound: TermBound, share: fmpq, tactic: Tactic) -> Step:
        mean = least if share == 1 else share * least + (1 - share) * bound.value
        there, new = goal.at({"delta": mean}), fact(delta, ">=", mean)
        script = with_kernel(search.script(case))
        script = script.have(there, search.by(script.statement.but(there), [tactic]))
        gaps = [constant(share), delta - least], [constant(1 - share), bound.fact.margin]
        script = with_fact(script, bound).by_terms(new, *gaps)
        return script.closed(with_bound(search, script.statement, TermBound(delta, mean, 1, ONE, new)))

    def on_side(case: Statement, source: Fact) -> Step:
        for bound in bounds_from(search, case, source, delta):
            means = {share: share * least + (1 - share) * bound.value for share in _SHARES}
            shares = [k for k in means if search.is_plausible(case.but(goal.at({"delta": means[k]})))]
            for share in shares:
                with suppress(*FAILURES):
                    return at_mean(case, bound, share, _by_steepest_term)
            if shares:  # this way is slow to give up
                return at_mean(case, bound, shares[0], on_ranges)
        raise NoProof

    step = {"rule": "cases", "fact": fact(t, "<=", 1)}
    sources.sort(key=lambda x: x.right is slope)
    return {**step, "parts": [None, *map(on_side, search.premises(statement, step)[1:], sources)]}


def _by_steepest_term(search: Search, statement: Statement) -> Step | None:
    """For ψ″ against a power of a sum with ψ′ in it."""
    if not hides_psi(statement.goal):
        return None
    script = with_defined(search.script(statement), statement.goal.margin)
    return script.closed(search.by(script.statement, [by_dominant_term]))


def by_curvature(script: Script, alpha: Term, kappa: Term) -> Step:
    """f₁″(α) ≤ 2(1 + 2κ)δ²·M, if ψ″ ≤ M wherever the step may lead. The script has f₁″(α) defined."""
    search, goal = script.search, script.statement.goal
    scope = replace(script.domain.scope, names={"alpha": alpha, "kappa": kappa})
    reach, weight = map(scope.term, ("2*sqrt(1 + 2*kappa)*delta(v)", "2*(1 + 2*kappa)*delta(v)^2"))
    lo, hi = V_MIN - alpha * reach, V_MAX + alpha * reach
    M = product(x for x in factors_of(goal.left) if has(x, "least", "greatest"))
    script = with_defined(script, goal.margin).have(fact(lo, ">"))
    script = script.lemma("coordinates", 0, x=V).lemma("direction", 1, kappa=kappa)
    ends = {x: end for end in (lo, hi) for x in surface(M) if same(x, end)}
    pairs, gaps = [], []
    for d in map(scope.term, ("d_x", "d_s")):
        t, curvature = V + alpha * d, _psi(script.statement, 2, V + alpha * d)
        script = script.by_terms(fact(t, ">=", lo), [V - V_MIN], [alpha, d + reach])
        script = script.by_terms(fact(hi, ">=", t), [V_MAX - V], [alpha, reach - d])
        script = script.have(fact(t, ">"), {"rule": "chain", "through": lo, "strict": "second"})
        general = General(search, script.statement.but(fact(M, ">=", curvature)), [lo, hi, *ends, t])
        script = script.have(fact(M, ">=", curvature), general.cited(general.statement()))
        pairs += [(M, d**2), (-ONE, curvature * d**2)]
        gaps.append([M - curvature, d**2])
    script = script.summed(*pairs, proof={"rule": "terms", "terms": gaps}).lemma("direction", 0, kappa=kappa)
    summed, length = (x.margin for x in script.domain.facts[-2:])
    terms = [[goal.left - weight * M], [HALF, summed], [HALF, M, length]]
    return script.closed(search.apply(script.statement, {"rule": "terms", "terms": terms}))
