"""Writes checked verdicts down as certificates, which `kernelipm.verify` checks again."""

from kernelipm.certificate.claims import certify_claims
from kernelipm.certificate.files import write_certificate
from kernelipm.certificate.kernels import certify
from kernelipm.certificate.reading import certified_conditions

__all__ = ["certified_conditions", "certify", "certify_claims", "write_certificate"]
