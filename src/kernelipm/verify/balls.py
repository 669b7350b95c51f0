"""A term without variables, enclosed by Arb. A finite ball also shows that the term is defined."""

import operator
from collections.abc import Callable
from functools import cache, reduce

from flint import acb, arb, ctx

from kernelipm.verify.calculus import unfolded, written_out
from kernelipm.verify.intervals import Interval
from kernelipm.verify.limits import METER, insist
from kernelipm.verify.terms import Term

_MAX_EVALUATIONS = 50_000  # of an integrand
_ARITHMETIC = {"+": operator.add, "*": operator.mul}
_NO_VALUE = "Arb gets no value for a constant"


class Balls:
    """At Arb's current precision. `bracket` encloses a value of ρ or ϱ that is known to exist."""

    def __init__(self, bracket: Callable[[Term], Interval]) -> None:
        self._bracket, self.of = bracket, cache(self._finite)

    def _finite(self, term: Term) -> arb:
        METER.allow(0)
        value = self._value(term)
        insist(value.is_finite(), _NO_VALUE)
        return value

    def _value(self, term: Term) -> arb:
        if term.op == "abs":
            return abs(self.of(term.args[0]))
        term = unfolded(term)
        if term.number is not None:
            return arb(term.number)
        if term.op in ("rho", "varrho"):
            lo, hi, _, _ = self._bracket(term)
            return arb.nan() if lo is None or hi is None else arb(lo).union(arb(hi))
        if term.op == "integral":
            return self._integral(term)
        args = [self.of(arg) for arg in term.args]
        if term.op == "psi":
            self.of(term.kernel.typed_at(term.args[0], term.args[1:]))
            return self.of(written_out(term)) if args[0] > 0 else arb.nan()
        if term.op == "^":
            return _power(args[0], args[1], term.args[1].integer)
        if term.op in ("exp", "log", "sin", "cot", "atan", "ceil", "floor"):
            return getattr(args[0], term.op)()
        if term.op in ("min", "max"):
            return reduce(getattr(arb, term.op), args)
        if term.op in ("+", "*"):
            return reduce(_ARITHMETIC[term.op], args)
        return args[0] if term.op == "provided" else arb.nan()

    def _integral(self, term: Term) -> arb:
        """Arb needs the integrand on discs around the path. It is finite there only where it is analytic."""
        body, a, b = term.args
        errors: list[Exception] = []

        def integrand(z: acb, _: bool) -> acb:
            if errors:
                return acb(0)  # ends the work soonest; the result is not used
            try:
                METER.allow(0)
                return self._analytic(body, {term.bound: z}, {})
            except Exception as error:  # Arb cannot pass it on, and would go on with a stale value
                errors.append(error)
                return acb("nan")

        goal = arb(2) ** -(ctx.prec // 2)
        ends = acb(self.of(a)), acb(self.of(b))
        # Arb would spend all its evaluations on an integrand that has no value.
        insist(integrand((ends[0] + ends[1]) / 2, True).is_finite() or bool(errors), _NO_VALUE)
        value = acb.integral(integrand, *ends, rel_tol=goal, abs_tol=goal, eval_limit=_MAX_EVALUATIONS)
        if errors:
            raise errors[0]
        return value.real

    def _analytic(self, term: Term, point: dict[str, acb], done: dict[Term, acb]) -> acb:
        """Not finite if the ball meets a pole, or a branch cut: so on the real path, bases are positive."""
        if not term.names:
            return acb(self.of(term))
        if term.op == "name":
            return point.get(term.name, acb("nan"))
        if term not in done:
            inner = unfolded(term)
            args = [self._analytic(arg, point, done) for arg in inner.args]
            is_finite = all(arg.is_finite() for arg in args)
            done[term] = _complex(inner, args) if is_finite else acb("nan")
        return done[term]


def _power(base: arb, exponent: arb, whole: int | None) -> arb:
    if whole and abs(whole) < 10**6:
        return base**whole
    if base.is_zero() and exponent > 0:
        return base
    return (base.log() * exponent).exp() if base > 0 else arb.nan()


def _complex(term: Term, args: list[acb]) -> acb:
    if term.op in ("+", "*"):
        return reduce(_ARITHMETIC[term.op], args)
    if term.op == "^":
        whole = term.args[1].integer
        if whole and abs(whole) < 10**6:
            return args[0] ** whole
        return (args[0].log(analytic=True) * args[1]).exp()
    if term.op == "log":
        return args[0].log(analytic=True)
    if term.op in ("exp", "sin", "cot") or (term.op == "atan" and abs(args[0].imag) < 1):
        return getattr(args[0], term.op)()
    return acb("nan")
