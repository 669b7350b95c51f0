"""The four thresholds behind λ ≤ 8/(25π), recomputed from Cai's polynomials u₁…u₄.

Each u is affine in λ. Lemma 2 wants u and its derivatives positive at the start of an interval, and each of
those conditions that tightens with λ gives an upper bound. The threshold is the least of them.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import sympy

from experiments.papers.common.checks import all_of, decided
from experiments.store import write_json
from kernelipm.claims import Outcome, expression
from kernelipm.formula import known_sign
from kernelipm.kernel import load_kernel, shown

_CLAIMS = Path(__file__).with_name("cai2014.claims")


@dataclass(frozen=True)
class Threshold:
    """Of the polynomial u_number, against Lambda_number; the claims file defines both."""

    equation: str
    number: int
    condition: str
    start: int

    @cached_property
    def polynomial(self) -> sympy.Poly:
        """In t, with coefficients in λ."""
        u = expression(_CLAIMS, f"u_{self.number}(t)")
        return sympy.Poly(u, next(symbol for symbol in u.free_symbols if symbol.name == "t"))

    def recomputed(self) -> tuple[sympy.Expr, int]:
        """The threshold, and the order of the derivative that sets it."""
        u, bounds = self.polynomial.as_expr(), []
        weight, t = sorted(u.free_symbols, key=str)
        for order in range(self.polynomial.degree() + 1):
            value = u.diff(t, order).subs(t, self.start)
            slope, constant = value.diff(weight).expand(), value.subs(weight, 0)
            if known_sign(slope) == -1:
                bounds.append((constant / sympy.factor_terms(-slope), order))
        return min(bounds, key=lambda bound: float(bound[0]))

    def check(self) -> Outcome:
        """Below the printed threshold all derivatives are positive, and from it on the binding one is not."""
        u, limit, binding = f"u_{self.number}", f"Lambda_{self.number}", self.recomputed()[1]
        own = re.findall(rf"^let (?:{u}|{limit})\b.*(?:\n .*)*", _CLAIMS.read_text("utf-8"), re.MULTILINE)
        # A formula takes at most four primes, so the higher derivatives are those of w = u‴.
        functions = [u + "'" * order for order in range(3)] + ["w" + "'" * order for order in range(4)]
        values = [f"{function}({self.start})" for function in functions[: self.polynomial.degree() + 1]]
        lines = [
            *own,
            f"let w(t) = {u}'''(t)",
            f"Below: {', '.join(f'{value} > 0' for value in values)} for 0 < lambda < {limit}",
            f"Beyond: {values[binding]} <= 0 for lambda >= {limit}",
        ]
        return all_of(decided("\n".join(lines)), r"all $\lambda > 0$")


THRESHOLDS = (
    Threshold("(35)", 1, "superconvex", 1),
    Threshold("(40)", 2, "sqrt_convex", 1),
    Threshold("(45)", 3, "decreasing_curvature", 1),
    Threshold("(48)", 4, "decreasing_curvature", 6),
)


def _row(threshold: Threshold) -> dict[str, object]:
    value, order = threshold.recomputed()
    return {
        "equation": threshold.equation,
        "polynomial": f"u{threshold.number}",
        "condition": threshold.condition,
        "at": threshold.start,
        "binding_derivative": order,
        "exact": shown(value),
        "latex": "{}/({})".format(*map(sympy.latex, sympy.fraction(value))),
        "value": float(value),
        "times_pi": float(sympy.pi * value),
        "agrees_with_printed": threshold.check().verdict == "proved",
    }


def main(output: Path) -> None:
    bound = load_kernel("cai2014").parameters["lambda"].upper
    paper_bound = {"exact": shown(bound), "value": float(bound)}
    write_json(output, {"paper_bound": paper_bound, "thresholds": [_row(x) for x in THRESHOLDS]})
