"""Values of the parameters, as functions of n, that are likely to make an order least. This is a guess."""

import math
from collections.abc import Iterator, Mapping
from itertools import islice, product

import sympy
from sympy import Expr, Rational, log

from kernelipm.kernel import Kernel, n
from kernelipm.numeric import Sample
from kernelipm.proof import term_of
from kernelipm.verify import ZERO, Term, build, constant

Choice = Mapping[str, Expr]

_HUGE_N = build("exp", constant(10**30))  # where choices are compared; log log n is 69
_BITS = 256
_MAX_CHOICES = 1500
_POWERS = [Rational(k, 12) for k in (6, 12, 4, 8, 3, 9, 2)]
# In the logarithm of the order. A parameter that grows has to save more than a constant factor.
_PRICE_OF_GROWTH, _PRICE_OF_RARITY, _TIE = 1.5, 0.5, 1


def _candidates(kernel: Kernel, order: Expr) -> Iterator[list[Expr]]:
    """For each free parameter, the plainest first."""
    for parameter in kernel.free_parameters.values():
        degrees = {x.exp for x in order.atoms(sympy.Pow) if x.base == parameter.symbol and x.exp.is_Integer}
        lower, upper = parameter.lower, parameter.upper
        ends = [lower] * parameter.lower_closed + [upper] * parameter.upper_closed
        values = sorted([*ends, parameter.default], key=lambda x: (not x.is_Integer, x not in ends))
        if upper.is_infinite:
            values += [log(n), log(log(n)), *(log(n) ** (1 / k) for k in sorted(degrees) if k > 1)]
            values += [n**power for power in _POWERS]
        if lower.is_infinite:
            values.append(-log(n))
        elif not parameter.lower_closed:
            values += [lower + 1 / log(n), lower + 1 / log(log(n))]
        yield list(dict.fromkeys(values))


def log_size(order: Term, choice: Choice) -> float:
    """Of the order over √n, at one huge n."""
    values = {"kappa": ZERO, **{name: term_of(value) for name, value in choice.items()}, "n": _HUGE_N}
    size = Sample(values).ball(order / build("sqrt", _HUGE_N), bits=_BITS)
    return float(size.log()) if size > 0 else math.inf


def ranked_choices(kernel: Kernel, order: Expr, given: Choice) -> list[Choice]:
    """The best first, and of those that are about as good, the plainest. Some values may be `given`."""
    parameters, term, ranked = kernel.free_parameters, term_of(order), []
    options = [
        [given[x]] if x in given else own
        for x, own in zip(parameters, _candidates(kernel, order), strict=True)
    ]
    for values in islice(product(*options), _MAX_CHOICES):
        choice: dict[str, Expr] = {}
        for name, value in zip(parameters, values, strict=True):
            choice[name] = value.xreplace({parameters[earlier].symbol: x for earlier, x in choice.items()})
        growing = [value for value in choice.values() if value.has(n)]
        price = sum(_PRICE_OF_GROWTH + _PRICE_OF_RARITY * (value != log(n)) for value in growing)
        if math.isfinite(size := log_size(term, choice)):
            ranked.append((size + price, choice))
    lowest = min((size for size, _ in ranked), default=0)
    return [choice for _, choice in sorted(ranked, key=lambda each: max(each[0], lowest + _TIE))]
