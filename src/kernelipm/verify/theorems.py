"""What a kernel's theorem claims: a count of the steps after one update, and the orders of a whole run."""

from collections.abc import Sequence
from dataclasses import dataclass

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.claims import HANDICAP, Claim
from kernelipm.verify.limits import insist
from kernelipm.verify.syntax import parse_formula, parse_line

SPREAD = "C_0"  # the constant in τ = O(n) and the like
_SETTING = "n >= 1, 0 < theta < 1, tau >= 1"
# For each kind of update, what it asks of θ and τ, and the variables on which an order's constant may depend.
UPDATES = {
    "large": (f"tau <= {SPREAD}*n", (SPREAD, "theta")),
    "wide": (f"n/{SPREAD} <= tau <= {SPREAD}*n", (SPREAD, "theta")),
    "small": (f"1/({SPREAD}*sqrt(n)) <= theta <= {SPREAD}/sqrt(n), tau <= {SPREAD}", (SPREAD,)),
}


@dataclass(frozen=True)
class Method:
    """Algorithm 1 on such a `problem`, with any steps between `shortest` and `longest`, formulas in delta."""

    kernel: KernelFormula
    problem: str
    shortest: str
    longest: str

    @property
    def count(self) -> str:
        """The most steps after one update."""
        own = {"n", "theta", "tau", "delta", SPREAD}
        insist(own.isdisjoint(self.kernel.ranges), f"a parameter is called {' or '.join(sorted(own))}")
        steps, kappa = _formulas(self.shortest, self.longest), "kappa" if self.problem == HANDICAP else "0"
        return f"inner({steps}, delta, theta, tau, {kappa})"

    def counted(self, bound: str, given: Sequence[str] = ()) -> Claim:
        """That at most so many steps follow one update."""
        line = f"{self.count} <= {_formulas(bound)} for {_conditions(_SETTING, *given)}"
        return Claim(line, self.kernel, self.problem)

    def of_order(
        self, update: str, order: str, given: Sequence[str] = (), fixed: Sequence[str] = ()
    ) -> Claim:
        """That a run has this order, less the factor log(n/ε): it has ⌈log(n/ε)/θ⌉ updates."""
        regime, own = UPDATES[update]
        conditions = _conditions(_SETTING, f"{SPREAD} >= 1", regime, *given)
        line = f"{self.count}/theta = O({_formulas(order)}) for {conditions}"
        return Claim(line, self.kernel, self.problem, "n", (*own, *fixed))


def _formulas(*texts: str) -> str:
    """Each is parsed alone first, so that none can reach out of its place."""
    for text in texts:
        parse_formula(text)
    return ", ".join(texts)


def _conditions(*texts: str) -> str:
    insist(not any(parse_line(text).conditions for text in texts), "a condition has conditions of its own")
    return ", ".join(texts)
