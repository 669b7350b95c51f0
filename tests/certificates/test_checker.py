"""The checker by itself: what it imports, its calculus, and forged uses of each rule."""

import ast
import random
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest
from flint import ctx, fmpq

import kernelipm.verify
from kernelipm.verify import CONE, EVIDENT, Claim, Rejected, premises, read_kernel, verify
from kernelipm.verify.balls import Balls
from kernelipm.verify.calculus import derivative
from kernelipm.verify.intervals import Interval
from kernelipm.verify.language import Scope
from kernelipm.verify.monotone import remainder
from kernelipm.verify.polynomials import RING, Quotient, values
from kernelipm.verify.terms import constant, substitute, variable

SOURCES = sorted(Path(kernelipm.verify.__file__).parent.rglob("*.py"))
HEADER = {"format": "kernelipm certificate", "version": 1}
PLAIN = {"rule": "coefficients"}


def test_it_imports_only_the_standard_library_and_flint():
    for node in (node for path in SOURCES for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for name in [node.module] if isinstance(node, ast.ImportFrom) else [x.name for x in node.names]:
                top = name.split(".")[0]
                assert top in {*sys.stdlib_module_names, "flint"} or name.startswith("kernelipm.verify")
    loaded = "import sys, kernelipm.verify; print({'sympy', 'mpmath', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", loaded], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("-t^2/2/3 - 1e-1 - -t^-2*1.5", lambda t: -(t**2) / 6 - mpmath.mpf("0.1") + 1.5 / t**2),
        ("e^(1/t)*log(t)^3 + t^t", lambda t: mpmath.exp(1 / t) * mpmath.log(t) ** 3 + t**t),
        ("tan(pi*t/4)^(3/2) + cot(t)", lambda t: mpmath.tan(mpmath.pi * t / 4) ** 1.5 + mpmath.cot(t)),
        ("sin(t)*cos(t^2)/sqrt(atan(t))", lambda t: mpmath.sin(t) * mpmath.cos(t**2) / mpmath.atan(t) ** 0.5),
        ("sinh(t)*coth(2*t)", lambda t: mpmath.sinh(t) * mpmath.coth(2 * t)),
        ("cosh(t)^tanh(t)", lambda t: mpmath.cosh(t) ** mpmath.tanh(t)),
    ],
)
def test_three_derivatives_agree_with_mpmath(text, function):
    tree = Scope({"t": variable("t")}).term(text)
    for k in range(4):
        with mpmath.workdps(40), ctx.workprec(128):
            value = float(Balls(None).of(substitute(tree, {"t": constant(fmpq(3, 4))})))
            assert value == pytest.approx(float(mpmath.diff(function, mpmath.mpf(0.75), k)), rel=1e-13)
        tree = derivative(tree, "t")


def contains(interval, x):
    lo, hi, lo_closed, hi_closed = interval
    return (lo is None or lo < x or (lo_closed and lo == x)) and (
        hi is None or x < hi or (hi_closed and hi == x)
    )


def test_ranges_hold_every_value_also_at_closed_ends():
    draw, (x, y) = random.Random(1), RING.gens()[:2]

    def polynomial():
        return sum(draw.randint(-1, 3) * x ** draw.randint(0, 2) * y ** draw.randint(0, 2) for _ in range(3))

    def interval():
        lo, hi = draw.choice([(0, 1), (-1, 2), (0, None), (None, 0), (1, 3)])
        ends = [None if end is None else fmpq(end) for end in (lo, hi)]
        return Interval(*ends, *(end is not None and draw.random() < 0.5 for end in ends))

    grid, bounded = [fmpq(k, 2) for k in (-9, -2, -1, 0, 1, 2, 3, 4, 6, 50)], 0
    for _ in range(300):
        num, den, box = polynomial(), polynomial(), [interval(), interval()]
        if den == 0:
            continue
        found = values(f := Quotient(num, den), box.__getitem__)
        bounded += found != Interval()
        for a, b in ((a, b) for a in grid for b in grid if contains(box[0], a) and contains(box[1], b)):
            top, bottom = (sum(c * a ** m[0] * b ** m[1] for m, c in p.terms()) for p in (f.num, f.den))
            assert bottom == 0 or contains(found, fmpq(top) / bottom)
    assert bounded > 50


@pytest.mark.parametrize("terms", [1, 2, 4])
@pytest.mark.parametrize("name", ["exp", "log", "cot"])
def test_a_remainder_lies_in_its_enclosure(name, terms):
    f = {"exp": mpmath.exp, "log": mpmath.log1p, "cot": lambda z: z * mpmath.cot(z)}[name]
    function, draw = remainder(name, terms), random.Random(terms)
    lo, hi = function.domain[:2]
    for _ in range(20):
        a, z, b = sorted(lo + (hi - lo) * fmpq(draw.randint(1, 1008), 1009) for _ in range(3))
        with mpmath.workdps(60):
            x, taylor = (
                mpmath.mpf(int(z.p)) / int(z.q),
                [mpmath.mpf(int(c.p)) / int(c.q) for c in function.taylor],
            )
            value = (f(x) - mpmath.polyval(taylor[::-1], x)) / x ** len(taylor)
        assert contains(function.on(Interval(a, b, True, True), 48), fmpq(int(value * 10**40), 10**40))


def algebra(sign=PLAIN, *steps, variables=("x",)):
    return {"rule": "algebra", "variables": list(variables), "bits": 48, "steps": list(steps), "sign": sign}


def rule(name, *parts, **fields):
    return {"rule": name, "variable": "x", "parts": list(parts), **fields}


def accepts(statement, ranges, *proofs, **fields):
    claim = {"location": "A", "verdict": "proved", "statement": statement, "kernel": None, "proofs": proofs}
    ranges = {"x": ranges} if isinstance(ranges, str) else ranges
    return verify({**HEADER, "claims": [claim | {"ranges": ranges} | fields]}).valid


EXP, LOG = {"atom": "E", "is": "exp", "of": "x"}, {"atom": "L", "is": "log", "of": "x"}
BOTH = algebra(variables="xy")
CUT = rule("cut", algebra(), algebra(), at="1", goes="both")
RISES = rule(
    "rises",
    algebra(PLAIN, {"multiply": {}}),
    algebra(PLAIN, EXP),
    algebra(PLAIN, EXP),
    end="lo",
    strict_end=False,
)


def split(at):
    return algebra(rule("split", PLAIN, PLAIN, of="x", at=at))


def product(*factors, parts=1):
    return algebra(rule("product", *[PLAIN] * parts, factors=factors))


def terms(*products):
    return rule("terms", *[algebra()] * (1 + sum(map(len, products))), terms=products)


INSTANCE = rule("instance", *[algebra()] * 3, of="x", ranges={"x": "(0, inf)"}, at={"x": "x - 1"})


def outweighs(constant):
    fields = {"big": "E", "constant": constant, "exponent": "-x", "factors": ["x"]}
    return algebra(rule("outweighs", PLAIN, PLAIN, PLAIN, **fields), EXP, {"multiply": {"E": -1}})


# Each rule proves the first statement, and must not prove the second, which is false.
NEIGHBOURS = [
    (algebra(), ("x > 0", "(0, 1]"), ("x > 0", "[0, 1]")),
    (algebra(), ("x < 1", "[0, 1)"), ("x < 1", "[0, 1]")),
    (algebra(), ("x/x = 1", "(0, 1]"), ("x/x = 1", "[0, 1]")),
    (algebra(), ("x^0 > 0", "(0, 1]"), ("x^0 > 0", "[0, 1]")),
    (
        algebra(),
        ("x >= 0", {"x": "[0, 1]", "y": "[-1, 0]"}),
        ("x + y >= 0", {"x": "[0, 1]", "y": "[-1, 0]"}),
    ),
    (algebra(PLAIN, EXP), ("exp(x) > 1", "(0, 1]"), ("exp(x) > 1", "[0, 1]")),
    (algebra(PLAIN, EXP), ("exp(x) < 1e50", "(0, 100]"), ("exp(x) < 1e200", "(0, 1000]")),
    (algebra(PLAIN, EXP), ("exp(x) > 1e-50", "[-100, 0]"), ("exp(x) > 1e-200", "[-1000, 0]")),
    (algebra(PLAIN, LOG), ("0*log(x) = 0", "(0, 1]"), ("0*log(x) = 0", "(-1, 1]")),
    (algebra(PLAIN, EXP | {"terms": 1}), ("exp(x) > 1 + x", "(0, 1]"), ("exp(x) < 1 + x", "(0, 1]")),
    (split("1"), ("(x - 1)^2 >= 0", "[0, 2]"), ("(x - 1)^2 > 0", "[0, 2]")),
    (split("5"), ("x >= 0", "[0, 2]"), ("x >= 1", "[0, 2]")),  # one half is empty, and the other counts
    (product(["x - 1", 2], ["x", 1]), ("x*(x - 1)^2 >= 0", "[0, 2]"), ("x*(x - 1)^2 > 0", "[0, 2]")),
    (product(["x", 1]), ("x >= 0", "[0, 2]"), ("x - 1 >= 0", "[0, 2]")),
    (product(["x", 1], ["x", -1], parts=2), ("1 > 0", "(0, 1]"), ("x > 0", "[0, 1]")),
    (outweighs("5/2"), ("exp(x) > 5/2*x", "[0, inf)"), ("exp(x) > 3*x", "[0, inf)")),
    (CUT, ("(x - 1)^2 >= 0", "[0, 2]"), ("(x - 1)^2 > 0", "[0, 2]")),
    (CUT | {"goes": "below"}, ("(x - 1)^2 >= 0", "[0, 2]"), ("(x - 1)^2 > 0", "[0, 2]")),
    (rule("invert", algebra()), ("x > 1", "(1, inf)"), ("x > 1", "[1, inf)")),
    (rule("invert", algebra()), ("x > 0", "(1, inf)"), ("x > 0", "(-1, inf)")),
    (rule("negate", algebra()), ("x > 0", "(0, 1]"), ("x > 0", "[0, 1)")),
    (rule("shift", algebra()), ("x < 3", "[2, 3)"), ("x < 3", "[2, 3]")),
    (rule("unit", algebra()), ("x > 2", "(2, 3]"), ("x > 2", "[2, 3]")),
    (rule("scale", algebra(), algebra()), ("x > 1", "[2, inf)"), ("x < 0", "[-2, inf)")),
    (
        rule("scale", BOTH, BOTH, by="y"),
        ("x > 0", {"x": "(0, inf)", "y": "[1, 2]"}),
        ("x < 0", {"x": "(0, inf)", "y": "[-2, -1]"}),
    ),
    (
        rule("order", BOTH, BOTH, other="y"),
        ("x + y > 0", {"x": "(0, inf)", "y": "(0, inf)"}),
        ("x >= y", {"x": "(0, inf)", "y": "(0, inf)"}),
    ),
    (RISES, ("exp(x) > 1 + x", "(0, 1]"), ("exp(x) > 1 + x", "[0, 1]")),
    (RISES, ("exp(x) >= 1", "[0, 0]"), ("exp(x) >= 2", "[0, 0]")),
    (
        rule("rises", *[algebra()] * 3, end="hi", strict_end=False),
        ("x <= 1", "[0, 1]"),
        ("x >= 1", "[0, 1]"),
    ),
    (
        rule("rises", *[algebra()] * 3, end="lo", strict_end=False),
        ("-1/x > 0", "[-2, -1]"),
        ("-1/x > 0", "[-1, 1]"),
    ),
    (RISES | {"strict_end": True}, ("exp(x) > x", "(0, 1]"), ("exp(x) > exp(x)", "(0, 1]")),
    (terms(["x"], ["x", "x"]), ("x + x^2 > 0", "(0, 1]"), ("x + x^2 > 0", "[0, 1]")),
    (terms(["x"], ["x", "x"]), ("x + x^2 > 0", "(0, 1]"), ("x - x^2 > 0", "(0, 1]")),
    (terms(["0"], ["x", "x"]), ("x^2 >= 0", "(0, 1]"), ("x^2 = 0", "(0, 1]")),
    (INSTANCE, ("x - 1 > 0", "(1, 2]"), ("x - 1 > 0", "[1, 2]")),
    (INSTANCE, ("x - 1 > 0", "(1, 2]"), ("x - 2 > 0", "(1, 2]")),
    ({"rule": "arb", "bits": 64}, ("pi > 3", {}), ("x > 0", "[-1, 1]")),
    ({"rule": "arb", "bits": 64}, ("0*log(2) = 0", {}), ("0*log(-2) = 0", {})),
]


@pytest.mark.parametrize(("proof", "true", "false"), NEIGHBOURS)
def test_a_rule_proves_what_is_true_and_not_its_false_neighbour(proof, true, false):
    assert accepts(*true, proof)
    assert not accepts(*false, proof)


def test_a_witness_must_violate_the_claim_inside_its_domain():
    def refutes(statement, interval, x):
        proofs = [{"rule": "arb", "bits": 64}] * 3
        return accepts(statement, interval, *proofs, verdict="refuted", witness={"x": x}, part=0)

    assert refutes("x > 1", "[0, 1]", "1") and refutes("x = 1", "[0, 1]", "0")
    assert not refutes("x >= 1", "[0, 1]", "1")
    assert not refutes("x > 0", "(0, 1]", "0")
    assert not refutes("x < 2", "[0, 1]", "3")


@pytest.mark.parametrize(
    "statement",
    [
        "x^1000000000 > 0",
        "2^(10^4000) > x",
        "((9^9999)^9999)^9999 > x",
        "(1 + x + y + z)^900 > 0",
        "(x^900 - 1)*(y^900 - 1)*(z^900 - 1)/((x + 1)*(y + 1)*(z + 1)) < 1",
        "(" * 5000 + "x" + ")" * 5000 + " > 0",
        "x + " * 100_000 + "x > 0",
        "__import__('os') > 0",
    ],
    ids=lambda text: text[:20],
)
def test_an_oversize_formula_is_refused(statement):
    assert not accepts(statement, dict.fromkeys("xyz", "(0, 1)"), algebra(variables="xyz"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "damaged"),
        (b"\xff\x00\xfe", "damaged"),
        (b"[1]", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b" " * 4_000_001, "over 4,000,000 bytes"),
        (b'{"format": "kernelipm certificate", "version": 3}', "version 1 or 2"),
        (b'{"format": "kernelipm certificate", "version": 1}', "conditions"),
        (
            b'{"format": "kernelipm certificate", "version": 1, "claims": [], "eligible": true}',
            "key is unknown",
        ),
        (b'{"version": 1, "version": 1}', "twice"),
    ],
    ids=range(9),
)
def test_a_file_that_is_no_certificate_is_rejected_with_the_cause(tmp_path, data, cause):
    (tmp_path / "c.json").write_bytes(data)
    report = verify(tmp_path / "c.json")
    assert not report.valid and cause in report.reason and report.eligible is None


def test_the_product_of_the_directions_on_a_cone_is_defined_only_for_a_convex_kernel():
    kernel = read_kernel("dpsi", "t - 1/t")
    goal, domain = Claim("0*dx_ds = 0", kernel, CONE).statements[0]
    bare = type(domain)(domain.ranges, (), kernel, vectors=True, cone=True)
    statement = kernelipm.verify.Statement(goal, bare)
    assert not premises(statement.assuming(bare.fact("convex()")), EVIDENT)
    with pytest.raises(Rejected):
        premises(statement, EVIDENT)


def test_a_limit_in_a_parameter_moves_the_kernel():
    kernel = read_kernel("psi", "(t^2 - 1)/2 + (t^(1 - q) - 1)/(q - 1)", (("q", "(1, inf)"),))
    (statement,) = Claim("limit(psi(2), q, oo) = limit(psi(2), x, oo)", kernel).statements
    assert statement.goal.left.names == set() and statement.goal.right.names == {"q"}


def test_a_parameter_is_not_bound_twice():
    """The inner limit would leave ψ with the outer q."""
    kernel = read_kernel("psi", "(t^2 - 1)/2 + (t^(1 - q) - 1)/(q - 1)", (("q", "(1, inf)"),))
    with pytest.raises(Rejected, match="bound"):
        _ = Claim("limit(limit(psi(2), q, oo), q, 1) = 0", kernel).statements
