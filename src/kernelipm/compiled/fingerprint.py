"""A digest of all that a loop's machine code is made from.

numba renews its cache when a function's own file changes. But the machine code also holds the numbers, the
loops and the layouts of tuples that come from other files.
"""

import hashlib
from functools import cache
from types import CodeType, ModuleType
from typing import Any, get_args, get_type_hints

import numpy as np

from kernelipm.compiled.loop import Loop


@cache
def fingerprint(loop: Loop) -> str:
    function = loop.function
    used = {name: _described(value, function.__code__) for name, value in loop.used_globals().items()}
    layouts = [_layout(hint) for hint in get_type_hints(function).values()]
    parts = _instructions(function.__code__), function.__defaults__, used, layouts, _described(loop.options)
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _instructions(code: CodeType) -> object:
    constants = [_instructions(each) if isinstance(each, CodeType) else each for each in code.co_consts]
    return code.co_code, code.co_names, code.co_varnames, constants


def _described(value: Any, reader: CodeType | None = None) -> object:
    """Something whose repr tells this value from others, and is the same in every process."""
    if isinstance(value, Loop):
        return fingerprint(value)
    if isinstance(value, ModuleType) and reader:
        read = {name: vars(value).get(name) for name in reader.co_names}
        return value.__name__, {name: x for name, x in read.items() if isinstance(x, int | float)}
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    if isinstance(value, dict):
        return {key: _described(item) for key, item in value.items()}
    if isinstance(value, set):
        return sorted(value)
    return value, _layout(value)


def _layout(hint: Any) -> object:
    """The fields of the named tuples in a type, in their order. Machine code knows a field by its place.

    The class's own name counts too: numba's index refers to it, and cannot be read once it is gone.
    """
    if isinstance(hint, type) and hasattr(hint, "_fields"):
        return repr(hint), [(name, _layout(field)) for name, field in get_type_hints(hint).items()]
    return [_layout(argument) for argument in get_args(hint)]
