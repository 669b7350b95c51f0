"""`kernelipm kernels`, and the options by which any command takes a kernel."""

import re
from typing import TYPE_CHECKING, Annotated

import typer

from kernelipm.cli.output import JsonFlag, print_json, print_table
from kernelipm.errors import InputError

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

KernelArgument = Annotated[
    str | None, typer.Argument(help="A name or a file, with optional values: NAME:p=4,q=2.")
]
ProblemOption = Annotated[
    str, typer.Option(help='The class of problems: "symmetric cone", "linear", "quadratic" or "P*(kappa)".')
]
WorkOption = Annotated[float, typer.Option(help="The prover's budget per condition; 1 is a few seconds.")]
PsiOption = Annotated[
    str | None, typer.Option(metavar="FORMULA", help="ψ as a formula in t, plain or LaTeX.")
]
DpsiOption = Annotated[str | None, typer.Option(metavar="FORMULA", help="ψ′; ψ is its integral from 1.")]
ParameterOption = Annotated[
    list[str] | None,
    typer.Option(
        "--parameter",
        "--param",
        "--range",
        "--where",
        metavar="RANGE",
        help="For --psi and --dpsi: a range or a definition, such as 'p >= 1' or '1 < q <= p + 2'.",
    ),
]


def chosen_kernel(
    kernel: str | None, psi: str | None, dpsi: str | None, parameter: list[str] | None, name: str = "formula"
) -> "Kernel":
    from kernelipm.kernel import kernel_from_formula, load_kernel

    if [kernel, psi, dpsi].count(None) != 2:
        raise InputError("give exactly one of KERNEL, --psi and --dpsi")
    if kernel is None:
        where = [
            re.sub(r"[=:]\s*(?=[\[(\]][^()]*(\(.*\))?[^()]*,.*[\])\[]\s*$)", " in ", text, count=1)
            for text in parameter or ()
        ]
        return kernel_from_formula(psi=psi, dpsi=dpsi, where=where, name=name)
    if parameter:
        raise InputError(
            "--parameter goes with --psi or --dpsi; give a file's parameters values as KERNEL:p=2"
        )
    return load_kernel(kernel)


def _entry(kernel: "Kernel") -> dict[str, object]:
    from kernelipm.kernel import shown

    return {
        "name": kernel.name,
        kernel.typed.key: kernel.typed.text,
        "parameters": {
            name: {"range": parameter.range, "default": shown(parameter.default)}
            for name, parameter in kernel.parameters.items()
        },
        "reading": kernel.reading,
        "description": kernel.description,
        "source": kernel.source,
    }


def _row(kernel: "Kernel") -> tuple[str, str, str]:
    from kernelipm.kernel import shown

    parameters = "\n".join(
        f"{name} = {shown(parameter.default)} in {parameter.range}"
        for name, parameter in kernel.parameters.items()
    )
    return kernel.name, f"{('ψ', 'ψ′')[kernel.order]} = {' '.join(kernel.formula.text.split())}", parameters


def command(as_json: JsonFlag = False) -> None:
    """List the kernels: those that ship with kernelipm, and those in ./kernels."""
    from kernelipm.kernel import catalogue, load_kernel

    kernels = [load_kernel(name) for name in catalogue()]
    if as_json:
        print_json({"kernels": [_entry(kernel) for kernel in kernels]})
    else:
        print_table("Kernels", ("name", "formula", "parameters"), map(_row, kernels))
