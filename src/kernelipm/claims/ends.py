"""Which variables a claim's conditions give a range. The others get a default one, or an error."""

from typing import NamedTuple

import sympy

from kernelipm.claims.coordinates import VECTORS, variables
from kernelipm.claims.meaning import Meaning
from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, Link, Node, known_sign
from kernelipm.kernel import Kernel


class KnownEnd(NamedTuple):
    value: sympy.Expr
    closed: bool


def _sign(difference: sympy.Expr) -> int | None:
    is_constant = difference.is_number and difference.is_finite and not difference.has(sympy.Integral)
    return known_sign(difference) if is_constant else None


class Ends:
    """`known` have a range. `cut` are the parameters whose own range is narrower than a condition says."""

    def __init__(self, kernel: Kernel | None, meaning: Meaning, vectors: bool) -> None:
        self._meaning, self._parameters = meaning, kernel.free_parameters if kernel else {}
        self._of_vectors = {*VECTORS, "n"} if vectors else set()
        if clash := self._parameters.keys() & self._of_vectors:
            raise InputError(f"{min(clash)} is both a parameter of the kernel and a measure of v")
        self.known: set[str] = {*self._parameters, *self._of_vectors, *(kernel.values if kernel else ())}
        self.cut: set[str] = set()
        self.lower: dict[str, KnownEnd] = {"n": KnownEnd(sympy.S.One, True)} if vectors else {}
        self.upper: dict[str, KnownEnd] = {}
        for name, own in self._parameters.items():
            self._note(name, KnownEnd(own.lower, own.lower_closed), is_upper=False)
            self._note(name, KnownEnd(own.upper, own.upper_closed), is_upper=True)

    def add(self, link: Link) -> None:
        """A relation bounds one variable that stands alone, by preference one that has no range yet."""
        pairs = [(link.left, link.right), (link.right, link.left)]
        options = [(x, other) for x, other in pairs if self._may_bound(x, other)]
        if link.relation in ("in", "!="):
            self.known |= {x.text for x, _ in options[: 1 if link.relation == "in" else 2]}
        elif options:
            x, other = min(options, key=lambda option: option[0].text in self.known)
            end = KnownEnd(self._meaning.build(other), link.relation.endswith("="))
            is_upper = (link.relation[0] == "<") == (x is link.left)
            for side in (False, True) if link.relation == "=" else (is_upper,):
                self._bound(x.text, end, side)

    def _may_bound(self, x: Node, other: Node) -> bool:
        if x.kind != "name" or x.text in (*CONSTANTS, *variables(other)):
            return False
        others = variables(other) - {*CONSTANTS}
        is_tied = x.text in self._parameters and not others <= self._parameters.keys()
        return not is_tied and not (x.text in self._of_vectors and others)

    def _bound(self, name: str, end: KnownEnd, is_upper: bool) -> None:
        self.known.add(name)
        old = (self.upper if is_upper else self.lower).get(name)
        sign = _sign(end.value - old.value) if old else None
        is_wider = sign == (1 if is_upper else -1) or (sign == 0 and end.closed)
        if is_wider and name in self._parameters and old and (sign or not old.closed):
            self.cut.add(name)
        if old is None or (sign is not None and not is_wider):
            self._note(name, end, is_upper)
        lower, upper = self.lower.get(name), self.upper.get(name)
        width = _sign(upper.value - lower.value) if lower and upper else None
        is_open = lower and upper and not (lower.closed and upper.closed)
        if width == -1 or (width == 0 and is_open) or end.value == (-sympy.oo if is_upper else sympy.oo):
            raise InputError(f"the range of {name} is empty")

    def _note(self, name: str, end: KnownEnd, is_upper: bool) -> None:
        if not end.value.is_infinite:
            (self.upper if is_upper else self.lower)[name] = end

    def is_capped_above(self, name: str, floor: int) -> bool:
        """Whether its only end is a number above the floor."""
        return name not in self.lower and name in self.upper and _sign(self.upper[name].value - floor) == 1
