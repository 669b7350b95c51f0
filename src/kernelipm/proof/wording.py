"""A sampled point, and both sides of a claim there, as text."""

from kernelipm.numeric import PRECISIONS, Sample, exact_text, rough_text
from kernelipm.proof.finding import Witness
from kernelipm.verify import D_X, Claim, Term, V, parts, text_of, variable

_DIGITS = (15, 20, 40, 120, 400)
_MAX_FORMULA = 40  # characters of an exact value that is no rational number


def _text(term: Term, sample: Sample, index: int = 0) -> str:
    exact = sample.exact(term, index)
    if exact.number is not None:
        return exact_text(exact.number)
    is_short = exact.size < _MAX_FORMULA and len(text_of(exact)) < _MAX_FORMULA
    if is_short and not term.is_vector and sample.is_exact and not any(part.kernel for part in parts(exact)):
        return text_of(exact)
    return rough_text(sample.value(term, index, 60, PRECISIONS), _DIGITS[0])


def named(claim: Claim, sample: Sample, coordinate: int | None = None) -> dict[str, str]:
    """The kernel's parameters come last. A vector is given by its distinct coordinates and repeats."""
    domain = claim.domain_of_points
    names = sorted(domain.ranges, key=lambda name: bool(claim.kernel and name in claim.kernel.ranges))
    point = {name: _text(variable(name), sample) for name in names}
    if not domain.vectors:
        return point
    vectors = {"v": V}
    if any(D_X in parts(each.left, each.right) for each in domain.facts):
        vectors |= {"d_x": D_X, "d_s": domain.term("d_s")}
    for name, vector in vectors.items():
        texts = [_text(vector, sample, index) for index in sample.indices(vector)]
        point[name] = f"({', '.join(texts)})"
        if coordinate is not None:
            point[f"{name}_i"] = texts[coordinate]
    point["repeats"] = f"({', '.join(str(each.repeats) for each in sample.coordinates)})"
    return point


def place_of(claim: Claim, sample: Sample) -> str:
    return Witness(named(claim, sample), "", "").place or "every point"


def witness_at(claim: Claim, part: int, sample: Sample, coordinate: int | None = None) -> Witness:
    """The sides stand as they were typed, with enough digits to differ if they do."""
    goal, index = claim.goals(claim.domain_of_points)[part], coordinate or 0
    is_turned = claim.syntax.claims[part].relation in ("<", "<=")
    sides = (goal.right, goal.left) if is_turned else (goal.left, goal.right)
    are_equal = sample.value(goal.margin, index, 1, PRECISIONS).contains(0)
    for digits in _DIGITS:
        lhs, rhs = (rough_text(sample.value(x, index, 4 * digits, PRECISIONS), digits) for x in sides)
        if are_equal or lhs != rhs:
            break
    return Witness(named(claim, sample, coordinate), lhs, rhs)
