"""A claim's trees in SymPy. That finds bad constants and oversize formulas; no verdict rests on it."""

from typing import Any

import sympy

from kernelipm.formula import Builder, Node

OF_KERNEL = ("psi", "rho", "varrho")
ORDERS = ("O", "Theta")
MAX_DERIVATIVE = 4


class Meaning(Builder):
    """Any name is a real variable. What SymPy does not know becomes a function of that name, such as psi2."""

    def __init__(self, has_psi: bool, values: dict[str, sympy.Expr]) -> None:
        super().__init__(values)
        self._has_psi = has_psi

    def name(self, node: Node) -> Any:
        if node.text in ("d_x", "d_s"):
            self._require_kernel(node)
        return self.meanings.get(node.text, sympy.Symbol(node.text, real=True))

    def call(self, node: Node) -> Any:
        if node.calls(*ORDERS):
            raise node.error(f"{node.text}(…) must be a whole side, as in f = {node.text}(g)")
        if node.calls(*OF_KERNEL):
            return self._of_kernel(node)
        if node.calls("abs"):  # SymPy would bring in real parts, for a power that it takes for complex
            return sympy.Abs(self.build(node.children[0]), evaluate=False)
        if node.calls("limit"):
            with self.binding({node.children[1].text: sympy.Dummy(node.children[1].text, real=True)}):
                body = self.build(node.children[0])
            return sympy.Function("limit0", real=True)(body, self.build(node.children[2]))
        if node.calls("ceil", "floor") or (node.calls("sum", "min", "max") and len(node.children) == 1):
            return _unknown(node.text, self.build(node.children[0]))
        return super().call(node)

    def _require_kernel(self, node: Node) -> None:
        if not self._has_psi:
            raise node.error(f"{node.text} needs a kernel; begin the file with a line such as `kernel: log`")

    def _of_kernel(self, node: Node) -> sympy.Expr:
        self._require_kernel(node)
        if len(node.children) != 1:
            raise node.error(f"{node.text} takes one argument")
        if node.primes > MAX_DERIVATIVE:
            raise node.error(f"derivatives of {node.text} are read up to order {MAX_DERIVATIVE}")
        x = self.build(node.children[0])
        if node.calls("psi"):
            self.require(node, x, "positive", "the argument of psi must be positive")
        else:
            self.require(node, x, "nonnegative", f"the argument of {node.text} must not be negative")
        return _unknown(node.text, x, node.primes)


class _Unknown(sympy.Function):
    """Its derivative is the function with one more prime."""

    is_real = True
    is_number = False  # even ψ″(1) may vary with the parameters

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return _unknown(self.stem, self.args[0], self.primes + 1)


_FUNCTIONS: dict[tuple[str, int], Any] = {}


def _unknown(stem: str, x: sympy.Expr, primes: int = 0) -> sympy.Expr:
    if (stem, primes) not in _FUNCTIONS:
        _FUNCTIONS[stem, primes] = type(f"{stem}{primes}", (_Unknown,), {"stem": stem, "primes": primes})
    return _FUNCTIONS[stem, primes](x)
