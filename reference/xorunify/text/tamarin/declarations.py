"""The statements that hold a list: `builtins:`, `functions:`, `equations:` and the like."""

from collections.abc import Callable, Iterator
from itertools import islice

from xorunify.text.native.scope import NamingError
from xorunify.text.native.tokens import END, STATEMENT_ENDS, unescaped
from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.builtins import BUILTINS
from xorunify.text.tamarin.macros import MacroReader
from xorunify.text.tamarin.words import Word, word_of
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import XOR

# They say what the adversary or a process can do with a symbol, and not which terms are equal.
_HARMLESS = frozenset({"private", "constructor", "destructor", "NDC", "NDC-diff"})
_MOST_ACCESSORS = 100


class ListReader(MacroReader):
    def _begin(self) -> None:
        self._is_ac: dict[str, bool] = {}  # What `functions:` says of each word in this section.

    def _theory_statement(self) -> bool:
        keyword, following = self._items[self._at : self._at + 2]
        lists: dict[str, Callable[[], None]] = {
            "builtins": self._builtin,
            "equations": lambda: self._rule("=", self._names().for_equation()),
            "names": self._pin,
        }
        lists |= dict.fromkeys(("function", "functions"), self._function)
        lists |= dict.fromkeys(("macro", "macros"), self._macro)
        if keyword not in lists or following not in (":", "["):
            return super()._theory_statement()
        self._at += 1
        if keyword == "equations" and self._takes("["):
            self._require("convergent")
            self._require("]")
        self._require(":")
        while True:
            self._tick()
            self._skip_lines()
            lists[keyword]()
            if not self._takes_across_lines(",") or self._list_ends(keyword):
                return True

    def _list_ends(self, keyword: str) -> bool:
        """Whether the comma just read was a last one, which Tamarin allows."""
        at = self._at
        while self._items[at] == "\n":
            at += 1
        first, second = self._items[at : at + 2]
        if first in STATEMENT_ENDS or second == ":":
            return True
        if at == self._at or keyword == "equations":
            return False
        if second != "(":
            return keyword.startswith("macro") or second not in ("/", "-", ",", "\n", END)
        if keyword.startswith("macro"):
            return self._after_names(at + 2) != "=" or self._names().has_symbol(unescaped(first))
        return self._after_names(at + 2) != ":"

    def _after_names(self, at: int) -> str:
        """The token after `a, b)`, if that stands here."""
        while self._items[at] in (",", "\n") or self.lexicon.is_name(self._items[at]):
            at += 1
        return self._items[at + 1] if self._items[at] == ")" else END

    def _pin(self) -> None:
        """`names: k_fresh = ~k, f_fun = f()` is ours, and gives words their names in Python."""
        at = self._name()
        self._require("=")
        written = self._items[self._name()]
        is_symbol = self._takes("(") and self._require(")")
        try:
            word = Word(unescaped(written), False) if is_symbol else word_of(written)
            self._names().pin(word, unescaped(self._items[at]))
        except InputError as error:
            raise self._misnamed(at, error) from None

    def _builtin(self) -> None:
        at, name = self._hyphenated()
        if name not in BUILTINS:
            hint = f"there are {', '.join(BUILTINS)}"
            raise self._tokens.error(at, f"the builtin {name} is not supported", hint)
        builtin = BUILTINS[name]
        if builtin.use:
            self._use(builtin.use, at)
        self._lacks(*(((symbol,), gaps.CAUSES[symbol]) for symbol in builtin.lacking))
        try:
            if name == XOR:
                self._names().use_xor()
            for symbol in builtin.unary:
                self._unary(symbol, name)
            for rule in builtin.rules:
                self._add_rule(rule, at)
        except NamingError as error:
            raise self._misnamed(at, error) from None

    def _unary(self, symbol: str, builtin: str) -> None:
        """After `functions: h/2`, Tamarin lets `builtins: hashing` add a second symbol h."""
        scope = self._names()
        try:
            scope.declare_symbol(symbol, 1)
        except NamingError:
            if not scope.has_symbol(symbol):
                raise
            self._lacks(((symbol,), f"{symbol} is declared with another arity than {builtin} has"))

    def _function(self) -> None:
        at = self._name()
        arity = self._typed_arity() if self._takes("(") else self._arity()
        word, attributes = unescaped(self._items[at]), list(self._attributes())
        is_ac = "AC" in attributes
        if is_ac and arity != 2:
            raise self._tokens.error(at, "an AC symbol is binary", f"write {word}/2 [AC]")
        if self._is_ac.setdefault(word, is_ac) != is_ac:  # In Tamarin they would be two symbols.
            raise self._tokens.error(at, f"{word} is declared both with [AC] and without")
        if not arity:
            self._retire_macros(word)
        try:
            scope = self._names()
            name = scope.ac_name(word) if is_ac else scope.declare_symbol(word, arity)
        except InputError as error:
            raise self._misnamed(at, error) from None
        if is_ac:
            self._ac(name, at)
        for attribute in (a for a in attributes if a != "AC" and a not in _HARMLESS):
            # A data constructor brings a destructor for each argument.
            accessors = (f"{name}_{i + 1}" for i in range(arity if attribute == "data" else 0))
            cause = f"the attribute {attribute} of {word} is not supported"
            self._lacks(*(((s,), cause) for s in (name, *islice(accessors, _MOST_ACCESSORS))))

    def _arity(self) -> int:
        self._require("/")
        arity = self._items[self._at]
        if not (arity.isascii() and arity.isdigit() and len(arity) < 7):
            raise self._tokens.error(self._at, "the arity is missing", "write functions: f/2, c/0")
        self._at += 1
        return int(arity)

    def _typed_arity(self) -> int:
        """f(a, b):c. Types are for processes, and no rule or unifier has to respect them."""
        arity = 0
        while self._skip_lines() != ")":
            self._name()
            arity += 1
            if self._skip_lines() != ")":
                self._require(",")
        self._at += 1
        self._require(":")
        self._name()
        return arity

    def _attributes(self) -> Iterator[str]:
        if not self._takes_across_lines("["):
            return
        while self._skip_lines() != "]":
            yield self._hyphenated()[1]
            if self._skip_lines() != "]":
                self._require(",")
        self._at += 1
