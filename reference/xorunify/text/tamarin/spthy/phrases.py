"""Where a term, a formula or a process of a model ends.

What stands in brackets needs no grammar, so these functions follow Tamarin's only outside of them.
There, operands and operators take turns. A name at the place of an operand is never a keyword.
"""

import re
from collections.abc import Container

from xorunify.text.tamarin.spthy.scanner import Scanner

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
    """Passes phrases at the scanner. The model's declarations so far decide what is an operator."""

    def __init__(self, scanner: Scanner, keywords: Container[str]) -> None:
        self.scanner = scanner
        self._keywords = keywords  # The words that start an item.
        self.ac_symbols: set[str] = set()
        self.has_multisets = False
        self.processes: set[str] = set()

    def attributes(self) -> list[str]:
        """Passes a list such as `[reuse, role="A"]`, if there is one, and returns its words."""
        scanner, words = self.scanner, []
        if scanner.takes("["):
            while not scanner.takes("]"):
                if scanner.at_word():
                    words.append(scanner.advance())
                elif not scanner.takes(",", "=", "#"):
                    scanner.verbatim(_DELIMITED, "an attribute or `]`")
        return words

    def term(self, *, typed: bool = False, unions: bool = True) -> None:
        """In a process, variables are `typed`: any name may follow the colon."""
        self._operand(typed)
        while self._takes_operator(unions):
            self._operand(typed)

    def _takes_operator(self, unions: bool) -> bool:
        token = self.scanner.token
        found = token in _OPERATORS or token in self.ac_symbols or (unions and token in _UNIONS)
        return found and self.scanner.takes(token)

    def _operand(self, typed: bool) -> None:
        scanner = self.scanner
        while True:
            if typed:
                scanner.takes("=")  # A pattern matches the value of this variable.
            if scanner.token.startswith(("(", "<")):
                return scanner.group(scanner.token[0])
            scanner.takes(*_SIGILS)
            if scanner.token == "'":
                return scanner.quoted_name()
            if scanner.token in _RESERVED:
                raise scanner.unexpected("a term")
            scanner.word("a term")
            if scanner.token == "(":
                return scanner.group("(")
            if scanner.token != "{":
                return self._sort(typed)
            scanner.group("{")  # The key of f{m}k follows.

    def _sort(self, typed: bool) -> None:
        if not self.scanner.takes(":"):
            return
        if typed:
            self.scanner.word("a type")
        else:
            self.scanner.require(*_SORTS)

    def definitions(self, *, typed: bool = False) -> None:
        """Passes what follows `let`, up to and with `in`."""
        while not self.scanner.takes("in"):
            self.term(typed=typed)
            self.scanner.require("=")
            self.term(typed=typed)
            self.scanner.takes(",")

    def transition(self) -> None:
        """Passes `[...] --[...]-> [...]`."""
        scanner = self.scanner
        scanner.group("[")
        if not scanner.takes("-->"):
            scanner.require("--", "-->")
            scanner.group("[")
            scanner.require("->")
        scanner.group("[")

    def formula(self, *, typed: bool = False) -> None:
        """Passes a formula that stands in no quotes."""
        scanner = self.scanner
        while True:
            while scanner.takes("not", "¬", "!", "#") or self._takes_quantifier(typed):
                pass
            if not scanner.takes("⊤", "⊥"):
                self.term(typed=typed)
                self._annotations()
            if not scanner.takes(*_CONNECTIVES, *_RELATIONS):
                return

    def _takes_quantifier(self, typed: bool) -> bool:
        scanner, start = self.scanner, self.scanner.passed
        if not scanner.takes(*_QUANTIFIERS):
            return False
        if scanner.token == "(":  # It is a fact of that name.
            scanner.move_to(start)
            return False
        while not scanner.takes("."):
            scanner.takes("#", *_SIGILS)
            scanner.word("a variable or `.`")
            self._sort(typed)
        return True

    def _annotations(self) -> None:
        if self.scanner.token == "[":
            self.scanner.group("[")

    def process(self) -> None:
        while True:
            while self._takes_process_prefix():
                pass
            self._action()
            if not self.scanner.takes(";", "|", "||", "+", "else"):
                return

    def _takes_process_prefix(self) -> bool:
        """Passes a replication, a test or a binding, each of which a process must follow."""
        scanner = self.scanner
        if scanner.takes("if"):
            self.formula(typed=True)
            scanner.require("then")
        elif scanner.takes("let"):
            self.definitions(typed=True)
        elif scanner.takes("lookup"):
            self.term(typed=True)
            scanner.require("as")
            self._operand(typed=True)
            scanner.require("in")
        else:
            return scanner.takes("!")
        return True

    def _action(self) -> None:
        """`0`, `in(...)` and `out(...)` have the shape of a call."""
        scanner = self.scanner
        if scanner.token == "[":
            self.transition()
        elif scanner.token == "(":
            scanner.group("(")
            if scanner.takes("@"):
                self._last_term()
        elif scanner.takes("new"):
            self._operand(typed=True)
        elif scanner.takes("insert"):
            self.term(typed=True)
            scanner.require(",")
            self._last_term()
        elif scanner.takes("delete", "lock", "unlock"):
            self._last_term()
        elif scanner.takes("event"):
            scanner.takes("!")
            scanner.word("a fact")
            scanner.group("(")
            self._annotations()
        else:
            self._call()

    def _last_term(self) -> None:
        """Without multisets, a `+` after the last term of an action is a choice of processes."""
        self.term(typed=True, unions=self.has_multisets)

    def _call(self) -> None:
        scanner = self.scanner
        if scanner.token in self._keywords and scanner.token not in self.processes:
            raise scanner.unexpected("a process")
        scanner.word("a process")
        if scanner.token == "(":
            scanner.group("(")
