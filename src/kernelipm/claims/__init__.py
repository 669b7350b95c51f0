"""A claim is a line, written as the paper has it. This turns a file of them into verdicts."""

from kernelipm.claims.checking import check_claims, expression
from kernelipm.claims.records import VERDICTS, Claim, Erratum, Family, Outcome, Trial, on_trials, weakest
from kernelipm.claims.report import Report
from kernelipm.claims.report import label as label

__all__ = [
    "VERDICTS",
    "Claim",
    "Erratum",
    "Family",
    "Outcome",
    "Report",
    "Trial",
    "check_claims",
    "expression",
    "on_trials",
    "weakest",
]
