"""Classifies the lines of Maude's output by their look alone.

A *piece* is one line, or several if Maude wrapped a message of its own.
"""

import re
from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from xorunify_normalize.limits import Tick

SEPARATOR = "=" * 42


def _wrapped(pattern: str) -> str:
    """Maude may break a line at any space, and after any opening parenthesis."""
    return pattern.replace(" ", r"\s+").replace(r"\(", r"\(\s*")


_END = r"(?=[^\S\n]*$)"
_PROMPT = r"Maude>(?:[^\S\n]?>)*+"
_SEPARATOR = rf"={{20,}}+{_END}"
ANNOUNCEMENT = f"{_PROMPT}|{_SEPARATOR}"  # One of these stands before each echo.
_TIME = r"\d+ms cpu(?: \(\d+ms real\))?"
_COUNTS = (
    rf"rewrites: \d+(?: in {_TIME}(?: \((?:\d+|~) rewrites/second\))?)?",
    r"mb applications: \d+ equational rewrites: \d+ rule rewrites: \d+"
    r"(?: variant narrowing steps: \d+ narrowing steps: \d+)?",
    f"Decision time: {_TIME}",
)
# A warning takes in further lines only if they end it as Maude would, and none starts a piece.
_MORE_OF_WARNING = (
    r"(?:\n(?![^\S\n]*+(?:Unifier|Matcher|Variant|Solution|No\s|result\s|rewrites:|Warning:"
    r"|Advisory:|Bye\.|Maude>|={20}|\S++\s+-->\s)).*+){0,200}?"
)
_WARNING = (
    rf"(?:Warning|Advisory):.*+(?:(?<=statement){_MORE_OF_WARNING}(?<=\.)"
    rf"|{_MORE_OF_WARNING}(?:(?<=\S\.)|(?<=\*HERE\*)))?"
)


class Kind(Enum):
    """The value of a kind is the pattern for its look. The first kind that matches counts."""

    HEADING = rf"(?:Unifier|Matcher|Variant|Solution)[^\S\n]+#?\d{{1,18}}{_END}"
    LAST = _wrapped(r"No (?:more )?(?:unifiers?|matchers|variants|match)\.") + _END
    EMPTY = f"empty substitution{_END}"
    RESULT = r"result\s+\S+?:(?!\S)"
    COUNTS = f"(?:{_wrapped('|'.join(_COUNTS))}){_END}"
    STEP = r"\*{11}\s[a-z].*"  # The first line of a step of `set trace on`.
    CONTINUE = rf"{_PROMPT}[^\S\n]*cont(?:inue)?(?:[^\S\n]+\d+)?[^\S\n]*\.{_END}"
    # A prompt without what is typed at it, a separator, or the session's end.
    BREAK = rf"{_PROMPT}(?:[^\S\n]*q(?:uit)?{_END})?|{_SEPARATOR}|(?:Bye\.|```\w*){_END}"
    GIVEN_UP = r"\*\*\* undecided[:,].*"  # The comment with which `solve` ends an undecided reply.
    ASIDE = rf"{_WARNING}|(?:\*\*\*|---(?!>)).*"  # A warning or a comment.
    BINDING = r"\S++\s++-->(?!\S)"
    OTHER = r".+"  # More of a term, another command's output, or damage.


class Piece(NamedTuple):
    """In a result or a binding, `value` is where the term starts."""

    kind: Kind
    start: int
    end: int
    value: int
    indent: int


# The stand-in imports this module and reads no transcript, so compiling waits for the first use.
_PIECE = "(?m)" + "|".join(f"(?P<{kind.name}>{kind.value})" for kind in Kind)
_VISIBLE = re.compile(r"\S")


def pieces(text: str, start: int, end: int, tick: Tick) -> Iterator[Piece]:
    """Cuts `text[start:end]` into pieces, which cover all of it except white space."""
    pattern = re.compile(_PIECE)
    while visible := _VISIBLE.search(text, start, end):
        tick()
        found = pattern.match(text, visible.start(), end)
        assert found is not None  # OTHER matches anything.
        indent = found.start() - max(start, text.rfind("\n", start, found.start()) + 1)
        kind, start = Kind[str(found.lastgroup)], found.end()
        if kind in (Kind.RESULT, Kind.BINDING):
            start = end if (newline := text.find("\n", start, end)) < 0 else newline
        yield Piece(kind, found.start(), start, found.end(), indent)
