"""The words of the formula language, and what to say about one that is not among them."""

import difflib
import re
from collections.abc import Collection

from kernelipm.spelling import suggestion

# The functions that everything downstream knows.
ELEMENTARY = ("exp", "log", "sqrt", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "atan")
# The others are written in terms of those, each with its own domain.
DERIVED = {
    "cbrt": "x^(1/3)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "sech": "1/cosh(x)",
    "csch": "1/sinh(x)",
    "asin": "2*atan(x/(1 + sqrt(1 - x^2)))",
    "acos": "pi/2 - 2*atan(x/(1 + sqrt(1 - x^2)))",
    "acot": "atan(exp(-log(x)))",  # for x > 0 only, where the two conventions agree
    "asinh": "log(x + sqrt(x^2 + 1))",
    "acosh": "log(x + sqrt(x^2 - 1))",
    "atanh": "log((1 + x)/(1 - x))/2",
    "acoth": "log((x + 1)/(x - 1))/2",
    "asech": "log((1 + sqrt(1 - x^2))/x)",
    "acsch": "log(1/x + sqrt(1/x^2 + 1))",
    "log2": "log(x)/log(2)",
    "log10": "log(x)/log(10)",
}
UNARY = (*ELEMENTARY, *DERIVED, "abs", "ceil", "floor")
# f(body, variable, ...) binds its second argument in its first.
BINDING = ("integral", "sum", "prod", "limit", "derivative")
FUNCTIONS = (*UNARY, "min", "max", "norm", "dot", "integral", "sum", "prod", "limit")

_CIRCULAR = ("sin", "cos", "tan", "cot")
_HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch")
ALIASES = {
    "ln": "log",
    "tg": "tan",
    "ctg": "cot",
    "cotan": "cot",
    "cotg": "cot",
    "cosec": "csc",
    "cosech": "csch",
    "int": "integral",
    "ceiling": "ceil",
    **{name.capitalize(): name for name in ("abs", "min", "max")},
    **{f"arc{name}": f"a{name}" for name in _CIRCULAR},
    **{prefix + name: f"a{name}" for name in _HYPERBOLIC for prefix in ("arc", "ar", "arg")},
}
CONSTANTS = ("pi", "e", "oo")
INFINITIES = ("oo", "inf", "infinity", "Inf")
NUMBER_SETS = {"R": "reals", "N": "naturals", "Z": "integers"}

GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta",
    "θ": "theta", "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho",
    "σ": "sigma", "τ": "tau", "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "ϱ": "varrho",
    "ϑ": "vartheta",
    "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
ACCENTS = ("bar", "tilde", "hat")
SUFFIXES = (*ACCENTS, "star", "plus")

_NOT_OFFERED = {
    **dict.fromkeys(
        ("piecewise", "cases", "heaviside", "sign", "sgn"),
        "functions defined by cases are not read; treat each piece on its own",
    ),
    "frac": "a backslash is missing; in a shell, put LaTeX in single quotes",
    "lg": "write log(…), log2(…) or log10(…)",
}


class Open(frozenset[str]):
    """Any name is a variable. These are known to be, and are single words even in LaTeX."""


def is_letter(name: str) -> bool:
    """Whether a name is one Latin or Greek letter, perhaps with a subscript."""
    head = name.partition("_")[0].rstrip("0123456789")
    return len(head) == 1 or head in GREEK.values()


def function_hint(word: str, own: Collection[str]) -> str:
    """A real function that is not offered must never be answered with another that is spelt like it."""
    if word.lower() in _NOT_OFFERED:
        return _NOT_OFFERED[word.lower()]
    known = [*own, *FUNCTIONS, *ALIASES]
    for name in known:
        if sorted(name) == sorted(word.lower()):
            return f"did you mean '{name}'?"
    if is_letter(word):
        return f"define it, as in {word}(t) = …, or write {word}*(…) for a product"
    return f"the functions are {', '.join(dict.fromkeys([*own, *FUNCTIONS]))}"


def name_hint(word: str, names: Collection[str]) -> str:
    known = sorted([*names, *FUNCTIONS, *ALIASES], key=len, reverse=True)
    parts = re.findall("|".join(map(re.escape, known)), word)
    if "".join(parts) == word and all(part in names for part in parts):
        return f"did you mean {'*'.join(parts)}?"
    if "".join(parts) == word and len(parts) == 2 and parts[1] in names:
        return f"did you mean {parts[0]}({parts[1]})?"
    if len(word) > 2 and not is_letter(word) and difflib.get_close_matches(word.lower(), names, n=1):
        return suggestion(word, names)
    if word == "n" and "t" in names:
        return "n is the rank, which only a parameter's value may use, as in: q > 1, q = log(n)"
    declare = f'; declare a parameter under [parameters], or add ", {word} >= 1" with its range'
    return f"the names here are {', '.join(names)}{declare * ('t' in names)}"
