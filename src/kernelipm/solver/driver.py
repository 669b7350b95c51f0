"""`solve`: checks the options, runs a method along a path, and reports what the check supports."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import ThreadpoolController

from kernelipm.errors import InputError
from kernelipm.kernel import StoredKernel
from kernelipm.solver.attempts import Attempts
from kernelipm.solver.clock import stopwatch
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.generic import algorithm_1
from kernelipm.solver.monitor import Monitor
from kernelipm.solver.path import FeasiblePath, Path, PathConclusion
from kernelipm.solver.predictor_corrector import predictor_corrector
from kernelipm.solver.problem import Problem
from kernelipm.solver.result import Event, Result
from kernelipm.solver.steps import MULTIPLIERS, PROVED_RULES, StepRule, chosen_rule

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

_MAX_ITERATIONS = {"generic": 100_000, "predictor_corrector": 200}
METHODS = tuple(_MAX_ITERATIONS)
LEAST_THETA = 1e-5


def solve(
    problem: Problem,
    kernel: str | os.PathLike[str] | Kernel = "log",
    method: str | None = None,
    step: str | StepRule | None = None,
    *,
    theta: float = 0.9,
    tau: float | Callable[[int], float] | None = None,
    eps: float = 1e-8,
    start: Sequence[ArrayLike] | None = None,
    strict: bool = False,
    gamma: float = 0.9,
    multiple: float = 10.0,
    multipliers: Sequence[float] = MULTIPLIERS,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    observer: Callable[[Event], object] | None = None,
    presolve: bool = True,
    kappa: float = 0.0,
) -> Result:
    """Solves a problem; docs/solver.md describes the options.

    `method` is "generic", the papers' Algorithm 1, if a `step` rule or a `start` (x, y, s) is given, and
    "predictor_corrector" otherwise. `tau` is a number or a function of the rank, by default the rank.
    From a start, Algorithm 1 loops while rank·μ ≥ eps, or with `strict` while rank·μ > eps.
    The start of a Complementarity is (x, s), and `kappa` is the handicap κ of its P*(κ) matrix.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve needs a Problem, not {type(problem).__name__}; read_problem reads a file")
    problem.require_consistent_sizes()
    method = _method(method, step is not None, start is not None)
    _require("theta", theta, f"at least {LEAST_THETA} and below 1", lambda value: LEAST_THETA <= value < 1)
    for name, value in (("eps", eps), ("gamma", gamma)):
        _require(name, value, "between 0 and 1", lambda value: 0 < value < 1)
    for name, limit in (("multiple", multiple), ("time_limit", time_limit)):
        _require(name, 1 if limit is None else limit, "positive", lambda value: value > 0)
    _require("kappa", kappa, "0 or more, and finite", lambda value: 0 <= value < math.inf)
    max_iterations = _MAX_ITERATIONS[method] if max_iterations is None else max_iterations
    _require("max_iterations", max_iterations, "0 or more", lambda value: value >= 0)
    chosen = "line_search" if step is None else step
    rule_name, rule = chosen_rule(
        chosen, gamma=gamma, multiple=multiple, multipliers=multipliers, kappa=kappa
    )
    if not callable(tau):
        _threshold(tau, 1)
    loaded, generic = _loaded(kernel), method == "generic"

    with np.errstate(all="ignore"), _one_thread(), stopwatch() as elapsed:
        monitor = Monitor(max_iterations, time_limit or math.inf, elapsed, observer)

        def loop(path: Path, ranked: Kernel) -> None:
            if generic:
                algorithm_1(path, ranked, rule, theta, _threshold(tau, path.cone.rank), monitor)
            else:
                predictor_corrector(path, ranked, monitor)

        follow = partial(monitor.follow, kernel=loaded, loop=loop)
        if start is None:
            conclusion = Attempts(eps, presolve, follow, partial(_has_rank, loaded)).conclusion(problem)
        else:
            conclusion = follow(FeasiblePath(problem, start, eps, strict))
        relies_on_monotone_M = generic and step in PROVED_RULES and kappa == 0
        if relies_on_monotone_M and isinstance(problem, Complementarity) and not problem.is_monotone:
            warning = "M is not monotone, so the theory's step and its bound need a kappa above 0"
            conclusion = conclusion._replace(warnings=(*conclusion.warnings, warning))
        return _result(
            problem,
            monitor,
            conclusion,
            method=method,
            kernel=loaded.label,
            step=rule_name if generic else None,
        )


def _loaded(kernel: Any) -> Any:
    if isinstance(kernel, StoredKernel):
        return kernel
    from kernelipm.kernel import load_kernel  # imports SymPy

    return load_kernel(kernel)


@contextmanager
def _one_thread() -> Iterator[None]:
    """On a busy machine, BLAS threads that wait for one another slow a solve many times over."""
    threaded = [(library, count) for library in _blas_libraries() if (count := library.num_threads) != 1]
    for library, _ in threaded:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in threaded:
            library.set_num_threads(count)


@cache
def _blas_libraries() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def _method(method: str | None, has_step: bool, has_start: bool) -> str:
    if method is None:
        return "generic" if has_start or has_step else "predictor_corrector"
    if method not in METHODS:
        raise InputError(f"unknown method {method!r:.60}; the methods are {', '.join(METHODS)}")
    if has_start and method != "generic":
        raise InputError(f"{method} takes no start; use the method generic")
    return method


def _has_rank(kernel: Kernel, rank: int) -> bool:
    """Whether the kernel's values, which may depend on the rank, are in their ranges."""
    try:
        kernel.at_rank(rank)
    except InputError:
        return False
    return True


def _threshold(tau: float | Callable[[int], float] | None, rank: int) -> float:
    value = rank if tau is None else tau(rank) if callable(tau) else tau
    _require("tau", value, "positive", lambda value: value > 0)
    return value


def _require(name: str, value: Any, wording: str, holds: Callable[[Any], bool]) -> None:
    if not (isinstance(value, Real) and holds(value)):
        raise InputError(f"{name} must be {wording}, not {value!r:.40}")


def _result(problem: Problem, monitor: Monitor, conclusion: PathConclusion, **names: Any) -> Result:
    status, answer, measured, gap, warnings, completed = conclusion
    return Result(
        status=status,
        objective=measured.objective,
        dual_objective=measured.dual_objective,
        iterations=monitor.inner,
        outer_iterations=monitor.outer if names["step"] else monitor.inner,
        seconds=monitor.elapsed(),
        primal_residual=measured.primal_residual,
        dual_residual=measured.dual_residual,
        relative_gap=measured.relative_gap,
        gap=gap,
        mu=monitor.trace[-1].mu,
        rank=monitor.path.cone.rank,
        completed=completed,
        x=answer.x,
        y=answer.y,
        s=answer.s,
        trace=monitor.trace,
        warnings=[*problem.warnings, *warnings],
        **names,
    )
