"""Vectors in a tree whose definitions are written out, brought into a small vocabulary.

The vectors are v, d_x and d_s. Functions and products act on each coordinate, and a number stands for the
vector that has it in every coordinate. Only sum(x), min(x) and max(x) make a number of a vector.
"""

import re
from dataclasses import replace
from itertools import count

from kernelipm.formula import Node, free_names, substituted

VECTORS = ("v", "d_x", "d_s")
_COORDINATE = re.compile(r"(v|d_x|d_s)_([ijkn]|[1-9][0-9]*)|(d_x|d_s)([ijk])")


def coordinate(name: str) -> tuple[str, str] | None:
    """The vector and the index, for a name such as v_i, d_xi or v_1."""
    match = _COORDINATE.fullmatch(name)
    return match and (match[1] or match[3], match[2] or match[4])


def is_reduction(node: Node) -> bool:
    """Whether it runs over all coordinates."""
    if node.calls("sum") and len(node.children) == 4:
        return [end.text for end in node.children[2:]] == ["1", "n"]
    return node.calls("sum", "norm", "dot") or (node.calls("min", "max") and len(node.children) == 1)


def _loose(node: Node, bound: frozenset[str] = frozenset()) -> set[str]:
    """The free names outside any reduction. In a finite sum, p_j counts as bound with its index."""
    if node.kind == "name":
        is_bound = node.text in bound or ("_" in node.text and node.text.rpartition("_")[2] in bound)
        return set() if is_bound else {node.text}
    if is_reduction(node):
        return set()
    inner = bound | {node.binds} if node.binds else bound
    return set().union(*(_loose(x, inner if k < 2 else bound) for k, x in enumerate(node.children)))


def is_whole_vector(tree: Node) -> bool:
    return not _loose(tree).isdisjoint(VECTORS)


def indices(tree: Node) -> set[str]:
    """Those of the coordinates that no reduction runs over."""
    return {found[1] for name in _loose(tree) if (found := coordinate(name))}


def is_vector(tree: Node) -> bool:
    """Whether it is a vector, or the typical coordinate of one."""
    return is_whole_vector(tree) or bool(indices(tree) & set("ijk"))


def has_vectors(tree: Node) -> bool:
    """Whether it needs a whole vector. A lone v does not, as each coordinate is just a number."""
    directions = any(name.startswith(("d_x", "d_s")) and _is_of_vector(name) for name, _ in free_names(tree))
    return directions or "i" in indices(tree) or any(map(is_reduction, tree.walk()))


def _is_of_vector(name: str) -> bool:
    return name in VECTORS or coordinate(name) is not None


def variables(tree: Node) -> set[str]:
    """The free names, without those such as p_j whose index a sum binds."""
    binders = {node.binds for node in tree.walk() if node.calls("sum", "prod")}
    names = (name for name, called in free_names(tree) if not called)
    return {name for name in names if "_" not in name or name.rpartition("_")[2] not in binders}


def in_vocabulary(tree: Node) -> Node:
    """Without norms, inner products, gradients and the index i. A named coordinate such as v_1 stays."""
    return _without_index(_reduced(tree), "i")


def _without_index(node: Node, index: str) -> Node:
    if node.kind == "name":
        found = coordinate(node.text)
        return replace(node, text=found[0]) if found and found[1] == index else node
    if is_reduction(node) or node.binds == index:
        return node
    return node.holding(_without_index(child, index) for child in node.children)


def _reduced(node: Node) -> Node:
    if node.calls("derivative"):
        return _derivative(node)
    if not node.children:
        return node
    if node.calls("integral") and any(part.calls("ceil", "floor") for part in node.children[0].walk()):
        raise node.error("an integrand with ceil or floor is not read")
    node = node.holding(map(_reduced, node.children))
    if node.kind == "sum" and is_whole_vector(node) and any(map(_is_multiple_of_e, node.children)):
        raise node.error("e beside a vector is ambiguous; write 1 for the vector of ones, or exp(1)")
    if node.calls("norm", "dot"):
        return _norm(node) if node.calls("norm") else _inner_product(node)
    return _over_coordinates(node) if is_reduction(node) else node


def _is_multiple_of_e(term: Node) -> bool:
    if term.kind in ("negative", "product"):
        return any(map(_is_multiple_of_e, term.children))
    return (term.kind, term.text) == ("name", "e")


def _check_vector(operation: Node, *arguments: Node) -> None:
    """A number without any name in it is a multiple of the vector of ones."""
    if not any(map(is_vector, arguments)) and any(x.kind == "name" for y in arguments for x in y.walk()):
        raise operation.error(
            f"{operation.text} needs a vector: one made of v, d_x and d_s, or 1 for the vector of ones"
        )


def _check_whole(operation: Node, *arguments: Node) -> None:
    _check_vector(operation, *arguments)
    if any(indices(x) & set("ijk") for x in arguments):
        raise operation.error(f"{operation.text} takes whole vectors; write v for v_i, or use a sum")


def _inner_product(node: Node) -> Node:
    _check_whole(node, *node.children)
    if any(not is_vector(x) and any(part.kind == "name" for part in x.walk()) for x in node.children):
        raise node.error("dot needs a vector on each side: one made of v, d_x and d_s, or 1")
    return node.made("call", node.made("product", *node.children), text="sum")


def _norm(node: Node) -> Node:
    """‖x‖ = √Σx², ‖x‖₁ = Σ|x|, ‖x‖∞ = max|x|, and ‖x‖ₚ = (Σ|x|ᵖ)^(1/p)."""

    def call(function: str, argument: Node) -> Node:
        return node.made("call", argument, text=function)

    x, p = (*node.children, node.made("number", text="2"))[:2]
    _check_whole(node, x)
    if p.text == "2":
        return call("sqrt", call("sum", node.made("^", x, p)))
    if p.text in ("1", "oo"):
        return call("sum" if p.text == "1" else "max", call("abs", x))
    if is_vector(p) or p.kind == "negative" or p.text == "0":
        raise p.error("the p of a norm is a positive number, or inf")
    root = node.made("/", node.made("number", text="1"), p)
    return node.made("^", call("sum", node.made("^", call("abs", x), p)), root)


def _over_coordinates(node: Node) -> Node:
    body = node.children[0]
    running = indices(body) & set("ijk")
    index = node.binds or min(running, default="i")
    if not node.binds:
        _check_vector(node, body)
    if running - {index} or (running and not node.binds and is_whole_vector(body)):
        raise node.error(f"this {node.text} holds a coordinate that it does not run over; give it one index")
    if node.binds and (index, False) in free_names(body):
        raise node.error(f"in a sum over the coordinates, {index} can only be a subscript")
    return node.made("call", _without_index(body, index), text=node.text)


def _derivative(node: Node) -> Node:
    """The gradient of Σg(xᵢ) is g′(x). No other function of a whole vector is differentiated."""
    body, variable, point = node.children
    point, x = _reduced(point), variable.text

    def reduces_x(tree: Node) -> bool:
        return any(is_reduction(part) and (x, False) in free_names(part) for part in tree.walk())

    if any(part.calls("ceil", "floor") and (x, False) in free_names(part) for part in body.walk()):
        raise node.error("a function with ceil or floor has jumps, and is not differentiated")
    if not (reduces_x(body) and (is_vector(point) or x in VECTORS)):
        return node.holding((_reduced(body), variable, point))
    term = body.children[0]
    if not (body.calls("sum") and len(body.children) == 1 and node.primes == 1) or reduces_x(term):
        raise node.error(
            "ambiguous derivative of a function of a whole vector; only the gradient of a sum is read, "
            "as in Psi'(v). The diagonal of Psi's Hessian is psi''(v)"
        )
    if term.calls("psi") and term.children[0].text == x:
        return replace(term, children=(point,), primes=term.primes + 1)
    if x in VECTORS:  # the variable of a derivative is a number
        fresh = next(f"x_{k}" for k in count() if (f"x_{k}", False) not in free_names(term))
        variable = replace(variable, text=fresh)
        term = substituted(term, {x: variable})
    return node.holding((_reduced(term), variable, point))
