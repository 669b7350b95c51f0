"""Loops run by Python. That is a hundred times slower than machine code, but starts at once.

It is the same source, so the results differ only by rounding: compiled sums may be reordered.
"""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from kernelipm.compiled.loop import Function, Loop, Routine, interpreter


class NeedsCompiler(BaseException):
    """The job must start again with machine code. Not an Exception, so that nothing swallows it."""


@contextmanager
def interpreted(passes: float) -> Iterator[None]:
    """Python runs the loops in this block. It raises NeedsCompiler after this many passes through them.

    The work is counted and not timed, so that a job goes the same way on every machine.
    """
    token = interpreter.set(_Interpreter(passes))
    try:
        yield
    finally:
        interpreter.reset(token)


class _Interpreter:
    def __init__(self, passes: float) -> None:
        self.passes_left = passes
        self._functions: dict[Loop, Function] = {}

    def __call__(self, loop: Loop, arguments: tuple[Any, ...]) -> Any:
        try:
            with np.errstate(all="ignore"):
                return _returned(self._function(loop)(*_passed(arguments)))
        except Exception as error:
            # No loop raises, but Python refuses some things that machine code does, as math.exp(1000).
            raise NeedsCompiler(f"{loop.function.__name__}: {error}") from error

    def _function(self, loop: Loop) -> Function:
        if loop not in self._functions:
            callees = {
                name: self._function(value) if isinstance(value, Loop) else _callable(value)
                for name, value in loop.used_globals().items()
                if isinstance(value, Loop | Routine)
            }
            self._functions[loop] = loop.rebound({**callees, "range": self._range}, loop.function.__name__)
        return self._functions[loop]

    def _range(self, *limits: int) -> range:
        passes = range(*limits)
        self.passes_left -= 1 + len(passes)
        if self.passes_left < 0:
            raise NeedsCompiler
        return passes


def _callable(routine: Routine) -> Function:
    return ctypes.CFUNCTYPE(None, *[ctypes.c_ssize_t] * routine.arguments)(routine.address())


def _passed(value: Any) -> Any:
    """An argument that behaves in Python as it does in machine code."""
    if isinstance(value, np.ndarray):
        # numba computes with 64 bits, where NumPy would wrap around at 32. A memoryview has no width.
        return value.data if value.dtype.kind in "iu" and value.itemsize < 8 else value
    if isinstance(value, float):
        return np.float64(value)  # which may be divided by zero
    return _mapped(_passed, value) if isinstance(value, tuple) else value


def _returned(value: Any) -> Any:
    """numba returns Python's numbers."""
    if isinstance(value, np.generic):
        return value.item()
    return _mapped(_returned, value) if isinstance(value, tuple) else value


def _mapped(function: Function, items: tuple[Any, ...]) -> tuple[Any, ...]:
    """A named tuple stays one."""
    return tuple.__new__(type(items), map(function, items))
