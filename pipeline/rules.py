"""The words that rules are written in."""

import json
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from kernelipm.errors import InputError
from kernelipm.study import kernel_files
from pipeline.job import SERVER
from pipeline.provenance import versions_digest

FORMAT = 2  # of this study; the library stops one that has none, and names the way to upgrade
PAPERS = ("cai2014", "amini2005", "bouhenache2024", "fathi2020", "choi2012")
KERNELS = {name: path.as_posix() for name, path in kernel_files(Path()).items()}

_PYTHON = shlex.quote(sys.executable).replace("{", "{{").replace("}", "}}")
JOB = _PYTHON + " -m pipeline.job {params[0]:q} {output:q} > {log:q} 2>&1"
FRESH_JOB = f"unset {SERVER}; {JOB}"


def task(module: str, /, **settings: object) -> Callable[[Any], str]:
    """The first parameter of a rule: its module, with the settings and wildcards as keywords.

    The digest of the versions makes an upgrade rerun the job, so that provenance stays true.
    """
    return lambda wildcards: json.dumps([module, {**settings, **wildcards}, versions_digest()])


def module_of(pattern: str, wildcards: Any) -> str:
    return pattern.format_map(dict(wildcards.items()))


def task_of(
    module: str, settings: Mapping[str, Any] | Callable[[Any], Mapping[str, Any]]
) -> Callable[[Any], str]:
    """As `task`, where wildcards may choose the module or the settings."""

    def chosen(wildcards: Any) -> str:
        values = dict(wildcards.items())
        rest = {name: value for name, value in values.items() if f"{{{name}}}" not in module}
        keywords = settings(wildcards) if callable(settings) else {**settings, **rest}
        return task(module_of(module, wildcards))(keywords)

    return chosen


def log_path(rule: str, output: str) -> str:
    wildcards = (f"{{{name}}}" for name in dict.fromkeys(re.findall(r"{(\w+)[,}]", output)))
    return "/".join(["results/logs", rule, *wildcards]) + ".log"


def per_kernel(pattern: str, kernels: Iterable[str] | None = None) -> list[str]:
    """`pattern` with each kernel's name for its {}: all kernels, or those given, with or without values."""
    names = KERNELS if kernels is None else (Path(path).stem for path in kernel_paths(*kernels))
    return [pattern.format(name) for name in names]


def rule_files(study: Path) -> list[Path]:
    """The papers' rules, and then the studies'."""
    folders = (study / "experiments/papers", study / "experiments")
    return [path for folder in folders for path in sorted(folder.glob("*/rules.smk"))]


def kernel_paths(*kernels: str) -> list[str]:
    """The files of kernels given by name, with or without values."""
    names = dict.fromkeys(kernel.partition(":")[0].strip() for kernel in kernels)
    return [KERNELS.get(name, f"kernels/{name}.toml") for name in names]


def kernel_file(wildcards: Any) -> list[str]:
    return kernel_paths(wildcards.kernel)


def figure(name: str) -> list[Any]:
    """The three files of a figure. `snakemake --report` shows the last."""
    from snakemake.io import report

    stem = f"results/figures/{name}"
    return [f"{stem}.pdf", f"{stem}.svg", report(f"{stem}.png", category="Figures")]


def products(rules: Iterable[Any]) -> list[str]:
    """What the rules without wildcards make or gather. Benchmarks and Coq are targets of their own."""
    files = [path for rule in rules if not rule.has_wildcards() for path in [*rule.output, *rule.input]]
    paths = sorted({str(path) for path in files if isinstance(path, str) and not callable(path)})
    apart = ("results/benchmark", "results/formal.json", "results/formal/")
    return [path for path in paths if path.startswith("results/") and not path.startswith(apart)]


def check_kernels() -> None:
    """Stops at a broken kernel file before any job could remove an earlier result."""
    from kernelipm.kernel import load_kernel

    for name, path in KERNELS.items():
        # Snakemake reads {x} and <x> in any path as its own.
        if unfit := [character for character in name if character in "{}<:\\" or not character.isprintable()]:
            raise InputError(f"{path}: a kernel's name cannot hold {unfit[0]!r}; rename the file")
        load_kernel(name)
