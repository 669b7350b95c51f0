"""The second opinion on the general lemmas: each line is sampled, and a violation fails the workflow.

The lemmas on symmetric cones have no lines. Each has a function in trials.py.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from experiments.complexity.instances import GENERAL, instances, kernel
from experiments.complexity.trials import TRIALS
from experiments.store import write_json
from kernelipm.proof import Disagreement
from kernelipm.theory import HYPOTHESES, LEMMAS, Lemma, LemmaCase, holds, sample_line

Sampled = dict[str, Any]

_TOLERANCE = 1e-7
_LEAST_POINTS = 8


def _suited(candidates: Iterable[LemmaCase], needs: Iterable[str]) -> LemmaCase:
    for instance in candidates:
        if all(holds(name, instance.kernel) for name in needs):
            return instance
    raise Disagreement(f"no kernel is proved to meet {', '.join(needs)}")


def _of_line(lemma: Lemma, position: int, seed: int) -> Sampled:
    part = lemma.parts[position]
    if own := instances().get(lemma.name):
        candidates = [own[position % len(own)]]
    elif part.constants or part.functions:
        raise Disagreement("it needs an instance in instances.py")
    else:
        turn = (list(LEMMAS).index(lemma.name) + position + seed) % len(GENERAL)
        candidates = [LemmaCase(kernel(name)) for name in GENERAL[turn:] + GENERAL[:turn]]
    instance = _suited(candidates, part.needs)
    points = sample_line(part, instance, seed)
    with_kappa = sum(point.get("kappa", 0) > 0 for point in points)
    if (with_kappa if "kappa" in part.line else len(points)) < _LEAST_POINTS:
        raise Disagreement(f"too few points tried {part.line}")
    return {"kernel": instance.kernel.reading, "points": len(points), "points_with_kappa": with_kappa}


def _by_trials(lemma: Lemma, name: str, seed: int) -> Sampled:
    own = _suited([LemmaCase(kernel(name))], lemma.needs).kernel
    trials = list(TRIALS[lemma.name](own, np.random.default_rng(seed)))
    for smaller, larger in trials:
        if not smaller <= larger + _TOLERANCE * max(abs(smaller), abs(larger), 1):
            raise Disagreement(f"{smaller} > {larger} for {own.reading}")
    return {"kernel": own.reading, "points": len(trials)}


def samples(lemma: Lemma, seed: int) -> list[Sampled]:
    """For each line, the kernel on which it was sampled, and at how many points."""
    try:
        if not lemma.parts:
            return [_by_trials(lemma, name, seed) for name in GENERAL]
        return [_of_line(lemma, position, seed) for position in range(len(lemma.parts))]
    except Disagreement as failure:
        raise Disagreement(f"lemma {lemma.name}: {failure}") from failure


def _described(lemma: Lemma) -> dict[str, object]:
    fields = ("name", "title", "needs", "conclusions", "statement", "source", "proof")
    hypotheses = [HYPOTHESES[name].latex for name in lemma.needs]
    return {key: getattr(lemma, key) for key in fields} | {"hypotheses": hypotheses}


def main(output: Path, *, seed: int) -> None:
    general = []
    for lemma in (lemma for lemma in LEMMAS.values() if not lemma.elementary):
        found = samples(lemma, seed)
        kernels = list(dict.fromkeys(each["kernel"] for each in found))
        general.append(_described(lemma) | {"sampled_on": kernels, "samples": found})
    elementary = [_described(lemma) for lemma in LEMMAS.values() if lemma.elementary]
    write_json(output, {"lemmas": general, "elementary": elementary})
