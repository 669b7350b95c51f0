"""What LaTeX's commands and Unicode's signs stand for, as the kind and text of a token."""

import re

from kernelipm.formula.vocabulary import GREEK


def _each(spellings: str, kind: str, text: str) -> dict[str, tuple[str, str]]:
    return dict.fromkeys(spellings.split(), (kind, text))


SIGNS = {
    **_each("+", "operator", "+"),
    **_each("- − – ‐", "operator", "-"),
    **_each(r"* .* · ⋅ ∙ × ∗ • \cdot \cdotp \times \ast \star \*", "operator", "*"),
    **_each(r"/ ./ ÷ ⁄ ∕ \div \slash", "operator", "/"),
    **_each("^ ** .^ ˆ", "operator", "^"),
    **_each("_", "operator", "_"),
    **_each(r"' ′ ’ \prime", "prime", "'"),
    **_each("″", "prime", "''"),
    **_each("‴", "prime", "'''"),
    **_each(r"= == := ≔ ≡ \coloneqq \equiv \triangleq", "relation", "="),
    **_each(r"< \lt", "relation", "<"),
    **_each(r"> \gt", "relation", ">"),
    **_each(r"<= ≤ ⩽ ≦ \le \leq \leqslant \leqq", "relation", "<="),
    **_each(r">= ≥ ⩾ ≧ \ge \geq \geqslant \geqq", "relation", ">="),
    **_each(r"≠ != \ne \neq", "relation", "!="),
    **_each(r"∈ \in", "relation", "in"),
    **_each(r"-> → \to \rightarrow \longrightarrow \downarrow \searrow", "command", "to"),
    **_each(r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac", "command", "frac"),
    **_each(r"\sqrt", "command", "sqrt"),
    **_each(r"\over", "over", "over"),
    **_each(r"∫ \int", "command", "integral"),
    **_each(r"∑ Σ \sum", "command", "sum"),
    **_each(r"∏ \prod", "command", "prod"),
    **_each(r"\lim", "command", "limit"),
    **_each(",", "comma", ","),
    **_each(";", "comma", ";"),
    **_each(r"∀ \forall", "word", "for"),
    **_each(r"∃ \exists", "word", "exists"),
    **_each(r"∨ \lor \vee", "word", "or"),
    **_each(r"∧ \land", "keyword", "and"),
    **_each(r": \colon", "keyword", "have"),
    **_each(r"=> ==> ⇒ ⟹ \implies \Rightarrow \Longrightarrow", "keyword", "then"),
    **_each(r"⇐ ⟸ \impliedby \Leftarrow \Longleftarrow", "keyword", "if"),
    **_each(r"<=> <==> ⇔ ⟺ \iff \Leftrightarrow \Longleftrightarrow", "keyword", "iff"),
    **_each(r"... … ⋯ \dots \ldots \cdots \dotsc", "dots", "..."),
    **_each(r"∇ \nabla", "command", "gradient"),
    **_each(r"⊤ \top \intercal", "name", "top"),
    **_each(r"⌈ \lceil", "open", "⌈"),
    **_each(r"⌉ \rceil", "close", "⌉"),
    **_each(r"⌊ \lfloor", "open", "⌊"),
    **_each(r"⌋ \rfloor", "close", "⌋"),
    **_each(r"\quad \qquad \\", "gap", ""),
    **_each(r"| \vert", "bar", "|"),
    **_each(r"|| ‖ ∥ \| \Vert", "bar", "‖"),
    **_each("(", "open", "("),
    **_each(")", "close", ")"),
    **_each(r"[ \lbrack", "open", "["),
    **_each(r"] \rbrack", "close", "]"),
    **_each("{", "open", "{"),
    **_each("}", "close", "}"),
    **_each(r"\{ \lbrace", "open", r"\{"),
    **_each(r"\} \rbrace", "close", r"\}"),
    **_each(r"\lvert", "open", "|"),
    **_each(r"\rvert", "close", "|"),
    **_each(r"\lVert", "open", "‖"),
    **_each(r"\rVert", "close", "‖"),
    **_each(r"⟨ \langle", "open", "⟨"),
    **_each(r"⟩ \rangle", "close", "⟩"),
    **_each("√", "name", "sqrt"),
    **_each(r"∞ \infty", "name", "oo"),
    **_each(r"\dd \diff", "name", "d"),
    **_each(r"\e", "name", "e"),
    **_each(r"ℓ \ell", "name", "l"),
    **_each("ℝ", "name", "reals"),
    **_each("ℕ", "name", "naturals"),
    **_each("ℤ", "name", "integers"),
    **{f"\\var{name}": ("name", name) for name in ("epsilon", "phi", "kappa")},
    **{spelling: ("name", name) for letter, name in GREEK.items() for spelling in (letter, f"\\{name}")},
}
CLOSING = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "|": "|", "‖": "‖", "⟨": "⟩", "⌈": "⌉", "⌊": "⌋"}

_DISPLAYS = "equation|align|aligned|eqnarray|gather|gathered|multline|split|displaymath|math"
# What only lays a formula out. A % is a comment only at the end of a line that others follow, as 5% is none.
LAYOUT = re.compile(
    r"[$&~]|\\[,;:!>\s()\[\]]|%[^\n]*\n"
    rf"|\\(begin|end)\s*\{{({_DISPLAYS})\*?\}}"
    r"|\\(label|tag|hspace|vspace)\*?\s*\{[^{}]*\}|\\(left|right)\s*\.|\{\}"
    r"|\\(displaystyle|textstyle|limits|nolimits|nonumber|notag|thinspace|mathopen|mathclose|enspace|rm)(?![A-Za-z])"
)
SIZE = re.compile(r"\\(left|right|[Bb]igg?[lrm]?)(?![A-Za-z])\s*")
_FONTS = (
    "operatorname|mathrm|mathit|mathbf|mathsf|mathcal|mathbb|mathop|boldsymbol|bm|text|textrm|textit|mbox"
)
WORDS = re.compile(
    rf"(\\(?P<font>{_FONTS})\*?\s*\{{|\{{\s*\\(rm|it|bf|cal)\b)"
    r"(?P<words>([A-Za-z0-9\s,.~]|(?<=non)-|\\[_ ,;])*)\}"
)
FONT = re.compile(rf"\\({_FONTS})(?![A-Za-z])")
ACCENT = re.compile(
    r"\\(?:wide)?(?P<accent>bar|overline|tilde|hat)(?![A-Za-z])\s*"
    r"(?P<brace>\{\s*)?(?P<letter>\\[A-Za-z]+|[A-Za-z])(?(brace)\s*\})"
)
