"""Gathers the proofs of the answers that passed, for the option `--proof`."""

from contextlib import AbstractContextManager

from xorunify.console.files import write_atomically
from xorunify.console.terminal import warn
from xorunify.solving.evidence import writer
from xorunify_normalize.limits import MAX_BYTES


class ProofFile(AbstractContextManager["ProofFile"]):
    """Keeps as many proofs as a file can hold. Without a path it keeps none, and says nothing."""

    def __init__(self, path: str | None) -> None:
        self._path = path
        self._files: list[str] = []
        self._answers = self._bytes = 0
        self._is_full = False

    def add(self, proof: str | None) -> None:
        """Call this for each answer, with None if it has no proof."""
        self._answers += 1
        if proof is not None and self._bytes + len(proof) > MAX_BYTES:
            self._is_full = True
        elif proof is not None:
            self._files.append(proof)
            self._bytes += len(proof)

    def __exit__(self, kind: object, *error: object) -> None:
        """Writes the file, also after an error, since the earlier proofs still hold."""
        if self._path is None or (kind is not None and not self._files):
            return
        if not self._files:
            warn("warning: no answer was proved, so the proof file was not written")
            return
        write_atomically(self._path, writer.joined(self._files))
        if len(self._files) < self._answers:
            count = f"{len(self._files):,} of {self._answers:,} answers"
            warn(f"warning: the proof file covers {count}" + ", and is full" * self._is_full)
