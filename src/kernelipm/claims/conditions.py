"""The conditions in force for an implication, and whether its v, δ and Ψ are those of a vector."""

from collections.abc import Iterable
from functools import lru_cache

from kernelipm.claims.coordinates import VECTORS, coordinate, has_vectors, in_vocabulary, indices, variables
from kernelipm.claims.implication import Conditional
from kernelipm.claims.meaning import ORDERS
from kernelipm.claims.notation import MEASURES
from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, NUMBER_SETS, Clause, Link, Node, free_names, parse_clauses, plain

_OF_VECTORS = {*VECTORS, *MEASURES, "n"}
_EVERY_INDEX = ("1 <= i <= n", "i in integers", "i in naturals")


@lru_cache(maxsize=256)
def links_of(text: str) -> tuple[Link, ...]:
    """For conditions that the library words itself."""
    return tuple(link for clause in parse_clauses(text) for link in clause.links)


class Conditions:
    """`clauses` are the assumptions that count, then the typed ones. With `vectors`, v is a vector."""

    def __init__(self, implication: Conditional, open_ranges: bool, steps: bool) -> None:
        self._scope, self._typed = implication.scope, implication.conditions
        self._claimed = [side for link in implication.links for side in (link.left, link.right)]
        self.clauses = self._with_assumptions(set())
        self.vectors = any(map(has_vectors, self._trees())) or any(map(_is_among_coordinates, self.clauses))
        if not self.vectors and not any(side.calls(*ORDERS) for side in self._claimed):
            self.vectors = self._has_measures_of_v(open_ranges, steps)
        if self.vectors:
            self.clauses = self._with_assumptions({"v"})
            self._check_typical_coordinate()
            self.clauses += self._named_coordinate()

    def written_out(self, link: Link) -> Link:
        left, right = (self._scope.tree(side, self.vectors) for side in (link.left, link.right))
        return Link(left, link.relation, right)

    def links(self, clause: Clause) -> tuple[Link, ...]:
        """What a condition says, in the vocabulary of `Reading.given`."""
        if self.vectors and plain(clause.links) in _EVERY_INDEX and "i" in self._indices(self._trees()):
            return ()
        found = [self.written_out(link) for link in clause.links]
        if clause.relations != ("in",):
            return tuple(found)
        x = found[0].left
        zero, one = (x.made("number", text=digit) for digit in "01")
        if _is_among_coordinates(clause):
            if variables(x) & set(VECTORS) or x.kind != "name":
                raise x.error("only a variable can be said to be a coordinate of v")
            distance = x.made("call", x.made("sum", found[0].right, x.made("negative", x)), text="abs")
            return Link(x, ">", zero), Link(x.made("call", distance, text="min"), "=", zero)
        whole = Link(x, "in", x.made("name", text="integers"))
        # The naturals start at 1, unless the line shows that the author counts 0 among them.
        typed = [link for each in self.clauses for link in each.links]
        from_zero = Link(x, ">=", zero) in typed or Link(zero, "<=", x) in typed
        return (whole,) if clause.sides[1].text == "integers" or from_zero else (whole, Link(x, ">=", one))

    def bounds(self, name: str) -> bool:
        """Whether a condition gives the name a lower end."""
        return any(
            (link.left.text == name and link.left.kind == "name" and link.relation in (">", ">="))
            or (link.right.text == name and link.right.kind == "name" and link.relation in ("<", "<="))
            for clause in self.clauses
            for link in clause.links
        )

    def _trees(self, clauses: Iterable[Clause] | None = None) -> list[Node]:
        """Those of the given conditions, or else of the claim and all its conditions."""
        sides = [side for clause in (self.clauses if clauses is None else clauses) for side in clause.sides]
        return [self._scope.written_out(x) for x in (self._claimed if clauses is None else []) + sides]

    def _with_assumptions(self, also: set[str]) -> list[Clause]:
        """An `assume` counts where one of its variables occurs, or where it is about the parameters alone."""
        shared = {*self._scope.parameters, *CONSTANTS, *NUMBER_SETS.values()}
        assumed = [(clause, _names(self._trees([clause])) - shared) for clause in self._scope.assumptions]
        used = also | _names([*map(self._scope.written_out, self._claimed), *self._trees(self._typed)])
        before = None
        while used != before:
            before, used = used, used.union(*(names for _, names in assumed if names & used))
            if used & set(VECTORS):  # n, Ψ and δ restrict v, also where the claim does not name them
                used |= _OF_VECTORS
        for name in used:
            self._scope.unread.check_restriction(name)
        return [*(clause for clause, names in assumed if not names or names & used), *self._typed]

    def _has_measures_of_v(self, open_ranges: bool, steps: bool) -> bool:
        """A bare δ or Ψ is a variable only if it has a range of its own, and nothing beside it is of v."""
        names = _names(self._trees())
        bare = names & set(MEASURES) - set(self._scope.parameters)
        if not bare or self._scope.kernel is None:
            return False
        if steps or open_ranges:
            return steps
        tied = any(bare <= _names(self._trees([clause])) for clause in self.clauses)
        return "v" in names or not all(map(self.bounds, bare)) or not tied

    @staticmethod
    def _indices(trees: Iterable[Node]) -> set[str]:
        return set().union(*map(indices, trees))

    def _check_typical_coordinate(self) -> None:
        """v_i stands for each coordinate. In a condition too, that could be the same one or all of them."""
        trees = self._trees(x for x in self.clauses if plain(x.links) not in (*_EVERY_INDEX, "v_i > 0"))
        claimed = list(map(self._scope.written_out, self._claimed))
        if "i" in self._indices(trees) and "i" in self._indices(claimed):
            raise InputError(
                "ambiguous condition on v_i, which may be on all coordinates or on the one in the claim; "
                "write v for all of them, or v_1 in both places for one"
            )
        running = self._indices([*trees, *claimed])
        coordinates = [name for tree in claimed for name, _ in free_names(tree) if coordinate(name)]
        if coordinates and self._scope.knows(("v", False)):
            raise InputError("v has a value here, so write v for its coordinates")
        if "i" in running and ("i" in _names([*trees, *claimed]) or self._scope.knows(("i", False))):
            raise InputError("v_i stands for each coordinate, so i can have no other range than 1 <= i <= n")

    def _named_coordinate(self) -> list[Clause]:
        """Nothing tells the coordinates apart but their values, so v_1 is any number that is one of them."""
        trees = self._trees()
        sums = [x for tree in trees for x in tree.walk() if x.calls("sum", "prod") and len(x.children) == 4]
        for node in sums:
            if indices(node.children[0]) and [end.text for end in node.children[2:]] != ["1", "n"]:
                raise node.error("a sum over coordinates runs from 1 to n")
        names = set().union(*(variables(in_vocabulary(tree)) for tree in trees))
        named = {name: found for name in names if (found := coordinate(name))}
        if not named:
            return []
        (name, (vector, index)), *others = sorted(named.items())
        if others or vector != "v":
            raise InputError(
                f"{' and '.join(sorted(named))} cannot be read beside a vector; "
                "one coordinate of v may be named, and d_x or d_s alone stands for each of its coordinates"
            )
        texts = [f"{name} in v", *([f"n >= {index}"] if index.isdigit() and index != "1" else [])]
        stated = [plain(clause.links) for clause in self.clauses]
        return [clause for text in texts if text not in stated for clause in self._scope.clauses(text)]


def _is_among_coordinates(clause: Clause) -> bool:
    return clause.relations == ("in",) and clause.sides[1].text == "v"


def _names(trees: Iterable[Node]) -> set[str]:
    """The variables. A coordinate, a direction or a sum over the coordinates counts as v too."""
    found = set()
    for tree in trees:
        found |= variables(tree) | ({"v"} if has_vectors(tree) else set())
    return found
