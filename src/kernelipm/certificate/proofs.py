"""Proves a statement of the checker: brings its domain to the prover's charts, and reads their records."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from itertools import zip_longest

import sympy

from kernelipm.certificate.former.expressions import Node, variable
from kernelipm.certificate.former.limits import Rejected
from kernelipm.certificate.former.statements import Statement, premises
from kernelipm.certificate.routes import Route, routes
from kernelipm.certificate.signs import SPARE_BITS, SignRecorder
from kernelipm.certificate.steps import Json
from kernelipm.certificate.symbolic import as_sympy
from kernelipm.errors import InputError
from kernelipm.kernel import Kernel
from kernelipm.proof.claim import Claim
from kernelipm.proof.exact.budget import Budget, GiveUp
from kernelipm.proof.exact.charts import Chart
from kernelipm.proof.exact.interval import Interval
from kernelipm.proof.exact.reader import Reader, read
from kernelipm.proof.exact.record import Cones, Cover, Cut, Magnified, Piece
from kernelipm.proof.expressions import exact, substituted
from kernelipm.proof.prover import cover_of
from kernelipm.proof.ranges import Range

_PRECISIONS = (128, 1024, 16384)
_ORDERS = (0, 1, 2, 4)
_DIRECT_SHARE, _ROUTE_SHARE, _ROUTE_COST = 0.15, 0.5, 1000
_SECONDS = 120.0


@dataclass(frozen=True)
class _Goal:
    """`margin` is the statement's f for the prover, in variables that `images` gives in the statement's."""

    statement: Statement
    margin: sympy.Expr
    images: Mapping[str, Node]  # the main variable first

    def after(self, rule: Json) -> list["_Goal"]:
        """For a rule that only changes the domain."""
        moved = {name: premises(self.statement._replace(f=f), rule) for name, f in self.images.items()}
        return [
            _Goal(statement, self.margin, {name: parts[i].f for name, parts in moved.items()})
            for i, statement in enumerate(premises(self.statement, rule))
        ]


Next = Callable[[_Goal], Json]


class Writer:
    """Raises GiveUp, with the reason, where it has no proof in the checker's rules."""

    def __init__(self, symbols: Mapping[str, sympy.Symbol], kernel: Kernel | None, work: float) -> None:
        self._symbols, self._kernel, self._work = symbols, kernel, work

    def prove(self, statement: Statement) -> Json:
        self._budget = Budget(2 * self._work, _SECONDS)  # as the prover has, with its routes
        return self._fresh(statement)

    def _fresh(self, statement: Statement, margin: sympy.Expr | None = None, depth: int = 0) -> Json:
        order = _variables(statement, self._symbols)
        if not order and statement.relation != "=":
            for bits in _PRECISIONS:
                with suppress(Rejected):
                    premises(statement, rule := {"rule": "arb", "bits": bits})
                    return rule
        if margin is None:
            margin = self._sympy(statement.f.args[-1] if _says_defined(statement) else statement.f)
        for name in order:
            lo, hi = self.ends(statement, name)
            if lo == hi and statement.ranges[name].lo:
                rule = {"rule": "unit", "variable": name}
                at_point = substituted(margin, {self._symbols[name]: lo})
                return rule | {"parts": [self._fresh(premises(statement, rule)[0], at_point, depth)]}
        if order and (cut := self._first_cut(statement, order[0])):
            return cut | {"parts": [self._fresh(part, margin, depth) for part in premises(statement, cut)]}
        goal = _Goal(statement, margin, {name: variable(name) for name in order})
        if statement.relation == "=" or not order:
            return self._charted(
                replace(goal, margin=sympy.S.Zero) if margin.has(sympy.Integral) else goal, order
            )
        return self._directly_or_by_routes(goal, depth)

    def _directly_or_by_routes(self, goal: _Goal, depth: int) -> Json:
        statement = goal.statement
        failure = GiveUp("the checker knows an integral only through its derivative")
        if not goal.margin.has(sympy.Integral):
            try:
                with self._budget.share(_DIRECT_SHARE):
                    return self._charted(goal, list(goal.images))
            except GiveUp as reason:
                failure = GiveUp(f"no proof was found in the checker's rules ({reason})")
        over = [
            (self._symbols[x], Range(*self.ends(statement, x), *statement.ranges[x][2:])) for x in goal.images
        ]
        claim = Claim(goal.margin, statement.relation, sympy.S.Zero, tuple(over))
        with suppress(GiveUp, InputError):  # a guess may be no formula of the prover's
            for route in routes(claim, depth, self._budget):
                with suppress(GiveUp, Rejected), self._budget.share(_ROUTE_SHARE):
                    self._budget.spend(_ROUTE_COST)
                    parts = self._parts(premises(statement, route.rule), route, depth + 1)
                    return route.rule | {"parts": parts}
        raise failure

    def _parts(self, statements: list[Statement], route: Route, depth: int) -> list[Json]:
        first = copy(self)
        first._symbols = {x.name: x for x in route.variables} or self._symbols
        pairs = enumerate(zip_longest(statements, route.margins))
        return [(self if i else first)._fresh(statement, margin, depth) for i, (statement, margin) in pairs]

    def _sympy(self, tree: Node) -> sympy.Expr:
        return exact(as_sympy(tree, self._symbols, self._kernel))

    def ends(self, statement: Statement, name: str) -> tuple[sympy.Expr, sympy.Expr]:
        lo, hi, *_ = statement.ranges[name]
        return self._sympy(lo) if lo else -sympy.oo, self._sympy(hi) if hi else sympy.oo

    def _first_cut(self, statement: Statement, name: str) -> Json | None:
        """The main variable's range is cut at ±1, and 0 is set apart."""
        (lo, hi), (_, _, lo_closed, hi_closed) = self.ends(statement, name), statement.ranges[name]
        if lo == 0 and lo_closed:
            return _cut(name, 0, "below")
        if lo < 0 < hi or (hi == 0 and hi_closed):
            return _cut(name, 0, "above")
        return next((_cut(name, at, "both") for at in (1, -1) if lo < at < hi), None)

    def _apply(self, goal: _Goal, rules: list[Json], then: Next) -> Json:
        """Rules with one part each; a scaling has a second, that its factor is positive."""
        if not rules:
            return then(goal)
        main, *others = goal.after(rules[0])
        return rules[0] | {
            "parts": [self._apply(main, rules[1:], then), *(self._fresh(g.statement) for g in others)]
        }

    def _charted(self, goal: _Goal, waiting: list[str]) -> Json:
        """Gives each range rational ends, as `charts` does: the main variable's tail comes to lie at 0."""
        if not waiting:
            return self._on_chart(goal)
        name, is_main = waiting[0], len(waiting) == len(goal.images)
        lo, hi, *_ = goal.statement.ranges[name]
        if hi and (not lo or (is_main and self._sympy(hi) <= 0)):
            return self._apply(
                goal, [{"rule": "negate", "variable": name}], lambda g: self._charted(g, waiting)
            )
        is_rational = all(end.number is not None for end in (lo, hi) if end)
        if is_main and not hi:
            rules = ["invert"] if is_rational else ["scale", "invert"]
        elif is_rational:
            rules = ["shift"] if lo and lo.number and not is_main else []
        else:
            rules = ["unit" if hi else "shift"]
        steps = [{"rule": rule, "variable": name} for rule in rules]
        return self._apply(goal, steps, lambda g: self._charted(g, waiting[1:]))

    def _chart(self, goal: _Goal) -> Chart:
        own = {name: sympy.Symbol(f"_y{i}" if i else "_x") for i, name in enumerate(goal.images)}
        images = {self._symbols[name]: as_sympy(image, own) for name, image in goal.images.items()}
        ranges = (Interval(*goal.statement.ranges[name].interval()) for name in own)
        return Chart(images, tuple(own.values()), tuple(ranges))

    def _on_chart(self, goal: _Goal) -> Json:
        chart = self._chart(goal)
        if goal.statement.relation == "=" or not chart.ranges:
            return self._anew(goal, chart)
        over = tuple((symbol, Range(-sympy.oo, sympy.oo)) for symbol in chart.images)
        claim = Claim(goal.margin, goal.statement.relation, sympy.S.Zero, over)
        return self._covered(goal, cover_of(claim, chart, self._budget))

    def _anew(self, goal: _Goal, chart: Chart) -> Json:
        """Without a record, or if the checker cannot follow it: with more and more Taylor terms."""
        failures = []
        for order in _ORDERS:
            try:
                with self._budget.share(1 if goal.statement.relation == "=" else 0.1):
                    return self._algebra(goal, read(goal.margin, chart, order, self._budget)[0])
            except GiveUp as failure:
                failures.append(failure)
        raise failures[0]

    def _covered(self, goal: _Goal, cover: Cover) -> Json:
        names = list(goal.images)
        match cover:
            case Piece():
                try:
                    return self._algebra(goal, cover.reader, cover)
                except GiveUp:
                    with suppress(GiveUp):
                        return self._anew(goal, cover.chart)
                    raise
            case Cut():
                rule, parts = _cut(names[0], cover.x, "both"), [cover.below, cover.above]
            case Cones(parameters=(a, b)):
                rule, parts = {"rule": "order", "variable": names[a], "other": names[b]}, cover.parts
            case Magnified():
                return self._magnified(goal, cover)
            case _:
                raise GiveUp("the checker lacks the prover's way to cover the domain")
        return rule | {"parts": [self._covered(*pair) for pair in zip(goal.after(rule), parts, strict=True)]}

    def _magnified(self, goal: _Goal, cover: Magnified) -> Json:
        names, (layer, *at_one, far) = list(goal.images), cover.parts
        x = names[0]
        rules = [{"rule": rule, "variable": x} for rule in ("negate", "shift")]
        rules += [{"rule": "scale", "variable": names[v], "by": f"1/{x}"} for v in cover.parameters]
        lower, upper = goal.after(halve := _cut(x, "1/2", "both"))
        near, one = upper.after(last := _cut(x, 1, "above")) if at_one else (upper, upper)
        proof = self._apply(near, rules, lambda g: self._covered(g, layer))
        if at_one:
            point = self._apply(one, [{"rule": "unit", "variable": x}], lambda g: self._covered(g, at_one[0]))
            proof = last | {"parts": [proof, point]}
        return halve | {"parts": [self._covered(lower, far), proof]}

    def _algebra(self, goal: _Goal, reader: Reader, piece: Piece | None = None) -> Json:
        statement, tower = goal.statement, reader.tower
        tower.budget = tower.space.bernstein.budget = self._budget
        ranges = {name: statement.ranges[name].interval() for name in goal.images}
        frame = SignRecorder(reader, ranges, max(tower.box.bits, tower.saturation // 5) + SPARE_BITS)
        f, strict = frame.value(statement.f), statement.relation == ">"
        sign = {}
        if statement.relation == "=":
            if not frame.in_tower(f).is_zero:
                raise GiveUp("the checker lacks a rule that this identity needs")
        elif piece and tower.reduced(frame.in_tower(f) - piece.f).is_zero:
            sign = {"sign": frame.product(piece.f, strict, tower.box, piece.factors)}
        else:
            sign = {"sign": frame.searched(frame.in_tower(f), strict, tower.box)}
        return {
            "rule": "algebra",
            "variables": list(ranges),
            "bits": frame.bits,
            "steps": frame.steps,
            **sign,
        }


def _cut(name: str, at: object, goes: str) -> Json:
    return {"rule": "cut", "variable": name, "at": str(at), "goes": goes}


def _says_defined(statement: Statement) -> bool:
    """Whether it is 0·f = 0."""
    return statement.f.op == "*" and len(statement.f.args) == 2 and statement.f.args[0].number == 0


def _variables(statement: Statement, preferred: Iterable[str]) -> list[str]:
    """Those that f depends on, each after the ones that its range depends on."""
    ranges, found = statement.ranges, dict[str, None]()

    def add(name: str) -> None:
        for other in ranges:
            if ranges[name].uses(other) and other not in found:
                add(other)
        found[name] = None

    for name in preferred:
        if name in statement.f.names:
            add(name)
    return list(found)
