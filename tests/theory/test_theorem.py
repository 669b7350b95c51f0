import json
import math
import random
from dataclasses import replace

import pytest
from sympy import Rational, log, sqrt

from kernelipm import InputError, kernel_from_formula, load_kernel, solve
from kernelipm.cli import main
from kernelipm.families import generate
from kernelipm.formula import n, parse_formula, plain, with_mpmath
from kernelipm.kernel.kernel import delta
from kernelipm.proof import iteration_bound
from kernelipm.theory import LEMMAS, as_printed, bound, bound_for_step, closed_form_step, unproved
from kernelipm.theory.barrier_term import BarrierTerm
from kernelipm.theory.checked import tau, theta

PUBLISHED = {
    "log": "n",
    "power": "q*n^((q + 1)/(2*q))",
    "amini2005": "q*sqrt(n)*log(n)^(1 + 1/q)",
    "exponential_integral_q": "q*sqrt(n)*(1 + log(n)/q)^2",
    "bai2008": "q*n^((p + q)/(q*(1 + p)))",
}


def read(text, kernel):
    names = kernel.symbols
    return parse_formula(text, {"n": n, "theta": theta, "tau": tau, **names}).expr


def least_count(kernel, rank, theta, tau):
    """No count by the lemmas is below (Ψ₀ − τ)/D(Ψ₀), with the exact Ψ₀ and the exact decrease D."""
    psi0 = iteration_bound(kernel, rank, theta, tau, 0.1).psi0
    delta = float(kernel.dpsi(kernel.varrho(psi0))) / 2
    return (psi0 - tau) / (delta**2 * float(kernel.default_step(delta)))


@pytest.fixture(scope="module", params=PUBLISHED)
def theorem(request):
    return bound(request.param)


def test_the_order_is_the_published_one(theorem):
    assert theorem.verdict == "proved" and set(theorem.rests_on) <= set(LEMMAS)
    assert theorem.implies("large", read(PUBLISHED[theorem.kernel.name], theorem.kernel)).scope == "uniform"


def test_a_wrong_exponent_or_a_dropped_logarithm_or_parameter_is_never_proved(theorem):
    rng, kernel = random.Random(0), theorem.kernel
    published = read(PUBLISHED[kernel.name], kernel)
    wrong = [published / n ** Rational(1, rng.randint(3, 1000)), published / log(n), published / log(log(n))]
    if "q" in kernel.parameters:
        wrong.append(published / kernel.parameters["q"].symbol ** Rational(1, rng.randint(1, 3)))
    assert not any(theorem.implies("large", order).holds for order in wrong)
    assert not theorem.implies("small", sqrt(n) / log(n)).holds


def test_the_printed_formula_is_sound_and_not_wasteful(theorem):
    rng, kernel = random.Random(1), theorem.kernel
    symbols = (n, theta, tau, *(parameter.symbol for parameter in kernel.parameters.values()))
    inner = with_mpmath(read(theorem.as_json()["inner"], kernel), symbols)
    for rank in (10**3, 10**100):
        values = {name: rng.choice([0, 1] if name == "p" else [2, 60]) for name in kernel.parameters}
        for setting in ((0.5, rank), (0.5 / rank**0.5, 1)):
            ours = float(inner(rank, *setting, *values.values()))  # in 53 bits, so nothing may cancel
            assert ours == pytest.approx(theorem.steps(rank, *setting, **values))
            settled = kernel.with_values(**values)
            assert least_count(settled, rank, *setting) <= ours
            assert ours < 100 * iteration_bound(settled, rank, *setting, 0.1).inner


def test_the_best_choice():
    best = bound("power").best
    assert (best.parameters, best.large) == ({"q": log(n)}, sqrt(n) * log(n))
    assert bound("amini2005").best.parameters == {"q": log(log(n))}
    assert bound("power:q=log(n)").large == sqrt(n) * log(n)
    with pytest.raises(InputError, match="in range"):
        bound("power:q=1/n")


@pytest.mark.parametrize(
    ("dpsi", "large"),
    [
        ("t - exp(exp(1/t - 1) - 1)", "sqrt(n)*log(n)*log(log(n))^2"),
        ("t - sinh(1)^2/sinh(t)^2", "n^(3/4)"),
        ("sqrt(t) - 1/t^2", "n^(5/6)"),
    ],
)
def test_kinds_outside_the_catalogue(dpsi, large):
    kernel = kernel_from_formula(dpsi=dpsi)
    assert bound(kernel).large == read(large, kernel)


def test_a_barrier_term_may_vanish_at_an_end_of_the_range():
    theorem = bound(kernel_from_formula(dpsi="t - m/t - (1 - m)/t^2", where=["0 <= m <= 1"]))
    for m, exponent in ((0, 0.75), (1, 1)):
        assert theorem.steps(1e80, 0.5, 1e80, m=m) / theorem.steps(1e40, 0.5, 1e40, m=m) == pytest.approx(
            1e40**exponent, rel=1e-3
        )


def test_a_parameter_inside_the_barrier_gets_a_term_of_its_own():
    kernel = kernel_from_formula(dpsi="t - sinh(p)^2/sinh(p*t)^2", where=["p >= 1"])
    numerical = iteration_bound(kernel.with_values(p=60), 1e100, 0.5, 1e100, 0.1).inner
    assert 1 <= bound(kernel).steps(1e100, 0.5, 1e100, p=60) / numerical < 30


def test_a_wrong_guess_is_not_proved(monkeypatch):
    guess = BarrierTerm._guess
    monkeypatch.setattr(BarrierTerm, "_guess", lambda *given: replace(guess(*given), r=Rational(41, 10)))
    theorem = bound(kernel_from_formula(dpsi="t - 1/t^4"))
    assert (theorem.verdict, theorem.inner, theorem.best) == ("sampled", None, None)
    assert "psi'(t)" in theorem.reason and theorem.large.exp == pytest.approx(5 / 8, abs=0.006)
    assert not theorem.implies("large", n).holds


def test_a_lemma_needs_its_hypotheses():
    assert unproved(LEMMAS["update"], load_kernel("log")) == ()
    assert unproved(LEMMAS["update"], load_kernel("linear_growth")) == ("unit_curvature",)
    theorem = bound(kernel_from_formula(psi="(t - 1)*log(t)"))
    assert (theorem.verdict, theorem.large) == ("undecided", None) and "e_convex fails" in theorem.reason


def test_no_bound_is_given_for_values_that_the_theorem_does_not_cover():
    for q in (0.5, 1):
        with pytest.raises(InputError, match="outside its range"):
            bound("power").steps(1e6, 0.5, 1, q=q)
    at_rank = bound("power:q=log(n)")
    assert at_rank.steps(1e6, 0.5, 1) == pytest.approx(bound("power").steps(1e6, 0.5, 1, q=math.log(1e6)))
    with pytest.raises(InputError, match="outside its range"):
        at_rank.steps(2, 0.5, 1)
    with pytest.raises(InputError, match="no free parameter"):
        bound("power:q=3").implies("large", n ** Rational(2, 3), at={"q": 2})


def test_the_theorem_for_an_own_step_is_about_that_step_and_those_values():
    kernel = kernel_from_formula(dpsi="m*t + 1 - m - 1/t^2", where=["0 <= m <= 1"])
    assert bound(kernel).at_defaults and not bound_for_step(kernel, 1 / (1000 * (1 + delta) ** 2)).at_defaults
    step = 1 / (100 * load_kernel("power").parameters["q"].symbol * (1 + delta) ** 2)
    assert bound_for_step("power:q=log(n)", step).large == n * log(n)


def test_an_authors_own_step():
    assert bound_for_step("log", 1 / (100 * delta**2)).large == n
    assert bound_for_step("log", 1 / (10 * delta**2)).verdict == "undecided"  # the default step is 1/(16δ²)
    assert bound_for_step("log", 1 / (100 * delta**3)).verdict == "undecided"


@pytest.mark.parametrize("family", ["lp", "qp", "sdp"])
def test_no_run_exceeds_the_bound(family):
    kernel, instance = load_kernel("power:q=3"), generate(family, 8)
    assert 0.1 < closed_form_step(kernel)(50.0) / kernel.default_step(50.0) <= 1
    options = {"start": instance.start, "theta": 0.9, "tau": 8, "eps": 0.9}
    result = solve(instance.problem, kernel, step="closed_form", **options)
    assert 0 < result.iterations <= bound(kernel).steps(8, 0.9, 8)


def test_the_command(capsys):
    assert main(["bound", "power", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["best"] == {"parameters": {"q": "log(n)"}, "large": "sqrt(n)*log(n)"}
    assert result["verdict"] == "proved" and "decrease" in result["rests_on"]
    assert main(["bound", "--psi", "(t - 1)^2"]) == 1
    assert "do not apply" in capsys.readouterr().out
    assert main(["bound", "power", "--psi", "t"]) == 2


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        (sqrt(2 * n), "sqrt(2*n)"),
        (3 * sqrt(2) * sqrt(n + 1) * log(n), "3*sqrt(2*(n + 1))*log(n)"),
        (sqrt(n - 2) * sqrt(n - 3), "sqrt(n - 3)*sqrt(n - 2)"),  # both may be negative
    ],
)
def test_the_root_of_a_number_joins_the_next_root(formula, printed):
    assert plain(as_printed(formula)) == printed
