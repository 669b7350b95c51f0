"""The rules that get an inequality from simpler ones."""

from dataclasses import replace

from kernelipm.verify.calculus import derivative
from kernelipm.verify.facts import Fact, Range, defined
from kernelipm.verify.limits import Rejected, insist
from kernelipm.verify.rules.ranges import moving_range
from kernelipm.verify.statements import Statement, Step
from kernelipm.verify.terms import ONE, REDUCTIONS, ZERO, Term, build, substitute

# Each rises strictly with its arguments, taken together, and is defined for all of them.
_RISING = ("exp", "atan", "sinh", "tanh", "min", "max", *REDUCTIONS)


def terms(s: Statement, step: Step) -> list[Statement]:
    """The margin is a sum of products, the `terms`. No factor is negative; the first one's have the sign."""
    products = [[s.domain.term(factor) for factor in factors] for factors in step["terms"]]
    insist(s.goal.is_inequality and products[0], "only an inequality is shown by its terms")
    signs = [Fact(factor, s.goal.relation, ZERO) for factor in products[0]]
    signs += [Fact(factor, ">=", ZERO) for factors in products[1:] for factor in factors]
    total = build("+", *(build("*", *factors) for factors in products))
    return [s.but(each) for each in (*signs, Fact(s.goal.margin, "=", total))]


def chain(s: Statement, step: Step) -> list[Statement]:
    """a ≥ `through` ≥ b. For a > b the link that `strict` names, "first" or "second", is strict."""
    a, relation, b = s.goal
    insist(s.goal.is_inequality, "only an inequality is shown by a chain")
    middle = s.domain.term(step["through"])
    first, second = {"first": (relation, ">="), "second": (">=", relation)}[step.get("strict", "first")]
    return [s.but(Fact(a, first, middle)), s.but(Fact(middle, second, b))]


def monotone(s: Statement, step: Step) -> list[Statement]:
    """Both sides are one operation, which is monotone in the arguments that differ.

    For a product or a power, `sign` is 1 if it rises with that argument, and −1 if it falls. In each case the
    premises also show that both sides are defined.
    """
    a, relation, b = s.goal
    insist(
        s.goal.is_inequality and a.op == b.op and len(a.args) == len(b.args), "the two sides are not alike"
    )
    pairs = [Fact(x, relation, y) for x, y in zip(a.args, b.args, strict=True)]
    sign = step.get("sign", 1)
    insist(sign in (1, -1), "a sign is 1 or -1")
    if a.op in _RISING or (a.op in ("ceil", "floor") and relation == ">="):
        premises = pairs
    elif a.op in ("log", "sqrt"):
        premises = [*pairs, Fact(b.args[0], ">" if a.op == "log" else ">=", ZERO)]
    elif a.op == "+":
        premises = _of_sum(pairs, step.get("strict", 0))
    elif a.op == "*":
        premises = _of_product(pairs, sign)
    elif a.op == "^":
        premises = _of_power(s.goal, sign)
    else:
        raise Rejected(f"{a.op} is not known to be monotone")
    return [s.but(each) for each in premises]


def _directed(a: Term, relation: str, b: Term, sign: int) -> Fact:
    return Fact(a, relation, b) if sign > 0 else Fact(b, relation, a)


def _of_sum(pairs: list[Fact], strict: int) -> list[Fact]:
    """One strict inequality is enough, that at the position `strict`."""
    insist(strict in range(len(pairs)), "a sum has no such term")
    return [
        pair if position == strict else pair._replace(relation=">=") for position, pair in enumerate(pairs)
    ]


def _of_product(pairs: list[Fact], sign: int) -> list[Fact]:
    """c·x − c·y = c·(x − y), where c is the product of the factors that both sides have."""
    differing = [pair for pair in pairs if pair.left is not pair.right]
    insist(len(differing) == 1, "two products must differ in one factor")
    x, relation, y = differing[0]
    common = build("*", *(pair.left for pair in pairs if pair.left is pair.right))
    return [_directed(x, relation, y, sign), _directed(common, relation, ZERO, sign)]


def _of_power(goal: Fact, sign: int) -> list[Fact]:
    """xʸ = exp(y·log x) rises with x if y ≥ 0, and with y if x ≥ 1. For y > 0 it also rises from x = 0."""
    (x, y), relation, (u, w) = goal.left.args, goal.relation, goal.right.args
    if y is not w:
        insist(x is u, "two powers must have the same base or the same exponent")
        return [_directed(y, relation, w, sign), _directed(x, relation, ONE, sign), Fact(x, ">", ZERO)]
    premises = [_directed(x, relation, u, sign), _directed(y, relation, ZERO, sign)]
    if sign > 0:  # u = y = 0 is ruled out by the last premise, and then x = y = 0 too
        return [*premises, Fact(u, ">=", ZERO), defined(goal.right)]
    return [*premises, Fact(x, ">", ZERO)]


def rises(s: Statement, step: Step) -> list[Statement]:
    """The mean value theorem, from the `end` "lo" or "hi" of a `variable`'s range.

    The margin has its sign at that end, is defined up to it, and does not fall away from it. If the end is
    open, `strict_end` says which of the two signs is the strict one. An equation needs the slope 0. Facts
    about the variable are not known to hold on the way, and are dropped there.
    """
    name, domain, f, relation = step["variable"], s.domain, s.goal.margin, s.goal.relation
    own = moving_range(s, name)
    insist(not any(name in other.names for other in domain.ranges.values()), "a range uses the variable")
    insist(relation != "!=", "the rule `rises` needs a side")
    slope = derivative(f, name)
    if step["end"] == "lo":
        end, is_closed, path = own.lo, own.lo_closed, own._replace(lo_closed=True)
    else:
        end, is_closed, path, slope = own.hi, own.hi_closed, own._replace(hi_closed=True), -slope
    if end is None:
        raise Rejected("nothing rises from an infinite end")
    at_end, away = (relation, ">=") if is_closed or step["strict_end"] else (">=", relation)
    if relation == "=":
        at_end = away = "="
    on_the_way = replace(domain, facts=tuple(each for each in domain.facts if name not in each.names))
    return [
        s.but(Fact(substitute(f, {name: end}), at_end, ZERO)),
        Statement(Fact(slope, away, ZERO), on_the_way.on(name, Range(own.lo, own.hi))),
        Statement(defined(f), on_the_way.on(name, path)),
    ]
