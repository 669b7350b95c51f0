"""Writes checked verdicts down as certificates, which `kernelipm.verify` checks again."""

from kernelipm.certificate.claims import certify_claims
from kernelipm.certificate.files import write_certificate
from kernelipm.certificate.kernels import certify

__all__ = ["certify", "certify_claims", "write_certificate"]
