"""Quotients of integer polynomials, and their range on a box by Bernstein's coefficients."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpz, fmpz_mpoly, fmpz_mpoly_ctx

from kernelipm.verify.intervals import REALS, Interval
from kernelipm.verify.limits import METER

RING = fmpz_mpoly_ctx.get(("a", 40), "lex")
Coefficients = Mapping[tuple[int, ...], Any]

_UNIT = RING.constant(1)


def height(poly: fmpz_mpoly) -> int:
    """The bits that one term may take."""
    return 400 + max(map(fmpz.bit_length, poly.coeffs()), default=0)


def _times(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    degree, bits = a.total_degree() + b.total_degree(), height(a) + height(b)
    METER.allow((len(a) * len(b) // 4 + 1000) * bits + 10**5 * degree)
    return a * b


def _allow_gcd(a: fmpz_mpoly, b: fmpz_mpoly) -> None:
    """A cofactor may be dense in the generators that the two share."""
    first, second = degrees_of(a), degrees_of(b)
    sizes = {index: max(first.get(index, 0), second.get(index, 0)) + 1 for index in first | second}
    dense = math.prod(sizes.values())
    shared = math.prod(sizes[index] for index in first if index in second) * max(len(a), len(b))
    METER.allow(min(shared, dense) * (height(a) + height(b)) // 16)


class Quotient:
    """In lowest terms. A negative power is taken only of what is nonzero, so no denominator ever vanishes."""

    def __init__(self, num: fmpz_mpoly, den: fmpz_mpoly = _UNIT) -> None:
        if len(num) > 1 and len(den) > 1:
            _allow_gcd(num, den)
        if not den.is_one() and not (common := num.gcd(den)).is_one():
            num, den = num / common, den / common
        self.num, self.den = num, den

    @property
    def constant(self) -> fmpq | None:
        if not (self.num.is_constant() and self.den.is_constant()):
            return None
        return fmpq(sum(self.num.coeffs()), self.den.coeffs()[0])

    def __neg__(self) -> "Quotient":
        return Quotient(-self.num, self.den)

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.den == other.den:
            return Quotient(self.num + other.num, self.den)
        ratio = Quotient(self.den, other.den)
        num = _times(self.num, ratio.den) + _times(other.num, ratio.num)
        return Quotient(num, _times(self.den, ratio.den))

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient(_times(self.num, other.num), _times(self.den, other.den))

    def __pow__(self, k: int) -> "Quotient":
        if k < 0:
            return Quotient(self.den, self.num) ** -k
        if k < 2:
            return self if k else ONE
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half


def rational(value: fmpq | int) -> Quotient:
    return Quotient(RING.constant(fmpq(value).p), RING.constant(fmpq(value).q))


ZERO, ONE = rational(0), rational(1)


def product(factors: Iterable[Quotient]) -> Quotient:
    return math.prod(factors, start=ONE)


def reduced(poly: fmpz_mpoly, relations: Sequence[tuple[Quotient, Quotient]]) -> fmpz_mpoly:
    """A nonzero multiple of the polynomial's value, without the powers of roots that have a simpler one.

    Each relation is a power of a generator, and its value in earlier generators.
    """
    for power, value in reversed(relations):
        quotient, rest = divmod(poly, power.num)
        while quotient != 0:
            poly = _times(quotient, value.num) + _times(rest, value.den)
            quotient, rest = divmod(poly, power.num)
    return poly


def combination(z: Quotient, basis: list[Quotient]) -> list[fmpq] | None:
    """Rational c with z = Σ c·basis, if there are any."""
    if z.num.is_zero():
        return [fmpq(0)] * len(basis)
    common = z.den
    for f in basis:
        common *= f.den / common.gcd(f.den)
    columns = [dict((f.num * (common / f.den)).terms()) for f in (*basis, z)]
    monomials = sorted(set().union(*columns))
    rows, rank = fmpq_mat([[column.get(m, 0) for column in columns] for m in monomials]).rref()
    weights = [fmpq(0)] * len(basis)
    for row in range(rank):
        pivot = next(column for column in range(len(columns)) if rows[row, column] != 0)
        if pivot == len(basis):
            return None
        weights[pivot] = rows[row, len(basis)]
    return weights


def degrees_of(f: Quotient | fmpz_mpoly) -> dict[int, int]:
    """Of the generators that it has."""
    if isinstance(f, Quotient):
        above, below = degrees_of(f.num), degrees_of(f.den)
        return {index: max(above.get(index, 0), below.get(index, 0)) for index in sorted(above | below)}
    return {} if f.is_constant() else {index: int(k) for index, k in enumerate(f.degrees()) if k}


def values(f: Quotient, enclosure: Callable[[int], Interval]) -> Interval:
    """Holds f wherever each generator lies in its enclosure and the denominator is nonzero.

    v = (p + r·y)/(q + s·y) maps 0 ≤ y ≤ ∞ onto [p/q, r/s], and f becomes Σ nₘ·yᵐ / Σ dₘ·yᵐ (Bernstein's
    coefficients, up to binomials). If every dₘ ≥ 0, then f ≥ c wherever every nₘ − c·dₘ ≥ 0.
    """
    degrees = degrees_of(f)
    box = [enclosure(index) for index in degrees]
    if any(side.lo is None and side.hi is None for side in box):
        return REALS
    num, den = _bernstein(f, degrees, box)
    if not den or min(den.values()) < 0 < max(den.values()):
        return REALS
    side = min(den.values())  # has the denominator's sign
    ratios, beyond = {m: fmpq(num.get(m, 0), d) for m, d in den.items()}, num.keys() - den.keys()
    lo = None if any(num[m] * side < 0 for m in beyond) else min(ratios.values())
    hi = None if any(num[m] * side > 0 for m in beyond) else max(ratios.values())
    # At a closed end of a generator, only the terms of degree 0, or of full degree, in its y remain.
    ends = [
        [power for power, closed in ((0, x.lo_closed), (degree, x.hi_closed)) if closed]
        for x, degree in zip(box, degrees.values(), strict=True)
    ]

    def may_attain(c: fmpq) -> bool:
        """It does not, if a nonzero term of num − c·den remains at each corner of the closed ends."""
        if c.height_bits() > 20:  # such a bound is of no use as an open one
            return True
        nonzero = itertools.chain(beyond, (m for m, ratio in ratios.items() if ratio != c))
        remaining = {tuple(itertools.compress(m, ends)) for m in nonzero}
        return not remaining.issuperset(itertools.product(*filter(None, ends)))

    return Interval(lo, hi, lo is not None and may_attain(lo), hi is not None and may_attain(hi))


def _bernstein(f: Quotient, degrees: Mapping[int, int], box: Sequence[Interval]) -> list[Coefficients]:
    """The nₘ and the dₘ. Each generator v of degree d is made homogeneous, as vᵏ·wᵈ⁻ᵏ, before y comes in."""
    # Each ring has one generator to spare, since FLINT needs at least one.
    pairs, target = (fmpz_mpoly_ctx.get(("y", k * len(box) + 1), "lex") for k in (2, 1))
    images, bits = [], height(f.num) + height(f.den)
    for (lo, hi, _, _), y, degree in zip(box, target.gens(), degrees.values(), strict=False):
        p, q = (-1, 0) if lo is None else (lo.p, lo.q)
        r, s = (1, 0) if hi is None else (hi.p, hi.q)
        images += [p + r * y, q + s * y]
        bits += 100 + degree * (1 + max(x.bit_length() for x in (p, q, r, s)))
    METER.allow(math.prod(d + 1 for d in degrees.values()) * bits * (1 + (len(f.num) + len(f.den)) // 500))

    def coefficients(poly: fmpz_mpoly) -> Coefficients:
        homogeneous = {
            (*(k for index, d in degrees.items() for k in (monomial[index], d - monomial[index])), 0): c
            for monomial, c in poly.terms()
        }
        in_y = pairs.from_dict(homogeneous).compose(*images, target.constant(1), ctx=target)
        return {tuple(map(int, monomial)): c for monomial, c in in_y.terms()}  # Python's hash faster

    return [coefficients(f.num), coefficients(f.den)]
