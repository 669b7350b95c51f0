"""For each general lemma with constants or functions, a case that meets its hypotheses with little room."""

import math
from functools import cache
from itertools import product

from kernelipm.kernel import Kernel, kernel_from_formula
from kernelipm.theory import LemmaCase

# No ψ here is an integral, which would be slow in ball arithmetic.
_FORMULAS = {
    "log": "(t^2 - 1)/2 - log(t)",
    "power": "(t^2 - 1)/2 + (t^(-2) - 1)/2",
    "exponential": "(t^2 - 1)/2 + (exp(2*(1/t - 1)) - 1)/2",
    "slow growth": "2*(t^(3/2) - 1)/3 + 1/t - 1",
    "three times log": "3*(t^2 - 1)/2 - 3*log(t)",
    "fast growth": "(t^4 - 1)/4 + 1/t - 1",
    "finite barrier": "(t^2 - 1)/2 + (exp(8*(1 - t)) - 1)/8",
}
# The lines that need no instance take turns at these.
GENERAL = ("power", "exponential", "slow growth", "three times log")

# For the logarithmic kernel, ψ″ ≤ 1 + (1 − ψ′)² below 1. So this is at most the default step at δ = x.
_STEP = "1/((1 + 2*kappa)*(2 + 4*x)^2)"
_STEPS = {"lo": _STEP, "hi": _STEP}
_LEVELS = "kappa >= 0, 1 <= tau <= Psi_0"


@cache
def kernel(name: str) -> Kernel:
    return kernel_from_formula(psi=_FORMULAS[name], name=name)


def _count(start: float, tau: float, kappa: float, rank: int) -> int:
    """Steps of _STEP from equal coordinates, in a direction with ⟨d_x, d_s⟩ = −4κδ²."""
    v, count, reach = float(kernel("log").varrho(start / rank)), 0, math.sqrt(1 + 4 * kappa)
    while rank * ((v**2 - 1) / 2 - math.log(v)) > tau:
        slope = v - 1 / v
        alpha = 1 / ((1 + 2 * kappa) * (2 + 2 * math.sqrt(rank) * slope) ** 2)
        v = math.sqrt((v - alpha * slope * (1 + reach) / 2) * (v - alpha * slope * (1 - reach) / 2))
        count += 1
    return count


@cache
def _runs() -> list[dict[str, float]]:
    cases = product((2.0, 30.0, 400.0), (0.0, 0.9), (0.0, 0.5, 4.0), (1, 1000))
    return [
        {"Psi_0": start, "tau": tau, "kappa": kappa, "n": rank, "count": _count(start, tau, kappa, rank)}
        for start, share, kappa, rank in cases
        for tau in [max(1.0, share * start)]
    ]


def _on(name: str, given: str = "", **formulas: str) -> LemmaCase:
    return LemmaCase(kernel(name), formulas, given)


def _counted(**formulas: str) -> LemmaCase:
    return LemmaCase(kernel("log"), _STEPS | formulas, _LEVELS, _runs())


def instances() -> dict[str, list[LemmaCase]]:
    """By the lemma's name: one for all of its lines, or one for each."""
    largest_slope = "4*delta(v)"
    by_envelope = _counted(G="x", b="2", c="sqrt(2)", sigma="1/2")
    return {
        "local_decrease": [_on("power", a="9*v_min/10", b="2*v_max", M="psi''(9*v_min/10)")],
        "slope_decrease": [
            _on("exponential", s=largest_slope, M="psi''(rho(2*delta(v)))"),
            _on("finite barrier", s=largest_slope, M=f"9 + 8*{largest_slope}", a="1/8"),
        ],
        "half_slope": [_on("log", "c > 1", h="exp(x) - 1 - c*x", T="log(c)")],
        "recurrence": [
            _on("log", "k > 0, 0 < gamma <= 1, K >= 0, floor(K) = K", T="(k*(K + 1/10 - x))^(1/gamma)"),
            _counted(k="tau/(2*(1 + 2*kappa)*(2 + sqrt(8*tau))^2)", gamma="1"),
        ],
        "descent": [
            _counted(
                D="x/(2*(1 + 2*kappa)*(2 + sqrt(8*x))^2)",
                B="(1 + 2*kappa)*(8*log(x) + 32*sqrt(2*x) + 16*x)",
            )
        ],
        "quadratic_growth": [_on("three times log", a="3", B="3")],
        "slow_growth": [_on("slow growth", a="4/5", p="1/2", B="1")],
        "fast_growth": [_on("fast growth", a="3", p="3", L="5", B="1")],
        "envelope": [_on("log", H="1 + (1 + x)^2")],
        "step_count": [by_envelope],
        "level_count": [by_envelope],
    }
