"""Claims about kernels: proved on whole ranges, refuted with a witness, or only sampled."""

from kernelipm.proof.auditing.conditions import CONDITIONS
from kernelipm.proof.auditing.eligibility import Audit, audit
from kernelipm.proof.auditing.sharp import Limit, SharpRange, sharp_range
from kernelipm.proof.bounds import Bound, iteration_bound
from kernelipm.proof.checking import check
from kernelipm.proof.deciding import Decision as Decision
from kernelipm.proof.deciding import settle as settle
from kernelipm.proof.deduction import FAILURES as FAILURES
from kernelipm.proof.deduction import NoProof as NoProof
from kernelipm.proof.deduction import Prover as Prover
from kernelipm.proof.deduction import Script as Script
from kernelipm.proof.deduction import Search as Search
from kernelipm.proof.deduction import by_evidence as by_evidence
from kernelipm.proof.deduction import meets as meets
from kernelipm.proof.finding import Disagreement, Finding, Witness
from kernelipm.proof.finding import Verdict as Verdict
from kernelipm.proof.kernel_facts import condition_proof as condition_proof
from kernelipm.proof.kernel_facts import proved_condition as proved_condition
from kernelipm.proof.orders import holds_far_out as holds_far_out
from kernelipm.proof.orders import proved_order as proved_order
from kernelipm.proof.orders import settle_limits as settle_limits
from kernelipm.proof.orders import settle_order as settle_order
from kernelipm.proof.orders import simplest_order as simplest_order
from kernelipm.proof.ranges import Ranges as Ranges
from kernelipm.proof.ranges import SymbolicRange as SymbolicRange
from kernelipm.proof.ranges import ranges_of
from kernelipm.proof.scalar import BOX_RULES as BOX_RULES
from kernelipm.proof.scalar import is_by_hand as is_by_hand
from kernelipm.proof.scalar import prove_on_ranges as prove_on_ranges
from kernelipm.proof.step import settle_step as settle_step
from kernelipm.proof.steps import by_terms as by_terms
from kernelipm.proof.steps import given as given
from kernelipm.proof.symbolic import Untranslatable as Untranslatable
from kernelipm.proof.symbolic import as_sympy as as_sympy
from kernelipm.proof.symbolic import term_of as term_of
from kernelipm.proof.typed import checker_kernel as checker_kernel
from kernelipm.proof.typed import checker_step as checker_step
from kernelipm.proof.typed import checker_text as checker_text
from kernelipm.proof.typed import without_rank as without_rank

__all__ = [
    "CONDITIONS",
    "Audit",
    "Bound",
    "Disagreement",
    "Finding",
    "Limit",
    "SharpRange",
    "Witness",
    "audit",
    "check",
    "iteration_bound",
    "ranges_of",
    "sharp_range",
]
