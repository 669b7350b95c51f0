"""Algorithm 1 with the `default` step, compiled, for a problem that is many copies of one small block.

From equal starts the copies stay equal, so the iteration is that of one block with Ψ and δ² multiplied by
their number. The default step takes millions of iterations, and this loop takes each in well under 1 µs.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.linalg import null_space

from kernelipm.compiled import jit
from kernelipm.cones import Orthant, Vector
from kernelipm.errors import InputError
from kernelipm.kernel import lookup
from kernelipm.solver.complementarity import Complementarity
from kernelipm.solver.path import FeasiblePath, acceptable
from kernelipm.solver.problem import Problem
from kernelipm.solver.stall import missing_rho
from kernelipm.solver.standard import Answer
from kernelipm.statuses import Status

if TYPE_CHECKING:
    from kernelipm.kernel import Kernel

# Why the compiled loop returned. The first three name a table that lacks a piece.
_PSI, _DPSI, _STEP, _CENTRED, _LIMIT, _LEFT_CONE, _FAILURE = range(7)
_STOPPED: dict[int, Status] = {
    _LIMIT: "iteration_limit",
    _LEFT_CONE: "left_cone",
    _FAILURE: "numerical_failure",
}


@dataclass(frozen=True)
class BlockRun:
    """x, y and s are those of one block, and `gap` is xᵀs over all."""

    status: Status
    completed: bool
    iterations: int
    outer_iterations: int
    gap: float
    x: Vector
    y: Vector
    s: Vector
    most_inner_iterations: int = 0  # after any one update


@jit(error_model="numpy", inline="always")
def _solve_positive_definite(M: Vector, w: Vector) -> None:
    """Overwrites w with M⁻¹w, by elimination on the upper triangle."""
    k = len(w)
    for a in range(k):
        for b in range(a + 1, k):
            factor = M[a, b] / M[a, a]
            w[b] -= factor * w[a]
            for c in range(b, k):
                M[b, c] -= factor * M[a, c]
    for a in range(k - 1, -1, -1):
        for b in range(a + 1, k):
            w[a] -= M[a, b] * w[b]
        w[a] /= M[a, a]


@jit(error_model="numpy")
def _centre(
    x: Vector,
    s: Vector,
    Z: Vector,
    ZQZ: Vector,
    copies: int,
    mu: float,
    tau: float,
    limit: int,
    links: tuple[np.ndarray, ...],
    pieces: tuple[Vector, ...],
) -> tuple[int, int, float]:
    """The inner loop, in place. Returns why it ended, its steps, and the argument that a table lacked."""
    (psi_links, dpsi_links, step_links), (psi_pieces, dpsi_pieces, step_pieces) = links, pieces
    n, k = Z.shape
    r, ratio, dx, M, w = np.empty(n), np.empty(n), np.empty(n), np.empty((k, k)), np.empty(k)
    steps = 0
    while True:
        proximity, squares = 0.0, 0.0
        for i in range(n):
            v = math.sqrt(x[i] * s[i] / mu)
            psi, has_psi = lookup(psi_links, psi_pieces, v)
            dpsi, has_dpsi = lookup(dpsi_links, dpsi_pieces, v)
            if not (has_psi and has_dpsi):
                return _DPSI if has_psi else _PSI, steps, v
            dpsi *= v - 1  # the tables hold ψ/(t − 1)² and ψ′/(t − 1)
            proximity += psi * (v - 1) ** 2
            squares += dpsi**2
            r[i], ratio[i] = -mu * v * dpsi / x[i], s[i] / x[i]
        if copies * proximity <= tau:
            return _CENTRED, steps, 0.0
        if steps >= limit:
            return _LIMIT, steps, 0.0
        delta = math.sqrt(copies * squares) / 2
        if not 0 < delta < math.inf:
            return _FAILURE, steps, 0.0
        alpha, has_step = lookup(step_links, step_pieces, delta)
        if not has_step:
            return _STEP, steps, delta
        if not alpha > 0:
            return _FAILURE, steps, delta
        # With Δx = Zw in the null space of A:  Zᵀ(Q + S/X)Z w = Zᵀr  and  Δs = r − (S/X)Δx.
        for a in range(k):
            w[a] = 0.0
            for b in range(a, k):
                M[a, b] = ZQZ[a, b]
                for i in range(n):
                    M[a, b] += Z[i, a] * ratio[i] * Z[i, b]
            for i in range(n):
                w[a] += Z[i, a] * r[i]
        _solve_positive_definite(M, w)
        for i in range(n):
            dx[i] = 0.0
            for a in range(k):
                dx[i] += Z[i, a] * w[a]
            r[i] -= ratio[i] * dx[i]
            if not (x[i] + alpha * dx[i] > 0 and s[i] + alpha * r[i] > 0):
                return _LEFT_CONE, steps, 0.0
        for i in range(n):
            x[i] += alpha * dx[i]
            s[i] += alpha * r[i]
        steps += 1


def default_steps(
    block: Problem,
    copies: int,
    kernel: Kernel,
    start: tuple[Vector, Vector, Vector],
    *,
    theta: float,
    tau: float,
    eps: float,
    strict: bool,
    max_iterations: int,
) -> BlockRun:
    """`block` is an LP or QP in the papers' standard form; the options are those of `solve`."""
    path = FeasiblePath(block, start, eps / copies, strict)
    if (
        block.maximize
        or isinstance(block, Complementarity)
        or not all(isinstance(cone, Orthant) for cone in block.cones)
    ):
        raise InputError("the compiled default step needs a block of the form min, Ax = b, x ≥ 0")
    x, y, s = (np.array(part, dtype=np.float64) for part in start)
    forms = kernel.at_rank(copies * len(x)).floats
    tables = (forms.psi, forms.dpsi, forms.default_step)
    if forms.psi.zeros != 2:
        raise InputError(f"kernel {kernel.label} does not have ψ(1) = ψ′(1) = 0")
    A, Q = block.A.toarray(), block.Q.toarray()
    mu, iterations, outer, most, reason = 1.0, 0, 0, 0, _CENTRED
    while reason == _CENTRED and not path.finished(path.start, mu):
        mu *= 1 - theta
        outer += 1
        before = iterations
        # In an unscaled basis the reduced matrix would have a condition of 1/μ².
        scale = 1 / np.sqrt(s / x + Q.diagonal())
        Z = np.ascontiguousarray(scale[:, None] * null_space(A * scale))
        while True:
            links, pieces = zip(*((table.links, table.pieces) for table in tables), strict=True)
            reason, steps, lacking = _centre(
                x, s, Z, Z.T @ Q @ Z, copies, mu, float(tau), max_iterations - iterations, links, pieces
            )
            iterations += steps
            if reason >= _CENTRED:
                break
            tables[reason].extend(lacking)
        most = max(most, iterations - before)
    y += np.linalg.lstsq(A.T, Q @ (x - start[0]) - (s - start[2]))[0]
    passes = path.check.optimality(Answer(x, y, s)).error <= acceptable(eps)
    status = _STOPPED.get(reason) or ("optimal" if passes else "inaccurate")
    if reason == _FAILURE and missing_rho(kernel.at_rank(copies * len(x)), lacking):
        status = "rho_undefined"
    return BlockRun(status, reason == _CENTRED, iterations, outer, copies * float(x @ s), x, y, s, most)
