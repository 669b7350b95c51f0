"""Eliminating matrix cones from Newton's system leaves Sᵢⱼ = ⟨Bᵢ, PBⱼP⟩ among the constraints that meet them.

The sparsity of each Bⱼ decides how PBⱼP is formed, after Fujisawa, Kojima and Nakata.
"""

from itertools import pairwise

import numpy as np

from kernelipm.compiled import allocating
from kernelipm.cones import Indices, Matrices, MatrixCone, Vector
from kernelipm.deadline import SLICE, mind_deadline
from kernelipm.errors import InputError
from kernelipm.solver.ldl.graph import Unsigned

MAX_ENTRIES = 12_500_000  # 5,000 constraints on one matrix


class SchurTerm:
    """S = C + Cᵀ for one stack of matrices, with C as triplets on the pattern `rows`, `columns`.

    A *piece* is the part of one constraint in one matrix of the stack.
    """

    def __init__(self, cone: MatrixCone, constraints: Indices, coordinates: Indices, values: Vector) -> None:
        """The arguments list the entries of the Bᵢ in the cone's coordinates."""
        span = int(constraints.max(initial=0)) + 1
        block, coordinate = np.divmod(coordinates, cone.matrix_dim)
        keys, piece, sizes = np.unique(block * span + constraints, return_inverse=True, return_counts=True)
        blocks, owners = np.divmod(keys, span)
        by_size = np.lexsort((sizes, blocks))
        entries = np.argsort(np.argsort(by_size)[piece], kind="stable")
        block_starts = np.searchsorted(blocks, np.arange(cone.count + 1))
        self._blocks = (block_starts, *self._lay_out(owners[by_size], block_starts))
        rows, columns, weights = (part[coordinate[entries]] for part in cone.basis)
        weights = weights * values[entries]
        # A piece is U + U*. Turning each entry towards its busier index leaves U few rows.
        ends = piece[entries] * cone.order + np.array([rows, columns])
        _, which, counts = np.unique(ends, return_inverse=True, return_counts=True)
        turned = np.less(*counts[which].reshape(2, -1))
        self._pieces = (
            np.concatenate([[0], np.cumsum(sizes[by_size])]).astype(np.uint32),
            np.where(turned, columns, rows).astype(np.uint32),
            np.where(turned, rows, columns).astype(np.uint32),
            np.where(turned, weights.conj(), weights),
        )
        work = np.cumsum(cone.order**2 * np.minimum(sizes[by_size], cone.order) + len(values))
        self._cuts = [0, *(np.diff(work // SLICE).nonzero()[0] + 1).tolist(), len(sizes)]
        self._scratch = np.zeros((3, cone.order, cone.order), weights.dtype), np.zeros(cone.order, np.int64)

    def _lay_out(self, owners: Indices, block_starts: Indices) -> tuple[Indices, Indices]:
        """One triangle for each matrix or, if smaller, one for all: their offsets, and each piece's slot."""
        counts = np.diff(block_starts)
        triangles = counts * (counts + 1) // 2
        members, slots = np.unique(owners, return_inverse=True)
        shared = len(members) * (len(members) + 1) // 2
        if min(shared, triangles.sum()) > MAX_ENTRIES:
            raise InputError(f"the Schur complement would pass the limit of {MAX_ENTRIES:,} entries")
        if shared < triangles.sum():
            offsets, lengths = np.zeros_like(counts), np.arange(1, len(members) + 1)
        else:
            offsets = np.cumsum(triangles) - triangles
            members, slots = owners, np.arange(len(owners)) - block_starts[:-1].repeat(counts)
            lengths = slots + 1
        self.rows = members.repeat(lengths)
        ends = np.cumsum(lengths)
        self.columns = members[
            np.arange(len(self.rows)) + (np.arange(1, len(members) + 1) - ends).repeat(lengths)
        ]
        return offsets, slots

    def fill(self, P: Matrices, out: Vector) -> None:
        out.fill(0.0)
        (left, right, product), places = self._scratch
        for pieces in pairwise(self._cuts):
            mind_deadline()
            _add_blocks(*self._blocks, *self._pieces, P, left, right, product, places, out, pieces)


@allocating
def _add_blocks(
    block_starts: Indices,
    offsets: Indices,
    slots: Indices,
    starts: Unsigned,
    rows: Unsigned,
    columns: Unsigned,
    values: np.ndarray,
    stack: Matrices,
    left: Matrices,
    right: Matrices,
    F: Matrices,
    places: Indices,
    out: Vector,
    pieces: tuple[int, int],
) -> None:
    """Pairs each piece with the sparser ones of its matrix. PUP = F is leftᵀ·right, over the rows of U."""
    order = len(F)
    for block in range(len(stack)):
        P, first = stack[block], block_starts[block]
        for j in range(max(first, pieces[0]), min(block_starts[block + 1], pieces[1])):
            depth = 0
            for p in range(starts[j], starts[j + 1]):
                if not places[rows[p]]:
                    for a in range(order):
                        left[depth, a], right[depth, a] = P[rows[p], a].conjugate(), 0
                    depth += 1
                    places[rows[p]] = depth
                row, value = np.uint64(places[rows[p]] - 1), values[p]
                for a in range(order):
                    right[row, a] += value * P[columns[p], a]
            for p in range(starts[j], starts[j + 1]):
                places[rows[p]] = 0
            whole = (starts[j + 1] - starts[first]) * depth > order**2 * (0.3 + depth / 16) + 200
            if whole:
                np.dot(left[:depth].T, right[:depth], F)
            for i in range(first, j + 1):
                total = 0.0
                for p in range(starts[i], starts[i + 1]):
                    r, c = rows[p], columns[p]
                    if whole:
                        total += (values[p] * (F[c, r] + F[r, c].conjugate())).real
                        continue
                    for k in range(depth):
                        entry = left[k, c] * right[k, r] + (left[k, r] * right[k, c]).conjugate()
                        total += (values[p] * entry).real
                high, low = max(slots[i], slots[j]), min(slots[i], slots[j])
                out[offsets[block] + high * (high + 1) // 2 + low] += total if i == j else 2 * total
