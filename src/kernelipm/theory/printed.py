"""The orders of an argument's bound, as a paper prints them, and the best choice of its parameters.

Each order is the recipe of argument.py with its constant factors dropped. A formula in the parameters gives
way only to one that is proved to bound it up to a number, so one constant serves all their values.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice, product

import sympy
from flint import arb, ctx
from sympy import Expr, S, Symbol, log, sqrt

from kernelipm.errors import InputError
from kernelipm.formula import with_arb
from kernelipm.kernel import Kernel, n
from kernelipm.proof.ranges import ranges_of
from kernelipm.theory.argument import Argument, Envelope, least
from kernelipm.theory.asymptotics import Asymptotics, NoOrder
from kernelipm.theory.orders import order_at
from kernelipm.theory.sizes import sizes_in
from kernelipm.theory.space import BITS, Space, length, logarithm

_HUGE_LOG_N = 1e30  # where choices of the parameters are compared; log log n is 69
_MAX_CHOICES = 400


@dataclass(frozen=True)
class Best:
    """The values, among a few in n, with the least large-update order, and that order."""

    parameters: dict[str, Expr]
    large: Expr


class Orders:
    """Large updates have a fixed θ and 1 ≤ τ = O(n); small ones have θ = Θ(1/√n) and 1 ≤ τ = O(1)."""

    def __init__(self, argument: Argument, space: Space) -> None:
        self._argument, self._space, self._sizes = argument, space, sizes_in(space)
        self._simpler, growth = self._sizes.simpler, argument.growth
        self._sigma, self._gamma = growth.sigma, sympy.factor(1 - growth.sigma)
        self._firm = [envelope for envelope in argument.envelopes if not envelope.faint]
        self._c = sqrt(growth.a) if growth.quadratic else growth.c
        # Ψ₀ = O(A·n) for large updates. For small ones Ψ₀ = O(A), as θR = O(1 + 1/√a), or O(1 + 1/a).
        slope = growth.L if growth.slope is None else growth.slope * self._simpler(1 + 1 / growth.a)
        self.A_large = self._simpler(1 + slope)
        self.A_small = self._sizes.crude(
            1 + growth.L * self._simpler(1 + growth.a ** (-1 if growth.quadratic else -2))
        )

    def large(self) -> Expr:
        """Each envelope's order is a bound, so it is safe to leave out those that never win for large n."""
        first, *others = (self._steps(envelope, self.A_large, n) for envelope in self._firm)
        growth, kept = Asymptotics(self._space, frozenset(self._space.symbols)), [first]
        for order in others:
            with suppress(NoOrder):
                floor = growth.terms(order, False)
                if not all(any(growth.dominated(u, v) for v in floor) for u in growth.terms(first, True)):
                    kept.append(order)
        factors = [set(sympy.Mul.make_args(order)) for order in kept]
        common = set.intersection(*factors)
        firm = sympy.Mul(*common, least(*(sympy.Mul(*own - common) for own in factors)))
        gains = [
            sympy.powsimp(firm / self._steps(replace(x, w=S.One), self.A_large, n))
            * self._simpler(x.w, up=False) ** x.exponent(x.terms[0][1])
            for x in self._argument.envelopes
            if x.faint
        ]
        return firm / sympy.Max(1, *gains, evaluate=False) if gains else firm

    def small(self) -> Expr:
        envelopes, A = self._firm, self.A_small
        orders = [self._steps(envelope, A, S.One) for envelope in envelopes]
        if len(envelopes) > 1 and all(
            not envelope.rates and len(envelope.terms) == 1 for envelope in envelopes
        ):
            # The least of the exponents is at most their harmonic mean.
            mean = len(envelopes) / sympy.Add(*(e.r / e.terms[0][1] for e in envelopes))
            B = self._simpler(1 + sympy.Add(*(self._reach(envelope, A) for envelope in envelopes)))
            C = self._simpler(sympy.Add(*(envelope.terms[0][0] for envelope in envelopes)))
            orders.append(self._simpler(self._front(A) * C * self._simpler(B ** sympy.factor(mean))))
        return sqrt(n) * min(orders, key=lambda order: (round(self._space.logs(order).max()), length(order)))

    def _front(self, A: Expr) -> Expr:
        """(b + c)/c²·A^(1 − σ)."""
        parts = (self._simpler(top / self._c**2 * A**self._gamma) for top in (self._argument.b, self._c))
        return self._simpler(sympy.Add(*parts))

    def _reach(self, envelope: Envelope, A: Expr) -> Expr:
        """The B with (b + 2cΨ₀^σ)/w = O(B·size^σ) for Ψ₀ = A·size. As σ ≤ 1/2, √A serves for A^σ."""
        return self._simpler(self._simpler(self._argument.b + self._c * sqrt(A)) / envelope.w)

    def _steps(self, envelope: Envelope, A: Expr, size: Expr) -> Expr:
        """(b + c)/c²·Ψ₀^(1 − σ)·G(b + 2cΨ₀^σ), for Ψ₀ = A·size."""
        simpler, front, B = self._simpler, self._front(A), self._reach(envelope, A)
        exponents = [envelope.exponent(e) for _, e in envelope.terms]
        coefficients = [simpler(C) for C, _ in envelope.terms]
        if not all(
            self._sizes.at_most(E) for E in exponents
        ):  # or a constant factor is not raised to a constant
            raise NoOrder(exponents[-1])
        if not envelope.rates:
            return sympy.Add(
                *(
                    simpler(front * C * simpler(B**E)) * size ** sympy.factor(self._gamma + self._sigma * E)
                    for C, E in zip(coefficients, exponents, strict=True)
                )
            )
        V = self._ceilings(envelope, B, size)
        if len(exponents) == 1:
            front, h = front * coefficients[0], V[0] ** exponents[0]
        else:  # c₀·V^E₀ + c₁·V^E₁, less what c₀ covers of the second term
            parts = sympy.Add.make_args(
                sympy.expand_mul(coefficients[1] * V[0] ** (exponents[1] - exponents[0]), deep=False)
            )
            kept = [x for x in parts if x.has(n) or not self._sizes.at_most(x, coefficients[0])]
            h = V[0] ** exponents[0] * sympy.Add(coefficients[0], *kept)
        product = size**self._gamma * h * sympy.Mul(*V[1:])
        return simpler(front) * product if size.has(n) else simpler(front * product)

    def _ceilings(self, envelope: Envelope, B: Expr, size: Expr) -> list[Expr]:
        """Orders of V_0, …, V_(d−1), from V_(j−1) = 1 + log(V_j)/k_j and log(M·V) = O(1 + log V)."""
        sizes = self._sizes
        levels: list[Expr] = []
        of_n, rest = self._simpler(self._sigma) * log(size), B  # log V_j = O(of_n + 1 + log(1 + rest))
        for rate in reversed(envelope.rates):
            k = self._simpler(rate, up=False)
            whole = of_n in (log(n), log(log(n)))
            top = (
                of_n
                if sizes.log_at_most(rest, k) or (whole and sizes.at_most(rest))
                else of_n + sizes.log(rest)
            )
            V = top if whole and k == 1 else 1 + top / k
            if not V.has(n):
                V = self._simpler(V)
            of_n, rest = (log(V), S.One) if V.has(n) else (S.Zero, V)
            levels.insert(0, V)
        return levels


def shortened(order: Expr, space: Space) -> Expr:
    """Its leading terms, or the order itself if that is shorter or they are not found."""
    growth, simpler = Asymptotics(space, frozenset()), sizes_in(space).simpler
    try:
        bounds = [growth.pruned(growth.terms(x, True)) for x in _alternatives(order)]
    except NoOrder:
        return order
    sums = [
        sympy.Add(*(replace(x, coefficient=simpler(x.coefficient)).formula for x in terms))
        for terms in bounds
    ]
    if not any(x.free_symbols - {n} for x in sums):  # then each is a single term
        return sums[min(range(len(sums)), key=lambda k: bounds[k][0].exponents)]
    return min(least(*sums), order, key=length)


def _candidates(kernel: Kernel, large: Expr) -> Iterator[list[Expr]]:
    """For each free parameter, the plainest first."""
    for parameter in kernel.free_parameters.values():
        degrees = {x.exp for x in large.atoms(sympy.Pow) if x.base == parameter.symbol and x.exp.is_Integer}
        lower, upper = parameter.lower, parameter.upper
        ends = [
            end
            for end, closed in ((lower, parameter.lower_closed), (upper, parameter.upper_closed))
            if closed
        ]
        values = sorted(
            [*ends, parameter.default], key=lambda value: (not value.is_Integer, value not in ends)
        )
        if upper.is_infinite:
            values += [log(n), log(log(n)), n, *(log(n) ** (1 / k) for k in sorted(degrees) if k > 1)]
        if lower.is_infinite:
            values.append(-log(n))
        if not (lower.is_infinite or parameter.lower_closed):
            values += [lower + 1 / log(n), lower + 1 / log(log(n))]
        yield list(dict.fromkeys(values))


def best_choice(kernel: Kernel, large: Expr) -> Best:
    """The choice is made by the order's value at one huge n. The order that results is then proved."""
    if not (ranges := ranges_of(kernel)):
        return Best({}, large)
    program, ranked = with_arb(large, (n, *ranges)), []
    with ctx.workprec(BITS):
        rank = arb(_HUGE_LOG_N).exp()
        for index, choice in enumerate(islice(product(*_candidates(kernel, large)), _MAX_CHOICES)):
            values: dict[Symbol, Expr] = {}
            for symbol, value in zip(ranges, choice, strict=True):
                values[symbol] = value.xreplace(values)
            height = program(rank, *(with_arb(value, (n,))(rank) for value in values.values()))
            if math.isfinite(size := logarithm(height / rank.sqrt())):
                # A parameter that grows has to save more than a constant factor.
                price = sum(1.5 + (value != log(n)) / 2 for value in values.values() if value.has(n))
                ranked.append((size + price, index, values))
    lowest = min((size for size, _, _ in ranked), default=0)
    for _, _, values in sorted(ranked, key=lambda x: (max(x[0], lowest + 1), x[1])):
        with suppress(InputError):
            chosen = {symbol.name: value for symbol, value in values.items()}
            return Best(chosen, order_at(large, chosen, ranges))
    return Best({}, large)


def _alternatives(order: Expr) -> list[Expr]:
    """The orders of which this one is the least."""
    for factor in sympy.Mul.make_args(order):
        if isinstance(factor, sympy.Min) and factor.has(n):
            return [order.xreplace({factor: argument}) for argument in factor.args]
    return [order]
