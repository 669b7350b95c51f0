"""What a dossier says about the formula itself, as LaTeX."""

from contextlib import suppress
from typing import Any

from kernelipm.formula import latex, latex_name
from kernelipm.kernel import Display, Kernel, latex_range, psi_tree, written_derivatives
from kernelipm.league import OutOfTime, Protocol, cpu_limit


def formulas(kernel: Kernel, protocol: Protocol) -> dict[str, Any]:
    """A derivative is its left side and a list of signed terms, so that a line can break between any two."""
    derivatives: list[Display] = []
    abbreviations: list[Display] = []
    with suppress(OutOfTime), cpu_limit(protocol.cpu_seconds):
        derivatives, abbreviations = written_derivatives(kernel)
    free = kernel.free_parameters
    return {
        "description": kernel.description,
        "source": kernel.source,
        "reading": kernel.reading,
        "definition": latex(psi_tree(kernel)),
        "auxiliary": [latex(definition.link) for definition in kernel.typed.definitions],
        "ranges": [
            latex_range(free[name]) if name in free else f"{latex_name(name)} = {latex(kernel.values[name])}"
            for name in kernel.parameters
        ],
        "defaults": [f"{latex_name(name)} = {latex(x.default)}" for name, x in free.items()],
        "derivatives": derivatives,
        "abbreviations": abbreviations,
    }
