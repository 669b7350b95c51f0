"""From what was typed, as a syntax tree, to the checker's text. A verdict rests on this, and on no SymPy."""

from dataclasses import replace
from functools import lru_cache

from kernelipm.formula import (
    DERIVED,
    Builder,
    Link,
    Node,
    in_elementary_functions,
    n,
    substituted,
    term_by_term,
    tree_of,
)
from kernelipm.kernel import Kernel
from kernelipm.verify import KernelFormula, read_kernel

# How tightly a text binds.
_SUM, _PRODUCT, _POWER, _PRIMARY = range(4)


def checker_text(tree: Node | Link) -> str:
    """With every product's *, and with functions like sec and finite sums written out."""
    if isinstance(tree, Link):
        return f"{checker_text(tree.left)} {tree.relation} {checker_text(tree.right)}"
    return _text(tree, _SUM)


def _text(node: Node, needed: int) -> str:
    text, binds = _written(node)
    return text if binds >= needed else f"({text})"


def _written(node: Node) -> tuple[str, int]:
    children = node.children
    if node.kind == "number":
        return _number(node.text), _PRIMARY
    if node.kind == "name":
        return node.text, _PRIMARY
    if node.kind == "negative":
        return f"-{_text(children[0], _PRODUCT)}", _SUM
    if node.kind == "sum":
        return _text(children[0], _SUM) + "".join(map(_summand, children[1:])), _SUM
    if node.kind == "product":
        return "*".join([_text(children[0], _PRODUCT), *(_text(x, _POWER) for x in children[1:])]), _PRODUCT
    if node.kind == "/":
        return f"{_text(children[0], _PRODUCT)}/{_text(children[1], _POWER)}", _PRODUCT
    if node.kind == "^":
        return f"{_text(children[0], _PRIMARY)}^{_text(children[1], _PRIMARY)}", _POWER
    if node.calls(*DERIVED):
        return _written(in_elementary_functions(node))
    if node.calls("sum", "prod") and len(children) == 4:
        return _written(term_by_term(node, Builder({}).whole_number))
    return node.text + "'" * node.primes + f"({', '.join(_text(x, _SUM) for x in children)})", _PRIMARY


def _summand(node: Node) -> str:
    if node.kind == "negative":
        return f" - {_text(node.children[0], _PRODUCT)}"
    return f" + {_text(node, _PRODUCT)}"


def _number(text: str) -> str:
    """The checker wants digits on both sides of a point, and no + in an exponent."""
    digits, _, exponent = text.lower().partition("e")
    whole, _, decimals = digits.partition(".")
    return (whole or "0") + (f".{decimals}" if decimals else "") + (f"e{int(exponent)}" if exponent else "")


def without_rank(kernel: Kernel) -> Kernel:
    """A value that uses the rank n may be any number, so its parameter stays free."""
    values = {name: value for name, value in kernel.values.items() if not value.has(n)}
    return kernel if values == kernel.values else replace(kernel, values=values)


def _values(kernel: Kernel) -> dict[str, Node]:
    return {name: tree_of(value) for name, value in without_rank(kernel).values.items()}


def checker_step(kernel: Kernel) -> str:
    """The closed_form_step of a kernel's file, in delta and the parameters of `checker_kernel`."""
    assert kernel.step_formula
    return checker_text(substituted(kernel.step_formula.tree, _values(kernel)))


@lru_cache(maxsize=256)
def checker_kernel(kernel: Kernel) -> KernelFormula:
    """With the kernel's values put in. One that uses the rank n may be any number, and is left free."""
    values = _values(kernel)
    ranges = []
    for name, parameter in kernel.parameters.items():
        if name not in values:
            lo, hi = (
                infinite if end.is_infinite else checker_text(substituted(tree_of(end), values))
                for end, infinite in ((parameter.lower, "-inf"), (parameter.upper, "inf"))
            )
            opening, closing = "[" if parameter.lower_closed else "(", "]" if parameter.upper_closed else ")"
            ranges.append((name, f"{opening}{lo}, {hi}{closing}"))
    text = checker_text(substituted(kernel.formula.tree, values))
    return read_kernel(("psi", "dpsi")[kernel.order], text, tuple(ranges))
