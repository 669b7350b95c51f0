"""`kernelipm init`."""

from pathlib import Path
from typing import Annotated

import typer

from kernelipm.cli.output import JsonFlag, console, print_json
from kernelipm.study import is_outdated, write_study


def command(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    as_json: JsonFlag = False,
) -> None:
    """Write a complete study, in which snakemake runs. No existing file is overwritten."""
    written, kept = write_study(directory)
    if as_json:
        print_json({"directory": str(directory), "written": written, "kept": kept})
        return
    if is_outdated(directory):
        console.print(
            f"{directory} holds the study of another release; use `kernelipm upgrade`.", soft_wrap=True
        )
        return
    console.print(f"Wrote {len(written)} files to {directory}.", soft_wrap=True)
    for name in kept:
        console.print(f"Kept your {name}, which differs from the one that kernelipm ships.", soft_wrap=True)
    console.print("Put your kernels in its folder kernels, and run snakemake there.")
