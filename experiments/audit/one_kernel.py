"""One kernel's audit, theorem, readable proof and certificate, in one job so that nothing is proved twice."""

from pathlib import Path

from experiments.audit.margins import margins
from experiments.complexity.curves import bound_record
from experiments.papers.common.certificates import verified
from experiments.store import write_json
from kernelipm.certificate import certify
from kernelipm.kernel import load_kernel
from kernelipm.proof import audit
from kernelipm.report import readable_proof
from kernelipm.store import write_text
from kernelipm.theory import bound


def main(
    conditions: Path, bounds: Path, proof: Path, certificate: Path, report: Path, *, kernel: str, work: float
) -> None:
    loaded = load_kernel(kernel)
    result = audit(loaded, work=work, seconds=60 * (1 + work))
    theorem = bound(loaded, work=work, audit=result)
    write_text(proof, readable_proof(loaded, result, theorem))  # first, as `certify` adds to the record
    write_json(report, verified(certify(loaded, result, theorem, work=work), certificate).as_json())
    write_json(conditions, result.as_json() | {"margins": margins(loaded)})
    write_json(bounds, {"kernel": kernel, **bound_record(loaded, result, work)})
