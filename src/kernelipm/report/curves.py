"""ψ and three derivatives at the points that the figures draw."""

import math
from contextlib import suppress

import numpy as np

from kernelipm.errors import InputError
from kernelipm.kernel import Kernel
from kernelipm.league import OutOfTime, Protocol, cpu_limit

POINTS = np.r_[np.geomspace(0.05, 1, 131)[:-1], np.geomspace(1, 5, 71)]
COLUMNS = ("psi", "dpsi", "d2psi", "d3psi")


def curves(kernel: Kernel, protocol: Protocol) -> list[dict[str, str]]:
    """At the default parameters and the league's rank. A value that cannot be had is an empty cell."""
    columns = {"t": POINTS, **dict.fromkeys(COLUMNS, np.full(len(POINTS), math.nan))}
    with suppress(InputError, OutOfTime), cpu_limit(protocol.cpu_seconds), np.errstate(all="ignore"):
        for name in COLUMNS:
            columns[name] = getattr(kernel.at_rank(protocol.rank), name)(POINTS)
    return [
        {name: "" if math.isnan(value) else f"{value:.12g}" for name, value in zip(columns, row, strict=True)}
        for row in zip(*columns.values(), strict=True)
    ]
