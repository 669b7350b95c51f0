"""Hinges, handicaps, finite barriers and fast growth."""

import json
import math

import mpmath
import numpy as np
import pytest
from sympy import lambdify, log, sqrt

from kernelipm import InputError, kernel_from_formula, load_kernel, solve
from kernelipm.certificate import certify
from kernelipm.claims import check_claims
from kernelipm.cli import main
from kernelipm.families import generate
from kernelipm.formula import n
from kernelipm.proof import iteration_bound
from kernelipm.theory import bound
from kernelipm.verify import verify

FINITE = "(t^2 - 1)/2 + (exp(s*(1 - t)) - 1)/s"
SELF_REGULAR = "t^p/p - t^(-q)/q + (p - q)/(p*q)", ["p >= 1", "q > 1"]


def of(dpsi, where):
    return kernel_from_formula(dpsi=dpsi, where=where)


def worst_run(theorem, kernel, rank, theta, tau, **values):
    """The steps of the theorem's own length after one update, with all of the direction in d_x."""
    step = theorem.step.subs({kernel.symbols[name]: value for name, value in values.items()})
    length, settled = lambdify(list(step.free_symbols), step), kernel.with_values(**values)
    v, count = np.full(rank, float(settled.varrho(tau / rank))) / math.sqrt(1 - theta), 0
    while settled.psi(v).sum() > tau:
        slope = settled.dpsi(v)
        alpha = length(np.linalg.norm(slope) / 2)
        v, count = np.sqrt(v * (v - alpha * slope)), count + 1
    return count


def test_the_hinge_needs_no_logarithm():
    theorem = bound("hinge")
    assert (theorem.best_wide.parameters, theorem.best_wide.wide) == ({"w": sqrt(n)}, sqrt(n))
    assert theorem.best.large == sqrt(n) * log(n)
    for rank in (100, 1e4, 1e12, 1e100):
        assert 51 < theorem.steps(rank, 0.5, rank, w=2 * rank**0.5) / rank**0.5 <= 200
    confirmed = verify(certify("hinge", theorem=theorem)).theorem["updates"]
    assert ("wide", "sqrt(n)", ["w = sqrt(n)"]) in [(x["update"], x["order"], x["given"]) for x in confirmed]


def test_a_claim_may_tie_the_threshold_and_a_parameter_to_the_rank():
    lines = (
        "kernel: hinge\nwide: large = O(sqrt(n)) for tau = n, w = 2*sqrt(n)\n"
        "any threshold: large = O(sqrt(n)) for w = 2*sqrt(n)\n"
    )
    assert [claim["verdict"] for claim in check_claims(text=lines).claims] == ["proved", "undecided"]


def test_no_run_with_the_hinge_exceeds_its_bound():
    kernel, instance = load_kernel("hinge:w=2*sqrt(n)"), generate("lp", 20)
    rank = len(instance.start[0])
    result = solve(
        instance.problem, kernel, step="default", start=instance.start, theta=0.5, tau=rank, eps=0.9
    )
    updates = math.ceil(math.log2(rank / 0.9))
    assert 0 < result.iterations <= updates * bound(kernel).steps(rank, 0.5, rank)


@pytest.mark.parametrize("w", [2, 1000, 10**6])
def test_the_hinge_is_accurate_on_both_sides_of_one(w):
    kernel = load_kernel(f"hinge:w={w}")

    def dpsi(t):
        u = w * (1 / t - 1) / 2
        return t - u - mpmath.sqrt(1 + u**2)

    with mpmath.workdps(60):
        for t in (1e-3, 0.5, 1 - 1e-4, 1 - 1e-6, 1 - 1e-9, 1 + 1e-9, 1 + 1e-6, 1 + 1e-4, 2.0, 1e3):
            x = mpmath.mpf(t)
            stations = [1 + (x - 1) * mpmath.mpf(10) ** -k for k in range(10, -1, -1)]
            exact = mpmath.quad(dpsi, [1, *stations]), dpsi(x), mpmath.diff(dpsi, x, h=mpmath.mpf(10) ** -25)
            for ours, value in zip((kernel.psi, kernel.dpsi, kernel.d2psi), exact, strict=True):
                assert float(ours(t)) == pytest.approx(float(value), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    "dpsi",
    [
        "t - w*(1/t^2 - 1)/2 - sqrt(1 + w^2*(1/t^2 - 1)^2/4)",
        "t - log(1 + exp(w*(1/t - 1)))/log(2)",
        "t - w*(exp(1/t - 1) - 1)/2 - sqrt(1 + w^2*(exp(1/t - 1) - 1)^2/4)",
    ],
    ids=["a steeper barrier", "not algebraic", "an exponential barrier"],
)
def test_other_hinges(dpsi):
    best = bound(of(dpsi, ["w >= 2"])).best_wide
    assert (best.parameters, best.wide) == ({"w": sqrt(n)}, sqrt(n))


def test_a_handicap_lengthens_every_count(capsys):
    theorem, plain = bound("power:q=3", problem="P*(kappa)"), bound("power:q=3")
    at = 1e6, 0.5, 1e6
    assert theorem.steps(*at, kappa=5) - 1 == pytest.approx(11 * (plain.steps(*at) - 1))
    (kappa,) = theorem.large.free_symbols - {n}
    assert theorem.implies("large", (1 + 2 * kappa) * plain.large).holds
    assert not theorem.implies("large", plain.large).holds
    assert main(["bound", "power:q=3", "--problem", "P*(kappa)", "--json"]) == 0
    assert "kappa" in json.loads(capsys.readouterr().out)["step"]
    assert main(["bound", "power", "--problem", "cubic"]) == 2


def test_a_finite_barrier_needs_its_parameter_to_grow():
    kernel = kernel_from_formula(psi=FINITE, where=["s >= 1"])
    theorem = bound(kernel)
    assert len(theorem.requires) == 1 and theorem.best.large == sqrt(n) * log(n)
    assert 0 < worst_run(theorem, kernel, 30, 0.5, 30, s=12) <= theorem.steps(30, 0.5, 30, s=12)
    with pytest.raises(InputError, match="requires s >="):
        theorem.steps(1e6, 0.5, 1e6, s=12)
    assert len(verify(certify(kernel, theorem=theorem)).theorem["requires"]) == 1
    assert bound(kernel.with_values(s=12)).verdict == "undecided"


def test_a_finite_barrier_may_be_given_by_its_derivative():
    assert bound(of("t - exp(s*(1 - t))", ["s >= 1"])).best.large == sqrt(n) * log(n)


def test_the_decrease_of_a_finite_barrier_holds_only_on_a_level_set():
    lines = (
        "kernel: psi(t) = (t^2 - 1)/2 + (exp(s*(1 - t)) - 1)/s, s >= 1\n"
        "level: f(1/(16*s*delta)) <= -delta/(16*s) if L >= 9, 1 <= Psi(v) <= L, s >= 1 + 2*log(1 + L)\n"
    )
    assert check_claims(text=lines).claims[0]["verdict"] == "proved"


def test_growth_above_the_square():
    kernel = of(*SELF_REGULAR)
    theorem, q = bound(kernel), kernel.symbols["q"]
    assert (theorem.large, theorem.fixed) == (q * n ** ((q + 1) / (2 * q)), ("p",))
    assert theorem.implies("large", theorem.large, fixed=("p",)).holds
    assert not theorem.implies("large", theorem.large).holds
    assert 0 < worst_run(theorem, kernel, 10, 0.5, 10, p=3, q=2) <= theorem.steps(10, 0.5, 10, p=3, q=2)


def test_a_weight_that_tends_to_zero_does_not_hide_the_barrier():
    theorem = bound(of("p*t - p*exp(1/t - 1)/t^2", ["p > 0"]))
    assert (theorem.large, theorem.fixed) == (sqrt(n) * log(n) ** 2, ("p",))


def test_either_of_two_barrier_terms_may_give_the_order():
    kernel = of("2*t - t^(-p) - t^(-q)", ["p > 1", "q > 1"])
    theorem, (p, q) = bound(kernel), kernel.symbols.values()
    for k in (p, q):
        assert theorem.implies("large", (p + q) * n ** ((k + 1) / (2 * k))).scope == "uniform"


def test_growth_with_a_logarithm_is_not_counted_wastefully():
    kernel = of("log(t) + 1 - 1/t^2", [])
    for rank in (1e2, 1e6, 1e12):
        assert bound(kernel).steps(rank, 0.5, rank) < 40 * iteration_bound(kernel, rank, 0.5, rank, 0.1).inner


def test_a_steep_barrier_does_not_raise_the_level_after_a_large_update():
    kernel = of("t^2 - t^(-q)", ["q > 1"])
    theorem = bound(kernel)
    assert (theorem.best.parameters, theorem.best.large) == ({"q": log(n)}, sqrt(n) * log(n))
    assert 0 < worst_run(theorem, kernel, 10, 0.5, 10, q=3) <= theorem.steps(10, 0.5, 10, q=3)
