"""The verdicts of a kernel's certificate, for other proofs to rest on without a second search."""

from functools import cache
from typing import Any

from kernelipm.certificate.writing import Json
from kernelipm.errors import InputError
from kernelipm.verify import (
    HEADER,
    Claim,
    Proved,
    Rejected,
    Verdict,
    cited_statement,
    condition_claims,
    decide,
    establish,
    kernel_of,
)


def certified_conditions(certificate: Json) -> dict[str, Verdict]:
    """The checker decides each again, with no limit on time. For a file of someone else's, `verify` first."""
    if not (HEADER.items() <= certificate.items() and "kernel" in certificate):
        raise InputError(f"a kernel's certificate of version {HEADER['version']} is needed")
    kernel, _ = kernel_of(certificate["kernel"])

    @cache
    def cited(place: int) -> Proved:
        entry = certificate["cited"][place]
        if (index := entry.get("kernel")) in ("own", None):
            about = kernel if index else None
        else:
            about, _ = kernel_of(certificate["kernels"][index])
        return establish(cited_statement(entry, about), resolved(entry["proof"]))

    def resolved(value: Any) -> Any:
        """With each cited statement for its place, which would mean nothing in another file."""
        if isinstance(value, list):
            return list(map(resolved, value))
        if not isinstance(value, dict):
            return value
        step = {key: resolved(each) for key, each in value.items()}
        return step | {"of": cited(step["of"])} if step.get("rule") == "cite" else step

    def verdict(name: str, entry: Json) -> Verdict:
        evidence = resolved(entry)
        claim = Claim(evidence.pop("line"), kernel)
        if claim not in condition_claims(name, kernel, entry["verdict"]):
            raise Rejected(f"the line of {name} is not the condition's")
        return decide(claim, evidence)

    entries = certificate.get("conditions", {}).items()
    try:
        return {name: verdict(name, entry) for name, entry in entries if entry["verdict"] != "unchecked"}
    except Rejected as cause:
        raise InputError(f"the certificate is rejected: {cause}") from cause
