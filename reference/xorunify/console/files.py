"""Output files are tested before the work starts, and written whole or not at all."""

import os
import secrets
import sys
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TextIO, TypeAlias

from xorunify.text.source import printable
from xorunify_normalize.errors import InputError

# A file is identified by its device and inode, which all its names share. One that does not exist
# yet is identified by its real path.
_Identity: TypeAlias = tuple[int, int] | str

_PROBLEM_SUFFIXES = ".xu", ".maude", ".spthy"


def require_writable(
    outputs: Mapping[str, str | None], inputs: Iterable[str], *, saving: Collection[str] = ()
) -> None:
    """Refuses an option's path if it cannot be written, or if writing it would lose something.

    The input `-` is standard input. Only the options in `saving` may replace a problem file.
    """
    paths = {option: path for option, path in outputs.items() if path is not None}
    taken = _in_use(inputs) if paths else {}
    for option, path in paths.items():
        if path == "-":
            raise InputError(f"{option} needs a file, not -: standard output holds the results")
        cause = _obstacle(path) or taken.get(_identity(path))
        if cause is None and option not in saving and _is_problem_file(path):
            cause = f"it would replace a problem file\nhint: {option} takes the file to write"
        if cause is not None:
            raise InputError(f"{option} {printable(path)}: cannot be written: {cause}")
        taken[_identity(path)] = f"{option} writes the same file"


def _in_use(inputs: Iterable[str]) -> dict[_Identity | None, str]:
    """Maps each file that the command reads or prints to onto the reason not to write it."""
    taken = {
        _behind(sys.stderr): "standard error goes to it",
        _behind(sys.stdout): "standard output goes to it",
    }
    for path in inputs:
        if path == "-":
            taken[_behind(sys.stdin)] = "standard input comes from it"
        else:
            taken[_identity(path)] = f"it would replace the input {printable(path)}"
    return taken


def _identity(path: str) -> _Identity:
    target = os.path.realpath(path)
    try:
        status = os.stat(target)
    except OSError:
        return target
    return status.st_dev, status.st_ino


def _behind(stream: TextIO | None) -> _Identity | None:
    if stream is None:
        return None
    try:
        status = os.fstat(stream.fileno())
    except (OSError, ValueError):  # The stream is closed, or has no file descriptor.
        return None
    return status.st_dev, status.st_ino


def _obstacle(path: str) -> str | None:
    target = os.path.realpath(path)
    # Both names are tested, since a path such as /dev/stdout may be a pipe, which has no real path.
    if any(os.path.exists(name) and not os.path.isfile(name) for name in (path, target)):
        return "it is not a regular file"
    if not os.path.isdir(folder := os.path.dirname(target)):
        return "its folder does not exist"
    return None if os.access(folder, os.W_OK) else "its folder is not writable"


def _is_problem_file(path: str) -> bool:
    target = os.path.realpath(path)
    named = any(name.lower().endswith(_PROBLEM_SUFFIXES) for name in (path, target))
    return named and os.path.exists(target)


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
