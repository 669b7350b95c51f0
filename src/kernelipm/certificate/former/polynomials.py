"""Quotients of integer polynomials, the monotone functions that they are built on, and their ranges."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq, fmpz_mpoly, fmpz_mpoly_ctx

from kernelipm.certificate.former.limits import METER, Rejected

RING = fmpz_mpoly_ctx.get(("a", 32), "lex")
_0, _1 = fmpq(0), fmpq(1)


def height(poly: fmpz_mpoly) -> int:
    """The bits that one term may take."""
    return 400 + max(map(abs, poly.coeffs()), default=_0.p).bit_length()


def _times(a: fmpz_mpoly, b: fmpz_mpoly) -> fmpz_mpoly:
    degree, bits = a.total_degree() + b.total_degree(), height(a) + height(b)
    METER.allow((len(a) * len(b) // 4 + 1000) * bits + 10**5 * degree)
    return a * b


class Quotient:
    """In lowest terms. A negative power is taken only of what is nonzero, so no denominator ever vanishes."""

    def __init__(self, num: fmpz_mpoly, den: fmpz_mpoly = RING.constant(1)) -> None:  # noqa: B008
        if len(num) > 1 and len(den) > 1:  # a cofactor may be dense in the variables that the two share
            sizes = [(int(max(d)) + 1, min(d)) for d in zip(num.degrees(), den.degrees(), strict=True)]
            shared = math.prod(size for size, least in sizes if least) * max(len(num), len(den))
            METER.allow(min(shared, math.prod(size for size, _ in sizes)) * (height(num) + height(den)) // 16)
        common = num.gcd(den)
        self.num, self.den = num / common, den / common

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.den == other.den:
            return Quotient(self.num + other.num, self.den)
        r = Quotient(self.den, other.den)
        return Quotient(_times(self.num, r.den) + _times(other.num, r.num), _times(self.den, r.den))

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + Quotient(-other.num, other.den)

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient(_times(self.num, other.num), _times(self.den, other.den))

    def __pow__(self, k: int) -> "Quotient":
        if k < 2:
            return Quotient(self.den, self.num) ** -k if k < 0 else self if k else rational(1)
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half


def rational(value: fmpq | int) -> Quotient:
    return Quotient(RING.constant(fmpq(value).p), RING.constant(fmpq(value).q))


class Empty(Rejected):
    """No point meets all the bounds of a box."""


class Interval(NamedTuple):
    lo: Any = None  # a rational number; None is infinite
    hi: Any = None
    lo_closed: bool = False
    hi_closed: bool = False

    def meet(self, other: "Interval") -> "Interval":
        both = self, other
        lo, lo_open = max(((x.lo, not x.lo_closed) for x in both if x.lo is not None), default=(None, True))
        hi, hi_closed = min(((x.hi, x.hi_closed) for x in both if x.hi is not None), default=(None, False))
        if lo is not None and hi is not None and (lo, lo_open) >= (hi, hi_closed):
            raise Empty("a range is empty")
        return Interval(lo, hi, not lo_open, hi_closed)

    def has_sign(self, side: int, strict: bool = True) -> bool:
        end, closed = (self.lo, self.lo_closed) if side > 0 else (self.hi, self.hi_closed)
        return end is not None and (side * end > 0 or (end == 0 and not (strict and closed)))


def values(f: Quotient, enclosure: Callable[[int], Interval]) -> Interval:
    """Holds f wherever each generator lies in its enclosure and the denominator is nonzero.

    v = (p + r·y)/(q + s·y) maps 0 ≤ y ≤ ∞ onto [p/q, r/s], and f becomes Σ nₘ·yᵐ / Σ dₘ·yᵐ (Bernstein's
    coefficients, up to binomials). If every dₘ ≥ 0, then f ≥ c wherever every nₘ − c·dₘ ≥ 0.
    """
    degrees = {i: int(d) for i, d in enumerate(map(max, f.num.degrees(), f.den.degrees())) if d > 0}
    box, images, bits = [enclosure(i) for i in degrees], [], height(f.num) + height(f.den)
    pairs, target = (fmpz_mpoly_ctx.get(("y", k * len(box) + 1), "lex") for k in (2, 1))
    for (lo, hi, *_), y, degree in zip(box, target.gens(), degrees.values(), strict=False):
        if lo is None and hi is None:
            return Interval()
        (p, q), (r, s) = (-1, 0) if lo is None else (lo.p, lo.q), (1, 0) if hi is None else (hi.p, hi.q)
        images += [p + r * y, q + s * y]
        bits += 100 + degree * (1 + max(x.bit_length() for x in (p, q, r, s)))
    METER.allow(math.prod(d + 1 for d in degrees.values()) * bits * (1 + (len(f.num) + len(f.den)) // 500))

    def coefficients(poly: fmpz_mpoly) -> dict[tuple[int, ...], Any]:
        terms = {(*(k for i, d in degrees.items() for k in (m[i], d - m[i])), 0): c for m, c in poly.terms()}
        return dict(pairs.from_dict(terms).compose(*images, target.constant(1), ctx=target).terms())

    num, den = coefficients(f.num), coefficients(f.den)
    if not den or (side := min(den.values())) < 0 < max(den.values()):
        return Interval()
    ratios, beyond = {m: fmpq(num.get(m, 0), d) for m, d in den.items()}, num.keys() - den.keys()
    lo = None if any(num[m] * side < 0 for m in beyond) else min(ratios.values())
    hi = None if any(num[m] * side > 0 for m in beyond) else max(ratios.values())
    ends = [[0] * x.lo_closed + [d] * x.hi_closed for x, d in zip(box, degrees.values(), strict=True)]

    def may_attain(c: fmpq) -> bool:
        """At a closed end only the terms of degree 0, or of full degree, in its y remain; is one nonzero?"""
        nonzero = itertools.chain(beyond, (m for m, ratio in ratios.items() if ratio != c))
        faces = (tuple(itertools.compress(m, ends)) for m in nonzero)
        return c.height_bits() > 20 or not set(faces).issuperset(itertools.product(*filter(None, ends)))

    return Interval(lo, hi, lo is not None and may_attain(lo), hi is not None and may_attain(hi))


class Monotone(NamedTuple):
    """Strictly monotone on the open `domain`, with values in `image`; at z0 its value or limit is f0."""

    value: Callable[[arb], arb]
    direction: int
    z0: fmpq
    f0: fmpq
    domain: Interval = Interval()
    image: Interval = Interval()
    taylor: tuple[fmpq, ...] = ()

    def on(self, z: Interval, bits: int) -> Interval:
        z, side = z.meet(self.domain), self.direction
        ends = self._bound(z.lo, z.lo_closed, -side, bits), self._bound(z.hi, z.hi_closed, side, bits)
        (lo, lo_closed), (hi, hi_closed) = ends[::side]
        return Interval(lo, hi, lo_closed, hi_closed).meet(self.image)

    def _bound(self, z: Any, closed: bool, side: int, bits: int) -> tuple[Any, bool]:
        """A bound below (−1) or above (+1) the value at z, and whether it may be attained."""
        if z is not None and self is _PLAIN["exp"] and abs(z) > 5 * bits:  # keeps the fractions short
            z = None if z * side > 0 else fmpq(-5 * bits * side)
        if z is None or z == self.z0 or z in self.domain[:2]:
            return (self.f0, closed) if z == self.z0 else (None, False)
        METER.allow(2000 * (lost := (len(self.taylor) + 1) * max(0, z.q.bit_length() - z.p.bit_length())))
        with ctx.workprec(bits + 64 + lost):
            value = self.value(arb(z))
        with ctx.workprec(bits):
            bound = (value.lower() if side < 0 else value.upper()).fmpq() if value.is_finite() else None
        if (z - self.z0) * self.direction * side < 0 and (bound is None or (bound - self.f0) * side >= 0):
            return self.f0, False  # the value lies strictly on this side of f0, which rounding hid
        return bound, closed and bound is not None


_UNIT = Interval(_0, _1)
_PLAIN = {
    "exp": Monotone(arb.exp, 1, _0, _1, image=Interval(_0)),
    "log": Monotone(arb.log, 1, _1, _0, Interval(_0)),
    # cot(πz), which is exactly 1 and −1 at 1/4 and 3/4
    "cot": Monotone(lambda z: 2 - 4 * z if z in (0.25, 0.75) else z.cot_pi(), -1, _1 / 2, _0, _UNIT),
    "atan": Monotone(arb.atan, 1, _0, _0, image=Interval(fmpq(-11, 7), fmpq(11, 7))),
}
# f, the distance between its nonzero terms, its k-th Taylor coefficient times k!, and the domain.
_SERIES: dict[str, tuple[Callable[[arb], arb], int, Callable[[int], fmpq], int, int]] = {
    "exp": (arb.exp, 1, lambda k: _1, -8, 8),
    "log": (arb.log1p, 1, lambda k: fmpq(k and -((-1) ** k) * math.factorial(k - 1)), -1, 8),
    "cot": (lambda z: z * z.cot(), 2, lambda k: (1 - k % 2) * (-4) ** (k // 2) * fmpq.bernoulli(k), 0, 3),
}


def monotone(name: str, degree: int, terms: int) -> Monotone:
    """With `terms`, R in f(z) = c₀ + … + cₙ₋₁·zⁿ⁻¹ + zⁿ·R(z), for f = exp z, log(1 + z) or z·cot z.

    R is ± an integral over 0 ≤ s ≤ 1 of a positive weight times exp(sz) or 1/(1 + sz); for z·cot z, all its
    coefficients are negative. So R is strictly monotone, and its first coefficient after cₙ says which way.
    """
    if not terms:
        root = Monotone(lambda z: z.root(degree), 1, _1, _1, Interval(_0), Interval(_0))
        return root if name == "root" else _PLAIN[name]
    f, step, derivative, lo, hi = _SERIES[name]
    n = step * terms
    c = tuple(derivative(k) / math.factorial(k) for k in range(n + step + 1))

    def value(z: arb) -> arb:
        return (f(z) - sum(c[k] * z**k for k in range(n))) / z**n

    return Monotone(value, 1 if c[-1] > 0 else -1, _0, c[n], Interval(fmpq(lo), fmpq(hi)), taylor=c[:n])
