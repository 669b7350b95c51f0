"""The JSON of `kernelipm bound` as the formulas of a dossier's theorem."""

from typing import Any

from kernelipm.formula import Node, latex, latex_name, parse, parse_clauses
from kernelipm.verify import CONE, HANDICAP

_PROBLEMS = {
    "linear": "a linear problem",
    "quadratic": "a linear or convex quadratic problem",
    CONE: "a linear, convex quadratic or symmetric-cone problem",
    HANDICAP: r"a $P_*(\kappa)$ complementarity problem, $\kappa \ge 0$,",
}
GENERAL_LEMMAS = (
    "Some general lemmas are kernelipm's own. Its companion paper argues them all. "
    "Those on the orthant are also proved in Coq; on cones it cites facts on Jordan algebras without proof."
)
_LONGEST_FORMULA = 20_000


def setting(problem: str) -> str:
    """What every statement of the theorem assumes."""
    direction = " On a cone, use the Nesterov--Todd direction." if problem == CONE else ""
    start = r"a strictly feasible start with $\mu = 1$ and $\Psi \le \tau$"
    return f"Take {_PROBLEMS[problem]} of rank $n$, and {start}.{direction}"


def _tree(text: str) -> Node:
    return parse(text, limit=_LONGEST_FORMULA)


def _order(text: str | None) -> str:
    if not text:
        return ""
    tree = _tree(text)
    return rf"O\left({latex(tree.made('product', tree, _tree('log(n/epsilon)')))}\right)"


def _choice(best: dict[str, Any]) -> list[str]:
    return [f"{latex_name(name)} = {latex(_tree(x))}" for name, x in best["parameters"].items()]


def _relation(text: str) -> str:
    return latex(parse_clauses(text, limit=_LONGEST_FORMULA)[0].links)


def stated(theorem: dict[str, Any]) -> dict[str, Any]:
    """For the whole ranges, or else for the default values if it is proved only there."""
    at_defaults = theorem.get("at_defaults") or {}
    fallback = theorem["verdict"] != "proved" and at_defaults.get("verdict") == "proved"
    shown = at_defaults if fallback else theorem
    best = shown["best"] or {"parameters": {}, "large": ""}
    best_wide = shown.get("best_wide") or {"parameters": {}, "wide": ""}
    return {
        "setting": setting(shown.get("problem", CONE)),
        "requires": list(map(_relation, shown.get("requires", ()))),
        "fixed": list(map(latex_name, shown.get("fixed", ()))),
        "verdict": shown["verdict"],
        "at_defaults": fallback,
        "reason": theorem["reason"],
        "rests_on": shown["rests_on"],
        "large": _order(shown["large"]),
        "small": _order(shown["small"]),
        "best_at": _choice(best),
        "best": _order(best["large"]),
        "wide": _order(shown.get("wide")),
        "best_wide_at": _choice(best_wide),
        "best_wide": _order(best_wide["wide"]),
    }
