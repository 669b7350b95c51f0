"""A sketch is a few steps of a proof, whose other parts are still to be found."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from kernelipm.proof.formulas import size_of
from kernelipm.verify import Fact, Statement, Step, Term, premises

# Only the search over boxes changes variables so.
BOX_RULES = ("algebra", "shift", "unit", "negate", "invert", "scale", "order")

Hole = tuple[Statement, dict[str, Any]]  # a premise, and the place of its proof
Watcher = Callable[[Step, Statement, Statement], None]  # is shown a step, its conclusion and a premise


@dataclass(frozen=True)
class Sketch:
    """`parts` go with the first premises of the `step`, and `last` with the last. None leaves one open."""

    step: Step
    parts: Sequence["Sketch | Step | None"] = field(default_factory=tuple)
    last: "Sketch | Step | None" = None

    def opened(self, statement: Statement, watch: Watcher = lambda *_: None) -> tuple[Step, list[Hole]]:
        """The proof, once each hole is filled. Raises Rejected if a rule does not apply."""
        left, proofs, holes = premises(statement, self.step), [], list[Hole]()
        for premise, part in zip_longest(left, self.parts):
            watch(self.step, statement, premise)
            part = self.last if part is None and premise is left[-1] else part
            if part is None:
                holes.append((premise, part := {}))
            elif isinstance(part, Sketch):
                part, inner = part.opened(premise, watch)
                holes += inner
            proofs.append(part)
        return {**self.step, "parts": proofs}, holes

    def completed(self, statement: Statement, prove: Callable[[Statement], Step | None]) -> Step | None:
        """If each hole gets a proof. The longest inequalities come first, as the likeliest to fail."""
        proof, holes = self.opened(statement)
        for premise, place in by_urgency(holes):
            if (found := prove(premise)) is None:
                return None
            place.update(found)
        return proof


def by_urgency(holes: Iterable[Hole]) -> list[Hole]:
    return sorted(holes, key=lambda hole: (not hole[0].goal.is_inequality, -size_of(hole[0].goal.margin)))


def in_turn(sketches: Sequence[Sketch], last: Sketch | Step | None = None) -> Any:
    """Each goes on from the last premise of the one before it."""
    for sketch in reversed(sketches):
        last = replace(sketch, last=last)
    return last


def have(new: Fact, proof: Sketch | Step | None = None) -> Sketch:
    return Sketch({"rule": "have", "fact": new}, [proof])


def terms(*products: Iterable[Term], parts: Sequence[Sketch | Step | None] = ()) -> Sketch:
    return Sketch({"rule": "terms", "terms": list(map(list, products))}, parts)


def lemma(name: str, part: int, **at: Term) -> Sketch:
    return Sketch({"rule": "lemma", "name": name, "part": part, "at": at})


def has_boxes(proof: Any) -> bool:
    """Whether some sign in it is shown by halving boxes. What it cites is not looked at."""
    if isinstance(proof, Mapping):
        return proof.get("rule") == "split" or any(
            has_boxes(proof.get(key)) for key in ("parts", "steps", "sign")
        )
    return isinstance(proof, list) and any(map(has_boxes, proof))


def is_by_hand(proof: Step | None) -> bool:
    """Whether its main line ends otherwise than with the rule `algebra`, on the ranges or on a chart."""
    rule, parts = (proof["rule"], proof.get("parts", ())) if proof else ("evident", ())
    if rule in ("have", "formula", "ranges", "cut"):
        return all(map(is_by_hand, parts if rule == "cut" else parts[-1:]))
    return rule not in BOX_RULES
