"""A syntax tree as an exact SymPy expression, with the domain that the text implies."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, Literal

import numpy as np
import sympy

from kernelipm.formula.guards import (
    MAX_EXPONENT,
    check_size,
    hold_against_typed,
    is_evaluable,
    limit_exponent,
    limit_factors,
    limit_parts,
)
from kernelipm.formula.parser import parse
from kernelipm.formula.rewriting import in_elementary_functions, term_by_term
from kernelipm.formula.signs import exact_signs, known_sign
from kernelipm.formula.symbolic import derivative, t
from kernelipm.formula.tree import MAX_NODES, Node
from kernelipm.formula.vocabulary import DERIVED, ELEMENTARY

Kind = Literal["nonzero", "positive", "nonnegative"]
Limits = tuple[tuple[sympy.Symbol, sympy.Expr, sympy.Expr], ...]

_SIGNS = {"nonzero": (-1, 1), "positive": (1,), "nonnegative": (0, 1)}
_SYMPY = {name: getattr(sympy, name) for name in ELEMENTARY} | {
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
}


@dataclass(frozen=True)
class Requirement:
    """The formula is defined only where `expr` is of this kind."""

    expr: sympy.Expr
    kind: Kind


@dataclass(frozen=True)
class Formula:
    """`requirements` are kept beside `expr` because SymPy cancels (t − 2)/(t − 2) on construction."""

    text: str
    tree: Node
    expr: sympy.Expr
    requirements: tuple[Requirement, ...]


def _elementwise(function: Callable[..., Any], *parts: Any) -> Any:
    if any(isinstance(part, np.ndarray) for part in parts):
        if len(parts) > 16:  # NumPy takes few operands; only sums and products have so many
            return _elementwise(function, _elementwise(function, *parts[:8]), *parts[8:])
        return np.frompyfunc(function, len(parts), 1)(*parts)
    return function(*parts)


def corners(f: sympy.Expr, x: sympy.Symbol) -> Iterator[sympy.Expr]:
    """Where f is defined and none of these is 0, the chain rule gives its derivative in x."""
    for part in sympy.preorder_traversal(f):
        is_root = part.is_Pow and part.exp.is_Rational and 0 < part.exp < 1
        if is_root or part.func in (sympy.Abs, sympy.sign) or getattr(part, "is_steep_at_zero", False):
            yield from (inner for inner in part.args[:1] if inner.has(x))
        elif part.func in (sympy.Min, sympy.Max):
            yield from (a - b for a, b in combinations(part.args, 2) if (a - b).has(x))


class Builder:
    """Gives trees their meaning. A value is a SymPy expression, or a NumPy array of them for a vector.

    `functions` maps a name to f(node, *arguments), and wins over a built-in function of that name.
    """

    def __init__(
        self, meanings: Mapping[str, Any], functions: Mapping[str, Callable[..., Any]] | None = None
    ) -> None:
        self.meanings = {"pi": sympy.pi, "e": sympy.E, "oo": sympy.oo, **meanings}
        self.functions = functions or {}
        self.integrand_requirements: list[tuple[Requirement, Limits]] = []
        self._requirements: dict[Requirement, None] = {}
        self._limits: Limits = ()
        self._depth = self._visits = 0

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        return tuple(self._requirements)

    @contextmanager
    def binding(self, values: Mapping[str, Any]) -> Iterator[None]:
        outer, self.meanings = self.meanings, {**self.meanings, **values}
        try:
            yield
        finally:
            self.meanings = outer

    @exact_signs
    def build(self, node: Node) -> Any:
        self._visits = self._visits + 1 if self._depth else 0
        if self._visits > 4 * MAX_NODES:
            raise node.error(f"written out, the formula is past the limit of {4 * MAX_NODES:,} parts")
        self._depth += 1
        try:
            if node.kind in ("name", "call"):
                return self.name(node) if node.kind == "name" else self.call(node)
            return self.apply(node, *map(self.build, node.children))
        finally:
            self._depth -= 1

    def name(self, node: Node) -> Any:
        if node.text not in self.meanings:
            raise node.error(f"unknown name '{node.text}'")
        return self.meanings[node.text]

    def call(self, node: Node) -> Any:
        if node.calls("derivative"):
            return self._derivative(node)
        if node.calls("sum", "prod") and len(node.children) == 4:
            return self.build(term_by_term(node, self.whole_number))
        if node.text in self.functions:
            return self.functions[node.text](node, *map(self.build, node.children))
        if node.calls("integral"):
            return self._integral(node)
        if node.text in DERIVED:
            return self.build(in_elementary_functions(node))
        if node.text not in _SYMPY:
            raise node.error(f"{node.text} cannot be used here")
        return self.apply(node, *map(self.build, node.children))

    def apply(self, node: Node, *parts: Any) -> Any:
        """The node's own operation, on operands that are built."""
        return _elementwise(lambda *scalars: check_size(node, self._combine(node, *scalars)), *parts)

    def whole_number(self, node: Node) -> int:
        if not getattr(value := self.build(node), "is_Integer", False):
            raise node.error("the ends of a sum must be fixed whole numbers; fix them, as in m = 3")
        return int(value)

    def require(self, node: Node, expr: sympy.Expr, kind: Kind, otherwise: str) -> None:
        if expr.is_infinite:
            raise node.error("infinity can only be the end of a range or a limit")
        if not expr.free_symbols.isdisjoint(limit[0] for limit in self._limits):
            self.integrand_requirements.append((Requirement(expr, kind), self._limits))
        elif expr.free_symbols or not is_evaluable(expr):
            self._requirements[Requirement(expr, kind)] = None
        elif (sign := known_sign(expr)) not in _SIGNS[kind]:
            unknown = "a constant here cannot be told from zero, so the formula may be undefined"
            raise node.error(unknown if sign is None else otherwise)

    def _derivative(self, node: Node) -> Any:
        body, variable, point = node.children
        x, at = sympy.Symbol(f"argument {self._depth}", real=True), self.build(point)
        with self.binding({variable.text: at}):
            self.build(body)  # for what the body requires at the point
        kept, inner = dict(self._requirements), list(self.integrand_requirements)
        with self.binding({variable.text: x}):
            value = self.build(body)
        self._requirements, self.integrand_requirements = kept, inner
        for _ in range(node.primes):
            value = _elementwise(lambda f, a: self._slope(node, f, x, a), value, at)
        return _elementwise(lambda f, a: check_size(node, f.xreplace({x: a})), value, at)

    def _slope(self, node: Node, f: sympy.Expr, x: sympy.Symbol, at: sympy.Expr) -> sympy.Expr:
        for corner in corners(f, x):
            if corner.atoms(sympy.Dummy) - f.free_symbols:
                raise node.error("an integral with a corner in its integrand cannot be differentiated")
            self.require(node, corner.xreplace({x: at}), "nonzero", "the derivative is taken at a corner")
        slope = derivative(limit_parts(node, f), x)
        if slope.has(sympy.Derivative):
            raise node.error("this cannot be differentiated")
        return slope

    def _integral(self, node: Node) -> sympy.Expr:
        body, variable, *ends = node.children
        lower, upper = map(self.build, ends)
        if isinstance(lower, np.ndarray) or isinstance(upper, np.ndarray):
            raise node.error("the ends of an integral must be numbers, not vectors")
        positive = {"positive": True} if lower.is_positive and upper.is_positive else {}
        x, outer = sympy.Dummy(variable.text, real=True, **positive), self._limits
        self._limits = (*outer, (x, lower, upper))
        try:
            with self.binding({variable.text: x}):
                return _elementwise(lambda f: sympy.Integral(f, (x, lower, upper)), self.build(body))
        finally:
            self._limits = outer

    def _combine(self, node: Node, *parts: sympy.Expr) -> sympy.Expr:
        match node.kind:
            case "number":
                limit_exponent(node, sympy.Integer(int(node.text.lower().partition("e")[2] or 0)))
                return sympy.Rational(Fraction(node.text))
            case "negative":
                return -parts[0]
            case "sum":
                return sympy.Add(*parts)
            case "product":
                return sympy.Mul(*parts)
            case "/":
                self.require(node, parts[1], "nonzero", "division by zero")
                return parts[0] / parts[1]
            case "^":
                return hold_against_typed(node, sympy.Pow, parts, self._power(node, *parts))
        return self._function(node, *parts)

    def _power(self, node: Node, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        if base == sympy.E:
            return self._exp(node, exponent)
        limit_exponent(node, exponent)
        if not exponent.is_Integer:
            kind: Kind = "nonnegative" if exponent.is_Rational and exponent > 0 else "positive"
            self.require(node, base, kind, "the base of a fractional power must be positive")
        elif exponent <= 0:
            self.require(node, base, "nonzero", "division by zero")
        coefficient, rest = base.as_coeff_Mul()
        if exponent.is_Rational and exponent.q > MAX_EXPONENT and coefficient.is_Rational and coefficient:
            # SymPy would move the exponent's long numerator under one root; prime by prime it cannot.
            primes = sympy.factorrat(abs(coefficient), limit=2**15).items()
            rest *= sympy.sign(coefficient)
            return sympy.Mul(rest**exponent, *(prime ** (k * exponent) for prime, k in primes))
        return base**exponent

    def _exp(self, node: Node, argument: sympy.Expr) -> sympy.Expr:
        # SymPy turns exp(c·log x) into x^c at once, so c is an exponent.
        for part in sympy.preorder_traversal(argument):
            if part.is_Mul and isinstance((split := part.as_coeff_Mul())[1], sympy.log):
                limit_exponent(node, sympy.Integer(split[0].p))
        return sympy.exp(argument)

    def _function(self, node: Node, *parts: sympy.Expr) -> sympy.Expr:
        argument, pole, function = parts[0], f"{node.text} has a pole here", _SYMPY[node.text]
        match node.text:
            case "exp":
                return hold_against_typed(node, function, parts, self._exp(node, argument))
            case "min" | "max" if any(part.free_symbols for part in parts):
                return function(*parts, evaluate=False)  # SymPy's search for a comparison can take minutes
            case "log":
                self.require(node, argument, "positive", "the argument of log must be positive")
            case "sqrt":
                self.require(node, argument, "nonnegative", "the argument of sqrt must not be negative")
            case "tan":
                self.require(node, sympy.cos(argument), "nonzero", pole)
            case "cot":
                self.require(node, sympy.sin(argument), "nonzero", pole)
            case "coth":
                self.require(node, argument, "nonzero", pole)
        return hold_against_typed(node, function, parts, function(*parts))


class _KernelBuilder(Builder):
    """For formulas that are differentiated three times."""

    def name(self, node: Node) -> Any:
        if node.text == "oo" and self.meanings["oo"] is sympy.oo:
            raise node.error("infinity can only be the end of a range")
        return super().name(node)

    def apply(self, node: Node, *parts: Any) -> Any:
        return limit_factors(node, super().apply(node, *parts), t)


def formula_of(text: str, tree: Node, meanings: Mapping[str, sympy.Expr]) -> Formula:
    builder = _KernelBuilder(meanings)
    return Formula(text, tree, builder.build(tree), builder.requirements)


def parse_formula(text: str, meanings: Mapping[str, sympy.Expr]) -> Formula:
    """`meanings` gives each name that may occur its symbol or value. Decimals are exact."""
    return formula_of(text, parse(text, meanings), meanings)
