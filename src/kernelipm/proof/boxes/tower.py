"""Elementary functions as quotients in atoms that are, as far as it can tell, independent.

It reads a formula as the checker will. Where the checker would miss a step, it writes one.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from flint import fmpq, fmpz

from kernelipm.proof.boxes.atoms import Atoms, is_bounded
from kernelipm.proof.boxes.bisection import Bisection
from kernelipm.proof.budget import DeadEnd, WorkBudget, outcome_of
from kernelipm.proof.formulas import expanded, factors_of
from kernelipm.proof.quotients import (
    NOUGHT,
    UNIT,
    at_zero,
    factored,
    generator,
    generators_of,
    partial_derivative,
)
from kernelipm.verify import (
    Interval,
    Quotient,
    Statement,
    Term,
    combination,
    parts,
    rational,
    unfolded,
    values,
)

_MAX_ROOT, _MAX_MULTIPLE = 12, 40  # the denominator and the numerator of a power of an atom
_MAX_WHOLE_POWER, _MAX_TERMS = 2000, 20_000
_MAX_TURNS = 12
_SIGN_WORK = 30_000
# Where a series is used. The checker allows a little more.
_SERIES = {"exp": (-5, 5), "log": (-1, 5), "cot": (0, 3)}


class Expansion(NamedTuple):
    """So many Taylor `terms` are split off a function whose argument vanishes with x.

    In a `layer`, x = 0 is a regular point of the formula, around which every function is expanded.
    """

    terms: int = 0
    layer: bool = False


class AtomTower(Atoms):
    def __init__(
        self, statement: Statement, ranges: Mapping[str, Interval], expansion: Expansion, budget: WorkBudget
    ) -> None:
        every = [unfolded(part) for part in parts(expanded(statement.goal.margin))]
        numbers = [part.number for part in every if part.number is not None]
        numbers += [end for side in ranges.values() for end in side[:2] if end is not None]
        self.could_expand, self._expansion, self._is_in_log = False, expansion, False
        self._angles = [part.args[0] for part in every if part.op in ("sin", "cot")]
        # An exponential must be able to outweigh the coefficients, and the checker bounds it by its bits.
        bits = min(2000, 44 + max((x.height_bits() for x in numbers), default=0))
        self.budget = budget
        super().__init__(ranges, bits, statement.domain, budget)

    def _combine(self, term: Term) -> Quotient:
        if term.op == "^" and abs(term.args[1].integer or 0) > _MAX_WHOLE_POWER:
            raise DeadEnd("a power is too high")
        if term.op == "*":
            self._merge_exponentials(term)
        elif term.op == "log":
            z = self.value(term.args[0])
            self._is_in_log = True
            self.find("log", z)
        f = super()._combine(term)
        self._is_in_log = False
        self.budget.spend(4 * len(term.args) + (len(f.num) + len(f.den)) // 3)
        if len(f.num) > _MAX_TERMS:
            raise DeadEnd("the polynomials grew too large")
        return f

    def missing(self, kind: str, z: Quotient) -> Any:
        self.budget.spend(50 + 4 * len(z.num))
        supply = {
            "sign": self._sign,
            "exp": self._exp,
            "log": self._log,
            "atan": self._atan,
            "angle": self._angle,
        }
        supply[kind](z)
        for key, result in self.pairs[kind][-2:]:
            if self.equal(key, z):
                return result
        raise DeadEnd(f"no step gives one {kind}")

    def _side(self, f: Quotient) -> int:
        return self.likely_sign(f.num * f.den, self.whole) or 1

    def _sign(self, f: Quotient) -> None:
        f *= rational(self._side(f))
        text = self.text(f)
        with self.budget.at_most(_SIGN_WORK):
            proof = outcome_of(Bisection(self).positive(f, strict=True))
        self.steps.append({"positive": text, "sign": proof})
        self.pairs["sign"] += [(f, 1), (-f, -1)]

    def _atan(self, z: Quotient) -> None:
        self.add("atan", z)

    def _range(self, f: Quotient) -> Interval:
        return values(f, self.whole.enclosure)

    # Series around x = 0.

    def _at_origin(self, f: Quotient) -> Quotient | None:
        """The constant that remains of f once the terms with a factor x are dropped."""
        if not self.dimension or self.whole.sides[0].lo != 0 or 0 not in generators_of(f):
            return None
        rest = at_zero(f, [0])
        if rest is None or self.variables_of(generators_of(rest)):
            return None
        return rest if self._expansion.layer or rest.constant is not None else None

    def _series(self, kind: str, z: Quotient) -> str | None:
        """The atom for the remainder of a function's series, if z vanishes with x and stays small."""
        start = self._at_origin(z)
        if start is None or not start.num.is_zero():
            return None
        self.could_expand = True
        if not self._expansion.terms or not _lies_between(self._range(z), *_SERIES[kind]):
            return None
        return self.add(kind, z, terms=self._expansion.terms)

    # Exponentials, powers and logarithms.

    def _merge_exponentials(self, product: Term) -> None:
        """New exponentials in a product get one atom, since their product may be tame where each is not."""
        exponents = []
        for factor in factors_of(product):
            if factor.op == "exp":
                exponents.append(self.value(factor.args[0]))
            elif factor.op == "^" and factor.args[1].number is None:
                base, exponent = map(self.value, factor.args)
                exponents += [] if base.num.is_zero() else [exponent * self.find("log", base)]
        new = [z for z in exponents if len(exponents) > 1 and self._weights(z) is None]
        if len(new) > 1:
            self.find("exp", sum(new, NOUGHT))

    def _weights(self, z: Quotient) -> dict[str, fmpq] | None:
        """Small c with exp z = Π uᶜ, over the exponentials u that have atoms. The finest roots come first."""
        self.budget.spend(20 + 4 * len(z.num))
        roots = [self.name(index) for index, kind in reversed(self.kinds.items()) if kind == "root"]
        names = list(dict.fromkeys([*roots, *self.exponentials]))
        found = combination(z, [self.exponentials[name][0] for name in names])
        if found is None or any(abs(c.p) > _MAX_MULTIPLE * c.q or c.q > _MAX_ROOT for c in found):
            return None
        return {name: c for name, c in zip(names, found, strict=True) if c}

    def _exp(self, z: Quotient) -> None:
        if self._weights(z) is None:
            rest = self.simplified(self._without_powers(z))
            start = self._at_origin(rest) if self._expansion.layer else None
            if start and not start.num.is_zero():
                self.find("exp", start)
                rest -= start
            if self._weights(rest) is None and not self._series("exp", rest):
                self.add("exp", rest)
        while (weights := self._weights(z)) and (finer := [name for name, c in weights.items() if c.q > 1]):
            self.add("root", self.exponentials[finer[0]][1], degree=int(weights[finer[0]].q))
        if weights is not None:
            self.add_product({name: int(c.p) for name, c in weights.items()})
        elif not self.equal(self.pairs["exp"][-1][0], z):
            self.add("exp", z)

    def _without_powers(self, z: Quotient) -> Quotient:
        """Less the k·log f that it holds where the other variables are 0: f^(k + y) = fᵏ·fʸ."""
        for index in generators_of(z):
            logarithm, _ = self.exponentials.get(self.name(index), (NOUGHT, NOUGHT))
            if index not in generators_of(logarithm) or z.den.degrees()[index] or z.num.degrees()[index] != 1:
                continue
            slope = partial_derivative(z, index) * partial_derivative(logarithm, index) ** -1
            start = at_zero(slope, range(1, self.dimension))
            if start and (k := start.constant) and abs(k) <= _MAX_MULTIPLE:
                z -= logarithm * rational(k if k.q <= _MAX_ROOT else fmpq(int(k)))
        return z

    def _log(self, f: Quotient) -> None:
        powers = self._log_powers(self.simplified(f), self._is_in_log or self._expansion.layer)
        self.add_product({name: k for name, k in powers.items() if k})

    def _log_powers(self, f: Quotient, expand: bool) -> Counter[str]:
        """f as a product of powers of exponentials that have atoms. No factor of f > 0 changes its sign."""
        constant, factors = factored(f)
        powers = Counter[str]()
        for poly, k in factors:
            size = Quotient(poly * self._side(Quotient(poly)))
            constant *= (size * Quotient(poly) ** -1).constant ** k  # type: ignore[operator]
            powers.update({name: k * j for name, j in self._log_of_factor(size, expand).items()})
        if constant <= 0:
            raise DeadEnd("a logarithm is undefined")
        for whole, side in ((constant.p, 1), (constant.q, -1)):
            for prime, k in fmpz(whole).factor_smooth(12):
                powers.update(
                    dict.fromkeys(self._log_of_factor(rational(int(prime)), expand=False), side * int(k))
                )
        return powers

    def _log_of_factor(self, f: Quotient, expand: bool) -> Counter[str]:
        for name, (_, u) in self.exponentials.items():
            if self.equal(u, f):
                return Counter([name])
        start = self._at_origin(f) if expand else None
        if start and self._range(start).has_sign(1) and (rest := self._series("log", f * start**-1 - UNIT)):
            return Counter({rest: 1, **self._log_powers(start, expand=False)})
        for index in generators_of(f) if len(f.num) > 1 else ():
            x = self.whole.enclosure(index)
            if self.kinds.get(index) == "exp" and x.hi is None and x.lo > 0:  # log(1 + eᶻ) = z + log(1 + e⁻ᶻ)
                k = int(f.num.degrees()[index])
                return Counter({self.name(index): k, self.add("log", f * generator(index) ** -k): 1})
        return Counter([self.add("log", f)])

    # Angles.

    def _angle(self, theta: Quotient) -> None:
        if self._turned(theta):
            return
        for other in self._fractions_of(theta):
            self.find("angle", other)
            if self._turned(theta):
                return
        z = theta * self.pi**-1
        start = self._at_origin(z)
        if start and (self._expansion.layer or (start.constant is not None and start.constant.q <= 2)):
            self.find("angle", start * self.pi)
            d = (z - start) * self.pi
            if self._series("cot", d * rational(self._side(d))) and self._turned(theta):
                return
        image = self._range(z)
        if not is_bounded(image):
            raise DeadEnd("an angle is unbounded")
        quarter_turns = (image.lo + image.hi - fmpq(1, 2)).floor()  # which bring its middle near π/2
        self.add("cot", z - rational(fmpq(quarter_turns, 2)))
        self._turned(theta)

    def _fractions_of(self, theta: Quotient) -> Iterator[Quotient]:
        """The formula's other angles of which this one is a multiple, but for a constant."""
        for term in self._angles:
            if not any(unfolded(part).op in ("sin", "cot") for part in parts(term)):
                weights = combination(theta, [self.pi, other := self.value(term)])
                if weights and abs(weights[1]) > 1 and weights[1].q == 1:
                    yield other

    def _turned(self, theta: Quotient) -> bool:
        """Writes θ as a sum of known angles, if it can. Rational multiples of π depend on each other."""
        angles = {name: angle for name, (angle, _, _) in self.angles.items()}
        angles["_sixth"] = self.pi * rational(fmpq(1, 6))
        fixed = [name for name, angle in angles.items() if (angle * self.pi**-1).constant is not None]
        free = [name for name in angles if name == "_quarter" or name not in fixed]
        starts = [{name: k} for name, k in itertools.product(fixed, (1, -1, 2, -2)) if name != "_quarter"]
        for start in [{}, *starts]:
            rest = theta - sum((angles[name] * rational(k) for name, k in start.items()), NOUGHT)
            weights = combination(rest, [angles[name] for name in free])
            if weights and all(c.q == 1 and abs(c) <= _MAX_TURNS for c in weights):
                multiples = start | {name: int(c.p) for name, c in zip(free, weights, strict=True) if c}
                self.turn(multiples)
                self.steps.append({"turn": multiples})
                return True
        return False


def _lies_between(x: Interval, lo: int, hi: int) -> bool:
    return x.plus(Interval(-fmpq(lo), -fmpq(lo), True, True)).has_sign(1) and x.hi is not None and x.hi < hi
