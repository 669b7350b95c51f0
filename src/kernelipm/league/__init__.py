"""Kernels run under one protocol: tables of counts, and ranks. See docs/compare.md and docs/league.md."""

from typing import TYPE_CHECKING

from kernelipm.lazy import on_first_use
from kernelipm.league.protocol import Protocol
from kernelipm.league.runs import Run
from kernelipm.league.standings import mean_costs, means_by_seed, standings

if TYPE_CHECKING:
    from kernelipm.league.cases import Case, seeded_cases
    from kernelipm.league.comparison import Comparison, Interrupted
    from kernelipm.league.driver import compare
    from kernelipm.league.entrant import Entrant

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
    "Case": "cases",
    "seeded_cases": "cases",
    "Comparison": "comparison",
    "Interrupted": "comparison",
    "compare": "driver",
    "Entrant": "entrant",
}
__getattr__ = on_first_use(__name__, _HOMES)
