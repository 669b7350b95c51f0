"""Tactics that prove a more general statement, with variables for some terms, and then cite it."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from kernelipm.numeric import as_ranges
from kernelipm.proof.deduction.forms import BEYOND, has, hides_psi, is_norm, operations, same
from kernelipm.proof.deduction.search import FAILURES, QUICK, NoProof, Search, Tactic, by_evidence
from kernelipm.proof.formulas import is_definedness
from kernelipm.proof.scalar import prove_on_ranges
from kernelipm.verify import (
    Domain,
    Fact,
    Range,
    Statement,
    Step,
    Term,
    constant,
    fact,
    transformed,
    variable,
)

_DIGITS = 10**4  # a bound from intervals is rounded outward, to so fine a share
_LONG = 40  # parts of a constant
_COST_OF_FAILURE = 400  # in goals, for each unit of work


class General:
    """The `statement` with a variable for each of some terms, on a domain of what is known of them."""

    def __init__(self, search: Search, statement: Statement, terms: Iterable[Term]) -> None:
        self._search, self._particular = search, statement
        self.at: dict[str, Term] = {}
        self._variables: dict[Term, Term] = {}
        for term in terms:
            self._name(term)

    def _name(self, term: Term) -> None:
        """δ, Ψ and v_min keep their names, so that the same statement is met again."""
        domain, name, value, scale = self._particular.domain, "y", term, 1
        if domain.vectors and domain.scope.parameters is not None:
            for own, text in (("delta", "delta(v)"), ("Psi", "Psi(v)"), ("x", "v_min"), ("t", "v")):
                known = domain.scope.term(text)
                if same(term, known) or (is_norm(term) and same(term, 2 * known)):
                    name, value, scale = own, known, 1 if same(term, known) else 2
        elif term.op in ("rho", "varrho"):
            name = "t"
        earlier = next((own for own, other in self.at.items() if same(other, value)), None)
        name = earlier or self._fresh(name)
        self.at.setdefault(name, value)
        self._variables |= {value: variable(name), term: scale * variable(name)}

    def add(self, term: Term) -> Term:
        """A further variable for the term, which stands nowhere by itself."""
        name = self._fresh("z")
        self.at[name] = term
        return variable(name)

    def _fresh(self, name: str) -> str:
        return Domain(dict.fromkeys([*self._particular.domain.ranges, *self.at], Range())).fresh(name)

    def of(self, term: Term) -> Term:
        def change(part: Term) -> Term | None:
            if part in self._variables:
                return self._variables[part]
            return part if part.op in ("sum", "least", "greatest") else None

        return transformed(term, change)

    def statement(self, goal: Fact | None = None, also: Iterable[Fact] = ()) -> Statement:
        """The goal may be another, in the new variables, and there may be more facts."""
        domain = self._particular.domain
        goal = goal or self._particular.goal.mapped(self.of)
        facts = [*self._facts(goal), *also]
        names = set(goal.names)
        for _ in facts:
            names = names.union(*(each.names for each in facts if each.names & names))
        kept = [each for each in facts if each.names & names]
        for name in sorted(names):
            kept += self._plain_bounds(name, kept)
        order = [name for name in (*self.at, *domain.ranges) if name in names]
        has_vectors = any(side.has_vectors for each in (goal, *kept) for side in (each.left, each.right))
        general = Domain(
            dict.fromkeys(order, Range()), (), domain.kernel, has_vectors, has_vectors and domain.cone
        )
        return Statement(goal, general.assuming(*dict.fromkeys(kept)))

    def _facts(self, goal: Fact) -> list[Fact]:
        """The assumptions that need no more than the goal does, and derived bounds of the new variables."""
        domain = self._particular.domain
        assumed = self._search.essence(domain).hypotheses
        new = set(map(variable, self.at))
        allowed = operations(goal.margin)
        found = []
        for known in domain.hypotheses:
            each = known.mapped(self.of)
            if is_definedness(each) or each.left.op == "condition" or has(each, *set(BEYOND) - allowed):
                continue
            if known in assumed or (each.is_inequality and not new.isdisjoint((each.left, each.right))):
                found.append(each)
        return found

    def _plain_bounds(self, name: str, facts: list[Fact]) -> list[Fact]:
        """What intervals say of a variable, on each side on which no fact bounds it by a constant."""
        x, domain = variable(name), self._particular.domain
        lo, hi, lo_closed, hi_closed = domain.known.enclosure(self.at.get(name, x))
        found = []
        if lo is not None and not any(each.left is x and not each.right.names for each in facts):
            found.append(fact(x, ">=" if lo_closed else ">", rounded_outward(lo, -1)))
        if hi is not None and not any(each.right is x and not each.left.names for each in facts):
            found.append(fact(x, "<=" if hi_closed else "<", rounded_outward(hi, 1)))
        is_parameter = domain.kernel is not None and name in domain.kernel.ranges
        return [] if is_parameter else found

    def cited(self, general: Statement, tactic: Tactic | None = None) -> Step:
        """The proof of the particular statement, from one of the general."""
        search = self._search
        proved = search.established(general, tactic)
        at = {name: value for name, value in self.at.items() if name in general.domain.ranges}
        script = search.script(self._particular).cite(proved, at)
        return script.closed(search.by(script.statement, [by_evidence]))


def rounded_outward(x: fmpq, side: int) -> Term:
    if x.height_bits() <= 20:
        return constant(x)
    unit = fmpq(10) ** math.floor((x.p.bit_length() - x.q.bit_length()) * math.log10(2)) / _DIGITS
    return constant(unit * ((x / unit).ceil() if side > 0 else (x / unit).floor()))


def outermost(goal: Fact, ops: Iterable[str]) -> list[Term]:
    """The parts with these operations, or norms of such, that are not inside another."""
    found: dict[Term, None] = {}
    wanted = tuple(ops)

    def note(part: Term) -> Term | None:
        if part.op in wanted or (is_norm(part) and "sum" in wanted):
            found[part] = None
            return part
        return None

    goal.mapped(lambda side: transformed(side, note))
    return list(found)


def as_box(statement: Statement, conditions: Iterable[Fact] = ()) -> Statement:
    """On the ranges that its facts give, and without its other facts."""
    ranges: Mapping[str, Range] = as_ranges(statement.domain)
    names = set(statement.goal.names)
    for _ in ranges:
        names = names.union(*(ranges[name].names for name in names))
    kept = {name: own for name, own in ranges.items() if name in names}
    facts = tuple(each for each in conditions if each.names <= names)
    return Statement(statement.goal, Domain(kept, facts, statement.domain.kernel))


def on_ranges(search: Search, statement: Statement, work: float = 0) -> Step:
    """By the tactic for numbers on ranges, with a variable for each part that it cannot read.

    Long constants become variables too, and ends of ranges are widened, as long as the goal still seems true.
    """
    goal = statement.goal
    conditions = [x for x in statement.domain.facts if x.left.op == "condition" and x.left.name in _GIVEN]
    work = work or search.effort.work

    def tactic(_: Search, each: Statement) -> Step | None:
        proof = prove_on_ranges(each, work)
        search.fuel -= 0 if proof else round(_COST_OF_FAILURE * work)
        return proof

    unread, constants = outermost(goal, BEYOND), _long_constants(statement)
    for terms in ([*unread, *constants], unread) if constants else (unread,):
        general = General(search, statement, terms)
        box = as_box(general.statement(), conditions if has(goal, "psi") else ())
        for each in filter(None, (_widened(box), box)):
            if search.is_plausible(each):
                with suppress(*FAILURES):
                    return general.cited(each, tactic)
                if terms is unread:
                    raise NoProof
    raise NoProof


def _long_constants(statement: Statement) -> list[Term]:
    """The long parts that depend on the parameters alone, and are evidently positive."""
    kernel, known, found = statement.domain.kernel, statement.domain.known, []
    parameters = kernel.ranges.keys() if kernel else frozenset[str]()

    def note(part: Term) -> Term | None:
        if part.size < _LONG or not part.names <= parameters or part.has_vectors:
            return None
        if part.op == "+" and known.is_defined(part) and known.enclosure(part).has_sign(1):
            found.append(part)
            return part
        return None

    statement.goal.mapped(lambda side: transformed(side, note))
    return found


_GIVEN = ("convex", "defined")  # the conditions by which ψ is defined


def _widened(box: Statement) -> Statement | None:
    """With numbers for the ends that have other variables than the goal, or roots. None if there are none."""
    ranges, names = {}, box.goal.names

    def is_awkward(end: Term | None) -> bool:
        return end is not None and (not end.names <= names or (not end.names and has(end, "sqrt")))

    for name, own in box.domain.ranges.items():
        if name in names:
            lo, hi, lo_closed, hi_closed = box.domain.known.enclosure(variable(name))
            if is_awkward(own.lo):
                own = own._replace(lo=None if lo is None else rounded_outward(lo, -1), lo_closed=lo_closed)
            if is_awkward(own.hi):
                own = own._replace(hi=None if hi is None else rounded_outward(hi, 1), hi_closed=hi_closed)
            ranges[name] = own
    facts = tuple(each for each in box.domain.facts if each.names <= names)
    widened = Statement(box.goal, replace(box.domain, ranges=ranges, facts=facts))
    return None if ranges == box.domain.ranges else widened


def by_ranges(search: Search, statement: Statement) -> Step | None:
    """With little work, before the tactics that may lead far."""
    goal = statement.goal
    return None if has(goal, *BEYOND) or hides_psi(goal) else on_ranges(search, statement, QUICK.work)


def by_ranges_at_last(search: Search, statement: Statement) -> Step | None:
    goal = statement.goal
    is_new = search.effort is not QUICK or has(goal, *BEYOND)
    return on_ranges(search, statement) if is_new and not hides_psi(goal) else None
