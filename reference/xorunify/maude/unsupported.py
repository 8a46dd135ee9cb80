"""Maude's syntax for terms that our grammar lacks. Where a parse stops at it, that is no error."""

import re
from collections.abc import Sequence

from xorunify.maude.refusals import Malformed, Refusal
from xorunify.maude.signature import Signature
from xorunify.maude.tokens import Token, quoted

_REACH = 3  # If the module has `_::_` or `_._`, a parse stops only this far into such a form.


def explained(error: Malformed, words: Sequence[Token], signature: Signature) -> Refusal:
    """The error, or a refusal if Maude could read on where our parse stopped."""
    stop = sum(word.offset < (error.offset or 0) for word in words)
    for at in range(max(1, stop - _REACH), stop + 1):
        match [word.text for word in words[at - 1 : at + 3]]:
            case [_, "::", sort, *_] if sort in signature.sorts:
                return Refusal("sort tests, as in `t :: Sort`, are not supported", words[at].offset)
            case [")", ".", "[", sort] | [")", ".", sort, *_] if sort in signature.sorts:
                return Refusal("a qualifier is supported only as `(t).Sort`", words[at].offset)
    text = words[stop].text
    iterated = re.fullmatch(r"(.+)\^[1-9][0-9]*", text)
    for operator in signature.operators.values():
        if iterated and operator.name == iterated[1] and "iter" in operator.attributes:
            return Refusal(f"the iterated form {quoted(text)} is not supported", error.offset)
        if "special" in operator.attributes:
            cause = f"{quoted(text)} may be a literal of the `special` operator {operator}"
            return Refusal(f"{cause}, which is not supported", error.offset)
    return error
