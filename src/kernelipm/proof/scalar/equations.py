"""Closed forms at which a term may vanish. They are guesses, and some may be undefined."""

from collections.abc import Iterator
from contextlib import suppress

from kernelipm.proof.budget import WorkBudget
from kernelipm.proof.quotients import Poly, coefficients, factored
from kernelipm.proof.scalar.letters import Letters
from kernelipm.verify import PI, ZERO, Quotient, Rejected, Term, build, unfolded


def zeros(term: Term, name: str, budget: WorkBudget) -> list[Term]:
    """Values of the variable, from each factor that has it in one letter only."""
    found: list[Term] = []
    with suppress(Rejected):
        letters = Letters(term, name, budget)
        for poly, k in factored(letters.quotient)[1]:
            if k > 0 and len(moving := letters.depending_on(name, poly)) == 1:
                for value in _roots(coefficients(poly, moving[0]), letters):
                    found += _solved(letters.meanings[moving[0]], value, name, budget)
    return found


def _roots(c: list[Poly], letters: Letters) -> list[Term]:
    """Of Σ cₖ·xᵏ, if that has two terms or the degree 2."""
    degree = len(c) - 1
    if all(middle.is_zero() for middle in c[1:-1]):
        power = letters.term(Quotient(-c[0], c[-1]))
        root = build("sqrt", power) if degree == 2 else power ** (1 / (ZERO + degree))
        return [root, -root] if degree % 2 == 0 else [root]
    if degree > 2:
        return []
    root = build("sqrt", letters.term(c[1] ** 2 - 4 * c[0] * c[2]))
    return [(side * root - letters.term(c[1])) / letters.term(2 * c[2]) for side in (1, -1)]


def _solved(function: Term, value: Term, name: str, budget: WorkBudget) -> Iterator[Term]:
    """Where the function has the value."""
    op, args = function.op, function.args
    if op == "name":
        yield value
        return
    if op in ("exp", "log", "sqrt"):
        inner, values = args[0], [value**2 if op == "sqrt" else build("log" if op == "exp" else "exp", value)]
    elif op == "^" and name not in args[1].names:
        inner, values = args[0], [value ** (1 / args[1])]
    elif op == "^" and name not in args[0].names:
        inner, values = args[1], [build("log", value) / build("log", args[0])]
    elif op in ("sin", "cos") and value is ZERO:
        inner, values = unfolded(function).args[0], [k * PI if k else ZERO for k in range(-2, 3)]
    else:
        return
    for each in values:
        yield from zeros(inner - each, name, budget)
