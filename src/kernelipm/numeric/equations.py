"""Values of a variable that may solve an equation. Whoever takes one checks it at the point in hand."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from kernelipm.verify import ZERO, Rejected, Term, build, derivative, substitute, variable


@lru_cache(maxsize=4096)
def roots(margin: Term, name: str) -> tuple[Term, ...]:
    """If the variable occurs once, or the margin is linear or quadratic in it."""
    if found := tuple(_undone(margin, ZERO, name)):
        return found
    with suppress(Rejected):  # if the variable stands under an operation like floor
        slope = derivative(margin, name)
        c, b = (substitute(x, {name: ZERO}) for x in (margin, slope))
        if name not in slope.names:
            return (-c / b,)
        if name not in (a := derivative(slope, name) / 2).names:
            root = build("sqrt", b**2 - 4 * a * c)
            return (root - b) / (2 * a), (-root - b) / (2 * a)
    return ()


def _undone(term: Term, value: Term, name: str) -> Iterator[Term]:
    """Where the term has this value, by undoing one operation at a time."""
    if term is variable(name):
        yield from (build("least", value), build("greatest", value)) if value.is_vector else (value,)
        return
    holding = [arg for arg in term.args if name in arg.names]
    if len(holding) == 1:
        for inner in _preimages(term, value, holding[0]):
            yield from _undone(holding[0], inner, name)


def _preimages(term: Term, y: Term, x: Term) -> list[Term]:
    """The values of its argument x at which the term may be y."""
    op, others = term.op, [arg for arg in term.args if arg is not x]
    if op == "+":
        return [y - build("+", *others)]
    if op == "*":
        return [y / build("*", *others)]
    if op in ("min", "max", "least", "greatest"):
        return [y]
    if x is not term.args[0]:
        return [build("log", y) / build("log", others[0])] if op == "^" else []
    if op == "^":
        root = y ** (1 / others[0])
        return [root, -root] if others[0].integer and others[0].integer % 2 == 0 else [root]
    if op == "psi" and term.order < 2:
        inverse, s = ("varrho", y) if term.order == 0 else ("rho", -y / 2)
        return [build(inverse, s, *others, kernel=term.kernel)]
    if op in ("exp", "log"):
        return [build("log" if op == "exp" else "exp", y)]
    return {"sqrt": [y**2], "abs": [y, -y]}.get(op, [])
