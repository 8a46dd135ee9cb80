"""The one place that reads and decodes input, and that words the errors which point into it."""

import codecs
import re
import sys
import unicodedata
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_BYTES, TOO_LARGE

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_CONTEXT = 60  # Characters shown on each side of the caret.


class Source:
    """Named text, in Unicode form NFC, with \\n for every line end and no byte-order mark.

    Only a source that was read from a file has a `path`, and only such a source may include others.
    """

    def __init__(self, content: str | bytes, name: str, path: str | None = None) -> None:
        if not isinstance(content, str | bytes):
            raise InputError(f"{name}: expected text, not {type(content).__name__}")
        self.name, self.path = printable(name), path
        if _size(content) > MAX_BYTES:
            raise LimitError(f"{self.name}: {TOO_LARGE}")
        text = content if isinstance(content, str) else _decode(content, self.name)
        if not text.isascii() or "\r" in text:
            text = unicodedata.normalize("NFC", _LINE_END.sub("\n", text.lstrip("\ufeff")))
        self.text, self.content = text, content  # The content is as it was given.

    def place(self, offset: int) -> str:
        return "{}:{}:{}".format(self.name, *self._line_and_column(offset))

    def error(self, offset: int, cause: str, hint: str = "") -> InputError:
        """An error that shows file, line, column, the cause, and a caret under the offset."""
        line, column = self._line_and_column(offset)
        before = self.text[offset - min(column - 1, _CONTEXT) : offset]
        before = ("..." if column - 1 > _CONTEXT else "") + printable(before)
        after = printable(self.text[offset : offset + _CONTEXT].partition("\n")[0])
        lines = [f"{self.place(offset)}: {cause}", f"    {before}{after}".rstrip()]
        lines.append(f"    {' ' * len(before)}^")
        if hint:
            lines.append(f"hint: {hint}")
        return InputError("\n".join(lines), line=line, column=column)

    def _line_and_column(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    @cached_property
    def _line_starts(self) -> Sequence[int]:
        return array("q", (found.start() for found in re.finditer("^", self.text, re.MULTILINE)))


def read_file(path: str) -> Source:
    """The file at the path. The caller reports an `OSError`."""
    with open(path, "rb") as file:
        return Source(file.read(MAX_BYTES + 1), path, path)


def read(given: str | Path) -> Source:
    """The file at the path, or standard input for the string `-`."""
    path = str(given)
    try:
        if given == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            return Source(sys.stdin.buffer.read(MAX_BYTES + 1), "<stdin>")
        return read_file(path)
    except IsADirectoryError:
        raise InputError(
            f"{printable(path)}: this is a folder\nhint: name the files in it, as in folder/*.xu"
        ) from None
    except OSError as error:
        hint = "\nhint: if this is a problem, and no file's name, write xorunify solve -e TEXT"
        cause = f"cannot be read: {error.strerror}{hint if re.search('[=≟≠]', path) else ''}"
        raise InputError(f"{printable(path)[:500]}: {cause}") from None


def printable(text: str) -> str:
    """The text as one line without control characters, which is safe for a terminal and for XML."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _stand_in(c) for c in text)


def _stand_in(character: str) -> str:
    blank = character == "\t" or unicodedata.category(character) == "Zs"
    return " " if blank else ascii(character)[1:-1]


def _size(content: str | bytes) -> int:
    if isinstance(content, bytes) or content.isascii() or len(content) > MAX_BYTES:
        return len(content)
    return len(content.encode(errors="replace"))


def _decode(data: bytes, name: str) -> str:
    encoding = next((e for mark, e in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None:
        # No text in UTF-8 holds a NUL. In UTF-16, every ASCII character comes with one.
        big, little = (data[::2].count(0), data[1::2].count(0)) if 0 in data else (0, 0)
        wide = (big + little) * 5 > len(data)
        encoding = "utf-8" if not wide else "utf-16-be" if big > little else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        # Code pages cannot be told apart, and a wrong guess could turn a constant into a variable.
        lines = re.split(r"\r\n?|\n", data[: error.start].decode(encoding, errors="replace"))
        line, column = len(lines), len(lines[-1]) + 1
        raise InputError(
            f"{name}:{line}:{column}: the byte 0x{data[error.start]:02x} is not valid "
            f"{encoding.upper()}\nhint: this may be a legacy code page such as Windows-1252, "
            "or not text at all; save the file as UTF-8",
            line=line,
            column=column,
        ) from None
