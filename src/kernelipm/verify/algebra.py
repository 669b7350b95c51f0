"""A formula on a box, as a quotient of polynomials in variables and in atoms that a proof declares.

Unlike the normal form, it assumes nothing to be defined, and it finds no identity by itself.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, reduce
from typing import Any

from flint import fmpq

from kernelipm.verify import monotone
from kernelipm.verify.calculus import unfolded, written_out
from kernelipm.verify.intervals import REALS, Interval
from kernelipm.verify.known import Known
from kernelipm.verify.language import Scope
from kernelipm.verify.limits import METER, Rejected, insist, whole
from kernelipm.verify.polynomials import ONE, RING, ZERO, Quotient, height, product, rational, reduced, values
from kernelipm.verify.statements import Step
from kernelipm.verify.terms import Term, variable

_SIXTH = ("pi/6", "sqrt(3)", "1")  # the angle, and a point along it


class Region:
    """The points at which each of some generators lies in an interval."""

    def __init__(self, frame: "Frame", bounds: list[tuple[int, Interval]]) -> None:
        self.frame, self.bounds, self.enclosure = frame, bounds, cache(self._enclosure)

    def _enclosure(self, index: int) -> Interval:
        found = REALS
        if index in self.frame.atoms:
            function, argument = self.frame.atoms[index]
            found = function.on(values(argument, self.enclosure), self.frame.bits)
        return reduce(Interval.meet, (bound for i, bound in self.bounds if i == index), found)


class Frame:
    """Every quotient made here is defined on the whole box, and every pair in `pairs` is true on it.

    A pair is z with exp z, log z, atan z, the sign of z, or (angle) a positive multiple of (cos z, sin z).
    `known` is asked only whether an integral, or the kernel's own formula, is defined.
    """

    def __init__(self, ranges: Mapping[str, Interval], bits: int, known: Known) -> None:
        self.bits, self.known, self.value = bits, known, cache(self._value)
        self.box = Region(self, list(enumerate(ranges.values())))
        self.names: dict[str, Quotient] = {}
        self.atoms: dict[int, tuple[monotone.Monotone, Quotient]] = {}  # a function, and its argument
        self.pairs: dict[object, list[tuple[Quotient, Any]]] = defaultdict(list)
        self.exponentials: dict[str, tuple[Quotient, Quotient]] = {}  # v and exp v, of an atom
        self.angles: dict[str, tuple[Quotient, Quotient, Quotient]] = {}  # θ and (x, y) along it, of an atom
        for name in ranges:
            self._generator(name)
        self.declare({"atom": "_quarter", "is": "atan"}, ONE)  # π/4

    def _generator(self, name: str) -> Quotient:
        insist(name not in self.names and len(self.names) < RING.nvars(), "too many atoms, or one twice")
        self.names[name] = Quotient(RING.gen(len(self.names)))
        return self.names[name]

    def read(self, text: str) -> Quotient:
        return self.value(Scope({name: variable(name) for name in self.names}).term(text))

    def equal(self, f: Quotient, g: Quotient) -> bool:
        return reduced((f - g).num, self.pairs["root"]).is_zero()

    def find(self, kind: str, z: Quotient) -> Any:
        for key, result in self.pairs[kind]:
            if self.equal(key, z):
                return result
        return self.missing(kind, z)

    def missing(self, kind: str, z: Quotient) -> Any:
        raise Rejected(f"no step gives the {kind} of a part of the formula")

    def sign(self, f: Quotient) -> int:
        """±1; a quotient that is not shown to be nonzero is rejected."""
        num, den = (values(Quotient(poly), self.box.enclosure) for poly in (f.num, f.den))
        for above in (1, -1):
            for below in (1, -1):
                if num.has_sign(above) and den.has_sign(below, strict=False):
                    return above * below
        return self.find("sign", f)

    def _value(self, term: Term) -> Quotient:
        f = self._combine(unfolded(term))
        METER.allow(len(f.num) * height(f.num) + len(f.den) * height(f.den), kept=True)
        return f

    def _combine(self, term: Term) -> Quotient:
        if term.number is not None:
            return rational(term.number)
        if term.op == "name":
            return self.names[term.name]
        if term.op == "integral":
            insist(self.known.is_defined(term), "an integral is not known to be defined")
            return self._integral(term)
        if term.op == "psi":
            return self._psi(term)
        args = [self.value(arg) for arg in term.args]
        if term.op in ("+", "*", "provided"):
            return sum(args, ZERO) if term.op == "+" else product(args) if term.op == "*" else args[0]
        if term.op == "^":
            return self._power(args[0], args[1], term.args[1].integer)
        if term.op in ("exp", "log", "atan"):
            return self.find(term.op, args[0])
        insist(term.op in ("sin", "cot"), f"the rule `algebra` does not know {term.op}")
        x, y = self.find("angle", args[0])
        if term.op == "sin":  # y/√(x² + y²)
            return y * self.find("exp", self.find("log", x * x + y * y) * rational(fmpq(-1, 2)))
        insist(self.sign(y), "a pole")
        return x * y**-1

    def _power(self, base: Quotient, exponent: Quotient, k: int | None) -> Quotient:
        if k is not None:
            insist(k > 0 or self.sign(base), "a division by zero")
            return base**k
        if base.num.is_zero() and self.sign(exponent) == 1:
            return ZERO
        return self.find("exp", exponent * self.find("log", base))

    def _psi(self, term: Term) -> Quotient:
        x, *parameters = term.args
        insist(self.sign(self.value(x)) == 1, "psi is taken of a negative number")
        everywhere = any(self.known.meets_condition(term, name) for name in ("defined", "convex"))
        if term.order == 0 and term.kernel.key == "dpsi":
            insist(everywhere, "the kernel's formula is not known to be defined for all t > 0")
            return self._integral(written_out(term))
        if not everywhere:
            for needed in (*parameters, term.kernel.typed_at(x, parameters)):
                self.value(needed)
        return self.value(written_out(term))

    def _integral(self, term: Term) -> Quotient:
        """F(b) − F(a), for an antiderivative F of which nothing is known but F(1) = 0."""
        body, a, b = term.args
        ends = self.pairs.setdefault((body, term.bound), [(ONE, ZERO)])

        def antiderivative(end: Quotient) -> Quotient:
            if not any(self.equal(end, other) for other, _ in ends):
                ends.append((end, self._generator(f"∫{len(self.names)}")))
            return next(f for other, f in ends if self.equal(end, other))

        return antiderivative(self.value(b)) - antiderivative(self.value(a))

    def declare(self, step: Step, z: Quotient) -> None:
        """The atom is a function or a root of z; with `terms`, the remainder of the function's series."""
        name, kind = step["atom"], step["is"]
        degree, terms = whole(step.get("degree", 2), 2, 200), whole(step.get("terms", 0), 0, 12)
        if terms:
            function = monotone.remainder(kind, terms)
        else:
            function = monotone.root(degree) if kind == "root" else monotone.PLAIN[kind]
        for end, side in ((function.domain.lo, 1), (function.domain.hi, -1)):
            insist(end is None or self.sign(z - rational(end)) == side, f"{kind} is taken outside its domain")
        exponent = self.find("log", z) * rational(fmpq(1, degree)) if kind == "root" else z
        self.atoms[len(self.names)] = function, z
        f = self._generator(name)
        for coefficient in reversed(function.taylor):  # from the remainder to the function, by Horner's rule
            f = f * z + rational(coefficient)
        if kind in ("exp", "root"):
            self.exponentials[name] = self._exponential(exponent, f)
        if kind == "root":
            self.pairs["root"].append((f**degree, z))
        elif kind == "log":
            self.exponentials[name] = self._exponential(f, z + ONE if terms else z)
        elif kind == "cot":  # z·cot z and z are cos z and sin z, times z/sin z
            self.angles[name] = (z, f, z) if terms else (z * self.read("pi"), f, ONE)
        elif kind == "atan":
            self.pairs["atan"].append((z, f))
            self.angles[name] = (f, ONE, z)

    def multiply(self, powers: Mapping[str, int]) -> None:
        """exp Σ k·v = Π (exp v)ᵏ."""
        pairs = [(*self.exponentials[name], whole(k, -999, 999)) for name, k in powers.items()]
        exponent = sum((v * rational(k) for v, _, k in pairs), ZERO)
        self._exponential(exponent, product(u**k for _, u, k in pairs))

    def turn(self, multiples: Mapping[str, int]) -> None:
        """Adding angles multiplies their x + iy, and the opposite angle has x − iy."""
        angle, x, y = ZERO, ONE, ZERO
        for name, k in multiples.items():
            theta, a, b = map(self.read, _SIXTH) if name == "_sixth" else self.angles[name]
            angle += theta * rational(whole(k, -99, 99))
            b = b if k > 0 else -b
            for _ in range(abs(k)):
                x, y = x * a - y * b, x * b + y * a
        self.pairs["angle"].append((angle, (x, y)))

    def _exponential(self, v: Quotient, u: Quotient) -> tuple[Quotient, Quotient]:
        """Notes that exp v = u."""
        self.pairs["exp"].append((v, u))
        self.pairs["log"].append((u, v))
        return v, u
