"""Each rule, with proofs by hand. A proof holds for the first line, and not for the false ones after it."""

import pytest

from kernelipm.verify import (
    CONE,
    ONE,
    ZERO,
    Claim,
    Fact,
    Proved,
    Rejected,
    Statement,
    build,
    establish,
    premises,
    read_kernel,
    substitute,
    variable,
)
from kernelipm.verify.rules import RULES
from tests.certificates.test_checker import NEIGHBOURS

LOG = read_kernel("psi", "(t^2 - 1)/2 - log(t)")
POWER = read_kernel("psi", "q*t^2", (("q", "(-inf, inf)"),))
POLE = read_kernel("dpsi", "1/(t - 2)")
HALF_DEFINED = read_kernel("psi", "t^2 + log(t - 1)")


def by(rule, *parts, **fields):
    return {"rule": rule, "parts": list(parts), **fields}


def lemma(name, part, *parts, functions=None, **values):
    return by("lemma", *parts, name=name, part=part, at=values, functions=functions)


def statement(line, kernel=LOG, problem="linear"):
    return Claim(line, kernel, problem).statements[0]


def on(ranges, proof):
    return by(
        "ranges", *[None] * sum(2 - text.count("inf") for text in ranges.values()), proof, ranges=ranges
    )


FORMULA, ARB = by("formula"), by("arb", bits=64)
NORMALIZED = by("condition", FORMULA, FORMULA)
BARRIER = lemma("log_growth", 0, NORMALIZED, by("condition", FORMULA))

# A row is a proof, a true line, and false lines. A line may come with its kernel, as a pair.
# None is the proof `evident`; and stands for the true line where a step is never allowed.
DEFINED = [
    (None, "x/x = 1 for x != 0", "x/x = 1", "x/x = 1 for x >= 0"),
    (None, "x^0 = 1 for x < 0", "x^0 = 1 for x <= 0"),
    (None, "0*x^y = 0 for x >= 0, y > 0", "0*x^y = 0 for x >= 0, y >= 0", "0*x^y = 0 for y > 0"),
    (None, "0*x^(1/3) = 0 for x >= 0", "0*x^(1/3) = 0", "0*x^(-1/3) = 0 for x >= 0"),
    (None, "0*log(x) = 0 for x > 0", "0*log(x) = 0 for x >= 0"),
    (None, "0*tan(x) = 0 for 0 <= x <= 1", "0*tan(x) = 0 for 0 <= x <= 2", "0*coth(x) = 0 for x >= 0"),
    (None, "x > 0 for log(x) < 5", "x > 0 for sqrt(x) < 5", "x > 0 for 1/x < 5", "x > 0 for x^y < 5"),
    (None, "provided(1, log(x)) = 1 for x > 0", "provided(1, log(x)) = 1"),
    (None, "derivative'(log(t), t, x) = 1/x for x > 0", "derivative'(log(t), t, x) = 1/x for x < 0"),
    (None, "derivative'(abs(t), t, x) = 1 for x > 0", "0*derivative'(abs(t), t, x) = 0 for x >= 0"),
    (None, "0*psi(t) = 0 for t > 0", "0*psi(t) = 0 for t >= 0", ("0*psi(t) = 0 for t < 0", POWER)),
    (None, ("0*psi'(t) = 0 for t > 1", HALF_DEFINED), ("0*psi'(t) = 0 for 0 < t < 1", HALF_DEFINED)),
    (None, ("0*psi'(3) = 0", POLE), ("0*psi(3) = 0", POLE), ("0*psi'(2) = 0", POLE)),
    (None, "rho(s) <= 1 for rho(s) > 0", "rho(s) <= 1", "rho(s) < 1 for rho(s) > 0", "varrho(s) >= 1"),
    # What a body names need not be defined elsewhere.
    (None, "x > 0 for integral(t, t, 1, log(x)) = 0", "x > 0 for limit(log(x + t), t, 1) = 0"),
    (None, "0*limit(1/t, t, oo) = 0 for limit(1/t, t, oo) = 0", "oo + 1 > oo for limit(1/t, t, oo) = 0"),
    (ARB, "integral(1/t, t, 1, 2) < 1", "integral(1/t, t, -1, 2) < 1", "integral(t + 1/0, t, 0, 1) < 1"),
    (ARB, ("psi(3/2) < 0", POLE), ("0*psi(3) = 0", POLE), "0*psi'(-1) = 0", "0*0^0 = 0"),
]

POWERS = [
    (None, "x^2 >= 0", "x^2 > 0", "x^3 >= 0", "x^2 != 0"),
    (None, "sqrt(x^2) = x for x >= 0", "sqrt(x^2) = x", "sqrt(x^2) = x for x <= 0"),
    (None, "(x^2)^(3/2) = -x^3 for x <= 0", "(x^2)^(3/2) = x^3 for x <= 0"),
    (None, "log(x^2) = 2*log(-x) for x < 0", "log(x^2) = 2*log(x) for x < 0"),
    (None, "sqrt(x*y) = sqrt(-x)*sqrt(-y) for x < 0, y < 0", "sqrt(x*y)*sqrt(x/y) = x for x < 0, y < 0"),
    (None, "x^y > 0 for x > 0", "x^y > 0 for x >= 0, y > 0", "x^y >= 0 for x < 0, x^y < 5"),
    (None, "x^y*x^(-y) = 1 for x > 0", "(x^2)^(y/2) = x^y for x < 0, x^y < 5"),
    (None, "0*(x*y) + abs(x) = x for x*y >= 0, y > 0", "0*(x*y) + abs(x) = x for x*y >= 0, y >= 0"),
    (None, "ceil(x) <= 1 for x < 1", "ceil(x) < 1 for x < 1", "floor(x) > 0 for x > 0"),
]

ABOVE_BOTH = by("chain", through="min(1, x)", strict="second")
LOGIC = [
    (by("have", fact="x > 1"), "log(x) > 0 for x > 2", "log(x) > 0 for x >= 1"),
    (by("cases", fact="x >= 0"), "abs(x) >= x", "abs(x) > x", "abs(x) = x"),
    (by("cases", fact="x > 0"), "abs(x) >= -x", "x != 0"),
    (by("cases", fact="log(x) >= 0"), "x > 0 for x > 1", "x > 0"),
    (by("cases", fact="v_min >= 1"), "v_min^2 > 0", "v_min >= 1"),
    (by("cases", fact="v >= 1"), None, "(v_min - 1)*(v_max - 1) >= 0"),
    (by("absurd", by("chain", through="x")), "x = 7 for x < 0, x >= 0", "x = 7 for x <= 0, x >= 0"),
    (by("both_ways"), "x = y for x >= y, y >= x", "x = y for x >= y", "x = y for y >= x", "x > x"),
    (by("rewrite", term="x", by="y"), "sin(x) = sin(y) for x = y", "sin(x) = sin(y) for x >= y"),
    (
        by("rewrite", None, ARB, term="x", by="1"),
        "integral(x*t, t, 0, 2) > 3/2 for x = 1",
        "integral(x, x, -1, 1) > 3/2 for x = 1",
    ),
    (by("rewrite", term="n", by="1"), "sum(v)*n = sum(v) for n = 1", "sum(v)*n = v for n = 1, v_min = 5*v"),
    (FORMULA, "psi''(t) > 1 for t > 0", "psi''(t) > 1 for t < 0", "psi''(t) > 2 for t > 0"),
    (
        by("have", FORMULA, FORMULA, fact="psi(1) > 0"),
        ("psi(psi(1); 2) = 2*q^2 for q > 0", POWER),
        ("psi(psi(1); 2) = 8 for q > 0", POWER),
    ),
    (
        by("integrable", None, by("have", ABOVE_BOTH, fact="x_1 > 0"), of="integral(1/t, t, 1, x)"),
        "0*integral(1/t, t, 1, x) = 0 for x > 0",
        "0*integral(1/t, t, 1, x) = 0 for x >= 0",
    ),
    (by("integrable", of="integral(floor(t), t, 0, 2)"), None, "0*integral(floor(t), t, 0, 2) = 0"),
    (by("integrable", of="integral(t, t, 0, log(x))"), "x > 0 for x > 1", "x > 0"),
    (by("integrable", of="provided(1, 1, 1)"), None, "x > 0"),
]

COMPARING = [
    (
        by("chain", through="y"),
        "x > z for x > y, y >= z",
        "x > z for x >= y, y >= z",
        "x = z for x = y, y >= z",
    ),
    (by("chain", through="y", strict="second"), "x > z for x >= y, y > z", "x > z for x >= y, y >= z"),
    (by("chain", through="y"), "x >= z for x >= y, y >= z", "x != z for x != y, y >= z", "x >= z for x >= y"),
    (
        by("monotone"),
        "exp(x) > exp(y) for x > y",
        "exp(x) > exp(y) for x >= y",
        "atan(x) > exp(y) for x > y",
        "sin(x) > sin(y) for x > y",
        "cosh(x) > cosh(y) for x > y",
        "max(x, 1) != max(y, 0) for x != y",
    ),
    (by("monotone"), "ceil(x) >= ceil(y) for x >= y", "ceil(x) > ceil(y) for x > y"),
    (by("monotone"), "min(x, z) >= min(y, z) for x >= y", "min(x, z) > min(y, z) for x > y"),
    (by("monotone"), "log(x) > log(y) for x > y, y > 0", "log(x) > log(y) for x > y, y >= 0"),
    (by("monotone"), "sqrt(x) > sqrt(y) for x > y, y >= 0", "sqrt(x) > sqrt(y) for x > y, x > 0"),
    (by("monotone"), "sum(v + x) > sum(v) for x > 0", "sum(v + x) > sum(v) for x >= 0"),
    (by("monotone", strict=1), "z + x > z + y for x > y", "x + z > x + z", "x + y > z + 0*z for y > 0"),
    (by("monotone", strict=2), "z + z + x > z + z + y for x > y", "x + z > x + z"),
    (by("monotone"), "z*x > z*y for x > y, z > 0", "z*x > z*y for x > y, z >= 0", "z*x >= z*y for x >= y"),
    (by("monotone"), "z*x >= z*y for x >= y, z >= 0", "x*z >= y*w for x >= y, z >= w"),
    (by("monotone", sign=-1), "z*x > z*y for y > x, z < 0", "z*x > z*y for y > x, z > 0"),
    (
        by("monotone"),
        "x^z > y^z for x > y, y >= 0, z > 0",
        "x^z > y^z for x > y, y > 0, z >= 0",
        "x^2 > y^2 for x > y",
        "x^z >= y^z for x >= y, y >= 0, z >= 0",
    ),
    (
        by("monotone", sign=-1),
        "x^z > y^z for y > x, x > 0, z < 0",
        "x^z > y^z for y > x, x >= 0, z < 0",
        "x^z > y^z for y > x, x > 0, z <= 0",
    ),
    (
        by("monotone"),
        "z^x > z^y for x > y, z > 1",
        "z^x > z^y for x > y, z >= 1",
        "z^x >= z^y for x >= y, z > 0",
        "z^x > w^y for x > y, z > 1, w > 1",
    ),
    (by("monotone", sign=-1), "z^x > z^y for y > x, 0 < z < 1", "z^x > z^y for y > x, z < 1"),
]

RISES = by("rises", variable="x", end="lo", strict_end=False)
RANGES = [
    (on({"x": "(0, 1]"}, None), "x^2 <= 1 for 0 < x <= 1", "x > 0 for 0 <= x <= 1", "x <= 1 for x > 0"),
    (on({"x": "[0, inf)"}, RISES), "exp(x) >= 1 + x for x >= 0", "ceil(x) <= 0 for x >= 0"),
    (on({"x": "[0, inf)"}, RISES), "x^2 + 1 > 0 for x >= 0", "x - 1 != 0 for x >= 0"),
    # A fact about x need not hold between x and the end.
    (on({"x": "[0, inf)"}, RISES), "x^2 + 2*x >= 0 for x >= 1", "x^2 - 2*x >= 0 for x >= 1"),
    (on({"x": "[0, inf)"}, RISES), "2*x = x + x for x >= 0", "x = 0 for x >= 0"),
    (on({"x": "[0, inf)", "y": "[0, x - 1]"}, RISES), None, "x^2 - 2*x >= 0*y for x >= 0, 0 <= y <= x - 1"),
    (on({"x": "[x - 1, inf)"}, RISES), None, "0*x + 1 > 0 for x >= x - 1"),
    (
        on({"x": "[1, inf)"}, by("shift", variable="x")),
        "x >= 3 for x >= 3",
        "x >= 4 for x >= 3",  # the facts are shifted too
    ),
    (on({"n": "[1, inf)"}, by("cut", variable="n", at="2", goes="both")), "n > 0 for n >= 1", "sum(v) > 1"),
    (on({"x": "(0, inf)"}, by("scale", variable="x", by="2")), "x > 0 for x > 0", "x > 1 for x > 0"),
    (on({"x": "(0, inf)"}, by("scale", variable="x", by="1/x")), None, "x = 1 for x > 0"),
    (on({"x": "(0, 1]"}, by("scale", variable="x", by="1/2")), None, "x <= 1/2 for 0 < x <= 1"),
    (on({"x": "[-1, inf)"}, by("invert", variable="x")), None, "x > 0 for x >= -1"),
]


def summed(relation, *terms):
    return by("summed", relation=relation, terms=terms)


VECTORS = [
    (None, "sum(v) >= 1 for v >= 1", "sum(v) <= 1 for v <= 1", "sum(d_x) != 0 for d_x != 0"),
    (None, "v_min > 1 for v > 1", "v > 1 for v_max > 1", "v_min = v", "0*sum(log(d_x)) = 0"),
    (summed(">", ["1", "v - 1"]), "sum(v - 1) > 0 for v > 1", "sum(v - 1) > 0 for v >= 1"),
    (summed("=", ["1", "2*v"], ["-2", "v"]), "sum(2*v) + (-2)*sum(v) = 0", "sum(2*v) + (-3)*sum(v) = 0"),
    (summed("=", ["1", "v^2"], ["-v", "v"]), None, "sum(v^2) + (-v)*sum(v) = 0"),
    (summed("!=", ["1", "v - 1"]), None, "sum(v - 1) != 0 for v != 1"),
    (
        by("coordinate", term="v_min"),
        "v_min^2 >= x for v^2 >= x",
        "v_min >= v",
        "v_min^2 >= x for v_max^2 >= x",
    ),
    (by("coordinate", term="v_min"), "v_min/v_min = 1", "sum(v - v_min) = 0", "v_min = v_max"),
    (by("coordinate", term="sum(v)"), None, "sum(v) <= 1 for v <= 1"),
    (by("coordinate", term="min(log(v - 1))"), "n > 0 for v > 1", "0*min(log(v - 1)) = 0"),
]

CONVEX_G = {"g": ["u", "u^4"]}
AT_HALF = "(1/2*x + (1 - 1/2)*y)^{0} <= 1/2*x^{0} + (1 - 1/2)*y^{0}"
LEMMAS = [
    (by("condition", FORMULA), "convex()", ("convex()", POWER), "convex() >= 2", "x > 0"),
    (by("condition", FORMULA), ("convex() for q > 0", POWER), ("convex() for q >= 0", POWER)),
    (by("condition", FORMULA), ("convex(; 2)", POWER), ("convex(; -2) for q > 0", POWER)),
    (by("condition"), "defined()", ("defined()", POLE), ("defined()", HALF_DEFINED)),
    (NORMALIZED, "normalized()", ("normalized()", read_kernel("psi", "t - 1"))),
    (lemma("tangents", 1, x="y"), "log(y) <= y - 1 for y > 0", "log(y) <= y - 1", "log(y) < y - 1 for y > 0"),
    (lemma("tangents", 1, x="v"), "log(v) <= v - 1", "log(v) <= v_min - 1"),
    (lemma("tangents", 0, x="log(y)"), "y > 0 for y > 1", "y > 0"),
    (
        lemma("kernel_shape", 0, t="x"),
        "psi(x) >= 0 for x > 0, normalized(), convex()",
        "psi(x) >= 0 for convex()",
    ),
    (
        lemma("rising_slope", 0, a="1", b="2"),
        ("psi'(1) <= psi'(2) for convex()", POWER),
        ("psi'(1) <= psi'(2)", POWER),
        ("psi'(1) <= psi'(2) for convex(; 1)", POWER),
    ),
    (
        lemma("rising_slope", 0, a="1", b="2") | {"parameters": ["1"]},
        ("psi'(1; 1) <= psi'(2; 1) for convex(; 1)", POWER),
        ("psi'(1) <= psi'(2) for convex(; 1)", POWER),
    ),
    (lemma("convexity", 0, functions=CONVEX_G, a="x", b="y", r="1/2"), AT_HALF.format(4), AT_HALF.format(3)),
    # The lemma's own x is not the domain's, of which something is known.
    (
        lemma("convexity", 0, functions={"g": ["u", "u^3"]}, a="x", b="y", r="1/2"),
        AT_HALF.format(3) + " for x > 0, y > 0",
        AT_HALF.format(3) + " for x > 0",
    ),
    (
        lemma("convexity", 0, functions={"g": ["u", "-abs(u)"]}, a="-1", b="1", r="1/2"),
        None,
        "-abs(0) <= 1/2*(-abs(-1)) + 1/2*(-abs(1))",
    ),
    (
        lemma("coordinates", 1, x="v - 1"),
        "v - 1 <= sum(v - 1) for v >= 1",
        "v - 1 <= sum(v - 1) for v_max >= 1",
    ),
    (lemma("coordinates", 0, x="v"), "v_min <= v", "v_min < v"),
    (
        lemma("update", 0, beta="v"),
        None,
        "Psi(v*v) <= Psi(v) + (v^2 - 1)/2*(2*Psi(v) + 2*sqrt(2*n*Psi(v)) + n)"
        " for v >= 1, normalized(), unit_curvature(), slope_below_t()",
    ),
    (
        lemma("barrier", 0, BARRIER),
        "limit(psi(t), t, 0) = oo",
        "limit(psi(t), t, 0) = -oo",
        "limit(psi(t), t, 0) < limit(psi(t), t, 0) + 1",
        "oo + 1 > oo",
        ("limit(psi(t), t, 0) = oo", POWER),
    ),
    (
        lemma(
            "barrier", 0, None, lemma("barrier", 1, None, by("rewrite", term="limit(psi(t), t, oo)", by="oo"))
        ),
        None,
        "limit(psi(t), t, 0) = limit(psi(t), t, oo) for barrier()",
    ),
]

RECIPROCAL = establish(statement("1/x > 0 for x > 0"), None)
EXPONENTIAL = establish(statement("exp(x) > 0"), None)
LEAST = establish(statement("x*v_min <= x*v for x > 0"), lemma("coordinates", 0, None, by("monotone"), x="v"))
FORGED = Proved(statement("x > 0"), None, frozenset())
CITING = [
    (by("cite", of=RECIPROCAL, at={"x": "y - 1"}), "1/(y - 1) > 0 for y > 1", "1/(y - 1) > 0 for y >= 1"),
    (by("cite", of=RECIPROCAL), "1/x > 0 for x > 1", "1/x > 0 for x < 0", "1/x > 1 for x > 0"),
    (by("cite", of=RECIPROCAL, at={"x": "v"}), "1/v > 0", "1/v > 1"),
    (by("cite", of=EXPONENTIAL, at={"x": "log(y)"}), "y > 0 for y > 1", "y > 0"),
    (by("cite", of=LEAST, at={"x": "2"}), "2*v_min <= 2*v", "2*v_max <= 2*v", "n >= 1"),
    (by("cite", of=FORGED), None, "x > 0"),
    (by("cite", of=0), None, "x > 0"),
]

ROWS = [*DEFINED, *POWERS, *LOGIC, *COMPARING, *RANGES, *VECTORS, *LEMMAS, *CITING]


def stated(line):
    return statement(line) if isinstance(line, str) else statement(*line)


def cases(pairs):
    return [pytest.param(proof, line, id=line if isinstance(line, str) else line[0]) for proof, line in pairs]


@pytest.mark.parametrize(("proof", "line"), cases((proof, true) for proof, true, *_ in ROWS if true))
def test_a_true_line_is_proved(proof, line):
    goal = stated(line)
    assert establish(goal, proof).statement is goal


@pytest.mark.parametrize(("proof", "line"), cases((row[0], false) for row in ROWS for false in row[2:]))
def test_a_false_neighbour_is_rejected(proof, line):
    goal = stated(line)
    with pytest.raises(Rejected):
        establish(goal, proof)


def test_every_rule_has_a_true_line_and_a_false_neighbour():
    proofs = [proof for proof, true, *false in (*ROWS, *NEIGHBOURS) if true and false]
    assert {proof["rule"] if proof else "evident" for proof in proofs} == RULES.keys()


STEPS = "steps(1/2, 1/2, delta, 9, 1, 0)"
COUNTED = lemma("recurrence", 1, functions={"lo": ["u", "1/2"], "hi": ["u", "1/2"]}, k="1", gamma="1")
COUNTED["at"] |= {"Psi_0": "9", "tau": "1", "kappa": "0"}


@pytest.mark.parametrize(
    ("line", "step", "cause"),
    [
        ("x > 0", by("lemma", name="tangents", at={"x": "x", "y": "x"}), "no others"),
        ("x > 0", by("lemma", name="tangents", at={"x": "y"}), "out of place"),
        ("x > 0", by("have", fact=Fact(variable("y"), ">", ZERO)), "unknown variable"),
        ("x > 0", by("have", fact=Fact(ONE, "<", ZERO)), "relation is unknown"),
        ("n > 0", lemma("coordinates", 0, x="1"), "without any"),
        ("v > 0", lemma("coordinates", 0, x="v", n="2"), "must stay"),
        ("v > 0", by("cite", of=LEAST, at={"x": "1", "n": "2"}), "without them"),
        ("v > 0", by("cite", of=LEAST, at={"x": "v"}), "number is needed"),
        ("v > x", by("rewrite", term="x", by="v"), "put in for a number"),
        ("x > 0", lemma("convexity", 0, functions={"g": ["x", "x"]}, a="0", b="1", r="0"), "is taken"),
        ("v > 0", lemma("convexity", 0, functions=CONVEX_G, a="v", b="1", r="0"), "on each coordinate"),
        (f"{STEPS} <= 9 for v = 1", COUNTED, "one vector is given"),
        (f"{STEPS} <= 9", COUNTED | {"at": COUNTED["at"] | {"n": "1"}}, "must stay"),
        (f"{STEPS} <= n", by("rises", variable="n", end="lo"), "no derivative"),
        ("x > 0", RISES, "infinite end"),
        ("x > 0", by("shift", variable="x"), "finite end"),
        ("x > 0", by("order", variable="x", other="x"), "with itself"),
        ("x > y", by("order", variable="x", other="y"), "not from 0 to inf"),
        ("x = 0", by("terms", terms=[["x"]]), "only an inequality"),
        ("0 > 0", by("terms", terms=[[]]), "only an inequality"),
        ("x*y > x*z", by("monotone", sign=0), "1 or -1"),
        ("x != 0", by("algebra", variables=["x"]), "needs a side"),
        ("x > y", by("algebra", variables=["x"]), "not covered"),
        ("x = 0", by("algebra", variables=["x"], bits=48, steps=[]), "differ"),
        ("x > 0", by("have", fact="x > 0 for x > 1"), "not one relation"),
        ("n > 0", by("have", fact=statement("v > 0").goal), "has none"),
    ],
)
def test_a_step_out_of_place_is_refused_with_its_cause(line, step, cause):
    with pytest.raises(Rejected, match=cause):
        premises(statement(line), step)


@pytest.mark.parametrize(("problem", "count"), [("linear", "orthant"), (CONE, "cone")])
def test_a_count_asks_for_the_decrease_at_every_vector_of_its_own_cone(problem, count):
    *asked, rest = premises(statement(f"{STEPS} <= 9", LOG, problem), COUNTED)
    (decrease,) = [each for each in asked if each.goal.right.has_vectors and "alpha" in each.goal.right.names]
    assert decrease.domain.vectors and (decrease.goal.right.op == "on_cone") == (problem == CONE)
    assert rest.domain.facts[-1].right.name == count


def test_the_rank_of_a_count_is_not_replaced():
    line = f"{STEPS} >= 0 for {STEPS} <= n"
    with pytest.raises(Rejected, match="must stay"):
        premises(statement(line), by("cite", of=establish(statement(line), None), at={"n": "n + 1"}))


def test_a_statement_is_established_only_about_its_own_domain():
    domain = statement("x > 0").domain
    for goal in (Fact(variable("y"), "=", variable("y")), Fact(ONE, "<", ZERO), statement("v > 0").goal):
        with pytest.raises(Rejected):
            establish(Statement(goal, domain), None)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("derivative(x^2, x, 3) = 9", "needs a prime"),
        ("derivative'(derivative'(psi(1), q, q), q, q) = 0", "cannot move 'q'"),
        ("limit(sum(v)/n, n, oo) = 0", "cannot move 'n'"),
        ("derivative'(min(x, 1), x, 1) = 0", "no derivative"),
        ("derivative'(sum(x^2*v), x, v) > 0", "put in for a number"),
        ("derivative'(rho(1; x), x, 1) = 0", "in a parameter"),
        ("derivative'(integral(x*t, t, 0, 1), x, 1) = 0", "integrand depends"),
        ("exp(1; 2) > 0", "misplaced"),
    ],
)
def test_a_line_without_one_meaning_is_refused(line, cause):
    with pytest.raises(Rejected, match=cause):
        statement(line, POWER)


def test_no_bound_variable_is_captured():
    integral = statement("integral(x*t, t, 0, 1) > 0").goal.left
    with pytest.raises(Rejected, match="captured"):
        substitute(integral, {"x": variable(integral.bound)})


def test_a_term_that_is_built_in_memory_binds_no_variable_of_a_domain():
    with pytest.raises(Rejected, match="malformed"):
        build("integral", variable("x"), ZERO, ONE, bound="x")
    with pytest.raises(Rejected, match="malformed"):
        build("psi", ONE, order=-1, kernel=LOG)
