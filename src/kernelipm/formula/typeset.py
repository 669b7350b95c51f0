"""Trees as LaTeX, in the order in which they were written. It reads back to the same function."""

import re

from kernelipm.formula.printing import ATOM, POWER, PRODUCT, SUM, Printable, plain, sides_of
from kernelipm.formula.tree import Node, takes_in
from kernelipm.formula.vocabulary import ACCENTS, GREEK, NUMBER_SETS, UNARY, is_letter

_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "in": r"\in"}
_LETTERS = {
    **{name: f"\\{name}" for name in (*GREEK.values(), "min", "max")},
    **{name: rf"\mathbb{{{letter}}}" for letter, name in NUMBER_SETS.items()},
    "epsilon": r"\varepsilon",
    "oo": r"\infty",
    "top": r"\top",
}
_IN_LATEX = (
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "min",
    "max",
)
_OPERATORS = {
    **{name: rf"\operatorname{{{re.sub('^a', 'arc', name)}}}" for name in UNARY},
    **{name: f"\\{name}" for name in _IN_LATEX},
    **{f"a{name}": f"\\arc{name}" for name in ("sin", "cos", "tan")},
    **{f"log{base}": rf"\log_{{{base}}}" for base in (2, 10)},
}
_ENCLOSED = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "abs": r"\left|%s\right|",
    "ceil": r"\left\lceil %s\right\rceil",
    "floor": r"\left\lfloor %s\right\rfloor",
    "norm": r"\left\|%s\right\|",
    "dot": r"\left\langle %s\right\rangle",
}
# Before a bracket these would be taken for functions.
_ALSO_FUNCTIONS = re.compile(r"(\\(delta|Psi|psi|rho|varrho|phi|Phi)|\b[fgh])(_\{\w*\})?(\^\{[^{}]*\})?$")
_MAX_RAISED = 24


def is_symbol(label: str) -> bool:
    """Whether a label is a mathematical name rather than words."""
    return is_letter(label) and label.replace("_", "").isalnum()


def latex_name(name: str) -> str:
    head, *suffixes = re.sub(r"^([A-Za-z]+)([0-9]+)$", r"\1_\2", name).split("_")
    if not (len(head) == 1 or head in _LETTERS) or not all(suffixes):
        return "\\mathit{" + name.replace("_", "\\_") + "}"
    letter = _LETTERS.get(head, head)
    if suffixes and suffixes[0] in ACCENTS:
        letter = f"\\{suffixes.pop(0)}{{{letter}}}"
    star = "^*" if suffixes[-1:] == ["star"] and suffixes.pop() else ""
    subscript = ",".join("+" if x == "plus" else _LETTERS.get(x, x) for x in suffixes)
    return letter + f"_{{{subscript}}}" * bool(subscript) + star


def bracketed(text: str) -> str:
    tall = any(sign in text for sign in (r"\frac", r"\int", r"\sum", "^"))
    return rf"\left({text}\right)" if tall else f"({text})"


def _operand(node: Node, binding: int, small: bool) -> str:
    text, own = _typeset(node, small)
    return text if own >= binding else bracketed(text)


def _is_open_ended(node: Node) -> bool:
    """A sum or limit would take in the factors that follow it."""
    last = node.children[-1] if node.kind == "product" else node
    return last.calls("sum", "prod", "limit") or (last is not node and _is_open_ended(last))


def _product(factors: tuple[Node, ...], small: bool) -> str:
    text = ""
    for k, factor in enumerate(factors):
        enclosed = (small and factor.kind == "/") or (k + 1 < len(factors) and _is_open_ended(factor))
        part = _operand(factor, ATOM if enclosed else PRODUCT, small)
        misread = (part.startswith(r"\frac") and text[-1:].isdigit()) or (
            part.startswith(("(", r"\left(")) and _ALSO_FUNCTIONS.search(text)
        )
        after_root = k and factors[k - 1].calls("sqrt") and factor.kind in ("name", "^")
        space = r"\, " if after_root else " "  # or the letter seems to stand under the root
        text += (r" \cdot " if misread or re.match(r"[\d.]", part) else space) * bool(k) + part
    return text


def _power(base: Node, exponent: Node, small: bool) -> str:
    raised = f"^{{{_typeset(exponent, True)[0]}}}"
    # tan⁻¹ would read as the inverse function.
    if base.calls(*_OPERATORS) and not base.calls("exp", *_ENCLOSED) and exponent.kind != "negative":
        return _call(base, small, raised)[0]
    text = _operand(base, ATOM, small)
    return (bracketed(text) if text.endswith("^*") else text) + raised


def _binding_call(node: Node, small: bool) -> str:
    body = _operand(node.children[0], PRODUCT, small)
    if len(node.children) == 1:
        return rf"\sum {body}"
    variable, *ends = (_typeset(x, True)[0] for x in node.children[1:])
    if node.text == "integral":
        lower, upper = (end if len(end) == 1 else f"{{{end}}}" for end in ends)
        return rf"\int_{lower}^{upper} {body} \, d{variable}"
    if node.text == "limit":
        return rf"\lim_{{{variable} \to {ends[0]}}} {body}"
    return rf"\{node.text}_{{{variable}" + (f"={ends[0]}}}^{{{ends[1]}}}" if ends else "}") + f" {body}"


def _call(node: Node, small: bool, raised: str = "") -> tuple[str, int]:
    if node.calls("integral", "sum", "prod", "limit"):
        return _binding_call(node, small), PRODUCT
    if (
        node.calls("exp")
        and not small
        and len(text := plain(node.children[0])) <= _MAX_RAISED
        and "exp" not in text
    ):
        return f"e^{{{_typeset(node.children[0], True)[0]}}}", POWER
    if node.calls("norm") and len(node.children) == 2:
        vector, p = (_typeset(x, small)[0] for x in node.children)
        return _ENCLOSED["norm"] % vector + f"_{{{p}}}", ATOM
    arguments = ", ".join(_typeset(x, small)[0] for x in node.children)
    if node.text in _ENCLOSED:
        return _ENCLOSED[node.text] % arguments, ATOM
    name = _OPERATORS.get(node.text) or latex_name(node.text)
    return name + "'" * node.primes + raised + bracketed(
        arguments
    ), POWER if node.text in _OPERATORS else ATOM


def _typeset(node: Node, small: bool) -> tuple[str, int]:
    """The LaTeX and how tightly it binds. In an exponent, which is `small`, fractions stay on one line."""
    parts = node.children
    match node.kind:
        case "number":
            digits, _, power = node.text.lower().partition("e")
            return (rf"{digits} \cdot 10^{{{int(power)}}}", PRODUCT) if power else (digits, ATOM)
        case "name":
            return latex_name(node.text), ATOM
        case "negative":
            return "-" + _operand(parts[0], PRODUCT, small), SUM
        case "sum":
            terms = [_operand(x, SUM if x.kind == "negative" else PRODUCT, small) for x in parts]
            for k, part in enumerate(parts[:-1]):
                if takes_in(part, parts[k + 1 :]):
                    terms[k] = "-" + bracketed(terms[k][1:]) if terms[k][0] == "-" else bracketed(terms[k])
            return terms[0] + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in terms[1:]), SUM
        case "product":
            return _product(parts, small), PRODUCT
        case "/" if small:
            top = _operand(parts[0], ATOM if _is_open_ended(parts[0]) else PRODUCT, small)
            return f"{top}/{_operand(parts[1], POWER, small)}", PRODUCT
        case "/":
            return rf"\frac{{{_typeset(parts[0], small)[0]}}}{{{_typeset(parts[1], small)[0]}}}", POWER
        case "^":
            return _power(parts[0], parts[1], small), POWER
    return _call(node, small)


def latex(printable: Printable) -> str:
    first, others = sides_of(printable)
    rest = (f" {_RELATIONS.get(relation, relation)} {_typeset(side, False)[0]}" for relation, side in others)
    return _typeset(first, False)[0] + "".join(rest)
