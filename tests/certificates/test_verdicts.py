"""Each kind of evidence, written by hand, and files that hold it."""

import json

import pytest

from kernelipm.verify import (
    CONE,
    HANDICAP,
    HEADER,
    Claim,
    Method,
    Rejected,
    decide,
    read_kernel,
    unbounded,
    verify,
)
from tests.certificates.test_rules import ARB, BARRIER, FORMULA, LOG, NORMALIZED, POWER, by, lemma


def proved(*proofs, **fields):
    return {"verdict": "proved", "example": {}, "proofs": list(proofs or [None]), **fields}


def refuted(witness, *proofs, **fields):
    return {"verdict": "refuted", "witness": witness, "proofs": list(proofs), **fields}


def vectors(*v, **others):
    return {"v": list(v), "repeats": [1] * len(v), **others}


def of_order(*constants, start="1", **example):
    orders = [{"constant": constant, "start": start} for constant in constants]
    return {"verdict": "proved", "example": example, "start": "1", "orders": orders}


def growing(logs=0, **witness):
    return refuted(witness, start="1", constant="1", logs=logs)


AT_ONE = proved(example={"x": "1"})
AT_ZERO = "limit(sin(t)/t, t, 0)"
AT_INFINITY = "limit(t, t, oo)"
SLANTED = vectors("2", d_x=["1"])  # ⟨d_x, d_s⟩ = −5/2, and 4δ² = 9/4
BY_FORMULA = {"inside": [None, FORMULA], "proofs": [FORMULA]}

# Evidence, a claim for which it holds, and claims for which it would give a wrong or an empty verdict.
RELATIONS = [
    (AT_ONE, "x > 0 for x >= 1", "x > 1 for x >= 1", "x > 0 for x > 1, x < 1", "x > 0, x > 2 for x >= 1"),
    (AT_ONE, "x^2 >= 0", "x^2 >= 0 for y > 0, y < 0"),
    (AT_ONE | {"verdict": "sampled", "witness": {"x": "1"}}, None, "x = x"),
    (proved(example={"x": "1/0"}), None, "x = x"),
    (proved(vectors=vectors("1")), "v > 0", "v > 0 for n < 1", "v > 0 for v > 1, v < 1"),
    (refuted({"x": "0"}), "x > 0", "x >= 0", "x > 0 for x > 0", "1/x > 0", "x != 1"),
    (refuted({"x": "1"}, part=1), "0 < x < 1", "0 < x <= 1", "x > 0"),
    (refuted({"q": "-1"}, FORMULA), Claim("psi(1) > 0", POWER), Claim("psi(1) > 0 for q > 0", POWER)),
    (refuted({}, vectors=vectors("1", "3"), coordinate=1), "v < 2", "v > 2 for v > 2", "v <= v_max"),
    (refuted({}, vectors=vectors("1", "3", repeats=[5, 1])), "sum(v) < 8", "sum(v) > 4", "n != 2 for n = 2"),
    (refuted({}, vectors=vectors("0")), None, "v > 0"),
    (refuted({}, vectors=vectors("1", repeats=[0])), None, "sum(v) > 0"),
    (refuted({"n": "0"}, vectors=vectors("1")), None, "n > 0*v"),
    (
        refuted({"kappa": "2"}, FORMULA, vectors=SLANTED, inside=[None, None, FORMULA]),
        Claim("dx_ds >= 0", LOG, HANDICAP),
        Claim("dx_ds >= 0 for kappa < 1", LOG, HANDICAP),
    ),
    (
        refuted({"kappa": "1"}, FORMULA, vectors=SLANTED, inside=[None, None, FORMULA]),
        None,
        Claim("dx_ds >= -4*delta(v)^2 + 0*kappa", LOG, HANDICAP),
    ),
    (
        refuted({}, vectors=SLANTED) | BY_FORMULA,
        None,
        *(Claim("dx_ds >= 0", LOG, problem) for problem in ("linear", "quadratic", CONE)),
    ),
    (
        refuted({}, vectors=vectors("2")) | BY_FORMULA,
        Claim("dx_ds > 0", LOG, CONE),
        Claim("dx_ds >= 0", LOG, CONE),
    ),
]

ORDERS = [
    (
        of_order("3"),
        "2*n + 0*sin(n) = O(n)",
        "n^2 = O(n)",
        "-n^2 = O(n)",
        "n/(n - n) = O(n)",
        "n = O(n) for n < 5",
    ),
    (of_order("1"), "1 = O(n)", "1 = Theta(n)"),
    (of_order("2", "1"), "2*n = Theta(n)", "1 = Theta(n)"),
    (of_order("1") | {"start": "1/0"}, None, "n = O(1) for n < 0"),
    (of_order("-1"), None, "n = O(-n)"),
    (of_order("n"), None, "n^2 = O(n)"),
    (of_order("1", start="1/0"), None, "n^2 = O(n)"),
    (of_order("p", p="1"), Claim("p*n = O(n) for p > 0", fixed=("p",)), "p*n = O(n) for p > 0"),
    (of_order("n"), None, Claim("n^2 = O(n)", fixed=("n",))),
    # No fixed p stays above n, so the claim would say nothing.
    (of_order("p", p="n"), None, Claim("n = O(1) for n <= p", fixed=("p",))),
    (growing(), "n^2 = O(n)", "n = O(n)", "0 = O(0)", "n = O(-n)", "n^2 = O(n) for n < 5"),
    (growing(p="n"), "p*n = O(n)", Claim("p*n = O(n)", fixed=("p",))),
    (growing(1), "n*log(n) = O(n)", "n = O(n)"),
    (growing() | {"side": -1}, "-n^2 = O(n)", "-n = O(n)"),
    (growing() | {"part": 1}, "1 = Theta(n)", "1 = O(n)"),
    (growing() | {"constant": "0"}, None, "n = O(n)"),
    (growing() | {"constant": "1/n"}, None, "n = O(n)"),
]

TRUSTED = [
    (proved(limits=[f"{AT_ZERO} = 1"]), f"{AT_ZERO} > 0", f"{AT_ZERO} > 1", "1 > 2", f"{AT_ZERO} < oo + 1"),
    (proved(limits=[f"{AT_ZERO} = 1", f"{AT_ZERO} = 2"]), None, f"{AT_ZERO} > 1"),
    (proved(limits=[f"{AT_ZERO} > 2"]), None, f"{AT_ZERO} > 1"),
    (proved(limits=[f"{AT_ZERO} = oo - oo"]), None, f"{AT_ZERO} = 0"),
    (proved(limits=["sin(1) = 1"]), None, "sin(1) = 1"),
    (proved(limits=[f"{AT_INFINITY} = oo"], proofs=[]), f"{AT_INFINITY} = oo", f"{AT_INFINITY} = -oo"),
    (proved(limits=[f"{AT_INFINITY} = oo"]), None, f"0*{AT_INFINITY} = 0"),
    (refuted({}, limits=[f"{AT_ZERO} = 1"]), f"{AT_ZERO} = oo", f"{AT_ZERO} = 1"),
    (refuted({}, limits=[f"{AT_INFINITY} = oo"]), f"{AT_INFINITY} = 5", f"{AT_INFINITY} = oo"),
    (
        refuted({}, lemma("barrier", 0, BARRIER), limits=[f"{AT_INFINITY} = oo"]),
        None,
        Claim(f"{AT_INFINITY} = limit(psi(t), t, 0)", LOG),
    ),
    (of_order() | {"trust": True}, "log(n) = O(n)", Claim("inner(1, 1, delta, 1/2, 1, 0) = O(1)", LOG)),
    (growing() | {"trust": True}, "exp(n) = O(n)", "exp(n) = O(n) for n < 5"),
]

ROWS = [*RELATIONS, *ORDERS, *TRUSTED]


def claims(pairs):
    for evidence, claim in pairs:
        claim = Claim(claim) if isinstance(claim, str) else claim
        yield pytest.param(evidence, claim, id=f"{evidence['verdict']}: {claim.line}")


@pytest.mark.parametrize(("evidence", "claim"), [*claims(row[:2] for row in ROWS if row[1])])
def test_evidence_gives_its_verdict_and_names_what_it_trusts(evidence, claim):
    found = decide(claim, evidence)
    assert found.verdict == evidence["verdict"]
    assert bool(found.trusted) == ("limits" in evidence or "trust" in evidence)
    assert not (found.trusted and found.statements)


@pytest.mark.parametrize(("evidence", "claim"), [*claims((row[0], each) for row in ROWS for each in row[2:])])
def test_it_gives_no_verdict_for_a_neighbour(evidence, claim):
    with pytest.raises(Rejected):
        decide(claim, evidence)


def test_a_count_on_cones_is_not_refuted_by_that_on_the_orthant():
    claim = Claim("n = O(inner(1, 1, delta, 1/2, 1, 0))", LOG, CONE)
    assert unbounded(claim, growing())[1].goal.left.name == "cone"


def test_no_text_of_a_theorem_reaches_out_of_its_place():
    method = Method(LOG, "linear", "1/2", "1/2")
    assert method.counted("n").line.startswith("inner(1/2, 1/2, delta, theta, tau, 0) <= n for n >= 1, ")
    for forged in (
        lambda: Method(LOG, "linear", "1/2", "1/2, delta, 0, 0, 0)*0 + inner(1, 1").count,
        lambda: Method(read_kernel("psi", "n*t", (("n", "(0, 1)"),)), "linear", "1", "1").count,
        lambda: method.counted("n for n < 2"),
        lambda: method.counted("n", ["n > 1 for n < 2"]),
        lambda: method.of_order("large", "n) + O(n^2"),
    ):
        with pytest.raises(Rejected):
            forged()


KERNEL = {"psi": LOG.text, "parameters": {}}
FILE = {
    **HEADER,
    "kernel": KERNEL,
    "kernels": [KERNEL],
    "cited": [
        {"kernel": "own", "goal": "convex()", "ranges": {}, "proof": by("condition", FORMULA)},
        {
            "kernel": 0,
            "goal": "psi(t) >= 0",
            "ranges": {"t": "(0, inf)"},
            "proof": lemma("kernel_shape", 0, NORMALIZED, by("cite", of=0), t="t"),
        },
    ],
    "conditions": {
        "convex": proved(by("cite", of=0), line="convex()"),
        "sqrt_convex": {"verdict": "unchecked"},
        "slope_below_t": proved(by("condition", FORMULA), line="slope_below_t()"),
    },
    "claims": [
        {"location": "A", "statement": "psi(v) >= 0", "kernel": 0}
        | proved(by("cite", of=1, at={"t": "v"}), vectors=vectors("1")),
        {"location": "B", "statement": "psi(t) > 0 for t > 0", "kernel": 0} | refuted({"t": "1"}, FORMULA),
        {"location": "C", "statement": "p*n = O(n) for p > 0", "fixed": ["p"]} | of_order("p", p="1"),
    ],
}


def test_a_file_of_version_2_is_accepted():
    report = verify(FILE)
    assert report.valid, report.reason
    assert [claim["verdict"] for claim in report.claims] == ["proved", "refuted", "proved"]
    assert report.conditions["convex"]["verdict"] == "proved" and report.eligible is None
    assert report.trusted == ["kernel_shape"] and report.unchecked == ["sqrt_convex"]


@pytest.mark.parametrize(
    ("path", "value", "place"),
    [
        (("kernel", "psi"), "-t^2", "cited statement 0"),
        (("kernels", 0, "psi"), "1 - t + log(t)", "cited statement 1"),
        (("cited", 0, "proof"), by("cite", of=0), "cited statement 0"),
        (("cited", 1, "ranges", "t"), "[0, inf)", "cited statement 1"),
        (("cited", 1, "facts"), ["t > 1"], "claim 1"),
        (("cited", 1, "proof", "name"), "no_such_lemma", "cited statement 1"),
        (("conditions", "convex", "line"), "1 > 0", "convex"),
        (("conditions", "convex", "verdict"), "refuted", "convex"),
        (("conditions", "barrier"), FILE["conditions"]["convex"], "barrier"),
        (("claims", 0, "statement"), "psi(v) > 0", "claim 1"),
        (("claims", 0, "proofs", 0, "of"), -1, "claim 1"),
        (("claims", 0, "proofs"), [], "claim 1"),
        (("claims", 1, "witness", "t"), "2", "claim 2"),
        (("claims", 1, "verdict"), "sampled", "claim 2"),
        (("claims", 2, "fixed"), [], "claim 3"),
        (("eligible",), True, "the file"),
    ],
)
def test_a_damaged_file_of_version_2_is_rejected_at_that_place(path, value, place):
    entry = damaged = json.loads(json.dumps(FILE))
    for key in path[:-1]:
        entry = entry[key]
    entry[path[-1]] = value
    report = verify(damaged)
    assert not report.valid and report.reason.startswith(f"{place}: ") and not report.claims


def version_1(**claim):
    kernel = {"psi": "t^2", "parameters": {"q": {"range": "(-inf, inf)"}}}
    claim = {"location": "A", "kernel": 0, "ranges": {}, "part": 0} | claim
    kernels = [{"kernel": kernel, "defined": by("evident")}]
    return verify({**HEADER, "version": 1, "kernels": kernels, "claims": [claim]})


def test_an_undefined_witness_refutes_nothing_in_version_1():
    assert version_1(statement="q > 0", **refuted({"q": "log(1/2)"}, ARB)).valid
    negative = "3.141592653589793238462643 - pi"
    contradiction = by("absurd", by("chain", by("arb", bits=200), through=negative))
    report = version_1(statement="1 > 0", **refuted({"q": f"log({negative})"}, contradiction))
    assert "witness is not defined" in report.reason


def test_no_lemma_goes_unnamed_in_version_1():
    report = version_1(statement="exp(q) >= 1 + q", **proved(lemma("tangents", 0, x="q")))
    assert "uses no lemma" in report.reason


def test_the_constant_against_an_order_may_use_the_kernel_but_no_variable():
    claim, evidence = Claim("psi''(1)*n = O(1)", LOG), growing() | {"proofs": [FORMULA] * 3}
    assert decide(claim, evidence | {"constant": "psi''(1)/2"}).verdict == "refuted"
    with pytest.raises(Rejected):
        decide(claim, evidence | {"constant": "psi''(n)/2"})
