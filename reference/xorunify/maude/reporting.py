"""How `solve` and `check` name a Maude command, and say why it got no answer."""

from collections.abc import Iterator
from typing import NamedTuple

from xorunify.maude.language.commands import Command
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.script import commands
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, LimitError


class Failure(NamedTuple):
    """Why a command got no answer. A `malformed` one is bad input, and not just undecided."""

    report: str
    malformed: bool = False

    @classmethod
    def of(cls, error: Refusal | LimitError, source: Source, command: Command) -> "Failure":
        if isinstance(error, LimitError):
            return cls(str(error))
        offset = command.offset
        if error.offset is not None:
            source, offset = error.source or source, error.offset
        if isinstance(error, Malformed):
            return cls(str(source.error(offset, error.cause)), malformed=True)
        return cls(f"{source.place(offset)}: {error.cause}")

    @property
    def summary(self) -> str:
        return self.report.partition("\n")[0]


def commands_of(source: Source, timeout: float | None) -> Iterator[Command]:
    command = None
    for command in commands(source.text, timeout):
        yield command
    if command is None:
        raise InputError(
            f"{source.name}: there is no command to answer\n"
            "hint: after the module, write one such as `variant unify X + a =? b .`"
        )


def command_fields(command: Command, source: Source) -> dict[str, object]:
    return {
        "name": command.name,
        "file": source.name,
        "line": command.line,
        "command": command.verb,
        "module": command.module_name and command.module_name.text,
        "bound": command.bound,
    }
