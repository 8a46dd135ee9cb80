"""Macros. Each use reads the body again, so that its names mean what they do in that place."""

from itertools import islice

from xorunify.text.native.term_parser import Product, Value
from xorunify.text.native.tokens import Tokens, unescaped
from xorunify.text.sections import whole
from xorunify.text.source import Source
from xorunify.text.tamarin import gaps
from xorunify.text.tamarin.operators import OperatorReader
from xorunify.text.tamarin.signature import Macro
from xorunify.text.tamarin.words import is_natural, word_of
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NODES
from xorunify_normalize.terms.term import App, Term, Var

_DEEPEST = 50  # Macros within macros. Their expansion recurses.
_UNEXPANDED = "is a macro, which only a term in Tamarin's notation can use"
_TOO_LARGE = f"macros expand past the limit of {_DEEPEST} levels or {MAX_NODES:,} tokens"


class MacroReader(OperatorReader):
    """A macro is declared as a symbol, and is a gap wherever it is left unexpanded."""

    _depth = 0
    _expanded = 0  # Tokens, in all expansions together.

    def _macro(self) -> None:
        at, outer = self._name(), self._names()
        self.scope = own = outer.for_equation()
        own.expect(self._items[self._at : self._next_definition()])
        parameters = self._parameters()
        self._require("=")
        start = self._at
        symbols = [t for t in gaps.own_symbols([self._term()]) if t.sort is None]
        self.scope = outer
        body = ["XOR" if t == "+" else t for t in self._items[start : self._at] if t != "\n"]
        word = unescaped(self._items[at])
        try:
            outer.adopt(symbols, own)  # So no macro can use itself, or a later one.
            name = outer.declare_macro(word, Macro(tuple(parameters), tuple(body)))
        except InputError as error:
            raise self._misnamed(at, error) from None
        self._lacks(((name,), f"{word} {_UNEXPANDED}"))

    def _retire_macros(self, constant: str) -> None:
        """A body is read anew at each use, and would take its variable for this later constant."""
        for name in self._names().macros_with_variable(constant):
            del self._names().macros[name]
            self._gaps.pop(((name,), f"{name} {_UNEXPANDED}"), None)
            cause = f"{constant} is a variable in the macro {name}, and a constant below it"
            self._lacks(((name,), cause))

    def _next_definition(self) -> int:
        """A bound on this one: the second `=` from here."""
        places = (at for at in range(self._at, len(self._items)) if self._items[at] == "=")
        return next(islice(places, 1, None), len(self._items))

    def _parameters(self) -> list[str]:
        self._require("(")
        found: dict[Term | str, str] = {}
        while self._skip_lines() != ")":
            token = self._items[at := self._name()]
            if (variable := token if is_natural(token) else self._bound(at)) in found:
                raise self._tokens.error(at, f"the parameter {token} stands twice")
            found[variable] = token
            if self._skip_lines() != ")":
                self._require(",")
        self._at += 1
        return list(found.values())

    def _skip_lines(self) -> str:
        while self._takes("\n"):
            pass
        return self._items[self._at]

    def _leaf(self, at: int) -> Term:
        term = super()._leaf(at)
        if not self._is_macro(term):
            return term
        del self.scope.leaves[self._items[at]]
        return self._expansion(term)

    def _constant(self, at: int) -> Term:
        return self._leaf(at) if self._is_macro(super()._leaf(at)) else super()._constant(at)

    def _application(self, at: int, args: list[Term], last: Value) -> Value:
        value = super()._application(at, args, last)
        if isinstance(value, Product) or not self._is_macro(value):
            return value
        return self._expansion(value)

    def _is_macro(self, term: Term) -> bool:
        return not isinstance(term, Var) and term.symbol in self._names().macros

    def _expansion(self, use: Term) -> Term:
        assert isinstance(use, App)
        scope = self._names()
        macro = scope.macros[use.symbol]
        self._expanded += len(macro.body)
        if self._depth == _DEEPEST or self._expanded > MAX_NODES:
            raise LimitError(f"the macro {use.symbol}: {_TOO_LARGE}")
        saved = self._tokens, self._items, self._at, self._frames, scope.leaves
        body = Source(" ".join(macro.body), f"<the macro {use.symbol}>")
        self._tokens = Tokens(whole(body), self.lexicon)
        self._items, self._at, scope.leaves = self._tokens.items, 0, {}
        self._depth += 1
        try:
            self._bind(macro, use)
            return self._term()
        finally:
            self._tokens, self._items, self._at, self._frames, scope.leaves = saved
            self._depth -= 1

    def _bind(self, macro: Macro, use: Term) -> None:
        """Tamarin replaces the `let`s before it expands, so no other name in a body is one."""
        pairs = zip(macro.parameters, use.args, strict=True)
        values = {word_of(token): value for token, value in pairs if not is_natural(token)}
        for at, token in enumerate(self._items[:-1]):
            is_applied = self._items[at + 1] in self.applying
            if is_applied or is_natural(token) or not self.lexicon.is_name(token):
                continue
            if (word := word_of(token)) in values:
                self.scope.leaves[token] = values[word]
            elif self._names().let_for(word) is not None:
                cause = f"{token} is a variable of this macro, and the name of a `let`"
                raise self._tokens.error(at, cause, "rename the `let`")
