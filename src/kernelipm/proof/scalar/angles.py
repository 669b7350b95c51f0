"""A tangent of a quotient lies between its values at the ends of a range, which are often exact."""

from collections.abc import Iterator

import sympy

from kernelipm.proof.formulas import expanded
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn
from kernelipm.proof.steps import rises
from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import (
    Fact,
    Range,
    Statement,
    Term,
    derivative,
    parts,
    text_of,
    transformed,
    unfolded,
    variable,
)


def by_angle(statement: Statement, guide: Guide) -> Iterator[Sketch]:
    """The angle becomes a variable if nothing else depends on x. Otherwise its tangent does, beside x."""
    f, domain = expanded(statement.goal.margin), statement.domain
    y = variable(domain.fresh("y"))
    for part in parts(f):
        if part.op not in ("tan", "cot", "sin") or len(part.names) != 1 or part.args[0].op == "name":
            continue
        (name,), angle = part.names, part.args[0]
        angles = _image(angle, name, statement, guide)
        if angles is None or any((2 * as_sympy(end) / sympy.pi - 1).is_even for end in angles.ends):
            continue
        in_angle = transformed(f, {angle: y}.get)
        if name not in in_angle.names:
            yield _instance(statement, in_angle, y, angles, angle)
        elif part.op == "tan":
            values = angles.mapped(lambda end: term_of(sympy.tan(as_sympy(end))))
            ends = zip(values.facts(part), ("lo", "hi"), strict=True)
            bounds = [have(each, _rising(statement, each, end, y, angles, angle)) for each, end in ends]
            yield in_turn(
                bounds,
                _instance(statement, transformed(f, {part: y, unfolded(part): y}.get), y, values, part),
            )


def bound_by_angle(statement: Statement, guide: Guide) -> Sketch | None:
    """A constant bound on tan or cot, from its value at one end of the range of its angle."""
    bound = statement.goal
    is_lower = bound.right.number is not None
    function = bound.left if is_lower else bound.right
    if function.op not in ("tan", "cot") or len(function.names) != 1:
        return None
    (name,), angle, y = function.names, function.args[0], variable(statement.domain.fresh("y"))
    angles = _image(angle, name, statement, guide)
    end = "lo" if is_lower == (function.op == "tan") else "hi"
    return angles and _rising(statement, bound, end, y, angles, angle)


def _image(angle: Term, name: str, statement: Statement, guide: Guide) -> Range | None:
    """A guess at the range of a monotone quotient of polynomials, if that is bounded."""
    x, own = sympy.Symbol(name, real=True), statement.domain.ranges[name]
    formula, side = (
        as_sympy(angle, {variable(name): x}),
        guide.sign(derivative(angle, name), statement.domain),
    )
    if own.names or not side or not formula.is_rational_function(x):
        return None
    far = sympy.cancel(formula.subs(x, 1 / x)).subs(x, 0)
    values = [far if end is None else formula.subs(x, as_sympy(end)) for end in (own.lo, own.hi)]
    if not all(value.is_finite for value in values):
        return None
    (lo, lo_closed), (hi, hi_closed) = list(zip(values, own[2:], strict=True))[::side]
    return Range(term_of(lo), term_of(hi), lo_closed, hi_closed)


def _instance(statement: Statement, general: Term, y: Term, image: Range, value: Term) -> Sketch:
    ranges = statement.domain.ranges
    names = general.names.union(*(ranges[name].names for name in general.names - {y.name}))
    kept = {name: own for name, own in ranges.items() if name in names}
    texts = {name: text_of(own) for name, own in {**kept, y.name: image}.items()}
    at = {**{name: variable(name) for name in kept}, y.name: value}
    return Sketch({"rule": "instance", "of": general, "ranges": texts, "at": at})


def _rising(statement: Statement, bound: Fact, end: str, y: Term, angles: Range, angle: Term) -> Sketch:
    """The tangent rises with its angle."""
    general = _instance(statement, transformed(bound.margin, {angle: y}.get), y, angles, angle)
    return Sketch(general.step, [Sketch(rises(y.name, end))])
