"""What a text in Tamarin's notation adds to a theory, beside the laws that the engines apply.

Notes change how a question is read, or have it refused. So they count in `==`, `hash` and `repr`.
They are dealt with before a search starts, and no engine or proof depends on them.
"""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias, TypedDict

# Some symbols that together have a law which the theory lacks, and the reason why it lacks it.
Gap: TypeAlias = tuple[tuple[str, ...], str]
LEFT_OUT = "the equation for"  # The reason starts so if the law is an equation of the model.


class Notes(NamedTuple):
    gaps: tuple[Gap, ...] = ()
    warnings: tuple[str, ...] = ()
    # Texts that declare a model's constants and macros. They are read above each other text.
    preambles: tuple[str, ...] = ()
    # Whether the powers are Tamarin's, which `fragment.py` may solve under exponentiation.
    tamarin_powers: bool = False
    # A model's own symbols that have the name and arity of a Diffie-Hellman symbol, in order.
    own_symbols: tuple[str, ...] = ()

    def joined(self, other: Notes) -> Notes:
        return Notes(
            tuple(dict.fromkeys(self.gaps + other.gaps)),
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            tuple(dict.fromkeys(self.preambles + other.preambles)),
            self.tamarin_powers or other.tamarin_powers,
            tuple(sorted({*self.own_symbols, *other.own_symbols})),
        )

    def without_powers(self) -> Notes:
        return Notes(self.gaps, self.warnings, self.preambles)

    def stated(self) -> dict[str, object]:
        """The notes that are there, in the form of `StatedNotes`."""
        return {name: value for name, value in zip(self._fields, self, strict=True) if value}


class StatedNotes(TypedDict, total=False):
    """Notes as `repr` writes them and as pickles hold them. Later releases must read this."""

    gaps: tuple[Gap, ...]
    warnings: tuple[str, ...]
    preambles: tuple[str, ...]
    tamarin_powers: bool
    own_symbols: tuple[str, ...]


NO_NOTES = Notes()
_LAYOUT = re.compile(r"(?<![\w'])'[^'\n]*'|\s*(;)\s*|( ) +")


def without_layout(declarations: str) -> str:
    """Text without comments, on one line, so that indenting a model does not change its theory."""
    return _LAYOUT.sub(lambda found: found[1] or found[2] or found[0], declarations).strip()
