"""Known inequalities as rules: each bounds one term, its key, where its hypotheses are proved."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import sympy

from kernelipm.claims.deduction.algebra import linear, parts_of
from kernelipm.claims.deduction.matching import Binding
from kernelipm.claims.deduction.search import OWN, Goal, Search
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.reading import read
from kernelipm.claims.scope import Scope
from kernelipm.claims.setting import AnyKernel, Setting
from kernelipm.claims.terms import (
    DELTA,
    PSI,
    Opaque,
    Psi,
    Rho,
    Total,
    Varrho,
    total,
)
from kernelipm.theory import LEMMAS
from kernelipm.theory import bound as theorem_of

# True by the definitions: no coordinate is below the least, and no term ≥ 0 is above its sum.
# For the direction, ‖d_x‖² + ‖d_s‖² ≤ ‖d_x + d_s‖² = 4δ².
_ELEMENTARY = {
    (): (
        "v >= v_min",
        "-2*delta(v) <= d_x <= 2*delta(v)",
        "-2*delta(v) <= d_s <= 2*delta(v)",
        "-2*delta(v) <= psi'(v_min) <= 2*delta(v)",
    ),
    ("normalized", "convex"): ("Psi(v) >= psi(v_min)", "Psi(v) >= psi(v)"),
    ("normalized", "convex", "barrier"): ("v_min >= rho(delta(v))",),
}


@dataclass(frozen=True)
class Rule:
    """`margin` ≥ 0 where the `premises` hold, for all values of its Dummy variables."""

    lemmas: tuple[str, ...]
    needs: tuple[str, ...]
    margin: sympy.Expr
    sense: str
    premises: tuple[tuple[sympy.Expr, str], ...]
    vectors: bool
    key: sympy.Expr | None

    def applies(self, search: Search, goal: Goal, binding: Binding) -> bool:
        """A goal is proved only where it is defined, so the premises must also be shown to be defined."""
        premises = [goal.but(put(margin, binding), sense) for margin, sense in self.premises]
        return (
            all(premise.sense != "!=" for premise in premises)
            and all(map(search.holds, self.needs))
            and search.all(premises)
            and all(search.defined(premise.margin, goal.domain) for premise in premises)
        )


def put(expr: sympy.Expr, binding: Binding) -> sympy.Expr:
    return expr.xreplace(binding).replace(Total, total)


def _key(relation: Relation, vectors: bool) -> sympy.Expr | None:
    margin = relation.margin
    sides = [side for side in (relation.left, relation.right) if vectors and side.is_Symbol]
    terms = [*parts_of(margin, Total), *sides, *parts_of(margin, Opaque)]
    terms += [
        part for part in parts_of(margin, sympy.Pow) if part.exp == -1 and isinstance(part.base, Opaque)
    ]
    return next((term for term in terms if (line := linear(margin, term)) and line[0] != 0), None)


def _premises(domain: Domain, variables: list[sympy.Symbol]) -> tuple[tuple[sympy.Expr, str], ...]:
    premises = [(c.margin, c.sense) for c in domain.conditions]
    for x in variables:
        b = domain.ranges[x]
        ends = ((b.lower, b.lower_closed, 1), (b.upper, b.upper_closed, -1))
        premises += [
            (side * (x - end), ">=" if closed else ">") for end, closed, side in ends if not end.is_infinite
        ]
    return tuple(premises)


def _rule(relation: Relation, domain: Domain, lemmas: tuple[str, ...], needs: tuple[str, ...]) -> Rule:
    free = {x: sympy.Dummy(x.name, real=True) for x in domain.ranges if x not in domain.linked}
    free = {x: dummy for x, dummy in free.items() if x not in domain.parameters}
    premises = _premises(domain, [x for x in domain.ranges if x not in domain.parameters])
    key = _key(relation, domain.vectors)
    return Rule(
        lemmas,
        needs,
        relation.margin.xreplace(free),
        relation.sense,
        tuple((margin.xreplace(free), sense) for margin, sense in premises),
        domain.vectors,
        None if key is None else key.xreplace(free),
    )


def rules_of(
    scope: Scope, lines: Iterable[str], lemmas: tuple[str, ...], needs: tuple[str, ...]
) -> Iterator[Rule]:
    for line in lines:
        links = [(link.relation, link.domain) for link in read(scope, line)]
        if len(links) == 2 and links[0][0].right == links[1][0].left and links[0][0].right.has(Total):
            links.append((replace(links[0][0], right=links[1][0].right), links[1][1]))  # f ≤ f₁ ≤ −αδ²
        for relation, domain in links:
            yield _rule(relation, domain, lemmas, needs)
            if relation.relation == "<=" and isinstance(square := relation.left**2, Total):  # a norm
                yield _rule(Relation(square, "<=", relation.right**2), domain, lemmas, needs)


@cache
def general_rules() -> list[Rule]:
    scope = Scope(AnyKernel())
    rules = [rule for needs, lines in _ELEMENTARY.items() for rule in rules_of(scope, lines, (), needs)]
    for name, lemma in LEMMAS.items():
        rules += rules_of(scope, lemma.conclusions, (name,), lemma.needs)
    return rules


def remember(search: Search, relation: Relation, domain: Domain, lemmas: tuple[str, ...]) -> None:
    """A proved claim on ρ or on vectors serves the later ones, in its own variables, as in the paper."""
    key = _key(relation, False)
    if key is not None and key.has(Total, Rho, Varrho) and relation.sense != "=":
        premises = _premises(domain, list(domain.ranges))
        rule = Rule(lemmas, (), relation.margin, relation.sense, premises, domain.vectors, key)
        search.earlier.insert(0, (rule, set(domain.ranges)))


@lru_cache(maxsize=16)
def theorem_rules(setting: Setting) -> list[Rule]:
    """The bounds on ρ, δ and the step that lead to the kernel's theorem."""
    assert setting.kernel is not None
    theorem, rules = theorem_of(setting.kernel), []
    for line in theorem.lemmas:
        for reading in read(Scope(setting), line):
            relation, lemmas = (
                reading.relation,
                theorem.rests_on[:1] if reading.domain.vectors else ("envelope", OWN),
            )
            if (
                isinstance(1 / relation.left, Psi) and relation.relation == ">="
            ):  # both are steps, and so positive
                relation = Relation(1 / relation.left, "<=", 1 / relation.right)
            rules += [] if relation.parts.has(Varrho) else [_rule(relation, reading.domain, lemmas, ())]
    return rules


def lower_bound_on_delta(search: Search) -> tuple[str, sympy.Expr] | None:
    """A lemma that bounds δ by a rising function of Ψ alone, and that function."""
    for rule in general_rules():
        bound = DELTA - rule.margin
        if rule.key == DELTA and bound.free_symbols == {PSI} and all(map(search.holds, rule.needs)):
            return rule.lemmas[0], bound
    return None
