"""The general lemmas, and a kernel's iteration bound as a theorem."""

from kernelipm.theory.checked import CheckedTheorem as CheckedTheorem
from kernelipm.theory.checked import Order as Order
from kernelipm.theory.hypotheses import HYPOTHESES, holds, unproved
from kernelipm.theory.orders import Implication, implies, order_at
from kernelipm.theory.sampling import LemmaCase, sample_line
from kernelipm.theory.search import counts_for as counts_for
from kernelipm.theory.search import envelope_of as envelope_of
from kernelipm.theory.steps import closed_form_step
from kernelipm.theory.text import as_printed
from kernelipm.theory.theorem import Theorem, bound, bound_for_step
from kernelipm.verify import LEMMAS, Lemma

__all__ = [
    "HYPOTHESES",
    "LEMMAS",
    "Implication",
    "Lemma",
    "LemmaCase",
    "Theorem",
    "as_printed",
    "bound",
    "bound_for_step",
    "closed_form_step",
    "holds",
    "implies",
    "order_at",
    "sample_line",
    "unproved",
]
