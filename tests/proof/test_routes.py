"""Claims that need a route are proved."""

import pytest
import sympy
from sympy import Abs, E, Interval, Rel, exp, log, oo, sqrt

from kernelipm import audit, kernel_from_formula, load_kernel
from kernelipm.kernel import t
from kernelipm.proof import check

x, y, p, q = sympy.symbols("x y p q", real=True)
POSITIVE, UNIT, FROM_ZERO, FROM_ONE = Interval.open(0, oo), Interval(0, 1), Interval(0, oo), Interval(1, oo)


def psi(name, argument):
    return load_kernel(name).expression(0).subs(t, argument)


# margin ≥ 0, with equality somewhere
TIGHT = [
    (x - 1 + sqrt(1 - x), {x: UNIT}),
    (1 + p * x - (1 + x) ** p, {x: Interval.open(-1, oo), p: UNIT}),
    (t * log(t) + 1 / E, {t: POSITIVE}),
    (psi("amini2005", 1 + sqrt(2 * x)) - x, {x: FROM_ZERO, q: FROM_ONE}),
    (
        (psi("power", x) + psi("power", y)) / 2 - psi("power", sqrt(x * y)),
        {x: POSITIVE, y: POSITIVE, q: Interval.open(1, oo)},
    ),
    (1 / (E * p) - t * exp(-p * t), {t: POSITIVE, p: POSITIVE}),
    ((x + y) / 2 - sqrt(x * y), {x: FROM_ZERO, y: FROM_ZERO}),
    (Abs(t - 2) + Abs(t - 3) - 1, {t: POSITIVE}),
]


@pytest.mark.parametrize(("margin", "over"), TIGHT, ids=range(len(TIGHT)))
def test_a_tight_claim_is_proved(margin, over):
    assert check(Rel(margin, 0, ">=", evaluate=False), over).verdict == "proved"


def test_equality_at_an_irrational_point_refutes_a_strict_claim():
    assert check(t * log(t) > -1 / E, {t: POSITIVE}).witness.point == {"t": "exp(-1)"}


def test_a_parameter_inside_a_function_leaves_the_audit_proved():
    kernel = kernel_from_formula(psi="(t^2 - 1)/2 + sinh(p)^2/p*(coth(p*t) - coth(p))", where=["p > 0"])
    assert audit(kernel, work=0.3).eligible
