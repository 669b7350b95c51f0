"""Prints the public names, their arguments, the commands' flags and the keys of their JSON.

A release's output is kept beside it: `python surface.py program_RELEASE.py > surface_RELEASE.json`.
"""

import contextlib
import inspect
import json
import pkgutil
import runpy
import sys
import tempfile
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import typer

import kernelipm

# Below these keys stand the input's own names, one particular proof, or the JSON of another command.
LEAVES = {"point", "parameters", "statements", "argument", "saved", "audit", "certificate"}


def arguments(value):
    """`*name` is passed by keyword only, and `name=` may be left out."""
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    return " ".join(
        "*" * (each.kind is each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in parameters
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    )


def modules():
    inside = (each.name for each in pkgutil.iter_modules(kernelipm.__path__) if each.name != "__main__")
    return [kernelipm, *(import_module(f"kernelipm.{name}") for name in inside)]


def names(module):
    for name in getattr(module, "__all__", ()):
        value = getattr(module, name)
        yield f"{module.__name__}.{name}", arguments(value)
        if inspect.isclass(value) and not issubclass(value, tuple | Exception):
            members = (
                {*dir(value), *(each.name for each in fields(value))} if is_dataclass(value) else dir(value)
            )
            for member in sorted(members):
                if not member.startswith("_"):
                    yield f"{module.__name__}.{name}.{member}", arguments(getattr(value, member, None))


def flags(command):
    app = typer.Typer(add_completion=False)
    app.command()(import_module(f"kernelipm.cli.{command}").command)
    options = (
        flag for each in typer.main.get_command(app).params for flag in each.opts + each.secondary_opts
    )
    return sorted(flag for flag in options if flag.startswith("-"))


def key_paths(value, prefix=""):
    """`rows.rank` stands for the key `rank` in the records of the list `rows`, and `*` for any condition."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, prefix)}
    if not isinstance(value, dict):
        return set()
    below = (
        key_paths(item, prefix + ("*." if prefix == "conditions." else f"{key}."))
        for key, item in value.items()
        if key not in LEAVES
    )
    return {prefix + key for key in value}.union(*below)


def surface(commands):
    return {
        "names": dict(entry for module in modules() for entry in names(module)),
        "flags": {command: " ".join(flags(command)) for command in commands},
    }


if __name__ == "__main__":
    program = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        printed = runpy.run_path(str(program))["printed"]
    keys = {command: " ".join(sorted(key_paths(output))) for command, output in printed.items()}
    print(json.dumps(surface(printed) | {"keys": keys}, indent=1))
