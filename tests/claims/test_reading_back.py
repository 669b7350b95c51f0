"""Seeded random lines, some of them damaged: nothing typed is lost, and a reading reads back."""

import random
import re

from kernelipm import InputError
from kernelipm.claims.lines import _worded
from kernelipm.claims.reading import read
from kernelipm.claims.scope import Context
from kernelipm.formula import plain
from kernelipm.kernel import load_kernel

# Each piece in plain text, Unicode and LaTeX. The plain spelling has the tokens that a reading must show.
ATOMS = [
    ("t", "t", "t"),
    ("x", "x", "x"),
    ("q", "q", "q"),
    ("7", "7", "7"),
    ("theta", "θ", r"\theta"),
    ("delta", "δ", r"\delta"),
    ("Psi_0", "Ψ₀", r"\Psi_0"),
    ("v_max", "vₘₐₓ", r"v_{\max}"),
    ("psi'''(t)", "ψ⁽³⁾(t)", r"\psi^{(3)}(t)"),
    ("norm(v, oo)", "‖v‖∞", r"\|v\|_\infty"),
    ("norm(Psi'(v))", "‖∇Ψ(v)‖", r"\|\nabla\Psi(v)\|"),
    ("dot(d_x, d_s)", "⟨d_x, d_s⟩", r"(d_x^T d_s)"),
]
FORMS = [
    ("{} + {}", "{} + {}", "{} + {}"),
    ("{} - {}", "{} − {}", "{} - {}"),
    ("({})*({})", "({})·({})", r"\left({}\right)\left({}\right)"),
    ("({})/(3 + ({})^2)", "({})/(3 + ({})²)", r"\frac{{{}}}{{3 + ({})^2}}"),
    ("min({}, {})", "min({}, {})", r"\min\{{{}, {}\}}"),
    ("ceil({}) + exp({})", "⌈{}⌉ + exp({})", r"\lceil {} \rceil + \exp({})"),
    ("delta*(t + x) + {} + {}", "δ(t + x) + {} + {}", r"\delta(t + x) + {} + {}"),
]
RELATIONS = [("<=", "≤", r"\le"), (">=", "≥", r"\geq"), ("<", "<", "<"), ("=", "=", "=")]
RANGES = [
    ("x > 5", "x > 5", "x > 5"),
    ("0 < x, y < 8", "0 < x, y < 8", "0 < x, y < 8"),
    ("x, y >= tau >= 9", "x, y ≥ τ ≥ 9", r"x, y \ge \tau \ge 9"),
    ("4 < x <= 6", "x ∈ (4, 6]", r"x \in (4, 6]"),
    ("x > 5, q > 11", "x > 5 and q > 11", r"x > 5, \; q > 11"),
    ("x = 13*t", "x = 13t", "x = 13t"),
]
SENTENCES = [
    "{A} for {C}",
    "{A}, {C}",
    "{A} whenever {C}",
    "{A} and {B} if {C}",
    "For all {C}, {A} and {B}",
    "If {C} and {B}, then {A}",
    "{A} for {C} and {B} for {C}",
    "{A} if and only if {B} for {C}",
    "Let {C}. Then {A}.",
]
STRAYS = [
    "or",
    "not",
    "only",
    "roughly",
    "unless",
    "xyz",
    "z",
    "17",
    "at",
    "and",
    "for",
    ",",
    "then",
    "z > 19,",
]
CONNECTIVES = {"and", "for", "then", "only"}  # these show in how the links and conditions are arranged


def formula(rng, depth):
    if not depth or rng.random() < 0.4:
        return rng.choice(ATOMS)
    left, right = formula(rng, depth - 1), formula(rng, depth - 1)
    return [form.format(a, b) for form, a, b in zip(rng.choice(FORMS), left, right, strict=True)]


def relation(rng):
    parts = formula(rng, 2), rng.choice(RELATIONS), formula(rng, 1)
    return [" ".join(spelling) for spelling in zip(*parts, strict=True)]


def tokens(text):
    return set(re.findall(r"[A-Za-z]\w*'*|\d+", text))


def random_line(rng):
    """A line, and the names and numbers in it."""
    sentence, style = rng.choice(SENTENCES), rng.randrange(3)
    pieces = {"A": relation(rng), "B": relation(rng), "C": rng.choice(RANGES)}
    line = sentence.format(**{name: piece[style] for name, piece in pieces.items()})
    typed = tokens(" ".join(piece[0] for name, piece in pieces.items() if f"{{{name}}}" in sentence))
    if rng.random() < 0.4:
        words, stray = line.split(" "), rng.choice(STRAYS)
        words.insert(rng.randrange(len(words) + 1), stray)
        return " ".join(words), typed | (tokens(stray) - CONNECTIVES)
    return line, typed


def statement(reading):
    """As text, in which (a*b)*c is a*b*c."""
    return plain(reading.claimed), sorted(map(plain, reading.given))


def test_each_token_shows_in_the_reading_and_the_reading_reads_back():
    scope = Context(load_kernel("power"))
    rng, accepted, refused = random.Random(17), 0, 0
    for _ in range(300):
        line, typed = random_line(rng)
        try:
            readings = read(scope, line)
        except InputError:
            refused += 1
            continue
        accepted += 1
        texts = [_worded(reading, "n", plain, "%s grows") for reading in readings]
        assert typed <= tokens(" ".join(texts)), line
        for reading, text in zip(readings, texts, strict=True):
            (again,) = read(scope, text)
            assert statement(again) == statement(reading), (line, text)
    assert accepted > 120 and refused > 50
