"""SymPy expressions in the few forms that the prover understands. Any other form is refused."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

import sympy
from sympy import atan, log, sqrt

from kernelipm.errors import InputError
from kernelipm.formula import enclosure, known_sign, without_floats
from kernelipm.kernel import shown

XI = sympy.Dummy("xi", real=True)  # the variable of every integral, so that equal integrals look equal

_ASTRONOMICAL = 2**50_000
_MAX_BITS = 10**6
_KNOWN = {
    *(sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, log, atan),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth),
    *(sympy.Abs, sympy.Max, sympy.Min, sympy.sign, sympy.DiracDelta),
}
_REWRITTEN: dict[type, Callable[[sympy.Expr], sympy.Expr]] = {
    sympy.sec: lambda z: 1 / sympy.cos(z),
    sympy.csc: lambda z: 1 / sympy.sin(z),
    sympy.sech: lambda z: 1 / sympy.cosh(z),
    sympy.csch: lambda z: 1 / sympy.sinh(z),
    sympy.asin: lambda z: 2 * atan(z / (1 + sqrt(1 - z**2))),
    sympy.acos: lambda z: sympy.pi / 2 - 2 * atan(z / (1 + sqrt(1 - z**2))),
    sympy.acot: lambda z: atan(1 / z),
    sympy.asinh: lambda z: log(z + sqrt(z**2 + 1)),
    sympy.acosh: lambda z: log(z + sqrt(z**2 - 1)),
    sympy.atanh: lambda z: log((1 + z) / (1 - z)) / 2,
    sympy.acoth: lambda z: log((z + 1) / (z - 1)) / 2,
    sympy.asech: lambda z: log((1 + sqrt(1 - z**2)) / z),
    sympy.acsch: lambda z: log(1 / z + sqrt(1 + z**-2)),
}


@lru_cache(maxsize=8192)
def has_no_value(expr: sympy.Expr) -> bool:
    return bool(expr.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.I, sympy.AccumBounds))


def _is_constant(expr: sympy.Expr) -> bool:
    return bool(expr.is_number) and not (has_no_value(expr) or expr.has(sympy.Integral))


def written(expr: sympy.Expr) -> str:
    """SymPy sorts a sum by the values of its constants, and would never finish with exp(exp(exp(20)))."""
    exponents = [power.args[0] for power in expr.atoms(sympy.exp) if _is_constant(power)]
    if all(abs(enclosure(exact(x))) < _ASTRONOMICAL for x in exponents):
        return shown(expr)
    return str(sympy.sstr(expr, order="none")).replace("**", "^")


def _length(product: sympy.Expr) -> int:
    """In bits, of the numbers that SymPy would raise to a power of this product."""
    bases = (factor.as_base_exp()[0] for factor in sympy.Mul.make_args(product))
    return sum((abs(x.p) * x.q).bit_length() for x in bases if x.is_Rational and x not in (1, -1))


def _built(like: sympy.Basic, args: Sequence[sympy.Basic]) -> sympy.Basic:
    """A power too long to write out, such as 2^(10^30), is given no value."""
    if all(new is old for new, old in zip(args, like.args, strict=True)):
        return like
    if any(argument is sympy.nan for argument in args):
        return sympy.nan
    if like.is_Pow and args[1].is_Rational and abs(args[1]) * _length(args[0]) > _MAX_BITS:
        return sympy.nan
    if like.func in (sympy.Max, sympy.Min):  # SymPy raises an error if it cannot compare the arguments
        return like.func(*args, evaluate=False)
    return like.func(*args)


def substituted(expr: sympy.Expr, values: Mapping[sympy.Expr, sympy.Expr]) -> sympy.Expr:
    """As `xreplace`, less SymPy's unsafe evaluations."""
    done = dict(values)

    def visit(node: sympy.Basic) -> sympy.Basic:
        if node not in done:
            done[node] = _built(node, [visit(argument) for argument in node.args])
        return done[node]

    return visit(expr)


def exact(expr: sympy.Expr) -> sympy.Expr:
    """The same function, in rational numbers, the functions that the prover knows, and single integrals."""
    done: dict[sympy.Basic, sympy.Expr] = {}

    def visit(node: sympy.Basic) -> sympy.Expr:
        if isinstance(node, sympy.Float):
            if abs(node._mpf_[2]) > _MAX_BITS:
                raise InputError(f"the number {node} is too long to be written out exactly")
            return without_floats(node)
        if node not in done:
            done[node] = rewrite(node)
        return done[node]

    def rewrite(node: sympy.Basic) -> sympy.Expr:
        if node.is_Symbol or node.is_Number or node in (sympy.pi, sympy.E, sympy.I, sympy.zoo):
            return node
        if isinstance(node, sympy.Integral):
            result = visit(node.function)
            for limit in node.limits:  # SymPy flattens nested integrals, innermost first
                if len(limit) != 3:
                    raise InputError(f"{node} needs both limits")
                result = _integral(result, limit[0], visit(limit[1]), visit(limit[2]))
            return result
        if node.func not in _KNOWN and node.func not in _REWRITTEN:
            raise InputError(f"the prover does not know {type(node).__name__}, in {str(node)[:60]}")
        args = [visit(argument) for argument in node.args]
        if node.func == log and len(args) == 2:
            return log(args[0]) / log(args[1])
        return _REWRITTEN[node.func](*args) if node.func in _REWRITTEN else _built(node, args)

    return visit(expr)


def _integral(f: sympy.Expr, x: sympy.Symbol, a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    if a.is_infinite or b.is_infinite:
        raise InputError("the prover knows no integral with an infinite limit")
    terms = sympy.Add.make_args(f)
    if nested := [term for term in terms if term.has(sympy.Integral)]:
        rest = sympy.Add(*(term for term in terms if term not in nested))
        return sympy.Add(*(_by_parts(term, x, a, b) for term in nested), _integral(rest, x, a, b))
    if f == 0:
        return f
    # Integrals are computed in log ξ, so a limit at 0 or below is moved to 1.
    shift = sympy.S.Zero
    for end in (a, b):
        if _is_constant(end) and known_sign(end + shift) in (0, -1):
            shift = 1 - end
    return sympy.Integral(substituted(f, {x: XI - shift}), (XI, a + shift, b + shift))


def _by_parts(term: sympy.Expr, x: sympy.Symbol, a: sympy.Expr, b: sympy.Expr) -> sympy.Expr:
    """With y = x + k and F(y) = ∫ f up to y: ∫ F dx = [y·F] − ∫ y·f(y) dy."""
    factor, inner = term.as_independent(x, as_Add=False)
    if not inner.has(sympy.Integral):
        return factor * _integral(inner, x, a, b)
    if isinstance(inner, sympy.Integral):
        f, (_, start, y) = inner.function, inner.limits[0]
        if not any(part.has(x) for part in (f, start, y - x)):
            a, b = a + (y - x), b + (y - x)
            at_a, at_b = (end * _integral(f, XI, start, end) for end in (a, b))
            return factor * (at_b - at_a - _integral(XI * f, XI, a, b))
    raise InputError(f"the prover knows no such integral of an integral: {str(term)[:60]}")
