"""The limits on nesting and nodes, tested before parsing so that a refusal is quick."""

import re
from array import array
from itertools import accumulate

from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import (
    MAX_NESTING,
    MAX_NODES,
    TOO_DEEP,
    TOO_MANY_NODES,
    Tick,
    unlimited,
)

_COMMENT = re.compile(r"(?:#|//|%)[^\n]*")
_COMMENT_OR_QUOTED = re.compile(rf"{_COMMENT.pattern}|(?<![\w'])('[^'\n]*')")
_ASCII_SPELLINGS = {
    "⟨": "<", "\u3008": "<", "⟩": ">", "\u3009": ">", "⊕": "+", "⁻¹": "^", "->": "=",
    "\\langle": "<", "\\rangle": ">", "\\oplus": "+", "\\neq": "=", "≠": "=", "∧": ";", "/\\": ";",
    "\\land": ";", "\\wedge": ";",
}  # fmt: skip
# A run of brackets or of line ends is one token, so there are few tokens for each node.
_TOKEN = re.compile(
    r"(?:[^\W\d]|0)[\w'\u0300-\u036f]*|\([(\s]*|\)[) ]*|[;\n][;\s]*|\+\+|[<{}>,+^=≟]"
)
_WORD_OR_BLANK = re.sub(rb"\w", b"w", re.sub(rb"\W", b" ", bytes(range(256))))
_CHUNK = 2048


def is_too_deep(brackets: bytes, opening: bytes, limit: int) -> bool:
    """Whether more than `limit` of the brackets are ever open."""
    table = bytes(1 if byte in opening else 0xFF for byte in range(256))
    steps = brackets.translate(table)
    depth = 0
    for start in range(0, len(steps), _CHUNK):
        chunk = steps[start : start + _CHUNK]
        opened = chunk.count(1)
        if depth + opened > limit and depth + max(accumulate(array("b", chunk))) > limit:
            return True
        depth += 2 * opened - len(chunk)
    return False


def only(characters: bytes, text: str) -> bytes:
    others = bytes(set(range(256)).difference(characters))
    return text.encode(errors="replace").translate(None, others)


def require_within_limits(
    text: str, place: str, *, each_statement: bool = False, tick: Tick = unlimited
) -> None:
    """Refuses text that is nested too deeply or has too many nodes, in all or in one statement."""
    if len(text) <= MAX_NESTING:
        return
    text = _plain(text)
    if is_too_deep(only(b"(<{})>", text), b"(<{", MAX_NESTING):
        raise LimitError(f"{place}: {TOO_DEEP}")
    if _at_most(text) > MAX_NODES and _count(text, each_statement, tick) > MAX_NODES:
        raise LimitError(f"{place}: {TOO_MANY_NODES}")


def count_nodes(text: str) -> int:
    """The nodes of the text as written, or any number above the limit if there are more."""
    return _count(_plain(text), each_statement=False)


def _plain(text: str) -> str:
    if "'" in text:
        text = _COMMENT_OR_QUOTED.sub(lambda found: " c " if found[1] else "", text)
    else:
        text = _COMMENT.sub("", text)
    for spelling, plain in _ASCII_SPELLINGS.items():
        text = text.replace(spelling, plain)
    return text


def _at_most(text: str) -> int:
    """An upper bound on `_count` that needs no Python loop, and is close for a long sum."""
    if not text.isascii():
        return len(text)
    words = (b" " + text.encode().translate(_WORD_OR_BLANK)).count(b" w")
    sums = 1 + len(only(b"(<{,=;", text))
    return words + sums + len(only(b",{^", text)) + 2 * text.count("++")


def _count(text: str, each_statement: bool, tick: Tick = unlimited) -> int:
    """Counts names, zeros, inverses, encryptions and pairs; and whole sums, unions and powers."""
    count = 0
    # For each open bracket: "<" or "{" in a tuple, then "u" in a union, then "+" in a sum.
    levels = [""]
    for found in _TOKEN.finditer(text):
        token = found[0]
        first = token[0]
        if first == "(":
            levels += [""] * token.count("(")
        elif first in "<{":
            count += first == "{"
            levels.append(first)
        elif first in ")>}":
            del levels[max(1, len(levels) - token.count(first)) :]
        elif token in ("+", "XOR") or (token == "xor" and not text.startswith("(", found.end())):
            count += not levels[-1].endswith("+")
            levels[-1] = levels[-1].removesuffix("+") + "+"
        elif token == "++":
            count += "u" not in levels[-1]
            levels[-1] = levels[-1].rstrip("u+") + "u"
        elif first in ",=≟" or ";" in token:
            in_unifier = each_statement and len(levels) == 2
            count += first == "," and levels[-1].startswith(("<", "{")) and not in_unifier
            levels[-1] = levels[-1].rstrip("u+")
        elif first != "\n":
            count += 1
        if count > MAX_NODES:
            break
        if each_statement and first in ";\n" and len(levels) == 1:
            count = 0
            tick()
    return count
