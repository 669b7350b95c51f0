"""A reading as a claim of the checker. It is made from the syntax trees: what was typed is checked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

from kernelipm.claims.coordinates import in_vocabulary, variables
from kernelipm.claims.reading import Reading, uses_kernel
from kernelipm.claims.scope import Context, standard
from kernelipm.formula import Link, Node, expanded, substituted, tree_of
from kernelipm.proof import checker_kernel, checker_text
from kernelipm.verify import Claim, KernelFormula, text_of, variable

LONE_V = "v_"  # the checker's v is always a vector

_ANY = Node("name", text="#")
_V = Node("name", text="v")


@cache
def _notation() -> list[tuple[Node, Node]]:
    """The standard names that the checker knows too, each with its tree. On a cone, f has no other form."""
    calls = [
        Node("call", text=name, children=(x,)) for name, x in (("f", _ANY), ("f_1", _ANY), ("delta", _V))
    ]
    calls.append(Node("call", text="Psi", children=(_V,)))
    return [(call, in_vocabulary(expanded(call, standard().values()))) for call in calls]


def _matches(pattern: Node, node: Node, found: list[Node]) -> bool:
    """Whether the node is the pattern, with one and the same tree for each #. That tree is put in `found`."""
    if pattern == _ANY:
        found.append(node)
        return node == found[0]
    is_alike = replace(pattern, children=()) == replace(node, children=())
    if not is_alike or len(pattern.children) != len(node.children):
        return False
    return all(
        _matches(own, other, found) for own, other in zip(pattern.children, node.children, strict=True)
    )


def folded(node: Node) -> Node:
    """With the standard names put back where a tree is just their definition."""
    for call, pattern in _notation():
        found: list[Node] = []
        if _matches(pattern, node, found):
            return replace(call, children=(folded(found[0]),)) if found else call
    node = node.holding(map(folded, node.children))
    if node.calls("derivative") and node.children[0].calls("f", "f_1"):
        body, x, point = node.children
        if body.children == (x,) and not body.primes:
            return replace(body, children=(point,), primes=node.primes)
    if node.calls("rho", "varrho") and node.primes:
        s = node.made("name", text="s_" + "_".join(sorted(variables(node)))[:20])
        return node.made(
            "call",
            replace(node, children=(s,), primes=0),
            s,
            *node.children,
            text="derivative",
            primes=node.primes,
        )
    return node


class Stater:
    """Writes the trees of one reading. `values` are further names to put in, such as the count K."""

    def __init__(
        self, reading: Reading, scope: Context, values: Mapping[str, Node] = {}, with_kernel: bool = False
    ) -> None:
        self._reading, self.problem = reading, scope.problem
        self._fixed = {name: tree_of(x) for name, x in scope.kernel.values.items()} if scope.kernel else {}
        self._values = {**self._fixed, **values} | (
            {} if reading.vectors else {"v": _V.made("name", text=LONE_V)}
        )
        is_used = uses_kernel(reading.claimed, *reading.given) or bool(values) or with_kernel
        self.kernel: KernelFormula | None = checker_kernel(scope.kernel) if scope.kernel and is_used else None

    def text(self, tree: Node) -> str:
        return checker_text(substituted(folded(tree), self._values))

    def relation(self, link: Link) -> str:
        if link.relation == "in":
            return f"floor({self.text(link.left)}) = {self.text(link.left)}"
        left, right = (link.right, link.left) if _is_infinite(link.left) else (link.left, link.right)
        relation = link.relation if left is link.left else link.relation.translate(str.maketrans("<>", "><"))
        return f"{self.text(left)} {relation} {self.text(right)}"

    def conditions(self, links: Iterable[Link]) -> list[str]:
        """Without those that the checker's claim has anyway, and without infinite ends."""
        ranges = self.kernel.ranges.items() if self.kernel else ()
        known = {text_of(each) for name, own in ranges for each in own.facts(variable(name))}
        known |= {"v > 0", "floor(n) = n"} if self._reading.vectors and "v" in self._reading.names else set()
        known |= {"floor(n) = n"} if self._reading.order else set()
        kept = [link for link in links if not (_is_infinite(link.left) or _is_infinite(link.right))]
        kept = [
            link
            for link in kept
            if not (link.relation == "=" and self._fixed.get(link.left.text) == link.right)
        ]
        texts = [self.relation(link) for link in kept]
        turned = [
            self.relation(Link(x.right, ">" + x.relation[1:], x.left)) if x.relation[0] == "<" else ""
            for x in kept
        ]
        return [text for text, other in zip(texts, turned, strict=True) if known.isdisjoint((text, other))]

    def claim(self, conditions: Iterable[str] | None = None, problem: str = "") -> Claim:
        given = list(
            dict.fromkeys(self.conditions(self._reading.given) if conditions is None else conditions)
        )
        line = self.relation(self._reading.claimed) + (f" for {', '.join(given)}" if given else "")
        return Claim(line, self.kernel, problem or self.problem)


def _is_infinite(node: Node) -> bool:
    return node.text == "oo" or (node.kind == "negative" and node.children[0].text == "oo")
