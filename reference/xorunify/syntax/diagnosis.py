"""From the point where parsing stopped to the likely cause, in the writer's terms."""

import unicodedata
from typing import NamedTuple

from lark import Token

from xorunify.syntax.source import printable
from xorunify.syntax.tokens import CLOSING, OPERATORS, Statements

_XOR = "XOR is written s + t, s XOR t or xor(s, t)"
_COMMENT = "a title or a comment starts with #"
_ANSWER = "an answer has one unifier a line, as in {X -> a, Y -> f(b)}, or the line `no unifier`"
_CHARACTER_HINTS = {
    "^": f"{_XOR}, and an inverse is inv(k) or k^-1",
    "*⊻⊗⨁|&": _XOR,
    "[]": "a pair is written <a, b>, and arguments f(a, b)",
    "123456789": "the only number is 0; a name starts with a letter",
    "?": "an equation is written s =? t",
    "’′´": "a prime is written with ', as in X'",
    "`": "remove the Markdown quotes or fence",
    "\x1b": "the text holds a terminal's colour codes",
    "_": "there is no anonymous variable; give it a name",
    '%/:.!"': _COMMENT,
    "-": f"a name has no hyphen, and {_COMMENT}",
}


class Diagnosis(NamedTuple):
    offset: int
    cause: str
    hint: str = ""


def offset_of(token: Token) -> int:
    return token.start_pos or 0


def of_character(character: str, offset: int, start: str) -> Diagnosis:
    """For a character that begins no token."""
    hint = next((hint for group, hint in _CHARACTER_HINTS.items() if character in group), "")
    if start == "answer" and character in '["':
        hint = "an answer in JSON starts with its first bracket, and has no comments"
    shown = f"`{printable(character)}`"
    if not character.isascii():
        shown += f" (U+{ord(character):04X} {unicodedata.name(character, 'without a name')})"
    return Diagnosis(offset, f"unexpected character {shown}", hint or _default_hint(start))


def of_token(token: Token, before: Statements, start: str) -> Diagnosis:
    """For a token that the grammar does not allow where it stands."""
    here = offset_of(token)
    previous = before.previous or Token("", "")
    if token.type == "_EQUALS" and previous.type == "_EQUALS":
        return Diagnosis(offset_of(previous), "two equals signs", "an equation is written s =? t")
    if token.value.lower() == "xor" or previous.value == "XOR":
        at = token if token.value.lower() == "xor" else previous
        return Diagnosis(offset_of(at), f"unexpected `{at.value}`", _XOR)
    if before.open and (found := _in_brackets(token, before.open[-1], previous)):
        return found
    if token.type == "$END":
        return Diagnosis(here, "a term is missing")
    if token.type == "_END":
        return _at_end(here, before, previous, start)
    return Diagnosis(
        here, f"unexpected `{printable(token.value[:40])}`", _hint(token, before, start)
    )


def _in_brackets(token: Token, bracket: Token, previous: Token) -> Diagnosis | None:
    here = offset_of(token)
    on_a_new_line = token.type not in CLOSING and token.line != previous.line
    if token.type in ("_END", "_EQUALS") or on_a_new_line:
        return Diagnosis(offset_of(bracket), f"this `{bracket.value}` is not closed")
    if token.type in CLOSING and not token.type.startswith("_R" + bracket.type[2:]):
        return Diagnosis(here, f"`{token.value[0]}` does not close the `{bracket.value}` before it")
    if token.type == "_RPAREN" and previous is bracket:
        return Diagnosis(here, "a term is missing", "a constant is written without brackets")
    if token.type == "_RANGLE" and previous.type not in (*OPERATORS, "_COMMA"):
        return Diagnosis(here, "a pair needs two terms", "write <a, b>")
    if token.type == "_COMMA" and previous.type in (*CLOSING, "NAME", "_ZERO", "_INVERSE"):
        return Diagnosis(here, "unexpected `,`", "a tuple is written <a, b>, as in {<a, b>}k")
    return None


def _at_end(here: int, before: Statements, previous: Token, start: str) -> Diagnosis:
    if previous.type.startswith("_RBRACE"):
        return Diagnosis(here, "the key is missing", "encryption is written {m}k")
    if previous.type in ("_VARS", "_CONSTS", "_LET", "_COMMA"):
        return Diagnosis(here, f"a name is missing after `{previous.value}`")
    if previous.type in OPERATORS:
        return Diagnosis(here, f"a term is missing after `{previous.value}`")
    if before.first is not None and before.first.type == "_LET":
        return Diagnosis(here, "this `let` has no `=`", "write let name = term")
    if previous.value == "problem":
        return Diagnosis(here, "the problem's name is missing")
    return Diagnosis(here, "this term has no `=?`", f"an equation is written s =? t; {_COMMENT}")


def _hint(token: Token, before: Statements, start: str) -> str:
    if before.previous is not None and before.previous.type == "_TITLE":
        return "a problem's name is one word"
    if token.type == "_TITLE":
        return "`problem NAME` starts a line"
    if token.type in CLOSING and not before.open:
        return "no bracket is open here"
    if start == "term" and token.type == "_EQUALS":
        return "a single term is expected here, not an equation"
    if start == "problem" and before.has_equals and token.type in ("_EQUALS", "_COMMA"):
        return "put each equation on its own line, or separate equations with ;"
    if start != "answer" and token.type == "NAME":
        return f"an operator is missing, or this is prose: {_COMMENT}"
    return _default_hint(start)


def _default_hint(start: str) -> str:
    return _ANSWER if start == "answer" else ""
