"""Pairs each command of a dialogue with its reply.

With `-interactive`, Maude prints a prompt after each line that ends a sentence. Otherwise it prints
a separator and an echo before each reply. Either way replies are paired by counting. A miscount
would blame Maude for a right reply, so after any sign of one the rest of the dialogue is undecided.
"""

import re
from collections.abc import Generator, Iterable, Iterator
from typing import Literal, NamedTuple

from xorunify.maude.dialogue.listening import FAREWELL, PROMPT, Said, listen
from xorunify.maude.dialogue.recordings import Recording
from xorunify.maude.language.cache import kept
from xorunify.maude.language.commands import Command, is_command
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.meaning.questions import read_sides
from xorunify.maude.transcripts.echoes import Transcript
from xorunify.maude.transcripts.line_kinds import SEPARATOR, Kind, pieces
from xorunify.maude.transcripts.pairing import Pairing
from xorunify.text.source import Source
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE, unlimited
from xorunify_start.tee import QUIET_END

_PROMPT, _SEPARATOR = re.compile(PROMPT), re.compile(rf"{SEPARATOR}[^\S\n]{{0,20}}\n")
_EITHER = re.compile(f"{_PROMPT.pattern}|{_SEPARATOR.pattern}")
_OVERLAP = 64  # A prompt or a separator may start this far before a new chunk.
_STRAY = "Maude printed a reply that belongs to no command of its input"
_FLOOD = f"Maude printed a reply {TOO_LARGE}"


class Exchange(NamedTuple):
    """A command with its reply, or with the `cause` why that cannot be judged.

    With neither, the client did not wait for the reply. Without a command, the cause concerns the
    whole dialogue. If Maude was stopped in or right after the reply, that `lacks` its end: the
    prompt, for which a client would have waited, or the next separator, for which it need not.
    """

    said: Said | None
    reply: str | None = None
    cause: str | None = None
    lacks: Literal["prompt", "separator", None] = None


class _Output(NamedTuple):
    """What Maude printed up to the next prompt or separator, which is its `mark`."""

    text: str
    mark: str = ""
    is_flood: bool = False

    def is_farewell(self) -> bool:
        return self.text.rstrip().endswith(FAREWELL)

    def surprise(self) -> str | None:
        """What is wrong with this output, where no command has asked for any."""
        if self.is_flood:
            return _FLOOD
        kinds = (piece.kind for piece in pieces(self.text, 0, len(self.text), unlimited))
        return None if {Kind.HEADING, Kind.LAST, Kind.RESULT}.isdisjoint(kinds) else _STRAY


def _outputs(chunks: Iterable[str]) -> Iterator[_Output | None]:
    """The first mark decides which kind counts. None stands for an empty chunk."""
    text, marks, is_flood = "", _EITHER, False
    for chunk in chunks:
        if not chunk:
            yield None
        start, searched, text = 0, len(text) - _OVERLAP, text + chunk
        while found := marks.search(text, max(start, searched)):
            marks = _PROMPT if found[0] == PROMPT else _SEPARATOR
            yield _Output(text[start : found.start()], found[0], is_flood)
            start, is_flood = found.end(), False
        is_flood |= len(text) - start > MAX_BYTES
        text = text[-_OVERLAP:] if is_flood else text[start:]
    yield _Output(text, "", is_flood)


class Dialogue:
    def __init__(self, recording: Recording) -> None:
        self._recording, self._outputs = recording, _outputs(recording.chunks("out"))
        self._has_prompts = self._has_ended = False
        self._last = _Output("")
        self._lost: str | None = None  # Why the count of replies is in doubt.
        self._unawaited = 0

    def exchanges(self) -> Iterator[Exchange | None]:
        """Yields None whenever it must wait for the tee."""
        banner = yield from self._next()
        self._has_prompts = banner.mark == PROMPT
        self._lost = banner.surprise() if banner.mark or banner.is_flood else None
        for said in listen(self._recording.chunks("in")):
            if said is None:
                yield None
                continue
            self._lost = self._lost or self._doubt_about(said)
            if said.command is not None:
                exchange = yield from self._exchange(said, said.command)
                yield exchange
            elif self._has_prompts and said.ends_line and not self._lost:
                output = yield from self._next()
                self._lost = output.surprise()
        while not (self._has_ended or self._lost):
            output = yield from self._next()
            self._lost = output.surprise()
        for cause in self._lost or banner.surprise(), self._recording.bad_end():
            if cause not in (None, QUIET_END):
                yield Exchange(None, cause=cause)

    def _doubt_about(self, said: Said) -> str | None:
        """Says why we could not tell where Maude's output for this sentence ends."""
        if PROMPT.strip() in said.text:
            return f"a name in line {said.line} looks like a prompt"
        if said.command is None:
            return None
        if not is_command(said.command.verb):
            return f"line {said.line} is not understood: {said.command.module}"
        if said.text.startswith("debug"):
            return f"line {said.line} starts Maude's debugger"
        if not (self._has_prompts or said.command.echoed):
            return "replies cannot be told apart without `-interactive` and without the echo"
        return None

    def _next(self) -> Generator[None, None, _Output]:
        if self._has_ended:
            return _Output("")
        while (output := next(self._outputs)) is None:
            yield None
        self._last, self._has_ended = output, not output.mark
        return output

    def _exchange(self, said: Said, command: Command) -> Generator[None, None, Exchange]:
        if self._lost:
            return Exchange(said, cause=self._lost)
        if not self._has_prompts and isinstance(refusal := _refusal(command), Malformed):
            return Exchange(said, cause=refusal.cause)  # Maude prints nothing for it.
        output = yield from self._next()
        if output.is_flood:
            return Exchange(said, cause=_FLOOD)
        text, lacks = output.text, self._lacking(output)
        if lacks:
            text, cause = text[: text.rfind("\n") + 1], self._why_unanswered()
            if cause or not text.strip():
                return Exchange(said, cause=cause)
        try:
            return Exchange(said, self._after_echo(said, command, text) + output.mark, lacks=lacks)
        except (Refusal, LimitError) as error:
            return Exchange(said, cause=str(error))

    def _lacking(self, output: _Output) -> Literal["prompt", "separator", None]:
        if output.mark or self._has_prompts:
            return None if output.mark else "prompt"
        is_last = output.is_farewell() or self._recording.bad_end() == QUIET_END
        return None if is_last and output.text else "separator"

    def _after_echo(self, said: Said, command: Command, text: str) -> str:
        """Raises the cause if the text is not known to be the reply to this command."""
        if text.strip() and not command.echoed:
            return text
        if (refusal := _refusal(command)) is not None:
            raise refusal
        if not text.strip():
            self._lost = f"Maude printed no reply to the command in line {said.line}"
            raise Refusal(self._lost)
        transcript, key = Transcript(Source(text, "the reply")), hash((said.text, text))
        try:
            start = kept(command.module, "_echoes", key, lambda: _end_of_echo(command, transcript))
            return transcript.source.text[start:]
        except Refusal:
            self._lost = f"Maude's echo differs from the command in line {said.line}"
            raise Refusal(self._lost) from None

    def _why_unanswered(self) -> str | None:
        """None if the client left first. Only the tee knows that of more than one command."""
        self._unawaited += 1
        if self._last.is_farewell():
            return "Maude ended without a reply to this command"
        if self._unawaited > 1 and not self._recording.is_live:
            return self._recording.bad_end() or "the saved output ends before this reply"
        return self._recording.bad_end()


def _refusal(command: Command) -> Refusal | LimitError | None:
    try:
        read_sides(command, command.require_module(), unlimited)
    except (Refusal, LimitError) as error:
        return error
    return None


def _end_of_echo(command: Command, transcript: Transcript) -> int:
    return Pairing([command], transcript).reply(command, unlimited)[0]
