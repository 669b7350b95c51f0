"""The checker's terms as trees of the formula language, in the form in which a person writes them.

Each change keeps the value wherever the term is defined.
"""

from collections.abc import Callable

from flint import fmpq

from kernelipm.formula import Node, plain
from kernelipm.verify import BODIES, HALF, INFINITY, PI, E, Term, build, constant

_CONSTANTS = {PI: "pi", E: "e", INFINITY: "oo"}
# The values that a person puts in at once, by the function and its argument.
_VALUES = {
    **{(op, "0"): 0 for op in ("sin", "tan", "atan", "sinh", "tanh")},
    **{(op, "0"): 1 for op in ("exp", "cos", "cosh")},
    **{("log", "1"): 0, ("cot", "pi/2"): 0, ("cos", "pi/2"): 0, ("sin", "pi/2"): 1},
}
_COFUNCTIONS = {"cot": "tan", "sin": "cos"}
_CALLED = {"least": "min", "greatest": "max"}


def name(text: str) -> Node:
    return Node("name", text=text)


def call(function: str, *arguments: Node, primes: int = 0) -> Node:
    return Node("call", text=function, children=arguments, primes=primes)


def _number(k: object) -> Node:
    return Node("number", text=str(k))


def _joined(kind: str, *parts: Node) -> Node:
    return parts[0].made(kind, *parts)


def _place(factor: Node) -> int:
    """As in 2π·q·t²·√n·(1 + t)·log n·eᵗ."""
    base = factor.children[0] if factor.kind == "^" else factor
    if base.kind == "name":
        return {"pi": 0, "t": 2, "n": 2}.get(base.text, 1)
    return 0 if base.kind == "number" else 3 if base.calls("sqrt") else 5 if base.kind == "call" else 4


class Trees:
    """`meaning` gives the tree of a term that has a name of its own, such as δ, and None for the others."""

    def __init__(self, meaning: Callable[[Term], Node | None] = lambda _: None) -> None:
        self._meaning = meaning
        self._done: dict[Term, Node] = {}

    def __call__(self, term: Term) -> Node:
        if term not in self._done:
            self._done[term] = self._named(term) or self._tree(term)
        return self._done[term]

    def _named(self, term: Term) -> Node | None:
        return name(_CONSTANTS[term]) if term in _CONSTANTS else self._meaning(term)

    def _tree(self, term: Term) -> Node:
        if term.op in ("name", "coordinate"):
            return name(term.name.replace("ξ", "xi_").replace("β", "beta"))
        if term.op == "provided":
            return self(term.args[0])
        if term.op == "^" and term.args[1].number is None:
            base, exponent = map(self, term.args)
            if base == _number(1) or exponent == _number(0):
                return _number(1)
            return base if exponent == _number(1) else _joined("^", base, exponent)
        if term.op in ("number", "+", "*", "^", "sqrt"):
            return self._sum(term)
        if term.op == "sum" and term.args[0].op == "psi" and not term.args[0].order:
            return call("Psi", *self(term.args[0]).children)
        args = term.args
        if term.op in _COFUNCTIONS and args[0].op == "+" and args[0].args[0] is PI / 2:
            return self(build(_COFUNCTIONS[term.op], -build("+", *args[0].args[1:])))
        if len(args) == 1 and (key := (term.op, plain(self(args[0])))) in _VALUES:
            return _number(_VALUES[key])
        if term.kernel and args[len(args) - len(term.kernel.parameters) :] == term.kernel.parameters:
            args = args[: len(args) - len(term.kernel.parameters)]
        arguments = list(map(self, args))
        if term.bound:
            arguments.insert(BODIES[term.op], name(term.bound.replace("ξ", "xi_")))
        if term.op == "on_cone":
            return call(term.name, *arguments) if arguments else call("dot", name("d_x"), name("d_s"))
        return call(_CALLED.get(term.op, term.op), *arguments, primes=term.order)

    def _summands(self, term: Term) -> list[tuple[fmpq, list[Node], list[Node]]]:
        """A difference that is added stays in its brackets, as a proof may rest on its sign."""
        if term.op != "+" or self._named(term):
            return [self._fraction(term)]
        found = self._summands(term.args[0])
        for arg in term.args[1:]:
            inner = self._summands(arg)
            signs = {c > 0 for c, _, _ in inner if c}
            found += inner if len(signs) < 2 else [self._fraction(arg)]
        return found

    def _sum(self, term: Term) -> Node:
        """With like terms added up, and a positive one first."""
        coefficients: dict[tuple[tuple[Node, ...], tuple[Node, ...]], fmpq] = {}
        for c, above, below in self._summands(term):
            key = tuple(above), tuple(below)
            coefficients[key] = coefficients.get(key, fmpq(0)) + c
        terms = [_term(c, *key) for key, c in coefficients.items() if c] or [_number(0)]
        first = next((k for k, each in enumerate(terms) if each.kind != "negative"), 0)
        return _joined("sum", terms.pop(first), *terms)

    def _factors(self, term: Term, k: fmpq) -> list[tuple[Term, fmpq]]:
        """Of termᵏ. Only a whole power is taken into a product or into another power."""
        if k.q == 1 and not self._named(term):
            if term.op == "*":
                return [each for arg in term.args for each in self._factors(arg, k)]
            if term.op == "sqrt":
                return self._factors(term.args[0], k / 2)
            if term.op == "^" and term.args[1].number is not None:
                return self._factors(term.args[0], k * term.args[1].number)
        return [(term, k)]

    def _fraction(self, term: Term) -> tuple[fmpq, list[Node], list[Node]]:
        """A number, and the factors above and below the bar. Equal ones are joined, and so are the roots."""
        powers: dict[Node, tuple[Term, fmpq]] = {}
        c = fmpq(1)
        for base, k in _with_powers_joined(self._factors(term, fmpq(1))):
            if base.number is not None and k == 1:
                c *= base.number
                continue
            if k.q == 1 and _is_negative(self(base)):
                c, base = c * (-1) ** int(k.p % 2), _negated(base)
            powers[self(base)] = base, k + powers.get(self(base), (base, 0))[1]
        sides: dict[int, list[Node]] = {1: [], -1: []}
        radicands: dict[int, list[Term]] = {1: [], -1: []}
        for tree, (base, k) in powers.items():
            side, size = (1, k) if k >= 0 else (-1, -k)
            if (value := _value(tree)) is not None and k.q == 1 and (value or k > 0):
                c *= value ** int(k.p)
            elif size == HALF.number:
                radicands[side].append(base)
            elif size and tree != _number(1):
                sides[side].append(tree if size == 1 else _joined("^", tree, self(constant(size))))
        for side, bases in radicands.items():
            if bases:
                sides[side].append(call("sqrt", self(build("*", *bases))))
        return c, sorted(sides[1], key=_place), sorted(sides[-1], key=_place)


def _value(tree: Node) -> fmpq | None:
    """Of a whole number or a fraction."""
    digits = tree.children if tree.kind == "/" else (tree,)
    return fmpq(*(int(x.text) for x in digits)) if all(x.kind == "number" for x in digits) else None


def _is_negative(tree: Node) -> bool:
    """As it is written: each of its terms has a minus sign."""
    return all(x.kind == "negative" for x in (tree.children if tree.kind == "sum" else (tree,)))


def _negated(term: Term) -> Term:
    return build("+", *map(_negated, term.args)) if term.op == "+" else -term


def _with_powers_joined(factors: list[tuple[Term, fmpq]]) -> list[tuple[Term, fmpq]]:
    """t·(tᵃ)² is t^(1 + 2a)."""
    for x in dict.fromkeys(base.args[0] for base, _ in factors if _is_raised(base)):
        own = [(base, k) for base, k in factors if base is x or (_is_raised(base) and base.args[0] is x)]
        exponent = build("+", *(constant(k) if base is x else k * base.args[1] for base, k in own))
        factors = [*(each for each in factors if each not in own), (x**exponent, fmpq(1))]
    return factors


def _is_raised(term: Term) -> bool:
    return term.op == "^" and term.args[0].op == "name" and term.args[1].number is None


def _term(c: fmpq, above: tuple[Node, ...], below: tuple[Node, ...]) -> Node:
    def product(k: int, factors: tuple[Node, ...]) -> Node:
        return (
            _joined("product", *factors) if k == 1 and factors else _joined("product", _number(k), *factors)
        )

    size = product(abs(int(c.p)), above)
    if below or c.q != 1:
        size = _joined("/", size, product(int(c.q), below))
    return size if c > 0 else _joined("negative", size)


def matched(pattern: Term, x: str, term: Term) -> Term | None:
    """The value of the variable x at which the pattern is the term, if there is one."""
    values: set[Term] = set()

    def fits(own: Term, other: Term) -> bool:
        if x not in own.names:
            return own is other
        if own.op == "name":
            values.add(other)
            return True
        is_alike = (own.op, own.order, own.name, len(own.args)) == (
            other.op,
            other.order,
            other.name,
            len(other.args),
        )
        return is_alike and all(map(fits, own.args, other.args))

    return values.pop() if fits(pattern, term) and len(values) == 1 else None
