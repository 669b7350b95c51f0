"""Claims about counts, as claims of the checker: K steps from Ψ₀, and the orders `large` and `small`."""

from collections.abc import Iterator
from dataclasses import replace

from kernelipm.claims.coordinates import has_vectors, variables
from kernelipm.claims.reading import Reading
from kernelipm.claims.scope import Context
from kernelipm.claims.stating import Stater, folded
from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, Link, Node, plain
from kernelipm.kernel import blaming
from kernelipm.verify import HANDICAP, SPREAD, Claim, Method

# What each kind of update asks of θ and τ: the variable, the side on which it is bounded, and how.
_REGIMES = {
    "large": [("tau", "upper", f"tau <= {SPREAD}*n")],
    "small": [
        ("theta", "lower", f"theta >= 1/({SPREAD}*sqrt(n))"),
        ("theta", "upper", f"theta <= {SPREAD}/sqrt(n)"),
        ("tau", "upper", f"tau <= {SPREAD}"),
    ],
}

_SET_BY_THE_RUN = {"Psi_0", "alpha", "delta", "Psi", "K"}


def _name(text: str) -> Node:
    return Node("name", text=text)


def with_free_parameters(scope: Context) -> Context:
    """Without the values that a line gives the parameters, as a step is counted for all of them at once."""
    kept = {key: x for key, x in scope.definitions.items() if key[0] not in scope.parameters}
    return replace(scope, definitions=kept)


def step_in_delta(scope: Context, text: str) -> Node:
    """With the variable delta for δ(v)."""

    def visit(node: Node) -> Node:
        if node.calls("delta"):
            return _name("delta")
        if node.calls("sqrt") and plain(node) == "sqrt(sum(psi'(v)^2))":
            return node.made("product", node.made("number", text="2"), _name("delta"))
        return node.holding(map(visit, node.children))

    with blaming("step"):
        step = visit(folded(scope.formula(text)))
        scope.meaning().build(step)
        allowed = {"delta", "kappa", "n", "theta", "tau", "Psi_0", *scope.parameters, *CONSTANTS}
        if stray := variables(step) - allowed:
            raise InputError(f"a step is a formula in delta and the parameters, not in {min(stray)}")
    return step


def steps_claim(reading: Reading, scope: Context, step: str) -> Claim:
    """K is the most steps from Ψ ≤ Ψ₀ down to τ. A run passes any v, so conditions on v are left out."""
    length, kappa = (
        step_in_delta(scope, step),
        _name("kappa") if scope.problem == HANDICAP else Node("number", text="0"),
    )
    ends = [scope.formula(name) for name in ("Psi_0", "tau")]
    count = Node("call", text="steps", children=(length, length, _name("delta"), *ends, kappa))
    stater = Stater(reading, scope, {"K": count})
    given = [*reading.given, *(x for x in _assumed(scope, "Psi_0", "tau") if x not in reading.given)]
    links = [link for link in given if not (has_vectors(link.left) or has_vectors(link.right))]
    links = [
        link for link in links if not {"v", "delta", "Psi"} & (variables(link.left) | variables(link.right))
    ]
    bounded = {name for link in links for name, side in _sides(link) if side == "lower"}
    floors = [f"{end.text} >= 1" for end in ends if end.kind == "name" and end.text not in bounded]
    return stater.claim([*stater.conditions(links), *floors, "n >= 1"])


def _assumed(scope: Context, *names: str) -> Iterator[Link]:
    """A count depends on these although its formula need not name them."""
    for link in (link for clause in scope.assumptions for link in clause.links):
        own = Link(scope.tree(link.left), link.relation, scope.tree(link.right))
        if not (variables(own.left) | variables(own.right)).isdisjoint(names):
            yield own


def _sides(link: Link) -> Iterator[tuple[str, str]]:
    """The variables that stand alone in it, each with a side on which it bounds them."""
    for x, is_left in ((link.left, True), (link.right, False)):
        if x.kind == "name" and link.relation == "=":
            yield from ((x.text, "lower"), (x.text, "upper"))
        elif x.kind == "name" and link.relation[0] in "<>":
            yield x.text, "upper" if (link.relation[0] == "<") == is_left else "lower"


def _values(scope: Context) -> Iterator[Link]:
    """Definitions of θ, τ and the parameters, as conditions. An order there is a pair of bounds."""
    assert scope.kernel is not None
    spread = _name(SPREAD)
    for name in ("theta", "tau", *scope.kernel.free_parameters):
        if definition := scope.definitions.get((name, False)):
            x, body = _name(name), definition.body
            if not (body.calls("O", "Theta") and len(body.children) == 1):
                yield Link(x, "=", scope.tree(body))
                continue
            size = scope.tree(body.children[0])
            yield Link(x, "<=", size.made("product", spread, size))
            if body.calls("Theta"):
                yield Link(x, ">=", size.made("/", size, spread))


def order_claim(reading: Reading, scope: Context, method: Method, fixed: list[str]) -> Claim:
    """That a run of the method has the order, for the θ and τ of such updates.

    Where the line ties θ or τ to n, or gives one a value, that replaces the usual bound on that side.
    Otherwise the usual bound would narrow the claim in silence.
    """
    update, stater = reading.claimed.left.text, Stater(reading, scope)
    links = [*reading.given, *_assumed(scope, "theta", "tau"), *_values(scope)]
    tying = [x for x in links if x.relation == "=" or "n" in variables(x.left) | variables(x.right)]
    named = {x.name for x in reading.own} | {name for link in tying for name, _ in _sides(link)}
    if any("Psi_0" in variables(side) for link in links for side in (link.left, link.right)):
        named.add("Psi_0")
    if stray := named & _SET_BY_THE_RUN:
        raise InputError(f"{update} is an order in n, θ and τ, and not in {min(stray)}")
    replaced = {pair for link in tying for pair in _sides(link)}
    if "theta" in named:  # θ = O(1/√n) allows any smaller θ
        replaced |= {("theta", "lower"), ("theta", "upper")}
    usual = [text for name, side, text in _REGIMES[update] if (name, side) not in replaced]
    # τ ≥ 1 is the default, as long as the line does not bound τ from below by a number of its own.
    is_floored = any(pair == ("tau", "lower") for link in links if link not in tying for pair in _sides(link))
    floor = (
        [] if is_floored or any(x.relation == "=" and x.left.text == "tau" for x in links) else ["tau >= 1"]
    )
    conditions = ["n >= 1", "0 < theta < 1", *floor, f"{SPREAD} >= 1", *usual, *stater.conditions(links)]
    is_theta_fixed = update == "large" and not any(
        "n" in variables(x.right) | variables(x.left) for x in links if "theta" in dict(_sides(x))
    )
    order = stater.text(_without_updates(reading.claimed.right.children[0]))
    line = f"{method.count}/theta = O({order}) for {', '.join(dict.fromkeys(conditions))}"
    own = (SPREAD, "theta") if is_theta_fixed else (SPREAD,)
    return Claim(line, method.kernel, method.problem, "n", (*own, *fixed))


def _without_updates(order: Node) -> Node:
    """Without its factor log(n/ε), which counts the updates."""
    factors = order.children if order.kind == "product" else (order,)
    kept = [x for x in factors if not (x.calls("log") and plain(x.children[0]) == "n/epsilon")]
    if len(kept) == len(factors) and order.kind in ("product", "/"):
        return order.holding((_without_updates(order.children[0]), *order.children[1:]))
    if len(kept) < len(factors) - 1:
        return order
    return order.made("product", *kept) if kept else order.made("number", text="1")
