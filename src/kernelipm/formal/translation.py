"""A line of the checker's language as a proposition of Coq, in the words of formal/Language.v and Runs.v.

Coq's functions are total, so each formula comes with its `requirements`: what makes it defined, by the table
in verify/terms.py. A line says: where its conditions are defined and true, its claims are defined and true.
Whatever is not known here is refused, and the lemma then counts as unchecked.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from kernelipm.verify import CONDITIONS, COUNTS, Line, Relationship, Syntax


class Untranslatable(Exception):
    pass


class CoqTerm(NamedTuple):
    """`text` can stand as an argument. That of a vector is its coordinate number i."""

    text: str
    requirements: tuple[str, ...] = ()
    is_vector: bool = False

    @property
    def bare(self) -> str:
        return self.text[1:-1] if self.text.startswith("(") else self.text

    @property
    def whole(self) -> str:
        """The vector itself."""
        name, _, rest = self.bare.partition(" ")
        return name if rest == "i" else f"(fun i => {self.bare})"


_V, _D_X = CoqTerm("(v i)", is_vector=True), CoqTerm("(d_x i)", is_vector=True)
_HAS_DIRECTION = ("has_on 1 n v",)
_VECTOR_NAMES = {
    "v": _V,
    "d_x": _D_X,
    "d_s": CoqTerm("(d_s v d_x i)", _HAS_DIRECTION, is_vector=True),
    "dx_ds": CoqTerm("(dx_ds n v d_x)", _HAS_DIRECTION),
    "v_min": CoqTerm("(least n v)"),
    "v_max": CoqTerm("(greatest n v)"),
}
# Coq's name for a function, and what it requires of its argument.
_FUNCTIONS: dict[str, tuple[str, tuple[str, ...]]] = {
    "exp": ("exp", ()),
    "log": ("ln", ("0 < {}",)),
    "sqrt": ("sqrt", ("0 <= {}",)),
    "abs": ("Rabs", ()),
    "ceil": ("ceil", ()),
    "floor": ("floor", ()),
    "psi": ("psi", ("has 0 {}",)),
    "psi'": ("psi'", ("has 1 {}",)),
    "psi''": ("psi''", ("has 2 {}",)),
    "psi'''": ("psi'''", ("has 3 {}",)),
    "formula": ("psi", ("has 0 {}",)),  # ψ is defined for all t > 0 just if the typed formula is
    "rho": ("rho", ("normalized", "convex", "has_rho {}")),
    "varrho": ("varrho", ("normalized", "convex", "has_varrho {}")),
}
_REDUCTIONS: dict[str, tuple[str, tuple[str, ...]]] = {
    "sum": ("sum", ()),
    "min": ("least", ()),
    "max": ("greatest", ()),
    "norm": ("norm", ()),
    "Psi": ("Psi", ("has_on 0 n {}",)),
    "delta": ("delta", ("has_on 1 n {}",)),
}
_ALONG_THE_STEP = {"f": "has_f", "f_1": "has_f_1 0", "f_1'": "has_f_1 1", "f_1''": "has_f_1 2"}
_RELATIONS = {"<": "{0} < {1}", "<=": "{0} <= {1}", ">": "{1} < {0}", ">=": "{1} <= {0}", "=": "{0} = {1}"}
_ZERO, _INFINITY = Syntax("number", "0"), Syntax("name", "oo")


def _at_each_coordinate(proposition: str, *operands: CoqTerm) -> str:
    if any(operand.is_vector for operand in operands):
        return f"(forall i, (i < n)%nat -> {proposition})"
    return proposition


def _formula(text: str, operands: Iterable[CoqTerm], *required: str) -> CoqTerm:
    """An operation that acts by coordinates, and requires this beside what its operands do."""
    operands = list(operands)
    inherited = [each for operand in operands for each in operand.requirements]
    own = [_at_each_coordinate(each, *operands) for each in required]
    return CoqTerm(f"({text})", (*inherited, *own), any(operand.is_vector for operand in operands))


def _is_positive_integer(syntax: Syntax) -> bool:
    return syntax.kind == "number" and syntax.text.isdigit() and int(syntax.text) > 0


@dataclass(frozen=True)
class Translator:
    """`numbers` gives Coq's text for each variable. `vectors` and `functions` are those of the lemma."""

    numbers: dict[str, str]
    vectors: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()

    def implication(self, line: Line) -> list[str]:
        """What is assumed, one by one, and last what follows from it."""
        assumed = list(dict.fromkeys(each for link in line.conditions for each in self._facts(link)))
        claimed = [self._facts(link) for link in line.claims]
        required = [each for facts in claimed for each in facts[:-1] if each not in assumed]
        shown = dict.fromkeys([*required, *(facts[-1] for facts in claimed)])
        return [*assumed, " /\\ ".join(shown)]

    def _facts(self, link: Relationship) -> list[str]:
        """The requirements of both sides, and last the relation between them."""
        left, relation, right = link
        if left.kind == "call" and left.text in CONDITIONS and not left.parts and not left.parameters:
            if right == _ZERO and relation in (">", "<="):
                return [left.text if relation == ">" else f"~ {left.text}"]
        elif left.kind == "call" and left.text == "limit":
            if right == _INFINITY and relation == "=":
                return [self._infinite_limit(*left.parts)]
        elif relation in _RELATIONS:
            sides = self._read(left), self._read(right)
            text = _RELATIONS[relation].format(*(side.bare for side in sides))
            return [*sides[0].requirements, *sides[1].requirements, _at_each_coordinate(text, *sides)]
        raise Untranslatable(f"this use of {relation}")

    def _infinite_limit(self, body: Syntax, variable: Syntax, end: Syntax) -> str:
        if end not in (_ZERO, _INFINITY):
            raise Untranslatable("a limit that is neither at 0 nor at infinity")
        value = self._binding(variable)._read(body)
        beyond = " /\\ ".join([*value.requirements, f"height < {value.bare}"])
        near = "near_zero" if end == _ZERO else "near_infinity"
        return f"(forall height : R, {near} (fun {variable.text} => {beyond}))"

    def _binding(self, variable: Syntax) -> "Translator":
        return replace(self, numbers={**self.numbers, variable.text: variable.text})

    def _read(self, syntax: Syntax) -> CoqTerm:
        if syntax.kind == "number" and syntax.text.isdigit():
            return CoqTerm(syntax.text)
        if syntax.kind == "name":
            return self._name(syntax.text)
        if syntax.kind == "call" and not syntax.parameters:
            return self._count(syntax) if syntax.text in COUNTS else self._call(syntax)
        if syntax.kind == "+":
            return self._series(syntax, "+", "negative", "-")
        if syntax.kind == "*":
            return self._series(syntax, "*", "reciprocal", "/")
        if syntax.kind == "negative":
            operand = self._read(syntax.parts[0])
            return _formula(f"- {operand.text}", [operand])
        if syntax.kind == "^":
            base, exponent = map(self._read, syntax.parts)
            if _is_positive_integer(syntax.parts[1]):
                return _formula(f"{base.text} ^ {exponent.text}", [base])
            power = f"power {base.text} {exponent.text}"
            return _formula(power, [base, exponent], f"has_{power}")
        raise Untranslatable(syntax.text)

    def _name(self, name: str) -> CoqTerm:
        if name in self.vectors:
            return CoqTerm(f"({name} i)", is_vector=True)
        if name in _VECTOR_NAMES:
            return _VECTOR_NAMES[name]
        if name in self.numbers:
            return CoqTerm(self.numbers[name])
        raise Untranslatable(f"{name} in this place")

    def _series(self, syntax: Syntax, sign: str, inverse: str, opposite: str) -> CoqTerm:
        """A sum or a product. Its parts of the kind `inverse` are subtracted, or divided by."""
        total = self._read(syntax.parts[0])
        text = total.text
        for part in syntax.parts[1:]:
            is_inverse = part.kind == inverse
            operand = self._read(part.parts[0] if is_inverse else part)
            text += f" {opposite if is_inverse else sign} {operand.text}"
            may_vanish = part.kind == "reciprocal" and not _is_positive_integer(part.parts[0])
            total = _formula(text, [total, operand], *([f"{operand.text} <> 0"] if may_vanish else []))
        return total

    def _call(self, call: Syntax) -> CoqTerm:
        name, operands = call.text + "'" * call.primes, [self._read(part) for part in call.parts]
        if name in ("min", "max") and len(operands) == 2:
            return _formula(f"R{name} {operands[0].text} {operands[1].text}", operands)
        if len(operands) != 1:
            raise Untranslatable(f"{name} with {len(operands)} arguments")
        x = operands[0]
        if call.text in self.functions:
            lower = [call.text + "'" * primes for primes in range(call.primes)]
            return _formula(
                f"{name} {x.text}", operands, *(f"slope {g} {x.text} ({g}' {x.text})" for g in lower)
            )
        if name in _FUNCTIONS:
            function, required = _FUNCTIONS[name]
            return _formula(f"{function} {x.text}", operands, *(each.format(x.text) for each in required))
        if name in _REDUCTIONS:
            function, required = _REDUCTIONS[name]
            own = (each.format(x.whole) for each in required)
            return CoqTerm(f"({function} n {x.whole})", (*x.requirements, *own))
        if name in _ALONG_THE_STEP and not x.is_vector:
            step = f"n v d_x {x.text}"
            return _formula(f"{name} {step}", operands, f"{_ALONG_THE_STEP[name]} {step}")
        raise Untranslatable(name)

    def _count(self, call: Syntax) -> CoqTerm:
        lo, hi, variable, *others = call.parts
        ends = [self._binding(variable)._read(end) for end in (lo, hi)]
        numbers = [self._read(other) for other in others]
        if any(end.requirements for end in ends) or any(each.is_vector for each in (*ends, *numbers)):
            raise Untranslatable("a count of vectors, or with a step that may be undefined")
        steps = [f"(fun {variable.text} => {end.bare})" for end in ends]
        count = " ".join([call.text, "n", *steps, *(number.text for number in numbers)])
        return _formula(count, numbers, f"has_{count}")
