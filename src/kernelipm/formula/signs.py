"""Signs of constants, from Arb.

SymPy signs a constant by two digits of `evalf`, and so takes log(1 + 1e-10) − 1e-11 for negative. It then
rewrites sqrt(c²), |c| and max(c, 0) wrongly, whenever such a constant arises: on reading, on differentiating,
on substituting. And it never finishes with exp(exp(exp(20))). It has no setting for this, so `exact_signs`
replaces its two numerical comparisons, for as long as kernelipm builds expressions and no longer.
"""

import threading
from contextlib import ContextDecorator
from functools import lru_cache

import sympy
from flint import arb, ctx
from sympy.core import relational

from kernelipm.errors import InputError
from kernelipm.formula.evaluate import with_arb

_PRECISIONS = (64, 512, 8192)


def enclosure(constant: sympy.Expr) -> arb:
    with ctx.workprec(_PRECISIONS[-1]):
        return with_arb(constant, ())()


@lru_cache(maxsize=4096)
def known_sign(constant: sympy.Expr) -> int | None:
    """−1, 1, 0 for an exact zero, or None where 8,192 bits cannot tell."""
    program = with_arb(constant, ())
    for precision in _PRECISIONS:
        with ctx.workprec(precision):
            value = program()
            if value > 0 or value < 0 or value.is_zero():
                return int(value > 0) - int(value < 0)
    return None


_own_sign = sympy.Expr._eval_is_extended_positive_negative
_own_difference = relational._n2


def _has_sign(constant: sympy.Expr, positive: bool) -> bool | None:
    if not constant.is_number:
        return None
    try:
        sign = known_sign(constant)
    except InputError:  # Arb is not given Floats, complex numbers or functions from outside the language
        return _own_sign(constant, positive)
    return None if sign is None else sign == (1 if positive else -1)


def _difference(a: sympy.Expr, b: sympy.Expr) -> sympy.Expr | None:
    """A number with the sign of a − b."""
    if not (a.is_number and b.is_number) or (a.is_Number and b.is_Number):
        return _own_difference(a, b)
    try:
        sign = known_sign(a - b)
    except InputError:
        return _own_difference(a, b)
    return None if sign is None else sympy.Integer(sign)


class _ExactSigns(ContextDecorator):
    """While any block or function with it runs, SymPy gets the signs of constants from Arb."""

    def __init__(self) -> None:
        self._lock, self._users = threading.Lock(), 0

    def __enter__(self) -> None:
        with self._lock:
            self._users += 1
            sympy.Expr._eval_is_extended_positive_negative, relational._n2 = _has_sign, _difference

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sympy.Expr._eval_is_extended_positive_negative, relational._n2 = _own_sign, _own_difference


exact_signs = _ExactSigns()
