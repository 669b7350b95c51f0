"""What the companion may say about Coq. A record counts only for the present statements and proofs."""

from pathlib import Path
from typing import Any

from experiments.formal.checking import PROOFS
from experiments.store import write_json
from kernelipm.formal import sources_digest


def main(output: Path, record: dict[str, Any] | None) -> None:
    is_current = record is not None and record["sources"] == sources_digest(PROOFS)
    statement = (PROOFS / "HingeStatement.v").read_text(encoding="utf-8")
    write_json(output, {"record": record if is_current else None, "hinge_statement": statement})
