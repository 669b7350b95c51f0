"""A place in a formula's tokens, for the parser to move along."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from kernelipm.errors import InputError
from kernelipm.formula.tokens import Token, ends_operand, is_latex, tokenize
from kernelipm.formula.tree import Node, error_at
from kernelipm.formula.words import not_read

MAX_NESTING = 30

_WIDE_SPACE = re.compile(r"\\hspace|\\enspace|\$\s*\$|&\s*&|(\\[,;: ]|~)\s*(\\[,;: ]|~)")
_MEDIUM_SPACE = re.compile(r"\\[;: ]|[~&\t]|\s\s|\\text|\\mbox")
_SIMPLE_RANGE = re.compile(r"(name (operator \w+ )?(comma )?)+relation|number relation name")


def _starts_clause(tokens: list[Token]) -> bool:
    """Whether a relation comes before the next separator, as in `p >= 1`, `p, q >= 1` and `(t > 0)`."""
    while [token.kind for token in tokens[:2]] == ["name", "comma"]:
        tokens = tokens[2:]
    if tokens[0].kind not in ("number", "name", "open", "bar", "command"):
        return False
    depth, bracketed = 0, tokens[0].kind == "open"
    for token in tokens:
        depth += (token.kind == "open") - (token.kind == "close")
        if token.kind == "relation" and depth == bracketed:
            return True
        if depth < 0 or (depth == 0 and (bracketed or token.kind in ("comma", "gap", "keyword"))):
            break
    return False


def _without_gaps(tokens: list[Token]) -> list[Token]:
    r"""A \quad or \\ between two clauses separates them; anywhere else it is space."""
    kept: list[Token] = []
    for k, token in enumerate(tokens):
        if token.kind != "gap":
            kept.append(token)
        elif kept and ends_operand(kept[-1]) and _starts_clause(tokens[k + 1 :]):
            kept.append(Token("comma", ",", token.start, token.end))
    return kept


class Cursor:
    def __init__(self, text: str, names: Collection[str], functions: Collection[str], limit: int) -> None:
        self.text = text
        self.latex = is_latex(text)
        self.tokens = _without_gaps(tokenize(text, names, functions, limit))
        self.index = 0
        self.depth = 0
        if self.next.kind == "end":
            raise InputError("the formula is empty")

    @property
    def next(self) -> Token:
        return self.ahead(0)

    def ahead(self, steps: int) -> Token:
        return self.tokens[min(self.index + steps, len(self.tokens) - 1)]

    @property
    def last(self) -> Token:
        return self.tokens[self.index - 1]

    def take(self) -> Token:
        token, self.index = self.next, min(self.index + 1, len(self.tokens) - 1)
        return token

    def at(self, *operators: str) -> bool:
        return self.next.kind == "operator" and self.next.text in operators

    def skipped(self, *texts: str) -> bool:
        """Takes the next tokens if they have these texts."""
        found = all(self.ahead(k).text == text for k, text in enumerate(texts))
        self.index += found * len(texts)
        return found

    def clause_begins(self) -> bool:
        """Whether the operand that comes next starts a condition, as t does in `ψ(t) ≥ 0   t > 0`.

        Wide space or brackets set a condition off. Space that could also be a product's is refused.
        """
        space = self.text[self.last.end : self.next.start]
        if space and [x.kind for x in self.tokens[self.index :]] == ["open", "number", "close", "end"]:
            raise self.error(self.next, "ambiguous number; an equation's goes in front, and a factor after *")
        if not (space or self.next.text == "(") or not _starts_clause(rest := self.tokens[self.index :]):
            return False
        if self.next.text == "(":
            return True
        marks = [x for x in self.tokens[: self.index] if x.kind in ("relation", "comma", "keyword")]
        if not any(x.kind == "relation" for x in marks):
            return False
        if _WIDE_SPACE.search(space):
            return True
        following = next(x for x in rest if x.kind == "relation")
        turns = {marks[-1].text[0], following.text[0]} == {"<", ">"}
        is_range = _SIMPLE_RANGE.match(" ".join(x.kind for x in rest[:12]))
        idle_factor = self.last.text in ("0", "1") and self.ahead(-2).kind == "relation"
        if idle_factor or turns or (is_range and _MEDIUM_SPACE.search(space)):
            raise self.error(
                self.next, "ambiguous space; write `for` before a condition, or * before a factor"
            )
        return False

    def node(self, token: Token, kind: str, *children: Node, text: str = "", primes: int = 0) -> Node:
        return Node(kind, token.start, text, children, primes, self.text)

    def error(self, token: Token, cause: str) -> InputError:
        return error_at(self.text, token.start, cause)

    def source(self, first: Token) -> str:
        """The text from `first` to the last token taken."""
        return " ".join(self.text[first.start : self.next.start].split())

    def deepen(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(self.next, f"the formula is nested deeper than the limit of {MAX_NESTING}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.deepen()
        yield
        self.depth -= 1

    def stray(self) -> InputError:
        """The error for a token that stands where the formula should have ended."""
        token = self.next
        if token.kind == "close":
            return self.error(token, f"the bracket '{token.text}' closes nothing")
        if self.at_decimal_comma():
            return self.error(token, "write decimals with a point")
        if token.kind == "word":
            return self.error(token, not_read(token.text))
        hints = {
            "relation": "give one formula, without a relation",
            "dots": r"write sums with \sum",
            "prime": "a prime belongs to a function's name, as in h'(t); a transpose is written x^T",
            "stop": "give each sentence a line of its own",
        }
        hint = hints.get(token.kind, "it is not read in this place")
        return self.error(token, f"unexpected '{self.text[token.start : token.end]}'; {hint}")

    def at_decimal_comma(self) -> bool:
        before, comma, after = self.last, self.next, self.ahead(1)
        digits = before.kind == after.kind == "number"
        return digits and comma.kind == "comma" and self.text[before.end : after.start] == ","
