"""A certificate is written by the job that found its proofs, and then verified from its file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from kernelipm.certificate import certify_claims, write_certificate
from kernelipm.verify import Report, verify

if TYPE_CHECKING:
    from kernelipm.claims import Report as Checked

_SECONDS = 300.0  # the study's own files, on a machine that may be busy
_CLAIMS_WORK = 0.07  # enough to write down the proofs at hand, and to search little else


class RejectedCertificate(Exception):
    """The checker does not accept a proof, so it or the prover has a bug."""


def verified(certificate: dict[str, Any], path: Path) -> Report:
    write_certificate(certificate, path)
    report = verify(path, seconds=_SECONDS)
    if not report.valid:
        raise RejectedCertificate(f"{path}: {report.reason}")
    return report


def with_certificate(report: "Checked", path: Path) -> list[dict[str, Any]]:
    """The report's entries, in which `certificate` says whether the checker has confirmed the verdict."""
    checked = verified(certify_claims(report, work=_CLAIMS_WORK), path).claims
    return [
        entry | {"certificate": entry["verdict"] == found["verdict"]}
        for entry, found in zip(report.claims, checked, strict=True)
    ]
