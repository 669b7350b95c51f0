"""Seeded choices for a point, before any range is known: plain ones, then ends and extremes, then random.

The k-th choice for a variable depends only on its name, so that domains share points and their values.
"""

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from flint import fmpq

from kernelipm.numeric.decimals import decimal, rounded
from kernelipm.numeric.sample import QUICK, Sample
from kernelipm.verify import KernelFormula, Term, build, constant

END = math.inf
_DECADE = math.log(10)
_MAX_LOG_REPEATS = 6 * _DECADE

# A wish and a position. The first three go to all variables at once, the others to each in its own order.
_FIRST = (
    *(("2", 0.0), (None, -END), ("1/2", -0.7), ("1", 1.1), (None, END), ("9/10", -_DECADE)),
    *(
        ("11/10", 0.7),
        ("0", -2 * _DECADE),
        ("10", _DECADE),
        ("-2", 2 * _DECADE),
        ("1/10", -END),
        ("3/2", END),
    ),
)
_SHARED = 3
# Coordinates with their repeats. These vectors are easy to check by hand.
_FIRST_VECTORS = (
    *([(2, 1)], [(0.5, 1)], [(0.5, 1), (2, 1)], [(1, 1)], [(2, 3)], [(0.8, 1), (1.2, 1)]),
    *([(0.3, 1), (1, 99)], [(30, 1), (0.9, 2)], [(1.01, 10**4)], [(0.6, 1), (0.7, 1), (5, 1)]),
)
_FAR_DECADES = (3, 3, 6, 6, 12, 12, 30, 100, 1000)


@dataclass(frozen=True)
class Draw:
    """A variable takes its wish if that is in its range, and else goes by its position x.

    That is e^x from the only finite end, or the share 1/(1 + e^−x) of a finite range; ±∞ is an end.
    Coordinate k has the positions "v k" for log v, "n k" for the logarithm of its repeats, and "d k" for
    the direction, which has "d reach" too. Values are rounded, and keep so many `digits` of their positions.
    """

    positions: Mapping[str, float]
    wishes: Mapping[str, Term] = field(default_factory=dict)
    coordinates: int = 0
    digits: int = 1

    @property
    def repeats(self) -> list[int]:
        sizes = (min(abs(self.positions[f"n {k}"]), _MAX_LOG_REPEATS) for k in range(self.coordinates))
        return [round(math.exp(size)) for size in sizes]

    def wish(self, name: str, sample: Sample) -> Term | None:
        """As a short number, at the values that the sample has so far."""
        wish = self.wishes.get(name)
        if wish is None or wish.number is not None:
            return wish
        if not wish.names <= sample.values.keys():
            return None
        value = sample.value(wish, precisions=QUICK)
        return rounded(value, value.min(abs(1 - value)) / 100)


def draw(seed: int, index: int, names: Sequence[str], kernel: KernelFormula | None, vectors: bool) -> Draw:
    positions, wishes = {}, {}
    for name in names:
        rng = random.Random(f"{seed} {name} {index}")
        is_parameter = kernel is not None and name in kernel.ranges
        if index < len(_FIRST):
            later = random.Random(f"{seed} {name}").sample(_FIRST[_SHARED:], len(_FIRST) - _SHARED)
            wish, positions[name] = (*_FIRST[:_SHARED], *later)[index]
            if wish:
                wishes[name] = constant(fmpq(wish))
        else:
            # Where much is extreme at once, little can be evaluated.
            is_mild = (vectors or index % 4 != 0) if is_parameter else (vectors and index % 4 != 0)
            positions[name] = _position(rng, is_mild)
            if not is_parameter and rng.random() < 0.3:
                wishes[name] = _argument_of_psi(rng, kernel)
    if not vectors:
        return Draw(positions, wishes)

    rng = random.Random(f"{seed} vectors {index}")
    vector = _vector(rng, index, kernel)
    for k, (v, repeats) in enumerate(vector):
        wishes[f"v {k}"] = v
        positions[f"v {k}"] = math.log(float(v.number)) if v.number else rng.uniform(-3, 0)
        positions[f"n {k}"] = math.log(repeats)
        positions[f"d {k}"] = rng.gauss(0, 2) if index % 2 else 0.0
    positions["d reach"] = rng.uniform(0, math.pi / 2) if index % 3 == 1 else 0.0
    return Draw(positions, wishes, len(vector))


def _position(rng: random.Random, is_mild: bool) -> float:
    style = rng.random()
    if style < 0.2:
        return rng.choice((-END, END))
    if style < 0.75 or is_mild:
        return rng.uniform(-1.5, 1.5) * _DECADE * rng.choice((0.5, 1, 1.5))
    return rng.choice((-1, 1)) * rng.uniform(0.5, 1) * rng.choice(_FAR_DECADES) * _DECADE


def _argument_of_psi(rng: random.Random, kernel: KernelFormula | None) -> Term:
    style = rng.randrange(5)
    if style == 0:
        return constant(1 + rng.choice((-1, 1)) * decimal(10 ** rng.uniform(-6, -1), 1))
    if style in (1, 2):
        return constant(decimal(10 ** rng.uniform(0, 3) if style == 1 else rng.uniform(1, 3), 2))
    if kernel is None:
        return constant(decimal(rng.random(), 2))
    # Below 1 the kernels differ by hundreds of orders of magnitude, so choose the slope, not the place.
    slope = decimal(10 ** rng.uniform(-1, 1 if style == 3 else 8), 1)
    return build("rho", constant(slope), *kernel.parameters, kernel=kernel)


def _vector(rng: random.Random, index: int, kernel: KernelFormula | None) -> list[tuple[Term, int]]:
    if index < len(_FIRST_VECTORS):
        return [(constant(decimal(v, 3)), repeats) for v, repeats in _FIRST_VECTORS[index]]
    if index % 5 == 0:  # the worst case of the theory: one coordinate is off the central path
        return [(_argument_of_psi(rng, kernel), 1), (constant(1), 10 ** rng.randrange(7))]
    repeats = [rng.choice((1, 1, 1, 3, 10 ** rng.randrange(7))) for _ in range(rng.randint(1, 4))]
    return [(_argument_of_psi(rng, kernel), each) for each in repeats]
