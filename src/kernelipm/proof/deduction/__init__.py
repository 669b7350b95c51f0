"""Proofs of statements with hypotheses, ρ, ϱ, vectors or counts, by reduction to numbers on ranges."""

from kernelipm.proof.deduction.comparing import congruent as congruent
from kernelipm.proof.deduction.defining import meets as meets
from kernelipm.proof.deduction.defining import with_defined as with_defined
from kernelipm.proof.deduction.defining import with_kernel as with_kernel
from kernelipm.proof.deduction.generalising import General as General
from kernelipm.proof.deduction.prover import Prover as Prover
from kernelipm.proof.deduction.search import FAILURES as FAILURES
from kernelipm.proof.deduction.search import QUICK as QUICK
from kernelipm.proof.deduction.search import THOROUGH as THOROUGH
from kernelipm.proof.deduction.search import NoProof as NoProof
from kernelipm.proof.deduction.search import Script as Script
from kernelipm.proof.deduction.search import Search as Search
from kernelipm.proof.deduction.search import by_evidence as by_evidence
