"""How a proof is refused, and the limits that keep a forged one from costing much."""

import math
import os
import pickle
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")

_MAX_BITS, _MAX_KEPT_BITS = 6 * 10**8, 3 * 10**9
_OUT_OF_TIME = "the time limit was reached; --seconds raises it"


class Rejected(Exception):
    """The proof does not show what it states; the message says why."""


class OverLimit(Rejected):
    """The proof may be right, but is too large or too slow to check."""


def insist(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def whole(value: Any, least: int, most: int) -> int:
    insist(type(value) is int and least <= value <= most, f"a whole number from {least} to {most} is missing")
    return value


class Meter:
    """Is told the size of each result that may be large, before that is computed."""

    def __init__(self) -> None:
        self._deadline, self._room = math.inf, math.inf

    @contextmanager
    def limited(self, seconds: float) -> Iterator[None]:
        """With a limit on CPU time, and on the total size of the results that are kept."""
        outer = self._deadline, self._room
        self._deadline, self._room = time.process_time() + seconds, _MAX_KEPT_BITS
        try:
            yield
        finally:
            self._deadline, self._room = outer

    def allow(self, bits: int, kept: bool = False) -> None:
        if kept:
            self._room -= bits
        if bits > _MAX_BITS or self._room < 0:
            raise OverLimit("a number or a polynomial is too large")
        if self._deadline < math.inf and time.process_time() > self._deadline:
            raise OverLimit(_OUT_OF_TIME)


METER = Meter()


def within(seconds: float, job: Callable[[], Result]) -> Result:
    """The job's result, from a child process that the system stops after so much CPU time.

    The meter alone cannot keep the limit, since it cannot interrupt one long call of FLINT.
    """
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            signal.signal(signal.SIGPROF, signal.SIG_DFL)
            signal.setitimer(signal.ITIMER_PROF, min(seconds, 1e8) + 0.1)  # the meter has the first word
            with METER.limited(seconds), os.fdopen(writing, "wb") as pipe:
                pickle.dump(job(), pipe)
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        answer = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status != 0:
        raise OverLimit(_OUT_OF_TIME if status == -signal.SIGPROF else "the checker could not finish it")
    return pickle.loads(answer)
