"""The verdict on one reading: its claim goes to the tactics that suit it, and through them to the checker."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from mpmath import mp

from kernelipm.claims import counts
from kernelipm.claims.coordinates import variables
from kernelipm.claims.reading import Reading, uses_kernel
from kernelipm.claims.records import WHOLE, Claim, Family, Outcome, Trial, on_trials, undecided
from kernelipm.claims.scope import COUNTS, Context
from kernelipm.claims.stating import LONE_V, Stater
from kernelipm.errors import InputError
from kernelipm.formula import Link
from kernelipm.kernel import Kernel, blaming
from kernelipm.numeric import Sample, Sampler, exactly
from kernelipm.proof import (
    Decision,
    Disagreement,
    Prover,
    checker_kernel,
    checker_text,
    settle,
    settle_limits,
    settle_order,
)
from kernelipm.theory import HYPOTHESES, counts_for, envelope_of, unproved
from kernelipm.verify import (
    CONE,
    SPREAD,
    Lemma,
    Rejected,
    Scope,
    Statement,
    Step,
    variable,
)
from kernelipm.verify import Claim as Stated

STANDS_FOR_MORE = "it stands for more than its formula"
_NO_COORDINATES = "on a symmetric cone, d_x and d_s do not act by coordinates"


class Decider:
    """Keeps a prover for each kernel, with what that has proved."""

    def __init__(self, seed: int) -> None:
        self._sampler = Sampler(seed)
        self._prover = cache(lambda kernel: Prover(kernel, self._sampler))

    def outcome(self, reading: Reading, claim: Claim, scope: Context, family: Family | None) -> Outcome:
        try:
            if reading.claimed.left.text in COUNTS:
                return self._of_count(reading, claim, scope)
            if reading.order:
                return self._of_order(reading, claim, scope)
            if claim.on or (claim.step and "K" in reading.names):
                return self._on_runs(reading, claim, scope, family)
            return self._of_relation(reading, claim, scope)
        except Rejected as cause:
            return undecided(f"the checker cannot state it: {cause}")

    def of_lemma(self, lemma: Lemma, kernel: Kernel | None, provable: bool) -> Outcome:
        """The checker confirms its hypotheses on the kernel."""
        if missing := (unproved(lemma, kernel) if kernel else lemma.needs):
            return undecided(f"its hypothesis {HYPOTHESES[missing[0]].statement} is not proved")
        if not provable:
            return undecided(STANDS_FOR_MORE)
        line = ", ".join(f"{name}()" for name in lemma.needs) or "0 = 0"
        stated = Stated(line, checker_kernel(kernel) if kernel and lemma.needs else None)
        found = _outcome(settle(stated, [self._prover(stated.kernel).prove], self._sampler), stated)
        if found.verdict != "proved":
            return found
        return replace(
            found,
            domain="a general lemma, whose hypotheses are proved",
            rests_on=(lemma.name,),
            is_lemma=True,
        )

    def _tactics(self, stated: Stated, scope: Context) -> list[Callable[[Statement], Step | None]]:
        envelope = partial(envelope_of, scope.kernel) if scope.kernel else None
        return list(self._prover(stated.kernel).tactics_for(stated.statements[0], envelope))

    def _of_relation(self, reading: Reading, claim: Claim, scope: Context) -> Outcome:
        with blaming("via"):
            trees = [scope.formula(text, reading.vectors) for text in claim.via.split(";") if text.strip()]
        stater = Stater(reading, scope, with_kernel=any(uses_kernel(Link(x, "=", x)) for x in trees))
        is_on_cone = scope.problem == CONE and reading.directions
        stated = stater.claim(problem="linear" if is_on_cone else "")
        prover = self._prover(stated.kernel)
        if "limit" in stated.syntax.words("call") or "oo" in stated.syntax.words("name"):
            return _outcome(settle_limits(stated, prover, claim.provable), stated)
        with blaming("at"):
            at = {name: checker_text(value) for name, value in scope.point(claim.at).items()}
            names = stated.domain.ranges
            point = {name: Scope({}).term(text) for name, text in at.items() if name in names}
        with blaming("via"):
            if unknown := set().union(*map(variables, trees)) - {
                *reading.names,
                *scope.parameters,
                "e",
                "pi",
            }:
                raise InputError(f"{min(unknown)} is no variable of the claim")
            stations = [stated.domain.term(stater.text(tree)) for tree in trees]
        if is_on_cone or not claim.provable:
            found = _outcome(settle(stated, [], self._sampler, point), stated)
            reason = _NO_COORDINATES if is_on_cone else STANDS_FOR_MORE
            return replace(found, reason=reason) if found.verdict == "sampled" else found
        tactics = self._tactics(stated, scope)
        if stations:  # they are typed from the left side to the right one
            descending = stations[::-1] if reading.claimed.relation[0] == "<" else stations
            tactics.insert(0, partial(prover.through, stations=descending))
        found = _outcome(settle(stated, tactics, self._sampler, point), stated)
        if found.verdict != "proved":
            return found
        prover.learn(found.checked[0])
        if lemma := prover.lemma_of(stated.statements[0]):
            return replace(found, rests_on=tuple(dict.fromkeys([lemma, *found.rests_on])), is_lemma=True)
        return found

    def _of_order(self, reading: Reading, claim: Claim, scope: Context) -> Outcome:
        if reading.vectors or not reading.names.isdisjoint(COUNTS):
            raise InputError(
                "an order has no vector, and large and small must stand alone, as in large = O(n)"
            )
        stated = replace(
            Stater(reading, scope).claim(), grows=claim.grows, fixed=tuple(_fixed(reading, claim, scope))
        )
        return _outcome(settle_order(stated, self._prover(stated.kernel), provable=claim.provable), stated)

    def _of_count(self, reading: Reading, claim: Claim, scope: Context) -> Outcome:
        """The proved bound is an upper one, so it can imply an order and never refute one."""
        if scope.kernel is None:
            raise InputError(
                "an iteration count needs a kernel; begin the file with a line such as `kernel: log`"
            )
        if reading.order != "O":
            return undecided("only upper bounds on the counts are proved; write O for Theta")
        if not claim.provable:
            return undecided(STANDS_FOR_MORE)
        stater, theorems = Stater(reading, scope), None
        if claim.step:
            step = counts.step_in_delta(counts.with_free_parameters(scope), claim.step)
            is_default = step == counts.step_in_delta(
                Context(scope.kernel).for_problem(scope.problem), "alpha_tilde"
            )
            theorems = None if is_default else counts_for(scope.kernel, scope.problem, stater.text(step))
        theorems = theorems or counts_for(scope.kernel, scope.problem)
        if isinstance(theorems, str):
            return undecided(f"no bound is proved for this kernel: {theorems}")
        reasons = []
        for method, bound in theorems:
            stated = counts.order_claim(reading, scope, method, _fixed(reading, claim, scope))
            found = settle_order(stated, self._prover(stated.kernel), [bound])
            if found.verdict == "proved":
                outcome = _outcome(found, stated)
                return replace(outcome, rests_on=(*outcome.rests_on, "outer_count"))
            reasons.append(found.reason)
        return undecided(f"the proved bound does not imply it: {reasons[0]}")

    def _on_runs(self, reading: Reading, claim: Claim, scope: Context, family: Family | None) -> Outcome:
        found = self._on_family(reading, scope, family) if family else None
        if claim.step and claim.provable and scope.kernel:
            stated = counts.steps_claim(reading, scope, claim.step)
            proof = _outcome(settle(stated, self._tactics(stated, scope), self._sampler), stated)
            if proof.verdict == "proved" and found and found.verdict == "refuted":
                raise Disagreement(f"{claim.location} has a proof, but fails on {found.domain}")
            if proof.verdict == "proved":
                return replace(
                    proof, domain=r"every run with this step, from $\Psi_0$ down to the threshold $\tau$"
                )
        missing = f"it needs the points `{claim.on}` from Python" if claim.on else "no proof was found"
        return found or undecided(missing)

    def _on_family(self, reading: Reading, scope: Context, family: Family) -> Outcome:
        stater = Stater(reading, scope)
        domain = stater.claim([]).domain
        sides = [domain.term(stater.text(side)) for side in (reading.claimed.left, reading.claimed.right)]

        def trial(values: dict[str, float]) -> Trial:
            if missing := sorted((sides[0].names | sides[1].names) - values.keys()):
                raise InputError(f"{missing[0]} gets no value from {family.description}")
            sample = Sample({name: exactly(x) for name, x in values.items()})
            left, right = (mp.mpf(float(sample.value(side))) for side in sides)
            return Trial(values, left, right, scale=1)

        trials = (trial(dict(point)) for point in family.points())
        return on_trials(trials, reading.claimed.relation, family.description)


def _fixed(reading: Reading, claim: Claim, scope: Context) -> list[str]:
    """Those that the line names, and each parameter with a bounded range that its order does not mention."""
    with blaming("fixed"):
        trees = [scope.formula(name) for name in claim.fixed.split(",") if name.strip()]
    named = [tree.text for tree in trees if tree.kind == "name"]
    if scope.kernel is None:
        return named
    kernel, mentioned = checker_kernel(scope.kernel), {*variables(reading.claimed.right), claim.grows}
    known = Stated("0 = 0", kernel).domain.known
    bounded = [name for name in kernel.ranges if None not in known.enclosure(variable(name))[:2]]
    return list(dict.fromkeys([*named, *(name for name in bounded if name not in mentioned)]))


def _outcome(found: Decision, stated: Stated) -> Outcome:
    """In the words of an entry."""
    if found.checked is None:
        what = "vectors with a Newton direction" if stated.domain_of_points.vectors else "points"
        extent = f"{found.points} seeded random and extreme {what}, in ball arithmetic"
        return (
            Outcome("sampled", extent, reason=found.reason)
            if found.verdict == "sampled"
            else undecided(found.reason)
        )
    checked = (found.checked,)
    if found.witness is None:
        return Outcome(
            found.verdict,
            _extent(stated),
            rests_on=found.checked.rests_on,
            reason=found.reason,
            checked=checked,
        )
    point = {"v" if name == LONE_V else name: value for name, value in found.witness.point.items()}
    trial = Trial(point, found.witness.lhs, found.witness.rhs, certified=True)
    return Outcome(
        "refuted", found.reason or "a certified witness", trial, reason=found.reason, checked=checked
    )


def _extent(stated: Stated) -> str:
    if not stated.is_order:
        return WHOLE
    fixed = [name for name in stated.fixed if name in stated.domain.ranges and name != SPREAD]
    return f"all large {stated.grows}, with a constant that depends on " + (
        f"{', '.join(fixed)} only" if fixed else "no parameter"
    )
