"""`kernelipm dossier`."""

from pathlib import Path
from typing import Annotated

import typer

from kernelipm.cli.kernels import (
    DpsiOption,
    KernelArgument,
    ParameterOption,
    ProblemOption,
    PsiOption,
    WorkOption,
    chosen_kernel,
)
from kernelipm.cli.output import JsonFlag, console, print_json, progress_console, stopping_on_a_bug


def command(
    kernel: KernelArgument = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")] = Path(),
    psi: PsiOption = None,
    dpsi: DpsiOption = None,
    parameter: ParameterOption = None,
    name: Annotated[
        str | None, typer.Option(help="For the title and the files; by default the kernel's, or 'formula'.")
    ] = None,
    beside: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KERNEL", help="A kernel to compare with besides log, in place of the usual ones."
        ),
    ] = None,
    force: Annotated[bool, typer.Option("--force", "--overwrite", help="Replace files that exist.")] = False,
    work: WorkOption = 2.0,
    problem: ProblemOption = "symmetric cone",
    as_json: JsonFlag = False,
) -> None:
    """Write a kernel's conditions, proofs, theorem, plots and counts as a PDF and as LaTeX."""
    chosen = chosen_kernel(kernel, psi, dpsi, parameter)
    (progress_console if as_json else console).print(f"Read as {chosen.reading}", soft_wrap=True)

    from kernelipm.report import BESIDE, dossier

    with stopping_on_a_bug("dossier"):
        result = dossier(
            chosen,
            out,
            name=name,
            beside=beside or BESIDE,
            overwrite=force,
            work=work,
            problem=problem,
            progress=lambda stage: progress_console.print(f"{stage} ...", soft_wrap=True),
        )
    if as_json:
        print_json(result.as_json())
        return
    theorem = result.theorem
    order = (
        f"large updates take O({theorem['large']}) times log(n/ε)"
        if theorem["verdict"] == "proved"
        else theorem["reason"]
    )
    console.print(f"Eligibility: {result.audit['eligibility']}; {result.audit['reason']}.", soft_wrap=True)
    console.print(f"Theorem: {theorem['verdict']}; {order}.", soft_wrap=True)
    console.print(f"Wrote {', '.join(map(str, result.files.values()))}", soft_wrap=True)
