"""Bounds a term from above or below by a constant times a shape, one operation at a time.

A shape is a product of powers of atoms. An atom is a variable, a logarithm, a sum or a minimum of shapes none
of which outgrows the others, or a term that no rule opens.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress

from flint import fmpq

from kernelipm.proof.deduction import FAILURES, QUICK, NoProof, with_defined
from kernelipm.proof.deduction.forms import linear
from kernelipm.proof.formulas import negated
from kernelipm.proof.orders import estimates
from kernelipm.proof.orders.estimates import ABOVE, BELOW, Estimate, composed, via
from kernelipm.proof.orders.far import Far
from kernelipm.proof.orders.monomials import (
    Constant,
    common_factor,
    constant_part,
    exponent_of,
    is_subtracted,
    monomial,
    powers,
    raised,
    rounded_up,
    summands,
    tidy,
)
from kernelipm.proof.steps import by_lemma, by_terms, given
from kernelipm.verify import (
    COUNTS,
    HALF,
    ONE,
    ZERO,
    Fact,
    Proved,
    Term,
    build,
    constant,
    fact,
    parts,
    premises,
    requirements,
    substitute,
    unfolded,
    variable,
    written_out,
)

_CEILINGS = (1, 2, 3, 4, 8, 32)  # that are tried for an exponent


class Bounder(ABC):
    """Every method may raise NoProof. If `hasty`, a minimum gives way to the argument that grows less."""

    def __init__(self, far: Far, hasty: bool) -> None:
        self.far, self.hasty, self.was_hasty = far, hasty, False
        self.atoms: set[Term] = {far.n}
        self._hypotheses = list(far.script.domain.hypotheses)
        self._bounds: dict[tuple[Term, int], Estimate | None] = {}

    @abstractmethod
    def dominated(self, u: Term, v: Term) -> Estimate | None:
        """Of the shape u, by the shape v."""

    def compared(self, f: Term, g: Term) -> Estimate:
        """f ≤ C·g."""
        lower, upper = self.bound(g, BELOW), self.bound(f, ABOVE)
        if (between := self.dominated(upper.shape, lower.shape)) is None:
            raise NoProof
        self.nonnegative(g)
        return composed(composed(upper, between), estimates.turned(lower))

    # Facts that hold far out

    def cite(self, proved: Proved) -> None:
        for each in premises(self.far.script.statement, {"rule": "cite", "of": proved})[:-1]:
            self.eventually(each.goal)
        self.far.script = self.far.script.cite(proved, {})
        self._hypotheses.append(proved.statement.goal)

    def define(self, term: Term) -> None:
        for part in parts(term):
            if not self.far.script.domain.known.is_defined(part):
                is_power = part.op == "^" and part.args[1].number is None
                for need in [fact(part.args[0], ">")] if is_power else requirements(unfolded(part)):
                    with suppress(*FAILURES):
                        self.eventually(need._replace(relation=need.relation.replace("!=", ">")))
                self.far.script.search.start(QUICK)
                self.far.script = with_defined(self.far.script, part)

    def eventually(self, goal: Fact, searching: bool = True) -> None:
        """Afterwards intervals show it."""
        if goal.is_inequality and self.far.n.name in goal.names and not self.far.holds(goal):
            with suppress(*FAILURES):
                self.define(goal.margin)
                lower = self.bound(goal.margin, BELOW)
                self.far.have(lower.fact, lower)
        self.far.require(goal, searching)

    def nonnegative(self, term: Term, searching: bool = False) -> bool:
        with suppress(*FAILURES):
            if not self.far.shows(fact(term, "<")):
                self.eventually(fact(term, ">="), searching)
                return True
        return False

    def _outgrow(self, greater: Term, lesser: Term) -> None:
        """If L·lesser ≤ C·greater for a scale L, then lesser ≤ greater once L ≥ C."""
        n, log_n = self.far.n, build("log", self.far.n)
        for scale in (build("sqrt", n), log_n, build("log", log_n)):
            with suppress(NoProof):
                found = self.compared(scale * lesser, greater)
                C = found.constant.term
                if not self.far.shows(fact(scale, ">=", C)):
                    start = C**2 if scale.op == "sqrt" else build("exp", C)
                    start = build("exp", start) if scale.args[0] is log_n else start
                    self.far.start_at(start)
                    rising = {"rule": "monotone", "parts": [{"rule": "monotone"}] * (scale.args[0] is log_n)}
                    step = {"rule": "chain", "through": substitute(scale, {n.name: start}), "parts": [rising]}
                    self.far.have(fact(scale, ">=", C), step)
                last = by_terms([1 / C, found.fact.margin], [1 / C, lesser, scale - C])
                return self.far.have(fact(greater, ">=", lesser), given([(found.fact, found)], last))
        raise NoProof

    # Terms, by their outermost operation

    def bound(self, term: Term, side: int) -> Estimate:
        if term in self.atoms:
            return Estimate(term, side, term)
        if (term, side) not in self._bounds:
            self._bounds[term, side] = None  # also while it is open, so that no rule goes in a circle
            with suppress(*FAILURES):
                self._bounds[term, side] = self._bound(term, side)
        if (found := self._bounds[term, side]) is None:
            raise NoProof
        return found

    def _bound(self, term: Term, side: int) -> Estimate:
        values, is_fixed = self.far.enclosure(term), term.names <= self.far.fixed
        if values.lo is not None and values.lo > 0 and values.hi is not None:
            return self.by_constant(term, side)
        if is_fixed and term.op not in ("*", "^", "sqrt"):
            with suppress(NoProof):
                return self.by_constant(term, side)
        with suppress(*FAILURES):
            return self.opened(term, side)
        if side == ABOVE and (is_fixed or (values.hi is not None and not values.has_sign(1, strict=False))):
            return self.by_constant(term, side)
        shape = self.checked(monomial(powers(term)))
        self.atoms |= powers(shape).keys() if side == BELOW else set()
        return Estimate(term, side, shape)

    def checked(self, shape: Term) -> Term:
        """The laws of powers need positive bases. Only under a positive number may one be 0."""
        for base, e in powers(shape).items():
            self.far.require(fact(base, ">=" if e.number is not None and e.number > 0 else ">"))
        return shape

    def by_constant(self, term: Term, side: int) -> Estimate:
        """With the shape 1, for a term that intervals bound, or that has only fixed variables."""
        if term.names <= self.far.fixed and (side == BELOW or self.far.enclosure(term).hi is None):
            self.far.require(fact(term, ">" if side == BELOW else ">="))
        if side == BELOW and not self.far.shows(fact(term, ">")):
            raise NoProof
        size = term**side
        if (hi := self.far.enclosure(size).hi) is not None:
            return Estimate(term, side, ONE, Constant(rounded_up(hi) if hi > 0 else fmpq(1)))
        if not term.names <= self.far.fixed:
            raise NoProof
        if self.far.shows(fact(size, ">=", 1)):
            return Estimate(term, side, ONE, Constant(factors={size: fmpq(1)}))
        proof = by_terms([term, term, 1 / (1 + term)]) if side == BELOW else None
        return Estimate(term, side, ONE, Constant(factors={1 + size: fmpq(1)}), proof)

    def opened(self, term: Term, side: int) -> Estimate:
        has_count = any(part.op in COUNTS for part in parts(term))
        for name in () if has_count else sorted(term.names - {self.far.n.name}):
            for value in self.ends(variable(name), 0):
                self.define(other := substitute(term, {name: value}))
                return via(
                    term, {"rule": "rewrite", "term": variable(name), "by": value}, self.bound(other, side)
                )
        rules = {"+": self._sum, "*": self._product, "^": self._power, "sqrt": self._power, "log": self._log}
        if term.op in rules:
            return rules[term.op](term, side)
        if term.op == "min" and side == ABOVE:
            return self._least(term)
        for other, proof in self._stand_ins(term, side):
            with suppress(*FAILURES):
                self.define(other)
                return via(term, proof, self.bound(other, side))
        raise NoProof

    def ends(self, term: Term, side: int) -> list[Term]:
        """What the hypotheses put above it, below it, or (0) equal to it. Those with n come first."""
        found = []
        for left, relation, right in self._hypotheses:
            if relation != "!=" and (relation == "=") == (side == 0):
                found += [left] * (right is term and side >= 0) + [right] * (left is term and side <= 0)
        found = [x for x in found if term not in parts(x) and (side or x.op != "name" or x is self.far.n)]
        return sorted(found, key=lambda end: self.far.n.name not in end.names)

    def _stand_ins(self, term: Term, side: int) -> Iterator[tuple[Term, estimates.Sketch]]:
        """Terms that bound it, each with the proof."""
        if term.op == "psi":
            yield written_out(term), {"rule": "formula"}
        elif term.op in ("ceil", "floor"):
            x, is_outward = term.args[0], (term.op == "ceil") == (side == ABOVE)
            yield x + side if is_outward else x, by_lemma("rounding", int(term.op == "floor"), x=x)
        elif term.op == "provided" or (term.op == "abs" and self.nonnegative(term.args[0])):
            yield term.args[0], None
        elif term.op == "max" and side == BELOW:
            yield from ((arg, by_lemma("extremes", 1, a=term.args[0], b=term.args[1])) for arg in term.args)
        elif term.op == "exp":  # exp(a·log x + b) = xᵃ·exp(b)
            for log in (part for part in parts(term) if part.op == "log"):
                if (line := linear(term.args[0], log)) and line[0].number is not None:
                    yield log.args[0] ** line[0] * build("exp", line[1]), None
        elif unfolded(term) is not term:
            yield unfolded(term), None
        # A parameter stays, unless it is tied to n or lies between two positive constants.
        ends = {own: [x for x in self.ends(term, own) if x is not ZERO] for own in (ABOVE, BELOW)}
        is_tied = any(self.far.n.name in end.names for own in ends.values() for end in own)
        is_held = all(any(end.names <= self.far.fixed for end in own) for own in ends.values())
        if is_tied or is_held or term.op in COUNTS:
            yield from ((end, None) for end in ends[side])

    def _product(self, term: Term, side: int) -> Estimate:
        signed = [x for x in term.args if not self.nonnegative(x)]
        if len(signed) > (side == ABOVE):
            raise NoProof
        ordered = sorted(term.args, key=lambda x: x not in signed)
        return estimates.multiplied(term, [self.bound(x, side) for x in ordered])

    def _power(self, term: Term, side: int) -> Estimate:
        base, e = term.args[0], exponent_of(term)
        for log in (x for x in parts(base) if x.op == "log" and not self.far.shows(fact(base, ">="))):
            with suppress(NoProof):  # intervals miss that (p + x)/p ≥ 1
                self.far.require(fact(log.args[0], ">=", 1))
        if not (sign := self.far.sign(e)) or not self.nonnegative(base):
            raise NoProof
        if sign < 0 and self.far.n.name not in base.names:
            self.bound(base, BELOW)  # a divisor that may come near 0, such as 1 − θ, becomes an atom
        found = self.power(term, self.bound(base, side * sign), sign)
        for atom, own in powers(found.shape).items():
            # An exponent may be as good as a number: n^(1/2 + 1/log n) is √n, and q^(1/q) is 1.
            if own.number is None and (rest := tidy(own - constant_part(own))) is not ZERO:
                with suppress(NoProof):
                    small = {each: self.limited(atom, tidy(each * rest)) for each in (ABOVE, BELOW)}
                    factor = small[side] if side == ABOVE else self._inverted(atom**rest, small[side])
                    found = composed(found, self.with_factor(found.shape, factor))
        return found

    def _inverted(self, term: Term, reciprocal: Estimate) -> Estimate:
        return via(term, None, self.power(1 / reciprocal.term, reciprocal, -1))

    def power(self, term: Term, base: Estimate, sign: int) -> Estimate:
        """The base's constant is raised too, so the exponent must be bounded or fixed."""
        if term is base.term:
            return base
        e = exponent_of(term)
        if e.number is None or sign < 0:
            self.far.require(fact(base.shape, ">"))
        self.checked(base.shape**e)
        size = e if sign > 0 else -e
        if e.number is None and base.constant.term is not ONE:
            ceilings = (constant(k) for k in _CEILINGS if self.far.holds(fact(k - sign * e, ">=")))
            if not (size := next(ceilings, size)).names <= self.far.fixed:
                raise NoProof
        return estimates.powered(term, base, sign, size)

    def limited(self, base: Term, e: Term) -> Estimate:
        """baseᵉ ≤ C: plainly, or because e·log(base) is bounded."""
        term, sign = raised(base, e), self.far.sign(e)
        with suppress(NoProof):
            return self.by_constant(term, ABOVE)
        if e.number is not None or not sign:
            raise NoProof
        exponent = e * build("log", base) if sign > 0 else tidy(-e) * build("log", 1 / base)
        exponential = build("exp", exponent)
        middle, proof = estimates.monotone(exponential, [self.compared(exponent, ONE)])
        return via(term, None, via(exponential, proof, self.by_constant(middle, ABOVE)))

    def with_factor(self, shape: Term, factor: Estimate) -> Estimate:
        """Of a shape, from an estimate of one of its factors."""
        rest = self.checked(monomial(powers(shape / factor.term)))
        if rest is ONE:
            return via(shape, None, factor)
        factors = [factor, Estimate(rest, factor.side, rest)]
        return via(shape, None, estimates.multiplied(factor.term * rest, factors))

    def _sum(self, term: Term, side: int) -> Estimate:
        """From above, what is subtracted is left out. From below, it must be at most half the rest."""
        lost = [x for x in term.args if self.far.shows(fact(x, "<=")) or self._is_subtracted(x)]
        if len(lost) == len(term.args):
            raise NoProof
        if lost and side == BELOW:
            kept = build("+", *(x for x in term.args if x not in lost))
            twice = 2 * build("+", *map(negated, lost))
            if not self.far.holds(fact(kept, ">=", twice)):
                self._outgrow(kept, twice)
            return via(term, by_terms([HALF, kept - twice]), self.bound(kept / 2, side))
        args = [Estimate(x, side, ZERO) if x in lost else self.bound(x, side) for x in term.args]
        shapes = list(dict.fromkeys(x for each in args for x in summands(each.shape) if x is not ZERO))
        absorbed: dict[Term, Estimate] = {}
        for u in sorted(shapes, key=lambda shape: -shape.size):
            others = (self.dominated(u, v) for v in shapes if v is not u and v not in absorbed)
            if found := next(filter(None, others), None):
                absorbed[u] = found if side == ABOVE else Estimate(u, side, ZERO)

        def reduced(shape: Term) -> Estimate:
            if shape in absorbed:
                return composed(absorbed[shape], reduced(absorbed[shape].shape))
            if any(x in absorbed for x in summands(shape)):
                return estimates.added(shape, side, list(map(reduced, shape.args)))
            return Estimate(shape, side, shape)

        return estimates.added(term, side, [composed(each, reduced(each.shape)) for each in args])

    def _is_subtracted(self, term: Term) -> bool:
        if is_subtracted(term) and self.nonnegative(negated(term)):
            self.far.have(fact(term, "<="), by_terms([negated(term)]))
            return True
        return False

    def _log(self, term: Term, side: int) -> Estimate:
        """From below it is an atom. From above, x ≤ C·Π Bᵉ with each B ≥ 2."""
        x = term.args[0]
        if side == BELOW:
            with suppress(NoProof):
                self.eventually(fact(x, ">=", 2), searching=False)
            raise NoProof
        found = self.bound(x, ABOVE)
        for base, e in powers(found.shape).items():
            if not (sign := self.far.sign(e)):
                raise NoProof
            try:
                factor = self.limited(base, e)
            except NoProof:
                size = base**sign
                gap = next(k for k in (0, 1, 2) if k == 2 or self.far.shows(fact(size + k, ">=", 2)))
                proof = by_terms([constant(gap), base, 1 / (size + gap)]) if sign < 0 else None
                wider = Estimate(base, sign, (size + gap if gap else size) ** sign, proof=proof)
                factor = self.power(base**e, wider, sign)
            found = composed(found, self.with_factor(found.shape, factor))
        return self.logarithm(term, found, dict(powers(found.shape)))

    def logarithm(self, term: Term, argument: Estimate, bases: dict[Term, Term]) -> Estimate:
        """log x ≤ log C + Σ e·log B, for the bases B and exponents e of the argument's shape."""
        pieces = []
        for base, e in bases.items():
            sign = self.far.sign(e)
            self.atoms.add(atom := build("log", base**sign))
            pieces.append(tidy(sign * e) * atom)
        if argument.constant.term is not ONE or not pieces:
            pieces.append(build("log", argument.constant.term))
        middle, proof = estimates.spread(term, ABOVE, argument)
        return via(term, proof, via(middle, None, self.bound(build("+", *pieces), ABOVE)))

    def picked(self, term: Term, arg: Term) -> Estimate:
        """Of a minimum, by one of its arguments."""
        return via(term, by_lemma("extremes", 0, a=term.args[0], b=term.args[1]), self.bound(arg, ABOVE))

    def _least(self, term: Term) -> Estimate:
        found = []
        for arg in term.args:
            with suppress(NoProof):
                found.append(self.picked(term, arg))
        if not found:
            raise NoProof
        a, b = found[0], found[-1]
        for first, second in ((a, b), (b, a)):
            if self.dominated(first.shape, second.shape):
                return first
        for first, second in ((a, b), (b, a)) if self.hasty else ():
            gap = powers(second.shape / first.shape).get(self.far.n, ZERO)
            if self.far.holds(fact(gap, ">")) or self.far.n.name in second.shape.names - first.shape.names:
                self.was_hasty = True
                return first
        common = common_factor([a.shape, b.shape])
        rests = {monomial(powers(each.shape / common)): each for each in found}
        least = build("min", *rests)
        if least is term:
            raise NoProof
        cases = {rest: estimates.reshaped(each, common * rest) for rest, each in rests.items()}
        whole = estimates.in_both_cases(term, common * least, least, cases)
        self.atoms.add(least)
        if self.far.shows(fact(least, ">=", 1)) and (small := self.dominated(least, ONE)):
            return composed(whole, self.with_factor(whole.shape, small))
        return whole
