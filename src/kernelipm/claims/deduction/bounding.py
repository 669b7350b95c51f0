"""Routes that put a bound in place of a term, where the margin is monotone in that term."""

from collections.abc import Iterator

import sympy

from kernelipm.claims.deduction.algebra import linear, parts_of, swapped, would_capture
from kernelipm.claims.deduction.monotone import rises
from kernelipm.claims.deduction.search import Goal, Search
from kernelipm.claims.deduction.tidying import tidy
from kernelipm.claims.domain import NONNEGATIVE, REALS, Domain
from kernelipm.claims.terms import (
    Least,
    Opaque,
    Psi,
    Total,
    explicit,
    variable,
)
from kernelipm.proof.ranges import POSITIVE, Range

_FLOORS = (Range(sympy.S.One, sympy.oo, lower_closed=True), POSITIVE, NONNEGATIVE)


def fresh(domain: Domain) -> sympy.Symbol:
    """No claim can name it."""
    return next(x for k in range(len(domain.over) + 1) if (x := variable(f"y#{k}")) not in domain.ranges)


def moved(search: Search, goal: Goal, atom: sympy.Expr, bound: sympy.Expr) -> Goal:
    """The goal with the bound in place of the atom, or a false one if the bound cannot stand there."""
    if would_capture(goal.margin, atom, bound):
        return goal.but(sympy.S.NegativeOne)
    if line := linear(goal.margin, atom):
        return goal.but(sympy.Add(*(line[0] * term for term in sympy.Add.make_args(bound)), line[1]))
    return goal.but(tidy(search, swapped(goal.margin, atom, bound), goal.domain))


def may_move(search: Search, goal: Goal, atom: sympy.Expr, bound: sympy.Expr, side: int) -> bool:
    """Given side·(atom − bound) ≥ 0: whether the margin is no smaller at the atom than at the bound."""
    if line := linear(goal.margin, atom):
        return search.proves(goal.but(side * line[0], ">="))
    y = fresh(goal.domain)
    return may_shift(search, goal, swapped(goal.margin, atom, y), y, bound if side > 0 else atom, side)


def may_shift(
    search: Search, goal: Goal, margin: sympy.Expr, y: sympy.Symbol, least: sympy.Expr, side: int
) -> bool:
    """Whether side·margin rises with y, from `least` on."""
    above = (r for r in _FLOORS if search.proves(goal.but(least - r.lower, ">=" if r.lower_closed else ">")))
    return rises(search, margin, y, side, goal.domain.with_ranges({y: next(above, REALS)}), ">=")


def by_ends(search: Search, goal: Goal) -> bool:
    """A step α ≤ ᾱ enters most margins linearly, and is then worst at an end."""
    for x, bounds in reversed(goal.domain.over) if goal.sense != "=" else ():
        for end, side in ((bounds.upper, -1), (bounds.lower, 1)):
            if (
                end.has(Opaque, Total, Least, *goal.domain.linked)
                and goal.margin.has(x)
                and linear(goal.margin, x)
            ):
                new = moved(search, goal, x, end)
                if not search.is_hopeless(new) and may_move(search, goal, x, end, side):
                    return search.proves(new)
    return False


def by_assumption(search: Search, goal: Goal) -> bool:
    """A condition or the end of a range bounds one of its terms, and the margin is monotone in that term."""
    for margin, sense in _assumptions(goal.domain) if goal.sense != "=" else ():
        for atom in _terms_of(margin):
            line = linear(margin, atom)
            if not line or not goal.margin.has(atom) or not (side := search.side(line[0], goal.domain)):
                continue
            bound = -line[1] / line[0]
            new = moved(search, goal, atom, bound)
            own = linear(goal.margin, atom)
            if (
                sense == goal.sense == ">"
                and own
                and search.all([goal.but(side * own[0]), new.but(new.margin, ">=")])
            ):
                return True
            if (
                not search.is_hopeless(new)
                and may_move(search, goal, atom, bound, side)
                and search.proves(new)
            ):
                return True
    return False


def _assumptions(domain: Domain) -> Iterator[tuple[sympy.Expr, str]]:
    yield from ((c.margin, c.sense) for c in domain.conditions if c.sense in (">", ">="))
    for x, bounds in reversed(domain.over):
        for end, closed, side in (
            (bounds.lower, bounds.lower_closed, 1),
            (bounds.upper, bounds.upper_closed, -1),
        ):
            if end.has(Total, Least) or not end.free_symbols.isdisjoint(domain.linked):
                yield side * (x - end), ">=" if closed else ">"


def _terms_of(expr: sympy.Expr) -> list[sympy.Expr]:
    terms = parts_of(expr, Opaque, Total, Least, sympy.exp, sympy.Pow, sympy.Symbol)
    return [term for term in terms if not (term.is_Pow and term.exp.is_Integer) and not term.is_number]


def by_dominant_term(search: Search, goal: Goal) -> bool:
    """Under a logarithm or a root, a sum gives way to its barrier term: log(1 − t + eᵍ) ≥ g."""
    if goal.sense == "=" or goal.domain.vectors:
        return False
    margin = explicit(goal.margin, search.kernel) if hides_psi(goal.margin) else goal.margin
    outer = [e for e in parts_of(margin, sympy.log, sympy.Pow) if e.func == sympy.log or not e.exp.is_Integer]
    for atom in reversed(outer):
        y, inner = fresh(goal.domain), atom.args[0]
        shifted = margin.xreplace({atom: atom.func(y, *atom.args[1:])})
        for bound, term in _dominant(inner):
            new = goal.but(tidy(search, shifted.xreplace({y: bound}), goal.domain))
            below = goal.but(inner - bound, ">=")
            others = goal.but(sympy.expand_mul(inner, deep=False) - term, ">=")
            apart = [others, goal.but(bound, ">"), goal.but(term / bound - 1, ">=")]
            if (
                not search.is_hopeless(below)
                and not search.is_hopeless(new)
                and (search.all(apart) or search.proves(below))
                and may_shift(search, goal, shifted, y, bound, 1)
                and search.proves(new)
            ):
                return True
    return False


def hides_psi(expr: sympy.Expr) -> bool:
    """Whether ψ or a derivative stands under a logarithm or a root."""
    powers = (part for part in expr.atoms(sympy.Pow) if not part.exp.is_Integer)
    return any(part.args[0].has(Psi) for part in (*expr.atoms(sympy.log), *powers))


def _dominant(expr: sympy.Expr) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """Of each term with an exponential or a variable power: that factor, then ever more of the term."""
    terms = sympy.Add.make_args(sympy.expand_mul(expr, deep=False))
    for term in terms if len(terms) > 1 else ():
        factors = sympy.Mul.make_args(term)
        steep = [f for f in factors if isinstance(f, sympy.exp) and not f.is_number]
        steep = steep or [f for f in factors if f.is_Pow and not f.base.is_number and not f.exp.is_positive]
        if steep and not term.could_extract_minus_sign():
            constant = sympy.Mul(*(f for f in factors if f.is_number))
            yield from (
                (x, term) for x in dict.fromkeys([sympy.Mul(*steep), constant * sympy.Mul(*steep), term])
            )
