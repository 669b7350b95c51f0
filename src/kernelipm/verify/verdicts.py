"""From a claim and its evidence to `proved` or `refuted`. Nothing else in kernelipm makes those verdicts.

Evidence is a mapping with these keys. Each list of proofs goes with the statements of the function named.

| Claim    | `verdict` | Point                              | Proofs, beside `inside` for `Point.inside` |
|----------|-----------|------------------------------------|--------------------------------------------|
| relation | proved    | `example`, `vectors`               | `proofs`, for `goals`                      |
| relation | refuted   | `witness`, `vectors`, `coordinate` | `proofs`, for the `failure` of that `part` |
| order    | proved    | `example`, from `start` on         | `orders`, each with `proofs` for `bounded` |
| order    | refuted   | `witness`, from `start` on         | `proofs`, for `unbounded` of that `part`   |

Two things may be taken on trust, and are then named in the verdict: `limits`, which are equations that give
the values of limits; and an order between formulas, if `trust` is true.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from kernelipm.verify.checking import DAMAGE, check, damaged, establish
from kernelipm.verify.claims import Claim
from kernelipm.verify.facts import Fact, Range, defined, fact
from kernelipm.verify.lemmas import LEMMAS
from kernelipm.verify.limits import Rejected, insist, whole
from kernelipm.verify.points import Point
from kernelipm.verify.printing import text_of
from kernelipm.verify.statements import Domain, Proved, Statement
from kernelipm.verify.terms import COUNTS, INFINITE, Term, build, parts, variable

Evidence = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Verdict:
    """Only `decide` makes one. `statements` may be cited; there are none if something is taken on trust."""

    claim: Claim
    verdict: Literal["proved", "refuted"]
    evidence: Evidence
    lemmas: frozenset[str]
    trusted: tuple[str, ...]
    statements: tuple[Proved, ...] = ()

    @property
    def rests_on(self) -> tuple[str, ...]:
        """The general lemmas among `lemmas`, in the order of their table."""
        return tuple(name for name, lemma in LEMMAS.items() if name in self.lemmas and not lemma.elementary)


def decide(claim: Claim, evidence: Evidence, earlier: Sequence[Proved] = ()) -> Verdict:
    """Raises Rejected unless the evidence shows what its `verdict` says."""
    try:
        insist(evidence["verdict"] in ("proved", "refuted"), "a verdict is unknown")
        return (_of_order if claim.is_order else _of_relation)(claim, evidence, earlier)
    except DAMAGE as error:
        raise Rejected(damaged(error)) from error


def point_of(claim: Claim, evidence: Evidence) -> Point:
    """For an order it moves with the growing variable, from a `start` on. Fixed ones stand still."""
    values = evidence["example" if evidence["verdict"] == "proved" else "witness"]
    if not claim.is_order:
        return Point(claim.domain_of_points, values, evidence.get("vectors"), Domain())
    start = Domain().term(evidence["start"])
    insist(start.number is not None, "an order's point starts at no number")
    outer = Domain({claim.grows: Range(start, lo_closed=True)})
    point = Point(claim.domain_of_points, {**values, claim.grows: variable(claim.grows)}, None, outer)
    insist(not any(point.values[x].names for x in claim.fixed if x in values), "a fixed variable moves")
    return point


def _of_relation(claim: Claim, evidence: Evidence, earlier: Sequence[Proved]) -> Verdict:
    point = point_of(claim, evidence)
    lemmas = check(point.inside(), evidence.get("inside", []), earlier)
    own_name = claim.domain.fresh("t")
    trusted = tuple(text_of(x, {variable(x.left.bound): own_name}) for x in _limits(claim, evidence))
    proofs = evidence.get("proofs", [])
    if evidence["verdict"] == "refuted":
        lemmas |= check(failure(claim, evidence), proofs, earlier)
        return Verdict(claim, "refuted", evidence, frozenset(lemmas), trusted)
    left = goals(claim, evidence)
    insist(len(proofs) == len(left), f"a list needs {len(left)} proofs, not {len(proofs)}")
    proved = tuple(establish(each, proof, earlier) for each, proof in zip(left, proofs, strict=True))
    lemmas = lemmas.union(*(each.lemmas for each in proved))
    return Verdict(claim, "proved", evidence, frozenset(lemmas), trusted, () if trusted else proved)


def _limits(claim: Claim, evidence: Evidence) -> list[Fact]:
    """Each gives the value of a limit in the claim, on its whole domain."""
    given = [claim.domain.fact(each) for each in evidence.get("limits", [])]
    for limit, relation, value in given:
        sides = (side for goal in claim.goals(claim.domain) for side in (goal.left, goal.right))
        insist(limit.op == "limit" and limit in parts(*sides) and relation == "=", "only a limit is trusted")
        is_plain = not any(part.op in ("limit", "infinity") for part in parts(value))
        insist(is_plain or value in INFINITE, "a limit is trusted to have no plain value")
    insist(len({each.left for each in given}) == len(given), "a limit is trusted twice")
    return given


def goals(claim: Claim, evidence: Evidence) -> list[Statement]:
    """∞ is no number, so an infinite limit serves only the goal that says just that."""
    limits = _limits(claim, evidence)
    finite = [each for each in limits if each.right not in INFINITE]
    return [
        each.assuming(*finite) if finite else each for each in claim.statements if each.goal not in limits
    ]


def failure(claim: Claim, evidence: Evidence) -> list[Statement]:
    """That the goal `part` is false at the witness."""
    point, limits = point_of(claim, evidence), _limits(claim, evidence)
    own = claim.goals(claim.domain_of_points)
    goal = own[whole(evidence.get("part", 0), 0, len(own) - 1)]
    for limit, _, value in limits:
        if goal[:2] == (limit, "=") and goal.right is not value and {goal.right, value} & {*INFINITE}:
            # One value is infinite, and the other is the opposite one, or a number.
            numbers = [x for x in (goal.right, value) if x not in INFINITE]
            return [Statement(point.at(defined(x)), point.outer) for x in numbers]
    finite = [point.at(each) for each in limits if each.right not in INFINITE]
    return [point.fails(goal, evidence.get("coordinate", 0)).assuming(*finite)]


def _of_order(claim: Claim, evidence: Evidence, earlier: Sequence[Proved]) -> Verdict:
    verdict = evidence["verdict"]
    lemmas = check(point_of(claim, evidence).inside(), evidence.get("inside", []), earlier)
    if evidence.get("trust"):
        insist(not {*claim.syntax.words("call")} & {*COUNTS}, "the order of a count is not taken on trust")
        left, right = map(text_of, claim.orders(claim.domain)[0])
        word, sign = claim.syntax.claims[0].right.text, "=" if verdict == "proved" else "!="
        return Verdict(claim, verdict, evidence, frozenset(lemmas), (f"{left} {sign} {word}({right})",))
    if verdict == "refuted":
        lemmas |= check(unbounded(claim, evidence), evidence.get("proofs", []), earlier)
    else:
        for (f, g), order in zip(claim.orders(claim.domain), evidence["orders"], strict=True):
            lemmas |= check(bounded(claim, f, g, order), order.get("proofs", []), earlier)
    return Verdict(claim, verdict, evidence, frozenset(lemmas), ())


def bounded(claim: Claim, f: Term, g: Term, order: Evidence) -> list[Statement]:
    """That −C·g ≤ f ≤ C·g from N on. The `constant` C ≥ 0 and the `start` N use only fixed variables."""
    domain = claim.domain
    C, N = domain.term(order["constant"]), domain.term(order["start"])
    insist(C.names | N.names <= {*claim.fixed}, "an order's constant depends on a variable that is not fixed")
    far = domain.assuming(fact(variable(claim.grows), ">=", N))
    return [
        Statement(defined(N), domain),
        Statement(fact(C * g, ">=", f), far),
        Statement(fact(f, ">=", -(C * g)), far),
        Statement(fact(C, ">="), far),
    ]


def unbounded(claim: Claim, evidence: Evidence) -> list[Statement]:
    """That g > 0 and ±f ≥ c·L·g along the witness, so that |f|/g → ∞.

    The sign is `side`, c > 0 is the `constant`, and L is the growing variable under so many `logs`.
    """
    point, pairs = point_of(claim, evidence), claim.orders(claim.domain_of_points)
    f, g = pairs[whole(evidence.get("part", 0), 0, len(pairs) - 1)]
    c, L = Domain(kernel=claim.kernel).term(evidence["constant"]), variable(claim.grows)
    for _ in range(whole(evidence["logs"], 0, 4)):
        L = build("log", L)
    size = {1: f, -1: -f}[evidence.get("side", 1)]
    facts = fact(c, ">"), fact(g, ">"), fact(size, ">=", build("*", c, L, g))
    return [Statement(point.at(each), point.outer) for each in facts]
