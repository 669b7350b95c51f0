"""The command line. Exit status: 0 for an answer, 1 for none, 2 for bad input."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from kernelipm.errors import InputError

__all__ = ["main"]

_COMMANDS = ("kernels", "audit", "bound", "check", "verify", "dossier", "compare", "solve", "init", "upgrade")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version  # slow to import

        print(f"kernelipm {version('kernelipm')}")
        raise typer.Exit


def _overview(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Audit kernel functions, and solve problems with them."""


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every console has ψ
        sys.stdout.reconfigure(errors="replace")
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_overview)
    # Only the command that was asked for pays for its imports.
    for name in arguments[:1] if arguments[0] in _COMMANDS else _COMMANDS:
        app.command(name)(import_module(f"kernelipm.cli.{name}").command)
    try:
        return app(arguments, prog_name="kernelipm", standalone_mode=False) or 0
    except InputError as error:
        cause = str(error)
    except typer.TyperException as error:
        cause = error.format_message()
    except MemoryError:
        cause = "out of memory; the input is too large for the memory that this process may use"
    except typer.Abort:
        return 130
    print("kernelipm:", " ".join(cause.splitlines()), file=sys.stderr)
    return 2
