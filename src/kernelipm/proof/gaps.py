"""Where a formula is undefined: at a sampled point, or at a pole between two of them."""

from collections.abc import Iterator, Sequence

from kernelipm.numeric import Sample, has_values, rough_text
from kernelipm.proof.finding import Witness
from kernelipm.proof.wording import place_of
from kernelipm.verify import (
    Claim,
    Fact,
    Term,
    constant,
    parts,
    requirements,
    text_of,
    unfolded,
    variable,
    written_out,
)

_BISECTIONS = 50
_MAX_TEXT = 80


def needs(*terms: Term) -> Iterator[Fact]:
    """What the terms cannot be defined without, also inside the kernel's formula; inner parts first."""
    for part in parts(*terms):
        if (definition := unfolded(part)) is not part:
            yield from needs(definition)
        yield from requirements(part)
        if part.op == "psi":
            yield from needs(part.kernel.typed_at(part.args[0], part.args[1:]), written_out(part))


def gap_at(claim: Claim, goal: Fact, sample: Sample) -> str:
    """For a sample at which a side is undefined."""
    reason = f"a side is undefined at {place_of(claim, sample)}"
    for need in needs(goal.left, goal.right):
        if not need.is_vector and sample.holds(need) is False and len(text_of(need.left)) < _MAX_TEXT:
            return f"{reason}, where {text_of(need.left)} = {rough_text(sample.value(need.left), 6)}"
    return reason


def pole_between(claim: Claim, goal: Fact, samples: Sequence[Sample]) -> str:
    """Empty unless a denominator changes its sign on a segment that stays in the domain."""
    if claim.domain_of_points.vectors:
        return ""
    for need in dict.fromkeys(needs(goal.left, goal.right)):
        if need.relation != "!=" or any(part.op in ("floor", "ceil") for part in parts(need.left)):
            continue
        positive, negative = ([x for x in samples if side * x.value(need.left) > 0] for side in (1, -1))
        if positive and negative and (root := _root(claim, need.left, positive[0], negative[0])):
            near = {name: rough_text(root.value(variable(name)), 6) for name in root.values}
            place = Witness(near, "", "").place
            return f"a side is undefined near {place}, where {text_of(need.left)} changes sign"
    return ""


def _root(claim: Claim, term: Term, positive: Sample, negative: Sample) -> Sample | None:
    conditions = list(filter(has_values, claim.domain_of_points.hypotheses))
    ends = {
        name: (positive.exact(variable(name)), negative.exact(variable(name))) for name in positive.values
    }
    lo, hi = constant(0), constant(1)
    for _ in range(_BISECTIONS):
        share = (lo + hi) / 2
        middle = Sample({name: a + share * (b - a) for name, (a, b) in ends.items()})
        if not all(map(middle.holds, conditions)):
            return None
        lo, hi = (share, hi) if middle.value(term) > 0 else (lo, share)
    return middle
