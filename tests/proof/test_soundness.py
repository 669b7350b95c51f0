"""False claims, built from seeds, are never proved; true ones are refuted once their sign is flipped."""

import random

import pytest
import sympy
from sympy import Interval, Rational, Rel, atan, cos, coth, exp, log, oo, pi, sin, sqrt, tan

from kernelipm.kernel import t
from kernelipm.proof import check
from kernelipm.proof.ranges import SymbolicRange

p = sympy.Symbol("p", real=True)
EVERYWHERE = {t: Interval.open(0, oo)}
POSITIVES = [1 + 1 / t**2, t + exp(-t), coth(t), 2 + sin(t), tan(pi / (2 * t + 2)) + t, sqrt(t) + atan(1 / t)]


def positive(expr, over=EVERYWHERE, **options):
    return check(Rel(expr, 0, ">", evaluate=False), over, **options)


def caught(expr, over=EVERYWHERE):
    """The verdict on the false claim expr > 0."""
    return positive(expr, over, work=0.3).verdict


@pytest.mark.parametrize("seed", range(8))
def test_a_bump_far_narrower_than_any_grid_is_found(seed):
    draw = random.Random(seed)
    offset = 10 ** draw.randint(6, 14) * (t - Rational(draw.randint(1, 10**6), 123457))
    bump = exp(-(offset**2)) if seed % 2 else 1 / (1 + offset**2)
    assert caught(draw.choice(POSITIVES[:3]) - 1000 * bump) == "refuted"


@pytest.mark.parametrize("seed", range(8))
def test_a_failure_at_astronomical_t_is_found(seed):
    draw = random.Random(seed)
    far, tiny = (t, 1 / t)[seed % 2], Rational(1, 10 ** draw.randint(100, 400))
    claims = [1 - tiny * far, far**2 + 1 - tiny * far**3, 1500 - log(far), 2 - far ** Rational(1, 997)]
    assert caught(claims[seed // 2]) == "refuted"


def test_a_failure_beyond_all_samples_is_not_proved():
    assert caught(10**9 - log(t) - 1 / (1 + t)) in ("sampled", "refuted")


@pytest.mark.parametrize("seed", range(6))
def test_a_pole_is_reported(seed):
    place = Rational(random.Random(seed).randint(2, 10**4), 101)
    pole = [(t - place) ** 2, (t**2 - place) ** 2, sympy.expand((t**2 - place) ** 2)][seed % 3]
    finding = positive(POSITIVES[seed] + Rational(1, 10**40) / pole, work=0.1)
    assert finding.verdict == "undecided"
    assert "undefined" in finding.reason


@pytest.mark.parametrize("digits", [3, 30])
@pytest.mark.parametrize(
    ("expr", "limit"),
    [(t + 1 / t - p, 2), (exp(t) - p * t, sympy.E), (1 + t**2 - t**p, 2), (t - p * log(t), sympy.E)],
)
def test_a_parameter_just_past_its_limit_is_not_proved(expr, limit, digits):
    over = {**EVERYWHERE, p: SymbolicRange(sympy.S.One, limit + Rational(1, 10**digits), True, True)}
    assert caught(expr, over) in (["refuted"] if digits == 3 else ["refuted", "sampled"])


@pytest.mark.parametrize("expr", [(t - 1) ** 2, (3 * t - 7) ** 2 * exp(t), t - 1 - log(t), 1 - cos(t - 1)])
def test_equality_at_one_point_refutes_a_strict_claim(expr):
    assert caught(expr) == "refuted"


@pytest.mark.parametrize("expr", POSITIVES)
def test_flipping_a_true_claim_is_caught(expr):
    assert positive(expr).verdict == "proved"
    assert caught(-expr) == "refuted"
