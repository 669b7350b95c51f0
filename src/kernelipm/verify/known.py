"""What is evident from some facts: that a term is defined, and an interval that holds it.

Nothing is searched for. Each fact, in turn, narrows the intervals of its two sides and of their difference.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce

from flint import arb, ctx, fmpq

from kernelipm.verify import monotone
from kernelipm.verify.calculus import DEFINITIONS, unfolded, written_out
from kernelipm.verify.facts import Fact, fact
from kernelipm.verify.intervals import NONNEGATIVE, POSITIVE, REALS, Empty, Interval, hull, point
from kernelipm.verify.terms import COUNTS, INFINITE, ZERO, Term, V, build, parts

_BITS = 64
_0, _1 = fmpq(0), fmpq(1)
_MAX_POWER = 200  # beyond it, a power or a root is bounded through exp and log

# Defined wherever their arguments are, and their `requirements` hold. The others need a fact that names them.
_PLAIN = (
    *("number", "name", "coordinate", "condition", "provided", "+", "*", "^", "min", "max"),
    *("exp", "log", "sin", "cot", "atan", "ceil", "floor", "sum", "least", "greatest", "psi"),
)


def requirements(term: Term) -> Iterator[Fact]:
    """What the outermost operation cannot be defined without."""
    if term.op in ("log", "psi"):
        yield fact(term.args[0], ">")
    elif term.op == "cot":
        yield fact(build("sin", term.args[0]), "!=")
    elif term.op == "^" and term.args[1].number is not None:
        base, exponent = term.args
        if exponent.integer is None:
            yield fact(base, ">=" if exponent.number > 0 else ">")
        elif exponent.integer <= 0:
            yield fact(base, "!=")


class Known:
    """All that it says holds at each point, and each coordinate, at which its facts do."""

    def __init__(self) -> None:
        self._bounds: dict[Term, Interval] = {}
        self._nonzero: set[Term] = set()
        self._named: set[Term] = set()  # the parts of the facts, which are all defined
        self._enclosures: dict[Term, Interval] = {}
        self._defined: dict[Term, bool] = {}

    def adding(self, new: Fact) -> "Known":
        if new.right in INFINITE:  # such a limit is no number, so nothing follows about numbers
            return self
        known = Known()
        known._bounds, known._nonzero, known._named = dict(self._bounds), {*self._nonzero}, {*self._named}
        known._enclosures = dict(self._enclosures)
        known._name(new.left, new.right)
        known._narrow(new)
        return known

    def _name(self, *terms: Term) -> None:
        for part in parts(*terms):
            if part not in self._named and part not in INFINITE:
                self._named.add(part)
                if part.op in DEFINITIONS:
                    self._name(unfolded(part))
                for needed in requirements(part):
                    self._narrow(needed)

    def _narrow(self, new: Fact) -> None:
        left, relation, right = new
        if relation == "!=":
            for term in (new.margin, left if right is ZERO else right - left):
                self._nonzero.add(term)
                self._refresh(term)
            return
        gap = {">": POSITIVE, ">=": NONNEGATIVE, "=": point(_0)}[relation]  # holds left − right
        # Facts that contradict each other show nothing here; that takes the rule `absurd`.
        with suppress(Empty):
            narrower = [
                (left, self.enclosure(right).plus(gap)),
                (right, self.enclosure(left).plus(gap.negated())),
                (left - right, gap),
                (right - left, gap.negated()),
            ]
            for term, bound in narrower:
                if term.number is None:
                    self._bounds[term] = self._bounds.get(term, REALS).meet(bound)
                    self._refresh(term)

    def _refresh(self, term: Term) -> None:
        """If the term's enclosure has changed, forgets all that may have used it. They have its variables."""
        before = self._enclosures.pop(term, None)
        if before is not None:
            with suppress(Empty):
                if self.enclosure(term) == before:
                    return
            self._enclosures = {x: kept for x, kept in self._enclosures.items() if not term.names <= x.names}

    def shows(self, goal: Fact) -> bool:
        """For a goal whose sides are defined."""
        if goal.left is goal.right:
            return goal.relation in (">=", "=")
        if goal.relation == "!=" and goal.right is ZERO:
            return self.is_nonzero(goal.left)
        difference = goal.left - goal.right
        is_apart = goal.relation == "!=" and difference in self._nonzero
        return is_apart or self.enclosure(difference).meets(goal.relation)

    def is_nonzero(self, term: Term) -> bool:
        """For a term that is defined."""
        if term in self._nonzero or self.enclosure(term).meets("!="):
            return True
        if term.op == "*":
            return all(map(self.is_nonzero, term.args))
        return term.op in ("^", "sqrt", "abs") and self.is_nonzero(term.args[0])

    def meets_condition(self, psi: Term, name: str) -> bool:
        """Whether the kernel of this term is known to meet the condition, at the term's parameters."""
        return self._bounds.get(psi.kernel.condition(name, psi.args[1:]), REALS).has_sign(1)

    def is_defined(self, term: Term) -> bool:
        if term in self._named:
            return True
        if term not in self._defined:
            self._defined[term] = self._is_defined(unfolded(term))
        return self._defined[term]

    def _is_defined(self, term: Term) -> bool:
        if term in self._named:
            return True
        if term.op == "on_cone" and term.name == "dx_ds":  # the directions exist wherever ψ′ does
            return self._bounds.get(term.kernel.condition("convex", term.args), REALS).has_sign(1)
        if term.op not in _PLAIN or not all(map(self.is_defined, term.args)):
            return False
        if not all(map(self.shows, requirements(term))):
            return False
        if term.op == "^" and term.args[1].number is None:
            base, exponent = map(self.enclosure, term.args)
            return base.has_sign(1) or (base.has_sign(1, strict=False) and exponent.has_sign(1))
        return term.op != "psi" or self._has_derivative(term)

    def _has_derivative(self, psi: Term) -> bool:
        """At a positive argument. A condition on ψ″ or ψ‴ says that this is defined for all t > 0."""
        if psi.order <= 2 and self.meets_condition(psi, "convex"):
            return True
        if psi.order <= 3 and self.meets_condition(psi, "decreasing_curvature"):
            return True
        everywhere = self.meets_condition(psi, "defined")
        if psi.order == 0 and psi.kernel.key == "dpsi":  # an integral, over a path from 1
            return everywhere
        typed = psi.kernel.typed_at(psi.args[0], psi.args[1:])
        formula = written_out(psi)
        return (everywhere or self.is_defined(typed)) and (formula is typed or self.is_defined(formula))

    def enclosure(self, term: Term) -> Interval:
        """For a term that is defined."""
        if term not in self._enclosures:
            found = self._by_form(term)
            if term in self._bounds:
                found = found.meet(self._bounds[term])
            if term in self._nonzero:
                lo_closed, hi_closed = found.lo_closed and found.lo != 0, found.hi_closed and found.hi != 0
                found = Interval(found.lo, found.hi, lo_closed, hi_closed).meet(REALS)
            self._enclosures[term] = found
        return self._enclosures[term]

    def _by_form(self, term: Term) -> Interval:
        op = term.op
        if term.number is not None:
            return point(term.number)
        if op in DEFINITIONS:
            return self.enclosure(unfolded(term))
        if op in _IMAGES:
            return _IMAGES[op]
        if op not in _PLAIN or op in ("name", "coordinate", "psi"):
            return POSITIVE if term is V else REALS
        args = [self.enclosure(arg) for arg in term.args]
        if op == "+":
            return reduce(Interval.plus, args)
        if op == "*":
            return reduce(Interval.times, args)
        if op == "^":
            return _power(*args)
        if op in ("min", "max"):
            return _least(args) if op == "min" else _least([x.negated() for x in args]).negated()
        if op == "sum":  # of n ≥ 1 numbers from one interval
            return args[0].times(Interval(_1, lo_closed=True))
        if op in ("provided", "least", "greatest"):
            return args[0]
        return function_on(op, args[0])


_IMAGES = {
    "condition": Interval(_0, _1, True, True),
    "rho": Interval(_0, _1, hi_closed=True),
    "varrho": Interval(_1, lo_closed=True),
    **dict.fromkeys(COUNTS, NONNEGATIVE),
}


def _least(intervals: list[Interval]) -> Interval:
    """A minimum is one of the numbers, and is above none of them."""
    ceilings = (Interval(hi=x.hi, hi_closed=x.hi_closed) for x in intervals)
    return reduce(Interval.meet, ceilings, hull(intervals))


@lru_cache(maxsize=4096)
def _power(base: Interval, exponent: Interval) -> Interval:
    y = exponent.lo if exponent.lo == exponent.hi else None
    is_small = y is not None and max(abs(y.p), y.q) <= _MAX_POWER
    if y is not None and is_small and y.q == 1:
        return base.power(int(y.p))
    if not base.has_sign(1, strict=False) and not (y is not None and y.q > 1):
        return REALS  # a negative base may have a whole exponent
    pieces = [] if base.has_sign(1) else [point(_0)]
    if base.hi is None or base.hi > 0:
        if y is not None and is_small:
            pieces.append(monotone.root(int(y.q)).on(base, _BITS).power(int(y.p)))
        else:
            pieces.append(function_on("exp", exponent.times(function_on("log", base))))
    return hull(pieces)


@lru_cache(maxsize=4096)
def function_on(op: str, x: Interval) -> Interval:
    if op in ("exp", "log", "atan"):
        return monotone.PLAIN[op].on(x, _BITS)
    if op in ("ceil", "floor"):
        lo, hi = (None if end is None else fmpq(getattr(end, op)()) for end in (x.lo, x.hi))
        return Interval(lo, hi, lo is not None, hi is not None)
    widest = Interval(-_1, _1, True, True) if op == "sin" else REALS
    if x.lo is None or x.hi is None:
        return widest
    with ctx.workprec(_BITS):
        value = getattr(arb(x.lo).union(arb(x.hi)), op)()
        if not value.is_finite():
            return widest
        return widest.meet(Interval(value.lower().fmpq(), value.upper().fmpq(), True, True))
