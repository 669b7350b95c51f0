"""Finds an argument for a kernel: constants fitted on samples, then loosened until they are proved."""

from dataclasses import replace
from functools import lru_cache

from kernelipm.kernel import Kernel, n
from kernelipm.proof import checker_kernel
from kernelipm.theory.argument import Argument
from kernelipm.theory.authors_step import AuthorsStep
from kernelipm.theory.barrier_term import BarrierTerm
from kernelipm.theory.bench import Bench
from kernelipm.theory.counts import Count, Counter
from kernelipm.theory.derivation import Derivation, NoArgument
from kernelipm.theory.growth_term import GrowthTerm
from kernelipm.verify import Proved

WORK = 2.0
_OWN_NAMES = {"theta", "tau", "delta"}


@lru_cache(maxsize=64)
def derivation_of(kernel: Kernel, work: float) -> Derivation:
    return Derivation(checker_kernel(kernel), work)


@lru_cache(maxsize=64)
def find_argument(kernel: Kernel, work: float) -> Argument:
    """One whose inequalities all stand in the kernel's derivation. Raises NoArgument."""
    bench = Bench(kernel, derivation_of(kernel, work))
    return BarrierTerm(bench).argument(GrowthTerm(bench).growth())


def without_rank(kernel: Kernel) -> Kernel:
    """A value that uses the rank n may be any number, so its parameter stays free."""
    values = {name: value for name, value in kernel.values.items() if not value.has(n)}
    return kernel if values == kernel.values else replace(kernel, values=values)


def counter_for(kernel: Kernel, problem: str, work: float) -> Counter:
    """Raises NoArgument."""
    if clash := sorted(_OWN_NAMES & kernel.free_parameters.keys()):
        raise NoArgument(
            f"a bound is a formula in theta, tau and delta, so the parameter {clash[0]} needs another name"
        )
    kernel = without_rank(kernel)
    return Counter(derivation_of(kernel, work), find_argument(kernel, work), problem)


def counts_of(counter: Counter, step: str | None = None) -> list[Count]:
    """The first serves every τ alike. A second, by an integral, gains for small τ if b may be large."""
    if step is not None:
        return [AuthorsStep(counter, counter.read(step)).count()]
    counter.prove_step()
    own = counter.shortest, counter.longest, counter.G
    if counter.argument.growth.quadratic and counter.b.names:
        return [counter.count(*own), counter.loosened(counter.count(*own, by_integral=True))]
    return [counter.count(*own)]


@lru_cache(maxsize=64)
def counts_for(kernel: Kernel, problem: str, step: str | None = None) -> list[Count] | str:
    """Proved bounds on the steps after one update, or else the reason why there is none.

    They are for the theorem's own steps, or for this `step`, which is the checker's text in delta.
    """
    try:
        return counts_of(counter_for(kernel, problem, WORK), step)
    except NoArgument as failure:
        return str(failure)


@lru_cache(maxsize=64)
def envelope_of(kernel: Kernel) -> Proved | None:
    """The theorem's bound on ψ″(ρ(s)), if there is one."""
    try:
        return counter_for(kernel, "linear", WORK).prove_envelope()
    except NoArgument:
        return None
