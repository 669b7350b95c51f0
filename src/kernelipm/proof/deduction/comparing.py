"""Tactics that take a goal apart by its outermost operations."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from kernelipm.proof.deduction.forms import has, linear, parts_of, product, solved, squared, surface_of
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, by_evidence, is_plain
from kernelipm.proof.formulas import expanded, factors_of, is_evident
from kernelipm.verify import (
    EVIDENT,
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
    establish,
    fact,
    variable,
)

_SHORT = 9  # parts of a term that is compared as a whole


def by_congruence(search: Search, statement: Statement) -> Step | None:
    """Both sides have one form, and each part of it is monotone. Parts that differ in form are new goals."""
    a, _, b = statement.goal
    return congruent(search, statement) if statement.goal.is_inequality and _alike(a, b) else None


def _alike(a: Term, b: Term) -> bool:
    if a.op != b.op or a.order != b.order or len(a.args) != len(b.args) or not a.args:
        return False
    if a.op in ("+", "*", "^"):
        return any(x is y or _alike(x, y) for x, y in zip(a.args, b.args, strict=True))
    return a.op not in ("rho", "varrho", "on_cone", "abs", "provided") and not a.bound


def congruent(search: Search, statement: Statement, known: Fact | None = None) -> Step:
    """With a `known` fact, the sides are taken apart as far down as that."""
    a, _, b = statement.goal
    if is_plain(statement):
        return EVIDENT
    is_leaf = known and {a, b} == {known.left, known.right}
    is_same_form = a.op == b.op and len(a.args) == len(b.args) and a.op in ("+", "*", "^")
    is_short = max(a.size, b.size) <= _SHORT
    if is_leaf or not (_alike(a, b) or (known and is_same_form and not is_short)):
        return search.prove(statement)
    if a.op == "psi":
        return _of_kernel(search, statement, known)
    if a.op == "*":
        return _of_product(search, statement, known)
    step: dict[str, object] = {"rule": "monotone"}
    if a.op == "^":
        other = a.args[1] if a.args[1] is b.args[1] else a.args[0] - 1
        step["sign"] = search.sign(other, statement.domain) or 1
    elif a.op == "+":
        step["strict"] = next(k for k, (x, y) in enumerate(zip(a.args, b.args, strict=True)) if x is not y)
    return _monotone(search, statement, step, known)


def _monotone(search: Search, statement: Statement, step: Step, known: Fact | None) -> Step:
    left = search.premises(statement, step)
    if not all(map(search.is_plausible, left)):
        raise NoProof
    parts = [congruent(search, x, known) if x.goal.is_inequality else search.prove(x) for x in left]
    return {**step, "parts": parts}


def _of_product(search: Search, statement: Statement, known: Fact | None) -> Step:
    """One factor at a time."""
    a, _, b = statement.goal
    first, *others = (k for k, (x, y) in enumerate(zip(a.args, b.args, strict=True)) if x is not y)
    if others:
        step = {"rule": "chain", "through": a.holding(*a.args[:first], b.args[first], *a.args[first + 1 :])}
        return _monotone(search, statement, step, known)
    sign = search.sign(product((*a.args[:first], *a.args[first + 1 :])), statement.domain)
    return _monotone(search, statement, {"rule": "monotone", "sign": sign or 1}, known)


def _of_kernel(search: Search, statement: Statement, known: Fact | None) -> Step:
    """ψ′ rises and ψ″ falls; ψ rises beyond 1, and falls before."""
    (x, *_), relation, (y, *_) = statement.goal.left.args, statement.goal.relation, statement.goal.right.args
    order, strict = statement.goal.left.order, relation == ">"
    rises = order == 1 or (order == 0 and search.sign(y - 1, statement.domain) > 0)
    lesser, greater = (y, x) if rises else (x, y)
    if order > 2:
        raise NoProof
    name = ("kernel_shape", "rising_slope", "falling_curvature")[order]
    part = (5 if rises else 6) + 2 * strict if order == 0 else int(strict)
    ordered = statement.but(Fact(greater, relation, lesser))
    script = search.script(statement).have(ordered.goal, congruent(search, ordered, known))
    return script.lemma(name, part, a=lesser, b=greater).closed(EVIDENT)


def by_factors(search: Search, statement: Statement) -> Step | None:
    """A product has the sign of its factors, and a power that of its base. Common factors are taken out."""
    a, relation, b = statement.goal
    left, right, common = _without_common(a, b)
    if not statement.goal.is_inequality or not (common or ZERO in (a, b)):
        return None
    listed = [*common, product(left) - product(right)] if common else left if b is ZERO else [-ONE, *right]
    if sum(x.number is None for x in listed) < 2:
        return _by_base(search, statement)
    last = max(listed, key=lambda x: (x.op == "+", x.size))
    listed.remove(last)
    signs = [search.sign(x, statement.domain) for x in listed]
    if 0 in signs:
        return None
    signed = [x if sign > 0 else -x for x, sign in zip(listed, signs, strict=True)]
    is_turned = signs.count(-1) % 2 == 1
    if last.op == "+" and common:  # the sides stay apart, for the tactics that look at them
        sides = product(left), product(right)
        rest = Fact(sides[1], relation, sides[0]) if is_turned else Fact(sides[0], relation, sides[1])
    else:
        rest = Fact(ZERO, relation, last) if is_turned else Fact(last, relation, ZERO)
    script = search.script(statement)
    step = {"rule": "terms", "terms": [[*signed, rest.margin]]}
    if not all(map(search.is_plausible, search.premises(statement, step))):
        return None
    script = script.have(rest)
    return script.closed(search.apply(script.statement, step))


def _without_common(a: Term, b: Term) -> tuple[list[Term], list[Term], list[Term]]:
    """The factors of each side, and those that both have. A square gives up one factor to its base."""
    left, right, common = list(factors_of(a)), list(factors_of(b)), list[Term]()
    for own, other in ((left, right), (right, left)):
        for x in [x for x in dict.fromkeys(other) if x**2 in own and x not in own]:
            own.remove(x**2)
            own += [x, x]
    for x in [*(x for x in left if x.number is None), -ONE]:
        if x in left and x in right and (common or x.number is None):
            left.remove(x)
            right.remove(x)
            common.append(x)
    return left, right, common


def _by_base(search: Search, statement: Statement) -> Step | None:
    power, relation, zero = statement.goal
    if zero is not ZERO or power.op not in ("^", "sqrt"):
        return None
    return search.script(statement).have(Fact(power.args[0], relation, ZERO)).closed(EVIDENT)


def by_reciprocals(search: Search, statement: Statement) -> Step | None:
    """a/x ≥ b/y where a·y ≥ b·x, for positive x and y."""
    sides = statement.goal.left, statement.goal.right
    below = [[x.args[0] for x in factors_of(side) if _is_divisor(x)] for side in sides]
    above = [[x for x in factors_of(side) if not _is_divisor(x)] for side in sides]
    if not statement.goal.is_inequality or not any(x.op in ("+", "*", "psi") for each in below for x in each):
        return None
    cleared = Fact(product([*above[0], *below[1]]), statement.goal.relation, product([*above[1], *below[0]]))
    divisor = product(x**-1 for x in (*below[0], *below[1]))
    if search.sign(divisor, statement.domain) <= 0:
        return None
    script = search.script(statement).have(cleared)
    return script.closed(
        search.apply(script.statement, {"rule": "terms", "terms": [[divisor, cleared.margin]]})
    )


def _is_divisor(term: Term) -> bool:
    return term.op == "^" and term.args[1].integer == -1


def by_formula(search: Search, statement: Statement) -> Step | None:
    """An equation between vectors may be evident once ψ is written out."""
    if statement.goal.relation != "=" or not statement.goal.is_vector:
        return None
    script = search.script(statement).then({"rule": "formula"})
    for root in (x for x in parts_of(statement.goal, "sqrt") if x.is_vector):
        for x in factors_of(root.args[0]):  # so that the root's square is evidently their product
            step = {"rule": "chain", "through": x, "parts": [{"rule": "formula"}]}
            script = script.have(fact(x, ">=")).have(fact(expanded(x), ">="), step)
    return script.closed(EVIDENT) if is_evident(script.statement) else None


def by_both_ways(search: Search, statement: Statement) -> Step | None:
    return search.apply(statement, {"rule": "both_ways"}) if statement.goal.relation == "=" else None


def by_kinks(search: Search, statement: Statement) -> Step | None:
    """|x|, a minimum or a maximum is one of two values: always the same one, or in two cases."""
    kink = next((x for x in reversed(surface_of(statement.goal)) if x.op in ("abs", "min", "max")), None)
    if kink is None:
        return None
    a, b = (ZERO, kink.args[0]) if kink.op == "abs" else kink.args

    def resolved(case: Statement, is_ordered: bool) -> Step:
        """For a ≤ b, or else for b ≤ a."""
        script, (lesser, greater) = search.script(case), (a, b) if is_ordered else (b, a)
        if kink.op == "abs":
            script, value = script.lemma("extremes", 4 if is_ordered else 5, a=b), b if is_ordered else -b
        else:
            script, value = (
                script.lemma("extremes", 2, a=lesser, b=greater),
                (lesser, greater)[kink.op == "max"],
            )
        return script.rewrite(kink, value).closed()

    if side := search.sign(b - a, statement.domain):
        with suppress(*FAILURES):
            return resolved(statement, side > 0)
    if kink.is_vector:
        return None
    step = {"rule": "cases", "fact": fact(a, "<=", b)}
    is_defined, ordered, reversed_ = search.premises(statement, step)
    return {**step, "parts": [search.prove(is_defined), resolved(ordered, True), resolved(reversed_, False)]}


def by_inverting(search: Search, statement: Statement) -> Step | None:
    """The goal bounds one root, ρ or ϱ. Apply the inverse function to both sides."""
    for atom in surface_of(statement.goal):
        is_root = atom.op == "sqrt" and has(atom, "sum", "psi", "least", "greatest")
        if is_root or atom.op in ("rho", "varrho"):
            with suppress(*FAILURES):
                return isolating(search, statement, atom, _of_root if is_root else _of_inverse)
    return None


def isolating(
    search: Search, statement: Statement, atom: Term, tactic: Callable[[Search, Statement, Term], Step]
) -> Step:
    """The goal is linear in the atom, and the tactic proves it with that alone on one side."""
    goal = statement.goal
    line = linear(goal.margin, atom) if goal.is_inequality else None
    if not line or not (side := search.sign(line[0], statement.domain)):
        raise NoProof
    bound = goal.right if goal.left is atom else goal.left if goal.right is atom else solved(line)
    isolated = Fact(atom, goal.relation, bound) if side > 0 else Fact(bound, goal.relation, atom)
    script = search.script(statement)
    for needed in (fact(side * line[0], ">"), Fact(bound, "=", bound)):
        script = script if is_plain(script.statement.but(needed)) else script.have(needed)
    script = script.have(isolated, tactic(search, script.statement.but(isolated), atom))
    step = {"rule": "terms", "terms": [[side * line[0], isolated.margin]]}
    return script.closed(search.apply(script.statement, step))


def with_root(script: Script, new: Fact, root: Term) -> Script:
    """With a fact of which the root is one side, by squaring."""
    return script.have(new, _of_root(script.search, script.statement.but(new), root))


def _of_root(search: Search, statement: Statement, root: Term) -> Step:
    a, relation, b = statement.goal
    c, y = b if a is root else a, root.args[0]
    squares = Fact(y, relation, squared(c)) if a is root else Fact(squared(c), relation, y)
    script = search.script(statement).have(squares).cite(_squaring(relation, a is root), {"c": c, "y": y})
    return script.closed(search.by(script.statement, [by_evidence]))


@cache
def _squaring(relation: str, is_root_greater: bool) -> Proved:
    """√y ≥ |c| ≥ c where y ≥ c². And c = √(c²) ≥ √y where c ≥ 0 and c² ≥ y ≥ 0."""
    c, y, rising = variable("c"), variable("y"), {"rule": "monotone"}
    step: Step = {"rule": "chain", "through": build("sqrt", c**2)}
    if is_root_greater:
        goal, facts = Fact(build("sqrt", y), relation, c), [Fact(y, relation, c**2)]
        size = {"rule": "chain", "through": build("abs", c)}
        step = {**step, "parts": [rising, size]}
        step = {"rule": "lemma", "name": "extremes", "part": 3, "at": {"a": c}, "parts": [step]}
    else:
        goal, facts = (
            Fact(c, relation, build("sqrt", y)),
            [fact(c, ">="), fact(y, ">="), Fact(c**2, relation, y)],
        )
        step = {**step, "strict": "second", "parts": [None, rising]}
    return establish(Statement(goal, Domain({"c": Range(), "y": Range()}, tuple(facts))), step)


def _of_inverse(search: Search, statement: Statement, inverse: Term) -> Step:
    """ψ′ rises, so ρ(s) ≥ c where −2s ≥ ψ′(c). Beyond 1 ψ rises, so ϱ(s) ≥ c where s ≥ ψ(c)."""
    a, relation, b = statement.goal
    s, strict, script = inverse.args[0], relation == ">", search.script(statement)
    if inverse.op == "rho":
        return script.lemma("rising_slope", 3 if strict else 2, a=b, b=a).closed(EVIDENT)
    if a is inverse:
        return script.lemma("varrho", 4 if strict else 1, s=s, a=b).closed(EVIDENT)
    return script.lemma("varrho", 5 if strict else 2, s=s, b=a).closed(EVIDENT)


def by_rounding(search: Search, statement: Statement) -> Step | None:
    """A ceiling or a floor lies within 1 of its argument."""
    script = search.script(statement)
    for part in surface_of(statement.goal):
        if part.op in ("ceil", "floor") and not any(part in (x.left, x.right) for x in script.domain.facts):
            script = script.lemma("rounding", int(part.op == "floor"), x=part.args[0])
    return script.closed() if script.steps else None
