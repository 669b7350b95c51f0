"""Inner loops. Each is written once; numba compiles it on first use, or Python runs it for a small job."""

from collections.abc import Callable
from typing import Any

from kernelipm.compiled.interpreting import NeedsCompiler as NeedsCompiler
from kernelipm.compiled.interpreting import interpreted as interpreted
from kernelipm.compiled.loop import Function, Loop
from kernelipm.compiled.loop import interpreter as interpreter
from kernelipm.compiled.loop import linked as linked

__all__ = ["load_cached"]

_ENTRY_POINTS: list[Loop] = []


def _dispatcher(loop: Loop) -> Any:
    from kernelipm.compiled.machine import dispatcher  # imports numba

    return dispatcher(loop)


def jit(*, brief: bool = False, **options: Any) -> Callable[[Function], Function]:
    """numba's `njit`, put off until the first call. A `brief` loop compiles too fast to be announced."""

    def decorate(function: Function) -> Function:
        loop = Loop(function, options, brief, _dispatcher)
        if not options.get("no_cpython_wrapper"):
            _ENTRY_POINTS.append(loop)
        return loop

    return decorate


def load_cached() -> None:
    """Loads the machine code that is on disk, so that processes forked from this one need not."""
    from kernelipm.compiled.machine import load

    for loop in _ENTRY_POINTS:
        load(loop.dispatcher)


# Sums may be reordered so that they vectorise; infinities and nan keep their meaning.
_FAST: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
    "nogil": True,
    "no_cfunc_wrapper": True,
}

# Compiling is most of a first solve. It halves without reference counts and without unused wrappers.
_LEAN = {**_FAST, "_nrt": False}

allocating = jit(**_FAST)
compiled = jit(**_LEAN)  # may not make arrays
inner = jit(**_LEAN, no_cpython_wrapper=True)  # may not be called from Python either
inlined = jit(**_LEAN, no_cpython_wrapper=True, forceinline=True)
