"""The commands of Maude: which ones are answered, what each promises, and how one is read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from xorunify.maude.language.grammar import MATCHAND, ONE_MATCHAND, TERM, UNIFICAND
from xorunify.maude.language.modules import Module
from xorunify.maude.language.parser import MAX_TOKENS
from xorunify.maude.language.refusals import Refusal
from xorunify.maude.language.tokens import Token


class Use(Enum):
    """What a command does with the module's equations. Axioms such as `assoc` always hold."""

    NONE = auto()
    REWRITING = auto()
    NARROWING = auto()


class Verb(NamedTuple):
    """What a command asks for.

    `noun` names what its reply lists, if anything. A command that `sifts` lists only the most
    general unifiers. One that is `minimal` must not list an instance of another.
    """

    noun: str | None
    use: Use
    goal: str  # What its body is parsed as.
    sifts: bool = False
    minimal: bool = False

    @property
    def matches(self) -> bool:
        return self.noun == "matcher"

    @property
    def lists_variants(self) -> bool:
        return self.noun == "variant"

    @property
    def reduces(self) -> bool:
        return self.use is Use.REWRITING

    def listing(
        self,
        unifiers: Sequence[Mapping[str, str]],
        terms: Sequence[tuple[str, str]],
        counts: Sequence[str] = (),
    ) -> Iterator[str]:
        """Maude's lines for these. A variant has its sort and term in `terms`."""
        empty = ["empty substitution"] * (self.use is Use.NONE)
        for number, unifier in enumerate(unifiers, start=1):
            yield from ["", f"{str(self.noun).title()} {number}", *counts]
            yield from map(": ".join, terms[number - 1 : number])
            yield from [f"{x} --> {t}" for x, t in unifier.items()] or empty

    def last_line(self, any_found: bool) -> str | None:
        """What Maude prints when it has no more to list."""
        if self.use is Use.NARROWING:
            return f"No {'more ' * any_found}{self.noun}s."
        if self.use is Use.NONE and not any_found:
            return "No match." if self.matches else "No unifier."
        return None


REDUCE = "reduce"
VERBS = {
    "variant unify": Verb("unifier", Use.NARROWING, UNIFICAND),
    "filtered variant unify": Verb("unifier", Use.NARROWING, UNIFICAND, sifts=True),
    "variant match": Verb("matcher", Use.NARROWING, MATCHAND),
    "get variants": Verb("variant", Use.NARROWING, TERM),
    "get irredundant variants": Verb("variant", Use.NARROWING, TERM, minimal=True),
    "unify": Verb("unifier", Use.NONE, UNIFICAND),
    "irredundant unify": Verb("unifier", Use.NONE, UNIFICAND, sifts=True, minimal=True),
    "match": Verb("matcher", Use.NONE, ONE_MATCHAND),
    REDUCE: Verb(None, Use.REWRITING, TERM),
}

_SHORT_FORMS = {"red": REDUCE, "cont": "continue", "irred": "irredundant"}
_FIRST_WORDS = frozenset({"variant", "filtered", "get", "irredundant"})
_OTHER_COMMANDS = frozenset({
    "unify", "match", "xmatch", "variants", "parse", "rewrite", "rew", "frewrite", "frew",
    "erewrite", "erew", "srewrite", "srew", "dsrewrite", "dsrew", "search", "smt-search", "narrow",
    "xg-narrow", "vu-narrow", "fvu-narrow", "check", "continue", "loop", "creduce", "cred",
    "sreduce", "sred", "test", "nar", "(", "{",
})  # fmt: skip
HEAD = 20  # No command has this many tokens before its terms.


@dataclass(frozen=True)
class Command:
    """One command of a file, or its echo in a transcript.

    `body` is what follows `verb [bound] in MODULE :`, and `end` is the offset of the period.
    `aftermath` names the commands between this one and the next echo, because their output follows
    its reply without a separator. That list grows as those commands are read.
    """

    verb: str
    offset: int
    end: int
    body: Sequence[Token] = ()
    bound: int | None = None
    module_name: Token | None = None
    module: Module | Refusal | None = None
    line: int = 0
    echoed: bool = True
    aftermath: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        """The name of the command's problem, as it appears in a proof."""
        return f"line-{self.line}"

    @property
    def asks(self) -> Verb:
        """Only a command whose verb is in `VERBS` has this."""
        return VERBS[self.verb]

    @property
    def lists_variants(self) -> bool:
        return self.verb in VERBS and self.asks.lists_variants

    def require_module(self) -> Module:
        if isinstance(self.module, Refusal):
            raise self.module.with_traceback(None)
        assert self.module is not None
        return self.module

    def heading(self) -> str:
        """The command as Maude echoes it, but with the terms as they were written."""
        if not self.verb:  # This is no command, but the place where the file breaks off.
            return f"*** line {self.line}"
        words = self.body if len(self.body) <= MAX_TOKENS else self.body[:HEAD]
        gaps = ["", *(" " * (a.end < b.offset) for a, b in pairwise(words))]
        parts = [
            self.verb,
            "" if self.bound is None else f"[{self.bound}]",
            f"in {self.module_name.text} :" if self.module_name and self.verb in VERBS else "",
            "".join(gap + word.text for gap, word in zip(gaps, words, strict=False)),
            "..." * (len(words) < len(self.body)),
        ]
        return " ".join([*filter(None, parts), "."])


def read_command(words: Sequence[Token], end: int) -> Command:
    """Splits a command into its parts. `words` lacks the period, whose offset is `end`."""
    texts = [_SHORT_FORMS.get(word.text, word.text) for word in words[:HEAD]]
    start = at = int(texts[0] == "debug" and len(texts) > 1)
    while at < len(texts) - 1 and texts[at] in _FIRST_WORDS:
        at += 1
    verb, at, bound, name = " ".join(texts[start : at + 1]), at + 1, None, None
    if verb not in VERBS:
        # We do not read the bounds and options of such a command, but it may still select a module.
        for before, word, module, colon in zip(
            texts, texts[1:], words[2:], texts[3:], strict=False
        ):
            if (word, colon) == ("in", ":") and (before in "]}" or before in _OTHER_COMMANDS):
                name = name or module
        return Command(verb, words[0].offset, end, words[at:], module_name=name)
    match texts[at : at + 3]:
        case ["[", digits, "]"] if verb != REDUCE and _is_bound(digits):
            bound, at = int(digits), at + 3
    match texts[at : at + 3]:
        case ["in", _, ":"]:
            name, at = words[at + 1], at + 3
        case _:
            pass
    return Command(verb, words[0].offset, end, words[at:], bound, name)


def _is_bound(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19 and int(text) > 0


def is_command(verb: str) -> bool:
    return verb == REDUCE or verb.rpartition(" ")[2] in _OTHER_COMMANDS
