"""How our names are written in Tamarin's notation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import ClassVar, NamedTuple, Self

from xorunify.text.tamarin.words import SIGILS, Word, candidates, plain_word, rank, stem_of
from xorunify_normalize.errors import InputError
from xorunify_normalize.terms.names import (
    BUILT_IN,
    ENC,
    EXP,
    FIXED,
    INV,
    RECIP,
    ROOT,
    UNION,
    UNIT,
    XOR,
    is_name,
)
from xorunify_normalize.terms.signature import VARIADIC, Meaning, Signature, Stored
from xorunify_normalize.terms.term import Term, name_of
from xorunify_normalize.theory.named import GROUP

# Tamarin has no inverse of a key, but a theory or an answer from elsewhere may hold one.
KEY_INVERSE = "key_inverse"
# This writes our {m}k, in a model whose own enc is not binary.
OUR_ENC = "enc.2"
OUR_XOR = "Xor"  # For a sum that is not written infix, in a model that has its own xor.
NEUTRAL = "DH_neutral"
_OF_GROUP = {RECIP: INV, FIXED: NEUTRAL}


def is_symbol(entry: Meaning | Term | None) -> bool:
    """Whether the entry is one that `functions:` makes."""
    return isinstance(entry, Meaning) and not entry.variable and entry.sort is None


class Macro(NamedTuple):
    """The parameters and the body of a macro, as tokens."""

    parameters: tuple[str, ...]
    body: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class TamarinSignature(Signature):
    # The names of those words that `plain_word` would not give back.
    aliases: Mapping[Word, str] = field(default_factory=dict)
    macros: Mapping[str, Macro] = field(default_factory=dict)
    # The `let`s that have the word of a variable. They count for the text below, not for answers.
    shadows: Mapping[Word, Term] = field(default_factory=dict)

    syntax: ClassVar[str] = "tamarin"
    plus: ClassVar[str] = " XOR "
    has_braces: ClassVar[bool] = False
    has_division: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.powers and Word(INV, False) in self.aliases:
            raise InputError("inv is a symbol of the problem, so it cannot be that of powers too")

    @property
    def zero(self) -> str:
        entry = self.entries.get(self.aliases.get(Word("zero", False), "zero"))
        return "0" if is_symbol(entry) else "zero"

    @cached_property
    def _words(self) -> dict[tuple[str, bool, str | None], Word]:
        return {(name, word.variable, word.sort): word for word, name in self.aliases.items()}

    def stored(self) -> Stored:
        aliases = {(w.text, w.variable, w.sort): name for w, name in self.aliases.items()}
        macros = {name: macro[:] for name, macro in self.macros.items()}
        return {**super().stored(), "aliases": aliases, "macros": macros}

    @classmethod
    def from_stored(cls, stored: Stored, lets: Mapping[str, Term]) -> Self:
        aliases = {Word(*word): name for word, name in stored["aliases"].items()}
        macros = {name: Macro(*macro) for name, macro in stored.get("macros", {}).items()}
        return replace(super().from_stored(stored, lets), aliases=aliases, macros=macros)

    def renamed(self, names: Mapping[str, str]) -> Self:
        """Each word keeps its spelling, and gets an alias. A `let` counts as a symbol here."""
        aliases = dict(self.aliases)
        for old, new in names.items():
            entry = self.entries[old]
            aliases[plain_word(old, entry if isinstance(entry, Meaning) else Meaning(False))] = new
        macros = {names.get(name, name): macro for name, macro in self.macros.items()}
        return replace(super().renamed(names), aliases=aliases, macros=macros)

    def with_lets(self, image: Callable[[Iterable[Term]], Iterable[Term]]) -> Self:
        shadows = dict(zip(self.shadows, image(self.shadows.values()), strict=True))
        return replace(super().with_lets(image), shadows=shadows)

    def is_plain(self, name: str, meaning: Meaning) -> bool:
        if meaning.sort is not None:
            return meaning.sort in SIGILS
        of_theory = (self.powers and name in (EXP, ROOT)) or (self.products and name in GROUP)
        return meaning.variable or of_theory or meaning == VARIADIC

    def written(self, name: str, meaning: Meaning) -> str:
        if name == INV:
            return KEY_INVERSE
        if name == XOR and Word(XOR, False) in self.aliases:
            return OUR_XOR
        if self.products and name in _OF_GROUP:
            return _OF_GROUP[name]
        if name == ENC and self.aliases.get(Word(ENC, False), ENC) != ENC:
            return OUR_ENC
        word = self._words.get((name, meaning.variable, meaning.sort)) or plain_word(name, meaning)
        if word.variable and str(word) in ("zero", NEUTRAL, *[UNIT] * self.powers):
            return f"{word}:msg"  # Alone, it would be a constant.
        other_sort = meaning.sort not in (None, *SIGILS) and name not in self.entries
        return f"{word}:{meaning.sort}" if other_sort else str(word)

    def needs_declaring(self, name: str, meaning: Meaning) -> bool:
        if meaning.sort is None or meaning.sort in SIGILS:
            return not self.is_plain(name, meaning)
        return not (meaning.variable and self.takes_inline(meaning.sort))

    def for_rules(self) -> Self:
        symbols = {word: name for word, name in self.aliases.items() if word.is_symbol}
        return replace(self, entries={}, aliases=symbols)

    def pins(self, nodes: Iterable[Term]) -> list[str]:
        """If ~k became k_fresh because of a `let`, say, the printed text would not show why."""
        used = set(map(name_of, nodes))
        words = {name: word for word, name in self.aliases.items()}
        printed = {
            name: word
            for name, entry in self.entries.items()
            if isinstance(entry, Meaning)
            if (word := words.get(name) or plain_word(name, entry)).is_symbol or name in used
        }
        pinned = [
            f"{name} = {word}{'()' * word.is_symbol}"
            for name, word in printed.items()
            if name != _usual_name(word, printed)
        ]
        return [f"names: {', '.join(pinned)}"] if pinned else []

    def ac_declarations(self, symbols: Sequence[str]) -> list[str]:
        """Our union has no word for `functions:` to declare, since it is written ++."""
        named = [f"{self.written(name, VARIADIC)}/2 [AC]" for name in symbols if name != UNION]
        return [
            *super().ac_declarations([name for name in symbols if name == UNION]),
            *([f"functions: {', '.join(named)}"] if named else []),
        ]

    def declarations(self, names: Sequence[tuple[str, Meaning]]) -> list[str]:
        ours = [(name, m) for name, m in names if m.sort not in (None, *SIGILS)]
        rest = [(self.written(name, m), m) for name, m in names if m.sort in (None, *SIGILS)]
        symbols = [f"{text}/{m.arity or 0}" for text, m in rest if not m.variable]
        variables = [text for text, m in rest if m.variable]
        return [
            *([f"functions: {', '.join(symbols)}"] if symbols else []),
            *([f"vars {' '.join(variables)}"] if variables else []),
            *super().declarations(ours),
        ]


def _usual_name(word: Word, printed: Mapping[str, Word]) -> str | None:
    """The name that a reader will give the word beside the printed ones, if that is certain."""
    stem, other = islice(candidates(word), 2)
    holder = printed.get(stem)
    if holder == word:
        return stem
    if stem in BUILT_IN or stem == ROOT or not is_name(stem):
        return other
    yields = holder is not None and stem_of(holder) == stem and rank(holder) < rank(word)
    return other if yields and not word.is_symbol else None
