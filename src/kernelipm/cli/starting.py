"""A process that solves one problem spends most of its time starting. This keeps that short."""

import gc
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernelipm.solver import Log, Problem, Result

# Python makes this many passes through loops in a second or so. numba takes half of that to load its cached
# code, and half a minute to compile it.
MAX_PASSES = 1_000_000
SMALL = 1000  # variables, rows and nonzeros. A larger problem would mostly run out of passes.


@contextmanager
def uncollected() -> Iterator[None]:
    """Libraries load many lasting objects; searching them for garbage would slow the start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def solved_once(problem: "Problem", solve: "Callable[[Log | None], Result]", logged: bool) -> "Result":
    """Python runs the loops of a small solve. If that proves long, it starts again with machine code."""
    import numpy as np

    from kernelipm.compiled import NeedsCompiler, interpreted
    from kernelipm.kernel import Table
    from kernelipm.solver import Log

    if sum(problem.A.shape) + problem.A.nnz + problem.Q.nnz <= SMALL:
        log = io.StringIO()  # held back, so that no step is shown twice
        with suppress(NeedsCompiler), interpreted(MAX_PASSES):
            result = solve(Log(log) if logged else None)
            if result.status != "time_limit":  # which machine code may meet
                sys.stderr.write(log.getvalue())
                return result
    with uncollected():
        Table(np.ones_like, outside=1.0)(1.0)  # numba loads itself at the first call of a loop
    return solve(Log() if logged else None)
