"""The verdict on an order: a proof, a path along which it fails, or the ratio of its sides at some points."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from kernelipm.formula import exact_signs
from kernelipm.numeric import UNDEFINED, Sample, rough_text
from kernelipm.proof.deciding import NO_PROOF, NO_VALUE_OF_RHO, Decision
from kernelipm.proof.deduction import FAILURES, QUICK, Prover
from kernelipm.proof.evidence import example, inside
from kernelipm.proof.finding import Witness
from kernelipm.proof.orders.leading import Asymptotics, Unknown
from kernelipm.proof.orders.proving import proved_order, refuted_order, simplest_order
from kernelipm.proof.wording import named
from kernelipm.verify import (
    COUNTS,
    Claim,
    Domain,
    Proved,
    Statement,
    Term,
    Verdict,
    constant,
    decide,
    defined,
    parts,
    substitute,
    text_of,
    variable,
)

# The growing variable is 10 to these powers. Its logarithm doubles each time, so a stray log shows.
_EXPONENTS = (32, 64, 128)
_DRIFT = 1.25
_POINTS = 12

Path = Mapping[str, Term]  # the other variables, as numbers or as terms in the growing one


@exact_signs
def settle_order(
    claim: Claim, prover: Prover, bounds: Sequence[Proved] = (), provable: bool = True
) -> Decision:
    """For f = O(g) or Theta(g). `bounds` are statements `inner(…) <= B`, of which one may serve."""
    if provable and (checked := proved_order(claim, prover, bounds)):
        return Decision("proved", checked)
    if (point := example(claim, prover.sampler)) is None:
        reason = f"no values were shown to meet its conditions for all large {claim.grows}"
        return Decision("undecided", reason=reason)
    pairs = claim.orders(claim.domain)
    if any(part.op in COUNTS for part in parts(*pairs[0])):  # an upper bound refutes nothing
        order = simplest_order(claim, prover, bounds)
        known = f"the proved order is O({text_of(order)})" if order else "the bound has no known order here"
        return Decision("undecided", reason=f"{known}; {_why_not(claim, prover, point, bounds)}")
    sampled = _sampled(claim, prover, point["example"])
    if sampled.verdict != "sampled" or not provable:
        return sampled
    others = _apart(claim)
    if others and not _free(claim) and all(_growth(claim, f, g, others, prover) in (0, -1) for f, g in pairs):
        return Decision("proved", decide(claim, {"verdict": "proved", **point, "trust": True}))
    return replace(sampled, reason=_why_not(claim, prover, point, bounds))


def _free(claim: Claim) -> list[str]:
    """The variables on which the constant may not depend. Those of the left side count only for a formula."""
    f, g = claim.orders(claim.domain)[0]
    names = f.names | g.names
    if any(part.op in COUNTS for part in parts(f)):
        names -= {"theta", "tau"}
    return sorted(names - {claim.grows, *claim.fixed})


def _why_not(claim: Claim, prover: Prover, point: Mapping[str, Any], bounds: Sequence[Proved]) -> str:
    free = [name for name in _free(claim) if not point["example"][name].names]
    if free and proved_order(replace(claim, fixed=(*claim.fixed, *free)), prover, bounds):
        return (
            f"it is proved only for each fixed {', '.join(free)}; `fixed: {', '.join(free)}` asks for no more"
        )
    return NO_PROOF


def _apart(claim: Claim) -> Domain | None:
    """The domain of the other variables, unless a condition ties one of them to the growing one."""
    domain = claim.domain_of_points
    own = [each for each in domain.hypotheses if claim.grows in each.names]
    if any(len(each.names) > 1 for each in own):
        return None
    ranges = {name: each for name, each in domain.ranges.items() if name != claim.grows}
    return replace(domain, ranges=ranges, facts=tuple(x for x in domain.facts if x not in own))


def _growth(claim: Claim, f: Term, g: Term, others: Domain, prover: Prover) -> int | None:
    """By leading terms, for g > 0: 1 if |f|/g → ∞, and 0 or −1 if it stays bounded. Else None."""
    asymptotics = Asymptotics(claim.grows, others, prover)
    with suppress(Unknown, *FAILURES):
        top, bottom = (asymptotics.leading(asymptotics.read(x)) for x in (f, g))
        are_exponential = top.powers[0].is_infinite and top.powers[0] == bottom.powers[0]
        if asymptotics.sign(bottom.c) > 0 and not are_exponential:
            growth = asymptotics.compare(top.powers, bottom.powers)
            return abs(asymptotics.sign(top.c)) if growth > 0 else growth
    return None


def _paths(claim: Claim, prover: Prover, first: Path) -> Iterator[Path]:
    if (others := _apart(claim)) is None:
        yield first
    for sample in prover.sampler.points(others, _POINTS) if others else ():
        yield {name: sample.exact(variable(name)) for name in sample.values}


def _sampled(claim: Claim, prover: Prover, first: Path) -> Decision:
    integrals = (part for part in parts(*claim.orders(claim.domain)[0]) if part.op == "integral")
    if not all(prover.prove(Statement(defined(each), claim.domain), [QUICK]) for each in integrals):
        return Decision("undecided", reason="an integral is not known to be defined")
    count, drifts = 0, False
    for path in _paths(claim, prover, first):
        far = [Sample({claim.grows: constant(10**k), **path}) for k in _EXPONENTS]
        for part, (f, g) in enumerate(claim.orders(claim.domain_of_points)):
            if far[-1].value(f + g) is UNDEFINED:
                return Decision("undecided", reason=f"a side is undefined for large {claim.grows}")
            low, middle, high = (abs(sample.value(f) / sample.value(g)) for sample in far)
            is_drifting = high > _DRIFT * middle and middle > _DRIFT * low
            growth = _growth(
                claim, substitute(f, path), substitute(g, path), Domain(kernel=claim.kernel), prover
            )
            if growth == 1 or (growth is None and is_drifting):
                checked = refuted_order(claim, prover, part, path)
                if checked := checked or (_refuted_on_trust(claim, path) if growth else None):
                    return _refuted(claim, checked, part, far[0])
                drifts = True
            if not high.is_finite() and any(x.op == "rho" for x in parts(f, g)):
                return Decision("undecided", reason=NO_VALUE_OF_RHO)
        count += high.is_finite()
    if drifts:
        return Decision("undecided", reason="the ratio of the sides drifts, but its limit was not found")
    if not count:
        return Decision("undecided", reason=f"the sides could not be evaluated for large {claim.grows}")
    return Decision("sampled", reason=NO_PROOF, points=count)


def _refuted_on_trust(claim: Claim, path: Path) -> Verdict | None:
    evidence = {"verdict": "refuted", "witness": path, "start": constant(10 ** _EXPONENTS[0]), "trust": True}
    proofs = inside(claim, evidence)
    return None if proofs is None else decide(claim, {**evidence, "inside": proofs})


def _refuted(claim: Claim, checked: Verdict, part: int, sample: Sample) -> Decision:
    lhs, rhs = (rough_text(sample.value(side), 15) for side in claim.orders(claim.domain_of_points)[0])
    reason = f"the ratio of the sides tends to {0 if part else 'infinity'}"
    return Decision("refuted", checked, Witness(named(claim, sample), lhs, rhs), reason, sample=sample)
