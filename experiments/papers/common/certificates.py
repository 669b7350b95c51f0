"""A certificate counts once the checker has accepted its file."""

from pathlib import Path
from typing import Any

from kernelipm.certificate import write_certificate
from kernelipm.verify import Report, verify

_SECONDS = 300.0  # the study's own files, on a machine that may be busy


class RejectedCertificate(Exception):
    """The checker does not accept a proof from its file, so it or the writer has a bug."""


def verified(certificate: dict[str, Any], path: Path) -> Report:
    write_certificate(certificate, path)
    report = verify(path, seconds=_SECONDS)
    if not report.valid:
        raise RejectedCertificate(f"{path}: {report.reason}")
    return report
