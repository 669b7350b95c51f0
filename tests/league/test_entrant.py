import time
from dataclasses import replace

import pytest

from kernelipm.families import paired
from kernelipm.kernel import kernel_from_formula, load_kernel
from kernelipm.league.cases import Case, seeded_cases
from kernelipm.league.cpu_time import OutOfTime, cpu_limit
from kernelipm.league.entrant import Entrant
from kernelipm.league.protocol import STEPS, Protocol
from kernelipm.solver import solve

SMALL = Protocol(thetas=(0.5,), families=("lp",), rank=8, seeds=1)


def play(kernel, protocol=SMALL):
    entrant = Entrant("k", kernel, protocol)
    return [run for case in seeded_cases(protocol, 1) for run in entrant.runs(case)]


def test_counts_are_those_of_the_general_loop():
    (case,) = seeded_cases(SMALL, 1)
    runs = play(load_kernel("log"))
    assert [run.step for run in runs] == list(STEPS)
    for run in runs:
        result = solve(case.problem, step=run.step, start=case.start, theta=0.5, eps=SMALL.eps, multiple=100)
        assert run.solved and run.cost == pytest.approx(result.iterations, rel=1e-3)


def test_the_default_step_sees_every_copy_of_a_block():
    entrant = Entrant("k", load_kernel("bouhenache2024:q=log(n)"), replace(SMALL, steps=("default",)))
    (reduced,), (whole,) = (entrant.runs(Case("p", "p", *paired(4)[:2], block=paired(m)[:2])) for m in (1, 4))
    assert reduced.solved and reduced.iterations == pytest.approx(whole.iterations, rel=5e-3)


def test_the_slow_steps_are_left_out_on_curved_cones():
    assert [run.step for run in play(load_kernel("log"), replace(SMALL, families=("socp",)))] == list(
        STEPS[2:]
    )


def test_a_failure_is_a_row_and_costs_the_limit():
    (run,) = play(load_kernel("log"), replace(SMALL, steps=("damped",), max_iterations=2))
    assert (run.status, run.solved, run.cost) == ("iteration_limit", False, 2)


@pytest.mark.parametrize(
    ("psi", "note"),
    [
        ("t^2 - log(t)", "ψ(1) is 1, not 0"),
        ("t^2 - 1 - log(t)", "ψ′(1) is 1, not 0"),
        ("log(t - 2)", "ψ(1) is undefined"),
        ("log(t) - (t^2 - 1)/2", "ψ″(1) is not positive"),
    ],
)
def test_a_formula_that_is_no_kernel_is_not_run(psi, note):
    assert {(run.status, run.note) for run in play(kernel_from_formula(psi=psi))} == {("not_a_kernel", note)}


def test_a_kernel_that_ends_the_loop_early_gains_nothing():
    """Ψ stays below τ, so there is no step at all; only the check of the answer can tell."""
    runs = play(kernel_from_formula(psi="((t^2 - 1)/2 - log(t))/10^20"))
    assert {(run.status, run.iterations, run.cost == run.limit) for run in runs} == {("inaccurate", 0, True)}


def test_a_default_that_leaves_its_range_at_this_rank_is_reported():
    parameters = {"q": {"range": "[2, inf)", "default": "n/100"}}
    runs = play(kernel_from_formula(dpsi="t - t^(-q)", parameters=parameters))
    assert all(run.status == "refused" and "n = 8" in run.note for run in runs)


def test_a_kernel_too_wild_to_tabulate_gives_up_its_step_rule():
    wild = kernel_from_formula(dpsi="(t - 1/t)*(2 + sin(10^12*t))")
    first, second = play(wild, replace(SMALL, steps=("line_search",), thetas=(0.5, 0.9), cpu_seconds=0.2))
    assert (first.status, second.status) == ("time_limit", "time_limit")
    assert second.note.startswith("not run")


def test_the_limit_ends_with_its_block():
    with pytest.raises(OutOfTime), cpu_limit(0.01):
        while True:
            pass
    end = time.process_time() + 0.12
    while time.process_time() < end:  # a timer left running would raise here
        sum(range(1000))
