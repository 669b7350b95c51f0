"""Whether a quadratic objective is convex, given that files and arithmetic round Q."""

import numpy as np
from scipy import sparse

from kernelipm.cones import Vector
from kernelipm.errors import InputError

# Q passes at a level if Q + a·diag(Q) + b·max|Q|·I is positive definite, for its (a, b).
ARITHMETIC = 1e-12, 1e-15  # what float64 does to a singular Q
FEW_DIGITS = 2e-5, 1e-12  # what a file with six digits does to it
NOISE = 1e-12  # no larger curvature is put down to arithmetic, however large the rest of Q


def convexity_warnings(Q: sparse.csr_array, maximize: bool) -> list[str]:
    """Nothing for a convex objective, a warning for one that rounding may have bent, and else InputError."""
    largest, signed = float(np.abs(Q.data).max()), -Q if maximize else Q
    if is_semidefinite(signed, min(ARITHMETIC[1] * largest, NOISE)):
        return []
    needed = "negative semidefinite, as maximising needs" if maximize else "positive semidefinite"
    if not _is_definite(signed, FEW_DIGITS[0] * signed.diagonal() + FEW_DIGITS[1] * largest):
        raise InputError(f"the objective is non-convex: Q is not {needed}")
    return [
        f"the objective is slightly non-convex: Q is not {needed}, though within {FEW_DIGITS[0]:g} of it; "
        "a point called optimal is only stationary, and a far better one may exist"
    ]


def is_semidefinite(Q: sparse.csr_array, noise: float) -> bool:
    """Whether the symmetric Q has no eigenvalue below −`noise`, up to the rounding of its diagonal."""
    diagonal = Q.diagonal()
    is_dominant = (2 * diagonal >= abs(Q).sum(axis=1)).all()
    return is_dominant or _is_definite(Q, ARITHMETIC[0] * diagonal + noise)


def _is_definite(Q: sparse.csr_array, shift: Vector) -> bool:
    import qdldl

    try:
        _, pivots, _ = qdldl.Solver(sparse.csc_matrix(Q + sparse.diags_array(shift))).factors()
    except (RuntimeError, ValueError):  # a zero pivot
        return False
    return bool((pivots > 0).all())
