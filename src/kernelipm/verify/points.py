"""A point of a domain: an example, which shows that the domain is not empty, or a witness."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from kernelipm.verify.facts import Fact, defined
from kernelipm.verify.limits import insist, whole
from kernelipm.verify.statements import Domain, Statement
from kernelipm.verify.terms import D_X, REDUCTIONS, ZERO, Term, V, build, constant, substitute, transformed

_MAX_COORDINATES = 16


class Point:
    """`values` has a term for each variable of `domain`, which may use the variables of `outer`.

    With vectors, `vectors` has lists "v", "d_x" and "repeats": coordinate i stands for so many equal ones,
    and n is their number. d_x may be left out, and is then 0.
    """

    def __init__(
        self, domain: Domain, values: Mapping[str, Any], vectors: Mapping[str, Any] | None, outer: Domain
    ) -> None:
        self.domain, self.outer = domain, replace(outer, kernel=domain.kernel)
        self.values = {name: self.outer.term(given) for name, given in values.items()}
        self._coordinates: list[dict[Term, Term]] = []
        self._repeats: list[int] = []
        if domain.vectors:
            insist(vectors and "n" not in values, "a point needs vectors, which give n")
            self._read_vectors(vectors or {})
        insist(self.values.keys() == domain.ranges.keys(), "a point must give a value to each variable")

    def _read_vectors(self, vectors: Mapping[str, Any]) -> None:
        self._repeats = [whole(k, 1, 10**30) for k in vectors["repeats"]]
        whole(len(self._repeats), 1, _MAX_COORDINATES)
        directions = vectors.get("d_x", [ZERO] * len(self._repeats))
        for v, d_x, _ in zip(vectors["v"], directions, self._repeats, strict=True):
            self._coordinates.append({V: self.outer.term(v), D_X: self.outer.term(d_x)})
        self.values["n"] = constant(sum(self._repeats))

    def at(self, each: Fact, index: int = 0) -> Fact:
        """The fact at this point, and at one coordinate if it is about vectors."""
        return each.mapped(lambda side: substitute(self._listed(side, index), self.values))

    def _listed(self, term: Term, index: int) -> Term:
        """With the coordinates put in, and each sum, minimum and maximum written out."""

        def change(part: Term) -> Term | None:
            if part.op == "coordinate":
                return self._coordinates[index][part]
            if part.op not in REDUCTIONS:
                return None if part.has_vectors else part
            each = [self._listed(part.args[0], other) for other in range(len(self._repeats))]
            if part.op == "sum":
                return build("+", *(k * x for k, x in zip(self._repeats, each, strict=True)))
            return reduce(partial(build, "min" if part.op == "least" else "max"), each)

        return transformed(term, change)

    def inside(self) -> list[Statement]:
        """That it is a point of the domain: its values are defined, v > 0, and each hypothesis holds."""
        given = [*self.values.values(), *(each[D_X] for each in self._coordinates)]
        facts = [defined(value) for value in dict.fromkeys(given) if not value.is_plain]
        facts += [Fact(each[V], ">", ZERO) for each in self._coordinates]
        for each in self.domain.hypotheses:
            facts += [self.at(each, index) for index in range(len(self._repeats) if each.is_vector else 1)]
        return [Statement(each, self.outer) for each in facts]

    def fails(self, goal: Fact, index: Any = 0) -> Statement:
        """That the goal is defined and false here."""
        return Statement(
            self.at(goal, whole(index, 0, max(len(self._repeats) - 1, 0))).opposite(), self.outer
        )
