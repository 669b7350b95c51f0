"""Why a polynomial is not negative: each negative term is paired with a larger one."""

import math
from collections.abc import Mapping

from flint import fmpq

from kernelipm.proof.quotients import NOUGHT
from kernelipm.verify import RING, Interval, Quotient, rational

Monomial = tuple[int, ...]

_MAX_BRACKETS = 6


class _Monomials:
    """They are compared by size: their signs are taken out."""

    def __init__(self, box: Mapping[int, Interval]) -> None:
        self._signs, self._sizes = {}, {}
        for index, x in box.items():
            sign = next((side for side in (1, -1) if x.has_sign(side, strict=False)), 0)
            self._signs[index] = sign
            self._sizes[index] = {1: x, -1: x.negated(), 0: Interval(fmpq(0), lo_closed=True)}[sign]

    def sign(self, monomial: Monomial) -> int:
        return math.prod(self._signs[index] for index, k in enumerate(monomial) if k % 2)

    def size(self, monomial: Monomial, coefficient: fmpq) -> Quotient:
        return Quotient(RING.from_dict({monomial: self.sign(monomial)})) * rational(coefficient)

    def least_ratio(self, big: Monomial, small: Monomial) -> fmpq:
        """The κ with |big| ≥ κ·|small|."""
        least = fmpq(1)
        for index, size in self._sizes.items():
            if k := big[index] - small[index]:
                if not (end := size.lo if k > 0 else size.hi):
                    return fmpq(0)
                least *= end**k
        return least


def paired(f: Quotient, box: Mapping[int, Interval]) -> list[list[Quotient]] | None:
    """Products that add up to it. Each has a sum without negative terms, and may have a bracket of two."""
    monomials = _Monomials(box)
    terms = {tuple(map(int, m)): fmpq(c, f.den.leading_coefficient()) for m, c in f.num.terms()}
    signed = {m: c * monomials.sign(m) for m, c in terms.items()}
    if not all(signed.values()):
        return None
    spare, pairs = {m: c for m, c in signed.items() if c > 0}, []
    ratios = {
        small: {big: least for big in spare if (least := monomials.least_ratio(big, small))}
        for small, c in signed.items()
        if c < 0
    }
    for small in sorted(ratios, key=lambda small: len(ratios[small])):  # the choosiest first
        owed = -signed[small]
        for big in sorted(
            ratios[small], key=lambda big: sum(a != b for a, b in zip(big, small, strict=True))
        ):
            if paid := min(owed, spare[big] * ratios[small][big]):
                owed, spare[big] = owed - paid, spare[big] - paid / ratios[small][big]
                pairs.append((big, paid / ratios[small][big], small, paid))
        if owed:
            return None
    brackets: dict[str, list[Quotient]] = {}
    for big, a, small, b in pairs:
        if sum(pair[0] == big for pair in pairs) == 1:  # a term that is used once stays whole
            a, spare[big] = a + spare[big], fmpq(0)
        common = monomials.size(tuple(map(min, big, small)), b / (a / b).q)
        bracket = (monomials.size(big, a) - monomials.size(small, b)) * common**-1
        brackets.setdefault(str(bracket.num * bracket.den), [NOUGHT, bracket])[0] += common
    rest = sum((monomials.size(monomial, c) for monomial, c in spare.items()), NOUGHT)
    products = [*([[rest]] if any(spare.values()) else []), *brackets.values()]
    return products if len(brackets) <= _MAX_BRACKETS else None
