"""A source that is put together from parts of others, such as the declarations of a model."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from xorunify.text.source import Source
from xorunify_normalize.errors import InputError


class Excerpt(NamedTuple):
    """Text that stands for the part of a source from `start` on, character by character."""

    source: Source
    start: int
    text: str


class Excerpts(Source):
    """Several excerpts as one text. An error in it names the place where the excerpt stood."""

    def __init__(self, main: Source, excerpts: Sequence[Excerpt]) -> None:
        self.name, self.path = main.name, None
        self.text = "".join(excerpt.text for excerpt in excerpts)
        self._excerpts = [Excerpt(main, 0, ""), *excerpts]
        self._starts = [0, *accumulate(len(excerpt.text) for excerpt in self._excerpts[:-1])]

    def place(self, offset: int) -> str:
        source, at = self._origin(offset)
        return source.place(at)

    def error(self, offset: int, cause: str, hint: str = "") -> InputError:
        source, at = self._origin(offset)
        return source.error(at, cause, hint)

    def _origin(self, offset: int) -> tuple[Source, int]:
        index = bisect_right(self._starts, offset) - 1
        source, start, _ = self._excerpts[index]
        return source, min(start + offset - self._starts[index], len(source.text))
