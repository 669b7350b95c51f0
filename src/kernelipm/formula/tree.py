"""The syntax tree, and what can be done with it before anything is evaluated."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from kernelipm.errors import InputError
from kernelipm.formula.vocabulary import BINDING, CONSTANTS, FUNCTIONS, name_hint

MAX_NODES = 5000
MAX_DEPTH = 100

# A name, and whether it is called: the function delta(v) and the number delta are different things.
Key = tuple[str, bool]


class FormulaError(InputError):
    """Bad input at `position` of a formula's text, for the reason `cause`."""

    position: int
    cause: str


def error_at(text: str, position: int, cause: str) -> FormulaError:
    """An error on one line that quotes the formula with ▶ at the place."""
    before, after = text[max(0, position - 24) : position], text[position : position + 24]
    excerpt = "…" * (position > 24) + f"{before}▶{after}" + "…" * (position + 24 < len(text))
    excerpt = "".join(character if character.isprintable() else " " for character in excerpt)
    error = FormulaError(f'{cause} (column {position + 1}: "{excerpt}")' if text else cause)
    error.position, error.cause = position, cause
    return error


@dataclass(frozen=True)
class Node:
    """`kind` is number, name, call, negative, sum, product, / or ^. It stands at `position` of `source`."""

    kind: str
    position: int = field(default=0, compare=False)
    text: str = ""
    children: tuple["Node", ...] = ()
    primes: int = 0
    source: str = field(default="", compare=False, repr=False)

    def error(self, cause: str) -> FormulaError:
        return error_at(self.source, self.position, cause)

    def made(self, kind: str, *children: "Node", text: str = "", primes: int = 0) -> "Node":
        """Another node at this place. A sum or product of one part is that part."""
        if kind in ("sum", "product") and len(children) == 1:
            return children[0]
        return Node(kind, self.position, text, children, primes, self.source)

    def holding(self, children: Iterable["Node"]) -> "Node":
        """This node with other children, within the limits."""
        node = replace(self, children=tuple(children))
        if node.size > MAX_NODES or node.depth > MAX_DEPTH:
            raise self.error(
                f"written out, this is past the limit of {MAX_NODES:,} parts and {MAX_DEPTH} levels"
            )
        return node

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def calls(self, *functions: str) -> bool:
        return self.kind == "call" and self.text in functions

    @property
    def binds(self) -> str | None:
        """The variable of an integral, sum or limit."""
        return self.children[1].text if self.calls(*BINDING) and len(self.children) > 1 else None

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)

    @cached_property
    def depth(self) -> int:
        return 1 + max((child.depth for child in self.children), default=0)


@dataclass(frozen=True)
class Link:
    left: Node
    relation: str
    right: Node

    @property
    def definition(self) -> "Definition | None":
        left, arguments = self.left, [child.text for child in self.left.children if child.kind == "name"]
        if self.relation != "=" or left.kind not in ("name", "call") or left.primes or left.calls(*FUNCTIONS):
            return None
        distinct_names = len(set(arguments)) == len(left.children)
        return Definition(left.text, tuple(arguments), self.right) if distinct_names else None


@dataclass(frozen=True)
class Definition:
    """`T = tan(h(t))` has no arguments and means its text wherever it stands; `h(t) = …` has one."""

    name: str
    arguments: tuple[str, ...]
    body: Node

    @property
    def key(self) -> Key:
        return self.name, bool(self.arguments)

    @property
    def link(self) -> Link:
        arguments = (self.body.made("name", text=name) for name in self.arguments)
        kind = "call" if self.arguments else "name"
        return Link(self.body.made(kind, *arguments, text=self.name), "=", self.body)


def free_nodes(node: Node, bound: frozenset[str] = frozenset()) -> Iterator[Node]:
    """The names that nothing binds, and the calls of functions that are not built in."""
    if node.kind == "name" and node.text not in bound:
        yield node
    if node.kind == "call" and node.text not in (*FUNCTIONS, *BINDING):
        yield node
    inner = bound | {node.binds} if node.binds else bound
    for k, child in enumerate(node.children):
        yield from free_nodes(child, inner if k < 2 else bound)


def free_names(node: Node) -> set[Key]:
    return {(part.text, part.kind == "call") for part in free_nodes(node)}


def last_factor(term: Node) -> Node:
    return last_factor(term.children[-1]) if term.kind in ("negative", "product") else term


def takes_in(term: Node, following: Iterable[Node]) -> bool:
    """Whether the term ends in a sum or limit whose variable or index stands in a following term."""
    if not (last := last_factor(term)).calls("sum", "prod", "limit"):
        return False
    variable = last.binds or "i"

    def uses(node: Node) -> bool:
        if node.kind == "name":
            return node.text == variable or node.text.endswith(f"_{variable}")
        if node.calls("sum", "min", "max") and len(node.children) == 1:
            return False
        return any(map(uses, node.children[2:] if node.binds == variable else node.children))

    return any(map(uses, following))


def check_names(node: Node, names: Collection[str]) -> None:
    for part in free_nodes(node):
        if part.kind == "name" and part.text not in names and part.text not in CONSTANTS:
            raise part.error(f"unknown name '{part.text}'; {name_hint(part.text, [*names, 'pi', 'e'])}")


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """With trees in place of free names. A bound variable that would capture a name is renamed."""
    if node.kind == "name":
        return values.get(node.text, node)
    inner = values
    if variable := node.binds:
        incoming = {name for value in values.values() for name, _ in free_names(value)}
        taken, fresh = incoming | {name for name, _ in free_names(node)}, variable
        while variable in incoming and fresh in taken:
            fresh += "_0"
        inner = {**values, variable: node.made("name", text=fresh)}
    return node.holding(substituted(x, inner if k < 2 else values) for k, x in enumerate(node.children))


def expanded(tree: Node, definitions: Iterable[Definition]) -> Node:
    """With the definitions written out. h″(a) becomes derivative(body, x, a), with two primes.

    In a function's body, a defined name keeps its definition, whatever the caller names its own arguments.
    """
    known = {definition.key: definition for definition in definitions}
    place = {key: k for k, key in enumerate(known)}
    visits = 0

    def refuse_capture(node: Node, definition: Definition, bound: frozenset[str]) -> None:
        """In c = 5, T = c*t, h(c) = T, the c of T has two meanings."""
        earlier = {name for name in bound if place.get((name, False), len(place)) < place[definition.key]}
        for name in sorted(earlier):
            if (name, False) in free_names(definition.body):
                readings = "the one that is defined, or the variable here"
                raise node.error(f"ambiguous {name} in {node.text}: {readings}; rename one")

    def expand(node: Node, bound: frozenset[str], active: tuple[Key, ...], depth: int) -> Node:
        nonlocal visits
        if (visits := visits + 1) > 4 * MAX_NODES or depth > MAX_DEPTH:
            raise tree.error("the definitions, written out, are too long or nested too deeply")
        inner = bound | {node.binds} if node.binds else bound
        parts = [expand(x, inner if k < 2 else bound, active, depth + 1) for k, x in enumerate(node.children)]
        key = node.text, node.kind == "call"
        if key not in known or not (node.kind == "call" or (node.kind == "name" and node.text not in bound)):
            return node.holding(parts) if parts else node
        if key in active:
            raise node.error(f"{node.text} is defined in terms of itself")
        arguments = known[key].arguments
        if len(parts) != len(arguments) or (node.primes and len(parts) != 1):
            wanted = f"it is defined as {node.text}({', '.join(arguments)})"
            raise node.error(f"{node.text} cannot take these arguments or primes; {wanted}")
        if not arguments:
            refuse_capture(node, known[key], bound)
        body = expand(known[key].body, frozenset(arguments) or bound, (*active, key), depth + 1)
        if not node.primes:
            return substituted(body, dict(zip(arguments, parts, strict=True))) if parts else body
        derivative = node.made("call", text="derivative", primes=node.primes)
        return derivative.holding((body, node.made("name", text=arguments[0]), *parts))

    return expand(tree, frozenset(), (), 0)
