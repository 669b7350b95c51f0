"""A kernel's parameters: their names, ranges and values."""

import numbers
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal

import sympy

from kernelipm.errors import InputError
from kernelipm.formula import (
    ELEMENTARY,
    GREEK,
    MAX_LENGTH,
    exact_signs,
    known_sign,
    n,
    parse_formula,
    plain,
    plain_letters,
    without_floats,
)
from kernelipm.spelling import suggestion

_RESERVED = ("t", "n", "pi", "e", "ln", "arctan", *ELEMENTARY)
_END = r"((?:[^,;()]|\((?:[^()]|\([^()]*\))*\))+|[^,;]+)"  # commas may stand in brackets, as in min(p, 2)
_RANGE = re.compile(rf"([\[(\]]){_END}[,;](.+)([\])\[])")
_INFINITY = re.compile(r"([-+−]?)\s*(inf|infinity|oo|∞|\\infty)", re.IGNORECASE)


@contextmanager
def blaming(place: str) -> Iterator[None]:
    """Puts the place in front of the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def check_keys(table: Mapping[str, object], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise InputError(f"unknown key {key!r}; {suggestion(key, known)}")


def as_text(value: object) -> str:
    """A formula's text; a number stands for the decimal that it is written as."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise InputError(f"expected a number or a formula in quotes, not a {type(value).__name__}")
    return str(value)


def parse_value(value: object, /, **known: sympy.Expr) -> sympy.Expr:
    """A constant, or a formula in the rank n."""
    if isinstance(value, sympy.Expr):
        return without_floats(value)
    return parse_formula(as_text(value), {"n": n, **known}).expr


def shown(value: sympy.Expr) -> str:
    """A value as the parser reads it back."""
    if value.is_Rational and value.q > 1 and 10**20 % value.q == 0 and abs(value.p) < 10**8:
        return f"{Decimal(value.p) / value.q:f}"
    if value.is_infinite or value.free_symbols - {n} or value.has(sympy.Max, sympy.Min, sympy.Abs):
        return re.sub(r"\boo\b", "inf", plain(value))
    return re.sub(r"\bE\b", "e", str(value).replace("**", "^"))


def parameter_name(typed: str) -> str:
    name = unicodedata.normalize("NFKC", plain_letters(typed.strip())).lstrip("\\")
    return GREEK.get(name, name)


@dataclass(frozen=True)
class Parameter:
    """The ends may hold the symbols of earlier parameters."""

    name: str
    symbol: sympy.Symbol
    lower: sympy.Expr
    upper: sympy.Expr
    lower_closed: bool
    upper_closed: bool
    default: sympy.Expr

    @property
    def range(self) -> str:
        return f"{'(['[self.lower_closed]}{shown(self.lower)}, {shown(self.upper)}{')]'[self.upper_closed]}"

    @property
    def depends_on(self) -> set[sympy.Symbol]:
        return self.lower.free_symbols | self.upper.free_symbols

    @exact_signs
    def at(self, values: Mapping[sympy.Symbol, sympy.Expr]) -> "Parameter":
        """With values of earlier parameters put into the ends."""
        if self.depends_on.isdisjoint(values):
            return self
        known = {x.name: values.get(x, x) for x in self.depends_on}
        with blaming(f"the range of {self.name}"):
            lower, upper = (_end(shown(end), known) for end in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)

    def check(self, value: sympy.Expr, earlier: Mapping[sympy.Symbol, sympy.Expr] | None = None) -> None:
        """A value or an end that uses n is checked once the rank is known."""
        given = {x: earlier[x] for x in earlier if x in self.depends_on} if earlier else {}
        here = self.at(given)
        for gap, closed in ((value - here.lower, self.lower_closed), (here.upper - value, self.upper_closed)):
            if gap.has(sympy.oo) or gap.free_symbols:
                continue
            if (sign := _sign(gap)) is None or sign <= -closed:
                place = "is outside" if sign is not None else "cannot be told from an end of"
                where = "".join(f" at {x} = {shown(y)}" for x, y in given.items())
                raise InputError(f"{self.name} = {shown(value)} {place} its range {self.range}{where}")


def _sign(constant: sympy.Expr) -> int | None:
    """An end may be spelt in two ways, as sinh(2)/2 and sinh(1)·cosh(1) are."""
    sign = known_sign(constant)
    short = sympy.count_ops(constant) < 30 and all(abs(x) < 100 for x in constant.atoms(sympy.Rational))
    return 0 if sign is None and short and sympy.simplify(constant) == 0 else sign


def _end(text: str, known: Mapping[str, sympy.Expr]) -> sympy.Expr:
    if infinity := _INFINITY.fullmatch(text.strip()):
        return -sympy.oo if infinity[1] in ("-", "−") else sympy.oo
    return parse_formula(text, known).expr


def _interval_text(typed: object) -> str:
    """A TOML array is an interval whose finite ends are closed."""
    text = f"[{', '.join(map(as_text, typed))}]" if isinstance(typed, list | tuple) else as_text(typed)
    return re.sub(r"\\left|\\right|\$", "", text).strip()


def _parse_range(typed: object, known: Mapping[str, sympy.Expr]) -> tuple[sympy.Expr, sympy.Expr, bool, bool]:
    """Also reads ]0, 1]."""
    text = _interval_text(typed)
    if len(text) > MAX_LENGTH or (match := _RANGE.fullmatch(text)) is None:
        raise InputError(f'{text[:40]!r} is no interval; write one like "(0, 1.5]" or "[1, inf)"')
    lower, upper = _end(match[2], known), _end(match[3], known)
    starts, stops = lower != -sympy.oo, upper != sympy.oo
    if sympy.oo in (lower, -upper) or (starts and stops and (upper - lower).is_negative):
        raise InputError(f"{text!r} is empty; put the lower end first")
    return lower, upper, match[1] == "[" and starts, match[4] == "]" and stops


def _inside(parameter: Parameter) -> sympy.Expr:
    """A default for a range that came without one: a closed end, or else a simple inner point."""
    lower, upper = parameter.lower, parameter.upper
    if parameter.lower_closed or parameter.upper_closed:
        return lower if parameter.lower_closed else upper
    if lower.is_infinite:
        return sympy.S.One if upper.is_infinite else upper - 1
    return lower + 1 if upper.is_infinite else (lower + upper) / 2


def parse_parameter(typed_name: str, entry: object, earlier: Collection[Parameter] = ()) -> Parameter:
    """From `{ range = …, default = … }`, from a bare range, or from a bare value, which is then the range."""
    name = parameter_name(typed_name)
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,29}", name) or name in _RESERVED:
        raise InputError(
            f"{typed_name!r} cannot name a parameter; use up to 30 letters, digits and _, "
            "and not t, e, pi, the rank n or a function's name"
        )
    defaults = {parameter.symbol: parameter.default for parameter in earlier}
    with blaming(f"parameter {name}"):
        if isinstance(entry, Mapping):
            table = entry
            check_keys(table, ("range", "default"))
            for key in ("range", "default"):
                if key not in table:
                    raise InputError(
                        f'{key} is missing; write {name} = {{ range = "[1, inf)", default = 2 }}'
                    )
        elif "," in (text := _interval_text(entry)) and text[0] in "[(]":
            table = {"range": text}
        else:
            table = {"range": [entry, entry], "default": entry}
        with blaming("range"):
            interval = _parse_range(table["range"], {symbol.name: symbol for symbol in defaults})
        with blaming("default"):
            parameter = Parameter(name, sympy.Symbol(name, real=True), *interval, sympy.S.Zero)
            if "default" in table:
                default = parse_value(table["default"], **{x.name: y for x, y in defaults.items()})
            else:
                default = _inside(parameter.at(defaults))
            parameter.check(default, defaults)
    return replace(parameter, default=default)
