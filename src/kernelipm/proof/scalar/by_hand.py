"""Proofs that a person can follow: the margin in factors, each a sum of terms with plain signs."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from kernelipm.proof.boxes.bernstein import COEFFICIENTS, Bernstein
from kernelipm.proof.budget import DeadEnd, WorkBudget
from kernelipm.proof.formulas import factors_of, variables_in_order
from kernelipm.proof.quotients import NOUGHT, Poly, factored, generators_of, sole_generator
from kernelipm.proof.scalar.angles import bound_by_angle
from kernelipm.proof.scalar.bounds import as_range, bounding, likely_range, loosened
from kernelipm.proof.scalar.guide import Guide
from kernelipm.proof.scalar.letters import Letters, is_exponential
from kernelipm.proof.scalar.relations import Multiples, Relation, relations_among
from kernelipm.proof.scalar.signed_terms import paired
from kernelipm.proof.scalar.sketches import Sketch, have, in_turn, terms
from kernelipm.verify import (
    ONE,
    PI,
    RING,
    Fact,
    Interval,
    Quotient,
    Rejected,
    Statement,
    Step,
    Term,
    constant,
    fact,
    text_of,
    values,
    variable,
)

_Box = Mapping[int, Interval]

_MAX_TERMS, _MAX_DENSE = 150, 20_000  # of a factor
_MAX_RETRIES = 3
_DEGREE_OF_PI = 3  # each use of a bound on tan brings in one more π


class _Reason(NamedTuple):
    """The sketch shows a factor's sign, once its letters lie in the box and the relations hold."""

    sketch: Sketch | None
    box: _Box
    relations: tuple[Relation, ...] = ()


class ByHand:
    """For an inequality without ψ whose sides are evidently defined. `lemma` gives a short proof, or None.

    `margin` is the statement's, perhaps with ψ. A `thorough` search also tries tighter bounds on the
    letters, and relations between them.
    """

    def __init__(
        self,
        statement: Statement,
        margin: Term,
        guide: Guide,
        budget: WorkBudget,
        lemma: Callable[[Statement, Sketch | None], Step | None],
        thorough: bool,
    ) -> None:
        self._statement, self._domain = statement, statement.domain
        self._main = variables_in_order(statement)[0]
        self._guide, self._budget, self._lemma, self._thorough = guide, budget, lemma, thorough
        self._letters = Letters(margin, self._main, budget, hinges=True)
        self._unproved: set[Fact] = set()
        self._ranges: dict[tuple[int, bool], Interval] = {}

    def sketch(self) -> Sketch:
        """What it leaves open is evident, or an identity. Raises DeadEnd."""
        if self._letters.quotient.num.is_zero() and self._statement.goal.relation == ">=":
            return terms([constant(0)])
        index = sole_generator(self._letters.quotient)
        if index is not None and not is_exponential(self._letters.meanings[index]):
            raise DeadEnd("a letter's own sign needs another argument")
        number, factors = factored(self._letters.quotient)
        is_strict, signed = self._statement.goal.relation == ">", {}
        powers: list[tuple[Term, int]] = []
        for poly, k in factors:
            if k % 2 or k < 0 or is_strict:
                side = self._guide.sign(self._letters.term(poly), self._domain)
                if not side or len(poly) > _MAX_TERMS:
                    raise DeadEnd("a factor changes its sign, or is too long")
                poly, number = poly * side, number * side ** abs(k)
                signed[len(powers)] = poly, is_strict or k < 0
            powers.append((self._letters.term(poly), k))
        if number <= 0:
            raise DeadEnd("the factors have the wrong sign")
        for _ in range(_MAX_RETRIES):
            reasons = {position: self._reason(*factor) for position, factor in signed.items()}
            if (lemmas := self._lemmas(list(reasons.values()))) is not None:
                break
        else:
            raise DeadEnd("the bounds on the letters are not proved")
        parts: list[Sketch | None] = [None] * (len(powers) + 1)
        for position, reason in reasons.items():
            (base, k), (_, strict) = powers[position], signed[position]
            if k == 1:
                parts[position + 1] = reason.sketch
            elif reason.sketch:
                lemmas.append(have(fact(base, ">" if strict else ">="), reason.sketch))
        product = [constant(number), *(base**k for base, k in powers)]
        first = int(number == 1 and bool(powers))
        return in_turn(lemmas, terms(product[first:], parts=parts[first:]))

    def _lemmas(self, reasons: list[_Reason]) -> list[Sketch] | None:
        """The bounds and relations that are not evident, with their proofs. None if one has none."""
        boxes = sorted((item for reason in reasons for item in reason.box.items()), key=lambda item: item[0])
        needed = [Relation(each) for index, x in boxes for each in bounding(self._letters.meanings[index], x)]
        # A power is evidently positive once its base is.
        powers = (x for index, _ in boxes for x in factors_of(self._letters.meanings[index]) if x.op == "^")
        bases = (fact(x.args[0], ">") for x in powers if is_exponential(x))
        needed[:0] = [Relation(each) for each in bases if each not in self._unproved]
        found, domain = [], self._domain
        for new, sketch in [*needed, *(each for reason in reasons for each in reason.relations)]:
            if not (domain.known.is_defined(new.margin) and domain.known.shows(new)):
                statement = Statement(new, domain)
                guess = None if sketch else bound_by_angle(statement, self._guide)
                if not (proof := (guess and self._lemma(statement, guess)) or self._lemma(statement, sketch)):
                    self._unproved.add(new)
                    return None
                found.append(have(new, proof))
                domain = domain.assuming(new)
                self._guide.inherit(domain, self._domain)
        return found

    def _range(self, index: int, tight: bool) -> Interval:
        meaning = self._letters.meanings[index]
        if (index, tight) not in self._ranges:
            self._ranges[index, tight] = likely_range(meaning, self._domain, self._guide, tight)
        likely = self._ranges[index, tight]
        closed = likely._replace(lo_closed=likely.lo is not None, hi_closed=likely.hi is not None)
        wider = (
            x
            for x in (likely, closed, *loosened(likely)[::-1])
            if self._unproved.isdisjoint(bounding(meaning, x))
        )
        return next(wider, Interval())

    def _reason(self, poly: Poly, strict: bool) -> _Reason:
        term = self._letters.term(poly)
        if self._domain.known.is_defined(term) and self._domain.known.shows(
            fact(term, ">" if strict else ">=")
        ):
            return _Reason(None, {})
        precisions = (False, True) if self._thorough else (False,)
        for tight in precisions:
            box = {index: self._range(index, tight) for index in generators_of(poly)}
            if reason := self._on_box(Quotient(poly), strict, box):
                return reason
        # Each function's relations alone make a far smaller linear program than all of them do.
        functions = [
            i for i in self._letters.depending_on(self._main, poly) if self._letters.meanings[i].args
        ]
        choices = (
            [*([i] for i in reversed(functions) if len(functions) > 1), functions] if self._thorough else []
        )
        for chosen in choices or ([[]] if self._letters.zeros else []):
            if reason := self._with_relations(poly, strict, chosen):
                return reason
        raise DeadEnd("the terms of a factor have no plain signs")

    def _on_box(self, f: Quotient, strict: bool, box: _Box) -> _Reason | None:
        """For a polynomial with rational coefficients, and with as few bounds as will do."""
        for way in (self._by_pairs, self._by_coefficients):
            if sketch := way(f, strict, box):
                for index in (index for index in box if self._letters.meanings[index].op != "name"):
                    wider = ({**box, index: x} for x in loosened(box[index]))
                    sketch, box = next(((s, x) for x in wider if (s := way(f, strict, x))), (sketch, box))
                return _Reason(sketch, box)
        return None

    def _by_pairs(self, f: Quotient, strict: bool, box: _Box) -> Sketch | None:
        self._budget.spend(10 + len(f.num) ** 2 // 8)
        if not (products := paired(f, box)):
            return None
        if strict:
            position = next((k for k, x in enumerate(products) if all(_is_positive(g, box) for g in x)), None)
            if position is None:
                return None
            products.insert(0, products.pop(position))
        return terms(
            *([term for g in x if (term := self._letters.sum(g)) is not ONE] or [ONE] for x in products)
        )

    def _by_coefficients(self, f: Quotient, strict: bool, box: _Box) -> Sketch | None:
        """As an instance of a polynomial whose Bernstein coefficients are not negative."""
        form = Bernstein(f.num * f.den, self._budget)
        if form.size > _MAX_DENSE or form.sign(box.__getitem__, strict) != 1:
            return None
        names = {index: self._name(index) for index in generators_of(f)}
        step = {
            "rule": "instance",
            "of": self._letters.sum(f, {i: variable(name) for i, name in names.items()}),
        }
        step["ranges"] = {name: text_of(as_range(box[index])) for index, name in names.items()}
        step["at"] = {name: self._letters.meanings[index] for index, name in names.items()}
        general = {"rule": "algebra", "variables": list(names.values()), "bits": 2, "steps": []}
        return Sketch(step, [general | {"sign": COEFFICIENTS}])

    def _name(self, index: int) -> str:
        meaning = self._letters.meanings[index]
        return meaning.name if meaning.op == "name" else self._domain.fresh(f"y_{index}")

    def _with_relations(self, poly: Poly, strict: bool, functions: list[int]) -> _Reason | None:
        """poly = rest + Σ cⱼ·gⱼ, for relations gⱼ ≥ 0 between the letters. A gⱼ that is 0 is left out."""
        letters = self._letters
        given: list[tuple[Poly, Relation | None]] = [
            (side * f.num, None) for f in letters.zeros for side in (1, -1)
        ]
        likely = (
            relations_among(letters, functions, self._main, self._domain, self._guide)
            if self._thorough
            else ()
        )
        for relation in likely:
            with suppress(Rejected):
                g = letters.read(relation.fact.margin)
                side = self._guide.sign(letters.term(g.den), self._domain)
                if side and relation.fact not in self._unproved and not g.num.is_zero():
                    given.append((g.num * side, relation))
        needed = {index for g, _ in given for index in generators_of(g)}
        box = {index: self._range(index, self._thorough) for index in sorted(needed | {*generators_of(poly)})}
        box = {index: x for index, x in box.items() if x != Interval()}
        given = [(g, relation) for g, relation in given if box.keys() >= {*generators_of(g)}]
        if not box.keys() >= {*generators_of(poly)}:
            return None
        parameters = [
            i for i in box if letters.meanings[i].op == "name" and letters.meanings[i].name != self._main
        ]
        search = Multiples(poly, box, parameters, self._budget)
        for index in (index for index in box if letters.meanings[index] is PI):
            search.allow(index, _DEGREE_OF_PI)
        if not (multiples := search.find([g for g, _ in given])):
            return None
        used = [
            (c, g, relation) for c, (g, relation) in zip(multiples, given, strict=True) if not c.num.is_zero()
        ]
        rest = Quotient(poly) - sum((c * Quotient(g) for c, g, _ in used), NOUGHT)
        boxes = (
            {index: self._range(index, tight) for index in generators_of(rest)}
            for tight in (False, self._thorough)
        )
        if not (reason := next(filter(None, (self._on_box(rest, strict, each) for each in boxes)), None)):
            return None
        products, parts, signs = [[letters.sum(rest)]], [reason.sketch], dict[int, Interval]()
        for c, top, own in used:
            if own:  # g is its margin, times a denominator
                denominator = Quotient(top) * letters.read(own.fact.margin) ** -1
                products.append([letters.term(c * denominator), own.fact.margin])
                signs |= {index: box[index] for index in generators_of(c * denominator)}
        relations = tuple(relation for _, _, relation in used if relation)
        return _Reason(terms(*products, parts=parts), signs | {**reason.box}, relations)


def _is_positive(f: Quotient, box: _Box) -> bool:
    """For a bracket, or a sum without negative terms."""
    summands = [f] if len(f.num) <= 2 else [Quotient(RING.from_dict(dict([x])), f.den) for x in f.num.terms()]
    return any(values(summand, box.__getitem__).has_sign(1) for summand in summands)
