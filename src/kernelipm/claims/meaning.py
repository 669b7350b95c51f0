"""A claim's syntax trees, in the vocabulary of `Reading.claimed`, as SymPy terms."""

from typing import Any

import sympy

from kernelipm.claims import terms
from kernelipm.claims.terms import Limit, least, total, variable
from kernelipm.formula import Builder, Node, Requirement

OF_KERNEL = ("psi", "rho", "varrho")
ORDERS = ("O", "Theta")


class Meaning(Builder):
    """Any name is a variable. `vectors` and `kernel` tell whether something built so far used them."""

    def __init__(self, has_psi: bool, values: dict[str, sympy.Expr]) -> None:
        super().__init__(values)
        self._has_psi = has_psi
        self.vectors = self.kernel = False

    def name(self, node: Node) -> Any:
        if node.text in self.meanings:
            return self.meanings[node.text]
        symbol = variable(node.text)
        if symbol in (terms.DX, terms.DS):
            self._use_kernel(node)
            self.vectors = True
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
        if node.calls("ceil", "floor"):  # ⌊x⌋ = −⌈−x⌉
            sign = 1 if node.calls("ceil") else -1
            return sign * terms.Ceiling(sign * self.build(node.children[0]))
        if node.calls("sum", "min", "max") and len(node.children) == 1:
            return self._reduced(node)
        if node.calls("sqrt") and (x := _under_norm(node.children[0])):
            self.vectors = True
            return terms.norm(self.build(x))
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
        limit = Limit(f, x, self.build(end), *needs)
        self.require(node, sympy.cosh(limit), "positive", "")  # it must exist even if it cancels
        return limit

    def _reduced(self, node: Node) -> sympy.Expr:
        self.vectors = True
        x = self.build(node.children[0])
        if node.calls("sum"):
            return total(x)
        return least(x) if node.calls("min") else -least(-x)

    def taken(self) -> tuple[Requirement, ...]:
        """The requirements since the last call."""
        found, self._requirements = self.requirements, {}
        return found


def _under_norm(node: Node) -> Node | None:
    """The x of Σx², whose root needs no proof that it is defined."""
    if not (node.calls("sum") and len(node.children) == 1 and node.children[0].kind == "^"):
        return None
    x, exponent = node.children[0].children
    return x if exponent.text == "2" else None
