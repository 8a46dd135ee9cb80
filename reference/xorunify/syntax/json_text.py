"""JSON text to Python values, at any nesting within the limit and with no key given twice."""

import json
import re
from collections import Counter

from xorunify.syntax.measure import nesting
from xorunify.syntax.source import Source
from xorunify_normalize.errors import InputError, LimitError
from xorunify_normalize.limits import MAX_NESTING, TOO_DEEP

_ENVELOPE = 10  # Levels allowed around a term, whose own nesting is tested where it is read.
_SAFE_TO_RECURSE = 100
_STRING = re.compile(r'"[^"]*"')
_BLANK = re.compile(r"[\s\u200b\ufeff]*")


def load(source: Source) -> object:
    """The one JSON value in the source."""
    values = load_all(source)
    if len(values) != 1:
        raise InputError(f"{source.name}: expected one JSON value, found {len(values)}")
    return values[0]


def load_all(source: Source) -> list[object]:
    """The JSON values that follow each other in the source, as in JSON Lines."""
    text = source.text
    depth = 0
    if len(text) > _SAFE_TO_RECURSE:
        unescaped = text.replace("\\\\", "").replace('\\"', "")
        depth = nesting(_STRING.sub("", unescaped), b"[{", b"]}")
    if depth > MAX_NESTING + _ENVELOPE:
        raise LimitError(f"{source.name}: {TOO_DEEP}")
    decode = _DECODER.raw_decode if depth <= _SAFE_TO_RECURSE else _decode_deep
    values: list[object] = []
    at = _skip(text, 0)
    try:
        while at < len(text):
            value, end = decode(text, at)
            values.append(value)
            at = _skip(text, end)
    except json.JSONDecodeError as error:
        raise source.error(error.pos, f"not valid JSON: {error.msg}") from None
    except ValueError as error:  # A repeated key, or an integer of thousands of digits.
        raise source.error(at, f"in this JSON value: {error}") from None
    return values


def _object(members: list[tuple[str, object]]) -> dict[str, object]:
    result = dict(members)
    if len(result) < len(members):
        ((key, _),) = Counter(key for key, _ in members).most_common(1)
        raise ValueError(f"the key {key[:40]!a} is given twice")
    return result


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


def _skip(text: str, at: int) -> int:
    blank = _BLANK.match(text, at)
    return blank.end() if blank else at


def _expect(text: str, at: int, characters: str) -> int:
    if at == len(text) or text[at] not in characters:
        raise json.JSONDecodeError(f"Expecting one of {' '.join(characters)}", text, at)
    return _skip(text, at + 1)


def _decode_deep(text: str, at: int) -> tuple[object, int]:
    """As `raw_decode`, which recurses on nesting, but with an explicit stack."""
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
