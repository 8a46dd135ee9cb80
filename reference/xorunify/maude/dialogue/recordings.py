"""A dialogue on disk: NAME.in and NAME.out, and NAME.end with the cause if it ended badly."""

import fcntl
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from xorunify.maude.dialogue.listening import decoded
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError

_CHUNK = 2**20


@dataclass(frozen=True)
class Recording:
    """If it `is_live`, it belongs to this run, and its tee may still be writing it."""

    folder: Path
    name: str
    is_live: bool = False

    def path(self, suffix: str) -> Path:
        return self.folder / f"{self.name}.{suffix}"

    def is_growing(self) -> bool:
        """The tee holds a lock, which the system releases however the tee ends."""
        try:
            with self.path("in").open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        return False

    def chunks(self, suffix: str) -> Iterator[str]:
        """Follows a file to its end. An empty chunk means that the tee may still add to it."""
        return decoded(self._bytes(self.path(suffix)))

    def _bytes(self, path: Path) -> Iterator[bytes]:
        try:
            with path.open("rb") as file:
                is_growing = True
                while is_growing:
                    is_growing = self.is_live and self.is_growing()
                    yield from iter(lambda: file.read(_CHUNK), b"")
                    yield from [b""] * is_growing
        except OSError as error:
            raise _unreadable(path, error) from None

    def bad_end(self) -> str | None:
        try:
            with self.path("end").open(errors="replace") as file:
                return file.readline(200).strip() or "the dialogue could not be recorded"
        except FileNotFoundError:
            return None
        except OSError as error:
            raise _unreadable(self.path("end"), error) from None


def saved_in(folder: str) -> list[Recording]:
    try:
        files = {path for path in Path(folder).iterdir() if path.suffix in (".in", ".out")}
    except OSError as error:
        raise _unreadable(Path(folder), error) from None
    if not files:
        raise InputError(
            f"{printable(folder)}: there is no dialogue in this folder\n"
            "hint: a dialogue is a pair NAME.in and NAME.out, as `audit --save` writes it"
        )
    for path in sorted(files):
        if (other := path.with_suffix(".out" if path.suffix == ".in" else ".in")) not in files:
            raise InputError(f"{printable(str(path))}: {printable(other.name)} is missing")
    return [Recording(Path(folder), name) for name in sorted({path.stem for path in files})]


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{printable(str(path))}: cannot be read: {error.strerror}")
