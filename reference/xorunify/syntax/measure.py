"""The limits on nesting and nodes, tested before parsing so that a refusal is quick."""

import re
from array import array
from itertools import accumulate

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, TOO_DEEP, TOO_MANY_NODES

_COMMENT = re.compile(r"#[^\n]*")
_ASCII_SPELLINGS = {
    "⟨": "<", "\u3008": "<", "⟩": ">", "\u3009": ">", "⊕": "+", "⁻¹": "^", "->": "=",
}  # fmt: skip
_TOKEN = re.compile(r"(?:[^\W\d]|0)[\w'\u0300-\u036f]*|[(<{})>,+^=≟;\n]")


def nesting(text: str, opening: bytes, closing: bytes) -> int:
    """The depth of the brackets, found without a loop in Python."""
    steps = bytes.maketrans(opening + closing, b"\x01" * len(opening) + b"\xff" * len(closing))
    others = bytes(set(range(256)).difference(opening, closing))
    signs = array("b", text.encode(errors="replace").translate(steps, others))
    return max(accumulate(signs), default=0)


def require_within_limits(text: str, place: str, *, each_statement: bool = False) -> None:
    """Refuses text that is nested too deeply or has too many nodes, in all or in one statement."""
    if len(text) <= MAX_NESTING:
        return
    text = _plain(text)
    if nesting(text, b"(<{", b")>}") > MAX_NESTING:
        raise LimitError(f"{place}: {TOO_DEEP}")
    if len(text) > MAX_NODES and _count(text, each_statement) > MAX_NODES:
        raise LimitError(f"{place}: {TOO_MANY_NODES}")


def count_nodes(text: str) -> int:
    """The nodes of the text as written, or any number above the limit if there are more."""
    return _count(_plain(text), each_statement=False)


def _plain(text: str) -> str:
    text = _COMMENT.sub("", text)
    for spelling, plain in _ASCII_SPELLINGS.items():
        text = text.replace(spelling, plain)
    return text


def _count(text: str, each_statement: bool) -> int:
    """Counts names, zeros, inverses, encryptions, pairs and sums: a + b + c is one sum."""
    count = 0
    brackets = [""]
    in_sum = [False]
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token in "(<{":
            count += token == "{"
            brackets.append(token)
            in_sum.append(False)
        elif token in ")>}":
            if len(brackets) > 1:
                del brackets[-1], in_sum[-1]
        elif token in ("+", "XOR"):
            count += not in_sum[-1]
            in_sum[-1] = True
        elif token in ",=≟;":
            count += token == "," and brackets[-1] == "<"
            in_sum[-1] = False
        elif token != "\n":
            count += 1
        if count > MAX_NODES:
            break
        if each_statement and token in ";\n" and len(brackets) == 1:
            count = 0
    return count
