"""Reads what a client says to Maude, as it arrives. An empty chunk means: nothing more just now."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from xorunify.maude.language.cache import CAPACITY, FEW, kept
from xorunify.maude.language.commands import Command
from xorunify.maude.language.modules import Module
from xorunify.maude.language.refusals import Refusal, Unfinished
from xorunify.maude.language.script import Script
from xorunify.maude.language.sentences import BLOCKS, ENDS, QUITTING, Sentence, sentences
from xorunify.maude.language.tokens import Token, ends_line
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE, unlimited

PROMPT, FAREWELL = "Maude> ", "Bye."
_IN_A_BLOCK = re.compile(rf"\s*(?:{'|'.join(BLOCKS)})\s")
# Cutting starts anew each time, so it waits for a line that could end the sentence.
_END_OF_BLOCK = re.compile(rf"\b(?:{'|'.join(sorted(ENDS))})\b")
_ANY_END = re.compile(rf"\.\s|\)\s*$|{_END_OF_BLOCK.pattern}")
_CACHED = 4096  # A longer text is not cached.


class Said(NamedTuple):
    """One sentence. Text that forms no sentence is a command without a verb.

    Maude prints a prompt after a sentence only if that `ends_line`.
    """

    text: str
    line: int
    command: Command | None
    ends_line: bool = True

    @property
    def key(self) -> tuple[str, str]:
        """The module and the command as text, which determine the right replies."""
        module = self.command and self.command.module
        return module.text if isinstance(module, Module) else str(module), self.text


def decoded(chunks: Iterable[bytes]) -> Iterator[str]:
    """A byte that is not UTF-8 becomes a character that the readers refuse."""
    decoder = codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
    yield from map(decoder.decode, chunks)
    if rest := decoder.decode(b"", final=True):
        yield rest


def listen(chunks: Iterable[str]) -> Iterator[Said | None]:
    """Yields each sentence up to `quit`, and None for each empty chunk."""
    # To check derivations, Tamarin declares a private function as public, but leaves its equations
    # as they are. It relies on Maude to drop those.
    script, current = Script(is_lenient=True), None
    recent: dict[str, Command | None] = {}  # Five of Tamarin's commands in six are repetitions.
    for line, sentence in _sentences(chunks):
        if sentence is None:
            yield None
        elif isinstance(sentence, Refusal):
            yield Said("", line, Command("", 0, 0, module=sentence))
        elif sentence.keyword in QUITTING:
            return
        else:
            command = recent.get(text := sentence.written) or _shared(script.read(sentence))
            name = command and command.module_name and command.module_name.text
            if name is None or name != current or len(recent) > CAPACITY or text[_CACHED:]:
                recent.clear()
            recent[text], current = command, name
            yield Said(text, line, command, ends_line(sentence.text, Token("", sentence.end)))


def _sentences(chunks: Iterable[str]) -> Iterator[tuple[int, Sentence | Refusal | None]]:
    """Yields each sentence with its first line, as soon as its last line is there."""
    pending, first = "", 1
    for number, line in _lines(chunks):
        if not line:
            yield number, None
            continue
        closer = _END_OF_BLOCK if pending and _IN_A_BLOCK.match(pending) else _ANY_END
        first, may_end = first if pending else number, not pending or closer.search(line)
        pending += line
        if may_end or len(pending) > MAX_BYTES:
            found, pending = (_cut if len(pending) > _CACHED else _cut_once)(pending)
            for sentence in found:
                yield first, sentence
                first = number


def _lines(chunks: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yields numbered lines. A line that is too long comes in pieces."""
    rest, number = "", 0
    for chunk in chunks:
        *lines, rest = (rest + chunk).split("\n")
        for line in lines:
            yield (number := number + 1), f"{line}\n"
        if len(rest) > MAX_BYTES or not chunk:
            yield number + 1, chunk and rest
            rest = "" if chunk else rest
    yield number + 1, f"{rest}\n"


def _cut(text: str) -> tuple[Sequence[Sentence | Refusal], str]:
    """Returns the whole sentences, and the start of a further one."""
    found: list[Sentence] = []
    if len(text) > MAX_BYTES:
        return [Refusal(f"a sentence is {TOO_LARGE}")], ""
    try:
        for sentence in sentences(text, unlimited):
            found.append(sentence)
    except Unfinished:
        return found, text[found[-1].end if found else 0 :]
    except Refusal as refusal:
        return [*found, refusal.with_traceback(None)], ""
    return found, ""


_cut_once = lru_cache(CAPACITY)(_cut)


def _shared(command: Command | None) -> Command | None:
    """A module that is defined again as before is not compiled again."""
    if command is None or not isinstance(module := command.module, Module):
        return command
    known = kept(_shared, "modules", module.text, lambda: module, FEW)
    return command if known is module else replace(command, module=known)
