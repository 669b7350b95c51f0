"""An expression as an author would write it: like terms together, and their common factors taken out."""

from collections import defaultdict
from functools import reduce
from itertools import product

import sympy
from sympy.core.function import AppliedUndef

from kernelipm.formula.printing import tree_of
from kernelipm.formula.signs import exact_signs
from kernelipm.formula.symbolic import t
from kernelipm.formula.tree import Node

_MAX_EXPANDED_POWER = 6
_MAX_FACTORED_TERMS = 40

Terms = dict[sympy.Expr, sympy.Expr]


def _without_differences_of_squares(expr: sympy.Expr) -> sympy.Expr:
    """coth² − 1 = 1/sinh², and tanh² − 1 = −1/cosh²."""
    values: Terms = {}
    for call in expr.atoms(sympy.coth, sympy.tanh):
        value = (
            sympy.sinh(*call.args) ** -2 if isinstance(call, sympy.coth) else -(sympy.cosh(*call.args) ** -2)
        )
        values |= {call**2 - 1: value, 1 - call**2: -value}
    return expr.xreplace(values)


def _with_cosh(term: sympy.Expr) -> sympy.Expr:
    """sinh·coth = cosh."""
    for factor in term.args:
        if isinstance(factor, sympy.sinh) and term.as_powers_dict()[sympy.coth(*factor.args)] in range(1, 9):
            return term * sympy.cosh(*factor.args) / (factor * sympy.coth(*factor.args))
    return term


class _Letters:
    """Turns an expression into a rational function, with a letter for each part that is not rational."""

    def __init__(self) -> None:
        self.of: dict[sympy.Expr, sympy.Symbol] = {}

    def letter(self, part: sympy.Expr) -> sympy.Symbol:
        return self.of.setdefault(part, sympy.Symbol(f"part {len(self.of):03}"))

    def masked(self, expr: sympy.Expr) -> sympy.Expr:
        if expr.is_Rational or expr.is_Symbol:
            return expr
        if not expr.has(t) and not expr.is_Mul and not expr.is_rational_function():
            return self.letter(expr)
        if not expr.has(t) and expr.is_Add and expr.has(sympy.Function):
            return self.letter(expr)
        for call in expr.atoms(sympy.tan, sympy.cot) if expr.is_Add else ():
            if expr == (multiple := expr.as_coeff_Add()[0]) * (1 + call**2):
                return multiple * self.letter(1 + call**2)
        if expr.is_Add or expr.is_Mul:
            return expr.func(*map(self.masked, expr.args))
        if not expr.is_Pow:
            return self.letter(expr)
        # b^(kp + j) = (b^p)^k·b^j
        whole = sympy.floor(expr.exp.as_coeff_Add()[0])
        multiple, rest = (expr.exp - whole).as_coeff_Mul()
        power = self.letter(expr.base ** (rest / multiple.q)) ** multiple.p if multiple else 1
        return power * self.masked(expr.base) ** whole

    def opened(self, expr: sympy.Expr) -> sympy.Expr:
        """With each 1 + tan² written out, so that it may merge with other terms."""
        sums = {letter: part.args for letter, part in self.varying.items() if part.is_Add}
        return expr.xreplace({letter: sympy.Add(*map(self.masked, args)) for letter, args in sums.items()})

    def restored(self, expr: sympy.Expr) -> sympy.Expr:
        restored = sympy.powsimp(expr.xreplace({y: x for x, y in self.of.items()}), combine="exp")
        return _with_cosh(restored) if restored.is_Mul else restored

    @property
    def varying(self) -> dict[sympy.Symbol, sympy.Expr]:
        return {letter: part for part, letter in self.of.items() if part.has(t)}


def _times(left: Terms, right: Terms) -> Terms:
    terms: Terms = defaultdict(lambda: sympy.S.Zero)
    for (f, a), (g, b) in product(left.items(), right.items()):
        terms[f * g] += a * b
    return terms


def _collected(expr: sympy.Expr, letters: set[sympy.Symbol]) -> Terms:
    """Products of the letters, each with its coefficient."""
    if letters.isdisjoint(expr.free_symbols):
        return {sympy.S.One: expr}
    if expr.is_Add:
        terms: Terms = defaultdict(lambda: sympy.S.Zero)
        for function, coefficient in (x for part in expr.args for x in _collected(part, letters).items()):
            terms[function] += coefficient
        return terms
    if expr.is_Mul:
        return reduce(_times, (_collected(part, letters) for part in expr.args))
    if expr.is_Pow and expr.base.is_Add and expr.exp in range(2, _MAX_EXPANDED_POWER + 1):
        return reduce(_times, [_collected(expr.base, letters)] * int(expr.exp))
    return {expr: sympy.S.One}


def _family(function: sympy.Expr, parts: dict[sympy.Symbol, sympy.Expr]) -> frozenset[sympy.Expr]:
    """Terms belong together if they share an exponential, or else powers, or else arguments."""
    held = [parts[x] for x in function.free_symbols if x in parts]
    exponentials = {x for x in held if isinstance(x, sympy.exp) or (x.is_Pow and x.exp.has(t))}
    return frozenset(
        exponentials
        or {x for x in held if x.is_Pow}
        or {call.args[0] for x in held for call in x.atoms(sympy.Function)}
    )


def _factored(terms: Terms, letters: _Letters) -> list[sympy.Expr]:
    """The terms as one product, unless that is much longer than they are apart."""

    def apart(terms: Terms) -> list[sympy.Expr]:
        return [letters.restored(sympy.factor(c) * f) for f, c in terms.items()]

    separate = apart(terms)
    if not 1 < len(terms) <= _MAX_FACTORED_TERMS:
        return separate
    factors = []
    for factor in sympy.Mul.make_args(sympy.factor(sympy.Add(*(c * f for f, c in terms.items())))):
        base, exponent = factor.as_base_exp()
        forms = [sympy.Add(*apart(_collected(x, set(letters.varying)))) for x in (base, letters.opened(base))]
        factors.append((min(forms, key=sympy.count_ops) if base.is_Add else base) ** exponent)
    whole = letters.restored(sympy.Mul(*factors))
    return [whole] if sympy.count_ops(whole) <= 1.2 * sympy.count_ops(separate) else separate


@exact_signs
def tidy_terms(expr: sympy.Expr) -> list[sympy.Expr]:
    """Terms whose sum is the expression: those that are rational in t, then a product for each family."""
    letters = _Letters()
    masked = letters.masked(_without_differences_of_squares(expr))
    collected = dict(_collected(masked, set(letters.varying)))
    rational = collected.pop(sympy.S.One, sympy.S.Zero)
    forms = rational, sympy.Add(*map(sympy.factor, sympy.Add.make_args(rational))), sympy.expand(rational)
    terms = letters.restored(min(forms, key=sympy.count_ops)).as_ordered_terms()
    terms.sort(key=lambda term: (term.could_extract_minus_sign(), sympy.count_ops(term)))
    families: dict[frozenset[sympy.Expr], Terms] = defaultdict(dict)
    for function in sorted(collected, key=sympy.default_sort_key):
        families[_family(function, letters.varying)][function] = collected[function]
    terms += [term for family in families.values() for term in _factored(family, letters)]
    terms = [term for term in terms if term != 0] or [sympy.S.Zero]
    first = next((k for k, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms.pop(first), *terms]


def term_tree(term: sympy.Expr) -> Node:
    """A fraction in front, then functions, brackets and exponentials, as in (p/t²)·(1 + tan² t)·eᵗ."""

    def place(factor: sympy.Expr) -> int:
        base, exponent = factor.as_base_exp()
        if isinstance(factor, sympy.exp) and factor.free_symbols:
            return 3
        if exponent.is_Rational and exponent < 0:
            return 0
        if isinstance(base, AppliedUndef):
            return 2
        if base.is_Add and (base.has(sympy.Function) or sympy.count_ops(base) > 6):
            return 2
        return int(factor.has(sympy.Function) or not exponent.is_Number)

    factors = list(sympy.Mul.make_args(term))
    for k, factor in enumerate(factors):
        if factor.is_Add and all(x.could_extract_minus_sign() for x in factor.args):
            factors[k] = -factor
            factors.append(sympy.S.NegativeOne)
    coefficient = sympy.Mul(*(x for x in factors if x.is_Rational))
    simple = [x for x in factors if not place(x) and not x.is_Rational]
    size = tree_of(sympy.Mul(abs(coefficient), *simple, evaluate=False) if simple else abs(coefficient))
    rest = [tree_of(x) for x in sorted(filter(place, factors), key=lambda x: (place(x), x.has(t)))]
    tree = size.made("product", *([] if rest and size.text == "1" else [size]), *rest)
    return tree.made("negative", tree) if coefficient < 0 else tree


@exact_signs
def tidy(expr: sympy.Expr) -> Node:
    """A tree, for `plain` or `latex`."""
    terms = [term_tree(term) for term in tidy_terms(expr)]
    return terms[0].made("sum", *terms)
