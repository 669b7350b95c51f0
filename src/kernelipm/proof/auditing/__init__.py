"""The audit of a kernel. Read it in this order: conditions, barrier, kinds, eligibility, sharp."""
