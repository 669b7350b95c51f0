"""Which clauses of a line are claimed, and under which conditions. A line with two readings is refused."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from kernelipm.claims.coordinates import VECTORS, has_vectors, variables
from kernelipm.claims.notation import MEASURES
from kernelipm.claims.scope import COUNTS, DEFAULT_RANGES, Context
from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, NUMBER_SETS, Clause, plain

Clauses = list[Clause]
Part = tuple[Clauses, Clauses]  # what is claimed, and its conditions

CONDITIONAL = ("for", "if", "where")
_LISTING = (",", ";", "and")
_NEVER_RANGED = (*CONSTANTS, *COUNTS, *NUMBER_SETS.values(), "K", "d_x", "d_s")
_OF_V = {*VECTORS, *MEASURES, "n"}


def parts(scope: Context, clauses: Sequence[Clause]) -> list[Part]:
    """`A for x > 0 and B for y > 0` has two parts, and so has `A iff B`."""
    return _Sentence(scope).parts(list(clauses))


def _claim_or_condition(clause: Clause) -> InputError:
    text = plain(clause.links) if clause.relations else plain(clause.sides[0])
    return clause.sides[0].error(
        f"ambiguous: `{text}` may be a claim or a condition; write `A, B for C` if B is claimed, "
        "and `A for B, C` if it is a condition, or give each claim a line of its own"
    )


class _Sentence:
    def __init__(self, scope: Context) -> None:
        self._scope = scope

    def parts(self, clauses: Clauses) -> list[Part]:
        start = self._end_of_premises(clauses)
        premises, body = clauses[:start], clauses[start:]
        found = list(self._split(body, premises))
        # What `where` defines at the end holds for the whole line.
        words = [clause.word for clause in found[-1][1]]
        shared = found[-1][1][words.index("where") :] if "where" in words else []
        found[:-1] = [(claimed, conditions + shared) for claimed, conditions in found[:-1]]
        if premises:
            premises[0] = replace(premises[0], word=premises[0].word or "if")
        return [part for claimed, given in found for part in self._directions(claimed, premises + given)]

    def _end_of_premises(self, clauses: Clauses) -> int:
        """Where the claim starts in `If A, then B`, `A => B` and `For all t > 0, B`."""
        lead, words = clauses[0].word, [clause.word for clause in clauses]
        if lead not in ("", *CONDITIONAL):
            raise clauses[0].sides[0].error("a claim cannot start with this word; write what it follows from")
        if words.count("then") > 1:
            second = clauses[len(words) - 1 - words[::-1].index("then")]
            raise second.sides[0].error("ambiguous chain of implications; give each a line of its own")
        if arrows := [k for k, word in enumerate(words) if word in ("then", "have")]:
            for clause in clauses[1 : arrows[-1]]:
                quantifies = clause.word == "for" and lead != "for" and not _is_over_indices(clause)
                if quantifies or clause.word == "iff":
                    raise clause.sides[0].error(
                        "ambiguous premise: this may belong to the premise alone, or to the whole line; "
                        "for the whole line, put it first"
                    )
            return arrows[-1]
        if not lead:
            return 0
        commas = [k for k, word in enumerate(words) if word in (",", ";")]
        if not commas:
            raise clauses[-1].sides[0].error("the claim is missing; write `for t > 0, A` or `if A, then B`")
        starts = [k for k in commas if not self._is_range(clauses[k])] or commas[-1:]
        if len(starts) > 1:
            raise _claim_or_condition(clauses[starts[0]])
        return starts[0]

    def _split(self, body: Clauses, premises: Clauses) -> Iterator[Part]:
        first = next((k for k in range(1, len(body)) if body[k].word in CONDITIONAL), len(body))
        end = first + self._end_of_conditions(body[first:])
        claimed, conditions = body[:first], body[first:end]
        if conditions and conditions[0].after_and:
            raise _claim_or_condition(conditions[-1])
        asides = self._asides(claimed, premises + conditions)
        if asides:
            claimed = claimed[: -len(asides)]
            asides[0] = replace(asides[0], word="where")
        yield claimed, asides + conditions
        if body[end:]:
            yield from self._split(body[end:], premises)

    def _end_of_conditions(self, tail: Clauses) -> int:
        """Where a second claim starts, as B does in `A for t > 0 and B for t > 1`."""
        keyword = tail[0].word if tail else ""
        others = [k for k in range(1, len(tail)) if tail[k].word in _LISTING and not self._is_range(tail[k])]
        again = next((k for k in range(1, len(tail)) if tail[k].word in ("for", "if")), None)
        if again is not None and tail[again].after_and:
            if others:
                raise _claim_or_condition(tail[others[-1]])
        elif again is not None and keyword != "where" and not _is_over_indices(tail[again]):
            before = [k for k in others if k < again]
            repeated = tail[again].word == keyword
            if repeated and len(before) == 1:
                return before[0]
            if repeated and again > 1:
                raise _claim_or_condition(tail[before[0] if before else again - 1])
            if before and self._is_range(tail[0]):
                raise _claim_or_condition(tail[before[0]])
        for k in others:
            after_ranges = all(map(self._is_range, tail[:k]))
            joined = tail[k].word == ";" or (tail[k].word == "and" and keyword == "for" and after_ranges)
            if joined and not self._bounds_a_measure(tail[k]):
                raise _claim_or_condition(tail[k])
        return len(tail)

    def _asides(self, claimed: Clauses, conditions: Clauses) -> Clauses:
        """Papers write `…, t > 0` and `…, h(t) = …` with no word between."""
        ranged = set().union(*map(self._ranged, conditions))
        named = set().union(*(self._names(clause) for clause in conditions))
        explicit = any(clause.word in ("for", "if") for clause in conditions) or any(
            clause.word in ("then", "have") for clause in claimed
        )

        def is_aside(clause: Clause) -> bool:
            return bool(self._ranged(clause) - ranged) or self._defines(clause, named)

        first = len(claimed)
        while first > 1 and claimed[first - 1].word in _LISTING and is_aside(claimed[first - 1]):
            first -= 1
        for clause in claimed[1:first]:
            like_a_condition = is_aside(clause) or (not explicit and self._bounds_a_measure(clause))
            if clause.word in _LISTING and like_a_condition and not any(x.word == "iff" for x in claimed):
                raise _claim_or_condition(clause)
        if first > 1 and claimed[1].word in (",", ";") and self._ranged(claimed[0]) - named:
            ends = (x for x in claimed[0].sides if x.kind != "name")
            if all(
                variables(end) <= set(CONSTANTS) and end.kind != "call" for end in ends
            ):  # t > 1, ψ′(t) > 0
                raise _claim_or_condition(claimed[0])
        asides = claimed[first:]
        if asides and asides[0].word == "and" and any(x.word == "iff" for x in claimed):
            return []
        if asides and (
            asides[0].word == "and" or self._ranged(asides[0]) & named - {*self._scope.parameters}
        ):
            raise _claim_or_condition(asides[0])
        if asides and any(x.word == "iff" for x in claimed):
            raise _claim_or_condition(asides[0])
        return asides

    def _directions(self, claimed: Clauses, conditions: Clauses) -> list[Part]:
        signs = [k for k, clause in enumerate(claimed) if clause.word == "iff"]
        if not signs:
            return [(claimed, conditions)]
        if len(signs) > 1:
            raise claimed[signs[1]].sides[0].error("give each equivalence a line of its own")
        for clause in claimed[1:]:
            if clause.word in (",", ";"):
                raise _claim_or_condition(clause)
        left, right = claimed[: signs[0]], claimed[signs[0] :]
        return [
            (conclusion, [replace(premise[0], word="if"), *premise[1:], *conditions])
            for premise, conclusion in ((left, right), (right, left))
        ]

    def _names(self, clause: Clause) -> set[str]:
        return set().union(*(variables(self._scope.written_out(side)) for side in clause.sides))

    def _is_range(self, clause: Clause) -> bool:
        return not clause.relations or bool(self._ranged(clause)) or self._defines(clause, set())

    def _defines(self, clause: Clause, named: set[str]) -> bool:
        """Whether it gives a meaning to a name that has none."""
        definition = clause.links[0].definition if len(clause.links) == 1 else None
        if (
            definition is None
            or self._scope.knows(definition.key)
            or definition.name in (*_NEVER_RANGED, *named)
        ):
            return False
        return definition.name not in variables(self._scope.written_out(definition.body))

    def _ranged(self, clause: Clause) -> set[str]:
        """The variables for which it could be a range: t in `t > 1`, but not in `psi(t) >= t`."""
        if "=" in clause.relations or any(x.startswith("is ") for x in clause.relations):
            return set()
        found = set()
        for k, side in enumerate(clause.sides):
            if side.kind != "name" or side.text in _NEVER_RANGED or self._scope.knows((side.text, False)):
                continue
            ends = [self._scope.written_out(x) for x in clause.sides if x is not side]
            names = set().union(*map(variables, ends))
            of_kernel = any(x.calls("psi", "rho", "varrho") for end in ends for x in end.walk())
            # A variable that has a range anyway is more likely the bound in a claim on ψ or on v.
            is_last = k == len(ends)
            is_bound = side.text in self._scope.parameters or (side.text in DEFAULT_RANGES and is_last)
            if side.text in names or (side.text in _OF_V and names & _OF_V) or (is_bound and of_kernel):
                continue
            found.add(side.text)
        return found

    def _bounds_a_measure(self, clause: Clause) -> bool:
        """Such as Ψ(v) ≥ 1, which papers mostly suppose and sometimes claim. Ψ(v) ≥ 0 is only claimed."""
        if len(clause.relations) != 1 or clause.relations[0] not in ("<", "<=", ">", ">="):
            return False
        for measure, bound in (clause.sides, clause.sides[::-1]):
            is_named = measure.kind == "name" or measure.calls(*MEASURES)
            is_trivial = bound.text == "0" and clause.relations[0].endswith("=")
            constant = variables(self._scope.written_out(bound)) <= set(CONSTANTS)
            if is_named and constant and not is_trivial and has_vectors(self._scope.written_out(measure)):
                return measure.text not in VECTORS
        return False


def _is_over_indices(clause: Clause) -> bool:
    """Such as `for all i` and `for i = 1, …, n`."""
    return [side.text for side in clause.sides] in (["i"], ["1", "i", "n"])
