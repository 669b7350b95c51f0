"""Parameters from conditions such as `p >= 1, 3/2 <= q <= p + 2`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, Link, Node, free_names, plain


@dataclass(frozen=True)
class End:
    tree: Node
    closed: bool


Ends = dict[str, End]  # keyed by "lower" and "upper"


def _candidates(link: Link) -> list[tuple[str, str, End]]:
    """Each way to read the link as an end of a name's range."""
    if link.relation == "in":  # a whole number; what holds for all reals holds for it
        starts_at_one = link.right.text == "naturals"
        return [(link.left.text, "any", End(link.left.made("number", text="1"), starts_at_one))]
    below = ("upper", "lower") if link.relation[0] == "<" else ("lower", "upper")
    readings = zip((link.left, link.right), below, (link.right, link.left), strict=True)
    return [
        (name.text, side, End(end, link.relation.endswith("=")))
        for name, side, end in readings
        if name.kind == "name" and name.text not in CONSTANTS and link.relation[0] in "<>"
    ]


def ends_of(links: Sequence[Link], declared: Sequence[str]) -> dict[str, Ends]:
    """Each name's ends, after those of the names that they depend on."""
    found: dict[str, Ends] = {}
    for link in sorted(links, key=lambda link: len(_candidates(link))):
        order = [*declared, *found]
        free = [x for x in _candidates(link) if x[1] not in found.get(x[0], {})]
        if not free:
            raise link.left.error(
                f"'{plain(link)}' is no new end of one parameter's range, as q <= p + 2 would be"
            )
        name, side, end = max(free, key=lambda x: order.index(x[0]) if x[0] in order else len(order))
        found.setdefault(name, {})[side] = end
    for ends in found.values():
        if (whole := ends.pop("any", None)) and whole.closed:
            ends.setdefault("lower", whole)
    needs = {
        name: [x for end in ends.values() for x, _ in sorted(free_names(end.tree))]
        for name, ends in found.items()
    }
    try:
        return {name: found[name] for name in TopologicalSorter(needs).static_order() if name in found}
    except CycleError as error:
        raise InputError(f"the ranges of {' and '.join(error.args[1][1:])} depend on each other") from None


def interval(ends: Mapping[str, End]) -> str:
    lower, upper = ends.get("lower"), ends.get("upper")
    start = "(["[lower.closed] + plain(lower.tree) if lower else "(-inf"
    return f"{start}, " + (plain(upper.tree) + ")]"[upper.closed] if upper else "inf)")
