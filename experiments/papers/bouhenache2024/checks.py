"""The code that bouhenache2024.claims names: most of it is for the examples and the step of Section 6."""

import math
import tomllib
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from operator import itemgetter
from pathlib import Path

import numpy as np

from experiments.papers.bouhenache2024.examples import NUMBERS, Example, printed_example, repaired_example
from experiments.papers.common.checks import KERNEL, audited, runs, scaled_system, shared
from experiments.papers.common.table_claims import table_rows
from experiments.store import read_csv
from kernelipm.claims import Family, Outcome, Trial, on_trials
from kernelipm.families import paired
from kernelipm.kernel import load_kernel
from kernelipm.performance import grouped
from kernelipm.solver import Event, solve

_FOLDER = Path(__file__).parent
# The points are printed to four or five digits, some of them cut off and not rounded.
_PRINTED_DIGITS = 5e-4


def _shape(number: int) -> Outcome:
    rows = tomllib.loads((_FOLDER / "examples.toml").read_text(encoding="utf-8"))[str(number)]["Q"]
    return on_trials(
        [Trial({"counting": "rows against columns"}, len(rows), len(rows[0]))], "=", "the printed data"
    )


def _data(example: Example) -> Outcome:
    Q, (m, n) = example.Q, example.A.shape
    trials = [
        Trial({"comparing": "Q with its transpose", "i": i + 1, "j": j + 1}, Q[i, j], Q[j, i])
        for i, j in combinations(range(n), 2)
    ]
    trials.append(Trial({"quantity": "least eigenvalue"}, min(np.linalg.eigvalsh(Q + Q.T)[0], 0), 0.0, 1))
    trials.append(Trial({"quantity": "rank of A"}, int(np.linalg.matrix_rank(example.A)), m))
    return on_trials(trials, "=", "the data")


def _feasibility(example: Example, x: np.ndarray, y: np.ndarray, s: np.ndarray) -> Iterator[Trial]:
    Q, A, b, c = example.Q, example.A, example.b, example.c
    primal_size, dual_size = max(abs(A) @ x + abs(b)), max(abs(A.T) @ abs(y) + abs(Q) @ x + s + abs(c))
    for i, side in enumerate(A @ x):
        yield Trial({"comparing": "Ax with b", "row": i + 1}, side, b[i], primal_size)
    for i, side in enumerate(A.T @ y - Q @ x + s):
        yield Trial({"comparing": "the dual equation with c", "row": i + 1}, side, c[i], dual_size)
    yield Trial({"quantity": "least coordinate"}, min(*x, *s, 0), 0.0)


def _start(example: Example) -> Outcome:
    return on_trials(_feasibility(example, *example.start), "=", "the printed digits", _PRINTED_DIGITS)


def _optimum(example: Example) -> Outcome:
    x, y, s = example.x_opt, example.y_opt, example.s_opt
    trials = [*_feasibility(example, x, y, s), Trial({"quantity": "duality gap"}, x @ s, 0.0, 1)]
    return on_trials(trials, "=", "the printed digits", _PRINTED_DIGITS)


def _corrected(number: int) -> Example:
    """The repairs of the data, and for Example 4 those of the printed start and solution."""
    example = repaired_example(number)
    if number == 4:
        example.x0[4] = 1.256
        example.x_opt[[4, 6, 7]] = 1.2435, 1.3229, 1.6171
    return example


def _centred_starts() -> Iterator[dict[str, float]]:
    """Ψ at each printed start, with μ = xᵀs/n."""
    for number, p, q in product(NUMBERS, (2, 4), (1, 2)):
        example, kernel = printed_example(number), load_kernel(f"bouhenache2024:p={p},q={q}")
        products = example.x0 * example.s0
        proximity = float(kernel.psi(np.sqrt(products / products.mean())).sum())
        yield {"example": number, "p": p, "q": q, "n": len(example.c), "Psi_0": proximity}


def first_step(repaired: bool, theta: float = 0.99, tau: float = 100) -> Outcome:
    """The step against ᾱ or, once repaired, against the boundary: on Example 5, at the paper's settings."""
    problem, start = paired(10)[:2]
    kernel = load_kernel("bouhenache2024:p=2,q=1")
    events: list[Event] = []
    solve(
        problem,
        kernel,
        step="damped",
        theta=theta,
        tau=tau,
        start=start,
        observer=events.append,
    )
    first = next(event for event in events if event.kind == "step")
    assert first.v_element is not None and first.dx is not None and first.ds is not None
    # −x/Δx is −v/d_x.
    for_x, for_s = (
        [-v / d if d < 0 else None for v, d in zip(first.v_element, direction, strict=True)]
        for direction in (first.dx, first.ds)
    )
    choose_for_s = min if repaired else max
    alpha = min(min(ratio or 1.0 for ratio in for_x), choose_for_s(ratio or 1.0 for ratio in for_s))
    boundary = min(filter(None, for_x + for_s))
    delta = float(np.linalg.norm(first.dx + first.ds)) / 2
    alpha_bar = float(kernel.rho(delta) - kernel.rho(2 * delta)) / (2 * delta)
    point = {"example": 5, "m": 10, "p": 2, "q": 1, "boundary at": float(boundary)}
    sides = (0.9 * alpha, boundary) if repaired else (alpha, alpha_bar)
    return on_trials([Trial(point, *sides)], "<", "the first step of a run")


def _best_in_each_row() -> Outcome:
    """A dash in the table loses."""

    def trials() -> Iterator[Trial]:
        for row in grouped(read_csv(_FOLDER / "published.csv"), itemgetter("table", "example", "n")).values():
            old, *new = (float(cell["iterations"] or math.inf) for cell in row)
            yield Trial({name: row[0][name] for name in ("table", "example", "n")}, min(new), old)

    return on_trials(trials(), "<=", "the printed tables")


CODE = shared("bouhenache2024", quadratic=True) | {
    "table_rows": table_rows("bouhenache2024", KERNEL, finite=2, derived=10),
    "side_b": partial(scaled_system, quadratic=True, first_side_zero=False),
    # Algorithm 1 of this paper asks for τ > 1.
    "runs": runs("default", ("bouhenache2024:p=1,q=1", 0.9), ("bouhenache2024:p=1,q=4", 0.9998), tau=1.1),
    "rival_kernel": partial(audited, KERNEL, "fathi2018"),
    "printed_step": partial(first_step, repaired=False),
    "shortened_step": partial(first_step, repaired=True),
    "example_2_shape": partial(_shape, 2),
    **{
        f"{version}_{number}_{part}": partial(check, load(number))
        for version, load in (("example", printed_example), ("repaired", _corrected))
        for part, check in (("data", _data), ("start", _start), ("solution", _optimum))
        for number in NUMBERS
    },
    "centred_starts": Family(
        "the starts of Examples 1 to 4, with $p = 2, 4$ and $q = 1, 2$", _centred_starts
    ),
    "best_in_each_row": _best_in_each_row,
}
