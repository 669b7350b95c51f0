"""Examples and witnesses: sampled points, with the proofs that the checker asks for."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from kernelipm.numeric import Sample, Sampler, has_values, ordered_bounds, solved_bound
from kernelipm.proof.constants import prove_constant
from kernelipm.proof.formulas import is_evident
from kernelipm.proof.scalar import prove_on_ranges
from kernelipm.verify import (
    EVIDENT,
    HALF,
    ONE,
    ZERO,
    Claim,
    Evidence,
    Rejected,
    Statement,
    Step,
    Term,
    Verdict,
    constant,
    decide,
    failure,
    point_of,
    substitute,
    variable,
)

_EXAMPLES = 6  # points or paths that are tried
_STARTS = (4, 10**4, 10**16)  # of the growing variable
_MAX_CHOICES = 2000  # in the search for a path
_WORK = 0.3  # of the scalar prover


def example(claim: Claim, sampler: Sampler) -> dict[str, Any] | None:
    """The keys example, vectors, start and inside, which show that the claim's domain is not empty."""
    if claim.is_order:
        candidates: Iterator[dict[str, Any]] = chain(_paths(claim), _paths(claim, variable(claim.grows)))
    else:
        candidates = (_written(sample, "example") for sample in _simple_points(claim, sampler))
    for candidate in islice(candidates, _EXAMPLES):
        if (proofs := inside(claim, {"verdict": "proved", **candidate})) is not None:
            return {**candidate, "inside": proofs}
    return None


def refutation(claim: Claim, part: int, sample: Sample) -> Verdict | None:
    """If the checker confirms that the goal of that number is false at the sample."""
    goal = claim.goals(claim.domain_of_points)[part]
    failing = sorted(sample.indices(goal), key=lambda k: {False: 0, None: 1, True: 2}[sample.holds(goal, k)])
    try:
        evidence = {"verdict": "refuted", **_written(sample, "witness"), "part": part}
        if goal.is_vector:
            evidence["coordinate"] = failing[0]
        if (proofs := _proofs(failure(claim, evidence))) is None or (
            within := inside(claim, evidence)
        ) is None:
            return None
        return decide(claim, {**evidence, "inside": within, "proofs": proofs})
    except Rejected:
        return None


def inside(claim: Claim, evidence: Evidence) -> list[Step] | None:
    """The proofs that the evidence's point, which moves if the claim is an order, lies in the domain."""
    try:
        return _proofs(point_of(claim, evidence).inside())
    except Rejected:
        return None


def _proofs(statements: Sequence[Statement]) -> list[Step] | None:
    proofs = []
    for statement in statements:
        if not statement.goal.names:
            proof = prove_constant(statement)
        else:
            proof = EVIDENT if is_evident(statement) else prove_on_ranges(statement, _WORK)
        if proof is None:
            return None
        proofs.append(proof)
    return proofs


def _written(sample: Sample, key: str) -> dict[str, Any]:
    values = {name: sample.exact(variable(name)) for name in sample.values}
    if not sample.coordinates:
        return {key: values}
    del values["n"]
    v, d_x, repeats = zip(*sample.coordinates, strict=True)
    vectors = {"v": list(map(sample.exact, v)), "repeats": list(repeats)}
    if any(x is not ZERO for x in d_x):
        vectors["d_x"] = list(map(sample.exact, d_x))
    return {key: values, "vectors": vectors}


def _simple_points(claim: Claim, sampler: Sampler) -> Iterator[Sample]:
    """The first point is plain, and nearly always serves."""
    first = sampler.points(claim.domain_of_points, 1)
    yield from first
    yield from sorted(
        (x for x in sampler.points(claim.domain_of_points, 16) if x not in first), key=lambda x: x.size
    )


def _paths(claim: Claim, *first: Term) -> Iterator[dict[str, Any]]:
    """Values in terms of the growing variable that seem to meet the conditions from some start on.

    The values `first` are tried before the usual ones.
    """
    domain = claim.domain_of_points
    facts = [each for each in domain.hypotheses if has_values(each)]
    bounds = ordered_bounds(list(domain.ranges), facts, solved_bound, {claim.grows})
    names = [name for name in bounds if name != claim.grows]
    choices_left = _MAX_CHOICES

    def extended(values: Mapping[str, Term], far: Sequence[Sample]) -> Iterator[dict[str, Term]]:
        nonlocal choices_left
        choices_left -= 1
        complete = [each.at(values) for each in facts if each.names <= {*values, claim.grows}]
        if choices_left < 0 or not all(sample.holds(each) for each in complete for sample in far):
            return
        if len(values) == len(names):
            yield dict(values)
            return
        name = names[len(values)]
        ends = [substitute(bound.end, values) for bound in bounds[name]]
        between = [(a + b) / 2 for k, a in enumerate(ends) for b in ends[:k]]
        beyond = [x for end in ends for x in (end + 1, end - 1)]
        for value in dict.fromkeys(
            (*first, ONE, constant(2), HALF, *ends, *between, *beyond, constant(10), ONE / 10)
        ):
            if not (value.names and name in claim.fixed):
                yield from extended({**values, name: value}, far)

    for start in _STARTS:
        far = [Sample({claim.grows: constant(start * factor)}) for factor in (1, 7, 10**6, 10**60)]
        for values in islice(extended({}, far), 2):
            yield {"example": values, "start": constant(start)}
