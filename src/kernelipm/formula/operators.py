r"""The parser's rules for \frac, \sqrt, \int, \sum, \prod and \lim."""

from dataclasses import replace

from kernelipm.formula.grammar import Grammar
from kernelipm.formula.printing import plain
from kernelipm.formula.tokens import Token, ends_operand
from kernelipm.formula.tree import Node, last_factor, takes_in
from kernelipm.formula.vocabulary import is_letter


def command(parser: Grammar, token: Token) -> Node:
    rules = {"frac": _fraction, "sqrt": _root, "integral": _integral, "limit": _limit}
    return rules.get(token.text, _indexed)(parser, token)


def _fraction(parser: Grammar, token: Token) -> Node:
    quotient = parser.node(token, "/", parser.script(), parser.script())
    starts = [next(x for x in part.walk() if not x.children).text for part in quotient.children]
    if starts == ["d", "d"] and "d" not in parser.names:
        raise parser.error(token, "write derivatives with primes, as in h'(t)")
    return quotient


def _root(parser: Grammar, token: Token) -> Node:
    degree = parser.bracket(parser.take()) if parser.next.text == "[" else None
    radicand = parser.script()
    if degree is None or degree.text == "3":
        return parser.node(token, "call", radicand, text="sqrt" if degree is None else "cbrt")
    return parser.node(token, "^", radicand, degree.made("/", degree.made("number", text="1"), degree))


def _differential(parser: Grammar, steps: int) -> tuple[str, int]:
    """The x of a dx, d x or d{x} that stands there, and how many tokens it takes."""
    first, second, third, fourth = (parser.ahead(steps + k) for k in range(4))
    if first.kind != "name" or first.text[0] != "d":
        return "", 0
    if first.text != "d":
        joined = is_letter(first.text[1:]) and first.text[1] != "_" and first.text not in parser.names
        return (first.text[1:], 1) if joined and first.text != "delta" else ("", 0)
    if (second.text, third.kind, fourth.text) == ("{", "name", "}"):
        return third.text, 4
    is_factor = "d" in parser.names and third.kind not in ("end", "comma", "close", "keyword", "relation")
    is_factor &= third.text not in ("+", "-")
    return (second.text, 2) if second.kind == "name" and not is_factor else ("", 0)


def _find_differential(parser: Grammar, sign: Token) -> tuple[int, int, str, bool]:
    """Where the integral's own dx starts and ends, its x, and whether a bracket holds it."""
    inner = depth = steps = 0
    while depth >= 0 and (token := parser.ahead(steps)).kind != "end":
        depth += (token.kind == "open") - (token.kind == "close")
        inner += (token.kind, token.text) == ("command", "integral")
        variable, width = _differential(parser, steps)
        if variable and not inner:
            return parser.index + steps, parser.index + steps + width, variable, depth > 0
        inner -= bool(variable)
        steps += 1
    raise parser.error(sign, "the integral does not end in a differential; add one, such as dx")


def _integral(parser: Grammar, token: Token) -> Node:
    ends: dict[str, Node] = {}
    while parser.at("_", "^") and parser.next.text not in ends:
        mark = parser.take().text
        ends[mark] = parser.script()
    if len(ends) < 2:
        raise parser.error(token, r"give the integral both ends, as in \int_1^t")
    start, stop, variable, enclosed = _find_differential(parser, token)
    place, before = parser.tokens[start], parser.tokens[start - 1]
    if enclosed or start == parser.index:
        # In \frac{dx}{x}, and with no integrand, the differential stands for a factor 1.
        times = [replace(place, kind="operator", text="*")] * (enclosed and ends_operand(before))
        parser.tokens[start:stop] = [*times, replace(place, kind="number", text="1")]
        integrand = parser.term() if enclosed else parser.atom()
        if parser.at_operand():
            raise parser.error(place, f"put d{variable} after the integrand")
    else:
        parser.tokens[start - (before.text == "*") : stop] = [replace(place, kind="differential")]
        integrand = parser.sum()
        if parser.next.kind != "differential":
            raise parser.stray()
        parser.take()
    if parser.at("^"):
        raise parser.error(parser.next, "ambiguous power; put the integral in brackets")
    name = parser.node(place, "name", text=variable)
    return parser.node(token, "call", integrand, name, ends["_"], ends["^"], text="integral")


def every_index(parser: Grammar) -> str:
    """Takes 1 ≤ i ≤ n or i = 1, …, n, and returns the i."""
    first, third = parser.next.text, parser.ahead(2).text
    if parser.skipped("1", "<=", third, "<=", "n"):
        return third
    for start in (["1"], ["1", ",", "2"]):
        if parser.skipped(first, "=", *start, ",", "...", ",", "n"):
            return first
    return ""


def index_below(parser: Grammar, sign: Token) -> str:
    """The i under a min or max over the coordinates."""
    parser.take()
    braced = parser.skipped("{") or parser.skipped("(")
    index = every_index(parser) or parser.take().text
    if braced and parser.take().kind != "close":
        raise parser.error(
            sign, f"{sign.text} with a subscript is read only over all coordinates, as in min_i v_i"
        )
    return index


def _index(parser: Grammar, sign: Token) -> list[Node]:
    """The j of _j and _{j}, or the j and 1 of _{j=1}."""
    braced = parser.next.kind == "open" and parser.take()
    if braced and (name := every_index(parser)) and parser.take().kind == "close":
        return [parser.node(sign, "name", text=name)]
    if (index := parser.take()).kind != "name":
        raise parser.error(sign, r"give the index and its ends, as in \sum_{j=1}^{3}")
    parts = [parser.node(index, "name", text=index.text)]
    if braced and parser.skipped("="):
        parts.append(parser.sum())
    if braced and parser.take().kind != "close":
        raise parser.error(sign, r"give the index and its ends, as in \sum_{j=1}^{3}")
    return parts


def _indexed(parser: Grammar, token: Token) -> Node:
    """A sum or product reaches to the next + or −."""
    upper = [parser.script()] if parser.skipped("^") else []
    lower = _index(parser, token) if parser.skipped("_") else []
    if not upper and parser.skipped("^"):
        upper = [parser.script()]
    if (len(lower) == 2) != bool(upper) or (token.text == "prod" and not upper):
        raise parser.error(token, r"give the index and its ends, as in \sum_{j=1}^{3}")
    parser.open_ended.add(token.start)
    return parser.node(token, "call", parser.term(), *lower, *upper, text=token.text)


def _limit(parser: Grammar, token: Token) -> Node:
    wanted = r"write a limit as \lim_{t \to 0}; one at a finite point is taken from the right"
    if not (parser.skipped("_", "{") or parser.skipped("_", "(")) or parser.ahead(1).text != "to":
        raise parser.error(token, wanted)
    variable, point = approach(parser)
    if parser.take().kind != "close":
        raise parser.error(token, wanted)
    parser.open_ended.add(token.start)
    return parser.node(token, "call", parser.term(), variable, point, text="limit")


def approach(parser: Grammar) -> tuple[Node, Node]:
    """The t and a of t → a, also as t → a⁺."""
    variable = parser.atom()
    if variable.kind != "name" or not parser.skipped("to"):
        raise variable.error(r"write the variable and its limit, as in t \to 0")
    for k in range(parser.index, len(parser.tokens)):
        texts = [x.text for x in parser.tokens[k : k + 4]]
        for side in (["^", "+"], ["^", "{", "+", "}"], ["+"]):
            if texts[: len(side)] == side and _ends_approach(parser.tokens[k + len(side)]):
                del parser.tokens[k : k + len(side)]
        if _ends_approach(parser.tokens[k]):
            break
    return variable, parser.sum()


def _ends_approach(token: Token) -> bool:
    return token.text in ("}", ")") or token.kind in ("end", "comma", "keyword")


def with_reach(parser: Grammar, terms: list[Node]) -> Node:
    """The sum of the terms. A lim takes in those that have its variable; for a ∑ that has two readings."""
    for k, term in enumerate(terms[:-1]):
        last = last_factor(term)
        reached = [m for m in range(k + 1, len(terms)) if takes_in(term, [terms[m]])]
        if not reached or last.position not in parser.open_ended or _is_enclosed(parser, last, terms[k + 1]):
            continue
        body = term.made("sum", last.children[0], *terms[k + 1 : reached[-1] + 1])
        whole = last.holding([body, *last.children[1:]])
        if last is not term or not last.calls("limit"):
            apart = term.made("sum", last, *body.children[1:])
            raise last.error(f"ambiguous end of the {last.text}; write {plain(whole)} or {plain(apart)}")
        return with_reach(parser, [*terms[:k], whole, *terms[reached[-1] + 1 :]])
    return terms[0].made("sum", *terms)


def _is_enclosed(parser: Grammar, operator: Node, following: Node) -> bool:
    """Whether a bracket that stands around the ∑ or lim closes before the following term."""
    end, depth = min(node.position for node in following.walk()), 0
    for token in parser.tokens:
        if operator.position < token.start < end:
            depth += (token.kind == "open") - (token.kind == "close")
            if depth < 0:
                return True
    return False
