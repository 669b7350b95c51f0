"""Closed-form steps: the one that a theorem supplies, and the theorem for a step of an author's own."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from flint import arb, ctx
from sympy import Expr, S, sqrt

from kernelipm.errors import InputError
from kernelipm.formula import with_arb
from kernelipm.kernel import Kernel, load_kernel, n
from kernelipm.kernel.kernel import delta
from kernelipm.proof.ranges import ranges_of
from kernelipm.theory.argument import tau
from kernelipm.theory.derivation import NoArgument
from kernelipm.theory.hypotheses import WORK, hypotheses_of
from kernelipm.theory.own_step import OwnStep
from kernelipm.theory.printed import Orders, shortened
from kernelipm.theory.search import find_argument
from kernelipm.theory.sizes import sizes_in
from kernelipm.theory.space import space_of
from kernelipm.theory.theorem import Theorem, at_rank, bound


@lru_cache(maxsize=64)
def closed_form_step(kernel: Kernel) -> Callable[[float], float]:
    """A proved lower bound on the default step, as a function of δ, at the kernel's values or defaults."""
    settled = kernel.at_defaults()
    try:
        program = with_arb(find_argument(settled, WORK).step, (delta,))
    except NoArgument as failure:
        raise InputError(
            f"kernel {kernel.name} has no closed_form_step in its file, and none could be derived: {failure}"
        ) from None

    def step(value: float) -> float:
        with ctx.workprec(64):
            return float(program(arb(float(value))))

    return step


def bound_for_step(
    kernel: str | os.PathLike[str] | Kernel, step: Expr | None = None, *, work: float = WORK
) -> Theorem:
    """The theorem for a step length in δ; by default for the closed_form_step of the kernel's file."""
    kernel = load_kernel(kernel)
    theorem = bound(hypotheses_of(kernel, work).subject.kernel, work=work)
    if step is None:
        if (own := theorem.kernel.valued_step) is None:
            raise InputError(f"kernel {kernel.name} has no closed_form_step in its file")
        step = own.expr
    if (argument := theorem.argument) is None:
        return Theorem(
            theorem.kernel, "undecided", f"no bound is proved for the default step: {theorem.reason}"
        )
    G = 1 / (step * (argument.b + 4 * delta))
    if failure := OwnStep(theorem.kernel, argument, step, work).flaw():
        return Theorem(theorem.kernel, "undecided", f"no proof was found that {failure}", step=step)
    space = space_of(ranges_of(theorem.kernel))
    orders = Orders(argument, space)
    # The count falls with τ. A constant factor in Ψ₀ ≥ 1 costs a constant factor, since G·z/δ² falls.
    large, small = (
        argument.steps_from(psi0, G).xreplace({tau: S.One})
        for psi0 in ((1 + orders.A_large) * n, 1 + orders.A_small)
    )
    counted = replace(
        theorem,
        at_defaults=None,  # that one counts the default step
        reason="the step is proved to be no longer than the default step, and the lemmas count it",
        step=step,
        inner=argument.steps_from(argument.growth.psi0, G),
        large=shortened(large, space),
        small=sizes_in(space).simpler(small) * sqrt(n),
    )
    return at_rank(counted, kernel)
