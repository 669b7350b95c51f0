"""Whether the conditions of a count stay within those of the kernel's theorem."""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from kernelipm.claims.asymptotics import Unknown
from kernelipm.claims.deciding import Judge
from kernelipm.claims.domain import Domain
from kernelipm.claims.limits import X, asymptotics
from kernelipm.claims.reading import read
from kernelipm.claims.scope import Scope
from kernelipm.claims.terms import N, variable
from kernelipm.formula import Clause, Node, free_names, known_sign, plain

_REGIMES = {"large": "a fixed θ and 1 ≤ τ = O(n)", "small": "θ = Θ(1/√n) and 1 ≤ τ = O(1)"}
# θ must have this order, and τ at most this one.
_ORDERS = {
    "large": {"theta": sympy.S.One, "tau": X},
    "small": {"theta": 1 / sympy.sqrt(X), "tau": sympy.S.One},
}
_OF_A_RUN = ("theta", "tau", "Psi_0")
_HARMLESS = ("n", "epsilon", "pi", "e", "oo", "naturals", "integers")


def _names(scope: Scope, *nodes: Node) -> set[str]:
    return {name for node in nodes for name, called in free_names(scope.tree(node)) if not called}


def assumed_of(scope: Scope, *names: str) -> list[Clause]:
    """A count depends on these although its formula need not name them."""
    return [clause for clause in scope.assumptions if _names(scope, *clause.sides) & set(names)]


def outside_regime(update: str, conditions: Sequence[Clause], scope: Scope, judge: Judge) -> str:
    """Why the theorem on `large` or `small` updates is not known to apply; nothing if it does."""
    assert scope.setting.kernel is not None
    harmless = {*_HARMLESS, *scope.setting.kernel.parameters}
    clauses = [*assumed_of(scope, *_OF_A_RUN), *conditions]
    clauses = [clause for clause in clauses if not _names(scope, *clause.sides) <= harmless]
    doubtful = [plain(x.links) for x in clauses if not _range_fits(update, x, clauses, scope)]
    for name in ("theta", "tau", "Psi_0", "alpha"):
        definition = scope.definitions.get((name, False))
        # α may be defined for other claims, but beside a count it can only mean the step.
        if definition is None or (name == "alpha" and definition.key not in scope.own):
            continue
        if name not in _ORDERS[update] or not _value_fits(update, name, definition.body, scope, judge):
            doubtful.append(plain(definition.link))
    if doubtful:
        return f"the bound is proved for {_REGIMES[update]}, which is not shown to cover {doubtful[0]}"
    return ""


def _range_fits(update: str, clause: Clause, clauses: Sequence[Clause], scope: Scope) -> bool:
    """Only numbers may bound θ or τ, and they must leave room for the regime."""
    names = _names(scope, *clause.sides) - {"pi", "e", "oo"}
    if names not in ({"theta"}, {"tau"}):
        return False
    (name,) = names
    own = tuple(x for x in clauses if name in _names(scope, *x.sides))
    (reading,) = read(replace(scope, assumptions=own), f"{name} > 0", open_ranges=True)
    bounds = reading.domain.ranges[variable(name)]
    if reading.domain.conditions or bounds.free_symbols:
        return False
    if name == "tau":
        return _sign(bounds.lower - 1) in (0, 1)
    starts_low = _sign(bounds.lower - 1) == -1 if update == "large" else _sign(bounds.lower) in (-1, 0)
    return starts_low and _sign(bounds.upper) == 1


def _sign(constant: sympy.Expr) -> int | None:
    return int(sympy.sign(constant)) if constant.is_infinite else known_sign(constant)


def _value_fits(update: str, name: str, body: Node, scope: Scope, judge: Judge) -> bool:
    """The value is a formula in n alone, or an order of one."""
    is_order = body.calls("Theta") or (body.calls("O") and name == "tau")
    if body.calls("O", "Theta") and not (is_order and len(body.children) == 1):
        return False
    value = scope.meaning().build(scope.tree(body.children[0] if is_order else body))
    if not value.free_symbols <= {N}:
        return False
    value, leading = value.xreplace({N: X}), asymptotics(judge, Domain())
    try:
        ratio = leading.limit(value / _ORDERS[update][name])
        if ratio.is_infinite:
            return False
        if name == "theta":
            return leading.sign(ratio) > 0 and (is_order or leading.sign(1 - leading.limit(value)) > 0)
        if is_order:
            return leading.limit(value) != 0
        return value == 1 or leading.sign(leading.leading(value - 1).c) > 0
    except Unknown:
        return False
