"""A `kernel:` line: the kernel, and what else it settles for the claims below it."""

import os
import re
from dataclasses import replace
from pathlib import Path

from kernelipm.claims.meaning import OF_KERNEL, ORDERS
from kernelipm.claims.scope import Context
from kernelipm.errors import InputError
from kernelipm.formula import Definition, expanded
from kernelipm.kernel import Kernel, kernel_from_formula, load_kernel, parameter_name

_SLOPE = re.compile(r"\W*(dpsi|(\\?psi|ψ)\s*(_\S+?)?\s*(['′’](?!['′’])|\^\{?\\prime))[^=]*=")


def kernel_in(text: str, folder: Path) -> Kernel | None:
    """From a name in the catalogue, a file in the folder, or a formula."""
    text = text.strip("\"'“”")
    if text.lower() == "none":
        return None
    name = text.partition(":")[0].strip()
    is_formula = re.search(r"[=^(]|\bt\b", name) and not name.lower().endswith(".toml")
    if not is_formula or os.path.isfile(folder / name):
        beside = next((x for x in (name, f"{name}.toml") if os.path.isfile(folder / x)), None)
        if beside is None and (name.lower().endswith(".toml") or "/" in name):
            raise InputError(f"no such kernel file: {str(folder / name)!r}")
        return load_kernel(text if beside is None else str(folder / beside) + text[len(name) :])
    formula = re.sub(r"^d?psi\s*=", "", text)
    return kernel_from_formula(dpsi=formula) if _SLOPE.match(text) else kernel_from_formula(psi=formula)


def _is_written_in_line(kernel: Kernel) -> bool:
    return kernel.name == "formula"


def open_counts(kernel: Kernel, text: str) -> tuple[str, ...]:
    """The parameters that count the terms of a sum and got no value. The kernel holds their defaults."""
    after_name = [] if _is_written_in_line(kernel) else text.rpartition(":")[2].split(",")
    valued = {*kernel.typed.valued, *(parameter_name(item.partition("=")[0]) for item in after_name)}
    counts = (x for name, x in kernel.parameters.items() if name in kernel.typed.counts - valued)
    return tuple(x.name for x in counts if x.lower != x.upper)


def lent_definitions(kernel: Kernel, scope: Context) -> list[Definition]:
    """The kernel's definitions that claims may use, written out so that a later `let` leaves them alone.

    Those of a kernel file are out of sight, so only its functions are lent, and they replace nothing.
    """
    own = kernel.typed.definitions
    lent = [x for x in own if x.name not in (*OF_KERNEL, *ORDERS)]
    if not _is_written_in_line(kernel):
        lent = [x for x in lent if x.arguments and x.name not in scope.all_names]
    return [replace(x, body=expanded(x.link.left, own)) for x in lent]
