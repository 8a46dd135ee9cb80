"""What Maude printed, cut into one block for each command that it echoed."""

import re
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeAlias

from xorunify.maude.language.commands import Command
from xorunify.maude.language.parser import MAX_TOKENS
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.tokens import Token, tokens
from xorunify.maude.transcripts.line_kinds import ANNOUNCEMENT, Kind, pieces
from xorunify.text.source import Source
from xorunify_normalize.limits import Tick

Span: TypeAlias = tuple[int, int]  # A start and an end.

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
# Maude may break a line after `[` or a comma, even in `X:[A,B]`, which is one word to a reader.
_SORT = r"(?:\n +)?[^\s()\[\]{},]++"
_KIND = re.compile(rf"(?<![^:\s])\[{_SORT}(?:,{_SORT})*+\](?::(?!\S))?")
_SPACE = r"[^\S\n]++"
_OPTIONS = rf"(?:\{{[a-z, ]{{1,40}}\}}{_SPACE})?"
_ECHO = (
    rf"{_OPTIONS}(?P<verb>(?:[a-z-]++{_SPACE}){{1,3}}?){_OPTIONS}"
    rf"(?:\[(?:(?P<bound>[0-9]{{1,18}})|[0-9, ]{{1,40}})\]{_SPACE})?"
    r"in\s++(?P<module>\S++)\s++:(?!\S)"
)
_FIRST_ECHO = re.compile(rf"^[^\S\n]*+{_ECHO}", re.M)
_LANDMARK = re.compile(rf"^[^\S\n]*+(?:{ANNOUNCEMENT}|{_ECHO})", re.M)
_PERIOD = re.compile(r"\s\.[^\S\n]*$", re.M)
_GRAPH = "Begin{Graph Representation}"


class Block(NamedTuple):
    """The output for one command. `head` is its echo up to the colon, and the text from there to
    the next echo lies between `start` and `end`.
    """

    head: Command
    start: int
    end: int
    indent: int


class Transcript:
    """A transcript is read only as far as a command needs, within that command's time limit."""

    def __init__(self, source: Source) -> None:
        self.source = Source(_COLOUR.sub("", source.text), source.name)
        self.text = _KIND.sub(_unwrapped, self.source.text)
        self._echo = _FIRST_ECHO.search(self.text)
        self._landmarks = _LANDMARK.finditer(self.text, self._echo.end() if self._echo else 0)
        self._is_announced = False
        self.is_empty = self._echo is None

    def next_block(self, tick: Tick) -> Block | None:
        """The next block, or None at the end. If the tick raises, the next call resumes the work.

        An echo starts a block only after a separator or a prompt, since otherwise it may have been
        pasted into the middle of a reply.
        """
        while (echo := self._echo) is not None:
            tick()
            found = next(self._landmarks, None)
            if found is None or (found["verb"] and self._is_announced):
                self._echo, self._is_announced = found, False
                return _block(echo, len(self.text) if found is None else found.start())
            self._is_announced = not found["verb"]
        return None

    def echo(self, block: Block, tick: Tick) -> Command:
        """The echoed command. Its `end` is the offset of its period, where the reply starts."""
        end = self._period(block, tick)
        return replace(block.head, body=self.words(block.start, end, tick), end=end)

    def _period(self, block: Block, tick: Tick) -> int:
        """Finds the echo's final period. One before a wrapped line belongs to an operator."""
        period = None
        for piece in pieces(self.text, block.start, block.end, tick):
            is_text = piece.kind in (Kind.OTHER, Kind.BINDING)
            if period is not None and not (is_text and piece.indent > block.indent):
                break
            if piece.kind in (Kind.HEADING, Kind.LAST, Kind.BREAK):
                break
            found = _PERIOD.search(self.text, piece.start - 1, piece.end)
            period = found.start() + 1 if found else period
        if period is None:
            raise Refusal("this echo lacks its final period", block.head.offset)
        return period

    def words(self, start: int, end: int, tick: Tick) -> list[Token]:
        """The tokens of a term or an echo. It stops when there are too many for the parser."""
        if (graph := self.text.find(_GRAPH, start, end)) >= 0:
            raise Refusal("terms in the form of `set print graph on` are not read", graph)
        return list(islice(tokens(self.text, start, end, tick), MAX_TOKENS + 1))


def _unwrapped(kind: re.Match[str]) -> str:
    """Puts a kind on one line, padded to its old length so that later offsets do not move."""
    return "".join(kind[0].split()).ljust(len(kind[0]))


def _block(echo: re.Match[str], end: int) -> Block:
    head = Command(
        " ".join(echo["verb"].split()),
        echo.start("verb"),
        echo.end(),
        bound=int(echo["bound"]) if echo["bound"] else None,
        module_name=Token(echo["module"], echo.start("module")),
    )
    return Block(head, echo.end(), end, echo.start("verb") - echo.start())
