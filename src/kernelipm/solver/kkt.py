"""The sparse symmetric matrix behind a Newton step, on all entries but the matrix cones'.

    [Q + H   −Aᵀ]        H = (WWᵀ)⁻¹ on the entries in a cone, and 0 on the free ones.
    [ −A     −H ]

Matrix cones are eliminated, and leave their Schur complement on the other side.
"""

import numpy as np

from kernelipm.compiled import compiled
from kernelipm.cones import (
    Indices,
    MatrixCone,
    MatrixScaling,
    OrthantScaling,
    Scaling,
    SecondOrder,
    SecondOrderScaling,
    Vector,
)
from kernelipm.solver.ldl import QuasiDefinite
from kernelipm.solver.ldl.graph import Flags
from kernelipm.solver.ldl.matrix import THIN
from kernelipm.solver.schur import SchurTerm
from kernelipm.solver.semidefinite import BlockScaling, SymmetricBlocks
from kernelipm.solver.shear import Shear
from kernelipm.solver.standard import StandardForm

# What is added to a pivot that may be zero: of a free entry on the leading side, on the other, and in a cone.
LEADING_SHIFT = 1e-9
TRAILING_SHIFT = 1e-12
CONE_SHIFT = 1e-13
# A free entry that comes before its neighbours gets more while the residual is large and hides the error.
SHIFT_SHARE, MOST_SHIFT = 1e-4, 1e-8
COVERED = 1e-18  # the share of its shift that a pivot keeps if it comes after all its neighbours
VARIABLES_FIRST = 1.5  # rows lead only if they outnumber the variables by this factor


class Kkt:
    """It holds the first `size` entries: the free ones, and those of the first `cone_count` cones."""

    def __init__(self, form: StandardForm) -> None:
        self._slices, parts = form.slices, list(zip(form.cones, form.slices, strict=True))
        self.cone_count = sum(not isinstance(cone, MatrixCone | SymmetricBlocks) for cone in form.cones)
        self.size = form.free + sum(cone.dim for cone in form.cones[: self.cone_count])
        self.sides = signs = form.sides[: self.size]
        rows, columns, values = form.rows, form.columns, form.values
        if form.stacks:
            inside = np.maximum(rows, columns) < self.size
            rows, columns, values = rows[inside], columns[inside], values[inside]
        self._schur: list[tuple[SchurTerm, slice, float]] = []
        for stack, at in form.stacks:
            term = _schur_term(form, stack, at)
            self._schur.append((term, slice(len(rows), len(rows) + len(term.rows)), -form.sides[at.start]))
            rows, columns = np.concatenate([rows, term.rows]), np.concatenate([columns, term.columns])
        self._shear = None
        for cone, at in parts:
            if isinstance(cone, SecondOrder):
                self._shear = Shear(cone, at, self.size, rows, columns)
                rows, columns = self._shear.rows, self._shear.columns
                signs = np.concatenate([signs, -signs[self._shear.heads]])
        self._values, self._diagonal = np.zeros(len(rows)), np.zeros(len(signs))
        self._values[: len(values)] = values
        definite = np.arange(len(signs)) >= form.free
        definite[rows[rows == columns]] = True
        side, leading = _leading(rows, columns, signs, definite)
        # Thin columns round differently, and from a start the count of a run can hang on the last bit.
        self.matrix = QuasiDefinite(rows, columns, signs, leading, THIN if form.homogeneous else 0)
        self._shift = np.where(definite, CONE_SHIFT, np.where(signs == side, LEADING_SHIFT, TRAILING_SHIFT))
        self._shift[~self.matrix.exposed] *= COVERED
        self._unguarded = (self.matrix.exposed & ~definite).nonzero()[0]
        self._least_shift = self._shift[self._unguarded]

    def update(self, scaling: Scaling, balance: float, residual: float) -> None:
        factors = scaling.factors
        if self._schur:  # first, as the shear copies these entries
            curved = (factor for factor in factors if isinstance(factor, MatrixScaling | BlockScaling))
            points = (point for factor in curved for point in factor.scaling_points())
            for (term, entries, side), point in zip(self._schur, points, strict=True):
                term.fill(point, self._values[entries])
                self._values[entries] *= side
        for at, factor in zip(self._slices, factors, strict=True):
            if isinstance(factor, OrthantScaling):
                np.divide(1.0, factor.w * factor.w, out=self._diagonal[at])
            elif isinstance(factor, SecondOrderScaling) and self._shear:
                self._shear.update(factor, self._values, self._diagonal)
        self._shift[self._unguarded] = np.maximum(self._least_shift, min(MOST_SHIFT, SHIFT_SHARE * residual))
        self.matrix.factorise(self._values, self._diagonal, self._shift, balance)

    def solve(self, rhs: Vector, tolerance: float) -> Vector:
        """The solution of (M + H)d = rhs."""
        rhs = self.sides * rhs
        solution = self.matrix.solve(self._shear.extended(rhs) if self._shear else rhs, tolerance)
        return self._shear.restricted(solution) if self._shear else solution


def _schur_term(form: StandardForm, cone: MatrixCone, at: slice) -> SchurTerm:
    own, other = np.maximum(form.rows, form.columns), np.minimum(form.rows, form.columns)
    meets = (own >= at.start) & (own < at.stop)
    return SchurTerm(cone, other[meets], own[meets] - at.start, form.values[meets])


def _leading(rows: Indices, columns: Indices, signs: Vector, definite: Flags) -> tuple[float, Flags]:
    """The side whose elimination leaves the smaller normal equations, and its nodes with a diagonal block."""
    degrees, diagonal = np.zeros(len(signs), np.int64), np.ones(len(signs), dtype=bool)
    _count_neighbours(rows, columns, signs, degrees, diagonal)
    votes = signs[definite & (degrees > 1)]
    side = 1.0 if VARIABLES_FIRST * np.count_nonzero(votes > 0) >= np.count_nonzero(votes < 0) else -1.0
    return side, diagonal & (signs == side) & definite


@compiled
def _count_neighbours(
    rows: Indices, columns: Indices, signs: Vector, degrees: Indices, diagonal: Flags
) -> None:
    for k in range(len(rows)):
        i, j = np.uint64(rows[k]), np.uint64(columns[k])
        if i != j:
            degrees[i] += 1
            degrees[j] += 1
            if signs[i] == signs[j]:
                diagonal[i] = diagonal[j] = False
