"""Finds names that look alike, and writes them with escapes such as \\u0430, which read back."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from xorunify_normalize.terms.names import BUILT_IN, KEYWORDS

_WORD = re.compile(r"[\w'\u0300-\u036f]+")
_MARKS = re.compile(r"[\u0300-\u036f]")
_INVISIBLE = re.compile(r"[\u034f\u115f\u1160\u3164\uffa0]")
# `_TWINS` charts the look-alikes in Latin, Greek, Cyrillic, kana, Han and Hangul, and no others.
# This pattern is slow to compile, so that waits for its first use.
_UNCHARTED = (
    r"[^\x00-\u017f\u1e00-\u1ef9\u0386-\u03ce\u0400-\u045f\u3041-\u30fc\u4e00-\u9fff\uac00-\ud7a3]"
)
_TWINS = {
    **str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧινορυ", "ABEZHIKMNOPTYXivopu"),
    **str.maketrans("АВЕЗКМНОРСТУХЬЅЈІабгеопрсухьѕјі", "ABE3KMHOPCTYXbSJIa6reonpcyxbsji"),
    **str.maketrans("ГЛПФкфĸıĐカエロニータトハヘ", "ΓΛΠΦκφκiÐ力工口二一夕卜八へ"),
}


def _shape(name: str) -> str:
    """What the name looks like. Names that a reader could confuse have the same shape."""
    letters = unicodedata.normalize("NFKD", _INVISIBLE.sub("", name)).translate(_TWINS)
    return _MARKS.sub("", unicodedata.normalize("NFC", letters))


def confusable(names: Iterable[str]) -> list[str]:
    """The non-ASCII names that hide a character, or could pass for another of the names.

    A letter of an uncharted script is taken to resemble every letter.
    """
    shapes = {name: _shape(name) for name in names}
    lengths = Counter(map(len, shapes.values()))
    alike = Counter([*shapes.values(), *(BUILT_IN | KEYWORDS).difference(shapes)])
    return [
        name
        for name, shape in shapes.items()
        if not name.isascii()
        and (
            alike[shape] > 1
            or _INVISIBLE.search(name)
            or (
                re.search(_UNCHARTED, shape)
                and (lengths[len(shape)] > 1 or re.search("[A-Za-z]", shape))
            )
        )
    ]


def escaped(name: str) -> str:
    return name.encode("ascii", "backslashreplace").decode()


def legible(lines: list[str], beside: Iterable[str] = ()) -> list[str]:
    """The lines, with each name escaped that is confusable in them or with the names `beside`."""
    if all(line.isascii() for line in lines):
        return lines
    words = _WORD.findall("\n".join([*lines, *beside]))
    escapes = {word: escaped(word) for word in confusable(words)}
    return [_WORD.sub(lambda word: escapes.get(word[0], word[0]), line) for line in lines]
