"""Why one command gets no answer. The file's other commands are still answered."""

from xorunify.text.source import Source


class Refusal(Exception):
    """The command cannot be answered exactly. Without an `offset`, the place is the command."""

    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.offset = offset
        self.source: Source | None = None  # Set if the offset is not in the command's file.

    def report(self, source: Source, command: int) -> str:
        """The place and the cause. `command` is the offset of the command."""
        source, offset = self._place(source, command)
        return f"{source.place(offset)}: {self.cause}"

    def _place(self, source: Source, command: int) -> tuple[Source, int]:
        return (source, command) if self.offset is None else (self.source or source, self.offset)


class Malformed(Refusal):
    """The input is wrong, and Maude would reject it too."""

    def report(self, source: Source, command: int) -> str:
        source, offset = self._place(source, command)
        return str(source.error(offset, self.cause))
