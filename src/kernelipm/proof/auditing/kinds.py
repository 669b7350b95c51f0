"""What a formula is, if not a kernel in the sense of Bai, El Ghami and Roos."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from kernelipm.numeric import Sampler
from kernelipm.proof.auditing.barrier import is_finite_at_start
from kernelipm.proof.auditing.conditions import Subject
from kernelipm.proof.deciding import settle
from kernelipm.proof.finding import Finding
from kernelipm.proof.judging import Gap, gap_of, refuted_at, zeros_of
from kernelipm.proof.wording import place_of
from kernelipm.verify import (
    HALF,
    ZERO,
    Claim,
    Term,
    defined,
    derivative,
    fact,
    parts,
    text_of,
    transformed,
    unfolded,
)

_MAX_OBSTACLES = 4
_UNCOVERED = "The theory of Bai, El Ghami and Roos, and so `kernelipm bound`, does not cover it"


@lru_cache(maxsize=16)
def gap_in(subject: Subject, where: str = "t > 0") -> Gap | None:
    """Where the formula as typed is certainly undefined."""
    return gap_of(subject.formula.typed, subject.claim(f"t = t for {where}"), subject.effort)


def missing_derivative(subject: Subject) -> tuple[int, str]:
    """The lowest derivative that certainly fails to exist somewhere, and why. The text is empty if none."""
    if gap := gap_in(subject):
        return subject.kernel.order, gap.reason
    return min(_kinks(subject), default=(4, ""))


def _kinks(subject: Subject) -> list[tuple[int, str]]:
    """At a simple zero of g, the formula has g for |g| on one side and −g on the other."""
    typed, found = subject.formula.typed, []
    sizes = [(part, g) for part in parts(typed) if (g := _under_bars(part)) and "t" in g.names]
    for size, g in sizes if len(sizes) == 1 else ():
        jump = transformed(typed, {size: g}.get) - transformed(typed, {size: -g}.get)
        for order in range(subject.kernel.order + 1, 4):
            jump = derivative(jump, "t")
            claim = subject.claim(f"{text_of(jump * derivative(g, 't'))} = 0 for t > 0, {text_of(g)} = 0")
            if (outcome := refuted_at(claim, ({"t": zero} for zero in zeros_of(g, "t")))) and outcome.sample:
                place = place_of(claim, outcome.sample)
                found.append((order, f"the derivative of order {order} is undefined at {place}"))
    return found


def _under_bars(part: Term) -> Term | None:
    """The g of |g| or √(g²)."""
    root = unfolded(part)
    is_size = (
        root.op == "^"
        and root.args[1] is HALF
        and root.args[0].op == "^"
        and root.args[0].args[1].integer == 2
    )
    return root.args[0].args[0] if is_size else None


def on_own_domain(whole: Subject) -> Subject:
    """Beyond t₀, if the formula is defined for all t beyond some t₀ < 1, and not for all t > 0."""
    if not gap_in(whole) or gap_in(whole, "t >= 1"):
        return whole
    subject, point = whole, Sampler().points(Claim("0 = 0", whole.formula).domain, 1)
    for _ in range(_MAX_OBSTACLES if point else 0):
        if (gap := gap_in(subject)) is None:
            return subject if _is_proved(f"0 <= {text_of(subject.start)} < 1", whole) else whole
        start = subject.start
        for zero in zeros_of(gap.need.left, "t"):
            if point[0].holds(fact(start, "<", zero)) and point[0].holds(fact(zero, "<", 1)):
                start = zero
        if start is subject.start:
            break
        subject = replace(whole, start=start)
    return whole


def _is_proved(line: str, subject: Subject) -> bool:
    return settle(Claim(line, subject.formula), [subject.effort.prove], Sampler()).verdict == "proved"


def kind_of(
    subject: Subject, conditions: Mapping[str, Finding], is_kernel: bool | None
) -> tuple[str | None, str]:
    """Its name, and what to tell the user."""
    if is_kernel or any(
        conditions[name].verdict not in ("proved", "sampled") for name in ("normalized", "convex")
    ):
        return "kernel" if is_kernel else None, ""
    is_finite, start = is_finite_at_start(conditions["barrier"]), subject.start_text
    if subject.start is not ZERO:
        barrier = ", with a finite barrier there" if is_finite else ""
        return "restricted_domain", (
            f"It is of a known kind, a function defined only beyond t₀ = {start}{barrier}, "
            f"and is audited for t > {start}. "
            f"{_UNCOVERED}: they need all t > 0, and here an iterate must keep each v above {start}"
        )
    if not is_finite:
        return None, ""
    return "finite_barrier", (
        f"It is of a known kind, a finite barrier: ψ stays bounded as t → 0{_finite_for(subject)}. "
        f"{_UNCOVERED}: a bound on Ψ need not keep an iterate positive, and ρ(2δ) need not exist"
    )


def _finite_for(subject: Subject) -> str:
    """A formula of ψ or ψ′ that is defined on [0, 1] is continuous there, and so is bounded."""
    if not subject.formula.ranges:
        return ""
    is_proved = _is_proved(f"{text_of(defined(subject.formula.typed))} for 0 <= t <= 1", subject)
    return ", for all parameter values" if is_proved else ", at the witness's values at least"
