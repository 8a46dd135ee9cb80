"""What a reader could not put into a theory. No engine and no proof depends on it."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

# Symbols that together have a law which the theory lacks, and why it does.
Gap: TypeAlias = tuple[tuple[str, ...], str]


class Notes(NamedTuple):
    """Pickles hold these as a plain tuple. `preambles` declare names, in Tamarin's notation."""

    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    preambles: tuple[str, ...] = ()

    def joined(self, other: Notes) -> Notes:
        return Notes(
            tuple(dict.fromkeys(self.gaps + other.gaps)),
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            tuple(dict.fromkeys(self.preambles + other.preambles)),
        )


NO_NOTES = Notes()
