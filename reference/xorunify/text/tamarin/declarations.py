"""`vars`, `consts` and `let` in Tamarin's notation."""

from xorunify.text.native.declarations import Declarations
from xorunify.text.native.tokens import END
from xorunify.text.tamarin.term_parser import TamarinParser
from xorunify_normalize.terms.names import FRESH, PUBLIC


class TamarinDeclarations(Declarations):
    _parser: TamarinParser

    def takes_statement(self) -> bool:
        """`vars` and `consts` may also be variables, so each is a keyword only before a name."""
        keyword, following = self._parser.items[self._parser.at : self._parser.at + 2]
        is_keyword = keyword == "let" or self._parser.lexicon.is_name(following) is not None
        return is_keyword and super().takes_statement()

    def _declare_names(self, *, variable: bool) -> None:
        """`vars` without a sort only lists names, since each word shows what it is."""
        parser, start = self._parser, self._parser.at
        places = parser.names_to_colon()
        while parser.lexicon.is_name(parser.items[parser.at]):  # The colon was that of `one:msg`.
            places += parser.names_to_colon()
        has_sort = parser.items[parser.at] == ":"
        if has_sort and parser.items[parser.at + 1] in (FRESH, PUBLIC):
            hint = "write ~x and $x for variables, and ~'x' and 'x' for constants"
            raise parser.tokens.error(parser.at, "here a name shows its sort", hint)
        if has_sort or not variable:
            parser.at = start
            super()._declare_names(variable=variable)
            return
        for at in places:
            parser.variable(at)

    def _let(self) -> None:
        """Reads one definition, or a block up to `in`. A gap in it counts only where it is used."""
        parser = self._parser
        end, asked = parser.at, len(parser.asked)
        while parser.items[end] not in ("in", "let", ";", END):
            end += 1
        if parser.items[end] != "in":
            super()._let()
        else:
            self._let_block()
            parser.items[parser.at] = ";"  # A term may follow on the same line.
        if not parser.in_answer:
            del parser.asked[asked:]

    def _let_block(self) -> None:
        """A definition may hide an earlier one of its block, or a variable that only those hold."""
        parser = self._parser
        before, defined = set(parser.scope.entries), set[str]()
        while (word := parser.skip_ends()) != "in":
            at, term = self._definition()
            if parser.in_answer or not parser.scope.shadow(word, term, before):
                self._define(at, term, again=word in defined)
            defined.add(word)
