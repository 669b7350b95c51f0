"""The two standard symbols, and two operations that SymPy does too loosely or too slowly."""

from functools import lru_cache

import sympy

from kernelipm.formula.signs import exact_signs

t = sympy.Symbol("t", positive=True)
n = sympy.Symbol("n", positive=True)


def without_floats(expr: sympy.Expr) -> sympy.Expr:
    """Floats become the decimals that they print as: a double's shortest, or else all their digits."""

    def exact(x: sympy.Float) -> sympy.Rational:
        is_double = x._prec <= 53 and sympy.Float(float(x)) == sympy.Float(x, precision=53)
        return sympy.Rational(repr(float(x)) if is_double else str(x))

    return expr.xreplace({x: exact(x) for x in expr.atoms(sympy.Float)})


@lru_cache(maxsize=8192)
@exact_signs
def derivative(expr: sympy.Expr, x: sympy.Symbol = t) -> sympy.Expr:
    """d/dx by the chain rule. SymPy's `diff` is much slower, as it asks of each part whether it is zero."""
    if expr == x or not expr.has(x):
        return sympy.S.One if expr == x else sympy.S.Zero
    parts = expr.args
    if expr.is_Add:
        return sympy.Add(*(derivative(part, x) for part in parts))
    if expr.is_Mul:
        varying = (k for k, part in enumerate(parts) if part.has(x))
        return sympy.Add(*(sympy.Mul(*parts[:k], derivative(parts[k], x), *parts[k + 1 :]) for k in varying))
    if expr.is_Pow:
        base, exponent = parts
        through_exponent = derivative(exponent, x) * sympy.log(base) if exponent.has(x) else 0
        return expr * (through_exponent + derivative(base, x) * exponent / base)
    if expr.func == sympy.tanh:  # 1 − tanh² cancels to nothing for a large argument
        return sympy.cosh(*parts) ** -2 * derivative(parts[0], x)
    if len(parts) == 1 and expr.func._eval_derivative is sympy.Function._eval_derivative:
        return expr.fdiff() * derivative(parts[0], x)
    return expr.diff(x)
