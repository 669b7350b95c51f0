"""Where a kernel's domain begins, in floats. Most begin at 0; log(2t − 1) begins at 1/2."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import sympy
from flint import ctx

from kernelipm.formula import Program, Requirement, exact_signs, t, with_arb
from kernelipm.kernel.sampling import formula_sampler

_GRID = [*np.linspace(1 - 2**-20, 1 / 64, 64), *np.geomspace(1 / 70, 1e-12, 40)]


def _factors(expr: sympy.Expr) -> Iterator[sympy.Expr]:
    """Parts with the same zeros, so that the double zero of (2t − 1)² shows as a change of sign."""
    if expr.is_Add and expr.is_polynomial(t) and sympy.count_ops(expr) < 12:
        expr = sympy.factor(expr) if all(power.exp < 9 for power in expr.atoms(sympy.Pow)) else expr
    for factor in sympy.Mul.make_args(expr):
        yield from _factors(factor.base) if factor.is_Pow else [factor]


def _crossing(f: Program) -> float:
    """The greatest t < 1 at which f has lost the sign that it has next to 1, as far as the grid shows."""

    def sign(x: float) -> int:
        with ctx.workprec(192):
            value = f(x)
            return int(value > 0) - int(value < 0)

    start = sign(high := _GRID[0])
    for low in _GRID[1:] if start else ():
        if sign(low) == -start:
            while low < (middle := (low + high) / 2) < high:
                low, high = (low, middle) if sign(middle) == start else (middle, high)
            return float(low)
        high = low if sign(low) else high
    return 0.0


@exact_signs
def left_edge(requirements: Sequence[Requirement], dpsi: sympy.Expr) -> tuple[float, bool]:
    """The edge, and whether ψ′ has a pole there. A singularity that cancels is no edge."""
    slope, edges = formula_sampler(dpsi, t), [(0.0, True)]
    for requirement in requirements:
        vanishing = _factors(requirement.expr) if requirement.kind != "nonnegative" else ()
        for part in {requirement.expr, *vanishing}:
            if not part.has(t) or part.is_positive or not (edge := _crossing(with_arb(part, (t,)))):
                continue
            near, far = abs(slope(np.array([math.nextafter(edge, 1), edge * (1 + 1e-4)])))
            pole = bool(near > 2 * far or math.isinf(near))
            if pole or (requirement.kind != "nonzero" and part == requirement.expr):
                edges.append((edge, pole))
    return max(edges)
