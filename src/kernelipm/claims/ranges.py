"""The conditions of a claim, sorted into ranges of variables and the rest."""

from dataclasses import replace

import sympy

from kernelipm.claims.domain import NONNEGATIVE, REALS, Circular, Domain, Relation, in_order
from kernelipm.claims.setting import Setting
from kernelipm.claims.terms import DELTA, DS, DX, PSI, VMIN, N, V, coordinates_in
from kernelipm.errors import InputError
from kernelipm.formula import known_sign
from kernelipm.proof import ranges_of
from kernelipm.proof.ranges import POSITIVE, Range


def _is_constant(expr: sympy.Expr) -> bool:
    return bool(expr.is_number) and not expr.has(sympy.Integral)


class Ranges:
    """Starts from the kernel's parameters, and from what holds of any vector."""

    def __init__(self, setting: Setting, vectors: bool) -> None:
        self.known = ranges_of(setting.kernel) if setting.kernel else {}
        self.cut: set[str] = set()  # parameters whose own range is narrower than a condition says
        whole = setting.kernel.typed.whole if setting.kernel else ()
        self.integers: set[sympy.Symbol] = {x for x in self.known if x.name in whole}
        self._parameters, self._vectors = frozenset(self.known), vectors
        self._conditions: list[Relation] = []
        self._linked: dict[sympy.Symbol, Range] = {}
        if vectors:
            self._linked = {N: Range(sympy.S.One, sympy.oo, lower_closed=True), VMIN: POSITIVE, V: POSITIVE}
        if vectors and setting.has_psi:
            proper = setting.holds("normalized") and setting.holds("convex")
            self._linked |= {PSI: NONNEGATIVE if proper else REALS, DELTA: NONNEGATIVE, DX: REALS, DS: REALS}
        if clash := self._parameters & {*self._linked}:
            raise InputError(f"{min(map(str, clash))} is both a parameter of the kernel and a measure of v")
        self.known |= self._linked

    def add(self, condition: Relation) -> None:
        left, relation, right = condition.left, condition.relation, condition.right
        if relation == "=":
            self._add_equation(condition)
            return
        if relation == "!=":
            self.known |= {x: REALS for x in (left, right) if x.is_Symbol and x not in self.known}
        below, closed = relation[0] == "<", relation.endswith("=")
        options = [(left, right, below), (right, left, not below)] if relation != "!=" else []
        for x, end, upper in sorted(options, key=lambda option: option[0] in self.known):
            if x.is_Symbol and self._bounded(x, end, upper, closed):
                return
        self._conditions.append(condition)

    def _add_equation(self, condition: Relation) -> None:
        """A variable that stands alone gets a range of one point, if it has no ends yet."""
        for x, value in ((condition.left, condition.right), (condition.right, condition.left)):
            is_free = x.is_Symbol and (x not in self.known or (x == N and value.is_Integer))
            if is_free and self._bounded(x, value, upper=False, closed=True):
                self.add(replace(condition, left=x, relation="<=", right=value))
                return
        self._conditions.append(condition)

    def _bounded(self, x: sympy.Symbol, end: sympy.Expr, upper: bool, closed: bool) -> bool:
        if x in self._linked and not _is_constant(end):
            return False
        if (x in self._parameters and not end.free_symbols <= self._parameters) or (
            self._vectors and coordinates_in(end)
        ):
            return False
        bounds, side = self.known.get(x, REALS), "upper" if upper else "lower"
        if end.is_infinite:
            if (end > 0) != upper:
                raise InputError(f"the range of {x} is empty")
            self.known[x] = bounds
            return True
        if not (old := getattr(bounds, side)).is_infinite:
            sign = known_sign(end - old) if _is_constant(end - old) else None
            if sign is None:
                return False
            if sign == (1 if upper else -1) or (sign == 0 and closed):
                if x in self._parameters and (sign or not getattr(bounds, f"{side}_closed")):
                    self.cut.add(x.name)
                return True
        bounds = replace(bounds, **{side: end, f"{side}_closed": closed})
        try:
            in_order(self.known | {x: bounds}, self._parameters)
        except Circular:
            return False
        width = bounds.upper - bounds.lower
        sign = known_sign(width) if _is_constant(width) and width.is_finite else None
        if sign == -1 or (sign == 0 and not (bounds.lower_closed and bounds.upper_closed)):
            raise InputError(f"the range of {x} is empty")
        self.known[x] = bounds
        return True

    def domain(self) -> Domain:
        integers = frozenset((self.integers | {N}) & set(self.known))
        over = in_order(self.known, self._parameters)
        return Domain(over, tuple(self._conditions), self._vectors, self._parameters, integers)
