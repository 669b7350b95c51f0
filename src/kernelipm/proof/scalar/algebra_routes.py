"""Routes that write a margin as a sum or a product of simpler ones."""

from collections.abc import Callable, Iterator
from functools import cached_property

from kernelipm.proof.formulas import has, size_of
from kernelipm.proof.quotients import NOUGHT, UNIT, Poly, coefficients, factored, generator, generators_of
from kernelipm.proof.scalar.goal import Goal
from kernelipm.proof.scalar.letters import Letters, is_exponential
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn, terms
from kernelipm.proof.steps import rises
from kernelipm.verify import (
    Quotient,
    Term,
    build,
    fact,
    substitute,
    variable,
)

_MAX_GROUPS = 12
_REMOVABLE = ("log", "atan", "psi", "integral")  # one derivative leaves something simpler


class AlgebraRoutes(Goal):
    """f = top/bottom in letters, with bottom > 0."""

    @cached_property
    def _letters(self) -> Letters:
        return Letters(self._f, self._names[0], self._budget)

    @cached_property
    def _fraction(self) -> tuple[Poly, Term]:
        """top, and 1/bottom."""
        f = self._letters.quotient
        over, side = self._signed(self._letters.term(Quotient(f.den) ** -1))
        return f.num * side, over

    def _groups(self, weights: list[int]) -> list[tuple[Poly, Quotient]]:
        """top as Σ coefficient·monomial, for monomials in these letters."""
        groups = [(self._fraction[0], UNIT)]
        for index in weights:
            powers = (
                (c, m * generator(index) ** k)
                for poly, m in groups
                for k, c in enumerate(coefficients(poly, index))
            )
            groups = [(c, monomial) for c, monomial in powers if not c.is_zero()]
        return groups

    def _letters_that(self, test: Callable[[Term], object]) -> list[int]:
        return [index for index in generators_of(self._fraction[0]) if test(self._letters.meanings[index])]

    def by_weights(self) -> Iterator[Sketch]:
        """top is a sum of exponentials and of functions of the parameters, with coefficients that are ≥ 0."""
        main, letters = self._names[0], self._letters
        weights = self._letters_that(
            lambda x: is_exponential(x) or (x.names and x.args and main not in x.names)
        )
        products = []
        for coefficient, monomial in self._groups(weights) if weights else ():
            weight, side = self._signed(letters.term(monomial))
            products.append([letters.term(Quotient(coefficient * side)), weight * self._fraction[1]])
        if 1 < len(products) <= _MAX_GROUPS:
            yield terms(
                *sorted(products, key=lambda x: (not self._seems(x[0], self._relation), size_of(x[0])))
            )

    def in_pieces(self) -> Sketch | None:
        """f by the powers of its exponentials, as shorter pieces factor better.

        If one seems to have no sign, they are split by the powers of the variable too, and those without a
        sign are joined with the steepest piece that makes up for them.
        """
        letters, main = self._letters, variable(self._names[0])
        steep = self._letters_that(lambda x: is_exponential(x) and main.name in x.names)
        if not steep:
            return None
        over = letters.quotient * Quotient(self._fraction[0]) ** -1
        for weights in (steep, steep + self._letters_that(lambda x: x is main)):
            pieces = [Quotient(c) * monomial * over for c, monomial in self._groups(weights)]
            if not 1 < len(pieces) <= _MAX_GROUPS:
                return None
            signed = [x for x in pieces if self._seems(letters.term(x), ">=")]
            if len(signed) == len(pieces):
                break
        else:
            rest = letters.quotient - sum(signed, NOUGHT)
            signed.sort(key=lambda x: (-sum(x.num.degrees()[index] for index in steep), len(x.num)))
            partners = (k for k, x in enumerate(signed) if self._seems(letters.term(x + rest), ">="))
            if (partner := next(partners, None)) is None or len(signed) == 1:
                return None
            signed[partner] += rest
        summands = sorted(
            map(letters.term, signed), key=lambda x: (not self._seems(x, self._relation), size_of(x))
        )
        return terms(*([x] for x in summands))

    def by_barrier_term(self) -> Iterator[Sketch]:
        """top = a + c·w, for exponentials w that rise from 1 at an end. So it is (a + c) + c·(w − 1)."""
        letters, name, own = self._letters, self._names[0], self._domain.ranges[self._names[0]]
        groups = self._groups(self._letters_that(is_exponential))
        for (a, unit), (c, steep) in (groups, groups[::-1]) if len(groups) == 2 else ():
            w, scale = letters.term(steep * unit**-1), letters.term(unit) * self._fraction[1]
            for side, end in (("lo", own.lo), ("hi", own.hi)):
                if (
                    end
                    and name in w.names
                    and self._guide.vanishes(substitute(w, {name: end}) - 1, self._domain)
                ):
                    rising = Sketch(rises(name, side))
                    at_end, slope = letters.term(Quotient(a + c)), letters.term(Quotient(c))
                    yield in_turn(
                        [have(fact(w - 1, ">="), rising)], terms([at_end, scale], [slope, w - 1, scale])
                    )

    def by_factors(self) -> Iterator[Sketch]:
        """A factor may rise from an end at which f is 0/0; or over the coefficient of a logarithm in it."""
        letters = self._letters
        factors = [poly for poly, k in factored(letters.quotient)[1] if k == 1]
        for poly in sorted(factors, key=len)[-1:]:
            removable = [
                i for i in letters.depending_on(self._names[0], poly) if letters.meanings[i].op in _REMOVABLE
            ]
            for divisor in [*(coefficients(poly, index)[-1] for index in removable[-1:]), poly**0]:
                others = letters.quotient * Quotient(divisor, poly)
                if letters.depending_on(self._names[0], others):
                    cofactor, side = self._signed(letters.term(others))
                    yield terms([letters.term(poly * side) / letters.term(Quotient(divisor)), cofactor])

    def by_logarithms(self) -> Iterator[Sketch]:
        """Of both sides, if each has one exponential; or back, for the logarithm of an exponential."""
        letters, over = self._letters, self._fraction[1]
        groups = self._groups(self._letters_that(is_exponential))
        if len(groups) == 2:  # f = (a − b)·over = (exp(log a − log b) − 1)·b·over
            (a, first), (b, second) = sorted(
                groups, key=lambda x: -self._guide.sign(letters.term(x[0]), self._domain)
            )
            gap = build("log", letters.term(Quotient(a, -b))) + _logarithm(letters.term(first * second**-1))
            lesser = letters.term(Quotient(-b) * second)
            yield in_turn([have(fact(gap, self._relation))], terms([build("exp", gap) - 1, lesser * over]))
        for index in self._letters_that(lambda x: x.op == "log" and has(x, "exp")):
            rest, *slopes = coefficients(self._fraction[0], index)
            if len(slopes) == 1 and not rest.is_zero():  # c·log g + rest = c·log(g·exp(rest/c))
                c, side = self._signed(letters.term(slopes[0]))
                image = (
                    letters.meanings[index].args[0] * build("exp", letters.term(Quotient(rest, slopes[0])))
                ) ** side
                yield in_turn([have(fact(image, self._relation, 1))], terms([build("log", image), c * over]))

    def by_conjugate(self) -> Iterator[Sketch]:
        """top = a + b·r for a root r. Where one summand is negative, it is (b²r² − a²)/(b·r − a)."""
        letters, over = self._letters, self._fraction[1]
        for index in self._letters_that(lambda x: x.op == "sqrt" and x.names and has(x, "+"))[-2:]:
            a, b = coefficients(self._fraction[0], index)
            first, second = letters.term(Quotient(b) * generator(index)), letters.term(Quotient(a))
            difference = letters.read(first**2 - second**2)
            if self._guide.sign(first, self._domain) <= 0:
                first, second, difference = second, first, -difference
            conjugate = terms([letters.term(difference), over / (first - second)])
            if self._guide.sign(second, self._domain) < 0:
                yield conjugate
            elif not a.is_zero():
                plain = terms([first, over], [second, over])
                yield Sketch({"rule": "cases", "fact": fact(second, ">=")}, [None, plain, conjugate])


def _logarithm(product: Term) -> Term:
    """Of a product of powers of exponentials."""
    if product.op == "exp":
        return product.args[0]
    if product.op == "^":
        base, exponent = product.args
        return exponent * (_logarithm(base) if exponent.integer else build("log", base))
    return build("+", *map(_logarithm, product.args)) if product.op == "*" else build("log", product)
