"""The definitions and assumptions that stand above a claim, and what they make of its trees."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import sympy

from kernelipm.claims.coordinates import VECTORS, has_vectors, in_vocabulary, variables
from kernelipm.claims.meaning import OF_KERNEL, ORDERS, Meaning
from kernelipm.claims.notation import MEASURES, Notation
from kernelipm.claims.unread import Unread, defined_in, named_in
from kernelipm.formula import (
    CONSTANTS,
    Clause,
    Definition,
    Key,
    Node,
    Open,
    expanded,
    free_names,
    free_nodes,
    parse_clauses,
    substituted,
    with_ends_shared,
)
from kernelipm.kernel import Kernel
from kernelipm.verify import HANDICAP

MAX_LENGTH = 4000
COUNTS = ("large", "small")
DEFAULT_RANGES = {
    "t": "t > 0",
    "v": "v > 0",
    "theta": "0 < theta < 1",
    "vartheta": "0 < vartheta < 1",
    "n": "n >= 1",
    "epsilon": "0 < epsilon < 1",
    "Psi_0": "Psi_0 >= 1",
}

_STANDARD = """Psi(v) = sum(psi(v)), delta(v) = norm(psi'(v))/2, v_min = min(v), v_max = max(v),
    f(alpha) = Psi(sqrt((v + alpha*d_x)*(v + alpha*d_s))) - Psi(v),
    f_1(alpha) = (Psi(v + alpha*d_x) + Psi(v + alpha*d_s))/2 - Psi(v)"""
_STEPS = "alpha_bar = (rho(delta) - rho(2*delta))/(2*delta), alpha_tilde = 1/psi''(rho(2*delta))"
_STEPS_WITH_HANDICAP = """alpha_tilde = 1/((1 + 2*kappa)*psi''(rho(2*delta))),
    alpha_bar = (rho(delta) - rho((1 + 1/sqrt(1 + 2*kappa))*delta))/(2*delta*sqrt(1 + 2*kappa))"""


@cache
def standard(handicap: bool = False) -> dict[Key, Definition]:
    text = f"{_STANDARD}, {_STEPS_WITH_HANDICAP if handicap else _STEPS}"
    clauses = parse_clauses(text, Open(["v_min", "v_max"]), (*OF_KERNEL, *MEASURES), heading=True)
    return {x.key: x for clause in clauses if (x := clause.links[0].definition)}


def _definition(clause: Clause) -> Definition | None:
    """What the clause would define, to judge by its form."""
    return clause.links[0].definition if len(clause.links) == 1 else None


@dataclass(frozen=True)
class Context:
    """`own` are the definitions that one claim makes. `counts` are the kernel's open numbers of terms."""

    kernel: Kernel | None = None
    problem: str = "linear"
    definitions: dict[Key, Definition] = field(default_factory=standard)
    assumptions: tuple[Clause, ...] = ()
    unread: Unread = field(default_factory=Unread)
    own: tuple[Key, ...] = ()
    counts: tuple[str, ...] = ()

    @property
    def parameters(self) -> Collection[str]:
        return self.kernel.parameters if self.kernel else ()

    @property
    def names(self) -> set[str]:
        """Those that are known to be numbers or vectors."""
        constants = (name for name, called in self.definitions if not called)
        # A kernel whose formula has ϑ calls it theta.
        vartheta = () if "theta" in self.parameters else ("vartheta",)
        return {*COUNTS, *self.parameters, *constants, *vartheta, "t", "n", "v"}

    @property
    def all_names(self) -> set[str]:
        return self.names | {name for name, _ in self.definitions}

    def knows(self, key: Key) -> bool:
        return key in self.definitions or (key[1] and key[0] in OF_KERNEL)

    def clauses(self, text: str, heading: bool = False) -> list[Clause]:
        """With the notation settled that depends on what is a vector."""
        functions = [*OF_KERNEL, *ORDERS, *(name for name, called in self.definitions if called)]
        arguments = text, Open(self.names), functions, MAX_LENGTH, heading
        clauses = parse_clauses(*arguments)
        notation = self._notation(clauses, heading)
        if factors := {k for x in clauses for k in notation.within(_definition(x)).factors(x)}:
            clauses = parse_clauses(*arguments, factors)
        for k, clause in enumerate(clauses):
            if definition := _definition(clause):
                clauses[k] = notation.within(definition).settled(clause)
                notation = self._notation(clauses, heading)
        return [clause if _definition(clause) else notation.settled(clause) for clause in clauses]

    def _notation(self, clauses: Sequence[Clause], heading: bool) -> Notation:
        """It knows the definitions in the text too, as a name may be used before its `where`."""
        definitions = dict(self.definitions)
        for x in filter(None, map(_definition, clauses)):
            is_new = heading or not self.knows(x.key)
            if is_new and x.name not in VECTORS and x.key not in free_names(x.body):
                definitions[x.key] = x
        sides = (side for clause in (*self.assumptions, *clauses) for side in clause.sides)
        return Notation(definitions, {*self.names, *(side.text for side in sides if side.kind == "name")})

    def defining(self, text: str, own: bool = False) -> "Context":
        """With the definitions of a `let`."""
        return self.with_definitions(self._definitions_in(text), own) if text.strip() else self

    def _definitions_in(self, text: str) -> list[Definition]:
        found = []
        for clause in self.clauses(text, heading=True):
            if (definition := _definition(clause)) is None or clause.word in ("for", "if"):
                raise clause.sides[0].error("write a definition, such as h(t) = 1/t or c = 2*pi")
            found.append(definition)
        return found

    def with_definitions(self, definitions: Iterable[Definition], own: bool = False) -> "Context":
        found: dict[Key, Definition] = {}
        for definition in definitions:
            if definition.name in ORDERS and definition.arguments:
                raise definition.body.error(f"{definition.name}(…) stands for an order; choose another name")
            if definition.key == ("psi", True) and self.kernel:
                raise definition.body.error(
                    "psi is the kernel; give another in a `kernel:` line, or use another name"
                )
            if found.setdefault(definition.key, definition) != definition:
                raise definition.body.error(
                    f"{definition.name} is given two values; give each a line of its own"
                )
        kept = {key: definition for key, definition in self.definitions.items() if key not in found}
        return replace(
            self,
            definitions=kept | found,
            unread=self.unread.without(name for name, _ in found),
            own=(*self.own, *found) if own else self.own,
        )

    def after_unread(self, header: str, text: str, line: int) -> "Context":
        """Below a line that starts with this header, and could not be read."""
        if header == "kernel":
            return replace(self, unread=replace(self.unread, kernel=line))
        if header == "problem":
            return replace(self, unread=replace(self.unread, problem=line))
        if header == "let":
            return replace(self, unread=self.unread.naming(defined_in(text), line))
        # An assumption restricts the variables behind its names, and whatever depends on those.
        names = named_in(text)
        for definition in self.used_by(*(x.link.left for x in self.definitions.values() if x.name in names)):
            names |= variables(definition.body) - {*definition.arguments, *CONSTANTS}
        if not names.isdisjoint((*VECTORS, *MEASURES)):
            names |= {*VECTORS, *MEASURES, "n"}
        if not names.isdisjoint(self.parameters):
            names |= {*OF_KERNEL, *COUNTS, "d_x", "d_s", "K"}
        return replace(self, unread=self.unread.naming(names, line))

    def for_problem(self, problem: str) -> "Context":
        """With the standard steps of that class of problems, unless the file has defined its own."""
        before, after = standard(self.problem == HANDICAP), standard(problem == HANDICAP)
        kept = {key: x for key, x in self.definitions.items() if x != before.get(key)}
        return replace(
            self, problem=problem, definitions=after | kept, unread=replace(self.unread, problem=0)
        )

    def assuming(self, text: str) -> "Context":
        clauses = self.clauses(text)
        for k, clause in enumerate(clauses):
            is_listed = k == 0 or clause.word in (",", ";", "and", "where")
            if not is_listed or not clause.relations or " " in clause.relations[0]:
                raise clause.sides[0].error("an assumption is a list of relations, such as tau >= 1, n >= 2")
        scope, conditions = self.with_conditions(with_ends_shared(clauses), [], own=False)
        return replace(scope, assumptions=(*self.assumptions, *conditions))

    def with_conditions(
        self, clauses: Sequence[Clause], claimed: Sequence[Node], own: bool
    ) -> tuple["Context", list[Clause]]:
        """The scope with the definitions among the clauses, and the other clauses."""
        keyword, defining = "where", []
        for clause in clauses:
            keyword = clause.word if clause.word in ("for", "if", "where") else keyword
            if (definition := _definition(clause)) and self._may_define(definition, keyword):
                defining.append((clause, definition))
        scope = self.with_definitions((definition for _, definition in defining), own)
        others = [side for clause in clauses if clause not in dict(defining) for side in clause.sides]
        trees = [scope.written_out(side) for side in (*claimed, *others)]
        defining = [(clause, x) for clause, x in defining if not self._restricts(x, trees)]
        scope = self.with_definitions((definition for _, definition in defining), own)
        return scope, [clause for clause in clauses if clause not in dict(defining)]

    def _may_define(self, definition: Definition, keyword: str) -> bool:
        """Otherwise it is an equation, as psi(t_1) = psi(t_2) is."""
        if definition.name in (*CONSTANTS, "d_x", "d_s") or definition.key in free_names(definition.body):
            return False
        if not (definition.arguments and self.knows(definition.key)):
            return True
        if keyword == "if" or variables(definition.body).isdisjoint(definition.arguments):
            return False
        if keyword == "where" or definition.name in ("f", "f_1"):
            return True
        if definition.name in (*OF_KERNEL, *MEASURES):
            return False
        raise definition.body.error(
            f"ambiguous: write `where` to define {definition.name} anew, or `if` for an equation"
        )

    def _restricts(self, definition: Definition, trees: Sequence[Node]) -> bool:
        """Whether a value, as in `for delta = 1`, says something about variables that the claim still has."""
        if definition.arguments:
            return False
        new = variables(self.written_out(definition.body))
        if definition.key in self.definitions:
            old = variables(self.written_out(self.definitions[definition.key].body))
            old -= {*CONSTANTS, *self.parameters}
            return old.isdisjoint(new) and any(old & variables(tree) for tree in trees)
        return definition.name in (*MEASURES, "n") and "v" not in new and any(map(has_vectors, trees))

    def written_out(self, node: Node) -> Node:
        return expanded(node, self.definitions.values())

    def tree(self, node: Node, vectors: bool = False) -> Node:
        """In the vocabulary of `Reading.claimed`. With `vectors`, a bare delta or Psi is that of v."""
        self.unread.check(node, *(x.body for x in self.used_by(node)))
        tree = self.written_out(node)
        for name in (*MEASURES, *MEASURES) if vectors else ():  # either may be defined by the other
            if (name, False) in free_names(tree) and name not in self.parameters:
                of_v = node.made("call", node.made("name", text="v"), text=name)
                tree = substituted(tree, {name: self.tree(of_v)})
        return in_vocabulary(tree)

    def used_by(self, *nodes: Node) -> list[Definition]:
        found: dict[Key, Definition] = {}
        for node in (pending := list(nodes)):
            for key in dict.fromkeys((x.text, x.kind == "call") for x in free_nodes(node)):
                if key in self.definitions and key not in found:
                    found[key] = self.definitions[key]
                    pending.append(found[key].body)
        return list(found.values())

    def meaning(self) -> Meaning:
        return Meaning(self.kernel is not None, dict(self.kernel.values) if self.kernel else {})

    def formula(self, text: str, vectors: bool = False) -> Node:
        """One formula, as `tree` has it."""
        first, *others = self.clauses(text, heading=True)
        if others or first.relations:
            raise first.sides[0].error("give one formula, without a relation")
        return self.tree(first.sides[0], vectors)

    def expression(self, text: str) -> sympy.Expr:
        return self.meaning().build(self.formula(text))

    def point(self, text: str) -> dict[str, Node]:
        """The values of an `at`."""
        return {x.name: in_vocabulary(x.body) for x in (self._definitions_in(text) if text else [])}
