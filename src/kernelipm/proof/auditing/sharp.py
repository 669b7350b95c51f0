"""How far a kernel's one parameter can move before a condition fails."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import partial

import sympy
from flint import arb, ctx

from kernelipm.errors import InputError
from kernelipm.formula import exact_signs, with_arb
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof.auditing.conditions import CONDITIONS, Subject
from kernelipm.proof.auditing.eligibility import decide_condition
from kernelipm.proof.finding import Finding, Witness
from kernelipm.proof.judging import WorkLimit, refuted_at
from kernelipm.proof.ranges import SymbolicRange, as_range, number_text
from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import CONDITIONS as LINES
from kernelipm.verify import LEMMAS, Statement, variable

_DIGITS = 8
_FAR = 1e6
_LOG_T = 28.0  # the search covers t from e⁻²⁸ to e²⁸
_GRID, _ZOOMS = 300, 7


@dataclass(frozen=True)
class Limit:
    """The end lies between a value at which the condition holds and one at which `witness` refutes it."""

    holds: str
    fails: str
    witness: Witness

    @property
    def enclosure(self) -> list[str]:
        return sorted((self.holds, self.fails), key=float)


@dataclass(frozen=True)
class SharpRange:
    """`between` is the verdict for all values between the limits; an end that was not found is None."""

    lower: Limit | None
    upper: Limit | None
    between: Finding


@exact_signs
def sharp_range(
    kernel: str | Kernel, condition: str, within: sympy.Interval | None = None, *, work: float = 10.0
) -> SharpRange:
    """The interval around the default in which a condition holds, inside `within` or the stated range.

    The ends are located in floating point. They are certified if the verdict `between` is "proved".
    """
    kernel = load_kernel(kernel)
    if len(kernel.free_parameters) != 1:
        raise InputError(
            f"{kernel.label} has {len(kernel.free_parameters)} free parameters; exactly one is needed"
        )
    if condition not in CONDITIONS:
        raise InputError(f"unknown condition {condition!r}; known are {', '.join(CONDITIONS)}")
    (parameter,) = kernel.free_parameters.values()
    if not parameter.default.is_number:
        raise InputError(f"the default of {parameter.name} must be a number")
    whole = as_range(parameter if within is None else within)

    def subject_on(interval: SymbolicRange) -> Subject:
        parameters = {**kernel.parameters, parameter.name: replace(parameter, **vars(interval))}
        return Subject(replace(kernel, parameters=parameters), WorkLimit(work))

    subject, start, inner = subject_on(whole), float(parameter.default), whole
    lower, upper = (_limit(subject, condition, start, end) for end in (whole.lower, whole.upper))
    if lower:
        inner = replace(inner, lower=sympy.Rational(lower.holds), lower_closed=True)
    if upper:
        inner = replace(inner, upper=sympy.Rational(upper.holds), upper_closed=True)
    return SharpRange(lower, upper, decide_condition(subject_on(inner), condition))


def _limit(subject: Subject, condition: str, start: float, end: sympy.Expr) -> Limit | None:
    if condition in ("normalized", "barrier"):
        return None
    (name,), (line,) = subject.formula.ranges, LINES[condition]
    # beta_growth fails first for β near 1, where it says that the elasticity falls.
    scanned = LEMMAS["elasticity"].parts[0].hypotheses[0] if condition == "beta_growth" else line
    far = start + math.copysign(_FAR, end) if end.is_infinite else float(end) + (start - float(end)) / _FAR
    if (found := _nearest_failure(subject.claim(scanned).statements[0], name, start, far)) is None:
        return None
    value, where = found
    below, above = (Context(_DIGITS, mode) for mode in (ROUND_FLOOR, ROUND_CEILING))
    ends = below.next_minus(below.create_decimal(value)), above.next_plus(above.create_decimal(value))
    holds, fails = (sympy.Rational(str(x)) for x in (ends if far > start else ends[::-1]))
    beta = {"β": 1 + sympy.Rational(1, 10**12)} if condition == "beta_growth" else {}
    points = ({"t": sympy.Rational(f"{where:.{digits}g}"), **beta, name: fails} for digits in range(3, 17))
    places = ({x: term_of(own) for x, own in point.items()} for point in points)
    if (refuted := refuted_at(subject.claim(line), places)) is None or refuted.witness is None:
        return None
    return Limit(number_text(holds), number_text(fails), subject.named(refuted.witness, condition))


def _nearest_failure(statement: Statement, name: str, start: float, far: float) -> tuple[float, float] | None:
    """The value nearest to `start` at which the statement fails for some t, and that t."""
    own = statement.domain.known.enclosure(variable("t"))
    lo, hi = -_LOG_T if own.lo == 0 else 0, _LOG_T if own.hi is None else 0
    best: float | None = None
    margin = with_arb(as_sympy(statement.goal.margin), [as_sympy(variable(x)) for x in ("t", name)])

    def scan(logarithms: Iterable[float]) -> None:
        nonlocal best, far
        for u in logarithms:
            if (
                lo < u < hi
                and (value := _first_negative(partial(margin, math.exp(u)), start, far)) is not None
            ):
                best, far = u, value

    # Denser near t = 1, and in a scattered order, so that few points improve on the last.
    scattered = [2 * (k * 0.6180339887 % 1) - 1 for k in range(1, _GRID)]
    with ctx.workprec(320):
        scan(_LOG_T * x**3 for x in scattered)
        for zoom in range(_ZOOMS):
            scan([best + x / 8**zoom for x in scattered[: _GRID // 12]] if best is not None else [])
    return None if best is None else (far, math.exp(best))


def _first_negative(f: Callable[[float], arb], near: float, far: float) -> float | None:
    """Where f turns negative on the way from one value to another; it may be positive again at `far`."""
    steps = (near + (far - near) / 32**k for k in (4, 3, 2, 1))
    negative = next((value for value in (*steps, far) if f(value) < 0), None)
    if negative is None:
        return None
    while (middle := (near + negative) / 2) not in (near, negative):
        near, negative = (near, middle) if f(middle) < 0 else (middle, negative)
    return negative
