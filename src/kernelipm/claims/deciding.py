"""The verdict on one relation. Seeded points come before a proof, and after it as a second opinion."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

import sympy
from flint import arb
from mpmath import mp

from kernelipm.claims.balls import Point
from kernelipm.claims.deduction import scalar
from kernelipm.claims.deduction.algebra import parts_of, requirements, vanishes
from kernelipm.claims.deduction.bounding import hides_psi
from kernelipm.claims.deduction.proving import Proving
from kernelipm.claims.deduction.routes import ROUTES
from kernelipm.claims.deduction.search import Means, Search
from kernelipm.claims.descent import descents, inner_points
from kernelipm.claims.domain import Domain, Relation
from kernelipm.claims.reading import Reading
from kernelipm.claims.records import WHOLE, Family, Outcome, Trial, on_trials
from kernelipm.claims.sampling import sample
from kernelipm.claims.setting import Setting
from kernelipm.claims.terms import Least, Limit, Opaque, Psi, Rho, Total, V, explicit, psi, variable
from kernelipm.claims.witness import place
from kernelipm.errors import InputError
from kernelipm.formula import Requirement, t
from kernelipm.formula.algebra import corners
from kernelipm.proof import Disagreement, Finding, ranges_of
from kernelipm.proof.ranges import POSITIVE, Range

_BEFORE, _AFTER_PROOF, _WITHOUT_PROOF = 16, 20, 74  # points
_DRAWS, _MIN_POINTS = 400, 20
_UNIT = Range(sympy.S.Zero, sympy.S.One, lower_closed=True, upper_closed=True)
STANDS_FOR_MORE = "it stands for more than its formula"
UNDEFINED_INTEGRAND = "an integrand is not known to be defined between its ends"
NO_VALUE_OF_RHO = "ψ is not proved to have a barrier, and at some points no value of ρ was found"


class Judge:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.points = setting, setting.points
        self.search = Search(setting, ROUTES)

    def decide(
        self,
        reading: Reading,
        at: dict[sympy.Symbol, sympy.Expr],
        via: list[sympy.Expr],
        provable: bool = True,
    ) -> Outcome:
        relation, domain = self._within_kernel(reading.relation, reading.domain), reading.domain
        if not self.integrands_are_defined(reading):
            return undecided(UNDEFINED_INTEGRAND)
        domain = self._with_hints(domain, via)
        if at := {x: value for x, value in at.items() if x in domain.ranges}:
            if (point := self.points.through(domain, at)) is None:
                raise InputError("the point of `at` is not in the domain of the claim")
            if witness := sample(self.points, relation, [point]).witness:
                return _refuted(witness)
        if self.setting.cone and reading.directions:
            return self._sampled(
                relation, domain, None, "on a symmetric cone, d_x and d_s do not act by coordinates"
            )
        if not provable:
            return self._sampled(relation, domain, None, STANDS_FOR_MORE)
        if via or not scalar.is_scalar(relation.parts, domain):
            return self._sampled(relation, domain, partial(self._deduced, relation, domain, via))
        # Ranges that depend on each other may leave no point, which sampling shows.
        is_box = not any(bounds.free_symbols for _, bounds in domain.over)
        found = (
            self._by_prover(relation, domain) if is_box and not self._reducible(relation, domain) else None
        )
        if found and found.verdict != "undecided":
            return found
        return self._sampled(relation, domain, partial(self._scalar, relation, domain))

    def _reducible(self, relation: Relation, domain: Domain) -> bool:
        """Whether the routes should come before the scalar prover, which is slow to give up on these."""
        margin, kernel = relation.margin, self.setting.kernel
        several = len(set(domain.ranges) - domain.parameters) > 1
        if relation.sense == "=":
            return several and margin.has(Psi) and vanishes(explicit(margin, kernel))
        return hides_psi(margin) or (margin.has(psi[0]) and (several or bool(kernel and kernel.order)))

    def _by_prover(self, relation: Relation, domain: Domain) -> Outcome | None:
        found = scalar.finding(relation, domain, self.setting.kernel)
        if found.verdict == "proved":
            return Outcome("proved", WHOLE)
        if (witness := found.witness) and witness.certified and _is_whole(found, domain):
            return _refuted(Trial(witness.point, witness.lhs, witness.rhs, certified=True))
        is_gap = found.verdict == "undecided" and found.domain and not domain.integers
        return undecided(found.reason) if is_gap else None

    def _within_kernel(self, relation: Relation, domain: Domain) -> Relation:
        """A derivative's formula may make sense where ψ itself does not."""
        ends = (end for _, bounds in domain.over for end in (bounds.lower, bounds.upper))
        parts = sympy.Tuple(relation.parts, *ends, *(condition.parts for condition in domain.conditions))
        kernel, terms = self.setting.kernel, parts_of(parts, Psi)
        places = [term.args[0] for term in terms] + [V] * domain.vectors
        if kernel is None or not places:
            return relation
        # The audit of convexity covers ψ and three derivatives for all t > 0.
        is_audited, needs = self.setting.holds("convex"), list(relation.requirements)
        for need in () if is_audited else kernel.valued_formula.requirements:
            needs += [Requirement(need.expr.xreplace({t: x}), need.kind) for x in places]
        for term in terms:
            for order in range(3 if is_audited else kernel.order, term.order):
                kinks = corners(kernel.expression(order), t)
                needs += [Requirement(kink.xreplace({t: term.args[0]}), "nonzero") for kink in kinks]
        return replace(relation, requirements=tuple(dict.fromkeys(needs)))

    def _with_hints(self, domain: Domain, via: list[sympy.Expr]) -> Domain:
        """A hint may bring in the kernel's parameters, which the claim itself lacks."""
        hints, kernel = sympy.Tuple(*via), self.setting.kernel
        if hints.has(Limit) or (hints.has(Total, Least) and not domain.vectors):
            raise InputError("via: a hint can hold no limit, and no vector unless the claim does")
        if kernel and hints.has(Opaque):
            return domain.with_ranges(ranges_of(kernel) | domain.ranges)
        return domain

    def integrands_are_defined(self, reading: Reading) -> bool:
        """As far as SymPy has cancelled what they need. The prover sees to what is still in them."""
        bodies = (definition.body for definition in (*reading.own, *reading.notation))
        trees = (reading.link.left, reading.link.right, *bodies)
        if not any(node.calls("integral") for tree in trees for node in tree.walk()):
            return True  # they belong to other links of the chain
        integrals = sympy.Tuple(reading.relation.left, reading.relation.right).atoms(sympy.Integral)
        kept = {need for integral in integrals for need in requirements(integral.function)}
        return all(
            need in kept or (len(limits) == 1 and self._holds_on_path(need, limits[0], reading.domain))
            for need, limits in reading.integrands
        )

    def _holds_on_path(self, need: Requirement, path: tuple[sympy.Expr, ...], domain: Domain) -> bool:
        """For all x > 0 if both ends are positive; or else for x = start + y·(end − start), 0 ≤ y ≤ 1."""
        (x, start, end), y = path, variable("x#")

        def holds(place: sympy.Expr, span: Range, *also: Requirement) -> bool:
            needs = [replace(need, expr=need.expr.xreplace({x: place})), *also]
            within = domain.with_ranges({y: span})
            return self.search.attempt(lambda: self.search.defined(y, within, needs)) is not None

        positive = (Requirement(start, "positive"), Requirement(end, "positive"))
        return holds(y, POSITIVE, *positive) or holds(start + y * (end - start), _UNIT)

    def _deduced(self, relation: Relation, domain: Domain, via: list[sympy.Expr]) -> Outcome | None:
        proving = Proving(self.search, relation, domain, via)
        quick = proving.as_lemma() or proving.by(Means.QUICK)
        return quick or self._descended(relation, domain) or proving.by(Means.THEOREM, Means.THOROUGH)

    def _descended(self, relation: Relation, domain: Domain) -> Outcome | None:
        drawn = descents(self.points, relation, domain) if relation.sense != "=" else ()
        witness = sample(self.points, relation, drawn, witnesses=1).witness
        return _refuted(witness) if witness else None

    def _scalar(self, relation: Relation, domain: Domain) -> Outcome | None:
        """An outright proof is worth more than a cited one, and is likely in one variable."""
        proving = Proving(self.search, relation, domain, [])
        if len(set(domain.ranges) - domain.parameters) > 1 and (cited := proving.as_lemma()):
            return cited
        self.search.tried.add(proving.goal.narrowed())
        if self._reducible(relation, domain):
            found = proving.by(Means.QUICK) or self._descended(relation, domain) or proving.by(Means.THOROUGH)
            return found or self._by_prover(relation, domain) or proving.as_lemma()
        found = self._by_prover(relation, domain) or proving.as_lemma() or self._descended(relation, domain)
        return found or proving.by(Means.THOROUGH)

    def _drawn(self, relation: Relation, domain: Domain) -> Iterator[Point]:
        """The seeded points, and more if the conditions are so narrow that few of them are inside."""
        count = 0
        for point in self.points.of(domain, relation.parts, _DRAWS if domain.over else 1):
            count += 1
            yield point
        if count < _BEFORE + _AFTER_PROOF:
            yield from inner_points(self.points, relation, domain)

    def confirmed(self, relation: Relation, domain: Domain, proof: Outcome) -> Outcome:
        """The proof, once the relation behind it has passed the seeded points."""
        drawn = islice(self._drawn(relation, domain), _BEFORE + _AFTER_PROOF)
        found = sample(self.points, relation, drawn)
        if (point := found.witness.point if found.witness else found.gap) is not None:
            claim = f"{relation.margin} {relation.sense} 0"
            raise Disagreement(f"{claim} has a proof, but fails at {place(point)}")
        return proof

    def _sampled(
        self,
        relation: Relation,
        domain: Domain,
        prove: Callable[[], Outcome | None] | None,
        reason: str = "no proof was found",
    ) -> Outcome:
        drawn = self._drawn(relation, domain)
        first = sample(self.points, relation, before := list(islice(drawn, _BEFORE)))
        if first.witness:
            return _refuted(first.witness)
        # Without a point, the domain may be empty, and a proof would say nothing.
        may_prove = prove is not None and before and first.gap is None
        found = prove() if prove and may_prove else self._descended(relation, domain)
        if found and found.verdict == "proved":
            return self.confirmed(relation, domain, found)
        rest = sample(self.points, relation, islice(drawn, _WITHOUT_PROOF))
        gap, count = rest.gap if first.gap is None else first.gap, first.count + rest.count
        if found and found.verdict == "refuted":
            return found
        if rest.witness:
            return _refuted(rest.witness)
        if found or gap is not None:
            return found or undecided(f"a side is undefined at {place(gap or {})}")
        if first.unknown + rest.unknown and relation.parts.has(Rho) and not self.setting.holds("barrier"):
            return undecided(NO_VALUE_OF_RHO)
        if count < (_MIN_POINTS if domain.over else 1):
            return undecided(f"{count or 'no'} seeded points meet its conditions and could be evaluated")
        what = "vectors with a Newton direction" if domain.vectors else "points"
        return Outcome(
            "sampled", f"{count} seeded random and extreme {what}, in ball arithmetic", reason=reason
        )

    def on_family(self, relation: Relation, family: Family) -> Outcome:
        def trial(values: dict[str, float]) -> Trial:
            point = Point({variable(name): arb(x) for name, x in values.items()})
            if missing := sorted(map(str, relation.parts.free_symbols - set(point.values))):
                raise InputError(f"{missing[0]} gets no value from {family.description}")
            left, right = (float(self.points.balls(side, point)) for side in (relation.left, relation.right))
            return Trial(values, mp.mpf(left), mp.mpf(right), scale=1)

        return on_trials(
            (trial(dict(point)) for point in family.points()), relation.relation, family.description
        )


def _refuted(witness: Trial) -> Outcome:
    return Outcome("refuted", "a certified witness", witness)


def undecided(reason: str) -> Outcome:
    return Outcome("undecided", reason, reason=reason)


def without_proof(outcome: Outcome) -> Outcome:
    """For `proof: none`, where a limit, a count or a lemma has no other check than its derivation."""
    if outcome.verdict != "proved":
        return outcome
    return Outcome("sampled", "the formula as it is typed", reason=STANDS_FOR_MORE)


def _is_whole(found: Finding, domain: Domain) -> bool:
    """Whether the witness has a whole number where one is due."""
    point = found.witness.point if found.witness else {}
    return all(point.get(x.name, "1").lstrip("-").isdigit() for x in domain.integers)
