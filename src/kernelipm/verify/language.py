"""What the words of a formula mean: from a syntax tree to a term."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce

from flint import fmpq, fmpz

from kernelipm.verify.calculus import KernelFormula, derivative_at
from kernelipm.verify.conditions import CONDITIONS
from kernelipm.verify.facts import Fact, Range, fact
from kernelipm.verify.limits import Rejected, insist
from kernelipm.verify.syntax import BINDING, NUMBER, Line, Relationship, Syntax, parse_formula
from kernelipm.verify.terms import (
    COUNTS,
    D_X,
    FUNCTIONS,
    INFINITY,
    PI,
    E,
    Term,
    V,
    binding,
    build,
    constant,
    substitute,
    variable,
)

CONSTANTS = {"e": E, "pi": PI, "oo": INFINITY}

# The notation for vectors. The direction's second half is what the Newton system leaves of −ψ′(v).
_VECTOR_NAMES = {
    "v_min": "min(v)",
    "v_max": "max(v)",
    "d_s": "-psi'(v) - d_x",
    "dx_ds": "sum(d_x*d_s)",
}
_VECTOR_FUNCTIONS = {
    "norm": "sqrt(sum(x^2))",
    "Psi": "sum(psi(x))",
    "delta": "norm(psi'(x))/2",
    "f": "Psi(sqrt((v + x*d_x)*(v + x*d_s))) - Psi(v)",
    "f_1": "(Psi(v + x*d_x) + Psi(v + x*d_s))/2 - Psi(v)",
}
VECTOR_NAMES = ("v", "d_x", *_VECTOR_NAMES)
MAX_VARIABLES = 40

_OF_KERNEL = ("psi", "rho", "varrho", "f", "f_1", *COUNTS, *CONDITIONS)  # these take its parameters
_NAME = re.compile("β|[A-Za-z][A-Za-z0-9_]{0,29}")


def is_about_vectors(line: Line) -> bool:
    return bool(
        {*line.words("name")} & {*VECTOR_NAMES} or {*line.words("call")} & {"sum", *_VECTOR_FUNCTIONS}
    )


def is_about_directions(line: Line) -> bool:
    return bool({*line.words("name")} & {"d_x", "d_s", "dx_ds"} or {*line.words("call")} & {"f", "f_1"})


def variables_of(line: Line) -> list[str]:
    """With the rank n, if the line is about vectors or counts."""
    names = [name for name in line.words("name") if name not in CONSTANTS and name not in VECTOR_NAMES]
    if "n" not in names and (is_about_vectors(line) or {*line.words("call")} & {*COUNTS}):
        names.append("n")
    return names


def require_free(name: str) -> None:
    reserved = (*FUNCTIONS, *CONSTANTS, "inf", "psi", "for")
    insist(_NAME.fullmatch(name) and name not in reserved, f"{name[:30]!a} is no name for a variable")


@dataclass(frozen=True)
class Scope:
    """The meaning of each name. On a `cone`, d_x and d_s have no coordinates, and f is known by lemmas alone.

    ψ takes the `parameters`, unless a call gives others after a semicolon. Those hold for that call alone,
    and not for the calls among its arguments.
    """

    names: Mapping[str, Term]
    kernel: KernelFormula | None = None
    parameters: tuple[Term, ...] | None = None
    vectors: bool = False
    cone: bool = False
    functions: Mapping[str, Callable[[int, Term], Term]] = field(default_factory=dict)  # of primes and x
    depth: int = 0  # of the variables that are bound here

    def term(self, text: str) -> Term:
        return self.read(parse_formula(text))

    def fact(self, link: Relationship) -> Fact:
        return fact(self.read(link.left), link.relation, self.read(link.right))

    def range(self, text: str) -> Range:
        """Such as (0, 1] or [q, inf). The ends hold no comma outside brackets."""
        insist(text[:1] in ("(", "[") and text[-1:] in (")", "]"), f"{text[:40]!a} is no interval")
        ends = parse_formula(f"ends({text[1:-1]})")
        insist(ends.kind == "call" and len(ends.parts) == 2, f"{text[:40]!a} is no interval")
        infinity = Syntax("name", "inf")
        lo = None if ends.parts[0] == Syntax("negative", parts=(infinity,)) else self.read(ends.parts[0])
        hi = None if ends.parts[1] == infinity else self.read(ends.parts[1])
        return Range(lo, hi, bool(lo) and text[0] == "[", bool(hi) and text[-1] == "]")

    def read(self, syntax: Syntax) -> Term:
        if syntax.kind == "number":
            return _number(syntax.text)
        if syntax.kind == "name":
            return self._name(syntax.text)
        if syntax.kind == "call":
            return self._call(syntax)
        operands = [self.read(part) for part in syntax.parts]
        if syntax.kind == "negative":
            return -operands[0]
        if syntax.kind == "reciprocal":
            return operands[0] ** -1
        return build(syntax.kind, *operands)

    def _name(self, name: str) -> Term:
        if name in CONSTANTS:
            return CONSTANTS[name]
        if not (self.vectors and name in VECTOR_NAMES):
            insist(name in self.names, f"{name[:30]!a} is out of place")
            return self.names[name]
        if name == "v":
            return V
        if self.cone and name == "dx_ds":
            return self._of_kernel("on_cone", name=name)
        if name == "d_x":
            insist(not self.cone, "on a symmetric cone, d_x and d_s do not act by coordinates")
            return D_X
        return self.term(_VECTOR_NAMES[name])

    def _with_parameters(self, call: Syntax) -> "Scope":
        if not call.parameters:
            return self
        return replace(self, parameters=tuple(map(self.read, call.parameters)))

    def _of_kernel(self, op: str, *args: Term, name: str = "", order: int = 0) -> Term:
        return build(op, *args, *self._parameters(), name=name, order=order, kernel=self.kernel)

    def _parameters(self) -> tuple[Term, ...]:
        if self.kernel is None or self.parameters is None or len(self.parameters) != len(self.kernel.ranges):
            raise Rejected("the kernel, or a value for each of its parameters, is missing")
        return self.parameters

    def _call(self, call: Syntax) -> Term:
        name, primes = call.text, call.primes
        takes_primes = name in ("psi", "derivative", "f", "f_1") or name in self.functions
        insist(takes_primes or not primes, f"{name[:30]!a} takes no primes")
        insist(primes or name != "derivative", "derivative needs a prime for each order")
        insist(name in _OF_KERNEL or not call.parameters, "a ; is misplaced")
        if name in BINDING:
            return self._binder(call)
        args = [self.read(part) for part in call.parts]
        if name in CONDITIONS and not args:
            return self._with_parameters(call)._of_kernel("condition", name=name)
        if name in ("min", "max") and len(args) > 1:
            return reduce(partial(build, name), args)
        if name == "provided" and len(args) > 1:
            return build(name, *args)
        insist(len(args) == 1, f"{name[:30]!a} is unknown, or has the wrong number of arguments")
        return self._with_parameters(call)._function(name, primes, args[0])

    def _function(self, name: str, primes: int, x: Term) -> Term:
        if name in self.functions:
            return self.functions[name](primes, x)
        if name in FUNCTIONS:
            return build(name, x)
        if name in ("psi", "rho", "varrho"):
            return self._of_kernel(name, x, order=primes)
        insist(self.vectors, f"{name[:30]!a} is unknown, or needs vectors")
        if name in ("sum", "min", "max"):
            return build({"sum": "sum", "min": "least", "max": "greatest"}[name], x)
        insist(name in _VECTOR_FUNCTIONS, f"{name[:30]!a} is unknown")
        if name not in ("f", "f_1"):
            return replace(self, names={"x": x}, functions={}).term(_VECTOR_FUNCTIONS[name])
        insist(not x.is_vector, "a step is a number, and no vector")
        if self.cone:
            return self._of_kernel("on_cone", x, name=name, order=primes)
        own, inner = replace(self, functions={})._binding("x")
        return derivative_at(inner.term(_VECTOR_FUNCTIONS[name]), own, primes, x)

    def _binding(self, name: str) -> tuple[str, "Scope"]:
        """A new variable, which no text can name, and the scope in which the name stands for it."""
        own = f"#{self.depth}"
        return own, replace(self, names={**self.names, name: variable(own)}, depth=self.depth + 1)

    def _binder(self, call: Syntax) -> Term:
        place, op = BINDING[call.text], call.text
        named = call.parts[place]
        is_taken = named.text in CONSTANTS or (self.vectors and named.text in VECTOR_NAMES)
        insist(named.kind == "name" and not is_taken, f"{op} lacks its variable")
        own, inner = self._binding(named.text)
        if op not in COUNTS and self.kernel and self.parameters and named.text in self.kernel.ranges:
            # ψ moves with its parameters, so limit(psi(2), q, oo) does not have the q of the domain.
            is_free = self.names.get(named.text) is variable(named.text)
            insist(is_free, f"{op} cannot move {named.text[:30]!a}, which is bound or has a value")
            moved = tuple(substitute(x, {named.text: variable(own)}) for x in self.parameters)
            inner = replace(inner, parameters=moved)
        bodies = [inner.read(part) for part in call.parts[:place]]
        others = [self.read(part) for part in call.parts[place + 1 :]]
        wanted = {"integral": 2, "limit": 1, "derivative": 1, "steps": 3, "inner": 3}[op]
        insist(len(others) == wanted, f"{op} has the wrong number of arguments")
        # ψ and the sums use their parameters and n unwritten, and those would not move with the variable.
        is_unwritten = named.text == "n" or (self.kernel is not None and named.text in self.kernel.ranges)
        is_split = is_unwritten and op not in COUNTS and named.text in bodies[0].names
        insist(not is_split, f"{op} cannot move {named.text[:30]!a}, on which psi or a sum depends")
        if op == "derivative":
            return derivative_at(bodies[0], own, call.primes, others[0])
        if op not in COUNTS:
            return binding(op, own, *bodies, *others)
        insist("n" in self.names and self.names["n"] is variable("n"), "a count needs the rank n")
        args = (*bodies, *others, *self._with_parameters(call)._parameters())
        insist(not any(x.has_vectors for x in args), "a count depends on no one vector")
        return binding(op, own, *args, name="cone" if self.cone else "orthant", kernel=self.kernel)


def _number(text: str) -> Term:
    match = NUMBER.fullmatch(text)
    assert match is not None
    digits, decimals, exponent = match.groups("")
    return constant(fmpz(digits + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals)))


def rational(text: str) -> fmpq:
    value = Scope({}).term(text).number
    insist(value is not None, f"{text[:40]!a} is not a rational number")
    return value


def read_ranges(texts: Mapping[str, str], earlier: Mapping[str, Range]) -> dict[str, Range]:
    """The earlier ranges and these, each of which may use the variables before it."""
    ranges = dict(earlier)
    for name, text in texts.items():
        require_free(name)
        insist(
            name not in ranges and len(ranges) < MAX_VARIABLES,
            "a variable has two ranges, or is one too many",
        )
        ranges[name] = Scope({other: variable(other) for other in ranges}).range(text)
    return ranges


@cache  # a kernel must stay one object, as its terms are compared by identity
def read_kernel(key: str, text: str, parameters: tuple[tuple[str, str], ...] = ()) -> KernelFormula:
    """From the formula of psi or dpsi, and the name and range of each parameter."""
    insist(key in ("psi", "dpsi"), "a kernel needs psi or dpsi")
    ranges = read_ranges(dict(parameters), {})
    insist("t" not in ranges, "a parameter is called t")
    called = {part.text for part in parse_formula(text).walk() if part.kind == "call"}
    insist(called.isdisjoint(("ceil", "floor", "limit")), "a kernel's formula must be continuous")
    typed = Scope({name: variable(name) for name in ("t", *ranges)}).term(text)
    return KernelFormula(key, text, typed, ranges)
