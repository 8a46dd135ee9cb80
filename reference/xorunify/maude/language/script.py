"""The top level of a file: its commands, each with the module that Maude would run it in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xorunify.maude.language.commands import HEAD, VERBS, Command, is_command, read_command
from xorunify.maude.language.declarations import KEYWORDS, Declarations
from xorunify.maude.language.library import Library
from xorunify.maude.language.modules import Module
from xorunify.maude.language.parser import MAX_TOKENS
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.tokens import Token, ends_line, quoted, tokens
from xorunify_normalize.errors import LimitError
from xorunify_normalize.limits import Budget

SHOW_KINDS, UNECHOED = "show kinds", "a command without its echo"
_SETTINGS = frozenset(
    {"set", "show", "do", "trace", "break", "print", "resume", "abort", "step", "where", "dump"}
)
_LINE_COMMANDS = frozenset(["load", "sload", "in", "cd", "pushd", "popd", "pwd", "ls", "ll"])
_MODULES = {"fmod": "endfm", "mod": "endm"}
_OTHER_BLOCKS = {
    "smod": "endsm", "omod": "endom", "fth": "endfth", "th": "endth", "sth": "endsth",
    "oth": "endoth", "view": "endv", "obj": "endo",
}  # fmt: skip
_ENDS = frozenset({*_MODULES.values(), *_OTHER_BLOCKS.values(), "jbo"})
# `show sorts M .` makes M the current module.
_SELECTING = frozenset({
    "module", "all", "desugared", "sort", "sorts", "op", "ops", "var", "vars", "mb", "mbs", "eq",
    "eqs", "rl", "rls", "rule", "rules", "strat", "strats", "sd", "sds", "summary", "kinds",
    "components", "profile", *_MODULES, *(_OTHER_BLOCKS.keys() - {"view"}),
})  # fmt: skip


def commands(text: str, timeout: float | None = None) -> Iterator[Command]:
    """Reads the commands lazily, each within the timeout.

    If the file breaks off or the time runs out, a last command holds the refusal.
    """
    line, counted = 1, 0
    for command in _Script(text, timeout).commands():
        line += text.count("\n", counted, command.offset)
        counted = command.offset
        yield replace(command, line=line)


class _Script:
    def __init__(self, text: str, timeout: float | None) -> None:
        self._text, self._timeout = text, timeout
        self._budget = Budget(timeout)
        self._tokens = self._tokens_from(0)
        self._aftermath: list[str] = []
        self._library = Library()
        self._current: Token | Refusal = Refusal("no module is defined above the command")
        self._included = {"BOOL": Token("BOOL", 0)}
        self._echo = True

    def _tokens_from(self, start: int) -> Iterator[Token]:
        return tokens(self._text, start, len(self._text), lambda: self._budget.tick())

    def commands(self) -> Iterator[Command]:
        start = 0
        try:
            while (word := next(self._tokens, None)) and word.text not in ("quit", "q", "eof"):
                start = word.offset
                if word.text in _MODULES or word.text in _OTHER_BLOCKS:
                    self._module(word)
                elif word.text in _LINE_COMMANDS:
                    self._line_command(word)
                elif word.text in _SETTINGS or word.text == "select":
                    self._setting(self._sentence(word, anywhere=True)[0])
                else:
                    yield self._command(read_command(*self._sentence(word, anywhere=False)))
                    self._budget = Budget(self._timeout)
        except Malformed as error:
            yield Command("", error.offset or 0, len(self._text), module=error)
        except LimitError as error:
            refusal = Refusal(f"{error}, so the rest of the file is not read")
            yield Command("", start, len(self._text), module=refusal)

    def _sentence(self, word: Token, *, anywhere: bool) -> tuple[list[Token], int]:
        """The words up to a period, and its offset. It must end its line, unless `anywhere`."""
        words, depth = [word], int(word.text == "(")
        for word in self._tokens:
            depth += (word.text == "(") - (word.text == ")")
            if words[0].text == "(" and not depth:  # Input to Full Maude has no period.
                return words, word.offset
            if word.text[-1] == "." and depth <= 0 and (anywhere or ends_line(self._text, word)):
                return words + _before_period(word), word.end - 1
            if len(words) <= MAX_TOKENS + HEAD:  # The parser refuses so many anyway.
                words.append(word)
        cause = "a parenthesis is never closed" if depth > 0 else "it lacks its final period"
        if not is_command(read_command(words, 0).verb) and words[0].text not in _SETTINGS:
            raise _no_command(words[0])
        raise Malformed(f"this command does not end: {cause}", words[0].offset)

    def _command(self, command: Command) -> Command:
        if command.module_name is not None:
            self._current = command.module_name
        name = self._current if isinstance(self._current, Token) else None
        module: Module | Refusal
        if not is_command(command.verb):
            module = _no_command(Token(command.verb, command.offset))
        elif command.verb not in VERBS:
            what = "Full Maude" if command.verb == "(" else f"the command {quoted(command.verb)}"
            module = Refusal(f"{what} is not supported")
        elif isinstance(self._current, Refusal):
            module = self._current
        else:
            try:
                module = self._library.find(self._current)
            except Refusal as refusal:
                module = refusal
        if command.verb == "parse" or not self._echo:
            self._aftermath.append("parse" if command.verb == "parse" else UNECHOED)
        elif command.verb != "continue":
            self._aftermath = command.aftermath
        return replace(command, module_name=name, module=module, echoed=self._echo)

    def _setting(self, words: Sequence[Token]) -> None:
        texts = [word.text for word in words]
        shows_kinds = texts[:2] in (["show", "kinds"], ["show", "components"])
        self._aftermath.append(SHOW_KINDS if shows_kinds else texts[0])
        match texts:
            case ["select" | "dump", _]:
                self._current = words[-1]
            case ["select", *_]:
                self._current = Refusal("this `select` names no single module", words[0].offset)
            case ["show", what, _] if what in _SELECTING:
                self._current = words[-1]
            case ["do", "clear", "memo", _]:
                self._current = words[-1]
            case ["set", "show", "command" | "cmd", "on" | "off" as switch]:
                self._echo = switch == "on"
            case ["set", "include" | "protect" | "extend" | "generate-by", name, "on"]:
                self._included[name] = words[2]
            case ["set", "include" | "protect" | "extend" | "generate-by", name, "off"]:
                self._included.pop(name, None)
            case _:
                pass

    def _line_command(self, word: Token) -> None:
        end = self._text.find("\n", word.offset)
        self._tokens = self._tokens_from(len(self._text) if end < 0 else end)
        self._aftermath.append(word.text)
        if word.text in ("load", "sload", "in"):
            cause = f"`{word.text}` is not followed, and that file may define or select any module"
            self._current = Refusal(cause, word.offset)
            self._library.forget(self._current)

    def _module(self, keyword: Token) -> None:
        closing = (_MODULES | _OTHER_BLOCKS)[keyword.text]
        words: list[Token] = []
        depth, is_between = 0, True
        for word in self._tokens:
            # Inside a statement, a word such as `endfm` may be an operator, or end a meta-module.
            if word.text in _ENDS and (is_between or ends_line(self._text, word)):
                break
            depth += (word.text == "(") - (word.text == ")")
            is_between = depth <= 0 and (word.text[-1] == "." or word.text == "is")
            words.append(word)
        else:
            raise Malformed(f"this `{keyword.text}` lacks its `{closing}`", keyword.offset)
        if not words:
            raise Malformed(f"this `{keyword.text}` lacks a name", keyword.offset)
        if keyword.text == "view":
            return
        declarations = Declarations(
            words[0].text, [m for m in self._included.values() if m.text != words[0].text]
        )
        try:
            for statement in _statements(keyword, words):
                declarations.add(statement)
        except Refusal as refusal:
            declarations.refusal = refusal
        self._library.define(declarations)
        self._current = words[0]


def _statements(keyword: Token, words: Sequence[Token]) -> Iterator[list[Token]]:
    """A period ends a statement only before a keyword, so operators may use it too."""
    if keyword.text not in _MODULES:
        raise Refusal(f"`{keyword.text}` is not supported, only `fmod` and `mod`", keyword.offset)
    if len(words) > 1 and words[1].text == "{":
        raise Refusal("parameterized modules are not supported", words[1].offset)
    if len(words) < 2 or words[1].text != "is":
        raise Malformed("expected the module's name, and then `is`", words[0].offset)
    start, depth, in_sorts = 2, 0, False
    for at, word in enumerate(words[2:], start=2):
        depth += (word.text == "(") - (word.text == ")")
        before_keyword = at + 1 == len(words) or words[at + 1].text in KEYWORDS
        # Among sorts a period is no operator, so what follows it is a misspelled keyword.
        in_sorts |= word.text in ("->", "~>") and words[start].text in ("op", "ops")
        in_sorts |= words[start].text in ("sort", "sorts", "subsort", "subsorts", "var", "vars")
        if not depth and (
            word.text[-1] == "." if before_keyword else in_sorts and word.text == "."
        ):
            if statement := [*words[start:at], *_before_period(word)]:
                yield statement
            start, in_sorts = at + 1, False
    if start < len(words):
        cause = "its parentheses do not match" if depth else "it lacks its final period"
        raise Malformed(f"this statement does not end: {cause}", words[start].offset)


def _before_period(word: Token) -> list[Token]:
    """What is left of a word without its final period. Maude needs no space before that."""
    return [Token(word.text[:-1], word.offset)] if word.text != "." else []


def _no_command(word: Token) -> Malformed:
    return Malformed(f"no module or command starts with {quoted(word.text)}", word.offset)
