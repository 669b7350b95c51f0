"""Between the checker's formulas and the prover's. A fault here can only cost a proof."""

import re
from collections.abc import Mapping
from functools import cache

import sympy

from kernelipm.certificate.former.expressions import Node
from kernelipm.formula import plain, t
from kernelipm.kernel import Kernel
from kernelipm.proof.ranges import Range


def as_sympy(tree: Node, meanings: Mapping[str, sympy.Expr], kernel: Kernel | None = None) -> sympy.Expr:
    """ψ is taken from the kernel, so that the result is the expression that the audit has proved."""

    @cache
    def visit(node: Node) -> sympy.Expr:
        if not node.args:
            return meanings[node.name] if node.number is None else sympy.Rational(str(node.number))
        if node.op == "psi" and kernel:
            return kernel.expression(len(node.name)).xreplace({t: visit(node.args[1])})
        build = {"+": sympy.Add, "*": sympy.Mul, "^": sympy.Pow, "abs": sympy.Abs}.get(node.op) or getattr(
            sympy, node.op
        )
        return build(*map(visit, node.args))

    return visit(tree)


def text_of(expr: sympy.Expr) -> str:
    """The claims' function psi2 is psi''."""
    return re.sub(r"\bpsi(\d)\(", lambda match: "psi" + "'" * int(match[1]) + "(", plain(expr))


def interval_text(interval: Range) -> str:
    lower, upper = (re.sub(r"\boo\b", "inf", text_of(end)) for end in (interval.lower, interval.upper))
    return f"{'(['[interval.lower_closed]}{lower}, {upper}{')]'[interval.upper_closed]}"
