"""A certificate, from its bytes to a report."""

import json
import os
from typing import Any

from kernelipm.verify import version1, version2
from kernelipm.verify.checking import DAMAGE, damaged
from kernelipm.verify.limits import Rejected, insist, within
from kernelipm.verify.report import MAX_CLAIMS, Report

HEADER = {"format": "kernelipm certificate", "version": 2}
MAX_BYTES = 4_000_000

_VERSIONS: dict[int, Any] = {1: version1, 2: version2}


def verify(certificate: Any, *, seconds: float = 10.0) -> Report:
    """Checks a file, or its JSON value, within `seconds` of CPU time. A rejected one shows nothing."""
    if isinstance(certificate, str | os.PathLike):
        with open(certificate, "rb") as file:
            certificate = file.read(MAX_BYTES + 1)
    try:
        return within(seconds, lambda: _report(certificate))
    except Rejected as error:
        return Report(False, f"the file: {error}")


def _report(certificate: Any) -> Report:
    reader = None
    try:
        if isinstance(certificate, bytes):
            insist(len(certificate) <= MAX_BYTES, f"it has over {MAX_BYTES:,} bytes")
            certificate = json.loads(certificate, object_pairs_hook=_unique)
        is_ours = certificate.get("format") == HEADER["format"] and certificate.get("version") in _VERSIONS
        insist(is_ours, "it is not a kernelipm certificate of version 1 or 2")
        version = _VERSIONS[certificate["version"]]
        insist(certificate.keys() <= {*HEADER, *version.KEYS}, "a key is unknown")
        insist(len(certificate.get("claims", [])) <= MAX_CLAIMS, f"it has over {MAX_CLAIMS:,} claims")
        reader = version.Reader(certificate)
        report = reader.report()
        report.finish()
        return report
    except (Rejected, *DAMAGE) as error:
        cause = error if isinstance(error, Rejected) else damaged(error)
        return Report(False, f"{reader.place if reader else 'the file'}: {cause}")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    insist(len(found) == len(pairs), "a key occurs twice")
    return found
