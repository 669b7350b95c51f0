"""Writes the prover's proofs down as certificates, which `kernelipm.certificate.former` checks."""

from kernelipm.certificate.claims import certify_claims
from kernelipm.certificate.files import write_certificate
from kernelipm.certificate.kernels import certify

__all__ = ["certify", "certify_claims", "write_certificate"]
