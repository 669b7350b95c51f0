"""A property such as "is convex" or "is strictly decreasing", as a relation."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count

from kernelipm.claims.coordinates import VECTORS, has_vectors, variables
from kernelipm.claims.notation import MEASURES
from kernelipm.claims.scope import DEFAULT_RANGES, Context
from kernelipm.formula import (
    CONSTANTS,
    MAX_PRIMES,
    NUMBER_SETS,
    SHAPES,
    SIGNS_OF_VALUES,
    Clause,
    Definition,
    Link,
    Node,
    substituted,
)

_ARGUMENTS = {"psi": "t", "rho": "s", "varrho": "s"}


def as_relation(
    scope: Context, clause: Clause, conditions: Sequence[Clause]
) -> tuple[Context, Link, list[Clause]]:
    """The scope with any function that the relation needs, the relation, and its conditions."""
    subject, adjective = clause.sides[0], clause.relations[0].split()[-1]
    x = subject.made("name", text=clause.sides[1].text or _variable(scope, subject, conditions))
    conditions = [_with_name(condition, "", x) for condition in conditions]
    if _has_no_argument(subject):
        subject = replace(subject, children=(x,))
        if subject.calls("rho", "varrho") and not any(x in each.sides for each in conditions):
            conditions += scope.clauses(f"{x.text} > 0")
    zero = x.made("number", text="0")
    if adjective in SIGNS_OF_VALUES:
        return scope, Link(subject, SIGNS_OF_VALUES[adjective], zero), conditions
    if x.text in MEASURES and not any(x in each.sides for each in conditions):
        conditions += scope.clauses(f"{x.text} > 0")
    ranges = _ranges_of(scope, x, [*scope.assumptions, *conditions])
    scope, function = _as_function(scope, subject, x)
    order, sense = SHAPES[adjective]
    strict = "strictly" in clause.relations[0]
    if not strict and function.primes + order <= MAX_PRIMES and _is_smooth(scope, subject, x, ranges):
        return scope, Link(replace(function, primes=function.primes + order), f"{sense}=", zero), conditions
    # A strictly increasing function may have the slope 0, so only values at two points x < y say it all.
    y = _second_point(scope, x, [clause, *conditions])
    if not ranges and x.text in ("theta", "vartheta", "epsilon"):
        ranges = scope.clauses(DEFAULT_RANGES[x.text])
    conditions += [Clause(",", (y, x), (">",)), *(_with_name(each, x.text, y) for each in ranges)]
    at_y, relation = replace(function, children=(y,)), sense if strict else f"{sense}="
    if order == 1:
        return scope, Link(at_y, relation, function), conditions
    return (
        scope,
        Link(_mean(function, at_y), relation, replace(function, children=(_mean(x, y),))),
        conditions,
    )


def _has_no_argument(subject: Node) -> bool:
    """As in "ψ is convex". The parser leaves a name without letters in its place."""
    return subject.kind == "call" and [(x.kind, x.text) for x in subject.children] == [("name", "")]


def _mean(a: Node, b: Node) -> Node:
    return a.made("/", a.made("sum", a, b), a.made("number", text="2"))


def _with_name(clause: Clause, old: str, new: Node) -> Clause:
    return replace(clause, sides=tuple(substituted(side, {old: new}) for side in clause.sides))


def _is_smooth(scope: Context, subject: Node, x: Node, ranges: Sequence[Clause]) -> bool:
    """Whether it has no corner or jump, and no root that may be steep at a closed end."""
    tree = scope.written_out(subject)
    primed = any(node.calls("derivative") for node in tree.walk())  # whose body has another variable
    varying = [node for node in tree.walk() if primed or x.text in variables(node)]
    closed = any(relation.endswith("=") for clause in ranges for relation in clause.relations)
    rough = ("abs", "min", "max", "norm", "ceil", "floor", *(("sqrt", "varrho") if closed else ()))
    return not any(node.calls(*rough) for node in varying)


def _second_point(scope: Context, x: Node, clauses: Sequence[Clause]) -> Node:
    """A name such as t_2 that nothing else has."""
    sides = [side for clause in (*clauses, *scope.assumptions) for side in clause.sides]
    taken = scope.all_names.union(*(variables(scope.written_out(side)) for side in sides))
    names = (f"{x.text.partition('_')[0]}_{k}" for k in count(2))
    return x.made("name", text=next(name for name in names if name not in taken))


def _variable(scope: Context, subject: Node, conditions: Sequence[Clause]) -> str:
    """The variable of a property, where the line does not say `in t`."""
    fixed = {*CONSTANTS, *NUMBER_SETS.values(), *scope.parameters, ""}
    if _has_no_argument(subject):
        definition = scope.definitions.get((subject.text, True))
        usual = definition.arguments[0] if definition else _ARGUMENTS.get(subject.text, "t")
        fixed |= variables(scope.written_out(replace(subject, children=(subject.made("number", text="1"),))))
        sides = (side for clause in conditions for side in clause.sides if side.kind == "name")
        names = {side.text for side in sides if not scope.knows((side.text, False))} - fixed
        names = {usual} if usual in names or not names else names
    elif subject.kind == "call" and [x.kind for x in subject.children] == ["name"]:
        names = variables(scope.written_out(subject.children[0])) - fixed
    else:
        names = variables(scope.written_out(subject)) - fixed
    if len(names) != 1:
        raise subject.error("ambiguous variable of this property; name it, as in `is decreasing in t`")
    return names.pop()


def _ranges_of(scope: Context, x: Node, conditions: Sequence[Clause]) -> list[Clause]:
    """The conditions on x. They must leave an interval, as a slope says nothing across a gap."""
    if x.text in (*VECTORS, "n", *scope.parameters) or scope.knows((x.text, False)):
        raise x.error(f"a property in {x.text} is not read; compare the values at two points instead")
    found = []
    for clause in conditions:
        holding = [side for side in clause.sides if x.text in variables(scope.written_out(side))]
        if holding and (holding != [x] or not set(clause.relations) <= {"<", "<=", ">", ">="}):
            raise holding[0].error(f"a property needs an interval of {x.text}; give its ends")
        found += [clause] if holding else []
    return found


def _as_function(scope: Context, subject: Node, x: Node) -> tuple[Context, Node]:
    """The subject as a call with the argument x. A formula gets a name of its own."""
    tree = scope.written_out(subject)
    if x.text in MEASURES and has_vectors(tree):
        raise subject.error(f"{x.text} is that of v here, and cannot vary alone")
    if x.text not in variables(tree):
        raise subject.error(f"this does not depend on {x.text}")
    if subject.kind == "call" and subject.children == (x,) and scope.knows((subject.text, True)):
        elsewhere = scope.written_out(replace(subject, children=(x.made("number", text="1"),)))
        if x.text not in variables(elsewhere):
            return scope, subject
    names = chain("FG", (f"F_{k}" for k in count(1)))
    name = next(name for name in names if name not in scope.all_names | variables(subject))
    scope = scope.with_definitions([Definition(name, (x.text,), subject)], own=True)
    return scope, x.made("call", x, text=name)
