"""What a line that could not be read may have changed. No claim that depends on it gets a verdict."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

from kernelipm.errors import InputError
from kernelipm.formula import CONSTANTS, GREEK, NUMBER_SETS, Node, free_names, parse, plain_letters

# The kind of problem decides what a direction is, and with that how many steps are needed.
_OF_PROBLEM = re.compile(r"d_[xs].*|large|small|K")
# A kernel line may define any name, or make it a parameter with a range. These it cannot.
_APART_FROM_KERNEL = (*CONSTANTS, *NUMBER_SETS.values(), "t", "n", "v", "O", "Theta")
_NAME = (
    r"(?:\\(?:wide)?(?:bar|tilde|hat|overline)\s*)?"  # an accent
    r"\{?\\?[^\W\d_]\w{0,30}\}?"
    r"(?:_?\{[^{}]{0,30}\}|(?<=_)\\[a-z]{1,9}|_\w)?(?:\^\{?\*\}?)?"  # a subscript, and a star
)
_DEFINED = re.compile(rf"(?<!\w)({_NAME}) ?(?:(?:\\left)?\([^=()]{{1,80}}\))? ?(?::?=|≔|\\coloneqq|\\equiv)")


@dataclass(frozen=True)
class Unread:
    """The numbers of the lines: for each name in a `let` or `assume`, for the kernel, and the problem."""

    names: Mapping[str, int] = field(default_factory=dict)
    kernel: int = 0
    problem: int = 0

    def naming(self, names: Iterable[str], line: int) -> "Unread":
        return replace(self, names={**self.names, **dict.fromkeys(names, line)})

    def without(self, names: Iterable[str]) -> "Unread":
        defined = set(names)
        return replace(self, names={x: line for x, line in self.names.items() if x not in defined})

    def check(self, *trees: Node) -> None:
        for name, _ in sorted(set().union(*map(free_names, trees))):
            self.check_name(name)

    def check_restriction(self, name: str) -> None:
        """For a variable that a claim does not name, but depends on."""
        if name in self.names:
            self.check_name(name)

    def check_name(self, name: str) -> None:
        of_problem = self.problem if _OF_PROBLEM.fullmatch(name) else 0
        of_kernel = 0 if name in _APART_FROM_KERNEL else self.kernel
        if line := self.names.get(name) or of_problem or of_kernel:
            raise InputError(f"it needs {name}, from line {line}, which could not be read")


def defined_in(text: str) -> set[str]:
    """The names that a `let` may have been meant to define."""
    heads = set(_DEFINED.findall(" ".join(text.split())))
    return {name for head in heads for name in _as_name(head)} or named_in(text)


def named_in(text: str) -> set[str]:
    return {name for piece in set(re.findall(_NAME, plain_letters(text))) for name in _as_name(piece)}


def _as_name(text: str) -> list[str]:
    """The names that a piece of a line may hold. Its letters may be one name or several."""
    text = text.strip("{}") if text.count("{") != text.count("}") else text
    names = [GREEK.get(x, x) for x in re.findall(r"[^\W\d]\w*", text)][-1:]
    with suppress(InputError):
        names = [name for name, _ in free_names(parse(text))]
    if "\\" not in text and len(text) <= 3:
        names += [GREEK.get(letter, letter) for letter in text if letter.isalpha()]
    return names
