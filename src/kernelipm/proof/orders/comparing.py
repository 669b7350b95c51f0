"""Whether one shape is at most a constant times another: atoms give way until each factor left is bounded."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from kernelipm.proof.deduction import FAILURES, NoProof
from kernelipm.proof.orders import estimates
from kernelipm.proof.orders.bounding import Bounder
from kernelipm.proof.orders.estimates import ABOVE, BELOW, Estimate, composed, turned, via
from kernelipm.proof.orders.far import Far
from kernelipm.proof.orders.monomials import Powers, monomial, powers, raised, summands, tidy
from kernelipm.proof.steps import by_lemma, by_terms
from kernelipm.verify import HALF, ONE, Term, build, constant, fact, parts, transformed

_FUEL, _MAX_DEPTH = 1500, 14  # pairs of shapes in all, and in a row
_DEGREES = (1, 4, 100)  # log x = O(log y) is shown by x = O(yᵏ)


class Comparer(Bounder):
    def __init__(self, far: Far, hasty: bool = True) -> None:
        super().__init__(far, hasty)
        self._fuel, self._depth = _FUEL, 0
        self._found: dict[tuple[Term, Term], Estimate] = {}
        self._failed: set[Term] = set()  # ratios, also while they are open

    def dominated(self, u: Term, v: Term) -> Estimate | None:
        ratio = powers(u / v)
        if not ratio:
            return Estimate(u, ABOVE, v)
        key = monomial(ratio)
        if (u, v) not in self._found and key not in self._failed and self._fuel and self._depth < _MAX_DEPTH:
            self._failed.add(key)
            self._fuel, self._depth = self._fuel - 1, self._depth + 1
            with suppress(*FAILURES):
                self._found[u, v] = self._dominated(u, v, ratio)
                self._failed.discard(key)
            self._depth -= 1
        return self._found.get((u, v))

    def _dominated(self, u: Term, v: Term, ratio: Powers) -> Estimate:
        with suppress(NoProof):
            factors = [self.limited(base, e) for base, e in ratio.items()]
            product = build("*", *(each.term for each in factors))
            small = estimates.multiplied(product, factors) if factors[1:] else factors[0]
            return estimates.reshaped(self.with_factor(u, small), v)
        signs = {base: self.far.sign(e) for base, e in ratio.items()}
        extremes = [base for base, sign in signs.items() if (base.op, sign) in (("max", 1), ("min", -1))]
        extremes += [part for part in parts(*ratio.values()) if part.op in ("min", "max")]
        if extremes:
            return self._by_cases(u, v, extremes[0])
        below = {base: tidy(-ratio[base]) for base, sign in signs.items() if sign == BELOW}
        for base, sign in signs.items():  # a factor that may come near 0 counts as its reciprocal below
            if sign == ABOVE and self.far.shows(fact(base, ">")) and self.far.shows(fact(base, "<=", 1)):
                below[1 / base] = ratio[base]
        # A sum above loses nothing when it is taken apart, so no other atom need be tried beside it.
        sums = [base for base, sign in signs.items() if sign == ABOVE and summands(base)[1:]]
        for base in sums[:1] or sorted(filter(signs.get, signs), key=lambda base: -signs[base]):
            side = signs[base]
            e = ratio[base] if side == ABOVE else below[base]
            for factor in self._above(base, e, below) if side == ABOVE else self._below(base, e):
                with suppress(*FAILURES):
                    step = self.with_factor(u if side == ABOVE else v, factor)
                    if side == ABOVE and (rest := self.dominated(step.shape, v)):
                        return composed(step, rest)
                    if side == BELOW and (rest := self.dominated(u, step.shape)):
                        return composed(rest, turned(step))
        raise NoProof

    def _by_cases(self, u: Term, v: Term, extreme: Term) -> Estimate:
        def case(value: Term) -> Estimate:
            f, g = (transformed(x, lambda part: value if part is extreme else None) for x in (u, v))
            self.define(f + g)
            return self.compared(f, g)

        return estimates.in_both_cases(u, v, extreme, {value: case(value) for value in extreme.args})

    def _above(self, base: Term, e: Term, below: Powers) -> Iterator[Estimate]:
        """Estimates of baseᵉ that the atoms `below` the line may make up for."""
        is_sum = len(summands(base)) > 1
        alike = (other for other in below if is_sum or other.op == base.op == "log")
        ways = [partial(self._like, base, other) for other in alike]
        if is_sum:
            ways.append(partial(self._by_greatest, base))
        elif base.op == "min":
            ways += [*(partial(self.picked, base, x) for x in base.args), partial(self._by_mean, base)]
        elif base.op == "log":
            gaps = dict.fromkeys(gap for other, gap in below.items() if other.names & base.names)
            ways += [partial(self._by_root, base, tidy(gap / (2 * e))) for gap in gaps]
        ways += [partial(self._by_end, base, end) for end in self._ends(base, ABOVE)]
        if not is_sum and base.op not in ("name", "min"):
            ways.append(partial(self.opened, base, ABOVE))
        for way in ways:
            with suppress(*FAILURES):
                yield self.power(base**e, way(), 1)

    def _below(self, base: Term, e: Term) -> Iterator[Estimate]:
        """Estimates of baseᵉ, or of a share of it: (a + b)² ≥ a·(a + b), and a + b ≥ √(a·(a + b))."""
        lesser = dict.fromkeys(self._ends(base, BELOW))
        for k, x in enumerate(base.args if base.op in ("+", "max") else ()):
            rest = by_terms([build("+", *base.args[:k], *base.args[k + 1 :])])
            is_sum = base.op == "+"
            if not is_sum or all(self.far.shows(fact(arg, ">=")) for arg in base.args):
                lesser[x] = rest if is_sum else by_lemma("extremes", 1, a=base.args[0], b=base.args[1])
        shares = [e, *(k for k in (ONE, HALF) if base.op == "+" and self.far.holds(fact(e, ">", k)))]
        for share in shares:
            for x, proof in lesser.items():
                with suppress(*FAILURES):
                    yield self.power(base**share, via(base, proof, self.bound(x, BELOW)), 1)

    def _ends(self, base: Term, side: int) -> list[Term]:
        ends = [*self.ends(base, 0), *self.ends(base, side)] if base is not self.far.n else []
        return [end for end in ends if end.names]

    def _by_end(self, base: Term, end: Term) -> Estimate:
        return via(base, None, self.bound(end, ABOVE))

    def _like(self, base: Term, other: Term) -> Estimate:
        """A sum by any atom, or a logarithm by another."""
        if base.op == "+" and (found := self.dominated(base, other)):
            return found
        for k in _DEGREES if base.op == "log" else ():
            with suppress(NoProof):
                x, y = base.args[0], other.args[0]
                return self.logarithm(base, self.compared(x, y**k), {y: constant(k)})
        raise NoProof

    def _by_greatest(self, base: Term) -> Estimate:
        """a + b ≤ 2·max(a, b)."""
        a, b = base.args[0], build("+", *base.args[1:])
        self.atoms.add(greatest := build("max", a, b))
        proof = by_lemma("extremes", 1, by_terms([greatest - a], [greatest - b]), a=a, b=b)
        return via(base, proof, self.bound(2 * greatest, ABOVE))

    def _by_root(self, base: Term, epsilon: Term) -> Estimate:
        """log x ≤ x^ε/ε for ε > 0."""
        self.define(epsilon)
        self.far.require(fact(epsilon, ">"))
        root = raised(base.args[0], epsilon)
        tangent = by_terms([1 / epsilon, root - 1 - build("log", root)], [1 / epsilon])
        return via(base, by_lemma("tangents", 1, tangent, x=root), self.bound(root / epsilon, ABOVE))

    def _by_mean(self, base: Term) -> Estimate:
        """min(xᵃ, xᵇ) ≤ (xᵃ)ʷ·(xᵇ)¹⁻ʷ, which has the harmonic mean of a and b for w = b/(a + b)."""
        first, second = map(powers, base.args)
        x = next((x for x in first if first[x] is not second.get(x, first[x])), None)
        if x is None:
            raise NoProof
        weights = [tidy(own[x] / (first[x] + second[x])) for own in (second, first)]
        factors = []
        for arg, weight in zip(base.args, weights, strict=True):
            self.define(weight)
            self.far.require(fact(weight, ">"))
            factors.append(self.power(base**weight, self.picked(base, arg), 1))
        return via(base, None, estimates.multiplied(factors[0].term * factors[1].term, factors))
