"""The prover's tower as steps of the checker: its atoms, and a hint for each rewrite that is needed."""

import itertools
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from flint import fmpq, fmpz_mpoly

from kernelipm.certificate.former import polynomials
from kernelipm.certificate.former.algebra import Frame
from kernelipm.proof.exact import atoms
from kernelipm.proof.exact.budget import GiveUp
from kernelipm.proof.exact.quotient import GENERATORS, RING, ZERO, Poly, Quotient, combination
from kernelipm.proof.exact.reader import Reader

Json = dict[str, Any]

_KINDS = {atoms.Exp: "exp", atoms.Log: "log", atoms.Root: "root", atoms.CotPi: "cot", atoms.Atan: "atan"}
_SERIES = {atoms.EXP: "exp", atoms.LOG: "log", atoms.COT: "cot"}
_MAX_DEGREE = 200


class Recorder(Frame):
    """Reads a formula as the checker will. Where the checker would miss a step, it writes one."""

    def __init__(self, reader: Reader, ranges: dict[str, polynomials.Interval], bits: int) -> None:
        super().__init__(ranges, bits)
        self.steps: list[Json] = []
        self.reader, self.tower = reader, reader.tower
        self._names = dict(enumerate(list(ranges)[: len(self.tower.box.ranges)]))
        self._declare_new()

    def prove_positive(self, f: Quotient) -> Json:
        raise NotImplementedError

    def name(self, index: int) -> str:
        if index not in self._names:
            known = self.tower.space.atoms[index]
            self._names[index] = "pi" if isinstance(known, atoms.Pi) else f"_{index}"
            if not isinstance(known, atoms.Pi):
                self._write({"atom": self._names[index], **self._declaration(known)})
        return self._names[index]

    def text(self, f: Quotient | Poly) -> str:
        if isinstance(f, Quotient):
            return self.text(f.num) if f.den.is_one() else f"({self.text(f.num)})/({self.text(f.den)})"
        return re.sub(r"a(\d+)", lambda match: self.name(int(match[1])), str(f).replace(" ", ""))

    def in_tower(self, f: polynomials.Quotient) -> Quotient:
        indices = {name: index for index, name in self._names.items()}

        def generator(name: str) -> Poly:
            if name != "_quarter" and name not in indices:
                raise GiveUp("an integral is known only through its derivative")
            return self.tower.pi().num / 4 if name == "_quarter" else GENERATORS[indices[name]]

        def converted(poly: fmpz_mpoly) -> Poly:
            terms = (
                math.prod(
                    (generator(name) ** k for name, k in zip(self.names, m, strict=False) if k),
                    start=RING.constant(c),
                )
                for m, c in poly.terms()
            )
            return sum(terms, RING.constant(0))

        return self.tower.reduced(Quotient(converted(f.num), converted(f.den)))

    def missing(self, kind: str, z: polynomials.Quotient) -> Any:
        for _ in getattr(self, f"_hints_for_{kind}")(self.in_tower(z)):
            for key, result in self.known[kind]:
                if self.equal(key, z):
                    return result
        raise GiveUp(f"the checker lacks the rule that gives one {kind} in this proof")

    def _write(self, step: Json) -> None:
        self.take(step)
        self.steps.append(step)

    def _declare_new(self) -> None:
        for index in range(len(self.tower.space.atoms)):
            self.name(index)

    def _declaration(self, known: atoms.Atom) -> Json:
        z = known.arg
        if isinstance(known, atoms.Remainder) and known.series in _SERIES:
            if known.series is atoms.COT and self._side(z) < 0:  # z·cot z is even
                z = -z
            return {"is": _SERIES[known.series], "of": self.text(z), "terms": known.n // known.series.step}
        if type(known) not in _KINDS:
            raise GiveUp(f"the checker has no atom for this {type(known).__name__.lower()}")
        degree = {"degree": known.degree} if isinstance(known, atoms.Root) else {}
        return {"is": _KINDS[type(known)], "of": self.text(z), **degree}

    def _side(self, f: Quotient) -> int:
        """A guess at the sign."""
        centre = self.tower.box.centre()
        return -1 if self.tower.space.value(f.num, centre) * self.tower.space.value(f.den, centre) < 0 else 1

    # Each of the following yields after every step that may be the missing one.

    def _hints_for_sign(self, f: Quotient) -> Iterator[None]:
        f *= self._side(f)
        step = {"positive": self.text(f), "sign": self.prove_positive(f)}
        self._write(step)
        yield

    def _hints_for_atan(self, z: Quotient) -> Iterator[None]:
        self.text(self.tower.add(atoms.Atan(z)))
        yield

    def _hints_for_log(self, f: Quotient) -> Iterator[None]:
        is_expanded = any(getattr(known, "series", None) is atoms.LOG for known in self.tower.space.atoms)
        for expand in (is_expanded, not is_expanded):
            logarithm = self.tower.log(f, expand)
            self.text(logarithm)
            yield
            self._multiply(logarithm)
            yield

    def _hints_for_exp(self, z: Quotient) -> Iterator[None]:
        if not self._multiply(z):
            self.text(self.tower.add(atoms.Exp(z, self.tower.saturation)))
        yield

    def _multiply(self, z: Quotient) -> bool:
        """Writes exp z as a product of powers of exponentials, after taking roots of some, if it is one."""
        roots = [f"_{index}" for index in sorted(self.tower.relations, reverse=True)]  # the finest come first
        pairs = {
            name: self.exponentials[name]
            for name in (*roots, *self.exponentials)
            if name in self.exponentials
        }
        weights = [] if z.is_zero else combination(z, [self.in_tower(v) for v, _ in pairs.values()])
        if weights is None or any(max(abs(w.p), w.q) > _MAX_DEGREE for w in weights):
            return False
        for (_, u), weight in zip(pairs.values(), weights, strict=False):
            if weight.q > 1:
                root = self.tower.add(atoms.Root(base := self.in_tower(u), int(weight.q)), int(weight.q))
                if root.atoms[0] in self.tower.relations:
                    return False
                self.tower.relations[root.atoms[0]] = (int(weight.q), base)
                self.text(root)
                return self._multiply(z)
        self._write({"multiply": {name: int(w.p) for name, w in zip(pairs, weights, strict=False) if w}})
        return True

    def _hints_for_angle(self, theta: Quotient) -> Iterator[None]:
        if self._turn(theta):
            yield
        with suppress(GiveUp):
            self.reader.angles.cot(theta / self.tower.pi())
        self._declare_new()
        self._turn(theta)
        yield

    def _turn(self, theta: Quotient) -> bool:
        """Writes θ as a sum of known angles. Rational multiples of π are dependent, so each is tried."""
        angles = {name: self.in_tower(angle) for name, (angle, _, _) in self.angles.items()}
        angles["_sixth"] = self.tower.pi() / 6
        fixed = [name for name in angles if name != "_quarter" and (angles[name] / self.tower.pi()).constant]
        varying = [name for name in angles if name not in fixed]
        starts = [{}, *({name: k} for name in fixed for k in (1, -1, 2, -2))]
        for start, free in itertools.product(starts, (varying, varying[::-1])):
            rest = theta - sum((angles[name] * k for name, k in start.items()), ZERO)
            weights = (
                [fmpq(0)] * len(free) if rest.is_zero else combination(rest, [angles[name] for name in free])
            )
            if weights and all(weight.q == 1 for weight in weights):
                self._write(
                    {"turn": start | {name: int(w.p) for name, w in zip(free, weights, strict=True) if w}}
                )
                return True
        return False
