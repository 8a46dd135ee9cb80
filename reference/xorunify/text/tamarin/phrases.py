"""Where a term, a formula or a process of a model ends.

What stands in brackets needs no grammar, so these functions follow Tamarin's only outside of them.
There, operands and operators take turns. A name at the place of an operand is never a keyword.
"""

import re
from collections.abc import Container

from xorunify.text.tamarin.cursor import Cursor

_OPERATORS = frozenset({"^", "*", "XOR", "⊕", "%+"})
_UNIONS = frozenset({"+", "++"})
_CONNECTIVES = frozenset({"&", "∧", "|", "∨", "==>", "⇒", "<=>", "⇔"})
_RELATIONS = frozenset({"=", "<", "<<", "⊏", "(<)", "@"})
_QUANTIFIERS = "All", "Ex", "∀", "∃"
_SIGILS = "~", "$", "%"
_SORTS = "msg", "fresh", "pub", "nat", "node"
_RESERVED = "in", "let", "rule"
_DELIMITED = re.compile(
    r""""[^"]*"|'[^']*'|\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}|<[^<>]*>|\|[^|]*\|"""
)


class Phrases:
    """Passes phrases at the cursor. The model's declarations so far decide what is an operator."""

    def __init__(self, cursor: Cursor, keywords: Container[str]) -> None:
        self.cursor = cursor
        self._keywords = keywords  # Those that start an item.
        self.ac_symbols: set[str] = set()
        self.has_multisets = False
        self.processes: set[str] = set()

    def attributes(self) -> list[str]:
        """Passes a list such as `[reuse, role="A"]`, if there is one, and returns its words."""
        cursor, words = self.cursor, []
        if cursor.takes("["):
            while not cursor.takes("]"):
                if cursor.at_word():
                    words.append(cursor.advance())
                elif not cursor.takes(",", "=", "#"):
                    cursor.verbatim(_DELIMITED, "an attribute or `]`")
        return words

    def term(self, *, typed: bool = False, unions: bool = True) -> None:
        """In a process, variables are `typed`: any name may follow the colon."""
        self._operand(typed)
        while self._takes_operator(unions):
            self._operand(typed)

    def _takes_operator(self, unions: bool) -> bool:
        token = self.cursor.token
        found = token in _OPERATORS or token in self.ac_symbols or (unions and token in _UNIONS)
        return found and self.cursor.takes(token)

    def _operand(self, typed: bool) -> None:
        cursor = self.cursor
        while True:
            if typed:
                cursor.takes("=")  # A pattern matches the value of this variable.
            if cursor.token.startswith(("(", "<")):
                return cursor.group(cursor.token[0])
            cursor.takes(*_SIGILS)
            if cursor.token == "'":
                return cursor.quoted_name()
            if cursor.token in _RESERVED:
                raise cursor.unexpected("a term")
            cursor.word("a term")
            if cursor.token == "(":
                return cursor.group("(")
            if cursor.token != "{":
                return self._sort(typed)
            cursor.group("{")  # The key of f{m}k follows.

    def _sort(self, typed: bool) -> None:
        if not self.cursor.takes(":"):
            return
        if typed:
            self.cursor.word("a type")
        else:
            self.cursor.require(*_SORTS)

    def definitions(self, *, typed: bool = False) -> None:
        """Passes what follows `let`, up to and with `in`."""
        while not self.cursor.takes("in"):
            self.term(typed=typed)
            self.cursor.require("=")
            self.term(typed=typed)
            self.cursor.takes(",")

    def transition(self) -> None:
        """Passes `[...] --[...]-> [...]`."""
        cursor = self.cursor
        cursor.group("[")
        if not cursor.takes("-->"):
            cursor.require("--", "-->")
            cursor.group("[")
            cursor.require("->")
        cursor.group("[")

    def formula(self, *, typed: bool = False) -> None:
        """Passes a formula that stands in no quotes."""
        cursor = self.cursor
        while True:
            while cursor.takes("not", "¬", "!", "#") or self._takes_quantifier(typed):
                pass
            if not cursor.takes("⊤", "⊥"):
                self.term(typed=typed)
                self._annotations()
            if not cursor.takes(*_CONNECTIVES, *_RELATIONS):
                return

    def _takes_quantifier(self, typed: bool) -> bool:
        cursor, start = self.cursor, self.cursor.passed
        if not cursor.takes(*_QUANTIFIERS):
            return False
        if cursor.token == "(":  # It is a fact of that name.
            cursor.move_to(start)
            return False
        while not cursor.takes("."):
            cursor.takes("#", *_SIGILS)
            cursor.word("a variable or `.`")
            self._sort(typed)
        return True

    def _annotations(self) -> None:
        if self.cursor.token == "[":
            self.cursor.group("[")

    def process(self) -> None:
        while True:
            while self._takes_process_prefix():
                pass
            self._action()
            if not self.cursor.takes(";", "|", "||", "+", "else"):
                return

    def _takes_process_prefix(self) -> bool:
        """Passes a replication, a test or a binding, each of which a process must follow."""
        cursor = self.cursor
        if cursor.takes("if"):
            self.formula(typed=True)
            cursor.require("then")
        elif cursor.takes("let"):
            self.definitions(typed=True)
        elif cursor.takes("lookup"):
            self.term(typed=True)
            cursor.require("as")
            self._operand(typed=True)
            cursor.require("in")
        else:
            return cursor.takes("!")
        return True

    def _action(self) -> None:
        """`0`, `in(...)` and `out(...)` have the shape of a call."""
        cursor = self.cursor
        if cursor.token == "[":
            self.transition()
        elif cursor.token == "(":
            cursor.group("(")
            if cursor.takes("@"):
                self._last_term()
        elif cursor.takes("new"):
            self._operand(typed=True)
        elif cursor.takes("insert"):
            self.term(typed=True)
            cursor.require(",")
            self._last_term()
        elif cursor.takes("delete", "lock", "unlock"):
            self._last_term()
        elif cursor.takes("event"):
            cursor.takes("!")
            cursor.word("a fact")
            cursor.group("(")
            self._annotations()
        else:
            self._call()

    def _last_term(self) -> None:
        """Without multisets, a `+` after the last term of an action is a choice of processes."""
        self.term(typed=True, unions=self.has_multisets)

    def _call(self) -> None:
        cursor = self.cursor
        if cursor.token in self._keywords and cursor.token not in self.processes:
            raise cursor.unexpected("a process")
        cursor.word("a process")
        if cursor.token == "(":
            cursor.group("(")
