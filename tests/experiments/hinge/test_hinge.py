import math
from collections import Counter
from pathlib import Path

import pytest

from experiments.hinge.summary import held_against_bounds
from experiments.store import read_csv, read_json
from kernelipm.families import generate
from kernelipm.kernel import load_kernel
from kernelipm.proof import Disagreement
from kernelipm.solver import default_steps, solve

RUN = {
    "kernel": "hinge",
    "step": "default",
    "n": 100,
    "iterations": 900,
    "most_after_one_update": 150,
    "gap": 1,
}


def test_a_run_within_its_bounds_is_measured():
    found = held_against_bounds([RUN], "30*w")
    assert found == {"runs": 1, "most_over_root": 15, "most_over_least": pytest.approx(100 / math.log(100))}


@pytest.mark.parametrize(
    ("change", "inner", "message"),
    [
        ({}, "7*w", "more steps"),
        ({"most_after_one_update": 533}, "30*w", "more steps"),
        ({"kernel": "log", "iterations": 41}, "30*w", "fewer default steps"),
    ],
)
def test_a_run_outside_a_bound_stops_the_job(change, inner, message):
    with pytest.raises(Disagreement, match=message):
        held_against_bounds([RUN | change], inner)


def test_copies_have_the_longest_inner_loop_of_the_solver():
    problem, start, _ = generate("lp", 8)
    kernel, options = load_kernel("hinge:w=6"), {"theta": 0.5, "tau": 8, "eps": 0.3, "max_iterations": 10**4}
    trace = solve(problem, kernel, "generic", "default", start=start, **options).trace
    longest = max(Counter(record.outer for record in trace if record.kind == "step").values())
    assert default_steps(problem, 1, kernel, start, strict=False, **options).most_inner_iterations == longest


@pytest.mark.results
def test_what_the_companion_says_of_the_hinge_kernel():
    found, runs = read_json(Path("results/hinge.json")), read_csv(Path("results/hinge_runs.csv"))
    assert {*found["lines"].values(), *found["counts"].values()} == {"proved"}
    for kernel in {run["kernel"] for run in runs} - {"log"}:
        own = [run for run in runs if (run["kernel"], run["family"]) == (kernel, "copies")]
        first, *_, last = (int(run["most_after_one_update"]) / math.sqrt(int(run["n"])) for run in own)
        assert 0.9 * first < last <= first if kernel == "hinge" else last > 1.5 * first
    searched = Counter()
    for run in (run for run in runs if run["step"] == "line_search"):
        searched[run["kernel"]] += int(run["iterations"])
    assert searched["hinge"] >= searched["log"]
