"""Job: one row for each kernel, with the verdicts that the checker has confirmed, and the others."""

from pathlib import Path

from experiments.store import RESULTS, read_json, write_csv


def _row(name: str) -> dict[str, object]:
    audit, bounds, checked = (
        read_json(RESULTS / part / f"{name}.json") for part in ("audit", "bounds", "verified")
    )
    decided = {
        key: x["verdict"] for key, x in audit["conditions"].items() if x["verdict"] in ("proved", "refuted")
    }
    lacking = [key for key, verdict in decided.items() if checked["conditions"][key]["verdict"] != verdict]
    orders = checked["theorem"].get("updates", []) if checked["theorem"] else []
    trusted_orders = [order for order in orders if order["trusted"]]
    return {
        "kernel": name,
        "conditions_decided": len(decided),
        "conditions_certified": len(decided) - len(lacking),
        "without_certificate": " ".join(lacking),
        "eligibility": audit["eligibility"],
        "eligibility_certified": "yes" if checked["eligible"] is not None else "no",
        "theorem": bounds["theorem"]["verdict"],
        "theorem_certified": "yes" if checked["theorem"] else "no",
        "on_trust": " ".join(key for key, x in checked["conditions"].items() if x.get("trusted")),
        "orders_certified": len(orders) - len(trusted_orders),
        "orders_on_trust": len(trusted_orders),
        "bytes": (RESULTS / "certificates" / f"{name}.json").stat().st_size,
    }


def main(output: Path, *, kernels: list[str]) -> None:
    write_csv(output, map(_row, kernels))
