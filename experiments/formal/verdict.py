"""The last step of the target `formal`: prints the outcome, and fails if a proof is missing or wrong."""

import sys
from pathlib import Path

from experiments.store import read_json

if __name__ == "__main__":
    record = read_json(Path(sys.argv[1]))
    states = record["lemmas"] | record["theorems"]
    for name in record["failed"]:
        print(f"{name} is not checked: {states[name]}")
    checked = list(record["lemmas"].values()).count("checked")
    print(
        f"Coq checked {checked} of {len(record['lemmas'])} lemmas. Only cited: {', '.join(record['cited'])}."
    )
    if record["failed"]:
        sys.exit("Coq's messages are in results/logs/coq.log")
