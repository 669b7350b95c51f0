"""Kernels run under one protocol: tables of counts, and ranks. See docs/compare.md and docs/league.md."""

from typing import TYPE_CHECKING

from kernelipm.lazy import on_first_use
from kernelipm.league.protocol import Protocol
from kernelipm.league.runs import Run
from kernelipm.league.standings import mean_costs, means_by_seed, standings

if TYPE_CHECKING:
    from kernelipm.league.as_text import text_table as text_table
    from kernelipm.league.cases import Case, seeded_cases
    from kernelipm.league.comparison import Comparison, Interrupted
    from kernelipm.league.cpu_time import OutOfTime as OutOfTime
    from kernelipm.league.cpu_time import cpu_limit as cpu_limit
    from kernelipm.league.driver import compare
    from kernelipm.league.entrant import Entrant
    from kernelipm.league.table import checked_measures as checked_measures
    from kernelipm.league.thresholds import check_threshold as check_threshold
    from kernelipm.league.thresholds import threshold as threshold
    from kernelipm.league.workers import usable_cores as usable_cores

__all__ = [
    "Case",
    "Comparison",
    "Entrant",
    "Interrupted",
    "Protocol",
    "Run",
    "compare",
    "mean_costs",
    "means_by_seed",
    "seeded_cases",
    "standings",
]

# Imported on first use: settings and summaries need no solver.
_HOMES = {
    "OutOfTime": "cpu_time",
    "check_threshold": "thresholds",
    "checked_measures": "table",
    "cpu_limit": "cpu_time",
    "text_table": "as_text",
    "threshold": "thresholds",
    "usable_cores": "workers",
    "Case": "cases",
    "seeded_cases": "cases",
    "Comparison": "comparison",
    "Interrupted": "comparison",
    "compare": "driver",
    "Entrant": "entrant",
}
__getattr__ = on_first_use(__name__, _HOMES)
