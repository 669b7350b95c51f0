"""Whole processes: `kernelipm solve` on a small problem, beside a CVXPY script for a small LP."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from experiments.benchmark.isolation import Row, cpu_seconds
from experiments.benchmark.summary import markdown
from kernelipm.store import write_csv, write_text

PEER = "CVXPY and Clarabel"
PEER_SCRIPT = """
import cvxpy as cp

x = cp.Variable(2, nonneg=True)
problem = cp.Problem(cp.Minimize(x[0] + 3 * x[1]), [cp.sum(x) >= 4, x[0] <= 1])
print(problem.solve(solver=cp.CLARABEL))
"""


def _times(arguments: list[str], caches: str) -> tuple[float, float]:
    """The CPU time and the time by the clock of one Python process, which must succeed."""
    environment = os.environ | {"KERNELIPM_CACHE": caches, "NUMBA_CACHE_DIR": caches}
    cpu, clock = cpu_seconds(), time.perf_counter()
    process = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)
    if process.returncode:
        raise RuntimeError(f"a timed process failed: {process.stderr[-500:]}")
    return cpu_seconds() - cpu, time.perf_counter() - clock


def _round(problem: str) -> dict[str, tuple[float, float]]:
    """The caches start empty, as after a fresh install."""
    solve = ["-m", "kernelipm", "solve", problem]
    with tempfile.TemporaryDirectory() as caches:
        return {
            PEER: _times(["-c", PEER_SCRIPT], caches),
            "kernelipm, first": _times(solve, caches),
            "kernelipm, later": _times(solve, caches),
        }


def measure(problem: str, rounds: int) -> list[Row]:
    """Medians. The processes take turns, so that a change of load falls on all alike."""
    _round(problem)  # Python writes its byte code, as pip does when it installs
    measured = [_round(problem) for _ in range(rounds)]
    medians = {
        name: [median(times) for times in zip(*(each[name] for each in measured), strict=True)]
        for name in measured[0]
    }
    peer_cpu, peer_clock = medians[PEER]
    return [
        {
            "process": name,
            "cpu_seconds": round(cpu, 2),
            "cpu_ratio": round(cpu / peer_cpu, 2),
            "clock_seconds": round(clock, 2),
            "clock_ratio": round(clock / peer_clock, 2),
        }
        for name, (cpu, clock) in medians.items()
    ]


def main(table: Path, report: Path, *, problem: str) -> None:
    rows = measure(problem, rounds=7)
    write_csv(table, rows)
    write_text(report, markdown(f"Benchmark: starting, on {Path(problem).name}", rows))
