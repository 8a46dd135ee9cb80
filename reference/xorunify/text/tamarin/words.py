"""Maps Tamarin's words to our names, and back.

In Tamarin, x, ~x, $x, 'x', ~'x' and x(...) are six things, and x.1 and '1' are names too. Each gets
the name x where it can, and otherwise one such as x_fresh, for which the signature keeps the word.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xorunify.text.native.scope import NamingError
from xorunify.text.native.tokens import unescaped
from xorunify_normalize.terms.names import FRESH, PUBLIC, qualified_names
from xorunify_normalize.terms.signature import Meaning

SIGILS = {FRESH: "~", PUBLIC: "$"}
# Tamarin skips blanks, and comments, after an opening quote. It reads an index as a number.
_OPENING_BLANKS = re.compile(r"^[^\S\x1c-\x1f]+")
_INDEX_ZEROS = re.compile(r"(?<=\.)0+(?=\d)")


class Word(NamedTuple):
    """A name as Tamarin tells names apart. Symbols of all arities are one kind."""

    text: str
    variable: bool
    sort: str | None = None

    @property
    def is_symbol(self) -> bool:
        return not self.variable and self.sort is None

    def __str__(self) -> str:
        if self.sort not in SIGILS:
            return self.text
        if self.variable:
            return SIGILS[self.sort] + self.text
        return f"{'~' if self.sort == FRESH else ''}'{self.text}'"


@lru_cache(maxsize=1024)
def word_of(written: str) -> Word:
    """The word for a token that is not applied to arguments, and is not declared as a symbol."""
    if written.endswith("'") and written.lstrip("~").startswith("'"):
        quoted = _OPENING_BLANKS.sub("", written.lstrip("~")[1:-1])
        return Word(unescaped(quoted), False, FRESH if written[0] == "~" else PUBLIC)
    written = unescaped(written)
    text, _, sort = _INDEX_ZEROS.sub("", written).lstrip("~$").partition(":")
    signed = {"~": FRESH, "$": PUBLIC}.get(written[0])
    if sort in ("nat", "node"):
        raise NamingError(f"the sort {sort} is not supported")
    if signed and sort not in ("", signed):
        raise NamingError(f"{written} has two sorts")
    return Word(text.removesuffix(".0"), True, signed or (None if sort in ("", "msg") else sort))


def is_natural(token: str) -> bool:
    """Whether the token belongs to the natural numbers, as %n, %1, %+ and n:nat do."""
    return token.startswith("%") or token.endswith(":nat")


def require_legible(word: Word) -> None:
    if not word.text or not word.text.isprintable():
        raise NamingError("this name is empty, or holds an invisible character")
    if word.text.startswith(("//", "/*")):
        cause = f"after an opening quote, Tamarin takes {word.text[:2]} for the start of a comment"
        raise NamingError(cause, "start the name with another character")


def plain_word(name: str, meaning: Meaning) -> Word:
    """The word for a name that has no alias."""
    numeral = not meaning.variable and meaning.sort in SIGILS and re.match(r"_\d", name)
    return Word(name[1:] if numeral else name, meaning.variable, meaning.sort)


@lru_cache(maxsize=1024)
def stem_of(word: Word) -> str:
    text = re.sub(r"\W", "_", unicodedata.normalize("NFC", word.text))
    return text if re.match(r"[^\W\d]", text) else f"_{text}"


def rank(word: Word, *, in_answer: bool = False) -> tuple[bool, bool, bool, str, str]:
    """Of the words with one stem, the least gets it as its name.

    In a problem, a bare variable keeps its name, which is its key in JSON. In an answer the
    constants do, since they must be the same in all unifiers.
    """
    later = word.variable == in_answer
    return not word.is_symbol, word.text != stem_of(word), later, word.sort or "", word.text


def candidates(word: Word) -> Iterator[str]:
    yield stem_of(word)
    yield from qualified_names(stem_of(word), variable=word.variable, sort=word.sort)
