"""Tails, where exponentials, powers and logarithms compete: a positive term outweighs each doubtful one.

A polynomial is grouped as Σ c·xᵃ·ℓᵇ·exp(z), with ℓ = −log x. Two groups are compared through the logarithm
of their ratio, which has one level of exponentials less.
"""

import math
from typing import NamedTuple

from flint import arb, ctx, fmpq

from kernelipm.proof.boxes.atoms import Cell
from kernelipm.proof.boxes.bernstein import COEFFICIENTS, Bernstein
from kernelipm.proof.quotients import (
    NOUGHT,
    UNIT,
    Poly,
    coefficients,
    dense_size,
    generator,
    generators_of,
    sole_generator,
)
from kernelipm.verify import Quotient, Sign, Step, outweighs, rational, values

_MAX_LEVELS = 3  # of exponentials
_MAX_GROUPS = 24


class _Group(NamedTuple):
    """coefficient·monomial, where monomial = exp(logarithm)·ℓ^log_power."""

    coefficient: Poly
    monomial: Quotient
    logarithm: Quotient
    log_power: int

    @property
    def value(self) -> Quotient:
        return Quotient(self.coefficient) * self.monomial


class _Pair(NamedTuple):
    """`share` − `ceiling` is positive by `proof`. They lie below a part of `big`, and above −small."""

    big: _Group
    share: Quotient
    ceiling: Quotient
    proof: Step


def _log_above(x: fmpq) -> fmpq:
    with ctx.workprec(64):
        return arb(x).log().upper().fmpq()


class Dominance:
    def __init__(self, cell: Cell) -> None:
        self._frame, self._cell = cell.frame, cell
        x_hi = cell.sides[0].hi
        is_near_zero = cell.frame.whole.sides[0].has_sign(1) and x_hi is not None and x_hi <= fmpq(1, 4)
        self._log_x = cell.frame.find("log", generator(0)) if is_near_zero else None
        self._least_ell = fmpq((-8 * _log_above(x_hi)).floor(), 8) if is_near_zero else fmpq(1)
        self._unbounded = {
            index: side.lo
            for index, side in enumerate(cell.sides)
            if side.hi is None and side.has_sign(1, False)
        }

    def _sign(self, poly: Poly, strict: bool) -> int:
        return Bernstein(poly, self._frame.budget).sign(self._cell.enclosure, strict)

    def proof(self, poly: Poly, strict: bool, levels: int = _MAX_LEVELS) -> Step | None:
        """poly is a sum of pairs, in which one term outweighs the other, and of what is plainly positive."""
        if not levels or (self._log_x is None and not self._unbounded):
            return None
        groups = self._groups(poly)
        if not 1 < len(groups) <= _MAX_GROUPS:
            return None
        doubtful = [group for group in groups if self._sign(group.coefficient, strict=False) != 1]
        positive = [group for group in groups if self._sign(group.coefficient, strict=True) == 1]
        pairs: list[_Pair] = []
        for small in doubtful:
            tried = (self._pair(big, small, len(doubtful), strict and not pairs, levels) for big in positive)
            if (pair := next(filter(None, tried), None)) is None:
                return None
            pairs.append(pair)
        slack = [pair.ceiling + small.value for pair, small in zip(pairs, doubtful, strict=True)]
        for group in groups:
            if not any(group is small for small in doubtful):
                slack.append(group.value - sum((pair.share for pair in pairs if pair.big is group), NOUGHT))
        slack = [f for f in slack if not f.num.is_zero()]
        if not pairs or any(self._sign(f.num * f.den, strict=False) != 1 for f in slack):
            return None
        terms = [*(pair.share - pair.ceiling for pair in pairs), *slack]
        parts = [*(pair.proof for pair in pairs), *[COEFFICIENTS] * len(slack)]
        return {"rule": "sum", "terms": list(map(self._frame.text, terms)), "parts": parts}

    def _logarithm(self, index: int) -> Quotient | None:
        """Of an exponential that is not constant, or of a root of that or of a small x."""
        frame = self._frame
        if frame.kinds.get(index) == "root":
            base = sole_generator(frame.atoms[index][1])
            if base is None or not (self._log_x if base == 0 else self._logarithm(base)):
                return None
        elif frame.kinds.get(index) != "exp" or not frame.variables_of([index]):
            return None
        return frame.exponentials[frame.name(index)][0]

    def _groups(self, poly: Poly) -> list[_Group]:
        groups, log_x = [_Group(poly, UNIT, NOUGHT, 0)], self._log_x
        for index in generators_of(poly):
            logarithm, a = self._logarithm(index), generator(index)
            if logarithm is None and not (log_x and sole_generator(log_x) == index):
                continue
            groups = [
                _Group(c, group.monomial * a**k, group.logarithm + logarithm * rational(k), group.log_power)
                if logarithm
                else _Group(c * (-1) ** k, group.monomial * (-a) ** k, group.logarithm, k)
                for group in groups
                for k, c in enumerate(coefficients(group.coefficient, index))
                if not c.is_zero()
            ]
            self._frame.budget.spend(15 * len(groups))
        return groups if log_x is None else [_without_x(group, log_x) for group in groups]

    def _pair(self, big: _Group, small: _Group, times: int, strict: bool, levels: int) -> _Pair | None:
        """If big ≥ −times·small: for −small ≤ ceiling = share·c·exp(z)·Π g, by the rule `outweighs`.

        Each g is scaled to be 1 where it is least, since the checker bounds log g by g − 1.
        """
        frame, ratio = self._frame, Quotient(-small.coefficient, big.coefficient)
        frame.budget.spend(40 + dense_size(ratio))
        factors = [
            (generator(y) + UNIT) * rational(1 / (least + 1))
            for y, least in self._unbounded.items()
            for _ in range(ratio.num.degrees()[y] - ratio.den.degrees()[y])
        ]
        growth = math.prod(factors, start=UNIT)
        most = values(ratio * growth**-1, self._cell.enclosure).hi
        if most is None or most <= 0:
            return None
        most = _short_above(most)
        share, k = big.value * rational(fmpq(1, times)), small.log_power - big.log_power
        if self._log_x:
            ell = -self._log_x * rational(1 / self._least_ell)
            share, factors = share * ell ** min(k, 0), factors + [ell] * k
        c, z = most * times * self._least_ell**k, small.logarithm - big.logarithm
        room = -sum((g - UNIT for g in factors), z + rational(_log_above(c)))
        if not (has_room := self._quotient_proof(room, strict, levels - 1)):
            return None
        ceiling = Quotient(big.coefficient) * rational(most) * growth * small.monomial
        step = {
            "rule": "outweighs",
            "big": frame.text(share),
            "constant": str(c),
            "exponent": frame.text(z),
            "factors": list(map(frame.text, factors)),
        }
        self._note_exponential(z, small.monomial * big.monomial**-1)
        outweighs(Sign(share - ceiling, strict, self._cell), step)
        return _Pair(big, share, ceiling, step | {"parts": [has_room, *[COEFFICIENTS] * (1 + len(factors))]})

    def _note_exponential(self, z: Quotient, monomial: Quotient) -> None:
        """exp z is the monomial without its ℓ. For the powers of x stands the atom log x."""
        frame, log_x = self._frame, self._log_x and sole_generator(self._log_x)
        if not any(frame.equal(z, known) for known, _ in frame.pairs["exp"]):
            above, below = monomial.num.degrees(), monomial.den.degrees()
            indices = (index for index in generators_of(monomial) if index != log_x)
            frame.add_product(
                {frame.name(index or log_x or 0): int(above[index] - below[index]) for index in indices}
            )

    def _quotient_proof(self, f: Quotient, strict: bool, levels: int) -> Step | None:
        if not (side := self._sign(f.den, strict=True)):
            return None
        top = f.num * side
        proof = COEFFICIENTS if self._sign(top, strict) == 1 else self.proof(top, strict, levels)
        factors = [[self._frame.text(top), 1], [self._frame.text(f.den * side), -1]] if proof else []
        return proof and {"rule": "product", "factors": factors, "parts": [proof, COEFFICIENTS]}


def _without_x(group: _Group, log_x: Quotient) -> _Group:
    """The power of x that divides the coefficient goes to the monomial."""
    k = int(group.coefficient.term_content().degrees()[0])
    power, logarithm = generator(0) ** k, group.logarithm + log_x * rational(k)
    return _Group(group.coefficient / power.num, group.monomial * power, logarithm, group.log_power)


def _short_above(x: fmpq) -> fmpq:
    with ctx.workprec(12):
        return x if x.height_bits() <= 12 else arb(x).upper().fmpq()
