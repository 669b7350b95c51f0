"""A line as implications: links that are claimed under conditions, with the line's own definitions apart."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kernelipm.claims import sentence
from kernelipm.claims.coordinates import coordinate, variables
from kernelipm.claims.meaning import OF_KERNEL
from kernelipm.claims.properties import as_relation
from kernelipm.claims.scope import Context
from kernelipm.formula import (
    CONSTANTS,
    NUMBER_SETS,
    Clause,
    Link,
    Node,
    free_nodes,
    is_letter,
    with_ends_shared,
)


@dataclass(frozen=True)
class Conditional:
    """`scope` has the line's definitions. `grows` is the variable of an order, if the line names one."""

    scope: Context
    links: tuple[Link, ...]
    conditions: tuple[Clause, ...]
    grows: str = ""


def implications(scope: Context, text: str) -> list[Conditional]:
    clauses = scope.clauses(text)
    grows = ""
    if len(clauses) > 1 and (growing := [x for x in clauses[1:] if x.word == "as"]):
        clauses.remove(growing[0])
        grows = growing[0].sides[0].text
    for clause in clauses:
        if clause.word == "as":
            raise clause.sides[0].error("'as' is read once, after an order or after an arrow")
    _check_names(scope, clauses)
    return [
        implication
        for claimed, conditions in sentence.parts(scope, clauses)
        for implication in _of_part(scope, claimed, with_ends_shared(conditions), grows)
    ]


def _check_names(scope: Context, clauses: Sequence[Clause]) -> None:
    """A word that stands once may be English; a name that is both called and not has two readings."""
    nodes = [node for clause in clauses for side in clause.sides for node in free_nodes(side)]
    uses = Counter(node.text for node in nodes if node.kind == "name")
    defined = {
        x.name for clause in clauses for link in clause.links if (x := link.definition) and not x.arguments
    }
    known = {*scope.names, *CONSTANTS, *NUMBER_SETS.values(), "Psi", "", *defined}
    in_definitions = {x.text for each in scope.definitions.values() for x in free_nodes(each.body)}
    for node in nodes:
        if node.text in known or node.text in in_definitions - {*OF_KERNEL}:
            continue
        if node.kind == "call" and uses[node.text] and node.text in (*OF_KERNEL, "f", "f_1"):
            raise node.error(
                f"ambiguous {node.text}(…), as {node.text} is also a variable here; "
                f"write {node.text}*(…) for a product, or rename the variable"
            )
        is_word = node.kind == "name" and node.text.isalpha() and not is_letter(node.text)
        if is_word and uses[node.text] == 1 and not set(node.text) <= {*known, *uses}:
            raise node.error(f"unknown word '{node.text}'; if it is a variable, use it and give it a range")


def _of_part(scope: Context, claimed: list[Clause], typed: list[Clause], grows: str) -> Iterator[Conditional]:
    for clause in claimed:
        if not clause.relations:
            raise clause.sides[0].error("a relation such as = or <= is missing here")
    for clause in typed:
        if any(relation.startswith("is ") for relation in clause.relations):
            raise clause.sides[0].error("a property of a function cannot be a condition; write an inequality")
    sides = [side for clause in claimed for side in clause.sides]
    scope, conditions = scope.with_conditions(typed, sides, own=True)
    properties = [clause for clause in claimed if clause.relations[0].startswith("is ")]
    conditions = _without_quantifiers(scope, conditions, sides)
    if not properties:
        links = tuple(link for clause in claimed for link in clause.links)
        yield Conditional(scope, links, tuple(conditions), grows)
        return
    for clause in claimed:
        if clause in properties:
            own, link, given = as_relation(scope, clause, conditions)
            yield Conditional(own, (link,), tuple(given))
        elif any(side.kind == "name" and not side.text for x in conditions for side in x.sides):
            raise clause.sides[0].error("ambiguous interval; give the property a line of its own")
        else:
            yield Conditional(scope, tuple(clause.links), tuple(conditions), grows)


def _without_quantifiers(scope: Context, conditions: list[Clause], claimed: list[Node]) -> list[Clause]:
    """`for all t` says nothing more if the line has a t, as each variable takes its whole range anyway."""
    kept = [clause for clause in conditions if clause.relations]
    sides = [*claimed, *(side for clause in kept for side in clause.sides)]
    names = set().union(*(variables(scope.written_out(side)) for side in sides))
    names |= {found[1] for name in names if (found := coordinate(name))}
    names |= {"t", "v", "n", *scope.parameters}  # a property or ψ itself may hide these
    for clause in conditions:
        if not clause.relations and clause.sides[0].text not in names:
            raise clause.sides[0].error(f"{clause.sides[0].text} does not occur in the claim")
    return kept
