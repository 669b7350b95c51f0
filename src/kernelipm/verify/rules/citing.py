"""The rules that use a lemma of the table, or a statement that was proved before."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from kernelipm.verify.calculus import derivative_at
from kernelipm.verify.conditions import CONDITIONS
from kernelipm.verify.facts import Fact, Range, defined
from kernelipm.verify.language import Scope, is_about_vectors, read_ranges, variables_of
from kernelipm.verify.lemmas import conclusion
from kernelipm.verify.limits import insist
from kernelipm.verify.statements import ESTABLISHED, Domain, Statement, Step
from kernelipm.verify.syntax import parse_line
from kernelipm.verify.terms import ZERO, N, Term, substitute, variable


def for_all(text: str, scope: Scope, domain: Domain) -> list[Statement]:
    """That a line holds for all values of the variables that the scope lacks, and for all vectors if it does.

    Each condition must be defined where those before it hold. Else it could make the line say nothing.
    """
    line, statements = parse_line(text), []
    for name in variables_of(line):
        if name not in scope.names:
            insist(name != "n", "a hypothesis is about vectors of no given length")
            own = domain.fresh(name)
            domain = domain.on(own, Range())
            scope = replace(scope, names={**scope.names, name: variable(own)})
    if is_about_vectors(line) and not scope.vectors:
        insist(scope.names["n"] is N, "a hypothesis is about vectors of another length")
        insist(not domain.vectors, "a hypothesis about all vectors stands where one vector is given")
        domain, scope = replace(domain, vectors=True), replace(scope, vectors=True)
    for condition in map(scope.fact, line.conditions):
        insist(not condition.is_vector, "a hypothesis has a condition on each coordinate")
        if not (condition.left.is_plain and condition.right.is_plain):
            statements.append(Statement(defined(condition.margin), domain))
        domain = domain.assuming(condition)
    return [*statements, *(Statement(scope.fact(link), domain) for link in line.claims)]


def condition(s: Statement, _: Step) -> list[Statement]:
    """The kernel meets a condition if the lines hold that define it."""
    met = s.goal.left
    insist(s.goal == Fact(met, ">", ZERO) and met.op == "condition", "the goal is no condition on the kernel")
    insist(not met.is_vector, "a parameter is a vector")
    functions = {"formula": lambda _, t: met.kernel.typed_at(t, met.args)}
    scope = Scope({}, met.kernel, met.args, functions=functions)
    lines = [each for text in CONDITIONS[met.name] for each in for_all(text, scope, s.domain)]
    return [*_all_defined(s, met.args), *lines]


def _all_defined(s: Statement, values: Iterable[Term]) -> list[Statement]:
    return [s.but(defined(value)) for value in dict.fromkeys(values) if not value.is_plain]


def lemma(s: Statement, step: Step) -> list[Statement]:
    """The line `part` of the lemma `name` holds `at` these values, if all that it asks for does.

    `functions` gives each function of the lemma as a variable and a term in it. `parameters` are the
    kernel's, unless those are the variables of the same names. The premises are, in order: the values are
    defined; the conditions on the kernel; the hypotheses; the line's own conditions; the functions are
    defined where the line takes them; and the goal, with the line.

    A lemma about numbers may be taken at vectors, since it then holds at each coordinate.
    """
    domain, part = s.domain, conclusion(step["name"], step.get("part", 0))
    line = parse_line(part.line)
    has_vectors = is_about_vectors(line) or bool(part.vectors)
    has_counts = not {"steps", "inner"}.isdisjoint(line.words("call"))
    insist(domain.vectors or not has_vectors, "a lemma about vectors is used without any")
    values = {name: domain.term(given) for name, given in step.get("at", {}).items()}
    wanted = {*variables_of(line), *part.constants}
    if has_vectors or has_counts:
        insist("n" not in values, "n is the length of the vectors, and must stay")
        values["n"], wanted = domain.term(N), {*wanted, "n"}
    insist(values.keys() == wanted, f"the lemma needs values for {', '.join(sorted(wanted))}, and no others")
    functions = {name: _function(domain, *step["functions"][name]) for name in part.functions}
    if has_vectors or has_counts:
        numbers = [x for name, x in values.items() if name not in part.vectors]
        numbers += [body for _, body in functions.values()]
        insist(not any(x.is_vector for x in numbers), "a vector stands where a lemma needs a number")

    taken: list[Term] = []  # the values of functions in the line
    parameters = tuple(map(domain.scalar, step["parameters"])) if "parameters" in step else None
    scope = replace(
        domain.scope,
        names=values,
        parameters=domain.scope.parameters if parameters is None else parameters,
        vectors=has_vectors,
        functions={name: _applying(*function, taken) for name, function in functions.items()},
    )
    conditions, claims = ([scope.fact(link) for link in links] for links in (line.conditions, line.claims))
    in_line = list(taken)
    shared = replace(scope, names={name: values[name] for name in values if name in (*part.constants, "n")})
    return [
        *_all_defined(s, (*values.values(), *(parameters or ()))),
        *(s.but(Fact(scope.term(f"{name}()"), ">", ZERO)) for name in part.needs),
        *(each for text in part.hypotheses for each in for_all(text, shared, domain)),
        *map(s.but, conditions),
        *_all_defined(s, in_line),
        s.assuming(*claims),
    ]


def _function(domain: Domain, name: str, body: str | Term) -> tuple[str, Term]:
    insist(name not in domain.ranges, "the variable of a function is taken")
    return name, domain.on(name, Range()).term(body)


def _applying(name: str, body: Term, taken: list[Term]) -> Callable[[int, Term], Term]:
    def apply(primes: int, x: Term) -> Term:
        value = derivative_at(body, name, primes, x)
        if not any(own.startswith("#") for own in x.names):  # else it is the step of a count
            taken.append(value)
        return value

    return apply


def cite(s: Statement, step: Step) -> list[Statement]:
    """A statement that was proved before, `of`, holds `at` each point of its domain.

    A variable without a value there is the one of the same name here. The premises are, in order: the values
    are defined; the point is in that domain; and the goal, with that statement.
    """
    insist(step["of"] in ESTABLISHED, "a statement is cited that was not proved")
    cited, domain = step["of"].statement, s.domain
    given = {name: variable(name) for name in cited.domain.ranges} | dict(step.get("at", {}))
    point = {name: domain.term(given[name]) for name in cited.domain.ranges}
    if cited.domain.vectors:
        insist(domain.vectors and point["n"] is N, "a statement about vectors is cited without them")
        insist(not any(x.is_vector for x in point.values()), "a vector stands where a number is needed")
    inside = (each.at(point) for each in cited.domain.hypotheses)
    return [*_all_defined(s, point.values()), *map(s.but, inside), s.assuming(cited.goal.at(point))]


def instance(s: Statement, step: Step) -> list[Statement]:
    """The margin is a term, `of`, `at` a point of some `ranges`, on which that term has the sign."""
    own = Domain(read_ranges(step["ranges"], {}), kernel=s.domain.kernel)
    general = own.term(step["of"])
    point = read_point(step["at"], own, s.domain)
    inside = (each.at(point) for each in own.hypotheses)
    equal = Fact(s.goal.margin, "=", substitute(general, point))
    return [Statement(Fact(general, s.goal.relation, ZERO), own), s.but(equal), *map(s.but, inside)]


def read_point(given: Mapping[str, str], of: Domain, within: Domain) -> dict[str, Term]:
    insist(given.keys() == of.ranges.keys(), "a point must give a value to each variable")
    return {name: within.term(text) for name, text in given.items()}
