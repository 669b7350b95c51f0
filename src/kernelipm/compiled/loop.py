"""An inner loop, and a Fortran routine that loops call, before it is settled how they run."""

import ctypes
from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from importlib import import_module
from types import FunctionType
from typing import Any, NamedTuple

# Inside compiled code NumPy's integers and Python's are one type, so mypy cannot check its calls.
Function = Callable[..., Any]

# While this is set, it runs each loop in place of the machine code.
interpreter: ContextVar[Callable[["Loop", tuple[Any, ...]], Any] | None] = ContextVar(
    "interpreter", default=None
)


class Loop:
    """A function for numba with these options. It takes its arguments by position."""

    def __init__(self, function: Any, options: dict[str, Any], brief: bool, compiler: Function) -> None:
        update_wrapper(self, function)
        self._compiler = compiler
        self.function, self.options, self.brief = function, options, brief

    def __call__(self, *arguments: Any) -> Any:
        interpret = interpreter.get()
        return self.dispatcher(*arguments) if interpret is None else interpret(self, arguments)

    @cached_property
    def dispatcher(self) -> Any:
        return self._compiler(self)

    def used_globals(self) -> dict[str, Any]:
        """The values of the module's names that the function reads."""
        names, codes = set(), [self.function.__code__]
        for code in codes:
            names.update(code.co_names)
            codes += [constant for constant in code.co_consts if isinstance(constant, type(code))]
        values = self.function.__globals__
        return {name: values[name] for name in sorted(names & values.keys())}

    def rebound(self, replacements: dict[str, Any], name: str) -> Function:
        """A copy of the function under another name, which sees other values for some globals."""
        function = self.function
        code = function.__code__.replace(co_name=name, co_qualname=name)
        return FunctionType(code, function.__globals__ | replacements, name, function.__defaults__)


class Routine(NamedTuple):
    """A routine of SciPy's "blas" or "lapack" that takes this many addresses."""

    library: str
    name: str
    arguments: int

    def address(self) -> int:
        """Cython exports each routine as a capsule, which opens with its own name."""
        capsule = import_module(f"scipy.linalg.cython_{self.library}").__pyx_capi__[self.name]
        return int(_capsule_pointer(capsule, _capsule_name(capsule)))


def linked(library: str, name: str, arguments: int) -> Any:
    """A `Routine`, which can be called only from inside a loop."""
    return Routine(library, name, arguments)


_capsule_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
