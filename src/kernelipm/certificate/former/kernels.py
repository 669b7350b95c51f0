"""A kernel's formula, and the statements that make up each condition on it and its theorem."""

import re
from functools import partial

from kernelipm.certificate.former.algebra import Record
from kernelipm.certificate.former.expressions import (
    Node,
    build,
    derivative,
    formula,
    parse,
    substitute,
    variables,
)
from kernelipm.certificate.former.limits import insist
from kernelipm.certificate.former.statements import Statement, defined, read_ranges

Line = tuple[str, dict[str, str]]  # a relation, and the ranges of its variables other than the parameters
ALL, BELOW, ABOVE, ONE = {"t": "(0, inf)"}, {"t": "(0, 1)"}, {"t": "(1, inf)"}, {"t": "[1, 1]"}
CONDITIONS: dict[str, list[Line]] = {
    "normalized": [("psi(t) = 0", ONE), ("psi'(t) = 0", ONE)],
    "convex": [("psi''(t) > 0", ALL)],
    "superconvex": [("psi''(t) > 1", ALL)],
    "e_convex": [("t*psi''(t) + psi'(t) > 0", ALL)],
    "sqrt_convex": [("t*psi''(t) - psi'(t) > 0", ALL)],
    "decreasing_curvature": [("psi'''(t) < 0", ALL)],
    "curvature_ratio": [("2*psi''(t)^2 - psi'(t)*psi'''(t) > 0", BELOW)],
    "beta_growth": [("psi''(t)*psi'(β*t) - β*psi'(t)*psi''(β*t) > 0", {**ABOVE, "β": "(1, inf)"})],
    "barrier": [],  # psi -> inf at 0 and at inf; shown only by its lemma
}
REQUIRED, CONVEX = CONDITIONS.keys() - {"superconvex", "sqrt_convex"}, ["normalized", "convex"]
# The condition that a lemma gives, from these conditions and these lines.
LEMMAS: dict[str, tuple[str, list[str], list[Line]]] = {
    # psi' >= 0 for t >= 1.
    "below_one": ("e_convex", CONVEX, [("t*psi''(t) + psi'(t) > 0", BELOW)]),
    # Towards each end, t*psi' moves away from 0, so psi grows at least like a multiple of |log t|.
    "log_growth": ("barrier", ["normalized", "e_convex"], []),
    "log_tail": ("barrier", CONVEX, [("t*psi''(t) + psi'(t) > 0", {"t": "(0, 1/1000]"})]),
    # In both, psi' > 0 and t*psi''/psi' falls for t > 1.
    "sqrt_convexity": ("beta_growth", [*CONVEX, "sqrt_convex", "decreasing_curvature"], []),
    "elasticity": ("beta_growth", CONVEX, [("t*psi''(t)^2 > psi'(t)*(psi''(t) + t*psi'''(t))", ABOVE)]),
}
THEOREM = [*CONVEX, "e_convex", "decreasing_curvature"]  # the conditions that it needs


class Kernel:
    """With `dpsi`, psi is its integral from 1."""

    def __init__(self, record: Record) -> None:
        key = "psi" if "psi" in record else "dpsi"
        insist(record.keys() - {"name"} == {key, "parameters"}, "it needs psi or dpsi, and parameters")
        texts = {name: entry["range"] for name, entry in record["parameters"].items()}
        self.shown, self.parameters = {key: record[key], "parameters": texts}, read_ranges(texts, {})
        trees = [parse(record[key], variables("t", *texts))]
        self.defined = defined(trees[0], read_ranges(ALL, self.parameters))
        if key == "dpsi":
            xi, t = variables("ξ", "t").values()
            trees.insert(0, build("integral", substitute(trees[0], {"t": xi}), t))
        while len(trees) < 4:
            trees.append(derivative(trees[-1], "t"))
        self.functions = {"psi" + "'" * k: partial(_call, tree, "'" * k) for k, tree in enumerate(trees)}


def _call(tree: Node, primes: str, argument: Node) -> Node:
    return build("psi", substitute(tree, {"t": argument}), argument, name=primes)


def statement(line: Line, kernel: Kernel | None) -> Statement:
    ranges = read_ranges(line[1], kernel.parameters if kernel else {})
    insist(len(parts := re.split("([<>]=?|=)", line[0])) == 3, f"{line[0][:60]!a} is not one relation")
    a, b = (parse(side, variables(*ranges), kernel.functions if kernel else {}) for side in parts[::2])
    margin = formula("b - a" if "<" in parts[1] else "a - b", a=a, b=b)
    return Statement(margin, parts[1].replace("<", ">"), ranges)


def theorem(kernel: Kernel, argument: Record) -> tuple[str, list[Line]]:
    """The general lemmas' bound on the steps after one update, and what they ask of the kernel in return."""
    insist(not kernel.parameters.keys() & {"n", "theta", "tau"}, "a parameter is called n, theta or tau")

    def text(given: str, *others: str) -> str:
        parse(given, variables(*kernel.parameters, *others))
        return given if given.isalnum() else f"({given})"

    growth, near, far = argument["growth"], {"t": "(0, 1]"}, {"t": "[1, inf)"}
    b, p, a, L = map(text, (argument["b"], growth["p"], growth["a"], growth["L"]))
    B, facts = growth["slope"] and text(growth["slope"]), [f"{a} > 0", f"{b} > 0", f"psi''(1) <= {L}"]
    lines = [(f"psi'(t) <= {B}*t^{p}", far)] if B else []
    if growth["quadratic"]:
        facts, lines = [*facts, f"{p} = 1"], [*lines, (f"psi''(t) >= {a}", far)]
        cs, R = [f"sqrt(2*{a})"], f"(sqrt(n) + sqrt(2*tau/{a}))"
        by_slope = f"tau + {B}*theta*{R}^2/(2*(1 - theta))"
    else:
        facts += [f"{p} >= 0", f"{p} <= 1"]
        lines += [(f"psi'(t) >= {a}*t^{p}", {"t": "[2, inf)"})]
        cs, R = [a, f"sqrt({a})"], f"(sqrt(n) + sqrt(2*tau/{a}) + 2*tau/{a})"
        by_slope = f"tau + 4*{B}*theta*(n + tau/{a})/((1 + {p})*(1 - theta)^((1 + {p})/2))"
    by_curvature = f"(sqrt(tau) + sqrt({L}/2)*{R}*theta/(1 - theta + sqrt(1 - theta)))^2"
    psi0 = _least([by_curvature, by_slope if B else f"4*(tau + n*{L})/(1 - theta)"])
    c, sigma, G = _least(cs), f"({p}/(1 + {p}))", []
    for envelope in argument["envelopes"][:8]:
        y, r, w, rates = text(envelope["y"], "t"), text(envelope["r"]), text(envelope["w"]), envelope["rates"]
        rates, terms = list(map(text, rates)), [(text(k), text(e)) for k, e in envelope["terms"]]
        insist(len(rates) <= 3 and 1 <= len(terms) <= 8, "an envelope has too many rates or terms, or none")
        tower, V = [f"{y}^{r}"], [f"(({b} + 2*{c}*{psi0}^{sigma})/{w})"]  # tower[j] <= V[j] at a step
        for k, from_top in zip(rates, reversed(rates), strict=True):
            tower, V = [*tower, f"exp({k}*({tower[-1]} - 1))"], [f"(1 + log({V[0]})/{from_top})", *V]
        h = "*".join(["(" + " + ".join(f"{k}*{y}^{e}" for k, e in terms) + ")", *tower[1:-1]])
        G += ["*".join(["(" + " + ".join(f"{k}*{V[0]}^({e}/{r})" for k, e in terms) + ")", *V[1:-1]])]
        facts += [f"{k} > 0" for k in (w, r, *rates, *(k for k, _ in terms))] + [f"{w} <= {b}"] * bool(rates)
        z = f"({b} - psi'(t))"
        lines += [(line, near) for line in (f"{y} > 0", f"{z} >= {w}*{tower[-1]}", f"psi''(t) <= {z}*{h}")]
        for _, e in terms:  # G(z)/z falls
            s = f"{e}/{r}"
            for k in rates[:-1]:
                s = f"(1 + {s}/{k})"
            slow = [f"{s} <= {k} + log(({b} + 2*{x})/{w})" for k in rates[-1:] for x in cs]
            facts += [f"{e} >= 0", *(slow or [f"{e} <= {r}"])]
    inner = f"4*(2*{c} + {b}/tau^{sigma})*{psi0}^(1 - {sigma})*{_least(G)}/({c}^2*(1 - {sigma}))"
    return inner, [(fact, {}) for fact in dict.fromkeys(facts)] + lines


def _least(texts: list[str]) -> str:
    return f"min({', '.join(texts)})" if len(texts) > 1 else texts[0]
