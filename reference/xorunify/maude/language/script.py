"""The top level of a file: its commands, each with the module that Maude would run it in."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from xorunify.maude.language.cache import FEW, kept
from xorunify.maude.language.commands import VERBS, Command, is_command, read_command
from xorunify.maude.language.declarations import KEYWORDS, Declarations
from xorunify.maude.language.library import Library
from xorunify.maude.language.modules import Module
from xorunify.maude.language.refusals import Malformed, Refusal
from xorunify.maude.language.sentences import (
    BLOCKS,
    LINE_COMMANDS,
    QUITTING,
    SETTINGS,
    Sentence,
    before_period,
    no_command,
    sentences,
)
from xorunify.maude.language.tokens import Token, quoted
from xorunify_normalize.limits import Budget

SHOW_KINDS, UNECHOED = "show kinds", "a command without its echo"
_MODULES = "fmod", "mod"
# `show sorts M .` makes M the current module.
_SELECTING = frozenset({
    "module", "all", "desugared", "sort", "sorts", "op", "ops", "var", "vars", "mb", "mbs", "eq",
    "eqs", "rl", "rls", "rule", "rules", "strat", "strats", "sd", "sds", "summary", "kinds",
    "components", "profile", *(BLOCKS.keys() - {"view"}),
})  # fmt: skip


def commands(text: str, timeout: float | None = None) -> Iterator[Command]:
    """Reads the commands lazily, each within the timeout.

    If the file breaks off or the time runs out, a last command holds the refusal.
    """
    line, counted = 1, 0
    for command in _commands(text, timeout):
        line += text.count("\n", counted, command.offset)
        counted = command.offset
        yield replace(command, line=line)


def _commands(text: str, timeout: float | None) -> Iterator[Command]:
    script, budget, aftermath = Script(), Budget(timeout), list[str]()

    def tick() -> None:
        budget.tick()

    try:
        for sentence in sentences(text, tick):
            if sentence.keyword in QUITTING:
                return
            if (command := script.read(sentence)) is None:
                shown = " ".join(word.text for word in sentence.words[:2])
                if shown in (SHOW_KINDS, "show components"):
                    aftermath.append(SHOW_KINDS)
                elif sentence.keyword not in BLOCKS:
                    aftermath.append(sentence.keyword)
                continue
            if command.verb == "parse" or not command.echoed:
                aftermath.append("parse" if command.verb == "parse" else UNECHOED)
            elif command.verb != "continue":
                aftermath = command.aftermath
            yield command
            budget = Budget(timeout)
    except Refusal as refusal:
        yield Command("", refusal.offset or 0, len(text), module=refusal)


class Script:
    """What Maude knows after some sentences: its modules, the current one, and its settings."""

    def __init__(self, *, is_lenient: bool = False) -> None:
        self._library, self._is_lenient = Library(), is_lenient
        self._current: Token | Refusal = Refusal("no module is defined above the command")
        self._included = {"BOOL": Token("BOOL", 0)}
        self._echo = True

    def read(self, sentence: Sentence) -> Command | None:
        """Returns a command with its module. Any other sentence only changes what is known."""
        first = sentence.words[0]
        if first.text in SETTINGS:
            self._setting(sentence.words)
        elif first.text in ("load", "sload", "in"):
            cause = f"`{first.text}` is not followed, and that file may define or select any module"
            self._current = Refusal(cause, first.offset)
            self._library.forget(self._current)
        elif first.text in BLOCKS and first.text != "view":
            self._module(sentence)
        elif first.text not in LINE_COMMANDS and first.text != "view":
            return self._command(read_command(sentence.words, sentence.end - 1))
        return None

    def _command(self, command: Command) -> Command:
        if command.module_name is not None:
            self._current = command.module_name
        name = self._current if isinstance(self._current, Token) else None
        module: Module | Refusal
        if not is_command(command.verb):
            module = no_command(Token(command.verb, command.offset))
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
        return replace(command, module_name=name, module=module, echoed=self._echo)

    def _setting(self, words: Sequence[Token]) -> None:
        match [word.text for word in words]:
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

    def _module(self, sentence: Sentence) -> None:
        keyword, name, *_ = sentence.words
        included = [other for other in self._included.values() if other.text != name.text]
        blank = Declarations(
            name.text, included, is_lenient=self._is_lenient, text=_alone(sentence, included)
        )
        # AKISS defines its module anew before each command. The library may change its copy.
        key, read = (blank.text, keyword.offset), partial(_filled, blank, sentence.words)
        self._library.define(replace(kept(self, "_definitions", key, read, FEW)))
        self._current = name


def _filled(declarations: Declarations, words: Sequence[Token]) -> Declarations:
    try:
        for statement in _statements(words[0], words[1:]):
            declarations.add(statement)
    except Refusal as refusal:
        declarations.refusal = refusal
    return declarations


def _alone(module: Sentence, included: Sequence[Token]) -> str:
    """The module as text that means the same under Maude's usual settings, and leaves those."""
    names = [name.text for name in included]
    switches = [(name, "on", "off") for name in names if name != "BOOL"]
    switches += [("BOOL", "off", "on")] * ("BOOL" not in names)
    before = "".join(f"set include {name} {during} .\n" for name, during, _ in switches)
    after = "".join(f"set include {name} {usual} .\n" for name, _, usual in switches)
    return f"{before}{module.written}\n{after}"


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
            if statement := [*words[start:at], *before_period(word)]:
                yield statement
            start, in_sorts = at + 1, False
    if start < len(words):
        cause = "its parentheses do not match" if depth else "it lacks its final period"
        raise Malformed(f"this statement does not end: {cause}", words[start].offset)
