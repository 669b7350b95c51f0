"""Job: a claims file that the user added to the study. It may be refuted or partly unreadable."""

from pathlib import Path

from experiments.papers.common.certificates import verified
from experiments.store import write_json
from kernelipm.certificate import certify_claims
from kernelipm.claims import check_claims


def main(output: Path, certificate: Path, name: str, file: str, seed: int) -> None:
    report = check_claims(Path(file), seed=seed)
    verified(certify_claims(report), certificate)
    entries = [entry | {"paper": name, "added": True} for entry in report.claims]
    about = {"file": file, "title": report.title, "kernels": [kernel.reading for kernel in report.kernels]}
    faults = {"errors": report.errors, "mismatches": report.mismatches}
    write_json(output, {"entries": entries, **about, **faults})
