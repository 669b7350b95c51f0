"""Values and points: one evaluator and one sampler. They steer the search, and no verdict rests on them."""

from kernelipm.numeric.bounds import as_ranges as as_ranges
from kernelipm.numeric.evaluator import UNDEFINED as UNDEFINED
from kernelipm.numeric.sample import Coordinate as Coordinate
from kernelipm.numeric.sample import Sample as Sample
from kernelipm.numeric.sampler import Sampler as Sampler

__all__: list[str] = []
