"""The sign of one polynomial on many boxes: the checker's rule `coefficients`, with its work prepared once.

Putting v = (lo + hi·y)/(1 + y), or lo + y if hi is infinite, maps y ≥ 0 onto the interval. A polynomial
whose coefficients in the y's have one sign then has that sign on the box.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from flint import fmpz, fmpz_mpoly_ctx

from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.quotients import Poly
from kernelipm.verify import Interval, degrees_of

COEFFICIENTS = {"rule": "coefficients"}

_End = tuple[fmpz, fmpz]  # a fraction, which may be ±1/0
_SCREENED_SIZE = 200  # beyond so many coefficients, the corners are looked at first


class Bernstein:
    def __init__(self, poly: Poly, budget: WorkBudget, degrees: dict[int, int] | None = None) -> None:
        """The `degrees` may be higher than its own, so that several polynomials have the same."""
        self._budget = budget
        self.poly, self.degrees = poly, degrees or degrees_of(poly)
        self.size = math.prod(degree + 1 for degree in self.degrees.values())

    @cached_property
    def _homogeneous(self) -> Poly:
        """In a pair (v, w) for each generator v/w. The ring has one to spare, as FLINT needs at least one."""
        terms = {}
        for monomial, coefficient in self.poly.terms():
            pairs = ((monomial[index], degree - monomial[index]) for index, degree in self.degrees.items())
            terms[*(k for pair in pairs for k in pair), 0] = coefficient
        return fmpz_mpoly_ctx.get(("v", 2 * len(self.degrees) + 1), "lex").from_dict(terms)

    def sign(self, enclosure: Callable[[int], Interval], strict: bool) -> int:
        """+1 if it is ≥ 0 on the box, −1 if it is ≤ 0 (or > and <, if strict), and 0 if neither shows."""
        ends, closed_ends, bits = [], [], 0
        for index, degree in self.degrees.items():
            lo, hi, lo_closed, hi_closed = side = enclosure(index)
            if lo is None and hi is None:
                return 0
            low, high = ends_of(side)
            ends.append((low, high))
            closed_ends.append([end for end, closed in ((low, lo_closed), (high, hi_closed)) if closed])
            bits += degree * max(x.bit_length() for x in (*low, *high))
        # Each coefficient is a sum of products of numbers with so many bits.
        products = self.size * (sum(self.degrees.values()) + 10) * (bits + 300)
        self._budget.spend(5 + len(self.poly) // 2 + products // 250_000)
        if self.size > _SCREENED_SIZE:
            signs = (value > 0 for value in _corners(self._homogeneous, ends))
            if (not next(signs, True)) in signs:
                return 0
        values = self.on(ends).coeffs()
        sign = 1 if min(values, default=0) >= 0 else -1 if max(values) <= 0 else 0
        return 0 if sign and strict and not _is_nonzero(self._homogeneous, closed_ends) else sign

    def on(self, ends: Sequence[tuple[_End, _End]]) -> Poly:
        """The polynomial in the y's, for the ends of each generator's interval."""
        ring = fmpz_mpoly_ctx.get(("y", len(ends) + 1), "lex")
        images = [
            a + b * y for pair, y in zip(ends, ring.gens(), strict=False) for a, b in zip(*pair, strict=True)
        ]
        return self._homogeneous.compose(*images, ring.constant(1), ctx=ring)


def ends_of(x: Interval) -> tuple[_End, _End]:
    low = (fmpz(-1), fmpz(0)) if x.lo is None else (x.lo.p, x.lo.q)
    high = (fmpz(1), fmpz(0)) if x.hi is None else (x.hi.p, x.hi.q)
    return low, high


def _faces(form: Poly, position: int, ends: Sequence[_End]) -> list[Poly]:
    return [form.subs({2 * position: v, 2 * position + 1: w}) for v, w in ends]


def _corners(form: Poly, ends: Sequence[Sequence[_End]], position: int = 0) -> Iterator[fmpz]:
    """The values at the corners, but for zeros. They are among the coefficients, and cost far less."""
    if position == len(ends) or form.is_zero():
        yield from form.coeffs()
        return
    for face in _faces(form, position, ends[position]):
        yield from _corners(face, ends, position + 1)


def _is_nonzero(form: Poly, closed_ends: Sequence[Sequence[_End]], position: int = 0) -> bool:
    """Whether a polynomial with coefficients of one sign stays nonzero at every closed corner."""
    if form.is_zero() or position == len(closed_ends):
        return not form.is_zero()
    faces = _faces(form, position, closed_ends[position]) or [form]
    return all(_is_nonzero(face, closed_ends, position + 1) for face in faces)
