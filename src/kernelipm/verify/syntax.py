"""The checker's own parser: plain text to a syntax tree, which has no meaning yet.

    line     = facts [ "for" facts ]
    facts    = chain { "," chain }          chain = sum { relation sum }
    sum      = product { ("+" | "-") product }
    product  = signed { ("*" | "/") signed }
    signed   = [ "-" ] primary [ "^" [ "-" ] primary ]
    primary  = number | name | name { "'" } "(" [ sums ] [ ";" sums ] ")" | "(" sum ")"

So every product needs its *, and a^b^c its brackets.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from kernelipm.verify.limits import insist

NUMBER = re.compile(r"([0-9]{1,20000})(?:\.([0-9]{1,20000}))?(?:e(-?[0-9]{1,4}))?")
# For each function that binds a variable, the place of that among its arguments. It is bound in those before.
BINDING = {"integral": 1, "limit": 1, "derivative": 1, "steps": 2, "inner": 2}

_TOKEN = re.compile(NUMBER.pattern + r"|\w+'*|[<>!]=|[^ ]")
_RELATIONS = ("<", "<=", ">", ">=", "=", "!=")
_MAX_LENGTH = 200_000


class Syntax(NamedTuple):
    """`kind` is number, name, call, +, *, ^, negative or reciprocal. `parameters` follow a semicolon."""

    kind: str
    text: str = ""
    parts: tuple["Syntax", ...] = ()
    primes: int = 0
    parameters: tuple["Syntax", ...] = ()

    def walk(self, bound: frozenset[str] = frozenset()) -> Iterator["Syntax"]:
        """Itself and all its parts, but for the names that something binds."""
        if self.kind != "name" or self.text not in bound:
            yield self
        place = BINDING.get(self.text, -1) if self.kind == "call" else -1
        for position, part in enumerate((*self.parts, *self.parameters)):
            yield from part.walk(bound | {self.parts[place].text} if position <= place else bound)


class Relationship(NamedTuple):
    left: Syntax
    relation: str
    right: Syntax


class Line(NamedTuple):
    claims: tuple[Relationship, ...]
    conditions: tuple[Relationship, ...]

    def words(self, kind: str) -> list[str]:
        """The free names, or the functions that are called, in the order of their first use."""
        sides = [side for link in (*self.claims, *self.conditions) for side in (link.left, link.right)]
        return list(dict.fromkeys(part.text for side in sides for part in side.walk() if part.kind == kind))


@lru_cache(maxsize=4096)
def parse_formula(text: str) -> Syntax:
    parser = _Parser(text)
    formula = parser.sum()
    parser.expect("")
    return formula


@lru_cache(maxsize=4096)
def parse_line(text: str) -> Line:
    parser = _Parser(text)
    claims = parser.comparisons()
    conditions = parser.comparisons() if parser.take("for") else ()
    parser.expect("")
    return Line(claims, conditions)


class _Parser:
    def __init__(self, text: str) -> None:
        insist(len(text) <= _MAX_LENGTH, "a formula is too long")
        self._quoted = ascii(text[:60])
        self._tokens = ["", *reversed([match[0] for match in _TOKEN.finditer(text)])]

    def take(self, *wanted: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in wanted else ""

    def expect(self, token: str) -> None:
        insist(self._tokens.pop() == token, f"an operator or a bracket is missing in {self._quoted}")

    def comparisons(self) -> tuple[Relationship, ...]:
        found = self._chain()
        while self.take(","):
            found += self._chain()
        return tuple(found)

    def _chain(self) -> list[Relationship]:
        left, links = self.sum(), []
        while relation := self.take(*_RELATIONS):
            links.append(Relationship(left, relation, self.sum()))
            left = links[-1].right
        if links:
            return links
        # A condition on the kernel stands alone, as in convex(). Its value is 1 if it is met.
        insist(left.kind == "call" and not left.parts, f"a relation is missing in {self._quoted}")
        return [Relationship(left, ">", Syntax("number", "0"))]

    def sum(self) -> Syntax:
        return self._series("+", "-", "negative", self._product)

    def _product(self) -> Syntax:
        return self._series("*", "/", "reciprocal", lambda: self._signed(self._power))

    def _series(self, sign: str, opposite: str, inverse: str, operand: Callable[[], Syntax]) -> Syntax:
        operands = [operand()]
        while taken := self.take(sign, opposite):
            operands.append(operand() if taken == sign else Syntax(inverse, parts=(operand(),)))
        return Syntax(sign, parts=tuple(operands)) if len(operands) > 1 else operands[0]

    def _signed(self, operand: Callable[[], Syntax]) -> Syntax:
        return Syntax("negative", parts=(operand(),)) if self.take("-") else operand()

    def _power(self) -> Syntax:
        is_e, base = self._tokens[-1] == "e", self._primary()
        if not self.take("^"):
            return base
        exponent = self._signed(self._primary)
        if is_e and base.kind == "name":
            return Syntax("call", "exp", (exponent,))
        return Syntax("^", parts=(base, exponent))

    def _primary(self) -> Syntax:
        token = self._tokens.pop()
        if token == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if NUMBER.fullmatch(token):
            return Syntax("number", token)
        name = token.rstrip("'")
        insist(name[:1].isalpha() or name[:1] == "_", f"{token[:30]!a} is out of place in {self._quoted}")
        if not self.take("("):
            return Syntax("name", token)
        arguments = self._sums()
        parameters = self._sums() if self.take(";") else ()
        self.expect(")")
        insist(len(arguments) > BINDING.get(name, -1), f"{name[:30]} lacks an argument in {self._quoted}")
        return Syntax("call", name, arguments, len(token) - len(name), parameters)

    def _sums(self) -> tuple[Syntax, ...]:
        found = [] if self._tokens[-1] in (")", ";") else [self.sum()]
        while found and self.take(","):
            found.append(self.sum())
        return tuple(found)
