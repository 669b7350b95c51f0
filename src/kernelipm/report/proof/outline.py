"""A checked proof with the statement at each step, and which of its steps a reader need not see."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

from kernelipm.proof import BOX_RULES
from kernelipm.verify import EVIDENT, ZERO, Fact, Proof, Proved, Statement, Term, premises, variable

_CLOSING = ("evident", "arb", "algebra")


def _count(rule: str, step: Any) -> int:
    """How often a rule occurs in a step, also among the signs of `algebra`."""
    if isinstance(step, Mapping):
        return (step.get("rule") == rule) + sum(
            _count(rule, step.get(key)) for key in ("parts", "steps", "sign")
        )
    return sum(_count(rule, each) for each in step) if isinstance(step, list | tuple) else 0


@dataclass(frozen=True, eq=False)
class Outline:
    statement: Statement
    proof: Proof

    @property
    def step(self) -> Mapping[str, Any]:
        return self.proof or EVIDENT

    @property
    def rule(self) -> str:
        if self.step["rule"] == "unit":
            own = self.statement.domain.ranges[self.step["variable"]]
            return "rewrite" if own.lo is own.hi else "unit"  # a variable gives way to its one value
        return str(self.step["rule"])

    @property
    def goal(self) -> Fact:
        return self.statement.goal

    @cached_property
    def parts(self) -> list["Outline"]:
        left = [] if self.rule in _CLOSING else premises(self.statement, self.step)
        return [Outline(*pair) for pair in zip_longest(left, self.step.get("parts", ()))]

    def added(self, part: "Outline") -> list[Fact]:
        """What that part may assume, and this one may not."""
        before = set(self.statement.domain.hypotheses)
        return [each for each in part.statement.domain.hypotheses if each not in before]

    @property
    def values(self) -> dict[str, Term]:
        """Those that the step gives to variables, but for x = x."""
        given = {name: self.statement.domain.term(x) for name, x in self.step.get("at", {}).items()}
        return {name: x for name, x in given.items() if x is not variable(name)}

    @property
    def is_condition(self) -> bool:
        return self.goal.left.op == "condition"

    @property
    def is_definedness(self) -> bool:
        left = self.goal.left
        if left.op == "condition":
            return left.name == "defined"
        return left is self.goal.right or (
            left.op == "*" and left.args[0] is ZERO and self.goal.relation == "="
        )

    @property
    def is_routine(self) -> bool:
        """It is evident, says that something is defined, or is an identity to multiply out."""
        if self.is_definedness:
            return True
        if self.goal.relation == "=":
            return not any(_count(rule, self.step) for rule in ("rises", "both_ways", "split"))
        if self.rule in ("ranges", "rewrite", "integrable"):
            return all(part.is_routine for part in self.parts)
        return self.rule == "evident"

    @property
    def is_polynomial(self) -> bool:
        """The Bernstein coefficients of the margin itself show its sign."""
        return (
            self.rule == "algebra"
            and not self.step["steps"]
            and self.step.get("sign") == {"rule": "coefficients"}
        )

    @property
    def is_identity(self) -> bool:
        """The rule `algebra` finds that the margin is 0."""
        if self.rule == "algebra":
            return self.step.get("sign", {}).get("factors") == [["0", 1]]
        return self.rule in (*BOX_RULES, "cut") and all(x.is_identity for x in self.parts)

    @property
    def is_by_boxes(self) -> bool:
        """A goal with variables, whose proof is not for a reader to follow."""
        if self.rule in BOX_RULES:
            return bool(self.goal.names) and not (self.is_routine or self.is_identity)
        left = [part for part in self.parts if not part.is_routine] if self.rule in ("cut", "cases") else []
        return bool(left) and all(part.is_by_boxes for part in left)

    @property
    def needs_boxes(self) -> bool:
        """In some step that a written proof would show."""
        if self.is_routine or self.is_polynomial:
            return False
        return self.is_by_boxes or any(part.needs_boxes for part in self.parts)

    @property
    def boxes(self) -> int:
        return max(1, _count("algebra", self.step) + _count("split", self.step))

    @property
    def core(self) -> "Outline":
        """After the steps that only recall a condition on the kernel, or see to definedness."""
        if self.rule == "have" and self.parts[0].is_definedness:
            return self.parts[-1].core
        if self.rule == "have" and self.parts[0].is_condition and self.parts[0].rule == "cite":
            return self.parts[-1].core
        if self.rule == "ranges" and not self.added(self.parts[-1]):
            return self.parts[-1].core
        return self

    @property
    def repeats(self) -> Proved | None:
        """The statement with the same goal that it cites, if it does no more."""
        core = self.core
        if core.rule == "cite" and not core.values and all(part.is_routine for part in core.parts):
            cited: Proved = core.step["of"]
            return cited if cited.statement.goal == self.goal else None
        return None
