"""The problems that the kernels meet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kernelipm.cones import Vector
from kernelipm.errors import InputError
from kernelipm.families import Start
from kernelipm.league.protocol import SLOW_STEPS, Protocol
from kernelipm.problems import Source, problem_set
from kernelipm.solver import Problem


@dataclass(frozen=True)
class Case:
    """A problem as `Posed` has it, or else the `fault` that kept it from being read.

    Without a start it is embedded. The step rules in `left_out` do not run on it.
    """

    name: str
    family: str
    problem: Problem | None
    start: Start | tuple[Vector, Vector] | None = None
    block: tuple[Problem, Start] | None = None
    seed: int | None = None
    fault: str = ""
    left_out: tuple[str, ...] = ()

    def takes(self, step: str) -> bool:
        return step not in self.left_out


def loaded_case(source: Source) -> Case:
    try:
        return Case(source.name, source.family, *source.load(), seed=source.seed)
    except InputError as error:
        return Case(source.name, source.family, None, seed=source.seed, fault=str(error))


def seeded_sources(protocol: Protocol, first_seed: int) -> Iterator[Source]:
    for seed in range(first_seed, first_seed + protocol.seeds):
        for family in protocol.families:
            [source] = problem_set(f"{family}:n={protocol.rank}", seed=seed)
            yield replace(source, name=f"{family}_{protocol.rank}_{seed}")


def left_out_of_league(source: Source) -> tuple[str, ...]:
    """The slow step rules would take too long on curved cones."""
    return () if source.family in ("lp", "qp") else SLOW_STEPS


def seeded_cases(protocol: Protocol, first_seed: int) -> Iterator[Case]:
    for source in seeded_sources(protocol, first_seed):
        yield replace(loaded_case(source), left_out=left_out_of_league(source))
