"""What the rules for calls and operators may ask of the parser, which in turn uses them."""

from abc import ABC, abstractmethod
from collections.abc import Collection

from kernelipm.formula.cursor import Cursor
from kernelipm.formula.tokens import Token
from kernelipm.formula.tree import Node
from kernelipm.formula.vocabulary import Open


class Grammar(Cursor, ABC):
    def __init__(
        self, text: str, names: Collection[str] | None, functions: Collection[str], limit: int
    ) -> None:
        self.names = Open() if names is None else names
        self.functions = set(functions)
        super().__init__(text, self.names, functions, limit)
        self.factors: Collection[int] = ()  # where a function's name is a number, as δ is in δ(1 + x)
        self.open_ended: set[int] = set()  # where a ∑ or lim stands, whose end no bracket shows

    @abstractmethod
    def at_operand(self) -> bool:
        """Whether one begins at the next token."""

    @abstractmethod
    def at_factor(self) -> bool:
        """Whether a product goes on, without a sign between its factors."""

    @abstractmethod
    def sum(self) -> Node:
        """term ± term …"""

    @abstractmethod
    def term(self) -> Node:
        """power · power / power …"""

    @abstractmethod
    def power(self) -> Node:
        """atom ^ exponent"""

    @abstractmethod
    def exponent(self, before: Collection[str] = ()) -> Node:
        """What follows a ^."""

    @abstractmethod
    def script(self) -> Node:
        """One token, or a group in braces."""

    @abstractmethod
    def atom(self) -> Node:
        """A number, a name, a call or a bracket."""

    @abstractmethod
    def listed(self, opening: Token) -> list[Node]:
        """The formulas in a bracket, with commas between them."""

    @abstractmethod
    def bracket(self, opening: Token) -> Node:
        """Up to the sign that closes it."""
