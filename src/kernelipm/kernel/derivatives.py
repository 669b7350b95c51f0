"""A kernel's derivatives as a paper would display them, with a letter for each long part."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy
from flint import ctx

from kernelipm.errors import InputError
from kernelipm.formula import Builder, exact_signs, expanded, latex, n, t, term_tree, tidy_terms, with_arb
from kernelipm.kernel.kernel import Kernel

_LONG_BRACKET = 22  # operations

Sums = list[list[sympy.Expr]]
Meanings = dict[sympy.Expr, sympy.Expr]


class Display(NamedTuple):
    """An equation in LaTeX. Its right side is a list of signed terms, so that lines can break."""

    left: str
    terms: list[str]


def _letters(names: str, taken: set[str]) -> Iterator[sympy.Expr]:
    return (sympy.Function(name)(t) for name in names if name not in taken)


def _replaced(sums: Sums, part: sympy.Expr, letter: sympy.Expr) -> Sums:
    return [[term.xreplace({part: letter}) for term in terms] for terms in sums]


def _own_functions(kernel: Kernel) -> dict[sympy.Expr, sympy.Expr]:
    """h(t) by its expression, for each function of one argument that the author defined."""
    names = {"t": t, **kernel.symbols, **kernel.values}
    found = {}
    for definition in kernel.typed.definitions:
        call = definition.link.left
        with suppress(InputError):
            at_t = expanded(call.holding([call.made("name", text="t")]), kernel.typed.definitions)
            if definition.arguments:
                found[Builder(names).build(at_t)] = sympy.Function(definition.name)(t)
    return found


def _name_arguments(sums: Sums, meanings: Meanings, taken: set[str], own: Meanings) -> Sums:
    """h for a function's argument that recurs, the innermost first."""
    for spare in _letters("hguwzy", taken):
        calls = [
            x for terms in sums for term in terms for x in sympy.preorder_traversal(term) if x.is_Function
        ]
        found = Counter(
            x.args[0] for x in calls if x.has(t) and sympy.count_ops(x) > 3 + 3 * (x.func == sympy.exp)
        )
        recurring = [part for part, count in found.items() if count > 2]
        if not recurring:
            break
        part = min(recurring, key=lambda x: (sympy.count_ops(x), sympy.default_sort_key(x)))
        meanings[letter := own.get(part, spare)] = part
        sums = _replaced(sums, part, letter)
    return sums


def _name_brackets(sums: Sums, meanings: Meanings, taken: set[str]) -> Sums:
    """K for a bracket that is too long for its line."""
    letters = _letters("KMNPQ", taken)
    for factor in [x for terms in sums for term in terms for x in sympy.Mul.make_args(term)]:
        long = factor.is_Add and sympy.count_ops(factor) > _LONG_BRACKET and factor not in meanings.values()
        if long and (letter := next(letters, None)) is not None:
            meanings[letter] = factor
            sums = _replaced(sums, factor, letter)
    return sums


def _agree(kernel: Kernel, sums: Sums, meanings: Meanings) -> bool:
    """Whether Arb finds no difference from the derivatives themselves, near the defaults."""
    free = kernel.free_parameters.values()
    symbols = sorted({t}.union(*(kernel.expression(k).free_symbols for k in (1, 2, 3))), key=str)
    near = {x.symbol: float(x.default.subs(n, 100)) + 0.01 for x in free}
    for k, terms in enumerate(sums, 1):
        written = sympy.Add(*terms)
        for letter, part in reversed(meanings.items()):
            written = written.xreplace({letter: part})
        programs = [with_arb(expr, symbols) for expr in (written, kernel.expression(k))]
        for x in (0.8125, 1.4375):
            with ctx.workprec(256):
                a, b = (program(*({t: x, **near}.get(s, 100) for s in symbols)) for program in programs)
                if not a.overlaps(b):
                    return False
    return True


def _display(left: str, terms: list[sympy.Expr]) -> Display:
    first, *rest = (latex(x) if x.kind != "sum" else f"({latex(x)})" for x in map(term_tree, terms))
    return Display(left, [first, *(f"- {x[1:]}" if x[0] == "-" else f"+ {x}" for x in rest)])


def _positive_first(expr: sympy.Expr) -> list[sympy.Expr]:
    return sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())


@exact_signs
def written_derivatives(kernel: Kernel) -> tuple[list[Display], list[Display]]:
    """ψ′, ψ″ and ψ‴, and what their letters stand for."""
    meanings: Meanings = {}
    taken = {*kernel.parameters, *(definition.name for definition in kernel.typed.definitions)}
    sums = [tidy_terms(kernel.expression(k)) for k in (1, 2, 3)]
    sums = _name_brackets(_name_arguments(sums, meanings, taken, _own_functions(kernel)), meanings, taken)
    if not _agree(kernel, sums, meanings):
        sums, meanings = [kernel.expression(k).as_ordered_terms() for k in (1, 2, 3)], {}
    return (
        [_display("\\psi" + "'" * k + "(t)", terms) for k, terms in enumerate(sums, 1)],
        [_display(latex(letter), _positive_first(part)) for letter, part in meanings.items()],
    )
