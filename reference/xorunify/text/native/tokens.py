"""Cuts text into tokens. A token is a plain string, whose place is found only for an error."""

import re
import unicodedata
from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice

from xorunify.text.sections import Section
from xorunify_normalize.errors import InputError

END = ""
INVERSE = "^-1"
AND = "/\\"
STATEMENT_ENDS = frozenset({"\n", ";", END})
RELATIONS = frozenset({"=", "!="})
OPENING = {"(": ")", "<": ">", "{": "}"}
CLOSING = frozenset({")", ">", "}", "}_"})

# An escape stands for a character beyond ASCII, so it cannot spell a bracket or a keyword.
_ESCAPE = r"\\(?:x[89a-f][0-9a-f]|u(?!00[0-7])[0-9a-f]{4}|U00(?:0[1-9a-f]|10)[0-9a-f]{4})"
NAME = rf"(?:[^\W\d_]|_\w|_?{_ESCAPE})(?:[\w'\u0300-\u036f]+|{_ESCAPE})*+"
_SIGNS = r"\+\+|=\?|!=|:=|--?>|\\?\}_|/\\|⁻¹|\\[{}]|\\[a-z]+|\d+"
_SPELLINGS = {
    "+": r"⊕ XOR \oplus",
    "=": "=? ≟",
    "!=": r"≠ \neq",
    "->": "--> := ↦ →",
    "<": "⟨ \u3008 \\langle",
    ">": "⟩ \u3009 \\rangle",
    "{": r"\{",
    "}": r"\}",
    "}_": r"\}_",
    INVERSE: "⁻¹ ^(-1) ^{-1}",
    AND: r"∧ \land \wedge",
}


class Lexicon:
    """The tokens of one syntax: its names, its comments, and what it adds to the common signs."""

    def __init__(
        self, name: str, comment: str, signs: str, spellings: Mapping[str, str], block: str = ""
    ) -> None:
        blank = rf"(?:[^\S\n]|[\u200b\ufeff]{block and '|'}{block})*+"
        self.token = re.compile(
            rf"{blank}(?:(?:{comment})[^\n]*+)?+([(),]|{signs}|{name}|{_SIGNS}|.|\Z)", re.DOTALL
        )
        self.is_name = lru_cache(maxsize=1024)(re.compile(name).fullmatch)
        common = {other: sign for sign, others in _SPELLINGS.items() for other in others.split()}
        self.standard = {**common, **spellings}


OURS = Lexicon(rf"{NAME}(?::{NAME})?", r"#|//|%(?!\d)", r"\^(?:-1|\(-1\)|\{-1\})", {})


class Tokens:
    """`items` holds each token of a section in its standard spelling, and ends with END twice."""

    __slots__ = ("_lexicon", "_starts", "items", "section")

    def __init__(self, section: Section, lexicon: Lexicon) -> None:
        self.section = section
        self._lexicon = lexicon
        self._starts: Sequence[int] = ()  # Where each match starts, once a place is asked for.
        standard = lexicon.standard.get
        found = lexicon.token.findall(section.code, section.body, section.end)
        self.items: list[str] = [standard(token, token) for token in found]
        self.items.append(END)

    def found(self, index: int) -> re.Match[str]:
        """The match for a token, whose group 1 is the token as it was written."""
        section, token = self.section, self._lexicon.token
        if not self._starts:
            matches = token.finditer(section.code, section.body, section.end)
            self._starts = array(
                "q", (m.start() for m in islice(matches, self.items.index(END) + 1))
            )
        start = self._starts[min(index, len(self._starts) - 1)]
        return next(token.finditer(section.code, start, section.end))

    def place(self, index: int) -> str:
        return self.section.source.place(self.found(index).start(1))

    def error(self, index: int, cause: str, hint: str = "") -> InputError:
        return self.section.source.error(self.found(index).start(1), cause, hint)


def unescaped(name: str) -> str:
    if "\\" not in name:
        return name
    plain = re.sub(_ESCAPE, lambda escape: chr(int(escape[0][2:], 16)), name)
    return unicodedata.normalize("NFC", plain)
