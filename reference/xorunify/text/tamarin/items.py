"""Where each item of a model ends, by Tamarin's grammar. Text that fits no item is refused.

Most of Tamarin's keywords are not reserved: a variable may be named `end`. So a keyword counts
only where the item before it has ended, and every item has to be followed to its end.
"""

import re
from collections.abc import Callable
from functools import partial

from xorunify.text.tamarin.cursor import Cursor
from xorunify.text.tamarin.phrases import Phrases
from xorunify_normalize.errors import InputError

DECLARATIONS = frozenset({"builtins", "functions", "function", "equations", "macros", "macro"})
STRING = re.compile(r'"(?:[^"\\]|\\.)*+"', re.DOTALL)
_PLAIN_STRING = re.compile(r'"[^"]*"')
_FORMAL_COMMENT = re.compile(r"\w+\{\*(?:\\[\\*]|(?!\*\}).)*+\*\}", re.DOTALL)
_RANKINGS = re.compile(r'(?:(?:[^\W\d_]++|\{[^{}"\n]*\}|"[^"\n]*")[^\S\n]*)++')
_PROOF_STEPS = (
    "by", "case", "next", "qed", "sorry", "simplify", "solve", "contradiction", "induction",
    "SOLVED", "INVALIDATED", "UNFINISHABLE", "rule-equivalence", "backward-search", "step",
    "MIRRORED", "ATTACK", "UNFINISHABLEdiff",
)  # fmt: skip


class Items(Phrases):
    def __init__(self, cursor: Cursor) -> None:
        # What follows each keyword.
        self._grammar: dict[str, Callable[[], None]] = {
            "builtins": partial(self._list, self._builtin),
            "options": partial(self._list, self._builtin),
            **dict.fromkeys(("functions", "function"), partial(self._list, self._function)),
            "equations": self._equations,
            **dict.fromkeys(("macros", "macro"), partial(self._list, self._equation)),
            **dict.fromkeys(("predicates", "predicate"), partial(self._list, self._predicate)),
            "rule": self._rules,
            **dict.fromkeys(("restriction", "axiom", "test"), self._restriction),
            "lemma": self._lemma,
            "diffLemma": self._diff_lemma,
            "let": self._process_definition,
            **dict.fromkeys(("process", "diffEquivLemma"), partial(self._processes, 1)),
            "equivLemma": partial(self._processes, 2),
            "heuristic": self._heuristic,
            "tactic": self._tactic,
            "export": self._export,
        }
        super().__init__(cursor, {*self._grammar, "end"})

    def item(self) -> None:
        """Passes the item at the cursor, but not a comma that ends a list."""
        cursor = self.cursor
        if cursor.token.endswith("{*"):
            cursor.verbatim(_FORMAL_COMMENT, "a comment that `*}` closes")
        elif cursor.token in self._grammar:
            self._grammar[cursor.advance()]()
        else:
            raise cursor.unexpected("an item, such as `rule`, `functions:` or `end`,")

    def _list(self, element: Callable[[], None]) -> None:
        """After a comma, a keyword starts the next item unless an element starts with it."""
        cursor = self.cursor
        cursor.require(":")
        element()
        while cursor.token == ",":
            before_comma = cursor.passed
            cursor.advance()
            may_end = cursor.token in self._keywords or cursor.token.endswith("{*")
            may_end |= cursor.token[:1] in ("", "#")
            try:
                element()
            except InputError:
                if not may_end:
                    raise
                cursor.move_to(before_comma)
                return

    def _builtin(self) -> None:
        if self.cursor.token in self._keywords:
            raise self.cursor.unexpected("the name of a builtin or an option")
        self.has_multisets |= self.cursor.word() == "multiset"

    def _function(self) -> None:
        cursor = self.cursor
        name = cursor.word()
        if cursor.token == "(":
            cursor.group("(")
            cursor.require(":")
            cursor.word("a type")
        else:
            cursor.require("/", "(")
            cursor.word("the arity")
        if "AC" in self.attributes():
            self.ac_symbols.add(name)

    def _equations(self) -> None:
        self.attributes()
        self._list(self._equation)

    def _equation(self) -> None:
        self.term()
        self.cursor.require("=")
        self.term()

    def _predicate(self) -> None:
        self.cursor.takes("!")
        self.cursor.word("a predicate")
        self.cursor.group("(")
        self.cursor.require("<=>")
        self.formula()

    def _title(self) -> None:
        """Passes `(modulo E) Name [attributes]:`. An intruder's rule may have a number too."""
        cursor = self.cursor
        if cursor.token == "(":
            cursor.group("(")
        cursor.word()
        if cursor.token.isdigit():
            cursor.advance()
        self.attributes()
        cursor.require(":")

    def _rules(self) -> None:
        """A rule may be followed by its variants, or by its left and right halves."""
        cursor = self.cursor
        while True:
            self._title()
            if cursor.takes("let"):
                self.definitions()
            self.transition()
            if cursor.takes("variants", "left", "right"):
                cursor.require("rule")
            elif not (cursor.takes(",") and cursor.takes("rule")):
                return

    def _restriction(self) -> None:
        self._title()
        self.cursor.group('"')

    def _lemma(self) -> None:
        cursor = self.cursor
        self._title()
        if not cursor.takes("all-traces", "exists-trace") and cursor.token != '"':
            cursor.word("a formula in quotes")  # The lemma accounts for these tests.
            while cursor.takes(",") and cursor.token not in ("accounts", "account"):
                cursor.word()
            cursor.require("accounts", "account")
            cursor.require("for")
        cursor.group('"')
        self._proof()

    def _diff_lemma(self) -> None:
        self._title()
        self._proof()

    def _proof(self) -> None:
        """No item starts with a word of a proof, so the order of the steps does not matter."""
        cursor = self.cursor
        while cursor.token in _PROOF_STEPS:
            step = cursor.advance()
            if step == "case":
                cursor.word()
            elif step in ("solve", "step"):
                cursor.group("(")

    def _process_definition(self) -> None:
        name = self.cursor.word()
        if self.cursor.token == "(":
            self.cursor.group("(")
        self.cursor.require("=")
        self.process()
        self.processes.add(name)

    def _processes(self, count: int) -> None:
        self.cursor.require(":")
        for _ in range(count):
            self.process()

    def _heuristic(self) -> None:
        self.cursor.require(":")
        self.cursor.verbatim(_RANKINGS, "a ranking")

    def _tactic(self) -> None:
        cursor = self.cursor
        cursor.require(":")
        cursor.word()
        if cursor.takes("presort"):
            cursor.require(":")
            cursor.word("a ranking")
        while cursor.takes("prio", "deprio"):
            cursor.require(":")
            if cursor.token == "{":
                cursor.group("{")
            while self._takes_goal_test():
                cursor.takes("&", "∧", "|", "∨")

    def _takes_goal_test(self) -> bool:
        """Passes a test such as `not regex "..."`. No item has a string as its second token."""
        cursor, start = self.cursor, self.cursor.passed
        cursor.takes("not", "¬")
        if cursor.at_word() and cursor.token != "end":
            cursor.advance()
            if cursor.token == '"':
                while cursor.token == '"':
                    cursor.verbatim(_PLAIN_STRING, "a string that is closed")
                return True
        cursor.move_to(start)
        return False

    def _export(self) -> None:
        self.cursor.word()
        self.cursor.require(":")
        self.cursor.verbatim(STRING, "a string that is closed")
