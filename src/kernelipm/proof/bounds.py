"""The iteration bound of Bai, El Ghami and Roos, evaluated numerically.

After a μ-update Ψ ≤ Ψ₀ = n·ψ(ϱ(τ/n)/√(1 − θ)). A default step lowers Ψ by at least δ²/ψ″(ρ(2δ)), where
2δ = ψ′(ϱ(Ψ)). If that is at least κΨ^(1 − γ) between τ and Ψ₀, then Ψ₀^γ/(κγ) steps restore Ψ ≤ τ.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb

from kernelipm.errors import InputError
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.numeric import PRECISIONS, Sample, exactly
from kernelipm.proof.symbolic import term_of
from kernelipm.proof.typed import checker_kernel
from kernelipm.verify import Scope, Term, variable

MAX_RANK = 1e250

_LEVELS = 9
_ACCURACY = 40  # bits


@dataclass(frozen=True)
class Bound:
    """`iterations` = `inner` steps per μ-update, times `outer` = log(n/ε)/θ updates."""

    iterations: float
    inner: float
    outer: float
    psi0: float
    kappa: float
    gamma: float


def iteration_bound(kernel: str | Kernel, n: float, theta: float, tau: float, eps: float) -> Bound:
    """The bound with the best κ and γ, at the defaults of parameters without a value.

    It bounds the default steps of Algorithm 1 on a linear problem if the kernel is eligible, which is
    for `audit` to say. It is computed in floating point, on a grid of values of Ψ.
    """
    if not (1 <= n <= MAX_RANK and 0 < theta < 1 and 0 < tau < math.inf and 0 < eps < n):
        raise InputError(f"a bound needs 1 ≤ n ≤ {MAX_RANK:g}, 0 < θ < 1, τ > 0 and 0 < ε < n")
    kernel = load_kernel(kernel).at_rank(round(n))
    try:
        psi0, kappa, gamma, inner = _inner(kernel, n, theta, tau)
    except (ArithmeticError, ValueError):
        raise InputError(
            f"the bound of {kernel.label} cannot be evaluated at n = {n:g}; is it eligible?"
        ) from None
    outer = (math.log(n) - math.log(eps)) / theta
    return Bound(inner * outer, inner, outer, psi0, kappa, gamma)


@lru_cache(maxsize=256)
def _inner(kernel: Kernel, n: float, theta: float, tau: float) -> tuple[float, float, float, float]:
    formula = checker_kernel(kernel)
    defaults = {x: term_of(kernel.values.get(x, kernel.parameters[x].default)) for x in formula.ranges}
    sample = Sample(defaults)

    def term(text: str, **names: Term) -> Term:
        return Scope(names, formula, tuple(map(variable, defaults))).term(text)

    def value(text: str, **names: Term) -> arb:
        return sample.value(term(text, **names), accuracy=_ACCURACY, precisions=PRECISIONS)

    psi0 = term("n*psi(varrho(tau/n)/sqrt(1 - theta))", n=exactly(n), theta=exactly(theta), tau=exactly(tau))
    # The grid is in u = log t, and its levels are Ψ = ψ(t).
    first, last = (float(value("log(varrho(s))", s=s)) for s in (exactly(tau), psi0))
    grid = [term("exp(u)", u=exactly(u)) for u in np.linspace(first, last, _LEVELS)]
    highest = value("s", s=psi0)
    levels = np.array([float((value("psi(t)", t=t) / highest).log()) for t in grid])
    steps = np.array([float(value("4*psi(t)*psi''(rho(psi'(t)))/psi'(t)^2", t=t).log()) for t in grid])
    # log(Ψ₀^γ/(κγ)) = max(log(Ψ/decrease) − γ·log(Ψ/Ψ₀)) − log γ
    gammas = np.linspace(0, 1, 20_001)[1:]
    counts = (steps - gammas[:, None] * levels).max(axis=1) - np.log(gammas)
    gamma, inner = float(gammas[counts.argmin()]), math.exp(counts.min())
    if not math.isfinite(inner):
        raise ArithmeticError
    return float(highest), float(highest**gamma / (gamma * inner)), gamma, inner
