"""Tactics that show terms to be defined, and that add what is plain about the kernel's values."""

from contextlib import suppress

from kernelipm.proof.deduction.forms import has, parts_of
from kernelipm.proof.deduction.generalising import General, as_box, on_ranges
from kernelipm.proof.deduction.search import FAILURES, NoProof, Script, Search, is_plain
from kernelipm.proof.formulas import is_definedness
from kernelipm.proof.kernel_facts import condition_proof, proved_condition
from kernelipm.verify import (
    EVIDENT,
    ZERO,
    Fact,
    Statement,
    Step,
    Term,
    defined,
    fact,
    parts,
    requirements,
    unfolded,
    written_out,
)

_OF_KERNEL = ("psi", "rho", "varrho", "on_cone")


def by_condition(search: Search, statement: Statement) -> Step | None:
    """The goal is a condition on the kernel. It is proved for all parameters, or for those of the domain."""
    met = statement.goal.left
    if proved := proved_condition(met.kernel, met.name):
        return search.apply(
            statement,
            {"rule": "cite", "of": proved, "at": dict(zip(met.kernel.ranges, met.args, strict=True))},
        )
    general = General(search, statement, ())
    box = as_box(general.statement())
    is_narrower = any(box.domain.ranges.get(name) != own for name, own in met.kernel.ranges.items())
    return general.cited(box, lambda _, each: condition_proof(each)) if is_narrower else None


def meets(script: Script, name: str) -> Script:
    """With the fact that the kernel meets the condition. Raises NoProof."""
    return script.have(fact(script.domain.scope.term(f"{name}()"), ">"))


def with_kernel(script: Script) -> Script:
    """With a condition by which ψ is defined for all t > 0, if one is proved."""
    for name in ("convex", "defined"):
        with suppress(*FAILURES):
            return meets(script, name)
    return script


def with_defined(script: Script, term: Term) -> Script:
    """With facts from which the term is evidently defined."""
    if not script.domain.known.is_defined(term) and has(term, *_OF_KERNEL):
        script = with_kernel(script)
    for part in parts(term):
        if not script.domain.known.is_defined(part):
            script = _with_part(script, part)
    return script


def _with_part(script: Script, part: Term) -> Script:
    """For a part whose arguments are defined."""
    if part.op in ("rho", "varrho"):
        return script.lemma(part.op, s=part.args[0])
    if part.op == "integral":
        return script.then({"rule": "integrable", "of": part})
    if part.op in ("tan", "cot"):
        return script.have(defined(part), on_ranges(script.search, script.statement.but(defined(part))))
    if unfolded(part) is not part and part.op != "sqrt":
        return with_defined(script, unfolded(part))
    needs = list(requirements(unfolded(part)))
    if part.op == "^" and part.args[1].number is None:
        base, exponent = part.args
        is_positive = script.search.is_plausible(script.statement.but(fact(base, ">")))
        needs = [fact(base, ">")] if is_positive else [fact(base, ">="), fact(exponent, ">")]
    for need in needs:
        script = script if is_plain(script.statement.but(need)) else script.have(need)
    if part.op == "psi" and not script.domain.known.is_defined(part):
        with suppress(*FAILURES):
            script = meets(script, "decreasing_curvature") if part.order == 3 else script
    if part.op == "psi" and not script.domain.known.is_defined(part):
        script = with_defined(script, part.kernel.typed_at(part.args[0], part.args[1:]))
        script = with_defined(script, written_out(part))
    if not script.domain.known.is_defined(part):
        raise NoProof
    return script


def by_defining(search: Search, statement: Statement) -> Step | None:
    """First the sides are shown to be defined. If that fails, the goal is given up."""
    script = with_defined(search.script(statement), statement.goal.left - statement.goal.right)
    if is_definedness(statement.goal):
        return script.closed(EVIDENT)
    script = _with_signs(script)
    return script.closed() if script.steps else None


def is_ready(statement: Statement) -> bool:
    goal, known = statement.goal, statement.domain.known
    return known.is_defined(goal.left) and known.is_defined(goal.right) and not is_definedness(goal)


def _with_signs(script: Script) -> Script:
    """The signs of ψ and its derivatives, where their arguments make them plain."""
    for psi in parts_of(script.statement.goal, "psi"):
        if psi.args[1:] == psi.kernel.parameters and script.domain.known.meets_condition(psi, "convex"):
            with suppress(*FAILURES):
                script = _with_sign(script, psi)
    return script


def _with_sign(script: Script, psi: Term) -> Script:
    known, t = script.domain.known, psi.args[0]
    if any(known.enclosure(psi).has_sign(side, strict=False) for side in (1, -1)):
        return script
    if psi.order in (2, 3):
        return script.lemma("convex" if psi.order == 2 else "decreasing_curvature", t=t)
    if t.integer == 1 and psi.order < 2:
        return script.lemma("normalized", psi.order)
    beyond = known.enclosure(t - 1)
    # The parts of kernel_shape: for t > 1 and t < 1, and for t ≥ 1 and t ≤ 1.
    for part, side, strict in ((3, 1, True), (4, -1, True), (1, 1, False), (2, -1, False)):
        if beyond.has_sign(side, strict) and (psi.order == 1 or (psi.order == 0 and strict)):
            return script.lemma("kernel_shape", part, t=t)
    return script.lemma("kernel_shape", 0, t=t) if psi.order == 0 else script


def by_side(search: Search, statement: Statement) -> Step | None:
    """What is to be nonzero keeps one sign."""
    a, relation, b = statement.goal
    if relation != "!=":
        return None
    side = search.sign(statement.goal.margin, statement.domain)
    signed = Fact(a, ">", b) if side >= 0 else Fact(b, ">", a)
    if b is ZERO and not side and a.op == "*":
        script = search.script(statement)
        for factor in a.args:
            script = script.have(fact(factor, "!="))
        return script.closed(EVIDENT)
    return search.script(statement).have(signed).closed(EVIDENT)
