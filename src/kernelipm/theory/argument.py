"""The kernel's half of a theorem: the shapes and constants of a few inequalities in t."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from sympy import Expr, Min, S, Symbol, factor, sqrt

from kernelipm.formula import plain


@dataclass(frozen=True)
class Growth:
    """ψ″ ≥ a if `quadratic`, and then p = 1; otherwise ψ′ ≥ a·tᵖ from 2 on. ψ′ ≤ slope·tᵖ, and ψ″(1) ≤ L.

    If it is `fast`, ψ″ ≥ a below 1, and a·t^(p−1) ≤ ψ″ ≤ L·t^(p−1) above, with p ≥ 1.
    """

    quadratic: bool
    p: Expr
    a: Expr
    slope: Expr | None
    L: Expr
    fast: bool = False

    @property
    def c(self) -> Expr:
        """2δ ≥ c·Ψ^σ where Ψ ≥ 1, with σ = 1/2, or with σ = p/(1 + p) for a slower growth."""
        if self.quadratic or self.fast:
            return sqrt(2 * self.a)
        return Min(self.a, sqrt(self.a), evaluate=self.a.is_Rational)


@dataclass(frozen=True)
class Envelope:
    """For `start` < t ≤ 1, z = b − ψ′ ≥ w·y_d and ψ″ ≤ z·h, where h = (Σ c·yᵉ)·y_1⋯y_(d−1).

    The sum is over the `terms` (c, e). The tower is y_0 = yʳ, y_j = exp(k_j·(y_(j−1) − 1)), with the d
    `rates` k_j: none for a power barrier, one for an exponential barrier, two for a doubly exponential one.
    A `faint` envelope is a power with one term whose w may be 0 at an end of a range. It never stands first.
    """

    y: Expr
    r: Expr
    rates: tuple[Expr, ...]
    w: Expr
    terms: tuple[tuple[Expr, Expr], ...]
    faint: bool = False
    start: Expr = S.Zero

    def exponent(self, e: Expr) -> Expr:
        """The E with yᵉ = y_0ᴱ."""
        return factor(e / self.r)


@dataclass(frozen=True)
class Level:
    """From `parameter` ≥ `least` on, ψ(`edge`) ≥ exp((parameter − least)/`rate`), and edge ≤ 1."""

    parameter: Symbol
    least: Expr
    rate: Expr
    edge: Expr


@dataclass(frozen=True)
class Argument:
    """Each envelope gives a bound, and the least of them holds. A finite barrier has a `level`."""

    growth: Growth
    b: Expr
    envelopes: tuple[Envelope, ...]
    level: Level | None = None

    @property
    def is_crude(self) -> bool:
        """Whether the kind of growth or of barrier may change within the ranges. An order has the worst."""
        has_slope = self.growth.slope is not None or self.growth.fast
        return not has_slope or any(envelope.faint for envelope in self.envelopes)

    def as_json(self) -> dict[str, Any]:
        return dict(_texts(self))


def _texts(part: Any) -> Any:
    if is_dataclass(part):
        return {item.name: _texts(getattr(part, item.name)) for item in fields(part)}
    if isinstance(part, tuple):
        return list(map(_texts, part))
    return plain(part) if isinstance(part, Expr) else part
