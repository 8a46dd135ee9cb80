"""Output files: tested before the work starts, and written whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from xorunify.syntax.source import printable
from xorunify_normalize.errors import InputError


def require_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Refuses a path that cannot be written, or whose writing would destroy an input."""
    target = Path(os.path.realpath(path))
    if os.path.exists(target) and not target.is_file():
        cause = "it is not a regular file"
    elif not os.path.isdir(target.parent):
        cause = "its folder does not exist"
    elif not os.access(target.parent, os.W_OK):
        cause = "its folder is not writable"
    elif any(os.path.realpath(other) == str(target) for other in inputs):
        cause = "it is also an input, or another output"
    else:
        return
    raise InputError(f"{printable(path)}: cannot be written: {cause}")


def write_atomically(path: str, text: str) -> None:
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".xorunify-{secrets.token_hex(8)}")
    try:
        with temporary.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{printable(path)}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            temporary.unlink()
