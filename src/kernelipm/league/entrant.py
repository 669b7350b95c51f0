"""One kernel's runs. Whatever goes wrong is a row, never an error."""

import math
import time
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from kernelipm.errors import InputError
from kernelipm.kernel import Kernel
from kernelipm.league.cases import Case
from kernelipm.league.cpu_time import OutOfTime, cpu_limit
from kernelipm.league.protocol import Protocol
from kernelipm.league.runs import Run
from kernelipm.league.thresholds import threshold
from kernelipm.solver import Complementarity, Event, Problem, StepRule, default_steps, solve


class _NotAKernel(Exception):
    """ψ has no strict minimum of 0 at 1, so Ψ does not measure the distance from the central path."""


class Entrant:
    """A kernel in the league, under the name that its rows carry. `rules` are the user's own, by name."""

    def __init__(
        self, name: str, kernel: Kernel, protocol: Protocol, rules: Mapping[str, StepRule] | None = None
    ) -> None:
        self.name, self.kernel, self.protocol, self.rules = name, kernel, protocol, rules or {}
        self._abandoned: set[str] = set()

    def runs(self, case: Case) -> Iterator[Run]:
        """Every step rule that applies to the case, with every θ."""
        for step, theta in product(filter(case.takes, self.protocol.steps), self.protocol.thetas):
            yield self.run(case, step, theta)

    def run(self, case: Case, step: str, theta: float) -> Run:
        protocol, problem, limit = self.protocol, case.problem, self.protocol.max_iterations
        row = partial(Run, self.name, case.name, case.family, case.seed, step, theta)
        if problem is None:
            return row(limit, "unreadable", note=case.fault)
        if step in protocol.patient_steps:
            limit = protocol.default_iterations_per_rank * len(problem.c)
        is_compiled = step == "default" and case.block is not None and not protocol.kappa
        method = "compiled" if is_compiled else "feasible" if case.start else "embedded"
        row = partial(
            row,
            limit,
            m=len(problem.c if isinstance(problem, Complementarity) else problem.b),
            n=len(problem.c),
            method=method,
            problem_notes="; ".join(problem.notes),
        )
        if step in self._abandoned:
            return row("time_limit", note="not run, as an earlier run with this step rule ran out of time")
        began = time.thread_time()  # under a timer, the process's clock moves in coarse ticks
        try:
            with cpu_limit(protocol.cpu_seconds), np.errstate(all="ignore"):
                outcome = self._solve(problem, case, step, theta, limit)
        except _NotAKernel as defect:
            return row("not_a_kernel", note=str(defect))
        except (InputError, MemoryError) as error:
            return row("refused", note=str(error) if isinstance(error, InputError) else "out of memory")
        except OutOfTime:
            if protocol.give_up:
                self._abandoned.add(step)
            return row("time_limit", note=f"stopped after {protocol.cpu_seconds:g} s of CPU time")
        for name in ("gap", "objective"):
            outcome[name] = float(outcome[name]) if math.isfinite(outcome[name]) else None
        return row(**outcome, seconds=round(time.thread_time() - began, 6))

    def _solve(self, problem: Problem, case: Case, step: str, theta: float, limit: int) -> dict[str, Any]:
        """The fields of the row that come from the solver."""
        kernel, protocol, tau = self.kernel, self.protocol, partial(threshold, self.protocol.tau)
        options: dict[str, Any] = {"eps": protocol.eps, "strict": protocol.strict, "max_iterations": limit}
        shared = ("status", "iterations", "outer_iterations", "gap")
        if step == "default" and case.block and not protocol.kappa:
            (block, start), n = case.block, len(problem.c)
            copies = n // len(block.c)
            _require_kernel(kernel.at_rank(n))
            run = default_steps(block, copies, kernel, start, theta=theta, tau=tau(n), **options)
            fields = {name: getattr(run, name) for name in shared}
            return {**fields, "objective": copies * block.objective(run.x), "rank": n}
        result = solve(
            problem,
            kernel,
            "generic",
            self.rules.get(step, step),
            theta=theta,
            tau=tau,
            start=case.start,
            presolve=protocol.presolve,
            gamma=protocol.gamma,
            multiple=protocol.multiple,
            multipliers=protocol.multipliers,
            kappa=protocol.kappa,
            observer=_require_kernel_at_start,
            **options,
        )
        fields = {name: getattr(result, name) for name in (*shared, "objective", "rank")}
        return {**fields, "note": "; ".join(result.warnings)}


def _require_kernel(kernel: Kernel) -> None:
    for name, value in (("ψ(1)", kernel.psi(1.0)), ("ψ′(1)", kernel.dpsi(1.0))):
        if value != 0:
            raise _NotAKernel(f"{name} is undefined" if np.isnan(value) else f"{name} is {value:.6g}, not 0")
    if not kernel.d2psi(1.0) > 0:
        raise _NotAKernel("ψ″(1) is not positive")


def _require_kernel_at_start(event: Event) -> None:
    """A parameter may depend on the rank, which only the solver knows."""
    if event.record.kind == "start":
        _require_kernel(event.kernel)
