"""Notation whose meaning depends on what is a vector: xᵀy, e for the vector of ones, and δ(…) as a product.

It is settled before definitions are written out, so the reading shows what was understood.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from kernelipm.claims import coordinates
from kernelipm.formula import Clause, Definition, Key, Node, expanded, free_names, plain

MEASURES = ("delta", "Psi")  # each is a function of a vector, and bare it is a number
_COMPARISONS = {"=", "<", "<=", ">", ">=", "!="}
_TIMES = re.compile(r"[*·⋅×]|\\cdot|\\times")
_AMBIGUOUS_E = "e beside a vector is ambiguous here; write 1 for the vector of ones, or exp(1)"


@dataclass(frozen=True)
class Notation:
    """`numbers` are names with a range or a value. `arguments` are those of the function being defined."""

    definitions: Mapping[Key, Definition]
    numbers: Collection[str]
    arguments: frozenset[str] = frozenset()

    def _written_out(self, node: Node) -> Node:
        return expanded(
            node, (x for x in self.definitions.values() if x.arguments or x.name not in self.arguments)
        )

    def _is_vector(self, node: Node) -> bool:
        return coordinates.is_whole_vector(self._written_out(node))

    def _may_be_vector(self, node: Node) -> bool:
        """An argument's kind is not known until the function is called."""
        tree = self._written_out(node)
        return coordinates.is_vector(tree) or any(name in self.arguments for name, _ in free_names(tree))

    def within(self, definition: Definition | None) -> "Notation":
        return replace(self, arguments=frozenset(definition.arguments if definition else ()))

    def factors(self, clause: Clause) -> Iterator[int]:
        """Where δ stands before a bracket that holds a sum of numbers, and so can only multiply it."""
        for node in (node for side in clause.sides for node in side.walk()):
            is_sum = node.calls("delta") and not node.primes and [x.kind for x in node.children] == ["sum"]
            if is_sum and not self._may_be_vector(node.children[0]):
                yield node.position

    def settled(self, clause: Clause) -> Clause:
        sides = [self._settled(side) for side in clause.sides]
        if not (set(clause.relations) <= _COMPARISONS and any(map(self._is_vector, sides))):
            return replace(clause, sides=tuple(sides))
        sides = self._beside_vectors(sides)
        if "!=" not in clause.relations:
            return replace(clause, sides=tuple(sides))
        # Two vectors differ as soon as one coordinate does.
        left, right, *others = sides
        if others:
            raise left.error("give != between two vectors a clause of its own")
        distance = left.made("call", left.made("sum", left, right.made("negative", right)), text="norm")
        return replace(clause, sides=(distance, left.made("number", text="0")), relations=(">",))

    def _settled(self, node: Node) -> Node:
        if node.kind == "product":
            self._refuse_called_constant(node)
            return node.made("product", *self._with_inner_products(list(node.children)))
        if self._is_transposed(node):
            raise node.error("a transpose is read only in an inner product, as in d_x^T d_s")
        if not node.children:
            return node
        if node.kind == "^" and node.children[0].kind == "name" and node.children[1].text == "0":
            name = node.children[0].text
            if name != "e":
                raise node.error(
                    f"ambiguous {name}^0; write {name}_0 for a starting value, or 1 for the power"
                )
        parts = [self._settled(child) for child in node.children]
        if node.kind == "sum":
            parts = self._beside_vectors(parts)
        elif node.kind == "/":
            self._check_quotient(node, *parts)
        elif node.calls("norm", "dot", *MEASURES):
            count = 1 if node.calls("norm") else len(parts)
            parts[:count] = map(self._as_vector, parts[:count])
            self._check_measured(node, parts[0])
        return node.holding(parts)

    def _check_quotient(self, node: Node, top: Node, bottom: Node) -> None:
        if _is_e(top) and self._is_vector(bottom):
            raise top.error(_AMBIGUOUS_E)
        typed = node.children[0]
        transposed = typed.kind == "product" and any(map(self._is_transposed, typed.children))
        if transposed and node.source[node.position] == "/" and self._is_vector(bottom):
            raise node.error("ambiguous inner product; write x^T (y/z) or (x^T y)/z")

    def _check_measured(self, call: Node, argument: Node) -> None:
        definition = self.definitions.get((call.text, True))
        takes_vector = call.calls(*MEASURES) and definition is not None and definition.arguments == ("v",)
        if takes_vector and free_names(argument) and not self._may_be_vector(argument):
            name, typed = call.text, plain(argument)
            if not typed:
                raise call.error(f"a property is read for a function of one number, which {name} is not")
            other = f", or psi({typed}) for the kernel" if name == "Psi" else ""
            raise call.error(f"{name}(…) needs a vector; write {name}*({typed}) for a product{other}")

    def _refuse_called_constant(self, product: Node) -> None:
        """After `let sigma = norm(v)`, a paper may write σ(v) for σ itself."""
        for first, second in pairwise(product.children):
            if not (first.kind == second.kind == "name" and (first.text, False) in self.definitions):
                continue
            between = product.source[first.position : second.position].rstrip()
            if between.endswith("(") and not _TIMES.search(between):
                name, x = first.text, second.text
                readings = f"write {name} alone, or {name}*{x} for a product"
                raise first.error(f"ambiguous {name}({x}), as {name} has no argument; {readings}")

    def _is_transposed(self, node: Node) -> bool:
        if node.kind != "^" or node.children[1].kind != "name":
            return False
        base, mark = node.children[0], node.children[1].text
        if mark != "T" or "T" in self.numbers or "T" in self.arguments:
            return mark == "top"
        return _is_e(base) or base.text == "1" or self._may_be_vector(base)

    def _with_inner_products(self, typed: list[Node]) -> list[Node]:
        """xᵀ takes the factors up to the next vector."""
        factors: list[Node] = []
        loose: list[Node] = []
        has_transpose = any(map(self._is_transposed, typed))
        while typed:
            factor = typed.pop(0)
            if not self._is_transposed(factor):
                self._refuse_hidden_transpose(factor, typed)
                factors.append(self._settled(factor))
                loose.append(factors[-1])
                continue
            right: list[Node] = []
            while typed and not (right and (self._may_be_vector(right[-1]) or _is_e(right[-1]))):
                right.append(self._settled(typed.pop(0)))
            if not right:
                raise factor.error("a transpose is read only in an inner product, as in d_x^T d_s")
            pair = self._settled(factor.children[0]), factor.made("product", *right)
            factors.append(factor.made("call", *map(self._as_vector, pair), text="dot"))
        if (has_transpose or any(map(_is_e, loose))) and any(map(self._is_vector, loose)):
            cause = "ambiguous inner product; write x^T (y*z) or (x^T y)*z" if has_transpose else _AMBIGUOUS_E
            raise factors[0].error(cause)
        return factors

    def _refuse_hidden_transpose(self, factor: Node, following: list[Node]) -> None:
        """Some write xᵗy, and T may have a value."""
        if factor.kind != "^" or factor.children[1].text not in ("t", "T") or not following:
            return
        base, mark = factor.children[0], factor.children[1].text
        if (_is_e(base) or self._is_vector(base)) and self._is_vector(following[0]):
            raise factor.error(
                f"ambiguous ^{mark}; write dot(x, y) for an inner product, or y*x^{mark} for a power"
            )

    def _as_vector(self, node: Node) -> Node:
        """Where only a vector can stand."""
        if node.kind == "sum":
            return node.holding(self._with_ones(node.children))
        return self._with_ones([node])[0]

    def _beside_vectors(self, parts: list[Node]) -> list[Node]:
        """The terms of a sum, or the sides of a relation."""
        has_e = any(_as_ones(part) != part for part in parts)
        return self._with_ones(parts) if has_e and any(map(self._is_vector, parts)) else parts

    def _with_ones(self, parts: Iterable[Node]) -> list[Node]:
        """Multiples of e become those of 1, unless Euler's number is about too, or e leads a product."""
        typed = list(parts)
        changed = [x if _as_ones(x) == x or self._is_vector(x) else _as_ones(x) for x in typed]
        if changed != typed:
            for node in (node for part in typed for node in part.walk()):
                if node.kind in ("^", "product") and _is_e(node.children[0]):
                    raise node.error(_AMBIGUOUS_E)
        return changed


def _is_e(node: Node) -> bool:
    return (node.kind, node.text) == ("name", "e")


def _as_ones(term: Node) -> Node:
    """A multiple of e as that multiple of 1."""
    if _is_e(term):
        return term.made("number", text="1")
    if term.kind == "/":
        return term.holding((_as_ones(term.children[0]), term.children[1]))
    return term.holding(map(_as_ones, term.children)) if term.kind in ("negative", "product") else term
