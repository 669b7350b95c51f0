"""Points lie in their domain, which is checked here in floating point, and reach its ends."""

import math

import pytest

from kernelipm.numeric import Sampler, as_ranges
from kernelipm.verify import HANDICAP, Claim, read_kernel, text_of

POWER = read_kernel("psi", "(t^2 - 1)/2 + (t^(1 - q) - 1)/(q - 1)", (("q", "(1, inf)"),))


def statement(line, kernel=None, problem="linear"):
    return Claim(line, kernel, problem).statements[0]


def numbers(conditions, *texts, count=40, **claim):
    domain = statement(f"{texts[0]} = 0 for {conditions}", **claim).domain
    return [[float(x.value(domain.term(text))) for text in texts] for x in Sampler().points(domain, count)]


@pytest.mark.parametrize(
    ("conditions", "is_inside"),
    [
        ("0 < x <= y <= 1", lambda x, y: 0 <= x <= y <= 1),
        ("y >= 4, x*sqrt(y) <= 1, x > 0", lambda x, y: x * math.sqrt(y) <= 1 + 1e-12),
        ("floor(x) = x, 2.5 < x < y, y < 100", lambda x, y: x == int(x) and 3 <= x <= y <= 100),
        ("x^2 + x*y + y^2 = 1", lambda x, y: x * x + x * y + y * y == pytest.approx(1)),
        ("exp(x)*y^3 = 2, -9 < x < 9", lambda x, y: math.exp(x) * y**3 == pytest.approx(2)),
        ("(x - 3)^2 + (y - 7)^2 < 1e-4", lambda x, y: math.hypot(x - 3, y - 7) < 0.01),
    ],
)
def test_points_meet_the_conditions(conditions, is_inside):
    points = numbers(conditions, "x", "y")
    assert len(points) >= 20 and all(is_inside(*point) for point in points)


def test_both_roots_of_an_equation_are_taken():
    assert {x for (x,) in numbers("x^2 = 4", "x")} == {-2, 2}
    assert numbers("x^4 = 16, x < 0", "x") == [[pytest.approx(-2)]]


def test_two_linear_equations():
    assert numbers("x + y = 2, 3*x - y = 8.8", "x", "y")[0] == pytest.approx([2.7, -0.7])


def test_closed_ends_come_early_and_far_tails_later():
    assert {(1 / 3,), (math.pi,)} <= {*map(tuple, numbers("1/3 <= x <= pi", "x", count=12))}
    logarithms = [x for (x,) in numbers("x > 0", "log(x)", count=120)]
    assert min(logarithms) < -25 and max(logarithms) > 25


def test_a_range_that_no_decimal_meets():
    logarithms = numbers("0 < x < exp(-5000)", "log(x)", count=12)
    assert len(logarithms) > 5 and all(x < -5000 for (x,) in logarithms)


def test_directions_reach_the_bound_of_the_handicap():
    rows = numbers(
        "kappa > 0, delta(v) > 0, dx_ds < 1e300", "dx_ds/delta(v)^2", "kappa", kernel=POWER, problem=HANDICAP
    )
    shares = [-product / (4 * kappa) for product, kappa in rows]
    assert max(shares) == pytest.approx(1) and min(shares) < 0.5


def test_vectors_have_the_length_that_is_asked_for():
    assert {n for (n,) in numbers("n = 5", "sum(v/v)")} == {5}
    assert max(n for (n,) in numbers("n >= 1", "sum(v/v)")) >= 10**4


def test_plausibility_and_signs():
    sampler = Sampler()
    lines = {"psi(t) >= 0 for t > 0": True, "psi(t) > 0 for t > 0": False, "psi(t) >= 0": False}
    lines |= {"psi'(rho(s)) = -2*s for s > 0": True, "limit(psi(t), t, 0) = 1": True, "convex()": True}
    assert {line: sampler.is_plausible(statement(line, POWER)) for line in lines} == lines
    domain = statement("t > 0 for t > 0", POWER).domain
    assert [sampler.likely_sign(domain.term(f"psi{primes}(t)"), domain) for primes in ("", "'", "'''")] == [
        1,
        0,
        -1,
    ]


def test_points_depend_on_the_seed_alone():
    domain = statement("x > y for x > 0").domain
    used = Sampler(1)
    used.points(domain, 5)
    same, again, other = ([x.key for x in each.points(domain, 30)] for each in (used, Sampler(1), Sampler(2)))
    assert same == again != other


def test_bounds_as_ranges():
    ranges = as_ranges(statement("b > 0 for b <= a, a > 0, a >= 2, b > 1/q, q <= 3, a*b < 9", POWER).domain)
    assert [(name, text_of(own)) for name, own in ranges.items()] == [
        ("q", "(1, 3]"),
        ("b", "(1/q, inf)"),
        ("a", "[2, inf)"),
    ]
