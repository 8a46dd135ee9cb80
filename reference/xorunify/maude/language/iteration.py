"""Writes out `f^3(t)`, which Maude reads and prints for an `iter` operator, as `f(f(f(t)))`."""

import re
from collections.abc import Sequence

from xorunify.maude.language.signature import Signature
from xorunify.maude.language.tokens import Token

_ITERATED = re.compile(r"(.+)\^([1-9][0-9]*)")
MAX_ITERATIONS = 99


def iterated(word: Token, signature: Signature) -> tuple[str, str] | None:
    """The operator's name and the digits, if the word has that form."""
    found = _ITERATED.fullmatch(word.text)
    for operator in signature.operators.values() if found else ():
        if found and operator.name == found[1] and "iter" in operator.attributes:
            return found[1], found[2]
    return None


def unrolled(words: Sequence[Token], signature: Signature) -> Sequence[Token]:
    """A form past the limit stays as it is, and so cannot be parsed."""
    if not any("^" in word.text[1:] for word in words):
        return words
    written: list[Token] = []
    closing, more = list[int](), 0  # For each open bracket, how many more close with it.
    for word, following in zip(words, [*(w.text for w in words[1:]), ""], strict=True):
        form = iterated(word, signature) if following == "(" else None
        if form and len(form[1]) <= len(str(MAX_ITERATIONS)):
            name, more = Token(form[0], word.offset), int(form[1]) - 1
            written += [*[name, Token("(", word.offset)] * more, name]
            continue
        if word.text == "(":
            closing.append(more)
        written += [word] * (1 + (closing.pop() if word.text == ")" and closing else 0))
        more = 0
    return written
