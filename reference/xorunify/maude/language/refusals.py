"""Why one command gets no answer. The file's other commands are still answered."""

from xorunify.text.source import Source


class Refusal(Exception):
    """The command cannot be answered exactly. Without an `offset`, the place is the command."""

    def __init__(self, cause: str, offset: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.offset = offset
        self.source: Source | None = None  # Set if the offset is not in the command's file.


class Lacking(Refusal):
    """The equations are nearly those of a theory that we know, and the cause says what to add."""


class Malformed(Refusal):
    """The input is wrong, and Maude would reject it too."""


class Unfinished(Malformed):
    """The text ends inside a sentence or a comment, so more text could make it right."""


class Undeclared(Malformed):
    """A term holds a name that the module does not declare."""
