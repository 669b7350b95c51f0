"""A claim as it is understood: each link as a tree and as a relation, with the conditions in force."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy

from kernelipm.claims.conditions import Conditions, links_of
from kernelipm.claims.coordinates import VECTORS, has_vectors, variables
from kernelipm.claims.domain import REALS, Domain, Relation
from kernelipm.claims.implication import Implication, implications
from kernelipm.claims.meaning import ORDERS
from kernelipm.claims.notation import MEASURES
from kernelipm.claims.ranges import Ranges
from kernelipm.claims.scope import COUNTS, DEFAULT_RANGES, Scope, standard
from kernelipm.claims.terms import DELTA, MAX_DERIVATIVE, N, Psi, T, variable
from kernelipm.errors import InputError
from kernelipm.formula import Clause, Definition, Link, Node, Requirement, free_names, known_sign, plain
from kernelipm.formula.clauses import with_ends_shared
from kernelipm.formula.tree import free_nodes
from kernelipm.formula.vocabulary import CONSTANTS, NUMBER_SETS, is_letter
from kernelipm.spelling import suggestion

MAX_LINKS, MAX_VARIABLES = 20, 12
_FLOORS = {"n": 1, "Psi_0": 1}  # the other default ranges start just above 0
_OPPOSITE = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Reading:
    """One link of a claim as it was understood. With an `order`, the relation holds the sides of f = O(g).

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
    relation: Relation
    domain: Domain
    conditions: tuple[Clause, ...]
    own: tuple[Definition, ...]  # of the claim itself
    notation: tuple[Definition, ...]
    claimed: Link
    given: tuple[Link, ...]
    order: str = ""
    integrands: tuple[tuple[Requirement, tuple[tuple[sympy.Expr, ...], ...]], ...] = ()
    directions: bool = False  # it names d_x or d_s, other than through f and f_1


class OtherValues(Exception):
    """The claim fixes parameters of the kernel, and so must be read for the kernel with these values."""

    def __init__(self, values: dict[str, sympy.Expr]) -> None:
        self.values = values


def read(scope: Scope, text: str, open_ranges: bool = False, grows: str = "n") -> list[Reading]:
    return [x for each in implications(scope, text) for x in readings(each, open_ranges, grows)]


def readings(
    implication: Implication, open_ranges: bool = False, grows: str = "n", steps: bool = False
) -> list[Reading]:
    """With `open_ranges`, values come from elsewhere and need no range. With `steps`, K counts steps."""
    if len(implication.links) > MAX_LINKS:
        raise InputError(f"it has {len(implication.links)} links; the limit is {MAX_LINKS}")
    return _Reader(implication, open_ranges, steps).readings(grows)


@dataclass(frozen=True)
class _Given:
    """A condition as it is shown, as trees, and as the relations of the domain."""

    clause: Clause
    links: tuple[Link, ...]
    relations: tuple[Relation, ...] = ()
    of_kernel: bool = False

    @property
    def symbols(self) -> set[sympy.Symbol]:
        return set().union(*(_symbols(link) for link in self.links))


def _symbols(link: Link) -> set[sympy.Symbol]:
    """From the trees, so that a name counts even where SymPy cancels it."""
    names = variables(link.left) | variables(link.right)
    return set(map(variable, names - {*CONSTANTS, *NUMBER_SETS.values()}))


class _Reader:
    def __init__(self, implication: Implication, open_ranges: bool, steps: bool) -> None:
        self._scope, self._links, self._typed = implication.scope, implication.links, implication.conditions
        self._open, self._steps = open_ranges, steps
        self._kernel = self._scope.setting.kernel
        self._meaning = self._scope.meaning()
        self._in_force = Conditions(implication, open_ranges, steps)
        self._meaning.vectors = self._in_force.vectors
        self._valued = set(map(variable, self._kernel.values if self._kernel else ()))

    def readings(self, grows: str) -> list[Reading]:
        claimed = [self._claimed(link) for link in self._links]
        integrands = tuple(self._meaning.integrand_requirements)
        given = [self._given(clause) for clause in self._in_force.clauses]
        self._check_overrides()
        # The links may have a few more. This is early, as sorting many ranges takes long.
        _limit_variables(set().union(*(condition.symbols for condition in given)), self._meaning.vectors)
        ranges = Ranges(self._scope.setting, self._meaning.vectors)
        for relation in (relation for condition in given for relation in condition.relations):
            ranges.add(relation)
        for link in (link for condition in given for link in condition.links if link.relation == "in"):
            self._add_whole(ranges, link)
        given += self._kernel_limits(ranges.cut)
        used = set().union(*(condition.symbols for condition in given))
        for link, relation, order in claimed:
            unbounded = set(map(variable, (grows, *COUNTS) if order else ()))
            used |= (_symbols(link) | relation.parts.free_symbols) - unbounded
        typed = [relation for condition in given for relation in condition.relations]
        used |= set().union(*(relation.parts.free_symbols for relation in typed))
        given += self._default_ranges(ranges, used - self._valued)
        given += self._default_floors(ranges, typed)
        domain = ranges.domain()
        bearing = [self._bearing(link, relation, domain, given) for link, relation, _ in claimed]
        # What was typed and bears on no link is shown with each, so that nothing is lost in silence.
        idle = [x for x in given if x.clause in self._typed and not any(x in each for each in bearing)]
        found = [
            self._reading(link, *meant, domain, [x for x in given if x in own or x in idle])
            for link, meant, own in zip(self._links, claimed, bearing, strict=True)
        ]
        unused = [x for x in self._own_definitions if not any(x in reading.own for reading in found)]
        return [replace(x, own=(*x.own, *unused), integrands=integrands) for x in found]

    @property
    def _own_definitions(self) -> list[Definition]:
        return [self._scope.definitions[key] for key in dict.fromkeys(self._scope.own)]

    def _relation(self, link: Link) -> Relation:
        left, right = self._meaning.build(link.left), self._meaning.build(link.right)
        if any(part.order > MAX_DERIVATIVE for part in sympy.Tuple(left, right).atoms(Psi)):
            raise link.left.error(f"derivatives of psi are read up to order {MAX_DERIVATIVE}")
        return Relation(left, link.relation, right, self._meaning.taken())

    def _claimed(self, typed: Link) -> tuple[Link, Relation, str]:
        """The link in the vocabulary, its relation, and the kind of order that it is, if any."""
        link = self._in_force.written_out(typed)
        if link.right.calls(*ORDERS) and link.relation in ("=", "<=") and len(link.right.children) == 1:
            left = link.left.children[0] if link.left.calls(link.right.text, "Theta") else link.left
            relation = self._relation(Link(left, "=", link.right.children[0]))
            return Link(left, "=", link.right), relation, link.right.text
        if link.relation in ("in", "!="):
            raise link.left.error("a claim is made with =, <, <=, > or >=")
        _refuse_counts(link)
        return link, self._relation(link), ""

    def _given(self, clause: Clause) -> _Given:
        links = self._in_force.links(clause)
        for link in links:
            _refuse_counts(link)
        return _Given(clause, links, tuple(self._relation(x) for x in links if x.relation != "in"))

    def _added(self, ranges: Ranges, text: str) -> _Given:
        (clause,) = self._scope.clauses(text)
        condition = self._given(clause)
        for relation in condition.relations:
            ranges.add(relation)
        return condition

    def _stated(self, text: str) -> list[_Given]:
        """Conditions on the kernel's parameters, which the domain has already."""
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
        if self._meaning.vectors and (clash := defined & of_vector):
            raise InputError(f"{min(clash)} belongs to the vector v here, and cannot be given a value")
        if self._meaning.kernel and self._kernel and (clash := defined & set(self._kernel.parameters)):
            values = {name: self._scope.expression(name) for name in sorted(clash)}
            if varying := [name for name, value in values.items() if not value.is_number]:
                raise InputError(f"{varying[0]} is a parameter of psi, and can only be given a number here")
            if any(self._kernel.values.get(name) != value for name, value in values.items()):
                raise OtherValues(values)

    def _add_whole(self, ranges: Ranges, link: Link) -> None:
        x = self._meaning.build(link.left)
        if x.is_Integer:
            return
        if not x.is_Symbol:
            raise link.left.error("only a variable can be said to be a whole number")
        ranges.integers.add(x)
        ranges.known.setdefault(x, REALS)

    def _default_ranges(self, ranges: Ranges, used: set[sympy.Symbol]) -> list[_Given]:
        added = []
        for x in sorted(used, key=str):
            half_open = x == T and self._meaning.kernel and ranges.known.get(x, REALS).lower.is_infinite
            if x in ranges.known and not half_open:
                continue
            if self._open or (self._steps and x.name == "K"):
                ranges.known[x] = REALS
            elif x.name in DEFAULT_RANGES:
                added.append(self._added(ranges, DEFAULT_RANGES[x.name]))
            elif self._steps and x.name == "tau":
                added.append(self._added(ranges, "tau >= 1"))
            else:
                raise InputError(_no_range(x, ranges.known))
        _limit_variables(used, self._meaning.vectors)
        return added

    def _default_floors(self, ranges: Ranges, typed: list[Relation]) -> list[_Given]:
        """Who writes θ ≤ 1/2 does not mean to include negative θ."""
        added = []
        for name in DEFAULT_RANGES:
            x, floor = variable(name), _FLOORS.get(name, 0)
            bounds = ranges.known.get(x, REALS)
            constant = bounds.upper.is_number and bounds.upper.is_finite
            if not (bounds.lower.is_infinite and constant and known_sign(bounds.upper - floor) == 1):
                continue
            if not any({r.left, r.right} == {x, -sympy.oo} for r in typed):
                added.append(self._added(ranges, f"{name} >= {floor}" if floor else f"{name} > 0"))
        return added

    def _narrowed(self, link: Link, domain: Domain, *parts: sympy.Basic) -> Domain:
        counted = link.left.text in COUNTS
        return domain.bearing_on(sympy.Tuple(*parts, *(domain.parameters if counted else ())))

    def _bearing(self, link: Link, relation: Relation, domain: Domain, given: list[_Given]) -> list[_Given]:
        """The conditions on the variables of one link, and on those that are tied to them."""
        if self._open or self._steps:
            return given
        own = {*self._narrowed(link, domain, relation.parts, *_symbols(link)).ranges, *self._valued}
        return [x for x in given if x.symbols <= own or x.of_kernel]

    def _reading(
        self, link: Link, claimed: Link, relation: Relation, order: str, domain: Domain, given: list[_Given]
    ) -> Reading:
        domain = self._narrowed(claimed, domain, relation.parts)
        relations = [relation, *(x for condition in given for x in condition.relations)]
        divisors = [need.expr for x in relations for need in x.requirements if need.kind == "nonzero"]
        if domain.vectors and any(x.xreplace({DELTA: 0}) == 0 for x in divisors):
            bounds = domain.ranges[DELTA]  # at v = e there is no step
            if bounds.lower == 0 and bounds.lower_closed:
                domain = domain.with_ranges({DELTA: replace(bounds, lower_closed=False)})
                given = [*given, self._given(self._scope.clauses("delta(v) > 0")[0])]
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
            relation,
            domain,
            tuple(conditions),
            tuple(own),
            tuple(x for x in used if x not in own),
            claimed,
            tuple(dict.fromkeys([*links, *self._unsaid(claimed, links)])),
            order,
            directions=any(map(_names_direction, typed)),
        )

    def _hides_its_vector(self, link: Link, given: list[_Given]) -> bool:
        """Whether a bare δ or Ψ is that of v, although nothing that is shown says so."""
        sides = [link.left, link.right, *(side for condition in given for side in condition.clause.sides)]
        trees = [self._scope.written_out(side) for side in sides]
        names = set().union(*map(variables, trees))
        is_shown = "v" in names or any(map(has_vectors, trees))
        return self._in_force.vectors and not is_shown and not names.isdisjoint(MEASURES)

    def _unsaid(self, claimed: Link, given: Sequence[Link]) -> list[Link]:
        """What holds although the reading does not show it."""
        trees = [side for link in (claimed, *given) for side in (link.left, link.right)]
        names, texts = {name for tree in trees for name, _ in free_names(tree)}, []
        vectors = self._meaning.vectors and (any(map(has_vectors, trees)) or not names.isdisjoint(VECTORS))
        if vectors:
            texts.append("v > 0")
        if vectors or (self._meaning.vectors and N.name in names):
            texts.append("n >= 1")
        if vectors or N.name in names:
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


def _limit_variables(symbols: set[sympy.Symbol], vectors: bool) -> None:
    if len(symbols - set(Domain(vectors=vectors).linked)) > MAX_VARIABLES:
        raise InputError(f"it has more variables than the limit of {MAX_VARIABLES}")


def _refuse_counts(link: Link) -> None:
    for node in (*free_nodes(link.left), *free_nodes(link.right)):
        if node.text in COUNTS:
            raise node.error(f"{node.text} has only an order; write {node.text} = O(…)")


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


def _no_range(x: sympy.Symbol, known: Iterable[sympy.Symbol]) -> str:
    names = [y.name for y in known]
    hint = f"add one, as in `for {x.name} > 0`, or define it with `let`"
    if x.name in ("psi", "varrho"):
        return f"give the argument, as in {x.name}(t)"
    if len(x.name) > 1 and all(letter in (*names, "t", "n") for letter in x.name):
        hint = f"did you mean {'*'.join(x.name)}?"
    elif len(x.name) > 3 and (close := suggestion(x.name, names)).startswith("did you"):
        hint = close
    elif not is_letter(x.name):
        hint = "it is neither a word that is read, nor a variable with a range"
    return f"{x.name} has no range; {hint}"
