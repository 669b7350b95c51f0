"""From the statements on the growth term and on G to the count of the steps after one update."""

from functools import reduce

from kernelipm.proof import Script, by_terms, term_of
from kernelipm.theory import towers
from kernelipm.theory.argument import Argument
from kernelipm.theory.chain import (
    TAU,
    THETA,
    Function,
    below_least,
    gradient_constants,
    least,
    majorant,
    prove_curvature,
    prove_majorant,
    prove_update,
    update_bounds,
)
from kernelipm.theory.derivation import Derivation, NoArgument
from kernelipm.verify import (
    HANDICAP,
    ZERO,
    Domain,
    Fact,
    Method,
    Proof,
    Proved,
    Range,
    Rejected,
    Scope,
    Statement,
    Step,
    Term,
    build,
    constant,
    fact,
    substitute,
    text_of,
    variable,
)

DELTA, KAPPA = variable("delta"), variable("kappa")

Count = tuple[Method, Proved]  # that the method's count is at most some formula


def rewriting(old: Term, new: Term, then: Step | None = None) -> Step:
    """For two terms that are evidently equal."""
    return {"rule": "rewrite", "term": old, "by": new, "parts": [None, then]}


class Counter:
    """Proves counts for one class of problems, by one argument. Steps are terms in `DELTA`.

    A count holds where the facts in `requires` do.
    """

    lemma, has_default_step = "step_count", True
    requires: tuple[Fact, ...] = ()

    def __init__(self, derivation: Derivation, argument: Argument, problem: str) -> None:
        self.derivation, self.argument, self.problem = derivation, argument, problem
        self.b, (self.c, self.sigma) = term_of(argument.b), gradient_constants(argument.growth)
        self.kappa = KAPPA if problem == HANDICAP else ZERO
        self.x, self.G = derivation.variable("x"), majorant(argument)
        self.Psi_0 = reduce(least, update_bounds(derivation, argument.growth))
        z = self.b + 4 * DELTA
        self.shortest = 1 / build("*", 1 + 2 * self.kappa, z, self.G(z))
        self.longest = 1 / ((1 + 2 * self.kappa) * self.read("psi''(rho(2*delta))"))

    def read(self, step: str) -> Term:
        """Raises NoArgument."""
        parameters = {x.name: x for x in self.derivation.kernel.parameters}
        names = {"kappa": self.kappa, **parameters, "delta": DELTA}
        try:
            return Scope(names, self.derivation.kernel, self.derivation.kernel.parameters).term(step)
        except Rejected as cause:
            raise NoArgument(f"a step must be a formula in delta and the parameters: {cause}") from None

    def at(self, step: Term, delta: Term) -> Term:
        return substitute(step, {DELTA.name: delta})

    def domain(self, *more: Term) -> Domain:
        """With x ≥ c/2 for δ, and with further variables from x on."""
        ranges = {KAPPA: Range(ZERO, lo_closed=True)} if self.problem == HANDICAP else {}
        ranges[self.x] = Range(self.c / 2, lo_closed=True)
        return self.derivation.domain(ranges | dict.fromkeys(more, Range(self.x, lo_closed=True)))

    def with_signs(self, script: Script) -> Script:
        return self.derivation.knowing(script, fact(self.b, ">"), fact(self.c, ">"))

    def prove_step(self) -> Proved:
        """That the argument's closed-form step is no longer than the default step."""
        derivation, b, x, G = self.derivation, self.b, self.x, self.G
        prove_majorant(derivation, self.argument)
        prove_curvature(derivation, self.argument)
        z, s = b + 4 * x, derivation.variable("s")
        curvature = derivation.scope(x=x).term("psi''(rho(2*x))")

        def prove(script: Script) -> Step:
            script = self.with_signs(script).have(fact(G(z), ">"))
            H = [s.name, (b + s) * G(b + s)]
            step = {"rule": "lemma", "name": "envelope", "at": {"s": 2 * x}, "functions": {"H": H}}
            *others, _is_defined, _goal = derivation.premises(script.statement, step)
            script = script.then(step, *[None] * len(others), rewriting(2 * (2 * x), 4 * x))
            script = script.have(fact(z * G(z), ">=", curvature), rewriting(4 * x, 2 * (2 * x)))
            script = script.lemma("convex", t=curvature.args[0])
            at = {"r": 1 + 2 * self.kappa, "p": curvature, "z": z, "g": G(z)}
            return script.cite(towers.arithmetic("reciprocal"), at).closed()

        goal = fact(self.at(self.longest, x), ">=", self.at(self.shortest, x))
        return derivation.state(goal, self.domain(), prove)

    def prove_envelope(self) -> Proved:
        """That z·G(z) ≥ ψ″(ρ(s)) at z = b + 2s, for all s ≥ 0. It serves claims on the default step."""
        derivation, s = self.derivation, self.derivation.variable("s")
        scope = derivation.scope(s=s, b=self.b)
        z, in_t, rho = scope.term("b + 2*s"), scope.term("b - psi'(t)"), scope.term("rho(s)")
        below_one = prove_curvature(derivation, self.argument)

        def prove(script: Script) -> Step:
            script = script.lemma("rho", s=s).cite(below_one, {"t": rho})
            return script.rewrite(z, substitute(in_t, {"t": rho})).closed()

        goal = fact(z * self.G(z), ">=", scope.term("psi''(rho(s))"))
        return derivation.state(goal, derivation.domain({s: Range(ZERO, lo_closed=True)}), prove)

    def count(self, shortest: Term, longest: Term, G: Function, by_integral: bool = False) -> Count:
        """By the `lemma`, whose hypotheses on G and on the steps must stand."""
        derivation, part = self.derivation, int(by_integral)
        method = Method(derivation.kernel, self.problem, text_of(shortest), text_of(longest))
        shared = {"kappa": self.kappa, "Psi_0": self.Psi_0, "tau": TAU}
        at = {**shared, "b": self.b, "c": self.c, "sigma": self.sigma}
        steps = {"lo": [DELTA.name, shortest], "hi": [DELTA.name, longest]}
        z = derivation.variable("z")
        functions = {**steps, "G": [z.name, G(z)]}
        bound = derivation.conclusion(self.lemma, part, at, G)
        prove_update(derivation, self.argument.growth)

        def prove(script: Script) -> Step:
            script = self.with_top(script, G, by_integral)
            script = script.then(_lemma(self.lemma, part, at, functions))
            return script.then(
                _lemma("after_update", 0, {**shared, "theta": THETA, "B": bound}, steps)
            ).closed()

        return method, derivation.state(*self.statement(method, bound), prove)

    def statement(self, method: Method, bound: Term) -> Statement:
        return method.counted(text_of(bound), list(map(text_of, self.requires))).statements[0]

    def own_counts(self) -> list[Count]:
        """For the argument's steps. The first serves every τ alike; a second gains if b is large."""
        self.prove_step()
        counts = [self.count(self.shortest, self.longest, self.G)]
        return (
            [*counts, self.loosened(self.sharpest(counts[0]))]
            if self.has_integral and self.b.names
            else counts
        )

    @property
    def has_integral(self) -> bool:
        return self.has_default_step and self.argument.growth.quadratic

    def sharpest(self, count: Count) -> Count:
        """Where there is a count by the integral, it is less than the first: it subtracts 4 or more."""
        return (
            self.count(self.shortest, self.longest, self.G, by_integral=True) if self.has_integral else count
        )

    def solved(self, count: Count) -> tuple[Proved, tuple[Fact, ...]]:
        """The count as a theorem states it, and what it then requires."""
        return count[1], ()

    def loosened(self, by_integral: Count) -> Count:
        """Without the terms that the integral subtracts, so that its orders can be read off."""
        (method, proved), scope = (
            by_integral,
            self.derivation.scope(b=self.b, c=self.c, P=self.Psi_0, tau=TAU),
        )
        sharp = proved.statement.goal.left
        factor = build("*", *sharp.args[1].args[:-1])
        bound = 1 + factor * scope.term("4*b*log(P)/c^2 + 16*sqrt(P)/c")

        def prove(script: Script) -> Step:
            script = self.with_top(script, self.G, by_integral=True).cite(proved, {})
            gap = by_terms([factor, scope.term("4*b*log(tau)/c^2 + 16*sqrt(tau)/c")])
            return script.closed({"rule": "chain", "through": sharp, "parts": [gap]})

        return method, self.derivation.state(*self.statement(method, bound), prove)

    def with_top(self, script: Script, G: Function, by_integral: bool) -> Script:
        """With G > 0 at b + 4δ, for the least δ that Ψ₀ has. The lemma writes that 4δ in another way."""
        power = build("sqrt", self.Psi_0) if by_integral else self.Psi_0**self.sigma
        delta, written = self.c * power / 2, build("*", constant(2), self.c, power)
        script = self.with_level(self.with_signs(script), by_integral)
        script = script.have(fact(delta, ">=", self.c / 2), by_terms([self.c / 2, power - 1]))
        script = script.cite(
            self.derivation.standing(fact(G(self.b + 4 * self.x), ">")), {self.x.name: delta}
        )
        return script.have(fact(G(self.b + written), ">"), rewriting(written, 4 * delta))

    def with_level(self, script: Script, is_above_tau: bool = False) -> Script:
        """With facts that make Ψ₀ ≥ 1 evident, and if asked with Ψ₀ ≥ τ."""
        growth = self.argument.growth
        signs = [fact(term_of(x), ">") for x in (growth.a, growth.L, growth.slope) if x is not None]
        script = self.derivation.knowing(script, *signs, fact(term_of(growth.p), ">="))
        if not is_above_tau:
            return script
        bounds = update_bounds(self.derivation, growth)
        for bound in bounds:
            script = script.have(fact(bound, ">=", TAU), _above_tau(bound))
        return below_least(script, bounds, TAU)


def _lemma(name: str, part: int, at: dict[str, Term], functions: dict[str, list[object]]) -> Step:
    return {"rule": "lemma", "name": name, "part": part, "at": at, "functions": functions}


def _above_tau(bound: Term) -> Proof:
    """The bound is τ + X, or (√τ + X)²/(1 − θ)."""
    if bound.op == "+":
        return by_terms([bound.args[1]])
    root, X = bound.args[0].args[0].args
    return by_terms([THETA * TAU / (1 - THETA)], [X, (2 * root + X) / (1 - THETA)])
