"""A kernel's iteration bound, as a theorem."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from sympy import Expr, S

from kernelipm.errors import InputError
from kernelipm.formula import exact_signs, latex, plain, tree_of
from kernelipm.kernel import Kernel, load_kernel, n
from kernelipm.numeric import PRECISIONS, Sample, exactly
from kernelipm.proof import Audit, SymbolicRange, Verdict, checker_step, checker_text, ranges_of, without_rank
from kernelipm.theory.argument import Argument
from kernelipm.theory.checked import CheckedTheorem, Order, Psi_0, kappa
from kernelipm.theory.derivation import NoArgument, NoTheory
from kernelipm.theory.measured import measured_order
from kernelipm.theory.orders import Implication, implies
from kernelipm.theory.search import WORK, counter_for
from kernelipm.theory.text import as_printed, line_of, typeset
from kernelipm.verify import CONE, HANDICAP, LEMMAS, PROBLEMS, UPDATES, Fact, Term, transformed, variable

# The lemmas that the proofs of the two counting lemmas use.
_BEHIND = {"step_count": ("decrease", "recurrence", "descent"), "level_count": ("recurrence",)}
_FORMULAS = ("inner", "large", "small", "wide", "step")
_PROVED = "the hypotheses of the lemmas and the inequalities of the argument are proved on the whole range"


@dataclass(frozen=True)
class Best:
    """The values, among a few in n, with the least order for large updates, and that order."""

    parameters: dict[str, Expr]
    large: Expr


@dataclass(frozen=True)
class BestWide:
    """The same for τ = Θ(n)."""

    parameters: dict[str, Expr]
    wide: Expr


@dataclass(frozen=True, eq=False)
class Theorem:
    """At most `inner` steps follow one update, for all n, θ, τ ≥ 1 and all values of the free parameters.

    `large`, `small` and `wide` are the orders of a whole run, less the factor log(n/ε). `step` is a step
    length in δ that attains the bound. If the verdict is `sampled`, the orders are numerical. `at_defaults`
    is there if the whole range fails, or is crude. `checked` has the checker's verdicts and their proofs.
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
    wide: Expr | None = None
    problem: str = CONE
    checked: CheckedTheorem | None = field(default=None, repr=False)

    @property
    def _values(self) -> dict[str, Expr]:
        """Those that use the rank n, which the proof of the count left free."""
        return _rank_values(self.kernel)

    @cached_property
    def orders(self) -> dict[str, Order]:
        """Each order that is stated, under the name of its field, with the checker's verdict."""
        if self.checked is None:
            return {}
        found = {update: self.checked.order(update, self._values) for update in UPDATES}
        found["best"], found["best_wide"] = (self.checked.best(x, self._values) for x in ("large", "wide"))
        return {name: order for name, order in found.items() if order}

    def _chosen(self, name: str) -> tuple[dict[str, Expr], Expr]:
        assert self.checked
        order = self.orders[name]
        free = {key: value for key, value in order.choice.items() if key in self.kernel.free_parameters}
        return free, self.checked.expression(order.order)

    @property
    def best(self) -> Best | None:
        return Best(*self._chosen("best")) if "best" in self.orders else None

    @property
    def best_wide(self) -> BestWide | None:
        return BestWide(*self._chosen("best_wide")) if "best_wide" in self.orders else None

    @property
    def fixed(self) -> tuple[str, ...]:
        """The parameters on which the constant of an order depends. Normally there are none."""
        return tuple(sorted({name for order in self.orders.values() for name in order.fixed}))

    @property
    def requires(self) -> tuple[str, ...]:
        """Conditions that tie a parameter to n, θ and τ. Normally there are none."""
        return tuple(map(self._written, self.checked.requires)) if self.checked else ()

    def _written(self, each: Fact) -> str:
        left, right = (plain(as_printed(self._shown(side))) for side in (each.left, each.right))
        return f"{left} {each.relation} {right}"

    @property
    def lemmas(self) -> tuple[str, ...]:
        """What is proved on the way, in the claims language."""
        return tuple(line_of(each, self.checked) for each in self.checked.on_the_way) if self.checked else ()

    def _shown(self, term: Term) -> Expr:
        assert self.checked
        values = {self.kernel.parameters[name].symbol: value for name, value in self._values.items()}
        return self.checked.expression(term).xreplace(values)

    def implies(
        self, update: str, claimed: Expr, at: Mapping[str, Expr] | None = None, fixed: tuple[str, ...] = ()
    ) -> Implication:
        """Whether the order for such an `update` is O(claimed), with the values `at`, which may use n."""
        if update not in UPDATES:
            raise InputError(f"an update is large, small or wide, not {update!r}")
        self._require_free(at or {})
        if self.verdict != "proved":
            return Implication(False, "none", "", f"no bound is proved: {self.reason}")
        if missing := [
            name for name in self.fixed if name not in fixed and not S((at or {}).get(name, kappa)).is_number
        ]:
            return Implication(False, "none", "", f"the order is proved only for a fixed {missing[0]}")
        handicap = {kappa: SymbolicRange(S.Zero, S.Infinity, True)} if self.problem == HANDICAP else {}
        claimed = S(claimed).xreplace(
            {x: kappa for x in S(claimed).free_symbols if handicap and x.name == kappa.name}
        )
        return implies(getattr(self, update), claimed, {**ranges_of(self.kernel), **handicap}, fixed, at=at)

    def steps(self, n: float, theta: float, tau: float, /, **values: float) -> float:
        """The value of `inner`. A free parameter without a value here takes its default, and `kappa` is 0."""
        if self.checked is None:
            raise InputError(f"no bound is proved for {self.kernel.label}: {self.reason}")
        point = {"n": n, "theta": theta, "tau": tau}
        if self.problem == HANDICAP:
            point["kappa"] = values.pop("kappa", 0)
        if not (
            1 <= n < math.inf
            and 0 < theta < 1
            and 1 <= tau < math.inf
            and 0 <= point.get("kappa", 0) < math.inf
        ):
            raise InputError("the bound needs n ≥ 1, 0 < θ < 1, τ ≥ 1 and κ ≥ 0")
        self._require_free(values)
        point |= _parameter_values(self.kernel, n, values)
        sample = Sample({name: exactly(x) for name, x in point.items()})
        for required, text in zip(self.checked.requires, self.requires, strict=True):
            if not sample.holds(required):
                raise InputError(f"the bound requires {text}")
        return float(sample.value(self.checked.inner, precisions=PRECISIONS))

    def _require_free(self, names: Iterable[str]) -> None:
        if unknown := set(names) - self.kernel.free_parameters.keys():
            raise InputError(f"{min(unknown)} is no free parameter of {self.kernel.label}")

    def as_json(self) -> dict[str, Any]:
        return {
            "kernel": self.kernel.label,
            "reading": self.kernel.reading,
            "problem": self.problem,
            "verdict": self.verdict,
            "reason": self.reason,
            "rests_on": list(self.rests_on),
            **self._formulas(plain, str),
            "requires": list(self.requires),
            "fixed": list(self.fixed),
            "lemmas": list(self.lemmas),
            "argument": self.argument and self.argument.as_json(),
            "at_defaults": self.at_defaults and self.at_defaults.as_json(),
        }

    def as_latex(self) -> dict[str, Any]:
        """The formulas of `as_json`, typeset."""
        return {
            **self._formulas(latex, typeset),
            "requires": list(map(typeset, self.requires)),
            "lemmas": list(map(typeset, self.lemmas)),
            "at_defaults": self.at_defaults and self.at_defaults.as_latex(),
        }

    def _formulas(self, write: Callable[[Any], str], write_line: Callable[[str], str]) -> dict[str, Any]:
        formulas = {name: getattr(self, name) for name in _FORMULAS}
        texts: dict[str, Any] = {
            name: None if x is None else write(as_printed(x)) for name, x in formulas.items()
        }
        texts |= dict.fromkeys(("best", "best_wide", "parts"))
        for name, update in (("best", "large"), ("best_wide", "wide")):
            if name in self.orders:
                choice, order = self._chosen(name)
                parameters = {key: write(value) for key, value in choice.items()}
                texts[name] = {"parameters": parameters, update: write(as_printed(order))}
        if checked := self.checked:  # `inner` and `requires` again, short enough to read

            def short(term: Term) -> Term:
                return transformed(term, lambda x: variable(Psi_0.name) if x is checked.Psi_0 else None)

            texts["parts"] = {
                "inner": write(as_printed(self._shown(short(checked.inner)))),
                "Psi_0": write(as_printed(self._shown(checked.Psi_0))),
                "requires": [write_line(self._written(each.mapped(short))) for each in checked.requires],
            }
        return texts


def _rank_values(kernel: Kernel) -> dict[str, Expr]:
    return {name: value for name, value in kernel.values.items() if name not in without_rank(kernel).values}


def _parameter_values(kernel: Kernel, rank: float, given: Mapping[str, float]) -> dict[str, float]:
    """Of all parameters. They are rounded to nearest, so that 0.32 is the end 8/25 of a range."""
    known = {n: rank}
    for name, p in kernel.parameters.items():
        value = given[name] if name in given else float(kernel.values.get(name, p.default).xreplace(known))
        lower, upper = (float(S(end.xreplace(known))) for end in (p.lower, p.upper))
        at_open_end = (value == lower and not p.lower_closed) or (value == upper and not p.upper_closed)
        if not lower <= value <= upper or at_open_end:
            raise InputError(f"{name} = {value:g} is outside its range {p.range}, where the bound holds")
        known[p.symbol] = value
    return {name: known[p.symbol] for name, p in kernel.parameters.items()}


@exact_signs
def bound(
    kernel: str | os.PathLike[str] | Kernel,
    *,
    work: float = WORK,
    audit: Audit | None = None,
    problem: str = CONE,
) -> Theorem:
    """The theorem for a kernel, from its formula alone. It shares its proofs with any `audit` of the kernel.

    A value that uses the rank n, as in `power:q=log(n)`, is put into the theorem for the whole range.
    """
    kernel = load_kernel(kernel)
    whole = _theorem(kernel, work, problem, None)

    is_crude = whole.argument is None or whole.argument.is_crude
    if not is_crude or _rank_values(kernel) or kernel.at_defaults() is kernel:
        return whole
    return replace(whole, at_defaults=_theorem(kernel.at_defaults(), work, problem, None))


@exact_signs
def bound_for_step(
    kernel: str | os.PathLike[str] | Kernel,
    step: Expr | None = None,
    *,
    work: float = WORK,
    problem: str = CONE,
) -> Theorem:
    """The theorem for a step length in δ; by default for the closed_form_step of the kernel's file."""
    kernel = load_kernel(kernel)
    if step is None and kernel.step_formula is None:
        raise InputError(f"kernel {kernel.name} has no closed_form_step in its file")
    text = checker_step(kernel) if step is None else checker_text(tree_of(S(step)))
    return _theorem(kernel, work, problem, text)


@lru_cache(maxsize=64)
def _checked(kernel: Kernel, work: float, problem: str, step: str | None) -> CheckedTheorem:
    checked = CheckedTheorem(kernel, counter_for(kernel, problem, work), step)
    if missing := [update for update in UPDATES if checked.order(update, {}) is None]:
        raise NoArgument(f"the count is proved, but no order was found of it for {missing[0]} updates")
    return checked


@lru_cache(maxsize=64)
def _theorem(kernel: Kernel, work: float, problem: str, step: str | None) -> Theorem:
    if problem not in PROBLEMS:
        raise InputError(f"the problem {problem[:40]!r} is none of {', '.join(PROBLEMS)}")
    if not 0 <= work < math.inf:
        raise InputError("work must be a finite number ≥ 0")
    try:
        checked = _checked(without_rank(kernel), work, problem, step)
    except NoArgument as failure:
        if step or isinstance(failure, NoTheory):
            return Theorem(kernel, "undecided", str(failure), problem=problem)
        return replace(_measured(kernel, str(failure)), problem=problem)
    values, reason = _rank_values(kernel), _PROVED
    if step:
        reason = "the step is proved to be short enough, and the lemmas count it"
    if values:
        reason += "; it holds for the n at which the values lie in their ranges"
    orders = {update: order for update in UPDATES if (order := checked.order(update, values))}
    if len(orders) < len(UPDATES):
        shown = ", ".join(f"{name} = {plain(value)}" for name, value in values.items())
        needs = " and meet what the bound requires" * bool(checked.requires)
        raise InputError(f"{shown} was not shown to stay in range{needs} as n grows")
    used = {"outer_count", *checked.count.rests_on}
    used |= {name for lemma in used for name in _BEHIND.get(lemma, ())}
    theorem = Theorem(kernel, "proved", reason, argument=checked.argument, problem=problem, checked=checked)
    return replace(
        theorem,
        rests_on=tuple(name for name in LEMMAS if name in used),
        inner=theorem._shown(checked.inner),
        step=theorem._shown(checked.step),
        large=checked.expression(orders["large"].order),
        small=checked.expression(orders["small"].order),
        wide=checked.expression(orders["wide"].order),
    )


def _measured(kernel: Kernel, failure: str) -> Theorem:
    try:
        large, small = (measured_order(kernel, update) for update in ("large", "small"))
    except InputError:
        return Theorem(kernel, "undecided", f"{failure}, and the bound cannot be evaluated either")
    where = " at the default parameters" if kernel.free_parameters else ""
    reason = f"{failure}; the orders are the growth of the numerical bound{where}, and no proof"
    return Theorem(kernel, "sampled", reason, large=large, small=small, wide=large)
