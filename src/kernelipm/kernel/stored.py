"""A kernel's table of ψ′, kept on disk. `predictor_corrector` needs no more, and so can start without SymPy.

A piece of a table does not depend on when it is fitted, so a stored kernel has the same bits as its formula.
"""

import hashlib
import time
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from kernelipm.files import cache_folder, read_text, replacing
from kernelipm.kernel.finding import MAX_FILE_BYTES, find_kernel
from kernelipm.kernel.quadrature import Array
from kernelipm.kernel.table import Table

if TYPE_CHECKING:
    from kernelipm.kernel.kernel import Kernel

# A step meets v² = xs/(σμ) with σ ≥ 1e-7, and so seldom leaves these octaves. The commonest come first.
_OCTAVES = sorted(range(-12, 24), key=lambda octave: abs(octave - 4))
_FITTING_SECONDS = 0.3  # for a wild formula; what is left out is fitted when a solve needs it
# A zip file has checksums, so damage shows as one of these.
_MISSING_OR_DAMAGED = (OSError, ValueError, KeyError, EOFError, RuntimeError, zipfile.BadZipFile)


class StoredKernel:
    """A kernel whose values do not depend on the rank. Its formula is read only if a piece is missing."""

    def __init__(self, name: str, stored: Any) -> None:
        self._name, self.label = name, str(stored["label"])
        self.dpsi = Table(self._sample, float(stored["outside"]), int(stored["zeros"]))
        self.dpsi.restore(stored["links"], stored["pieces"])

    def at_rank(self, rank: int) -> "StoredKernel":
        return self

    def _sample(self, points: Array) -> Array:
        return _from_formula(self._name).floats.dpsi.f(points)


def stored_kernel(name: str) -> "StoredKernel | Kernel":
    """What an earlier run stored for this name of `load_kernel`. Failing that the kernel, which it stores."""
    digest = _digest(name)
    path = cache_folder() / "kernels" / f"{digest}.npz"
    with suppress(*_MISSING_OR_DAMAGED), path.open("rb") as stream, np.load(stream) as stored:
        return StoredKernel(name, stored)
    kernel = _from_formula(name)
    if not kernel.needs_rank and _digest(name) == digest:  # the file may have been saved meanwhile
        with suppress(OSError), replacing(path) as scratch:
            _store(kernel, scratch)
    return kernel


def _from_formula(name: str) -> "Kernel":
    from kernelipm.kernel.loading import load_kernel  # imports SymPy

    return load_kernel(name)


def _digest(name: str) -> str:
    """Of the kernel's file and values, and of the code that reads and tabulates formulas."""
    path, values = find_kernel(name)
    digest = hashlib.sha256(repr((path.stem, read_text(path, MAX_FILE_BYTES), values)).encode())
    library = Path(__file__).parents[1]
    for folder in ("formula", "kernel"):
        for source in sorted((library / folder).rglob("*.py")):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:32]


def _store(kernel: "Kernel", path: Path) -> None:
    table, deadline = kernel.floats.dpsi, time.process_time() + _FITTING_SECONDS
    for octave in _OCTAVES:
        t = 2.0**octave
        while t < 2.0 ** (octave + 1) and time.process_time() < deadline:
            t = table.extend(t)
    links, pieces = table.fitted()
    np.savez(path, label=kernel.label, outside=table.outside, zeros=table.zeros, links=links, pieces=pieces)
