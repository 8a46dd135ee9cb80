"""The statements that hold a list: `builtins:`, `functions:`, `equations:`, `macros:`, `names:`."""

from collections.abc import Callable
from functools import partial
from itertools import islice

from xorunify.text.native.scope import NamingError
from xorunify.text.native.theory_statements import TheoryStatements
from xorunify.text.native.tokens import END, STATEMENT_ENDS, unescaped
from xorunify.text.tamarin.builtins import BUILTINS
from xorunify.text.tamarin.macros import read_macro, retire_macros
from xorunify.text.tamarin.term_parser import TamarinParser
from xorunify.text.tamarin.words import Word, word_of
from xorunify_normalize.terms.names import XOR

# These say what the adversary or a process can do with a symbol, and not which terms are equal.
_HARMLESS = frozenset({"private", "constructor", "destructor", "NDC", "NDC-diff"})
_MOST_ACCESSORS = 100


class Lists:
    """Each member of a list is handed to `laws` or to the parser's scope."""

    def __init__(self, parser: TamarinParser, laws: TheoryStatements) -> None:
        self._parser, self._laws = parser, laws
        self._is_ac: dict[str, bool] = {}  # What `functions:` says of each word in this section.

    def takes_statement(self) -> bool:
        parser = self._parser
        keyword, following = parser.items[parser.at : parser.at + 2]
        members: dict[str, Callable[[], None]] = {
            "builtins": self._builtin,
            "equations": lambda: self._laws.read_rule("=", parser.scope.for_equation()),
            "names": self._pin,
            **dict.fromkeys(("function", "functions"), self._function),
            **dict.fromkeys(("macro", "macros"), partial(read_macro, parser)),
        }
        if keyword not in members or following not in (":", "["):
            return False
        parser.at += 1
        if keyword == "equations" and parser.takes("["):
            parser.require("convergent")
            parser.require("]")
        parser.require(":")
        while True:
            parser.tick()
            parser.skip_lines()
            members[keyword]()
            if not parser.takes_across_lines(",") or self._list_ends(keyword):
                return True

    def _list_ends(self, keyword: str) -> bool:
        """Whether the comma just read was a trailing one, which Tamarin allows."""
        parser, at = self._parser, self._parser.at
        while parser.items[at] == "\n":
            at += 1
        first, second = parser.items[at : at + 2]
        if first in STATEMENT_ENDS or second == ":":
            return True
        if at == parser.at or keyword == "equations":
            return False
        if second != "(":
            return keyword.startswith("macro") or second not in ("/", "-", ",", "\n", END)
        if keyword.startswith("macro"):
            return self._after_names(at + 2) != "=" or parser.scope.has_symbol(unescaped(first))
        return self._after_names(at + 2) != ":"

    def _after_names(self, at: int) -> str:
        """The token after `a, b)`, if such names and a bracket stand here."""
        items = self._parser.items
        while items[at] in (",", "\n") or self._parser.lexicon.is_name(items[at]):
            at += 1
        return items[at + 1] if items[at] == ")" else END

    def _pin(self) -> None:
        """`names: k_fresh = ~k, f_fun = f()` is our addition. It gives words their Python names."""
        parser = self._parser
        at = parser.name()
        parser.require("=")
        written = parser.items[parser.name()]
        is_symbol = parser.takes("(") and parser.require(")")
        with parser.naming(at):
            word = Word(unescaped(written), False) if is_symbol else word_of(written)
            parser.scope.pin(word, parser.word(at))

    def _builtin(self) -> None:
        parser = self._parser
        at, name = parser.hyphenated_name()
        if name not in BUILTINS:
            hint = f"there are {', '.join(BUILTINS)}"
            raise parser.tokens.error(at, f"the builtin {name} is not supported", hint)
        builtin = BUILTINS[name]
        if builtin.use:
            self._laws.use(builtin.use, at)
        with parser.naming(at):
            if name == XOR:
                parser.scope.use_xor()
            for symbol in builtin.unary:
                self._unary(symbol, name)
            for rule in builtin.rules:
                self._laws.add_rule(rule, at)

    def _unary(self, symbol: str, builtin: str) -> None:
        """After `functions: h/2`, Tamarin lets `builtins: hashing` add a second symbol h."""
        try:
            self._parser.scope.declare_symbol(symbol, 1)
        except NamingError:
            if not self._parser.scope.has_symbol(symbol):
                raise
            cause = f"{symbol} is declared with another arity than {builtin} has"
            self._parser.lacks(((symbol,), cause))

    def _function(self) -> None:
        parser = self._parser
        word = parser.word(at := parser.name())
        arity = self._typed_arity() if parser.takes("(") else self._arity()
        attributes = self._attributes()
        is_ac = "AC" in attributes
        if is_ac and arity != 2:
            raise parser.tokens.error(at, "an AC symbol is binary", f"write {word}/2 [AC]")
        if self._is_ac.setdefault(word, is_ac) != is_ac:  # In Tamarin they would be two symbols.
            raise parser.tokens.error(at, f"{word} is declared both with [AC] and without")
        if not arity:
            retire_macros(parser, word)
        with parser.naming(at):
            name = parser.scope.ac_name(word) if is_ac else parser.scope.declare_symbol(word, arity)
        if is_ac:
            self._laws.add_ac(name, at)
        for attribute in (a for a in attributes if a != "AC" and a not in _HARMLESS):
            # A data constructor brings a destructor for each argument.
            accessors = (f"{name}_{i + 1}" for i in range(arity if attribute == "data" else 0))
            cause = f"the attribute {attribute} of {word} is not supported"
            parser.lacks(*(((s,), cause) for s in (name, *islice(accessors, _MOST_ACCESSORS))))

    def _arity(self) -> int:
        parser = self._parser
        parser.require("/")
        arity = parser.items[parser.at]
        if not (arity.isascii() and arity.isdigit() and len(arity) < 7):
            hint = "write functions: f/2, c/0"
            raise parser.tokens.error(parser.at, "the arity is missing", hint)
        parser.at += 1
        return int(arity)

    def _typed_arity(self) -> int:
        """Reads f(a, b):c. Types are for processes, and no rule or unifier has to respect them."""
        parser = self._parser
        types = [parser.name() for _ in parser.members(")")]
        parser.require(":")
        parser.name()
        return len(types)

    def _attributes(self) -> list[str]:
        parser = self._parser
        if not parser.takes_across_lines("["):
            return []
        return [parser.hyphenated_name()[1] for _ in parser.members("]")]
