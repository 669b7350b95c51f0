"""Work is counted rather than timed, so that two runs give the same verdict."""

import time
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from kernelipm.verify import Rejected

_UNITS_PER_WORK = 300_000  # a unit is roughly ten microseconds

# An attempt at a proof yields now and then. It returns what it found, or raises Rejected.
Attempt = Generator[None, None, Any]


class DeadEnd(Rejected):
    """This attempt at a proof cannot go on. To a search, a step that the checker rejects is the same."""


class WorkBudget:
    def __init__(self, work: float, seconds: float) -> None:
        self.left = int(work * _UNITS_PER_WORK)
        self.refusals = 0
        self._deadline = time.process_time() + seconds

    def spend(self, units: int) -> None:
        """Work that cannot be paid for is not started, and costs nothing."""
        if units > self.left or time.process_time() > self._deadline:
            self.refusals += 1
            raise DeadEnd("the work budget ran out")
        self.left -= units

    @contextmanager
    def at_most(self, units: float) -> Iterator[None]:
        withheld = max(0, self.left - int(units))
        self.left -= withheld
        try:
            yield
        finally:
            self.left += withheld

    def race(self, attempts: Iterable[Attempt], delay: int) -> Attempt:
        """Succeeds if one does. The first gets most work; the second starts soon, others `delay` apart."""
        spent = {attempt: delay // 8 if k == 1 else k * delay for k, attempt in enumerate(attempts)}
        first = next(iter(spent))
        while spent:
            attempt, before = min(spent, key=spent.__getitem__), self.left
            try:
                next(attempt)
                spent[attempt] += (before - self.left) * (1 if attempt is first else 2)
            except StopIteration as done:
                return done.value
            except Rejected:
                del spent[attempt]
            yield
        raise DeadEnd("no attempt succeeded")


def outcome_of(attempt: Attempt) -> Any:
    """Runs it to its end."""
    try:
        while True:
            next(attempt)
    except StopIteration as done:
        return done.value
