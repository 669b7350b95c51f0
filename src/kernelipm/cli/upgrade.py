"""`kernelipm upgrade`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from kernelipm.cli.output import JsonFlag, console, print_json
from kernelipm.study import upgrade


def command(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A study that `init` wrote.")],
    as_json: JsonFlag = False,
) -> None:
    """Bring a study up to this release. No file that you edited or added is lost."""
    report = upgrade(directory)
    if as_json:
        print_json({"directory": str(directory), **asdict(report)})
        return
    changed = report.written or report.removed or report.saved
    lines = [
        f"Wrote {len(report.written)} files in {directory} and removed {len(report.removed)} unedited ones."
        if changed
        else f"{directory} is up to date.",
        *(f"Kept your own {name}." for name in report.added),
        *(f"Kept your edited {name}." for name in report.kept),
        *(f"Kept {name}, which this release has retired, as your files use it." for name in report.needed),
        *(
            f"This release changes {name}. Your version is in {copy}; carry over what you still need."
            for name, copy in report.saved.items()
        ),
        *(f"Warning: {warning}." for warning in report.warnings),
    ]
    for line in lines:
        console.print(line, soft_wrap=True)
