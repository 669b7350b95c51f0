"""The evidence for an order, or against it, in the checker's rules."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from kernelipm.proof.deduction import FAILURES, NoProof, Prover
from kernelipm.proof.evidence import example, inside
from kernelipm.proof.formulas import negated
from kernelipm.proof.orders.comparing import Comparer
from kernelipm.proof.orders.estimates import ABOVE, Estimate, Sketch, weakened
from kernelipm.proof.orders.far import Far
from kernelipm.proof.orders.monomials import greatest, summands
from kernelipm.proof.steps import by_terms, given
from kernelipm.verify import (
    Claim,
    Domain,
    Fact,
    Proved,
    Range,
    Statement,
    Term,
    Verdict,
    build,
    decide,
    defined,
    establish,
    fact,
    parts,
    substitute,
    transformed,
    variable,
)

_MAX_LOGS = 3


def comparers(claim: Claim, prover: Prover, bounds: Sequence[Proved] = ()) -> Iterator[Comparer]:
    """One for each bound whose hypotheses hold far out; and another, if it chose hastily in a minimum."""
    for cited in [[bound] for bound in bounds] or [[]]:
        for hasty in (True, False):
            comparer = Comparer(Far(claim.domain, claim.grows, claim.fixed, prover), hasty)
            with suppress(*FAILURES):
                for bound in cited:
                    comparer.cite(bound)
                yield comparer
            if not comparer.was_hasty:
                break


def simplest_order(claim: Claim, prover: Prover, bounds: Sequence[Proved] = ()) -> Term | None:
    """A guess at a short g with f = O(g), for the left side f of the claim. Its right side is not read."""
    f = claim.orders(claim.domain)[0][0]
    for comparer in comparers(claim, prover, bounds):
        with suppress(*FAILURES):
            comparer.define(f)
            shape = comparer.bound(f, ABOVE).shape
            other = comparer.bound(transformed(shape, _multiplied_out), ABOVE).shape
            return min(shape, other, key=lambda term: term.size)
    return None


def _multiplied_out(part: Term) -> Term | None:
    """Inside a sum, where terms may then merge: p + q·(1 + log(n)/q) is p + q + log n."""
    if part.op != "+":
        return None
    factors = (arg.args if arg.op == "*" else [arg] for arg in part.args)
    return build("+", *(build("*", *pick) for own in factors for pick in product(*map(summands, own))))


def holds_far_out(claim: Claim, prover: Prover, goals: Sequence[Fact]) -> bool:
    """Whether the checker confirms each, on the claim's domain from some value of its growing variable on."""
    comparer = next(comparers(claim, prover))
    with suppress(*FAILURES):
        for goal in goals:
            comparer.eventually(goal)
        far, start = comparer.far, comparer.far.start
        domain = claim.domain.assuming(fact(far.n, ">=", start))
        return all(establish(Statement(goal, domain), far.closed(None, start)) for goal in goals)
    return False


def _compared(comparer: Comparer, f: Term, g: Term) -> Estimate:
    """The variables and maxima of g stay as they are, also in f, where they may cancel."""
    comparer.define(f + g)
    free = [*map(variable, g.names - comparer.far.fixed), *(x for x in parts(g) if x.op == "max")]
    comparer.atoms |= {x for x in free if not comparer.ends(x, 0) and comparer.far.shows(fact(x, ">="))}
    return Estimate(f, ABOVE, g) if f is g and comparer.nonnegative(g) else comparer.compared(f, g)


def _order(comparer: Comparer, f: Term, g: Term) -> dict[str, Any]:
    """For the checker's `bounded`: −C·g ≤ f ≤ C·g."""
    comparer.define(f + g)
    far, sizes = comparer.far, {1: f, -1: negated(f)}
    if comparer.nonnegative(f, searching=True) or far.shows(fact(f, "<=")):
        del sizes[-1 if far.shows(fact(f, ">=")) else 1]
    found = {sign: _compared(comparer, size, g) for sign, size in sizes.items()}
    C = greatest(each.constant for each in found.values())
    proofs: dict[int, Sketch] = {sign: weakened(each, C) for sign, each in found.items()}
    if below := proofs.get(-1):
        proofs[-1] = given([(below.fact, below)], by_terms([below.fact.margin]))
    start = far.start
    sides = [far.closed(proofs.get(sign), start) for sign in (1, -1)]
    return {"constant": C.term, "start": start, "proofs": [None, *sides]}


def proved_order(claim: Claim, prover: Prover, bounds: Sequence[Proved] = ()) -> Verdict | None:
    def order(f: Term, g: Term) -> dict[str, Any]:
        for comparer in comparers(claim, prover, bounds):
            with suppress(*FAILURES):
                found = _order(comparer, f, g)
                if found["start"].names:
                    found["proofs"][0] = prover.prove(Statement(defined(found["start"]), claim.domain))
                return found
        raise NoProof

    with suppress(*FAILURES):
        orders = [order(f, g) for f, g in claim.orders(claim.domain)]
        if point := example(claim, prover.sampler):
            return decide(claim, {"verdict": "proved", **point, "orders": orders})
    return None


def refuted_order(claim: Claim, prover: Prover, part: int, path: Mapping[str, Term]) -> Verdict | None:
    """By L·g ≤ C·|f| along the path, where L is the growing variable under some logarithms."""
    f, g = (substitute(x, path) for x in claim.orders(claim.domain_of_points)[part])
    scale = variable(claim.grows)
    for logs in range(_MAX_LOGS + 1):
        far = Far(Domain({claim.grows: Range()}, kernel=claim.kernel), claim.grows, (), prover)
        comparer = Comparer(far)
        with suppress(*FAILURES):
            for each in claim.domain_of_points.hypotheses:
                comparer.eventually(each.at(path))
            comparer.define(f + g)
            comparer.eventually(fact(g, ">"))
            side = 1 if comparer.nonnegative(f) else -1
            found = comparer.compared(scale * g, f if side > 0 else negated(f))
            c, start = 1 / found.constant.term, far.start
            proofs = [None, None, given([(found.fact, found)], by_terms([c, found.fact.margin]))]
            evidence = {"verdict": "refuted", "witness": path, "start": start, "part": part, "side": side}
            evidence |= {"logs": logs, "constant": c, "proofs": [far.closed(x, start) for x in proofs]}
            return decide(claim, {**evidence, "inside": inside(claim, evidence) or []})
        scale = build("log", scale)
    return None
