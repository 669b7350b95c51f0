"""A claim as it is understood: each link as a tree, with the conditions in force."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy

from kernelipm.claims.conditions import Conditions, links_of
from kernelipm.claims.coordinates import VECTORS, has_vectors, variables
from kernelipm.claims.ends import Ends
from kernelipm.claims.implication import Conditional, implications
from kernelipm.claims.meaning import OF_KERNEL, ORDERS
from kernelipm.claims.notation import MEASURES
from kernelipm.claims.scope import COUNTS, DEFAULT_RANGES, Context, standard
from kernelipm.errors import InputError
from kernelipm.formula import (
    CONSTANTS,
    NUMBER_SETS,
    Clause,
    Definition,
    Link,
    Node,
    free_names,
    free_nodes,
    is_letter,
    plain,
    with_ends_shared,
)
from kernelipm.spelling import suggestion
from kernelipm.verify import HANDICAP

MAX_LINKS, MAX_VARIABLES = 20, 12
_FLOORS = {"n": 1, "Psi_0": 1}  # the other default ranges start just above 0
_OPPOSITE = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Reading:
    """One link of a claim as it was understood.

    `link` and `conditions` are shown to the user. `claimed` and `given` say the same with nothing left to
    look up, and `given` adds what goes without saying: the ranges and values of the kernel's parameters,
    v > 0, and that n is whole. Their trees hold only
    - numbers, names of numbers, + − * / ^, the elementary functions, abs, ceil, floor, and min and max of
      two or more;
    - psi, rho and varrho with primes; derivative, integral, limit, and sum and prod with ends;
    - the vectors and the three reductions of `coordinates.py`, and their length n;
    - O or Theta as the whole right side of `claimed`, and `x in integers` as a link of `given`.
    A relation between vectors holds in each coordinate. That x is a coordinate of v is min(abs(v - x)) = 0.
    """

    link: Link
    conditions: tuple[Clause, ...]
    own: tuple[Definition, ...]  # of the claim itself
    notation: tuple[Definition, ...]
    claimed: Link
    given: tuple[Link, ...]
    vectors: bool = False  # v is a vector, and no number
    directions: bool = False  # it names d_x or d_s, other than through f and f_1

    @property
    def order(self) -> str:
        """O or Theta, if it is an order."""
        return self.claimed.right.text if self.claimed.right.calls(*ORDERS) else ""

    @property
    def names(self) -> set[str]:
        """Its variables, and those of its conditions."""
        return set().union(*map(_names, (self.claimed, *self.given)))


class OtherValues(Exception):
    """The claim fixes parameters of the kernel, and so must be read for the kernel with these values."""

    def __init__(self, values: dict[str, sympy.Expr]) -> None:
        self.values = values


def read(scope: Context, text: str, open_ranges: bool = False, grows: str = "n") -> list[Reading]:
    return [x for each in implications(scope, text) for x in readings(each, open_ranges, grows)]


def readings(
    implication: Conditional, open_ranges: bool = False, grows: str = "n", steps: bool = False
) -> list[Reading]:
    """With `open_ranges`, values come from elsewhere and need no range. With `steps`, K counts steps."""
    if len(implication.links) > MAX_LINKS:
        raise InputError(f"it has {len(implication.links)} links; the limit is {MAX_LINKS}")
    return _Reader(implication, open_ranges, steps).readings(grows)


@dataclass(frozen=True)
class _Given:
    """A condition as it is shown, and as trees."""

    clause: Clause
    links: tuple[Link, ...]
    of_kernel: bool = False

    @property
    def names(self) -> set[str]:
        return set().union(*map(_names, self.links))


def _names(link: Link) -> set[str]:
    return (variables(link.left) | variables(link.right)) - {*CONSTANTS, *NUMBER_SETS.values()}


def uses_kernel(*links: Link) -> bool:
    nodes = (node for link in links for side in (link.left, link.right) for node in side.walk())
    return any(node.calls(*OF_KERNEL) or node.text in ("d_x", "d_s", *COUNTS) for node in nodes)


class _Reader:
    def __init__(self, implication: Conditional, open_ranges: bool, steps: bool) -> None:
        self._scope, self._links, self._typed = implication.scope, implication.links, implication.conditions
        self._open, self._steps = open_ranges, steps
        self._kernel, self._meaning = self._scope.kernel, self._scope.meaning()
        self._in_force = Conditions(implication, open_ranges, steps)
        self._vectors = self._in_force.vectors

    def readings(self, grows: str) -> list[Reading]:
        claimed = [self._claimed(link) for link in self._links]
        given = [self._given(clause) for clause in self._in_force.clauses]
        typed = [link for condition in given for link in condition.links]
        self._has_kernel = uses_kernel(*typed, *(x for x in claimed if x.left.text not in COUNTS))
        self._check_overrides()
        _limit_variables(set().union(*(condition.names for condition in given)))
        ends = Ends(self._kernel, self._meaning, self._vectors)
        for link in typed:
            ends.add(link)
        given += self._kernel_limits(ends.cut)
        used = set().union(*(condition.names for condition in given))
        for link in claimed:
            used |= _names(link) - ({grows, *COUNTS} if link.right.calls(*ORDERS) else set())
        given += self._default_ranges(ends, used)
        given += self._default_floors(ends, typed)
        bearing = [self._bearing(link, given) for link in claimed]
        # What was typed and bears on no link is shown with each, so that nothing is lost in silence.
        idle = [x for x in given if x.clause in self._typed and not any(x in each for each in bearing)]
        found = [
            self._reading(link, meant, [x for x in given if x in own or x in idle])
            for link, meant, own in zip(self._links, claimed, bearing, strict=True)
        ]
        unused = [x for x in self._own_definitions if not any(x in reading.own for reading in found)]
        return [replace(x, own=(*x.own, *unused)) for x in found]

    @property
    def _own_definitions(self) -> list[Definition]:
        return [self._scope.definitions[key] for key in dict.fromkeys(self._scope.own)]

    def _claimed(self, typed: Link) -> Link:
        """The link in the vocabulary. Building its sides refuses bad constants and oversize formulas."""
        link = self._in_force.written_out(typed)
        if link.right.calls(*ORDERS) and link.relation in ("=", "<=") and len(link.right.children) == 1:
            left = link.left.children[0] if link.left.calls(link.right.text, "Theta") else link.left
            link, sides = Link(left, "=", link.right), (left, link.right.children[0])
        elif link.relation in ("in", "!="):
            raise link.left.error("a claim is made with =, <, <=, > or >=")
        else:
            _refuse_counts(link)
            sides = link.left, link.right
        for side in sides:
            self._meaning.build(side)
        return link

    def _given(self, clause: Clause) -> _Given:
        links = self._in_force.links(clause)
        for link in links:
            _refuse_counts(link)
            left, _ = self._meaning.build(link.left), self._meaning.build(link.right)
            if link.relation == "in" and not (left.is_Symbol or left.is_Integer):
                raise link.left.error("only a variable can be said to be a whole number")
        return _Given(clause, links)

    def _added(self, ends: Ends, text: str) -> _Given:
        (clause,) = self._scope.clauses(text)
        condition = self._given(clause)
        for link in condition.links:
            ends.add(link)
        return condition

    def _stated(self, text: str) -> list[_Given]:
        """Conditions on the kernel's parameters, which hold anyway."""
        return [_Given(clause, tuple(clause.links), of_kernel=True) for clause in self._scope.clauses(text)]

    def _kernel_limits(self, cut: set[str]) -> list[_Given]:
        """Where a condition says more than the kernel allows, the reading shows what is left."""
        if self._kernel is None:
            return []
        sides = [self._scope.written_out(side) for clause in self._in_force.clauses for side in clause.sides]
        named = set().union(*map(variables, sides)) - set(self._scope.counts)
        texts = [f"{name} = {plain(value)}" for name, value in self._kernel.values.items() if name in named]
        texts += [
            text for name in self._kernel.free_parameters if name in cut for text in self._range_of(name)
        ]
        return [condition for text in texts for condition in self._stated(text)]

    def _range_of(self, name: str) -> list[str]:
        """That of a free parameter, unless it is all reals."""
        assert self._kernel is not None
        p = self._kernel.free_parameters[name]
        lower = f"{plain(p.lower)} <{'=' * p.lower_closed} " if p.lower.is_finite is not False else ""
        upper = f" <{'=' * p.upper_closed} {plain(p.upper)}" if p.upper.is_finite is not False else ""
        return [lower + name + upper] if lower or upper else []

    def _check_overrides(self) -> None:
        defined = {x for x, called in self._scope.definitions if not called}
        trees = [self._scope.tree(side) for link in self._links for side in (link.left, link.right)]
        has_direction = any(not variables(tree).isdisjoint(("d_x", "d_s")) for tree in trees)
        of_vector = {"n", "d_x", "d_s", "v"} if has_direction else {"n", "d_x", "d_s"}
        if self._vectors and (clash := defined & of_vector):
            raise InputError(f"{min(clash)} belongs to the vector v here, and cannot be given a value")
        if self._has_kernel and self._kernel and (clash := defined & set(self._kernel.parameters)):
            values = {name: self._scope.expression(name) for name in sorted(clash)}
            if varying := [name for name, value in values.items() if not value.is_number]:
                raise InputError(f"{varying[0]} is a parameter of psi, and can only be given a number here")
            if any(self._kernel.values.get(name) != value for name, value in values.items()):
                raise OtherValues(values)

    def _default_ranges(self, ends: Ends, used: set[str]) -> list[_Given]:
        defaults = dict(DEFAULT_RANGES)
        if self._steps:
            defaults["tau"] = "tau >= 1"
        if self._scope.problem == HANDICAP:
            defaults["kappa"] = "kappa >= 0"
        added = []
        for name in sorted(used):
            is_half_open = name == "t" and self._has_kernel and name not in ends.lower
            if (name in ends.known and not is_half_open) or self._open or (self._steps and name == "K"):
                continue
            if name not in defaults:
                raise InputError(_no_range(name, ends.known))
            added.append(self._added(ends, defaults[name]))
        _limit_variables(used)
        return added

    def _default_floors(self, ends: Ends, typed: list[Link]) -> list[_Given]:
        """Who writes θ ≤ 1/2 does not mean to include negative θ."""
        added = []
        for name in DEFAULT_RANGES:
            floor = _FLOORS.get(name, 0)
            is_said = any({plain(link.left), plain(link.right)} == {name, "-oo"} for link in typed)
            if ends.is_capped_above(name, floor) and not is_said and not (name == "v" and self._vectors):
                added.append(self._added(ends, f"{name} >= {floor}" if floor else f"{name} > 0"))
        return added

    def _bearing(self, link: Link, given: list[_Given]) -> list[_Given]:
        """The conditions on the variables of one link, and on those that are tied to them."""
        if self._open or self._steps or link.left.text in COUNTS:
            return given
        own = _names(link) | {*(self._kernel.values if self._kernel else ())}
        own |= {*self._scope.parameters} if uses_kernel(link) else set()
        own |= {*VECTORS, "n", *self._scope.parameters} if self._vectors else set()
        for _ in given:
            for condition in given:
                is_range = all("name" in (x.left.kind, x.right.kind) for x in condition.links)
                if condition.names & own or not is_range:
                    own |= condition.names | {
                        *(self._scope.parameters if uses_kernel(*condition.links) else ())
                    }
        return [x for x in given if x.names <= own or x.of_kernel]

    def _reading(self, link: Link, claimed: Link, given: list[_Given]) -> Reading:
        trees = [
            side for x in (claimed, *(x for each in given for x in each.links)) for side in (x.left, x.right)
        ]
        if self._vectors and self._kernel and any(map(self._divides_by_delta, trees)):
            off_centre = self._given(self._scope.clauses("delta(v) > 0")[0])  # at v = e there is no step
            given = given if self._keeps_delta_positive(given) else [*given, off_centre]
        if self._hides_its_vector(link, given):
            given = [*given, self._given(self._scope.clauses("v > 0")[0])]
        conditions = _unmistakable([condition.clause for condition in given])
        sides = [link.left, link.right, *(side for clause in conditions for side in clause.sides)]
        used = self._scope.used_by(*sides)
        own = [x for x in self._own_definitions if x in used or x.name in self._scope.parameters]
        typed = [*sides, *(x.body for x in used if x != standard().get(x.key))]
        links = [x for condition in given for x in condition.links]
        return Reading(
            link,
            tuple(conditions),
            tuple(own),
            tuple(x for x in used if x not in own),
            claimed,
            tuple(dict.fromkeys([*links, *self._unsaid(claimed, links)])),
            self._vectors,
            any(map(_names_direction, typed)),
        )

    def _divides_by_delta(self, tree: Node) -> bool:
        divisors = [node.children[1] for node in tree.walk() if node.kind == "/"]
        divisors += [x.children[0] for x in tree.walk() if x.kind == "^" and x.children[1].kind == "negative"]
        return any(map(_vanishes_with_delta, divisors))

    @staticmethod
    def _keeps_delta_positive(given: list[_Given]) -> bool:
        """Whether a condition bounds δ from below by a positive number, or strictly by 0."""
        for link in (link for condition in given for link in condition.links):
            greater, lesser = (link.right, link.left) if link.relation[0] == "<" else (link.left, link.right)
            is_floor = not variables(lesser) - {*CONSTANTS} and lesser.kind != "negative"
            is_positive = lesser.text != "0" or link.relation in ("<", ">")
            if _vanishes_with_delta(greater) and is_floor and is_positive:
                return True
        return False

    def _hides_its_vector(self, link: Link, given: list[_Given]) -> bool:
        """Whether a bare δ or Ψ is that of v, although nothing that is shown says so."""
        sides = [link.left, link.right, *(side for condition in given for side in condition.clause.sides)]
        trees = [self._scope.written_out(side) for side in sides]
        names = set().union(*map(variables, trees))
        is_shown = "v" in names or any(map(has_vectors, trees))
        return self._vectors and not is_shown and not names.isdisjoint(MEASURES)

    def _unsaid(self, claimed: Link, given: Sequence[Link]) -> list[Link]:
        """What holds although the reading does not show it."""
        trees = [side for link in (claimed, *given) for side in (link.left, link.right)]
        names, texts = {name for tree in trees for name, _ in free_names(tree)}, []
        vectors = self._vectors and (any(map(has_vectors, trees)) or not names.isdisjoint(VECTORS))
        if vectors:
            texts.append("v > 0")
        if vectors or (self._vectors and "n" in names):
            texts.append("n >= 1")
        if vectors or "n" in names:
            texts.append("n in integers")
        if self._steps and self._open:
            unbounded = [name for name in ("Psi_0", "tau") if not self._in_force.bounds(name)]
            texts += [f"{name} >= 1" for name in unbounded if name in names]
        of_kernel = {"psi", "rho", "varrho", "d_x", "d_s", *COUNTS, *self._scope.parameters}
        if self._kernel and (self._steps or names & of_kernel):
            texts += [f"{name} = {plain(value)}" for name, value in self._kernel.values.items()]
            free = [name for name in self._kernel.free_parameters if not self._scope.knows((name, False))]
            texts += [text for name in free for text in self._range_of(name)]
            texts += [f"{name} in integers" for name in free if name in self._kernel.typed.whole]
        return [link for text in texts for link in links_of(text)]


def _limit_variables(names: set[str]) -> None:
    if len(names - {*VECTORS, "n"}) > MAX_VARIABLES:
        raise InputError(f"it has more variables than the limit of {MAX_VARIABLES}")


def _refuse_counts(link: Link) -> None:
    for node in (*free_nodes(link.left), *free_nodes(link.right)):
        if node.text in COUNTS:
            raise node.error(f"{node.text} has only an order; write {node.text} = O(…)")


def _vanishes_with_delta(node: Node) -> bool:
    """Whether it has δ(v), or ‖ψ′(v)‖, as a factor."""
    if node.calls("sum") and len(node.children) == 1:
        return plain(node.children[0]) == "psi'(v)^2"
    if node.kind in ("/", "^", "negative") or node.calls("sqrt", "cbrt"):
        return _vanishes_with_delta(node.children[0])
    inner = map(_vanishes_with_delta, node.children)
    return any(inner) if node.kind == "product" else node.kind == "sum" and all(inner)


def _names_direction(tree: Node) -> bool:
    return any(
        node.text.startswith(("d_x", "d_s"))
        or (node.calls("f") and node.primes > 0)
        or (node.calls("f_1") and node.primes > 2)
        for node in tree.walk()
    )


def _unmistakable(conditions: list[Clause]) -> list[Clause]:
    """Side by side, 0 < x and y < 1 would read as two ranges with both ends; x > 0 and y < 1 do not."""
    listed = [replace(clause, word=",") for clause in conditions]
    try:
        if with_ends_shared(listed) == listed:
            return conditions
    except InputError:
        pass
    return [
        replace(x, sides=x.sides[::-1], relations=(_OPPOSITE[x.relations[0]],))
        if len(x.relations) == 1 and x.relations[0] in _OPPOSITE and x.sides[1].kind == "name"
        else x
        for x in conditions
    ]


def _no_range(name: str, known: Iterable[str]) -> str:
    if name in ("psi", "varrho"):
        return f"give the argument, as in {name}(t)"
    names = sorted(known)
    hint = f"add one, as in `for {name} > 0`, or define it with `let`"
    if len(name) > 1 and all(letter in (*names, "t", "n") for letter in name):
        hint = f"did you mean {'*'.join(name)}?"
    elif product := next((f"{a}*{b}" for a in names for b in names if a + b == name), ""):
        hint = f"did you mean {product}?"
    elif len(name) > 3 and (close := suggestion(name, names)).startswith("did you"):
        hint = close
    elif not is_letter(name):
        hint = "it is neither a word that is read, nor a variable with a range"
    return f"{name} has no range; {hint}"
