"""The time of a solve. Compiling happens once on a machine and is no part of it."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from kernelipm.compiled import interpreter


@contextmanager
def stopwatch() -> Iterator[Callable[[], float]]:
    """Gives a function for the seconds since the start, less those that numba took."""
    if interpreter.get():
        began = time.perf_counter()
        yield lambda: time.perf_counter() - began
        return
    from numba.core.event import TimingListener, install_listener

    began, compiling = time.perf_counter(), TimingListener()
    with install_listener("numba:compiler_lock", compiling):
        yield lambda: time.perf_counter() - began - (compiling.duration if compiling.done else 0.0)
