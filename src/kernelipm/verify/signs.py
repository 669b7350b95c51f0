"""The steps and the rules by which `algebra` shows the sign of a quotient on a box."""

from contextlib import suppress
from typing import NamedTuple

from flint import arb, ctx

from kernelipm.verify import language
from kernelipm.verify.algebra import Frame, Region
from kernelipm.verify.intervals import Empty, Interval
from kernelipm.verify.limits import insist, whole
from kernelipm.verify.polynomials import ONE, ZERO, Quotient, product, rational, values
from kernelipm.verify.statements import Step


class Sign(NamedTuple):
    """f > 0 at every point of the box if `strict`, and otherwise f ≥ 0."""

    f: Quotient
    strict: bool
    box: Region


def take(frame: Frame, step: Step) -> None:
    """Adds to what the frame knows. A step is a hint: a wrong one is rejected, or is of no use."""
    if "atom" in step:
        frame.declare(step, frame.read(step["of"]))
    elif "multiply" in step:
        frame.multiply(step["multiply"])
    elif "turn" in step:
        frame.turn(step["turn"])
    else:
        f = frame.read(step["positive"])
        check_sign(Sign(f, True, frame.box), step["sign"])
        frame.pairs["sign"] += [(f, 1), (-f, -1)]


def check_sign(sign: Sign, proof: Step) -> None:
    with suppress(Empty):  # on a box without points, every sign holds
        insist(proof["rule"] in SIGN_RULES, "a rule for signs is unknown")
        left, parts = SIGN_RULES[proof["rule"]](sign, proof), proof.get("parts", [])
        insist(len(parts) == len(left), f"a {proof['rule']} needs {len(left)} parts, not {len(parts)}")
        for each, part in zip(left, parts, strict=True):
            check_sign(each, part)


def coefficients(sign: Sign, _: Step) -> list[Sign]:
    """Bernstein's coefficients enclose f."""
    found = values(sign.f, sign.box.enclosure)
    insist(found.has_sign(1, sign.strict), "a polynomial's coefficients show no sign")
    return []


def split(sign: Sign, step: Step) -> list[Sign]:
    """A variable or an atom is at most `at`, or at least that."""
    frame, at = sign.box.frame, language.rational(step["at"])
    index = list(frame.names).index(step["of"])
    halves = Interval(hi=at, hi_closed=True), Interval(lo=at, lo_closed=True)
    return [sign._replace(box=Region(frame, [*sign.box.bounds, (index, half)])) for half in halves]


def sum_of(sign: Sign, step: Step) -> list[Sign]:
    """f is the sum of the `terms`. None is negative, and the first has the sign."""
    frame = sign.box.frame
    terms = [frame.read(text) for text in step["terms"]]
    insist(terms and frame.equal(sign.f, sum(terms, ZERO)), "the terms do not add up to the formula")
    return [Sign(term, sign.strict and position == 0, sign.box) for position, term in enumerate(terms)]


def product_of(sign: Sign, step: Step) -> list[Sign]:
    """f = Π gᵏ. A divisor must be positive; an even power needs no sign where f ≥ 0 is enough."""
    frame = sign.box.frame
    pairs = [(frame.read(text), whole(k, -999, 999)) for text, k in step["factors"]]
    above, below = product(g**k for g, k in pairs if k > 0), product(g**-k for g, k in pairs if k < 0)
    insist(frame.equal(sign.f * below, above), "the factors do not multiply out to the formula")
    return [Sign(g, sign.strict or k < 0, sign.box) for g, k in pairs if sign.strict or k < 0 or k % 2]


def outweighs(sign: Sign, step: Step) -> list[Sign]:
    """f = big·(1 − c·exp(z)·Π g) with big > 0, and c·exp(z)·Π g ≤ exp(log c + z + Σ (g − 1)) for g ≥ 0."""
    frame, box, c = sign.box.frame, sign.box, language.rational(step["constant"])
    big, z = frame.read(step["big"]), frame.read(step["exponent"])
    factors = [frame.read(text) for text in step["factors"]]
    ratio = product([rational(c), frame.find("exp", z), *factors])
    insist(c > 0 and frame.equal(sign.f, big * (ONE - ratio)), "two terms are not those of the formula")
    with ctx.workprec(64):
        at_least_log_c = rational(arb(c).log().upper().fmpq())
    room = -sum((g - ONE for g in factors), z + at_least_log_c)
    return [Sign(room, sign.strict, box), Sign(big, True, box), *(Sign(g, False, box) for g in factors)]


SIGN_RULES = {
    "coefficients": coefficients,
    "split": split,
    "sum": sum_of,
    "product": product_of,
    "outweighs": outweighs,
}
