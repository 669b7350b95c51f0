"""ψ, ρ, ϱ and the directions hide the kernel's parameters, so nothing can put a value in for one."""

from collections.abc import Iterator

from kernelipm.claims.reading import Reading
from kernelipm.claims.scope import Context
from kernelipm.formula import Node


def _uses_kernel(tree: Node) -> bool:
    return any(
        node.calls("psi", "rho", "varrho") or node.text.startswith(("d_x", "d_s")) for node in tree.walk()
    )


def _bindings(sides: list[Node], scope: Context) -> Iterator[tuple[str, Node]]:
    """Each name that takes other values than its own, with the formula in which it does."""
    definitions = {x.name: x for x in scope.used_by(*sides) if x.arguments}
    for node in (node for side in sides for node in scope.tree(side).walk()):
        # A limit moves a free parameter of ψ, but not one that was given a value.
        if node.binds and (not node.calls("limit") or (scope.kernel and node.binds in scope.kernel.values)):
            yield node.binds, node.children[0]
    typed = [*sides, *(x.body for x in scope.used_by(*sides))]
    for call in (node for tree in typed for node in tree.walk() if node.calls(*definitions)):
        definition = definitions[call.text]
        for name, value in zip(definition.arguments, call.children, strict=True):
            if (value.kind, value.text) != ("name", name):
                yield name, definition.body


def refuse_bound_parameters(reading: Reading, scope: Context) -> None:
    """With g(q) = ψ(2), the ψ of g(3) would keep the outer q; and so would that of an integral over q."""
    if (kernel := scope.kernel) is None:
        return
    sides = [reading.link.left, reading.link.right, *(x for c in reading.conditions for x in c.sides)]
    for name, body in _bindings(sides, scope):
        if name in kernel.parameters and _uses_kernel(scope.tree(body)):
            raise body.error(
                f"{name} is a parameter of psi, and cannot vary here; write out the kernel's formula, "
                f"or use another letter if psi is to keep its {name}"
            )
