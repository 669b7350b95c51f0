"""The rules. Each takes a statement and a step, and returns statements from which the first one follows.

A rule raises Rejected if a side condition fails. It never looks at the proofs of what it returns.
"""

from collections.abc import Callable

from kernelipm.verify.rules import citing, closing, comparing, logic, ranges, vectors
from kernelipm.verify.statements import Statement, Step

RULES: dict[str, Callable[[Statement, Step], list[Statement]]] = {
    "evident": closing.evident,
    "arb": closing.arb,
    "algebra": closing.algebra,
    "have": logic.have,
    "cases": logic.cases,
    "absurd": logic.absurd,
    "both_ways": logic.both_ways,
    "rewrite": logic.rewrite,
    "formula": logic.formula,
    "integrable": logic.integrable,
    "terms": comparing.terms,
    "chain": comparing.chain,
    "monotone": comparing.monotone,
    "rises": comparing.rises,
    "ranges": ranges.ranges,
    "cut": ranges.cut,
    "shift": ranges.shift,
    "unit": ranges.unit,
    "negate": ranges.negate,
    "invert": ranges.invert,
    "scale": ranges.scale,
    "order": ranges.order,
    "summed": vectors.summed,
    "coordinate": vectors.coordinate,
    "condition": citing.condition,
    "lemma": citing.lemma,
    "cite": citing.cite,
    "instance": citing.instance,
}
