"""Finds an argument for a kernel: constants fitted on samples, then loosened until they are proved."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import lru_cache

from kernelipm.kernel import Kernel
from kernelipm.proof import Untranslatable, checker_kernel, proved_condition, without_rank
from kernelipm.theory.argument import Argument
from kernelipm.theory.authors_step import AuthorsStep
from kernelipm.theory.barrier_term import BarrierTerm
from kernelipm.theory.counts import Count, Counter
from kernelipm.theory.derivation import Derivation, NoArgument, NoTheory
from kernelipm.theory.finite_barrier import FiniteBarrier
from kernelipm.theory.grids import Grids
from kernelipm.theory.growth_term import GrowthTerm
from kernelipm.theory.hypotheses import objection
from kernelipm.theory.level import LevelCounter
from kernelipm.verify import HANDICAP, SPREAD, Proved, Rejected

WORK = 2.0
_OWN_NAMES = {"theta", "tau", "delta", SPREAD}


def _require(name: str, kernel: Kernel, work: float) -> None:
    """Raises NoTheory if the condition is false, and NoArgument if it only lacks a proof."""
    if not proved_condition(checker_kernel(kernel), name, work):
        if why := objection(name, kernel):
            raise NoTheory(f"the lemmas do not apply: {why}")
        raise NoArgument(f"{name}, which the lemmas need, could only be sampled")


@contextmanager
def _instead_of(failure: NoTheory) -> Iterator[None]:
    """For another way, where a condition is false. If that fails too, both are named."""
    try:
        yield
    except NoArgument as further:
        raise NoTheory(f"{failure}, and {further}") from further


def _argument(kernel: Kernel, derivation: Derivation) -> Argument:
    failures: dict[str, NoTheory] = {}
    for name in ("convex", "normalized", "e_convex", "decreasing_curvature"):
        try:
            _require(name, kernel, derivation.work)
        except NoTheory as failure:
            if name in ("convex", "normalized"):
                raise
            failures[name] = failure
    grids = Grids(kernel, derivation)
    with _instead_of(next(iter(failures.values()))) if failures else nullcontext():
        growth_term = GrowthTerm(grids)
        growth = growth_term.fast_growth() if "decreasing_curvature" in failures else growth_term.growth()
        return (FiniteBarrier if "e_convex" in failures else BarrierTerm)(grids).argument(growth)


@lru_cache(maxsize=64)
def _found(kernel: Kernel, work: float) -> tuple[Derivation, Argument] | NoArgument:
    if clash := sorted(_OWN_NAMES & kernel.free_parameters.keys()):
        return NoTheory(
            f"a bound is stated in theta, tau, delta and C_0, so the parameter {clash[0]} needs another name"
        )
    try:
        derivation = Derivation(checker_kernel(kernel), work)
        return derivation, _argument(kernel, derivation)
    except NoArgument as failure:
        return failure
    except (Rejected, Untranslatable) as cause:  # a formula that the checker cannot read
        return NoTheory(f"the checker cannot state it: {cause}")


def counter_for(kernel: Kernel, problem: str, work: float) -> Counter:
    """With an argument whose inequalities all stand. Raises NoArgument."""
    if problem == HANDICAP and "kappa" in kernel.free_parameters:
        raise NoTheory("kappa is both the handicap and a parameter of the kernel")
    if isinstance(found := _found(without_rank(kernel), work), NoArgument):
        raise found
    derivation, argument = found
    return (LevelCounter if argument.level or argument.growth.fast else Counter)(
        derivation, argument, problem
    )


@lru_cache(maxsize=64)
def counts_for(kernel: Kernel, problem: str, step: str | None = None) -> list[Count] | str:
    """Proved bounds on the steps after one update, or else the reason why there is none.

    They are for the theorem's own steps, or for this `step`, which is the checker's text in delta.
    """
    try:
        counter = counter_for(kernel, problem, WORK)
        return (
            counter.own_counts() if step is None else [AuthorsStep(counter, counter.read(step)).counts()[1]]
        )
    except NoArgument as failure:
        return str(failure)


@lru_cache(maxsize=64)
def envelope_of(kernel: Kernel) -> Proved | None:
    """The theorem's bound on ψ″(ρ(s)), if there is one."""
    try:
        return counter_for(kernel, "linear", WORK).prove_envelope()
    except NoArgument:
        return None
