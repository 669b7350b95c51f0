"""Between the checker's terms and SymPy, which helps the search. A fault here can only cost a proof."""

from collections.abc import Mapping
from functools import lru_cache, partial, reduce

import sympy
from flint import fmpq

from kernelipm.formula import exact_signs
from kernelipm.verify import HALF, PI, E, Term, binding, build, constant, variable, written_out

_ALIKE = ("exp", "log", "sin", "cos", "tan", "cot", "atan", "sinh", "cosh", "tanh", "coth", "floor")
_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in _ALIKE},
    **{"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "sqrt": sympy.sqrt, "abs": sympy.Abs},
    **{"min": partial(sympy.Min, evaluate=False), "max": partial(sympy.Max, evaluate=False)},
    "ceil": sympy.ceiling,
}
_OPS = {**{name: name for name in _ALIKE}, "Abs": "abs", "ceiling": "ceil"}


class Untranslatable(ValueError):
    """One of the two has no such operation."""


@exact_signs
def as_sympy(term: Term, meanings: Mapping[Term, sympy.Expr] = {}) -> sympy.Expr:
    """With ψ written out. A variable is a real symbol. Any part may be given another meaning."""
    done = {PI: sympy.pi, **meanings}

    def visit(part: Term) -> sympy.Expr:
        if part not in done:
            done[part] = converted(part)
        return done[part]

    def converted(part: Term) -> sympy.Expr:
        if part.number is not None:
            return sympy.Rational(int(part.number.p), int(part.number.q))
        if part.op == "name":
            return sympy.Symbol(part.name, real=True)
        if part.op == "infinity":
            return sympy.oo
        if part.op in ("psi", "provided"):
            return visit(written_out(part) if part.op == "psi" else part.args[0])
        if part.op == "integral":
            x = sympy.Dummy("xi", real=True)
            body = as_sympy(part.args[0], {**meanings, variable(part.bound): x})
            return sympy.Integral(body, (x, *map(visit, part.args[1:])))
        if part.op not in _FUNCTIONS:
            raise Untranslatable(f"SymPy has no {part.op}")
        return _FUNCTIONS[part.op](*map(visit, part.args))

    return visit(term)


def term_of(expr: sympy.Expr | int, meanings: Mapping[sympy.Expr, Term] = {}) -> Term:
    """A symbol is the variable of its name, unless it has a meaning. May raise Untranslatable."""
    return _term_of(sympy.S(expr), tuple(meanings.items()))


@lru_cache(maxsize=8192)
def _term_of(expr: sympy.Expr, meanings: tuple[tuple[sympy.Expr, Term], ...]) -> Term:
    for known, term in ((sympy.pi, PI), (sympy.E, E), *meanings):
        if expr == known:
            return term
    if expr.is_Rational:
        return constant(fmpq(expr.p, expr.q))
    if expr.is_Symbol:
        return variable(expr.name)
    if isinstance(expr, sympy.Integral):
        ((x, a, b),), own = expr.limits, f"#{expr.count(sympy.Integral)}"
        body = _term_of(expr.function, ((x, variable(own)), *meanings))
        return binding("integral", own, body, _term_of(a, meanings), _term_of(b, meanings))
    args = [_term_of(arg, meanings) for arg in expr.args]
    if expr.is_Add or expr.is_Mul:
        return build("+" if expr.is_Add else "*", *args)
    if expr.is_Pow:
        return build("sqrt", args[0]) if args[1] is HALF else args[0] ** args[1]
    name = type(expr).__name__
    if name in ("Min", "Max"):
        return reduce(partial(build, name.lower()), args)
    if name in ("sign", "DiracDelta"):  # here they are defined only away from 0
        return (build("abs", args[0]) if name == "sign" else constant(0)) / args[0]
    if name not in _OPS:
        raise Untranslatable(f"the checker has no {name}")
    return build(_OPS[name], *args)
