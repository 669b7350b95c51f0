"""The checker's verdicts on a theorem: on its count, and on the orders of a whole run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sympy import Expr, Min, S, Symbol, ceiling, factor, log

from kernelipm.formula import tree_of
from kernelipm.kernel import Kernel, delta, n
from kernelipm.numeric import Sampler
from kernelipm.proof import Prover, as_sympy, checker_text, settle, settle_order, simplest_order, term_of
from kernelipm.theory.argument import Level
from kernelipm.theory.authors_step import AuthorsStep
from kernelipm.theory.choices import Choice, log_size, ranked_choices
from kernelipm.theory.counts import Counter
from kernelipm.theory.derivation import NoArgument
from kernelipm.verify import HALF, ZERO, Fact, N, Proved, Term, Verdict, parts, substitute, text_of, variable

theta, tau, Psi_0 = (Symbol(name, positive=True) for name in ("theta", "tau", "Psi_0"))
kappa = Symbol("kappa", nonnegative=True)

_TRIED_CHOICES = 3
_GAIN = 3  # in the logarithm of an order at a huge n, which is more than a constant factor


@dataclass(frozen=True)
class Order:
    """A run with such an `update` has this order, where the conditions `given` hold.

    Its constant may depend on the `fixed` parameters. The conditions include those that a `choice` makes.
    """

    update: str
    order: Term
    given: tuple[str, ...]
    fixed: tuple[str, ...]
    verdict: Verdict
    choice: Choice = field(default_factory=dict)


def _is_on_kernel(goal: Fact) -> bool:
    """Whether it bounds ψ or a derivative, δ or the default step."""
    is_plain = goal.is_inequality and goal.right is not ZERO and goal.names.isdisjoint({"tau", "alpha"})
    return is_plain and any(part.op == "psi" for part in parts(goal.left, goal.right))


def _meeting(level: Level) -> Expr:
    """A value with x ≥ least + rate·log Ψ₀ for large n, if Ψ₀ = O(n), and with x ≥ least from n = 16 on."""
    value = ceiling(level.rate + S.One / 4) * log(n)
    return value if value.subs(n, 16) >= level.least else value + level.least


class CheckedTheorem:
    """The `method` makes at most `inner` steps after one update, where the facts in `requires` hold.

    `count` is the verdict on that. The steps are the counter's own, or the one `step`. Raises NoArgument.
    """

    def __init__(self, kernel: Kernel, counter: Counter, step: str | None) -> None:
        if step is None:
            counts = counter.own_counts()
            sharpest = counter.sharpest(counts[0])
        else:
            sharpest, *counts = AuthorsStep(counter, counter.read(step)).counts()
        self.kernel, self.argument, self.method = kernel, counter.argument, counts[0][0]
        stated, self.requires = counter.solved(sharpest)
        self.inner, self.Psi_0 = stated.statement.goal.left, counter.Psi_0
        self._gamma = 1 - counter.sigma
        self.step = counter.read(step) if step else counter.shortest
        self.on_the_way = [x for x in counter.derivation.behind(stated) if _is_on_kernel(x.statement.goal)]

        # Orders are read from looser bounds. A parameter on which a level rests must grow with n.
        self._bounds, self._stated = [bound for _, bound in counts], counter.solved(counts[0])[0]
        level = counter.argument.level
        self._growing = {level.parameter.name: _meeting(level)} if level else {}
        # If the growth term's weight may tend to 0, no short order serves all values of its parameters.
        weight = term_of(counter.argument.growth.a)
        self._vanishing = (
            frozenset() if counter.derivation.domain().known.enclosure(weight).lo else weight.names
        )
        self._prover = Prover(self.method.kernel, Sampler())
        self._orders: dict[tuple[object, ...], Order | None] = {}

        claim = self.method.counted(text_of(self.inner), list(map(text_of, self.requires)))
        outcome = settle(claim, [lambda _: {"rule": "cite", "of": stated}], self._prover.sampler)
        if outcome.checked is None:
            raise NoArgument(outcome.reason)
        self.count: Verdict = outcome.checked

    def expression(self, term: Term, meanings: Mapping[Term, Expr] = {}) -> Expr:
        """For a reader: SymPy tidies it."""
        symbols = (n, theta, tau, kappa, Psi_0, delta, *self.kernel.symbols.values())
        named: dict[Term, Expr] = {variable(symbol.name): symbol for symbol in symbols}
        gamma = {self._gamma: factor(as_sympy(self._gamma, named))}
        found = as_sympy(term, {**named, **gamma, **meanings})
        return found.replace(lambda x: isinstance(x, Min) and x.is_number, lambda x: Min(*x.args))

    def _by_bound(self, update: str, bound: Proved, choice: Choice) -> Order | None:
        """With one constant for all values of the parameters, or else for as many of them as can be."""
        given = [f"{name} = {checker_text(tree_of(value))}" for name, value in choice.items()]
        if self.requires and choice.keys().isdisjoint(self._growing):
            given, bound = [*given, *map(text_of, self.requires)], self._stated
        free = [name for name in self.method.kernel.ranges if name not in choice]
        weights = tuple(name for name in free if name in self._vanishing)
        for fixed in dict.fromkeys([weights, *((name,) for name in free if not weights), tuple(free)]):
            order = simplest_order(self.method.of_order(update, "1", given, fixed), self._prover, [bound])
            if order and order.names <= {"n", "kappa", *free}:
                claim = self.method.of_order(update, text_of(order), given, fixed)
                if verdict := settle_order(claim, self._prover, [bound]).checked:
                    return Order(update, order, tuple(given), fixed, verdict, choice)
        return None

    def _guess(self, order: Order, given: Choice) -> list[Choice]:
        return ranked_choices(self.kernel, self.expression(order.order), {**self._growing, **given})

    def _least_size(self, order: Order) -> float:
        return min((log_size(order.order, choice) for choice in self._guess(order, {})[:1]), default=math.inf)

    @cached_property
    def _large(self) -> tuple[Proved, Order] | None:
        """By the first bound, unless some choice of the parameters makes another one far less."""
        found = [(bound, order) for bound in self._bounds if (order := self._by_bound("large", bound, {}))]
        sizes = [self._least_size(order) for _, order in found] if len(found) > 1 else [0.0] * len(found)
        return next(
            (each for each, size in zip(found, sizes, strict=True) if size <= min(sizes) + _GAIN), None
        )

    def order(self, update: str, choice: Choice) -> Order | None:
        key = update, *choice.items()
        if key not in self._orders:
            if update == "large" and self._large:
                bound, order = self._large
                self._orders[key] = self._by_bound(update, bound, choice) if choice else order
            else:
                self._orders[key] = self._by_bound(update, self._bounds[0], choice)
        return self._orders[key]

    def best(self, update: str, given: Choice) -> Order | None:
        """At the first choice among the likeliest few whose order is proved."""
        if (general := self.order(update, {})) is None:
            return None
        proved = (self.order(update, choice) for choice in self._guess(general, given)[:_TRIED_CHOICES])
        best = next(filter(None, proved), None) or self.order(update, given)
        return self._by_count(best, given) if best and update == "wide" else best

    def _by_count(self, best: Order, given: Choice) -> Order:
        """The count itself may suggest a far better choice, as an order has log(x) for log(x/b)."""
        if not self.argument.b.free_symbols:
            return best
        count = self.expression(substitute(self.inner, {"theta": HALF, "tau": N}))
        for choice in ranked_choices(self.kernel, count, {**self._growing, **given})[:1]:
            other = self.order("wide", choice)
            if other and log_size(other.order, choice) < log_size(best.order, best.choice) - _GAIN:
                return other
        return best
