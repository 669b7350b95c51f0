"""The formulas of a written proof. They are set last, when it is known which long parts deserve a name."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

from kernelipm.formula import Node, free_names, latex
from kernelipm.report.proof.trees import Trees, call, matched, name
from kernelipm.verify import COUNTS, SPREAD, Fact, Term, parts, variable

Side = Term | Node

_SIGNS = {">=": r"\ge", "<=": r"\le", "!=": r"\ne", ":=": r"\leftarrow"}
_TURNED = {">=": "<=", ">": "<", "=": "=", "!=": "!="}
_PLACE = re.compile(r"⟦(\d+)⟧([.,]?)")
_LETTERS = "uwUWXYZADJQS"
_OF_KERNEL = ("psi", "Psi", "rho", "varrho")
# Widths, in symbols: of a line, of a formula that stays in the text, and of the parts that may get a name.
_LINE, _INLINE, _LONG, _LONG_IN_T = 72, 46, 26, 7


def listed(texts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def width(node: Node) -> float:
    """Roughly, in symbols."""
    inner = [width(child) for child in node.children]
    brackets = 1.5 * sum(child.kind == "sum" for child in node.children)
    if not inner:
        return len(node.text) if node.kind == "number" else 1.2
    if node.kind == "/":
        return max(inner) + 1
    if node.kind == "^":
        return inner[0] + 0.8 * inner[1] + brackets
    if node.kind == "call":
        return sum(inner) + len(inner) + (1 if node.calls("sqrt", *_OF_KERNEL) else 4)
    return sum(inner) + brackets + (2.5 * (len(inner) - 1) if node.kind == "sum" else 0.5)


def _storeys(node: Node) -> int:
    """How many fractions stand within each other. An exponent is set on one line."""
    inner = node.children[:1] if node.kind == "^" else node.children
    return (node.kind == "/") + max(map(_storeys, inner), default=0)


def _prominence(side: Term) -> tuple[int, ...]:
    """A relation is read from the side that it is about: ψ″ ≤ …, and t ≤ 1."""
    every = list(parts(side))
    orders = [part.order for part in every if part.op == "psi"]
    is_count = any(part.op in COUNTS for part in every)
    return (
        is_count,
        max(orders, default=-1),
        bool(side.names - {SPREAD}),
        side.number is None,
        side.op == "name",
    )


class Formulas:
    """Its methods give a mark for a formula, to stand in a sentence. `typeset` puts in the LaTeX."""

    def __init__(self) -> None:
        self._formulas: list[tuple[Sequence[Side], Sequence[str]]] = []
        self._meanings: dict[Term, Node] = {}
        self._functions: dict[str, tuple[str, Term]] = {}
        self._definitions: dict[Node, Term] = {}

    def __call__(self, *formula: Side | str) -> str:
        """Sides, with a relation between each two."""
        sides = [each for each in formula if not isinstance(each, str)]
        self._formulas.append((sides, [each for each in formula if isinstance(each, str)]))
        return f"⟦{len(self._formulas) - 1}⟧"

    def fact(self, fact: Fact) -> str:
        if _prominence(fact.right) > _prominence(fact.left):
            return self(fact.right, _TURNED[fact.relation], fact.left)
        return self(*fact)

    def facts(self, facts: Sequence[Fact]) -> str:
        """A lower bound and an upper one are joined, as in 0 < t ≤ 1."""
        marks, left = [], list(facts)
        while left:
            low = left.pop(0)
            if left and left[0].right is low.left and low.is_inequality and left[0].is_inequality:
                high = left.pop(0)
                marks.append(
                    self(low.right, _TURNED[low.relation], low.left, _TURNED[high.relation], high.left)
                )
            else:
                marks.append(self.fact(low))
        return listed(marks)

    def order(self, term: Term) -> str:
        return self(call("O", Trees()(term)))

    def known_as(self, term: Term, tree: Node) -> None:
        """For a symbol that the text explains."""
        self._meanings[term] = tree

    def symbol(self, tree: Node) -> Term:
        """A term that is printed so."""
        self.known_as(term := variable(f"#{len(self._meanings)}"), tree)
        return term

    def define(self, letter: str, body: Term, x: str = "") -> bool:
        """A name for a term, or for a function of x. It is explained where it first occurs."""
        head = call(letter, name(x)) if x else name(letter)
        if self._definitions.setdefault(head, body) is not body:
            return False
        if x:
            self._functions[letter] = x, body
        else:
            self.known_as(body, head)
        return True

    def number(self, letter: str, body: Term) -> None:
        """The letter with the first number that is free, or is the term's already."""
        next(k for k in count(1) if self.define(f"{letter}_{k}", body))

    def typeset(self, text: str) -> str:
        """Each line of the text is a sentence. The names that are new in it are explained after it."""
        used = [self._formulas[int(mark[1])][0] for mark in _PLACE.finditer(text)]
        tree = self._trees()
        bodies = {head: self._trees(but=head)(body) for head, body in self._definitions.items()}
        trees = [side if isinstance(side, Node) else tree(side) for sides in used for side in sides]
        names = _Names(trees, bodies)

        def formula(mark: re.Match[str]) -> str:
            sides, relations = self._formulas[int(mark[1])]
            shown = [names.shortened(side if isinstance(side, Node) else tree(side)) for side in sides]
            return _set(shown, relations, mark[2])

        lines = []
        for line in text.split("\n"):
            lines.append(_PLACE.sub(formula, line))
            if new := list(names.unexplained()):
                marks = [*[","] * (len(new) - 2), *[""] * (len(new) > 1), "."]
                texts = [_set(pair, ["="], mark) for pair, mark in zip(new, marks, strict=True)]
                lines.append(f"Here {' '.join(texts[:-1])}{' and ' * (len(new) > 1)}{texts[-1]}")
        return "\n".join(lines)

    def _trees(self, but: Node | None = None) -> Trees:
        def meaning(term: Term) -> Node | None:
            if term.op in COUNTS:
                return name("K" if term.op == "inner" else "K_0")
            if self._meanings.get(term, but) != but:
                return self._meanings[term]
            for letter, (x, body) in self._functions.items():
                if call(letter, name(x)) != but and (value := matched(body, x, term)):
                    return call(letter, trees(value))
            return None

        trees = Trees(meaning)
        return trees


class _Names:
    """Letters for the long parts that recur in the `trees`, and for those that would overrun a line."""

    def __init__(self, trees: Sequence[Node], definitions: dict[Node, Node]) -> None:
        self._waiting = {(head.kind, head.text): (head, body) for head, body in definitions.items()}
        self._functions = [*_OF_KERNEL, *(head.text for head in definitions)]
        self._uses: Counter[Node] = Counter()
        for tree in (*trees, *definitions.values()):
            self._count(tree)
        taken = {part.text for part in self._uses}
        letters = chain(_LETTERS, (f"{letter}_{k}" for k in count(1) for letter in "UW"))
        self._free = (letter for letter in letters if letter not in taken)
        self._letters: dict[Node, Node] = {}
        self._new: list[tuple[Node, Node]] = []

    def _count(self, node: Node) -> None:
        """What stands in a long part counts once, however often that occurs."""
        self._uses[node] += 1
        if self._uses[node] == 1 or not self._is_long(node):
            for child in node.children:
                self._count(child)

    def _is_long(self, node: Node) -> bool:
        if any(part.calls(*self._functions) for part in node.walk()):
            return False
        is_raised = node.kind == "^" and node.children[0].kind != "name" and node.children[1].kind != "number"
        is_function = node.kind == "call" or is_raised
        if is_function and name("t") in node.walk():
            return width(node) > _LONG_IN_T
        if node.kind == "sum" and not free_names(node):
            return width(node) > _LONG_IN_T and any(part.kind == "call" for part in node.walk())
        return node.kind in ("call", "^", "sum", "/") and width(node) > _LONG

    def _letter(self, node: Node) -> Node:
        if node not in self._letters:
            self._letters[node] = name(next(self._free))
            self._new.append((self._letters[node], node))
        return self._letters[node]

    def shortened(self, node: Node, is_whole: bool = True, is_defined: bool = False) -> Node:
        """Only a whole side that is a sum can be broken over lines. What `is_defined` here keeps its form."""
        if (key := (node.kind, node.text)) in self._waiting:
            self._new.append(self._waiting.pop(key))
        if not is_defined and (node in self._letters or (self._uses[node] > 2 and self._is_long(node))):
            return self._letter(node)
        if node.binds:
            return node
        children = [self.shortened(child, False) for child in node.children]
        while width(short := replace(node, children=tuple(children))) > _LINE - 12:
            widest = max(children, key=width, default=node)
            if node.kind == "sum" or not widest.children:
                return short if is_whole else self._letter(short)
            children[children.index(widest)] = self._letter(widest)
        return short

    def unexplained(self) -> Iterator[tuple[Node, Node]]:
        while self._new:
            head, body = self._new.pop(0)
            yield head, self.shortened(body, is_defined=True)


def _set(sides: Sequence[Node], relations: Sequence[str], mark: str) -> str:
    """In the text, or displayed in as many lines as it needs. An equation that says nothing is left out."""
    pieces = []  # between which a line may break, with their widths
    for side, before, relation in zip(sides, [None, *sides], ["", *relations], strict=False):
        if side == before and len(sides) > 2 and relation in ("=", ">=", "<="):
            continue
        first, *others = side.children if side.kind == "sum" else [side]
        lead = latex(replace(side, children=(first,)) if others else first)
        pieces.append((f" {_SIGNS.get(relation, relation)} " * bool(relation) + lead, width(first) + 3))
        for term in others:
            pieces.append((latex(replace(side, children=(name("x"), term)))[1:], width(term) + 3))
    if sum(size for _, size in pieces) <= _INLINE and max(map(_storeys, sides)) < 3:
        return f"${''.join(text for text, _ in pieces)}${mark}"
    rows, used = [""], 0.0
    for text, size in pieces:
        if rows[-1] and used + size > _LINE:
            rows, used = [*rows, ""], 3
        rows[-1], used = rows[-1] + text, used + size
    if len(rows) == 1:
        return f"\\[ {rows[0]}{mark} \\]"
    return "\\begin{align*} & " + " \\\\ &\\quad{}".join(rows) + f"{mark} \\end{{align*}}"
