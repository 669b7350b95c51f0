"""The JSON of `kernelipm bound` as the formulas of a dossier's theorem."""

from typing import Any

from kernelipm.formula import Node, latex, latex_name, parse

# What every statement of the theorem assumes, and what it takes on trust.
SETTING = (
    r"Take a linear, convex quadratic or symmetric-cone problem of rank $n$, and a strictly feasible start "
    r"with $\mu = 1$ and $\Psi \le \tau$. On a cone, use the Nesterov--Todd direction."
)
GENERAL_LEMMAS = (
    "Some general lemmas are kernelipm's own. Its companion paper argues them all, "
    "for a reader and not by machine, and on cones it cites facts on Jordan algebras without proof."
)
_LONGEST_FORMULA = 20_000


def _tree(text: str) -> Node:
    return parse(text, limit=_LONGEST_FORMULA)


def _order(text: str | None) -> str:
    if not text:
        return ""
    tree = _tree(text)
    return rf"O\left({latex(tree.made('product', tree, _tree('log(n/epsilon)')))}\right)"


def stated(theorem: dict[str, Any]) -> dict[str, Any]:
    """For the whole ranges, or else for the default values if it is proved only there."""
    at_defaults = theorem.get("at_defaults") or {}
    fallback = theorem["verdict"] != "proved" and at_defaults.get("verdict") == "proved"
    shown = at_defaults if fallback else theorem
    best = shown["best"] or {"parameters": {}, "large": ""}
    return {
        "verdict": shown["verdict"],
        "at_defaults": fallback,
        "reason": theorem["reason"],
        "rests_on": shown["rests_on"],
        "large": _order(shown["large"]),
        "small": _order(shown["small"]),
        "best_at": [f"{latex_name(name)} = {latex(_tree(x))}" for name, x in best["parameters"].items()],
        "best": _order(best["large"]),
    }
