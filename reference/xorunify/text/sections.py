"""Cuts a file at its `problem NAME` lines, so that each limit applies to one problem."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from xorunify.model.problem import is_problem_name
from xorunify.text.limits import require_within_limits
from xorunify.text.source import Source
from xorunify_normalize.limits import MAX_NESTING, Tick, unlimited

_TITLE = r"^(?:[^\S\n]|[\u200b\ufeff])*+problem[^\S\n]+([^\s#;]+)"
_TITLES = re.compile(_TITLE, re.MULTILINE)
# In a title, a line comment or a quoted name, /* opens nothing.
_BLOCK_START = re.compile(rf"/\*|{_TITLE}|(?:#|//|%).*|(?<![\w'])'[^'\n]*'", re.MULTILINE)
_BLOCK_MARK = re.compile(r"/\*|\*/")


class Section(NamedTuple):
    """A span of `code`, which is the source's text with blanks for its /* */ comments."""

    source: Source
    code: str
    start: int
    body: int  # The offset just past the title, which is the `problem NAME` line.
    end: int
    name: str | None = None

    def require_within_limits(
        self, *, each_statement: bool = False, tick: Tick = unlimited
    ) -> None:
        if self.end - self.body > MAX_NESTING:
            text, place = self.code[self.body : self.end], self.source.place(self.start)
            require_within_limits(text, place, each_statement=each_statement, tick=tick)


def whole(source: Source) -> Section:
    return Section(source, _without_blocks(source), 0, 0, len(source.text))


def sections(source: Source) -> Iterator[Section]:
    """The text before the first title, even if it is empty, and then a section for each title."""
    code = _without_blocks(source)
    names: set[str] = set()
    start, body, name = 0, 0, None
    for title in _TITLES.finditer(code):
        yield Section(source, code, start, body, title.start(), name)
        (start, body), name = title.span(), title[1]
        if not is_problem_name(name):
            raise source.error(title.start(1), "this name holds an invisible character")
        if name in names:
            raise source.error(title.start(1), f"a second problem is named {name}")
        names.add(name)
    yield Section(source, code, start, body, len(code), name)


def _without_blocks(source: Source) -> str:
    """The text with blanks for its /* */ comments, which nest. No offset or line end moves."""
    text = source.text
    pieces: list[str] = []
    copied = at = 0
    last = text.rfind("/*")
    while at <= last and (found := _BLOCK_START.search(text, at)):
        at = found.end()
        if found[0] == "/*":
            at = end_of_block(source, found.start())
            blank = "\n".join(" " * len(line) for line in text[found.start() : at].split("\n"))
            pieces += [text[copied : found.start()], blank]
            copied = at
    return "".join([*pieces, text[copied:]]) if pieces else text


def end_of_block(source: Source, start: int) -> int:
    depth = 0
    for mark in _BLOCK_MARK.finditer(source.text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    raise source.error(start, "this `/*` is not closed")
