"""The rows of the kernel tables. What a row means has been audited; a misprint is checked here."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from experiments.papers.common.checks import ELIGIBLE, FINITE_BARRIER, KERNEL, audited, decided
from experiments.papers.common.kernel_rows import KernelRow, kernel_rows
from kernelipm.claims import Claim, Erratum, Outcome
from kernelipm.kernel import Kernel, latex_definition, latex_range, load_kernel, shown

_NOUNS: dict[Sequence[str], str] = {
    FINITE_BARRIER: r"is strictly convex with $\psi(1) = \psi'(1) = 0$",
    KERNEL: "is a kernel function",
    ELIGIBLE: "is an eligible kernel function",
}


def _as_printed(row: KernelRow) -> Outcome:
    """A kernel has its minimum 0 at 1. The witness is sought at the default parameters."""
    kernel = row.as_printed
    defaults = ", ".join(f"{name} = {shown(x.default)}" for name, x in kernel.free_parameters.items())
    at = f"    at: {defaults}\n" if defaults else ""
    for name, line in (("ψ", "psi(1) = 0"), ("ψ′", "psi'(1) = 0")):
        [found] = decided(f"kernel: {kernel.reading}\nAt 1: {line}\n{at}")
        if found.witness:
            point = {"comparing": f"{name} with 0", "t": 1, **found.witness.point}
            return replace(found, witness=replace(found.witness, point=point))
    return Outcome("sampled", "the value and the slope at 1")


def _is_a(conditions: Sequence[str], *kernels: Kernel) -> str:
    formulas = [
        ", ".join(
            f"${part}$" for part in [latex_definition(k), *map(latex_range, k.free_parameters.values())]
        )
        for k in kernels
    ]
    return f"{', like '.join(formulas)}{',' * any(k.free_parameters for k in kernels)} {_NOUNS[conditions]}"


def _row(row: KernelRow, conditions: Sequence[str], grade: str) -> Claim:
    location, names = f"Table 1 row {row.number}", list(filter(None, (row.kernel, row.limit)))
    text = _is_a(conditions, *map(load_kernel, names))
    meant = Claim(location, text, check=partial(audited, conditions, *names), note=row.note)
    if row.read:
        return replace(meant, read=row.read, note="")  # the note is about the printed form
    if not row.printed:
        return meant
    slip = "The formula does not have its minimum 0 at $t = 1$, so it is no kernel."
    erratum = Erratum(slip, f"Read: {row.repair}.", meant, "The paper's results do not use the row.", grade)
    text = _is_a(conditions, row.as_printed)
    return Claim(location, text, check=partial(_as_printed, row), note=row.note, erratum=erratum)


def table_rows(
    paper: str, conditions: Sequence[str], finite: int = 0, damaged: int = 0, derived: int = 0
) -> list[Claim]:
    """Row `finite` has a finite barrier by design, and row `damaged` probably suffered in our copy.

    The repair of row `derived` is our own work and not plain from the row, so that slip is no mere typo.
    """
    grades = {damaged: "copy damage", derived: "literature"}
    return [
        _row(row, FINITE_BARRIER if row.number == finite else conditions, grades.get(row.number, "typo"))
        for row in kernel_rows(paper)
    ]
