"""The checker's frame, as a search sees it: it notes the steps that are taken, and its boxes can be halved.

Generator 0 is the main variable x. The other variables follow, and then the atoms.
"""

import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flint import arb, ctx, fmpq

from kernelipm.proof.budget import DeadEnd, WorkBudget
from kernelipm.proof.quotients import Poly, dense_size, generators_of, with_roots_reduced
from kernelipm.verify import Domain, Frame, Interval, Quotient, Region, Step

_MAX_HEIGHT, _MAX_SPLITS = 40_000, 120  # the bits of a box's end, and the halvings of one side


class Atoms(Frame):
    def __init__(self, ranges: Mapping[str, Interval], bits: int, domain: Domain, budget: WorkBudget) -> None:
        super().__init__(ranges, bits, domain.known)
        self.budget, self.dimension = budget, len(ranges)
        self.steps: list[Step] = []
        self.kinds: dict[int, str] = {}  # of the atoms that are no remainders
        self._numbers = itertools.count(1)
        self.pi = self.read("pi")
        self.whole = Cell(self, self.box.bounds)

    def name(self, index: int) -> str:
        return list(self.names)[index]

    def text(self, f: Quotient | Poly) -> str:
        if isinstance(f, Quotient):
            if f.den.is_one():
                return self.text(f.num)
            self.sign(Quotient(f.den))  # the checker will ask for it
            return f"({self.text(f.num)})/({self.text(f.den)})"
        if any(index >= self.dimension and index not in self.atoms for index in generators_of(f)):
            raise DeadEnd("an integral is known only through its derivative")
        names = list(self.names)
        return re.sub(r"a(\d+)", lambda match: names[int(match[1])], str(f).replace(" ", ""))

    def add(self, kind: str, z: Quotient, **fields: Any) -> str:
        """Declares an atom, and returns its name."""
        name = f"_{next(self._numbers)}"
        step = {"atom": name, "is": kind, "of": self.text(z), **fields}
        self.declare(step, z)
        self.steps.append(step)
        if "terms" not in fields:
            self.kinds[len(self.names) - 1] = kind
        return name

    def add_product(self, powers: Mapping[str, int]) -> None:
        """Notes the exponential that is the product of these powers of atoms' exponentials."""
        self.multiply(powers)
        self.steps.append({"multiply": dict(powers)})

    def beneath(self, indices: Iterable[int]) -> set[int]:
        """These generators, with all that they are built on."""
        found = set(indices)
        for index in reversed(self.atoms):
            if index in found:
                found.update(generators_of(self.atoms[index][1]))
        return found

    def variables_of(self, indices: Iterable[int]) -> set[int]:
        return {index for index in self.beneath(indices) if index < self.dimension}

    def simplified(self, f: Quotient) -> Quotient:
        """An equal quotient, in generators that depend on each other as little as may be."""
        return with_roots_reduced(f, self.pairs["root"], self.dimension)

    def estimate(self, poly: Poly, point: Sequence[fmpq]) -> arb:
        """The value at a point, to steer the search."""
        found: dict[int, arb] = {}

        def evaluated(own: Poly) -> arb:
            used, total = generators_of(own), arb(0)
            self.budget.spend(2 + len(own) * (1 + ctx.prec // 2000))
            for monomial, coefficient in own.terms():
                term = arb(coefficient)
                for index in used:
                    for _ in range(monomial[index]):  # Arb has no power of a ball around 0
                        term *= found[index]
                total += term
            return total

        with ctx.workprec(128 + 3 * max((x.height_bits() for x in point), default=0)):
            for index in sorted(self.beneath(generators_of(poly))):
                if index in self.atoms:
                    function, z = self.atoms[index]
                    found[index] = function.value(evaluated(z.num) / evaluated(z.den))
                else:
                    found[index] = arb(point[index]) if index < self.dimension else arb.nan()
            return evaluated(poly)

    def likely_sign(self, poly: Poly, cell: "Cell") -> int:
        """At the centre, or beside it if the value there is too close to 0."""
        for point in (cell.centre, [middle(halves(side)[1]) for side in cell.sides]):
            value = self.estimate(poly, point)
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
        return 0


class Cell(Region):
    """A box that has come from halving others. `splits` counts that for each generator."""

    frame: Atoms

    def __init__(
        self, frame: Atoms, bounds: list[tuple[int, Interval]], parent: "Cell | None" = None
    ) -> None:
        super().__init__(frame, bounds)
        self._parent = parent
        self.splits: dict[int, int] = dict(parent.splits) if parent else {}
        if parent:
            self.splits[bounds[-1][0]] = self.splits.get(bounds[-1][0], 0) + 1
        self.sides = [self.enclosure(index) for index in range(frame.dimension)]
        self.centre = [middle(side) for side in self.sides]

    def _enclosure(self, index: int) -> Interval:
        if self._parent and self.bounds[-1][0] not in self.frame.beneath([index]):
            return self._parent.enclosure(index)
        if index in self.frame.atoms:
            self.frame.budget.spend(30 + 2 * dense_size(self.frame.atoms[index][1]))
        return super()._enclosure(index)

    def halves(self, index: int) -> list["Cell"]:
        parts = halves(self.enclosure(index))
        if parts[0].hi.height_bits() > _MAX_HEIGHT or self.splits.get(index, 0) > _MAX_SPLITS:
            raise DeadEnd("the boxes became too small")
        return [Cell(self.frame, [*self.bounds, (index, part)], self) for part in parts]


def is_bounded(x: Interval) -> bool:
    return x.lo is not None and x.hi is not None


def halves(x: Interval) -> tuple[Interval, Interval]:
    cut = middle(x)
    return x._replace(hi=cut, hi_closed=True), x._replace(lo=cut, lo_closed=True)


def middle(x: Interval) -> fmpq:
    """A short number well inside; on a logarithmic scale if the interval spans many octaves."""
    lo, hi = x.lo, x.hi
    if (lo is None or lo < 0) and (hi is None or hi > 0):
        return fmpq(0)
    if lo is None or lo < 0:
        return -middle(x.negated())
    if hi is None:
        return fmpq(2) ** max(2 * octave(lo), octave(lo) + 1) if lo >= 1 else fmpq(1)
    if lo == 0 and 0 < hi <= fmpq(1, 4):
        return fmpq(2) ** (2 * octave(hi))
    if lo > 0 and hi > 16 * lo:
        return fmpq(2) ** ((octave(lo) + octave(hi)) // 2)
    return simplest((2 * lo + hi) / 3, (lo + 2 * hi) / 3)


def octave(x: fmpq) -> int:
    """log₂ x, to within one."""
    return int(x.p.bit_length() - x.q.bit_length())


def simplest(lo: fmpq, hi: fmpq) -> fmpq:
    """The fraction of smallest denominator in [lo, hi], so that a rational zero is met exactly."""
    terms = []
    while lo.ceil() > hi:
        terms.append(whole := lo.floor())
        lo, hi = 1 / (hi - whole), 1 / (lo - whole)
    value = fmpq(lo.ceil())
    for term in reversed(terms):
        value = term + 1 / value
    return value
