"""Which reply of a transcript belongs to which command of a file.

Counting would not do, as Maude prints nothing for a command that it rejects. So a reply is found
by its echo, which has the command's terms up to the order of summands, and without identities.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from xorunify.maude.language.commands import Command
from xorunify.maude.language.modules import Module
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.meaning.identities import collapsed
from xorunify.maude.meaning.questions import read_sides
from xorunify.maude.transcripts.echoes import Block, Span, Transcript
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Tick
from xorunify_normalize.terms.term import Term

_Key = tuple[int | None, tuple[Term, ...]]


@dataclass
class _Group:
    """The commands and the replies that share a verb and the name of a module.

    Replies that no command has claimed yet wait in `unread`, and in `read` once their echo is
    parsed.
    """

    places: dict[int, int] = field(default_factory=dict)  # Each command's index, by its offset.
    modules: set[Module | Refusal | None] = field(default_factory=set)
    unread: deque[Block] = field(default_factory=deque)
    read: dict[_Key, deque[Span]] = field(default_factory=lambda: defaultdict(deque))
    unreadable: deque[Refusal] = field(default_factory=deque)  # Why some echoes could not be read.


class Pairing:
    def __init__(self, commands: Sequence[Command], transcript: Transcript) -> None:
        self._transcript = transcript
        self._groups: dict[tuple[str, str | None], _Group] = defaultdict(_Group)
        for command in commands:
            if command.echoed:
                group = self._group(command)
                group.places[command.offset] = len(group.places)
                group.modules.add(command.module)

    def _group(self, command: Command) -> _Group:
        return self._groups[command.verb, command.module_name and command.module_name.text]

    def reply(self, command: Command, tick: Tick) -> Span:
        """Where the command's reply starts and ends. Call this in the order of the file."""
        module, group = command.require_module(), self._group(command)
        key = _key(command, module, tick)
        if not command.echoed:
            raise Refusal("a reply is found by its echo, which `set show command off` suppresses")
        if len(group.modules) > 1:
            # The module was redefined. An echo does not show which definition it belongs to, so
            # replies are paired by their order.
            group.read.clear()
            self._read_echo(self._by_order(command, group, tick), group, module, tick)
        else:
            while not group.read[key] and (group.unread or self._cut_block(tick)):
                if group.unread:
                    self._read_echo(group.unread[0], group, module, tick)
                    group.unread.popleft()  # If the time ran out above, the next command retries.
        if group.read[key]:
            return group.read[key].popleft()
        cause = "the transcript has no reply whose echo reads as this command"
        if group.unreadable:
            refusal = group.unreadable.popleft()
            place = self._transcript.source.place(refusal.offset or 0)
            cause += f", and one echo cannot be read: {place}: {refusal.cause}"
        raise Refusal(cause)

    def _cut_block(self, tick: Tick) -> bool:
        """Files the transcript's next block in its group, and returns whether there was one."""
        if (block := self._transcript.next_block(tick)) is not None:
            self._group(block.head).unread.append(block)
        return block is not None

    def _by_order(self, command: Command, group: _Group, tick: Tick) -> Block:
        while self._cut_block(tick):
            pass
        if len(group.unread) != len(group.places):
            raise Refusal(
                "the module is defined more than once, and the transcript has "
                f"{len(group.unread)} replies to its {len(group.places)} commands of this kind"
            )
        return group.unread[group.places[command.offset]]

    def _read_echo(self, block: Block, group: _Group, module: Module, tick: Tick) -> None:
        try:
            echo = self._transcript.echo(block, tick)
            group.read[_key(echo, module, tick)].append((echo.end + 1, block.end))
        except Refusal as refusal:
            group.unreadable.append(Refusal(refusal.cause, refusal.offset or block.head.offset))
        except LimitError as error:
            tick()  # A timeout stops this command, but an oversized echo of another does not.
            group.unreadable.append(Refusal(str(error), block.head.offset))


def _key(command: Command, module: Module, tick: Tick) -> _Key:
    sides = collapsed(read_sides(command, module, tick), module.grammar(tick), tick)
    return command.bound, module.grammar(tick).signature.modulo_ac(sides)
