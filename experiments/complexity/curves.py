"""One kernel's theorem, and its bound against n: as proved, and as evaluated numerically."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from sympy import log

from experiments.complexity.growth import EPS, UPDATES, numerical_growth, setting, updates
from kernelipm.errors import InputError
from kernelipm.formula import with_arb
from kernelipm.kernel import Kernel, n
from kernelipm.proof import Audit, Disagreement, iteration_bound
from kernelipm.theory import Theorem, bound

_RANKS = [10.0**k for k in (*range(1, 13), 15, 20, 30)]
_TUNED_RANKS = [10.0**k for k in (1, 2, 4, 6, 9, 12, 16, 20)]


def _rounded(x: float) -> float:
    return float(f"{x:.6g}")


def _least_count(kernel: Kernel, rank: float, tau: float, psi0: float) -> float:
    """(Ψ₀ − τ)/D(Ψ₀), with the exact Ψ₀ and the exact decrease D. No count by the lemmas is less."""
    settled = kernel.at_rank(round(rank))
    delta = float(settled.dpsi(settled.varrho(psi0))) / 2
    return (psi0 - tau) / (delta**2 * float(settled.default_step(delta)))


def _curve(kernel: Kernel, theorem: Theorem, update: str) -> dict[str, object]:
    fitted = numerical_growth(kernel, update)
    proved: list[float] | None = None
    settings = [(rank, *setting(update, rank)) for rank in _RANKS]
    numerical = [iteration_bound(kernel, *at, EPS) for at in settings]
    if theorem.verdict == "proved" and not any(p.default.has(n) for p in kernel.parameters.values()):
        proved = []
        for (rank, theta, tau), exact in zip(settings, numerical, strict=True):
            steps = theorem.steps(rank, theta, tau)
            if steps < 0.99 * _least_count(kernel, rank, tau, exact.psi0):
                raise Disagreement(f"the proved bound of {kernel.label} is below what its lemmas can give")
            proved.append(_rounded(steps * updates(rank, theta)))
    return {
        **UPDATES[update],
        "n": _RANKS,
        "iterations": [_rounded(exact.iterations) for exact in numerical],
        "proved": proved,
        "exponent": fitted.exponent,
        "log_power": fitted.log_power,
        "order": fitted.text,
        "order_latex": fitted.latex,
    }


def _tuned(theorem: Theorem) -> Iterator[dict[str, object]]:
    """For a kernel whose best choice lets one parameter grow with log n: its best value at each n."""
    choice = theorem.best.parameters if theorem.best else {}
    growing = [name for name, value in choice.items() if value.has(n)]
    if len(growing) != 1 or theorem.requires or not choice[growing[0]].has(log):
        return
    name, others = growing[0], {key: float(value) for key, value in choice.items() if key not in growing}
    parameter = theorem.kernel.free_parameters[name]
    if not parameter.upper.is_infinite or not parameter.lower.is_finite or parameter.lower.free_symbols:
        return
    lower = float(with_arb(parameter.lower, ())())
    for rank in _TUNED_RANKS:

        def cost(value: float, rank: float = rank) -> float:
            return theorem.steps(rank, 0.5, rank, **others, **{name: value}) * updates(rank, 0.5)

        rough = min(np.geomspace(1e-3, 1e3, 25), key=lambda x: cost(lower + x))
        best = min(lower + rough * np.geomspace(0.56, 1.78, 25), key=cost)
        at_log_n = math.log(rank) if math.log(rank) > lower else math.nan
        best = min([best, at_log_n], key=cost)
        yield {
            "parameter": name,
            "n": rank,
            "best": float(f"{best:.4g}"),
            "bound_at_best": _rounded(cost(best)),
            "bound_at_log_n": None if math.isnan(at_log_n) else _rounded(cost(at_log_n)),
        }


def bound_record(kernel: Kernel, audit: Audit, work: float) -> dict[str, Any]:
    """The curves are at the default parameters. The numerical one is no surer than eligibility is."""
    theorem, at_defaults = bound(kernel, work=work, audit=audit), audit.at_defaults or audit
    record = {
        "eligibility": at_defaults.eligibility,
        "reason": at_defaults.reason,
        "eps": EPS,
        **dict.fromkeys(UPDATES),
        "theorem": theorem.as_json() | {"latex": theorem.as_latex()},
        "tuned": list(_tuned(theorem)),
    }
    if at_defaults.eligibility not in ("proved", "sampled"):
        return record
    try:
        return record | {update: _curve(kernel, theorem.at_defaults or theorem, update) for update in UPDATES}
    except InputError as error:
        return record | {"reason": str(error)}
