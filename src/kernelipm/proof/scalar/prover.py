"""The order in which the ways to a proof are tried, and the work that each gets."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq

from kernelipm.numeric import as_ranges, has_integral
from kernelipm.proof.boxes.atoms import middle
from kernelipm.proof.boxes.charts import Charts
from kernelipm.proof.budget import DeadEnd, WorkBudget, outcome_of
from kernelipm.proof.formulas import expanded, has, is_definedness, is_evident, size_of, variables_in_order
from kernelipm.proof.scalar.algebra_routes import AlgebraRoutes
from kernelipm.proof.scalar.angles import bound_by_angle
from kernelipm.proof.scalar.by_hand import ByHand
from kernelipm.proof.scalar.calculus_routes import CalculusRoutes
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.letters import Letters, rival_powers
from kernelipm.proof.scalar.necessary import by_plain_ranges, by_requirements, by_side
from kernelipm.proof.scalar.routes import routes_for
from kernelipm.proof.scalar.sketches import Hole, Sketch, by_urgency, has_boxes, have, in_turn
from kernelipm.proof.scalar.tangency import near_minimum
from kernelipm.proof.steps import cut
from kernelipm.verify import (
    EVIDENT,
    Domain,
    Fact,
    Rejected,
    Statement,
    Step,
    Term,
    defined,
    fact,
    premises,
    variable,
)

SECONDS = 120.0  # of CPU time, as a backstop

_PRECISIONS = (128, 1024, 16384)
_MAX_SIZE = 400  # distinct parts of a goal that is still reduced
_MAX_SUSPECTS = 40
_LEMMA_WORK, _LEAST_ALLOWANCE = 6000, 2500
_SHARE_BY_HAND, _MAX_BY_HAND, _MAX_CUTS = 0.25, 150_000, 2
_SHORT, _WORK_WITHOUT_BOXES = 15, 0.03
_LONG_END = 17  # bits; a range with such an end is sharp, and leaves no room for a proof by hand
_SAME_POINTS = ("have", "formula", "lemma", "rewrite", "terms")  # rules that only add consequences


class _Round(NamedTuple):
    """At most `depth` routes in a row, with a share of the work for `each` goal and for the `whole`."""

    depth: int
    each: float
    whole: float = 1.0
    max_size: int = 10**6  # distinct parts of the goal


# A good route makes things easy, so little work and the shortest chains come first.
_AT_LENGTH = _Round(0, 0.4)
_ROUNDS = (
    _Round(0, 0.08),
    _Round(1, 0.0125, 0.1),
    _Round(2, 0.0125, 0.2, max_size=40),
    _AT_LENGTH,
    *(_Round(depth, 0.0125, 0.3) for depth in (2, 1, 3)),
    *(_Round(depth, 0.08, max_size=150) for depth in (1, 2)),
)


@dataclass(frozen=True)
class _Asked:
    """A statement as the key of a cache."""

    key: tuple[Any, ...]
    statement: Statement = field(compare=False)


class _Contradicted(Exception):
    """The goal is false at a point of its domain, so the whole search ends."""


def prove_on_ranges(
    statement: Statement,
    work: float,
    routes: bool = True,
    *,
    readable: bool = False,
    seconds: float = SECONDS,
) -> Step | None:
    """A proof of a goal about numbers from the ranges of its variables, if so much `work` finds one.

    For a `readable` proof, some more work goes into ways that a person can follow.
    """
    if is_evident(statement):
        return EVIDENT
    return _searched(_Asked(statement.key, statement), work, routes, readable, seconds)[0]


def suspects_of(
    statement: Statement, work: float, *, readable: bool = False, seconds: float = SECONDS
) -> list[Mapping[str, Term]]:
    """The points at which that search saw the goal fail, or come close. They may leave variables out."""
    return _searched(_Asked(statement.key, statement), work, True, readable, seconds)[1]


@lru_cache(maxsize=4096)
def _searched(
    asked: _Asked, work: float, routes: bool, readable: bool, seconds: float
) -> tuple[Step | None, list[Mapping[str, Term]]]:
    ends = (end.number for own in asked.statement.domain.ranges.values() for end in own.ends)
    is_sharp = any(end is not None and end.height_bits() > _LONG_END for end in ends)
    prover = RangeProver(WorkBudget(work, seconds), asked.statement.goal, readable and not is_sharp)
    with suppress(Rejected, RecursionError, _Contradicted):
        return prover.prove(asked.statement, routes), []
    return None, prover.suspects[-_MAX_SUSPECTS:]


class RangeProver:
    """Its methods return a proof, or raise Rejected."""

    def __init__(self, budget: WorkBudget, goal: Fact, readable: bool, avoids_boxes: bool = False) -> None:
        self._avoids_boxes, self._spares_boxes = avoids_boxes, readable  # the second, until that fails once
        self.suspects: list[Mapping[str, Term]] = []
        self._budget, self._goal, self._readable, self._guide = budget, goal, readable, Guide(budget)
        self._total, self._allowance = budget.left, 0.0
        # Failures by hand must leave the other ways their work.
        self._left_by_hand = min(_SHARE_BY_HAND * self._total, _MAX_BY_HAND) if readable else 0
        budget.left += int(self._left_by_hand)
        self._nesting = 0  # of bounds on letters, in proofs by hand
        self._proofs: dict[Any, Step] = {}
        self._failures: dict[Any, float] = {}  # with how much work allowed
        self._with_psi: dict[Fact, Term] = {}  # the margin of a goal before ψ was written out
        self._reductions: dict[Any, list[Sketch]] = {}

    def prove(self, statement: Statement, routes: bool) -> Step:
        if not self._guide.is_plausible(statement):
            raise DeadEnd("a point contradicts it")
        size = size_of(statement.goal.margin)
        for depth, each, whole, _ in (x for x in _ROUNDS if size <= x.max_size) if routes else [_AT_LENGTH]:
            self._allowance = max(each * self._total, _LEAST_ALLOWANCE)
            with suppress(Rejected), self._budget.at_most(whole * self._total):
                return self._on_ranges(statement, depth)
        raise DeadEnd("no proof was found")

    def by_routes(self, statement: Statement) -> Step | None:
        self._allowance = _LEMMA_WORK
        with suppress(Rejected):
            if sketch := bound_by_angle(statement, self._guide):
                return self._completed(statement, sketch, 1)
        for depth in (1, 2):
            with suppress(Rejected):
                return self._prove(statement, depth)
        return None

    def _on_ranges(self, statement: Statement, depth: int) -> Step:
        """For a domain that may have bounds among its facts."""
        steps = list(_to_ranges(statement.domain))
        return self._completed(statement, in_turn(steps), depth) if steps else self._prove(statement, depth)

    def _prove(self, statement: Statement, depth: int) -> Step:
        """With at most `depth` routes in a row."""
        key = statement.key
        if key not in self._proofs or (self._nesting and has_boxes(self._proofs[key])):
            self._budget.spend(20 + 4 * size_of(statement.goal.margin))
            self._proofs[key] = self._found(statement, depth)
        return self._proofs[key]

    def _found(self, statement: Statement, depth: int) -> Step:
        goal, domain = statement
        margin = goal.margin
        if is_evident(statement):
            return EVIDENT
        if goal.left.op == "condition":
            step = {"rule": "condition"}
            return step | {"parts": [self._on_ranges(each, depth) for each in premises(statement, step)]}
        precisions = _PRECISIONS[:1] if has_integral(margin) else _PRECISIONS
        for bits in precisions if not goal.names else ():
            with suppress(Rejected):
                premises(statement, step := {"rule": "arb", "bits": bits})  # type: ignore[dict-item]
                return step
        if plain := by_plain_ranges(statement):
            return self._completed(statement, plain, depth)
        if is_definedness(goal):
            with suppress(Rejected):
                return self._completed(statement, by_requirements(statement, self._guide), depth)
            return self._by_algebra(statement)
        if goal.relation == "!=":
            return self._completed(statement, by_side(statement, self._guide), depth)
        # What routes make of ψ's formula is evidently defined once that is.
        for term in (margin,) if has(expanded(margin), "integral") else (expanded(margin), margin):
            if not domain.known.is_defined(term):
                return self._completed(statement, have(defined(term)), depth)
        if has(margin, "psi") and (goal.relation == "=" or has(expanded(margin), "min", "max", "abs")):
            return self._completed(statement, Sketch({"rule": "formula"}), depth)
        if kink := CalculusRoutes(statement, self._guide, self._budget).at_kink():
            return self._completed(statement, kink, depth)
        with suppress(Rejected):
            return self._directly(statement)
        may_reduce = depth and goal.names and size_of(margin) <= _MAX_SIZE
        for sketch in self._sketches(statement) if may_reduce else ():
            with suppress(Rejected):
                return self._completed(statement, sketch, depth, is_route=True)
        raise DeadEnd("no route leads to a proof")

    def _sketches(self, statement: Statement) -> Iterator[Sketch]:
        """Those whose open parts all seem true."""
        if statement.key in self._reductions:
            yield from self._reductions[statement.key]
            return
        found, refusals = [], self._budget.refusals
        for sketch in routes_for(statement, self._guide, self._budget):
            if self._is_plausible(statement, sketch):
                found.append(sketch)
                before = self._budget.refusals
                yield sketch
                refusals += self._budget.refusals - before
        if refusals == self._budget.refusals:
            self._reductions[statement.key] = found

    def _is_plausible(self, statement: Statement, sketch: Sketch) -> bool:
        with suppress(Rejected):
            return all(self._guide.is_plausible(premise) for premise, _ in self._opened(statement, sketch)[1])
        return False

    def _opened(self, statement: Statement, sketch: Sketch) -> tuple[Step, list[Hole]]:
        def inherit(step: Step, conclusion: Statement, premise: Statement) -> None:
            if step["rule"] in _SAME_POINTS and premise.domain is not conclusion.domain:
                self._guide.inherit(premise.domain, conclusion.domain)

        return sketch.opened(statement, inherit)

    def _completed(
        self, statement: Statement, sketch: Sketch | Step, depth: int, is_route: bool = False
    ) -> Step:
        """A route counts towards the depth, unless it leaves the same goal on another range."""
        if not isinstance(sketch, Sketch):
            return sketch
        proof, holes = self._opened(statement, sketch)
        for premise, place in by_urgency(holes):
            place.update(self._prove(premise, depth - (is_route and premise.goal != statement.goal)))
        return proof

    def _directly(self, statement: Statement) -> Step:
        """By hand, or by the rule `algebra`; and if that needs boxes, by hand with more care."""
        allowance = min(self._allowance, _LEMMA_WORK) if self._nesting else self._allowance
        key = statement.key, bool(self._nesting)
        if self._failures.get(key, 0) >= allowance:
            raise DeadEnd("this has failed before")
        is_new = key not in self._failures
        self._failures[key] = min(allowance, self._budget.left)
        is_simple = statement.goal.is_inequality and statement.goal.names and self._nesting < 2
        if is_simple and is_new:
            with suppress(Rejected), self._budget.at_most(allowance):
                return self._by_hand(statement, thorough=False)
        if is_simple and statement.goal == self._goal:
            with suppress(Rejected):
                return self._around_minimum(statement, allowance)
        if is_simple and is_new and self._readable and not self._nesting:
            before = self._budget.left
            with suppress(Rejected), self._budget.at_most(self._left_by_hand):
                return self._by_hand(statement, thorough=True)
            self._left_by_hand = max(0, self._left_by_hand - (before - self._budget.left))
        if self._avoids_boxes and statement.goal.is_inequality and statement.goal.names:
            raise DeadEnd("no proof by hand was found")
        refusals = self._budget.refusals
        try:
            with self._budget.at_most(allowance):
                proof = self._by_algebra(statement)
        except Rejected:
            if refusals == self._budget.refusals:  # more work would not help
                self._failures[key] = float("inf")
            raise
        if self._spares_boxes and statement.goal.is_inequality and statement.goal.names:
            by_routes = None if has_boxes(proof) else _without_boxes(statement)
            proof, self._spares_boxes = by_routes or proof, by_routes is not None
        if self._nesting and has_boxes(proof):
            raise DeadEnd("a bound on a letter must have a short proof")
        return proof

    def _around_minimum(self, statement: Statement, allowance: float) -> Step:
        with self._budget.at_most(allowance):
            sketch = next(
                (x for x in near_minimum(statement, self._budget) if self._is_plausible(statement, x)), None
            )
        if sketch is None:
            raise DeadEnd("the margin has no minimum close to 0")
        return self._completed(statement, sketch, 0)

    def _by_algebra(self, statement: Statement) -> Step:
        def suspect(point: Mapping[str, Term]) -> None:
            if statement.goal == self._goal:
                self.suspects.append(point)
                if self._guide.fails_at(statement, point):
                    raise _Contradicted

        return outcome_of(Charts(self._budget, lambda each: self._prove(each, 0), suspect).prove(statement))

    def _by_hand(self, statement: Statement, thorough: bool, cuts: int = _MAX_CUTS) -> Step:
        """If need be, apart below and above 1; and if it is `thorough`, in a few more cases."""
        if not statement.goal.names:
            return self._prove(statement, 0)
        if has(statement.goal.margin, "psi"):
            step: Step = {"rule": "formula"}
            is_defined, written = premises(statement, step)
            if not has(written.goal.margin, "integral"):
                self._with_psi[written.goal] = statement.goal.margin
            return {**step, "parts": [self._prove(is_defined, 0), self._by_hand(written, thorough)]}
        if thorough and cuts == _MAX_CUTS:
            with suppress(Rejected):
                return self._in_pieces(statement)
            with suppress(Rejected):
                return self._by_greater_power(statement)
        name = variables_in_order(statement)[0]
        x = statement.domain.known.enclosure(variable(name))
        has_one_inside = (x.lo is None or x.lo < 1) and (x.hi is None or x.hi > 1)
        with suppress(Rejected):
            margin = self._with_psi.get(statement.goal, statement.goal.margin)
            search = ByHand(
                statement, margin, self._guide, self._budget, self._lemma, thorough and not has_one_inside
            )
            return self._completed(statement, search.sketch(), 0)
        if not (has_one_inside or (thorough and cuts)):
            raise DeadEnd("no proof by hand was found")
        step, cuts = (cut(name, fmpq(1)), cuts) if has_one_inside else (cut(name, middle(x)), cuts - 1)
        return {**step, "parts": [self._by_hand(half, thorough, cuts) for half in premises(statement, step)]}

    def _in_pieces(self, statement: Statement) -> Step:
        if not (sketch := AlgebraRoutes(statement, self._guide, self._budget).in_pieces()):
            raise DeadEnd("it falls into no pieces")
        proof, holes = self._opened(statement, sketch)
        for piece, place in by_urgency(holes):
            is_plain = not piece.goal.is_inequality or piece.domain.known.shows(piece.goal)
            place.update(self._prove(piece, 0) if is_plain else self._by_hand(piece, True, _MAX_CUTS - 1))
        return proof

    def _by_greater_power(self, statement: Statement) -> Step:
        """In the two cases of which of two exponents is the greater, if that depends on the parameters."""
        letters = Letters(statement.goal.margin, variables_in_order(statement)[0], self._budget)
        orders = (fact(a.args[1], ">=", b.args[1]) for a, b in rival_powers(letters.meanings))
        order = next((x for x in orders if not self._guide.sign(x.margin, statement.domain)), None)
        if order is None:
            raise DeadEnd("it has no two such powers")
        step = {"rule": "cases", "fact": order}
        is_defined, *cases = premises(statement, step)
        return {**step, "parts": [self._prove(is_defined, 0), *(self._by_hand(x, True, 0) for x in cases)]}

    def _lemma(self, statement: Statement, sketch: Sketch | None) -> Step | None:
        self._nesting += 1
        try:
            with suppress(Rejected), self._budget.at_most(5 * _LEMMA_WORK):
                return self._completed(statement, sketch, 2) if sketch else self._prove(statement, 1)
            return None
        finally:
            self._nesting -= 1


def _without_boxes(statement: Statement) -> Step | None:
    """For a goal that one box shows. If it is short, a route may give a proof that a person can follow."""
    if size_of(statement.goal.margin) > _SHORT:
        return None
    prover = RangeProver(WorkBudget(_WORK_WITHOUT_BOXES, SECONDS), statement.goal, False, avoids_boxes=True)
    return prover.by_routes(statement)


def _to_ranges(domain: Domain) -> Iterator[Sketch]:
    """The steps that make ranges of the bounds among the facts. Also of lo ≤ hi, for lo ≤ x ≤ hi."""
    for name, own in domain.ranges.items():
        if own.lo and own.hi and own.lo is not own.hi and "name" in (own.lo.op, own.hi.op):
            in_order = fact(own.hi, ">=" if own.lo_closed and own.hi_closed else ">", own.lo)
            if not domain.known.shows(in_order):
                strict = "second" if own.hi_closed else "first"
                yield have(in_order, {"rule": "chain", "through": variable(name), "strict": strict})
                domain = domain.assuming(in_order)
    if any(each.relation != "!=" and "name" in (each.left.op, each.right.op) for each in domain.facts):
        ranges = as_ranges(domain)
        if any(own != domain.ranges[name] for name, own in ranges.items()):
            yield Sketch({"rule": "ranges", "ranges": {name: ranges[name] for name in domain.ranges}})
