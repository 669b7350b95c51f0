"""Seeded random formulas through both printers, and SymPy's forms against the text."""

import random

import pytest
import sympy
from mpmath import mp

from kernelipm import InputError
from kernelipm.formula import (
    Builder,
    Node,
    Open,
    exact_signs,
    expanded,
    guards,
    known_sign,
    latex,
    parse,
    parse_clauses,
    parse_definition,
    parse_formula,
    plain,
    t,
    with_mpmath,
)

POINT = {"t": "0.83", "p": "1.37", "lambda": "0.29", "q_1": "2.11"}
SYMBOLS = {name: t if name == "t" else sympy.Symbol(name, real=True) for name in POINT}
FUNCTIONS = ("exp", "log", "sqrt", "sin", "tan", "coth", "atan", "csch", "asinh", "cbrt", "abs")
OWN = ("psi", "varrho", "delta", "f_1", "O")


def random_tree(rng, depth):
    kind = rng.choice(["sum", "sum", "product", "product", "/", "^", "negative", "call"]) if depth else ""
    if not kind or rng.random() < 0.15:
        text = rng.choice([*POINT, "t", "pi", "e", "2", "3", "12", "0.5", "2e-1"])
        return Node("number" if text[0].isdigit() else "name", text=text)
    count = 1 if kind in ("negative", "call") else 2 + (kind in ("sum", "product") and rng.random() < 0.4)
    children = tuple(random_tree(rng, depth - 1) for _ in range(count))
    return Node(kind, text=rng.choice(FUNCTIONS) * (kind == "call"), children=children)


def value(node, moderate=False):
    """In mpmath, straight from the tree."""
    x = [value(child, moderate) for child in node.children]
    result = {
        "number": lambda: mp.mpf(node.text),
        "name": lambda: mp.mpf(POINT[node.text]) if node.text in POINT else +getattr(mp, node.text),
        "negative": lambda: -x[0],
        "sum": lambda: mp.fsum(x),
        "product": lambda: mp.fprod(x),
        "/": lambda: x[0] / x[1],
        "^": lambda: x[0] ** x[1],
        "call": lambda: getattr(mp, node.text.replace("abs", "fabs"))(*x),
    }[node.kind]()
    if moderate and not (isinstance(result, mp.mpf) and 1e-6 < abs(result) < 1e3):
        raise ArithmeticError
    return result


def test_both_printers_read_back_to_the_same_function():
    rng, compared = random.Random(3), 0
    while compared < 150:
        tree = random_tree(rng, 3)
        try:
            meant = pytest.approx(value(tree, moderate=True), rel=1e-8)
        except ArithmeticError:
            continue
        compared += 1
        for write in (plain, latex):
            assert value(parse(write(tree), POINT)) == meant, write(tree)
        if compared % 3 == 0:
            expr = parse_formula(plain(tree), SYMBOLS).expr
            assert with_mpmath(expr, tuple(SYMBOLS.values()))(*POINT.values()) == meant, plain(tree)
            for write in (plain, latex):
                assert value(parse(write(expr), POINT)) == meant, write(expr)


def delicate_constants():
    """Constants whose sign two digits do not show."""
    rng = random.Random(5)
    yield from ("log(1+1e-10)-1e-11", "cot(1.57079632679)", "cot(1.5707963268)")
    for k in rng.sample(range(9, 40), 5):
        yield f"log(1+1e-{k})-{rng.choice([0.1, 0.9, 1.1])}*1e-{k}"
        yield f"coth({k})-1-{rng.choice([1.9, 2.1])}*exp(-{2 * k})"


@pytest.mark.parametrize("constant", list(delicate_constants()))
def test_a_delicate_sign_does_not_change_the_function(constant):
    with mp.workdps(200):
        c = with_mpmath(parse_formula(constant, {}).expr, ())()
        forms = {"sqrt((c)^2)": abs(c), "abs((c)*t)": 2 * abs(c), "((c)^2*t^2)^(3/2)": 8 * abs(c) ** 3}
        for form, meant in {**forms, "max((c), 0) - min((c), 0)": abs(c)}.items():
            expr = parse_formula(form.replace("(c)", f"({constant})"), {"t": t}).expr
            assert abs(with_mpmath(expr, (t,))(2) / meant - 1) < 1e-50, form


def test_a_sign_stays_right_under_substitution():
    expr = parse_formula("abs(log(t) - 1e-11)", {"t": t}).expr
    with exact_signs:
        assert known_sign(expr.subs(t, 1 + sympy.Rational(1, 10**10))) == 1


def test_sympy_is_left_as_it_was_also_after_an_error():
    with pytest.raises(InputError):
        parse_formula("log(1 - coth(1))", {})
    comparisons = sympy.Expr._eval_is_extended_positive_negative, sympy.core.relational._n2
    assert all(function.__module__.startswith("sympy.") for function in comparisons)


def test_an_unknown_sign_is_not_zero():
    assert known_sign(1 - sympy.coth(10000)) is None
    with pytest.raises(InputError, match="cannot be told from zero"):
        parse_formula("sqrt(1 - coth(10000))", {})


def test_a_wrong_rewriting_is_refused():
    x = SYMBOLS["p"]
    with pytest.raises(InputError, match="another function"):
        guards.hold_against_typed(parse("sqrt(p^2)"), sympy.sqrt, [x**2], x)


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        (r"\varrho(s) \leq 1+\sqrt{2s} \quad \forall s\geq 0", ["varrho(s) <= 1 + sqrt(2*s)", "s >= 0"]),
        (
            r"f_1''(\bar\alpha) < 2\delta^2\psi^{\prime}(v_{\min})",
            ["f_1''(alpha_bar) < 2*delta^2*psi'(v_min)"],
        ),
        (r"\|v\| \ne \delta(v) + |x-|y||", ["norm(v) != delta(v) + abs(x - abs(y))"]),
        (r"\lim_{t\to0^+}\psi(t) = \infty > \sum_i v_i", ["limit(psi(t), t, 0) = oo > sum(v_i, i)"]),
        (
            r"large = \mathcal{O}(\sqrt n\log n\log\frac n\varepsilon)",
            ["large = O(sqrt(n)*log(n)*log(n/epsilon))"],
        ),
        (r"t_1t_2 > 0 \text{ for all } t_1, t_2 \in (0, 1]", ["t_1*t_2 > 0", "0 < t_1 <= 1", "0 < t_2 <= 1"]),
        ("ϱ(s) ≤ ψ″(h(s)) where h(x) = x²", ["varrho(s) <= psi''(h(s))", "h(x) = x^2"]),
    ],
)
def test_claims_are_read_and_typeset(text, clauses):
    read = parse_clauses(text, Open(["large"]), OWN)
    assert [plain(clause.links) for clause in read] == clauses
    for clause in read:
        assert parse_clauses(latex(clause.links), Open(["large"]), (*OWN, "h"))[0].links == clause.links


def test_definitions_are_differentiated_and_capture_nothing():
    texts = "g(t) = t*T", "T = t^2", "F(x) = integral(u*x, u, 0, x)"
    definitions = [parse_definition(text) for text in texts]
    u = SYMBOLS["p"]
    built = Builder({"t": t, "u": u}).build(expanded(parse("g''(2*t) + F(u)", None, "gF"), definitions))
    assert built.doit() == 12 * t + u**3 / 2
