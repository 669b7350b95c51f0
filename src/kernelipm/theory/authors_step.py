"""The count for a step of an author's own: by step_count, with the G that makes it the shortest step."""

from kernelipm.numeric import Sampler
from kernelipm.proof import NoProof, Prover, Script, by_terms, settle_step
from kernelipm.theory.chain import TAU, Function
from kernelipm.theory.counts import DELTA, Count, Counter
from kernelipm.theory.derivation import NoArgument
from kernelipm.verify import HALF, ONE, Fact, Proved, Step, Term, build, fact, text_of

_NOT_MONOTONE = "no proof was found that the step shrinks at least like 1/δ, and no faster than 1/δ²"


class AuthorsStep:
    """For a step that is positive and short enough, from δ = c/2 on. Raises NoArgument."""

    def __init__(self, counter: Counter, step: Term) -> None:
        self._counter, self._derivation, self._step = counter, counter.derivation, step
        self._x, self._y = counter.x, counter.derivation.variable("y")
        self._prover = Prover(counter.derivation.kernel, Sampler())
        self._positive, _ = self._admissible()

    def _admissible(self) -> list[Proved]:
        counter, at = self._counter, {DELTA.name: self._x}
        if counter.has_default_step:
            self._prover.search.earlier.append(counter.prove_envelope())
        step, longest, least = map(text_of, (self._step, counter.longest, counter.c / 2))
        outcome = settle_step(self._prover, step, longest, least, counter.problem)
        if outcome.checked is None or outcome.verdict != "proved":
            why = f"it is false at {outcome.witness.place}" if outcome.witness else "no proof was found"
            longest = "the default step" if counter.has_default_step else "the theorem's own"
            raise NoArgument(f"{why} that the step is positive and no longer than {longest}")
        for proved in outcome.checked.statements:
            self._derivation.learn(proved, at)
        goals = (proved.statement.goal.at(at) for proved in outcome.checked.statements)
        return [self._derivation.state(goal, counter.domain(), Script.closed) for goal in goals]

    def _G(self, z: Term) -> Term:
        counter = self._counter
        return 1 / build("*", 1 + 2 * counter.kappa, z, counter.at(self._step, (z - counter.b) / 4))

    def counts(self) -> tuple[Count, Count]:
        """The lemma's count, and a looser one from which orders can be read."""
        counter, x, y, G = self._counter, self._x, self._y, self._G
        r, low, high = 1 + 2 * counter.kappa, counter.b + 4 * x, counter.b + 4 * y
        self._restated(fact(G(low), ">"))
        self._restated(fact(counter.at(self._step, x), ">=", 1 / build("*", r, low, G(low))))
        try:
            times_z = self._rising(lambda delta: -((counter.b + 4 * delta) * counter.at(self._step, delta)))
            times_square = self._rising(lambda delta: delta**2 * counter.at(self._step, delta))
        except NoArgument as failure:
            raise NoArgument(_NOT_MONOTONE) from failure
        self._restated(fact(G(high), ">=", G(low)), times_z, 1 / (r * times_z.left * times_z.right))
        self._restated(fact(y**2 / (high * G(high)), ">=", x**2 / (low * G(low))), times_square, r)
        count = counter.count(self._step, self._step, G)
        return count, self._loosened(count)

    def _loosened(self, count: Count) -> Count:
        """The lemma divides by z = b + 2c·Ψ₀^σ. Without b there, the bound rises with Ψ₀ term by term."""
        counter, (method, proved) = self._counter, count
        top = counter.c * counter.Psi_0**counter.sigma / 2
        values = {"b": counter.b, "c": counter.c, "s": counter.sigma, "P": counter.Psi_0, "tau": TAU}
        scope = self._derivation.scope(**values, alpha=counter.at(self._step, top))
        rise = "" if counter.sigma is HALF else "*P^(1 - 2*s)"
        bound = scope.term(f"2*(2*c + b/tau^s){rise}/(c^3*(1 - s)*alpha)")

        def prove(script: Script) -> Step:
            script = counter.with_top(script, self._G, by_integral=False).cite(proved, {})
            script = script.cite(self._positive, {self._x.name: top})
            gap = by_terms([bound, scope.term("b/(b + 2*c*P^s)")])
            return script.closed({"rule": "chain", "through": proved.statement.goal.left, "parts": [gap]})

        return method, self._derivation.state(*counter.statement(method, bound), prove)

    def _with_steps(self, script: Script) -> Script:
        """With the fact that the step is positive, at each value of δ that the script has."""
        script = self._counter.with_signs(script).cite(self._positive, {})
        if self._y.name not in script.domain.ranges:
            return script
        script = script.have(fact(self._y, ">=", self._counter.c / 2), {"rule": "chain", "through": self._x})
        return script.cite(self._positive, {self._x.name: self._y})

    def _searched(self, script: Script) -> Step:
        script = self._counter.with_signs(script)
        for tactic in self._prover.tactics_for(script.statement):
            if self._prover.sampler.is_plausible(script.statement) and (proof := tactic(script.statement)):
                return script.closed(proof)
        raise NoProof

    def _rising(self, f: Function) -> Fact:
        """That f(y) ≥ f(x), by the sign of its derivative."""
        derivation, x, y = self._derivation, self._x, self._y
        goal, step = fact(f(y), ">=", f(x)), {"rule": "rises", "variable": y.name, "end": "lo"}

        def prove(script: Script) -> Step:
            script = self._counter.with_signs(script)
            premises = map(derivation.script, derivation.premises(script.statement, step))
            at_end, slope, is_defined = map(self._with_steps, premises)
            sign = slope.statement.goal.at({y.name: x})
            slope = slope.cite(derivation.state(sign, self._counter.domain(), self._searched), {x.name: y})
            return script.closed({**step, "parts": [at_end.closed(), slope.closed(), is_defined.closed()]})

        return derivation.state(goal, self._counter.domain(y), prove).statement.goal

    def _restated(self, goal: Fact, source: Fact | None = None, factor: Term = ONE) -> Proved:
        """A goal on G, where the step stands at ((b + 4δ) − b)/4. Its margin is factor·source."""
        b, deltas = self._counter.b, (self._x, self._y) if source else (self._x,)

        def prove(script: Script) -> Step:
            script = self._with_steps(script)
            for delta in deltas:
                script = script.rewrite((b + 4 * delta - b) / 4, delta)
            return (
                script.have(source).closed(by_terms([factor, source.margin])) if source else script.closed()
            )

        return self._derivation.state(goal, self._counter.domain(*deltas[1:]), prove)
