"""The closed-form step of a kernel whose file has none. The solver needs it, and only the prover can find it.

Neither imports the other: the package, which stands above both, hands the prover's function in.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from kernelipm.errors import InputError

Step = Callable[[float], float]  # α as a function of δ

_derive: Callable[[Any], Step]


def derive_steps_with(derive: Callable[[Any], Step]) -> None:
    """`derive` takes a kernel, and raises InputError if it finds no step."""
    global _derive
    _derive = derive


@lru_cache(maxsize=256)
def derived_step(kernel: Any) -> Step | str:
    """The step, or why there is none. A failure is kept too, since the search takes long."""
    try:
        return _derive(kernel)
    except InputError as error:
        return str(error)
