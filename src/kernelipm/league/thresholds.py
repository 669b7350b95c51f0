"""τ as a formula in the rank n."""

import math
from functools import lru_cache

import sympy

from kernelipm.errors import InputError
from kernelipm.formula import exact_signs, n, parse_formula


def threshold_formula(text: str, rank: sympy.Expr = n) -> sympy.Expr:
    """A rank is put in while parsing, so that it meets the parser's limits and domain checks."""
    try:
        return parse_formula(text, {"n": rank}).expr
    except InputError as error:
        raise InputError(f"--tau: {error}") from None


@lru_cache(maxsize=1024)
@exact_signs
def threshold(text: str, rank: int) -> float:
    value = threshold_formula(text, sympy.Integer(rank)).evalf(20)
    if not (value.is_real and 0 < float(value) < math.inf):
        raise InputError(
            f"--tau must be a positive number, not {text:.40}" + f" at n = {rank}" * ("n" in text)
        )
    return float(value)


def check_threshold(text: str) -> None:
    """What can be said before the rank is known."""
    if not threshold_formula(text).free_symbols:
        threshold(text, 1)
