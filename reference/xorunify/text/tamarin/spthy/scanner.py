"""The tokens of a model, and the pieces that are passed as a whole: brackets, quotes, comments."""

import re

from xorunify.text.sections import end_of_block
from xorunify.text.source import Source, printable
from xorunify_normalize.errors import InputError
from xorunify_normalize.limits import Tick

_LAYOUT = re.compile(r"(?:[\s\u200b\ufeff]|//.*)*+")
_WORD = re.compile(r"\w++(?:-\w+)*+(?:\.\d+)?+")
_TOKEN = re.compile(
    rf"""[^\W\d_]++\{{\* | {_WORD.pattern} | \#(?:ifdef|else|endif|define|include)\b
    | --> | -- | -> | <=> | ==> | << | \(<\) | \+\+ | %\+ | \|\| | . | \Z""",
    re.VERBOSE,
)
# Tamarin skips a comment even after an opening quote, so a name cannot start like one.
_QUOTED = re.compile(r"'(?![^\S\n]*/[/*])[^'\n]*'")
_COPIED = re.compile(rf"{_QUOTED.pattern}|\w+|.")
_MARK = re.compile(r"""/[/*]|['"()\[\]{}<>]""")
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">", '"': '"'}


class Scanner:
    """`token` is the next token, or "" at the end of the text. It stands at the offset `start`.

    `passed` is the offset at which the previous token ended.
    """

    def __init__(self, source: Source, tick: Tick) -> None:
        self.source, self.tick = source, tick
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        self.tick()
        self.passed, self.start = offset, self._past_layout(offset)
        found = _TOKEN.match(self.source.text, self.start)
        self.token = found[0] if found else ""

    def advance(self) -> str:
        token = self.token
        self.move_to(self.start + len(token))
        return token

    def takes(self, *tokens: str) -> bool:
        if found := self.token in tokens:
            self.advance()
        return found

    def require(self, *tokens: str) -> None:
        if not self.takes(*tokens):
            raise self.unexpected(" or ".join(f"`{token}`" for token in tokens))

    def at_word(self) -> bool:
        return _WORD.fullmatch(self.token) is not None

    def word(self, what: str = "a name") -> str:
        if not self.at_word():
            raise self.unexpected(what)
        return self.advance()

    def verbatim(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        """Passes text in which brackets, quotes and comments have no meaning, such as a path."""
        if not (found := pattern.match(self.source.text, self.start)):
            raise self.unexpected(what)
        self.move_to(found.end())
        return found

    def quoted_name(self) -> None:
        self.move_to(self._past_quoted(self.start))

    def group(self, opening: str) -> None:
        """Passes this bracket, or the quote of a formula, and all up to the one that closes it."""
        if not self.token.startswith(opening):
            raise self.unexpected(f"`{opening}`")
        text, opened, at = self.source.text, [self.start], self.start + 1
        while opened:
            self.tick()
            innermost, found = text[opened[-1]], _MARK.search(text, at)
            if found is None:
                raise self.source.error(opened[-1], f"this `{innermost}` is not closed")
            mark, at = found[0], found.end()
            if mark in ("//", "/*"):
                at = self._past_layout(found.start())
            elif mark == "'":
                at = self._past_quoted(found.start())
            elif mark in "<>" and innermost != "<":
                continue  # Outside of a tuple, it may be part of a comparison or of an arrow.
            elif mark == _CLOSING[innermost]:
                opened.pop()
            elif mark in "([{<":
                opened.append(found.start())
            else:
                hint = f"it reaches to the `{mark}` at {self.source.place(found.start())}"
                raise self.source.error(opened[-1], f"this `{innermost}` is not closed", hint)
        self.move_to(at)

    def line_since(self, start: int) -> str:
        """What has been passed since the offset, with blanks for its comments and line ends."""
        pieces: list[str] = []
        while start < self.passed:
            self.tick()
            end = self._past_layout(start)
            found = _COPIED.match(self.source.text, start) if end == start else None
            pieces.append(found[0] if found else " " * (end - start))
            start += len(pieces[-1])
        return "".join(pieces)

    def unexpected(self, expected: str) -> InputError:
        if not self.token:
            return self.source.error(self.passed, f"the text ends where {expected} is due")
        token = printable(self.token[:50])
        return self.source.error(self.start, f"unexpected `{token}`: {expected} is due here")

    def _past_layout(self, at: int) -> int:
        while True:
            blanks = _LAYOUT.match(self.source.text, at)
            at = blanks.end() if blanks else at
            if not self.source.text.startswith("/*", at):
                return at
            self.tick()
            at = end_of_block(self.source, at)

    def _past_quoted(self, at: int) -> int:
        if not (found := _QUOTED.match(self.source.text, at)):
            cause = "this quoted name is not closed on its line, or it starts like a comment"
            raise self.source.error(at, cause)
        return found.end()
