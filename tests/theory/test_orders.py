import random
from itertools import product

import pytest
from mpmath import mp
from sympy import Interval, Symbol, log, oo

from kernelipm.formula import n, parse_formula, with_mpmath
from kernelipm.proof.ranges import as_range
from kernelipm.theory import implies

p, q, c = (Symbol(name, real=True) for name in "pqc")
RANGES = {p: as_range(Interval(1, oo)), q: as_range(Interval(1, oo)), c: as_range(Interval.Lopen(0, 1))}


def order(text):
    return parse_formula(text, {"n": n, "p": p, "q": q, "c": c}).expr


@pytest.mark.parametrize(
    ("proved", "claimed", "holds", "scope", "condition"),
    [
        ("q*n^((q + 1)/(2*q))", "q*n", True, "uniform", ""),
        ("q*n^((q + 1)/(2*q))", "n^(1/2 + 1/(2*q))", False, "fixed", ""),
        ("q*n^((q + 1)/(2*q))", "q*n^(3/4)", False, "some", "q >= 2"),
        ("q*sqrt(n)*(1 + log(n)/q)^2", "q*sqrt(n)", False, "some", "q >= log(n)"),
        ("q*sqrt(n)*(1 + log(n)/q)^2", "q*n^((q + 1)/(2*q))", True, "uniform", ""),
        (
            "sqrt(n)*(1 + log(n)/q)*(p + q + log(n))",
            "(p + q)*(2 + log(sqrt(n) + 1)/q)^2*sqrt(n)",
            True,
            "uniform",
            "",
        ),
        ("n^(2/3)/c^(1/3)", "n^(2/3)", True, "fixed", ""),
        ("n^(2/3)/c^(1/3)", "c*n^(2/3)", False, "fixed", ""),
        ("min(n^(1/p), n^(1/q))", "n^(1/max(p, q))", True, "uniform", ""),
        ("n^(1/p)", "min(n^(1/p), n^(1/q))", False, "some", "p >= log(n)"),
        ("sqrt(n)/(1 - 1/sqrt(n))", "sqrt(n) - log(n)", True, "uniform", ""),
        ("sqrt(n)", "n - 2*n^2", False, "none", ""),
        ("log(n)", "log(n/p)", False, "fixed", ""),
        ("sqrt(n)*log(n)*log(log(n))", "sqrt(n)*log(n)", False, "none", ""),
        ("(2*log(n))^q", "log(n)^q", False, "fixed", ""),
    ],
)
def test_known_comparisons(proved, claimed, holds, scope, condition):
    found = implies(order(proved), order(claimed), RANGES)
    assert (found.holds, found.scope, found.condition) == (holds, scope, condition)


def test_a_value_in_n_must_stay_in_range():
    power = order("q*n^((q + 1)/(2*q))")
    assert implies(power, order("sqrt(n)*log(n)"), RANGES, at={"q": log(n) / 2 - 1}).holds
    assert not implies(power, order("sqrt(n)"), RANGES, at={"q": log(n)}).holds
    assert not implies(order("q*n"), order("n"), RANGES, at={"q": 1 / log(n)}).holds


FACTORS = [
    *(
        "p",
        "sqrt(q)",
        "(p + q)",
        "1/q",
        "q^(1/q)",
        "p^(1/q)",
        "n^(1/q)",
        "n^(1/(p + q))",
        "n^(1/4)",
        "log(n)",
    ),
    *(
        "log(n)^(1/q)",
        "(1 + log(n)/p)",
        "(1 + log(n)/q)^(1 + 1/p)",
        "log(p*n)",
        "log(log(n))",
        "(q + log(n))",
    ),
]


def excess(f, g):
    """The log of the largest f/g, at values so far apart that even log log n shows."""
    ratio = with_mpmath(f / g, (n, p, q))
    with mp.workdps(60):
        sizes = [mp.mpf(x) for x in ("1", "3", "1e10", "1e20", "1e40", "1e400")]
        return max(
            mp.log(ratio(mp.exp(x), *rest)) for x in (16, mp.mpf("1e20")) for rest in product(sizes, sizes)
        )


def random_comparisons(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        f, g = (order("*".join(rng.sample(FACTORS, k))) for k in (rng.randint(1, 2), 2))
        yield f, g, implies(f, g, {p: RANGES[p], q: RANGES[q]}).holds


def test_what_is_proved_has_a_bounded_ratio():
    proved = [(f, g) for f, g, holds in random_comparisons(1, 25) if holds]
    assert proved and all(excess(f, g) < 3 for f, g in proved)


def test_a_value_may_use_another_growing_variable():
    x, ranges = Symbol("x", positive=True), {**RANGES, n: as_range(Interval(1, oo))}
    assert implies(q * x, x * log(x), ranges, variable=x, at={"q": log(x)}).holds
    assert not implies(q, x, ranges, variable=x, at={"q": n}).holds  # n does not grow with x
