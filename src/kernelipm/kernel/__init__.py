"""A kernel is a formula, written once. Derivatives, evaluators and inverses are derived from it."""

from typing import TYPE_CHECKING

from kernelipm.lazy import on_first_use

if TYPE_CHECKING:
    from kernelipm.formula import n, t
    from kernelipm.kernel.derivatives import written_derivatives
    from kernelipm.kernel.finding import catalogue
    from kernelipm.kernel.kernel import Kernel
    from kernelipm.kernel.loading import kernel_from_formula, load_kernel
    from kernelipm.kernel.parameters import Parameter, shown
    from kernelipm.kernel.typeset import latex_definition, latex_range

__all__ = [
    "Kernel",
    "Parameter",
    "catalogue",
    "kernel_from_formula",
    "latex_definition",
    "latex_range",
    "load_kernel",
    "n",
    "shown",
    "t",
    "written_derivatives",
]

# Imported on first use: a solve with a stored kernel needs no SymPy.
_HOMES = {
    "Kernel": "kernel",
    "Parameter": "parameters",
    "catalogue": "finding",
    "kernel_from_formula": "loading",
    "latex_definition": "typeset",
    "latex_range": "typeset",
    "load_kernel": "loading",
    "n": "kernel",
    "shown": "parameters",
    "t": "kernel",
    "written_derivatives": "derivatives",
}
__getattr__ = on_first_use(__name__, _HOMES)
