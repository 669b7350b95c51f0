"""A second opinion on a lemma: one line of the table, as it is written, at seeded points."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from kernelipm.kernel import Kernel
from kernelipm.numeric import Sample, Sampler, exactly
from kernelipm.proof import Disagreement, checker_kernel
from kernelipm.verify import (
    COUNTS,
    Conclusion,
    Domain,
    Fact,
    Range,
    Term,
    derivative,
    is_about_vectors,
    parse_line,
    substitute,
    text_of,
    variable,
    variables_of,
)

_POINTS, _POINTS_OF_HYPOTHESIS = 48, 16


@dataclass(frozen=True)
class LemmaCase:
    """A kernel without free parameters, and what else meets the hypotheses of a line.

    `formulas` are those of its constants, and of its functions in x. `given` are further conditions.
    A count has no value at a point, so it needs `runs`: values of the variables, with the `count` there.
    """

    kernel: Kernel
    formulas: Mapping[str, str] = field(default_factory=dict)
    given: str = ""
    runs: Iterable[Mapping[str, float]] = ()


def sample_line(part: Conclusion, instance: LemmaCase, seed: int = 0) -> list[dict[str, float]]:
    """The values of the variables where the line was seen to hold. Its `needs` are left to the caller.

    Raises Disagreement where the line is false or undefined, or one of its hypotheses is.
    """
    sampler = Sampler(seed)
    for hypothesis in part.hypotheses:
        goals, domain = _read(hypothesis, part, instance)
        if not _holding(goals, sampler.points(domain, _POINTS_OF_HYPOTHESIS), f"the hypothesis {hypothesis}"):
            raise Disagreement(f"no point meets the conditions of the hypothesis {hypothesis}")
    goals, domain = _read(part.line, part, instance)
    if any(goal.right.op in COUNTS for goal in goals):  # count <= B is kept as B >= count
        goals = [goal._replace(right=variable("count")) for goal in goals]
        runs = (Sample({name: exactly(x) for name, x in run.items()}) for run in instance.runs)
        samples = [run for run in runs if all(map(run.holds, domain.facts))]
    else:
        samples = sampler.points(domain, _POINTS)
    return list(map(_values, _holding(goals, samples, part.line)))


def _read(text: str, part: Conclusion, instance: LemmaCase) -> tuple[list[Fact], Domain]:
    line = parse_line(text)
    given = parse_line(instance.given or "0 = 0")
    formulas = {name: parse_line(f"{formula} = 0") for name, formula in instance.formulas.items()}
    names = [*variables_of(given), *variables_of(line)]
    for name, formula in formulas.items():
        names += [x for x in variables_of(formula) if x != "x" or name not in part.functions]
    has_vectors = any(map(is_about_vectors, (line, given, *formulas.values())))
    ranges = {name: Range() for name in names if name not in formulas}
    domain = Domain(ranges, (), checker_kernel(instance.kernel), has_vectors)

    scope, in_x = domain.scope, domain.on("x", Range())
    values = {name: domain.term(instance.formulas[name]) for name in formulas if name not in part.functions}
    functions = {name: partial(_applied, in_x.term(instance.formulas[name])) for name in part.functions}
    scope = replace(scope, names={**scope.names, **values}, functions=functions)
    conditions = map(scope.fact, (*given.claims, *line.conditions))
    return list(map(scope.fact, line.claims)), domain.assuming(*conditions)


def _applied(body: Term, primes: int, x: Term) -> Term:
    for _ in range(primes):
        body = derivative(body, "x")
    return substitute(body, {"x": x})


def _holding(goals: Sequence[Fact], samples: Iterable[Sample], what: str) -> list[Sample]:
    """Those at which the balls tell."""
    found = []
    for sample in samples:
        verdicts = [sample.holds_throughout(goal) for goal in goals]
        if False in verdicts:
            v = f", v = {[text_of(each.v) for each in sample.coordinates]}" if sample.coordinates else ""
            raise Disagreement(f"{what} fails at {_values(sample)}{v}")
        if all(verdicts):
            found.append(sample)
    return found


def _values(sample: Sample) -> dict[str, float]:
    return {name: float(sample.value(variable(name))) for name in sample.values}
