"""Simple relations between letters, and the multiples of them that leave a polynomial plainly positive."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from kernelipm.proof.boxes.bernstein import Bernstein, ends_of
from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.formulas import factors_of
from kernelipm.proof.quotients import NOUGHT, Poly
from kernelipm.proof.scalar.bounds import bounding, likely_range
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.letters import Letters, is_exponential, rival_powers
from kernelipm.proof.scalar.sketches import Sketch, in_turn, lemma, terms
from kernelipm.proof.scalar.standard import standard_bounds
from kernelipm.verify import (
    RING,
    ZERO,
    Domain,
    Fact,
    Interval,
    Quotient,
    Term,
    build,
    degrees_of,
    fact,
    rational,
    transformed,
    variable,
)

_MAX_COLUMNS, _MAX_ROWS, _MAX_MULTIPLES = 600, 6000, 10
_ROUNDS = 3  # of new multiples; that reaches the cube of a relation


class Relation(NamedTuple):
    """The fact seems true. `proof` is there if one is known."""

    fact: Fact
    proof: Sketch | None = None


def relations_among(
    letters: Letters, functions: Sequence[int], main: str, domain: Domain, guide: Guide
) -> Iterator[Relation]:
    """Bounds between variables, tangents of exp and log, bounds on a function times or over x, squares."""
    for each in domain.hypotheses:
        if each.is_inequality and each.left.number is None and each.right.number is None:
            yield Relation(each)
    for pair in rival_powers([letters.meanings[index] for index in functions]):
        for greater, lesser in (pair, pair[::-1]):
            if guide.seems(fact(greater, ">=", lesser), domain):
                step = {"rule": "monotone", "sign": guide.sign(greater.args[0] - 1, domain)}
                yield Relation(fact(greater, ">=", lesser), Sketch(step))
    for index in functions:
        meaning, x = letters.meanings[index], variable(main)
        if is_exponential(meaning):
            yield from (_tangent(meaning, side, domain, guide) for side in (1, -1))
        if meaning.op == "log":
            y = meaning.args[0]
            yield Relation(fact(meaning, "<=", y - 1), lemma("tangents", 1, x=y))
            yield Relation(fact(meaning, ">=", 1 - 1 / y), _by_tangent_of_log(1 / y))
        elif standard := list(standard_bounds(meaning, domain, guide)):
            yield from (Relation(*each) for each in standard)
        elif meaning.op not in ("exp", "*", "+"):
            for k in (1, -1):
                yield from _with_variable(meaning, x, k, domain, guide)
        if meaning.op in ("tan", "cot", "log"):
            yield Relation(fact((meaning - 1) ** 2, ">="))


def _with_variable(function: Term, x: Term, k: int, domain: Domain, guide: Guide) -> Iterator[Relation]:
    """Bounds on xᵏ times the function. If that is a power of x, the two are one power."""
    both = x**k * function
    joined = x ** (function.args[1] + k) if function.op == "^" and function.args[0] is x else None
    for bound in bounding(both, likely_range(both, domain, guide)):
        if ZERO not in (bound.left, bound.right):
            proof = terms([transformed(bound.margin, {both: joined}.get)]) if joined else None
            yield Relation(bound._replace(relation=">="), proof)


def _by_tangent_of_log(y: Term) -> Sketch:
    return in_turn([lemma("tangents", 1, x=y), terms([(y - 1) - build("log", y)])])


def _tangent(exponential: Term, side: int, domain: Domain, guide: Guide) -> Relation:
    """G^side = exp z ≥ 1 + z. A power gives z the summand y·log b, with y > 0, and −log b ≤ 1/b − 1."""
    exponents, bases = [], dict[Term, Term]()
    for factor in factors_of(exponential):
        if factor.op == "exp":
            exponents.append(side * factor.args[0])
        else:
            base, y = factor.args
            sign = guide.sign(y, domain) or 1
            y, inverse = y if sign > 0 else -y, base ** (-sign * side)
            bases[y] = bases[y] * inverse if y in bases else inverse
    z = build("+", *exponents, *(-y * build("log", b) for y, b in bases.items()))
    least = build("+", *exponents, *(y * (1 - b) for y, b in bases.items()))
    tangents = [lemma("tangents", 0, x=z), *(lemma("tangents", 1, x=b) for b in bases.values())]
    gaps = [[build("exp", z) - (1 + z)], *([y, (b - 1) - build("log", b)] for y, b in bases.items())]
    return Relation(fact(exponential**side, ">=", 1 + least), in_turn([*tangents, terms(*gaps)]))


class Multiples:
    """Finds cⱼ ≥ 0 such that poly − Σ cⱼ·gⱼ has no negative Bernstein coefficient, by a linear program.

    The gⱼ are polynomials that are ≥ 0. Each cⱼ is a sum of monomials that carry one term of gⱼ onto a term
    of the polynomial, or onto one that another such multiple brings in. In them q − 1 may stand for a q ≥ 1.
    """

    def __init__(
        self, poly: Poly, box: Mapping[int, Interval], parameters: Sequence[int], budget: WorkBudget
    ) -> None:
        self._poly, self._box, self._budget = poly, box, budget
        starts = {index: box[index].lo for index in parameters if box[index].lo}
        self._shifts = {index: RING.gen(index) * lo.q - lo.p for index, lo in starts.items()}
        own = degrees_of(poly)
        self._degrees = {index: own.get(index, 1) for index in box}

    def allow(self, index: int, degree: int) -> None:
        """The multiples may reach that degree in a letter, though the polynomial does not."""
        self._degrees[index] = max(self._degrees[index], degree)

    def find(self, given: Sequence[Poly]) -> list[Quotient] | None:
        columns: dict[tuple[int, str], Poly] = {}
        targets = {str(term): term for term in self._terms(self._poly)}
        for _ in range(_ROUNDS):
            new = {key: c for key, c in self._cofactors(given, list(targets.values())) if key not in columns}
            if not new or len(columns) + len(new) > _MAX_COLUMNS:
                return None
            columns |= new
            products = [c * given[j] for (j, _), c in columns.items()]
            for weights in self._solutions(products):
                found = [NOUGHT] * len(given)
                for ((j, _), c), weight in zip(columns.items(), weights, strict=True):
                    found[j] += Quotient(c) * rational(weight) if weight else NOUGHT
                rest = Quotient(self._poly) - sum(
                    (c * Quotient(g) for c, g in zip(found, given, strict=True)), NOUGHT
                )
                if (
                    Bernstein(rest.num * rest.den, self._budget).sign(self._box.__getitem__, strict=False)
                    == 1
                ):
                    return found
            targets = {str(term): term for each in products for term in self._terms(-each)}
        return None

    @staticmethod
    def _terms(poly: Poly) -> list[Poly]:
        """Its monomials, each with the sign of its coefficient."""
        return [RING.from_dict({monomial: 1 if c > 0 else -1}) for monomial, c in poly.terms()]

    def _cofactors(
        self, given: Sequence[Poly], targets: Sequence[Poly]
    ) -> Iterator[tuple[tuple[int, str], Poly]]:
        for j, g in enumerate(given):
            room = [self._degrees.get(index, 0) - degree for index, degree in enumerate(g.degrees())]
            self._budget.spend(len(g) * len(targets) // 2)
            for own in self._terms(g):
                for target in targets:
                    cofactor, rest = divmod(target, own)
                    fits = rest == 0 and all(map(operator.le, cofactor.degrees(), room))
                    if fits and self._is_nonnegative(cofactor):
                        shifted = (
                            cofactor / RING.gen(y) * by
                            for y, by in self._shifts.items()
                            if cofactor.degrees()[y]
                        )
                        yield from (((j, str(c)), c) for c in (cofactor, *shifted))

    def _is_nonnegative(self, monomial: Poly) -> bool:
        odd = [self._box[index] for index, k in degrees_of(monomial).items() if k % 2]
        signs = (int(x.has_sign(1, strict=False)) or -int(x.has_sign(-1, strict=False)) for x in odd)
        return math.prod(signs) * monomial.leading_coefficient() > 0

    def _bernstein(self, poly: Poly) -> dict[tuple[int, ...], int]:
        """Its coefficients, in the common degrees and up to a common factor."""
        found = Bernstein(poly, self._budget, self._degrees).on(
            [ends_of(self._box[i]) for i in self._degrees]
        )
        self._budget.spend(10 + len(found) // 2)
        return {tuple(map(int, monomial)): int(c) for monomial, c in found.terms()}

    def _solutions(self, products: Sequence[Poly]) -> Iterator[list[fmpq]]:
        """The least weights in floating point, and then as ever longer fractions."""
        from scipy.optimize import linprog
        from scipy.sparse import coo_array

        columns = [self._bernstein(each) for each in (self._poly, *products)]
        scales: dict[tuple[int, ...], int] = {}
        for column in columns:
            scales |= {row: max(abs(c), scales.get(row, 0)) for row, c in column.items()}
        if len(scales) > _MAX_ROWS:
            return
        rows = {row: position for position, row in enumerate(scales)}
        entries = [(c / scales[row], rows[row], k) for k, x in enumerate(columns[1:]) for row, c in x.items()]
        self._budget.spend(500 + len(entries) // 4)
        if not entries:  # every product vanishes on this box
            return
        data, *places = zip(*entries, strict=True)
        matrix = coo_array((data, places), shape=(len(rows), len(products)))
        limits = [columns[0].get(row, 0) / scale for row, scale in scales.items()]
        result = linprog([len(each) for each in products], A_ub=matrix, b_ub=limits, method="highs-ds")
        if result.status == 0 and sum(result.x > 1e-9) <= _MAX_MULTIPLES:
            for denominator in (1, 2, 10, 100):
                yield [fmpq(math.ceil(x * denominator - 1e-7), denominator) for x in result.x]
            yield [fmpq(*Fraction(x).limit_denominator(10**5).as_integer_ratio()) for x in result.x]
