"""How a certificate is refused, and the limits that keep a forged one from costing much."""

import time
from typing import Any


class Rejected(Exception):
    """The certificate does not show what it states; the message says why."""


class OverLimit(Rejected):
    pass


def insist(condition: object, cause: str) -> None:
    if not condition:
        raise Rejected(cause)


def whole(value: Any, least: int, most: int) -> int:
    insist(type(value) is int and least <= value <= most, f"a whole number from {least} to {most} is missing")
    return value


class Meter:
    def start(self, seconds: float) -> None:
        self._deadline, self._kept = time.process_time() + seconds, 0

    def allow(self, bits: int, kept: bool = False) -> None:
        """Is told the size of a result, before any that may be large is computed."""
        self._kept += bits * kept
        if bits > 6 * 10**8 or self._kept > 3 * 10**9:
            raise OverLimit("a number or a polynomial is too large")
        if time.process_time() > self._deadline:
            raise OverLimit("the time limit was reached; --seconds raises it")


METER = Meter()
