"""Where a study's files are: the workflow, the kernels and the paper's text."""

import os
import sys
from functools import cache
from pathlib import Path

STUDY = (
    *("Snakefile", "config.yaml", "experiments", "figures", "formal"),
    *("kernels", "paper", "pipeline", "profiles"),
)


@cache
def shipped_study() -> Path:
    """Inside the package when it came from a wheel, and otherwise the checkout that holds it."""
    package = Path(__file__).resolve().parents[1]
    return package / "_study" if (package / "_study").is_dir() else package.parents[1]


def visible_files(folder: Path, ending: str) -> dict[str, Path]:
    """A folder's files with this ending, by name, without editors' and systems' hidden files."""
    names = sorted(os.listdir(folder)) if folder.is_dir() else []
    visible = (name for name in names if not name.startswith((".", "~$")))
    return {name[: -len(ending)]: folder / name for name in visible if name.lower().endswith(ending)}


def kernel_files(study: Path) -> dict[str, Path]:
    """The kernels of a study by name."""
    _stop_first_format()
    return visible_files(study / "kernels", ".toml")


def _stop_first_format() -> None:
    """A study of format 1 imports internal modules. Its rules ask for the kernels before any job runs."""
    rules = sys.modules.get("pipeline.rules")
    if hasattr(rules, "PAPERS") and not hasattr(rules, "FORMAT"):
        print("kernelipm: an earlier release wrote this study; run `kernelipm upgrade .`", file=sys.stderr)
        sys.exit(2)
