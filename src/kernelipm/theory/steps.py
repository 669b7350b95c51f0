"""The closed-form step that a theorem supplies, as a function that the solver can call."""

from collections.abc import Callable
from functools import lru_cache

from kernelipm.errors import InputError
from kernelipm.kernel import Kernel
from kernelipm.numeric import Sample, exactly
from kernelipm.theory.counts import DELTA
from kernelipm.theory.derivation import NoArgument
from kernelipm.theory.search import WORK, counter_for
from kernelipm.verify import CONE


@lru_cache(maxsize=64)
def closed_form_step(kernel: Kernel) -> Callable[[float], float]:
    """A proved lower bound on the default step, as a function of δ, at the kernel's values or defaults."""
    try:
        counter = counter_for(kernel.at_defaults(), CONE, WORK)
    except NoArgument as failure:
        raise InputError(
            f"kernel {kernel.name} has no closed_form_step in its file, and none could be derived: {failure}"
        ) from None
    return lambda delta: float(Sample({DELTA.name: exactly(delta)}).value(counter.shortest, accuracy=53))
