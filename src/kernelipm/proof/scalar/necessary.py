"""The steps that leave no choice: for being defined, for ≠, and for a minimum or maximum."""

from collections.abc import Iterator

from kernelipm.proof.budget import DeadEnd
from kernelipm.proof.formulas import has, is_definedness
from kernelipm.proof.scalar.bounds import as_range
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn, lemma
from kernelipm.verify import (
    EVIDENT,
    ZERO,
    Domain,
    Fact,
    Statement,
    Term,
    defined,
    fact,
    parts,
    requirements,
    unfolded,
    variable,
    written_out,
)


def by_requirements(statement: Statement, guide: Guide) -> Sketch:
    """That a term is defined: from the inside out, what each of its parts needs and is not evident."""
    domain, steps = statement.domain, []

    def require(term: Term) -> None:
        nonlocal domain
        for part in parts(term) if not domain.known.is_defined(term) else ():
            for needed in _needs(part, domain, guide):
                if domain.known.is_defined(part):
                    break
                if isinstance(needed, Term):
                    require(needed)
                elif is_definedness(needed):
                    steps.append(Sketch({"rule": "integrable", "of": part}))
                    domain = domain.assuming(needed)
                elif not domain.known.shows(needed):
                    steps.append(have(needed))
                    domain = domain.assuming(needed)

    require(statement.goal.left)
    if not domain.known.is_defined(statement.goal.left):
        raise DeadEnd("a part is not known to be defined")
    return in_turn(steps, EVIDENT)


def _needs(part: Term, domain: Domain, guide: Guide) -> Iterator[Term | Fact]:
    """Facts that must hold, and terms that must be defined."""
    yield from requirements(part)
    if unfolded(part) is not part:
        yield unfolded(part)
    elif part.op == "integral":
        yield defined(part)
    elif part.op == "psi" and part.order == 0 and part.kernel.key == "dpsi":
        yield fact(part.kernel.condition("defined", part.args[1:]), ">")
    elif part.op == "psi":
        yield from (part.kernel.typed_at(part.args[0], part.args[1:]), written_out(part))
    elif part.op == "^" and part.args[1].number is None:
        base, exponent = part.args
        may_vanish = any(value.is_zero() for value in guide.values(base, domain))
        yield from (fact(base, ">="), fact(exponent, ">")) if may_vanish else (fact(base, ">"),)


def by_side(statement: Statement, guide: Guide) -> Sketch:
    """a ≠ b, as a continuous difference keeps its sign."""
    a, _, b = statement.goal
    side = guide.sign(statement.goal.margin, statement.domain)
    if not side:
        raise DeadEnd("a difference changes its sign")
    return in_turn([have(Fact(a, ">", b) if side > 0 else Fact(b, ">", a))], EVIDENT)


def by_plain_ranges(statement: Statement) -> Sketch | None:
    """A variable with one value gives way to that.

    The path of an integral, which runs from a minimum to a maximum, is widened to rational ends.
    """
    for name in sorted(statement.goal.names):
        own, x = statement.domain.ranges[name], variable(name)
        if own.lo and own.lo is own.hi and own.lo.number is not None:
            return Sketch({"rule": "unit", "variable": name})
        if own.lo and own.lo is own.hi and own.lo_closed and own.hi_closed:
            return Sketch({"rule": "rewrite", "term": x, "by": own.lo}, [EVIDENT])
        if any(has(end, "min", "max") for end in own.ends):
            wider = as_range(statement.domain.known.enclosure(x))
            return Sketch({"rule": "ranges", "ranges": {name: wider}}, [EVIDENT] * len(wider.ends))
    return None


def kink_of(term: Term) -> tuple[Term, Term, Term] | None:
    """An innermost min, max or abs, and the two terms on whose order it depends."""
    for part in parts(term):
        if part.op in ("min", "max", "abs"):
            return part, part.args[0], ZERO if part.op == "abs" else part.args[1]
    return None


def without_kink(kink: Term, a: Term, b: Term, side: int) -> Sketch:
    """Where a − b has this sign, or is 0."""
    greater, lesser = (a, b) if side > 0 else (b, a)
    if kink.op == "abs":
        equation, value = lemma("extremes", 4 if side > 0 else 5, a=a), a if side > 0 else -a
    else:
        equation, value = lemma("extremes", 2, a=lesser, b=greater), greater if kink.op == "max" else lesser
    return in_turn([equation, Sketch({"rule": "rewrite", "term": kink, "by": value})])
