"""The English between formulas. These words are never variables, nor products of their letters."""


def _each(phrases: str, keyword: str) -> dict[tuple[str, ...], str]:
    return {tuple(phrase.split()): keyword for phrase in phrases.split(",")}


# Phrases between clauses, by the keyword that they stand for.
PHRASES = {
    **_each("for, forall, for all, for any, for each, for every", "for"),
    **_each("if, when, whenever, provided, provided that, given, given that, as long as", "if"),
    **_each("let, suppose, suppose that, assume, assume that, assuming, assuming that", "if"),
    **_each("such that, satisfying, subject to", "if"),
    **_each("where, with", "where"),
    **_each("and", "and"),
    **_each("then, implies, implies that, only if, only when, it follows that", "then"),
    **_each("we have, we get, one has, it holds, it holds that", "have"),
    **_each("iff, if and only if, exactly when, is equivalent to", "iff"),
    **_each("as", "as"),
    **_each("holds", ""),
}
# Where several stand together, as in ", and for", the last in this list says the most.
SEPARATORS = ("", ",", ";", "and", "where", "for", "if", "as", "have", "then", "iff")

# What may follow "is": a relation to 0, a set of numbers, or the order and sign of a derivative.
SIGNS_OF_VALUES = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<="}
KINDS_OF_NUMBERS = {"integer": "integers", "real": "reals"}
SHAPES = {
    "increasing": (1, ">"),
    "nondecreasing": (1, ">"),
    "decreasing": (1, "<"),
    "nonincreasing": (1, "<"),
    "convex": (2, ">"),
    "concave": (2, "<"),
}
ADJECTIVES = (*SIGNS_OF_VALUES, *KINDS_OF_NUMBERS, *SHAPES)
ADVERBS = ("strictly", "monotonically", "monotone", "non", "an")

_NOT_READ = {
    **dict.fromkeys(("or", "either", "otherwise", "else"), "give each case a line of its own"),
    **dict.fromkeys(("not", "no", "never", "unless", "except"), "write the opposite relation"),
    **dict.fromkeys(
        ("some", "exists", "exist", "there", "sufficiently", "enough"),
        "a claim is about all values in its ranges; give the value or the bound that is meant",
    ),
    **dict.fromkeys(
        ("hence", "thus", "so", "therefore", "since", "because", "but", "while", "whereas"),
        "give each claim a line of its own, or write `if A, then B` where A is only supposed",
    ),
    "at": "write `for t = 1` for a value",
}
_OTHERS = ("is", "are", "on", "of", "by", "be", "the", "function", "respect", "grows")
WORDS = frozenset(
    (*(word for phrase in PHRASES for word in phrase), *ADJECTIVES, *ADVERBS, *_NOT_READ, *_OTHERS)
)


def is_word(text: str) -> bool:
    return text[:1].lower() + text[1:] in WORDS


def not_read(word: str) -> str:
    hint = _NOT_READ.get(word, "write what it says as a relation, such as `for t > 0`")
    return f"the word '{word}' is not read here; {hint}"
