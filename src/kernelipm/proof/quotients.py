"""What the searches need of the checker's polynomials, beside their arithmetic."""

import math
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly_ctx, fmpz_mpoly

from kernelipm.verify import RING, Quotient, degrees_of, rational

Poly = fmpz_mpoly
NOUGHT, UNIT = rational(0), rational(1)

_RATIONALS = fmpq_mpoly_ctx.get(RING.names(), "lex")
_FACTORED_DEGREE, _FACTORED_TERMS = 80, 3000
_MAX_ELIMINATED_ROOT = 4  # of a variable; a higher one would raise all degrees too much


def generator(index: int) -> Quotient:
    return Quotient(RING.gen(index))


def generators_of(f: Quotient | Poly) -> list[int]:
    return list(degrees_of(f))


def sole_generator(f: Quotient) -> int | None:
    """The index of the generator that f is, if it is one."""
    found = generators_of(f)
    return found[0] if len(found) == 1 and (f - generator(found[0])).num.is_zero() else None


def dense_size(f: Quotient) -> int:
    """The number of coefficients, if none is left out."""
    return math.prod(degree + 1 for degree in degrees_of(f).values())


def coefficients(poly: Poly, index: int) -> list[Poly]:
    """In powers of one generator, from the constant term up."""
    found = []
    while not poly.is_zero():
        found.append(poly.subs({index: 0}))
        poly = (poly - found[-1]) / RING.gen(index)
    return found


def replaced(f: Quotient, index: int, value: Quotient) -> Quotient:
    """With a value for one generator."""

    def by_horner(poly: Poly) -> Quotient:
        total = NOUGHT
        for coefficient in reversed(coefficients(poly, index)):
            total = total * value + Quotient(coefficient)
        return total

    return by_horner(f.num) * by_horner(f.den) ** -1 if index in degrees_of(f) else f


def partial_derivative(f: Quotient, index: int) -> Quotient:
    return Quotient(f.num.derivative(index) * f.den - f.num * f.den.derivative(index), f.den**2)


def at_zero(f: Quotient, indices: Iterable[int]) -> Quotient | None:
    zeros: dict[str | int, int] = dict.fromkeys(indices, 0)
    den = f.den.subs(zeros)
    return None if den.is_zero() else Quotient(f.num.subs(zeros), den)


def factored(f: Quotient) -> tuple[fmpq, list[tuple[Poly, int]]]:
    """A constant, and factors with their exponents. Of a large polynomial, only monomials are split off."""
    constant, found = fmpq(1), []
    for poly, side in ((f.num, 1), (f.den, -1)):
        if poly.total_degree() > _FACTORED_DEGREE or len(poly) > _FACTORED_TERMS:
            monomial = poly.term_content()
            found.append((poly / monomial, side))
            poly = monomial
        content, factors = _irreducible(poly)
        constant *= content**side
        found += [(factor, side * int(k)) for factor, k in factors]
    return constant, found


def _irreducible(poly: Poly) -> tuple[fmpq, list[tuple[Poly, int]]]:
    try:
        content, factors = poly.factor()
        return fmpq(content), factors
    except OverflowError:  # python-flint sorts integer factors by their coefficients, as machine words
        scale, rationals = _RATIONALS.from_dict(poly.to_dict()).factor()
        return scale, [(RING.from_dict({m: c.p for m, c in factor.terms()}), k) for factor, k in rationals]


def with_roots_reduced(
    f: Quotient, relations: Sequence[tuple[Quotient, Quotient]], variables: int = 0
) -> Quotient:
    """Each relation is the power of a root, and its value. Such powers are put back.

    But a generator that has a root in f gives way to the power of that. The first generators are `variables`.
    """
    for power, value in reversed(relations):
        (root,) = generators_of(power)
        if degrees_of(f).get(root, 0) >= power.num.total_degree():
            f = _lowered(f.num, power, value) * _lowered(f.den, power, value) ** -1
    needed = set(generators_of(f))
    for power, value in reversed(relations):
        if generators_of(power)[0] in needed:
            needed.update(generators_of(value))
    for power, value in relations:
        base = sole_generator(value) if generators_of(power)[0] in needed else None
        if base is not None and (base >= variables or power.num.total_degree() <= _MAX_ELIMINATED_ROOT):
            f = replaced(f, base, power)
    return f


def _lowered(poly: Poly, power: Quotient, value: Quotient) -> Quotient:
    high, low = divmod(poly, power.num)
    return Quotient(low) if high == 0 else _lowered(high, power, value) * value + Quotient(low)
