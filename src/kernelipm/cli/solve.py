"""`kernelipm solve`."""

import json
import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kernelipm.cli.output import JsonFlag, console, print_json, print_table
from kernelipm.cli.starting import solved_once, uncollected
from kernelipm.errors import InputError
from kernelipm.files import write_text
from kernelipm.statuses import ANSWERS

if TYPE_CHECKING:
    from kernelipm.solver import Problem, Result

STEP_HELP = "line_search, damped, default, scaled, dynamic, closed_form, backtracking, full or printed."
TauOption = Annotated[
    str | None, typer.Option(metavar="FORMULA", help="The threshold: a number, or a formula in the rank n.")
]
GammaOption = Annotated[
    float | None, typer.Option(help="The share of the way to the boundary; 0.9 by default.")
]
MultipleOption = Annotated[float | None, typer.Option(help="The multiple in scaled and backtracking.")]
MultipliersOption = Annotated[
    str | None, typer.Option(metavar="P1,P2,P3", help="The multipliers in dynamic; 100,50,25 by default.")
]
KappaOption = Annotated[
    float | None, typer.Option(help="The handicap of a P*(kappa) matrix, which shortens the theory's steps.")
]
MirrorOption = Annotated[str | None, typer.Option(metavar="URL", help="Where to download collections from.")]


def _solution_text(problem: "Problem", result: "Result") -> str:
    def listed(values: Any, names: list[str] | None) -> object:
        numbers = [value if math.isfinite(value) else None for value in values.tolist()]
        return dict(zip(names, numbers, strict=True)) if names else numbers

    solution = {
        "status": result.status,
        "objective": result.objective if math.isfinite(result.objective) else None,
        "x": listed(result.x, problem.variable_names),
        "y": listed(result.y, problem.row_names),
        "s": listed(result.s, problem.variable_names),
    }
    return json.dumps(solution, indent=1, ensure_ascii=False) + "\n"


def numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers with commas between them, not {text!r:.40}") from None


def _check_target(solution: Path, file: Path) -> None:
    if solution.is_dir():
        raise InputError(f"{solution}: this is a folder; name a file for the solution")
    if solution.exists() and file.exists() and solution.samefile(file):
        raise InputError(f"{solution}: the solution would overwrite the problem")


def _threshold(tau: str) -> Callable[[int], float]:
    from kernelipm.league import check_threshold, threshold  # imports SymPy

    check_threshold(tau)
    return partial(threshold, tau)


def _shown(name: str, value: object) -> object:
    if not isinstance(value, float):
        return value
    return f"{value:.10g}" if name.endswith("objective") else f"{value:.3g}"


def command(
    file: Annotated[
        str, typer.Argument(help="An MPS, QPS, SDPA, CBF or MATLAB file, or a name such as netlib:afiro.")
    ],
    kernel: Annotated[
        str, typer.Option(help="A name or a kernel file, with optional values: NAME:p=2.")
    ] = "log",
    method: Annotated[
        str | None, typer.Option(help="predictor_corrector, or generic (Algorithm 1), which --step implies.")
    ] = None,
    step: Annotated[str | None, typer.Option(help=f"Algorithm 1's rule: {STEP_HELP}")] = None,
    theta: Annotated[float, typer.Option(help="Algorithm 1 cuts mu by this share.")] = 0.9,
    tau: TauOption = None,
    eps: Annotated[float, typer.Option(help="The accuracy to aim at.")] = 1e-8,
    gamma: GammaOption = None,
    multiple: MultipleOption = None,
    multipliers: MultipliersOption = None,
    kappa: KappaOption = None,
    max_iterations: Annotated[int | None, typer.Option(help="A limit on Newton steps.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds, reading and compiling aside.")] = None,
    maximize: Annotated[bool, typer.Option("--maximize", help="Maximise, whatever the file says.")] = False,
    minimize: Annotated[bool, typer.Option("--minimize", help="Minimise, whatever the file says.")] = False,
    presolve: Annotated[bool, typer.Option(help="Simplify the problem first.")] = True,
    solution: Annotated[Path | None, typer.Option(help="Write x, y and s to this JSON file.")] = None,
    mirror: MirrorOption = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Leave out the log of steps.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Solve a problem file with any kernel. Without --json, the steps are logged to standard error."""
    if maximize and minimize:
        raise InputError("choose one of --maximize and --minimize")
    if solution is not None:
        _check_target(solution, Path(file))
    generic = method == "generic" or bool(step and not method)
    with uncollected():
        from kernelipm import kernel as kernels
        from kernelipm.kernel import stored_kernel
        from kernelipm.problems import load_problem
        from kernelipm.solver import solve

        tau_of_rank = None if tau is None else _threshold(tau)
        sense = maximize if maximize or minimize else None
        problem, start, _ = load_problem(file, mirror=mirror, maximize=sense)
        loaded: Any = kernels.load_kernel(kernel) if generic else stored_kernel(kernel)
    chosen = {
        "tau": tau_of_rank,
        "start": start if generic else None,
        "gamma": gamma,
        "multiple": multiple,
        "kappa": kappa,
        "multipliers": None if multipliers is None else numbers(multipliers, "--multipliers"),
        "max_iterations": max_iterations,
        "time_limit": time_limit,
    }
    options: dict[str, Any] = {name: value for name, value in chosen.items() if value is not None}
    run = partial(solve, problem, loaded, method, step, theta=theta, eps=eps, presolve=presolve, **options)
    result = solved_once(problem, lambda log: run(observer=log), logged=not (quiet or as_json))
    if solution is not None:
        try:
            write_text(solution, _solution_text(problem, result))
        except OSError as error:
            raise InputError(f"{solution}: {error.strerror}") from None
    summary = {**result.summary(), "maximize": problem.maximize, "notes": problem.notes}
    if as_json:
        print_json(summary)
    else:
        remarks = [f"{kind}: {text}" for kind in ("note", "warning") for text in summary.pop(f"{kind}s")]
        summary["maximize"] = problem.maximize or None
        known = [(name, value) for name, value in summary.items() if value is not None and value == value]
        print_table(
            Path(file).name, ("field", "value"), [(name, _shown(name, value)) for name, value in known]
        )
        for remark in remarks:
            console.print(remark, soft_wrap=True)
    if result.status not in ANSWERS:
        raise typer.Exit(1)
