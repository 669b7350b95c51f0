"""A letter for each function in a formula, which leaves a quotient of polynomials, as a person writes it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations

from flint import fmpq

from kernelipm.proof.budget import DeadEnd, WorkBudget
from kernelipm.proof.formulas import expanded
from kernelipm.proof.quotients import (
    NOUGHT,
    UNIT,
    Poly,
    coefficients,
    factored,
    generator,
    generators_of,
    partial_derivative,
    replaced,
    with_roots_reduced,
)
from kernelipm.verify import (
    HALF,
    ONE,
    PI,
    RING,
    ZERO,
    E,
    Quotient,
    Term,
    build,
    constant,
    derivative,
    parts,
    rational,
    unfolded,
    variable,
    written_out,
)

_MAX_TERMS, _MAX_POWER = 600, 40
_ARITHMETIC = ("number", "name", "+", "*", "^")


def is_exponential(term: Term) -> bool:
    """Then it is positive, unless the base of a power is 0."""
    if term.op == "*":
        return all(map(is_exponential, term.args))
    return term.op == "exp" or (term.op == "^" and term.args[1].number is None)


def rival_powers(meanings: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    """The pairs xᵃ, xᵇ of powers of one variable, each with parameters in its exponent."""
    powers = [x for x in meanings if x.op == "^" and x.args[0].op == "name" and x.args[1].names]
    return ((a, b) for a, b in combinations(powers, 2) if a.args[0] is b.args[0])


class Letters:
    """Generator i stands for `meanings[i]`. Each equation here is a guess, which the checker has to confirm.

    A sum of functions that does not depend on the `main` variable gets one letter. With `hinges`, the root
    of u² + c is written in z = u + √(u² + c), since u = (z − c/z)/2 and the root is (z + c/z)/2.
    """

    def __init__(self, term: Term, main: str, budget: WorkBudget, hinges: bool = False) -> None:
        self.meanings: list[Term] = []
        self.hinges: list[Term] = []  # each z
        self.zeros: list[Quotient] = []  # each u − (z − c/z)/2
        self._main, self._budget, self._value = main, budget, cache(self._read)
        self._alike: list[tuple[tuple[object, ...], list[Quotient], Quotient]] = []
        self._roots: list[tuple[Quotient, Quotient]] = []  # the power of a root, and its value
        self._traded: list[tuple[Poly, Quotient]] = []  # a factor of u, and its value in z
        self._in_z: dict[Term, Quotient] = {}  # the root of each u² + c
        self._products: set[Term] = set()  # of exponentials, which have a letter of their own
        every = list(parts(expanded(term)))
        self._hyperbolic = {
            _decay(part): part for part in every if part.op in ("tanh", "coth") and part.names
        }
        for part in every if hinges else ():
            if (root := unfolded(part)).op == "^" and root.args[1] is HALF and main in root.names:
                self._rationalise(root.args[0])
        self.quotient = self._merged(self.read(term))

    def read(self, term: Term) -> Quotient:
        return with_roots_reduced(self._value(term), self._roots)

    def term(self, f: Quotient | Poly) -> Term:
        """A polynomial as a sum, and a quotient as the product of its factors."""
        if isinstance(f, Quotient):
            number, factors = factored(f)
            return build("*", constant(number), *(self.term(poly) ** k for poly, k in factors))
        return self.sum(Quotient(f))

    def sum(self, f: Quotient, meanings: Mapping[int, Term] | None = None) -> Term:
        """A polynomial, with its positive terms first. The letters may get other meanings."""
        meanings, summands = meanings or dict(enumerate(self.meanings)), []
        terms = [(monomial, fmpq(c, f.den.leading_coefficient())) for monomial, c in f.num.terms()]
        for monomial, c in sorted(terms, key=lambda pair: pair[1] < 0):
            powers = (
                meaning ** int(monomial[index]) for index, meaning in meanings.items() if monomial[index]
            )
            size = build("*", constant(abs(c)), *powers)
            summands.append(size if c > 0 else -size)
        return build("+", *summands) if summands else ZERO

    def depending_on(self, name: str, f: Quotient | Poly) -> list[int]:
        return [index for index in generators_of(f) if name in self.meanings[index].names]

    def _read(self, term: Term) -> Quotient:
        f = self._combined(term)
        self._budget.spend(3 + len(f.num) // 4)
        if len(f.num) > _MAX_TERMS:
            raise DeadEnd("a formula is too long to read")
        return f

    def _combined(self, term: Term) -> Quotient:
        op, args = term.op, term.args
        if term.number is not None:
            return rational(term.number)
        if (
            term in self._products
            or term is PI
            or term is E
            or op == "name"
            or (op == "+" and self._is_named_sum(term))
        ):
            return self._letter(term)
        if op == "+":
            return self._in_hinges(sum(map(self._value, args), NOUGHT))
        if op == "*":
            return math.prod(map(self._value, args), start=UNIT)
        is_integral = op == "psi" and term.order == 0 and term.kernel.key == "dpsi"
        if op == "psi" and not is_integral and self.hinges and args[0] is variable(self._main):
            return self._in_z_by_derivatives(term)
        if op == "provided" or (op == "psi" and not is_integral):
            return self._value(args[0] if op == "provided" else written_out(term))
        if term in self._hyperbolic:  # exp(−2x) = ±(y − 1)/(y + 1) for y = coth x or tanh x
            y = self._letter(self._hyperbolic[term])
            return (y - UNIT) * (y + UNIT) ** -1 * rational(1 if self._hyperbolic[term].op == "coth" else -1)
        if op in ("tanh", "coth", "sinh", "cosh", "sqrt") and (op == "sqrt" or term.names):
            return self._value(unfolded(term))
        if op == "^":
            return self._power(*args)
        if op == "exp":
            return self._multiple(E, self._value(args[0]))
        return self._function(_as_typed(term))

    def _is_named_sum(self, term: Term) -> bool:
        is_function = (part.op not in _ARITHMETIC and part is not PI.args[1] for part in parts(term))
        is_at_one = (part.op == "^" and part.args[0] is ONE for part in parts(term))  # then much cancels
        return self._main not in term.names and any(is_function) and not any(is_at_one)

    def _letter(self, meaning: Term) -> Quotient:
        if meaning not in self.meanings:
            if len(self.meanings) == RING.nvars():
                raise DeadEnd("a formula has too many different functions")
            self.meanings.append(meaning)
        return generator(self.meanings.index(meaning))

    def _function(self, term: Term) -> Quotient:
        """One letter for a function at equal arguments."""
        if term.bound:
            return self._letter(term)
        args, key = list(map(self._value, term.args)), (term.op, term.order)
        for other_key, other_args, letter in self._alike:
            is_related = key == other_key or {key[0], other_key[0]} == {"tan", "cot"}
            if is_related and all((a - b).num.is_zero() for a, b in zip(args, other_args, strict=True)):
                return letter if key == other_key else letter**-1
        self._alike.append((key, args, self._letter(term)))
        return self._alike[-1][2]

    def _power(self, base: Term, exponent: Term) -> Quotient:
        """The whole part of an exponent is taken out, and each of its other terms gets a letter."""
        if base is ONE:
            return UNIT
        y = self._value(exponent)
        if (k := y.constant) is not None:
            if max(abs(k.p), k.q) > _MAX_POWER:
                return self._letter(base**exponent)
            root = self._value(base) if k.q == 1 else self._root(base, int(k.q))
            if root.num.is_zero() and k <= 0:
                raise DeadEnd("a formula divides by 0")
            return root ** int(k.p)
        if not y.den.is_constant():
            return self._multiple(base, y)
        found = UNIT
        for monomial, c in y.num.terms():
            summand = Quotient(RING.from_dict({monomial: c}), y.den)
            is_number = summand.constant is not None
            found *= self._power(base, self.term(summand)) if is_number else self._multiple(base, summand)
        return found

    def _multiple(self, base: Term, exponent: Quotient) -> Quotient:
        """A whole power of an earlier letter, or that times one of the base, if it is either."""
        if exponent.num.is_zero():
            return UNIT
        for key, (earlier, *_), letter in self._alike:
            ratio = (exponent * earlier**-1).constant if key == (base,) else None
            if ratio is not None and ratio.q == 1 and abs(ratio) <= _MAX_POWER:
                return letter ** int(ratio.p)
            gap = (exponent - earlier).constant if key == (base,) else None
            if gap is not None and gap.q == 1 and abs(gap) <= _MAX_POWER:
                return letter * self._value(base) ** int(gap.p)
        times = 1 if base is E else min(_MAX_POWER, math.gcd(*map(int, exponent.num.coeffs())))
        exponent *= rational(fmpq(1, times))
        meaning = build("exp", self.term(exponent)) if base is E else base ** self.term(exponent)
        self._value(base)  # its letters come first
        self._alike.append(((base,), [exponent], self._letter(meaning)))
        return self._alike[-1][2] ** times

    def _root(self, base: Term, degree: int) -> Quotient:
        if degree == 2 and base in self._in_z:
            return self._in_z[base]
        value, key = self._value(base), ("root", degree)
        for other_key, (other, *_), letter in self._alike:
            if other_key == key and (other - value).num.is_zero():
                return letter
        letter = self._letter(build("sqrt", base) if degree == 2 else base ** fmpq(1, degree))
        self._alike.append((key, [value], letter))
        self._roots.append((letter**degree, value))
        return letter

    def _rationalise(self, radicand: Term) -> None:
        """If it is s²·(u² + c), for a monomial s and a number c."""
        square = self._value(radicand)
        for u, c, s in _as_square_plus_constant(square) if not self.hinges else ():
            core = [poly for poly, k in factored(u)[1] if k == 1 and self.depending_on(self._main, poly)]
            self.hinges.append(self.term(u) + build("sqrt", radicand) * self.term(s**-1))
            z = self._letter(self.hinges[-1])
            inverse, half = rational(c) * z**-1, rational(fmpq(1, 2))
            self._in_z[radicand] = (z + inverse) * half * s
            self.zeros.append(u - (z - inverse) * half)
            self._traded += [(poly, (z - inverse) * half * Quotient(poly) * u**-1) for poly in core[-1:]]
            self._value.cache_clear()
            return

    def _in_z_by_derivatives(self, psi: Term) -> Quotient:
        """The kernel's formula, as short as the relation makes it, is differentiated in the letters.

        So the result does not depend on how the formula was typed. u = (z − c/z)/2 gives z′ = u′/(du/dz).
        """
        x, (zero,), z = psi.args[0], self.zeros, self.meanings.index(self.hinges[0])
        if psi.order == (psi.kernel.key == "dpsi"):
            forms = [self.read(written_out(psi))]
            for index in generators_of(zero.num):
                if len(c := coefficients(zero.num, index)) == 2:
                    forms.append(replaced(forms[0], index, Quotient(-c[0], c[1])))
            return min(forms, key=lambda f: len(f.num) + len(f.den))

        def slope(f: Quotient) -> Quotient:
            moving = (index for index in self.depending_on(x.name, f) if index != z)
            return sum(
                (
                    partial_derivative(f, i) * self._value(derivative(self.meanings[i], x.name))
                    for i in moving
                ),
                NOUGHT,
            )

        f = self._value(build("psi", *psi.args, order=psi.order - 1, kernel=psi.kernel))
        return slope(f) - partial_derivative(f, z) * slope(zero) * partial_derivative(zero, z) ** -1

    def _in_hinges(self, f: Quotient) -> Quotient:
        for poly, value in self._traded:
            if not f.num.is_zero() and f.num % poly == 0:
                f = Quotient(f.num / poly, f.den) * value
        return f

    def _merged(self, f: Quotient) -> Quotient:
        """Exponentials that only occur together get one letter."""
        exponentials = [index for index in generators_of(f) if is_exponential(self.meanings[index])]
        monomials = [*f.num.monoms(), *f.den.monoms()] if len(exponentials) > 1 else []
        for a, b in combinations(exponentials, 2):
            if all(monomial[a] == monomial[b] for monomial in monomials):
                both = self._letter(self.meanings[a] * self.meanings[b])
                self._products.add(self.meanings[-1])
                self._value.cache_clear()
                return self._merged(replaced(replaced(f, a, both), b, UNIT))
        return f


def _decay(hyperbolic: Term) -> Term:
    return build("exp", -2 * hyperbolic.args[0])


def _as_typed(term: Term) -> Term:
    """A derivative has cot(π/2 − x) for tan x, and sin(π/2 − x) for cos x."""
    if term.op in ("cot", "sin") and term.args[0].op == "+" and term.args[0].args[-1].op == "*":
        typed = build("tan" if term.op == "cot" else "cos", term.args[0].args[-1].args[0])
        if unfolded(typed) is term:
            return typed
    return term


def _as_square_plus_constant(f: Quotient) -> list[tuple[Quotient, fmpq, Quotient]]:
    """The u, c and s with f = s²·(u² + c), by completing the square in some letter."""
    found = []
    for index in generators_of(f.num):
        if f.num.degrees()[index] == 2 and not f.den.degrees()[index]:
            low, linear, high = (Quotient(c, f.den) for c in coefficients(f.num, index))
            shift = linear * (high * rational(2)) ** -1
            rest, slope = low - high * shift**2, _root_of(high)
            c = factored(rest)[0]
            if c and slope and (s := _root_of(rest * rational(1 / c))) and len(s.num) == len(s.den) == 1:
                found.append(((generator(index) + shift) * slope * s**-1, c, s))
    return found


def _root_of(f: Quotient) -> Quotient | None:
    """Of a perfect square. Each factor is taken so that it is positive where all letters are 1/2."""
    number, factors = factored(f)
    if number <= 0 or not (number.p * number.q).is_square() or any(k % 2 for _, k in factors):
        return None
    root = rational(fmpq(number.p.isqrt(), number.q.isqrt()))
    for poly, k in factors:
        at_half = sum(fmpq(c) / 2 ** int(sum(monomial)) for monomial, c in poly.terms())
        root *= Quotient(poly if at_half >= 0 else -poly) ** (k // 2)
    return root
