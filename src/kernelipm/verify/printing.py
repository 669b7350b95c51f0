"""Terms as text that reads back to the very same terms. No proof rests on this."""

from collections.abc import Mapping

from kernelipm.verify.facts import Fact, Range
from kernelipm.verify.terms import BODIES, INFINITY, PI, ZERO, E, Term, variable

_NAMES = {E: "e", PI: "pi", INFINITY: "oo"}
_CALLED = {"least": "min", "greatest": "max"}
_SUM, _PRODUCT, _SIGNED, _POWER, _PRIMARY = range(5)  # how tightly a text binds


def text_of(value: Term | Fact | Range, names: Mapping[Term, str] = {}) -> str:
    """`names` are texts to write for some terms, such as delta(v)."""
    printer = _Printer({**_NAMES, **names})
    if isinstance(value, Term):
        return printer.text(value)
    if isinstance(value, Range):
        lo = printer.text(value.lo) if value.lo else "-inf"
        hi = printer.text(value.hi) if value.hi else "inf"
        return f"{'[' if value.lo_closed else '('}{lo}, {hi}{']' if value.hi_closed else ')'}"
    if value.left.op == "condition" and value.relation == ">" and value.right is ZERO:
        return printer.text(value.left)
    return f"{printer.text(value.left)} {value.relation} {printer.text(value.right)}"


def _inverted(term: Term, op: str) -> Term | None:
    """The x of x·(−1), or of x^(−1)."""
    is_inverse = term.op == op and len(term.args) == 2 and term.args[1].integer == -1
    return term.args[0] if is_inverse else None


class _Printer:
    def __init__(self, names: Mapping[Term, str]) -> None:
        self._done = {term: (name, _PRIMARY) for term, name in names.items()}

    def text(self, term: Term, needed: int = _SUM) -> str:
        if term not in self._done:
            self._done[term] = self._written(term)
        text, binds = self._done[term]
        return text if binds >= needed else f"({text})"

    def _written(self, term: Term) -> tuple[str, int]:
        if term.number is not None:
            binds = _PRODUCT if term.integer is None else _SIGNED if term.integer < 0 else _PRIMARY
            return str(term.number), binds
        if term.op in ("name", "coordinate"):
            return term.name, _PRIMARY
        if term.op == "+":
            return self.text(term.args[0], _PRODUCT) + "".join(map(self._summand, term.args[1:])), _SUM
        if negated := _inverted(term, "*"):
            return f"-{self.text(negated, _POWER)}", _SIGNED
        if term.op == "*":
            return self.text(term.args[0], _SIGNED) + "".join(map(self._factor, term.args[1:])), _PRODUCT
        if divisor := _inverted(term, "^"):
            return f"1/{self.text(divisor, _POWER)}", _PRODUCT
        if term.op == "^":
            base = "(e)" if term.args[0] is E else self.text(term.args[0], _PRIMARY)  # e^x reads as exp(x)
            return f"{base}^{self.text(term.args[1], _PRIMARY)}", _POWER
        return self._call(term), _PRIMARY

    def _summand(self, term: Term) -> str:
        if term.number is not None and term.number < 0:
            return f" - {-term.number}"
        negated = _inverted(term, "*")
        return f" - {self.text(negated, _PRODUCT)}" if negated else f" + {self.text(term, _PRODUCT)}"

    def _factor(self, term: Term) -> str:
        if term.number is not None and term.number.p == 1 and term.integer is None:
            return f"/{term.number.q}"
        divisor = _inverted(term, "^")
        return f"/{self.text(divisor, _POWER)}" if divisor else f"*{self.text(term, _POWER)}"

    def _call(self, term: Term) -> str:
        own = len(term.args) - (len(term.kernel.parameters) if term.kernel else 0)
        arguments = [self.text(arg) for arg in term.args[:own]]
        if term.bound:
            arguments.insert(BODIES[term.op], self.text(variable(term.bound)))
        inside = ", ".join(arguments)
        if term.kernel and term.args[own:] != term.kernel.parameters:
            inside += "; " + ", ".join(self.text(arg) for arg in term.args[own:])
        if term.op == "on_cone" and term.name == "dx_ds" and not inside:
            return term.name
        name = term.name if term.op in ("condition", "on_cone") else _CALLED.get(term.op, term.op)
        return name + "'" * term.order + f"({inside})"
