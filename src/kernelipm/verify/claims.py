"""A claim, as a line of text, and what it means."""

from dataclasses import dataclass
from functools import cached_property

from kernelipm.verify.calculus import KernelFormula
from kernelipm.verify.facts import Fact, Range
from kernelipm.verify.language import is_about_directions, is_about_vectors, require_free, variables_of
from kernelipm.verify.limits import insist
from kernelipm.verify.statements import Domain, Statement
from kernelipm.verify.syntax import Line, Relationship, parse_line
from kernelipm.verify.terms import Term

CONE, HANDICAP = "symmetric cone", "P*(kappa)"
# What each class of problems says of a Newton direction, beside d_x + d_s = −ψ′(v).
PROBLEMS = {
    "linear": "dx_ds = 0",
    "quadratic": "dx_ds >= 0",
    CONE: "dx_ds >= 0",
    HANDICAP: "dx_ds >= -4*kappa*delta(v)^2",
}


@dataclass(frozen=True)
class Claim:
    """The `line` is defined and true wherever its variables meet the conditions after its `for`.

    The kernel's parameters lie in their ranges. v is any positive vector, and d_x any Newton direction of
    such a `problem`.

    A line f = O(g) says that |f| ≤ C·g once the variable that `grows` is at least some N. Here C ≥ 0 and N
    may depend on the `fixed` variables, and on no others. f = Theta(g) says that, and g = O(f).
    """

    line: str
    kernel: KernelFormula | None = None
    problem: str = "linear"
    grows: str = "n"
    fixed: tuple[str, ...] = ()

    @cached_property
    def syntax(self) -> Line:
        return parse_line(self.line)

    @cached_property
    def is_order(self) -> bool:
        _, relation, right = self.syntax.claims[0]
        is_single = len(self.syntax.claims) == 1 and len(right.parts) == 1 and not right.primes
        return is_single and relation == "=" and right.kind == "call" and right.text in ("O", "Theta")

    @cached_property
    def domain(self) -> Domain:
        """For proofs."""
        return self._domain(self.problem)

    @cached_property
    def domain_of_points(self) -> Domain:
        """For examples and witnesses. A linear problem is also one on a symmetric cone, the orthant.

        That gives a point its vectors. A count stays one over all cones, as the orthant's may be less.
        """
        return self._domain("linear") if self.problem == CONE and self.domain.vectors else self.domain

    def _domain(self, problem: str) -> Domain:
        insist(problem in PROBLEMS, "a class of problems is unknown")
        line, given = self.syntax, list[Relationship]()
        names, has_directions = variables_of(line), is_about_directions(line)
        parameters = self.kernel.ranges if self.kernel else {}
        if self.is_order:
            insist(not is_about_vectors(line) and self.grows not in self.fixed, "an order is misplaced")
            names.append(self.grows)
        if problem == HANDICAP and (has_directions or "kappa" in names):
            insist("kappa" not in parameters, "kappa is both the handicap and a parameter of the kernel")
            names, given = [*names, "kappa"], [*parse_line("kappa >= 0").claims]
        if has_directions:
            given += parse_line(PROBLEMS[problem]).claims
        for name in names:
            require_free(name)
        ranges = {**parameters, **{name: Range() for name in names if name not in parameters}}
        everywhere = Domain(ranges, (), self.kernel, is_about_vectors(line), problem == CONE)
        return everywhere.assuming(*map(everywhere.scope.fact, (*given, *line.conditions)))

    def goals(self, domain: Domain) -> list[Fact]:
        insist(not self.is_order, "an order has no goal at a point")
        return [domain.scope.fact(link) for link in self.syntax.claims]

    @cached_property
    def statements(self) -> list[Statement]:
        return [Statement(goal, self.domain) for goal in self.goals(self.domain)]

    def orders(self, domain: Domain) -> list[tuple[Term, Term]]:
        """The pairs f, g of which an order says f = O(g)."""
        left, _, right = self.syntax.claims[0]
        f, g = domain.scope.read(left), domain.scope.read(right.parts[0])
        return [(f, g)] if right.text == "O" else [(f, g), (g, f)]
