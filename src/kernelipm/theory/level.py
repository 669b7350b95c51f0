"""The count where ψ″ need not fall, or ψ is exponentially convex only from some t₀ on.

A step then keeps |ψ′| ≤ 4δ, so it is enough to bound ψ″ there: by the envelopes below 1, and by a multiple
of b + ψ′ above. For a finite barrier, a condition on a parameter keeps the run away from t₀.
"""

from dataclasses import replace

from kernelipm.proof import Script, by_terms, term_of
from kernelipm.theory import towers
from kernelipm.theory.argument import Argument
from kernelipm.theory.chain import (
    SETTING,
    Function,
    beyond_inequality,
    ceiling_inequality,
    ceiling_of,
    floor_inequality,
    height_inequalities,
    height_of,
    prove_majorant,
    tower_of,
    with_ceiling,
)
from kernelipm.theory.counts import KAPPA, Count, Counter
from kernelipm.theory.derivation import Derivation, T
from kernelipm.verify import (
    CONE,
    HANDICAP,
    ZERO,
    Fact,
    Proved,
    Range,
    Step,
    Term,
    build,
    defined,
    fact,
    parse_line,
    text_of,
)


class LevelCounter(Counter):
    """Its only step is the argument's closed-form step."""

    lemma, has_default_step = "level_count", False

    def __init__(self, derivation: Derivation, argument: Argument, problem: str) -> None:
        super().__init__(derivation, argument, problem)
        self.longest = self.shortest
        (self._envelope,) = argument.envelopes
        self._start, self._level = term_of(self._envelope.start), argument.level
        if self._level:
            parameter, least = term_of(self._level.parameter), term_of(self._level.least)
            self.requires = fact(parameter, ">=", least), fact(height_of(self._level), ">=", self.Psi_0)

    def prove_step(self) -> Proved:
        """That ψ″ ≤ z·G(z) at z = b + 4x, wherever |ψ′| ≤ 4x."""
        derivation, envelope, b, x = self.derivation, self._envelope, self.argument.b, self.x
        prove_majorant(derivation, self.argument)
        z = self.b + 4 * x
        G, curvature = self.G(z), derivation.scope().term("psi''(t)")
        below, above = (derivation.fact(text, s=4 * x) for text in ("-s <= psi'(t)", "psi'(t) <= s"))
        floor, ceiling = (each(derivation, b, envelope)[0] for each in (floor_inequality, ceiling_inequality))
        beyond, _ = beyond_inequality(derivation, b, envelope)

        def up_to_one(script: Script) -> Step:
            script = script.have(floor).have(ceiling)
            h = ceiling_of(envelope)
            script = script.have(fact(z, ">=", floor.right), by_terms([floor.margin], [below.margin]))
            script = derivation.knowing(script, fact(h, ">="))
            script = script.have(fact(z * h, ">=", curvature), by_terms([ceiling.margin], [below.margin, h]))
            return with_ceiling(derivation, script, envelope, z).closed()

        def from_one(script: Script) -> Step:
            C, tower = term_of(envelope.terms[-1][0]), tower_of(envelope)
            if tower.rates:
                script = script.have(
                    fact(z / tower.w, ">=", 1), by_terms([1 / tower.w, self.b - tower.w], [4 * x / tower.w])
                )
            others = [[z, term] for term in G.args[:-1]] if G is not C else []
            return script.have(beyond).closed(by_terms([beyond.margin], [above.margin, C], *others))

        def prove(script: Script) -> Step:
            tower = tower_of(envelope)
            signs = [fact(each, ">") for each in (tower.w, *tower.rates, *(C for C, _ in tower.terms))]
            signs += [fact(self.b, ">=", tower.w)] if tower.rates else []
            script = derivation.knowing(self.with_signs(script), *signs, fact(T, ">"))
            step = {"rule": "cases", "fact": fact(T, "<=", 1)}
            _, first, second = map(derivation.script, derivation.premises(script.statement, step))
            return script.closed({**step, "parts": [None, up_to_one(first), from_one(second)]})

        ranges = {x: Range(self.c / 2, lo_closed=True), T: Range(self._start, lo_closed=bool(self._level))}
        return derivation.state(fact(z * G, ">=", curvature), derivation.domain(ranges, below, above), prove)

    def count(self, shortest: Term, longest: Term, G: Function, by_integral: bool = False) -> Count:
        self._prove_decrease(longest)
        return super().count(shortest, longest, G)

    def _prove_decrease(self, longest: Term) -> None:
        """That each step up to this one lowers Ψ by αδ². It must stand that it is no longer than our own."""
        derivation, alpha = self.derivation, self.derivation.variable("alpha")
        delta = derivation.scope().term("delta(v)")
        z, step = self.b + 4 * delta, self.at(longest, delta)
        M, own, at_delta = z * self.G(z), self.at(self.longest, delta), {self.x.name: delta}
        values = {"alpha": alpha, "kappa": self.kappa, "s": 4 * delta, "M": M}
        scope = replace(
            derivation.scope(P=self.Psi_0, c=self.c, hi=step, **values), cone=self.problem == CONE
        )
        derivation.learn(self.prove_step(), at_delta)

        def read(*lines: str) -> list[Fact]:
            return [scope.fact(parse_line(line).claims[0]) for line in lines]

        def with_step(script: Script) -> Script:
            script = self.with_signs(script).cite(
                derivation.standing(fact(self.G(self.b + 4 * self.x), ">")), at_delta
            )
            if longest is self.longest:
                return script
            shorter = fact(self.at(self.longest, self.x), ">=", self.at(longest, self.x))
            return script.cite(derivation.standing(shorter), at_delta)

        def prove(script: Script) -> Step:
            script = with_step(script).have(fact(own, ">=", alpha), {"rule": "chain", "through": step})
            script = script.have(
                read("alpha*(1 + 2*kappa)*M <= 1")[0], by_terms([own - alpha, 1 + 2 * self.kappa, M])
            )
            if self._level:
                script, edge = self._away_from_start(script, alpha, delta)
                script = script.lemma("slope_decrease", 1, **values, a=self._start, c=edge)
            else:
                script = script.lemma("slope_decrease", 0, **values)
            through = {"rule": "chain", "through": scope.term("f_1(alpha)")}
            return script.closed(through if script.statement.goal.is_inequality else None)

        ranges = {**SETTING, alpha: Range()}
        ranges |= {KAPPA: Range(ZERO, lo_closed=True)} if self.problem == HANDICAP else {}
        given = read(
            "dx_ds >= -4*kappa*delta(v)^2", "Psi(v) <= P", "delta(v) >= c/2", "0 <= alpha", "alpha <= hi"
        )
        before, domain = (
            replace(derivation.domain(ranges, *self.requires, *facts), cone=scope.cone)
            for facts in (given[:-1], given)
        )
        derivation.state(defined(given[-1].margin), before, lambda script: with_step(script).closed())
        for goal in read("f(alpha) <= -alpha*delta(v)^2", "0*f_1(alpha) = 0"):
            derivation.state(goal, domain, prove)

    def _away_from_start(self, script: Script, alpha: Term, delta: Term) -> tuple[Script, Term]:
        """With the facts that a step goes at most from the edge down to t₀, and that Ψ ≤ ψ at the edge."""
        assert self._level
        derivation, edge = self.derivation, term_of(self._level.edge)
        is_below_one, is_high = height_inequalities(derivation, self._level)
        script = derivation.knowing(script, fact(self._start, ">")).have(is_below_one).have(is_high)
        at = {"alpha": alpha, "k": self.kappa, "d": delta, "b": self.b, "g": self.G(ZERO)}
        script = script.cite(towers.arithmetic("reach"), at)
        reach = script.domain.facts[-1]
        room = fact(edge - self._start, ">=", reach.left)
        gaps = by_terms([reach.margin], [room.margin])
        script = script.have(room).have(fact(edge, ">=", self._start + reach.right), gaps)
        Psi = derivation.scope().term("Psi(v)")
        gaps = by_terms([is_high.margin], [is_high.right - self.Psi_0], [self.Psi_0 - Psi])
        return script.have(fact(is_high.left, ">=", Psi), gaps), edge

    def solved(self, count: Count) -> tuple[Proved, tuple[Fact, ...]]:
        """The same count, with what it requires solved for the parameter: x ≥ least + rate·log Ψ₀."""
        if not self._level:
            return super().solved(count)
        (method, proved), (is_large, is_high) = count, self.requires
        rate, logarithm = term_of(self._level.rate), build("log", self.Psi_0)
        required = fact(is_large.left, ">=", is_large.right + rate * logarithm)

        def prove(script: Script) -> Step:
            script = self.with_level(script).have(is_large, by_terms([required.margin], [rate, logarithm]))
            exponents = {"rule": "monotone", "parts": [by_terms([required.margin, 1 / rate])]}
            step = {"rule": "chain", "through": build("exp", logarithm), "parts": [exponents]}
            return script.have(is_high, step).cite(proved, {}).closed()

        claim = method.counted(text_of(proved.statement.goal.left), [text_of(required)])
        return self.derivation.state(*claim.statements[0], prove), (required,)
