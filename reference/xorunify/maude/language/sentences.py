"""Cuts text into sentences: the modules, settings and commands that Maude reads one at a time."""

from collections.abc import Iterator
from typing import NamedTuple

from xorunify.maude.language.commands import HEAD, is_command, read_command
from xorunify.maude.language.parser import MAX_TOKENS
from xorunify.maude.language.refusals import Malformed, Refusal, Unfinished
from xorunify.maude.language.tokens import Token, ends_line, quoted, tokens
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Tick

QUITTING = frozenset({"quit", "q", "eof"})
SETTINGS = frozenset(
    {"set", "show", "do", "trace", "break", "print", "resume", "abort", "step", "where", "dump"}
    | {"select"}
)
LINE_COMMANDS = frozenset(["load", "sload", "in", "cd", "pushd", "popd", "pwd", "ls", "ll"])
BLOCKS = {
    "fmod": "endfm", "mod": "endm", "smod": "endsm", "omod": "endom", "fth": "endfth",
    "th": "endth", "sth": "endsth", "oth": "endoth", "view": "endv", "obj": "endo",
}  # fmt: skip
ENDS = frozenset({*BLOCKS.values(), "jbo"})


class Sentence(NamedTuple):
    """`words` lacks the final period or `endfm`. The sentence ends just before `text[end]`."""

    text: str
    words: list[Token]
    end: int

    @property
    def keyword(self) -> str:
        return self.words[0].text

    @property
    def written(self) -> str:
        return self.text[self.words[0].offset : self.end]


def sentences(text: str, tick: Tick) -> Iterator[Sentence]:
    """Raises Unfinished if the text ends inside a sentence, and a Refusal if the time runs out."""
    words, start = tokens(text, 0, len(text), tick), 0
    try:
        while first := next(words, None):
            start = first.offset
            if first.text in BLOCKS:
                yield _block(text, first, words)
            elif first.text in LINE_COMMANDS or first.text in QUITTING:
                end = len(text) if (newline := text.find("\n", start)) < 0 else newline
                yield Sentence(text, [first], end)
                words = tokens(text, end, len(text), tick)
            else:
                yield _up_to_period(text, first, words)
    except LimitError as error:
        raise Refusal(f"{error}, so the rest of the file is not read", start) from None


def _up_to_period(text: str, first: Token, rest: Iterator[Token]) -> Sentence:
    """The period must end its line, except in a setting."""
    words, depth, anywhere = [first], int(first.text == "("), first.text in SETTINGS
    for word in rest:
        depth += (word.text == "(") - (word.text == ")")
        if first.text == "(" and not depth:  # Input to Full Maude has no period.
            return Sentence(text, words, word.end)
        if word.text[-1] == "." and depth <= 0 and (anywhere or ends_line(text, word)):
            return Sentence(text, words + before_period(word), word.end)
        if len(words) <= MAX_TOKENS + HEAD:  # The parser refuses so many anyway.
            words.append(word)
    cause = "a parenthesis is never closed" if depth > 0 else "it lacks its final period"
    if not is_command(read_command(words, 0).verb) and not anywhere:
        raise Unfinished(no_command(first).cause, first.offset)
    raise Unfinished(f"this command does not end: {cause}", first.offset)


def _block(text: str, keyword: Token, rest: Iterator[Token]) -> Sentence:
    words, depth, is_between = [keyword], 0, True
    for word in rest:
        # Inside a statement, a word such as `endfm` may be an operator, or end a meta-module.
        if word.text in ENDS and (is_between or ends_line(text, word)):
            if len(words) == 1:
                raise Malformed(f"this `{keyword.text}` lacks a name", keyword.offset)
            return Sentence(text, words, word.end)
        depth += (word.text == "(") - (word.text == ")")
        is_between = depth <= 0 and (word.text[-1] == "." or word.text == "is")
        words.append(word)
    raise Unfinished(f"this `{keyword.text}` lacks its `{BLOCKS[keyword.text]}`", keyword.offset)


def before_period(word: Token) -> list[Token]:
    """What is left of a word without its final period. Maude needs no space before that."""
    return [Token(word.text[:-1], word.offset)] if word.text != "." else []


def no_command(word: Token) -> Malformed:
    return Malformed(f"no module or command starts with {quoted(word.text)}", word.offset)
