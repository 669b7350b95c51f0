"""`check`: the verdict on a relation between SymPy's expressions."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy
from sympy.core.relational import Relational

from kernelipm.errors import InputError
from kernelipm.formula import Requirement, exact_signs, without_floats
from kernelipm.kernel import Parameter
from kernelipm.proof.expressions import exact, has_no_value, written
from kernelipm.proof.finding import Finding
from kernelipm.proof.judging import WorkLimit, as_finding, judge
from kernelipm.proof.ranges import SymbolicRange, Unordered, as_range, compare, describe, narrowed
from kernelipm.proof.scalar import SECONDS, Sketch
from kernelipm.proof.symbolic import term_of
from kernelipm.verify import (
    Claim,
    Fact,
    Range,
    Rejected,
    Term,
    build,
    fact,
    premises,
    text_of,
    variable,
)

# A term that is defined just where an expression meets the requirement.
_DEFINED_IF = {
    "nonzero": lambda x: 1 / x,
    "positive": lambda x: build("log", x),
    "nonnegative": lambda x: build("sqrt", x),
}
_OWN_NAME = re.compile(r"\bx_(\d+)\b")


@exact_signs
def check(
    relation: Relational,
    over: Mapping[sympy.Symbol, SymbolicRange | Parameter | sympy.Set] | None = None,
    *,
    requirements: Iterable[Requirement] = (),
    work: float = 1.0,
    seconds: float = SECONDS,
) -> Finding:
    """The verdict on a relation for all values of its symbols in their ranges, the main variable first."""
    effort, requirements = WorkLimit(work, seconds), list(requirements)
    if not isinstance(relation, Relational) or relation.rel_op == "!=":
        raise InputError("expected a relation; build it with sympy.Rel(lhs, rhs, '>', evaluate=False)")
    sides = list(map(exact, relation.args))
    ranges = _needed_ranges(over or {}, [*sides, *(each.expr for each in requirements)])
    statement = f" {relation.rel_op} ".join(written(without_floats(side)) for side in relation.args)
    if any(map(has_no_value, sides)):
        return Finding("undecided", statement, describe(ranges), reason="a side has no real value")

    # The checker gets names of its own, since a symbol's may mean something else to it.
    names = {symbol: variable(f"x_{position}") for position, symbol in enumerate(ranges)}
    own = {names[symbol].name: _range_of(interval, names) for symbol, interval in ranges.items()}
    left, right = (term_of(side, names) for side in sides)
    # SymPy has simplified by what a symbol says of its sign, which a range that moves may not keep to.
    requirements += [
        Requirement(x, "nonnegative") for x in ranges if x.is_nonnegative and ranges[x].lower.free_symbols
    ]
    if guards := [_DEFINED_IF[each.kind](term_of(exact(each.expr), names)) for each in requirements]:
        left = build("provided", left, *guards)
    line = f"{text_of(left)} {relation.rel_op.replace('==', '=')} {text_of(right)}"
    conditions = [
        text_of(each) for symbol, x in names.items() for each in _conditions(symbol, x, own[x.name])
    ]

    try:
        claim = Claim(line + (f" for {', '.join(conditions)}" if conditions else ""))
        in_order = {"rule": "ranges", "ranges": {x: own[x] for x in own if x in claim.domain.ranges}}
        tactic = partial(Sketch(in_order).completed, prove=effort.prove)
        places = (x for each in claim.statements for x in effort.suspects(premises(each, in_order)[-1]))
        finding = as_finding(judge(claim, effort, tactic, places), statement, describe(ranges))
    except Rejected as cause:
        return Finding(
            "undecided", statement, describe(ranges), reason=f"the checker cannot read it: {cause}"
        )
    return _in_names(finding, [symbol.name for symbol in ranges])


def _needed_ranges(
    over: Mapping[sympy.Symbol, SymbolicRange | Parameter | sympy.Set], exprs: list[sympy.Expr]
) -> dict[sympy.Symbol, SymbolicRange]:
    """Without the variables that are not used, unless they may restrict those that are."""
    given = {symbol: as_range(interval) for symbol, interval in over.items()}
    if not all(isinstance(x, sympy.Symbol) for x in given) or len({x.name for x in given}) < len(given):
        raise InputError("the variables must be symbols with different names")
    used, kept = set().union(*(expr.free_symbols for expr in exprs)), []
    for symbol, interval in reversed(narrowed(given).items()):
        _require_as_declared(symbol, interval)
        if symbol in used or interval.may_restrict or not _is_ordered(interval):
            kept.append((symbol, interval))
            used = (used - {symbol}) | interval.free_symbols
    if used:
        raise InputError(f"no range is given for {', '.join(sorted(map(str, used)))}, or it comes too late")
    return dict(reversed(kept))


def _is_ordered(interval: SymbolicRange) -> bool:
    with suppress(Unordered):
        return compare(interval.lower, interval.upper) <= 0
    return False


def _require_as_declared(symbol: sympy.Symbol, interval: SymbolicRange) -> None:
    """SymPy has simplified the relation by what the symbol says of its sign."""
    with suppress(Unordered):
        if symbol.is_nonnegative and compare(interval.lower, 0) < 0:
            raise InputError(f"{symbol} is declared positive, but its range starts at {interval.lower}")
        if symbol.is_nonpositive and compare(interval.upper, 0) > 0:
            raise InputError(f"{symbol} is declared negative, but its range ends at {interval.upper}")


def _range_of(interval: SymbolicRange, names: Mapping[sympy.Expr, Term]) -> Range:
    lo, hi = (
        None if end in (sympy.oo, -sympy.oo) else term_of(end, names)
        for end in (interval.lower, interval.upper)
    )
    return Range(lo, hi, interval.lower_closed, interval.upper_closed)


def _conditions(symbol: sympy.Symbol, x: Term, own: Range) -> list[Fact]:
    is_point = own.lo is own.hi and own.lo_closed and own.hi_closed
    inside = [fact(x, "=", own.lo)] if own.lo and is_point else own.facts(x)
    return [*inside, fact(build("floor", x), "=", x)] if symbol.is_integer else inside


def _in_names(finding: Finding, names: list[str]) -> Finding:
    def renamed(text: str) -> str:
        return _OWN_NAME.sub(lambda match: names[int(match[1])], text)

    if witness := finding.witness:
        point = {renamed(name): renamed(value) for name, value in witness.point.items()}
        witness = replace(witness, point={name: point[name] for name in names if name in point})
    return replace(finding, witness=witness, reason=renamed(finding.reason))
