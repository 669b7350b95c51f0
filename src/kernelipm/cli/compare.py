"""`kernelipm compare`."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.progress import MofNCompleteColumn, Progress, TaskID

from kernelipm.cli.kernels import DpsiOption, ParameterOption, PsiOption, chosen_kernel
from kernelipm.cli.output import JsonFlag, console, print_json, print_table, progress_console
from kernelipm.cli.solve import (
    STEP_HELP,
    GammaOption,
    KappaOption,
    MirrorOption,
    MultipleOption,
    MultipliersOption,
    TauOption,
    numbers,
)
from kernelipm.errors import InputError
from kernelipm.files import write_text

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel
    from kernelipm.league import Comparison

INTERRUPTED = 130


def command(
    kernels: Annotated[
        list[str] | None,
        typer.Argument(metavar="KERNEL...", help="Names or files, with values to sweep: log power:q=2,3."),
    ] = None,
    problems: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SET",
            help="A folder, a file, a collection such as netlib or netlib:afiro,blend, or a family such as "
            "paired:m=25,50; repeatable. By default, the league's seeded problems.",
        ),
    ] = None,
    step: Annotated[list[str] | None, typer.Option(metavar="RULE", help=f"{STEP_HELP} Repeatable.")] = None,
    theta: Annotated[
        list[str] | None, typer.Option(metavar="θ", help="One or more, such as 0.5,0.9.")
    ] = None,
    tau: TauOption = None,
    eps: Annotated[float | None, typer.Option(help="The accuracy; 1e-6 by default.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Loop while nμ > ε, not while nμ ≥ ε.")] = False,
    presolve: Annotated[bool, typer.Option(help="Simplify a problem without a start first.")] = True,
    gamma: GammaOption = None,
    multiple: MultipleOption = None,
    multipliers: MultipliersOption = None,
    kappa: KappaOption = None,
    max_iterations: Annotated[int | None, typer.Option(help="Steps for each run.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="CPU seconds for each run.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="The first seed of the generated problems.")] = 1,
    psi: PsiOption = None,
    dpsi: DpsiOption = None,
    parameter: ParameterOption = None,
    by_kernel: Annotated[
        bool, typer.Option("--by-kernel", help="Put the kernels in rows and the problems in columns.")
    ] = False,
    show: Annotated[
        list[str] | None, typer.Option(metavar="LIST", help="Some of iterations,outer,time,gap,objective.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table as CSV.")] = None,
    latex: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the table as LaTeX.")] = None,
    mirror: MirrorOption = None,
    workers: Annotated[int | None, typer.Option(help="Processes; one for each core by default.")] = None,
    resume: Annotated[bool, typer.Option(help="Keep finished runs until the comparison is complete.")] = True,
    as_json: JsonFlag = False,
) -> None:
    """Run kernels on the same problems: a paper's table of iterations and times, and a ranking."""
    from kernelipm.league import Interrupted, checked_measures, compare, text_table, usable_cores

    chosen: list[str | Kernel] = list(kernels or ())
    if psi is not None or dpsi is not None or parameter:
        chosen.append(typed := chosen_kernel(None, psi, dpsi, parameter))
        progress_console.print(f"{typed.name}: {typed.reading}", soft_wrap=True)
    measures = checked_measures(show, by_kernel)
    _check_targets([path for path in (csv, latex) if path], [*(kernels or ()), *(problems or ())])
    try:
        with _progress() as progress, _terminated_as_interrupted():
            comparison = compare(
                chosen,
                problems or None,
                step=[name.strip() for text in step or () for name in text.split(",")],
                theta=[value for text in theta or () for value in numbers(text, "--theta")],
                tau=tau,
                eps=eps,
                strict=strict,
                presolve=presolve,
                gamma=gamma,
                multiple=multiple,
                kappa=kappa,
                multipliers=None if multipliers is None else numbers(multipliers, "--multipliers"),
                max_iterations=max_iterations,
                time_limit=time_limit,
                seed=seed,
                mirror=mirror,
                workers=usable_cores() if workers is None else workers,
                resume=resume,
                progress=progress,
            )
    except Interrupted as interrupted:
        comparison = interrupted.comparison
        advice = "; the same command goes on from there" if resume else ""
        progress_console.print(f"kernelipm: {interrupted}{advice}", soft_wrap=True)
    if comparison.resumed:
        progress_console.print(
            f"kernelipm: {comparison.resumed} runs were kept from an interrupted comparison"
        )
    for fault in dict.fromkeys(run.note for run in comparison.runs if run.status == "unreadable"):
        progress_console.print(f"kernelipm: {fault}; counted as a failure", soft_wrap=True)
    try:
        if csv and comparison.runs:
            comparison.write_csv(csv)
        if latex and comparison.runs:
            write_text(latex, comparison.as_latex(by_kernel=by_kernel, show=measures, standalone=True))
    except OSError as error:
        raise InputError(f"cannot write the table: {error.strerror}") from None
    finally:  # after the files, since a closed pipe ends the command
        if as_json:
            print_json(comparison.as_json())
        elif comparison.runs:
            if problems or by_kernel or show:
                console.print(
                    text_table(comparison.table(by_kernel=by_kernel, show=measures)), soft_wrap=True
                )
                console.print(
                    comparison.caption(times="time" in measures).replace("in bold", "with *") + "\n",
                    soft_wrap=True,
                )
            _print_standings(comparison)
    if not comparison.complete:
        raise typer.Exit(INTERRUPTED)
    if not any(run.solved for run in comparison.runs):
        raise typer.Exit(1)


def _check_targets(targets: Sequence[Path], inputs: Sequence[str]) -> None:
    """Before the runs, which may take long."""
    taken = {os.path.realpath(name) for text in inputs for name in (text, text.rpartition(":")[0])}
    for path in targets:
        if os.path.isdir(path):
            raise InputError(f"{path}: this is a folder; name a file for the table")
        if os.path.realpath(path) in taken:
            raise InputError(f"{path}: the table would overwrite another file of this command")
        folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise InputError(f"{path}: cannot write in {folder}")
        taken.add(os.path.realpath(path))


@contextmanager
def _progress() -> Iterator[Callable[[str, int, int], None]]:
    """A bar that appears with the first report. It has no thread, since the workers are forked under it."""
    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    bar = Progress(*columns, console=progress_console, auto_refresh=False, redirect_stdout=False)
    tasks: list[TaskID] = []

    def report(stage: str, done: int, total: int) -> None:
        if stage == "Runs" or progress_console.is_terminal:
            if not tasks:
                bar.start()
                tasks.append(bar.add_task(stage))
            bar.update(tasks[0], description=stage, completed=done, total=total, refresh=True)

    try:
        yield report
    finally:
        if tasks:
            bar.stop()


@contextmanager
def _terminated_as_interrupted() -> Iterator[None]:
    """A scheduler, or `timeout`, ends a job with SIGTERM."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _print_standings(comparison: "Comparison") -> None:
    runs = comparison.runs
    rows = [
        (
            row.step,
            row.kernel,
            row.rank or "–",
            row.spread,
            "–" if row.iterations is None else f"{row.iterations:,.1f}",
            f"{row.solved}/{row.runs}",
            ", ".join(f"{count} {status}" for status, count in row.failures.items()),
        )
        for row in comparison.standings
    ]
    count, thetas = len({run.problem for run in runs}), ", ".join(map(str, comparison.protocol.thetas))
    title = f"{count} problem{'s' * (count > 1)}, θ = {thetas}"
    print_table(title, ("step", "kernel", "rank", "by seed", "iterations", "solved", "failures"), rows)
    console.print(
        "Iterations are geometric means, in which a failure counts as the iteration limit.", soft_wrap=True
    )
    # One cause for each file, and one for each kernel and status.
    causes: dict[object, str] = {}
    for run in runs:
        if run.status == "unreadable":
            causes[run.problem] = run.note
        elif run.note:
            causes.setdefault((run.kernel, run.status), f"{run.kernel}: {run.note} ({run.problem})")
    for cause in [*causes.values(), *comparison.notes]:
        console.print(cause, soft_wrap=True)
