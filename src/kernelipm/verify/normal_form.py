"""Terms that are defined, as quotients of polynomials in generators: equal forms have equal values.

Each generator stands for a real number at the point in hand: a variable, a function's value, a root, a
logarithm or an exponential. The laws of powers hold because each base is split into irreducible factors b,
and all powers of |b| are written with one root of it.
"""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import fmpq, fmpz, fmpz_mpoly

from kernelipm.verify import monotone
from kernelipm.verify.calculus import unfolded
from kernelipm.verify.intervals import NONNEGATIVE, REALS, Interval, hull, point
from kernelipm.verify.known import Known, function_on
from kernelipm.verify.limits import insist
from kernelipm.verify.polynomials import (
    RING,
    ZERO,
    Quotient,
    combination,
    degrees_of,
    product,
    rational,
    reduced,
    values,
)
from kernelipm.verify.terms import BODIES, Term

_MAX_DENSE = 3000  # Bernstein coefficients
_MAX_FACTORED, _MAX_DEGREE = 200, 60  # terms and degree of a polynomial that is still factored
_MAX_ROOT = 120


@dataclass(eq=False)
class _Base:
    """A number B ≥ 0, as root^degree. `log` is log B, and is asked for only where B > 0."""

    root: Quotient
    degree: int = 1
    log: Quotient | None = None


class NormalForm:
    def __init__(self, known: Known) -> None:
        self._known = known
        self._values: dict[Term, Quotient] = {}
        self._bounds: list[Interval] = []  # of each generator
        self._atoms: dict[tuple[Any, ...], list[tuple[list[Quotient], Quotient]]] = {}
        self._relations: list[tuple[Quotient, Quotient]] = []  # a power of a generator, and its value
        self._bases: list[_Base] = []
        self._sizes: dict[str, tuple[_Base, fmpq]] = {}  # for a factor b, the B and k with |b| = Bᵏ
        self._nonnegative: list[Quotient] = []  # bases of roots

    def equal(self, f: Quotient, g: Quotient) -> bool:
        return reduced((f - g).num, self._relations).is_zero()

    def range(self, f: Quotient) -> Interval:
        num, den = map(self._polynomial_range, (f.num, f.den))
        return num.times(den.power(-1))

    def _polynomial_range(self, poly: fmpz_mpoly) -> Interval:
        found = point(fmpq(0))
        for powers, coefficient in poly.terms():
            factors = (self._bounds[index].power(int(k)) for index, k in enumerate(powers) if k)
            found = found.plus(reduce(Interval.times, factors, point(fmpq(coefficient))))
        f = Quotient(poly)
        if (
            len(poly) == 1
            or found.meets("!=")
            or math.prod(d + 1 for d in degrees_of(f).values()) > _MAX_DENSE
        ):
            return found
        return found.meet(values(f, self._bounds.__getitem__))

    def value(self, term: Term) -> Quotient:
        if term not in self._values:
            self._values[term] = f = self._simplified(self._value(unfolded(term)))
            self._narrow(f, term)
        return self._values[term]

    def _simplified(self, f: Quotient) -> Quotient:
        """The relations here have no denominators, so reducing by them keeps a value."""
        if not self._relations:
            return f
        return Quotient(reduced(f.num, self._relations), reduced(f.den, self._relations))

    def _narrow(self, f: Quotient, term: Term) -> None:
        """If the term is a multiple of a generator, what is known of the one holds of the other."""
        if len(f.num) == 1 and f.num.total_degree() == 1 and f.den.is_constant():
            (index,) = degrees_of(f)
            factor = fmpq(f.den.coeffs()[0], f.num.coeffs()[0])
            self._bounds[index] = self._bounds[index].meet(self._known.enclosure(term).times(point(factor)))

    def _value(self, term: Term) -> Quotient:
        if term.number is not None:
            return rational(term.number)
        if term.op == "provided":
            return self.value(term.args[0])
        args = [self.value(arg) for arg in term.args[BODIES.get(term.op, 0) :]]
        if term.op == "+":
            return sum(args, ZERO)
        if term.op == "*":
            return product(args)
        if term.op == "exp":
            return self._exp(args[0])
        if term.op == "log":
            return self._log(args[0])
        if term.op == "^" and (exponent := args[1].constant) is not None:
            return self._power(args[0], exponent)
        if term.op == "^" and self._known.enclosure(term.args[0]).has_sign(1):
            return self._exp(args[1] * self._log(args[0]))
        if term.op == "integral" and self.equal(*args):
            return ZERO
        return self._atom(term, args)

    def _generator(self, bounds: Interval) -> Quotient:
        insist(len(self._bounds) < RING.nvars(), "a formula has too many different parts")
        self._bounds.append(bounds)
        return Quotient(RING.gen(len(self._bounds) - 1))

    def _atom(self, term: Term, args: list[Quotient]) -> Quotient:
        """One generator for a function at equal arguments."""
        key = (term.op, term.name, term.bound, term.order, term.kernel, term.args[: BODIES.get(term.op, 0)])
        alike = self._atoms.setdefault((*key, len(args)), [])
        for other_args, atom in alike:
            if all(map(self.equal, args, other_args)):
                return atom
        alike.append((args, self._generator(REALS)))
        return alike[-1][1]

    def _power(self, base: Quotient, exponent: fmpq) -> Quotient:
        """A power that is not whole has a base ≥ 0, and is the product of its factors' powers."""
        if exponent.q == 1:
            return base ** int(exponent.p)
        if base.num.is_zero():
            return ZERO
        self._nonnegative.append(base)
        return product(self._raised(size, k * exponent) for size, k in self._factors(base))

    def _log(self, f: Quotient) -> Quotient:
        """f > 0, so none of its factors is 0, and log f = Σ k·log |b|."""
        self._nonnegative.append(f)
        total = ZERO
        for size, k in self._factors(f):
            if size.log is None:
                bounds = function_on("log", self.range(size.root)).times(point(fmpq(size.degree)))
                size.log = self._generator(bounds)
            total += rational(k) * size.log
        return total

    def _exp(self, z: Quotient) -> Quotient:
        """exp Σ c·log B = Π Bᶜ. An exponent that is no such sum gives a new base."""
        logged = [(base, base.log) for base in self._bases if base.log is not None]
        weights = combination(z, [log for _, log in logged])
        if weights is not None and all(max(abs(c.p), c.q) <= _MAX_ROOT for c in weights):
            return product(self._raised(base, c) for (base, _), c in zip(logged, weights, strict=True) if c)
        generator = self._generator(function_on("exp", self.range(z)))
        self._bases.append(_Base(generator, log=z))
        self._sizes[str(generator.num)] = self._bases[-1], fmpq(1)
        return generator

    def _raised(self, base: _Base, exponent: fmpq) -> Quotient:
        finer = int((exponent * base.degree).q)
        if finer > 1:
            insist(finer <= 10**4, "a root is of too high a degree")
            old = self.range(base.root).meet(NONNEGATIVE)
            pieces = [] if old.has_sign(1) else [point(fmpq(0))]
            pieces += [] if old.is_zero else [monotone.root(finer).on(old, 64)]
            root = self._generator(hull(pieces))
            self._relations.append((root**finer, base.root))
            base.root, base.degree = root, base.degree * finer
            self._sizes[str(root.num)] = base, fmpq(1, base.degree)
        return base.root ** int((exponent * base.degree).p)

    def _factors(self, f: Quotient) -> list[tuple[_Base, fmpq]]:
        """Pairs B, k with |f| = Π Bᵏ. A negative k comes only from the denominator, which is not 0."""
        insist(not f.num.is_zero(), "a logarithm is taken of 0")
        found = []
        for poly, side in ((f.num, 1), (f.den, -1)):
            for factor, k in _factored(poly):
                if str(factor) not in self._sizes:
                    self._bases.append(_Base(self._size(factor)))
                    self._sizes[str(factor)] = self._bases[-1], fmpq(1)
                base, share = self._sizes[str(factor)]
                found.append((base, share * k * side))
        return found

    def _size(self, factor: fmpz_mpoly) -> Quotient:
        """|b|, which is a new generator unless the sign of b is evident."""
        b = Quotient(factor)
        for side in (1, -1):
            if self._has_sign(b, side):
                return b * rational(side)
        size = self._generator(NONNEGATIVE)
        self._relations.append((size**2, b**2))
        return size

    def _has_sign(self, b: Quotient, side: int) -> bool:
        """Whether side·b ≥ 0: by its range, or since f = b·r for some f ≥ 0 and some r with a strict sign."""
        if self.range(b).has_sign(side, strict=False):
            return True
        signed = [(f, 1) for f in self._nonnegative]
        for term, f in self._values.items():
            signed += [(f, own) for own in (1, -1) if self._known.enclosure(term).has_sign(own, strict=False)]
        for f, own in signed:
            cofactor, rest = divmod(f.num, b.num)
            if rest == 0 and cofactor != 0 and self.range(Quotient(cofactor, f.den)).has_sign(side * own):
                return True
        return False


def _factored(poly: fmpz_mpoly) -> list[tuple[fmpz_mpoly, int]]:
    """Factors and their multiplicities, whose product is the polynomial up to its sign."""
    if len(poly) > _MAX_FACTORED or (len(poly) > 1 and poly.total_degree() > _MAX_DEGREE):
        return [(poly, 1)]
    try:
        content, factors = poly.factor()
    except OverflowError:  # python-flint sorts the factors by their coefficients, as machine words
        return [(poly, 1)]
    content = abs(fmpz(content))
    primes = content.factor() if content.bit_length() <= 64 else [(content, 1)]
    return [*((RING.constant(p), int(k)) for p, k in primes), *((b, int(k)) for b, k in factors)]
