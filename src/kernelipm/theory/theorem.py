"""A kernel's iteration bound, as a theorem."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from sympy import Expr, S, Symbol

from kernelipm.errors import InputError
from kernelipm.formula import Program, latex, n, plain, with_arb
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.kernel.kernel import delta
from kernelipm.proof import Audit
from kernelipm.proof.finding import Verdict
from kernelipm.proof.ranges import ranges_of
from kernelipm.theory.argument import Argument, tau, theta
from kernelipm.theory.asymptotics import NoOrder
from kernelipm.theory.derivation import NoArgument
from kernelipm.theory.hypotheses import WORK, Hypotheses, hypotheses_of
from kernelipm.theory.lemmas import LEMMAS
from kernelipm.theory.measured import measured_order
from kernelipm.theory.orders import Implication, implies, order_at
from kernelipm.theory.printed import Best, Orders, best_choice
from kernelipm.theory.search import find_argument
from kernelipm.theory.space import space_of
from kernelipm.theory.text import as_printed, lines, typeset

_OWN_NAMES = {x.name for x in (theta, tau, delta)}
_SETTING = (n, theta, tau)
_FORMULAS = ("inner", "large", "small", "step")


@dataclass(frozen=True, eq=False)
class Theorem:
    """At most `inner` steps follow one update, for all n, θ, τ ≥ 1 and all values of the free parameters.

    `large` and `small` are the orders of a whole run, less the factor log(n/ε). `step` is a step length in δ
    that attains the bound, as every longer one does up to the default step. If the verdict is `sampled`,
    the two orders are numerical. `at_defaults` is there if the whole range fails, or is crude.
    """

    kernel: Kernel
    verdict: Verdict
    reason: str
    rests_on: tuple[str, ...] = ()
    inner: Expr | None = None
    large: Expr | None = None
    small: Expr | None = None
    step: Expr | None = None
    argument: Argument | None = field(default=None, repr=False)
    at_defaults: "Theorem | None" = None

    @cached_property
    def best(self) -> Best | None:
        return best_choice(self.kernel, self.large) if self.verdict == "proved" else None

    def implies(
        self, update: str, claimed: Expr, at: Mapping[str, Expr] | None = None, fixed: tuple[str, ...] = ()
    ) -> Implication:
        """Whether the `large` or `small` order is O(claimed), with the values `at`, which may use n."""
        if update not in ("large", "small"):
            raise InputError(f"an update is large or small, not {update!r}")
        self._require_free(at or {})
        if self.verdict != "proved":
            return Implication(False, "none", "", f"no bound is proved: {self.reason}")
        return implies(getattr(self, update), claimed, ranges_of(self.kernel), fixed, at=at)

    def steps(self, n: float, theta: float, tau: float, /, **values: float) -> float:
        """The value of `inner`. A free parameter without a value here takes its default."""
        if self.inner is None:
            raise InputError(f"no bound is proved for {self.kernel.label}: {self.reason}")
        if not (n >= 1 and 0 < theta < 1 and tau >= 1):
            raise InputError("the bound needs n ≥ 1, 0 < θ < 1 and τ ≥ 1")
        self._require_free(values)
        known: dict[Symbol, float] = {_SETTING[0]: n}

        def number(expr: Expr) -> float:
            """Rounded to nearest, so that 0.32 is the end 8/25 of a range."""
            return float(expr.xreplace(known))

        for name, p in self.kernel.parameters.items():
            value = values[name] if name in values else number(self.kernel.values.get(name, p.default))
            lower, upper = number(p.lower), number(p.upper)
            at_open_end = (value == lower and not p.lower_closed) or (value == upper and not p.upper_closed)
            if value < lower or value > upper or at_open_end:
                raise InputError(f"{name} = {value:g} is outside its range {p.range}, where the bound holds")
            known[p.symbol] = value
        return float(self._program(n, theta, tau, *(known[x] for x in ranges_of(self.kernel))))

    def _require_free(self, names: Iterable[str]) -> None:
        if unknown := set(names) - self.kernel.free_parameters.keys():
            raise InputError(f"{min(unknown)} is no free parameter of {self.kernel.label}")

    @cached_property
    def _program(self) -> Program:
        return with_arb(self.inner, (*_SETTING, *ranges_of(self.kernel)))

    @property
    def lemmas(self) -> tuple[str, ...]:
        """What is proved on the way, in the claims language."""
        return tuple(lines(self.argument, self.kernel)) if self.argument else ()

    def as_json(self) -> dict[str, Any]:
        return {
            "kernel": self.kernel.label,
            "reading": self.kernel.reading,
            "verdict": self.verdict,
            "reason": self.reason,
            "rests_on": list(self.rests_on),
            **self._formulas(plain),
            "lemmas": list(self.lemmas),
            "argument": self.argument and self.argument.as_json(),
            "at_defaults": self.at_defaults and self.at_defaults.as_json(),
        }

    def as_latex(self) -> dict[str, Any]:
        """The formulas of `as_json`, typeset."""
        return {
            **self._formulas(latex),
            "lemmas": list(map(typeset, self.lemmas)),
            "at_defaults": self.at_defaults and self.at_defaults.as_latex(),
        }

    def _formulas(self, write: Callable[[Any], str]) -> dict[str, Any]:
        texts = {
            name: None if (x := getattr(self, name)) is None else write(as_printed(x)) for name in _FORMULAS
        }
        best = self.best and {
            "parameters": {name: write(value) for name, value in self.best.parameters.items()},
            "large": write(as_printed(self.best.large)),
        }
        parts = None
        if self.argument and self.inner is not None:  # `inner` again, short enough to read
            psi0 = self.argument.growth.psi0.xreplace(
                {p.symbol: self.kernel.values.get(key, p.symbol) for key, p in self.kernel.parameters.items()}
            )
            parts = {
                "inner": write(self.inner.xreplace({psi0: Symbol("Psi_0", positive=True)})),
                "Psi_0": write(psi0),
            }
        return {**texts, "best": best, "parts": parts}


def bound(
    kernel: str | os.PathLike[str] | Kernel, *, work: float = WORK, audit: Audit | None = None
) -> Theorem:
    """The theorem for a kernel, from its formula alone. An `audit` of the same kernel saves its proofs.

    A value that uses the rank n, as in `power:q=log(n)`, is put into the theorem for the whole range.
    """
    kernel = load_kernel(kernel)
    hypotheses = hypotheses_of(kernel, work)
    if audit:
        hypotheses.adopt(audit)
    return at_rank(_bound(hypotheses), kernel)


def at_rank(theorem: Theorem, kernel: Kernel) -> Theorem:
    """With those of the kernel's values put in that use n, which the proof left free."""
    if not theorem.argument or theorem.kernel.values == kernel.values:
        return theorem
    ranges = ranges_of(theorem.kernel)
    values = {symbol: kernel.values[symbol.name] for symbol in ranges if symbol.name in kernel.values}
    large, small = (order_at(order, kernel.values, ranges) for order in (theorem.large, theorem.small))
    inner, step = (S(x).xreplace(values) for x in (theorem.inner, theorem.step))
    reason = f"{theorem.reason}; it holds for the n at which the values lie in their ranges"
    return replace(theorem, kernel=kernel, reason=reason, inner=inner, large=large, small=small, step=step)


@lru_cache(maxsize=64)
def _bound(hypotheses: Hypotheses) -> Theorem:
    whole, kernel = _theorem(hypotheses), hypotheses.subject.kernel
    # With no slope, the growth term's order varies over the range, and the theorem has the worst.
    if (whole.argument and whole.argument.growth.slope is not None) or kernel.at_defaults() is kernel:
        return whole
    narrower = hypotheses.at(kernel.at_defaults())
    return replace(whole, at_defaults=_theorem(narrower))


def _theorem(hypotheses: Hypotheses) -> Theorem:
    kernel, work = hypotheses.subject.kernel, hypotheses.subject.effort.work
    if clash := sorted(_OWN_NAMES & set(kernel.free_parameters)):
        reason = (
            f"a bound is a formula in theta, tau and delta, so the parameter {clash[0]} needs another name"
        )
        return Theorem(kernel, "undecided", reason)
    sampled = []
    for name in LEMMAS["step_count"].needs:
        finding = hypotheses.finding(name)
        if finding.verdict == "sampled":
            sampled.append(name)
        elif finding.verdict != "proved":
            place = f" at {finding.witness.place}" if finding.witness and finding.witness.point else ""
            why = f"{name} fails{place}" if finding.witness else finding.reason
            return Theorem(kernel, "undecided", f"the lemmas do not apply: {why}")
    try:
        if sampled:
            raise NoArgument(f"{', '.join(sampled)}, which the lemmas need, could only be sampled")
        argument = find_argument(kernel, work)
        orders = Orders(argument, space_of(ranges_of(kernel)))
        large, small = orders.large(), orders.small()
    except NoArgument as failure:
        return _measured(kernel, str(failure))
    except NoOrder as part:
        return _measured(kernel, f"no bound was found on the exponent {plain(part.args[0])}")
    reason = "the hypotheses of the lemmas and the inequalities of the argument are proved on the whole range"
    return Theorem(
        kernel, "proved", reason, lemmas_of(argument), argument.inner, large, small, argument.step, argument
    )


def lemmas_of(argument: Argument) -> tuple[str, ...]:
    growth = "quadratic_growth" if argument.growth.quadratic else "slow_growth"
    return growth, "envelope", "decrease", "cone_step", "recurrence", "step_count", "outer_count"


def _measured(kernel: Kernel, failure: str) -> Theorem:
    try:
        large, small = (measured_order(kernel, update) for update in ("large", "small"))
    except InputError:
        return Theorem(kernel, "undecided", f"{failure}, and the bound cannot be evaluated either")
    where = " at the default parameters" if kernel.free_parameters else ""
    reason = f"{failure}; the orders are the growth of the numerical bound{where}, and no proof"
    return Theorem(kernel, "sampled", reason, large=large, small=small)
