"""Loops as machine code, which numba keeps on disk if some folder can be written."""

import hashlib
import sys
from contextlib import suppress
from typing import Any

import numba
from llvmlite import binding
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from kernelipm.compiled.fingerprint import fingerprint
from kernelipm.compiled.loop import Loop, Routine


class _Notice(event.Listener):
    """Says once in a process why it is waiting. numba has no such event for code that it finds on disk."""

    def __init__(self) -> None:
        self.slow: set[Any] = set()  # dispatchers
        self.given = False

    def on_start(self, compilation: event.Event) -> None:
        dispatcher = compilation.data["dispatcher"]
        if self.given or dispatcher not in self.slow:
            return
        self.given = True
        if dispatcher.stats.cache_path:
            later = "later runs reuse them"
        else:
            later = "set NUMBA_CACHE_DIR to a writable folder to keep them"
        print(
            f"kernelipm: compiling the solver's loops, which may take half a minute; {later}",
            file=sys.stderr,
            flush=True,
        )

    def on_end(self, compilation: event.Event) -> None:
        """The notice needs no end."""


_notice = _Notice()
event.register("numba:compile", _notice)


def dispatcher(loop: Loop) -> Any:
    """The function gets its fingerprint into its name. To any cache, a changed loop is then another function,
    so that stale code is never found, however numba's cache works inside."""
    with global_compiler_lock:  # clocks leave out the time under this lock
        callees = {
            name: value.dispatcher if isinstance(value, Loop) else _linked(value)
            for name, value in loop.used_globals().items()
            if isinstance(value, Loop | Routine)
        }
        checks_bounds = vars(numba.config)["BOUNDSCHECK"]  # which numba's own cache overlooks
        digest = hashlib.sha256(f"{fingerprint(loop)} {checks_bounds}".encode()).hexdigest()
        function = loop.rebound(callees, f"{loop.function.__name__}_{digest[:16]}")
        try:
            compiled = numba.njit(cache=True, **loop.options)(function)
        except RuntimeError:  # no folder can be written
            compiled = numba.njit(**loop.options)(function)
    if not loop.brief:
        _notice.slow.add(compiled)
    return compiled


def _linked(routine: Routine) -> Any:
    """Linking by name keeps the callers cacheable."""
    symbol = f"kernelipm_{routine.name}"
    binding.add_symbol(symbol, routine.address())
    return numba.types.ExternalFunction(symbol, numba.types.void(*[numba.types.intp] * routine.arguments))


def load(dispatcher: Any) -> None:
    """Loads each signature that is on disk. Without numba's private index, each loads at its first call."""
    with suppress(AttributeError):
        for signature, *_ in dispatcher._cache._cache_file._load_index():
            dispatcher.compile(signature)
