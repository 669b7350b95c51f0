"""A kernel is a formula, written once. Derivatives, evaluators and inverses are derived from it."""

from typing import TYPE_CHECKING

from kernelipm.lazy import on_first_use

if TYPE_CHECKING:
    from kernelipm.formula import n, t
    from kernelipm.kernel.derivatives import Display as Display
    from kernelipm.kernel.derivatives import written_derivatives
    from kernelipm.kernel.finding import catalogue
    from kernelipm.kernel.kernel import Kernel
    from kernelipm.kernel.kernel import delta as delta
    from kernelipm.kernel.loading import NOT_WESTERN as NOT_WESTERN
    from kernelipm.kernel.loading import kernel_from_formula, load_kernel
    from kernelipm.kernel.parameters import Parameter, shown
    from kernelipm.kernel.parameters import blaming as blaming
    from kernelipm.kernel.parameters import parameter_name as parameter_name
    from kernelipm.kernel.stored import StoredKernel as StoredKernel
    from kernelipm.kernel.stored import stored_kernel as stored_kernel
    from kernelipm.kernel.table import Table as Table
    from kernelipm.kernel.table import lookup as lookup
    from kernelipm.kernel.typeset import latex_definition, latex_range
    from kernelipm.kernel.typeset import psi_tree as psi_tree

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
    "Display": "derivatives",
    "NOT_WESTERN": "loading",
    "StoredKernel": "stored",
    "Table": "table",
    "blaming": "parameters",
    "delta": "kernel",
    "lookup": "table",
    "parameter_name": "parameters",
    "psi_tree": "typeset",
    "stored_kernel": "stored",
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
