"""The checker of certificates. It searches nothing, and imports only the standard library and python-flint.

Read it in this order: limits, expressions, polynomials, algebra, statements, kernels, report.
"""

from kernelipm.certificate.former.report import Report, verify

__all__ = ["Report", "verify"]
