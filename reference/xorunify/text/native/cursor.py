"""A position in the tokens of one section, and the errors that point to it."""

from collections.abc import Iterator
from contextlib import contextmanager

from xorunify.text.native import diagnosis
from xorunify.text.native.scope import NamingError
from xorunify.text.native.tokens import OURS, STATEMENT_ENDS, Lexicon, Tokens, unescaped
from xorunify.text.sections import Section
from xorunify_normalize.errors import InputError


class Cursor:
    """`items[at]` is the next token. A method named `takes...` passes a token if it is there."""

    def __init__(self, section: Section, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.tokens = Tokens(section, lexicon)
        self.items = self.tokens.items
        self.at = 0
        self.statement = 0  # The token at which the current statement began.
        self.enclosing: list[int] = []  # The statement's own open brace, if it has one.
        self.reading: diagnosis.Reading = "term"

    @property
    def in_answer(self) -> bool:
        return self.reading in ("answer", "variants", "string")

    def skip_lines(self) -> str:
        """Passes line ends, and returns the next token."""
        while self.items[self.at] == "\n":
            self.at += 1
        return self.items[self.at]

    def skip_ends(self) -> str:
        """Passes line ends and semicolons, and returns the next token."""
        while (token := self.items[self.at]) == "\n" or token == ";":
            self.at += 1
        return token

    def require_end(self) -> None:
        if self.items[self.at] not in STATEMENT_ENDS:
            raise self.unexpected(self.at)

    def takes(self, token: str) -> bool:
        found = self.items[self.at] == token
        self.at += found
        return found

    def takes_across_lines(self, token: str) -> bool:
        start = self.at
        found = self.skip_lines() == token
        self.at = self.at + 1 if found else start
        return found

    def name(self) -> int:
        """Passes a name, and returns the number of its token."""
        if not self.lexicon.is_name(self.items[self.at]):
            raise self.unexpected(self.at)
        self.at += 1
        return self.at - 1

    def hyphenated_name(self) -> tuple[int, str]:
        at = self.name()
        while self.takes("-"):
            self.name()
        return at, "".join(self.items[at : self.at])

    def names_to_colon(self) -> list[int]:
        """Passes the names of a declaration. The last token may include a colon and a sort."""
        places = [self.name()]
        while ":" not in self.items[places[-1]] and (
            self.takes(",") or self.lexicon.is_name(self.items[self.at])
        ):
            places.append(self.name())
        return places

    def word(self, at: int) -> str:
        return unescaped(self.items[at])

    @contextmanager
    def naming(self, at: int) -> Iterator[None]:
        """Reports at this token any error of a scope, which knows no places."""
        try:
            yield
        except InputError as error:
            raise self.misnamed(at, error) from None

    def misnamed(self, at: int, error: InputError) -> InputError:
        hint = error.hint if isinstance(error, NamingError) else ""
        return self.tokens.error(at, str(error), hint)

    def unexpected(self, at: int) -> InputError:
        brackets, tamarin = self._open_brackets(), self.lexicon is not OURS
        stop = diagnosis.Stop(self.tokens, at, self.statement, brackets, self.reading, tamarin)
        return stop.error()

    def _open_brackets(self) -> list[int]:
        return self.enclosing
