"""Formula text to tokens, with the spellings of LaTeX, Python, MATLAB and text pasted from a PDF made one."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import takewhile

from kernelipm.errors import InputError
from kernelipm.formula import commands, vocabulary, words
from kernelipm.formula.commands import SIGNS
from kernelipm.formula.tree import error_at
from kernelipm.formula.vocabulary import ALIASES, FUNCTIONS, GREEK, INFINITIES, Open

MAX_LENGTH = 1000


def _written_as(tag: str) -> str:
    """The letters, digits and signs that Unicode has in raised or lowered form."""
    blocks = (range(0xB2, 0xBA), range(0x2B0, 0x2E5), range(0x1D2C, 0x1DC0), range(0x2070, 0x209D), [0x2C7C])
    characters = (chr(code) for block in blocks for code in block)
    return "".join(x for x in characters if unicodedata.decomposition(x).startswith(tag))


_SUPERSCRIPTS, _SUBSCRIPTS = _written_as("<super>"), _written_as("<sub>")
_FRACTIONS = "¼½¾⅓⅔⅛"
_SPELT = re.compile(f"[{_SUPERSCRIPTS}]+|[{_SUBSCRIPTS}]+|[{_FRACTIONS}]")
_SPACE = re.compile(r"[\s\u00ad\u200b\u2061\u2062\ufeff]")
_EATEN = re.compile(r"\frac|\tan(?=[h(^{\\])|\times|\right|\x08eta|\x08ig")
# The point after digits may be MATLAB's .*, start the dots of a list, or end a sentence.
_POINT = r"\.(?![*/^.]|\s*(\$|$)|\s+[A-Za-z\\])"
_NUMBER = re.compile(rf"(?P<digits>[0-9]+({_POINT}[0-9]*)?|\.[0-9]+)(?P<power>[eE][-+−]?[0-9]+)?")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_LETTERS = re.compile(r"[A-Za-z]+")
_OPERATOR_WORD = re.compile(r"(int|sum|prod|lim)(?=_[{(0-9])")
_SIGN = re.compile(r"\\[A-Za-z]+|\\.|\.\.\.|\.[*/^]|\*\*|<==?>|==?>|[<>=:!]=|->|\|\||.", re.DOTALL)
_FUNCTION_WORDS = (*FUNCTIONS, *ALIASES)
_PHRASE_WORDS = (*INFINITIES, *vocabulary.SUFFIXES, "in")
_LONE_LETTER = re.compile(r"(?<![A-Za-z\\])[A-Za-z](?![A-Za-z])")
_BEFORE_OPERAND = re.compile(r"\s+(?![\s<>=≤≥+*/^,-]|\\[lg]eq?\b)")
_LONGEST_PHRASE = max(map(len, words.PHRASES))


@dataclass(frozen=True)
class Token:
    kind: str  # number, name, word, keyword, stop, end, or a kind in commands.SIGNS
    text: str
    start: int
    end: int


def ends_operand(token: Token) -> bool:
    return token.kind in ("number", "name", "close", "bar", "prime")


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text


def plain_letters(text: str) -> str:
    """Italic, full-width and variant letters as plain ones; columns stay where they are."""

    def plain(character: str) -> str:
        folded = unicodedata.normalize("NFKC", character)
        kept = character in _SUPERSCRIPTS + _SUBSCRIPTS + "ºªϱϑℝℕℤ"
        return folded if len(folded) == 1 and not kept else character

    return "".join(map(plain, text))


class _Lexer:
    def __init__(self, text: str, names: Collection[str], functions: Collection[str]) -> None:
        self.text, self.plain = text, plain_letters(text)
        self.known = {*names, *functions, "pi", "e"}
        self.open = isinstance(names, Open)
        self.latex = is_latex(text)
        # In LaTeX, pq is a product. Braces after ^ or _ are enough of a sign for that.
        self.by_letter = self.latex or bool(re.search(r"[\^_]\{", text))
        self.position = 0
        self.tokens: list[Token] = []

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.plain, self.position)

    def emit(self, kind: str, text: str, end: int) -> int:
        self.tokens.append(Token(kind, text, self.position, end))
        return end

    def error(self, cause: str) -> InputError:
        return error_at(self.text, self.position, cause)

    def step(self) -> int:
        """Reads what stands at the position, and returns where it ends."""
        if eaten := self.match(_EATEN):
            command = repr(eaten[0])[1:-1].replace("x0c", "f").replace("x08", "b")
            raise self.error(
                f"the backslash of {command} was taken for an escape; use single quotes, or r'…'"
            )
        if skipped := self.match(_SPACE) or (self.latex and self.match(commands.LAYOUT)):
            return skipped.end()
        if number := self.match(_NUMBER):
            return self.number(number)
        if word := self.match(_WORD):
            return self.word(word[0])
        if spelt := self.match(_SPELT):
            return self.spelt_out(spelt)
        if self.latex and (end := self.decorated()):
            return end
        return self.sign()

    def number(self, match: re.Match[str]) -> int:
        digits, power = match["digits"], (match["power"] or "").replace("−", "-")
        if self.latex and power and digits != "1" and "." not in digits:
            readings = rf"{digits}\cdot 10^{{{power[1:]}}} or {digits} e {power[1:]}"
            raise self.error(f"ambiguous number in LaTeX; write {readings}")
        return self.emit("number", digits + power, match.end())

    def word(self, word: str) -> int:
        if word not in self.known and (operator := self.match(_OPERATOR_WORD)):
            return self.emit(*SIGNS[f"\\{operator[0]}"], operator.end())
        word = self.first_name(word) if self.by_letter else word
        return self.named(word, self.position + len(word))

    def named(self, word: str, end: int) -> int:
        if word in self.known:
            return self.emit("name", word, end)
        if words.is_word(word):
            return self.emit("word", word.lower(), end)
        if word == "in":
            return self.emit("relation", word, end)
        return self.emit("name", "oo" if word in INFINITIES else word, end)

    def first_name(self, word: str) -> str:
        """The start of a run of letters that is one name: a known one, a function's, or else a letter."""
        letters = _LETTERS.findall(word)[0]
        whole = not self.plain[self.position - 1 : self.position].isalpha()
        if word in self.known:
            return word
        if whole and self.is_english(letters):
            return letters
        if not (len(letters) == 2 and letters[0] in self.known and letters not in self.known | {"ln"}):
            if whole and (letters in _PHRASE_WORDS or (self.open and letters in GREEK.values())):
                return letters
            starts = [name for name in (*self.known, *_FUNCTION_WORDS) if word.startswith(name)]
            if len(longest := max(starts, key=len, default="")) > 1 and "_" not in longest:
                return longest
        if (
            whole
            and f"\\{letters}" in SIGNS
            and word == letters
            and self.plain[self.position + len(word) :][:1] == "{"
        ):
            raise self.error(f"a backslash is missing before {letters}; in a shell, use single quotes")
        if whole and self.is_unknown_word(letters):
            raise self.error(f"unknown word '{letters}'; if its letters are a product, put * between them")
        return word[0]

    def follows_operand(self) -> bool:
        """Whether only space stands between an operand and the position, as before a word."""
        return bool(self.tokens) and ends_operand(self.tokens[-1]) and self.tokens[-1].end < self.position

    def is_english(self, letters: str) -> bool:
        """In 1 + at, the two letters are a product; in ψ(t) = 0 at t = 1 they are a word."""
        if not words.is_word(letters):
            return False
        if len(letters) > 2 or letters.lower() == "if":
            return True
        starts_phrase = not self.tokens or self.tokens[-1].kind in ("word", "keyword", "comma", "stop")
        spaced = _BEFORE_OPERAND.match(self.plain, self.position + len(letters))
        return bool(spaced) and (starts_phrase or self.follows_operand())

    def is_unknown_word(self, letters: str) -> bool:
        """Letters are a product only if they are variables, which shows in their standing alone elsewhere."""
        if any(name in letters for name in _FUNCTION_WORDS) or self.plain[: self.position].endswith("_{"):
            return False
        unknown = set(letters) - self.known - set(_LONE_LETTER.findall(self.plain))
        if len(letters) > 3:
            return len(unknown) > 1 or (bool(unknown) and self.follows_operand())
        is_differential = len(letters) == 2 and letters[0] == "d"
        return len(unknown) > 1 and self.follows_operand() and not is_differential

    def spelt_out(self, match: re.Match[str]) -> int:
        """² is ^{2}, ₁ is _{1} and ½ is (1/2)."""
        mark = "^" * (match[0][0] in _SUPERSCRIPTS) + "_" * (match[0][0] in _SUBSCRIPTS)
        content = unicodedata.normalize("NFKC", match[0])
        for token in tokenize(f"{mark}{{{content}}}" if mark else f"({content})")[:-1]:
            self.emit(token.kind, token.text, match.end())
        return match.end()

    def decorated(self) -> int | None:
        """Words in another font, letters with an accent, and brackets with a size."""
        if text := self.match(commands.WORDS):
            self.in_another_font(text["words"], text["font"], text.end())
            return text.end()
        if accent := self.match(commands.ACCENT):
            letter = SIGNS.get(accent["letter"], ("name", accent["letter"].lstrip("\\")))[1]
            return self.emit("name", f"{letter}_{accent['accent'].replace('overline', 'bar')}", accent.end())
        if size := self.match(commands.SIZE):
            self.position = size.end()
            end = self.sign()
            side = {"left": "open", "right": "close", "l": "open", "r": "close"}
            if self.tokens[-1].kind == "bar":
                self.tokens[-1] = replace(
                    self.tokens[-1], kind=side.get(size[1], side.get(size[1][-1], "bar"))
                )
            return end
        return font.end() if (font := self.match(commands.FONT)) else None

    def in_another_font(self, text: str, font: str | None, end: int) -> None:
        if font == "mathbb" and text != "1":
            if text not in vocabulary.NUMBER_SETS:
                raise self.error(f"the sets of numbers are {', '.join(vocabulary.NUMBER_SETS)}")
            self.emit("name", vocabulary.NUMBER_SETS[text], end)
            return
        for word in re.findall(r"[\w.]*\w|,", text.replace("\\_", "_").replace("\\,", " ")):
            if word == ",":
                self.emit("comma", word, end)
            elif _WORD.fullmatch(word):
                self.named(word, end)
            elif _NUMBER.fullmatch(word):
                self.emit("number", word, end)
            else:
                raise self.error(f"cannot read '{word}'")

    def variant_letter(self, sign: str) -> str:
        """ϑ is a letter of its own where it is known as one. Other variants are their plain letters."""
        name = SIGNS[sign][1]
        if name == "vartheta" and name in self.known:
            return name
        name = name.removeprefix("var")
        if re.search(rf"\\{name}(?![A-Za-z])", self.plain) or (sign == "ϑ" and "θ" in self.plain):
            raise self.error(f"{sign} and \\{name} would be one variable; give one of them another letter")
        return name

    def sign(self) -> int:
        if (match := self.match(_SIGN)) is None:
            raise self.error("a bracket is missing at the end")
        sign = match[0]
        if sign in ("ϑ", r"\vartheta", r"\varphi", r"\varepsilon", r"\varkappa"):
            return self.emit("name", self.variant_letter(sign), match.end())
        if sign in SIGNS:
            return self.emit(*SIGNS[sign], match.end())
        if sign == ".":
            return self.emit("stop", sign, match.end())
        if sign[0] != "\\":
            hint = "it has no meaning in a formula" if sign.isascii() else "retype it, in UTF-8"
            raise self.error(f"unexpected character {sign!r}; {hint}")
        if sign[1:] in _FUNCTION_WORDS and sign != r"\dot":
            return self.emit("name", sign[1:], match.end())
        if self.plain.startswith(r"\begin{cases}", self.position):
            raise self.error(vocabulary.function_hint("cases", ()))
        raise self.error(f"the LaTeX command {sign.strip()} is not read; write out what it stands for")


def _with_keywords(tokens: list[Token]) -> list[Token]:
    """Each phrase, such as "if and only if", as one keyword. Other words are left to the parser."""
    merged: list[Token] = []
    k = 0
    while k < len(tokens):
        run = tuple(x.text for x in takewhile(lambda x: x.kind == "word", tokens[k : k + _LONGEST_PHRASE]))
        length = next((m for m in range(len(run), 0, -1) if run[:m] in words.PHRASES), 0)
        if not length:
            merged.append(tokens[k])
        elif keyword := words.PHRASES[run[:length]]:
            if merged and merged[-1].kind == "stop":  # Let t > 0. Then …
                merged.pop()
            merged.append(Token("keyword", keyword, tokens[k].start, tokens[k + length - 1].end))
        k += length or 1
    return merged


def tokenize(
    text: str, names: Collection[str] = (), functions: Collection[str] = (), limit: int = MAX_LENGTH
) -> list[Token]:
    """The tokens, without the punctuation of a sentence around the formula, and then one of kind end."""
    if len(text) > limit:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {limit:,}")
    lexer = _Lexer(text, names, functions)
    while lexer.position < len(text):
        lexer.position = lexer.step()
    tokens = _with_keywords(lexer.tokens)
    if [token.kind for token in tokens[-4:]] == ["gap", "open", "number", "close"]:  # an equation's number
        del tokens[-4:]
    while tokens and tokens[-1].kind in ("comma", "stop", "gap"):
        tokens.pop()
    return [*tokens, Token("end", "", len(text), len(text))]
