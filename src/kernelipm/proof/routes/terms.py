"""A sum is positive if its terms are, and a term if its two factors have one sign."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import sympy

from kernelipm.proof.claim import Claim
from kernelipm.proof.routes.guesses import Reduction, is_plausible, likely_sign, size_of

_MAX_TERMS = 12
_Terms = dict[sympy.Expr, sympy.Expr]


def is_exponential(expr: sympy.Expr) -> bool:
    """Then it is positive wherever it is defined."""
    return expr.func == sympy.exp or bool(expr.is_Pow and not expr.exp.is_Rational)


def collected(expr: sympy.Expr, x: sympy.Symbol) -> _Terms:
    """expr = Σ weight·coefficient, where a weight is made of exponentials and of functions without x."""
    one = sympy.S.One
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp == 2 and expr.base.is_Add):
        parts = [collected(part, x) for part in ((expr.base,) * 2 if expr.is_Pow else expr.args)]
        if all(list(part) == [one] for part in parts):
            return {one: expr}
        found: _Terms = defaultdict(lambda: sympy.S.Zero)
        if expr.is_Add:
            for weight, coefficient in (item for part in parts for item in part.items()):
                found[weight] += coefficient
        elif math.prod(map(len, parts)) <= _MAX_TERMS**2:
            for choice in product(*(part.items() for part in parts)):
                weights, coefficients = zip(*choice, strict=True)
                found[sympy.Mul(*weights)] += sympy.Mul(*coefficients)
        return dict(found) or {one: expr}
    if expr.is_Pow and is_exponential(expr):
        whole, rest = expr.exp.as_coeff_Add()
        return {expr.base**rest: expr.base**whole}
    function = not expr.has(x) and expr.free_symbols and expr.atoms(sympy.Function)
    return {expr: one} if is_exponential(expr) or function else {one: expr}


def by_terms(claim: Claim) -> Iterator[Reduction]:
    terms, ranges = collected(claim.margin, claim.symbols[0]), dict(claim.over)
    if list(terms) == [1] or len(terms) > _MAX_TERMS:
        return
    signs, coefficients = [], []
    for weight, coefficient in terms.items():
        rest = sympy.Mul(*(factor for factor in sympy.Mul.make_args(weight) if not is_exponential(factor)))
        side = likely_sign(rest, claim) or 1
        signs += [Claim.on(side * rest, ">", 0, ranges)] if rest != 1 else []
        coefficients.append(side * coefficient)
    weak = [Claim.on(coefficient, ">=", 0, ranges) for coefficient in coefficients]
    if not all(map(is_plausible, weak)):
        return
    if not claim.strict:
        yield Reduction([*signs, *weak])
        return
    for chosen in sorted(weak, key=lambda lemma: size_of(lemma.margin))[:2]:
        yield Reduction([*signs, *(replace(x, relation=">") if x is chosen else x for x in weak)])


def _logarithm(term: sympy.Expr) -> sympy.Expr:
    """Defined only if the term is positive."""
    powers = [factor for factor in sympy.Mul.make_args(term) if is_exponential(factor)]
    rest = sympy.Mul(*(factor for factor in sympy.Mul.make_args(term) if factor not in powers))
    exponents = (x.args[0] if x.func == sympy.exp else x.exp * sympy.log(x.base) for x in powers)
    return sympy.Add(sympy.log(rest), *exponents)


def by_logarithms(claim: Claim) -> Iterator[Reduction]:
    """Of both sides, if each is one product."""
    if any(side.is_Add for side in (claim.lhs, claim.rhs)):
        return
    if any(is_exponential(factor) for side in (claim.lhs, claim.rhs) for factor in sympy.Mul.make_args(side)):
        yield Reduction([replace(claim, lhs=_logarithm(claim.lhs), rhs=_logarithm(claim.rhs))])


def by_powers(claim: Claim) -> Iterator[Reduction]:
    """a + b·r with a root r: the part that is known to be positive outweighs the other if its power does."""
    terms, ranges = sympy.Add.make_args(claim.margin), dict(claim.over)
    roots = {
        x
        for term in terms
        for x in sympy.Mul.make_args(term)
        if x.is_Pow and x.exp.is_Rational and x.exp.q > 1
    }
    for root in sorted((x for x in roots if x.free_symbols), key=sympy.default_sort_key)[:2]:
        b = sympy.Add(*(term / root for term in terms if root in sympy.Mul.make_args(term)))
        a = sympy.Add(*(term for term in terms if root not in sympy.Mul.make_args(term)))
        k, power = root.exp.q, root.base**root.exp.p
        if likely_sign(b, claim) > 0:
            sign, gap = b, b**k * power - (-a) ** k
        else:
            sign, gap = a, a**k - (-b) ** k * power
        if k <= _MAX_TERMS:
            yield Reduction(
                [Claim.on(sign, ">=", 0, ranges), Claim.on(gap, ">" if claim.strict else ">=", 0, ranges)]
            )
