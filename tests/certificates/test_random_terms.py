"""What the checker finds evident, against mpmath: on random terms, at zeros, negative bases and ends."""

import itertools
import random
from collections import Counter

import mpmath
import pytest
from flint import fmpq

from kernelipm.verify import (
    Domain,
    NormalForm,
    Range,
    binding,
    build,
    constant,
    defined,
    read_kernel,
    text_of,
    variable,
)
from kernelipm.verify.rules.closing import rational_ends
from kernelipm.verify.terms import D_X, FUNCTIONS, INFINITY, PI, E, V

X, Y = variable("x"), variable("y")
NUMBERS = [constant(fmpq(k, 2)) for k in (-4, -2, -1, 0, 1, 2, 3, 4, 6)]
RANGES = ["(-inf, inf)", "[0, inf)", "(0, inf)", "(-inf, 0]", "[-1, 1]", "(0, 1]", "[-2, -1)", "[1, 2]"]
GRID = [-2, -1, -0.5, 0, 0.25, 1, 2]  # all exact in binary
NOISE = mpmath.mpf(10) ** -100


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


def random_term(draw, depth, leaves=(X, X, Y)):
    if depth == 0:
        return draw.choice(leaves if draw.random() < 0.7 else NUMBERS)
    a, b = (random_term(draw, draw.randrange(depth), leaves) for _ in range(2))
    function = build(draw.choice(FUNCTIONS), a)
    extreme = build(draw.choice(["min", "max"]), a, b)
    return draw.choice(
        [a + b, a - b, a * b, a / b, a**b, a ** draw.choice(NUMBERS), function, function, extreme]
    )


class Undefined(Exception):
    pass


class Unclear(Exception):
    """Rounding may hide whether a value is whole, or 0."""


def real(number):
    return mpmath.mpf(int(number.p)) / int(number.q)


def value(term, point):
    """By the table at the top of terms.py."""
    if term.op == "name":
        return mpmath.mpf(point[term.name])
    if term.op == "number":
        return real(term.number)
    args = [value(arg, point) for arg in term.args]
    x, y = args[0], args[-1]
    if any(0 < abs(arg - mpmath.nint(arg)) < NOISE or abs(arg) > 50 for arg in args):
        raise Unclear
    if term.op in ("+", "*", "min", "max"):
        return {"+": mpmath.fsum, "*": mpmath.fprod, "min": min, "max": max}[term.op](args)
    outside = {"^": (x == 0 and y <= 0) or (x < 0 and y != int(y)), "log": x <= 0, "sqrt": x < 0}
    if outside.get(term.op) or (term.op in ("cot", "coth") and x == 0):
        raise Undefined
    return x**y if term.op == "^" else abs(x) if term.op == "abs" else getattr(mpmath, term.op)(x)


def values(terms, domain):
    """At each point of the grid in the ranges; None where a term is undefined."""
    intervals = map(rational_ends, domain.ranges.values())
    for x, y in itertools.product(*([x for x in GRID if encloses(own, x)] for own in intervals)):
        try:
            yield [value(term, {"x": x, "y": y}) for term in terms]
        except Undefined:
            yield None
        except Unclear:
            continue


def random_domain(draw):
    return Domain({name: Domain().range(draw.choice(RANGES)) for name in "xy"})


def encloses(interval, x):
    for end, is_closed, side in ((interval.lo, interval.lo_closed, 1), (interval.hi, interval.hi_closed, -1)):
        if end is not None and (side * (x - real(end)) < -NOISE or (x == real(end) and not is_closed)):
            return False
    return True


def test_a_term_is_defined_where_that_is_evident_and_lies_in_its_enclosures():
    draw, seen = random.Random(1), Counter()
    for _ in range(500):
        term, domain = random_term(draw, 4), random_domain(draw)
        found = list(values([term], domain))
        seen["undefined"] += None in found
        if not any(found):
            continue
        assert not (None in found and domain.known.is_defined(term)), text_of(term)
        known = domain.assuming(defined(term)).known
        form = NormalForm(known)
        for interval in (known.enclosure(term), form.range(form.value(term))):
            seen["bounded"] += interval.lo is not None or interval.hi is not None
            assert all(encloses(interval, x) for (x,) in filter(None, found)), (text_of(term), domain.ranges)
    assert seen["undefined"] > 50 and seen["bounded"] > 400


def laws(a, b, p, q):
    """Laws that hold for positive numbers, and may fail for the others."""
    log, size = (lambda x: build("log", x)), (lambda x: build("abs", x))
    return [
        ((a * b) ** p, a**p * b**p),
        ((a / b) ** p * b, a**p * b ** (1 - p)),
        ((a**p) ** q, a ** (p * q)),
        ((a**2) ** (b / 2), a**b),
        (build("sqrt", a * b) * build("sqrt", a / b), a),
        (build("exp", p * log(a**2)), a ** (2 * p)),
        (log(a**2 * b**2), 2 * log(a * b)),
        (size(a * b), a * size(b)),
        (size(a) + 0 * (a * b) ** p, a),
    ]


def test_equal_forms_have_equal_values():
    draw, seen = random.Random(2), Counter()
    for _ in range(500):
        a, b, p, q = random_term(draw, draw.randrange(3)), random_term(draw, 1), *draw.sample(NUMBERS, 2)
        sides, domain = draw.choice(laws(a, b, p, q)), random_domain(draw)
        found = list(filter(None, values(sides, domain)))
        if not found:
            continue
        form = NormalForm(domain.assuming(*map(defined, sides)).known)
        is_equal = form.equal(*map(form.value, sides))
        is_true = all(mpmath.almosteq(left, right, NOISE) for left, right in found)
        assert is_true or not is_equal, (*map(text_of, sides), domain.ranges)
        seen[is_true, is_equal] += 1
    assert seen[True, True] > 150 and seen[False, False] > 30


def test_a_term_reads_back_from_its_text():
    kernel = read_kernel("psi", "y*t^2", (("y", "(0, inf)"),))
    domain = Domain(dict.fromkeys("xyn", Range()), (), kernel, vectors=True)
    draw, leaves = random.Random(3), [X, Y, E, PI, V, D_X]
    for _ in range(300):
        a, b = (random_term(draw, 3, [*leaves[:6], *leaves[-2:]]) for _ in range(2))
        larger = [
            build("psi", a, draw.choice([Y, b]), order=draw.randrange(3), kernel=kernel),
            build(draw.choice(["rho", "varrho"]), a, draw.choice([Y, b]), kernel=kernel),
            build(draw.choice(["sum", "least", "greatest"]), a),
            build("provided", a, b),
            binding("integral", "x", a, b, X),
            binding("limit", "y", a, draw.choice([INFINITY, -INFINITY, X])),
        ]
        for term in (a, *larger):
            assert domain.term(text_of(term)) is term, text_of(term)
        leaves += [term for term in draw.sample(larger, 2) if term.size < 30]
