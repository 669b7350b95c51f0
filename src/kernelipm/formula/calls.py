"""The parser's rules for names: subscripts, primes, and the arguments of functions."""

import re
from itertools import pairwise

from kernelipm.formula import operators
from kernelipm.formula.grammar import Grammar
from kernelipm.formula.tokens import Token
from kernelipm.formula.tree import Node
from kernelipm.formula.vocabulary import ALIASES, BINDING, FUNCTIONS, UNARY, function_hint, is_letter

MAX_PRIMES = 4

_USUALLY_FUNCTIONS = ("f", "g", "h", "phi", "psi", "Gamma")
_ARGUMENTS = {
    **dict.fromkeys(UNARY, ((1,), "one argument")),
    "norm": ((1, 2), "a vector, and perhaps the p of a p-norm, as in norm(v, inf)"),
    "dot": ((2,), "two vectors"),
    "integral": ((4,), "a function, its variable and two ends, as in integral(1/x, x, 1, t)"),
    "sum": ((1, 2, 4), "a term, its index and two ends, as in sum(t^j, j, 1, 3)"),
    "prod": ((4,), "a factor, its index and two ends, as in prod(t + j, j, 1, 3)"),
    "limit": ((3,), "a function, its variable and a point, as in limit(1/t, t, oo)"),
}


def resolved(parser: Grammar, name: str) -> str:
    """p_1 may have been declared as p1, and ϱ as rho."""
    for spelling in (name, name.replace("_", ""), name.replace("varrho", "rho")):
        if spelling in parser.names or spelling in parser.functions:
            return spelling if spelling != "rho" or "rho" in parser.names else name
    return name


def _built_in(parser: Grammar, name: str) -> bool:
    return (name in FUNCTIONS or name in ALIASES) and name not in parser.names


def at_function(parser: Grammar) -> bool:
    token, after = parser.next, parser.ahead(1)
    own = token.text in parser.functions and after.kind in ("open", "prime")
    return token.kind == "name" and (own or _built_in(parser, token.text))


def comma_hint(parts: list[Node], otherwise: str) -> str:
    for left, right in pairwise(parts):
        last, start = [*left.walk()][-1], min(node.position for node in right.walk())
        if (
            last.kind == "number"
            and start == last.position + len(last.text) + 1
            and right.source[start].isdigit()
        ):
            return "write decimals with a point"
    return otherwise


def subscript(parser: Grammar) -> str:
    """What follows a _, as the end of a name: `1` for t_{1}, `p_q` for ψ_{p,q}, `plus` for v_+."""
    mark, tokens = parser.take(), [parser.take()]
    if tokens[0].kind == "open":
        tokens = []
        while (token := parser.take()).kind not in ("close", "open", "end"):
            tokens.append(token)
        if token.kind != "close":
            raise parser.error(mark, "cannot read this subscript; use letters and digits")
    text = "".join({",": "_", "+": "plus", "*": "star"}.get(token.text, token.text) for token in tokens)
    computed = len(tokens) > 1 and any(x.kind == "operator" and x.text not in "+_" for x in tokens)
    if computed or not text.replace("_", "").isalnum() or (tokens[-1].text != "+" and "plus" in text[1:]):
        raise parser.error(mark, "cannot read this subscript; use letters and digits")
    return text


def taken_primes(parser: Grammar) -> int:
    r"""Takes ', ^\prime and ^{\prime\prime}."""
    count = 0
    braced = parser.ahead(2).kind == "prime" and parser.skipped("^", "{")
    if parser.ahead(1).kind == "prime":
        parser.skipped("^")
    while parser.next.kind == "prime":
        count += len(parser.take().text)
    if braced and not parser.skipped("}"):
        raise parser.error(parser.next, "close the braces after the primes")
    return count


def gradient(parser: Grammar, nabla: Token) -> Node:
    """∇Ψ(v) is Ψ′(v)."""
    if parser.next.kind != "name" or parser.next.text not in parser.functions:
        raise parser.error(
            nabla, "∇ is read before a function's name only, as in ∇Ψ(v); ∇²Ψ(v) has the diagonal psi''(v)"
        )
    return named(parser, parser.take(), primes=1)


def named(parser: Grammar, token: Token, primes: int = 0) -> Node:
    """A variable or a call. Subscript, primes and exponent may come in any order."""
    if _built_in(parser, token.text):
        with parser.nested():
            return _built_in_call(parser, token)
    name, exponent, caret = token.text, None, token
    while parser.at("_", "^") or parser.next.kind == "prime":
        if parser.at("_"):
            name += "_" + subscript(parser)
        elif more := taken_primes(parser):
            primes += more
        elif parser.skipped("^", "*") or parser.skipped("^", "{", "*", "}"):
            name += "_star"
        elif parser.skipped("^", "{", "+", "}") or (parser.latex and parser.skipped("^", "+")):
            name += "_plus"
        elif name in parser.functions and (order := _order(parser, name)) is not None:
            primes += order
        elif exponent is None:
            caret, exponent = parser.next, parser.exponent(before=["open"] * (name in parser.functions))
        else:
            raise parser.error(parser.next, "ambiguous power of a power; write a^(b^c) or (a^b)^c")
    name = resolved(parser, name)
    is_function = name in parser.functions and token.start not in parser.factors
    if is_function and parser.next.kind == "open" and parser.next.text in "([{":
        _refuse_inverse(parser, token, exponent)
        if primes > MAX_PRIMES:
            raise parser.error(token, f"derivatives are read up to order {MAX_PRIMES}")
        node = parser.node(token, "call", *parser.listed(parser.take()), text=name, primes=primes)
    elif is_function and parser.next.text == "is":  # ψ″ is decreasing
        node = parser.node(token, "call", parser.node(token, "name"), text=name, primes=primes)
    elif is_function and (name, primes) == ("Psi", 1):  # a bare ∇Ψ, like a bare Ψ, is taken at v
        node = parser.node(token, "call", parser.node(token, "name", text="v"), text=name, primes=1)
    elif primes and is_function:
        raise parser.error(token, f"give the argument, as in {name}{chr(39) * primes}(t)")
    elif primes or (exponent is None and name not in parser.functions and _looks_called(parser, name)):
        raise parser.error(
            token, f"unknown function '{name}'; {function_hint(name, sorted(parser.functions))}"
        )
    else:
        node = parser.node(token, "name", text=name)
    return node if exponent is None else parser.node(caret, "^", node, exponent)


def _order(parser: Grammar, name: str) -> int | None:
    """The k of ψ^{(k)}. Any other exponent in brackets, before the argument, may be an order too."""
    for k in range(10):
        if parser.skipped("^", "{", "(", str(k), ")", "}"):
            return k
    texts = [parser.ahead(k).text for k in range(8)]
    in_braces = re.match(r"\^\{\(\w+\)\}", "".join(texts))
    if in_braces or (texts[1] == "(" and texts[3:5] == [")", "("]):
        raise parser.error(
            parser.next, f"ambiguous exponent; write {name}(t)^k for a power, or primes for a derivative"
        )
    return None


def _looks_called(parser: Grammar, name: str) -> bool:
    """Whether an undeclared name before a bracket is more likely a function than a factor."""
    if parser.next.text != "(" or name in parser.names or name in ("pi", "e"):
        return False
    alone = parser.ahead(1).kind in ("name", "number") and parser.ahead(2).text in (")", ",")
    return alone or not is_letter(name) or name.partition("_")[0] in _USUALLY_FUNCTIONS


def _refuse_inverse(parser: Grammar, name: Token, exponent: Node | None) -> None:
    if exponent is not None and exponent.kind == "negative" and exponent.children[0].text == "1":
        raise parser.error(name, f"ambiguous {name.text}^-1; write 1/{name.text}(…) or the inverse's name")


def _built_in_call(parser: Grammar, token: Token) -> Node:
    """f(x), f^k(x) for f(x)^k, log_b(x), and f x where nothing that follows could belong to x."""
    name, base, index = ALIASES.get(token.text, token.text), None, ""
    if name == "log" and parser.skipped("_"):
        base = parser.script()
    elif name in ("min", "max") and parser.at("_"):
        index = operators.index_below(parser, token)
    if name not in ("min", "max") and _order(parser, name) is not None:
        raise parser.error(token, f"write {name}(t)^k for a power, or define h(t) = {name}(t) and use primes")
    exponent = parser.exponent(before=("open", "name", "number")) if parser.at("^") else None
    _refuse_inverse(parser, token, exponent)
    visible = parser.next.kind == "open" and parser.next.text in ("(", "[", r"\{", "{"[: not parser.latex])
    arguments = parser.listed(parser.take()) if visible else [_bare_argument(parser, token)]
    counts, wanted = _ARGUMENTS.get(name, ((len(arguments),), ""))
    if len(arguments) not in counts:
        cause = f"{token.text} takes {wanted}"
        raise parser.error(token, comma_hint(arguments, cause) if name in UNARY else cause)
    if name in BINDING and len(arguments) > 1 and arguments[1].kind != "name":
        raise arguments[1].error(f"{token.text} takes {wanted}")
    if index and not any(node.text.endswith(f"_{index}") for node in arguments[0].walk()):
        raise parser.error(token, f"{name} with a subscript is read only over coordinates, as in min_i v_i")
    call = parser.node(token, "call", *arguments, text=name)
    if base is not None:
        call = call.made("/", call, call.made("call", base, text="log"))
    return call if exponent is None else call.made("^", call, exponent)


def _bare_argument(parser: Grammar, function: Token) -> Node:
    if not parser.at_operand():
        raise parser.error(function, f"the argument of {function.text} is missing; write {function.text}(…)")
    first = parser.next
    argument = parser.atom()
    steps = int(parser.at("*"))
    following = parser.ahead(steps)
    # By custom the next function, integral or sum ends the argument; but sin 2h(t) and sin 2eᵗ are unclear.
    is_exponential = following.text == "e" and parser.ahead(steps + 1).text == "^"
    is_coefficient = argument.kind == "number" or argument.text == "pi"
    ended = (_built_in(parser, following.text) and following.text != "sqrt") or (
        is_exponential and not is_coefficient
    )
    # ln{(t)} and ln|t| show where they end.
    enclosed = first.kind in ("open", "bar") and (first.text != "{" or parser.ahead(-2).text == ")")
    if parser.last.text in ("|", "‖") and parser.at("^"):
        enclosed = False  # but ln|t|² has two readings
    raised = argument.kind == "^" and first.kind == "name" and argument.children[0].kind == "name"
    if enclosed or not (
        raised or parser.at("^") or (not ended and (parser.at("*", "/") or parser.at_factor()))
    ):
        return argument
    name, own = function.text, parser.source(first)
    if raised:
        outside = f"{name}({argument.children[0].text})^{own.partition('^')[2] or '…'}"
        raise parser.error(function, f"ambiguous argument; write {name}({own}) or {outside}")
    start = parser.next
    if parser.at("*", "/", "^"):
        parser.take()
    parser.power()
    rest = parser.source(start)
    glued = rest if start.kind == "operator" else f"*{rest}"
    raise parser.error(function, f"ambiguous argument; write {name}({own}{glued}) or {name}({own}){glued}")
