"""The vector v of a point, with a Newton direction."""

import math

from flint import arb, fmpq

from kernelipm.numeric.decimals import decimal, rounded
from kernelipm.numeric.draws import Draw
from kernelipm.numeric.equations import roots
from kernelipm.numeric.sample import Coordinate, Sample
from kernelipm.verify import (
    HANDICAP,
    ONE,
    PROBLEMS,
    ZERO,
    Domain,
    Fact,
    KernelFormula,
    Term,
    build,
    constant,
    variable,
)

_MAX_LOG_V = 230.0


def problem_class(domain: Domain) -> Fact | None:
    """The fact on ⟨d_x, d_s⟩ that says to which class of problems its directions belong."""
    if not domain.vectors or domain.scope.parameters is None:
        return None
    texts = [text for name, text in PROBLEMS.items() if name != HANDICAP or "kappa" in domain.ranges]
    return next((each for each in map(domain.fact, texts) if each in domain.facts), None)


def coordinates(draw: Draw, sample: Sample, equation: Fact | None) -> list[Coordinate]:
    """Of the length n that the sample has, and with d_x = 0. The first one is to solve the equation."""
    n, repeats = int(sample.values["n"].number), draw.repeats
    if sum(repeats) != n:
        repeats = [1] * (min(n, len(repeats)) - 1)
        repeats.append(n - len(repeats))
    vector = [
        Coordinate(
            draw.wish(f"v {k}", sample) or _coordinate(draw.positions[f"v {k}"], draw.digits), ZERO, count
        )
        for k, count in enumerate(repeats)
    ]
    if equation is None:
        return vector

    def with_first(x: Term) -> Sample:
        return Sample({**sample.values, "v 0": x}, [vector[0]._replace(v=x), *vector[1:]])

    margin = with_first(variable("v 0")).listed(equation.margin)
    solved = (with_first(x) for x in roots(margin, "v 0") if sample.value(x) > 0)
    return next((each.coordinates for each in solved if each.holds(equation)), vector)


def directed(
    vector: list[Coordinate], draw: Draw, sample: Sample, kernel: KernelFormula | None, problem: Fact | None
) -> list[Coordinate]:
    """With a Newton direction, if there is a class of problems."""
    if kernel is None or problem is None:
        return vector
    v, repeats = [each.v for each in vector], [each.repeats for each in vector]

    # With g = −ψ′(v) and a projection P, d_x = g/2 + r·(Pg − g/2) has ⟨d_x, d_s⟩ = (1 − r²)·δ².
    # So r = 1 is a direction of a linear problem, and r = √(1 + 4κ) the worst one of a P*(κ) problem.
    g = [-build("psi", x, *kernel.parameters, order=1, kernel=kernel) for x in v]
    d_x = _projection(
        g, _axis([sample.value(x) for x in v], [sample.value(x) for x in g], repeats, draw), repeats
    )
    r = ONE if problem.right is ZERO else build("sqrt", 1 + 4 * variable("kappa"))
    if problem.relation != "=" and draw.positions["d reach"]:
        r = r * decimal(math.cos(draw.positions["d reach"]), draw.digits + 1)
    if r is not ONE:
        d_x = [x / 2 + r * (projected - x / 2) for x, projected in zip(g, d_x, strict=True)]
    return list(map(Coordinate, v, d_x, repeats))


def _coordinate(logarithm: float, digits: int) -> Term:
    v = arb(max(-_MAX_LOG_V, min(_MAX_LOG_V, logarithm))).exp()
    return rounded(v, v.min(abs(v - 1)) / 10**digits) or ONE


def _axis(v: list[arb], g: list[arb], repeats: list[int], draw: Draw) -> list[fmpq]:
    """The projection of g on g/‖g‖ + u is (g + ‖g‖·u)/2, for a unit vector u.

    At positions 0, u takes the least coordinate furthest towards the boundary.
    """
    least = min(range(len(v)), key=lambda k: float(v[k]))
    turn = [draw.positions[f"d {k}"] - (k == least) for k in range(len(v))]
    u = [x / (math.hypot(*turn) or 1) / math.sqrt(k) for x, k in zip(turn, repeats, strict=True)]
    norm = sum((k * x * x for k, x in zip(repeats, g, strict=True)), arb(0)).sqrt()
    axis = [(float(x / norm) if norm > 0 else 0.0) + y for x, y in zip(g, u, strict=True)]
    return [decimal(a, draw.digits + 1) if abs(a) > 1e-14 else fmpq(0) for a in axis]


def _projection(g: list[Term], axis: list[fmpq], repeats: list[int]) -> list[Term]:
    square = sum(k * a * a for k, a in zip(repeats, axis, strict=True))
    summands = (constant(k * a / square) * x for k, a, x in zip(repeats, axis, g, strict=True) if a)
    length = build("+", *summands)
    return [constant(a) * length if a else ZERO for a in axis]
