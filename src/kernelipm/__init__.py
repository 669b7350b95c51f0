"""Kernel-function interior-point methods: load a kernel, audit it, and solve problems with it."""

from typing import TYPE_CHECKING

from kernelipm.derived_steps import Step, derive_steps_with
from kernelipm.errors import InputError
from kernelipm.lazy import on_first_use

if TYPE_CHECKING:
    from kernelipm.certificate import certify
    from kernelipm.claims import check_claims
    from kernelipm.formats import read_problem
    from kernelipm.kernel import Kernel, kernel_from_formula, load_kernel
    from kernelipm.league import compare
    from kernelipm.problems import load_problem
    from kernelipm.proof import audit
    from kernelipm.report import dossier
    from kernelipm.solver import Complementarity, Problem, solve
    from kernelipm.study import upgrade
    from kernelipm.theory import bound

__all__ = [
    "Complementarity",
    "InputError",
    "Kernel",
    "Problem",
    "audit",
    "bound",
    "certify",
    "check_claims",
    "compare",
    "dossier",
    "kernel_from_formula",
    "load_kernel",
    "load_problem",
    "read_problem",
    "solve",
    "upgrade",
]

# Imported on first use: an audit needs no numba, and reading a file no SymPy.
_HOMES = {
    "Kernel": "kernel",
    "kernel_from_formula": "kernel",
    "load_kernel": "kernel",
    "audit": "proof",
    "check_claims": "claims",
    "read_problem": "formats",
    "Complementarity": "solver",
    "Problem": "solver",
    "solve": "solver",
    "certify": "certificate",
    "compare": "league",
    "load_problem": "problems",
    "bound": "theory",
    "dossier": "report",
    "upgrade": "study.upgrade",
}
__getattr__ = on_first_use(__name__, _HOMES)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


def _proved_step(kernel: "Kernel") -> Step:
    from kernelipm.theory import closed_form_step

    return closed_form_step(kernel)


derive_steps_with(_proved_step)
