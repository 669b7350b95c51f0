"""An inequality in t, where a parameter q stands inside a tangent as q·t, as one in q and one in s = q·t."""

import math
from fractions import Fraction

import numpy as np
import sympy
from sympy import Dummy, Expr, S, Symbol

from kernelipm.kernel import t
from kernelipm.proof import Script, term_of
from kernelipm.theory.derivation import UP_TO_ONE, T
from kernelipm.theory.grids import Grids
from kernelipm.verify import ZERO, Range, Term, fact

_SPARED = 0.9  # of the least value on the grid


def _merged(expr: Expr) -> Expr:
    """With like powers of tangents merged, as if each were positive."""
    expr = expr.replace(sympy.cot, lambda x: 1 / sympy.tan(x))
    letters = {tangent: Dummy(positive=True) for tangent in expr.atoms(sympy.tan)}
    merged = sympy.powsimp(sympy.expand_power_base(expr.xreplace(letters), force=True))
    return merged.xreplace({letter: tangent for tangent, letter in letters.items()})


def separated(grids: Grids, margin: Expr) -> list[list[Term]]:
    """Products that add up to the margin. It stays whole, unless it is K(q)·X(s) + qᵏ·Y(s).

    Then K ≥ c·qᵏ is one inequality, and c·X + Y ≥ 0 is another, which is proved here for all s > 0.
    Raises NoArgument.
    """
    s = Symbol(grids.derivation.variable("s").name, positive=True)
    for q in grids.scales:
        pairs = [_split(_merged(term).xreplace({t: s / q}), q, s) for term in sympy.Add.make_args(margin)]
        odd = [(K, X) for K, X in pairs if K not in (1, q)]
        powers = {K for K, _ in pairs if K in (1, q)}
        if len(odd) != 1 or len(powers) != 1 or any(X.has(q) for _, X in pairs):
            continue
        (K, X), power = odd[0], powers.pop()
        if not math.isfinite(low := float(np.nanmin(grids.space.logs(K / power)))):
            continue
        c = S(Fraction(_SPARED * math.exp(low)).limit_denominator(20))
        rest = c * X + sympy.Add(*(Y for own, Y in pairs if own == power))
        first, second = (_at_scale(grids, each, q, s) for each in (X, rest))
        return [[term_of(K - c * power), first], [term_of(power), second]]
    return [[term_of(margin)]]


def _split(term: Expr, q: Symbol, s: Symbol) -> tuple[Expr, Expr]:
    """The factors that have q and no s, and the others."""
    factors = sympy.Mul.make_args(term)
    own = [factor for factor in factors if factor.has(q) and not factor.has(s)]
    return sympy.Mul(*own), sympy.Mul(*(factor for factor in factors if factor not in own))


def _at_scale(grids: Grids, expr: Expr, q: Symbol, s: Symbol) -> Term:
    """The term at s = q·t, of which it then stands that it is not negative."""
    derivation, goal, at = grids.derivation, fact(term_of(expr), ">="), {s.name: term_of(q) * T}
    derivation.learn(
        derivation.state(goal, derivation.domain({term_of(s): Range(ZERO)}), derivation.on_ranges), at
    )
    return derivation.state(goal.at(at), derivation.domain({T: UP_TO_ONE}), Script.closed).statement.goal.left
