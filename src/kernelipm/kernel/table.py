"""A function on the positive floats as polynomial pieces, each fitted when it is first needed.

The bits of t lead to its piece: the exponent picks an octave, and each mantissa bit a half. One
compiled lookup therefore serves every kernel, whatever its formula.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from kernelipm.compiled import jit
from kernelipm.kernel.quadrature import Array

_TERMS = 16
_OCTAVES = 2048
_MANTISSA_BITS = 52
_LARGEST = float(np.finfo(np.float64).max)
_SMALLEST = float(np.finfo(np.float64).tiny)

# Chebyshev–Lobatto points, rounded so that they map to exact floats on a piece.
_POINTS = np.round(-np.cos(np.pi * np.arange(_TERMS) / (_TERMS - 1)) * 2**10) / 2**10
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_POINTS, _TERMS - 1))
_TO_MONOMIALS = np.column_stack(
    [np.pad(chebyshev.cheb2poly(row), (0, _TERMS - 1 - k)) for k, row in enumerate(np.eye(_TERMS))]
)


@jit(brief=True, inline="always", fastmath={"contract"})
def lookup(links: np.ndarray, pieces: Array, t: float) -> tuple[float, bool]:
    """The tabulated value at a finite t > 0, and whether its piece exists yet.

    A link > 0 is the first of two halves, a link < 0 is minus a row of `pieces`, and 0 is not fitted.
    """
    bits = np.float64(t).view(np.uint64)
    link = links[bits >> np.uint64(_MANTISSA_BITS)]
    bits <<= np.uint64(64 - _MANTISSA_BITS)
    while link > 0:
        link = links[np.uint64(link) + (bits >> np.uint64(63))]
        bits <<= np.uint64(1)
    row = np.uint64(-link)
    x = np.int64(bits >> np.uint64(1)) * 2.0**-62 - 1.0
    x2 = x * x
    x4 = x2 * x2
    value = 0.0
    for k in range(_TERMS - 4, -1, -4):
        cubic = pieces[row, k] + pieces[row, k + 1] * x + (pieces[row, k + 2] + pieces[row, k + 3] * x) * x2
        value = cubic + value * x4
    sign = pieces[row, _TERMS]
    return (sign * math.exp(value) if sign else value), link != 0


@jit(brief=True, _nrt=False, no_cfunc_wrapper=True)
def _fill(
    links: np.ndarray, pieces: Array, zeros: int, outside: float, t: Array, out: Array, start: int
) -> int:
    """Fills `out` from `start` on; returns the first index whose piece is missing, or −1."""
    for i in range(start, len(t)):
        if t[i] > 0:
            value, found = lookup(links, pieces, min(t[i], _LARGEST))
            if not found:
                return i
            for _ in range(zeros):
                value *= min(t[i], _LARGEST) - 1
            out[i] = value + 0.0  # never −0
        else:
            out[i] = outside if t[i] <= 0 else np.nan
    return -1


def _constant(value: float) -> Array:
    return np.array([value, *[0.0] * _TERMS])


def _fit(values: Array) -> Array | None:
    """A row of coefficients, then 0, or else the sign of values whose logarithm they describe."""
    if (values == values[0]).all() or np.isnan(values).all():
        return _constant(values[0])
    if not np.isfinite(values).all() or not ((values > 0).all() or (values < 0).all()):
        return None
    logarithms = np.log(abs(values))
    attempts = (
        (values, 0.0, 5e-14 * abs(values).min()),
        (logarithms, np.sign(values[0]), 5e-14 + 1e-15 * abs(logarithms).max()),
    )
    for samples, sign, tolerance in attempts:
        series = _TO_CHEBYSHEV @ (samples - samples[0])
        series[0] += samples[0]
        monomials = _TO_MONOMIALS @ series
        if abs(series[-2:]).sum() <= tolerance and np.isfinite(abs(monomials).sum()):
            return np.append(monomials, sign)
    return None


class Table:
    """Tabulates f(t)/(t − 1)^zeros, so that f keeps its relative accuracy next to a zero at 1."""

    def __init__(self, f: Callable[[Array], Array], outside: float, zeros: int = 0) -> None:
        self.f = f
        self.outside = outside  # the value for t ≤ 0
        self.zeros = zeros
        self.links = np.zeros(2 * _OCTAVES, dtype=np.int64)
        self.pieces = np.zeros((64, _TERMS + 1))
        self._links_used = _OCTAVES
        self._pieces_used = 1

    def __call__(self, t: ArrayLike) -> Array:
        t = np.asarray(t, dtype=np.float64)
        flat = t.ravel() if t.flags.writeable else t.flatten()
        out = np.empty(t.size)
        index = 0
        while (index := _fill(self.links, self.pieces, self.zeros, self.outside, flat, out, index)) >= 0:
            self.extend(min(float(flat[index]), _LARGEST))
        return out.reshape(t.shape) if t.ndim else out[0]

    def fitted(self) -> tuple[np.ndarray, Array]:
        """The links and the pieces so far."""
        return self.links[: self._links_used], self.pieces[: self._pieces_used]

    def restore(self, links: np.ndarray, pieces: Array) -> None:
        """Takes over what a table of the same function has `fitted`."""
        self.links, self.pieces = links, pieces
        self._links_used, self._pieces_used = len(links), len(pieces)

    def extend(self, t: float) -> float:
        """Fits the piece that holds t, halving it until a fit holds; at worst it is t alone.

        Returns the first float beyond that piece.
        """
        bits = int(np.float64(t).view(np.int64))
        node = bits >> _MANTISSA_BITS
        for free_bits in range(_MANTISSA_BITS, -1, -1):
            if self.links[node] == 0:
                link = self._fitted(
                    float(np.int64(bits >> free_bits << free_bits).view(np.float64)), free_bits
                )
                self.links[node] = link
            if self.links[node] < 0:
                break
            node = self.links[node] + (bits >> (free_bits - 1) & 1)
        return float(np.int64(((bits >> free_bits) + 1) << free_bits).view(np.float64))

    @np.errstate(all="ignore")
    def _fitted(self, start: float, free_bits: int) -> int:
        """The link for the 2^free_bits floats from `start` on."""
        points = (
            start + (_POINTS + 1) / 2 * math.ldexp(math.ulp(start), free_bits)
            if free_bits
            else np.array([start])
        )
        points = points.clip(math.ulp(0.0), _LARGEST)
        if self.zeros:
            points[points == 1] = math.nextafter(1, 0 if start < 1 else 2)
        values = self.f(points)
        for _ in range(self.zeros):
            values = values / (points - 1)
        values[abs(values) < _SMALLEST] = 0  # subnormal values are too coarse to fit
        row = _fit(values)
        if row is None:
            self.links = _with_room(self.links, self._links_used + 2)
            self._links_used += 2
            return self._links_used - 2
        self.pieces = _with_room(self.pieces, self._pieces_used + 1)
        self.pieces[self._pieces_used] = row
        self._pieces_used += 1
        return 1 - self._pieces_used


def _with_room(array: np.ndarray, length: int) -> np.ndarray:
    return array if length <= len(array) else np.concatenate([array, np.zeros_like(array)])
