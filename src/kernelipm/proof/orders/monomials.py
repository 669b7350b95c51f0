"""Products of powers: the shapes by which a term is bounded, and the constants before them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import sympy
from flint import fmpq

from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import HALF, ONE, ZERO, E, Term, build, constant, parts, text_of

Powers = Mapping[Term, Term]  # each base with its exponent


def _rational(term: Term) -> tuple[sympy.Expr, dict[sympy.Expr, Term]]:
    """As a rational function, with a symbol for every other part, and the meanings of the symbols."""

    def is_arithmetic(part: Term) -> bool:
        return part.op in ("number", "+", "*") or (part.op == "^" and part.args[1].integer is not None)

    symbols = {part: sympy.Symbol(text_of(part)) for part in parts(term) if not is_arithmetic(part)}
    return as_sympy(term, symbols), {symbol: part for part, symbol in symbols.items()}


@lru_cache(maxsize=8192)
def tidy(exponent: Term) -> Term:
    """Factored, so that equal exponents are one term and intervals see its sign."""
    if not exponent.args:
        return exponent
    expr, meanings = _rational(exponent)
    top, bottom = (term_of(x, meanings) for x in sympy.fraction(sympy.factor(expr)))
    return top / bottom


@lru_cache(maxsize=1024)
def constant_part(exponent: Term) -> Term:
    """The number that polynomial division leaves, such as 1/2 of (q + 1)/(2q)."""
    top, bottom = sympy.fraction(sympy.cancel(_rational(exponent)[0]))
    return term_of(sympy.div(top, bottom, domain="QQ")[0].as_coeff_Add()[0]) if top.free_symbols else ZERO


@lru_cache(maxsize=8192)
def powers(term: Term) -> Powers:
    """The term is their product, if the bases are positive."""
    if term.op == "*":
        found: dict[Term, Term] = {}
        for base, e in (pair for arg in term.args for pair in powers(arg).items()):
            found[base] = tidy(found[base] + e) if base in found else e
    elif term.op in ("^", "sqrt"):
        found = {base: tidy(e * exponent_of(term)) for base, e in powers(term.args[0]).items()}
    else:
        found = {E: tidy(term.args[0])} if term.op == "exp" else {term: ONE}
    return {base: e for base, e in found.items() if e is not ZERO and base is not ONE}


def exponent_of(power: Term) -> Term:
    return HALF if power.op == "sqrt" else power.args[1]


def is_root(term: Term) -> bool:
    return term.op in ("^", "sqrt") and bool(term.names) and exponent_of(term).integer is None


def in_order(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda term: (term.size, text_of(term)))


def raised(base: Term, e: Term) -> Term:
    return build("sqrt", base) if e is HALF else base**e


def monomial(given: Powers) -> Term:
    """What has a negative number as its exponent is written below the line."""
    below = {base: -e for base, e in given.items() if e.number is not None and e.number < 0}
    top = build("*", *(raised(base, given[base]) for base in in_order(given) if base not in below))
    return top / monomial(below) if below else top


def common_factor(shapes: Iterable[Term]) -> Term:
    """Of exponents that are positive numbers it takes the least, and of others the number in them."""
    given, found = [powers(shape) for shape in shapes], {}
    for base in given[0]:
        exponents = {each.get(base, ZERO) for each in given}
        least = min(e.number or constant_part(e).number for e in exponents)
        found[base] = exponents.pop() if len(exponents) == 1 else constant(max(least, 0))
    return monomial({base: e for base, e in found.items() if e is not ZERO})


def summands(shape: Term) -> tuple[Term, ...]:
    """A difference, such as 1 − θ, is an atom and stays whole."""
    is_sum = shape.op == "+" and not any(map(is_subtracted, shape.args))
    return shape.args if is_sum else (shape,)


def is_subtracted(term: Term) -> bool:
    return any(x.number is not None and x.number < 0 for x in (term.args if term.op == "*" else [term]))


def rounded_up(x: fmpq) -> fmpq:
    """A short number that is no less than x > 0."""
    if x.q <= 4 or (x.p <= 4 and x.q <= 1000):
        return x
    return fmpq(x.ceil()) if x > 1 else 1 / fmpq((1 / x).floor())


@dataclass(frozen=True)
class Constant:
    """A positive `number`, times positive powers of some terms in the fixed variables that are at least 1."""

    number: fmpq = field(default_factory=lambda: fmpq(1))
    factors: Mapping[Term, fmpq] = field(default_factory=dict)

    @cached_property
    def term(self) -> Term:
        own = (raised(base, constant(self.factors[base])) for base in in_order(self.factors))
        return build("*", constant(self.number), *own)

    def __mul__(self, other: "Constant") -> "Constant":
        bases = {**self.factors, **other.factors}
        factors = {base: self.factors.get(base, fmpq(0)) + other.factors.get(base, 0) for base in bases}
        return Constant(self.number * other.number, factors)

    def over(self, lesser: "Constant") -> Term:
        """The quotient, in a form in which it is evidently at least 1."""
        gaps = {base: k - lesser.factors.get(base, 0) for base, k in self.factors.items()}
        return Constant(self.number / lesser.number, {base: k for base, k in gaps.items() if k}).term


def greatest(constants: Iterable[Constant]) -> Constant:
    """One that is evidently no less than any of them."""
    given = list(constants)
    bases = [base for each in given for base in each.factors]
    factors = {base: max(each.factors.get(base, fmpq(0)) for each in given) for base in bases}
    return Constant(max(each.number for each in given), factors)
