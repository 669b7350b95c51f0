"""Formulas as trees. A tree is made only once, so two terms are the same formula if they are one object.

A term has a real value at some points and is undefined at the others. These are the operations:

| `op`                 | `args`                | Value                                                      |
|----------------------|-----------------------|------------------------------------------------------------|
| number, name         |                       | A rational number; a real variable                         |
| +, *                 | two or more           | a − b is a + b·(−1), and a/b is a·b⁻¹                      |
| ^                    | x, y                  | Defined if x > 0; or x = 0 < y; or x < 0 and y is whole    |
| one of `FUNCTIONS`   | x                     | As usual                                                   |
| min, max             | two                   | As usual                                                   |
| provided             | x, others             | x, where the others are defined too                        |
| psi                  | x, parameters         | The kernel's derivative of that `order`, for x > 0         |
| rho, varrho          | s, parameters         | The inverses of −ψ′/2 on (0, 1], and of ψ on [1, ∞), for a |
|                      |                       | kernel that is normalized and convex                       |
| condition            | parameters            | 1 if the kernel meets the condition of that `name`, else 0 |
| coordinate           |                       | One coordinate of v > 0, or of d_x; both have length n     |
| sum, least, greatest | x                     | Over the n coordinates                                     |
| on_cone              | α or none, parameters | f, f_1 or ⟨d_x, d_s⟩ on a symmetric cone, by its `name`    |
| integral             | body, a, b            | Of a body that is continuous from a to b                   |
| limit                | body, a               | From the right, or at `infinity`, which is no number       |
| steps                | lo, hi, Ψ₀, τ, κ, par | The most steps from Ψ ≤ Ψ₀ to Ψ < τ                        |
| inner                | lo, hi, θ, τ, κ, par. | The most steps after an update from Ψ ≤ τ                  |

The two counts range over all runs of rank n, on the orthant or on any symmetric cone as their `name` says,
whose directions have ⟨d_x, d_s⟩ ≥ −4κδ² and whose steps lie between lo(δ) and hi(δ). They are defined if
lo(δ) ≤ hi(δ) wherever a step is due, and each run stays inside the cone and ends. They are 0 if n is no rank.
"""

import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Union
from weakref import WeakValueDictionary

from flint import fmpq, fmpz

from kernelipm.verify.limits import METER, insist

FUNCTIONS = (
    *("exp", "log", "sqrt", "abs", "ceil", "floor"),
    *("sin", "cos", "tan", "cot", "atan", "sinh", "cosh", "tanh", "coth"),
)
REDUCTIONS = ("sum", "least", "greatest")
COUNTS = ("steps", "inner")
# In so many first arguments, the variable `bound` is the operation's own.
BODIES = {"integral": 1, "limit": 1, "steps": 2, "inner": 2}

_OF_VECTORS = ("coordinate", "on_cone", *REDUCTIONS)
_MAX_FOLDED_BITS = 10**5

Operand = Union["Term", int, fmpz, fmpq]


class Term:
    """Made by `build`. `names` are its free variables; whatever depends on the rank has n among them."""

    def __init__(
        self, op: str, args: tuple["Term", ...], name: str, bound: str, order: int, kernel: Any, number: Any
    ) -> None:
        self.op, self.args, self.name, self.bound = op, args, name, bound
        self.order, self.kernel, self.number = order, kernel, number
        self.integer = int(number.p) if number is not None and number.q == 1 else None
        self.uses_rank = op in _OF_VECTORS or op in COUNTS
        bodies = BODIES.get(op, 0)
        names = {name} if op == "name" else {"n"} if self.uses_rank else set()
        for position, arg in enumerate(args):
            names |= arg.names - {bound} if position < bodies else arg.names
        self.names: frozenset[str] = frozenset(names)
        # A vector has a coordinate outside any sum; `has_vectors` looks inside them too.
        self.is_vector: bool = op == "coordinate" or (op not in REDUCTIONS and any(x.is_vector for x in args))
        self.has_vectors: bool = op in _OF_VECTORS or any(x.has_vectors for x in args)
        self.binders: int = bool(bodies) + max((x.binders for x in args), default=0)
        self.is_plain: bool = op in ("number", "name")  # and so defined everywhere
        self.size: int = 1 + sum(x.size for x in args)

    def holding(self, *args: "Term") -> "Term":
        """The same operation on other arguments."""
        if args == self.args:
            return self
        return build(self.op, *args, name=self.name, bound=self.bound, order=self.order, kernel=self.kernel)

    def __add__(self, other: Operand) -> "Term":
        return build("+", self, as_term(other))

    def __radd__(self, other: Operand) -> "Term":
        return as_term(other) + self

    def __neg__(self) -> "Term":
        return build("*", self, _MINUS_ONE)

    def __sub__(self, other: Operand) -> "Term":
        return self + -as_term(other)

    def __rsub__(self, other: Operand) -> "Term":
        return as_term(other) - self

    def __mul__(self, other: Operand) -> "Term":
        return build("*", self, as_term(other))

    def __rmul__(self, other: Operand) -> "Term":
        return as_term(other) * self

    def __truediv__(self, other: Operand) -> "Term":
        return self * as_term(other) ** -1

    def __rtruediv__(self, other: Operand) -> "Term":
        return as_term(other) / self

    def __pow__(self, other: Operand) -> "Term":
        return build("^", self, as_term(other))


_MADE: WeakValueDictionary[tuple[Any, ...], Term] = WeakValueDictionary()


def _made(*fields: Any) -> Term:
    args, number = fields[1], fields[-1]
    # FLINT's rationals are slow to hash, and cannot be hashed at all while Python shuts down.
    key = fields if number is None else (int(number.p), int(number.q))
    if (term := _MADE.get(key)) is None:
        METER.allow(9000 + 400 * len(args) + 1000 * (number.height_bits() if number else 0), kept=True)
        term = _MADE[key] = Term(*fields)
    return term


def constant(value: int | fmpz | fmpq) -> Term:
    return _made("number", (), "", "", 0, None, fmpq(value))


@lru_cache(maxsize=1000)
def variable(name: str) -> Term:
    return build("name", name=name)


def as_term(value: Operand) -> Term:
    return value if isinstance(value, Term) else constant(value)


@lru_cache(maxsize=50_000)
def build(op: str, *args: Term, name: str = "", bound: str = "", order: int = 0, kernel: Any = None) -> Term:
    """Arithmetic on rational numbers is done at once; 1·x and x¹ are x, √1 is 1, and Σ 1 is n.

    Nothing else is simplified.
    """
    insist(order >= 0 and bound.startswith("ξ") == (op in BODIES), "a term is malformed")
    if op in ("+", "*"):
        if op == "*":
            args = tuple(arg for arg in args if arg.integer != 1)
        numbers = [arg.number for arg in args if arg.number is not None]
        if len(numbers) == len(args):
            METER.allow(1000 * sum(number.height_bits() for number in numbers))
            return constant(sum(numbers) if op == "+" else math.prod(numbers))
        if len(args) == 1:
            return args[0]
    elif op == "^":
        base, exponent = args
        if exponent.integer == 1:
            return base
        k = exponent.integer
        if base.number and k and abs(k) * base.number.height_bits() < _MAX_FOLDED_BITS:
            return constant(base.number**k)
    elif op in FUNCTIONS or op in REDUCTIONS:
        insist(len(args) == 1, f"{op} takes one argument")
        if op in ("sum", "sqrt") and args[0].integer == 1:
            return variable("n") if op == "sum" else args[0]
    return _made(op, args, name, bound, order, kernel, None)


def binding(op: str, own: str, *args: Term, name: str = "", kernel: Any = None) -> Term:
    """An operation that binds the variable `own`. That is renamed by its depth, to ξ1, ξ2, …"""
    bodies = args[: BODIES[op]]
    bound = f"ξ{1 + max(body.binders for body in bodies)}"
    insist(all(bound == own or bound not in body.names for body in bodies), "a bound variable is taken")
    renamed = (substitute(body, {own: variable(bound)}) for body in bodies)
    return build(op, *renamed, *args[len(bodies) :], name=name, bound=bound, kernel=kernel)


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    """With terms in place of free variables. It is refused if an operation would capture a part of one."""
    values = {name: value for name, value in values.items() if value is not variable(name)}
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if node.names.isdisjoint(values):
            return node
        if node.op == "name":
            return values[node.name]
        if node not in done:
            incoming = {name: values[name] for name in node.names & values.keys()}
            insist(not (node.uses_rank and "n" in incoming), "n is the length of the vectors, and must stay")
            if node.op in REDUCTIONS or node.op in COUNTS or node.op == "on_cone":
                insist(not any(x.is_vector for x in incoming.values()), "a vector is put in for a number")
            bodies = BODIES.get(node.op, 0)
            inside = [_inside(body, node.bound, incoming) for body in node.args[:bodies]]
            done[node] = node.holding(*inside, *map(visit, node.args[bodies:]))
        return done[node]

    return visit(term)


def _inside(body: Term, bound: str, values: Mapping[str, Term]) -> Term:
    free = {name: value for name, value in values.items() if name != bound and name in body.names}
    insist(not any(bound in value.names for value in free.values()), "a bound variable would be captured")
    return substitute(body, free)


def transformed(term: Term, change: Callable[[Term], Term | None]) -> Term:
    """With `change(part)` in place of each outermost part for which that is not None."""
    done: dict[Term, Term] = {}

    def visit(node: Term) -> Term:
        if node not in done:
            done[node] = change(node) or node.holding(*map(visit, node.args))
        return done[node]

    return visit(term)


@lru_cache(maxsize=20_000)
def parts(*terms: Term) -> tuple[Term, ...]:
    """Each distinct part once, after its own parts. Bodies, as of an integral, are left out."""
    found: dict[Term, None] = {}

    def visit(node: Term) -> None:
        for arg in node.args[BODIES.get(node.op, 0) :]:
            if arg not in found:
                visit(arg)
        found[node] = None

    for term in terms:
        visit(term)
    return tuple(found)


ZERO, ONE, HALF, _MINUS_ONE = constant(0), constant(1), constant(fmpq(1, 2)), constant(-1)
E, PI = build("exp", ONE), 4 * build("atan", ONE)
INFINITY = build("infinity")
INFINITE = (INFINITY, -INFINITY)  # never defined, but the place of a limit, or its value in `limit(…) = oo`
N, V, D_X = variable("n"), build("coordinate", name="v"), build("coordinate", name="d_x")
