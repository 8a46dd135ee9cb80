"""The statements that give names their meanings: `vars`, `consts` and `let`."""

from xorunify.text.native.term_parser import TermParser
from xorunify_normalize.terms.names import is_name
from xorunify_normalize.terms.signature import Meaning
from xorunify_normalize.terms.term import Term


class Declarations:
    """What they declare goes into the parser's scope."""

    def __init__(self, parser: TermParser) -> None:
        self._parser = parser

    def takes_statement(self) -> bool:
        parser = self._parser
        if (keyword := parser.items[parser.at]) not in ("vars", "consts", "let"):
            return False
        parser.at += 1
        if keyword == "let":
            self._let()
        else:
            self._declare_names(variable=keyword == "vars")
        return True

    def _declare_names(self, *, variable: bool) -> None:
        parser = self._parser
        names = {at: parser.word(at) for at in parser.names_to_colon()}
        last = parser.at - 1
        names[last], _, sort = names[last].partition(":")
        if not sort and parser.takes(":"):
            sort = parser.word(parser.name())
        if sort and not is_name(sort):
            raise parser.tokens.error(parser.at - 1, f"{sort} cannot be the name of a sort")
        meaning = Meaning(variable, 0 if variable or sort else None, sort or None)
        for at, name in names.items():
            with parser.naming(at):
                parser.scope.declare(name, meaning)

    def _let(self) -> None:
        self._define(*self._definition(), again=False)

    def _definition(self) -> tuple[int, Term]:
        at = self._parser.name()
        self._parser.require("=")
        return at, self._parser.term()

    def _define(self, at: int, term: Term, *, again: bool) -> None:
        parser = self._parser
        # Each string of a JSON unifier may have been printed alone, with a t1 of its own.
        with parser.naming(at):
            parser.scope.define(parser.word(at), term, again=again or parser.reading == "string")
