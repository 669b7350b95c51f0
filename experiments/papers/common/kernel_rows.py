"""The rows of a paper's Table 1, from the kernel_table.toml in its folder.

kernel    the catalogue kernel that the row means
limit     a second kernel of the row, for the end of a range where the first is 0/0
printed   psi or dpsi as printed, where that differs, with its `repair` in words
read      what is read as meant, where that difference is a slip of notation and no erratum
large, small, best
          the printed orders of the iteration bound, without their factor log(n/ε)
best_at   the parameters printed with `best`
"""

from dataclasses import dataclass, field

from experiments.papers.common.index import table_entries
from kernelipm.formula import Formula, parse_formula
from kernelipm.kernel import Kernel, kernel_from_formula, load_kernel, n, shown

ORDERS = ("large", "small", "best")


@dataclass(frozen=True)
class KernelRow:
    number: int
    kernel: str
    limit: str = ""
    printed: dict[str, str] = field(default_factory=dict)
    repair: str = ""
    read: str = ""
    note: str = ""
    large: str = ""
    small: str = ""
    best: str = ""
    best_at: dict[str, str] = field(default_factory=dict)

    @property
    def meant(self) -> Kernel:
        return load_kernel(self.kernel)

    @property
    def as_printed(self) -> Kernel:
        """The printed formula over the parameter ranges of the kernel that is meant."""
        if not self.printed:
            return self.meant
        parameters = {
            name: {"range": parameter.range, "default": shown(parameter.default)}
            for name, parameter in self.meant.parameters.items()
        }
        psi, dpsi = self.printed.get("psi"), self.printed.get("dpsi")
        return kernel_from_formula(psi=psi, dpsi=dpsi, parameters=parameters, name=f"row {self.number}")

    def order(self, which: str) -> Formula | None:
        """One of ORDERS, as a formula in n and the kernel's parameters."""
        symbols = self.meant.symbols
        return parse_formula(text, {"n": n, **symbols}) if (text := getattr(self, which)) else None


def kernel_rows(paper: str) -> list[KernelRow]:
    return [KernelRow(number, **row) for number, row in enumerate(table_entries(paper), 1)]
