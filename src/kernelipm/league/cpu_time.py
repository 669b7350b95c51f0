"""A backstop for work on a user's formula, which may be too wild to tabulate or to simplify."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core.compiler_lock import global_compiler_lock

_TICK = 0.05


class OutOfTime(BaseException):
    """Not an Exception, so that no library on the way up swallows it."""


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Raises OutOfTime in the block after this much CPU time; numba's first compilation is not counted.

    It needs a signal, so on Windows and outside the main thread there is no limit.
    """
    if not hasattr(signal, "setitimer") or threading.current_thread() is not threading.main_thread():
        yield
        return
    left, last = seconds, time.process_time()

    def tick(*_: object) -> None:
        nonlocal left, last
        before, last = last, time.process_time()
        if not global_compiler_lock.is_locked():
            left -= last - before
            if left < 0:
                raise OutOfTime

    previous = signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
