"""The code behind `check:` and `on:` lines that several papers have."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from experiments.store import RESULTS, read_json
from kernelipm import InputError
from kernelipm.certificate import certified_conditions
from kernelipm.claims import Family, Outcome, Trial, check_claims, on_trials, weakest
from kernelipm.families import Start, paired
from kernelipm.kernel import load_kernel
from kernelipm.solver import Problem, solve

FINITE_BARRIER = ("normalized", "convex")
KERNEL = (*FINITE_BARRIER, "barrier")
ELIGIBLE = (*KERNEL, "e_convex", "decreasing_curvature", "curvature_ratio", "beta_growth")
_PAIRED_SIZES = (1, 10, 375, 7500)


@cache
def _certified(kernel: str) -> dict[str, Any]:
    """The audit's certificate is read back, which spares a second search."""
    return certified_conditions(read_json(RESULTS / "certificates" / f"{kernel}.json"))


def _condition(kernel: str, name: str) -> Outcome:
    found = read_json(RESULTS / "audit" / f"{kernel}.json")["conditions"][name]
    checked = _certified(kernel).get(name)
    if checked is None:
        verdict: Any = "sampled" if found["verdict"] == "sampled" else "undecided"
        return Outcome(verdict, "", reason=f"the checker has no verdict on `{name}` for `{kernel}`")
    trial = None
    if witness := found["witness"]:
        trial = Trial({"condition": name, **witness["point"]}, witness["lhs"], witness["rhs"], certified=True)
    return Outcome(checked.verdict, "a witness from the audit", trial, checked.rests_on, checked=(checked,))


def audited(conditions: Sequence[str], *kernels: str) -> Outcome:
    """Whether the kernels meet these conditions, on the whole ranges of their parameters."""
    found = [_condition(kernel.partition(":")[0], name) for kernel in kernels for name in conditions]
    return all_of(found, "the audit of " + ", ".join(f"`{name}`" for name in conditions))


def decided(text: str) -> list[Outcome]:
    """The verdicts on the lines of a claims file."""
    report = check_claims(text=text)
    if report.errors:
        raise InputError(f"{report.errors[0]['message']}, in:\n{text}")
    return report.outcomes


def all_of(outcomes: Sequence[Outcome], domain: str) -> Outcome:
    """Their conjunction. A proof carries the checker's verdicts on all, and a refutation that on one."""
    verdict = weakest(each.verdict for each in outcomes)
    first = next(each for each in outcomes if each.verdict == verdict)
    if verdict == "refuted":
        return first
    if verdict != "proved":
        return Outcome(verdict, domain, reason=first.reason)
    lemmas = dict.fromkeys(name for each in outcomes for name in each.rests_on)
    checked = tuple(part for each in outcomes for part in each.checked)
    return Outcome(verdict, domain, rests_on=tuple(lemmas), checked=checked)


def scaled_system(quadratic: bool, first_matrix_scaled: bool = True, first_side_zero: bool = True) -> Outcome:
    """Solves the unscaled Newton system and puts the result into the scaled one. The flags give two typos."""

    def trials() -> Iterator[Trial]:
        rng = np.random.default_rng(0)
        for instance in range(30):
            n = int(rng.integers(2, 12))
            m = int(rng.integers(1, n))
            A, root = rng.normal(size=(m, n)), rng.normal(size=(n, n // 2)) * quadratic
            Q, (x, s), mu = root @ root.T, np.exp(rng.normal(size=(2, n))), 10 ** rng.uniform(-2, 2)
            matrix = np.block(
                [[A, np.zeros((m, m + n))], [-Q, A.T, np.eye(n)], [np.diag(s), np.zeros((n, m)), np.diag(x)]]
            )
            side = np.r_[np.zeros(m) if first_side_zero else A @ x, np.zeros(n), mu - x * s]
            dx, dy, ds = np.split(np.linalg.solve(matrix, side), [n, n + m])
            v = np.sqrt(x * s / mu)
            d_x, d_s, A_bar, Q_bar = v * dx / x, v * ds / s, A * x / (mu * v), mu * np.outer(v / s, v / s) * Q
            size = float(np.linalg.norm(1 / v - v))
            residuals = {
                "first equation": (A_bar if first_matrix_scaled else A) @ d_x,
                "second equation": A_bar.T @ dy - Q_bar @ d_x + d_s,
                "third equation": d_x + d_s - (1 / v - v),
                "two forms of the scaled matrix": A_bar - A * v / s,
                "inner product": (d_x @ d_s - d_x @ Q_bar @ d_x) / size,
            }
            for name, residual in residuals.items():
                point = {"instance": instance, "n": n, "residual of the": name}
                yield Trial(point, float(np.linalg.norm(residual)), 0.0, size)

    return on_trials(trials(), "=", "seeded problems and interior points")


def _paired_residuals(problem: Problem, point: Start) -> Iterator[Trial]:
    x, y, s = point
    yield Trial({"m": len(y), "side": "primal"}, abs(problem.A @ x - problem.b).max(), 0.0)
    yield Trial({"m": len(y), "side": "dual"}, abs(problem.A.T @ y + s - problem.c).max(), 0.0)


def paired_start() -> Outcome:
    """Of the LP with A = [I I]."""

    def trials() -> Iterator[Trial]:
        for problem, start, _ in map(paired, _PAIRED_SIZES):
            yield from _paired_residuals(problem, start)
            outside = np.sum(np.r_[start.x, start.s] <= 0)
            yield Trial({"counting": "coordinates that are not positive"}, outside, 0)

    return on_trials(trials(), "=", "four sizes up to $m = 7500$")


def paired_solution() -> Outcome:
    def trials() -> Iterator[Trial]:
        for m in _PAIRED_SIZES:
            point = Start(np.repeat([2.0, 0.0], m), -np.ones(m), np.repeat([0.0, 1.0], m))
            yield from _paired_residuals(paired(m).problem, point)
            yield Trial({"m": m, "quantity": "duality gap"}, point.x @ point.s, 0.0)

    return on_trials(trials(), "=", "four sizes up to $m = 7500$")


def _one_outer_iteration(kernel: str, step: str, theta: float, tau: float) -> dict[str, float]:
    """From the centre of min x₁ + x₂ with x₁ + 3x₂ = 4, one update of μ and the steps back to Ψ ≤ τ."""
    n, eps = 2, 3 * (1 - theta)
    problem, start = Problem(np.ones(n), [[1.0, 3.0]], [4.0]), (np.ones(n), np.zeros(1), np.ones(n))
    result = solve(problem, kernel, "generic", step, theta=theta, tau=tau, eps=eps, start=start)
    if not result.completed or result.outer_iterations != 1:
        raise RuntimeError(f"the run with {kernel} ended with {result.status}")
    after_update = next(record.psi for record in result.trace if record.kind == "update")
    values = {name: float(value) for name, value in load_kernel(kernel).values.items()}
    return {
        **values,
        "n": n,
        "theta": theta,
        "tau": tau,
        "epsilon": eps,
        "Psi_0": after_update,
        "K": result.iterations,
    }


def runs(step: str, *cases: tuple[str, float], tau: float = 1.0) -> Family:
    """Each case is a kernel with values, and θ. K counts the steps."""

    @cache
    def points() -> list[Mapping[str, float]]:
        return [_one_outer_iteration(kernel, step, theta, tau) for kernel, theta in cases]

    return Family(f"outer iterations on a small LP with the `{step}` step", points)


def shared(kernel: str, quadratic: bool = False) -> dict[str, object]:
    """By the names that the claims files use."""
    return {
        "scaled_system": partial(scaled_system, quadratic),
        "barrier": partial(audited, ("barrier",), kernel),
        "eligible": partial(audited, ELIGIBLE, kernel),
        "paired_start": paired_start,
        "paired_solution": paired_solution,
    }
