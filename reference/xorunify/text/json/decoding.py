"""Decodes JSON at any nesting within our limit, and refuses a key that is given twice."""

import json
import re
from collections import Counter

from xorunify.text.limits import is_too_deep, only
from xorunify.text.source import Source
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NESTING, MAX_NODES, TOO_DEEP, TOO_MANY_NODES

_ENVELOPE = 10  # Levels allowed around a term, whose own nesting is tested where it is read.
_BLANK = re.compile(r"[\s\u200b\ufeff]*")
_SEPARATOR = re.compile(r"[\s\u200b\ufeff;]*")
# JSON allows no tab in a string, and no no-break space outside one. To a reader both are blanks.
_ODD_BLANK = re.compile(r"[^\S \n]")


def load(source: Source) -> object:
    """The one JSON value in the source."""
    values = load_all(source)
    if len(values) != 1:
        raise InputError(f"{source.name}: expected one JSON value, found {len(values)}")
    return values[0]


def load_all(source: Source) -> list[object]:
    """The JSON values that follow each other in the source, as in JSON Lines."""
    text = _ODD_BLANK.sub(" ", source.text)
    if len(text) > MAX_NESTING:
        _require_within_limits(text, source.name)
    values: list[object] = []
    at = _skip(text, 0)
    try:
        while at < len(text):
            value, end = _decode(text, at)
            values.append(value)
            at = _skip(text, end, _SEPARATOR)
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"not valid JSON: {error.msg}") from None
    except ValueError as error:  # A repeated key, or an integer of thousands of digits.
        raise source.error(at, f"in this JSON value: {error}") from None
    return values


def _require_within_limits(text: str, place: str) -> None:
    """Tests what the brackets alone show, since decoding a large file takes seconds."""
    unescaped = text.replace("\\\\", "").replace('\\"', "").replace('"var"', "V")
    outside_strings = b"".join(only(b'[]{}V"', unescaped).replace(b'""', b"").split(b'"')[::2])
    brackets = outside_strings.replace(b"{V}", b"[]").replace(b"V", b"")
    if is_too_deep(brackets, b"[{", MAX_NESTING + _ENVELOPE):
        raise LimitError(f"{place}: {TOO_DEEP}")
    # An object whose only inner objects are variables lies within one unifier. Each [] is a node.
    if re.search(rb"\{[][]{%d,}+\}" % (2 * MAX_NODES + 1), brackets):
        raise LimitError(f"{place}: {TOO_MANY_NODES}")


def _decode(text: str, at: int) -> tuple[object, int]:
    try:
        return _DECODER.raw_decode(text, at)
    except RecursionError:
        return _decode_deep(text, at)


def _object(members: list[tuple[str, object]]) -> dict[str, object]:
    result = dict(members)
    if len(result) < len(members):
        ((key, _),) = Counter(key for key, _ in members).most_common(1)
        raise ValueError(f"the key {key[:40]!a} is given twice")
    return result


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


def _skip(text: str, at: int, pattern: re.Pattern[str] = _BLANK) -> int:
    blank = pattern.match(text, at)
    return blank.end() if blank else at


def _expect(text: str, at: int, characters: str) -> int:
    if at == len(text) or text[at] not in characters:
        raise json.JSONDecodeError(f"Expecting one of {' '.join(characters)}", text, at)
    return _skip(text, at + 1)


def _decode_deep(text: str, at: int) -> tuple[object, int]:
    """Does what `raw_decode` does, with an explicit stack where that one recurses."""
    # For each open container: its closing bracket, its keys if it is an object, and its values.
    stack: list[tuple[str, list[str], list[object]]] = []
    value: object
    while True:
        if stack and stack[-1][0] == "}":
            _expect(text, at, '"')
            key, at = _DECODER.raw_decode(text, at)
            stack[-1][1].append(key)
            at = _expect(text, _skip(text, at), ":")
        closing = {"[": "]", "{": "}"}.get(text[at : at + 1])
        if closing and not text.startswith(closing, inside := _skip(text, at + 1)):
            stack.append((closing, [], []))
            at = inside
            continue
        value, at = _DECODER.raw_decode(text, at)
        while stack:
            closing, keys, values = stack[-1]
            values.append(value)
            separator = _skip(text, at)
            at = _expect(text, separator, "," + closing)
            if text[separator] == ",":
                break
            stack.pop()
            value = values if closing == "]" else _object(list(zip(keys, values, strict=True)))
        else:
            return value, at
