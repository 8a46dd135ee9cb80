"""The errors that xorunify raises."""


class XorunifyError(Exception):
    """The base of every error that xorunify raises."""

    def __reduce__(self) -> tuple[object, ...]:
        """An error of a private subclass is pickled as one of the public class above it."""
        kind = next(kind for kind in type(self).__mro__ if not _is_private(kind))
        return kind, self.args, vars(self)


def _is_private(kind: type) -> bool:
    """Publishing gives a public class its package as its module, so a dotted path is private."""
    return kind.__module__.startswith(("xorunify.", "xorunify_normalize."))


class InputError(XorunifyError, ValueError):
    """The input is malformed. `line` and `column` count from 1, and are None outside text."""

    def __init__(self, message: str, *, line: int | None = None, column: int | None = None):
        super().__init__(message)
        self.line = line
        self.column = column


class LimitError(XorunifyError):
    """A limit on time or size was reached, so the question stays undecided."""


class ProofError(XorunifyError):
    """A well-formed proof does not establish its claim."""


class VerificationError(XorunifyError):
    """One of xorunify's own results failed its check. This is always a bug in xorunify."""
