"""The range that the final gap xᵀs of Algorithm 1 must lie in, whatever the step.

The loop ends with Ψ(v) ≤ τ. If ψ(√u) is convex (`sqrt_convex`), Jensen's inequality gives
n·ψ(√(xᵀs/nμ)) ≤ Ψ(v) ≤ τ, and the last μ depends on θ, ε and n alone.
"""

from collections.abc import Mapping
from decimal import Decimal

from scipy.optimize import brentq

from experiments.papers.common.kernel_rows import kernel_rows
from kernelipm.kernel import Kernel

TAU, EPS = 3, 1e-8  # of the paper's runs


def kernel_of(cell: Mapping[str, str]) -> Kernel:
    """The kernel of a printed cell, which names a row of Table 1 and perhaps p."""
    kernel = kernel_rows("fathi2020")[int(cell["kernel"]) - 1].meant
    return kernel.with_values(p=cell["p"]) if cell["p"] else kernel


def could_round_to(printed: str, lower: float, upper: float) -> bool:
    """Whether some number between the two has the printed digits."""
    value = Decimal(printed)
    half = Decimal("0.5").scaleb(int(value.as_tuple().exponent))
    return float(value - half) <= upper and float(value + half) >= lower


def last_mu(n: int, theta: float, eps: float) -> float:
    mu = 1.0
    while n * mu > eps:
        mu *= 1 - theta
    return mu


def gap_range(kernel: Kernel, n: int, theta: float, tau: float, eps: float) -> tuple[float, float]:
    low = 0.5
    while kernel.psi(low) < tau / n:
        low /= 2
    lower = brentq(lambda t: min(kernel.psi(t) - tau / n, 1.0), low, 1, xtol=1e-15)
    centre = n * last_mu(n, theta, eps)
    return centre * lower**2, centre * float(kernel.varrho(tau / n)) ** 2
