"""The certificate of a kernel: its conditions, and its theorem."""

import os

from kernelipm.certificate.theorem import theorem_entry
from kernelipm.certificate.writing import Certificate, Json, kernel_record, unchecked
from kernelipm.formula import plain
from kernelipm.kernel import Kernel, load_kernel
from kernelipm.proof import Audit, Finding, checker_kernel
from kernelipm.proof import audit as run_audit
from kernelipm.theory import Theorem


def certify(
    kernel: str | os.PathLike[str] | Kernel,
    audit: Audit | None = None,
    theorem: Theorem | None = None,
    *,
    work: float = 2.0,
) -> Json:
    """The certificate of the kernel's audit, and of a theorem from `bound`, as a JSON value."""
    kernel = load_kernel(kernel)
    if audit is None or not _has_own_proofs(audit, kernel):
        audit = run_audit(kernel, work=work)
    certificate = Certificate(checker_kernel(kernel))
    conditions = {name: _entry(finding, audit, certificate) for name, finding in audit.conditions.items()}
    stated = {"theorem": theorem_entry(theorem, kernel, certificate)} if theorem else {}
    return certificate.as_json(_labelled(kernel), conditions=conditions, **stated)


def _has_own_proofs(audit: Audit, kernel: Kernel) -> bool:
    """An audit that was stored has none, and one at the defaults has some for the whole ranges."""
    decided = [each.checked for each in audit.conditions.values() if each.verdict in ("proved", "refuted")]
    is_own = (checked and checked.claim.kernel is checker_kernel(kernel) for checked in decided)
    return audit.kind == "restricted_domain" or all(is_own)


def _entry(finding: Finding, audit: Audit, certificate: Certificate) -> Json:
    if audit.kind == "restricted_domain":
        return unchecked("the checker knows only kernels that are defined for all t > 0")
    if finding.checked is None:
        return unchecked(f"it is {finding.verdict}")
    return {
        "verdict": finding.verdict,
        "line": finding.checked.claim.line,
        **certificate.evidence(finding.checked),
    }


def _labelled(kernel: Kernel) -> Json:
    """With its name, and the defaults of its free parameters."""
    record = kernel_record(checker_kernel(kernel))
    for name, entry in record["parameters"].items():
        entry["default"] = plain(kernel.parameters[name].default)
    return {"name": kernel.label, **record}
