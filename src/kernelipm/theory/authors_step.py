"""The count for a step of an author's own: by step_count, with the G that makes it the shortest step."""

from functools import cached_property

from kernelipm.numeric import Sampler
from kernelipm.proof import NoProof, Prover, Script
from kernelipm.theory.chain import TAU, Function
from kernelipm.theory.counts import Count, Counter
from kernelipm.theory.derivation import NoArgument, by_terms
from kernelipm.verify import HALF, ONE, Fact, Proved, Step, Term, build, fact


class AuthorsStep:
    def __init__(self, counter: Counter, step: Term) -> None:
        self._counter, self._derivation, self._step = counter, counter.derivation, step
        self._x, self._y = counter.x, counter.derivation.variable("y")
        self._prover = Prover(counter.derivation.kernel, Sampler())

    def _G(self, z: Term) -> Term:
        counter = self._counter
        return 1 / build("*", 1 + 2 * counter.kappa, z, counter.at(self._step, (z - counter.b) / 4))

    def counts(self) -> tuple[Count, Count]:
        """The lemma's count, and a looser one from which orders can be read. Raises NoArgument."""
        counter, x, y, G = self._counter, self._x, self._y, self._G
        step, low, high = counter.at(self._step, x), counter.b + 4 * x, counter.b + 4 * y
        r = 1 + 2 * counter.kappa
        self._restated(fact(G(low), ">"))
        if counter.has_default_step:
            self._prover.search.earlier.append(counter.prove_envelope())
        longest = "the default step" if counter.has_default_step else "the theorem's own"
        self._require(f"is no longer than {longest}", fact(counter.at(counter.longest, x), ">=", step))
        self._restated(fact(step, ">=", 1 / build("*", r, low, G(low))))
        try:
            times_z = self._rising(lambda delta: -((counter.b + 4 * delta) * counter.at(self._step, delta)))
            self._restated(fact(G(high), ">=", G(low)), times_z, 1 / (r * times_z.left * times_z.right))
            times_square = self._rising(lambda delta: delta**2 * counter.at(self._step, delta))
            self._restated(fact(y**2 / (high * G(high)), ">=", x**2 / (low * G(low))), times_square, r)
        except NoArgument as failure:
            raise NoArgument(
                "no proof was found that the step shrinks at least like 1/δ, and no faster than 1/δ²"
            ) from failure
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

    @cached_property
    def _positive(self) -> Proved:
        return self._require("is positive", fact(self._counter.at(self._step, self._x), ">"))

    def _require(self, what: str, goal: Fact) -> Proved:
        """For δ ≥ c/2."""

        def prove(script: Script) -> Step:
            script = self._counter.with_signs(script)
            proofs = (tactic(script.statement) for tactic in self._prover.tactics_for(script.statement))
            if not self._prover.sampler.is_plausible(script.statement) or not (
                proof := next(filter(None, proofs), None)
            ):
                raise NoProof
            return script.closed(proof)

        try:
            return self._derivation.state(goal, self._counter.domain(), prove)
        except NoArgument as failure:
            raise NoArgument(f"no proof was found that the step {what}") from failure

    def _with_steps(self, script: Script) -> Script:
        """With the fact that the step is positive, at each value of δ that the script has."""
        script, positive = self._counter.with_signs(script), self._positive
        if self._y.name not in script.domain.ranges:
            return script.cite(positive, {})
        floor = fact(self._y, ">=", self._counter.c / 2)
        script = script.have(floor, {"rule": "chain", "through": self._x})
        return script.cite(positive, {}).cite(positive, {self._x.name: self._y})

    def _rising(self, f: Function) -> Fact:
        """That f(y) ≥ f(x), by the sign of its derivative."""
        derivation, x, y = self._derivation, self._x, self._y
        goal, step = fact(f(y), ">=", f(x)), {"rule": "rises", "variable": y.name, "end": "lo"}

        def prove(script: Script) -> Step:
            script = self._counter.with_signs(script)
            at_end, slope, is_defined = (
                self._with_steps(derivation.script(each))
                for each in derivation.premises(script.statement, step)
            )
            signed = self._require("has that slope", slope.statement.goal.at({y.name: x}))
            parts = [at_end.closed(), slope.cite(signed, {x.name: y}).closed(), is_defined.closed()]
            return script.closed({**step, "parts": parts})

        return derivation.state(goal, self._counter.domain(y), prove).statement.goal

    def _restated(self, goal: Fact, source: Fact | None = None, factor: Term = ONE) -> Proved:
        """A goal on G, where the step stands at ((b + 4δ) − b)/4. Its margin is factor·source."""
        b, deltas = self._counter.b, (self._x, self._y) if source else (self._x,)

        def prove(script: Script) -> Step:
            script = self._with_steps(script)
            for delta in deltas:
                script = script.rewrite((b + 4 * delta - b) / 4, delta)
            if not source:
                return script.closed()
            return script.have(source).closed({"rule": "terms", "terms": [[factor, source.margin]]})

        return self._derivation.state(goal, self._counter.domain(*deltas[1:]), prove)
