"""Maude's tokens: only white space, brackets and commas separate them."""

import re
import string
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xorunify.maude.language.refusals import Malformed, Unfinished
from xorunify_normalize.limits import Tick

OPENING, CLOSING = frozenset("([{"), frozenset(")]}")
SPECIAL = OPENING | CLOSING | {","}

_TOKEN = re.compile(
    r"""
      (?P<block> (?:\*\*\*|---) [ \t]* (?=\() )
    | (?P<line>  (?:\*\*\*|---) [^\n]* )
    | (?: [^\s()\[\]{},`"]+ | `[^\s`"] | "(?:[^"\\\n]|\\[\s\S])*+" )++
    | \S
    """,
    re.VERBOSE | re.ASCII,
)
_PARENTHESIS = re.compile(r"`?[()]")
_REST_OF_LINE = re.compile(r"[^\S\n]*(?:\n|\Z|\*\*\*|---)", re.ASCII)
_TICKED = 4096  # This many tokens are read between two ticks.
_SHOWN = 40  # A message shows this many characters of a name.


class Token(NamedTuple):
    text: str
    offset: int

    @property
    def end(self) -> int:
        return self.offset + len(self.text)


def tokens(text: str, start: int, end: int, tick: Tick) -> Iterator[Token]:
    """The tokens of `text[start:end]`, without comments."""
    while True:
        for count, found in enumerate(_TOKEN.finditer(text, start, end), start=1):
            if not count % _TICKED:
                tick()
            if found.lastgroup is None:
                if not (word := found[0]).isprintable() and '"' not in word:
                    require_visible(word, found.start())
                yield tuple.__new__(Token, (word, found.start()))  # `Token(...)` is slower.
            elif found.lastgroup == "block":
                tick()
                start = _end_of_comment(text, found, end, tick)
                break
        else:
            return


def require_visible(text: str, offset: int) -> None:
    """Refuses invisible characters, such as the no-break spaces of text from a web page.

    `offset` is where the text starts in its file.
    """
    for character in dict.fromkeys(text):
        if not character.isprintable() and character not in string.whitespace:
            name = unicodedata.name(character, "control character").lower()
            cause = f"U+{ord(character):04X} is invisible ({name}), and no space to Maude"
            raise Malformed(cause, offset + text.index(character))


def _end_of_comment(text: str, opening: re.Match[str], end: int, tick: Tick) -> int:
    depth = 0
    for count, found in enumerate(_PARENTHESIS.finditer(text, opening.end(), end), start=1):
        if not count % _TICKED:
            tick()
        depth += {"(": 1, ")": -1}.get(found[0], 0)
        if not depth:
            return found.end()
    raise Unfinished("this comment's parenthesis is never closed", opening.start())


def ends_line(text: str, token: Token) -> bool:
    return _REST_OF_LINE.match(text, token.end) is not None


def outside_parentheses(words: Sequence[Token], *texts: str) -> Iterator[int]:
    """The positions at which one of the texts stands outside all parentheses."""
    depth = 0
    for position, word in enumerate(words):
        depth += (word.text == "(") - (word.text == ")")
        if not depth and word.text in texts:
            yield position


def quoted(name: str) -> str:
    """A name for a message, with what cannot be seen spelled out."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name[:_SHOWN])
    return f"`{shown.replace('`', '')}{'...' * (len(name) > _SHOWN)}`"
