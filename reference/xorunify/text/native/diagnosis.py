"""Finds the likely cause of a syntax error, from the point where parsing stopped.

A hint must be right or absent. A user who followed a wrong guess would ask another question.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import Literal, TypeAlias

from xorunify.text.native.tokens import (
    AND,
    CLOSING,
    END,
    OPENING,
    RELATIONS,
    STATEMENT_ENDS,
    Tokens,
)
from xorunify.text.source import printable
from xorunify_normalize.errors import InputError

# An "answer" is a set of unifiers, and a "string" is a term inside a JSON answer.
Reading: TypeAlias = Literal["problem", "term", "answer", "variants", "string"]

DECLARE = "declare the name with `vars` or `consts`, above the `let` that uses it"
INVERTED_POWER = (
    "it is unclear what this inverts",
    "what undoes g^a is ^(1 / a), and the inverse of the key g^a is inv(g^a)",
)
_XOR = "XOR is written s + t, s XOR t or xor(s, t)"
_POWERS = "a power g^a needs the line `use exponentiation` or `use diffie-hellman`"
_EQUATION = "an equation is written s =? t"
_COMMENT = "a title or a comment starts with #"
_TUPLE = "a tuple, or a concatenation, is written <a, b>"
_BINDING = "a binding is written X -> a"
_TAMARIN = "for Tamarin's notation, start with the line `syntax tamarin`"
_MAUDE = "for Maude's notation, use --syntax maude, or a file that ends in .maude"
ANSWERS: dict[Reading, str] = {
    "answer": "an answer has one unifier a line, as in {X -> a, Y -> f(b)}, "
    "or the line `no unifier`",
    "variants": "an answer has one variant a line, as in {X -> V1 + a} gives V1",
}
_PASTE = (
    "this is part of a Tamarin model. Give the whole model to --theory; or under a first line "
    "`syntax tamarin`, paste only its builtins:, functions:, equations: and macros: lines. "
    "Then write the terms to unify, as s =? t"
)
_MODEL = re.compile(r"(?m)^[ \t]*(?:theory +\w+\s+begin\b|(?:rule|lemma|restriction) +\w+ *[:[])")
_MODULE = re.compile(
    r"(?m)^[ \t]*(?:f?mod +\S+ +is\b|fth +\S+ +is\b|(?:filtered +)?variant +unify )"
)

# The first pattern that matches the line gives the hint. `@` marks the start of the token.
_COMMON_HINTS = {
    r"@`": "remove the Markdown quotes or fence",
    r"@\x1b": "the text holds a terminal's colour codes",
    r"@\|->": _BINDING,
    r"\{@\|": "encryption is written {m}k, or with a symbol, as in senc(m, k)",
    r"@\|\|": _TUPLE,
    r"@/=|=@/=|@<>|=@!": "a disequation is written s != t",
    r"@\?": _EQUATION,
    r"@_(?!\w)": "there is no anonymous variable; give it a name",
    r"@[⊻⊗⨁]": _XOR,
    r"^\s*@(?:--|\*\*\*)": _COMMENT,
    r"\w@-[^\W\d]": "a name has no hyphen",
    r"(?:^|;)\s*syntax\s+@": "`syntax` is the first statement of a file or of a problem",
    r"@\.\s*$": "a statement ends with its line or with ;, and has no full stop",
}
_OUR_HINTS = {
    r"@[~$][\w']|@'[^']*'|\w@\{|\w@\.\d": _TAMARIN,
    r"^\s*(?:builtins|functions|equations|macros)\s*@:": _TAMARIN,
    r"@%\d": _MAUDE,
    r"[\w)>]@\.[\w(<]": _TUPLE,
    r"=.*@&.*=": f"equations are joined by {AND} or ;",
    r"@\+\+": f"the union of multisets needs the line `use multisets`. {_XOR}",
    r"@\^-": "the inverse of a key is inv(k) or k^-1",
    r"@\^": f"{_POWERS}. {_XOR}, and an inverse is inv(k) or k^-1",
    r"@\*": f"{_XOR}. A product needs `use diffie-hellman`, or in an exponent `use exponentiation`",
    r"@[][]": "a pair is written <a, b>, and arguments f(a, b)",
    r"@\d": "the only number is 0; a name starts with a letter",
    r"\w@[’′´]": "a prime is written with ', as in X'",
    r"^[\w ]*@:(?:\s|$)(?!.*=)": _COMMENT,
    r"\w\s*@:": "a sort is declared as in `vars N : fresh`; a variable for any term has none",
}
_TAMARIN_HINTS = {
    r"@\^|@\*|@1\b": "powers and products need the line `builtins: diffie-hellman`",
    r"@\d": "a public constant stands in quotes, as in '2'",
    r"@[‘’]": "a public constant stands in straight quotes, as in 'c'",
    r"@'": "this quote is not closed",
}


def outside_exponent(token: str) -> tuple[str, str]:
    """The cause and the hint for a product, a 1 or Tamarin's inv(a) that stands as a term."""
    what = token if token in ("1", "inv") else "a product"
    hint = "as in g^(a * b), where a sum needs brackets. With `use diffie-hellman` it is a term"
    return f"under exponentiation, {what} is supported only as an exponent", hint


class Stop:
    """The token `at` cannot stand where it does, in the statement that begins at `start`."""

    def __init__(
        self,
        tokens: Tokens,
        at: int,
        start: int,
        brackets: Sequence[int],
        reading: Reading,
        tamarin: bool,
    ) -> None:
        self._tokens, self._at, self._brackets = tokens, at, brackets
        self._reading, self._tamarin = reading, tamarin
        items = tokens.items
        self._token = items[at]
        self._found = tokens.found(at)
        self._before = items[start:at]
        self._last = next((i for i in range(at - 1, start - 1, -1) if items[i] != "\n"), None)
        self._previous = END if self._last is None else items[self._last]

    def error(self) -> InputError:
        offset, cause, hint = self._diagnosis()
        section = self._tokens.section
        if _MODEL.search(section.code, section.start, section.end):
            hint = _PASTE
        elif _MODULE.search(section.code, section.start, section.end):
            hint = _MAUDE
        return section.source.error(offset, cause, hint)

    def _diagnosis(self) -> tuple[int, str, str]:
        here, token, written = self._found.start(1), self._token, self._found[1]
        if self._tamarin and token == "%":
            return here, "natural numbers are not supported", ""
        if token == self._previous == "=":
            return self._offset(self._last), "two equals signs", _EQUATION
        if written.lower() == "xor":
            return here, f"unexpected `{written}`", _XOR
        if hint := self._hint_from_line():
            return here, self._unexpected(), hint
        if self._brackets and (found := self._in_brackets(self._brackets[-1])):
            return found
        if token in STATEMENT_ENDS:
            end = here if self._last is None else self._tokens.found(self._last).end(1)
            return end, *self._at_end()
        return here, self._unexpected(), self._hint()

    def _offset(self, index: int | None) -> int:
        return self._tokens.found(index or 0).start(1)

    def _written(self, index: int | None) -> str:
        return printable(self._tokens.found(index or 0)[1][:40])

    def _unexpected(self) -> str:
        written = self._found[1]
        if len(written) > 1 or written.isalnum() or written in "()<>{},+=":
            return f"unexpected `{printable(written[:40])}`"
        shown = f"`{printable(written)}`"
        if not written.isascii():
            shown += f" (U+{ord(written):04X} {unicodedata.name(written, 'without a name')})"
        return f"unexpected character {shown}"

    def _hint_from_line(self) -> str:
        if self._reading in ANSWERS and self._token in ("[", '"'):
            return "an answer in JSON starts with its first bracket, and has no comments"
        if self._reading in ANSWERS and self._token in ("/", ":", "-") and self._brackets:
            return _BINDING
        code, here = self._found.string, self._found.start(1)
        before = code[max(0, here - 200) : here].rpartition("\n")[2].replace("@", " ")
        after = code[here : here + 200].partition("\n")[0].replace("@", " ")
        hints = _COMMON_HINTS | (_TAMARIN_HINTS if self._tamarin else _OUR_HINTS)
        return next((h for shape, h in hints.items() if re.search(shape, f"{before}@{after}")), "")

    def _in_brackets(self, index: int) -> tuple[int, str, str] | None:
        here, token, previous = self._found.start(1), self._token, self._previous
        bracket = self._tokens.items[index]
        on_a_new_line = token not in CLOSING and self._before[-1:] == ["\n"]
        if token in STATEMENT_ENDS or token in RELATIONS or on_a_new_line:
            return self._offset(index), f"this `{self._written(index)}` is not closed", ""
        if token in CLOSING and token[0] != OPENING[bracket]:
            return here, f"`{token[0]}` does not close the `{self._written(index)}` before it", ""
        if token == ")" and self._last == index:
            return here, "a term is missing", "a constant is written without brackets"
        if token == ">" and previous not in ("+", ",") and not self._tamarin:
            return here, "a pair needs two terms", "write <a, b>"
        if token == "," and bracket == "(" and previous not in ("(", ",", "+"):
            return here, "unexpected `,`", "a tuple is written <a, b>"
        return None

    def _at_end(self) -> tuple[str, str]:
        previous, first = self._previous, self._before[0] if self._before else END
        if previous == END:
            return "a term is missing", ""
        if previous in ("}", "}_"):
            return "the key is missing", "encryption is written {m}k"
        if previous in ("vars", "consts", "let", ",", ":", "-"):
            return f"a name is missing after `{previous}`", ""
        if previous in ("+", "++", "xor", "^", "*", "/", "->", AND, *RELATIONS):
            return f"a term is missing after `{self._written(self._last)}`", ""
        if first == "let":
            return "this `let` has no `=`", "write let name = term"
        if first in ("rule", "equations") and len(self._before) > 1:
            return "this rule has no right side", "write rule dec(enc(M, K), K) -> M"
        if self._reading in ANSWERS:
            member = "unifier" if self._reading == "answer" else "variant"
            return f"this is no {member}", ANSWERS[self._reading]
        return "this term has no `=?`", f"{_EQUATION}; {_COMMENT}"

    def _hint(self) -> str:
        token, before = self._token, self._before
        if self._at == 0 and self._tokens.section.name is not None:
            return "a problem's name is one word"
        if token in CLOSING and not self._brackets:
            return "no bracket is open here"
        if self._reading in ANSWERS:
            return ANSWERS[self._reading]
        if before[:1] == ["rule"] and token == "=":
            return "a rule is written left -> right"
        if before[:1] in (["vars"], ["consts"]):
            return (
                "a declaration has at most one sort, at its end" if ":" in "".join(before) else ""
            )
        if self._reading != "problem" and token in RELATIONS:
            return "a single term is expected here, not an equation"
        if RELATIONS.intersection(before) and token in (",", *RELATIONS):
            return "put each equation on its own line, or separate equations with ;"
        if token == "->":
            return f"{_EQUATION}, and a rule starts with the word `rule`"
        if re.match(r"\w", token) and token != "0":
            return f"an operator is missing, or this is prose: {_COMMENT}"
        return ""
