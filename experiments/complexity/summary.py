"""Every kernel's theorem in one table, and the best value of each parameter that pays to grow with n."""

import re
from pathlib import Path
from typing import Any

from experiments.store import RESULTS, read_json, write_csv
from kernelipm.formula import latex_name


def _row(name: str, record: dict[str, Any], eligibility: str) -> dict[str, object]:
    theorem, typeset = record["theorem"], record["theorem"]["latex"]
    best, best_latex = (x["best"] or {"parameters": {}, "large": None} for x in (theorem, typeset))
    ratios = [
        ours / numerical
        for curve in (record["large"], record["small"])
        if curve and curve["proved"]
        for ours, numerical in zip(curve["proved"], curve["iterations"], strict=True)
    ]
    return {
        "kernel": name,
        "eligibility": eligibility,
        **{key: theorem[key] for key in ("verdict", "large", "small", "inner", "reason")},
        "best_at": ", ".join(f"{key} = {value}" for key, value in best["parameters"].items()),
        "best": best["large"],
        **{f"{key}_latex": typeset[key] for key in ("large", "small")},
        "best_at_latex": r",\ ".join(
            f"{latex_name(key)} = {value}" for key, value in best_latex["parameters"].items()
        ),
        "best_latex": best_latex["large"],
        "best_grows": "yes" if any(re.search(r"\bn\b", x) for x in best["parameters"].values()) else "no",
        "wide": theorem["wide"],
        "fixed": ", ".join(theorem["fixed"]),
        "requires": ", ".join(theorem["requires"]),
        "requires_latex": r",\ ".join(typeset["parts"]["requires"]) if typeset["parts"] else "",
        "least_ratio": round(min(ratios), 2) if ratios else None,
        "largest_ratio": round(max(ratios), 2) if ratios else None,
    }


def main(theorems: Path, best_parameters: Path, *, kernels: list[str]) -> None:
    records = {name: read_json(RESULTS / "bounds" / f"{name}.json") for name in kernels}
    audits = {name: read_json(RESULTS / "audit" / f"{name}.json")["eligibility"] for name in kernels}
    write_csv(theorems, (_row(name, record, audits[name]) for name, record in records.items()))
    write_csv(
        best_parameters, ({"kernel": name, **row} for name in kernels for row in records[name]["tuned"])
    )
