"""The rules of a comparison: the same problems, settings and limits for every kernel."""

from dataclasses import dataclass

SLOW_STEPS = ("default", "scaled")
FAST_STEPS = ("damped", "line_search")
STEPS = SLOW_STEPS + FAST_STEPS
THEORY_STEPS = ("default", "closed_form", "scaled", "dynamic", "backtracking")


@dataclass(frozen=True)
class Protocol:
    """The options of Algorithm 1, with the league's as defaults. `tau` is a formula in the rank n.

    A run may take `max_iterations` steps, or `default_iterations_per_rank`·n under one of `patient_steps`.
    In the league, `cpu_seconds` only stops a kernel that cannot be evaluated in reasonable time: with
    `give_up`, that kernel then skips the rest of the step rule.
    """

    steps: tuple[str, ...] = STEPS
    thetas: tuple[float, ...] = (0.5, 0.9)
    families: tuple[str, ...] = ("lp", "qp", "socp", "sdp")
    rank: int = 16
    seeds: int = 4
    eps: float = 1e-6
    multiple: float = 100.0
    max_iterations: int = 300
    default_iterations_per_rank: int = 10_000
    cpu_seconds: float = 4.0
    tau: str = "n"
    strict: bool = False
    presolve: bool = True
    gamma: float = 0.9
    multipliers: tuple[float, ...] = (100.0, 50.0, 25.0)
    patient_steps: tuple[str, ...] = ("default", "closed_form", "dynamic", "backtracking")
    give_up: bool = True
    kappa: float = 0.0


# On problems that the user names, which may be large.
NAMED_PROTOCOL = Protocol(
    steps=FAST_STEPS, max_iterations=1000, cpu_seconds=30.0, patient_steps=THEORY_STEPS, give_up=False
)
