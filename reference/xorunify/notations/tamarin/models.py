"""The declarations of a whole model, among its rules, lemmas and processes."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from xorunify.notations.tamarin.flags import holds
from xorunify.syntax.sections import Section, end_of_block
from xorunify.syntax.source import Source

_DECLARATION = r"(?:builtins|functions?|macros|equations(?:\s*\[\s*convergent\s*\])?)(?=\s*:)"
_STRING = r'"(?:[^"\\]|\\.)*+"'
# Comments count inside the quotes of a formula, so those are tokens. The other strings are skipped.
_TOKEN = re.compile(
    rf"""(?P<comment>//[^\n]*|/\*)
    | (?P<formal>[^\W\d_]++\{{\*.*?(?:\*\}}|\Z))
    | (?P<export>export\s+\w+\s*:\s*{_STRING})
    | (?P<directive>\#(?:ifdef|else|endif|define|include)\b(?:[^\S\n]*"[^"\n]*")?)
    | (?P<titled>(?:rule|lemma|restriction|axiom)[^\S\n]+\w+)
    | (?P<declaration>{_DECLARATION})
    | regex\s*"[^"\n]*" | '[^'\n]*' | \w+ | \S""",
    re.VERBOSE | re.DOTALL,
)
_ITEMS = frozenset({
    "rule", "lemma", "restriction", "axiom", "end", "heuristic", "tactic", "options", "predicate",
    "predicates", "process", "let", "test", "diffLemma", "equivLemma", "diffEquivLemma",
})  # fmt: skip
# After one of these, a word is a name, even if it is also a keyword.
_BEFORE_A_NAME = frozenset({"let", "new", "event", "as", ":", "=", "~", "$", "%", "#", "@"})
_AFTER_A_NAME = re.compile(r"\s*(?:[(=,;{]|/\s*\d)")
_FLAGS = re.compile(r"[^\n/]*")
_PASTE = "Paste any declarations that it holds above the terms"
_NO_FLAGS = "It is read as by Tamarin without -D; to set a flag, put `#define FLAG` above it"


class Model(NamedTuple):
    declarations: Section
    warnings: tuple[str, ...]


def is_model(source: Source) -> bool:
    """Whether it starts with `theory NAME begin`, as no text in one of our syntaxes can."""
    words = (token[0] for token, _ in _tokens(source) if token.lastgroup != "comment")
    if next(words, "") != "theory":
        return False
    return [*islice(words, 2)][1:] in (["begin"], ["configuration"])


def model_in(source: Source) -> Model:
    """As Tamarin reads it when it is given no flag, but for the files that it includes."""
    return _Scanner(source).model()


def _tokens(source: Source) -> Iterator[tuple[re.Match[str], int]]:
    """Each with its end, since comments nest."""
    at = 0
    while token := _TOKEN.search(source.text, at):
        at = end_of_block(source, token.start()) if token[0] == "/*" else token.end()
        yield token, at


class _Branch(NamedTuple):
    """Of an `#ifdef`."""

    at: int
    is_taken: bool


class _Scanner:
    """Copies each declaration onto one line of blanks, so that all places stay as they are."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._code = [" "] * len(source.text)
        self._warned: dict[int, str] = {}
        self._flags: set[str] = set()
        self._branches: list[_Branch] = []
        self._copying = False
        self._depth = 0
        self._in_formula = False
        self._previous = ""

    def model(self) -> Model:
        for token, end in _tokens(self._source):
            if token.lastgroup == "comment":
                continue
            if token.lastgroup == "directive":
                self._directive(token)
            elif not all(branch.is_taken for branch in self._branches):
                if token.lastgroup == "declaration":
                    self._depends_on_flags()
            elif self._read(token, end):
                if self._branches:
                    raise self._source.error(self._branches[-1].at, "this `#ifdef` is not closed")
                code = "".join(self._code)
                return Model(
                    Section(self._source, code, 0, 0, len(code)), tuple(self._warned.values())
                )
        hint = "it may be cut off, or a bracket or a quote above may be open"
        raise self._source.error(len(self._source.text.rstrip()), "the model has no `end`", hint)

    def _read(self, token: re.Match[str], end: int) -> bool:
        """Whether the model ends here. Tamarin ignores what follows."""
        text = token[0]
        if token.lastgroup == "declaration":
            self._end_declaration(token.start())
            self._copying = True
            self._depends_on_flags()
        elif token.lastgroup in ("formal", "export", "titled"):
            self._end_declaration(token.start())
        elif text in _ITEMS and self._starts_item(text, end):
            self._end_declaration(token.start())
            if text == "end":
                return True
        if self._copying:
            self._code[token.start() : end] = text.replace("\n", " ")
        self._in_formula ^= text == '"'
        self._depth += (text in "([") - (text in ")]")
        self._previous = text
        return False

    def _starts_item(self, keyword: str, end: int) -> bool:
        is_name = keyword != "rule" and _AFTER_A_NAME.match(self._source.text, end)
        return not (is_name or self._previous in _BEFORE_A_NAME or self._depth or self._in_formula)

    def _end_declaration(self, at: int) -> None:
        if self._copying and self._code[at - 1] == " ":
            self._code[at - 1] = ";"
        self._copying = False

    def _directive(self, token: re.Match[str]) -> None:
        at, word = token.start(), token[0].partition('"')[0].strip()
        self._end_declaration(at)
        self._previous = ""
        flags = _FLAGS.match(self._source.text, token.end())
        words = re.findall(r"\w+|\S", flags[0] if flags else "")
        if word == "#ifdef":
            self._branches.append(_Branch(at, holds(words, self._flags)))
        elif word in ("#else", "#endif"):
            if not self._branches:
                raise self._source.error(at, f"this `{word}` has no `#ifdef`")
            last = self._branches.pop()
            self._branches += [last._replace(is_taken=not last.is_taken)] * (word == "#else")
        elif word == "#include":
            self._warn(at, "this #include is not read, and could change the theory", _PASTE)
        elif all(branch.is_taken for branch in self._branches):
            self._flags.update(words[:1])

    def _depends_on_flags(self) -> None:
        for branch in self._branches:
            self._warn(branch.at, "this #ifdef could change the theory", _NO_FLAGS)

    def _warn(self, at: int, cause: str, remedy: str) -> None:
        if at not in self._warned:
            self._warned[at] = f"{self._source.place(at)}: {cause}. {remedy}"
