"""Values and points: one evaluator and one sampler. They steer the search, and no verdict rests on them."""

from kernelipm.numeric.bounds import as_ranges as as_ranges
from kernelipm.numeric.bounds import ordered_bounds as ordered_bounds
from kernelipm.numeric.bounds import solved_bound as solved_bound
from kernelipm.numeric.decimals import exact_text as exact_text
from kernelipm.numeric.decimals import exactly as exactly
from kernelipm.numeric.decimals import rough_text as rough_text
from kernelipm.numeric.decimals import rounded as rounded
from kernelipm.numeric.evaluator import UNDEFINED as UNDEFINED
from kernelipm.numeric.placing import has_values as has_values
from kernelipm.numeric.sample import PRECISIONS as PRECISIONS
from kernelipm.numeric.sample import Coordinate as Coordinate
from kernelipm.numeric.sample import Sample as Sample
from kernelipm.numeric.sample import has_integral as has_integral
from kernelipm.numeric.sampler import Sampler as Sampler

__all__: list[str] = []
