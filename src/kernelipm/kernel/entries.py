"""The entries of a kernel file, checked and made into a Kernel."""

from collections.abc import Mapping, Sequence

import sympy

from kernelipm.errors import InputError
from kernelipm.formula import (
    CONSTANTS,
    Link,
    Open,
    exact_signs,
    expanded,
    free_names,
    parse_clauses,
    plain,
    t,
    with_ends_shared,
)
from kernelipm.kernel.kernel import Kernel, delta
from kernelipm.kernel.parameters import (
    Parameter,
    as_text,
    blaming,
    check_keys,
    parameter_name,
    parse_parameter,
    parse_value,
)
from kernelipm.kernel.ranges import ends_of, interval
from kernelipm.kernel.typed import Typed, read, working_form

MAX_PARAMETERS = 8

_KEYS = ("psi", "dpsi", "where", "parameters", "description", "source", "closed_form_step")


def _declared(table: Mapping[str, object]) -> dict[str, object]:
    check_keys(table, _KEYS)
    entries = table.get("parameters", {})
    if not isinstance(entries, Mapping):
        raise InputError('write [parameters], then lines like p = { range = "[1, inf)", default = 2 }')
    if misplaced := [key for key in entries if key in _KEYS]:
        raise InputError(f"{misplaced[0]} stands under [parameters]; move it above that line")
    if ("psi" in table) == ("dpsi" in table):
        raise InputError("give exactly one of psi and dpsi")
    if len(declared := {parameter_name(name): entry for name, entry in entries.items()}) < len(entries):
        raise InputError("a parameter is declared twice, under two spellings")
    return declared


def _where(entry: object, names: Sequence[str]) -> list[Link]:
    lines = entry if isinstance(entry, list | tuple) else as_text(entry).splitlines()
    text = ", ".join(line for line in (as_text(line).strip().rstrip(",.") for line in lines) if line)
    # The first clause is there so that all the others are read as they are after a formula.
    clauses = parse_clauses(f"t, {text}", Open([*names, "t"]), heading=True)[1:] if text else []
    return [link for clause in with_ends_shared(clauses) for link in clause.links]


def _covers(stated: Parameter, declared: Parameter) -> bool:
    gaps = (
        (stated.lower, declared.lower, stated.lower_closed >= declared.lower_closed),
        (-stated.upper, -declared.upper, stated.upper_closed >= declared.upper_closed),
    )
    return all(tie if a == b else a == -sympy.oo or (b - a).is_extended_positive for a, b, tie in gaps)


def _parameters(declared: Mapping[str, object], ranges: Mapping[str, str]) -> dict[str, Parameter]:
    if (count := len({*declared, *ranges})) > MAX_PARAMETERS:
        raise InputError(f"there are {count} parameters; the limit is {MAX_PARAMETERS}")
    parameters: dict[str, Parameter] = {}
    for name in dict.fromkeys([*declared, *ranges]):
        earlier = list(parameters.values())
        parameters[name] = parse_parameter(name, declared.get(name, ranges.get(name)), earlier)
        if name in ranges and not _covers(parse_parameter(name, ranges[name], earlier), parameters[name]):
            raise InputError(
                f"{name} has the range {ranges[name]} after the formula, "
                f"and {parameters[name].range} as a parameter; give one"
            )
    return parameters


def _check_range_of_t(kernel: Kernel, links: Sequence[Link]) -> None:
    """A formula holds wherever it is defined, so `t > c` may only repeat what the formula implies."""
    for ends in ends_of(links, []).values():
        lower = plain(ends["lower"].tree) if "lower" in ends else "0"
        bounded = "upper" in ends and ends["upper"].tree.text != "oo"
        if not bounded and lower == "0":
            continue
        start = parse_value(lower, **{name: x.default for name, x in kernel.parameters.items()})
        if bounded or not start.is_number or abs(float(start) - kernel.at_rank(100).floats.edge) > 1e-9:
            raise links[0].left.error(
                "a kernel's formula holds wherever it is defined; remove this range of t"
            )


@exact_signs
def kernel_of(name: str, table: Mapping[str, object]) -> Kernel:
    declared, key = _declared(table), "psi" if "psi" in table else "dpsi"
    with blaming("where"):
        links = _where(table.get("where", ""), list(declared))
    functions = {x.name for link in links if (x := link.definition) and x.arguments}
    names = {*declared, *(x for link in links for x, called in free_names(link.left) if not called)}
    with blaming(key):
        tree, trailing = read(key, text := as_text(table[key]), names, functions)
        links += trailing
        definitions = [x for link in links if (x := link.definition)]
        if len({x.key for x in definitions}) < len(definitions) or any(
            x.name in ("t", *CONSTANTS) for x in definitions
        ):
            raise InputError("a name is defined twice, or t, e or pi is redefined")
        conditions = [link for link in links if not link.definition]
        of_t = [link for link in conditions if "t" in (link.left.text, link.right.text)]
        ends = ends_of([link for link in conditions if link not in of_t], list(declared))
    parameters = _parameters(declared, {name: interval(x) for name, x in ends.items()})
    symbols = {name: parameter.symbol for name, parameter in parameters.items()}
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    # `p = 2` gives a parameter its value; any other name it defines.
    auxiliary = tuple(x for x in definitions if x.arguments or x.name not in parameters)
    values = {x.name: plain(expanded(x.body, auxiliary)) for x in definitions if x not in auxiliary}
    whole = frozenset(link.left.text for link in conditions if link.relation == "in")
    typed = Typed(key, text, tree, auxiliary, whole, frozenset(values))
    step, step_formula = None, None
    with blaming(key):
        counts = {name: defaults[name] for name in typed.counts if name in defaults}
        formula, order = working_form(typed, {"t": t, **symbols, **counts})
    if "closed_form_step" in table:
        with blaming("closed_form_step"):
            if delta.name in symbols:
                raise InputError("delta is the proximity here; rename the parameter")
            step = Typed.of_step(as_text(table["closed_form_step"]), list(symbols), auxiliary)
            step_formula = working_form(step, {"delta": delta, **symbols, **counts})[0]
    description, source = (" ".join(str(table.get(key, "")).split()) for key in ("description", "source"))
    kernel = Kernel(
        name,
        formula,
        order,
        parameters,
        {},
        description,
        source,
        step_formula,
        as_written=typed,
        step_as_written=step,
    )
    with blaming(f"{key} at the defaults"):
        if parameters:
            working_form(typed, {"t": t, **defaults})
    kernel = kernel.with_values(**(counts | values))
    with blaming(key):
        _check_range_of_t(kernel, of_t)
    return kernel
