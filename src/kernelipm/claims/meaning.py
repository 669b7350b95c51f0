"""A claim's syntax trees as SymPy terms."""

from typing import Any

import sympy

from kernelipm.claims import terms
from kernelipm.claims.terms import COORDINATES, Limit, coordinates_in, least, total, variable
from kernelipm.errors import InputError
from kernelipm.formula import Builder, Node, Requirement

OF_KERNEL = ("psi", "rho", "varrho")
ORDERS = ("O", "Theta")
_COORDINATE_NAMES = {f"{x.name}_i": x for x in COORDINATES} | {"d_xi": terms.DX, "d_si": terms.DS}


class Meaning(Builder):
    """Any name is a variable. `vectors` and `kernel` tell whether something built so far used them."""

    def __init__(self, has_psi: bool, values: dict[str, sympy.Expr]) -> None:
        super().__init__(values)
        self._has_psi = has_psi
        self.vectors = self.kernel = False

    def name(self, node: Node) -> Any:
        if node.text in self.meanings:
            return self.meanings[node.text]
        symbol = _COORDINATE_NAMES.get(node.text, variable(node.text))
        if symbol in (terms.DX, terms.DS) or node.text in _COORDINATE_NAMES:
            self.vectors = True
        if symbol in (terms.DX, terms.DS):
            self._use_kernel(node)
        return symbol

    def call(self, node: Node) -> Any:
        if node.calls(*ORDERS):
            raise node.error(f"{node.text}(…) must be a whole side, as in f = {node.text}(g)")
        if node.calls(*OF_KERNEL):
            return self._of_kernel(node)
        if node.calls("limit"):
            return self._limit(node)
        if node.calls("abs"):  # SymPy would bring in real parts, for a power that it takes for complex
            return sympy.Abs(self.build(node.children[0]), evaluate=False)
        if node.calls("norm", "dot") or _over_coordinates(node):
            return self._of_vectors(node)
        return super().call(node)

    def _use_kernel(self, node: Node) -> None:
        if not self._has_psi:
            raise node.error(f"{node.text} needs a kernel; begin the file with a line such as `kernel: log`")
        self.kernel = True

    def _of_kernel(self, node: Node) -> sympy.Expr:
        self._use_kernel(node)
        if len(node.children) != 1:
            raise node.error(f"{node.text} takes one argument")
        x = self.build(node.children[0])
        if node.calls("psi"):
            self.require(node, x, "positive", "the argument of psi must be positive")
            return terms.psi[node.primes](x)
        self.require(node, x, "nonnegative", f"the argument of {node.text} must not be negative")
        if node.calls("varrho") and node.primes:
            self.require(node, x, "positive", "varrho has no derivative at 0")
        s = sympy.Dummy(real=True)
        inverse = (terms.Rho if node.calls("rho") else terms.Varrho)(s)
        # ψ′(ρ(s)) becomes −2s at once, so the need for ρ(s) to exist is noted apart.
        self.require(node, inverse.xreplace({s: x}), "positive", "")
        return inverse.diff(s, node.primes).xreplace({s: x})

    def _limit(self, node: Node) -> sympy.Expr:
        body, name, end = node.children
        x, outer = sympy.Dummy(name.text, real=True), self.requirements
        with self.binding({name.text: x}):
            f = self.build(body)
        needs = [r.expr**2 if r.kind == "nonzero" else r.expr for r in self.requirements if r.expr.has(x)]
        self._requirements = dict.fromkeys(r for r in self.requirements if r in outer or not r.expr.has(x))
        return Limit(f, x, self.build(end), *needs)

    def _of_vectors(self, node: Node) -> sympy.Expr:
        self.vectors = True
        first = self.build(node.children[0])
        names = {x.text for x in node.walk() if x.kind == "name"}
        if names and names.isdisjoint((*_COORDINATE_NAMES, *map(str, COORDINATES))):
            raise InputError(
                f"{node.text} needs a vector: one made of v, d_x and d_s, or 1 for the vector of ones"
            )
        if node.calls("norm"):
            return terms.norm(first)
        if node.calls("dot"):
            return total(first * self.build(node.children[1]))
        if node.calls("sum"):
            if node.binds and first.has(variable(node.binds)):
                raise node.error(f"in a sum over the coordinates, {node.binds} can only be a subscript")
            return total(first)
        return least(first) if node.calls("min") else -least(-first)

    def apply(self, node: Node, *parts: Any) -> Any:
        if self._is_euler(node) and any(map(coordinates_in, parts)):
            raise node.error("e beside a vector is ambiguous; write 1 for the vector of ones, or exp(1)")
        return super().apply(node, *parts)

    def _is_euler(self, node: Node) -> bool:
        terms_ = (x.children[0] if x.kind == "negative" else x for x in node.children if node.kind == "sum")
        factors = (factor for x in terms_ for factor in (x.children if x.kind == "product" else (x,)))
        return any(x.kind == "name" and x.text == "e" for x in factors)

    def taken(self) -> tuple[Requirement, ...]:
        """The requirements since the last call."""
        found, self._requirements = self.requirements, {}
        return found


def _over_coordinates(node: Node) -> bool:
    if node.calls("sum") and len(node.children) == 4:
        return [x.text for x in node.children[1:]] == ["i", "1", "n"]
    return node.calls("sum") or (node.calls("min", "max") and len(node.children) == 1)
