"""Tokens to a syntax tree. Nothing is evaluated, and a form with two readings is refused."""

from collections.abc import Collection
from dataclasses import replace

from kernelipm.formula import calls, operators
from kernelipm.formula.commands import CLOSING
from kernelipm.formula.grammar import Grammar
from kernelipm.formula.tokens import MAX_LENGTH, Token, ends_operand
from kernelipm.formula.tree import Node, check_names
from kernelipm.formula.vocabulary import Open

_BRACKET_FUNCTIONS = {"|": "abs", "‖": "norm", "⟨": "dot", "⌈": "ceil", "⌊": "floor"}


def _signed(negative: bool, node: Node) -> Node:
    return node.made("negative", node) if negative else node


class Parser(Grammar):
    """sum := term ± term …, term := power · power / power …, power := atom ^ exponent."""

    _bar = ""  # the bar that would close the innermost bracket
    _bracketed: Node | None = None  # the content of the last visible bracket

    def at_operand(self) -> bool:
        if self.next.kind == "bar":
            if self._bar == "|" and self.text.startswith("||", self.next.start):  # as in |x − |y||
                first = replace(self.next, text="|")
                self.tokens[self.index : self.index + 1] = first, replace(first, start=first.start + 1)
            return self.next.text != self._bar
        return self.next.kind in ("number", "name", "open", "command") and self.next.text != "to"

    def at_factor(self) -> bool:
        """Whether an operand follows that multiplies the last one, and does not start a condition."""
        if not self.at_operand():
            return False
        if self._bar or not self.clause_begins():
            return True
        self.tokens.insert(self.index, Token("comma", ",", self.next.start, self.next.start))
        return False

    def sum(self) -> Node:
        terms = [self.term()]
        while self.at("+", "-"):
            terms.append(self.term())
        return operators.with_reach(self, terms)

    def negated(self) -> bool:
        """Takes any signs in front of an operand."""
        negative = False
        while self.at("+", "-"):
            negative ^= self.take().text == "-"
        return negative

    def term(self) -> Node:
        negative = self.negated()
        first, depth = self.next, self.depth
        factors = [self.power()]
        while self.at("*", "/") or self.at_factor():
            if self.at("/"):
                self.deepen()
                factors = [self._quotient(first, factors[0].made("product", *factors))]
            elif self.skipped("*"):
                factors.append(_signed(self.negated(), self.power()))
            else:
                factors.append(self._juxtaposed(factors[-1]))
        self.depth = depth
        return _signed(negative, factors[0].made("product", *factors))

    def _juxtaposed(self, previous: Node) -> Node:
        """A factor with no sign before it."""
        token, before = self.next, self.last
        is_base = self.latex and before.kind != "number" and self.ahead(1).text == "^"
        if token.kind == "number" and not (is_base or (self.latex and before.text == "}")):
            raise self.error(token, f"an operator is missing before {token.text}; write * or ^")
        factor = self.power()
        if token.text == "frac" and all(x.kind == "number" for x in (previous, *factor.children)):
            whole, part = previous.text, "/".join(x.text for x in factor.children)
            raise self.error(token, f"ambiguous mixed number; write {whole} + {part} or {whole}*({part})")
        return factor

    def _quotient(self, first: Token, numerator: Node) -> Node:
        top, slash = self.source(first), self.take()
        start = self.next
        denominator = _signed(self.negated(), self.power())
        if self.at_factor() and (self.latex or self.next.kind != "number"):
            bottom, place = self.source(start), self.next
            self.power()
            rest = self.source(place)
            raise self.error(
                place, f"ambiguous division; write {top}/({bottom}*{rest}) or ({top}/{bottom})*{rest}"
            )
        return self.node(slash, "/", numerator, denominator)

    def power(self) -> Node:
        base = self.atom()
        if not self.at("^"):
            return base
        caret, exponent = self.next, self.exponent()
        if base.calls("norm") and len(base.children) == 1:  # as in ‖v‖²₁
            base = base.holding([*base.children, *self._kind_of_norm()])
        return self.node(caret, "^", base, exponent)

    def exponent(self, before: Collection[str] = ()) -> Node:
        """The ^ and what follows. In LaTeX, one letter or digit is the exponent, whatever comes next.

        `before` are the kinds of token that may touch it in plain text too, as t does in tan^2t.
        """
        self.take()
        signed, negative, first = self.at("+", "-"), self.negated(), self.next
        if self.latex and first.kind == "number" and len(first.text.rstrip(".")) > 1:
            digits = first.text
            readings = rf"a^{{{digits}}} or a^{digits[0]}\cdot {digits[1:]}"
            raise self.error(first, f"ambiguous exponent in LaTeX; write {readings}")
        with self.nested():
            exponent = self.script()
        if self.at("^"):
            raise self.error(self.next, "ambiguous power of a power; write a^(b^c) or (a^b)^c")
        touching = self.at_operand() and self.last.kind != "close" and self.last.end == self.next.start
        is_transpose = exponent.text in ("T", "top") and self.next.kind == "open"
        if touching and not is_transpose and (signed or not self.latex) and self.next.kind not in before:
            raise self.error(self.next, "ambiguous exponent; write a^(b*c) or a^b*c")
        return _signed(negative, exponent)

    def script(self) -> Node:
        """What ^, _ or a command such as \\frac takes: a group, or a single letter or digit."""
        token = self.next
        if token.kind == "open":
            return self.bracket(self.take())
        if token.kind == "number" and self.latex and len(token.text) > 1 and token.text[0].isdigit():
            self.tokens[self.index] = replace(token, text=token.text[1:], start=token.start + 1)
            if self.next.text == ".":
                self.take()
            elif not self.next.text.isdigit():
                raise self.error(token, f"put braces around {token.text}")
            return self.node(token, "number", text=token.text[0])
        if token.kind == "name" and not calls.at_function(self):
            return self.node(token, "name", text=calls.resolved(self, self.take().text))
        return self.atom()

    def atom(self) -> Node:
        before, opens = self.last, self.at_operand() or self.next.kind == "bar"
        if self.next.kind in ("word", "dots"):
            raise self.stray()
        token = self.take()
        if not opens:
            where = "at the end" if token.kind == "end" else f"before '{self.text[token.start : token.end]}'"
            raise self.error(token, f"a number, name or bracket is missing {where}")
        if token.kind == "number":
            return self.node(token, "number", text=token.text)
        if token.kind == "name":
            return calls.named(self, token)
        if token.text == "gradient":
            return calls.gradient(self, token)
        if token.kind == "command":
            with self.nested():
                return operators.command(self, token)
        inner = self.bracket(token)
        if self.latex and token.text == "{" and inner is not self._bracketed:
            self._check_unprinted(before, token, inner)
        if inner.kind == "name" and self.at("_"):  # (d_x)_i
            return replace(inner, text=f"{inner.text}_{calls.subscript(self)}")
        return inner

    def _check_unprinted(self, before: Token, brace: Token, inner: Node) -> None:
        """LaTeX does not print braces, so 2{a + b} is 2a + b on the page."""
        tight = self.at("^") or before.text == "/"
        loose = self.at("*", "/") or self.at_operand() or before.text in ("-", "*") or ends_operand(before)
        if (inner.kind in ("sum", "negative") and (tight or loose)) or (inner.kind == "product" and tight):
            content = self.source(brace)[1:-1]
            raise self.error(
                brace, f"ambiguous braces, which are not printed; write ({content}) or {content}"
            )

    def listed(self, opening: Token) -> list[Node]:
        """The comma-separated contents of a bracket that has been opened."""
        outer, self._bar = self._bar, opening.text if opening.kind == "bar" else ""
        with self.nested():
            parts = [self.sum()]
            if self.next.kind == "over":
                parts = [self.node(self.take(), "/", parts[0], self.sum())]
                self._bracketed = parts[0]
            while self.next.kind == "comma":
                self.take()
                parts.append(self.sum())
        if opening.text == r"\{" and self.skipped("have") and not operators.every_index(self):
            raise self.error(opening, r"a set is read only over all coordinates: \{v_i : 1 \le i \le n\}")
        closing = CLOSING[opening.text]
        if self.next.kind not in ("close", "bar", "end", "keyword", "relation"):
            raise self.stray()
        if self.take().text != closing:
            raise self.error(opening, f"the bracket '{opening.text}' is never closed; add '{closing}'")
        self._bar = outer
        return parts

    def _at_stacked_vectors(self) -> bool:
        """Whether the (x, y) of ‖(x, y)‖ comes next."""
        depth, listed = 0, False
        for k in range(self.index, len(self.tokens) - 1 if self.next.text == "(" else 0):
            token = self.tokens[k]
            depth += (token.kind == "open") - (token.kind == "close")
            listed |= token.kind == "comma" and depth == 1
            if depth == 0:
                return listed and self.tokens[k + 1].text == "‖"
        return False

    def _stacked_norm(self, opening: Token) -> Node:
        """‖(x, y)‖ = √(‖x‖² + ‖y‖²)."""
        parts, two = self.listed(self.take()), self.node(opening, "number", text="2")
        self.take()
        if self._kind_of_norm():
            raise self.error(opening, "two vectors side by side are read in the Euclidean norm only")
        squares = (x.made("^", x.made("call", x, text="norm"), two) for x in parts)
        return self.node(opening, "call", two.made("sum", *squares), text="sqrt")

    def bracket(self, opening: Token) -> Node:
        if opening.text == "‖" and self._at_stacked_vectors():
            return self._stacked_norm(opening)
        parts, function = self.listed(opening), _BRACKET_FUNCTIONS.get(opening.text)
        if len(parts) != 1 + (function == "dot"):
            raise parts[-1].error(calls.comma_hint(parts, f"this bracket cannot hold {len(parts)} parts"))
        if function == "norm":
            parts += self._kind_of_norm()
        inner = self.node(opening, "call", *parts, text=function) if function else parts[0]
        if opening.text != "{":
            self._bracketed = inner
        return inner

    def _kind_of_norm(self) -> list[Node]:
        """The p of ‖x‖ₚ, or nothing for the Euclidean norm, which is Frobenius's of the eigenvalues."""
        pasted = self.next.text == "oo" and self.last.end == self.next.start  # ‖v‖∞ from a PDF
        if not (pasted or self.skipped("_")):
            return []
        p = self.script()
        return [] if p.text in ("2", "F") else [p]


def parse(
    text: str, names: Collection[str] | None = None, functions: Collection[str] = (), limit: int = MAX_LENGTH
) -> Node:
    """The tree of a formula, plain or LaTeX. With None or `Open` for `names`, any name is a variable."""
    parser = Parser(text, names, functions, limit)
    tree = parser.sum()
    if parser.next.kind != "end":
        raise parser.stray()
    if not isinstance(parser.names, Open):
        check_names(tree, parser.names)
    return tree
