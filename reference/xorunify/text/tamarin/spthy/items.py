"""Where each item of a model ends, by Tamarin's grammar. Text that fits no item is refused.

Most of Tamarin's keywords are not reserved: a variable may be named `end`. So a keyword counts
only where the item before it has ended, and every item has to be followed to its end.
"""

import re
from collections.abc import Callable
from functools import partial

from xorunify.text.tamarin.spthy.phrases import Phrases
from xorunify.text.tamarin.spthy.scanner import Scanner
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
    def __init__(self, scanner: Scanner) -> None:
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
        super().__init__(scanner, {*self._grammar, "end"})

    def item(self) -> None:
        """Passes the item at the scanner, but not a comma that ends a list."""
        scanner = self.scanner
        if scanner.token.endswith("{*"):
            scanner.verbatim(_FORMAL_COMMENT, "a comment that `*}` closes")
        elif scanner.token in self._grammar:
            self._grammar[scanner.advance()]()
        else:
            raise scanner.unexpected("an item, such as `rule`, `functions:` or `end`,")

    def _list(self, element: Callable[[], None]) -> None:
        """After a comma, a keyword starts the next item unless an element starts with it."""
        scanner = self.scanner
        scanner.require(":")
        element()
        while scanner.token == ",":
            before_comma = scanner.passed
            scanner.advance()
            may_end = scanner.token in self._keywords or scanner.token.endswith("{*")
            may_end |= scanner.token[:1] in ("", "#")
            try:
                element()
            except InputError:
                if not may_end:
                    raise
                scanner.move_to(before_comma)
                return

    def _builtin(self) -> None:
        if self.scanner.token in self._keywords:
            raise self.scanner.unexpected("the name of a builtin or an option")
        self.has_multisets |= self.scanner.word() == "multiset"

    def _function(self) -> None:
        scanner = self.scanner
        name = scanner.word()
        if scanner.token == "(":
            scanner.group("(")
            scanner.require(":")
            scanner.word("a type")
        else:
            scanner.require("/", "(")
            scanner.word("the arity")
        if "AC" in self.attributes():
            self.ac_symbols.add(name)

    def _equations(self) -> None:
        self.attributes()
        self._list(self._equation)

    def _equation(self) -> None:
        self.term()
        self.scanner.require("=")
        self.term()

    def _predicate(self) -> None:
        self.scanner.takes("!")
        self.scanner.word("a predicate")
        self.scanner.group("(")
        self.scanner.require("<=>")
        self.formula()

    def _title(self) -> None:
        """Passes `(modulo E) Name [attributes]:`. An intruder's rule may have a number too."""
        scanner = self.scanner
        if scanner.token == "(":
            scanner.group("(")
        scanner.word()
        if scanner.token.isdigit():
            scanner.advance()
        self.attributes()
        scanner.require(":")

    def _rules(self) -> None:
        """A rule may be followed by its variants, or by its left and right halves."""
        scanner = self.scanner
        while True:
            self._title()
            if scanner.takes("let"):
                self.definitions()
            self.transition()
            if scanner.takes("variants", "left", "right"):
                scanner.require("rule")
            elif not (scanner.takes(",") and scanner.takes("rule")):
                return

    def _restriction(self) -> None:
        self._title()
        self.scanner.group('"')

    def _lemma(self) -> None:
        scanner = self.scanner
        self._title()
        if not scanner.takes("all-traces", "exists-trace") and scanner.token != '"':
            scanner.word("a formula in quotes")  # The lemma accounts for these tests.
            while scanner.takes(",") and scanner.token not in ("accounts", "account"):
                scanner.word()
            scanner.require("accounts", "account")
            scanner.require("for")
        scanner.group('"')
        self._proof()

    def _diff_lemma(self) -> None:
        self._title()
        self._proof()

    def _proof(self) -> None:
        """No item starts with a word of a proof, so the order of the steps does not matter."""
        scanner = self.scanner
        while scanner.token in _PROOF_STEPS:
            step = scanner.advance()
            if step == "case":
                scanner.word()
            elif step in ("solve", "step"):
                scanner.group("(")

    def _process_definition(self) -> None:
        name = self.scanner.word()
        if self.scanner.token == "(":
            self.scanner.group("(")
        self.scanner.require("=")
        self.process()
        self.processes.add(name)

    def _processes(self, count: int) -> None:
        self.scanner.require(":")
        for _ in range(count):
            self.process()

    def _heuristic(self) -> None:
        self.scanner.require(":")
        self.scanner.verbatim(_RANKINGS, "a ranking")

    def _tactic(self) -> None:
        scanner = self.scanner
        scanner.require(":")
        scanner.word()
        if scanner.takes("presort"):
            scanner.require(":")
            scanner.word("a ranking")
        while scanner.takes("prio", "deprio"):
            scanner.require(":")
            if scanner.token == "{":
                scanner.group("{")
            while self._takes_goal_test():
                scanner.takes("&", "∧", "|", "∨")

    def _takes_goal_test(self) -> bool:
        """Passes a test such as `not regex "..."`. No item has a string as its second token."""
        scanner, start = self.scanner, self.scanner.passed
        scanner.takes("not", "¬")
        if scanner.at_word() and scanner.token != "end":
            scanner.advance()
            if scanner.token == '"':
                while scanner.token == '"':
                    scanner.verbatim(_PLAIN_STRING, "a string that is closed")
                return True
        scanner.move_to(start)
        return False

    def _export(self) -> None:
        self.scanner.word()
        self.scanner.require(":")
        self.scanner.verbatim(STRING, "a string that is closed")
