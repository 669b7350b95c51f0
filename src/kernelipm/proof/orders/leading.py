"""Leading terms as X → ∞. The checker takes on trust what is found here, so no sign is guessed."""

from contextlib import suppress
from typing import NamedTuple

import sympy

from kernelipm.proof.deduction import QUICK, Prover
from kernelipm.proof.symbolic import as_sympy, term_of
from kernelipm.verify import (
    Domain,
    Fact,
    Rejected,
    Statement,
    Term,
    defined,
    establish,
    fact,
    parts,
    requirements,
    unfolded,
    variable,
    written_out,
)

X = sympy.Dummy("x", positive=True)

_ZERO, _ONE = sympy.S.Zero, sympy.S.One
_FLAT = (_ZERO, _ZERO, _ZERO)
_LIKE_ARGUMENT = (sympy.sin, sympy.tan, sympy.sinh, sympy.tanh, sympy.atan)  # near 0
_AT_INFINITY = {sympy.tanh: _ONE, sympy.coth: _ONE, sympy.atan: sympy.pi / 2}  # all odd
_POLES = {sympy.tan: sympy.cos, sympy.cot: sympy.sin, sympy.coth: sympy.sinh}
_MAX_STEPS, _MAX_OPERATIONS, _MAX_DEGREE = 2000, 200, 20


class Unknown(Exception):
    """Terms cancel, or a sign is not proved."""


class Leading(NamedTuple):
    """(c + o(1))·xᵃ·(log x)ᵇ·(log log x)ᵈ, with `powers` (a, b, d).

    For an exponential, a is ±∞ and c only a sign.
    """

    c: sympy.Expr
    powers: tuple[sympy.Expr, ...] = _FLAT


def _is_small(expr: sympy.Expr) -> bool:
    """Enough to be multiplied out."""
    degrees = (abs(x.exp) for x in expr.atoms(sympy.Pow) if x.base.is_Add and x.exp.is_Rational)
    return sum(degrees) <= _MAX_DEGREE and sympy.count_ops(expr) <= _MAX_OPERATIONS


def _vanishes(expr: sympy.Expr) -> bool:
    return bool(expr == 0 or (_is_small(expr) and sympy.expand(expr) == 0))


class Asymptotics:
    """Of terms in the variable `grows`, at each point of a domain of the other variables."""

    def __init__(self, grows: str, domain: Domain, prover: Prover) -> None:
        self._grows, self._domain, self._prover, self._steps = grows, domain, prover, _MAX_STEPS
        self._symbols: dict[Term, sympy.Expr] = {variable(grows): X}

    def require(self, goal: Fact) -> None:
        """On the whole domain, by a proof that the checker accepts."""
        statement = Statement(goal, self._domain)
        with suppress(Rejected):
            if proof := self._prover.prove(statement, [QUICK]):
                establish(statement, proof)
                return
        raise Unknown

    def read(self, term: Term) -> sympy.Expr:
        """Only a term that is defined for all large X. SymPy would forget what its parts require."""
        for part in parts(term):
            if self._grows not in part.names:
                self.require(defined(part))
                if (
                    part.op in ("rho", "varrho")
                    or part.bound
                    or (part.op == "psi" and written_out(part).bound)
                ):
                    self._symbols.setdefault(part, sympy.Dummy(real=True))
            elif part.op == "psi":
                values = dict(zip(part.kernel.ranges, part.args[1:], strict=True))
                in_range = (each.at(values) for each in Domain(part.kernel.ranges).hypotheses)
                for each in (*in_range, *requirements(part)):
                    self._eventually(each)
                self.read(part.kernel.typed_at(part.args[0], part.args[1:]) + written_out(part))
            elif part.op == "^" and part.args[1].number is None:
                self._eventually(fact(part.args[0], ">"))
            elif part.bound or part.kernel or part.has_vectors:
                raise Unknown
            else:  # `leading` itself stops at a pole of tan, cot or coth
                for each in requirements(unfolded(part)) if part.op in ("^", "sqrt", "log") else ():
                    self._eventually(each)
                if part.op in ("tan", "cot", "coth"):
                    self.leading(self._expr(part))
        return self._expr(term)

    def _expr(self, term: Term) -> sympy.Expr:
        try:
            return as_sympy(term, self._symbols)
        except ValueError:
            raise Unknown from None

    def term(self, expr: sympy.Expr) -> Term:
        try:
            return term_of(expr, {symbol: part for part, symbol in self._symbols.items()})
        except ValueError:
            raise Unknown from None

    def _eventually(self, goal: Fact) -> None:
        if self._grows not in goal.names:
            self.require(goal)
        elif self.sign(self.leading(self._expr(goal.margin)).c) < 0 and goal.relation != "!=":
            raise Unknown

    def sign(self, c: sympy.Expr) -> int:
        """1 or −1, for a constant that is proved not to be 0."""
        for side in (1, -1):
            with suppress(Unknown):
                self.require(fact(side * self.term(c), ">"))
                return side
        raise Unknown

    def compare(self, a: tuple[sympy.Expr, ...], b: tuple[sympy.Expr, ...] = _FLAT) -> int:
        for first, second in zip(a, b, strict=True):
            if first.is_infinite or second.is_infinite:
                return 0 if first == second else int(sympy.sign(first if first.is_infinite else -second))
            if not _vanishes(gap := sympy.cancel(first - second)):
                return self.sign(gap)
        return 0

    def limit(self, expr: sympy.Expr) -> sympy.Expr:
        c, powers = self.leading(expr)
        growth = self.compare(powers)
        return self.sign(c) * sympy.oo if growth > 0 else _ZERO if growth < 0 else c

    def leading(self, expr: sympy.Expr, retry: bool = True) -> Leading:
        self._steps -= 1
        if self._steps < 0:
            raise Unknown
        if not expr.has(X):
            return Leading(expr)
        if expr == X:
            return Leading(_ONE, (_ONE, _ZERO, _ZERO))
        if expr.is_Add:
            found = self._sum(list(map(self.leading, expr.args)))
            if retry and _vanishes(found.c) and _is_small(expr):
                top, bottom = sympy.together(expr).as_numer_denom()
                found = self._product([self.leading(sympy.expand(top), False), self.leading(1 / bottom)])
                return self._by_slope(expr, found) if _vanishes(found.c) else found
            return found
        if expr.is_Mul:
            return self._product(list(map(self.leading, expr.args)))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, sympy.exp):
            return self._exp(expr.args[0])
        if isinstance(expr, sympy.log):
            return self._log(expr.args[0])
        return self._function(expr)

    def _by_slope(self, expr: sympy.Expr, cancelled: Leading) -> Leading:
        """L'Hôpital's rule: if f → 0 and f′ ~ c·xᵃ with a < −1, then f ~ c·xᵃ⁺¹/(a + 1); logarithms stay."""
        with suppress(Unknown):
            if self.compare(cancelled.powers) <= 0:
                c, (a, *logarithms) = self.leading(expr.diff(X), False)
                if a.is_Rational and a < -1:
                    return Leading(c / (a + 1), (a + 1, *logarithms))
        return cancelled

    def _sum(self, terms: list[Leading]) -> Leading:
        top = [terms[0]]
        for term in terms[1:]:
            order = self.compare(term.powers, top[0].powers)
            top = [term] if order > 0 else [*top, term] if order == 0 else top
        if top[0].powers[0].is_infinite and len({self.sign(term.c) for term in top}) > 1:
            raise Unknown
        return Leading(sympy.Add(*(term.c for term in top)), top[0].powers)

    def _product(self, factors: list[Leading]) -> Leading:
        powers = tuple(
            sympy.Add(*column) for column in zip(*(factor.powers for factor in factors), strict=True)
        )
        if powers[0] is sympy.nan:
            raise Unknown
        return Leading(sympy.Mul(*(factor.c for factor in factors)), powers)

    def _power(self, base: sympy.Expr, exponent: sympy.Expr) -> Leading:
        if exponent.has(X):
            return self._exp(exponent * sympy.log(base))
        c, (a, *rest) = self.leading(base)
        if not (exponent.is_Integer and exponent > 0) and self.sign(c) < 0 and not exponent.is_Integer:
            raise Unknown
        a = a * self.sign(exponent) if a.is_infinite else a * exponent
        return Leading(c**exponent, (a, *(k * exponent for k in rest)))

    def _exp(self, argument: sympy.Expr) -> Leading:
        c, powers = self.leading(argument)
        if self.compare(powers) <= 0:
            return Leading(sympy.exp(self.limit(argument)))
        beyond = self.compare(powers, (_ZERO, _ONE, _ZERO))
        if beyond > 0:
            return Leading(_ONE, (self.sign(c) * sympy.oo, _ZERO, _ZERO))
        rest = sympy.expand(argument - c * sympy.log(X))
        if beyond < 0 or (value := self.limit(rest)).is_infinite:
            raise Unknown
        return Leading(sympy.exp(value), (c, _ZERO, _ZERO))

    def _log(self, argument: sympy.Expr) -> Leading:
        c, (a, b, d) = self.leading(argument)
        if self.sign(c) < 0 or a.is_infinite:
            raise Unknown
        if self.compare((a, _ZERO, _ZERO)):
            return Leading(a, (_ZERO, _ONE, _ZERO))
        if self.compare((_ZERO, b, _ZERO)):
            return Leading(b, (_ZERO, _ZERO, _ONE))
        if d != 0:
            raise Unknown
        return self.leading(argument - 1) if _vanishes(c - 1) else Leading(sympy.log(c))

    def _function(self, expr: sympy.Expr) -> Leading:
        if expr.func not in (*_LIKE_ARGUMENT, *_POLES, sympy.cos, sympy.cosh):
            raise Unknown
        argument = expr.args[0]
        end = self.limit(argument)
        if end.is_infinite:
            if expr.func in (sympy.sinh, sympy.cosh):
                return self.leading(expr.func(X).rewrite(sympy.exp).xreplace({X: argument}))
            if expr.func not in _AT_INFINITY:
                raise Unknown
            return Leading(sympy.sign(end) * _AT_INFINITY[expr.func])
        if end == 0 and expr.func in (*_LIKE_ARGUMENT, *_POLES):
            return self.leading(argument if expr.func in _LIKE_ARGUMENT else 1 / argument)
        if expr.func == sympy.tan and end == sympy.pi / 2:
            return self.leading(1 / (end - argument))
        if expr.func in _POLES:
            self.sign(_POLES[expr.func](end))
        return Leading(expr.func(end))
