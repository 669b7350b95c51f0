"""Formulas as trees: parsing, substitution, derivatives, and values in Arb."""

import math
import re
from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

from flint import arb, fmpq, fmpz

from kernelipm.certificate.former.limits import METER, insist

_SLOPES = {"exp": "exp(x)", "log": "1/x", "cot": "-1 - cot(x)^2", "sin": "cos(x)", "atan": "1/(1 + x^2)"}
_DEFINITIONS = {"sqrt": "x^(1/2)", "abs": "(x^2)^(1/2)", "tan": "cot(pi/2 - x)", "cos": "sin(pi/2 - x)"}
_DEFINITIONS |= {"sinh": "exp(x)*(1 - exp(-2*x))/2", "tanh": "(1 - exp(-2*x))/(1 + exp(-2*x))"}
_DEFINITIONS |= {"cosh": "exp(x)*(1 + exp(-2*x))/2", "coth": "(1 + exp(-2*x))/(1 - exp(-2*x))"}
FUNCTIONS, CONSTANTS = (*_SLOPES, *_DEFINITIONS), {"e": "exp(1)", "pi": "4*atan(1)"}
_NUMBER = r"([0-9]{1,20000})(?:\.([0-9]{1,20000}))?(?:e(-?[0-9]{1,4}))?"


class Node:
    """`op` is number, name, +, *, ^, a function, psi(its value, its argument), or integral(f(ξ), 1 to b)."""

    def __init__(self, op: str, *args: "Node", name: str = "", number: Any = None) -> None:
        self.op, self.args, self.name, self.number = op, args, name, number
        self.names: frozenset[str] = frozenset([name] * (op == "name")).union(*(arg.names for arg in args))
        self.integer = int(number.p) if number is not None and number.q == 1 else None
        METER.allow(9000 + 400 * len(args) + 1000 * (number.height_bits() if number else 0), kept=True)


variable = lru_cache(1000)(lambda name: Node("name", name=name))
constant = lru_cache(1000)(lambda value: Node("number", number=fmpq(value)))


def variables(*names: str) -> dict[str, Node]:
    return {name: variable(name) for name in names}


@lru_cache(10_000)
def build(op: str, *args: Node, name: str = "") -> Node:
    """Arithmetic on rational numbers is done at once, and u^1 is u. Nothing else is simplified."""
    numbers = [arg.number for arg in args if arg.number is not None]
    METER.allow(1000 * sum(number.height_bits() for number in numbers))
    if op in ("+", "*") and len(numbers) == len(args):
        return constant(sum(numbers) if op == "+" else math.prod(numbers))
    if op == "^" and args[0].number and (k := args[1].integer) and abs(k) * numbers[0].height_bits() < 10**5:
        return constant(numbers[0] ** k)
    return args[0] if op == "^" and args[1].integer == 1 else Node(op, *args, name=name)


def substitute(tree: Node, values: Mapping[str, Node]) -> Node:
    @cache
    def visit(node: Node) -> Node:
        if node.names.isdisjoint(values):
            return node
        return build(node.op, *map(visit, node.args), name=node.name) if node.args else values[node.name]

    return visit(tree)


def parse(text: str, names: Mapping[str, Node], functions: Mapping[str, Callable[[Node], Node]] = {}) -> Node:
    """Every product needs its *, and a^b^c its brackets."""
    insist(len(text) <= 200_000, "a formula is too long")
    tokens = ["", *reversed([match[0] for match in re.finditer(_NUMBER + r"|\w+'*|[^ ]", text)])]

    def take(*wanted: str) -> str:
        return tokens.pop() if tokens[-1] in wanted else ""

    def chain(op: str, opposite: str, undo: str, operand: Callable[[], Node]) -> Node:
        parts = [operand()]
        while sign := take(op, opposite):  # a - b is a + b*(-1), and a/b is a*b^(-1)
            parts.append(operand() if sign == op else build(undo, operand(), constant(-1)))
        return build(op, *parts) if len(parts) > 1 else parts[0]

    def total(closing: str) -> Node:
        tree = chain("+", "-", "*", lambda: chain("*", "/", "^", lambda: signed(power)))
        insist(tokens.pop() == closing, f"an operator or a bracket is missing in {text[:60]!a}")
        return tree

    def signed(operand: Callable[[], Node]) -> Node:
        return build("*", operand(), constant(-1)) if take("-") else operand()

    def power() -> Node:
        is_e, base = tokens[-1] == "e", primary()
        if not take("^"):
            return base
        return build("exp", signed(primary)) if is_e else build("^", base, signed(primary))

    def primary() -> Node:
        if (token := tokens.pop()) == "(":
            return total(")")
        if (token in FUNCTIONS or token in functions) and take("("):
            return build(token, total(")")) if token in FUNCTIONS else functions[token](total(")"))
        if match := re.fullmatch(_NUMBER, token):
            digits, decimals, exponent = match.groups("")
            return constant(fmpz(digits + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals)))
        insist(token in names or token in CONSTANTS, f"{token[:30]!a} is out of place in {text[:60]!a}")
        return formula(CONSTANTS[token]) if token in CONSTANTS else names[token]

    return total("")


def formula(text: str, **names: Node) -> Node:
    return parse(text, names)


def unfolded(node: Node) -> Node:
    return formula(_DEFINITIONS[node.op], x=node.args[0]) if node.op in _DEFINITIONS else node


def derivative(tree: Node, name: str) -> Node:
    """Where both trees are defined, this one is the derivative of the other."""

    @cache
    def d(node: Node) -> Node:
        if name not in node.names or not node.args:
            return constant(int(name in node.names))
        node = unfolded(node)
        u, v, args = node.args[0], node.args[-1], node.args
        if node.op in ("+", "psi"):
            return build("+", *map(d, args)) if node.op == "+" else d(u)
        if node.op == "*":
            moving = [i for i, arg in enumerate(args) if name in arg.names]
            return build("+", *(build("*", *args[:i], d(args[i]), *args[i + 1 :]) for i in moving))
        if node.op == "integral":
            insist(name not in u.names, "an integrand depends on the variable of a derivative")
            return build("*", substitute(u, {"ξ": v}), d(v))
        if node.op != "^":
            return build("*", formula(_SLOPES[node.op], x=u), d(u))
        rule = "f*(v*du/u + dv*log(u))" if name in v.names else "v*u^(v - 1)*du" if v.integer else "f*v*du/u"
        return formula(rule, f=node, u=u, v=v, du=d(u), dv=d(v))

    return d(tree)


def ball(tree: Node) -> arb:
    """Encloses a constant, at Arb's current precision."""

    @cache
    def visit(node: Node) -> arb:
        METER.allow(0)
        node = unfolded(node)
        args, k = [visit(arg) for arg in node.args], node.args and node.args[-1].integer
        if node.op in _SLOPES:
            value = getattr(args[0], node.op)()
        elif node.op == "^":
            value = args[0] ** k if k and abs(k) < 10**6 else (args[0].log() * args[1]).exp()
        elif node.op in ("+", "*", "number"):
            value = sum(args) if node.op == "+" else math.prod(args) if args else arb(node.number)
        else:
            value = args[0] if node.op == "psi" and args[1] > 0 else arb.nan()
        insist(value.is_finite(), "Arb gets no value for a constant")
        return value

    return visit(tree)
