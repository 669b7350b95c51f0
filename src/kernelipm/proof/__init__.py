"""Claims about kernels: proved on whole ranges, refuted with a witness, or only sampled."""

from kernelipm.proof.bounds import Bound, iteration_bound
from kernelipm.proof.conditions import CONDITIONS
from kernelipm.proof.eligibility import Audit, audit
from kernelipm.proof.finding import Disagreement, Finding, Witness
from kernelipm.proof.orders import settle_limits as settle_limits
from kernelipm.proof.orders import settle_order as settle_order
from kernelipm.proof.orders import simplest_order as simplest_order
from kernelipm.proof.ranges import ranges_of
from kernelipm.proof.sharp import Limit, SharpRange, sharp_range
from kernelipm.proof.verdict import check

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
