"""Whether one order implies another as n → ∞: for all parameter values at once, for each, or for which."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import sympy
from sympy import Expr, S, Symbol, log

from kernelipm.errors import InputError
from kernelipm.formula import exact_signs, plain
from kernelipm.kernel import n
from kernelipm.numeric import Sampler
from kernelipm.proof import Prover, Ranges, as_sympy, holds_far_out, proved_order, simplest_order, term_of
from kernelipm.verify import Claim, Fact, N, Rejected, Statement, Term, fact, text_of
from kernelipm.verify import variable as named

Scope = Literal["uniform", "fixed", "some", "none"]
Condition = tuple[Expr, str, Expr]

_UNREADABLE = (ValueError, Rejected)


@dataclass(frozen=True)
class Implication:
    """How far f = O(g) is proved.

    `scope` is "uniform" with one constant for all parameter values, "fixed" with one that depends on them,
    "some" under `condition`, or "none". `holds` allows only the dependence that `implies` describes.
    """

    holds: bool
    scope: Scope
    condition: str
    reason: str


@exact_signs
def implies(
    proved: Expr,
    claimed: Expr,
    ranges: Ranges,
    fixed: Collection[str] = (),
    variable: Symbol = n,
    at: Mapping[str, Expr] | None = None,
) -> Implication:
    """Whether proved = O(claimed) as the variable grows, with the values `at` put in. It never refutes.

    The constant may depend on the parameters named in `fixed`, and on one with a bounded range that the
    claimed order does not mention. It may depend on no other: to drop a factor q is to claim too much.
    """
    f, g = S(proved), S(claimed)
    try:
        setting = _Setting(ranges, variable, at or {}, f.free_symbols | g.free_symbols)
        if not setting.stays_in_range():
            return Implication(False, "none", "", "a value was not shown to stay in its range")
        return _implication(setting.put(f), setting.put(g), setting, fixed)
    except _UNREADABLE:
        return Implication(False, "none", "", "an order has no value at these parameters, or cannot be read")


@exact_signs
def order_at(order: Expr, values: Mapping[str, Expr], ranges: Ranges) -> Expr:
    """The order with some parameters put in, which may be formulas in n."""
    setting = _Setting(ranges, n, values, S(order).free_symbols)
    if not setting.values:
        return order
    if not setting.stays_in_range():
        shown = ", ".join(f"{symbol} = {plain(value)}" for symbol, value in setting.values.items())
        raise InputError(f"{shown} was not shown to stay in range as n grows")
    exact = setting.put(S(order))
    try:
        short = setting.simplest(exact)
    except _UNREADABLE:
        return exact
    is_shorter = sympy.count_ops(short) < sympy.count_ops(exact)
    return short if is_shorter and setting.proves(exact, short, word="Theta") else exact


class _Setting:
    """Turns SymPy's formulas into claims. Its symbols get new names, as theirs may be the checker's words."""

    def __init__(self, ranges: Ranges, grows: Symbol, at: Mapping[str, Expr], used: set[Symbol]) -> None:
        self.grows, self.prover = grows, Prover(None, Sampler())
        self.values = {x: S(at[x.name]) for x in ranges if x.name in at and x != grows}
        used = used.union(self.values, *(value.free_symbols for value in self.values.values()))
        for x in reversed(list(ranges)):
            used |= ranges[x].free_symbols if x in used and x != grows else set()
        self.ranges = {x: own.at(self.values) for x, own in ranges.items() if x in used and x != grows}
        self.free = [x for x in self.ranges if x not in self.values]
        others = sorted(used - {grows}, key=str)
        self._meanings: dict[Expr, Term] = {grows: N, **{x: named(f"x_{k}") for k, x in enumerate(others)}}

    def put(self, expr: Expr) -> Expr:
        return expr.xreplace(self.values)

    def term(self, expr: Expr) -> Term:
        return term_of(expr, self._meanings)

    def fact(self, condition: Condition) -> Fact:
        return fact(self.term(condition[0]), condition[1], self.term(condition[2]))

    def _inside(self, symbols: Collection[Symbol]) -> Iterator[Fact]:
        for x in symbols:
            own, value = self.ranges[x], self.values.get(x, x)
            if not own.lower.is_infinite:
                yield self.fact((value, ">=" if own.lower_closed else ">", own.lower))
            if not own.upper.is_infinite:
                yield self.fact((value, "<=" if own.upper_closed else "<", own.upper))

    def claim(
        self,
        f: Expr,
        g: Expr,
        fixed: Collection[Symbol] = (),
        given: Sequence[Condition] = (),
        word: str = "O",
    ) -> Claim:
        conditions = ", ".join(map(text_of, [fact(N, ">"), *self._inside(self.free), *map(self.fact, given)]))
        line = f"{text_of(self.term(f))} = {word}({text_of(self.term(g))}) for {conditions}"
        return Claim(line, fixed=tuple(self.term(x).name for x in fixed))

    def proves(
        self,
        f: Expr,
        g: Expr,
        fixed: Collection[Symbol] = (),
        given: Sequence[Condition] = (),
        word: str = "O",
    ) -> bool:
        return proved_order(self.claim(f, g, fixed, given, word), self.prover) is not None

    def stays_in_range(self) -> bool:
        claim = self.claim(sympy.Add(*self.free), S.One, self.free)
        return holds_far_out(claim, self.prover, list(self._inside(self.values)))

    def simplest(self, f: Expr, fixed: Collection[Symbol] = ()) -> Expr:
        shape = simplest_order(self.claim(f, S.One, fixed), self.prover)
        return as_sympy(shape, {term: x for x, term in self._meanings.items()}) if shape else f

    def is_bounded(self, x: Symbol) -> bool:
        own = self.ranges.get(x)
        is_finite = own is not None and not (own.lower.is_infinite or own.upper.is_infinite)
        return is_finite and all(map(self.is_bounded, self.ranges[x].free_symbols))


def _names(symbols: Collection[Symbol]) -> str:
    return " and ".join(sorted(symbol.name for symbol in symbols))


def _implication(f: Expr, g: Expr, setting: _Setting, fixed: Collection[str]) -> Implication:
    free = setting.free
    allowed = [x for x in free if x.name in fixed or (x not in g.free_symbols and setting.is_bounded(x))]
    if setting.proves(f, g):
        return Implication(True, "uniform", "", "one constant serves all parameter values" if free else "")
    if allowed and setting.proves(f, g, allowed):
        return Implication(True, "fixed", "", f"the constant depends on {_names(allowed)}")
    if free != allowed and setting.proves(f, g, free):
        reason = f"it follows for fixed {_names(free)}, but no one constant was found for all values"
        return Implication(False, "fixed", "", reason)
    large = [(x, ">=", log(setting.grows)) for x in free if setting.ranges[x].upper.is_infinite]
    found = _on_exponents(f, g, setting) or [x for x in large if setting.proves(f, g, (), [x])][:1]
    if condition := " or ".join(f"{plain(a)} {relation} {plain(b)}" for a, relation, b in found):
        return Implication(False, "some", condition, f"it follows where {condition}")
    return Implication(False, "none", "", f"it does not follow from the proved order {plain(f)}")


def _on_exponents(f: Expr, g: Expr, setting: _Setting) -> list[Condition]:
    """For fixed parameters: conditions under which g has the larger power of n, or else of log n."""
    least = next(iter(sympy.ordered(f.atoms(sympy.Min))), None)
    candidates: list[Condition] = []
    for case in [f.xreplace({least: arg}) for arg in least.args] if least else [f]:
        ratio = sympy.powsimp(setting.simplest(g, setting.free) / setting.simplest(case, setting.free))
        gaps = (ratio.as_powers_dict()[scale] for scale in (setting.grows, log(setting.grows)))
        for factor in sympy.Mul.make_args(sympy.factor(next(filter(None, gaps), 0))):
            terms = sympy.Add.make_args(factor.as_base_exp()[0])
            b = sympy.Add(*(-term for term in terms if term.could_extract_minus_sign()))
            a, b = sorted((sympy.Add(*terms) + b, b), key=lambda side: side.is_number)
            candidates += [(a, relation, b) for relation in (">=", ">", "<=", "<") if b != 0]
    found: list[Condition] = []
    for each in sorted(candidates, key=lambda each: sympy.count_ops(each[0] - each[2])):
        domain = setting.claim(f, g, (), [each]).domain
        is_covered = any(
            setting.prover.sampler.is_plausible(Statement(setting.fact(x), domain)) for x in found
        )
        if not is_covered and setting.proves(f, g, setting.free, [each]):
            found.append(each)
    return found
