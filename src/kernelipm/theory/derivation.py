"""Statements about one kernel, each established from the table's lemmas and from those before it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from kernelipm.numeric import Sampler
from kernelipm.proof import (
    FAILURES,
    NoProof,
    Script,
    Search,
    by_evidence,
    condition_proof,
    meets,
    prove_on_ranges,
)
from kernelipm.verify import (
    ONE,
    ZERO,
    Domain,
    Fact,
    KernelFormula,
    N,
    Proof,
    Proved,
    Range,
    Scope,
    Statement,
    Step,
    Term,
    conclusion,
    constant,
    establish,
    fact,
    parse_line,
    text_of,
    variable,
)

UP_TO_ONE = Range(ZERO, ONE, hi_closed=True)
FROM_ONE, FROM_TWO = Range(ONE, lo_closed=True), Range(constant(2), lo_closed=True)
T = variable("t")

_FUEL = 10**9  # nothing is searched for here, so goals need no counting


class NoArgument(Exception):
    """Says what failed."""


class NoTheory(NoArgument):
    """The lemmas do not apply to the kernel."""


class Derivation(Search):
    """A premise of a script must be evident, a statement that stands already, a condition on the kernel, or
    an inequality between the parameters. `work` is the budget for one inequality.
    """

    def __init__(self, kernel: KernelFormula, work: float) -> None:
        super().__init__([self._by_statement, by_evidence, self._by_parameters], Sampler())
        self.kernel, self.work, self.fuel = kernel, work, _FUEL
        self._statements: dict[Fact, list[Step]] = {}
        self._missing: Fact | None = None

    def is_plausible(self, statement: Statement) -> bool:
        return True

    def variable(self, name: str) -> Term:
        """Named as a lemma's hypothesis will name it, beside the parameters."""
        return variable(Domain(self.kernel.ranges).fresh(name))

    def domain(self, ranges: Mapping[Term, Range] = {}, *facts: Fact) -> Domain:
        """The parameters' ranges and these, with the rank if that is among them."""
        own = {x.name: each for x, each in ranges.items()}
        return Domain({**self.kernel.ranges, **own}, facts, self.kernel, vectors=N in ranges)

    def scope(self, **values: Term) -> Scope:
        return Scope({"t": T, "n": N, **values}, self.kernel, self.kernel.parameters, vectors=True)

    def fact(self, text: str, /, **values: Term) -> Fact:
        return self.scope(**values).fact(parse_line(text).claims[0])

    def conclusion(
        self, name: str, part: int, at: Mapping[str, Term], G: Callable[[Term], Term] | None = None
    ) -> Term:
        """The right side of a lemma's line. So the table alone holds the formulas of the bound."""
        scope = replace(self.scope(**at), functions={"G": lambda _, z: G(z)} if G else {})
        return scope.read(parse_line(conclusion(name, part).line).claims[0].right)

    def state(self, goal: Fact, domain: Domain, prove: Callable[[Script], Step]) -> Proved:
        """Raises NoArgument. The script knows that the kernel is convex, and so that ψ″ is defined."""
        statement = Statement(goal, domain)
        if known := next((x for x in self._standing(goal) if x.statement.key == statement.key), None):
            return known
        self._missing, self._failed = None, set()
        try:
            proved = establish(statement, prove(meets(self.script(statement), "convex")))
        except FAILURES as cause:
            where = f" for t in {text_of(domain.ranges['t'])}" if "t" in (self._missing or goal).names else ""
            raise NoArgument(f"no proof was found of {text_of(self._missing or goal)}{where}") from cause
        return self.learn(proved)

    def learn(self, proved: Proved, at: Mapping[str, Term] = {}) -> Proved:
        """It then serves where its goal, `at` these values, is a premise."""
        step = {"rule": "cite", "of": proved, "at": dict(at)}
        self._statements.setdefault(proved.statement.goal.at(at), []).append(step)
        return proved

    def _standing(self, goal: Fact) -> list[Proved]:
        return [step["of"] for step in self._statements.get(goal, ())]

    def behind(self, proved: Proved) -> list[Proved]:
        """The statements of this derivation that one rests on, each after those that it cites."""
        found: dict[Proved, None] = {}

        def visit(proof: Proof) -> None:
            cited = proof["of"] if proof and proof["rule"] == "cite" else None
            if cited and cited not in found and cited in self._standing(cited.statement.goal):
                visit(cited.proof)
                found[cited] = None
            for part in proof.get("parts", ()) if proof else ():
                visit(part)

        visit(proved.proof)
        return list(found)

    def standing(self, goal: Fact) -> Proved:
        return self._standing(goal)[-1]

    def on_range(self, goal: Fact, where: Range | None, work: float = 0) -> Proved:
        """An inequality in t and the parameters, or in those alone. Raises NoArgument."""
        return self.state(
            goal, self.domain({T: where} if where else {}), lambda script: self.on_ranges(script, work)
        )

    def as_sum(self, goal: Fact, where: Range, products: list[list[Term]], work: float) -> Proved:
        """The same, for a margin that is the sum of some products, none of whose factors is negative."""
        step = {"rule": "terms", "terms": products}
        known = {each.margin: each for each in self._statements if each.relation == ">="}
        goals = [known.get(factor, fact(factor, ">=")) for each in products for factor in each]
        factors = [self.on_range(each, where, work) for each in goals]

        def prove(script: Script) -> Step:
            for proved in factors:
                script = script.cite(proved, {})
            *signs, equation = self.premises(script.statement, step)
            return script.closed(
                {**step, "parts": [*[None] * len(signs), self.on_ranges(self.script(equation))]}
            )

        return self.state(goal, self.domain({T: where}), prove)

    def on_ranges(self, script: Script, work: float = 0) -> Step:
        if (proof := prove_on_ranges(script.statement, work or self.work, readable=True)) is None:
            raise NoProof
        return script.closed(proof)

    def knowing(self, script: Script, *facts: Fact) -> Script:
        """With those of the facts that intervals do not show already."""
        for each in facts:
            known = script.domain.known
            if not (known.is_defined(each.margin) and known.shows(each)):
                script = script.have(each)
        return script

    def _by_statement(self, _: Search, statement: Statement) -> Step | None:
        goal = statement.goal
        # For x ≥ x it is enough that x is defined, as it is wherever a statement has it for a side.
        naming = (
            [each for each in self._statements if goal.left in each] if goal.left is goal.right else [goal]
        )
        for step in (step for each in naming for step in self._statements.get(each, ())):
            with suppress(*FAILURES):
                return self.apply(statement, step)
        return None

    def _by_parameters(self, _: Search, statement: Statement) -> Step | None:
        goal, proof = statement.goal, None
        if goal.left.op == "condition":
            proof = condition_proof(statement, self.work)
        elif goal.names <= self.kernel.ranges.keys():
            script = meets(self.script(Statement(goal, self.domain())), "convex")
            with suppress(*FAILURES):
                proved = self.learn(establish(Statement(goal, self.domain()), self.on_ranges(script)))
                proof = {"rule": "cite", "of": proved}
        if proof is None:
            self._missing = self._missing or goal
        return proof
