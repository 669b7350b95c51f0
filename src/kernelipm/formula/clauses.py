"""Relations between formulas: chains such as 0 < t <= 1, and the conditions and definitions after them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from kernelipm.formula import calls, operators, words
from kernelipm.formula.parser import Parser
from kernelipm.formula.tokens import MAX_LENGTH
from kernelipm.formula.tree import Definition, Link, Node, check_names, free_names
from kernelipm.formula.vocabulary import ALIASES, CONSTANTS, FUNCTIONS, NUMBER_SETS, Open


@dataclass(frozen=True)
class Clause:
    """One chain. `word` stood before it, and is one of `words.SEPARATORS`.

    Besides the usual ones, a relation may be "in", "grows", or a property such as "is strictly convex".
    A property's sides are its subject and its variable, whose name is empty if none was given.
    """

    word: str
    sides: tuple[Node, ...]
    relations: tuple[str, ...]
    after_and: bool = False  # the word is the second of two, as in "and for"

    @property
    def links(self) -> list[Link]:
        pairs = zip(pairwise(self.sides), self.relations, strict=True)
        return [Link(left, relation, right) for (left, right), relation in pairs]


def _defined_function(parser: Parser) -> str | None:
    """The h, if `h(t) =` comes next."""
    if (token := parser.take()).kind != "name" or token.text in (*FUNCTIONS, *ALIASES, *parser.names):
        return None
    name = token.text
    while parser.at("_", "^") or parser.next.kind == "prime":
        if parser.at("_"):
            name += "_" + calls.subscript(parser)
        elif not calls.taken_primes(parser):
            return None
    if not parser.skipped("("):
        return None
    while parser.next.kind == "name" and parser.ahead(1).kind == "comma":
        parser.index += 2
    return name if parser.take().kind == "name" and parser.skipped(")", "=") else None


def _learn_functions(parser: Parser, heading: bool) -> None:
    """A function may be used before the clause that defines it."""
    separators = [k + 1 for k, token in enumerate(parser.tokens) if token.kind in ("comma", "keyword")]
    for parser.index in [0] * heading + separators:
        if name := _defined_function(parser):
            parser.functions.add(name)
    parser.index = 0


def _set_of_numbers(parser: Parser, member: Node, name: str) -> list[Clause]:
    """ℝ, ℕ or ℤ, with the marks that follow it."""
    marks = {}
    while parser.at("_", "^"):
        mark, start = parser.take().text, parser.take()
        marks[mark] = "" if start.kind == "open" else start.text
        while start.kind == "open" and (token := parser.take()).kind not in ("close", "end"):
            marks[mark] += token.text
    if name == "reals" and member.text in ("v", "d_x", "d_s") and marks.get("^") == "n":
        del marks["^"]
    zero, infinity = member.made("number", text="0"), member.made("name", text="oo")
    match name, marks.get("_", ""), marks.get("^", ""):
        case "reals", "", "":
            return [Clause("", (infinity.made("negative", infinity), member, infinity), ("<", "<"))]
        case "reals", "+" | ">=0", "":
            return [Clause("", (member, zero), (">=",))]
        case "reals", "++" | ">0", "":
            return [Clause("", (member, zero), (">",))]
        case ("naturals", "", "" | "*" | "+") | ("integers", "", ""):
            return [Clause("", (member, member.made("name", text=name)), ("in",))]
        case ("naturals", "0", "") | ("integers", ">=0", ""):
            return [*_set_of_numbers(parser, member, "integers"), Clause("and", (member, zero), (">=",))]
    raise member.error("this set is not read; give R, N or Z, and any bounds as inequalities")


def _membership(parser: Parser, member: Node) -> list[Clause]:
    """What follows "in": a set of numbers, an interval, an order, or the coordinates of v."""
    if (name := NUMBER_SETS.get(parser.next.text, parser.next.text)) in NUMBER_SETS.values():
        parser.take()
        return _set_of_numbers(parser, member, name)
    if name in ("O", "Theta") and name in parser.functions:
        return [Clause("", (member, parser.atom()), ("=",))]
    if name == "v" and "v" in parser.names:
        return [Clause("", (member, parser.atom()), ("in",))]
    if parser.ahead(1).kind == "number" and parser.next.text in ("{", r"\{"):
        parser.take()
        listed = _enumeration(parser, member, parser.sum())
        if not listed or parser.take().kind != "close":
            raise member.error("a set is read only as {1, …, n}; give other values a line each")
        return listed
    return [_interval(parser, member)]


def _enumeration(parser: Parser, member: Node, first: Node) -> list[Clause]:
    """What follows the first number in k = 1, 2, … or i = 1, …, n; nothing if there are no dots."""
    if not first.text.isdigit() or len(first.text) > 9:
        return []
    for count in range(3):
        listed = [text for k in range(count) for text in (",", str(int(first.text) + k + 1))]
        if parser.skipped(*listed, ",", "..."):
            has_end = parser.next.kind == "comma" and parser.ahead(2).kind != "relation"
            has_end = has_end and parser.ahead(1).kind in ("name", "number") and parser.skipped(",")
            sides = (first, member, parser.sum()) if has_end else (first, member)
            whole = Clause("and", (member, member.made("name", text="integers")), ("in",))
            return [Clause("", sides, ("<=",) * (len(sides) - 1)), whole]
    return []


def _interval(parser: Parser, member: Node) -> Clause:
    """Also as ]0, 1]."""
    opening, infinity = parser.take(), member.made("name", text="oo")
    wanted = "write an interval like (0, 1] or [1, inf)"
    if opening.text not in ("(", "[", "]"):
        raise parser.error(opening, wanted)
    lower = parser.sum()
    if parser.take().kind != "comma":
        raise parser.error(opening, wanted)
    for k in range(parser.index, len(parser.tokens) - 1):  # the [ of [1, ∞[ closes
        if parser.tokens[k].text == "[" and parser.tokens[k + 1].kind in ("comma", "keyword", "end"):
            parser.tokens[k] = replace(parser.tokens[k], kind="close", text=")")
            break
    upper, closing = parser.sum(), parser.take()
    if closing.text not in (")", "]"):
        raise parser.error(opening, wanted)
    below = "<=" if opening.text == "[" and lower.children != (infinity,) else "<"
    above = "<=" if closing.text == "]" and upper != infinity else "<"
    return Clause("", (lower, member, upper), (below, above))


def _unbracket(parser: Parser) -> None:
    """Drops the brackets of a condition such as (t > 0)."""
    depth, related = 0, False
    for k in range(parser.index, len(parser.tokens) if parser.next.text == "(" else 0):
        token = parser.tokens[k]
        depth += (token.kind == "open") - (token.kind == "close")
        related |= token.kind == "relation" and depth == 1
        if depth == 0:
            if related:
                del parser.tokens[k], parser.tokens[parser.index]
            return


def _adjective(parser: Parser) -> str:
    """Such as "convex", or "strictly decreasing" for "a strictly monotonically decreasing function"."""
    parser.skipped("a")
    adverbs = []
    while parser.next.text in words.ADVERBS:
        adverbs.append(parser.take().text)
        if adverbs[-1] == "non":
            parser.skipped("-")
    adjective = "non" * ("non" in adverbs) + parser.next.text
    strict = "strictly" in adverbs
    if adjective not in words.ADJECTIVES or (strict and adjective.startswith("non")):
        raise parser.error(parser.next, f"after 'is', these are read: {', '.join(words.ADJECTIVES)}")
    parser.take()
    parser.skipped("function")
    return "strictly " * (strict and adjective in words.SHAPES) + adjective


def _properties(parser: Parser, subject: Node) -> list[Clause]:
    """What follows "is", as in: is convex and decreasing in t on (0, 1]."""
    adjectives = [_adjective(parser)]
    while parser.ahead(1).text in (*words.ADJECTIVES, *words.ADVERBS) and parser.skipped("and"):
        adjectives.append(_adjective(parser))
    variable, ranges = subject.made("name"), []
    if parser.ahead(1).kind == "name" and parser.next.text in ("in", "of"):
        parser.take()
        variable = parser.atom()
    if parser.skipped("on") or parser.skipped("in"):
        ranges = _membership(parser, variable)
        ranges[0] = replace(ranges[0], word="for")
    clauses = []
    for adjective in adjectives:
        if adjective in words.KINDS_OF_NUMBERS:
            clauses += _set_of_numbers(parser, subject, words.KINDS_OF_NUMBERS[adjective])
        elif adjective in words.SIGNS_OF_VALUES and subject.kind == "name" and not ranges:
            zero = subject.made("number", text="0")
            clauses.append(Clause("", (subject, zero), (words.SIGNS_OF_VALUES[adjective],)))
        else:
            clauses.append(Clause("", (subject, variable), (f"is {adjective}",)))
    return [*(replace(clause, word="and") for clause in clauses), *ranges]


def _tending(parser: Parser, subject: Node) -> Clause:
    """What follows the arrow in ψ(t) → ∞ as t → 0."""
    value = parser.sum()
    if not (parser.skipped("as") or parser.skipped(",", "as")):
        raise subject.error(r"say what tends where, as in \psi(t) \to \infty as t \to 0")
    limit = subject.made("call", subject, *operators.approach(parser), text="limit")
    return Clause("", (limit, value), ("=",))


def _growth(parser: Parser) -> Clause:
    """What follows "as" after an order: n → ∞, or n grows."""
    variable = parser.atom()
    grows = parser.skipped("grows") or parser.skipped("to", "oo") or parser.skipped("to", "+", "oo")
    if variable.kind != "name" or not grows:
        raise variable.error(r"after a relation, 'as' is read only for an order: as n \to \infty")
    return Clause("", (variable, variable.made("name", text="oo")), ("grows",))


def _chain(parser: Parser) -> list[Clause]:
    sides, relations = [parser.sum()], []
    if parser.skipped("in"):
        return _membership(parser, sides[0])
    if parser.skipped("is"):
        return _properties(parser, sides[0])
    if parser.skipped("to"):
        return [_tending(parser, sides[0])]
    while parser.next.kind == "relation" and parser.next.text != "in":
        relations.append(parser.take().text)
        sides.append(parser.sum())
    if relations == ["="] and sides[0].kind == "name" and (listed := _enumeration(parser, *sides)):
        return listed
    chain = Clause("", tuple(sides), tuple(relations))
    if relations and any(("t", False) in free_names(side) for side in sides) and parser.skipped("on"):
        first, *others = _membership(parser, sides[0].made("name", text="t"))
        return [chain, replace(first, word="for"), *others]
    return [chain]


def _separator(parser: Parser) -> tuple[str, bool]:
    """Takes the commas and keywords before a clause: the one that says most, and if "and" is another."""
    found = [""]
    _unbracket(parser)
    while parser.next.kind in ("comma", "keyword"):
        found.append(parser.take().text)
        _unbracket(parser)
    word = max(found, key=words.SEPARATORS.index)
    return word, word != "and" and "and" in found


def _groups(parser: Parser) -> Iterator[tuple[list[Clause], Node]]:
    """The clauses of each chain, with the side that stands first in the text."""
    while True:
        word, after_and = _separator(parser)
        start = parser.next.start
        first, *others = [_growth(parser)] if word == "as" else _chain(parser)
        written_first = next((x for x in first.sides if x.position == start), first.sides[0])
        yield [replace(first, word=word, after_and=after_and), *others], written_first
        if parser.next.kind == "end":
            return
        if parser.next.kind not in ("comma", "keyword") or parser.at_decimal_comma():
            raise parser.stray()


def _renamed(clause: Clause, old: Node, new: Node, word: str) -> Clause:
    return replace(clause, word=word, sides=tuple(new if side is old else side for side in clause.sides))


def _is_variable(side: Node) -> bool:
    return side.kind == "name" and side.text not in CONSTANTS


def _with_lists_shared(groups: list[tuple[list[Clause], Node]], heading: bool) -> list[Clause]:
    """In `p, q >= 1` and `p, q in (0, 1)`, p takes the range of q. So does q in `0 < p, q`."""
    for k in reversed(range(heading, len(groups) - 1)):
        (bare, *_), name = groups[k]
        following, head = groups[k + 1]
        if bare.relations or not (_is_variable(name) and _is_variable(head) and following[0].relations):
            continue
        named = {text for side in following[0].sides for text, _ in free_names(side)}
        if following[0].word not in (",", "and") or name.text in named:
            continue
        if name.text == "v" and not head.text.startswith("d_") and following[0].sides[-1].text != "0":
            raise name.error(f"ambiguous list; give v a range of its own, or put it after {head.text}'s")
        shared = [_renamed(clause, head, name, "and") for clause in following]
        groups[k] = [replace(shared[0], word=bare.word, after_and=bare.after_and), *shared[1:]], name
        following[0] = replace(following[0], word="and")
    clauses = [clause for group, _ in groups for clause in group]
    for k in range(heading, len(clauses)):
        clause, before = clauses[k], clauses[k - 1]
        if clause.relations:
            continue
        listed = k > 0 and clause.word in (",", "and") and _is_variable(clause.sides[0])
        if listed and len(before.relations) == 1 and _is_from_a_constant(before):
            clauses[k] = _renamed(before, before.sides[1], clause.sides[0], "and")
            continue
        quantified = clause.word == "for" or (listed and not before.relations)  # for all t
        if heading or not (quantified and _is_variable(clause.sides[0])):
            raise clause.sides[0].error("a relation such as = or <= is missing here")
    return clauses


def _is_from_a_constant(clause: Clause) -> bool:
    """Such as 0 < x."""
    constant = all(name in CONSTANTS for name, _ in free_names(clause.sides[0]))
    return constant and clause.relations[0][0] in "<>" and _is_variable(clause.sides[1])


def with_ends_shared(conditions: Sequence[Clause]) -> list[Clause]:
    """In `0 < x, y < 1` both lie between 0 and 1, unless one of them has a bound of its own besides."""
    found = list(conditions)
    for k, (opening, closing) in enumerate(pairwise(conditions)):
        if len(opening.relations) != 1 or not closing.relations or closing.word != ",":
            continue
        relation, x = opening.relations[0], opening.sides[1]
        if relation[0] not in "<>" or closing.relations[0][0] != relation[0]:
            continue
        # Names that were listed together hold the very same ends.
        listed = [
            m for m, other in enumerate(conditions)
            if m > k and other.relations and other.sides[1] is closing.sides[1]
        ]  # fmt: skip
        members = [x, *(conditions[m].sides[0] for m in listed)]
        sides = [side.text for clause in conditions for side in clause.sides if side.kind == "name"]
        in_ends = {name for side in closing.sides[1:] for name, _ in free_names(side)}
        if not all(_is_variable(y) and sides.count(y.text) == 1 and y.text not in in_ends for y in members):
            continue
        if _is_from_a_constant(opening):
            for m, member in zip((k, *listed), members, strict=True):
                chain = (opening.sides[0], member, *closing.sides[1:])
                found[m] = Clause(conditions[m].word, chain, (relation, *closing.relations))
        elif relation[0] == "<" and _is_variable(opening.sides[0]) and _are_alike(*members[:2]):
            raise x.error(
                f"ambiguous list: {x.text} and {members[1].text} may each have one end, or both have both; "
                "write each range in full"
            )
    return found


def _are_alike(x: Node, y: Node) -> bool:
    """Whether two names look like a pair, as t_1 and t_2 or x and y do."""
    first, second = x.text.partition("_")[0], y.text.partition("_")[0]
    return first == second or len(first) == len(second) == 1


def parse_clauses(
    text: str,
    names: Collection[str] | None = None,
    functions: Collection[str] = (),
    limit: int = MAX_LENGTH,
    heading: bool = False,
    factors: Collection[int] = (),
) -> list[Clause]:
    """With `heading`, the first clause may define a function, or be a formula with no relation.

    At the positions `factors`, a function's name is a number that multiplies the bracket after it.
    """
    parser = Parser(text, names, functions, limit)
    parser.factors = factors
    _learn_functions(parser, heading)
    clauses = _with_lists_shared(list(_groups(parser)), heading)
    for clause in clauses if heading else ():
        if clause.word in ("as", "have", "then", "iff") or any(" " in x for x in clause.relations):
            raise clause.sides[0].error("only ranges and definitions are read here")
    if not isinstance(parser.names, Open):
        defined = [link.definition for clause in clauses for link in clause.links]
        own = [name for x in defined if x for name in (x.name, *x.arguments)]
        for side in (side for clause in clauses for side in clause.sides):
            check_names(side, [*parser.names, *own, *NUMBER_SETS.values()])
    return clauses


def parse_definition(
    text: str, names: Collection[str] | None = None, functions: Collection[str] = (), limit: int = MAX_LENGTH
) -> Definition:
    first, *others = parse_clauses(text, names, functions, limit, heading=True)
    if others or len(first.links) != 1 or (definition := first.links[0].definition) is None:
        raise first.sides[0].error("write one definition, such as h(t) = 1/t or c = 2*pi")
    return definition
