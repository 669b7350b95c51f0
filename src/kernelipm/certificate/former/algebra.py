"""A formula on a box as a quotient of polynomials in variables and atoms, and the rules for its sign."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, reduce
from operator import add, mul
from typing import Any

from flint import arb, ctx, fmpq

from kernelipm.certificate.former import polynomials
from kernelipm.certificate.former.expressions import Node, parse, unfolded, variables
from kernelipm.certificate.former.limits import METER, Rejected, insist, whole
from kernelipm.certificate.former.polynomials import (
    RING,
    Empty,
    Interval,
    Monotone,
    Quotient,
    height,
    rational,
    values,
)

Record = Mapping[str, Any]
ZERO, ONE, _SIXTH = rational(0), rational(1), ("pi/6", "sqrt(3)", "1")


def number(text: str) -> fmpq:
    insist((value := parse(text, {}).number) is not None, f"{text[:40]!a} is not a rational number")
    return value


def product(factors: Iterable[Quotient]) -> Quotient:
    return reduce(mul, list(factors) or [ONE])


class Box:
    """The points at which each of some generators lies in an interval."""

    def __init__(self, frame: "Frame", bounds: list[tuple[int, Interval]]) -> None:
        self.frame, self.bounds, self.enclosure = frame, bounds, cache(self._enclosure)

    def _enclosure(self, index: int) -> Interval:
        atom = self.frame.atoms.get(index)
        known = atom[0].on(values(atom[1], self.enclosure), self.frame.bits) if atom else Interval()
        return reduce(Interval.meet, (bound for i, bound in self.bounds if i == index), known)


class Frame:
    """Every quotient made here is defined on the whole box, and every pair in `known` is true on it.

    A pair is z with exp z, log z, atan z, the sign of z, or (angle) a positive multiple of (cos z, sin z).
    """

    def __init__(self, ranges: Mapping[str, Interval], bits: int) -> None:
        self.bits, self.value = bits, cache(self._value)
        self.box = Box(self, list(enumerate(ranges.values())))
        self.names: dict[str, Quotient] = {}
        self.atoms: dict[int, tuple[Monotone, Quotient]] = {}  # a function, and its argument
        self.known: dict[object, list[tuple[Quotient, Any]]] = defaultdict(list)
        self.exponentials: dict[str, tuple[Quotient, Quotient]] = {}  # v and exp v, of an atom
        self.angles: dict[str, tuple[Quotient, Quotient, Quotient]] = {}  # θ and (x, y) along it, of an atom
        for name in ranges:
            self._generator(name)
        self._declare({"atom": "_quarter", "is": "atan"}, ONE)  # π/4

    def _generator(self, name: str) -> Quotient:
        insist(name not in self.names and len(self.names) < RING.nvars(), "too many atoms, or one twice")
        return self.names.setdefault(name, Quotient(RING.gen(len(self.names))))

    def read(self, text: str) -> Quotient:
        return self.value(parse(text, variables(*self.names)))

    def equal(self, f: Quotient, g: Quotient) -> bool:
        rest = (f - g).num
        for power, value in reversed(self.known["root"]):  # the power of a root that equals this value
            while (parts := divmod(rest, power.num))[0] != 0:
                rest = (Quotient(parts[0]) * value + Quotient(parts[1])).num
        return rest.is_zero()

    def find(self, kind: str, z: Quotient) -> Any:
        found = next((result for key, result in self.known[kind] if self.equal(key, z)), None)
        return self.missing(kind, z) if found is None else found

    def missing(self, kind: str, z: Quotient) -> Any:
        raise Rejected(f"no step gives the {kind} of a part of the formula")

    def sign(self, f: Quotient) -> int:
        """±1; a quotient that is not shown to be nonzero is rejected."""
        num, den = (values(Quotient(poly), self.box.enclosure) for poly in (f.num, f.den))
        sides = [a * b for a in (1, -1) for b in (1, -1) if num.has_sign(a) and den.has_sign(b, strict=False)]
        return sides[0] if sides else self.find("sign", f)

    def _value(self, node: Node) -> Quotient:
        f = self._combine(unfolded(node))
        METER.allow(len(f.num) * height(f.num) + len(f.den) * height(f.den), kept=True)
        return f

    def _combine(self, node: Node) -> Quotient:
        if not node.args:
            return self.names[node.name] if node.op == "name" else rational(node.number)
        if node.op in ("+", "*"):
            return reduce(add if node.op == "+" else mul, map(self.value, node.args))
        last, k = self.value(node.args[-1]), node.args[-1].integer
        if node.op in ("psi", "integral"):
            insist(self.sign(last) == 1, "psi is taken of a negative number")
        if node.op == "integral":  # zero, or a number of which nothing is known
            ends = self.known.setdefault(node.args[0], [(ONE, ZERO)])
            if not any(self.equal(end, last) for end, _ in ends):
                ends.append((last, self._generator(f"∫{len(self.names)}")))
            return next(f for end, f in ends if self.equal(end, last))
        first = self.value(node.args[0])
        if node.op == "^" and k is not None:
            insist(k > 0 or self.sign(first), "a division by zero")
            return first**k
        if node.op == "^":
            is_zero = first.num.is_zero() and self.sign(last) == 1
            return ZERO if is_zero else self.find("exp", last * self.find("log", first))
        if node.op not in ("cot", "sin"):
            return first if node.op == "psi" else self.find(node.op, first)
        x, y = self.find("angle", first)
        if node.op == "sin":
            return y * self.find("exp", self.find("log", x * x + y * y) * rational(fmpq(-1, 2)))
        insist(self.sign(y), "a pole")
        return x * y**-1

    def take(self, step: Record) -> None:
        """Adds to what is known."""
        if "atom" in step:
            self._declare(step, self.read(step["of"]))
        elif "positive" in step:
            self.prove(f := self.read(step["positive"]), True, self.box, step["sign"])
            self.known["sign"] += [(f, 1), (ZERO - f, -1)]
        elif "multiply" in step:  # exp Σ k·v = Π (exp v)^k
            pairs = [(*self.exponentials[name], whole(k, -999, 999)) for name, k in step["multiply"].items()]
            exponent = sum((v * rational(k) for v, _, k in pairs), ZERO)
            self._exponential(exponent, product(u**k for _, u, k in pairs))
        else:  # adding angles multiplies x + iy
            angle, x, y = ZERO, ONE, ZERO
            for name, k in step["turn"].items():
                theta, a, b = map(self.read, _SIXTH) if name == "_sixth" else self.angles[name]
                angle, b = angle + theta * rational(whole(k, -99, 99)), b if k > 0 else ZERO - b
                for _ in range(abs(k)):
                    x, y = x * a - y * b, x * b + y * a
            self.known["angle"].append((angle, (x, y)))

    def _exponential(self, v: Quotient, u: Quotient) -> tuple[Quotient, Quotient]:
        self.known["exp"].append((v, u))
        self.known["log"].append((u, v))
        return v, u

    def _declare(self, step: Record, z: Quotient) -> None:
        """The atom is a function or a root of z; with `terms`, the remainder of the function's series."""
        name, kind, k = step["atom"], step["is"], whole(step.get("degree", 2), 2, 200)
        function = polynomials.monotone(kind, k, whole(step.get("terms", 0), 0, 12))
        for end, side in zip(function.domain[:2], (1, -1), strict=True):
            insist(end is None or self.sign(z - rational(end)) == side, f"{kind} is taken outside its domain")
        v = self.find("log", z) * rational(fmpq(1, k)) if kind == "root" else z
        self.atoms[len(self.names)] = function, z
        f = reduce(lambda rest, c: rest * z + rational(c), reversed(function.taylor), self._generator(name))
        if kind in ("exp", "root", "log"):
            pair = (v, f) if kind != "log" else (f, z + ONE if function.taylor else z)
            self.exponentials[name] = self._exponential(*pair)
        if kind == "cot":  # z·cot z and z are cos z and sin z, times z/sin z
            self.angles[name] = (z, f, z) if function.taylor else (z * self.read("pi"), f, ONE)
        elif kind == "atan":
            self.known["atan"].append((z, f))
            self.angles[name] = (f, ONE, z)
        elif kind == "root":
            self.known["root"].append((f**k, z))

    def prove(self, f: Quotient, strict: bool, box: Box, proof: Record) -> None:
        """Returns only if f > 0, or ≥ 0, at every point of the box."""
        with suppress(Empty):
            goals, parts = self.goals(f, strict, box, proof), proof.get("parts", [])
            insist(len(parts) == len(goals), f"a {proof['rule']} needs {len(goals)} parts, not {len(parts)}")
            for goal, part in zip(goals, parts, strict=True):
                self.prove(*goal, part)

    def goals(self, f: Quotient, strict: bool, box: Box, proof: Record) -> list[tuple[Quotient, bool, Box]]:
        """What remains to be shown after one rule."""
        if proof["rule"] == "coefficients":
            insist(values(f, box.enclosure).has_sign(1, strict), "a polynomial's coefficients show no sign")
            return []
        if proof["rule"] == "split":
            index, at = list(self.names).index(proof["of"]), number(proof["at"])
            halves = Interval(hi=at, hi_closed=True), Interval(lo=at, lo_closed=True)
            return [(f, strict, Box(self, [*box.bounds, (index, half)])) for half in halves]
        if proof["rule"] == "sum":
            terms = [self.read(text) for text in proof["terms"]]
            insist(terms and self.equal(f, sum(terms, ZERO)), "the terms do not add up to the formula")
            return [(term, strict and i == 0, box) for i, term in enumerate(terms)]
        if proof["rule"] == "product":
            pairs = [(self.read(text), whole(k, -999, 999)) for text, k in proof["factors"]]
            above, below = (product(g ** (side * k) for g, k in pairs if side * k > 0) for side in (1, -1))
            insist(self.equal(f * below, above), "the factors do not multiply out to the formula")
            return [(g, strict or k < 0, box) for g, k in pairs if strict or k < 0 or k % 2]
        # f = big·(1 − c·exp(z)·Π g), and c·exp(z)·Π g ≤ exp(log c + z + Σ (g − 1)) for g ≥ 0
        insist(proof["rule"] == "outweighs", "a rule for signs is unknown")
        big, z, c = self.read(proof["big"]), self.read(proof["exponent"]), number(proof["constant"])
        factors = [self.read(text) for text in proof["factors"]]
        ratio = product([rational(c), self.find("exp", z), *factors])
        insist(c > 0 and self.equal(f, big * (ONE - ratio)), "two terms are not those of the formula")
        with ctx.workprec(64):
            room = ZERO - sum((g - ONE for g in factors), z + rational(arb(c).log().upper().fmpq()))
        return [(room, strict, box), (big, True, box), *((g, False, box) for g in factors)]
