"""Runs Coq. The record is written whatever Coq says, so that it shows what failed."""

from pathlib import Path

from experiments.store import write_json
from kernelipm.formal import generated_files, recheck
from kernelipm.store import write_text

PROOFS = Path("formal")


def main(record: Path, *generated: Path) -> None:
    write_json(record, recheck(PROOFS))
    for path in generated:
        write_text(path, generated_files()[path.stem])
