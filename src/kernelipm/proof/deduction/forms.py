"""The shape of a term, as far as the tactics need to guess it. Nothing rests on this."""

import cmath
import math
import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache

from flint import fmpq

from kernelipm.proof.formulas import factors_of, negated
from kernelipm.verify import (
    COUNTS,
    HALF,
    ONE,
    REDUCTIONS,
    ZERO,
    Fact,
    Statement,
    Term,
    build,
    constant,
    parts,
    transformed,
    unfolded,
    variable,
)

INVERSES = ("rho", "varrho")
# What the tactic for numbers on ranges cannot read.
BEYOND = (*INVERSES, *REDUCTIONS, *COUNTS, "coordinate", "on_cone", "limit", "infinity", "ceil", "floor")
HOLE = variable("#hole")

_ELEMENTARY = {"exp": cmath.exp, "log": cmath.log, "sin": cmath.sin, "atan": cmath.atan}


def _arbitrary(label: str) -> float:
    return 0.3 + 0.6 * zlib.crc32(label.encode()) / 2**32


@lru_cache(maxsize=100_000)
def _fingerprint(term: Term) -> complex:
    """A value that algebra keeps: variables, and functions like ψ, stand for arbitrary ones."""
    term = unfolded(term)
    if term.op in ("name", "coordinate"):
        return _arbitrary(term.name)
    args = [_fingerprint(arg) for arg in term.args]
    try:
        if term.number is not None:
            return int(term.number.p) / int(term.number.q)
        if term.op in ("+", "*", "provided"):
            return sum(args) if term.op == "+" else math.prod(args) if term.op == "*" else args[0]
        if term.op == "^":
            return complex(args[0]) ** (args[1] if term.args[1].integer is None else term.args[1].integer)
        if term.op in (*_ELEMENTARY, "cot"):
            return 1 / cmath.tan(args[0]) if term.op == "cot" else _ELEMENTARY[term.op](args[0])
        label = f"{term.op}{term.name}{term.order}"
        return _arbitrary(label) + sum(cmath.atan(x) / (7 + position) for position, x in enumerate(args))
    except (ArithmeticError, ValueError):
        return math.nan


def same(a: Term, b: Term) -> bool:
    """Whether algebra is likely to show them equal."""
    x, y = _fingerprint(a), _fingerprint(b)
    return a is b or abs(x - y) <= 1e-11 * (abs(x) + abs(y))


def vanishes(term: Term) -> bool:
    return abs(_fingerprint(term)) < 1e-13


def key_of(goal: Fact) -> object:
    """Equal for goals that algebra turns into each other."""
    x = complex(_fingerprint(goal.margin))
    return goal if cmath.isnan(x) or abs(x) < 1e-13 else (f"{x.real:.9e} {x.imag:.6e}", goal.relation)


def is_closed(part: Term) -> bool:
    """Whether the tactics leave its inside alone when they put a bound in place of a term."""
    return part.op in (*REDUCTIONS, *INVERSES, "on_cone") or bool(part.bound)


@lru_cache(maxsize=20_000)
def surface(term: Term) -> tuple[Term, ...]:
    """Its parts outside any closed one, the outermost first."""
    inner = () if is_closed(term) else term.args[:1] if term.op in ("provided", "psi") else term.args
    return tuple(dict.fromkeys([term, *(part for arg in inner for part in surface(arg))]))


def surface_of(goal: Fact) -> list[Term]:
    return list(dict.fromkeys([*surface(goal.left), *surface(goal.right)]))


@lru_cache(maxsize=20_000)
def operations(term: Term) -> frozenset[str]:
    return frozenset({term.op}).union(*map(operations, term.args))


def has(goal: Fact | Term, *ops: str) -> bool:
    sides = (goal,) if isinstance(goal, Term) else (goal.left, goal.right)
    return any(not operations(side).isdisjoint(ops) for side in sides)


def parts_of(goal: Fact, *ops: str) -> list[Term]:
    """Those with one of these operations, the innermost first."""
    return [part for part in parts(goal.left, goal.right) if part.op in ops]


def is_norm(term: Term) -> bool:
    summand = term.args[0].args[0] if term.op == "sqrt" and term.args[0].op == "sum" else ZERO
    return summand.op == "^" and summand.args[1].integer == 2


def norm(x: Term) -> Term:
    return build("sqrt", build("sum", x**2))


def under_norm(size: Term) -> Term:
    return size.args[0].args[0].args[0]


def hides_psi(goal: Fact) -> bool:
    """Whether ψ or a derivative stands under a logarithm or a root."""
    return any(has(part, "psi") for part in surface_of(goal) if is_outer(part))


def is_outer(part: Term) -> bool:
    """Whether it is a logarithm or a root."""
    return part.op in ("log", "sqrt") or (part.op == "^" and part.args[1].integer is None)


def is_opaque(term: Term) -> bool:
    """Whether algebra takes it for a variable."""
    return term.op in (*BEYOND, "psi") or is_norm(term)


def total(summands: Iterable[Term]) -> Term:
    return build("+", *(x for x in summands if x is not ZERO))


def product(factors: Iterable[Term]) -> Term:
    found = list(factors)
    return ZERO if ZERO in found else build("*", *found)


def solved(line: tuple[Term, Term]) -> Term:
    """The x with a·x + b = 0."""
    a, b = line
    if b is ZERO:
        return ZERO
    return negated(b) / a if a.number is None or a.number > 0 else b / negated(a)


def swapped(term: Term, old: Term, new: Term) -> Term:
    """With `new` for `old`, and for what seems equal to it, on the surface. Zeros are left out."""

    def change(part: Term) -> Term | None:
        if part is old or (part.op == old.op and part.args and same(part, old)):
            return new
        if is_closed(part) or not part.args:
            return part
        if part.op in ("provided", "psi"):
            first = transformed(part.args[0], change)
            is_kept = part.op == "psi" or first is part.args[0]
            return part.holding(first, *part.args[1:]) if is_kept else first
        if new is ZERO and part.op in ("+", "*"):
            return (total if part.op == "+" else product)(transformed(arg, change) for arg in part.args)
        return None

    return transformed(term, change)


def swapped_in(goal: Fact, old: Term, new: Term) -> Fact:
    return goal.mapped(lambda side: swapped(side, old, new))


@lru_cache(maxsize=20_000)
def linear(term: Term, atom: Term) -> tuple[Term, Term] | None:
    """a and b with term = a·atom + b, if the atom stands on the surface, and in that way only."""
    holed = swapped(term, atom, HOLE)
    return _linear(holed) if HOLE.name in holed.names else None


def _linear(term: Term) -> tuple[Term, Term] | None:
    if HOLE.name not in term.names:
        return ZERO, term
    if term is HOLE:
        return ONE, ZERO
    if term.op not in ("+", "*"):
        return None
    lines = [line for arg in term.args if (line := _linear(arg))]
    if len(lines) < len(term.args):
        return None
    if term.op == "+":
        return total(a for a, _ in lines), total(b for _, b in lines)
    moving, others = [line for line in lines if line[0] is not ZERO], [b for a, b in lines if a is ZERO]
    if len(moving) != 1:
        return None
    return product([*others, moving[0][0]]), product([*others, moving[0][1]])


def _summands(term: Term, weight: fmpq) -> Iterator[tuple[Term, fmpq]]:
    """Of a sum, also of those inside it: each without its numbers, and their product."""
    listed = list(factors_of(term))
    others = [x for x in listed if x.number is None]
    weight = math.prod((x.number for x in listed if x.number is not None), start=weight)
    if len(others) == 1 and others[0].op == "+":
        for arg in others[0].args:
            yield from _summands(arg, weight)
    else:
        yield product(others), weight


def collected(term: Term) -> Term:
    """With like terms added up, in each sum on the surface that has some."""

    def change(part: Term) -> Term | None:
        if is_closed(part) or part.op in ("psi", "provided"):
            return part
        pairs = list(_summands(part, fmpq(1))) if part.op == "+" else []
        weights = dict.fromkeys((x for x, _ in pairs), fmpq(0))
        if len(weights) == len(pairs):
            return None
        for x, weight in pairs:
            weights[x] += weight
        return total(constant(weight) * collected(x) for x, weight in weights.items() if weight)

    return transformed(term, change)


def without_cancelled(goal: Fact) -> Fact:
    """With like terms added up, and without the opaque parts whose coefficients add up to 0."""
    goal = goal.mapped(collected)
    for atom in filter(is_opaque, surface_of(goal)):
        if (line := linear(goal.margin, atom)) and vanishes(line[0]):
            goal = swapped_in(goal, atom, ZERO)
    return goal


def squared(term: Term) -> Term:
    """With no root squared."""
    if term.op == "*":
        return product(map(squared, term.args))
    return term.args[0] if term.op == "sqrt" or (term.op == "^" and term.args[1] is HALF) else term**2


def is_parameter(x: Term, statement: Statement) -> bool:
    return statement.domain.kernel is not None and x in statement.domain.kernel.parameters
