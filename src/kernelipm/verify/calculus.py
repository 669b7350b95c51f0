"""Derivatives, and the functions that are defined by others: the kernel, and those like tan."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from kernelipm.verify.facts import Range
from kernelipm.verify.limits import Rejected, insist
from kernelipm.verify.terms import HALF, ONE, PI, ZERO, Term, binding, build, substitute, variable

MAX_ORDER = 8


def _decay(x: Term) -> Term:
    return build("exp", -2 * x)


DEFINITIONS: dict[str, Callable[[Term], Term]] = {
    "sqrt": lambda x: x**HALF,
    "abs": lambda x: (x**2) ** HALF,
    "tan": lambda x: build("cot", PI / 2 - x),
    "cos": lambda x: build("sin", PI / 2 - x),
    "sinh": lambda x: build("exp", x) * (1 - _decay(x)) / 2,
    "cosh": lambda x: build("exp", x) * (1 + _decay(x)) / 2,
    "tanh": lambda x: (1 - _decay(x)) / (1 + _decay(x)),
    "coth": lambda x: (1 + _decay(x)) / (1 - _decay(x)),
}
_SLOPES: dict[str, Callable[[Term], Term]] = {
    "exp": lambda x: build("exp", x),
    "log": lambda x: x**-1,
    "sin": lambda x: build("cos", x),
    "cot": lambda x: -1 - build("cot", x) ** 2,
    "atan": lambda x: (1 + x**2) ** -1,
}


def unfolded(term: Term) -> Term:
    """The definition of a function like tan. It has the same value and the same domain."""
    return DEFINITIONS[term.op](term.args[0]) if term.op in DEFINITIONS else term


class KernelFormula:
    """`typed` is ψ(t) if `key` is "psi". If it is "dpsi", `typed` is ψ′(t), and ψ is its integral from 1.

    ψ⁽ᵏ⁾(x) counts as defined where x > 0 and both `typed` and the k-th derivative's formula are.
    """

    def __init__(self, key: str, text: str, typed: Term, ranges: Mapping[str, Range]) -> None:
        self.key, self.text, self.typed, self.ranges = key, text, typed, ranges
        self.parameters = tuple(map(variable, ranges))
        self._derivatives = [typed]
        if key == "dpsi":
            self._derivatives.insert(0, binding("integral", "t", typed, ONE, variable("t")))

    def formula(self, order: int, x: Term, parameters: Sequence[Term]) -> Term:
        insist(order <= MAX_ORDER, f"psi has more than {MAX_ORDER} primes")
        while len(self._derivatives) <= order:
            self._derivatives.append(derivative(self._derivatives[-1], "t"))
        values = dict(zip(self.ranges, parameters, strict=True))
        return substitute(self._derivatives[order], {**values, "t": x})

    def typed_at(self, x: Term, parameters: Sequence[Term]) -> Term:
        return self.formula(int(self.key == "dpsi"), x, parameters)

    def condition(self, name: str, parameters: Sequence[Term]) -> Term:
        return build("condition", *parameters, name=name, kernel=self)


@lru_cache(maxsize=4096)
def written_out(psi: Term) -> Term:
    """The formula of ψ⁽ᵏ⁾(x). It has the same value wherever that is defined."""
    return psi.kernel.formula(psi.order, psi.args[0], psi.args[1:])


@lru_cache(maxsize=20_000)
def derivative(term: Term, name: str) -> Term:
    """Where both terms are defined, this one is the derivative of the other.

    It is refused if the variable stands under an operation that may jump or bend, such as ceil or min.
    So a term that has a derivative here is continuous in the variable, on the set where it is defined.
    """
    if name not in term.names:
        return ZERO
    if term.op == "name":
        return ONE
    term = unfolded(term)
    if term.op in _SLOPES:
        return _SLOPES[term.op](term.args[0]) * derivative(term.args[0], name)
    if term.op not in _RULES or (term.uses_rank and name == "n"):
        raise Rejected(f"{term.op} has no derivative here")
    return _RULES[term.op](term, name)


def _of_sum(term: Term, name: str) -> Term:
    return build("+", *(derivative(arg, name) for arg in term.args if name in arg.names))


def _of_product(term: Term, name: str) -> Term:
    args = term.args
    moving = [i for i, arg in enumerate(args) if name in arg.names]
    return build("+", *(build("*", *args[:i], derivative(args[i], name), *args[i + 1 :]) for i in moving))


def _of_power(term: Term, name: str) -> Term:
    """Unless the exponent is a whole number, the result divides by the base, which so cannot be 0."""
    base, exponent = term.args
    slope = derivative(base, name)
    if name in exponent.names:
        return term * (exponent * slope / base + derivative(exponent, name) * build("log", base))
    if exponent.integer:
        return build("*", exponent, base ** (exponent - 1), slope)
    return build("*", term, exponent, slope, base**-1)


def _of_psi(term: Term, name: str) -> Term:
    x, *parameters = term.args
    if any(name in parameter.names for parameter in parameters):
        return derivative(written_out(term), name)
    return build("psi", *term.args, order=term.order + 1, kernel=term.kernel) * derivative(x, name)


def _of_inverse(term: Term, name: str) -> Term:
    """ρ′ = −2/ψ″(ρ) and ϱ′ = 1/ψ′(ϱ)."""
    s, *parameters = term.args
    insist(not any(name in x.names for x in parameters), f"{term.op} has no derivative in a parameter")
    order, factor = (2, -2) if term.op == "rho" else (1, 1)
    return factor * derivative(s, name) / build("psi", term, *parameters, order=order, kernel=term.kernel)


def _of_integral(term: Term, name: str) -> Term:
    body, a, b = term.args
    insist(name not in body.names - {term.bound}, "an integrand depends on the variable of a derivative")
    ends = [(end, sign) for end, sign in ((b, 1), (a, -1)) if name in end.names]
    slopes = (sign * substitute(body, {term.bound: end}) * derivative(end, name) for end, sign in ends)
    return build("+", *slopes)


def _of_provided(term: Term, name: str) -> Term:
    return derivative(term.args[0], name)


def _of_coordinate_sum(term: Term, name: str) -> Term:
    return build("sum", derivative(term.args[0], name))


_RULES = {
    "+": _of_sum,
    "*": _of_product,
    "^": _of_power,
    "psi": _of_psi,
    "rho": _of_inverse,
    "varrho": _of_inverse,
    "integral": _of_integral,
    "provided": _of_provided,
    "sum": _of_coordinate_sum,
}


def derivative_at(body: Term, name: str, order: int, x: Term) -> Term:
    """h⁽ᵏ⁾(x) for the function h = body. It is defined only where h and its lower derivatives are."""
    insist(order <= MAX_ORDER, f"a function has more than {MAX_ORDER} primes")
    chain = [body]
    for _ in range(order):
        chain.insert(0, derivative(chain[0], name))
    return substitute(build("provided", *chain) if order else body, {name: x})
