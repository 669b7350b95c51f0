"""`compare`: checks the options, finds the kernels and the problems, and collects the runs."""

import math
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

from kernelipm.derived_steps import derived_step
from kernelipm.errors import InputError
from kernelipm.formula import n
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.league.cases import left_out_of_league, seeded_sources
from kernelipm.league.comparison import Comparison, Interrupted
from kernelipm.league.entrant import Entrant
from kernelipm.league.journal import Journal
from kernelipm.league.protocol import NAMED_PROTOCOL, Protocol
from kernelipm.league.thresholds import check_threshold
from kernelipm.league.workers import CAN_FORK, Player, Task, played, usable_cores
from kernelipm.problems import Posed, Source, problem_set
from kernelipm.solver import LEAST_THETA, STEP_RULES, Problem, StepRule, chosen_rule
from kernelipm.spelling import suggestion
from kernelipm.sweeps import combinations

MAX_RUNS = 100_000

KernelName = str | os.PathLike[str] | Kernel
ProblemName = str | os.PathLike[str] | Problem | Posed


def compare(
    kernels: KernelName | Iterable[KernelName],
    problems: ProblemName | Iterable[ProblemName] | None = None,
    *,
    step: str | StepRule | Iterable[str | StepRule] | None = None,
    theta: float | Iterable[float] | None = None,
    tau: float | str | None = None,
    eps: float | None = None,
    strict: bool = False,
    presolve: bool = True,
    gamma: float | None = None,
    multiple: float | None = None,
    multipliers: Sequence[float] | None = None,
    kappa: float | None = None,
    max_iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    mirror: str | None = None,
    workers: int | None = None,
    resume: bool = True,
    timed: bool = True,
    progress: Callable[[str, int, int], object] = lambda stage, done, total: None,
) -> Comparison:
    """Runs each kernel on each problem, or on the league's; docs/compare.md describes the options.

    On Ctrl-C it raises Interrupted, which holds the finished runs. The same call then goes on from there.
    """
    named, (steps, rules) = _named(_listed(kernels)), _steps(_listed(step))
    options: dict[str, Any] = {
        "steps": steps or None,
        "thetas": tuple(dict.fromkeys(_listed(theta))) or None,
        "tau": None if tau is None else str(tau),
        "strict": strict,
        "presolve": presolve,
        "multipliers": None if multipliers is None else tuple(_listed(multipliers)),
        "max_iterations": max_iterations,
        "patient_steps": None if max_iterations is None else (),
        "eps": eps,
        "gamma": gamma,
        "multiple": multiple,
        "kappa": kappa,
        "cpu_seconds": time_limit,
    }
    given = {name: value for name, value in options.items() if value is not None}
    protocol = _checked(replace(Protocol() if problems is None else NAMED_PROTOCOL, **given), workers)
    sets = _listed(problems)
    sources = list(seeded_sources(protocol, seed)) if problems is None else _sources(sets, mirror, seed)
    if len(sources) * len(named) * len(protocol.steps) * len(protocol.thetas) > MAX_RUNS:
        raise InputError(f"the comparison has more than the limit of {MAX_RUNS:,} runs")
    tasks = [
        Task(k, kernel, rule, share)
        for k, source in enumerate(sources)
        for kernel in named
        for rule in protocol.steps
        for share in protocol.thetas
        if problems is not None or rule not in left_out_of_league(source)
    ]
    known = [task for task in tasks if resume and sources[task.source].stamp and task.step not in rules]
    identities = {name: _identity(name, kernel, protocol) for name, kernel in named.items()}
    stamps = [f"{source.name} {source.stamp}" for source in sources]
    journal = Journal({task: f"{identities[task.kernel]} {stamps[task.source]} {task[2:]}" for task in known})
    runs = journal.finished()
    resumed = len(runs)

    def so_far() -> Comparison:
        return Comparison(
            [runs[task] for task in tasks if task in runs],
            protocol,
            named,
            tuple(os.fspath(name) if isinstance(name, str | os.PathLike) else "own" for name in sets),
            seed,
            tuple(dict.fromkeys(source.credit for source in sources if source.credit)),
            len(tasks),
            resumed,
        )

    try:
        fetches = [source.fetch for source in sources if source.fetch]
        for done, fetch in enumerate(fetches):
            progress("Files", done, len(fetches))
            fetch()
        progress("Runs", resumed, len(tasks))
        entrants = {name: Entrant(name, kernel, protocol, rules) for name, kernel in named.items()}
        load_kernel("log").dpsi(1.0)  # numba loads the rest of itself here, once for all workers
        if {"closed_form", "backtracking"} & set(protocol.steps):
            _derive_steps(named.values())
        player, left = Player(entrants, sources, timed and bool(sets)), [t for t in tasks if t not in runs]
        with closing(played(player, left, workers or (usable_cores() if CAN_FORK else 1))) as finished:
            for task, run in finished:
                runs[task] = run
                journal.keep(task, run)
                progress("Runs", len(runs), len(tasks))
    except KeyboardInterrupt:
        raise Interrupted(so_far()) from None
    journal.clear()
    return so_far()


def _derive_steps(kernels: Iterable[Kernel]) -> None:
    """Once for all workers, and outside any run's time. A kernel that depends on the rank has to wait."""
    for kernel in kernels:
        values = [*kernel.values.values(), *(free.default for free in kernel.free_parameters.values())]
        if kernel.step_formula is None and not any(value.has(n) for value in values):
            derived_step(kernel)


def _listed(given: Any) -> list[Any]:
    if given is None:
        return []
    if isinstance(given, tuple) and len(given) > 1 and isinstance(given[0], Problem):
        return list(given) if isinstance(given[1], str | os.PathLike | Problem) else [given]  # with its start
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _swept(name: KernelName) -> list[Kernel]:
    """`power:q=2,3` is two kernels."""
    head, _, values = name.rpartition(":") if isinstance(name, str) else ("", "", "")
    if not head or "=" not in values or os.path.exists(str(name)):
        return [load_kernel(name)]
    kernel = load_kernel(head.strip())
    return [kernel.with_values(**chosen) for chosen in combinations(values)]


def _named(names: Sequence[KernelName]) -> dict[str, Kernel]:
    """Each kernel once, under its label; where two have one label, under the file's path or a number."""
    found = {kernel: name for name in names for kernel in _swept(name)}
    if not found:
        raise InputError("name at least one kernel")
    named: dict[str, Kernel] = {}
    for number, (kernel, name) in enumerate(found.items(), 1):
        label = kernel.label
        if sum(other.label == label for other in found) > 1:
            typed = f"{kernel.name} ({number})" if isinstance(name, Kernel) else os.fspath(name)
            label = (typed.rpartition(":")[0] if "=" in typed else typed) + label[len(kernel.name) :]
        named[label if label not in named else f"{label} ({number})"] = kernel
    return named


def _steps(given: Sequence[str | StepRule]) -> tuple[tuple[str, ...], dict[str, StepRule]]:
    """The names of all rules, and the user's own functions by name."""
    names: list[str] = []
    rules: dict[str, StepRule] = {}
    for step in dict.fromkeys(given):
        if callable(step):
            name = getattr(step, "__name__", "rule").strip("<>")
            if name in rules or name in STEP_RULES:
                name += f"_{len(names) + 1}"
            rules[name] = step
        elif (name := str(step).replace("-", "_")) not in STEP_RULES:
            raise InputError(f"--step {name!r:.60} is no step rule; {suggestion(name[:60], STEP_RULES)}")
        names.append(name)
    return tuple(dict.fromkeys(names)), rules


def _checked(protocol: Protocol, workers: int | None) -> Protocol:
    def require(flag: str, value: Any, wording: str, holds: Callable[[Any], bool]) -> None:
        if not (isinstance(value, Real) and holds(value)):
            raise InputError(f"--{flag} must be {wording}, not {value!r:.40}")

    for theta in protocol.thetas:
        require("theta", theta, f"at least {LEAST_THETA} and below 1", lambda value: LEAST_THETA <= value < 1)
    for flag, share in (("eps", protocol.eps), ("gamma", protocol.gamma)):
        require(flag, share, "between 0 and 1", lambda value: 0 < value < 1)
    require("multiple", protocol.multiple, "positive", lambda value: 0 < value < math.inf)
    require("kappa", protocol.kappa, "0 or more, and finite", lambda value: 0 <= value < math.inf)
    require("time-limit", protocol.cpu_seconds, "positive", lambda value: value > 0)
    for flag, count in (("max-iterations", protocol.max_iterations), ("workers", workers)):
        require(flag, 1 if count is None else count, "1 or more", lambda value: 1 <= value <= 10**15)
    chosen_rule("full", gamma=protocol.gamma, multiple=protocol.multiple, multipliers=protocol.multipliers)
    check_threshold(protocol.tau)
    return replace(protocol, thetas=tuple(map(float, protocol.thetas)))


def _sources(sets: Sequence[ProblemName], mirror: str | None, seed: int) -> list[Source]:
    sources: dict[str, Source] = {}
    for given in sets:
        if isinstance(given, str | os.PathLike):
            found = problem_set(given, mirror=mirror, seed=seed)
        elif isinstance(given, Problem) or (isinstance(given, tuple) and isinstance(given[0], Problem)):
            problem, start = (given, None) if isinstance(given, Problem) else (*given, None)[:2]
            block = given.block if isinstance(given, Posed) else None
            found = [Source(problem.name or "problem", "own", partial(Posed, problem, start, block))]
        else:
            raise InputError(f"{given!r:.40} is neither a problem nor the name of a set")
        for source in found:
            if source.name not in sources:
                sources[source.name] = source
            elif not source.stamp or source.stamp != sources[source.name].stamp:
                name = f"{source.name} ({len(sources) + 1})"
                sources[name] = replace(source, name=name)
    if not sources:
        raise InputError("name at least one problem")
    return list(sources.values())


def _identity(name: str, kernel: Kernel, protocol: Protocol) -> str:
    step = kernel.step_formula and kernel.step_formula.text
    shared = replace(protocol, steps=(), thetas=())
    return repr((name, kernel.label, kernel.order, kernel.formula.text, kernel.parameters, step, shared))
