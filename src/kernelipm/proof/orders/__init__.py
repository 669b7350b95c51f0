"""Orders and limits.

An order is proved in the checker's rules: monomials, estimates, far, bounding, comparing, proving, settling.
A limit, and an order that those rules do not reach, is settled by leading terms and trusted: leading, limits.
"""

from kernelipm.proof.orders.limits import settle_limits as settle_limits
from kernelipm.proof.orders.proving import holds_far_out as holds_far_out
from kernelipm.proof.orders.proving import proved_order as proved_order
from kernelipm.proof.orders.proving import simplest_order as simplest_order
from kernelipm.proof.orders.settling import settle_order as settle_order
