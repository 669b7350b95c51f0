"""The tactic for statements about numbers on ranges.

Read it in this order: sketches, guide, letters, equations, bounds, signed_terms, relations, by_hand,
necessary, tangency, goal, calculus_routes, algebra_routes, routes, prover.
"""

from kernelipm.proof.scalar.equations import zeros as zeros
from kernelipm.proof.scalar.prover import SECONDS as SECONDS
from kernelipm.proof.scalar.prover import prove_on_ranges as prove_on_ranges
from kernelipm.proof.scalar.prover import suspects_of as suspects_of
from kernelipm.proof.scalar.sketches import BOX_RULES as BOX_RULES
from kernelipm.proof.scalar.sketches import Sketch as Sketch
from kernelipm.proof.scalar.sketches import has_boxes as has_boxes
from kernelipm.proof.scalar.sketches import is_by_hand as is_by_hand
